"""Dismantling and assembling a centrifugal pump: exercises in place of readings."""

from labkit.practicals.pump_teardown import faults, leakage, parts, procedures
from labkit.practicals.pump_teardown.workshop import Workshop


class PumpTeardown(Workshop):
    name = "pump-teardown"
    title = "Dismantling and assembling a centrifugal pump"
    number = 1
    family = "teardown"
    topics = (parts.TOPIC, procedures.TOPIC, leakage.TOPIC, faults.TOPIC)


PRACTICAL = PumpTeardown()
