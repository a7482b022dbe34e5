"""A centrifugal pump, its induction motor and its loop of pipe, after the rig of Urdiain (2012).

Flows are in m³/s, speeds in rad/s and heads in m. A coefficient is the head, or the torque, that its
term has at 40 m³/h and 1480 rpm; q and s are the flow and the speed as shares of those.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from labkit.physics import cavitation, pipes, pumps
from labkit.physics.constants import GRAVITY, M3_PER_H, MMHG, RPM
from labkit.simulation import fitted
from labkit.simulation.liquid import Filled
from labkit.simulation.roots import last_positive
from labkit.simulation.seeded_random import SeededRandom

FOLDER = Path(__file__).parent
INLET_DIAMETER, OUTLET_DIAMETER = 0.0678, 0.0536
TAP_DISTANCE, FRICTION_FACTOR, GAUGE_HEIGHT = 0.16, 0.02, 0.35
FAST, SLOW = 1500 * RPM, 1000 * RPM
_FLOW, _SPEED = 40 * M3_PER_H, 1480 * RPM
_SPREADS = {
    "euler_head": 0.03, "euler_slope": 0.1, "friction": 0.1, "shockless_flow": 0.04, "shock": 0.08,
    "disc_torque": 0.08, "seal_torque": 0.15, "fast_slip": 0.1, "slow_slip": 0.1, "iron_loss": 0.1,
    "npsh_at_rest": 0.06, "npsh_rise": 0.08, "lift": 0.15, "suction_loss": 0.04, "delivery_loss": 0.08,
}  # fmt: skip


@dataclass(frozen=True)
class Duty:
    """An operating point. Pressures are gauge, in Pa. ``head_ratio`` is the head over that without cavitation."""

    flow: float
    speed: float
    torque: float
    head: float
    suction_pressure: float
    discharge_pressure: float
    npsh: float
    head_ratio: float


@dataclass(frozen=True)
class PumpModel(Filled):
    """``lift`` is the gauges' height above the tank, and the barometer a mercury column in mm."""

    euler_head: float
    euler_slope: float
    friction: float
    shockless_flow: float
    scale_effect: float
    shock: float
    shock_growth: float
    recirculation: float
    disc_torque: float
    seal_torque: float
    fast_slip: float
    slow_slip: float
    iron_loss: float
    copper_loss: float
    npsh_at_rest: float
    npsh_rise: float
    air_sag: float
    air_range: float
    vapour_range: float
    lift: float
    suction_loss: float
    delivery_loss: float
    synchronous_speed: float = FAST
    barometer: float = 731.0
    temperature: float = 20.0

    @cached_property
    def npsh_of_the_atmosphere(self) -> float:
        """NPSH available in still water with the suction gauge at zero."""
        column = cavitation.corrected_barometer(
            self.barometer, self.temperature, gravity_correction=0.3, expansion=0.000171
        )
        return float(column * MMHG - self.vapour) / self.weight + GAUGE_HEIGHT

    def head(self, flow: float, speed: float) -> float:
        """Euler's line less the losses, without cavitation.

        Shock costs more above the shockless flow than below it, and friction more at a lower Reynolds number.
        """
        q, s = flow / _FLOW, speed / _SPEED
        incidence = q - self.shockless_flow * s
        shock = self.shock * math.exp(self.shock_growth * incidence / s) * incidence**2
        friction = self.friction * q**2 * math.pow(s, -self.scale_effect)
        return s * (self.euler_head * s - self.euler_slope * q) - friction - shock

    def torque(self, flow: float, speed: float) -> float:
        """Euler's torque, with recirculation at part load, disc friction and the seals."""
        q, s = flow / _FLOW, speed / _SPEED
        euler = self.weight * flow * (self.euler_head * s - self.euler_slope * q) / _SPEED
        recirculation = self.recirculation * s**2 * math.exp(-2 * q / (self.shockless_flow * s))
        return euler + recirculation + self.disc_torque * s**2 + self.seal_torque

    def speed(self, flow: float) -> float:
        """The motor's slip is proportional to its torque."""
        slip = self.fast_slip if self.synchronous_speed == FAST else self.slow_slip
        speed = self.synchronous_speed
        for _ in range(3):
            speed = self.synchronous_speed * (1 - slip * self.torque(flow, speed))
        return speed

    def electric_power(self, duty: Duty) -> float:
        return duty.torque * self.synchronous_speed + self.iron_loss + self.copper_loss * duty.torque**2

    def npsh_required(self, flow: float, speed: float) -> float:
        return self.npsh_at_rest * (speed / _SPEED) ** 2 + self.npsh_rise * (flow / _FLOW) ** 2

    def head_ratio(self, margin: float) -> float:
        """Released air takes a little head early and vapour takes it all: together, 3 % at NPSH required."""
        air = self.air_sag * math.exp(min(-margin / self.air_range, 9))
        vapour = (0.03 - self.air_sag) * math.exp(min(-margin / self.vapour_range, 9))
        return max(1 - air - vapour, 0.0)

    def at_flow(self, flow: float, suction_valve: float = 0.0) -> Duty:
        """The duty when the delivery valve gives this flow. A valve is its resistance, in m per (m³/s)²."""
        speed = self.speed(flow)
        inlet = -self.lift - self.suction_loss * (flow / _FLOW) ** 2 - suction_valve * flow**2
        npsh = self.npsh_of_the_atmosphere + inlet
        head_ratio = self.head_ratio(npsh - self.npsh_required(flow, speed))
        head = head_ratio * self.head(flow, speed)
        suction = inlet - float(pipes.velocity_head(flow, INLET_DIAMETER, GRAVITY))
        discharge = suction + head - unseen_head(flow)
        torque = self.torque(flow, speed)
        return Duty(flow, speed, torque, head, suction * self.weight, discharge * self.weight, npsh, head_ratio)

    def between(self, suction_valve: float, delivery_valve: float) -> Duty:
        """The duty at which the pump's curve meets the loop's."""

        def surplus(flow: float) -> float:
            return self.spare_head(self.at_flow(flow, suction_valve)) - delivery_valve * flow**2

        flow = 0.0 if math.isinf(delivery_valve) else last_positive(surplus, 0.0, 2 * _FLOW * self.speed(0) / _SPEED)
        return self.at_flow(flow, suction_valve)

    def spare_head(self, duty: Duty) -> float:
        """What is left for the delivery valve to lose. The pipe ends under the tank's surface."""
        return duty.discharge_pressure / self.weight + self.lift - self.delivery_loss * (duty.flow / _FLOW) ** 2

    def suction_valve_for(self, flow: float, npsh: float) -> float:
        return (self.at_flow(flow).npsh - npsh) / flow**2


def unseen_head(flow: float) -> float:
    """The part of the head that the two gauges do not show."""
    bores = {"inlet_diameter": INLET_DIAMETER, "outlet_diameter": OUTLET_DIAMETER}
    tap = {"outlet_tap_distance": TAP_DISTANCE, "friction_factor": FRICTION_FACTOR}
    return float(pumps.head(0.0, flow, density=1000.0, gravity=GRAVITY, **bores, **tap))


def pump_for(rng: SeededRandom, **changes: float) -> PumpModel:
    """The fitted pump, with each constant moved a little unless the seed is 0."""
    pump = PumpModel(**fitted.constants(FOLDER, "pump") | changes)
    return replace(pump, **{name: getattr(pump, name) * rng.factor(name, by) for name, by in _SPREADS.items()})
