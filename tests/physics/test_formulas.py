import importlib
import inspect
import pkgutil
import re

import numpy as np
import pytest
from fluids import Colebrook, flow_meter_discharge
from hypothesis import given, strategies as st
from iapws import IAPWS95, IAPWS97

from labkit import physics
from labkit.physics import cavitation, metering, pipes, power, pumps, similarity, water
from labkit.physics.constants import CV, HP, KGF_PER_CM2, MMHG, PSI

positive = st.floats(0.01, 1e3)


@pytest.mark.parametrize("name", [module.name for module in pkgutil.iter_modules(physics.__path__)])
def test_every_public_function_ends_with_its_source_and_its_range(name):
    module = importlib.import_module(f"labkit.physics.{name}")
    ending = re.compile(r"\n\nSource: \S.+\.\nValid: \S.+\.$")
    functions = inspect.getmembers(module, inspect.isfunction)
    own = {key: inspect.getdoc(each) or "" for key, each in functions if each.__module__.startswith(module.__name__)}
    assert [key for key, text in own.items() if not key.startswith("_") and not ending.search(text)] == []


@given(st.floats(np.log10(2301), 9), st.floats(0, 0.05))
def test_the_friction_factor_is_the_root_of_colebrooks_equation(exponent, roughness):
    assert pipes.friction_factor(10**exponent, roughness) == pytest.approx(Colebrook(10**exponent, roughness), rel=1e-9)


@given(st.floats(10, 1e5), st.floats(0.1, 0.75))
def test_a_constrictions_flow_is_that_of_iso_5167(drop, ratio):
    mass_flow = flow_meter_discharge(D=0.1, Do=0.1 * ratio, P1=2e5 + drop, P2=2e5, rho=998, C=0.6, expansibility=1)
    assert metering.constriction_flow(drop, 0.1, 0.1 * ratio, 0.6, 998) == pytest.approx(mass_flow / 998)


@pytest.mark.parametrize("temperature", [1, 4, *range(10, 96, 5)])
def test_water_agrees_with_iapws(temperature):
    liquid = IAPWS95(T=temperature + 273.15, P=0.101325)
    assert water.density(temperature) == pytest.approx(liquid.rho, rel=5e-4)
    assert water.viscosity(temperature) == pytest.approx(liquid.mu, rel=5e-3)
    assert water.vapour_pressure(temperature) == pytest.approx(IAPWS97(T=temperature + 273.15, x=0).P * 1e6, rel=5e-4)


def test_unit_factors_are_the_defined_ones():
    assert pytest.approx((98066.5, 133.3224, 6894.757, 735.49875, 745.6999), rel=1e-6) == (
        KGF_PER_CM2,
        MMHG,
        PSI,
        CV,
        HP,
    )


@given(positive, positive, positive, positive, positive)
def test_homologous_points_share_their_efficiency_and_their_parabola(flow, head, shaft, speed, other):
    moved = similarity.flow_at(flow, speed, other), similarity.head_at(head, speed, other)
    efficiency = power.hydraulic_power(*moved, 998, 9.8) / similarity.power_at(shaft, speed, other)
    assert efficiency == pytest.approx(998 * 9.8 * flow * head / shaft)
    assert moved[1] / moved[0] ** 2 == pytest.approx(head / flow**2)


@given(st.floats(0, 1e6), st.floats(0, 0.1), st.floats(0.01, 0.5))
def test_between_equal_bores_the_head_is_the_pressure_head(rise, flow, bore):
    head = pumps.head(rise, flow, inlet_diameter=bore, outlet_diameter=bore, density=1000, gravity=10)
    assert head == pytest.approx(rise / 1e4, abs=1e-8)


@given(st.floats(1, 94))
def test_warmer_water_leaves_less_npsh(temperature):
    pressures = water.vapour_pressure(np.array([temperature, temperature + 1]))
    rig = {"atmospheric_pressure": 1e5, "inlet_diameter": 0.05, "density": 1000, "gravity": 9.8}
    cold, warm = cavitation.npsh_available(-2e4, 0.005, vapour_pressure=pressures, **rig)
    assert warm < cold
