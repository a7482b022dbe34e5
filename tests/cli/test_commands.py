import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import labkit
from labkit.cli.jupyter import lab_command
from labkit.shipped import DATA
from labkit.teaching.layout import Folder
from tests.teacher import CURVES


def test_list_names_the_practicals_in_course_order(cli):
    names = [entry["practical"] for entry in json.loads(cli("list", "--json")[1]) if entry["title"]]
    assert names.index("pump-curves") < names.index("pump-affinity") < names.index("cavitation-npsh")


def test_analyse_prints_the_fixed_keys_and_what_python_gets(cli):
    status, output, _ = cli("analyse", "pump-curves", "--method", "published", CURVES, "--json")
    content = json.loads(output)
    assert (status, content["practical"], content["method"]) == (0, "pump-curves", "published")
    row = [content["table"][key][7] for key in ("flow [m3/h]", "head [m]", "shaft_power [W]", "efficiency [%]")]
    assert row == pytest.approx([42.2, 20.07, 3554.43, 64.87], abs=0.005)
    assert set(content["results"]["best_flow [m3/h]"]) == {"value", "uncertainty"}
    assert labkit.analyse("pump-curves", pd.read_csv(CURVES), method="published").to_dict()["table"] == content["table"]


def test_set_beats_the_rig_file_which_beats_the_method(cli, tmp_path):
    (tmp_path / "rig.toml").write_text('density = "990 kg/m3"\ninlet_diameter = "60 mm"\n')
    options = ("--method", "published", "--rig", tmp_path / "rig.toml", "--set", "inlet_diameter=3 in", "--json")
    rig = json.loads(cli("analyse", "pump-curves", *options)[1])["rig"]
    assert (rig["gravity [m/s2]"], rig["density [kg/m3]"], rig["inlet_diameter [m]"]) == (9.8, 990, 0.0762)


def test_plain_output_shows_the_results_with_the_rig(cli):
    output = cli("analyse", "pump-curves")[1]
    assert all(part in output for part in ("Urdiain", "64.7 ±", "67.8 mm", "(assumed)"))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["analyse", "pump-curve"], "Did you mean pump-curves?"),
        (["analyse", "pump-curves", "absent.csv"], "absent.csv: There is no such file"),
        (["analyse", "pump-curves", "--set", "gravity"], "NAME=VALUE"),
        (["analyse", "pump-curves", "--set", "inlet_diameter=67.8"], "has no unit"),
        (["verify", "nothing"], "no practical"),
        (["mark", "absent"], "does not exist"),
    ],
)
def test_a_refusal_exits_2_with_its_remedy(cli, arguments, words):
    status, output, errors = cli(*arguments)
    assert (status, output, words in errors) == (2, "", True)


def test_verify_exits_1_for_a_cell_that_nothing_explains(cli, tmp_path, monkeypatch):
    shutil.copytree(DATA / "pump-affinity", tmp_path / "pump-affinity")
    for name, old, new in (("affinity.printed.csv", "14.133", "14.233"), ("errata.csv", "3457.45", "3400.00")):
        path = tmp_path / "pump-affinity" / name
        path.write_text(path.read_text().replace(old, new))
    monkeypatch.setattr("labkit.analysis.practical.DATA", tmp_path)
    status, output, errors = cli("verify", "pump-affinity", "--json")
    assert (status, json.loads(output)[0]["unexplained"], "14.233" in errors) == (1, 2, True)


def test_init_skips_a_changed_file_and_says_so(cli, tmp_path):
    cli("init", tmp_path)
    (tmp_path / "02-pump-curves.ipynb").write_text("mine")
    (tmp_path / "figures" / "pump-rig.svg").unlink()
    status, output, _ = cli("init", tmp_path)
    assert (status, "Skipped 02-pump-curves.ipynb" in output) == (0, True)
    assert (tmp_path / "02-pump-curves.ipynb").read_text() == "mine"
    assert (tmp_path / "figures" / "pump-rig.svg").exists()


def test_a_file_that_nobody_changed_is_brought_up_to_date(tmp_path):
    Folder(tmp_path, "course").lay_out({"a": b"old"})
    assert Folder(tmp_path, "course").lay_out({"a": b"new"}).written == ["a"]


def test_lab_leaves_the_token_and_the_address_to_jupyter():
    command = lab_command(Path(), "00-start.ipynb", ["--port", "8890"])
    assert command[-2:] == ["--port", "8890"]
    assert not [word for word in command[3:] if "token" in word or "ip=" in word]
