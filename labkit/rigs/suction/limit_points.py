"""From the onset in each run of a cavitation test to NPSH required, at its own speed and at others."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from labkit.analysis.frame import Frame, ReducedTest
from labkit.arrays import Values
from labkit.fitting.uncertainty import Estimate
from labkit.physics import similarity
from labkit.quantities.glossary import FLOW, FLOW_CORRECTED, HEAD, SPEED, SUCTION_PRESSURE
from labkit.quantities.parameters import constant
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import Rig
from labkit.rigs.pump.pump_rig import NPSH_REQUIRED
from labkit.rigs.suction import onset, suction_rig
from labkit.rigs.suction.onset import NPSH_AVAILABLE, Baseline, Onset
from labkit.text import say

NPSH_CORRECTED = NPSH_REQUIRED.called("npsh_required_corrected", "NPSH required at the reference speed")
FLOW_MAKER = FLOW.called("flow_at_maker_speed", "Flow at the maker's speed")
NPSH_MAKER = NPSH_REQUIRED.called("npsh_required_at_maker_speed", "NPSH required at the maker's speed")
LIMIT_COLUMNS = (
    FLOW,
    HEAD,
    SUCTION_PRESSURE,
    SPEED,
    NPSH_REQUIRED,
    FLOW_CORRECTED,
    NPSH_CORRECTED,
    FLOW_MAKER,
    NPSH_MAKER,
)
REFERENCE_SPEED = constant(
    "reference_speed", "Reference speed", "1480 rpm", "rpm", (50, 50_000), "NPSH required is moved to it."
).as_no_dimension()
HEAD_DROP = constant(
    "head_drop", "Loss of head at the onset", "3 %", "%", (0.1, 30), "The convention is 3 %.", group="analysis"
)


@dataclass(frozen=True)
class Run:
    """``setting`` is such as the valve's angle, and NaN for a run that has only a name."""

    name: str
    frame: Frame
    onset: Onset | None
    setting: float = math.nan


def complete(test: ReducedTest) -> Rig:
    """The ambient constants, and a reference speed that suits the rig."""
    rig = suction_rig.complete(test)
    if abs(rig["reference_speed"] / rig["maker_speed"] - 1) > 0.2:
        rig = rig.following("reference_speed", rig["maker_speed"], say("as the maker's speed"))
    return rig


def fixed_valve_runs(frame: Frame, baseline: Baseline | None, rig: Rig, *, drooping: bool = False) -> list[Run]:
    ratio = 1 - rig["head_drop"]
    return _runs(frame, lambda run: onset.at_fixed_valve(run, baseline, ratio, drooping=drooping) if baseline else None)


def constant_flow_runs(frame: Frame, rig: Rig) -> list[Run]:
    return _runs(frame, lambda run: onset.at_constant_flow(run, 1 - rig["head_drop"]))


def _runs(frame: Frame, onset_of: Callable[[Frame], Onset | None]) -> list[Run]:
    """The table's series that are not wholly excluded, each named by its label or its setting."""
    return [
        Run(frame.series_keys[0].format(key), run, onset_of(run), key)
        if isinstance(key, float)
        else Run(key or "?", run, onset_of(run))
        for (key,), run in frame.series().items()
        if run.included.any()
    ]


def stamped(table: Frame, *sources: Frame) -> Frame:
    """A table of results, marked as an example or as simulated if any of its sources is."""
    table.stamp = " + ".join(dict.fromkeys(frame.stamp for frame in sources if frame.stamp and len(frame)))
    table.simulated = any(frame.simulated for frame in sources)
    return table


def at_speed(law: Callable[..., Values], estimate: Estimate, speed: float, new_speed: float) -> Estimate:
    """A value and its scatter, moved by one of the similarity laws."""
    factor = float(law(1.0, np.float64(speed), new_speed))  # A Python float would raise at zero speed.
    return Estimate(estimate.value * factor, estimate.scatter * factor)


def limit_record(limit: Onset, rig: Rig, flow: Estimate | None = None) -> dict[Quantity, Estimate | float]:
    """Unless a ``flow`` is given it is row b's own, as with a fixed valve."""
    flow = flow or limit.rows.estimate(FLOW, limit.b)
    pressure, speed = limit.between(SUCTION_PRESSURE), limit.between(SPEED)
    available = suction_rig.npsh_available(pressure.value, flow.value, rig["atmospheric_pressure"], rig)
    npsh = Estimate(float(available), limit.between(NPSH_AVAILABLE).scatter)
    return {
        FLOW: flow,
        HEAD: limit.head,
        SUCTION_PRESSURE: pressure,
        SPEED: speed,
        NPSH_REQUIRED: npsh,
        FLOW_CORRECTED: at_speed(similarity.flow_at, flow, speed.value, rig["reference_speed"]),
        NPSH_CORRECTED: at_speed(similarity.head_at, npsh, speed.value, rig["reference_speed"]),
        FLOW_MAKER: at_speed(similarity.flow_at, flow, speed.value, rig["maker_speed"]),
        NPSH_MAKER: at_speed(similarity.head_at, npsh, speed.value, rig["maker_speed"]),
    }
