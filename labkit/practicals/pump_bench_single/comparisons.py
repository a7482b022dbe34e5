"""Two comparisons: the dials with the sensors, and pump A with what its small relative predicts."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from labkit.arrays import Array
from labkit.authoring import Estimate, Frame, Quantity, Rig, glossary as g
from labkit.physics import similarity
from labkit.practicals.pump_bench_single.fits import Sweeps
from labkit.rigs.twin_pump import fits as twin_fits
from labkit.rigs.twin_pump.fits import Sweep
from labkit.rigs.twin_pump.twin_rig import CURRENT, OPENING, VOLTAGE

_COMPARED = (VOLTAGE, CURRENT, g.FLOW, g.TORQUE, g.SUCTION_PRESSURE, g.DISCHARGE_PRESSURE)
_WORDS = {g.HEAD: "head", g.SHAFT_POWER: "shaft power", g.EFFICIENCY: "efficiency"}
PREDICTED = {q: q.called(f"{q.name}_predicted", f"Predicted {words}") for q, words in _WORDS.items()}
MEASURED = {q: q.called(f"{q.name}_measured", f"Measured {words}") for q, words in _WORDS.items()}
ERRORS = {
    g.HEAD: g.EFFICIENCY.called("head_prediction_error", "Error of the head predicted from pump B"),
    g.SHAFT_POWER: g.EFFICIENCY.called("power_prediction_error", "Error of the power predicted from pump B"),
    g.EFFICIENCY: g.EFFICIENCY.called("efficiency_prediction_error", "Error of the efficiency predicted from pump B"),
}


def paired(dials: Sweep, sensors: Sweep) -> tuple[Frame, Frame]:
    """The rows of equal opening, or with no openings those in the same place, if the sweeps are equally long."""
    coarse, fine = dials.frame, sensors.frame
    if coarse.has(OPENING) and fine.has(OPENING):
        coarse, fine = coarse.used(OPENING), fine.used(OPENING)
        _, own, other = np.intersect1d(coarse[OPENING], fine[OPENING], return_indices=True)
    else:
        own = other = np.flatnonzero(coarse.included & fine.included) if len(coarse) == len(fine) else np.arange(0)
    return coarse.where(own), fine.where(other)


def _discrepancy(coarse: Frame, fine: Frame, quantity: Quantity) -> Array:
    """NaN where the sensor reads next to nothing, or the flowmeter shows its own noise against a shut valve."""
    largest = np.fmax.reduce(np.abs(fine.columns.get(quantity, np.zeros(1))))
    shut = (quantity is g.FLOW) & (fine[OPENING] == 0) & (coarse[g.FLOW] == 0)
    return np.where(shut | (np.abs(fine[quantity]) < 1e-4 * largest), np.nan, 1 - coarse[quantity] / fine[quantity])


def confirmed_rows(dials: Sweep, sensors: Sweep) -> Iterator[int]:
    """The dial rows that are no further from the sensors than the others. A needle's next mark is not a slip."""
    coarse, fine = paired(dials, sensors)
    if len(coarse) > 2:
        gaps = np.nan_to_num(np.abs([coarse[quantity] - fine[quantity] for quantity in (*_COMPARED, g.SPEED)]))
        sizes = np.nan_to_num(np.abs([fine[quantity] for quantity in (*_COMPARED, g.SPEED)]))
        limits = 2 * np.sort(gaps)[:, -2:-1] + 0.02 * sizes
        yield from (coarse.rows[(gaps <= limits).all(axis=0)] + 1).tolist()


def discrepancies(sweeps: Sweeps) -> dict[Quantity, Array]:
    """Each reading's (sensor − dial)/sensor, over the rows in which the sensor does not read zero."""
    pairs = [paired(*repeat) for repeat in sweeps.repeats]
    shares = {q: np.concatenate([[], *(_discrepancy(*pair, q) for pair in pairs)]) for q in _COMPARED}
    return {quantity: own[np.isfinite(own)] for quantity, own in shares.items() if np.isfinite(own).any()}


@dataclass(frozen=True)
class Prediction:
    """Pump B's rows at pump A's size and at ``speed``, beside the ``target`` sweep's values at the same flows."""

    speed: float
    model: Sweep | None
    target: Sweep | None
    table: Frame

    def errors(self) -> Iterator[tuple[Quantity, Estimate]]:
        """The mean difference over the measured mean. Each row's own ratio would blow up near zero head."""
        for quantity, result in ERRORS.items():
            rows = self.table.used(PREDICTED[quantity], MEASURED[quantity])
            if len(rows) > 1 and (size := float(rows[MEASURED[quantity]].mean())) > 0:
                shares = (rows[PREDICTED[quantity]] - rows[MEASURED[quantity]]) / size
                scatter = float(shares.std(ddof=1)) / math.sqrt(len(rows))
                yield result, Estimate(float(shares.mean()), scatter, len(rows) - 1)


def predict(sweeps: Sweeps, rig: Rig) -> Prediction:
    """From pump B's fastest sweep, which is the one least spoiled by its instruments."""
    target = min(sweeps.family, key=lambda sweep: abs(sweep.speed - rig["prediction_speed"]), default=None)
    speed = target.speed if target else rig["prediction_speed"]
    if not sweeps.model:
        return Prediction(speed, None, target, Frame.of("homologous", (), []))
    model = sweeps.model[-1]
    rows = model.frame.used(g.FLOW)
    flow, head, power = similarity.homologous_point(
        rows[g.FLOW],
        rows[g.HEAD],
        rows[g.SHAFT_POWER],
        speed_ratio=speed / np.where(rows[g.SPEED] > 0, rows[g.SPEED], model.speed),
        size_ratio=rig["impeller_diameter"] / rig["model_diameter"],
    )
    columns = {g.FLOW: np.asarray(flow)}
    for quantity, values in ((g.HEAD, head), (g.SHAFT_POWER, power), (g.EFFICIENCY, rows[g.EFFICIENCY])):
        columns |= {PREDICTED[quantity]: np.asarray(values), MEASURED[quantity]: _at(columns[g.FLOW], target, quantity)}
    table = Frame("homologous", np.ones(len(rows), dtype=bool), columns, stamp=rows.stamp)
    return Prediction(speed, model, target, table)


def _at(flow: Array, sweep: Sweep | None, quantity: Quantity) -> Array:
    """On the straight lines between a sweep's readings, and never beyond them."""
    if not sweep or len(sweep.frame.used(g.FLOW, quantity)) < 2:
        return flow * np.nan
    return np.asarray(np.interp(flow, *twin_fits.joined(sweep.frame, quantity), np.nan, np.nan))
