"""What a turbine test concludes: its summit, its best row, and a table of the peak at each opening."""

import math
from typing import TypeAlias

import numpy as np

from labkit.analysis.frame import Frame, as_estimate
from labkit.arrays import Values
from labkit.fitting.uncertainty import Estimate
from labkit.physics import similarity, turbines
from labkit.quantities.glossary import EFFICIENCY, SPEED
from labkit.quantities.quantity import Quantity, label
from labkit.quantities.rig import Rig
from labkit.rigs.turbine import columns as c, unit_quantities
from labkit.rigs.turbine.fits import Hills
from labkit.text import N_

Results: TypeAlias = dict[Quantity, Estimate | float]
PEAK_SPEED = SPEED.called("peak_speed", "Speed at the peak")
PEAK_EFFICIENCY = EFFICIENCY.called("peak_efficiency", "Peak efficiency")
PEAK_FLOW = c.BEST_FLOW.called("peak_flow", "Flow at the peak")
PEAK_POWER = c.BEST_POWER.called("peak_shaft_power", "Shaft power at the peak")
PEAK_COEFFICIENT = c.BEST_COEFFICIENT.called("peak_speed_coefficient", "Speed coefficient Ku at the peak")
RUNAWAY = SPEED.called("runaway_speed", "Runaway speed")
_PEAK = label("peak", "Peak")


def at_summit(hills: Hills, rig: Rig) -> Results:
    if not hills.best or not (top := hills.best.summit):
        return {}
    speed, (flow, power), head, diameter = top.x, top.others, rig["target_head"], rig["runner_diameter"]
    results: Results = {
        c.BEST_EFFICIENCY: top.height,
        c.BEST_SPEED: speed,
        hills.opening.best: top.y,
        c.BEST_FLOW: flow,
        c.BEST_POWER: power,
        c.BEST_UNIT_SPEED: times(speed, turbines.unit_speed(1.0, head)),
        c.BEST_UNIT_FLOW: times(flow, turbines.unit_flow(1.0, head)),
        c.BEST_N11: times(speed, turbines.unit_speed(1.0, head, diameter)),
        c.BEST_Q11: times(flow, turbines.unit_flow(1.0, head, diameter)),
        c.BEST_COEFFICIENT: times(speed, _coefficient_per_speed(rig)),
    }
    if rig.knows("micrometer_open") and hills.opening.column.unit == "%":
        travel = times(top.y, rig["micrometer_open"] - rig["micrometer_closed"])
        results[c.BEST_MICROMETER] = Estimate(rig["micrometer_closed"] + travel.value, travel.scatter, travel.freedom)
    names = (c.SPECIFIC_SPEED_CV, c.SPECIFIC_SPEED_KW, c.DIMENSIONLESS_SPEED)
    return results | dict(zip(names, specific_speeds(speed, power, rig), strict=False))


def in_best_row(hills: Hills, rig: Rig) -> Results:
    frame = hills.frame
    if (row := best_row(hills)) is None:
        return {}
    columns = c.BEST_ROW | {
        hills.opening.column: hills.opening.best_measured,
        c.MICROMETER: c.MEASURED_MICROMETER,
        c.SPEED_COEFFICIENT: c.MEASURED_COEFFICIENT,
    }
    results: Results = {result: frame.estimate(column, row) for column, result in columns.items()}
    speeds = specific_speeds(frame.estimate(c.SPEED_CORRECTED, row), frame.estimate(c.POWER_CORRECTED, row), rig)
    return results | dict(zip((c.MEASURED_SPECIFIC_SPEED, c.MEASURED_DIMENSIONLESS), speeds[::2], strict=False))


def from_unit_size(values: Results, rig: Rig) -> Results:
    """The unit machine's results as the rig's own. Those that need its diameter or a head are NaN without them."""
    scales = unit_quantities.scales(rig)
    measured = {unit_quantities.counterpart(q): values[q] for q in (c.MEASURED_SPEED, c.MEASURED_FLOW) if q in values}
    return measured | {q: times(as_estimate(value), scales.get(q.dimension, 1.0)) for q, value in values.items()}


