"""The turbine guides on other rigs, and their short forms followed to the letter."""

import importlib
import math
import re
from dataclasses import replace

import nbformat
import pytest

import labkit
from labkit.analysis import registry
from labkit.physics.constants import RPM
from labkit.session import checking
from labkit.shipped import NOTEBOOKS
from labkit.simulation.roots import last_positive
from labkit.teaching import course_file
from labkit.teaching.tailoring import Guide
from tests.tailoring.published import LABORATORIES as FOLDER, publish
from tests.tailoring.turbine_laboratories import LABORATORIES, WEIGHT

each_laboratory = pytest.mark.parametrize("lab", LABORATORIES, ids=lambda lab: f"{lab.practical}-{lab.name}")


def numbers(text):
    return [float(number) for number in re.findall(r"\d+(?:\.\d+)?", text.replace("n_{11}", ""))]


def short_test(lab, procedure):
    """The rows that the procedure's table asks for. A share is one of the runaway speed, or of the best: its half."""
    for line in re.findall(r"^\| Short \|(.*)\|$", procedure, re.MULTILINE):
        *blades, openings, speeds = line.split("|")
        for blade in (numbers(blades[0]) or [lab.blades[0][0], lab.blades[-1][0]]) if blades else [None]:
            for opening in numbers(openings):
                runaway, listed = lab.runaway_at(opening, blade), numbers(speeds.partition(":")[0])
                if "Runaway" in speeds:
                    listed = [runaway * share / 100 for share in (100, *listed)]
                elif "best speed" in speeds:
                    listed = [runaway * share / 200 for share in listed]
                yield from (lab.row(opening, speed, blade) for speed in listed)


@each_laboratory
def test_the_readings_are_those_of_the_closed_form(lab):
    assert (FOLDER / lab.practical / lab.name / "readings.csv").read_text("utf-8") == lab.full_test()


@each_laboratory
@pytest.mark.parametrize("reference", [True, False], ids=["reference", "none"])
def test_the_worked_row_and_the_short_form_give_the_machines_own_values(lab, reference, tmp_path):
    guide = publish(tmp_path, lab.practical, lab.name, reference=reference)
    row = guide.run()
    assert row["H"] == pytest.approx(lab.head, rel=0.02)
    if reference:
        assert row["P"] / (WEIGHT * row["Q"] * lab.head) == pytest.approx(lab.peak, rel=0.02)
        assert (row["Q"], row["omega"] / RPM) == pytest.approx((lab.flow, lab.runaway / 2), rel=0.1)
    else:
        assert 0.5 < row["eta"] < 0.8
        assert "D1" not in row or 1 < row["Q"] / (math.pi * row["D1"] ** 2 / 4) < 4

    rows = list(short_test(lab, guide.cell("procedure")))
    (tmp_path / "short.csv").write_text(lab.table(rows), "utf-8")
    analysis = labkit.analyse(lab.practical, tmp_path / "short.csv", rig=tmp_path / "rig.toml")
    best = {key.partition(" ")[0]: result.value for key, result in analysis.results.items()}
    merit = next(merit for blade, _, merit in lab.blades if blade == best.get("best_runner_angle"))
    assert merit == 1 or not reference
    assert 20 <= len(rows) <= 40
    assert [finding.kind for finding in analysis.findings] == []
    assert best["best_efficiency"] == pytest.approx(100 * lab.peak * merit, abs=1)
    assert best["best_opening"] == pytest.approx(lab.best, rel=0.1)


@pytest.mark.parametrize("practical", ["pelton-turbine", "francis-turbine"])
def test_at_one_speed_the_short_forms_heads_find_the_summit(practical, tmp_path):
    """The efficiency is 70 % at an opening of 72 % and at 1500 rpm under 11 m, or any homologous point."""
    rig = (
        'inlet_diameter = "62 mm"\ngauge_height = "0 m"\nrunner_diameter = "90 mm"\nopening_scale = "percent"\n'
        'target_head = "12 m"\npower_meter = "shaft_power"\nfixed.speed = "1500 rpm"'
    )
    guide = publish(tmp_path, practical, rig=rig)
    guide.run()
    assert "unaway" not in guide.cell("procedure").partition("### Steps")[2].partition("###")[0]
    openings, heads = re.search(r"^\| Short \|(.*)\|(.*)\|$", guide.cell("procedure"), re.MULTILINE).groups()
    lines = ["opening [%],flow [m3/s],net_head [m],shaft_power [W]"]
    for opening in numbers(openings):
        for head in numbers(heads):
            flow, share = 2e-5 * opening * math.sqrt(head), math.sqrt(11 / head) / 2
            efficiency = 0.7 * (1 - 0.25 * (opening / 72 - 1) ** 2) * 4 * share * (1 - share)
            lines.append(f"{opening:g},{flow:.6f},{head:g},{efficiency * WEIGHT * flow * head:.1f}")
    (tmp_path / "short.csv").write_text("\n".join(lines), "utf-8")
    analysis = labkit.analyse(practical, tmp_path / "short.csv", rig=tmp_path / "rig.toml")
    assert [finding.kind for finding in analysis.findings] == []
    assert analysis.results["best_efficiency [%]"].value == pytest.approx(70, abs=0.2)
    assert analysis.results["best_speed [rpm]"].value == pytest.approx(1500 * math.sqrt(12 / 11), rel=0.01)


