"""Lines as sketches, panel meters and balances print them. The samples are made up after their usual forms."""

import json
import math
from contextlib import suppress

import pytest
from hypothesis import given, strategies as st

from labkit.errors import Refusal
from labkit.instruments.drivers import line_stream, query
from labkit.instruments.faults import Fault
from labkit.instruments.text_lines import guess_decimal_mark, guess_formats, text_of
from labkit.instruments.wiring.devices import read_wiring
from tests.instruments.helpers import QUANTITIES, acquire, scripted, until, values_of
from tests.instruments.homemade import Board

LABELLED = {"line": "P:{value} Q:{value}"}


def wired(channel=None, **keys):
    settings = {f"devices.b.{key}": str(text) for key, text in keys.items()}
    settings |= {"devices.b.driver": "line_stream", "devices.b.address": "COM3"}
    flow = {"device": "b", "unit": "L/s"} | (channel or ({"channel": "1"} if keys else {"json_key": "q"}))
    return read_wiring(settings | {f"instruments.flow.{key}": text for key, text in flow.items()}, QUANTITIES)[0]


def outcome(line, /, **keys):
    try:
        return list(line_stream.numbers_on(line, wired(**keys)).values())
    except Fault as fault:
        return fault.state


def guessed(*lines):
    texts = [text_of(line) for line in lines] * 2
    mark = guess_decimal_mark(texts)
    return {"line": "\n".join(guess_formats(texts, mark)), "decimal_mark": mark}


@pytest.mark.parametrize(
    ("heard", "later", "numbers"),
    [
        (b"P:152.4 Q:1.25", b"P:-3 Q:nan", [-3, math.nan]),
        (b"P0 Q0", b"P152 Q-125", [152, -125]),
        (b"A0=512\tA1=307", b"A0=5\tA1=1023", [5, 1023]),
        (b"CH 1: 20.5, CH 2: 3", b"CH 1: 1.5e2, CH 2:  30", [150, 30]),
        (b"Variable_1:5,DS18B20:20.5", b"Variable_1:7,DS18B20:21", [7, 21]),
        (b"P1 2.5 P2 3.5", b"P1 12.5 P2 -3.5", [12.5, -3.5]),
        (b"152,4;1,25", b"1,450;-0,5", [1.45, -0.5]),
        (b"152,4 1,25", b"7 0,5", [7, 0.5]),
        (b"512,307", b"1,450", [1, 450]),
        (b"512, 307,", b"5, 7,", [5, 7]),
        ("23.5°C".encode(), "-4.0°C".encode(), [-4]),
        ("T=23,5 °C".encode("latin-1"), "T=9,25 °C".encode("latin-1"), [9.25]),
        ("23.5°C".encode("cp437"), "5°C".encode("cp437"), [5]),
        ("Presión: 1.2 kg/cm2 | Caudal: 3 m³/h".encode(), "Presión: 2 kg/cm2 | Caudal: 4 m³/h".encode(), [2, 4]),
        (b"Q 12.5 m3/h H 3 mH2O", b"Q 2 m3/h H 13 mH2O", [2, 13]),
        (b"ST,GS,+  12.34kg", b"ST,GS,-   0.50kg", [-0.5]),
        (b"\x02+0012.3", b"\x5a\x02-0004.5", [-4.5]),
        (b"+012.3-004.5", b"-001.0+002.0", [-1, 2]),
        (b"2026-03-04 12:03:44,1.5,2", b"2026-03-05 09:00:01,3,4", [3, 4]),
        (b"n=1450 pump=OFF T=20", b"n=ovf pump=ON T=21", [math.inf, 21]),
        (b"$FLOW,1.5,20*5A", b"$FLOW,2.5,21*07", [2.5, 21]),
        (b"Vol:   9.5 l", b"Vol:1009.5 l", [1009.5]),
    ],
)
def test_the_format_of_one_line_reads_the_next(heard, later, numbers):
    assert outcome(later, **guessed(heard)) == pytest.approx(numbers, nan_ok=True)


@pytest.mark.parametrize(
    ("heard", "later"),
    [
        (b"12.5 kPa", b"12.5 psi"),
        (b"P=12.5 unit=kPa", b"P=12.5 unit=psi"),
        (b"P:152.4 Q:1.25", b"Q:1.25 P:152.4"),
        (b"P:152.4 Q:1.25", b"P:1X2.4 Q:1.25"),
        (b"P:152.4 Q:1.25", b"P:152.4 Q:1.P:152.4 Q:1.25"),
        (b"1.5 2.5 V", b"1.52.5 V"),
        (b"15 25 V", b"1525 V"),
        (b"1,5;2,5", b"1.450;2,5"),
    ],
)
def test_another_unit_or_a_damaged_line_gives_no_number(heard, later):
    assert outcome(later, **guessed(heard)) == "unexpected_text"


@given(st.floats(-1e6, 1e6), st.floats(-1e6, 1e6), st.sampled_from(["P:%.2f Q:%9.3f", "%+.1f kPa %e", "%f|%g"]))
def test_printed_numbers_come_back(first, second, form):
    read = outcome((form % (first, second)).encode(), **guessed((form % (1.5, 2.5)).encode()))
    assert read == pytest.approx([first, second], rel=1e-5, abs=0.051)


