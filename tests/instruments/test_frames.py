"""Vectors are the manuals' examples, or are built from the manuals' rules."""

import struct
from contextlib import suppress

import pytest
from hypothesis import given, strategies as st

from labkit.instruments.drivers import mighty, modbus, query, scpi
from labkit.instruments.faults import Fault
from labkit.instruments.signals import scaled
from labkit.instruments.streaming import LineCutter
from labkit.instruments.wiring.scaling import Scaling

ITEM_1 = modbus.Read(station=1, function=4, start=3, count=2)
REPLY = bytes.fromhex("01 04 04 00 00 09 D6 7C 4A")


def named(reading):
    return reading.state if isinstance(reading, Fault) else reading


def outcome(parse, *arguments):
    try:
        result = parse(*arguments)
    except Fault as fault:
        return fault.state
    return list(map(named, result)) if isinstance(result, list) else named(result)


@pytest.mark.parametrize(
    ("frame", "items", "expected"),
    [
        (b" 001450.\r", 1, [1450]),
        (b"+0025.18A\r\n", 1, [25.18]),
        (b"-0012.34B\r", 1, [-12.34]),
        (b"\n   1450.A\r", 1, [1450]),
        (b" 001450. 000012.A\r", 2, [1450, 12]),
        (b" 999999.E\r", 1, ["overload"]),
        (b" 999999.\r", 1, ["overload"]),
        (b" 001450.M\r", 1, ["overload"]),
        (b"50.A\r", 1, "half_frame"),
        (b"001450.A\r", 1, "half_frame"),
        (b" 001450. 000012.A\r", 1, "half_frame"),
        (b" 0014500\r", 1, "noise"),
        (b" 01 450.\r", 1, "noise"),
        (b" 1.450E3\r", 1, "noise"),
    ],
)
def test_counter_frames(frame, items, expected):
    assert outcome(mighty.parse, frame, items) == expected


def test_counter_stations_above_nine_are_letters():
    assert [mighty.command(n, "B1") for n in (1, 10, 31)] == [b"*1B1\r", b"*AB1\r", b"*VB1\r"]


def test_scpi_frames():
    assert scpi.parse(b"+2.61920000E+01,-1.00000000E-03\r\n", 2) == [26.192, -0.001]
    assert outcome(scpi.parse, b"+2.61920000E+01\n", 2) == "half_frame"
    assert scpi.parse_error(b'+0,"No error"\n') == scpi.parse_error(b'0,"No error"\n') == ""
    assert scpi.parse_error(b'-113,"Undefined header"\n') == '-113,"Undefined header"'
    numbers = scpi.parse(b"+9.90000000E+37,-9.90000000E+37,+9.91000000E+37\n", 3)
    assert [named(scaled(number, Scaling())) for number in numbers] == ["overload", "overload", "no_data"]


def test_modbus_frames():
    assert ITEM_1.request() == bytes.fromhex("01 04 00 03 00 02 81 CB")
    assert modbus.decode(ITEM_1.parse(REPLY), "int32") == 2518
    assert modbus.decode(bytes.fromhex("FF FF FB 2E"), "int32") == -1234
    assert outcome(ITEM_1.parse, bytes.fromhex("01 84 02 C2 C1")) == "rejected"
    over_tcp = modbus.Read(1, 4, 3, 2, transaction=7)
    assert over_tcp.request() == bytes.fromhex("0007 0000 0006 01 04 0003 0002")
    assert over_tcp.parse(bytes.fromhex("0007 0000 0007 01 04 04 000009D6")) == bytes.fromhex("000009D6")
    assert outcome(over_tcp.parse, bytes.fromhex("0006 0000 0007 01 04 04 000009D6")) == "late_reply"


@pytest.mark.parametrize(
    ("order", "data"), [("abcd", "42F6 E979"), ("cdab", "E979 42F6"), ("badc", "F642 79E9"), ("dcba", "79E9 F642")]
)
def test_word_orders(order, data):
    assert modbus.decode(bytes.fromhex(data), "float32", order) == 123.456
    misread = scaled(modbus.decode(bytes.fromhex(data), "float32"), Scaling())
    assert named(misread) == (123.456 if order == "abcd" else "out_of_range")


