"""What the reader left out, and what it asks, as the form and the command line tell it."""

import json

import pytest

from labkit.cli import main
from tests.readings.samples import HEADER, ROWS, text

WITH_CURVE = [["Pump test"], HEADER, *ROWS, [], ["Maker's curve"], ["Q [m3/h]", "H [m]"], [0, 26], [30, 22], [60, 14]]


def analyse(capsys, practical, *arguments):
    status = main(["analyse", practical, *map(str, arguments), "--json"])
    output = capsys.readouterr()
    return output.err if status else json.loads(output.out)


def test_the_command_line_has_a_finding_for_the_table_and_a_note_for_the_title(tmp_path, capsys):
    (tmp_path / "a.csv").write_text(text(WITH_CURVE))
    result = analyse(capsys, "pump-curves", tmp_path / "a.csv")
    (skipped,) = (finding for finding in result["findings"] if finding["kind"] == "skipped")
    assert "8–12" in skipped["message"]
    assert len(result["table"]["flow [m3/h]"]) == 4
    assert any("Pump test" in note for note in result["notes"])


@pytest.mark.parametrize(
    ("practical", "rows"),
    [
        ("pump-curves", [["Power [W]", "Q", "Pa [bar]", "Pb [bar]"], [900, 9, -0.2, 2], [990, 30, -0.3, 1.5]]),
        ("pump-curves", [['The "A" gauge', "x.y", "z"], [1.5, 9, -0.2], [1.1, 30, -0.3]]),
        ("pump-curves", [["Q [L/s]", "P [bar]", "P [bar]", "Q [L/s]"], [1, -0.2, 2, 4], [2, -0.3, 1.5, 3]]),
        ("pump-curves", [[1.5, 9, -0.2], [1.1, 30, -0.3]]),
        ("francis-turbine", [["Speed", "Flow", "Pressure", "Torque"], [900, 40, 1.1, 3], [1200, 38, 1.1, 2]]),
        ("elbow-loss", [["Caudal (cubos)", "dp"], [1, 20], [2, 80]]),
    ],
)
def test_the_lines_that_a_refusal_prints_settle_its_questions(tmp_path, capsys, practical, rows):
    (tmp_path / "a.tsv").write_text(text(rows, "\t"))
    refusal = analyse(capsys, practical, tmp_path / "a.tsv")
    (tmp_path / "rig.toml").write_text(refusal[refusal.index("\n[columns]\n") :], encoding="utf-8")
    result = analyse(capsys, practical, tmp_path / "a.tsv", "--rig", tmp_path / "rig.toml")
    assert isinstance(result, dict), result
