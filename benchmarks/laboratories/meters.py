"""The meters that a rig file can describe. Each writes its columns, and gives what they say in SI."""

import math
from dataclasses import dataclass

import numpy as np

from benchmarks.laboratories import physics, units
from benchmarks.laboratories.laboratory import Column, Laboratory, round_step
from benchmarks.laboratories.physics import Array, G


@dataclass
class Reading:
    columns: list[Column]
    value: Array


def direct(column: Column) -> Reading:
    return Reading([column], column.read)


class FlowMeter:
    """One of the five kinds, sized for the largest flow."""

    def __init__(self, lab: Laboratory, largest: float, kind: str = "") -> None:
        self.lab = lab
        self.kind = kind or lab.weighted(
            flowmeter=11, volume_time=3 * (largest < 0.02), venturi=2, orifice=2, v_notch=2
        )
        if not kind:
            lab.state("flow_meter", self.kind)
        if self.kind == "volume_time":
            self.volume = round_step(largest * lab.between(25, 50))
            self.timings = 1 if kind else int(lab.variant("timings", **{"1": 6, "2": 1, "3": 3}))
            self.fixed = not kind and lab.variant("tank", logged=3, fixed=1) == "fixed"
            if self.timings > 1:
                lab.state("timings", self.timings)
        elif self.kind == "v_notch":
            angle, coefficient = lab.pick((30, 60, 90, 90)), lab.pick((0.58, 0.59, 0.6, 0.62))
            lab.state("notch_angle", angle, "deg")
            lab.state("discharge_coefficient", coefficient)
            self.factor = coefficient * 8 / 15 * math.sqrt(2 * G) * math.tan(math.radians(angle / 2))
        elif self.kind != "flowmeter":
            self._size_constriction(largest)

    def _size_constriction(self, largest: float) -> None:
        lab = self.lab
        pipe = lab.state_length("meter_pipe_diameter", physics.bore_for(largest, lab.between(1.5, 3)))
        throat = lab.state_length("meter_throat_diameter", round(pipe * lab.between(0.5, 0.7), 4))
        coefficient = round(lab.between(0.95, 0.99) if self.kind == "venturi" else lab.between(0.6, 0.65), 3)
        lab.state("discharge_coefficient", coefficient)
        self.factor = coefficient * physics.area(throat) * math.sqrt(2 / lab.density / (1 - (throat / pipe) ** 4))
        self.mercury = lab.chance(0.3)
        if self.mercury:
            lab.state("meter_manometer", "mercury_under_water")

    def read(self, flow: Array) -> Reading:
        lab = self.lab
        if self.kind == "flowmeter":
            return direct(lab.measure(lab.heading("flow"), flow, lab.unit("flow"), key="flow"))
        if self.kind == "volume_time":
            return self._timed(flow)
        if self.kind == "v_notch":
            unit = lab.habit("notch", (units.MM, units.MM, units.CM))
            level = lab.measure(lab.heading("notch"), (flow / self.factor) ** 0.4, unit, key="notch_level", noise=0.4)
            return Reading([level], self.factor * np.maximum(level.read, 0) ** 2.5)
        felt = 1 - lab.density / physics.MERCURY if self.mercury else 1
        unit = units.MM_HG if self.mercury else lab.unit("drop")
        drop = lab.measure(
            lab.heading(self.kind), (flow / self.factor) ** 2 / felt, unit, key="meter_pressure", noise=0.5
        )
        drop.cells = [abs(cell) if isinstance(cell, float) else cell for cell in drop.cells]
        return Reading([drop], self.factor * np.sqrt(np.abs(drop.read) * felt))

    def _timed(self, flow: Array) -> Reading:
        """A fixed volume is timed, or a smaller one at low flows. With no flow, people write the time as they like."""
        lab, running = self.lab, flow > 0
        low = lab.habit("low volume", (1, 0.5))
        volumes = np.where(flow < 0.3 * flow.max(), 1 if self.fixed else low, 1) * self.volume * running
        unit = lab.habit("volume", (units.LITRE,) * 5 + (units.M3,))
        volume = lab.written(lab.heading("volume"), volumes, unit, 1 if unit is units.LITRE else 4)
        times = np.divide(volume.read, flow, out=np.zeros_like(flow), where=running)
        step = lab.habit("stopwatch", (0.1, 0.01))
        name = lab.heading("time")
        numbered = [f"{name}{' ' * (len(name) > 1)}{place + 1}" for place in range(self.timings)]
        watches = [
            lab.measure(each, times, units.SECOND, key="time", noise=0.6, step=step)
            for each in (numbered if self.timings > 1 else [name])
        ]
        idle = lab.habit("idle time", (60.0, 30.0, 60.0, 0.0, "-", None))
        for watch in watches:
            watch.cells = [cell if runs else idle for cell, runs in zip(watch.cells, running, strict=True)]
        time = np.mean([watch.read for watch in watches], axis=0)
        flow = np.divide(volume.read, time, out=np.zeros_like(flow), where=running)
        if self.fixed and running.all():
            lab.state("fixed.volume", float(volume.read[0]) * 1000, "L")
            return Reading(watches, flow)
        return Reading([volume, *watches], flow)


