"""The instrument set-up without its widget, against peers that share no code with labkit."""

import struct
import tomllib
from pathlib import Path

import pytest
from hypothesis import given, strategies as st

import labkit
from labkit.analysis.reduction import reduce
from labkit.errors import Refusal
from labkit.instruments.acquisition import Acquisition
from labkit.instruments.probes.lines import Listener, seven_bit_parity
from labkit.instruments.probes.probe import Field
from labkit.instruments.probes.registers import likely_order
from labkit.instruments.recording import Mean
from labkit.quantities.glossary import SUCTION_PRESSURE
from labkit.session import editing, sources, streaming
from labkit.session.session import session_for
from labkit.session.setup.steps import InstrumentSetup
from tests.instruments.helpers import needs_terminals, scripted, until, values_of
from tests.instruments.homemade import Board, TcpMeter, low_word_first, rtu_meter


class Technician:
    def __init__(self, practical="pump-curves"):
        self.session = session_for(practical)
        self.setup = InstrumentSetup(self.session)

    def answer(self, step, **answers):
        for name, text in answers.items():
            assert name in [each.name for row in self.setup.questions()[step] for each, _ in row]
            self.setup.answer(step, name, text)

    def connect(self, **answers):
        self.answer("connection", **answers)
        self.setup.connect()

    def fields(self):
        return {each.key: each for row in self.setup.device.probe.rows() for each in row if isinstance(each, Field)}

    def describe(self, key, **answers):
        until(lambda: key in self.fields() and not self.setup.device.problem())
        self.setup.point_at(key)
        self.answer("column", **answers)
        return self.setup.value()

    def wire(self, key, **answers):
        value = self.describe(key, **answers)
        self.setup.save()
        return value

    def live(self):
        """What a live panel reads, which takes the port over."""
        with Acquisition(sources.from_instruments(self.session, sources.RIG).source) as acquisition:
            return values_of(acquisition)

    def saved(self):
        return tomllib.loads(Path("rigs/pump-curves.toml").read_text("utf-8"))


@pytest.fixture
def technician(kernel):
    yield (technician := Technician())
    technician.setup.device.disconnect()


@pytest.fixture
def board():
    with Board(lambda: b"P:152.4 kPa I:12.0 F:75 V:3.0\r\n") as board:
        yield board


def test_each_way_of_scaling(technician, board):
    technician.connect(address=board.address)
    pressure, flow = {"quantity": "suction_pressure", "unit": "bar"}, {"quantity": "flow", "unit": "L/min"}
    for key, answers, expected in [
        ("1", pressure | {"scaling": "direct", "multiplier": "0,01"}, 1.524),
        ("2", pressure | {"scaling": "4-20 mA", "low": "0", "high": "-0,8"}, -0.4),
        ("2", flow | {"scaling": "4-20 mA", "low": "10", "high": "50"}, 30),
        ("4", flow | {"scaling": "4-20 mA", "low": "0", "high": "80", "shunt": "250"}, 40),
        ("4", flow | {"scaling": "0-10 V", "low": "0", "high": "80"}, 24),
        ("3", flow | {"scaling": "pulses", "pulses": "450"}, 10),
        ("3", flow | {"scaling": "points", "raw_1": "50", "true_1": "1.250", "raw_2": "100", "true_2": "2,25"}, 1.75),
    ]:
        assert technician.describe(key, **answers) == pytest.approx(expected)
    technician.setup.take_point(2)
    assert technician.setup.value() == pytest.approx(2.25)
    technician.setup.take_point(1)
    with pytest.raises(Refusal, match="must differ"):
        technician.setup.save()
    assert technician.describe("1", scaling="4-20 mA", low="0", high="9").state == "broken_loop"
    assert (board.received, Path("rigs").exists()) == ([], False)


