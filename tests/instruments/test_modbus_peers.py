"""The Modbus drivers against pymodbus's server, and the emulator against the clients of pymodbus and libmodbus."""

import os
import re
import shutil
import subprocess

import numpy as np
import pytest
from pymodbus.client import ModbusSerialClient, ModbusTcpClient

from labkit.instruments import doctor
from labkit.instruments.emulator import emulate
from tests.instruments.helpers import StillBench, accepted, acquire, needs_terminals, until, values_of
from tests.instruments.peers import pymodbus_server, station
from tests.instruments.plc_helpers import PumpBench

WIRES = ["tcp", "rtu_over_tcp", pytest.param("rtu", marks=needs_terminals)]
PROTOCOLS = ["modbus_tcp", pytest.param("modbus_rtu", marks=needs_terminals)]


def device(wire, address, timeout=0.3):
    driver = "modbus_tcp" if wire == "tcp" else "modbus_rtu"
    return f'[devices.bus]\ndriver = "{driver}"\naddress = "{address}"\nstation = 7\ntimeout = "{timeout} s"\n'


def channel(name, unit, register, format="uint16", more="", kind="holding"):
    keys = f'unit = "{unit}"\nregister = {register}\nformat = "{format}"\n{more}'
    return f'[instruments.{name}]\ndevice = "bus"\nregister_type = "{kind}"\n{keys}\n'


def answered(status):
    return all(each.state in ("ok", "rejected") for each in status.values())


@pytest.mark.parametrize("wire", WIRES)
def test_a_register_map(wire):
    meter = station(7, holding=[0xE979, 0x42F6, 0xFFFF, 0xFB2E, 12000], inputs=[0xFFE7, 0x0D0A])
    with pymodbus_server(wire, [meter]) as address:
        rig = (
            device(wire, address)
            + channel("flow", "L/min", 0, "float32", 'word_order = "cdab"')
            + channel("torque", "N*m", 2, "int32", "multiplier = 0.01")
            + channel("head", "m", 4, more='multiplier = 0.001\nsignal = "4-20 mA"\nrange = "0 to 40 m"')
            + channel("suction_pressure", "kPa", 0, "int16", kind="input")
            + channel("electric_power", "W", 1, kind="input")
            + channel("speed", "rpm", 900)
        )
        with acquire(rig) as acquisition:
            status = until(lambda: answered(now := acquisition.status()) and now)
    expected = {"flow": 123.456, "torque": -12.34, "head": 20, "suction_pressure": -25, "electric_power": 3338}
    assert {name: each.value for name, each in status.items()} == pytest.approx(expected | {"speed": None})
    assert (status["speed"].state, "900" in status["speed"].message) == ("rejected", True)


STATIONS = [station(3, [1450]), station(7, [36]), station(9, [12])]
ON_THREE_STATIONS = (
    channel("speed", "rpm", 0, more="station = 3")
    + channel("flow", "m3/h", 0)
    + channel("torque", "N*m", 0, more="station = 9")
)
SPOILT = {
    "silent": lambda frame: b"",
    "noise": lambda frame: frame[:-2] + b"\xa7" * 9,
    "half_frame": lambda frame: frame[:-2],
}


def spoiling(wire, faults):
    """Gives each station the fault that it has in ``faults`` at the time."""
    return lambda frame: SPOILT.get(faults.get(frame[6 if wire == "tcp" else 0]), bytes)(frame)


@pytest.mark.parametrize(
    ("wire", "fault"),
    [("tcp", "silent"), ("rtu_over_tcp", "noise"), pytest.param("rtu", "half_frame", marks=needs_terminals)],
)
def test_a_station_that_fails_leaves_the_others_reading_and_comes_back(wire, fault):
    faults = {}
    with (
        pymodbus_server(wire, STATIONS, spoiling(wire, faults)) as address,
        acquire(device(wire, address) + ON_THREE_STATIONS) as acquisition,
    ):
        assert values_of(acquisition) == {"speed": 1450, "flow": 36, "torque": 12}
        faults[7] = fault
        until(lambda: (now := acquisition.status()["flow"]).state == fault and "station 7" in now.message)
        counts = acquisition.counts
        until(lambda: all(acquisition.counts[name] > counts[name] + 5 for name in ("speed", "torque")))
        assert acquisition.counts["flow"] == counts["flow"]
        faults.clear()
        assert values_of(acquisition) == {"speed": 1450, "flow": 36, "torque": 12}
        assert [np.unique(accepted(acquisition, name)).tolist() for name in ("speed", "flow")] == [[1450], [36]]


