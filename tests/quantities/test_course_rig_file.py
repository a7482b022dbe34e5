"""One rig file for all the practicals of a course."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

from labkit.analysis import registry
from labkit.errors import Refusal
from labkit.quantities import rig_file
from labkit.session import rig_loading
from labkit.session.rig_sections import shared_settings
from tests import rig_tables

ROOT = Path(__file__).parents[2]


def read(text, practical="pump-curves"):
    return rig_loading.read(registry.get(practical), text.encode(), Path()).settings


@pytest.mark.parametrize("name", registry.built_in())
def test_every_practical_accepts_the_manuals_example(name, tmp_path):
    manual = (ROOT / "docs" / "own-rig.md").read_text("utf-8")
    for file, language in (("rig.toml", "toml"), ("maker.csv", "csv")):
        (tmp_path / file).write_text(re.search(f"```{language}\n(.*?)```", manual, re.S)[1], "utf-8")
    assert rig_loading.load(registry.get(name), tmp_path / "rig.toml").settings["water_temperature"] == "18 °C"
    assert read(re.findall("```toml\n(.*?)```", manual, re.S)[1], name)["water_temperature"] == "18 °C"


def test_the_manuals_tables_of_keys_are_current():
    page = rig_tables.PAGE.read_text("utf-8")
    assert page == rig_tables.renewed(page), "Renew them with: python -m tests.rig_tables"


@pytest.mark.parametrize("name", registry.built_in())
def test_every_practical_accepts_the_wiring_of_another_bench(name):
    rig_loading.load(registry.get(name), ROOT / "labkit" / "instruments" / "gilkes-bench.toml")


@pytest.mark.parametrize(
    ("text", "taker", "other"),
    [
        ('runner_diameter = "120 mm"', "pelton-turbine", "pump-curves"),
        ('[instruments.suction_pressure]\nreads = "vacuum"', "pump-curves", "water-hammer"),
        ('[fixed]\ntorque = "2 N*m"', "pump-curves", "elbow-loss"),
        ('pressure_meter = "piezometers"', "elbow-loss", "pump-curves"),
        ('[columns]\nBalanza = "force"', "pump-curves", "elbow-loss"),
        ('opening_scale = "micrometer"', "francis-turbine", "pelton-turbine"),
        ('[turbine]\nopening_scale = "micrometer"', "francis-turbine", "pelton-turbine"),
    ],
)
def test_what_only_others_have_is_passed_over(text, taker, other):
    assert len(read(text, taker)) == 1 and read(text, other) == {}


@pytest.mark.parametrize(
    ("section", "name"),
    [
        ("pump", "cavitation-npsh"),
        ("Pumps", "pump-curves"),
        ("turbines", "kaplan-turbine"),
        ("pipe", "elbow-loss"),
        ("pipe_rig", "foot-valve-loss"),
        ("twin-pump", "pump-reversed"),
        ('"Twin pump bench"', "pumps-series-parallel"),
    ],
)
def test_a_section_names_a_kind_of_rig(section, name):
    text = f'[{section}]\nwater_temperature = "9 degC"'
    assert read(text, name) == {"water_temperature": "9 degC"} and read(text, "water-hammer") == {}


def test_the_closest_section_prevails_in_any_order(monkeypatch):
    again = registry.get("elbow-loss").in_course("gate-valve", "Gate valve", 2)
    monkeypatch.setitem(registry.registered, "gate-valve", again)
    bores = {"pipe": "14 mm", "elbow-loss": "110 mm", "gate-valve": "30 mm"}
    sections = [f'[{name}]\npipe_diameter = "{bore}"\n' for name, bore in bores.items()]
    for count, bore in enumerate(("9 mm", *bores.values())):
        for order in (sections[:count], sections[:count][::-1]):
            assert read('pipe_diameter = "9 mm"\n' + "".join(order), "gate-valve") == {"pipe_diameter": bore}
    assert read("".join(sections), "elbow-loss") == {"pipe_diameter": "110 mm"}
    assert read("".join(sections), "pump-curves") == {}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('runner_diamter = "1 m"', r"rig\.toml: .*runner_diameter"),
        ('[turbine]\nrunner_diamter = "1 m"', r"rig\.toml: \[turbine\]: .*runner_diameter"),
        ('[pipe]\nrunner_diameter = "1 m"', r"\[pipe\]: .*runner_diameter"),
        ('[turbine]\nrunner_diameter = "1 km"', r"\[turbine\]: runner_diameter"),
        ('[pelton-turbine]\nopening_scale = "micrometer"', r"\[pelton-turbine\]: opening_scale"),
        ('[turbin]\nrunner_diameter = "1 m"', "mean turbine"),
        ("[pump]\n[pumps]", r"\[pump\] and \[pumps\]"),
    ],
)
def test_what_none_could_take_is_refused_with_its_file_and_section(text, words, tmp_path):
    (tmp_path / "rig.toml").write_text(text)
    with pytest.raises(Refusal, match=words):
        rig_loading.load(registry.get("pump-curves"), tmp_path / "rig.toml")


def test_a_number_that_only_suits_others_is_refused_unless_a_section_replaces_it():
    text = 'inlet_diameter = "7 m"\n'
    assert read(text, "kaplan-turbine") == {"inlet_diameter": "7 m"} and read(text, "elbow-loss") == {}
    with pytest.raises(Refusal, match=r"\[turbine\]"):
        read(text)
    assert read(text + '[pump]\ninlet_diameter = "40 mm"') == {"inlet_diameter": "40 mm"}


def test_dimensions_that_two_kinds_of_rig_take_from_the_top_are_told():
    course = [registry.get(name) for name in ("pump-curves", "pump-affinity", "pelton-turbine", "elbow-loss")]
    text = b'inlet_diameter = "40 mm"\noutlet_diameter = "32 mm"\nwater_temperature = "9 degC"\n'
    assert shared_settings(text, course) == {"inlet_diameter": ["pump", "turbine"]}
    assert shared_settings(text + b'[turbine]\ninlet_diameter = "25 mm"', course) == {}


def test_so_are_meters_instruments_and_fixed_readings_but_not_a_flow_meter():
    course = [registry.get(name) for name in ("pump-curves", "pelton-turbine")]
    text = b"""
