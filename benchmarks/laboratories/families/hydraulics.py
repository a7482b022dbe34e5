"""The hydraulics bench: few rows, tubes in millimetres, a row at zero flow, and names for the series."""

import math

import numpy as np

from benchmarks.laboratories import meters, physics, units
from benchmarks.laboratories.laboratory import Column, Laboratory, Table
from benchmarks.laboratories.physics import M3_PER_H, Array, G


def sweep(lab: Laboratory, top: float, least: float = 0.4) -> Array:
    """Five to eight flows, in either order, and often a row at rest before them."""
    flows = (lab.steps(least, 1, lab.habit("rows", (5, 5, 6, 6, 8))) * top)[:: lab.habit("order", (1, -1))]
    return np.concatenate([[0], flows]) if lab.habit("zero row", (True, True, False)) else flows


def flow_meter(lab: Laboratory, flow: Array, *others: str) -> meters.Reading:
    """Mostly a timed tank, and otherwise a flowmeter or one of ``others``."""
    kind = lab.weighted(volume_time=6 * (flow.max() < 0.02), flowmeter=3, **dict.fromkeys(others, 1))
    lab.state("flow_meter", kind)
    return meters.FlowMeter(lab, float(flow.max()), kind).read(flow)


def cylinder(lab: Laboratory, flow: Array) -> meters.Reading:
    """What runs into a measuring cylinder in a set time."""
    time = lab.written(lab.heading("time"), np.where(flow < 0.3 * flow.max(), 60.0, 20.0), units.SECOND, 0)
    volume = lab.measure(lab.heading("volume"), flow * time.read, units.MILLILITRE, noise=0.3, step=1)
    return meters.Reading([volume, time], volume.read / time.read)


def names(lab: Laboratory, topic: str, chosen: list[str], rows: int) -> list[Column]:
    return [Column(lab.heading(topic), "", [name for name in chosen for _ in range(rows)])]


def tubes(
    lab: Laboratory, head: Array, first: str = "upstream_tube", second: str = "downstream_tube"
) -> meters.Reading:
    """The value is the difference of the levels, in m."""
    unit, step = lab.habit("tubes", ((units.MM, 1), (units.MM, 1), (units.CM, 0.1)))
    level = 0.05 + 0.6 * np.abs(head).max() + head / 2
    upper = lab.measure(lab.heading(first), level, unit, noise=0.2, step=step)
    lower = lab.measure(lab.heading(second, first), level - head, unit, noise=0.2, step=step)
    return meters.Reading([upper, lower], upper.read - lower.read)


def manometer(lab: Laboratory, head: Array) -> meters.Reading:
    """The value is the head that was read, in m of the rig's water."""
    high = np.abs(head).max()
    kind = lab.weighted(differential=3, piezometers=6 * (high < 1.2), water_and_mercury=6 * (high > 1.2))
    lab.state("pressure_meter", kind)
    if kind == "piezometers":
        return tubes(lab, head)
    if kind == "differential":
        unit = lab.pick((units.MBAR, units.KPA, units.PA))
        gauge = lab.measure(lab.heading("drop"), head * lab.weight, unit, noise=0.02)
        return meters.Reading([gauge], gauge.read / lab.weight)
    ratio, on_water = physics.MERCURY / lab.density - 1, np.abs(head) < 0.6
    water = lab.written(lab.heading("water_manometer"), np.where(on_water, head, np.nan), units.MM, 0)
    mercury = lab.written(lab.heading("mercury_manometer"), np.where(on_water, np.nan, head / ratio), units.MM, 0)
    unused = lab.pick(("-", "—", None))
    for column in (water, mercury):
        column.cells = [unused if cell is None else cell for cell in column.cells]
    used = [column for column in (water, mercury) if np.isfinite(column.read).any()]
    return meters.Reading(used, np.where(on_water, water.read, mercury.read * ratio))


def less_zero(read: Array, flow: Array, series: int = 1) -> Array:
    """Each series less its own first row, if that is at rest."""
    rows = read.reshape(series, -1)
    return np.where(flow > 0, (rows - rows[:, :1] * (flow[0] == 0)).ravel(), np.nan)


