"""The water-hammer bench of the Universidad Pública de Navarra, as a case for the solver.

A pump feeds a closed delivery tank through a ball valve and 50 m of coiled copper pipe. An air vessel can
be opened to the pipe just after the valve. The bench and its 28 tests are described by Urdiain (2012).

``Rig`` holds what that source states. ``Fitted`` holds what it leaves out and was chosen to match its
readings, so agreement with a vessel or trip run is a calibration. A closure without the vessel, given its
own outlet pressure and wave speed, uses nothing fitted. Units are SI, and every pressure here is absolute.

>>> run = Run(event="valve_closure", speed=2452 * RPM, flow=0.53 / 3600, tank_pressure_abs=6.0e5,
...           outlet_pressure_abs=6.3e5, wave_speed=1141)
>>> round(float(sensors(run, duration=0.5).pump_outlet.max()) / BAR, 1)
11.1
"""

import math
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias, get_args

import numpy as np

from labkit.arrays import Array
from labkit.errors import Refusal
from labkit.physics import pipes
from labkit.physics.constants import BAR, RPM
from labkit.physics.transients import AirVessel, Case, Pipe, Pump, Reservoir, Transient, Valve, simulate
from labkit.physics.transients.limits import LARGEST, SMALLEST, require
from labkit.text import quoted

Event: TypeAlias = Literal["pump_trip", "valve_closure"]

MEASURED_WAVE_SPEED = 1140.0
"""In m/s: typical of the runs without a vessel. The wall's elasticity alone would give 1328 m/s."""


@dataclass(frozen=True, kw_only=True)
class Rig:
    """The source's constants, and the vapour pressure of water at 20 °C."""

    length: float = 50.0
    diameter: float = 0.02
    density: float = 1000.0
    gravity: float = 9.8
    atmospheric_pressure: float = BAR
    vapour_pressure: float = 2340.0

    def __post_init__(self) -> None:
        for name in ("length", "diameter", "density", "gravity"):
            require(name, getattr(self, name), SMALLEST, LARGEST)


@dataclass(frozen=True, kw_only=True)
class Fitted:
    """Constants that the source does not give, chosen to match its readings."""

    vessel_diameter: float = 0.085
    air_exponent: float = 1.3
    vessel_throttle: float = 0.0
    rundown_time: float = 0.35
    """The time in which the pump's speed halves from ``rundown_speed``. It varies inversely with the speed."""
    rundown_speed: float = 3000 * RPM
    pump_shutoff: float = 0.916 * BAR / (1000 * RPM) ** 2
    pump_droop: float = 0.48 * BAR
    """The pump adds ``pump_shutoff`` × ω² − ``pump_droop`` × v², with v the velocity in the pipe."""
    friction_factor: float = 0.025
    pressure_offset: float = 0.22 * BAR
    """What the outlet sensor reads above the tank's, besides friction."""
    sensor_full_scale: float = 24.38 * BAR
    """Where the recorded traces seem to clip. ``sensors`` does not clip."""


@dataclass(frozen=True, kw_only=True)
class Run:
    """One test: its steady readings, and the event that ends them at ``start`` s.

    ``speed`` is in rad/s, ``flow`` in m³/s and pressures in Pa. Friction is matched to the fall from
    ``outlet_pressure_abs`` to ``tank_pressure_abs``; with no outlet pressure, the fitted friction gives one.
    ``air_height`` is in m, and zero with the vessel shut off. A closure stops the flow linearly in
    ``closing_time`` s. On a ``downstream`` rig the tank feeds the pipe, and the valve, the vessel and the outlet's
    sensor are at the far end.
    """

    event: Event
    speed: float
    flow: float
    tank_pressure_abs: float
    outlet_pressure_abs: float | None = None
    air_height: float = 0.0
    wave_speed: float = MEASURED_WAVE_SPEED
    closing_time: float = 0.0
    start: float = 0.0
    downstream: bool = False

    def __post_init__(self) -> None:
        if self.event not in get_args(Event):
            raise Refusal("The event must be pump_trip or valve_closure, not {event}.", event=quoted(self.event))
        if self.downstream and self.event == "pump_trip":
            raise Refusal("A pipe that is fed by a tank has no pump to trip.")
        for name in ("speed", "flow", "tank_pressure_abs"):
            require(name, getattr(self, name), SMALLEST, LARGEST)
        require("air_height", self.air_height, 0, LARGEST)
        if self.outlet_pressure_abs is not None:
            require("outlet_pressure_abs", self.outlet_pressure_abs, SMALLEST, LARGEST)
            if self.outlet_pressure_abs < self.tank_pressure_abs and not self.downstream:
                raise Refusal(
                    "The pump outlet's pressure is below the tank's, so the water could not flow. "
                    "Check that both are absolute."
                )


@dataclass(frozen=True, eq=False, kw_only=True)
class Pressures:
    """Absolute pressures in Pa at each ``time``, free of noise, and the whole pipe's history behind them.

    The history runs from the valve to the tank. A vessel that is shut off keeps the steady outlet pressure.
    """

    time: Array
    pump_outlet: Array
    mid_pipe: Array
    delivery_tank: Array
    air_vessel: Array
    transient: Transient


