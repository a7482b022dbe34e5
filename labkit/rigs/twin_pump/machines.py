"""The two pumps of the Gilkes bench of Avilés and Burneo (2013), and the DC machine that turns each.

Flows are in m³/s, speeds in rad/s, heads in m and torques in N·m, all with their signs. Positive means the design
rotation, flow from suction to delivery, the higher head at the delivery, and a motor that pushes the design way.
A coefficient is the head, or the torque, that its term has at 1 L/s and 3000 rpm; q and n are shares of those.
"""

import math
from dataclasses import dataclass

from labkit.physics.constants import RPM

LITRE, RATED_SPEED = 1e-3, 3000 * RPM


@dataclass(frozen=True)
class SignedPump:
    """H = c n² − k q|q| and M = m n|n| + r n q + e q², where c, k and e depend on the signs of n and q."""

    shut_head: float
    reversed_shut_head: float
    droop: float
    backflow_rise: float
    shut_torque: float
    torque_rise: float
    backflow_torque: float

    def head(self, flow: float, speed: float) -> float:
        q, n = flow / LITRE, speed / RATED_SPEED
        shut = self.shut_head if n > 0 else self.reversed_shut_head
        return shut * n**2 - (self.droop if q > 0 else self.backflow_rise) * q * abs(q)

    def flow(self, head: float, speed: float) -> float:
        """The flow against this head, which runs backwards above the shut-off head."""
        spare = self.head(0.0, speed) - head
        return LITRE * (math.sqrt(spare / self.droop) if spare >= 0 else -math.sqrt(-spare / self.backflow_rise))

    def torque(self, flow: float, speed: float) -> float:
        q, n = flow / LITRE, speed / RATED_SPEED
        return self.shut_torque * n * abs(n) + self.torque_rise * n * q + self.backflow_torque * min(q, 0.0) ** 2


@dataclass(frozen=True)
class DirectCurrentMachine:
    """A shunt machine. ``constant`` is its voltage per rad/s, which is also its torque per ampere.

    As a motor its ammeter includes ``field_current``. As a dynamo its field is fed apart.
    """

    constant: float = 0.75
    resistance: float = 2.0
    friction_torque: float = 0.1
    field_current: float = 1.0

    def as_motor(self, torque: float, speed: float) -> tuple[float, float]:
        """What the voltmeter and the ammeter show, without signs. At rest it is switched off."""
        if speed == 0:
            return 0.0, 0.0
        armature = (torque * math.copysign(1, speed) + self.friction_torque) / self.constant
        return abs(self.constant * abs(speed) + self.resistance * armature), abs(armature + self.field_current)

    def as_dynamo(self, speed: float, load: float) -> tuple[float, float]:
        """The voltage and current in a load of so many ohms, which is infinite when disconnected."""
        current = self.constant * abs(speed) / (load + self.resistance)
        return self.constant * abs(speed) - self.resistance * current, current

    def braking_torque(self, speed: float, load: float) -> float:
        return self.constant * self.as_dynamo(speed, load)[1] + self.friction_torque

    def load_for(self, torque: float, speed: float) -> float:
        """The load that brakes with this torque at this speed."""
        current = (torque - self.friction_torque) / self.constant
        return self.constant * abs(speed) / current - self.resistance if current > 0 else math.inf


# Its constant follows the voltages measured on pump A. The rest is assumed.
MOTOR = DirectCurrentMachine()
# Forward running is fitted to the electronic readings at 3000 rpm. The rest is assumed, in the proportions of pump B.
PUMP_A = SignedPump(
    shut_head=29.79, reversed_shut_head=17.87, droop=1.166, backflow_rise=1.741,
    shut_torque=2.054, torque_rise=0.455, backflow_torque=0.182,
)  # fmt: skip
# Never measured. Its forward head is from the nameplate and its torque is pump A's, scaled; the rest is assumed.
PUMP_B = SignedPump(
    shut_head=17.0, reversed_shut_head=10.2, droop=3.214, backflow_rise=4.8,
    shut_torque=0.534, torque_rise=0.26, backflow_torque=0.25,
)  # fmt: skip
