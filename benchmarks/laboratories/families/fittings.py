"""The loss of an elbow between two taps, and of a foot valve between a tank and one tap."""

from dataclasses import dataclass

import numpy as np

from benchmarks.laboratories import meters, physics, units
from benchmarks.laboratories.laboratory import Column, Laboratory, Table
from benchmarks.laboratories.physics import M3_PER_H, Array


@dataclass
class Pipe:
    """A pipe with the flows of its sweeps. ``length`` is the straight part, whose friction is not the fitting's."""

    lab: Laboratory
    bore: float
    roughness: float
    length: float
    flow: Array
    settings: list[Column]

    @classmethod
    def made_up(cls, lab: Laboratory, length_key: str, diameters: float, fastest: float) -> "Pipe":
        bore = lab.state_length("pipe_diameter", round(lab.size(0.016, 0.1), 4))
        roughness = lab.pick((1.5e-6, 7e-6, 4.5e-5))
        lab.state("roughness", roughness * 1000, "mm")
        length = lab.state_length(length_key, round(diameters * bore, 2))
        if length:
            # The friction follows the viscosity, and water at 20 °C is a default that nobody need be told of.
            lab.always_stated.add("water_temperature")
        sweep = lab.steps(lab.between(0.2, 0.35), 1, lab.random.randint(7, 12)) * fastest * physics.area(bore)
        if lab.chance(0.4):
            sweep = np.concatenate([[0], sweep])
        if lab.chance(0.65):
            return cls(lab, bore, roughness, length, sweep[:: lab.pick((1, -1))], [])
        if lab.chance(0.5):
            setting = Column(lab.heading("sweep"), "", [1.0] * len(sweep) + [2.0] * len(sweep))
        else:
            directions = lab.phrase("directions").split(",")
            setting = Column(lab.phrase("direction"), "", [word for word in directions for _ in sweep])
        return cls(lab, bore, roughness, length, np.concatenate([sweep, sweep[::-1]]), [setting])

    def dynamic_pressure(self, flow: Array) -> Array:
        return self.lab.weight * physics.velocity_head(flow, self.bore)

    def reynolds(self, flow: Array) -> Array:
        return flow / physics.area(self.bore) * self.bore / physics.kinematic_viscosity(self.lab.temperature)

    def friction(self, flow: Array) -> Array:
        """The straight pipe's loss, in velocity heads."""
        return physics.friction_factor(self.reynolds(flow), self.roughness / self.bore) * self.length / self.bore

    def record(self, flows: meters.Reading, gauges: list[Column], drop: Array, true: Array, slack: Array) -> float:
        """``drop`` is the loss of the fitting and the pipe as read, and ``slack`` is in Pa. Gives the scatter of K."""
        lab, flow = self.lab, flows.value
        dynamic = np.where(flow > 0, self.dynamic_pressure(flow), np.nan)
        coefficient = drop / dynamic - self.friction(flow)
        velocity = lab.written(lab.heading("velocity"), flow / physics.area(self.bore), units.M_PER_S)
        lab.tables.append(Table("readings", flows.columns + gauges, self.settings, [velocity]))
        lab.expect_rows("readings", "flow [m3/h]", flow / M3_PER_H)
        lab.expect_rows("readings", "velocity [m/s]", flow / physics.area(self.bore))
        lab.expect_rows("readings", "loss_coefficient [-]", coefficient, slack / dynamic + 0.01 * self.friction(flow))
        if self.reynolds(self.flow[self.flow > 0]).min() < 1e4:
            lab.true_findings |= {"laminar", "transitional"}
        return physics.rms((coefficient - true)[self.flow > 0.55 * self.flow.max()])


def elbow(lab: Laboratory) -> None:
    pipe = Pipe.made_up(lab, "tap_distance", lab.pick((0, lab.between(4, 20))), lab.between(1.8, 4.5))
    kind, coefficient = lab.pick(
        (("standard_90", lab.between(0.45, 1.2)),) * 3 + (("standard_45", lab.between(0.25, 0.5)),)
    )
    lab.state("elbow_type", kind)
    height = lab.state_length("tap_height", lab.pick((0, 0, round(lab.between(0.05, 0.25), 2))))
    drop = (coefficient + pipe.friction(pipe.flow)) * pipe.dynamic_pressure(pipe.flow)
    gauges = lab.weighted(differential=6, piezometers=3 * (drop.max() < 9000), two_gauges=1)
    lab.state("gauge_lines", "empty" if gauges == "two_gauges" else "full")
    if gauges == "differential":
        unit = lab.unit("drop")
        zero = lab.pick((0, 0, 0, float(f"{0.02 * drop.max() / unit.size:.1g}")))
        lab.state("gauge_zero", zero, unit.name)
        if zero:
            # Nobody could take off a zero error that was never written down.
            lab.always_stated.add("gauge_zero")
        gauge = lab.measure(lab.heading("drop"), drop + zero * unit.size, unit, key="differential_pressure")
        columns, read = [gauge], gauge.read - zero * unit.size
    else:
        lab.state("gauge_zero", 0, "Pa")
        tubes = gauges == "piezometers"
        if tubes and lab.variant("tubes", unsaid=1, stated=1) == "stated":
            lab.state("pressure_meter", "piezometers")
        first, second = ("upstream_tube", "downstream_tube") if tubes else ("upstream", "downstream")
        unit = lab.pick((units.MM_WATER, units.MM_WATER, units.CM_WATER)) if tubes else units.KPA
        static = 0 if tubes else lab.weight * height
        step = 1 if unit is units.MM_WATER else 0.1 if tubes else 0.01
        level = drop.max() * lab.between(0.8, 1.2) + 0.4 * drop
        upstream = lab.measure(lab.heading(first), level, unit, noise=0.3, step=step)
        downstream = lab.measure(lab.heading(second, first), level - drop + static, unit, noise=0.3, step=step)
        columns, read = [upstream, downstream], upstream.read - downstream.read + static
    flows = meters.FlowMeter(lab, float(pipe.flow.max())).read(pipe.flow)
    noise = pipe.record(flows, columns, read, np.full_like(read, coefficient), 0.004 * np.abs(read))
    lab.expect("loss_coefficient [-]", coefficient, 0.01 * coefficient + 2.5 * noise)


def foot_valve(lab: Laboratory) -> None:
    """The disc's weight holds the loss up until it reaches its stop, at about half the top flow."""
    pipe = Pipe.made_up(lab, "suction_length", lab.between(5, 25), lab.between(1.8, 3))
    level = lab.state_length("level_difference", -round(lab.between(0.05, 0.8), 2))
    lab.state("gauge_zero", 0, "Pa")
    coefficient, dynamic = lab.size(1.5, 9), pipe.dynamic_pressure(pipe.flow)
    loss = coefficient * np.maximum(dynamic, lab.between(0.1, 0.25) * dynamic.max()) * (pipe.flow > 0)
    pressure = lab.weight * level - loss - (1 + pipe.friction(pipe.flow)) * dynamic
    gauge = meters.suction_gauge(lab, pressure, key="differential_pressure")
    flows = meters.FlowMeter(lab, float(pipe.flow.max())).read(pipe.flow)
    drop = lab.weight * level - gauge.value - pipe.dynamic_pressure(flows.value)
    slack = 0.004 * np.abs(gauge.columns[0].read)
    noise = pipe.record(flows, gauge.columns, drop, np.full_like(drop, coefficient), slack)
    lab.expect("loss_coefficient [-]", coefficient, 0.01 * coefficient + 2.5 * noise)
