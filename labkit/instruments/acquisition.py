"""Reading a source in the background: one thread for each device."""

import math
import sys
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from labkit.arrays import Array
from labkit.errors import Refusal
from labkit.instruments.device import Device, Frame
from labkit.instruments.exiting import before_exit
from labkit.instruments.faults import OK, Fault
from labkit.instruments.flags import flags_of
from labkit.instruments.history import History
from labkit.instruments.log import Log
from labkit.instruments.recording import Point, Recording
from labkit.instruments.scanning import Scan
from labkit.instruments.source import Source
from labkit.instruments.steadiness import FEWEST_SAMPLES
from labkit.quantities.quantity import Quantity
from labkit.text import say

FAULT_SHOWN_FOR = 1.0
_RETRY_AFTER = 0.5
_STOP_WITHIN, _SHUT_WITHIN = 3.0, 10.0
_running: set["Acquisition"] = set()
_switching = threading.RLock()


@dataclass(frozen=True)
class Status:
    """``value`` is None unless ``state`` is ok. ``time`` is when the newest sample arrived, or 0 before any.

    A fault's ``message`` is the ``advice`` that goes with its state, followed by its own ``detail``.
    """

    state: str
    value: float | None
    message: str
    steady: bool
    time: float
    flags: tuple[str, ...] = ()
    advice: str = ""
    detail: str = ""


