"""Where wiring goes in rig files as people keep them, and what stays as it was."""

from dataclasses import replace
from pathlib import Path

import pytest

from labkit.analysis import registry
from labkit.errors import Refusal
from labkit.quantities import rig_editing, rig_file
from labkit.session import rig_loading, rig_template
from labkit.session.session import session_for
from labkit.session.setup import wiring_file
from labkit.session.sources import wiring_settings

BOARD = {"driver": "line_stream", "address": "COM3", "line": 'Q:{value} "a" \\\nT:{value} °C'}
FLOW = {"device": "board", "channel": "1", "unit": "L/s", "calibration": "0 = 0 L/s; 10 = 2 L/s"}
WIRED = {f"devices.board.{key}": text for key, text in BOARD.items()}
WIRED |= {f"instruments.flow.{key}": text for key, text in FLOW.items()}
OLD = """# Bench 2
inlet_diameter = "40 mm"  # calipers

# The old meter
[devices.old]
driver = "modbus_tcp"  # through the gateway
address = "127.0.0.1:502"

[instruments.flow]  # electromagnetic
device = "old"
register = 4  # page 12
register_type = "input"
format = "int16"
unit = "m3/h"  # as displayed
calibration = [
  "0 = 0 m3/h",  # valve shut
  "900 = 9 m3/h",
]
warn_above = "20 m3/h"

# Headings in the students' files
[columns]
Caudal = "flow"
# The end"""


def save(content=None, session=None):
    if content is not None:
        Path("rig.toml").write_bytes(content if isinstance(content, bytes) else content.encode())
    session = session or session_for("pump-curves")
    changes = wiring_file.device_changes(wiring_settings(session), "board", BOARD)
    path, _ = wiring_file.save(session, changes | wiring_file.channel_changes("flow", FLOW), keep_copy=True)
    assert WIRED.items() <= wiring_settings(session).items()
    return path.read_bytes().decode()


def settings_of(practical):
    return rig_loading.load(registry.get(practical), Path("rig.toml")).settings


@pytest.mark.parametrize(("encoding", "ending"), [("utf-8", "\n"), ("utf-16", "\r\n"), ("cp1252", "\r\n")])
def test_new_wiring_replaces_the_old_and_every_comment_stays_in_its_place(kernel, encoding, ending):
    data = OLD.replace("Bench", "Ensayo nº").replace("\n", ending).encode(encoding)
    text = save(data)
    kept = {"inlet_diameter": "40 mm", "instruments.flow.warn_above": "20 m3/h", "columns.Caudal": "flow"}
    assert settings_of("pump-curves") == kept | WIRED
    comments = [line[line.index("#") :] for line in data.decode(encoding).splitlines() if "#" in line]
    assert [comment for comment in comments if comment not in text] == []
    assert f"files{ending}[columns]" in text
    assert text.count("\n") == text.count(ending)
    assert Path("rig.toml.1.old").read_bytes() == data


@pytest.mark.parametrize(
    "content",
    [
        "",
        'instruments.flow.unit = "m3/h"\ninstruments.speed.unit = "rpm"\ninstruments.flow.accuracy = "1 %"',
        'instruments = {flow = {unit = "m3/h", range = "0 to 9 m3/h"}}\ndevices = {}',
        '[instruments]\nflow = {unit = "m3/h"}\nspeed.unit = "rpm"\n',
        '[instruments.speed]\nunit = "rpm"\n[live]\nwindow = "2 s"\n[instruments.flow]\nunit = "m3/h"\n',
        "[instruments.flow]\nunit = “m3/h”\n",
    ],
)
def test_every_way_of_writing_a_table(kernel, content):
    save(content)
    others = {key: text for key, text in rig_file.read(content.encode()).items() if not key.endswith("range")}
    assert settings_of("pump-curves") == others | WIRED


def test_the_commented_template_stays_whole(kernel):
    template = rig_template.write(registry.get("pump-curves"))
    lines = iter(save(template).splitlines())
    assert all(line in lines for line in template.splitlines() if line)


def test_in_a_file_for_several_rigs_only_this_kind_is_wired(kernel):
    save('[instruments.flow]\nunit = "m3/h"\n[turbine]\nwater_temperature = "15 degC"\n')
    assert WIRED.items() <= settings_of("pump-affinity").items()
    assert settings_of("francis-turbine") == {"instruments.flow.unit": "m3/h", "water_temperature": "15 degC"}


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ('[pump-affinity.instruments.flow]\nunit = "m3/h"\n', "pump-affinity"),
        ('[pump.instruments.flow]\nrange = "0 to 9 L/s"\n[pump-curves.instruments.flow]\nunit = "L/s"\n', "spread"),
    ],
)
def test_nothing_is_saved_that_another_heading_would_misread(kernel, content, words):
    with pytest.raises(Refusal, match=words):
        save(content)
    assert [path.read_text() for path in Path().glob("rig.toml*")] == [content]


@pytest.mark.parametrize("content", [None, "# Nothing yet\n"])
def test_a_rig_that_was_only_in_the_work_is_kept_but_gives_no_leave_to_write(kernel, content):
    session = session_for("pump-curves")
    plc = {"devices.plc.driver": "plc", "devices.plc.address": "COM9", "devices.plc.allow_writes": "true"}
    by_hand = {"instruments.flow.unit": "m3/h", "outlet_diameter": "30 mm"}
    own = replace(session.work.own, rig_file={"inlet_diameter": "40 mm"} | plc, settings=by_hand)
    session.change(replace(session.work, own=own))
    text = save(content, session)
    assert ('inlet_diameter = "40 mm"' in text, "allow_writes" in text) == (True, False)
    assert session.work.own.settings == {"outlet_diameter": "30 mm"}


def test_an_edit_that_would_not_read_back_is_refused():
    with pytest.raises(Refusal, match="by hand"):
        rig_editing.edited(b'devices = "none"\n', {"devices.board.baud": 9600})
