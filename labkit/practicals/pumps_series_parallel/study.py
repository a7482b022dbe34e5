"""Each pump's fits, each arrangement's prediction, and the numbers that are read from them."""

import math
from dataclasses import dataclass, replace

import numpy as np

from labkit.analysis.frame import Frame
from labkit.arrays import Array
from labkit.fitting.curves import Curve, fit
from labkit.fitting.uncertainty import Estimate, coverage_factor
from labkit.physics import systems
from labkit.practicals.pumps_series_parallel.pairing import Characteristic, Pair
from labkit.practicals.pumps_series_parallel.table import (
    ARRANGEMENT,
    CHECKED,
    PAIRS,
    PARALLEL,
    PUMPS,
    SERIES,
    SIGNED_FLOW,
    A,
    B,
    PumpColumns,
    kinds,
)
from labkit.quantities.glossary import (
    BEST_EFFICIENCY,
    BEST_FLOW,
    BEST_HEAD,
    EFFICIENCY,
    FLOW,
    HEAD,
    SHAFT_POWER,
    SHUT_OFF_HEAD,
    SPEED,
)
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import Rig
from labkit.rigs.twin_pump import twin_rig
from labkit.rigs.twin_pump.twin_rig import VOLTAGE
from labkit.text import say

TITLES = {
    "A": say("Pump A"),
    "B": say("Pump B"),
    SERIES: say("Series"),
    PARALLEL: say("Parallel"),
    CHECKED: say("Parallel with check valves"),
}
LIMIT_FLOW = FLOW.called("limit_flow", "Flow at the limit or knee")
LIMIT_HEAD = HEAD.called("limit_head", "Head there")
BACKFLOW = FLOW.called("backflow", "Back-flow at shut-off")
OPERATING_FLOW = FLOW.called("operating_flow", "Operating flow")
OPERATING_HEAD = HEAD.called("operating_head", "Operating head")
GAIN = EFFICIENCY.called("flow_gain", "Gain in flow over the better pump alone")
MEAN_ERROR = HEAD.called("mean_error", "Predicted less measured head, mean")
RMS_ERROR = HEAD.called("rms_error", "Its root mean square")
LOW_FLOW, HIGH_FLOW = FLOW.called("lowest_flow", "Use from"), FLOW.called("highest_flow", "Use up to")
HIGH_HEAD, LOW_HEAD = HEAD.called("highest_head", "Head from"), HEAD.called("lowest_head", "Head down to")
LOW_EFFICIENCY = EFFICIENCY.called("lowest_efficiency", "Efficiency at least")
# A pair is worth running where it keeps this share of the best efficiency that it has while both pumps help.
USEFUL = 0.9
_NUDGE = 1e-3


@dataclass(frozen=True)
class Single:
    """One pump's test. Its rows are moved to their median ``speed``, which is NaN if none was read."""

    pump: PumpColumns
    frame: Frame
    speed: float
    head: Curve | None
    power: Curve | None

    def at(self, speed: float, rig: Rig) -> Characteristic | None:
        if not self.head or not self.head.scaled[0] > 0 > self.head.scaled[-1]:
            return None
        ratio = speed / self.speed
        return Characteristic(self.pump.letter, self.head, self.power, rig["backflow_ratio"], ratio if ratio > 0 else 1)


@dataclass(frozen=True)
class Arrangement:
    """The measured rows of a pair, which may be none, and its prediction at their speeds."""

    kind: str
    frame: Frame
    speeds: tuple[float, ...]
    pair: Pair | None

    @property
    def title(self) -> str:
        return TITLES[self.kind]

    def errors(self, pair: Pair | None = None) -> Array:
        """Predicted less measured head in each row. Past its last point the prediction is taken as zero."""
        rows, pair = self.frame.used(FLOW, HEAD), pair or self.pair
        return np.nan_to_num(pair.head(rows[FLOW])) - rows[HEAD] if pair else np.empty(0)


@dataclass(frozen=True)
class Study:
    singles: tuple[Single, ...]
    arrangements: dict[str, Arrangement]
    parallel: str
    """Which of the two parallel arrangements the headline results are of."""


