"""Each impeller against the reference, row by row at equal speed and opening."""

import math
from dataclasses import dataclass

import numpy as np

from labkit.arrays import Array, Indices, Mask
from labkit.authoring import Estimate, Frame, Quantity, Rig, constant, glossary as g, option, say
from labkit.practicals.impeller_comparison.tables import IMPELLER
from labkit.quantities.parameters import words
from labkit.quantities.quantity import number
from labkit.rigs.twin_pump.twin_rig import NOMINAL_SPEED, OPENING

PARAMETERS = (
    words(
        "reference_impeller", "Reference impeller",
        "The name of the one that the others are compared with. Left out, it is “original”, or else the first.",
        group="analysis",
    ),
    constant(
        "comparison_speed", "Speed of the comparison", "", "rpm", (50, 50_000),
        "Corrected points are moved to it. Left out, it is the highest that was tested.", group="analysis",
    ),
    option(
        "changes_over", "A change is divided by the value of", "reference tested both",
        "With both, the drop over the old value and the gain over the new one are added, with 0/0 as zero.",
        group="method",
    ),
)  # fmt: skip
# What is compared, its name in the keys, and the power of the speed with which it goes.
COMPARED = {g.FLOW: ("flow", 1), g.HEAD: ("head", 2), g.HYDRAULIC_POWER: ("power", 3), g.EFFICIENCY: ("efficiency", 0)}


def _shares(pattern: str, *labels: str) -> dict[Quantity, Quantity]:
    """One percentage for each quantity that is compared."""
    keys = (pattern.format(name) for name, _ in COMPARED.values())
    return dict(zip(COMPARED, map(g.EFFICIENCY.called, keys, labels), strict=True))


CHANGE = _shares("{}_change", "Flow, change", "Head, change", "Hydraulic power, change", "Efficiency, change")
DROP = _shares("{}_drop", "Flow, drop", "Head, drop", "Hydraulic power, drop", "Efficiency, drop")
GAIN = _shares("{}_gain", "Flow, gain", "Head, gain", "Hydraulic power, gain", "Efficiency, gain")
LAST_MEANS = _shares(
    "mean_{}_change",
    "Mean change of flow, last impeller",
    "Mean change of head, last impeller",
    "Mean change of hydraulic power, last impeller",
    "Mean change of efficiency, last impeller",
)
FLOWING_GAIN = g.EFFICIENCY.called("flow_gain_flowing", "Flow, gain without shut-off")
ROW, PAIRS = number("reading", "Reading"), number("pairs", "Rows compared")
HEAD_SPREAD = g.EFFICIENCY.called("head_spread", "Spread of H/n² between speeds")
# As shares of the full opening: closer than this is the same, and no line is drawn across a wider gap than that.
_SAME, _WIDEST_GAP = 0.02, 0.3
# Below this share of a sweep's largest flow the valve is shut, and a ratio of flows is only noise.
_SHUT = 0.03


@dataclass(frozen=True)
class Impeller:
    """``sweeps`` are its rows at each nominal speed, excluded ones too."""

    name: str
    sweeps: dict[float, Frame]

    @property
    def title(self) -> str:
        return self.name or say("Unnamed")

    @property
    def rows(self) -> Indices:
        return np.concatenate([sweep.rows for sweep in self.sweeps.values()])

    def lowest_flow_heads(self) -> dict[float, float]:
        """Each sweep's corrected head at the least corrected flow that all of them reach: as a rule, at shut-off."""
        sweeps = {speed: sweep.used(g.FLOW_CORRECTED, g.HEAD_CORRECTED) for speed, sweep in self.sweeps.items()}
        sweeps = {speed: s.where(np.argsort(s[g.FLOW_CORRECTED])) for speed, s in sweeps.items() if len(s) > 2}
        flow = max((sweep[g.FLOW_CORRECTED][0] for sweep in sweeps.values()), default=0.0)
        return {
            speed: float(np.interp(flow, sweep[g.FLOW_CORRECTED], sweep[g.HEAD_CORRECTED]))
            for speed, sweep in sweeps.items()
            if flow <= sweep[g.FLOW_CORRECTED][-1] / 2
        }

    def best_efficiency(self) -> Estimate:
        sweeps = [used for sweep in self.sweeps.values() if len(used := sweep.used(g.EFFICIENCY))]
        best = (sweep.estimate(g.EFFICIENCY, int(np.argmax(sweep[g.EFFICIENCY]))) for sweep in sweeps)
        found = max(best, key=lambda estimate: estimate.value, default=Estimate(math.nan))
        return Estimate(found.value, found.scatter or math.nan)


@dataclass(frozen=True)
class Comparison:
    """``changes`` has a row for each reading, and includes those that could be compared."""

    reference: Impeller | None
    others: list[Impeller]
    changes: Frame

    @property
    def every(self) -> list[Impeller]:
        return [self.reference, *self.others] if self.reference else self.others

    def changes_of(self, impeller: Impeller) -> Frame:
        return self.changes.where(impeller.rows).used()


