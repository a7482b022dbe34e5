"""Every layout gives the same trace, a doubtful file is refused, and the work file keeps what was read."""

import json

import numpy as np
import pytest

from labkit import Refusal, limits
from labkit.practicals.water_hammer.traces import SENSORS
from labkit.readings import work
from labkit.readings.traces import reader

TIME = np.arange(200) * 0.0005 - 0.01
VALUES = np.round(2 + np.sin(300 * TIME), 4)
SCALES = {"pressure_per_volt": "2.5 bar", "pressure_at_zero_volts": "0 bar"}
LVM = "LabVIEW Measurement\t\nSeparator\tTab\nTime\t10:00:00\n***End_of_Header***\n\nY_Unit_Label\tVolts\t\n"


def text(top, row):
    return top + "".join(
        row.format(i=i, t=t, ms=1e3 * t, v=v) for i, (t, v) in enumerate(zip(TIME, VALUES, strict=True))
    )


def read(content, settings=SCALES):
    return reader.read("a.csv", content if isinstance(content, bytes) else content.encode(), SENSORS, settings)


PLAIN = text("time [ms],pump_outlet_pressure_abs [bar]\n", "{ms:.1f},{v}\n")
LAYOUTS = {
    "plain": (PLAIN, "bar abs"),
    "utf-16": (PLAIN.replace("\n", "\r\n").encode("utf-16"), "bar abs"),
    "spanish": (text("Tiempo (s);Presión salida (kPa)\n", "{t:.4f};{v}\n").replace(".", ",").encode("cp1252"), "kPa"),
    "tabs": (text("t\tp\ns\tbar\n", "{t:.4f}\t{v}\n").replace(".", ","), "bar"),
    "quoted": (text('"time [s]","p [psig]"\n', '"{t:.4f}","{v}"\n').replace(".", ","), "psi gauge"),
    "spaces": (text("# time [s]  p [bar]\n", " {t:.4f}   {v}\n"), "bar"),
    "time last": (text("p [bar],time [us]\n", "{v},{ms:.1f}e3\n"), "bar"),
    "rigol": (text("X,CH1,Start,Increment,\nSequence,Volt,-1.0e-02,5.0e-04\n", "{i},{v:e},\n"), "V"),
    "rigol, older": (text(",CH1\nSecond,Volt\n", "{t:e},{v:e}, \n"), "V"),
    "rigol, newer": (text("Time(s),CH1V\n", "{t:e},{v:e}\n"), "V"),
    "keysight": (text("x-axis,1\nsecond,Volt\n-10.5E-03,\n", "{t:+E},{v:+E}\n"), "V"),
    "lvm": (text(f"{LVM}X_Value\tVoltage\tComment\n", "{t:.6f}\t{v:.6f}\n").replace(".", ","), "V"),
    "lvm, no x": (text(f"{LVM}X_Columns\tNo\nX0\t-0.01\nDelta_X\t0.0005\nX_Value\tVoltage\tComment\n", "\t{v}\n"), "V"),
}


@pytest.mark.parametrize(("content", "unit"), LAYOUTS.values(), ids=LAYOUTS)
def test_layouts(content, unit):
    record = read(content).trace.record
    assert record.time == pytest.approx(TIME, abs=1e-9)
    assert record.signals[0].bins[0] == pytest.approx(VALUES, abs=1e-4)
    assert (record.signals[0].source.quantity, record.signals[0].source.unit) == ("pump_outlet_pressure", unit)


def test_channels_go_by_number_unless_the_rig_says_otherwise():
    content = text("x-axis,2,4\nsecond,Volt,Volt\n", "{t:e},{v},1\n")
    for settings, names in (
        ({}, [("mid_pipe_pressure", 2), ("air_vessel_pressure", 4)]),
        ({"columns.CH4": "pump_outlet_pressure"}, [("pump_outlet_pressure", 4), ("mid_pipe_pressure", 2)]),
    ):
        signals = read(content, SCALES | settings).trace.record.signals
        assert [(signal.source.quantity, signal.source.channel) for signal in signals] == names


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (PLAIN.replace("\n5.0,", "\n5.0,x"), "Line 32, column"),
        (PLAIN + "90.0,9.9E+37\n", "Line 202"),
        (PLAIN + "90.0,nan\n", "Line 202"),
        (PLAIN + "0.0,1\n", "backwards at line 202"),
        (PLAIN.replace(".", ","), "Decimal commas"),
        (PLAIN.replace(" [ms]", ""), "no unit of time"),
        (PLAIN.replace(" [bar]", ""), "no unit of pressure"),
        (PLAIN[:100].rpartition("\n")[0], "at least 20"),
        (text("time [s];p [Pa]\n", "{t:.4f};1,{i:03d}.5\n"), "mix points and commas"),
        (text("time [ms]\tp [mbar]\n", "{i}\t6,{i:03d}\n"), "could mean"),
        (text("time [s],p [bar]\n", "{t:.2f},{v}\n"), "more digits"),
        (text("time [s]" + ",p [bar]" * 5 + "\n", "{t}" + ",{v}" * 5 + "\n"), "one to four"),
        (text("time [s],CH1 [V]\n", "{t},{v}\n"), "pressure_per_volt"),
        ("time [s],p [bar]\n" + "0,1\n" * (limits.TRACE_SAMPLES + 10), "past the limit"),
    ],
    ids=lambda value: value if len(value) < 30 else "",
)
def test_refusals(content, said):
    with pytest.raises(Refusal, match=said):
        read(content, {})


def test_a_table_of_tests_is_not_a_trace():
    assert read(text("time [s],max_pressure_abs [bar]\n", "{t},{v}\n")) is None


def test_the_work_file_keeps_a_trace_and_refuses_a_damaged_one():
    kept = work.Work("water-hammer", own=work.Test(traces=(read(PLAIN).trace,)))
    assert work.loads(work.dumps(kept).encode()) == kept
    for key, value in (("time", "0 1 AAAA"), ("signals", []), ("cursors", {"to": "inf"}), ("samples", 1e400)):
        content = json.loads(work.dumps(kept))
        content["own"]["traces"][0][key] = value
        with pytest.raises(Refusal, match="not a whole labkit work file"):
            work.loads(json.dumps(content).encode())


def test_as_many_noisy_traces_as_are_allowed_fit_a_work_file():
    noise = np.random.default_rng(0).normal(size=(30_000, 4))
    rows = "".join(f"{i},{a:.5f},{b:.5f},{c:.5f},{d:.5f}\n" for i, (a, b, c, d) in enumerate(noise))
    trace = read("time [ms],CH1V,CH2V,CH3V,CH4V\n" + rows).trace
    size = len(work.dumps(work.Work("water-hammer", own=work.Test(traces=(trace,) * limits.TRACES))))
    assert size < 0.7 * limits.FILE_BYTES