def tachometer(lab: Laboratory, speed: Array, *, held: bool = False) -> Reading:
    """A speed that is ``held`` by a controller is written as it was set."""
    unit = lab.habit("speed", (units.RPM,) * 18 + (units.RAD_PER_S, units.REV_PER_S))
    step = {units.RPM: 1, units.RAD_PER_S: 0.1, units.REV_PER_S: 0.01}[unit]
    return direct(lab.measure(lab.heading("speed"), speed, unit, key="speed", noise=0 if held else 0.2, step=step))


class PowerMeter:
    """One of the nine kinds, on a pump's motor or a turbine's brake."""

    def __init__(self, lab: Laboratory, torque: float, *, turbine: bool = False, kind: str = "") -> None:
        self.lab, self.turbine = lab, turbine
        self.kind = kind or lab.weighted(
            torque=8, force_arm=5, band_brake=4 * turbine, shaft_power=1.5, electric=1 if turbine else 4
        )
        if self.kind == "force_arm" and not kind:
            self.kind = lab.variant("arm", force_arm=2, jockey_weight=1, masses=1)
        elif self.kind == "electric" and not kind:
            self.kind = lab.variant("electric", electric=1, two_wattmeters=1, volts_amperes=1)
        lab.state("power_meter", self.kind)
        lever = round(min(0.6, 0.09 * torque**0.33 * lab.between(1, 1.8)) + 0.02, 3)
        if self.kind in ("force_arm", "masses"):
            self.lever = lab.state_length("torque_arm", lever)
        elif self.kind == "jockey_weight":
            self.jockey = round_step(torque / G / lever)
            lab.state("jockey_mass", self.jockey, "kg")
        elif self.kind == "band_brake":
            self.lever = lab.state_length("brake_radius", round(lever / 2, 3))
        elif self.electrical:
            percent = lab.random.randint(68, 92)
            lab.state("motor_efficiency", percent, "%")
            self.electric_over_shaft = percent / 100 if turbine else 100 / percent
        if self.kind == "volts_amperes":
            self._wire()

    @property
    def electrical(self) -> bool:
        return self.kind in ("electric", "two_wattmeters", "volts_amperes")

    def _wire(self) -> None:
        lab = self.lab
        supply, power_factor = lab.pick(("dc", "single_phase", "three_phase")), round(lab.between(0.7, 0.9), 2)
        lab.state("motor_supply", supply)
        if supply != "dc":
            lab.state("power_factor", power_factor)
        self.volts = 400 if supply == "three_phase" else 230
        self.watts_per_volt_ampere = {"dc": 1, "single_phase": power_factor}.get(supply, 3**0.5 * power_factor)

    def read(self, torque: Array, speed: Array, speed_read: Array) -> Reading:
        """The value is the shaft power."""
        lab = self.lab
        if self.kind == "torque":
            # A transducer that is mounted the other way round reads negative.
            sign = -1 if lab.rarely(reversed=0.03) else 1
            column = lab.measure(lab.heading("torque"), sign * torque, lab.unit("torque"), key="torque")
            return Reading([column], sign * column.read * speed_read)
        if self.kind == "force_arm":
            column = lab.measure(lab.heading("force"), torque / self.lever, lab.unit("force"), key="force")
            return Reading([column], column.read * self.lever * speed_read)
        if self.kind == "masses":
            metric = units.GRAM if torque.max() / G / self.lever < 2 else units.KILOGRAM
            unit = lab.habit("masses", (units.POUND if lab.tradition == "customary" else metric,))
            column = lab.measure(lab.heading("masses"), torque / G / self.lever, unit, key="mass")
            return Reading([column], column.read * G * self.lever * speed_read)
        if self.kind == "jockey_weight":
            unit = lab.habit("jockey", (units.MM, units.CM, units.METRE))
            column = lab.measure(lab.heading("jockey"), torque / G / self.jockey, unit, key="jockey_position")
            return Reading([column], column.read * G * self.jockey * speed_read)
        if self.kind == "band_brake":
            pull, unit = torque / self.lever, lab.unit("force")
            slack_force = pull * lab.between(0.2, 0.6)
            tight = lab.measure(lab.heading("tight"), pull + slack_force, unit, key="tight_force", noise=0.6)
            slack = lab.measure(lab.heading("slack", "tight"), slack_force, unit, key="slack_force", noise=0.6)
            return Reading([tight, slack], (tight.read - slack.read) * self.lever * speed_read)
        if self.kind == "shaft_power":
            return direct(lab.measure(lab.heading("shaft_power"), torque * speed, lab.unit("power"), key="shaft_power"))
        electric = self._electric(torque * speed * self.electric_over_shaft)
        return Reading(electric.columns, electric.value / self.electric_over_shaft)

    def _electric(self, power: Array) -> Reading:
        lab = self.lab
        if self.kind == "electric":
            name = lab.heading("generator_power" if self.turbine else "motor_power")
            return direct(
                lab.measure(name, power, lab.habit("wattmeter", (units.WATT, units.KW)), key="electric_power")
            )
        if self.kind == "volts_amperes":
            volts = self.volts * (1 - 0.02 * power / power.max())
            voltage = lab.measure(lab.heading("line_voltage"), volts, units.VOLT, key="voltage", noise=0.3)
            amperes = power / volts / self.watts_per_volt_ampere
            current = lab.measure(lab.heading("line_current"), amperes, units.AMPERE, key="current")
            return Reading([voltage, current], voltage.read * current.read * self.watts_per_volt_ampere)
        # The reactive power hardly changes with the load, so at light load one meter reads backwards.
        reactive = lab.habit("reactive power", (0.6, 0.8, 1.1)) * power.max() / 3**0.5
        unit = lab.habit("wattmeter", (units.WATT, units.KW))
        first, second = (
            lab.measure(lab.heading(key, "wattmeter_1"), (power + sign * reactive) / 2, unit, key=key, noise=0.5)
            for key, sign in (("wattmeter_1", 1), ("wattmeter_2", -1))
        )
        return Reading([first, second], first.read + second.read)


