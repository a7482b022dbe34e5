import json
import re
import socket
from pathlib import Path

import pytest

from labkit.analysis import registry
from labkit.errors import Refusal
from labkit.instruments.rig_source import from_rig
from labkit.instruments.signals import scaled
from labkit.instruments.wiring import keys
from labkit.instruments.wiring.address import read_address
from labkit.instruments.wiring.devices import counting, read_wiring
from labkit.quantities import rig_file
from labkit.quantities.quantity import number
from labkit.session import rig_loading
from tests.instruments.helpers import QUANTITIES

DOCS = Path(__file__).parents[2] / "docs"
MANUAL = "".join((DOCS / page).read_text("utf-8") for page in ("instruments-reference.md", "plc.md"))
EXAMPLES = re.findall(r"```toml\n(.*?)```", MANUAL.partition("## An oscilloscope")[0], re.DOTALL)
RIG = {
    "devices.board.driver": "line_stream",
    "devices.board.address": "COM3",
    "devices.board.fields": "2",
    "instruments.flow.device": "board",
    "instruments.flow.channel": "1",
    "instruments.flow.unit": "L/min",
}


def read(settings, practical="pump-curves"):
    return rig_loading.read(registry.get(practical), rig_file.write(settings, practical).encode(), Path()).settings


def test_the_manuals_rigs_analyse_without_opening_anything(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(socket, "socket", None)
    (tmp_path / "rig.toml").write_text("\n".join(EXAMPLES), "utf-8")
    status, output, _ = cli("analyse", "pump-curves", "--rig", tmp_path / "rig.toml", "--json")
    assert (status, json.loads(output)["practical"]) == (0, "pump-curves")
    for example in EXAMPLES:
        rig_loading.read(registry.get("pump-curves"), example.encode(), tmp_path)


def test_the_manuals_rigs_scale_as_it_says():
    settings = rig_file.read("\n".join(EXAMPLES).encode())
    scalings = {each.quantity: each.scaling for wired in read_wiring(settings, QUANTITIES) for each in wired.inputs}
    signals = {"speed": 1450, "flow": 0.012, "torque": 2.5, "discharge_pressure": 512, "suction_pressure": 307}
    signals |= {"electric_power": 2518, "water_temperature": 18.5}
    assert {name: scaled(signals[name], scaling) for name, scaling in scalings.items()} == pytest.approx(
        {"speed": 1450, "flow": 40, "torque": 12.5, "discharge_pressure": 2, "suction_pressure": -0.5}
        | {"electric_power": 251.8, "water_temperature": 18.5}
    )
    source = from_rig(settings, QUANTITIES)
    assert (source.simulated, source.steadiness.window, source.steadiness.tolerance) == (False, 5, 0.005)


def test_the_manual_has_every_key():
    names = [*keys.DEVICE, *keys.CHANNEL, *keys.LIVE, *keys.DRIVERS]
    assert [name for name in names if f"`{name}`" not in MANUAL] == []


@pytest.mark.parametrize(
    ("name", "given", "signal", "expected"),
    [
        ("flow", {"pulses": "450 per L"}, 75, 10),
        ("speed", {"pulses": "4 per rev", "unit": "rpm"}, 100, 1500),
        ("flow", {"signal": "0-10V", "range": "0 L/s; 2 L/s"}, 5, 60),
        ("flow", {"calibration": "0 = 1 L/min; 1 = 1 L/min; 2 = 4 L/min"}, 1, 2),
        ("water_temperature", {"signal": "4–20 mA", "range": "32 to 212 degF", "unit": "°C"}, 12, 50),
    ],
)
def test_scalings(name, given, signal, expected):
    channel = {"device": "board", "channel": "2", "unit": "L/min"} | given
    settings = read(RIG | {f"instruments.{name}.{key}": text for key, text in channel.items()})
    assert scaled(signal, read_wiring(settings, QUANTITIES)[0].inputs[-1].scaling) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"devices.board.adress": "COM3"}, "Did you mean devices.board.address"),
        ({"device.board.baud": "9600"}, "Did you mean devices.board.baud"),
        ({"devices.board.driver": "linestream"}, "Did you mean line_stream"),
        ({"live.windw": "3 s"}, "Did you mean live.window"),
        ({"live.window": "3"}, "has no unit"),
        ({"instruments.flow.chanel": "1"}, "Did you mean instruments.flow.channel"),
        ({"instruments.flow.device": "bord"}, "Did you mean board"),
        ({"instruments.flow.signal": "4-20"}, "Did you mean 4-20 mA"),
        ({"instruments.outlet_tap_distance.device": "board"}, "is not a setting"),
        ({"devices.board.address": ""}, "needs an address"),
        ({"devices.board.address": "the usb one"}, "not an address"),
        ({"devices.board.address": "ASRLloop://::INSTR"}, "not an address"),
        ({"devices.board.baud": "96"}, "from 300"),
        ({"devices.board.fields": ""}, "needs the key fields"),
        ({"devices.board.setup": "*RST"}, "will not send it"),
        ({"devices.board.setup": "CONF:VOLT:DC;:OUTP ON"}, "will not send it"),
        ({"instruments.flow.register": "3"}, "no use for register"),
        ({"instruments.flow.channel": "3"}, "no channel above 2"),
        ({"instruments.flow.unit": ""}, "needs the key unit"),
        ({"instruments.flow.device": ""}, "needs the key device"),
        ({"instruments.flow.signal": "4-20 mA"}, "needs the range"),
        ({"instruments.flow.range": "0 to 10 bar"}, "“bar”.*L/min"),
        ({"instruments.flow.range": "10 to 0 L/min"}, "lower end"),
        ({"instruments.flow.calibration": "1 = 2 L/min"}, "two or more"),
        ({"instruments.flow.pulses": "4 per rev"}, "450 per L"),
        (
            {"devices.b.driver": "mighty_1c", "devices.b.address": "ASRL3::INSTR"}
            | {"instruments.speed.device": "b", "instruments.speed.unit": "rpm"},
            "same address as board",
        ),
    ],
)
def test_mistakes_are_refused_with_the_remedy(changes, words):
    with pytest.raises(Refusal, match=words):
        read(RIG | changes)


