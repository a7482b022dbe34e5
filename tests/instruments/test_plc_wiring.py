import re
from pathlib import Path

import pytest

from labkit.analysis import registry
from labkit.errors import Refusal
from labkit.instruments.doctor import EXAMPLE
from labkit.instruments.drivers.modbus import Read
from labkit.instruments.drivers.plc_wire import Switch
from labkit.instruments.faults import Fault
from labkit.instruments.rig_source import from_rig
from labkit.instruments.signals import scaled
from labkit.instruments.wiring.devices import counting, read_wiring
from labkit.instruments.wiring.terminals import bit, register
from labkit.session import rig_loading

SINGLE = registry.get("pump-bench-single")
SETTINGS = rig_loading.load(SINGLE, EXAMPLE).settings


def inputs(settings=SETTINGS, practical=SINGLE):
    return {each.quantity: each for each in read_wiring(settings, practical.vocabulary.quantities)[0].inputs}


def test_requests_byte_for_byte():
    exchanges = {
        "01 01 40 00 00 0A A9 CD": Read(1, 1, bit("X0").address, bit("X11").address - bit("X0").address + 1),
        "01 05 48 02 FF 00 3A 5A": Switch.of(1, bit("Y2"), True),
        "01 05 48 08 00 00 5B A8": Switch.of(1, bit("Y10"), False),
        "01 03 00 00 00 0A C5 CD": Read(1, 3, register("D0"), 10),
    }
    assert [exchange.request().hex(" ").upper() for exchange in exchanges.values()] == list(exchanges)


def test_names_are_the_makers():
    bits = {"X1": 0x4001, "X7": 0x4007, "X11": 0x4009, "y7": 0x4807, "Y10": 0x4808, "M10": 10, "0x6002": 0x6002}
    assert {name: bit(name).address for name in bits} == bits
    assert (register("D10"), register("CD0")) == (10, 0x3800)


def test_the_reply_to_another_write_confirms_nothing():
    with pytest.raises(Fault):
        Switch.of(1, bit("Y2"), False).parse(Switch.of(1, bit("Y2"), True).request())


@pytest.mark.parametrize("name", [each.name for each in registry.every() if each.family == SINGLE.family])
def test_the_example_serves_each_practical_of_the_bench_and_writes_nothing(name):
    practical = registry.get(name)
    source = from_rig(rig_loading.load(practical, EXAMPLE).settings, practical.vocabulary.quantities)
    assert (source.controller.writes, source.scannable, len(source.streamed) >= 3) == (False, [], True)


def test_the_example_can_be_printed_and_the_manuals_excerpt_reads(cli):
    assert cli("doctor", "--example")[:2] == (0, EXAMPLE.read_text("utf-8"))
    section = (Path(__file__).parents[2] / "docs/plc.md").read_text("utf-8")
    (excerpt,) = re.findall(r"```toml\n(.*?)```", section, re.S)
    assert (
        inputs(rig_loading.read(SINGLE, excerpt.encode(), Path()).settings)["suction_pressure"].solenoid.address
        == 0x4802
    )


@pytest.mark.parametrize(
    ("name", "count", "value", "flags"),
    [
        ("speed", 300, 3000, ()),
        ("speed", 306, 3060, ("too_high",)),
        ("current", 2000, 3.102, ()),
        ("current", 8400, 13.05, ("too_high", "uncalibrated")),
        ("flow", 0, -0.0792, ("zero_count", "uncalibrated")),
        ("flow", 16383, 53.0, ("full_count", "uncalibrated")),
        ("suction_pressure", 100, -2.2678 * 2.3067, ("uncalibrated",)),
        ("force", 50, 0.27266 * 9.80665, ()),
    ],
)
def test_counts_become_flagged_readings(name, count, value, flags):
    reading = scaled(count, inputs()[name].scaling)
    assert (reading, reading.raw, reading.flags) == (pytest.approx(value, 1e-3), count, flags)


def test_a_number_that_is_no_count_is_a_fault():
    assert [scaled(count, inputs()["flow"].scaling).state for count in (-1, 16384)] == ["out_of_range"] * 2


def test_the_transducers_raw_count_is_read_through_the_reference_tap():
    calibration = registry.get("sensor-calibration")
    settings = rig_loading.load(calibration, EXAMPLE).settings
    pressure, flow = (inputs(counting(settings, name), calibration)["raw_count"] for name in ("pressure", "flow_a"))
    assert (pressure.solenoid.name, flow.solenoid, flow.register, scaled(900, flow.scaling)) == ("Y3", None, 2, 900)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"devices.plc.solenoids": "Y2; Y3; Y8"}, "octal"),
        ({"devices.plc.solenoids": "Y2; Y3; X5"}, "is an input"),
        ({"devices.plc.solenoids": "Y2; Y4"}, "Y3 is not among its solenoids"),
        ({"devices.plc.solenoids": "Y2; Y3; 0x4803"}, "named twice"),
        ({"devices.plc.solenoids": "Y2; Y3;"}, "whole number"),
        ({"devices.plc.pumps": "A = Y2"}, "named twice"),
        ({"devices.plc.pumps": "A = Y0; A = Y1"}, "Name each once"),
        ({"devices.plc.pumps": "B = Y0"}, "not among its pumps"),
        ({"devices.plc.pumps": "A = Y0", "devices.plc.levels": ""}, "levels is needed"),
        ({"devices.plc.levels": "X5; X7"}, "X5 = on"),
        ({"devices.plc.levels": "X5 = wet"}, "on or off"),
        ({"devices.plc.allow_writes": "yes"}, "true, false"),
        ({"devices.plc.station": "0"}, "broadcast"),
        ({"devices.plc.driver": "modbus_rtu"}, "no use for allow_writes"),
        ({"devices.plc.changeover": "0 s"}, "0.05"),
        ({"sensors.pressure.register": "ID100"}, "D, CD"),
        ({"sensors.pressure.tare": "true"}, "cannot be tared"),
        ({"sensors.flow_a.register": "D0"}, "needs the key solenoid"),
        ({"instruments.suction_pressure.solenoid": ""}, "needs the key solenoid"),
    ],
)
def test_mistakes_are_refused_with_the_remedy(changes, words):
    with pytest.raises(Refusal, match=words):
        inputs(SETTINGS | changes)