@pytest.mark.parametrize("practical", ["francis-turbine", "sensor-calibration"])
def test_every_quantity_that_is_offered_can_be_read_in_its_last_unit(kernel, board, practical):
    technician = Technician(practical)
    technician.connect(address=board.address)
    until(technician.fields)
    technician.setup.point_at("2")
    for quantity, _ in technician.setup.questions()["column"][0][0][0].options[1:]:
        technician.answer("column", quantity=quantity)
        technician.answer("column", unit=technician.setup.questions()["column"][0][1][0].options[-1][0])
        if quantity != "raw_count":
            technician.answer("column", scaling="4-20 mA", low="0", high="5")
        assert technician.setup.value() == pytest.approx(12 if quantity == "raw_count" else 2.5), quantity
    technician.setup.device.disconnect()


def test_a_slow_board_is_given_time_and_a_line_that_comes_once_is_no_format():
    probe = Listener({"driver": "line_stream", "address": "COM3", "baud": "9600"}, {})
    probe.heard.extend([(0, b"Sketch v1.2"), *((4 * n, line) for n in range(3) for line in (b"T=20 C", b"Q=1 L/s"))])
    device, channel = probe.keys_for("2")
    assert (device["line"], device["timeout"], channel) == ("Q={value} L/s\nT={value} C", "10 s", {"channel": "2"})


def test_a_unit_is_taken_from_the_line_but_never_from_the_example(technician, board):
    technician.connect(address=board.address)
    with pytest.raises(Refusal, match="Choose the unit"):
        technician.describe("3", quantity="flow")
    assert technician.describe("1", quantity="discharge_pressure") == 152.4
    assert (technician.setup.channel().unit, technician.setup.cautions()) == ("kPa", [])
    technician.answer("column", unit="bar")
    assert "kPa" in technician.setup.cautions()[0]


@needs_terminals
def test_the_baud_rate_separator_and_checksum_are_found_by_listening(technician, tmp_path):
    with Board(lambda: b"36,5;1450*%02X\r\n" % (sum(b"36,5;1450") % 256), tmp_path / "tty", baud=115200) as board:
        technician.connect(address=board.address)
        assert technician.wire("1", quantity="flow", unit="m3/h") == 36.5
        assert technician.wire("2", quantity="speed", unit="rpm") == 1450
        assert technician.live() == {"flow": 36.5, "speed": 1450}
        assert "live panel" in technician.setup.device.problem()
    assert technician.saved()["devices"]["board"] == {
        "driver": "line_stream", "address": board.address, "baud": 115200, "checksum": "sum", "decimal_mark": "comma",
        "fields": 2, "separator": "semicolon",
    }  # fmt: skip
    assert board.received == []


def test_seven_bits_and_a_parity_bit_are_recognised():
    text = b"ST,GS,+  12.34kg\r\n"
    even = bytes(byte | (byte.bit_count() % 2) << 7 for byte in text)
    assert [seven_bit_parity(each) for each in (even, bytes(b ^ 0x80 for b in even), text)] == ["even", "odd", None]


def test_json_and_a_board_that_has_moved(technician):
    line = b'{"q": 1.25, "motor": {"rpm": 1450}}\n'
    with Board(lambda: line) as board:
        technician.connect(address=board.address)
        assert technician.wire("motor.rpm", quantity="speed", unit="rpm") == 1450
        technician.connect(device="", address=board.address)
        technician.wire("q", quantity="flow", unit="L/s")
        assert (list(technician.saved()["devices"]), technician.setup.device.is_moved) == (["board"], False)
    with Board(lambda: line) as board:
        technician.connect(device="board", address=board.address)
        with pytest.raises(Refusal, match="Speed"):
            technician.describe("q", quantity="flow", unit="L/s")
        technician.setup.save_connection()
        assert technician.live() == {"speed": 1450, "flow": 1.25}
    for name in ("speed", "flow"):
        technician.setup.remove(name)
    assert ("devices" in technician.saved(), technician.setup.wired_columns()) == (False, [])


