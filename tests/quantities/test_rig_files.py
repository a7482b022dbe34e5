"""Rig files as instructors write them, mistakes included."""

import pytest

from labkit.analysis import registry
from labkit.errors import Refusal
from labkit.session import rig_loading


@pytest.fixture
def read(tmp_path):
    return lambda text, practical="pump-curves", encoding="utf-8": rig_loading.read(
        registry.get(practical), text.encode(encoding), tmp_path
    )


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_as_editors_save_it(read, encoding):
    text = "# Bomba número 2\r\nwater_temperature\u00a0= “18,5 °C”\r\n"
    assert read(text, encoding=encoding).settings == {"water_temperature": "18,5 °C"}


@pytest.mark.parametrize(
    ("text", "near"),
    [
        ('inlet_diamter = "50 mm"', "inlet_diameter"),
        ('Inlet-Diameter = "50 mm"', "inlet_diameter"),
        ('[rig]\ninlet_diameter = "50 mm"', "inlet_diameter"),
        ('maker_curves = "a.csv"', "maker_curve"),
        ('[pump-curves]\nmaker_curves = "a.csv"', "maker_curve"),
        ('[pump_curves]\ninlet_diameter = "50 mm"', "pump-curves"),
        ('[francis]\ninlet_diameter = "50 mm"', "francis-turbine"),
        ('[cavitation-npsh]\nhead_dorp = "3 %"', "head_drop"),
        ('flow_meter = "ventury"', "venturi"),
        ('[instruments.flow]\naccuraccy = "1 %"', "instruments.flow.accuracy"),
        ('[instrument.flwo]\nunit = "L/s"', "instruments.flow.unit"),
        ('[instruments]\nflow = "1 %"', "instruments.flow.accuracy"),
        ('[instruments.suction_pressure]\nreads = "vaccum"', "vacuum"),
        ('[columns]\nP1 = "sucton_pressure [bar]"', "suction_pressure"),
        ('[column]\nP1 = "suction_pressure"', "columns.P1"),
        ('[file]\ndecimal = "comma"', "file.decimal_mark"),
    ],
)
def test_a_misspelling_is_refused_with_the_nearest_name(read, text, near):
    with pytest.raises(Refusal) as raised:
        read(text)
    assert f"Did you mean {near}?" in str(raised.value)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('inlet_diameter = "-50 mm"', "inlet_diameter.*impossible"),
        ('inlet_diameter = "50 m"', "inlet_diameter.*impossible"),
        ("inlet_diameter = 50", "inlet_diameter.*no unit"),
        ('inlet_diameter = "50 bar"', "“bar”.* mm"),
        ('inlet_diameter = "1,450 mm"', "could mean"),
        ("inlet_diameter = 50 mm", "in quotes"),
        ("[gate-valve]\nhandbook_coefficient = 0.2", r"\[gate-valve\].*course.toml"),
        ('[instruments.flow]\nmaker_speed = "2900 rpm"', r"maker_speed.*\[instruments.flow\].*above"),
        ('[pump.fixed]\ninlet_diameter = "50 mm"', r"inlet_diameter.*\[fixed\].*above"),
        ("friction_factor = nan", "not a number"),
        ('motor_efficiency = "120 %"', "impossible"),
        ('meter_pipe_diameter = "25 mm"\nmeter_throat_diameter = "50 mm"', "smaller"),
        ('[instruments.flow]\nreads = "vacuum"', "Only a pressure gauge"),
        ('[instruments.flow]\nresolution = "-1 L/s"', "negative"),
        ('maker_curve = "absent.csv"', "absent.csv.*no such file"),
    ],
)
def test_an_impossible_value_is_refused(read, text, cause):
    with pytest.raises(Refusal, match=cause):
        read(text)


def test_one_file_serves_several_practicals(read):
    text = 'inlet_diameter = "50 mm"\nhead_drop = "2 %"\n[pump-affinity]\ninlet_diameter = "60 mm"'
    assert read(text).settings == {"inlet_diameter": "50 mm"}
    assert read(text, "pump-affinity").settings == {"inlet_diameter": "60 mm"}
    assert read(text, "cavitation-npsh").settings == {"inlet_diameter": "50 mm", "head_drop": "2 %"}


def test_the_makers_curve_follows_the_stated_columns(read, tmp_path):
    (tmp_path / "curve.csv").write_text("Q [L/s];Y\n1;20,5\n2;18\n")
    sheet = read('maker_curve = "curve.csv"\n[columns]\nY = "head [m]"').tables["maker"]
    assert [(column.quantity, column.unit) for column in sheet.columns] == [("flow", "L/s"), ("head", "m")]