def friction(lab: Laboratory) -> None:
    """A capillary that spans the transition, or a pipe that is turbulent throughout."""
    small, nu = lab.chance(0.55), physics.kinematic_viscosity(lab.temperature)
    bore = lab.state_length("pipe_diameter", round(lab.between(0.0025, 0.0045) if small else lab.size(0.012, 0.05), 4))
    length = lab.state_length("pipe_length", round(bore * lab.between(120, 200), 2))
    lab.always_stated.add("water_temperature")
    roughness = 0 if small else lab.pick((1.5e-6, 4.5e-5, 1.5e-4))
    if small:
        reynolds = np.r_[np.linspace(800, 1800, lab.random.randint(3, 5)), 2900, np.geomspace(4600, 12000, 5)]
        flow = np.r_[[0] * lab.chance(0.6), reynolds] * nu * math.pi * bore / 4
        lab.true_findings.add("gap")
    else:
        flow = sweep(lab, lab.between(1.8, 3) * physics.area(bore))
    reynolds = np.maximum(flow / physics.area(bore) * bore / nu, 1)
    factor = np.where(reynolds < 2300, 64 / reynolds, physics.friction_factor(reynolds, roughness / bore))
    head = factor * length / bore * physics.velocity_head(flow, bore)
    timed, gauge = cylinder(lab, flow) if small else flow_meter(lab, flow, "v_notch"), manometer(lab, head)
    lab.tables.append(Table("readings", timed.columns + gauge.columns))
    loss = less_zero(gauge.value, flow)
    lab.expect_rows("readings", "flow [m3/h]", timed.value / M3_PER_H)
    lab.expect_rows("readings", "friction_factor [-]", loss * bore / length / physics.velocity_head(timed.value, bore))
    turbulent = reynolds > 4000
    lab.expect("turbulent_exponent [-]", np.polyfit(np.log(flow[turbulent]), np.log(head[turbulent]), 1)[0], 0.1)
    if small:
        lab.expect("kinematic_viscosity [mm2/s]", nu * 1e6, 0.06 * nu * 1e6)


def fittings(lab: Laboratory) -> None:
    small = lab.state_length("inlet_diameter", round(lab.size(0.015, 0.04), 4))
    large = lab.state_length("outlet_diameter", round(small * lab.between(1.3, 2), 4))
    lab.state("tap_distance", 0, "m")
    lab.always_stated.add("outlet_diameter")
    area_ratio = (small / large) ** 2
    board = {
        "elbow": (small, small, lab.between(0.6, 1.2)),
        "mitre": (small, small, lab.between(1.1, 1.5)),
        "expansion": (small, large, (1 - area_ratio) ** 2),
        "contraction": (large, small, 0.5 * (1 - area_ratio)),
    }
    chosen, one = lab.random.sample(list(board), lab.random.randint(1, 4)), sweep(lab, 2.2 * physics.area(small))
    flow = np.tile(one, len(chosen))
    inlet, outlet, true = np.repeat([board[each] for each in chosen], len(one), axis=0).T

    def recovered(flow: Array) -> Array:
        return physics.velocity_head(flow, 1) * (inlet**-4 - outlet**-4)

    gauge = manometer(lab, true * physics.velocity_head(flow, small) - recovered(flow))
    timed = flow_meter(lab, flow, "v_notch")
    settings = names(lab, "fitting", [lab.phrase(each) for each in chosen], len(one))
    lab.tables.append(Table("readings", timed.columns + gauge.columns, settings))
    loss = less_zero(gauge.value, flow, len(chosen)) + recovered(timed.value)
    lab.expect_rows("readings", "loss_coefficient [-]", loss / physics.velocity_head(timed.value, small), 0.003)
    lab.expect("loss_coefficient [-]", true[:: len(one)], 0.06, "fittings")


