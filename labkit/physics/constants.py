"""Exact unit factors, in SI. Multiply a reading by its factor: ``42.2 * M3_PER_H``."""

import math

__all__ = [
    "ATMOSPHERE", "BAR", "CV", "FOOT", "GRAVITY", "HP", "INCH", "KGF_PER_CM2", "M3_PER_H", "MERCURY_DENSITY",
    "MMHG", "PSI", "RPM",
]  # fmt: skip

GRAVITY = 9.80665
ATMOSPHERE = 101325.0
BAR = 1e5
KGF_PER_CM2 = GRAVITY * 1e4
MMHG = 13.5951 * GRAVITY
MERCURY_DENSITY = 1000 * MMHG / GRAVITY  # At 0 °C, as the mmHg has it.
INCH = 0.0254
FOOT = 12 * INCH
POUND_FORCE = 0.45359237 * GRAVITY
PSI = POUND_FORCE / INCH**2
M3_PER_H = 1 / 3600
RPM = math.pi / 30
CV = 75 * GRAVITY
HP = 550 * FOOT * POUND_FORCE
