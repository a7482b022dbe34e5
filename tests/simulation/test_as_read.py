"""True values as a rig's own instruments show them, and back."""

import math

import pytest
from hypothesis import given, settings, strategies as st

from labkit.analysis import registry
from labkit.analysis.reduction import Input, reduce
from labkit.quantities import glossary as g
from labkit.quantities.rig import RIG_FILE, resolve
from labkit.readings.sheet import Column, Row, Sheet
from labkit.rigs.turbine.columns import NET_HEAD
from labkit.simulation.metered import as_read

THROAT = {"meter_pipe_diameter": "50 mm", "meter_throat_diameter": "20 mm", "discharge_coefficient": "0.97"}
FLOW_METERS = [
    {},
    {"instruments.flow.unit": "gpm"},
    {"flow_meter": "volume_time"},
    {"flow_meter": "volume_time", "timings": "3"},
    {"flow_meter": "venturi", **THROAT},
    {"flow_meter": "orifice", "meter_manometer": "mercury_under_water", "instruments.meter_pressure.unit": "mmHg"}
    | THROAT,
    {"flow_meter": "v_notch", "notch_angle": "60 deg", "discharge_coefficient": "0.58"},
]
POWER_METERS = [
    {"power_meter": "torque"},
    {"power_meter": "force_arm", "torque_arm": "160 mm", "instruments.force.unit": "kgf"},
    {"power_meter": "band_brake", "brake_radius": "30 mm"},
    {"power_meter": "shaft_power"},
    {"power_meter": "electric", "motor_efficiency": "70 %"},
    {"power_meter": "two_wattmeters", "motor_efficiency": "70 %"},
    {"power_meter": "volts_amperes", "motor_efficiency": "70 %", "motor_supply": "dc"},
    {"power_meter": "volts_amperes", "motor_efficiency": "70 %", "motor_supply": "three_phase", "power_factor": "0.8"},
    {"power_meter": "jockey_weight", "jockey_mass": "0.5 kg"},
    {"power_meter": "masses", "torque_arm": "0.2 m"},
]
PRESSURE_METERS = [
    {},
    {"instruments.suction_pressure.unit": "cmHg", "instruments.suction_pressure.reads": "vacuum"},
    {"instruments.suction_pressure.reads": "absolute", "atmospheric_pressure": "950 hPa"},
    {"instruments.discharge_pressure.unit": "m", "density": "900 kg/m3"},
    {"pressure_meter": "differential"},
    {"pressure_meter": "head"},
]
DUTY = {g.FLOW: 0.002, g.SPEED: 300.0, g.SHAFT_POWER: 600.0, g.SUCTION_PRESSURE: -2e4, g.DISCHARGE_PRESSURE: 1.3e5}


def cells_of(name, stated, true):
    practical = registry.get(name)
    rig = resolve(practical.vocabulary, [(RIG_FILE, stated)])
    return as_read(practical.tables[0], rig, true), practical, rig


def read_back(name, stated, true):
    cells, practical, rig = cells_of(name, stated, true)
    columns = tuple(Column(quantity.name, unit) for quantity, (_, unit) in cells.items())
    sheet = Sheet(columns, (Row(tuple(text for text, _ in cells.values())),))
    frame = reduce(Input.of(practical, {"readings": sheet}, rig))["readings"]
    return {quantity: frame[quantity][0] for quantity in true}


@settings(max_examples=40, derandomize=True, deadline=None)
@given(
    st.sampled_from(FLOW_METERS),
    st.sampled_from(POWER_METERS),
    st.sampled_from(PRESSURE_METERS),
    st.floats(1e-3, 0.02),
    st.floats(8, 80),
    st.floats(100, 2e4),
)
def test_a_pump_reads_back_within_the_rounding(flow_meter, power_meter, pressure_meter, flow, head, power):
    true = {g.FLOW: flow, g.HEAD: head, g.SHAFT_POWER: power, g.SPEED: 152.0}
    assert read_back("pump-curves", flow_meter | power_meter | pressure_meter, true) == pytest.approx(true, rel=0.012)


@settings(max_examples=20, derandomize=True, deadline=None)
@given(st.sampled_from(FLOW_METERS), st.sampled_from(POWER_METERS), st.floats(1e-3, 0.01), st.floats(5, 80))
def test_a_turbine_reads_back_within_the_rounding(flow_meter, power_meter, flow, head):
    true = {g.FLOW: flow, NET_HEAD: head, g.SHAFT_POWER: 7000 * flow * head, g.SPEED: 90.0}
    assert read_back("pelton-turbine", flow_meter | power_meter, true) == pytest.approx(true, rel=0.012)


def test_a_vacuum_gauge_reads_positive_to_its_stated_step():
    gauge = {"unit": "cmHg", "reads": "vacuum", "resolution": "2 cmHg"}
    stated = {f"instruments.suction_pressure.{field}": text for field, text in gauge.items()}
    assert cells_of("pump-curves", stated, DUTY)[0][g.SUCTION_PRESSURE] == ("16", "cmHg vac")


def test_a_tank_takes_a_round_volume():
    cells = cells_of("pump-curves", {"flow_meter": "volume_time"}, DUTY)[0]
    assert (cells[g.VOLUME], cells[g.TIME]) == (("50", "L"), ("25.0", "s"))


def test_nothing_is_collected_at_shut_off():
    assert read_back("pump-curves", {"flow_meter": "volume_time"}, DUTY | {g.FLOW: 0.0})[g.FLOW] == 0


def test_two_wattmeters_show_the_motors_power_factor():
    stated = {"power_meter": "two_wattmeters", "motor_efficiency": "75 %", "power_factor": "0.6"}
    cells = {quantity.name: float(text) for quantity, (text, _) in cells_of("pump-curves", stated, DUTY)[0].items()}
    first, second = cells["wattmeter_1"], cells["wattmeter_2"]
    assert first + second == pytest.approx(800, abs=1)
    assert math.cos(math.atan(3**0.5 * (first - second) / (first + second))) == pytest.approx(0.6, abs=0.005)


def test_piezometers_are_read_to_a_millimetre():
    true = {g.FLOW: 2e-4, g.DIFFERENTIAL_PRESSURE: 17_530.0}
    cells = cells_of("elbow-loss", {"pressure_meter": "piezometers", "density": "1000 kg/m3"}, true)[0]
    levels = {quantity.name: text for quantity, (text, _) in cells.items()}
    assert int(levels["upstream_level"]) - int(levels["downstream_level"]) == round(17_530 / 9.80665)


def test_a_meter_without_its_constant_has_no_reading():
    cells = cells_of("pump-curves", {"power_meter": "force_arm", "flow_meter": "venturi"}, DUTY)[0]
    assert set(cells) == {g.SPEED, g.SUCTION_PRESSURE, g.DISCHARGE_PRESSURE}