def flow_meters(lab: Laboratory) -> None:
    kind = lab.pick(("venturi", "orifice"))
    lab.state("meter_kind", kind)
    pipe = lab.state_length("meter_pipe_diameter", round(lab.size(0.02, 0.06), 4))
    throat = lab.state_length("meter_throat_diameter", round(pipe * lab.between(0.45, 0.7), 4))
    true = lab.between(0.94, 0.99) if kind == "venturi" else lab.between(0.6, 0.66)
    per_root = physics.area(throat) * math.sqrt(2 * G / (1 - (throat / pipe) ** 4))
    gauge_kind = lab.weighted(piezometers=5, gauge=2, mercury_under_water=2)
    lab.state("meter_manometer", gauge_kind)
    flow = sweep(lab, true * per_root * math.sqrt(lab.between(0.2, 0.4) if gauge_kind == "piezometers" else 3))
    head = (flow / true / per_root) ** 2
    if gauge_kind == "piezometers":
        gauge = tubes(lab, head, "inlet_tube", "throat_tube")
    else:
        felt = 1 - lab.density / physics.MERCURY if gauge_kind == "mercury_under_water" else 1
        column = lab.measure(lab.heading(kind), head * lab.weight / felt, units.KPA if felt == 1 else units.MM_HG)
        gauge = meters.Reading([column], column.read * felt / lab.weight)
    timed = flow_meter(lab, flow)
    lab.tables.append(Table("readings", timed.columns + gauge.columns))
    lab.expect_rows(
        "readings", "discharge_coefficient [-]", timed.value / per_root / less_zero(gauge.value, flow) ** 0.5
    )
    lab.expect("discharge_coefficient [-]", true, 0.02 * true)


def weirs(lab: Laboratory) -> None:
    true, top = lab.between(0.57, 0.65), lab.between(0.05, 0.14)
    if lab.chance(0.6):
        angle = lab.pick((30, 45, 60, 90, 90))
        lab.state("notch_angle", angle, "deg")
        factor, power = 8 / 15 * math.tan(math.radians(angle / 2)) * math.sqrt(2 * G), 2.5
    else:
        factor, power = 2 / 3 * lab.state_length("notch_width", round(lab.size(0.03, 0.2), 3)) * math.sqrt(2 * G), 1.5
    flow = sweep(lab, true * factor * top**power, 0.2)
    crest = lab.pick((0, round(lab.between(0.06, 0.2), 4)))
    if crest and flow[0]:
        lab.state_length("notch_zero", crest)
    unit, step = lab.pick(((units.MM, 0.1), (units.MM, 0.5), (units.CM, 0.01)))
    level = lab.measure(lab.heading("notch"), crest + (flow / true / factor) ** (1 / power), unit, noise=0.1, step=step)
    timed = flow_meter(lab, flow)
    lab.tables.append(Table("readings", [level, *timed.columns]))
    head = less_zero(level.read, flow) - crest * (flow[0] > 0)
    lab.expect_rows("readings", "discharge_coefficient [-]", timed.value / factor / head**power)
    lab.expect("discharge_coefficient [-]", true, 0.035 * true)
    lab.expect("exponent [-]", power, 0.12)


def jet(lab: Laboratory) -> None:
    bore = lab.state_length("nozzle_diameter", lab.pick((0.005, 0.008, 0.01)))
    rise = lab.state_length("vane_distance", round(lab.between(0.015, 0.06), 3))
    shapes = {"plate": 1.0, "cone": 1.5, "cup": 2.0}
    chosen = lab.random.sample(list(shapes), lab.random.randint(1, 3))
    one = sweep(lab, lab.between(6, 10) * physics.area(bore))
    flow = np.tile(one, len(chosen))
    true = np.repeat([shapes[each] * lab.between(0.88, 1) for each in chosen], len(one))

    def flux(flow: Array) -> Array:
        return lab.density * flow * np.sqrt(np.maximum((flow / physics.area(bore)) ** 2 - 2 * G * rise, 0))

    kind, force = lab.weighted(masses=5, jockey_weight=3, force=2), true * flux(flow)
    lab.state("force_meter", kind)
    if kind == "jockey_weight":
        lab.state("jockey_mass", 0.6, "kg")
        newtons, unit = 0.6 * G / lab.state_length("vane_arm", 0.15), units.MM
    else:
        newtons, unit = (G, units.GRAM) if kind == "masses" else (1, units.NEWTON)
    heading = lab.heading({"jockey_weight": "jockey"}.get(kind, kind))
    scale, timed = lab.measure(heading, force / newtons, unit), flow_meter(lab, flow)
    settings = names(lab, "target", [lab.phrase(each) for each in chosen], len(one))
    lab.tables.append(Table("readings", [scale, *timed.columns], settings))
    lab.expect_rows(
        "readings", "force_coefficient [-]", np.where(flow > 0, scale.read * newtons, np.nan) / flux(timed.value)
    )
    lab.expect("force_coefficient [-]", true[:: len(one)], 0.06 * true[:: len(one)], "targets")
    lab.expect("theoretical_coefficient [-]", np.array([shapes[each] for each in chosen]), 1e-6, "targets")