def best_row(hills: Hills) -> int | None:
    """A test without speeds has no sweeps, but still has a best row."""
    rows = hills.best_rows if hills.frame.has(SPEED) else hills.frame.used(EFFICIENCY).rows
    return int(rows[np.argmax(hills.frame[EFFICIENCY][rows])]) if len(rows) else None


def at_runaway(hills: Hills, rig: Rig) -> Results:
    if not np.isfinite(hills.runaway).any():
        return {}
    sweep = int(np.nanargmax(hills.runaway))
    fastest = hills.rows[hills.sweep == sweep][-1]
    speed = Estimate(float(hills.runaway[sweep]), float(hills.frame.scatter(c.SPEED_CORRECTED)[fastest]))
    return {c.RUNAWAY_SPEED: speed, c.RUNAWAY_COEFFICIENT: times(speed, _coefficient_per_speed(rig))}


def by_opening(hills: Hills, rig: Rig) -> Frame:
    """One row for each sweep, at the target head."""
    frame, best, curved = hills.frame, hills.best_rows, hills.sections.degree > 0
    places = [peak_place(*each) for each in zip(curved.tolist(), hills.peaks.on_edge.tolist(), strict=True)]
    table = Frame("openings", np.ones(len(best), dtype=bool), texts={_PEAK.name: places}, labels=(_PEAK,))
    if names := hills.opening.names:
        table.texts = {names.name: [hills.opening_name(sweep) for sweep in range(len(best))], **table.texts}
        table.labels = (names, _PEAK)
    table.columns |= {key: frame[key][best] for key in c.BLADES if key in frame.columns}
    table.columns[hills.opening.column] = hills.openings
    values, scatters = np.where(curved, hills.peaks.values.T, np.nan), np.sqrt(hills.peaks.variances.T)
    scatters[0, hills.peaks.on_edge] = np.nan
    for quantity, index in ((PEAK_EFFICIENCY, 1), (PEAK_SPEED, 0), (PEAK_FLOW, 2), (PEAK_POWER, 3)):
        table.add(quantity, values[index], scatters[index])
        table.freedoms[quantity] = hills.peaks.freedom.astype(float)
    for column, quantity in ((EFFICIENCY, c.MEASURED_EFFICIENCY), (c.SPEED_CORRECTED, c.MEASURED_SPEED)):
        table.add(quantity, frame[column][best], frame.scatter(column)[best])
    table.columns |= {c.MEAN_FLOW: frame[c.MEAN_FLOW][best], RUNAWAY: hills.runaway}
    if rig.knows("runner_diameter"):
        factor = _coefficient_per_speed(rig)
        for coefficient, speed in (
            (PEAK_COEFFICIENT, PEAK_SPEED),
            (c.MEASURED_COEFFICIENT, c.MEASURED_SPEED),
            (c.RUNAWAY_COEFFICIENT, RUNAWAY),
        ):
            table.add(coefficient, table[speed] * factor, table.scatter(speed) * factor)
        table.freedoms[PEAK_COEFFICIENT] = table.freedoms[PEAK_SPEED]
    return table


def peak_place(fitted: bool, on_edge: bool) -> str:
    """Where a peak lies among its readings, as a table says it."""
    return (N_("on the edge") if on_edge else N_("inside")) if fitted else N_("too few points")


def _coefficient_per_speed(rig: Rig) -> float:
    return float(turbines.speed_coefficient(1.0, rig["target_head"], rig["runner_diameter"], rig["gravity"]))


def times(estimate: Estimate, factor: Values) -> Estimate:
    return Estimate(estimate.value * float(factor), estimate.scatter * abs(float(factor)), estimate.freedom)


def specific_speeds(speed: Estimate, power: Estimate, rig: Rig) -> list[Estimate]:
    """With the power in CV, with it in kW, and without dimensions. A machine that gives no power has none."""
    if not (speed.value > 0 and power.value > 0):
        return []
    point = speed.value, power.value, rig["target_head"]
    values = (
        similarity.specific_speed(*point, power_unit=rig["metric_horsepower"]),
        similarity.specific_speed(*point, power_unit=1e3),
        similarity.dimensionless_specific_speed(*point, rig["density"], rig["gravity"]),
    )
    share = math.hypot(speed.scatter / speed.value, power.scatter / power.value / 2)
    return [Estimate(float(value), float(value) * share, speed.freedom) for value in values]
