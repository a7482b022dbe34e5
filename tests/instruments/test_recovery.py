"""An emulator that is stopped and started again, and a rig that changes under a connected panel."""

import json
import socket
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

from labkit.instruments.acquisition import Acquisition
from labkit.instruments.emulator import emulate
from labkit.instruments.rig_source import from_rig
from labkit.quantities import rig_file
from labkit.session import sources
from labkit.session.session import session_with_readings
from labkit.widgets.live import LivePanel
from tests.instruments.helpers import QUANTITIES, StillBench, needs_terminals, states, until, values_of


def addresses(served):
    return [server.port.address for server in served.servers.values()]


def test_reading_goes_on_after_a_restart():
    with emulate(bench := StillBench(), protocols=["line_stream", "modbus_rtu", "modbus_tcp"], timeout=0.3) as first:
        (acquisition := Acquisition(from_rig(first.settings, QUANTITIES))).start()
        values_of(acquisition)
    with acquisition:
        until(lambda: states(acquisition) == {"disconnected"})
        bench.values = {"speed": 2900, "flow": 12.5, "suction_pressure": 0.5}
        with emulate(bench, protocols=["line_stream", "modbus_rtu", "modbus_tcp"], earlier=first.settings):
            assert values_of(acquisition) == pytest.approx(bench.values)


def test_a_second_emulator_leaves_the_addresses_of_one_that_runs():
    with emulate(StillBench(), timeout=0.3) as first:
        with emulate(StillBench(), earlier=first.settings) as second:
            assert not set(addresses(first)) & set(addresses(second))
        with Acquisition(from_rig(first.settings, QUANTITIES)) as acquisition:
            assert values_of(acquisition)["speed"] == 1450


def test_another_seed_keeps_the_addresses_and_other_channels_do_not():
    with emulate("pump-curves", 1, protocols=["modbus_rtu"]) as first:
        pass
    for name, kept in (("pump-curves", True), ("pelton-turbine", False)):
        with emulate(name, 2, protocols=["modbus_rtu"], earlier=first.settings) as later:
            assert (addresses(later) == addresses(first)) == kept


@needs_terminals
@pytest.mark.parametrize("folder", ["mine", "labkit-abcdefgh"])
def test_an_edited_address_is_not_taken(tmp_path, monkeypatch, folder):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    (kept := tmp_path / folder / "counter").parent.mkdir()
    kept.write_text("notes")
    earlier = {"devices.counter.address": str(kept), "devices.scanner.address": "127.0.0.1:99999"}
    with emulate(StillBench()) as first:
        pass
    with emulate(StillBench(), earlier=first.settings | earlier) as served:
        assert not set(addresses(served)) & set(earlier.values())
    assert kept.read_text() == "notes"


@contextmanager
def command(folder, *options):
    """Yields what it says before its controls, and is then killed."""
    line = [sys.executable, "-m", "labkit", "emulate", "pump-curves", *options]
    with subprocess.Popen(line, cwd=folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        try:
            said = ""
            while "Type a control" not in said:
                more = process.stdout.readline()
                assert more, said
                said += more
            yield said
        finally:
            process.kill()


def test_the_command_writes_the_same_file_after_it_was_killed(tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    with command(tmp_path) as said:
        written = (tmp_path / "emulated-rig.toml").read_text()
        assert "Load a rig file" in said
    (path := tmp_path / "rig.toml").write_text(written)
    with command(tmp_path, "-o", "rig.toml") as said:
        assert (path.read_text(), "as before" in said, "Load a rig file" in said) == (written, True, False)
        port = rig_file.load_toml(path.read_bytes())["devices"]["scanner"]["address"].partition(":")[2]
        socket.create_connection(("127.0.0.1", int(port))).close()


def test_the_emulators_file_is_not_turned_round_by_the_folders_rig(kernel):
    Path("rig.toml").write_text('[instruments.suction_pressure]\nreads = "vacuum"\n')
    with command(Path.cwd()):
        written = Path("emulated-rig.toml").read_bytes()
    assert kernel.form("pump-curves").do("upload", written, name="emulated-rig.toml")["refused"] == ""
    source = sources.from_instruments(session_with_readings("pump-curves"), sources.RIG).source
    assert [each.unit for each in source.channels if each.quantity == "suction_pressure"] == ["kgf/cm2"]


def tick(page):
    return json.loads(page.widget.tick)


def shown(page):
    return [tile["value"] for tile in tick(page).get("tiles", ())]


def test_the_panel_gives_each_device_one_line_and_the_advice_once(kernel):
    with emulate("pump-curves", protocols=["scpi", "modbus_tcp"]) as served:
        Path("rig.toml").write_text(served.rig_text)
    page = kernel.show(LivePanel(session_with_readings("pump-curves"), 0))
    page.do("connect", source="rig", seed="0")
    until(lambda: {tile["state"] for tile in tick(page).get("tiles", ())} == {"disconnected"})
    now = tick(page)
    assert (len(now["tiles"]) > 2, len(now["faults"]), len(now["advice"])) == (True, 2, 1)
    for name, server in served.servers.items():
        assert [each["details"].count(server.port.address) for each in now["faults"] if name in each["line"]] == [1]


def test_a_rig_file_loaded_while_connected_is_pointed_out_until_it_takes_effect(kernel):
    with emulate(StillBench(), protocols=["modbus_tcp"], timeout=0.3) as served:
        form, page = kernel.form(), kernel.show(LivePanel(session_with_readings("pump-curves"), 0))

        def load(changes):
            data = rig_file.write(served.settings | changes, "pump-curves").encode()
            assert not form.do("upload", data, name="rig.toml")["refused"]
            return page.view["outdated"]

        load({})
        page.do("connect", source="rig", seed="0")
        until(lambda: "36.5" in shown(page))
        assert not load({"inlet_diameter": "40 mm"})
        assert load({"instruments.flow.multiplier": "2"})
        assert not page.do("reconnect")["outdated"]
        until(lambda: "73.0" in shown(page))
        assert form.do("upload", b'inlet_diameter = "40 mm"', name="rig.toml")
        view = page.do("reconnect")
        assert (view["connected"], "no longer" in view["refused"]) == (None, True)


def test_a_virtual_bench_is_outdated_by_other_meters(kernel):
    form, page = kernel.form(), kernel.show(LivePanel(session_with_readings("pump-curves"), 0))
    assert not page.do("connect", source="bench", seed="3")["outdated"]
    form.do("upload", b'[instruments.flow]\nunit = "L/min"', name="rig.toml")
    assert page.view["outdated"]
    view = page.do("reconnect")
    assert (view["outdated"], view["seed"], "L/min" in str(view["channels"])) == (False, "3", True)
