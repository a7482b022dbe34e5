"""Two comparisons: the dials with the sensors, and pump A with what its small relative predicts."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from labkit.analysis.frame import Frame
from labkit.arrays import Array
from labkit.fitting.uncertainty import Estimate
from labkit.physics import similarity
from labkit.practicals.pump_bench_single.sweeps import Sweeps
from labkit.quantities.glossary import (
    DISCHARGE_PRESSURE,
    EFFICIENCY,
    FLOW,
    HEAD,
    SHAFT_POWER,
    SPEED,
    SUCTION_PRESSURE,
    TORQUE,
)
from labkit.quantities.quantity import Quantity, label, number
from labkit.quantities.rig import Rig
from labkit.rigs.twin_pump import speed_family
from labkit.rigs.twin_pump.speed_family import Sweep
from labkit.rigs.twin_pump.twin_rig import CURRENT, OPENING, VOLTAGE

INSTRUMENT = label("reading", "Reading")
PAIRS = number("pairs", "Pairs of rows")
MEAN = EFFICIENCY.called("mean_discrepancy", "Mean discrepancy")
SCORE = EFFICIENCY.called("score", "Score, the size of that mean")
MEAN_SIZE = EFFICIENCY.called("mean_magnitude", "Mean of the sizes")
_COMPARED = (VOLTAGE, CURRENT, FLOW, TORQUE, SUCTION_PRESSURE, DISCHARGE_PRESSURE)

PREDICTED = {
    q: q.called(f"{q.name}_predicted", f"Predicted {q.label.lower()}") for q in (HEAD, SHAFT_POWER, EFFICIENCY)
}
MEASURED = {q: q.called(f"{q.name}_measured", f"Measured {q.label.lower()}") for q in PREDICTED}
ERRORS = {
    HEAD: EFFICIENCY.called("head_prediction_error", "Error of the head predicted from pump B"),
    SHAFT_POWER: EFFICIENCY.called("power_prediction_error", "Error of the power predicted from pump B"),
    EFFICIENCY: EFFICIENCY.called("efficiency_prediction_error", "Error of the efficiency predicted from pump B"),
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


def _discrepancies(coarse: Frame, fine: Frame, quantity: Quantity) -> Array:
    """NaN where the sensor reads next to nothing, or the flowmeter shows its own noise against a shut valve."""
    largest = np.fmax.reduce(np.abs(fine.columns.get(quantity, np.zeros(1))))
    shut = (quantity is FLOW) & (fine[OPENING] == 0) & (coarse[FLOW] == 0)
    return np.where(shut | (np.abs(fine[quantity]) < 1e-4 * largest), np.nan, 1 - coarse[quantity] / fine[quantity])


def confirmed_rows(dials: Sweep, sensors: Sweep) -> Iterator[int]:
    """The dial rows that are no further from the sensors than the others. A needle's next mark is not a slip."""
    coarse, fine = paired(dials, sensors)
    if len(coarse) > 2:
        gaps = np.nan_to_num(np.abs([coarse[quantity] - fine[quantity] for quantity in (*_COMPARED, SPEED)]))
        sizes = np.nan_to_num(np.abs([fine[quantity] for quantity in (*_COMPARED, SPEED)]))
        limits = 2 * np.sort(gaps)[:, -2:-1] + 0.02 * sizes
        yield from (coarse.rows[(gaps <= limits).all(axis=0)] + 1).tolist()


def scores(repeats: list[tuple[Sweep, Sweep]]) -> Frame:
    """Each reading's (sensor − dial)/sensor, over the rows in which the sensor does not read zero."""
    pairs = [paired(*repeat) for repeat in repeats]
    records: list[dict[Quantity, object]] = []
    for quantity in _COMPARED:
        shares = np.concatenate([[], *(_discrepancies(*pair, quantity) for pair in pairs)])
        if (shares := shares[np.isfinite(shares)]).size:
            means = {MEAN: shares.mean(), SCORE: abs(shares.mean()), MEAN_SIZE: np.abs(shares).mean()}
            records.append({INSTRUMENT: quantity.label, PAIRS: shares.size, **means})
    return Frame.of("dial_scores", (INSTRUMENT, PAIRS, MEAN, SCORE, MEAN_SIZE), records)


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
    rows = model.frame.used(FLOW)
    flow, head, power = similarity.homologous_point(
        rows[FLOW],
        rows[HEAD],
        rows[SHAFT_POWER],
        speed_ratio=speed / np.where(rows[SPEED] > 0, rows[SPEED], model.speed),
        size_ratio=rig["impeller_diameter"] / rig["model_diameter"],
    )
    columns = {FLOW: np.asarray(flow)}
    for quantity, values in ((HEAD, head), (SHAFT_POWER, power), (EFFICIENCY, rows[EFFICIENCY])):
        columns |= {PREDICTED[quantity]: np.asarray(values), MEASURED[quantity]: _at(columns[FLOW], target, quantity)}
    table = Frame("homologous", np.ones(len(rows), dtype=bool), columns, stamp=rows.stamp)
    return Prediction(speed, model, target, table)


def _at(flow: Array, sweep: Sweep | None, quantity: Quantity) -> Array:
    """On the straight lines between a sweep's readings, and never beyond them."""
    if not sweep or len(sweep.frame.used(FLOW, quantity)) < 2:
        return flow * np.nan
    return np.asarray(np.interp(flow, *speed_family.joined(sweep.frame, quantity), np.nan, np.nan))
