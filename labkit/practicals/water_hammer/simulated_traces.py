"""The water-hammer bench's oscilloscope: a simulated run as four noisy, quantised, clipped channels."""

import math
import random
from dataclasses import dataclass, replace

import numpy as np

from labkit.authoring import Rig
from labkit.physics import pipes, surge
from labkit.physics.constants import BAR, M3_PER_H, RPM
from labkit.practicals.water_hammer import model, table as t
from labkit.practicals.water_hammer.model import FITTED, Event, Pressures, Run
from labkit.practicals.water_hammer.traces import SENSORS
from labkit.readings.traces import reader, writer
from labkit.readings.traces.model import Trace

_NOISE = 0.02 * BAR
_REACHES = 24
_MOST_STEPS = 6000


@dataclass(frozen=True, kw_only=True)
class Setting:
    """A run in the units of the bench's dials: m³/h, bar gauge, cm, m/s, ms and rpm."""

    event: Event = "valve_closure"
    flow: float = 0.6
    tank: float = 5.0
    air: float = 0.0
    wave_speed: float = model.MEASURED_WAVE_SPEED
    closing: float = 10.0
    friction: float = FITTED.friction_factor
    rundown: float = FITTED.rundown_time
    downstream: bool = False


def pipe_of(rig: Rig) -> tuple[model.Rig, model.Fitted]:
    """The model's constants from a practical's completed rig."""
    names = ("density", "gravity", "atmospheric_pressure", "vapour_pressure")
    pipe = model.Rig(length=rig["pipe_length"], diameter=rig["pipe_diameter"], **{n: rig[n] for n in names})
    # Another laboratory's sensors have neither the offset nor the range that were fitted to the example's.
    is_another = rig.stated("pipe_length") and not rig.based_on_example
    fitted = replace(FITTED, pressure_offset=0.0, sensor_full_scale=math.inf) if is_another else FITTED
    full_scale = rig["sensor_range"] if rig.knows("sensor_range") else fitted.sensor_full_scale
    vessel = {name: rig[name] for name in ("vessel_diameter", "air_exponent")}
    return pipe, replace(fitted, sensor_full_scale=full_scale, **vessel)


@dataclass(frozen=True)
class Model:
    """A setting on a pipe. The pump runs at whatever speed gives the flow, but a tank can drive only so much."""

    setting: Setting
    pipe: model.Rig = model.NAVARRA
    fitted: model.Fitted = FITTED

    @property
    def run(self) -> Run:
        setting, pipe, fitted = self.setting, self.pipe, self._fitted
        flow, tank = setting.flow * M3_PER_H, setting.tank * BAR + pipe.atmospheric_pressure
        flow = min(flow, model.free_flow(tank, pipe, fitted)) if setting.downstream else flow
        outlet = model.steady_outlet_pressure(flow, tank, pipe, fitted, downstream=setting.downstream)
        droop = fitted.pump_droop * float(pipes.velocity(flow, pipe.diameter)) ** 2
        return Run(
            event=setting.event,
            speed=math.sqrt((outlet - pipe.atmospheric_pressure + droop) / fitted.pump_shutoff),
            flow=flow,
            tank_pressure_abs=tank,
            outlet_pressure_abs=outlet,
            air_height=setting.air / 100,
            wave_speed=setting.wave_speed,
            closing_time=setting.closing / 1e3,
            start=0.25 * self.period,
            downstream=setting.downstream,
        )

    @property
    def period(self) -> float:
        """Roughly that of the swing that follows, in s."""
        setting, pipe, fitted = self.setting, self.pipe, self.fitted
        volume = math.pi * fitted.vessel_diameter**2 / 4 * setting.air / 100
        pressure = setting.tank * BAR + pipe.atmospheric_pressure
        slow = surge.vessel_period(pipe.length, pipe.diameter, volume, pressure, fitted.air_exponent, pipe.density)
        return math.hypot(4 * pipe.length / setting.wave_speed, float(slow))

    def solve(self, duration: float) -> Pressures:
        """A long run gets a coarser grid, so that it is as quick as a short one."""
        passages = duration * self.setting.wave_speed / self.pipe.length
        reaches = int(min(max(2 * (_MOST_STEPS / passages // 4), 4), _REACHES))
        return model.sensors(self.run, duration=duration, reaches=reaches, rig=self.pipe, fitted=self._fitted)

    def recording(self, seed: int, samples: int = 4000) -> str:
        """The oscilloscope's file, long enough for any cavities to die away."""
        setting, run = self.setting, self.run
        velocity = float(pipes.velocity(run.flow, self.pipe.diameter))
        duration = self.period * (4 if setting.air else 12 + 9 * velocity * (setting.event == "valve_closure"))
        sensors = self.solve(duration := duration + run.closing_time)
        time, rng = np.linspace(0, duration, samples), random.Random(f"{seed}/{setting}")
        columns = {}
        channels = sensors.pump_outlet, sensors.mid_pipe, sensors.delivery_tank, sensors.air_vessel
        for quantity, pressure in zip(SENSORS.pressures, channels, strict=True):
            # The sum of two even draws: Python keeps the sequence of random() the same in every version.
            noise = np.array([rng.random() + rng.random() - 1 for _ in time]) * _NOISE * math.sqrt(6)
            read = np.clip(np.interp(time, sensors.time, pressure) + noise, 0, self.fitted.sensor_full_scale)
            columns[f"{quantity.name}_abs [bar]"] = read / BAR
        conditions = {
            t.SERIES.name: setting.event + ("_vessel" if setting.air else ""),
            **({} if setting.downstream else {"speed": f"{run.speed / RPM:.0f} rpm"}),
            "flow": f"{run.flow / M3_PER_H:g} m3/h",
            **({t.AIR_HEIGHT.name: f"{setting.air:.1f} cm"} if setting.air else {}),
        }
        return writer.simulated_csv(time, columns, conditions)

    def trace(self, name: str, seed: int) -> Trace:
        opened = reader.read(name, self.recording(seed).encode(), SENSORS, {})
        assert opened
        return opened.trace

    @property
    def _fitted(self) -> model.Fitted:
        return replace(self.fitted, friction_factor=self.setting.friction, rundown_time=self.setting.rundown)
