"""The PLC driver and the emulated PLC on a cable in memory, under a clock that moves only when somebody waits."""

from collections import deque
from contextlib import closing, contextmanager
from functools import cache
from threading import Event

from labkit.instruments import conversation, scanning
from labkit.instruments.drivers import modbus, plc, plc_wire
from labkit.instruments.emulator import plc as emulated
from labkit.instruments.faults import Fault
from labkit.instruments.history import History
from labkit.instruments.recording import Mean, Point
from labkit.instruments.rig_source import from_rig
from labkit.instruments.scanning import Scan
from labkit.simulation.interface import Gauge
from tests.instruments.helpers import QUANTITIES, StillBench

TAPS = ("suction_pressure", "discharge_pressure")
BRISK = {"dwell": "0.1 s", "averaging": "0.1 s", "changeover": "0.05 s", "interval": "0.2 s", "timeout": "0.2 s"}


class PumpBench(StillBench):
    gauges = (
        Gauge("speed", "rpm", 0, 4000, 1),
        Gauge("flow", "L/s", 0, 10, 0.01),
        Gauge("force", "N", 0, 50, 0.1),
        Gauge("suction_pressure", "psi", -10, 50, 0.1),
        Gauge("discharge_pressure", "psi", -10, 50, 0.1),
    )

    def __init__(self):
        self.values = {"speed": 2400.0, "flow": 2.0, "force": 4.0, "suction_pressure": 4.0, "discharge_pressure": 20.0}


def plc_keys(**keys):
    return {f"devices.plc.{key}": text for key, text in keys.items()}


@cache
def _source(settings):
    return from_rig(dict(settings), QUANTITIES)


class Rehearsal:
    """``before`` gets each request's number before the PLC hears it. ``fault`` is the cable's or the PLC's."""

    def __init__(self, monkeypatch, keys):
        self.now, self.heard, self.fault, self.before = 0.0, [], "", lambda step: None
        for module in (conversation, scanning, modbus, plc, plc_wire, emulated):
            monkeypatch.setattr(module, "time", self)
        monkeypatch.setattr(plc, "open_link", self._open)
        self.bench = PumpBench()
        self.twin = emulated.PlcTwin(self.bench, self.bench.gauges)
        settings = plc_keys(**self.twin.device_keys() | BRISK | {"address": "COM5"} | keys) | self.twin.wiring()
        self.source = _source(tuple(settings.items()))
        self.plc, self.stop = plc.Plc(self.source.controller.wired), Event()
        self.histories = {channel.quantity: History(channel) for channel in self.source.channels}
        self._replies = deque()
        self._reading = self._read()

    def monotonic(self):
        return self.now

    def sleep(self, seconds):
        self.now += max(seconds, 1e-6)

    def run_until(self, condition):
        deadline = self.now + 120
        while not condition():
            assert self.now < deadline, "It did not happen in time."
            if next(self._reading, "over") == "over":
                break

    def run_for(self, seconds):
        end = self.now + seconds
        self.run_until(lambda: self.now > end)

    def ready(self):
        self.run_until(lambda: not self.plc.obstacle() and not self.plc.alarm)
        return self

    def begin_scan(self):
        scan = Scan(TAPS, self.histories, self.source.steadiness, lambda name: None)
        scatters = {"speed": 0.0, "flow": 0.04, "force": 0.01}
        scan.refer_to(Point({name: Mean(self.bench.values[name], each, 30) for name, each in scatters.items()}))
        self.plc.scan(scan)
        return scan

    def scan(self):
        scan = self.begin_scan()
        self.run_until(scan.ended.is_set)
        return scan.outcome

    def finish(self):
        self.stop.set()
        deque(self._reading, maxlen=0)

    def discard(self):
        self.fault, self.before = "pulled_cable", lambda step: None
        self._reading.close()

    def send(self, request):
        self.before(len(self.heard))
        self._check_plugged()
        self.heard.append(request)
        self.twin.fault = self.fault
        reply = self.twin.answer(request)
        reply = {"lost_reply": b"", "half_frame": reply[:3]}.get(self.fault, reply)
        self._replies.append((self.now + (0.32 if self.fault == "late_reply" else 0.001), reply))

    def receive(self, wait=True):
        self._check_plugged()
        if wait:
            self.sleep(min(self._replies[0][0] - self.now, 0.05) if self._replies else 0.05)
        data = b""
        while self._replies and self._replies[0][0] <= self.now:
            data += self._replies.popleft()[1]
        return data

    def _check_plugged(self):
        if self.fault == "pulled_cable":
            self._replies.clear()
            raise Fault("disconnected")

    @contextmanager
    def _open(self, wired):
        self._check_plugged()
        yield self

    def _read(self):
        while not self.stop.is_set():
            try:
                with closing(self.plc.frames(self.stop)) as batches:
                    for (frame,) in batches:
                        for name, reading in frame.items():
                            self.histories[name].add(self.now, reading)
                        yield
            except Fault:
                self.sleep(0.5)
                yield
        self.plc.release()
