import queue
import signal
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from serial.tools import list_ports

from labkit.analysis import registry
from labkit.instruments import doctor
from labkit.instruments.acquisition import Acquisition
from labkit.instruments.emulator import emulate
from labkit.instruments.rig_source import from_rig
from labkit.session import rig_loading
from labkit.simulation.benches import has_bench
from tests.instruments.helpers import QUANTITIES, StillBench, until

LABKIT = [sys.executable, "-c", "import sys, labkit.cli; sys.exit(labkit.cli.main())"]


def test_doctor_lists_ports_without_a_rig(cli, monkeypatch):
    monkeypatch.setattr(list_ports, "comports", lambda: [SimpleNamespace(device="COM7", description="USB Serial")])
    status, output, _ = cli("doctor")
    assert (status, "COM7  USB Serial" in output) == (0, True)


def test_doctor_tells_of_each_channel_and_exits_0(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(doctor, "_SECOND_CHANCE", 1.0)
    with emulate(StillBench(), timeout=0.5) as served:
        (tmp_path / "rig.toml").write_text(served.rig_text, "utf-8")
        served.inject("broken_loop", "flow")
        served.inject("disconnected", "suction_pressure")
        status, output, _ = cli("doctor", "--rig", tmp_path / "rig.toml")
    assert status == 0
    for words in ("ok. 1450 rpm", "broken_loop", "0.00 mA", "disconnected", "Check its cable", "1 of 3", "simulated"):
        assert words in output


def test_doctor_exits_2_for_a_refused_file(cli, tmp_path):
    (tmp_path / "rig.toml").write_text('[instruments.inlet_pressure]\nunit = "bar"\nchanel = 1')
    status, _, errors = cli("doctor", "--rig", tmp_path / "rig.toml")
    assert (status, "instruments.inlet_pressure.channel" in errors) == (2, True)


@pytest.mark.parametrize("name", list(filter(has_bench, registry.names())))
def test_every_bench_has_a_rig_file_that_its_practical_reads(name):
    practical = registry.get(name)
    with emulate(name, 5) as served:
        settings = rig_loading.read(practical, served.rig_text.encode(), Path()).settings
    source = from_rig(settings, practical.vocabulary.quantities)
    assert source.simulated
    assert settings.items() >= served.bench.settings.items()
    assert {(c.quantity, c.unit, c.resolution) for c in source.channels} == {
        (gauge.quantity, gauge.unit, gauge.resolution) for gauge in served.bench.gauges
    }
    addresses = [text for key, text in settings.items() if key.endswith(".address")]
    assert all(address.startswith(("127.0.0.1:", "/")) for address in addresses)


def test_emulate_obeys_its_input_and_serves_on_when_that_is_closed(tmp_path):
    command = [*LABKIT, "emulate", "pump-curves", "--seed", "2", "-o", tmp_path / "rig.toml"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout.readline().startswith("Ready")
            process.stdin.write("delivery_valv 5\ndelivery_valve 500\nhello\ndelivery_valve 0\n")
            process.stdin.close()
            settings = rig_loading.load(registry.get("pump-curves"), tmp_path / "rig.toml").settings
            with Acquisition(from_rig(settings | {"live.window": "1.5 s"}, QUANTITIES), None) as acquisition:
                until(lambda: all(status.steady for status in acquisition.status().values()))
                acquisition.record((outcomes := queue.Queue()).put)
                values = outcomes.get(timeout=60).values
        finally:
            process.terminate()
        said = process.stdout.read()
    assert values["flow"].mean == pytest.approx(0, abs=0.3)
    assert 1400 < values["speed"].mean < 1500
    for words in ("Did you mean delivery_valve", "cannot be set to", "delivery_valve is now 0"):
        assert words in said


def test_emulate_keeps_a_real_rig_file(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(signal, "signal", lambda *_: None)
    (tmp_path / "rig.toml").write_text('inlet_diameter = "40 mm"')
    status, _, errors = cli("emulate", "pump-curves", "-o", tmp_path / "rig.toml")
    assert (status, "is kept" in errors, (tmp_path / "rig.toml").read_text()) == (2, True, 'inlet_diameter = "40 mm"')