def suction_gauge(lab: Laboratory, pressure: Array, *, noise: float = 1, key: str = "suction_pressure") -> Reading:
    """A gauge below the atmosphere, in one of five habits of sign. The value is the gauge pressure."""
    habits = ("signed",) * 10 + ("vacuum",) * 3 + ("signed vacuum",) * 2 + ("vacuum by rig",) * 2 + ("absolute",) * 2
    habit = lab.habit("suction sign", habits)
    if np.nanmax(pressure) > 0 and "vacuum" in habit:
        habit = "signed"
    name = lab.heading("vacuum") if habit in ("vacuum", "signed vacuum") else lab.heading("suction")
    unit = lab.unit("vacuum")
    if habit == "absolute":
        lab.state("atmospheric_pressure", lab.atmosphere / 1000, "kPa")
        if lab.habit("absolute by rig", (False, False, True)):
            lab.state(f"instruments.{key}.reads", "absolute")
        else:
            name += " " + lab.phrase("absolute")
        column = lab.measure(name, pressure + lab.atmosphere, unit, key=key, noise=0.2 * noise)
        return Reading([column], column.read - lab.atmosphere)
    if habit == "vacuum by rig":
        lab.state(f"instruments.{key}.reads", "vacuum")
    sign = -1 if habit in ("vacuum", "vacuum by rig") else 1
    column = lab.measure(name, sign * pressure, unit, key=key, noise=noise)
    return Reading([column], sign * column.read)


def thermometer(lab: Laboratory, count: int) -> Column:
    return lab.written(lab.heading("temperature"), np.full(count, lab.temperature), units.CELSIUS, 1)
