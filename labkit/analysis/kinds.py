"""Every kind of finding. The set is closed, since programs read it in the JSON; docs/findings.md explains each."""

from typing import Literal, get_args

Slip = Literal["sign", "decimal", "swap", "digit", "trend"]
OfFiles = Literal["unreadable", "unclear", "skipped", "series", "label", "name", "direction", "unused"]
OfReadings = Literal["unit", "impossible", "disagrees", "missing", "empty", "mixed", "drift", "repeat", "spread"]
OfSensors = Literal["saturated", "clipped", "channels", "offset", "datum", "hysteresis", "outlier", "bent", "no_line"]
OfCurves = Literal["few_points", "gap", "edge", "far", "range", "extrapolated", "parabola", "flat", "fold", "unpaired"]
OfResults = Literal["stuck", "duplicate", "poor_fit", "uncertain", "unlikely", "baseline"]
OfRigs = Literal["example_rig", "assumed", "rig", "reference", "similarity", "scaled", "opposed", "remark"]
OfPumps = Literal["euler", "no_head", "mode", "exchanged", "speed", "overspeed", "no_onset", "recovered", "head_drop"]
OfPipes = Literal["laminar", "transitional", "no_loss", "not_open", "velocity_head"]
OfSurges = Literal["wave_speed", "period", "surge", "mass_oscillation", "no_event", "short"]
OfDesigns = Literal["geometry", "angle", "infeasible", "unsuited", "advice", "sizing"]
OfAcceptance = Literal[
    "no_guarantee",
    "no_performance",
    "placement",
    "npsh_flow",
    "repeats",
    "fluctuation",
    "systematic",
    "overall",
    "twins",
]
Kind = Literal[
    Slip,
    OfFiles,
    OfReadings,
    OfSensors,
    OfCurves,
    OfResults,
    OfRigs,
    OfPumps,
    OfPipes,
    OfSurges,
    OfDesigns,
    OfAcceptance,
]

KINDS: tuple[Kind, ...] = get_args(Kind)
SLIPS: tuple[Kind, ...] = get_args(Slip)