@pytest.mark.parametrize(
    ("current", "expected"),
    [(0, "broken_loop"), (3.6, "broken_loop"), (3.7, "out_of_range"), (3.8, -0.125), (4, 0), (12, 5), (20, 10),
     (20.7, "out_of_range"), (21, "broken_loop")],
)  # fmt: skip
def test_a_loop_of_0_to_10_is_never_clamped(current, expected):
    assert named(scaled(current, Scaling(slope=0.625, offset=-2.5, loop=True))) == pytest.approx(expected)


def test_replies():
    assert query.parse(b"Q= 12.5 L/min\r\n", "Q={value} L/min") == 12.5
    assert outcome(query.parse, b"2.5 L/min\r\n", "Q={value} L/min") == "half_frame"
    assert outcome(query.parse, b"ERR 4\r\n") == "unexpected_text"


@given(st.binary(max_size=30) | st.text(" +-.,*019EAe\t", max_size=20).map(str.encode))
def test_any_bytes_give_numbers_or_a_fault(data):
    for parse in (
        mighty.parse,
        scpi.parse_error,
        query.parse,
        ITEM_1.parse,
        modbus.Read(1, 4, 3, 2, 7).parse,
        lambda line: scpi.parse(line, 1),
    ):
        with suppress(Fault):
            parse(data)


@given(st.integers(-999998, 999998), st.integers(0, 5))
def test_a_counter_frame_is_read_whole_or_not_at_all(count, places):
    digits = f"{abs(count):06}"
    frame = f"{'-' if count < 0 else ' '}{digits[: 6 - places]}.{digits[6 - places :]}".encode()
    assert mighty.parse(frame + b"A\r") == [pytest.approx(count / 10**places)]
    for cut in range(1, 8):
        for broken in (frame[cut:], frame[:cut], frame[:cut] + frame):
            assert outcome(mighty.parse, broken) == "half_frame"


@given(st.floats(-1e9, 1e9, width=32).filter(lambda value: abs(value) > 1e-9))
def test_a_scpi_number_that_lost_its_head_is_refused(value):
    frame = b"%+.8E" % value
    assert scpi.parse(frame, 1) == [pytest.approx(value)]
    assert {outcome(scpi.parse, frame[cut:], 1) for cut in range(1, len(frame))} == {"half_frame"}
    assert modbus.decode(struct.pack("<f", value), "float32", "dcba") == pytest.approx(value, rel=1e-6)


@given(st.integers(0, 8), st.integers(1, 255))
def test_a_damaged_rtu_reply_is_refused(place, flip):
    assert outcome(ITEM_1.parse, REPLY[:place] + bytes([REPLY[place] ^ flip]) + REPLY[place + 1 :]) == "noise"
    assert ITEM_1.length(REPLY[:place]) == 0


@given(st.lists(st.integers(1, 25), min_size=1, max_size=10), st.integers(0, 8))
def test_a_stream_joined_anywhere_and_cut_anyhow_gives_only_whole_lines(sizes, joined):
    lines = [b"%d,%d" % (n, 2 * n) for n in range(1000, 1030)]
    data, cutter, found = b"".join(line + b"\r\n" for line in lines)[joined:], LineCutter(1, 0), []
    for size in [*sizes, *[7] * 50]:
        found += cutter.feed(data[:size], 0.1)
        data = data[size:]
    assert len(found) >= 26
    assert found == lines[-len(found) :]


def test_the_tail_of_a_line_that_stalled_is_not_a_line():
    cutter = LineCutter(1, 0)
    fed = [(b"\n", 0.1), (b"14", 0.2), (b"", 1.3), (b"50\n", 1.4), (b"1451\n", 2)]
    assert [named(line) for data, now in fed for line in cutter.feed(data, now)] == ["half_frame", b"1451"]