def test_a_second_board_of_the_same_kind_does_not_take_the_place_of_the_first(technician):
    with Board(lambda: b"1.25\n") as first, Board(lambda: b"1450\n") as second:
        for board, column in (
            (first, {"quantity": "flow", "unit": "L/s"}),
            (second, {"quantity": "speed", "unit": "rpm"}),
        ):
            technician.connect(address=board.address)
            technician.wire("1", **column)
        assert technician.live() == {"flow": 1.25, "speed": 1450}


def test_a_board_whose_numbers_changed_places_does_not_feed_the_old_columns(technician):
    with Board(lambda: b"Q:1.25 n:1450\n") as board:
        technician.connect(address=board.address)
        technician.wire("1", quantity="flow", unit="L/s")
        board.line = lambda: b"n:1450 Q:1.25\n"
        technician.connect()
        with pytest.raises(Refusal, match="Flow"):
            technician.describe("1", quantity="speed", unit="rpm")
        assert technician.wire("2", quantity="flow", unit="L/s") == 1.25


@needs_terminals
def test_two_stations_on_a_line_whose_baud_rate_is_unknown(technician, tmp_path):
    stations = {1: [0, 25180, 0, 0], 7: [*low_word_first(36.52), *low_word_first(18.37)]}
    with rtu_meter(stations, tmp_path / "tty", baud=19200) as line:
        technician.connect(address=line.address, driver="modbus_rtu", station="7", register_type="holding")
        assert technician.wire("0 float32", quantity="flow", unit="m3/h") == 36.52
        assert {request[:6] for request in line.received} == {bytes([7, 3, 0, 0, 0, 4])}
        technician.connect(station="1")
        technician.answer("reading", display="2518,3 W")
        assert technician.wire("0 int32", quantity="electric_power", unit="W") == pytest.approx(2518)
        assert technician.live() == pytest.approx({"flow": 36.52, "electric_power": 2518})
    assert list(technician.saved()["devices"].values()) == [
        {"driver": "modbus_rtu", "address": line.address, "baud": 19200, "parity": "none"}
    ]


def test_registers_that_the_meter_lacks_and_answers_that_cannot_be_right(technician):
    with TcpMeter(lambda: [1, 2]) as meter:
        technician.connect(address=meter.address, driver="modbus_tcp")
        until(lambda: "fewer registers" in technician.setup.device.problem())
        for name, text, words in [("count", "500", "How many"), ("station", "", "Station"), ("address", "usb", "usb")]:
            with pytest.raises(Refusal, match=words):
                technician.connect(**{name: text})
            assert technician.setup.device.probe is None


@given(st.floats(0.5, 5000), st.sampled_from(["abcd", "cdab", "badc", "dcba"]))
def test_the_word_order_of_a_wandering_float_is_found(value, order):
    packed = [struct.pack(">f", value * (1 + 0.00137 * step)) for step in range(20)]
    assert likely_order([bytes(each["abcd".index(letter)] for letter in order) for each in packed]) == order


def test_zero_shows_no_word_order_and_the_display_settles_a_doubt():
    assert likely_order([bytes(8)]) is None
    # These are both the float 58 and the whole number 17000.
    assert [likely_order([bytes.fromhex("00004268")], shown) for shown in (58, 1700)] == ["cdab", "abcd"]


def test_a_query_and_a_multimeter(technician):
    asked = set()
    replies = {b"READ?": b"+1.20000000E-02\n", b"SYST:ERR?": b'+0,"No error"\n', b"T?": "1;18,5°C\r".encode("cp1252")}
    with (
        scripted(lambda line: asked.add(line) or replies.get(line, b"")) as thermometer,
        scripted(lambda line: asked.add(line) or replies.get(line, b"")) as multimeter,
    ):
        technician.connect(address=thermometer, driver="query", query="T?")
        assert technician.wire("2", quantity="water_temperature") == 18.5
        technician.connect(device="", address=multimeter, driver="scpi", measure="current")
        told = technician.setup.device.probe.sends()
        loop = {"scaling": "4-20 mA", "low": "0", "high": "80"}
        assert technician.wire("1", quantity="flow", unit="m3/h", **loop) == pytest.approx(40)
        assert [line for line in asked if line.decode() not in told] == [b"T?"]
        assert technician.live() == pytest.approx({"water_temperature": 18.5, "flow": 40})