def examine(frame: Frame, rig: Rig) -> Study:
    kind = kinds(frame.texts.get(ARRANGEMENT.name) or [""] * len(frame))
    fitted = rig.choice("check_valves") == "yes"
    kind = np.where(fitted & (kind == PARALLEL), CHECKED, kind)
    singles = tuple(_single(pump, frame.where(kind == pump.letter), rig) for pump in (A, B))
    arrangements = {}
    for name in PAIRS:
        rows = frame.where(kind == name)
        # An arrangement that is not yet measured is predicted at the speeds of its like, or of the single tests.
        like = rows if len(rows) or name == SERIES else frame.where(np.isin(kind, (PARALLEL, CHECKED)))
        speeds = tuple(_median(like, each.pump[SPEED], each.speed) for each in singles)
        one, other = (each.at(speed, rig) for each, speed in zip(singles, speeds, strict=True))
        arrangements[name] = Arrangement(name, rows, speeds, combine(name, one, other) if one and other else None)
    only_checked = len(arrangements[CHECKED].frame) and not len(arrangements[PARALLEL].frame)
    return Study(singles, arrangements, CHECKED if fitted or only_checked else PARALLEL)


def combine(kind: str, one: Characteristic, other: Characteristic) -> Pair:
    return Pair.in_series(one, other) if kind == SERIES else Pair.in_parallel(one, other, checked=kind == CHECKED)


def _median(frame: Frame, quantity: Quantity, otherwise: float) -> float:
    values = frame.used(quantity)[quantity]
    return float(np.median(values[values > 0])) if (values > 0).any() else otherwise


def _single(pump: PumpColumns, frame: Frame, rig: Rig) -> Single:
    speed, rows = _median(frame, pump[SPEED], math.nan), frame.used(FLOW)
    ratio = np.where(rows[pump[SPEED]] > 0, speed / rows[pump[SPEED]], 1.0)
    flow = rows[FLOW] * ratio
    head = _head_fit(flow, rows[HEAD] * ratio**2, rig.choice("head_terms"))
    return Single(pump, frame, speed, head, fit(flow, rows[SHAFT_POWER] * ratio**3, 1))


def _head_fit(flow: Array, head: Array, terms: str) -> Curve | None:
    """A term in Q is kept only if the curve still falls all the way, so that each head has one flow."""
    full = fit(flow, head, 2) if terms != "two" else None
    if full and full.scaled[1] < 0 and full.scaled[2] < 0:
        clear = -full.scaled[1] > max(coverage_factor(full.freedom) * math.sqrt(full.covariance[1, 1]), 1e-6)
        if clear or terms == "three":
            return full
    return fit(flow, head, (0, 2))


def predicted(arrangement: Arrangement, rig: Rig, *, scatter: bool) -> dict[Quantity, Estimate]:
    """What the prediction gives. ``scatter`` carries the errors of the pumps' fits into each number."""
    if not (pair := arrangement.pair):
        return {}
    values = _read_off(arrangement, pair, rig)
    variances = dict.fromkeys(values, 0.0)
    pumps = (pair.strong, pair.weak)
    for own, other in (pumps, pumps[::-1]) if scatter else ():
        for moved in own.moved(_NUDGE):
            shifted = _read_off(arrangement, combine(arrangement.kind, moved, other), rig)
            for quantity, value in values.items():
                variances[quantity] += np.nan_to_num((shifted.get(quantity, value) - value) / _NUDGE) ** 2
    freedom = min(pump.head_fit.freedom for pump in pumps)
    found = {quantity: Estimate(value, math.sqrt(variances[quantity]), freedom) for quantity, value in values.items()}
    if arrangement.kind != SERIES and pair.matched:
        # These go as the root of a difference that is lost in the scatter, so any figure would be noise.
        found |= dict.fromkeys((LIMIT_FLOW, BACKFLOW), Estimate(math.nan))
    if len(errors := arrangement.errors()) > 1:
        own_scatter = float(errors.std(ddof=1)) / math.sqrt(len(errors))
        found[MEAN_ERROR] = replace(found[MEAN_ERROR], scatter=math.hypot(found[MEAN_ERROR].scatter, own_scatter))
        found[RMS_ERROR] = Estimate(float(np.sqrt(np.mean(errors**2))), math.nan)
    return found