@given(st.binary(max_size=30) | st.text(' +-.,:*019EAe\t{}"°', max_size=20).map(str.encode))
def test_any_bytes_give_numbers_or_a_fault(data):
    for keys in (LABELLED, {}, {"fields": 2, "separator": "space", "checksum": "sum"}):
        outcome(data, **keys)
    if text_of(data) is not None:
        with suppress(Refusal):
            assert outcome(data, **guessed(data)) != "unexpected_text"


def test_bare_numbers():
    assert outcome(b"1.5, -2,ovf\r", fields=3) == [1.5, -2, math.inf]
    assert outcome(b"1,5;2", fields=2, separator="semicolon", decimal_mark="comma") == [1.5, 2]
    assert outcome(b"1,5", fields=1, decimal_mark="comma") == [1.5]
    assert outcome(b"1,2*8F", fields=2, checksum="sum") == [1, 2]
    assert outcome(b"11,2*8F", fields=2, checksum="sum") == "noise"
    assert outcome(b"1,2", fields=3) == "half_frame"
    assert outcome(b"1_0,2", fields=2) == outcome(b"1,5", fields=1, separator="semicolon") == "unexpected_text"
    assert outcome(b"\xf8\x80x\xfe\xe0", fields=1) == outcome(b"1\x002", fields=1) == "noise"


def test_json_is_read_by_key():
    line = json.dumps({"id": "tank", "on": True, "q": "1.25", "adc": [512, None], "air": {"t": -3}}).encode()
    expected = {"q": 1.25, "adc.1": 512, "adc.2": math.nan, "air.t": -3}
    assert line_stream.numbers_on(line, wired()) == pytest.approx(expected, nan_ok=True)
    assert outcome(line[:-4]) == outcome(b"[" * 4000) == "unexpected_text"


def test_legible_text_is_shown_beside_what_was_expected_and_the_baud_rate_is_not_blamed():
    with pytest.raises(Fault) as caught:
        line_stream.numbers_on(b"P:152.4 Q:1.25", wired(fields=2))
    assert "“P:152.4 Q:1.25”" in caught.value.message
    assert "“{value},{value}”" in caught.value.message
    assert "baud" not in caught.value.message


@pytest.mark.parametrize(
    ("keys", "channel", "words"),
    [
        (LABELLED | {"fields": 2}, None, "takes the place of"),
        (LABELLED, {"channel": "3"}, "no channel above 2"),
        (LABELLED, {"json_key": "q"}, "goes without"),
        ({"line": "P:152.4"}, None, "where the number comes"),
        ({"line": "{value} " * 65}, None, "at most 64"),
        ({"fields": 2, "decimal_mark": "comma"}, None, "both the separator"),
    ],
)
def test_an_impossible_format_is_refused(keys, channel, words):
    with pytest.raises(Refusal, match=words):
        wired(channel, **keys)


def test_a_board_with_a_line_for_each_quantity():
    with Board(lambda: "Speed: 1450 rpm\r\nFlow: 36.5 m³/h\r\n-----\r\n".encode()) as board:
        rig = f"""
            instruments.flow = {{device = "b", channel = 1, unit = "m3/h"}}
            instruments.speed = {{device = "b", channel = 2, unit = "rpm"}}
            [devices.b]
            driver = "line_stream"
            address = "{board.address}"
            line = '''
            Flow: {{value}} m³/h
            -----
            Speed: {{value}} rpm'''
        """
        with acquire(rig) as acquisition:
            assert values_of(acquisition) == {"speed": 1450, "flow": 36.5}


def test_a_misspelt_json_key_is_told_while_the_others_are_read_from_frames_that_end_in_etx():
    with Board(lambda: b'\x02{"n": 1450, "q": 36.5}\x03') as board:
        rig = f"""
            devices.b = {{driver = "line_stream", address = "{board.address}", timeout = "1 s"}}
            instruments.flow = {{device = "b", json_key = "Q", unit = "m3/h"}}
            instruments.speed = {{device = "b", json_key = "n", unit = "rpm"}}
        """
        with acquire(rig) as acquisition:
            until(lambda: acquisition.status()["flow"].state == "unexpected_text")
            until(lambda: acquisition.status()["speed"].value == 1450)


def test_a_reply_may_have_several_numbers_a_degree_sign_and_end_in_etx():
    with scripted(lambda request: "\x021450;18,5 °C\x03".encode("latin-1")) as address:
        rig = f"""
            devices.m = {{driver = "query", address = "{address}", decimal_mark = "comma", timeout = "0.3 s"}}
            [instruments.water_temperature]
            device = "m"
            query = "R"
            reply = "{{value}};{{value}} °C"
            channel = 2
            unit = "degC"
        """
        with acquire(rig) as acquisition:
            assert values_of(acquisition) == {"water_temperature": 18.5}
        with pytest.raises(Refusal, match="from 1 to 2"):
            acquire(rig.replace("channel = 2", ""))
    with pytest.raises(Fault, match=r"“ERR 4”.*“T=\{value\}”"):
        query.parse(b"ERR 4\r\n", "T={value}")
