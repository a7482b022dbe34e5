"""A practical written outside the package, by following the manual."""

import csv
import math
import re
from pathlib import Path

import pandas as pd
import pypdf
import pytest

import labkit
from labkit import authoring
from labkit.authoring import check_practical, register
from tests.authoring import lesson

COEFFICIENT = "discharge_coefficient [-]"
SAME_RIG = {"based_on": "example"}


def readings(coefficient, bore, levels=(90, 75, 60, 50, 40, 30, 20, 12)):
    """Torricelli's law, in other units and another language than the lesson's."""
    times = [0.02 / (coefficient * math.pi * bore**2 / 4 * math.sqrt(2 * 9.80665 * cm / 100)) for cm in levels]
    return pd.DataFrame({"Level (cm)": levels, "Volumen (m3)": 0.02, "Tiempo (s)": [round(t, 2) for t in times]})


def test_the_interface_is_small_and_all_of_it_loads():
    assert len(authoring.__all__) <= 47
    assert all(getattr(authoring, name) for name in authoring.__all__)


def test_the_simple_practical_is_under_sixty_lines():
    assert len(lesson.BLOCKS[0].splitlines()) < 60
    assert re.findall(r"(?:from|import) (labkit\S*)", lesson.BLOCKS[0]) == ["labkit.authoring"]


def test_the_lesson_runs_block_by_block_and_prints_what_it_says(written, capsys):
    source, notebook = "", {}
    for block in lesson.BLOCKS:
        Path(lesson.FILE).write_text(source := lesson.with_block(source, block), "utf-8")
        if lesson.heading(block) == "In a notebook":
            exec(block, notebook)
    assert capsys.readouterr().out.splitlines() == re.findall(r"It prints `([^`]*)`", lesson.PAGE)
    assert "Flow through an orifice" in pypdf.PdfReader("orifice.pdf").pages[0].extract_text()


def test_another_rig_gives_its_own_coefficient_with_the_uncertainty_of_its_bore(written):
    name = register(written())
    result = labkit.analyse(name, readings(0.8, 0.012), settings={"orifice_diameter": "12 mm"}).results[COEFFICIENT]
    assert result.value == pytest.approx(0.8, rel=2e-4)
    of_bore = 1.96 * 0.8 * 2 * 0.05 / 12 / math.sqrt(3)
    assert result.uncertainty * math.sqrt(next(iter(result.budget.values()))) == pytest.approx(of_bore, rel=0.01)


@pytest.mark.parametrize("levels", [[90, 75, 60, 50, 40, 30, 20, 12], [5, 15, 25, 35, 45, 55], [*range(100, 0, -9)]])
def test_the_steep_end_of_a_power_law_is_no_slip(written, levels):
    assert labkit.analyse(register(written()), readings(0.6, 0.008, levels), rig=SAME_RIG).findings == []


def test_a_slip_is_found_for_it_and_its_own_finding_is_told(written):
    name, table = register(written()), readings(0.6, 0.008)
    table.loc[3, "Tiempo (s)"] /= 10
    slipped, wider = (labkit.analyse(name, each, rig=SAME_RIG).findings for each in (table, readings(0.6, 0.012)))
    assert [(f.row, f.column, f.kind) for f in slipped] == [(4, "time", "decimal")]
    assert [(f.row, f.kind) for f in wider] == [(None, "impossible")]


def test_own_readings_are_told_of_its_default_bore_and_of_a_column_that_contradicts_it(written):
    name, table = register(written()), readings(0.6, 0.012)
    impossible, rig = labkit.analyse(name, table).findings
    assert (rig.kind, rig.constants) == ("example_rig", ["orifice_diameter"])
    assert "orifice_diameter" in impossible.message
    assert labkit.analyse(name).findings == []
    found = labkit.analyse(name, table.assign(**{"Orifice (mm)": 12}), rig={"orifice_diameter": "13 mm"}).findings
    assert [(f.column, f.kind) for f in found] == [("Orifice (mm)", "disagrees")]


def test_the_second_file_fits_each_series(written):
    Path("springs.py").write_text(next(block for block in lesson.BLOCKS if "springs.py" in block), "utf-8")
    names, forces = ["soft", "", "", "", "hard", "", "", ""], [1, 2, 3, 4] * 2
    table = pd.DataFrame({"Spring": names, "F (N)": forces, "x (cm)": [2, 4, 6, 8, 0.5, 1, 1.5, 2]})
    analysis = labkit.analyse(register("springs.py"), table)
    assert analysis.tables["springs"]["stiffness [N/m]"].tolist() == pytest.approx([50, 200])
    assert list(analysis.fits) == ["soft", "hard"]


def test_its_bench_is_its_example_and_says_that_it_is_simulated(written):
    analysis = labkit.analyse(register(written()))
    assert analysis.results[COEFFICIENT].value == pytest.approx(0.62, abs=0.003)
    assert [chart.stamp for chart in analysis.charts] == ["Simulated"]


def test_measured_readings_become_its_example(written):
    (folder := Path("data", "tank-orifice")).mkdir(parents=True)
    (folder / "about.toml").write_text(re.search(r"```toml\n(.*?)```", lesson.PAGE, re.DOTALL)[1], "utf-8")
    readings(0.65, 0.008).to_csv(folder / "teacher.csv", index=False)
    assert check_practical(written()) == []
    assert labkit.analyse("tank-orifice").results[COEFFICIENT].value == pytest.approx(0.65, rel=2e-4)


def test_a_student_works_it_in_the_form_and_is_marked(written, kernel):
    name = register(written())
    form = kernel.form(name)
    form.do("upload", readings(0.6, 0.008).to_csv(index=False).encode(), name="mine.csv")
    assert form.form.analysis.results[COEFFICIENT].value == pytest.approx(0.6, rel=2e-4)
    Path("hand-ins").mkdir()
    Path("hand-ins", "a.work.json").write_bytes(form.form.path.read_bytes())
    exec(next(block for block in lesson.BLOCKS if "hand-ins" in lesson.heading(block)), {})
    (row,) = csv.DictReader(Path("hand-ins", "marks", "gradebook.csv").read_text("utf-8-sig").splitlines())
    assert (row["practical"], float(row["readings"])) == (name, 2)
    assert float(row[COEFFICIENT]) == pytest.approx(0.6, rel=2e-3)
