"""Units against their definitions."""

import pytest

from labkit.quantities import units

SIZES = {
    "pressure": {
        "kgf/cm²": 98066.5, "Kg/cm2": 98066.5, "kp/cm^2": 98066.5, "m.c.a.": 9806.65, "mm H₂O": 9.80665,
        "mmHg": 133.3224, "in. Hg": 3386.389, "PSI": 6894.757, "ftH2O": 2989.067, "inH2O": 249.0889, "mbar": 100,
        "MPa": 1e6, "kN/m²": 1e3, "atm": 101325, "Torr": 133.3224, "barg": 1e5,
    },
    "flow": {
        "m³/h": 1 / 3600, "m3·h-1": 1 / 3600, "l/min": 1e-3 / 60, "LPM": 1e-3 / 60, "L s⁻¹": 1e-3, "l/h": 1e-3 / 3600,
        "GPM": 6.30902e-5, "igpm": 7.57682e-5, "cfs": 2.831685e-2, "dm³/s": 1e-3,
    },
    "power": {"CV": 735.4988, "C.V.": 735.4988, "HP": 745.6999, "kW": 1e3},
    "torque": {"N·m": 1, "m·N": 1, "mN·m": 1e-3, "kg·m": 9.80665, "lbf·ft": 1.355818, "in-lb": 0.1129848},
    "rotation": {"r.p.m.": 0.1047198, "min⁻¹": 0.1047198, "rev/s": 6.283185},
    "force": {"kg": 9.80665, "lbf": 4.448222, "g": 9.80665e-3},
}  # fmt: skip


@pytest.mark.parametrize("dimension", SIZES)
def test_sizes(dimension):
    sizes = {spelling: units.get(spelling, dimension).factor for spelling in SIZES[dimension]}
    assert sizes == pytest.approx(SIZES[dimension], rel=1e-6)


@pytest.mark.parametrize(("spelling", "boiling"), [("°C", 100), ("ºC", 100), ("°F", 212), ("K", 373.15)])
def test_temperatures(spelling, boiling):
    unit = units.get(spelling, "temperature")
    assert boiling * unit.factor + unit.offset == pytest.approx(100)


@pytest.mark.parametrize(("spelling", "dimension"), [("mA", "pressure"), ("Hz", "rotation"), ("kg/s", "flow")])
def test_a_unit_of_something_else_is_not_taken(spelling, dimension):
    assert units.find(spelling, dimension) is None
