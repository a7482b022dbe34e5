"""Capturing from the emulated oscilloscopes, through pyvisa."""

import numpy as np
import pytest

from labkit import Refusal
from labkit.instruments.emulator.oscilloscope import OscilloscopeTwin, serve
from labkit.instruments.oscilloscope import Preamble, capture
from labkit.instruments.wiring.devices import oscilloscope_in
from labkit.practicals.water_hammer.traces import SENSORS

SCALES = {"pressure_per_volt": "2.5 bar", "pressure_at_zero_volts": "0 bar"}


def twin(maker, samples=3000, top=10.0):
    """Channel 3 stays on the byte that is also a line feed."""
    time = np.linspace(-0.1, 2, samples)
    volts = {1: 3 + 2 * np.sin(36 * time), 3: np.full(samples, 10 * top / 255)}
    return OscilloscopeTwin(maker, time, volts, (0.0, top))


def captured(scope, timeout=3.0, settings=SCALES):
    with serve(scope, timeout) as keys:
        return capture(oscilloscope_in(keys), SENSORS, settings)


def test_each_maker_scales_as_its_programming_guide_says():
    rigol = Preamble.read(b"0,2,6000,1,1.000000e-09,-3.000000e-03,0,4.132813e-01,0,122")
    assert rigol.volts(np.array([142.0]), rigol=True) == pytest.approx([8.2656], abs=1e-4)
    keysight = Preamble.read(b"+0,+0,+100,+1,+2.0E-03,-1.0E-01,+0,+5.0E-02,+1.5E+00,+128")
    assert keysight.volts(np.array([148.0]), rigol=False) == pytest.approx([2.5])
    with pytest.raises(Refusal, match="no trace"):
        Preamble.read(b"0,2,6000,1,0.000000,-3.000000e-03,0,4.132813e-01,0,122")


@pytest.mark.parametrize(("maker", "samples"), [("rigol", 300_000), ("keysight", 62_500)])
def test_the_whole_memory_is_read(maker, samples):
    trace = captured(twin(maker, samples))
    outlet, tank = trace.record.signals
    assert (trace.simulated, trace.record.samples, tank.source.quantity) == (True, samples, "tank_pressure")
    assert outlet.bins[0] == pytest.approx(3 + 2 * np.sin(36 * trace.record.time), abs=0.025)
    assert tank.bins == pytest.approx(100 / 255, abs=1e-5)
    assert not outlet.source.saturated


class OldRigol(OscilloscopeTwin):
    """Its preamble always says 1200 points. It holds a ramp from 0 to 8 V over 2.4 s, which is 0.2 s a division."""

    def __init__(self, samples, depth):
        time = np.arange(samples) * 2.4 / samples
        super().__init__("rigol", time, {1: time / 0.3}, (0.0, 10.0))
        self.replies = {b":ACQ:MDEP?": depth, b":ACQ:SRAT?": b"%e" % (samples / 2.4), b":TIM:SCAL?": b"2.000000e-01"}

    def answer(self, request):
        if request == b":WAV:PRE?":
            return b"0,2,1200," + super().answer(request).split(b",", 3)[3]
        return self.replies[request] + b"\n" if request in self.replies else super().answer(request)


@pytest.mark.parametrize("depth", [b"300000", b"3.0000E+05", b"AUTO"])
def test_a_preamble_of_1200_points_does_not_cut_the_trace_short(depth):
    record = captured(OldRigol(300_000, depth)).record
    assert (record.samples, record.time[-1]) == (300_000, pytest.approx(2.4, abs=0.001))
    assert record.signals[0].bins[0] == pytest.approx(record.time / 0.3, abs=0.025)


@pytest.mark.parametrize(
    ("depth", "words"), [(b"12000000", "Mem Depth"), (b"24000", "Samples sent: 12000"), (b"nan", "not a reading")]
)
def test_a_depth_that_cannot_be_read_is_refused(depth, words):
    with pytest.raises(Refusal, match=words):
        captured(OldRigol(12_000, depth))


def test_the_end_of_the_byte_range_is_clipping():
    assert captured(twin("rigol", top=4.0)).record.signals[0].source.saturated


@pytest.mark.parametrize("fault", ["silent", "half_frame", "noise", "disconnected"])
def test_a_bad_cable_gives_no_trace(fault):
    scope = twin("keysight")
    scope.fault = fault
    with pytest.raises(Refusal):
        captured(scope, 0.3)


def test_another_make_and_a_missing_scale_are_refused():
    with pytest.raises(Refusal, match="only Rigol and Keysight"):
        captured(twin("ACME,1,2,3"))
    with pytest.raises(Refusal, match="pressure_per_volt"):
        captured(twin("rigol"), settings={})
