"""The SCPI and query drivers on pyvisa-sim, which stands where a vendor's VISA would. It opens no port or socket."""

import subprocess
import sys
from pathlib import Path

import pytest
import pyvisa

from labkit.instruments import link
from tests.instruments.helpers import acquire, states, until, values_of

METERS = Path(__file__).with_name("simulated-meters.yaml")
LOOP = 'measure = "current", signal = "4-20 mA", range = "0 to 80 m3/h", unit = "m3/h"'


@pytest.fixture
def simulate(monkeypatch):
    managers = []

    def use(definitions=METERS):
        managers.append(manager := pyvisa.ResourceManager(f"{definitions}@sim"))
        monkeypatch.setattr(link, "_manager", lambda library: manager)

    yield use
    managers[0].close()


def device(address, driver="scpi", more=""):
    return f'devices.meter = {{driver = "{driver}", address = "{address}", visa = "vendor", timeout = "0.2 s"{more}}}\n'


@pytest.mark.parametrize(
    "address",
    ["GPIB0::22::INSTR", "USB0::0x1111::0x2222::1234::INSTR", "TCPIP::127.0.0.1::INSTR", "127.0.0.1:5025"],
)
def test_a_multimeter_on_each_kind_of_connection(simulate, address):
    """Serial ports are left out, as pyvisa-sim never says how many bytes are waiting."""
    simulate()
    with acquire(device(address) + f'instruments.flow = {{device = "meter", {LOOP}}}') as acquisition:
        assert values_of(acquisition) == {"flow": pytest.approx(40)}


def test_a_scanner_with_an_overloaded_channel(simulate):
    simulate()
    channels = f"""
        instruments.flow = {{device = "meter", channel = 121, {LOOP}}}
        [instruments.speed]
        device = "meter"
        channel = 102
        measure = "frequency"
        pulses = "4 per rev"
        unit = "rpm"
        [instruments.torque]
        device = "meter"
        channel = 101
        measure = "voltage"
        signal = "0-10 V"
        range = "0 to 40 N*m"
        unit = "N*m"
    """
    with acquire(device("GPIB0::9::INSTR") + channels) as acquisition:
        status = until(lambda: states(acquisition) == {"ok", "overload"} and acquisition.status())
    values = {name: each.value for name, each in status.items()}
    assert values == pytest.approx({"flow": 20, "speed": None, "torque": 10})


def test_a_command_that_the_meter_lacks_is_reported(simulate):
    simulate()
    rig = (
        device("GPIB0::22::INSTR", more=', setup = ["CURR:DC:NPLC 1"]')
        + f'instruments.flow = {{device = "meter", {LOOP}}}'
    )
    with acquire(rig) as acquisition:
        until(lambda: "-113" in acquisition.status()["flow"].message)
        assert acquisition.counts == {"flow": 0}


def test_the_query_driver_reads_the_generator_that_comes_with_pyvisa_sim(simulate):
    simulate("")
    rig = device("GPIB::8::INSTR", "query") + 'instruments.speed = {device = "meter", query = "?FREQ", unit = "rpm"}'
    with acquire(rig) as acquisition:
        assert values_of(acquisition) == {"speed": 100}


def test_usb_and_gpib_name_the_packages_that_they_lack(tmp_path):
    (tmp_path / "rig.toml").write_text("""
        devices.a = {driver = "query", address = "USB0::0x1111::0x2222::1234::INSTR", visa = "python"}
        devices.b = {driver = "query", address = "GPIB0::9::INSTR", visa = "python"}
        instruments.speed = {device = "a", query = "N?", unit = "rpm"}
        instruments.flow = {device = "b", query = "Q?", unit = "m3/h"}
    """)
    code = "import sys, labkit.cli; sys.modules.update(usb=None, gpib=None, gpib_ctypes=None); labkit.cli.main()"
    command = [sys.executable, "-c", code, "doctor", "--rig", tmp_path / "rig.toml", "--practical", "pump-curves"]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    usb, gpib = (next(line for line in lines if address in line) for address in ("USB0::", "GPIB0::"))
    assert ("not_installed" in usb, "pyusb" in usb, "gpib-ctypes" in gpib, "cable" in usb + gpib) == (1, 1, 1, 0)


@pytest.mark.parametrize(
    ("platform", "flow_control", "told"), [("linux", "dtr_dsr", 1), ("win32", "dtr_dsr", 0), ("linux", "rts_cts", 0)]
)
def test_flow_control_that_does_nothing_here_is_pointed_out(monkeypatch, platform, flow_control, told):
    monkeypatch.setattr(link, "sys", type("System", (), {"platform": platform}))
    rig = f"""
        devices.meter = {{driver = "query", address = "COM1", flow_control = "{flow_control}"}}
        instruments.speed = {{device = "meter", query = "N?", unit = "rpm"}}
    """
    assert len(acquire(rig).source.notes) == told