def compare(frame: Frame, rig: Rig) -> Comparison:
    named: dict[str, Impeller] = {}
    shares = np.full(len(frame), np.nan)
    for (name, speed), sweep in frame.series().items():
        if isinstance(speed, float) and speed > 0 and len(used := sweep.used()):
            named.setdefault(str(name or ""), Impeller(str(name or ""), {})).sweeps[speed] = sweep
            shares[used.rows] = used[g.FLOW] / np.fmax.reduce(used[g.FLOW])
    stated = rig.knows("reference_impeller")
    wanted = (rig.choice("reference_impeller") if stated else "original").casefold()
    first = None if stated else next(iter(named.values()), None)
    called = (each for name, each in named.items() if name.casefold() == wanted)
    reference = max(called, key=lambda each: len(each.rows), default=first)
    others = [each for each in named.values() if each is not reference]
    # Where no opening is written down, it is the row's share of its sweep's largest flow.
    openings = frame[OPENING] if frame.has(OPENING) else shares
    return Comparison(reference, others, _changes(frame, reference, openings, shares < _SHUT, rig))


def _at_nominal_speed(sweep: Frame, quantity: Quantity) -> tuple[Array, Array]:
    factor = (sweep[NOMINAL_SPEED] / sweep[g.SPEED]) ** COMPARED[quantity][1]
    return sweep[quantity] * factor, sweep.scatter(quantity) * factor


def _reference_at(at: Array, openings: Array, values: Array, scatter: Array) -> tuple[Array, Array]:
    """The reference at other openings, by straight lines. Repeats are averaged, and nothing is extrapolated."""
    known = np.isfinite(openings + values)
    if not known.any():
        return at * np.nan, at * np.nan
    places, groups, counts = np.unique(openings[known], return_inverse=True, return_counts=True)
    upper = np.searchsorted(places, at).clip(max=len(places) - 1)
    below, above = places[(upper - 1).clip(min=0)], places[upper]
    near = np.minimum(abs(at - below), abs(at - above)) <= _SAME
    covered = near | ((below < at) & (at < above) & (above - below <= _WIDEST_GAP))
    means = np.bincount(groups, values[known]) / counts
    scatters = np.sqrt(np.bincount(groups, scatter[known] ** 2)) / counts
    return np.where(covered, np.interp(at, places, means), np.nan), np.interp(at, places, scatters)


def _changes(frame: Frame, reference: Impeller | None, openings: Array, shut: Mask, rig: Rig) -> Frame:
    basis, columns = rig.choice("changes_over"), {}
    pairs = []
    for speed, sweep in reference.sweeps.items() if reference else ():
        tested = np.setdiff1d(np.flatnonzero(frame.included & (frame[NOMINAL_SPEED] == speed)), sweep.rows)
        pairs.append((tested, sweep.used().rows))
    for quantity in COMPARED:
        new, new_scatter = _at_nominal_speed(frame, quantity)
        old, old_scatter = np.full((2, len(frame)), np.nan)
        for tested, own in pairs:
            old[tested], old_scatter[tested] = _reference_at(
                openings[tested], openings[own], new[own], new_scatter[own]
            )
        nothing = shut & (quantity is not g.HEAD)
        ratio = np.where(nothing | (old <= 0), np.nan, new / old)
        scatter = np.hypot(new_scatter, ratio * old_scatter) / old
        gain = np.where(ratio == 0, np.nan, 1 - 1 / ratio), scatter / ratio**2
        columns[CHANGE[quantity]] = gain if basis == "tested" else (ratio - 1, scatter)
        if basis == "both":
            columns[DROP[quantity]] = np.where(nothing, 0.0, 1 - ratio), np.where(nothing, 0.0, scatter)
            columns[GAIN[quantity]] = np.where(nothing, 0.0, gain[0]), np.where(nothing, 0.0, gain[1])
            columns |= {FLOWING_GAIN: gain} if quantity is g.FLOW else {}
    keys = {ROW: np.arange(1.0, len(frame) + 1), g.SPEED: frame[NOMINAL_SPEED], OPENING: openings}
    return Frame(
        "changes",
        np.any([np.isfinite(columns[column][0]) for column in CHANGE.values()], axis=0),
        keys | {column: values for column, (values, _) in columns.items()},
        {IMPELLER.name: frame.texts.get(IMPELLER.name, [""] * len(frame))},
        scatters={column: scatter for column, (_, scatter) in columns.items()},
    )


def mean(changes: Frame, column: Quantity) -> Estimate:
    """Its scatter is that of the instruments, and not the spread between rows, which is real."""
    if not len(used := changes.used(column)):
        return Estimate(math.nan)
    # An efficiency that was given, and not worked from readings, has no known uncertainty.
    scatter = float(np.linalg.norm(used.scatter(column))) / len(used) or math.nan
    return Estimate(float(used[column].mean()), scatter)


def spread(values: dict[float, float]) -> float:
    """The largest over the smallest, less one."""
    return max(values.values()) / min(values.values()) - 1 if len(values) > 1 and min(values.values()) > 0 else math.nan


def tables(comparison: Comparison) -> tuple[Frame, Frame]:
    paired, columns = comparison.changes.used(), tuple(comparison.changes.scatters)
    means: list[dict[Quantity, object]] = [
        {
            IMPELLER: each.name,
            PAIRS: len(changes) or None,
            g.BEST_MEASURED: each.best_efficiency(),
            HEAD_SPREAD: Estimate(spread(each.lowest_flow_heads()), math.nan),
            **{column: mean(changes, column) for column in columns},
        }
        for each in comparison.every
        for changes in [comparison.changes_of(each)]
    ]
    rows = Frame(
        paired.name,
        paired.included,
        {column: paired[column] for column in paired.columns},
        {heading: [cells[row] for row in paired.rows] for heading, cells in paired.texts.items()},
        scatters={column: paired.scatter(column) for column in columns},
        labels=(IMPELLER,),
    )
    return Frame.of("impellers", (IMPELLER, *columns, PAIRS, g.BEST_MEASURED, HEAD_SPREAD), means), rows