@needs_terminals
def test_doctor_finds_the_one_station_that_answers(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(doctor, "_SECOND_CHANCE", 1.0)
    with pymodbus_server("rtu", STATIONS, spoiling("rtu", {3: "silent", 7: "silent"})) as address:
        (tmp_path / "rig.toml").write_text(device("rtu", address, 0.6) + ON_THREE_STATIONS)
        output = cli("doctor", "--rig", tmp_path / "rig.toml", "--practical", "pump-curves")[1]
    found = dict(re.findall(r"(\w+) \(bus, .*?\): (\w+)\.", output))
    assert found == {"speed": "silent", "flow": "silent", "torque": "ok"}


def test_the_plc_driver_switches_the_coils_that_it_names():
    """In Xinje's map, X0 is at 0x4000 and Y0 at 0x4800. Y2 is found on, and so is Y5, which is not labkit's."""
    coils = {0x4000: [n == 5 for n in range(16)], 0x4800: [n in (2, 5) for n in range(16)]}
    with pymodbus_server("rtu_over_tcp", [station(1, holding=[0, 2400], coils=coils)]) as address:
        rig = f"""
            instruments.speed = {{device = "plc", register = "D1", unit = "rpm"}}
            [devices.plc]
            driver = "plc"
            address = "{address}"
            timeout = "0.3 s"
            allow_writes = true
            solenoids = ["Y2", "Y3"]
            levels = ["X5 = on"]
            pumps = ["A = Y0"]
        """
        host, port = address.split(":")
        with ModbusTcpClient(host, port=int(port), framer="rtu") as client:

            def outputs():
                return np.flatnonzero(client.read_coils(0x4800, count=16).bits).tolist()

            with acquire(rig) as acquisition:
                assert (values_of(acquisition), outputs()) == ({"speed": 2400}, [5])
                acquisition.source.controller.switch_pump("A", True)
                until(lambda: outputs() == [0, 5])
            until(lambda: outputs() == [5])


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_pymodbus_own_client_reads_the_emulator(protocol):
    with emulate(StillBench(), protocols=[protocol]) as served:
        host, _, port = next(iter(served.servers.values())).port.address.partition(":")
        with ModbusTcpClient(host, port=int(port)) if port else ModbusSerialClient(host) as client:
            registers = client.read_input_registers(2, count=2, device_id=1).registers
            assert client.convert_from_registers(registers, client.DATATYPE.FLOAT32) == 36.5


@pytest.fixture
def mbpoll():
    """Asks the one device of an emulator once. Gives the values by address, or else the complaint."""
    if not shutil.which("mbpoll"):
        (pytest.fail if os.environ.get("LABKIT_REQUIRE_MBPOLL") else pytest.skip)("mbpoll is not installed.")

    def poll(served, options, *written):
        host, _, port = next(iter(served.servers.values())).port.address.partition(":")
        line = ["-m", "tcp", "-p", port] if port else ["-m", "rtu", "-P", "none"]
        command = ["mbpoll", "-1", "-0", "-o", "10", *line, *options.split(), host, *written]
        done = subprocess.run(command, capture_output=True, text=True, env=os.environ | {"LC_ALL": "C"})
        return done.stderr or {int(at): float(value) for at, value in re.findall(r"\[(\d+)\]:\s+(\S+)", done.stdout)}

    return poll


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_mbpoll_reads_the_emulated_meter(mbpoll, protocol):
    with emulate(StillBench(), protocols=[protocol]) as served:
        loop = 4 + 16 * 1450 / 3000
        assert mbpoll(served, "-t 3:float -B -r 0 -c 3") == pytest.approx({0: loop, 2: 36.5, 4: -0.25}, rel=1e-5)
        assert "Illegal data address" in mbpoll(served, "-t 3 -r 6")
        assert "Illegal function" in mbpoll(served, "-t 4 -r 0")


@needs_terminals
def test_mbpoll_works_the_emulated_plc(mbpoll):
    with emulate(PumpBench(), protocols=["plc"]) as served:
        assert mbpoll(served, f"-t 0 -r {0x4004} -c 4") == {0x4004: 0, 0x4005: 1, 0x4006: 0, 0x4007: 1}
        assert mbpoll(served, f"-t 0 -r {0x4803}", "1") == {}
        assert served.servers["plc"].twin.open_now == ["Y3"]
        count = mbpoll(served, "-t 4 -r 8")[8]
        slope, intercept = (
            float(served.settings[f"sensors.speed_a.{key}"].split()[0]) for key in ("slope", "intercept")
        )
        assert slope * count + intercept == pytest.approx(2400, abs=slope)