def test_a_family_shares_one_file():
    barometer = {"device": "board", "channel": "2", "unit": "hPa", "resolution": "1 mmHg"}
    settings = RIG | {f"instruments.barometer.{key}": text for key, text in barometer.items()}
    assert read(settings) == RIG
    assert [channel.quantity for channel in from_rig(settings, QUANTITIES).channels] == ["flow"]
    quantities = registry.get("cavitation-npsh").vocabulary.quantities
    channel = from_rig(read(settings, "cavitation-npsh"), quantities).channels[-1]
    assert (channel.quantity, channel.unit, channel.resolution) == ("barometer", "hPa", pytest.approx(1.33322, 1e-5))
    assert from_rig({"instruments.flow.unit": "L/min"}, QUANTITIES) is None


def test_a_vacuum_gauge_says_so_in_its_unit():
    gauge = {"device": "board", "channel": "2", "unit": "cm Hg", "reads": "vacuum"}
    settings = read(RIG | {f"instruments.suction_pressure.{key}": text for key, text in gauge.items()})
    assert from_rig(settings, QUANTITIES).channels[0].unit == "cmHg vac"


def test_addresses_as_visa_names():
    texts = ("com3", "/dev/ttyUSB0", "localhost:5025", "GPIB0::9::INSTR")
    assert [read_address(text).resource for text in texts] == [
        "ASRL3::INSTR",
        "ASRL/dev/ttyUSB0::INSTR",
        "TCPIP::127.0.0.1::5025::SOCKET",
        "GPIB0::9::INSTR",
    ]


SENSOR = {"device": "board", "channel": "2", "slope": "0.0106538 psi per count", "intercept": "-3.3332 psi"}
SENSED = RIG | {f"sensors.tap.{key}": text for key, text in (SENSOR | {"calibrated_range": "2.5 to 32 psi"}).items()}
SENSED |= {"instruments.discharge_pressure.sensor": "tap", "instruments.discharge_pressure.unit": "kPa"}


def test_a_sensors_line_is_converted_to_the_unit_of_each_channel():
    scaling = read_wiring(read(SENSED), QUANTITIES)[0].inputs[-1].scaling
    assert scaled(1000, scaling) == pytest.approx(7.3206 * 6.894757)
    assert scaling.calibrated == pytest.approx((17.2369, 220.632), 1e-5)


def test_a_raw_count_is_streamed_alone_and_unscaled():
    (board,) = read_wiring(counting(SENSED, "tap"), QUANTITIES | {"raw_count": number("raw_count", "Raw count")})
    assert [(each.quantity, each.channel, scaled(849, each.scaling)) for each in board.inputs] == [
        ("raw_count", 2, 849)
    ]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"sensors.tap.slop": "1 psi"}, "Did you mean sensors.tap.slope"),
        ({"sensors.tap.slope": "0.01"}, "has no unit"),
        ({"sensors.tap.slope": "0 psi"}, "cannot be zero"),
        ({"sensors.tap.slope": "1 A"}, "“A”.*kPa"),
        ({"sensors.tap.intercept": ""}, "both its slope and its intercept"),
        ({"instruments.discharge_pressure.slope": "1 psi"}, "also given in sensors.tap"),
        ({"instruments.discharge_pressure.sensor": "top"}, "no sensor"),
    ],
)
def test_mistakes_in_a_sensor_are_refused(changes, words):
    with pytest.raises(Refusal, match=words):
        read(SENSED | changes)
