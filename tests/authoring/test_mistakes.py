"""An author's mistake is a message about their file."""

import re

import pandas as pd
import pytest

import labkit
from labkit.authoring import check_practical, register
from tests.authoring import lesson


def line_of(text):
    return lesson.finished().partition(text)[0].count("\n") + 1


def test_the_finished_lesson_passes_the_contract(written):
    assert check_practical(written()) == []


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("def solve(self, test):", "def solve(self, test)"),
        ('g.VOLUME: "L"', 'g.VOLUMEN: "L"'),
        ('"Flow", "L/min"', '"Flow", "buckets"'),
        ('rows = test["readings"]', 'rows = test["reading"]'),
        ("np.sqrt(2 * gravity * level)", "np.sqrt(2 * g * level)"),
        (" if line else {}", ""),
        ('positions["overflow"]', 'positions["valve"]'),
        ("plot.readings(", "plot.reading("),
        ('"Measured")', '"Measured", colour="red")'),
        ('"Orifice bore", "8 mm"', '"Orifice bore", 0.008'),
        ("rows[IDEAL_FLOW]", 'rows["ideal_flow"]'),
        ("np.sqrt(2 * gravity * level)", "(np.sqrt(2 * gravity * level) if level > 0 else 0)"),
    ],
)
def test_an_error_in_the_code_is_told_with_its_line(written, old, new):
    faults = check_practical(written(old, new))
    assert {re.match(rf"{lesson.FILE}, line (\d+):", fault)[1] for fault in faults} == {str(line_of(old))}


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("PRACTICAL = TankOrifice()", "", "PRACTICAL"),
        ("def charts(", "def chart(", "charts"),
        ('    title = "Flow through an orifice"\n', "", "title"),
        ('"tank-orifice"', '"pump-curves"', "pump-curves"),
        ("tables = [READINGS]", "tables = READINGS", "tables"),
        ("results = [COEFFICIENT]", "results = []", "discharge_coefficient"),
        ('"orifice_diameter", "gravity"', '"orifice_bore", "gravity"', "orifice_diameter"),
        ('"orifice_diameter", "gravity"', '"orifice_diameter"', "ideal_flow"),
        ("[g.VOLUME, g.TIME], np", "[g.VOLUME, g.SPEED], np", "speed"),
        ('"Orifice bore", "8 mm"', '"Orifice bore", "8"', "orifice_diameter"),
        ('{LEVEL: "mm"', '{LEVEL: "kg"', "level"),
        ('Table(\n    "readings"', 'Table(\n    "levels"', "readings"),
        ("return Solution(line, {", "return (line, {", "Solution"),
        ("        yield plot", "        return plot", "Plot"),
        ("def findings(", "def finding(", "findings"),
        ("driver=LEVEL", 'driver="level"', "driver"),
        ('[LEVEL, "orifice', '["level", "orifice', "Quantity"),
        ("results = [COEFFICIENT]", "results = [COEFFICIENT, Quantity(COEFFICIENT.name, 'n', '-')]", "coefficient"),
        ("return ModelBench(", "ModelBench(", "bench"),
        ('lambda rig: 2 * rig["orifice_diameter"]', '"16 mm"', "SI"),
        ('Gauge("time"', 'Gauge("seconds"', "seconds"),
        ('rig={"orifice_diameter": lambda', 'rig={"bore": lambda', "orifice_diameter"),
        ('rig={"orifice_diameter": "8 mm"}', 'rig={"bore": "8 mm"}', "bore"),
    ],
)
def test_a_wrong_declaration_is_named(written, old, new, named):
    first, *_ = check_practical(written(old, new))
    assert first.startswith(lesson.FILE)
    assert named in first


def test_a_formula_that_works_in_place_leaves_the_readings_alone(written):
    name = register(written("    return np.pi", "    level *= 1.0\n    level += 0.1\n    return np.pi"))
    table = labkit.analyse(name, pd.DataFrame({"level [mm]": [200], "volume [L]": 5, "time [s]": 80})).table
    assert table["level [m]"].tolist() == [0.2]


def test_an_analysis_refuses_in_the_same_way(written):
    name = register(written("rows[FLOW], [1]", "rows[FLOW], order"))
    with pytest.raises(labkit.Refusal, match=f"{lesson.FILE}, line {line_of('rows[FLOW], [1]')}:"):
        labkit.analyse(name)


def test_a_finding_must_be_of_a_documented_kind(written):
    name = register(written('"impossible"', '"imposible"'))
    with pytest.raises(labkit.Refusal, match=f"{lesson.FILE}.*impossible"):
        labkit.analyse(name, settings={"orifice_diameter": "4 mm"})
