"""``labkit rig``: the template names every key, states nothing, and loads with any line uncommented."""

import re
from pathlib import Path

import pytest

from labkit.analysis import registry
from labkit.quantities import rig_file
from labkit.session import rig_keys, rig_loading, rig_template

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