def _read_off(arrangement: Arrangement, pair: Pair, rig: Rig) -> dict[Quantity, float]:
    weight = rig["density"] * rig["gravity"]
    flow, (best_flow, best) = pair.operating_flow(twin_rig.system_head(pair.flows, rig)), pair.best(weight)
    values = {
        SHUT_OFF_HEAD: float(pair.heads[0]),
        LIMIT_FLOW: pair.limit,
        LIMIT_HEAD: float(pair.strong.head(pair.limit)),
        OPERATING_FLOW: flow,
        OPERATING_HEAD: float(pair.head(flow)),
        GAIN: flow / np.fmax(alone(pair.strong, rig), alone(pair.weak, rig)) - 1,
        BEST_EFFICIENCY: best,
        BEST_FLOW: best_flow,
        BEST_HEAD: float(pair.head(best_flow)),
    }
    if arrangement.kind != SERIES:
        values[BACKFLOW] = abs(float(pair.weak_flows[0]))
    if len(errors := arrangement.errors(pair)) > 1:
        values[MEAN_ERROR] = float(errors.mean())
    return values


def alone(pump: Characteristic, rig: Rig) -> float:
    """The flow that one pump gives in the system. The system's loss is a further fall of the pump's curve."""
    c, b, a = pump.terms
    flow = float(systems.curve_flow(rig["static_head"], c, a - twin_rig.resistance(rig), slope=b))
    return flow if flow > 0 else math.nan


def confirmed_rows(arrangement: Arrangement) -> list[int]:
    """The rows in parallel in which each pump has the head and the power of its own test.

    The knee puts a corner into every column, and the rows next to it would pass for slips.
    """
    if arrangement.kind == SERIES or not (pair := arrangement.pair):
        return []
    rows = arrangement.frame.used(FLOW, HEAD)
    sound = np.abs(arrangement.errors()) < 0.03 * pair.heads[0]
    for pump, flows in ((pair.strong, pair.strong_flows), (pair.weak, pair.weak_flows)):
        columns, flow = PUMPS[pump.letter], np.interp(rows[FLOW], pair.flows, flows)
        # A comparison with a reading that was not taken is false, and so does not count against the row.
        sound &= ~(np.abs(rows[columns[HEAD]] - pump.head(flow)) > 0.04 * pair.heads[0])
        sound &= ~(np.abs(np.abs(rows[SIGNED_FLOW[columns]]) - np.abs(flow)) > 0.03 * pair.flows[-1])
        sound &= ~((flow >= 0) & (np.abs(rows[columns[SHAFT_POWER]] / pump.power(flow) - 1) > 0.1))
        for steady in (rows[columns[SPEED]], rows[columns[VOLTAGE]]):
            sound &= ~(np.abs(steady / np.median(steady) - 1) > 0.03) if len(rows) else True
    near = np.abs(rows[FLOW] - pair.limit) < 0.25 * pair.flows[-1]
    return [int(row) + 1 for row in rows.rows[sound & near]]


def useful_range(arrangement: Arrangement, rig: Rig) -> dict[Quantity, float]:
    """Where both pumps help, within their own tests, and the efficiency, if known, is near its best there."""
    if not (pair := arrangement.pair):
        return {}
    chosen = pair.flows <= pair.limit if arrangement.kind == SERIES else pair.flows >= pair.limit
    chosen &= pair.tested
    efficiencies, found = pair.efficiencies(rig["density"] * rig["gravity"]), {}
    if np.isfinite(efficiencies[chosen]).any():
        found[LOW_EFFICIENCY] = USEFUL * float(np.nanmax(efficiencies[chosen]))
        chosen &= efficiencies >= found[LOW_EFFICIENCY]
    if not chosen.any():
        return {}
    flows, heads = pair.flows[chosen], pair.heads[chosen]
    return found | {LOW_FLOW: flows[0], HIGH_FLOW: flows[-1], HIGH_HEAD: heads[0], LOW_HEAD: max(heads[-1], 0.0)}
