"""What a virtual pump bench needs for a cavitation test."""

from dataclasses import replace

from labkit.physics.constants import M3_PER_H
from labkit.rigs.pump.bench import DELIVERY_VALVE
from labkit.rigs.pump.model import GAUGE_HEIGHT, PumpModel
from labkit.simulation.interface import Gauge

FINE_DELIVERY_VALVE = replace(DELIVERY_VALVE, step=0.1)
AMBIENT_GAUGES = (
    Gauge("barometer", "mmHg", 650, 800, 0.1),
    Gauge("ambient_temperature", "degC", 0, 50, 0.1),
    Gauge("water_temperature", "degC", 0, 50, 0.1),
)


def design_settings(pump: PumpModel, flow: float) -> dict[str, str]:
    """What a cavitation test is told of its rig, for a design flow in m³/h."""
    design = pump.at_flow(flow * M3_PER_H)
    return {
        "inlet_gauge_height": f"{GAUGE_HEIGHT:g} m",
        "design_flow": f"{flow:g} m3/h",
        "design_shaft_power": f"{design.torque * design.speed:.0f} W",
    }