def planned_in_notebook(practical):
    """Each setting of the notebook's short form, with its speeds in rpm or else its shares of the runaway speed."""
    cells = nbformat.read(NOTEBOOKS / registry.get(practical).notebook, 4).cells
    text = next(cell.source for cell in cells if cell.id == "procedure").partition("### Short form")[2]
    text = text.replace("\u00a0", " ")
    if practical == "kaplan-turbine":
        openings = numbers(re.search(r"vanes at (.*?) %", text)[1])
        for start, plate in re.findall(r"from (\d+) rpm with plate (\d)", text):
            speeds = tuple(int(start) + 300 * step for step in range(5))
            yield from (({"plate": int(plate), "guide_vanes": opening}, speeds, ()) for opening in openings)
    else:
        control, openings, shares = re.search(r"Set the (\w+) to (.*?)\. At each.*then (.*?) %", text).groups()
        yield from (({control: opening}, (), numbers(shares)) for opening in numbers(openings))


@pytest.mark.parametrize("seed", range(1, 4))
@pytest.mark.parametrize("machine", ["pelton", "francis", "crossflow", "kaplan"])
def test_a_notebooks_short_form_finds_the_virtual_benchs_summit(machine, seed, tmp_path):
    bench = importlib.import_module(f"labkit.practicals.{machine}_turbine.bench").build(seed)
    stand, turbine, lines, true = bench.stand, bench.turbine, [], 0.0
    for setting, speeds, shares in planned_in_notebook(f"{machine}-turbine"):
        runaway = last_positive(lambda speed, at=setting: turbine.torque(at, speed, stand.head), 0, 6000 * RPM)
        speeds = speeds or tuple(share / 100 * runaway / RPM for share in shares)
        bench.stand = replace(stand, settings=(setting,), speeds=speeds)
        sheet = bench.full_test()["readings"]
        lines += [",".join(row.cells) for row in sheet.rows]
        for speed in (runaway * share / 100 for share in range(40, 75)):
            point = setting, speed, stand.head
            true = max(true, turbine.torque(*point) * speed / (WEIGHT * turbine.flow(*point) * stand.head))
    heading = ",".join(f"{column.quantity} [{column.unit}]" for column in sheet.columns)
    (tmp_path / "short.csv").write_text("\n".join([heading, *lines]), "utf-8")

    rig = {"based_on": "example", **bench.settings}
    analysis = labkit.analyse(f"{machine}-turbine", tmp_path / "short.csv", rig=rig)
    summit = next(iter(analysis.results.values()))
    assert len(lines) == (30 if machine == "kaplan" else 24)
    assert [finding.kind for finding in analysis.findings] == []
    assert summit.value == pytest.approx(100 * true, abs=summit.uncertainty)
    assert set(analysis.tables["openings"]["peak"]) == {"inside"}


@pytest.mark.parametrize("held", ['blade_scale = "none"', '[fixed]\nrunner_angle = "17 deg"'])
def test_a_kaplan_with_one_blade_setting_is_not_asked_for_an_on_cam_curve(held, tmp_path):
    guide = publish(tmp_path, "kaplan-turbine", rig=f'inlet_diameter = "150 mm"\n{held}')
    asked = guide.cell("procedure") + guide.cell("form-text") + guide.cell("tasks") + guide.cell("ask-on-cam")
    assert re.findall("[Oo]n-cam|[Pp]late|[Bb]lade setting", asked) == []


def test_a_guide_shows_no_gauge_that_the_rig_lacks(tmp_path):
    (fixed_head,) = publish(tmp_path / "a", "crossflow-turbine", "fixed-head").drawings.values()
    kaplan = publish(tmp_path / "b", "kaplan-turbine", "blade-angles")
    (no_draft_gauge,) = kaplan.drawings.values()
    assert ["Inlet gauge" in fixed_head, "Inlet gauge" in no_draft_gauge, "Draft-tube" in no_draft_gauge] == [0, 1, 0]
    assert kaplan.cell("ask-draft-tube") == ""
    course = course_file.load(tmp_path / "b" / "course.toml")
    case = Guide(course.entries["kaplan-turbine"], course).reference.case
    assert "draft_tube_loss" not in [item.quantity.name for item in checking.items(case)]