def test_a_signed_sensor_in_place_of_a_vacuum_gauge_leaves_typed_rows_as_they_were(kernel, board):
    Path("rig.toml").write_text('[instruments.suction_pressure]\nunit = "kPa"\nreads = "vacuum"\n')
    Path("old.csv").write_text("flow [L/s],suction pressure [kPa],discharge pressure [kPa]\n1,20,100\n2,25,80\n")
    before = list(labkit.analyse("pump-curves", "old.csv", rig="rig.toml").table["head [m]"])
    technician = Technician()
    technician.connect(address=board.address)
    technician.describe("1", quantity="suction_pressure", multiplier="-0.1")
    assert technician.setup.channel().unit == "kPa gauge"
    technician.setup.save()
    technician.setup.device.disconnect()
    assert list(labkit.analyse("pump-curves", "old.csv", rig="rig.toml").table["head [m]"]) == before
    stream, means = sources.from_instruments(technician.session, sources.RIG), {"suction_pressure": Mean(-15.24, 0, 5)}
    editing.start_own(technician.session)
    row = reduce(streaming.input_with_row(technician.session, "readings", stream, means, {}))["readings"]
    assert list(row[SUCTION_PRESSURE]) == pytest.approx([-15240])


def test_the_live_panel_opens_the_form_and_puts_it_away_on_connecting(kernel, board):
    panel = kernel.show(labkit.live("pump-curves")._panel)
    panel.do("set_up")
    form = kernel.show(panel.widget.box.children[-1])
    form.do("answer", step="connection", name="address", text=board.address)
    form.do("connect")
    until(lambda: "152.4" in form.widget.tick)
    form.do("point", key="1")
    assert "quantity" in form.do("save")["refused"]
    form.do("answer", step="column", name="quantity", text="discharge_pressure")
    assert [column["quantity"] for column in form.do("save")["wired"]] == ["discharge_pressure"]
    assert panel.view["sources"][0][0] == "rig"
    panel.do("connect", source="rig", seed="0")
    until(lambda: "152.4" in panel.widget.tick)
    assert form.widget not in panel.widget.box.children


def test_a_comma_that_may_separate_thousands_is_asked_about(technician):
    with Board(lambda: b"1,450 rpm\r\n") as board:
        technician.connect(address=board.address)
        with pytest.raises(Refusal, match="1,450"):
            technician.describe("1", quantity="speed", unit="rpm")
        with pytest.raises(Refusal, match="1,450"):
            technician.setup.save()
        technician.answer("reading", decimal_mark="comma")
        assert technician.wire("1", quantity="flow", unit="L/s") == 1.45
        assert technician.describe("1", quantity="flow", unit="L/s") == 1.45


@pytest.mark.parametrize("wired", [False, True], ids=["by hand", "in a loaded rig file"])
def test_a_sign_that_the_rig_file_lacks_is_saved_with_the_unit(kernel, technician, board, wired):
    editing.start_own(technician.session)
    editing.set_value(technician.session, "instruments.suction_pressure.reads", "vacuum")
    if wired:
        loaded = (
            '[devices.old]\ndriver = "line_stream"\naddress = "127.0.0.1:9"\nfields = 1\n'
            '[instruments.suction_pressure]\ndevice = "old"\nchannel = 1\nunit = "bar"\nreads = "vacuum"\n'
        )
        assert kernel.form("pump-curves").do("upload", loaded.encode(), name="old.toml")["refused"] == ""
    technician.connect(address=board.address)
    technician.wire("1", quantity="suction_pressure", unit="kPa", datum="vacuum")
    assert technician.saved()["instruments"]["suction_pressure"]["unit"] == "kPa vac"
