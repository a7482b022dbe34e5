"""A pump whose head falls as the NPSH available nears the NPSH required, tested in the three usual ways."""

from dataclasses import dataclass, replace

import numpy as np

from benchmarks.laboratories import meters, physics, units
from benchmarks.laboratories.laboratory import Column, Laboratory, Table, result
from benchmarks.laboratories.physics import M3_PER_H, RPM, Array
from benchmarks.laboratories.pump import Bench, Pump, Sweep

DROP = 0.03
# Water columns may be taken at 4 °C or at the test's temperature, which is 0.03 m in a vacuum of 8 m.
NPSH_SLACK = 0.035


@dataclass
class Suction:
    """The loss of head is 3 % at the NPSH required, and grows e-fold with each further ``knee`` of it."""

    lab: Laboratory
    pump: Pump
    inlet: float
    gauge_height: float
    at_best: float
    knee: float

    @classmethod
    def made_up(cls, lab: Laboratory, pump: Pump, inlet: float) -> "Suction":
        lab.noise = min(lab.noise, lab.between(0.002, 0.003))
        height = lab.state_length("inlet_gauge_height", lab.pick((0, round(lab.between(0.05, 0.3), 2))))
        lab.state("maker_speed", pump.speed / RPM, "rpm")
        lab.state("head_drop", 3, "%")
        # Water properties are not dimensions of a rig, but a test of NPSH means nothing without the temperature.
        lab.always_stated.add("water_temperature")
        return cls(lab, pump, inlet, height, lab.between(1.8, 2.8), lab.between(0.08, 0.14))

    def required(self, flow: Array) -> Array:
        return self.at_best * (0.55 + 0.45 * (flow / self.pump.flow) ** 2)

    def available(self, flow: Array, pressure: Array) -> Array:
        above_vapour = self.lab.atmosphere + pressure - physics.vapour_pressure(self.lab.temperature)
        return above_vapour / self.lab.weight + self.gauge_height + physics.velocity_head(flow, self.inlet)

    def pressure(self, flow: Array, available: Array) -> Array:
        return (available - self.available(flow, 0 * flow)) * self.lab.weight

    def head(self, flow: Array, available: Array) -> Array:
        loss = DROP * np.exp((1 - available / self.required(flow)) / self.knee)
        return self.pump.head_at(flow, self.pump.speed) * (1 - loss)

    def ladder(self, flow: float) -> Array:
        """The NPSH available of one run: a few rows far from the onset, and closer ones through it."""
        lab, required = self.lab, float(self.required(np.array(flow)))
        near = required * (1 + self.knee * lab.steps(2.5, -lab.between(0.9, 1.3), lab.random.randint(5, 7)))
        return np.concatenate([np.linspace(6.8, near[0], lab.random.randint(4, 5))[:-1], near])


def npsh(lab: Laboratory) -> None:
    bench, suction = _bench(lab, "baseline")
    if lab.chance(0.6):
        labels = lab.pick(("1234", "ABCD"))
        flow, available, run = _fixed_valve_runs(lab, suction)
        setting = Column(lab.heading("suction_valve"), "", [labels[each] for each in run])
        _record_runs(bench, suction, "fixed_valve", "limit_points", flow, available, run, setting)
    else:
        targets = lab.written(lab.heading("target_flow"), _onset_flows(lab, suction.pump), lab.unit("flow"))
        ladders = [suction.ladder(each) for each in targets.read]
        run = np.repeat(range(len(ladders)), [len(each) for each in ladders])
        setting = replace(targets, cells=[targets.cells[each] for each in run])
        flow, available = targets.read[run], np.concatenate(ladders)
        _record_runs(bench, suction, "constant_flow", "constant_flow_limits", flow, available, run, setting)
    _barometer(lab)


def valve_angles(lab: Laboratory) -> None:
    bench, suction = _bench(lab, "open_suction")
    flow, available, run = _fixed_valve_runs(lab, suction)
    angles = lab.pick((25.0, 30.0, 40.0)) + lab.pick((5, 10)) * run
    setting = lab.written(lab.heading("valve_angle"), angles, units.DEGREE, 0)
    _record_runs(bench, suction, "throttled_suction", "limit_points", flow, available, run, setting)
    _barometer(lab)


def vacuum_tank(lab: Laboratory) -> None:
    pump = Pump.made_up(lab)
    inlet = lab.state_length("inlet_diameter", physics.bore_for(pump.flow, lab.between(1, 2)))
    suction = Suction.made_up(lab, pump, inlet)
    lab.state_length("outlet_diameter", inlet)
    for key, metres in (("gauge_height_difference", 0.1), ("outlet_tap_distance", 0), ("tank_level", 0.8)):
        lab.state_length(key, metres)
    lab.state_length("suction_length", 1.5)
    lab.state("suction_fittings", 1.4)
    lab.state("suction_friction_factor", 0.02)
    lab.state("air_volume", 40, "L")
    lab.state("vacuum_pump_flow", 6, "m3/h")
    lab.state("catalogue", "maker_table")
    lab.state("duty_flow", pump.flow / M3_PER_H, "m3/h")

    targets = lab.steps(0.5, 1.4, lab.random.randint(5, 8)) * pump.flow
    flow = np.repeat(targets, lab.pick((1, 1, 2, 3)))
    scatter = lab.between(0.01, 0.03)
    onset = suction.required(flow) * [lab.random.gauss(1, scatter) for _ in flow]
    flows = lab.written(lab.heading("flow"), flow, lab.unit("flow"))
    gauge = meters.suction_gauge(lab, suction.pressure(flow, onset), noise=0.5)
    logged = [meters.thermometer(lab, len(flow))] if lab.chance(0.6) else []
    read = suction.available(flows.read, gauge.value)
    lab.tables.append(Table("head_drop", [flows, *gauge.columns, *logged]))
    lab.must_name_tables = True
    lab.expect_rows("head_drop", "flow [m3/h]", flows.read / M3_PER_H)
    lab.expect_rows("head_drop", "npsh_required [m]", read, NPSH_SLACK)
    noise = physics.rms(read - suction.required(flow))
    lab.expect(
        "npsh_required [m]",
        lambda got: float(suction.required(np.array(result(got, "duty_flow [m3/h]") * M3_PER_H))),
        NPSH_SLACK + 0.01 * suction.at_best + 2.5 * noise,
    )
    _barometer(lab)


