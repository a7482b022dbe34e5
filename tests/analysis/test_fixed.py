"""Readings that the rig holds constant."""

import math
from pathlib import Path

import pandas as pd
import pytest

import labkit
from labkit.analysis import registry
from labkit.quantities.rig import resolve

CASES = Path(__file__).parents[1] / "cases"
AMMETER, TURBINE = CASES / "ammeter-only", CASES / "head-not-in-file"
CURRENTS = [1.2, 1.5, 1.8, 2.1, 2.4]


def shaft(voltage, current):
    return math.sqrt(3) * voltage * current * 0.8 * 0.8


def pump(settings=None, **columns):
    readings = pd.read_csv(AMMETER / "readings.csv").assign(**columns)
    return labkit.analyse("pump-curves", readings, rig=AMMETER / "rig.toml", settings=settings)


def kinds(analysis):
    return [(finding.kind, finding.column) for finding in analysis.findings]


def test_a_fixed_voltage_counts_and_is_listed():
    analysis = labkit.analyse("pump-bench-single", AMMETER / "readings.csv", rig=AMMETER / "rig.toml")
    assert analysis.table["shaft_power [W]"].iloc[0] == pytest.approx(532, abs=0.5)
    assert analysis.rig["fixed.voltage [V]"] == 400


def test_a_fixed_head_counts_and_is_no_stuck_gauge():
    analysis = labkit.analyse("francis-turbine", TURBINE / "readings.csv", rig=TURBINE / "rig.toml")
    assert analysis.results["best_efficiency [%]"].value == pytest.approx(60, abs=0.1)
    assert analysis.findings == []


def test_its_accuracy_is_common_to_all_rows():
    best = pump({"instruments.voltage.accuracy": "10 %"}).results["best_efficiency [%]"]
    assert best.uncertainty / best.value == pytest.approx(1.96 * 0.1 / math.sqrt(3), rel=0.1)


def test_a_column_is_used_and_its_empty_cells_are_filled():
    analysis = pump(**{"voltage [V]": [398, None, 402, 400, 400]})
    assert list(analysis.table["shaft_power [W]"]) == pytest.approx(
        list(map(shaft, [398, 400, 402, 400, 400], CURRENTS))
    )
    assert analysis.findings == []


@pytest.mark.parametrize("heading", ["voltage [V]", "U (V)"])
def test_a_column_that_differs_is_used_and_told(heading):
    analysis = pump(**{heading: 380})
    assert analysis.table["shaft_power [W]"].iloc[0] == pytest.approx(shaft(380, 1.2))
    assert kinds(analysis) == [("disagrees", "voltage")]


@pytest.mark.parametrize("heading", ["Voltage", "U"])
def test_a_column_without_a_unit_is_asked_about(heading):
    with pytest.raises(labkit.Refusal, match="voltage"):
        pump(**{heading: 380})


def test_a_meter_comes_before_a_fixed_value():
    analysis = pump({"fixed.electric_power": "900 W"})
    assert analysis.table["shaft_power [W]"].iloc[0] == pytest.approx(shaft(400, 1.2))
    assert kinds(analysis) == [("disagrees", "electric_power")]


def test_a_blank_form_has_no_column_for_it_nor_for_its_gauge():
    practical = registry.get("pelton-turbine")
    layout = practical.tables[0].layout(resolve(practical.vocabulary, [("set", {"fixed.net_head": "20 m"})]))
    assert [quantity.name for quantity in layout.entered] == ["opening", "speed", "flow", "torque"]


def test_the_advice_names_it_only_for_what_can_be_held():
    readings = pd.read_csv(AMMETER / "readings.csv").drop(columns=["speed [rpm]", "flow [m3/h]"])
    found = labkit.analyse("pump-curves", readings, rig=AMMETER / "rig.toml").findings
    assert "[fixed]" in next(f.message for f in found if f.kind == "missing" and "speed" in f.message)
    found = labkit.analyse("pump-curves", readings, rig=AMMETER / "rig.toml", settings={"fixed.speed": "2900 rpm"})
    assert not any("[fixed]" in finding.message for finding in found.findings)


@pytest.mark.parametrize(
    ("key", "text"), [("voltag", "400 V"), ("voltage", "400"), ("speed", "-5 rpm"), ("point", "1")]
)
def test_what_cannot_be_fixed_is_refused(key, text):
    with pytest.raises(labkit.Refusal, match=f"fixed.{key}"):
        pump({f"fixed.{key}": text})


def test_the_affinity_test_says_that_its_speed_cannot_be_fixed():
    with pytest.raises(labkit.Refusal, match="cannot be held fixed"):
        labkit.analyse("pump-affinity", settings={"fixed.speed": "2900 rpm"})


@pytest.mark.parametrize(
    ("held", "pascals"),
    # A mercury column at 20 °C stands 0.342 % too high, and 0.3 mm is taken off for gravity.
    [({"barometer": "965 hPa"}, 96_500), ({"barometer": "730 mmHg", "ambient_temperature": "20 °C"}, 96_953)],
)
def test_a_fixed_barometer_needs_no_row(held, pascals):
    readings = pd.read_csv(AMMETER / "readings.csv")
    analysis = labkit.analyse("cavitation-npsh", {"baseline": readings}, rig={"fixed": held})
    assert analysis.rig["atmospheric_pressure [Pa]"] == pytest.approx(pascals, abs=3)
    assert not [finding for finding in analysis.findings if finding.table == "ambient"]


@pytest.mark.parametrize(("held", "found"), [("0.81", []), ("0.7", [("disagrees", "power_factor")])])
def test_a_fixed_reading_is_compared_with_the_constant_of_its_name(held, found):
    assert [each for each in kinds(pump({"fixed.power_factor": held})) if each[0] == "disagrees"] == found


@pytest.mark.parametrize(("key", "meant"), [("fixed.n", "speed"), ("fixed.Tension", "voltage"), ("speed", "speed")])
def test_a_fixed_reading_under_another_name_is_offered_its_key(key, meant):
    with pytest.raises(labkit.Refusal, match=rf"fixed\.{meant}\?"):
        pump({key: "400"})