flow_meter = "volume_time"
power_meter = "masses"
fixed.volume = "5 L"
instruments.speed = { unit = "rpm", accuracy = "1 %" }
"""
    assert list(shared_settings(text, course)) == ["power_meter", "fixed.volume", "instruments.speed"]


@pytest.mark.parametrize("other", ['gauge_height_difference = "0.2 m"', '[pump]\ninlet_diameter = "40 mm"'])
def test_a_pumps_fixed_speed_does_not_reach_a_turbine(other):
    text = f'fixed.speed = "2900 rpm"\n{other}'
    assert "fixed.speed" in read(text) and read(text, "pelton-turbine") == {}
    assert read(f'{text}\n[turbine]\nfixed.speed = "900 rpm"', "pelton-turbine") == {"fixed.speed": "900 rpm"}


@pytest.mark.parametrize("start", ["[twin-pump]", 'impeller_diameter_a = "120 mm"'])
def test_nor_does_it_reach_the_same_bench_when_a_pump_runs_as_a_turbine(start):
    text = f'{start}\nfixed.speed = "2900 rpm"'
    assert "fixed.speed" in read(text, "pump-reversed") and read(text, "pump-as-turbine") == {}
    own = f'{text}\n[pump-as-turbine]\nfixed.speed = "1530 rpm"'
    assert read(own, "pump-as-turbine") == {"fixed.speed": "1530 rpm"}


def test_a_file_for_turbines_alone_can_fix_their_speed():
    text = 'fixed.speed = "900 rpm"\nblade_scale = "degrees"\n[pelton-turbine]\nrunner_diameter = "0.1 m"'
    assert read(text, "francis-turbine") == {"fixed.speed": "900 rpm"}


def test_the_calibration_takes_the_wiring_of_a_kind_of_rig():
    wiring = (ROOT / "labkit" / "instruments" / "gilkes-bench.toml").read_text("utf-8")
    wiring = wiring.partition("[pump-bench-single.")[0]
    in_section = "[twin-pump]\n" + re.sub(r"(?m)^\[", "[twin-pump.", wiring)
    assert read(in_section, "sensor-calibration") == read(wiring, "sensor-calibration") != {}
    assert read(in_section, "pump-curves") == {}


def test_a_makers_curve_is_written_into_the_file_and_read_back():
    practical, curve = registry.get("pump-curves"), b'maker_curve = """\nQ (L/s);H (m)\n0;21,5\n2;19\n3;15\n"""'
    first = rig_loading.read(practical, curve, Path()).tables
    again = rig_loading.read(practical, rig_file.write(rig_loading.maker_setting(first), "").encode(), Path()).tables
    assert [(column.quantity, column.unit) for column in again["maker"].columns] == [("flow", "L/s"), ("head", "m")]
    assert again["maker"].cells(1) == ["21,5", "19", "15"]


def test_a_file_imports_only_the_practicals_that_it_needs():
    code = """
import sys
from labkit.analysis import registry
from labkit.session import rig_loading
for more in (b"", b'[turbine]\\ninlet_diameter = "25 mm"\\n[pipe]\\npipe_diameter = "17 mm"'):
    rig_loading.read(registry.get("pump-curves"), b'[pump]\\ninlet_diameter = "40 mm"\\n' + more, None)
    print(sum(f"labkit.practicals.{name.replace('-', '_')}" in sys.modules for name in registry.names()))
"""
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split() == ["1", "3"]
