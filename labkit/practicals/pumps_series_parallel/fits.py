"""Each pump's fits, and each arrangement's prediction beside its readings."""

import math
from dataclasses import dataclass

import numpy as np

from labkit.arrays import Array
from labkit.authoring import Curve, Frame, Rig, fit, glossary as g, say
from labkit.fitting.uncertainty import coverage_factor
from labkit.practicals.pumps_series_parallel import tables
from labkit.practicals.pumps_series_parallel.model import Characteristic, Pair
from labkit.practicals.pumps_series_parallel.tables import CHECKED, OTHER_SPEEDS, PARALLEL, SERIES, A, B, PumpColumns
from labkit.rigs.twin_pump.fits import positive_median
from labkit.rigs.twin_pump.twin_rig import VOLTAGE
from labkit.text import N_

TITLES = {
    "A": N_("Pump A"),
    "B": N_("Pump B"),
    SERIES: N_("Series"),
    PARALLEL: N_("Parallel"),
    CHECKED: N_("Parallel with check valves"),
    OTHER_SPEEDS: N_("Parallel at other speeds"),
}


@dataclass(frozen=True)
class Single:
    """One pump's test. Its rows are moved to their median ``speed``, which is NaN if none was read."""

    pump: PumpColumns
    frame: Frame
    speed: float
    head: Curve | None
    power: Curve | None

    @property
    def title(self) -> str:
        return say(TITLES[self.pump.letter])

    def at(self, speed: float, rig: Rig) -> Characteristic | None:
        if not self.head or not self.head.scaled[0] > 0 > self.head.scaled[-1]:
            return None
        ratio = speed / self.speed
        return Characteristic(self.pump.letter, self.head, self.power, rig["backflow_ratio"], ratio if ratio > 0 else 1)


@dataclass(frozen=True)
class Arrangement:
    """The measured rows of a pair, which may be none, and its prediction at their speeds.

    ``name`` is what their label means, and ``kind`` how the pumps were joined.
    """

    name: str
    kind: str
    frame: Frame
    speeds: tuple[float, ...]
    pair: Pair | None

    @property
    def title(self) -> str:
        return say(TITLES[self.name])

    def errors(self, pair: Pair | None = None) -> Array:
        """Predicted less measured head in each row. Past its last point the prediction is taken as zero."""
        rows, pair = self.frame.used(g.FLOW, g.HEAD), pair or self.pair
        return np.nan_to_num(pair.head(rows[g.FLOW])) - rows[g.HEAD] if pair else np.empty(0)


@dataclass(frozen=True)
class Fits:
    """``parallel`` says which of the two parallel arrangements the headline results are of.

    ``further`` has the sweep at other speeds, if one was taken.
    """

    singles: tuple[Single, ...]
    arrangements: dict[str, Arrangement]
    parallel: str
    further: tuple[Arrangement, ...]

    @property
    def every(self) -> tuple[Arrangement, ...]:
        return *self.arrangements.values(), *self.further

    @property
    def headline(self) -> tuple[Arrangement, Arrangement]:
        return self.arrangements[SERIES], self.arrangements[self.parallel]


def fit_all(frame: Frame, rig: Rig) -> Fits:
    kind = tables.kinds_in(frame)
    fitted = rig.choice("check_valves") == "yes"
    kind = np.where(fitted & (kind == PARALLEL), CHECKED, kind)
    singles = tuple(_single(pump, frame.where(kind == pump.letter), rig) for pump in (A, B))

    def arrangement(name: str, joined: str) -> Arrangement:
        rows = frame.where(kind == name)
        # An arrangement that is not yet measured is predicted at the speeds of its like, or of the single tests.
        like = rows if len(rows) or name == SERIES else frame.where(np.isin(kind, (PARALLEL, CHECKED)))
        speeds = tuple(positive_median(like, each.pump[g.SPEED], each.speed) for each in singles)
        one, other = (each.at(speed, rig) for each, speed in zip(singles, speeds, strict=True))
        return Arrangement(name, joined, rows, speeds, combine(joined, one, other) if one and other else None)

    arrangements = {name: arrangement(name, name) for name in (SERIES, PARALLEL, CHECKED)}
    further = (arrangement(OTHER_SPEEDS, CHECKED if fitted else PARALLEL),) if OTHER_SPEEDS in kind else ()
    only_checked = len(arrangements[CHECKED].frame) and not len(arrangements[PARALLEL].frame)
    return Fits(singles, arrangements, CHECKED if fitted or only_checked else PARALLEL, further)


def combine(kind: str, one: Characteristic, other: Characteristic) -> Pair:
    return Pair.in_series(one, other) if kind == SERIES else Pair.in_parallel(one, other, checked=kind == CHECKED)


def _single(pump: PumpColumns, frame: Frame, rig: Rig) -> Single:
    speed, rows = positive_median(frame, pump[g.SPEED]), frame.used(g.FLOW)
    ratio = np.where(rows[pump[g.SPEED]] > 0, speed / rows[pump[g.SPEED]], 1.0)
    flow = rows[g.FLOW] * ratio
    head = _head_fit(flow, rows[g.HEAD] * ratio**2, rig.choice("head_terms"))
    power = np.where(rows[g.SHAFT_POWER] > 0, rows[g.SHAFT_POWER] * ratio**3, np.nan)
    return Single(pump, frame, speed, head, fit(flow, power, 1))


def _head_fit(flow: Array, head: Array, terms: str) -> Curve | None:
    """A term in Q is kept only if the curve still falls all the way, so that each head has one flow."""
    full = fit(flow, head, 2) if terms != "two" else None
    if full and full.scaled[1] < 0 and full.scaled[2] < 0:
        clear = -full.scaled[1] > max(coverage_factor(full.freedom) * math.sqrt(full.covariance[1, 1]), 1e-6)
        if clear or terms == "three":
            return full
    return fit(flow, head, (0, 2))


def confirmed_rows(arrangement: Arrangement) -> list[int]:
    """The rows in parallel in which each pump has the head and the power of its own test.

    The knee puts a corner into every column, and the rows next to it would pass for slips.
    """
    if arrangement.kind == SERIES or not (pair := arrangement.pair):
        return []
    rows = arrangement.frame.used(g.FLOW, g.HEAD)
    sound = np.abs(arrangement.errors()) < 0.03 * pair.heads[0]
    for pump, flows in pair.shares:
        columns, flow = tables.PUMPS[pump.letter], np.interp(rows[g.FLOW], pair.flows, flows)
        # A comparison with a reading that was not taken is false, and so does not count against the row.
        sound &= ~(np.abs(rows[columns[g.HEAD]] - pump.head(flow)) > 0.04 * pair.heads[0])
        sound &= ~(np.abs(np.abs(rows[tables.SIGNED_FLOW[columns]]) - np.abs(flow)) > 0.03 * pair.flows[-1])
        sound &= ~((flow >= 0) & (np.abs(rows[columns[g.SHAFT_POWER]] / pump.power(flow) - 1) > 0.1))
        for steady in (rows[columns[g.SPEED]], rows[columns[VOLTAGE]]):
            sound &= ~(np.abs(steady / np.median(steady) - 1) > 0.03) if len(rows) else True
    near = np.abs(rows[g.FLOW] - pair.limit) < 0.25 * pair.flows[-1]
    return [int(row) + 1 for row in rows.rows[sound & near]]
