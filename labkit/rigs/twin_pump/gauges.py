"""The instruments of the Gilkes bench, old and new, and the controls that its practicals share."""

from labkit.physics.constants import FOOT, GRAVITY, RPM
from labkit.rigs.twin_pump import loop
from labkit.rigs.twin_pump.loop import Duty
from labkit.rigs.twin_pump.machines import LITRE
from labkit.simulation.interface import Control, Gauge
from labkit.text import N_

FOOT_OF_WATER = 1000 * GRAVITY * FOOT
THROTTLE_VALVE = Control("throttle", "Throttle valve", "%", 0, 100, 0.5, 60)
SPEED_A = Control("speed_a", "Speed of pump A", "rpm", 0, 3000, 10, 2400)
SPEED_B = Control("speed_b", "Speed of pump B", "rpm", 0, 3000, 10, 2400)
CHURNING = N_("The pump churns against the shut valve. A real one would soon run hot.")
SETTINGS = {
    "inlet_diameter": f"{loop.INLET_DIAMETER * 1000:g} mm",
    "outlet_diameter": f"{loop.OUTLET_DIAMETER * 1000:g} mm",
    "gauge_height_difference": "0 m",
    "torque_arm": f"{loop.TORQUE_ARM:g} m",
    "water_temperature": f"{loop.TEMPERATURE:g} degC",
}
# Each quantity's unit and range, one division of its dial, and the assumed scatter of its electronic sensor.
_INSTRUMENTS = {
    "speed": ("rpm", 0, 9999, 1, 1),
    "flow": ("L/s", 0, 10, 0.1, 0.02),
    "suction_pressure": ("ftH2O", -30, 150, 2, 0.2),
    "discharge_pressure": ("ftH2O", -30, 200, 5, 0.5),
    "force": ("N", 0, 50, 1, 0.05),
    "torque": ("N*m", 0, 8, 0.165, 0.01),
    "voltage": ("V", 0, 400, 20, 1),
    "current": ("A", 0, 15, 1, 0.02),
}
DIALS = {name: Gauge(name, unit, low, high, step) for name, (unit, low, high, step, _) in _INSTRUMENTS.items()}
SENSORS = {name: Gauge(name, unit, low, high, step) for name, (unit, low, high, _, step) in _INSTRUMENTS.items()}


def readings(duty: Duty) -> dict[str, float]:
    """What perfect instruments on one machine would show, in their own units. Only the pressures have a sign."""
    return {
        "speed": abs(duty.speed) / RPM,
        "flow": abs(duty.flow) / LITRE,
        "suction_pressure": duty.suction_pressure / FOOT_OF_WATER,
        "discharge_pressure": duty.discharge_pressure / FOOT_OF_WATER,
        "force": abs(duty.torque) / loop.TORQUE_ARM,
        "torque": abs(duty.torque),
        "voltage": duty.voltage,
        "current": duty.current,
    }
