"""``labkit rig``: the template names every key, states nothing, and loads with any line uncommented."""

import re
from pathlib import Path

import pytest

from labkit.analysis import registry
from labkit.quantities import rig_file
from labkit.session import rig_keys, rig_loading, rig_sections, rig_template

KEY = re.compile(r"^# ", re.MULTILINE)


def read(practical, text):
    return rig_loading.read(practical, text.encode(), Path()).settings


@pytest.mark.parametrize("name", registry.built_in())
def test_it_states_nothing_and_names_every_key(name):
    practical = registry.get(name)
    text = rig_template.write(practical)
    assert read(practical, text) == {}
    stated = read(practical, re.sub(r"(?m)^#", "", text))
    assert stated.keys() >= {*practical.vocabulary.parameters, "based_on"}
    assert not [key for key, each in practical.vocabulary.parameters.items() if each.is_dimension and stated[key]]
    for quantity in rig_keys.instruments(practical, rig_keys.usual_rig(practical)):
        assert f"instruments.{quantity.name}.accuracy" in stated
    for parameter in practical.vocabulary.parameters.values():
        assert all(f'"{choice}"' in text for choice in parameter.choices)


@pytest.mark.parametrize("name", registry.built_in())
def test_any_one_line_can_be_uncommented(name):
    practical = registry.get(name)
    heading = ""
    for line in rig_template.write(practical).splitlines():
        if line.startswith("["):
            heading = line
        elif line.startswith("# ") and not line.endswith('""'):
            assert len(read(practical, f"{heading}\n{line[1:]}")) == 1, line


def test_the_command_prints_the_dimensions_first(cli):
    text = cli("rig", "pelton-turbine")[1]
    assert {"speed", "voltage"} <= rig_file.load_toml(KEY.sub("", text).encode())["fixed"].keys()
    assert next(iter(rig_file.read(KEY.sub("", text).encode()))) == "inlet_diameter"
    assert read(registry.get("elbow-loss"), KEY.sub("", text))["flow_meter"] == "flowmeter"


def test_a_file_for_a_course_gives_each_rig_its_own_dimensions(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "course.toml").write_text(
        '[practicals.gate]\nbased_on = "elbow-loss"\n[practicals.visit]\nnotebook = "visit.ipynb"'
    )
    text = cli(
        "rig", "pump-curves", "pelton-turbine", "visit", "elbow-loss", "gate", "pump-affinity", "kaplan-turbine"
    )[1]
    content = rig_file.load_toml(KEY.sub("", text).encode())
    assert ("water_temperature" in content, "visit" in content) == (True, False)
    assert (list(content["gate"]), "inlet_diameter" in content["pump-affinity"]) == (["handbook_coefficient"], False)
    for bore in ("40 mm", "25 mm"):
        text = text.replace('# inlet_diameter = ""', f'inlet_diameter = "{bore}"', 1)
    assert read(registry.get("kaplan-turbine"), text) == {}
    bores = [read(registry.get(name), text) for name in ("pump-curves", "pump-affinity", "pelton-turbine")]
    assert bores == [{"inlet_diameter": bore} for bore in ("40 mm", "40 mm", "25 mm")]


def test_a_file_for_every_practical_states_nothing_and_names_every_dimension():
    practicals = [registry.get(name) for name in registry.built_in()]
    text = rig_template.write_for_course(practicals)
    assert rig_file.read(text.encode()) == {}
    sections = rig_sections.split(KEY.sub("", text).encode())
    for practical in practicals:
        dimensions = {name for name, each in practical.vocabulary.parameters.items() if each.is_dimension}
        assert rig_sections.taken(practical, sections).keys() >= dimensions, practical.name