def _bench(lab: Laboratory, baseline: str) -> tuple[Bench, Suction]:
    """The rig, and its sweep with the suction valve open."""
    pump = Pump.made_up(lab)
    bench = Bench(lab, pump, gauges="two_gauges", fastest_inlet=1.8)
    bench.lift = lab.between(0.1, 0.6)
    suction = Suction.made_up(lab, pump, bench.inlet)
    power = lab.weight * pump.flow * pump.head / pump.efficiency
    lab.state("reference_speed", pump.speed / RPM, "rpm")
    lab.state("design_flow", pump.flow / M3_PER_H, "m3/h")
    lab.state("design_shaft_power", power, "W")
    flow = bench.throttle(pump.speed, lab.random.randint(9, 14))
    head = suction.head(flow, suction.available(flow, bench.open_suction(flow)))
    sweep = _read(bench, suction, baseline, flow, head, bench.open_suction(flow), [])
    tolerance = 0.01 + 3 * physics.rms(sweep.head - head) / pump.head
    lab.expect("design_head [m]", pump.head, tolerance * pump.head)
    specific_speed = pump.speed / RPM * (power / units.CV.size) ** 0.5 / pump.head**1.25
    lab.expect("specific_speed [-]", specific_speed, 1.5 * tolerance * specific_speed)
    return bench, suction


def _read(
    bench: Bench, suction: Suction, table: str, flow: Array, head: Array, pressure: Array, settings: list[Column]
) -> Sweep:
    sweep = bench.read(flow, np.full_like(flow, bench.pump.speed), head=head, suction=pressure)
    bench.record(table, sweep, settings)
    bench.lab.expect_rows(table, "npsh_available [m]", suction.available(sweep.flow, sweep.suction), NPSH_SLACK)
    return sweep


def _onset_flows(lab: Laboratory, pump: Pump) -> Array:
    return np.linspace(lab.between(1.12, 1.22), lab.between(0.65, 0.8), lab.pick((3, 4))) * pump.flow


def _fixed_valve_runs(lab: Laboratory, suction: Suction) -> tuple[Array, Array, Array]:
    """Behind a fixed valve the NPSH available falls with the square of the flow."""
    still = float(suction.available(np.array(0.0), np.array(-0.4 * lab.weight)))
    flows, ladders = [], []
    for onset in _onset_flows(lab, suction.pump):
        ladders.append(suction.ladder(onset))
        flows.append(onset * np.sqrt((still - ladders[-1]) / (still - suction.required(onset))))
    return np.concatenate(flows), np.concatenate(ladders), np.repeat(range(len(flows)), [len(each) for each in flows])


def _record_runs(
    bench: Bench, suction: Suction, table: str, limits: str, flow: Array, available: Array, run: Array, setting: Column
) -> None:
    """An onset is known to a quarter of the step that crosses it, and to what the scatter of the heads moves it."""
    lab, pump, head = bench.lab, bench.pump, suction.head(flow, available)
    sweep = _read(bench, suction, table, flow, head, suction.pressure(flow, available), [setting])
    head_noise = physics.rms(sweep.head / pump.head_at(sweep.flow, pump.speed) - head / pump.head_at(flow, pump.speed))
    gauge_noise = physics.rms(suction.available(sweep.flow, sweep.suction) - available)
    onsets, tolerances = [], []
    for each in range(run.max() + 1):
        ladder, margin = available[run == each], (available - suction.required(flow))[run == each]
        onsets.append(np.interp(0, -margin, ladder))
        step = ladder[margin > 0].min() - ladder[margin <= 0].max()
        tolerances.append(NPSH_SLACK + step / 4 + 2 * gauge_noise + 3 * suction.knee * onsets[-1] * head_noise / DROP)
    lab.expect("npsh_required [m]", np.array(onsets), np.array(tolerances), table=limits)
    tolerance = max(tolerances) + 0.02 * suction.at_best
    lab.expect("npsh_required [m]", suction.at_best, tolerance)
    lab.expect("thoma [-]", suction.at_best / pump.head, (tolerance + 0.02 * suction.at_best) / pump.head)


def _barometer(lab: Laboratory) -> None:
    """The atmosphere is in the rig file, or in a table of its own from an electronic barometer."""
    if "atmospheric_pressure" in lab.rig or lab.chance(0.7):
        lab.state("atmospheric_pressure", lab.atmosphere / 100, "hPa")
        return
    unit = lab.pick((units.HPA, units.MBAR, units.KPA))
    columns = [
        lab.written(lab.heading("barometer"), np.array([lab.atmosphere]), unit, 1),
        lab.written(lab.heading("air_temperature"), np.array([lab.temperature + 2]), units.CELSIUS, 1),
    ]
    lab.tables.append(Table("ambient", columns))