NAVARRA = Rig()
FITTED = Fitted()


def steady_outlet_pressure(
    flow: float, tank_pressure_abs: float, rig: Rig = NAVARRA, fitted: Fitted = FITTED, *, downstream: bool = False
) -> float:
    """The outlet pressure that drives a flow into the tank, or that is left of the tank's, by the fitted friction."""
    head = pipes.friction_loss(flow, rig.diameter, rig.length, fitted.friction_factor, rig.gravity)
    loss = rig.density * rig.gravity * float(head)
    return tank_pressure_abs - loss if downstream else tank_pressure_abs + fitted.pressure_offset + loss


def free_flow(tank_pressure_abs: float, rig: Rig, fitted: Fitted) -> float:
    """The most that the tank can drive through the pipe to the open air."""
    resistance = (1 + fitted.friction_factor * rig.length / rig.diameter) * rig.density / 2
    return math.sqrt(max(tank_pressure_abs - rig.atmospheric_pressure, 0) / resistance) * math.pi * rig.diameter**2 / 4


def steady_flow(speed: float, tank_pressure_abs: float, rig: Rig = NAVARRA, fitted: Fitted = FITTED) -> float:
    """Where the fitted pump curve meets the fitted friction, or zero if the pump cannot open its check valve."""
    spare = rig.atmospheric_pressure + fitted.pump_shutoff * speed**2 - tank_pressure_abs - fitted.pressure_offset
    resistance = fitted.pump_droop + fitted.friction_factor * rig.length / rig.diameter * rig.density / 2
    return math.sqrt(max(spare, 0) / resistance) * math.pi * rig.diameter**2 / 4


def case_for(run: Run, rig: Rig = NAVARRA, fitted: Fitted = FITTED) -> Case:
    """The solver's case: a level pipe, a tank at constant pressure, and a pump curve through the run's own point."""
    weight = rig.density * rig.gravity
    outlet = run.outlet_pressure_abs or steady_outlet_pressure(
        run.flow, run.tank_pressure_abs, rig, fitted, downstream=run.downstream
    )
    inlet, end = (run.tank_pressure_abs, outlet) if run.downstream else (outlet, run.tank_pressure_abs)
    inlet_head = (inlet - rig.atmospheric_pressure) / weight
    unit_loss = float(pipes.friction_loss(run.flow, rig.diameter, rig.length, 1.0, rig.gravity))
    pipe = Pipe(
        length=rig.length,
        diameter=rig.diameter,
        wave_speed=run.wave_speed,
        friction_factor=(inlet - end) / weight / unit_loss,
    )
    vessel = None
    if run.air_height:
        volume = math.pi * fitted.vessel_diameter**2 / 4 * run.air_height
        vessel = AirVessel(air_volume=volume, exponent=fitted.air_exponent, throttle=fitted.vessel_throttle)
    valve = Valve(closing_time=run.closing_time, start=run.start, vessel=vessel)
    upstream: Reservoir | Valve | Pump = Reservoir() if run.downstream else valve
    if run.event == "pump_trip":
        upstream = Pump(
            shutoff_head=inlet_head + fitted.pump_droop * (run.flow / pipe.area) ** 2 / weight,
            rundown_time=fitted.rundown_time * fitted.rundown_speed / run.speed,
            start=run.start,
            vessel=vessel,
        )
    return Case(
        pipe,
        upstream,
        valve if run.downstream else Reservoir(),
        flow=run.flow,
        inlet_head=inlet_head,
        atmospheric_head=rig.atmospheric_pressure / weight,
        vapour_head=rig.vapour_pressure / weight,
        gravity=rig.gravity,
    )


def pressure_abs(head: Array, rig: Rig = NAVARRA) -> Array:
    """Heads of this bench's ``Transient`` as absolute pressures in Pa."""
    return rig.atmospheric_pressure + rig.density * rig.gravity * head


def _turned_round(transient: Transient) -> Transient:
    """The level pipe seen from its other end."""
    head, flow, cavity = (each[:, ::-1] for each in (transient.head, -transient.flow, transient.cavity_volume))
    return replace(transient, head=head, flow=flow, cavity_volume=cavity)


def sensors(run: Run, *, duration: float, reaches: int = 20, rig: Rig = NAVARRA, fitted: Fitted = FITTED) -> Pressures:
    """Simulate a run for ``duration`` s from time zero. An even number of reaches puts a node at mid-pipe."""
    transient = simulate(case_for(run, rig, fitted), duration=duration, reaches=reaches)
    transient = _turned_round(transient) if run.downstream else transient
    head = transient.head
    air_head = transient.air_head[:, 0] if run.air_height else np.full(len(head), head[0, 0])
    return Pressures(
        time=transient.time,
        pump_outlet=pressure_abs(head[:, 0], rig),
        mid_pipe=pressure_abs(head[:, head.shape[1] // 2], rig),
        delivery_tank=pressure_abs(head[:, -1], rig),
        air_vessel=pressure_abs(air_head, rig),
        transient=transient,
    )
