"""An instructor's edits and pictures, in a guide that follows their rig."""

import shutil
from pathlib import Path

import nbformat
import pytest
from hypothesis import given, strategies as st

from labkit.errors import Refusal
from labkit.language import Language, speaking
from labkit.shipped import NOTEBOOKS
from labkit.teaching import layout
from labkit.teaching.start_page import is_teachers
from labkit.teaching.tailoring import merging
from tests.tailoring.published import LABORATORIES, publish

GUIDE = "02-pump-curves.ipynb"
RIG = (LABORATORIES / "pump-curves" / "timed-tank" / "rig.toml").read_text("utf-8")


def edit(path, cell, old, new):
    notebook = nbformat.read(path, 4)
    (found,) = (each for each in notebook.cells if each.id == cell)
    assert old in found.source
    found.source = found.source.replace(old, new, 1)
    nbformat.write(notebook, path)


def test_an_edited_line_stands_and_the_rest_of_its_cell_follows_the_rig(tmp_path):
    shutil.copy(NOTEBOOKS / GUIDE, tmp_path)
    edit(tmp_path / GUIDE, "procedure", "- Isolate the motor", "- Wear goggles.\n- Lock out the motor")
    guide = publish(tmp_path, "pump-curves", "timed-tank")
    steps = guide.cell("procedure")
    assert [words in steps for words in ("Wear goggles", "Lock out the motor", "Isolate the motor")] == [1, 1, 0]
    assert ("about 1 m³/h" in steps, "5 m³/h" in steps) == (True, False)
    assert guide.remarks == []


def test_an_edit_of_what_would_follow_the_rig_is_kept_and_reported(tmp_path):
    shutil.copy(NOTEBOOKS / GUIDE, tmp_path)
    edit(tmp_path / GUIDE, "procedure", "and read again.", "wait a minute, and read again.")
    guide = publish(tmp_path, "pump-curves", "timed-tank")
    assert (guide.cell("procedure").count("Close B until"), "wait a minute" in guide.cell("procedure")) == (1, True)
    assert [(remark.kind, remark.place, remark.names) for remark in guide.remarks] == [
        ("edited", GUIDE, ("procedure",))
    ]


def test_edits_in_the_teachers_edition_outlive_a_change_of_rig(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("labkit.teaching.publishing.running.run_all", lambda *_, **__: [])
    course = tmp_path / "course.toml"
    course.write_text('repository = "https://github.com/a/b"\nrig = "rig.toml"\npracticals = ["pump-curves"]')
    (tmp_path / "rig.toml").write_text(RIG, "utf-8")
    cli("publish", course, "--no-site")
    edit(tmp_path / "teacher-edition" / GUIDE, "rig", "## 3. The rig", "## 3. The rig\n\nUse bench 3.")
    for bore in ("41 mm", "42 mm"):
        (tmp_path / "rig.toml").write_text(RIG.replace("40 mm", bore), "utf-8")
        cli("publish", course, "--no-site")
        text = (tmp_path / "published" / GUIDE).read_text("utf-8")
        assert (text.count("Use bench 3."), text.count(f"| {bore} |"), "| 40 mm |" in text) == (1, 1, False)


def test_an_edit_is_carried_over_to_the_guide_of_a_later_version(cli, tmp_path, monkeypatch):
    today = layout.shipped_file(GUIDE)
    with monkeypatch.context() as earlier:
        earlier.setattr(layout, "course_files", lambda: {GUIDE: today.replace(b"Isolate the motor", b"Unplug it")})
        cli("init", tmp_path)
    edit(tmp_path / GUIDE, "procedure", "### Safety\n", "### Safety\n\nWear goggles.\n")
    cli("init", tmp_path)
    guide = publish(tmp_path, "pump-curves", "timed-tank")
    assert [words in guide.cell("procedure") for words in ("Wear goggles", "Isolate the motor", "Unplug")] == [1, 1, 0]
    assert "edited" not in [remark.kind for remark in guide.remarks]


@pytest.mark.parametrize("language", [Language(), Language("es")], ids=["english", "spanish"])
def test_a_guide_of_the_first_release_follows_the_rig_but_for_its_edits(language, tmp_path):
    def published(folder, notebook=None):
        if notebook:
            (tmp_path / folder).mkdir()
            nbformat.write(notebook, tmp_path / folder / "05-elbow-loss.ipynb")
        with speaking(language):
            guide = publish(tmp_path / folder, "elbow-loss", "piezometer-board")
        assert guide.remarks == []
        return {cell.id: (cell.source, is_teachers(cell)) for cell in guide.notebook.cells}

    old, expected = nbformat.read(Path(__file__).with_name("elbow-guide-of-0.1.0.json"), 4), published("fresh")
    assert published("only-saved", old) == expected
    cells = {cell.id: cell for cell in old.cells}
    cells["theory-losses"].metadata["tags"] = ["teacher"]
    old.cells.remove(cells["scratch"])
    old.cells.insert(1, nbformat.v4.new_markdown_cell("Bench 3.", id="own"))
    expected |= {"theory-losses": (expected["theory-losses"][0], True), "own": ("Bench 3.", False)}
    del expected["scratch"]
    assert published("edited", old) == expected


def test_the_instructors_picture_takes_the_place_of_the_drawing(tmp_path):
    (tmp_path / "Our bench.JPG").write_bytes(b"picture")
    guide = publish(tmp_path, "pump-curves", "timed-tank", picture="Our bench.JPG")
    assert "(figures/pump-curves/rig.jpg)" in guide.cell("rig")
    assert guide.files["figures/pump-curves/rig.jpg"] == b"picture"
    assert not [name for name in guide.files if "pump-rig" in name]


def test_a_drawing_of_the_instructors_own_is_not_refitted(tmp_path):
    (tmp_path / "figures").mkdir()
    (tmp_path / "figures" / "pump-rig.svg").write_text("<svg/>")
    assert publish(tmp_path, "pump-curves", "timed-tank").files["figures/pump-rig.svg"] == b"<svg/>"


def test_a_faulty_passage_of_the_instructors_is_refused_by_name(tmp_path):
    (tmp_path / "passages").mkdir()
    (tmp_path / "passages" / "02-pump-curves.md").write_text("=== rig ===\n{{ rig.inlet_diametre }}")
    with pytest.raises(Refusal, match=r"“rig”.*02-pump-curves\.md.*inlet_diametre"):
        publish(tmp_path, "pump-curves", "timed-tank")


def notebook_of(lines):
    return nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell("\n".join(lines), id="text")])


LINES = st.lists(st.text("abc", min_size=1, max_size=6), min_size=1, max_size=8, unique=True)


@given(LINES, LINES, st.integers(0, 8))
def test_an_added_line_is_never_lost_and_takes_nothing_away(base, written, place):
    edited = [*base[:place], "Mine.", *base[place:]]
    merged = merging.merged(*map(notebook_of, (base, edited, written)))[0].cells[0].source.split("\n")
    merged.remove("Mine.")
    assert merged == written


@given(LINES, LINES)
def test_where_the_rig_changes_nothing_the_edits_are_the_whole_text(base, edited):
    merged, overruled = merging.merged(*map(notebook_of, (base, edited, base)))
    assert (merged.cells[0].source.split("\n"), overruled) == (edited, [])