class Acquisition:
    """Any thread may call any method. The stream is appended to ``log``, if there is one.

    Messages call a channel by its label if it is among ``quantities``, and otherwise by its name.
    """

    def __init__(
        self, source: Source, log: Path | None = None, quantities: Mapping[str, Quantity] | None = None
    ) -> None:
        labels = {name: quantity.label for name, quantity in (quantities or {}).items()}
        self.source = source
        self._log = Log(log, source) if log else None
        self._histories = {c.quantity: History(c, labels.get(c.quantity, "")) for c in source.channels}
        self._claims = {device.address for device in source.devices} | ({str(log.absolute())} if log else set())
        self._threads: list[threading.Thread] = []
        self._stop = threading.Event()
        self._stop.set()
        self._recording: Recording | None = None
        self._scan: Scan | None = None

    def start(self) -> None:
        """Begin reading, after stopping whatever in this process holds one of the same addresses or the same log."""
        with _switching:
            if self.running:
                return
            for other in [other for other in _running if other._claims & self._claims]:
                other.stop()
            for history in self._histories.values():
                history.restart()
            if self._log:
                self._log.open()
            self._stop = threading.Event()
            self._threads = [
                threading.Thread(target=self._read, args=(device, self._stop), name="labkit reader", daemon=True)
                for device in self.source.devices
            ]
            for thread in self._threads:
                thread.start()
            _running.add(self)

    def stop(self) -> None:
        """Shut any solenoids, free the ports and close the log. A recording in progress ends with a refusal."""
        with _switching:
            self._stop.set()
            deadline = time.monotonic() + (_SHUT_WITHIN if self.source.controller else _STOP_WITHIN)
            for thread in self._threads:
                thread.join(max(deadline - time.monotonic(), 0))
            self._threads = []
            if self._log:
                self._log.close()
            _running.discard(self)

    def __enter__(self) -> "Acquisition":
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    @property
    def running(self) -> bool:
        """False before the start, after the stop, and once a replay has ended."""
        return not self._stop.is_set() and any(thread.is_alive() for thread in self._threads)

    @property
    def log_problem(self) -> str:
        return self._log.problem if self._log else ""

    @property
    def alarm(self) -> str:
        """What a controller may have left switched on. It outlasts the stop."""
        return self.source.controller.alarm if self.source.controller else ""

    @property
    def counts(self) -> dict[str, int]:
        """How many valid samples each channel has received."""
        return {name: history.received for name, history in self._histories.items()}

    def status(self) -> dict[str, Status]:
        return {name: self._status(name) for name in self._histories}

    def recent(self, seconds: float) -> dict[str, tuple[Array, Array]]:
        """Each channel's times in seconds from now, so negative, and its values with NaN at faults and gaps."""
        samples = {name: history.since(time.monotonic() - seconds) for name, history in self._histories.items()}
        now = time.monotonic()
        return {name: (times - now, values) for name, (times, values) in samples.items()}

    def record(self, on_done: Callable[[Point | Refusal], None], taps: Sequence[str] | None = None) -> None:
        """Average the next steady window, scan the taps, and call back from another thread.

        It replaces a recording in progress. Unless ``taps`` are named, all that can be are scanned.
        """
        source = self.source
        taps = [name for name in source.scannable if taps is None or name in taps]
        streamed = {name: self._histories[name] for name in source.streamed}
        scan = Scan(taps, self._histories, source.steadiness, self._fault)

        def then_scan(outcome: Point | Refusal) -> None:
            if source.controller and isinstance(outcome, Point):
                scan.refer_to(outcome)
                source.controller.scan(scan)
                scan.ended.wait()
                outcome = scan.outcome
            if not scan.cancelled.is_set():
                on_done(outcome)

        with _switching:
            self.cancel_recording()
            self._scan, self._recording = scan, Recording(streamed, source.steadiness, self._fault, then_scan)

    def cancel_recording(self) -> None:
        """Drop the recording in progress, without calling back."""
        if self._scan:
            self._scan.cancelled.set()
        if self._recording:
            self._recording.cancel()

    @property
    def recording(self) -> str:
        """The progress of the recording in words, or nothing if there is none."""
        scan, recording = self._scan, self._recording
        if scan and scan.progress and not scan.ended.is_set():
            return say("Shutting the solenoids.") if scan.cancelled.is_set() else scan.progress
        return recording.progress if recording else ""

    def tare(self) -> None:
        """Take the last window's mean as the zero of each channel that is tared. The shafts must be at rest."""
        now, window = time.monotonic(), self.source.steadiness.window
        recent = {each: each.since(now - window, FEWEST_SAMPLES)[1] for each in self._histories.values()}
        for history, values in recent.items():
            if history.channel.role == "speed" and (abs(values) > (history.channel.resolution or 0)).any():
                raise Refusal("Nothing was tared. Stop the pumps first, and wait a few seconds.")
        for name, history in self._histories.items():
            if (history.channel.tare or history.channel.role == "speed") and not self._status(name).steady:
                raise Refusal("Nothing was tared. {name}: the reading is not steady yet.", name=history.label)
        self.cancel_recording()
        for history, values in recent.items():
            if history.channel.tare:
                history.tare(float(values.mean()))

    def _fault(self, name: str) -> Fault | None:
        history, now = self._histories[name], time.monotonic()
        if self._stop.is_set():
            return Fault("stopped")
        with history.lock:
            if history.channel.solenoid:
                return None if history.newest else Fault("not_scanned")
            if history.fault and (history.unbroken_since == math.inf or now - history.fault[0] < FAULT_SHOWN_FOR):
                return history.fault[1]
            if not history.newest:
                return Fault("connecting")
            return Fault("silent") if now - history.newest[0] > history.channel.fresh_for else None

    def _status(self, name: str) -> Status:
        history, steadiness, now = self._histories[name], self.source.steadiness, time.monotonic()
        with history.lock:
            fault, newest, unbroken = self._fault(name), history.newest, now - history.unbroken_since
            times, values = history.since(now - steadiness.window, FEWEST_SAMPLES)
        arrived = time.time() - (time.monotonic() - newest[0]) if newest else 0.0
        if fault:
            return Status(fault.state, None, fault.message, False, arrived, advice=fault.advice, detail=fault.detail)
        assert newest
        steady = unbroken >= steadiness.window and steadiness.holds(history.channel, times, values)
        return Status(OK, float(newest[1]), "", steady, arrived, flags_of(newest[1]))

    def _read(self, device: Device, stop: threading.Event) -> None:
        try:
            self._keep_reading(device, stop)
        finally:
            if (controller := self.source.controller) and device is controller:
                controller.release()

    def _keep_reading(self, device: Device, stop: threading.Event) -> None:
        while not stop.is_set():
            try:
                with closing(device.frames(stop)) as batches:
                    for frames in batches:
                        self._take(frames, stop)
                fault = Fault("ended")
            except Fault as raised:
                fault = raised.with_traceback(None)
            except Exception as error:
                # A reader that died would leave the panel waiting for ever, with nothing to show why.
                fault = Fault("disconnected", say("The driver failed with {error!r}.", error=error))
            self._take([dict.fromkeys(device.quantities, fault)], stop)
            if fault.state == "ended":
                return
            stop.wait(_RETRY_AFTER)

    def _take(self, frames: list[Frame], stop: threading.Event) -> None:
        if stop.is_set():
            return
        now = time.monotonic()
        kept = [{name: self._histories[name].add(now, reading) for name, reading in frame.items()} for frame in frames]
        if self._log:
            self._log.write(kept)


def _stop_controllers() -> None:
    """The readers are daemons, and would otherwise die with a solenoid open."""
    for acquisition in [each for each in list(_running) if each.source.controller]:
        acquisition.stop()
        if acquisition.alarm:
            print(acquisition.alarm, file=sys.stderr)


before_exit(_stop_controllers)
