"""The 28 tests and the cavity against the printed tables and the closed forms."""

import pandas as pd
import pytest

import labkit
from labkit.api import case_of
from labkit.physics import surge
from labkit.readings.work import Attempt
from labkit.session import checking
from labkit.shipped import DATA

NAME = "water-hammer"
READINGS = DATA / NAME / "tests.readings.csv"
PRINTED = pd.read_csv(DATA / NAME / "tests.printed.csv")


@pytest.fixture(scope="module")
def published():
    return labkit.analyse(NAME, method="published")


def test_every_printed_cell_is_accounted_for():
    counts = {"cells": 114, "reproduced": 85, "errata": 1, "uncheckable": 28, "unexplained": 0}
    assert labkit.verify(NAME)[0].items() >= counts.items()


def test_the_readings_without_periods_give_the_overpressures_and_no_wave_speed():
    analysis = labkit.analyse(NAME, READINGS)
    assert list(analysis.table["overpressure [bar]"]) == pytest.approx(list(PRINTED["overpressure [bar]"]), abs=0.005)
    assert analysis.results["wave_speed [m/s]"].value is None
    assert ("missing", "period") in [(finding.kind, finding.column) for finding in analysis.findings]


def test_only_runs_without_the_vessel_have_a_wave_speed(published):
    elastic = PRINTED["theoretical_wave_speed [m/s]"].notna().to_numpy()
    assert list(published.table["wave_speed [m/s]"].notna()) == list(elastic)
    mean = PRINTED["measured_wave_speed [m/s]"][elastic].mean()
    assert published.results["wave_speed [m/s]"].value == pytest.approx(mean, abs=0.2)


def test_a_printed_4l_over_t_is_taken_as_a_reading():
    frame = pd.read_csv(READINGS).join(PRINTED["measured_wave_speed [m/s]"])
    assert labkit.analyse(NAME, frame).table["period [ms]"][1] == pytest.approx(2e5 / 1139)


def test_joukowsky_michaud_and_the_pulses(published):
    table = published.table
    assert list(table["joukowsky_surge [bar]"].loc[17:20]) == pytest.approx([5.35, 6.08, 6.00, 6.43], abs=0.006)
    assert table["michaud_surge [bar]"][15] == pytest.approx(2 * 1000 * 50 * 2.255 / 1e5, abs=0.001)
    assert table["predicted_pulses [-]"].dropna().to_dict() == {13: 2, 14: 3, 15: 4, 16: 5}
    rapid = labkit.analyse(NAME, settings={"slow_closure_time": "50 ms"}).table
    assert rapid["michaud_surge [bar]"].equals(rapid["joukowsky_surge [bar]"])


def test_clipped_peaks_are_the_only_faults_of_the_example(published):
    assert [(f.row, f.kind) for f in published.findings if f.kind != "remark"] == [(15, "clipped"), (16, "clipped")]


@pytest.mark.parametrize("velocity", [0.9, 1.4, 2.0, 3.6])
def test_the_cavity_closes_where_its_steps_add_up_to_nothing(velocity):
    face, length, time, trips = velocity - 0.7, 0.0, 0.0, 1
    while length + 0.1 * face > 0:
        face, length, time, trips = face - 1.2, length + 0.1 * face, time + 0.1, trips + 1
    found = surge.cavity(velocity, 7e5, 6e5, length=50, wave_speed=1000, density=1000)
    assert found.duration == pytest.approx(time - length / face)
    assert found.pulses == trips


@pytest.mark.parametrize(
    ("column", "value", "kind"),
    [
        ("period [ms]", 88.0, "period"),
        ("period [ms]", 2400.0, "mass_oscillation"),
        ("min_pressure_abs [bar]", 9, "impossible"),
    ],
)
def test_a_slip_is_found_in_its_row(column, value, kind):
    frame = pd.read_csv(DATA / NAME / "periods.readings.csv")
    frame.loc[1, column] = value
    assert (2, kind) in [(finding.row, finding.kind) for finding in labkit.analyse(NAME, frame).findings]


@pytest.mark.parametrize(
    ("name", "text", "said"),
    [
        ("measured_wave_speed", "1141", "Right"),
        ("measured_wave_speed", "570.5", "not two"),
        ("velocity", "0.1172", "radius"),
        ("joukowsky_surge", "6.33", "Korteweg"),
        ("theoretical_wave_speed", "1481", "open water"),
        ("overpressure_head", "53.3", "10 m"),
    ],
)
def test_classic_mistakes_get_their_hints(name, text, said):
    case = case_of(NAME, [], None, None, None, "")
    item = next(item for item in checking.items(case) if item.quantity.name == name)
    assert said in checking.judge(case, item, Attempt(text, 17)).message
