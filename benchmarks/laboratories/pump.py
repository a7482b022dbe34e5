"""A centrifugal pump that obeys the affinity laws, and the bench on which it is measured."""

from dataclasses import dataclass

import numpy as np

from benchmarks.laboratories import meters, physics, units
from benchmarks.laboratories.laboratory import Column, Laboratory, Table
from benchmarks.laboratories.physics import M3_PER_H, RPM, Array, G


@dataclass(frozen=True)
class Pump:
    """Head and shaft power are parabolas in the flow, which put the best efficiency exactly at ``flow``."""

    flow: float
    head: float
    speed: float
    efficiency: float
    shut_off: float
    rise: float
    idle_power: float

    @classmethod
    def made_up(cls, lab: Laboratory) -> "Pump":
        while True:
            flow, speed = lab.size(2, 200) * M3_PER_H, lab.pick((960, 1450, 1450, 1750, 2400, 2850, 2900, 3450))
            head = (speed * flow**0.5 / lab.size(14, 55)) ** (4 / 3)
            if 5 < head < 70:
                break
        efficiency = min(0.84, lab.between(0.38, 0.55) + 0.065 * np.log(flow / M3_PER_H / 2))
        shape = lab.between(1.12, 1.33), lab.between(-0.1, 0.12), lab.between(0.4, 0.6)
        return cls(flow, head, speed * RPM, efficiency, *shape)

    def share(self, flow: Array, speed: Array | float) -> Array:
        return flow / self.flow * self.speed / speed

    def head_at(self, flow: Array, speed: Array | float) -> Array:
        x, bend = self.share(flow, speed), self.shut_off + self.rise - 1
        return self.head * (speed / self.speed) ** 2 * (self.shut_off + self.rise * x - bend * x**2)

    def power_at(self, flow: Array, speed: Array | float, weight: float) -> Array:
        x, bend = self.share(flow, speed), self.idle_power - self.rise - 2 * (self.shut_off - 1)
        best = weight * self.flow * self.head / self.efficiency * (speed / self.speed) ** 3
        return best * (self.idle_power + (1 - self.idle_power - bend) * x + bend * x**2)

    def efficiency_at(self, flow: Array, speed: Array | float) -> Array:
        return flow * self.head_at(flow, speed) / self.power_at(flow, speed, 1)

    def plateau(self, speed: float, within: float) -> Array:
        """The flows whose efficiency is ``within`` this much of the best."""
        flows = np.linspace(0.3, 1.6, 261) * self.flow * speed / self.speed
        return flows[self.efficiency_at(flows, speed) >= self.efficiency - within]


@dataclass
class Sweep:
    """A pump's readings, and what follows from them as they were written."""

    columns: list[Column]
    flow: Array
    head: Array
    speed: Array
    suction: Array
    power: Array
    efficiency: Array


