import subprocess
import sys
import threading
import time
from types import SimpleNamespace

import pytest
import pyvisa
import serial

from labkit.instruments import link
from labkit.instruments.acquisition import Acquisition
from labkit.instruments.emulator import emulate
from labkit.instruments.rig_source import from_rig
from tests.instruments.helpers import (
    QUANTITIES,
    StillBench,
    acquire,
    needs_terminals,
    scripted,
    states,
    until,
    values_of,
)

SHOWN = {"speed": 1450, "flow": 36.5, "suction_pressure": -0.25}


def on(served, changes=None):
    return Acquisition(from_rig(served.settings | (changes or {}), QUANTITIES), None)


def test_a_multimeter_across_a_shunt():
    replies = {b"SYST:ERR?": b'+0,"No error"\r\n', b"READ?": b"+3.00000000E+00\r\n"}
    heard = []
    with scripted(lambda request: heard.append(request) or replies.get(request, b"")) as address:
        rig = f"""
            [devices.dmm]
            driver = "scpi"
            address = "{address}"
            timeout = "0.3 s"
            setup = ["VOLT:DC:NPLC 1", "SYST:REM"]
            [instruments.flow]
            device = "dmm"
            measure = "voltage"
            signal = "4-20 mA"
            shunt = "250 ohm"
            range = "0 to 3.6 m3/h"
            unit = "L/min"
        """
        with acquire(rig) as acquisition:
            assert values_of(acquisition) == {"flow": pytest.approx(30)}
    assert heard[:6] == [b"SYST:REM", b"*CLS", b"CONF:VOLT:DC", b"VOLT:DC:NPLC 1", b"SYST:ERR?", b"READ?"]


def test_a_scanner_that_rejects_its_set_up_is_not_read():
    with (
        emulate(StillBench(), protocols=["scpi"]) as served,
        on(served, {"instruments.flow.channel": "305"}) as acquisition,
    ):
        until(lambda: "-222" in acquisition.status()["flow"].message)
        assert set(acquisition.counts.values()) == {0}


def test_a_counter_left_streaming_is_put_in_command_mode():
    with emulate(StillBench(), protocols=["mighty_1c"], timeout=0.3) as served:
        served.servers["counter"].twin.streaming = True
        with on(served) as acquisition:
            assert values_of(acquisition) == SHOWN


def test_a_vendors_library_is_used_through_plain_visa_calls(monkeypatch):
    monkeypatch.setattr(link, "_manager", lambda library: pyvisa.ResourceManager("@py"))
    with (
        emulate(StillBench(), protocols=["mighty_1c", "scpi", "modbus_tcp"], timeout=0.5) as served,
        on(served, {f"devices.{name}.visa": "vendor" for name in served.servers}) as acquisition,
    ):
        assert values_of(acquisition) == pytest.approx(SHOWN)


class BusInstrument:
    def __init__(self):
        self.replies, self.unasked_reads = [], 0

    def write_raw(self, data):
        self.replies.append(b"1450")

    def read_raw(self):
        self.unasked_reads += not self.replies
        return self.replies.pop()

    def close(self):
        pass


@pytest.mark.parametrize(("installed", "visa", "used"), [(1, "auto", "@ivi"), (0, "auto", "@py"), (0, "vendor", "")])
def test_gpib_goes_through_a_vendors_visa_if_there_is_one(monkeypatch, installed, visa, used):
    instrument, opened = BusInstrument(), []

    def manager(library):
        if library == "@ivi" and not installed:
            raise OSError("Could not open VISA library")
        return SimpleNamespace(open_resource=lambda *_, **__: opened.append(library) or instrument)

    monkeypatch.setattr(link, "_manager", manager)
    rig = f"""
        devices.meter = {{driver = "query", address = "GPIB0::9::INSTR", timeout = "0.1 s", visa = "{visa}"}}
        instruments.speed = {{device = "meter", query = "N?", unit = "rpm"}}
    """
    with acquire(rig) as acquisition:
        until(lambda: acquisition.counts["speed"] if used else "Install" in acquisition.status()["speed"].message)
    assert ("".join(opened), instrument.unasked_reads) == (used, 0)


@needs_terminals
def test_running_a_cell_again_takes_the_port_over_and_stopping_frees_it():
    with emulate(StillBench(), protocols=["line_stream"], rate=50) as served:
        address = served.servers["board"].port.address
        with on(served) as first:
            values_of(first)
            with on(served, {"devices.board.address": f"ASRL{address}::INSTR"}) as second:
                assert (first.running, states(first)) == (False, {"stopped"})
                assert values_of(second) == pytest.approx(SHOWN)
                assert [thread.name for thread in threading.enumerate()].count("labkit reader") == 1
        with serial.Serial(address, exclusive=True):
            second.start()
            until(lambda: states(second) == {"busy"})
        assert values_of(second) == pytest.approx(SHOWN)
        second.stop()


@needs_terminals
def test_a_port_that_is_not_there_is_named(tmp_path):
    rig = f"""
        devices.counter = {{driver = "mighty_1c", address = "{tmp_path}/ttyUSB0"}}
        instruments.speed = {{device = "counter", unit = "rpm"}}
    """
    with acquire(rig) as acquisition:
        until(lambda: states(acquisition) == {"disconnected"})
        assert "ttyUSB0" in acquisition.status()["speed"].message


def test_stopping_does_not_wait_for_a_timeout():
    with emulate(StillBench(), timeout=30) as served, on(served) as acquisition:
        served.inject("silent")
        until(lambda: served.servers["scanner"].heard)
        began = time.monotonic()
        acquisition.stop()
        assert time.monotonic() - began < 2.5
        assert "labkit reader" not in [thread.name for thread in threading.enumerate()]


def test_describing_a_rig_imports_no_instrument_library():
    code = """
import sys
from labkit.analysis import registry
from labkit.instruments.rig_source import from_rig
from labkit.instruments.emulator import emulate
with emulate("pump-curves") as served:
    assert from_rig(served.settings, registry.get("pump-curves").vocabulary.quantities)
assert not {"pyvisa", "pymodbus", "serial"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", code], check=True)