class Bench:
    """The pipes and meters round a pump. Making one writes them into the rig file."""

    def __init__(
        self, lab: Laboratory, pump: Pump, *, gauges: str = "", largest: float = 1.6, fastest_inlet: float = 2.8
    ) -> None:
        self.lab, self.pump = lab, pump
        self.gauges = gauges or lab.weighted(two_gauges=8, differential=1, head=1)
        lab.state("pressure_meter", self.gauges)
        self.inlet = lab.state_length("inlet_diameter", physics.bore_for(pump.flow, lab.between(1, fastest_inlet)))
        self.outlet = lab.state_length("outlet_diameter", round(self.inlet * lab.pick((1, 0.85, 0.8, 0.7)), 4))
        height = lab.pick((0, round(lab.between(-0.1, 0.8), 2), round(lab.between(0.1, 0.5), 2)))
        self.height = lab.state_length("gauge_height_difference", height if self.gauges == "two_gauges" else 0)
        self.tap = lab.state_length("outlet_tap_distance", lab.pick((0, 0, round(lab.between(2, 8) * self.outlet, 2))))
        self.friction = round(lab.between(0.017, 0.03), 3)
        lab.state("friction_factor", self.friction)
        self.lift, self.suction_loss = lab.pick((-0.8, 0.3, 0.5, 1, 1.5)) * lab.between(0.7, 1.3), lab.between(1.5, 4)
        self.flow_meter = meters.FlowMeter(lab, largest * pump.flow)
        self.power_meter: meters.PowerMeter | None = None

    def add_power_meter(self) -> None:
        torque = self.pump.power_at(np.array(self.pump.flow), self.pump.speed, self.lab.weight) / self.pump.speed
        self.power_meter = meters.PowerMeter(self.lab, float(torque))

    def unseen_head(self, flow: Array) -> Array:
        """The part of the head that the gauges' difference does not show."""
        outlet = physics.velocity_head(flow, self.outlet) * (1 + self.friction * self.tap / self.outlet)
        return self.height + outlet - physics.velocity_head(flow, self.inlet)

    def open_suction(self, flow: Array) -> Array:
        return -self.lab.weight * (self.lift + (1 + self.suction_loss) * physics.velocity_head(flow, self.inlet))

    def throttle(self, speed: float, count: int) -> Array:
        """The flows of one sweep. Most have a shut-off row, and a laboratory always goes the same way."""
        lab = self.lab
        lowest = lab.habit("lowest flow", (0, 0, 0, 0.2))
        flows = lab.steps(lowest, lab.between(1.35, 1.55), count) * self.pump.flow * speed / self.pump.speed
        return flows[:: lab.habit("order", (1, -1))]

    def read_head(self, flow: Array, flow_read: Array, head: Array, suction: Array) -> tuple[meters.Reading, Array]:
        """The head and the suction pressure, as the gauges give them."""
        lab, rise = self.lab, (head - self.unseen_head(flow)) * self.lab.weight
        if self.gauges == "head":
            return meters.direct(lab.measure(lab.heading("head"), head, lab.unit("head"), key="head")), suction
        if self.gauges == "differential":
            gauge = lab.measure(lab.heading("rise"), rise, lab.unit("pressure"), key="pressure_rise")
            return meters.Reading([gauge], gauge.read / lab.weight + self.unseen_head(flow_read)), suction
        inlet = meters.suction_gauge(lab, suction, noise=0.7)
        name = lab.heading("discharge", "suction")
        outlet = lab.measure(name, suction + rise, lab.unit("pressure"), key="discharge_pressure")
        head_read = (outlet.read - inlet.value) / lab.weight + self.unseen_head(flow_read)
        return meters.Reading([*inlet.columns, outlet], head_read), inlet.value

    def read(
        self, flow: Array, speed: Array, *, head: Array | None = None, suction: Array | None = None, held: bool = False
    ) -> Sweep:
        lab = self.lab
        head = self.pump.head_at(flow, speed) if head is None else head
        flows, speeds = self.flow_meter.read(flow), meters.tachometer(lab, speed, held=held)
        heads, inlet = self.read_head(flow, flows.value, head, self.open_suction(flow) if suction is None else suction)
        powers = meters.Reading([], np.full_like(flow, np.nan))
        if self.power_meter:
            powers = self.power_meter.read(self.pump.power_at(flow, speed, lab.weight) / speed, speed, speeds.value)
        groups = (flows, heads, speeds, powers)
        order = lab.habit("columns", ((0, 1, 2, 3), (2, 0, 1, 3), (1, 0, 2, 3), (2, 3, 1, 0)))
        columns = [column for place in order for column in groups[place].columns]
        efficiency = lab.weight * flows.value * heads.value / powers.value
        return Sweep(columns, flows.value, heads.value, speeds.value, inlet, powers.value, efficiency)

    def record(self, name: str, sweep: Sweep, settings: list[Column] | None = None) -> None:
        """Add a table to the laboratory, with what its rows must give."""
        lab, worked = self.lab, []
        lab.expect_rows(name, "flow [m3/h]", sweep.flow / M3_PER_H)
        lab.expect_rows(name, "head [m]", sweep.head)
        if self.gauges != "head":
            worked.append(lab.written(lab.heading("head"), sweep.head, lab.unit("head")))
        if self.power_meter:
            lab.expect_rows(name, "shaft_power [W]", sweep.power)
            lab.expect_rows(name, "efficiency [%]", 100 * sweep.efficiency)
            worked.append(lab.written(lab.heading("hydraulic_power"), sweep.efficiency * sweep.power, units.WATT))
            worked.append(lab.written(lab.heading("efficiency"), sweep.efficiency, units.PERCENT, 1))
        lab.tables.append(Table(name, sweep.columns, settings or [], worked))

    def expect_best(self, sweep: Sweep, flow: Array, speed: Array, rows: Array, prefix: str = "") -> float:
        """Expect the best efficiency of the series in ``rows``. Gives how far below it may pass for the peak."""
        near = rows & (self.pump.share(flow, speed) > 0.4)
        noise = physics.rms((sweep.efficiency - self.pump.efficiency_at(flow, speed))[near])
        self.lab.expect(f"{prefix}best_efficiency [%]", 100 * self.pump.efficiency, 100 * (0.005 + 2 * noise))
        return 0.002 + noise

    def head_tolerance(self, sweep: Sweep, flow: Array, speed: Array, rows: Array) -> float:
        true = self.pump.head_at(flow, speed)[rows]
        return 0.01 * float(true.max()) + 2.5 * physics.rms(sweep.head[rows] - true)

    def tip_diameter(self, pump: Pump) -> float:
        """An impeller that would give the pump's shut-off head, which is about 0.55 u²/g."""
        return round(2 * (G * pump.head * pump.shut_off / 0.55) ** 0.5 / pump.speed, 3)


def motor_speed(lab: Laboratory, pump: Pump, flow: Array, nominal: Array | float) -> tuple[Array, bool]:
    """Each row's speed, and whether a controller holds it. An induction motor slows as its load grows."""
    slip = lab.habit("slip", (0, 0, 0.01, 0.02, 0.03))
    load = pump.power_at(flow, nominal, 1) / pump.power_at(pump.flow * np.asarray(nominal) / pump.speed, nominal, 1)
    return nominal * (1 + slip * (1 - load)), slip == 0 and lab.chance(0.5)
