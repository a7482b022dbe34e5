"""A PLC that streams some channels, and reads others through solenoids that share one transducer.

Two open solenoids would join suction to delivery. So one is opened only after all have been read back as shut, every
sweep reads them back again, and whatever interrupts the talk is followed, before anything else, by shutting them all.
"""

import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from threading import Event

from labkit.errors import Refusal
from labkit.instruments.device import Frame, Frames, WiredDevice
from labkit.instruments.drivers.plc_wire import Wire
from labkit.instruments.faults import Fault
from labkit.instruments.lamps import Lamps
from labkit.instruments.link import Link, open_link
from labkit.instruments.polling import FAILURES_BEFORE_REOPENING
from labkit.instruments.scanning import Scan
from labkit.instruments.signals import scaled
from labkit.instruments.wiring.devices import Input, Wired
from labkit.instruments.wiring.terminals import Bit
from labkit.text import all_of, say, say_count

_SCAN_INTERVAL, _NAP = 0.1, 0.02
# A kernel that is told to stop is soon killed.
_SHUT_DOWN_TIMEOUT = 0.3


class Plc(WiredDevice):
    """Only the thread that runs ``frames`` and then ``release`` touches the wire. Any thread may call the rest."""

    def __init__(self, wired: Wired) -> None:
        super().__init__(wired)
        self._taps = {each.quantity: each for each in wired.inputs if each.solenoid}
        self._streamed = [each for each in wired.inputs if not each.solenoid]
        self._enables = [pump.enable for pump in wired.pumps]
        self._bits = [*(level.bit for level in wired.levels), *self._enables, *wired.solenoids]
        self._states: dict[Bit, bool] = {}
        self._fault: Fault | None = Fault("connecting")
        # The outputs that have not been read back as off since they were last seen on or told to switch on.
        self._maybe_on: set[Bit] = set()
        self._open: Bit | None = None
        self._scans: list[Scan] = []
        self._to_start: set[Bit] = set()
        self._to_stop: set[Bit] = set()
        self._warning, self._asked, self._released = "", False, False
        self._lock, self._turn = threading.RLock(), threading.Lock()

    @property
    def writes(self) -> bool:
        return self.wired.allow_writes

    @property
    def lamps(self) -> Lamps:
        states, wired = self._states, self.wired
        named = {each.pump for each in wired.inputs} - {""}
        return Lamps(
            {level.bit.name: states[level.bit] == level.wet if states else None for level in wired.levels},
            {pump.name: states.get(pump.enable) for pump in wired.pumps if pump.name in named or not named},
            {coil.name: states.get(coil) for coil in wired.solenoids},
        )

    @property
    def alarm(self) -> str:
        """What may have been left switched on, or why a pump was not; nothing if all is well."""
        with self._lock:
            maybe_on = self._maybe_on if self.writes else set()
            coils = [coil.name for coil in self.wired.solenoids if coil in maybe_on and not self._scans]
            due = maybe_on if self._released else maybe_on & self._to_stop
            pumps = [pump.name for pump in self.wired.pumps if pump.enable in due]
        still_open = say_count(
            "The solenoid {names} may still be open. labkit shuts it when it is connected to the PLC. If that fails, "
            "stop the pumps and switch the PLC off.",
            "The solenoids {names} may still be open. labkit shuts them when it is connected to the PLC. If that "
            "fails, stop the pumps and switch the PLC off.",
            len(coils),
            names=all_of(coils),
        )
        still_running = say_count(
            "The pump {names} may still be running. Stop it at the bench.",
            "The pumps {names} may still be running. Stop them at the bench.",
            len(pumps),
            names=all_of(pumps),
        )
        return " ".join(filter(None, (still_open if coils else "", still_running if pumps else "", self._warning)))

    def obstacle(self) -> str:
        """Why nothing may be started now, or nothing."""
        with self._lock:
            if self._fault:
                return self._fault.message
            return self._low_water() or ("" if self._scans else self._wrong_solenoids())

    def scan(self, scan: Scan) -> None:
        """Visit the scan's taps, and end it once every solenoid is shut again or cannot be reached."""
        coils = {self._taps[name].solenoid for name in scan.taps}
        with self._lock:
            if len(coils) < len(scan.taps):
                scan.end(say("Two of this table's columns have the same solenoid. Correct the rig file."))
            elif reason := (scan.taps and self._forbidden()) or self.obstacle():
                scan.end(reason)
            else:
                self._scans.append(scan)

    def switch_pump(self, name: str, on: bool) -> None:
        """A start is dropped if the link fails first. A stop waits for the link to come back."""
        coil = next(pump.enable for pump in self.wired.pumps if pump.name == name)
        with self._lock:
            if reason := self._forbidden() or (on and self.obstacle()):
                raise Refusal("The pump {name} was not switched. {reason}", name=name, reason=reason)
            self._warning, self._asked = "", True
            (self._to_start if on else self._to_stop).add(coil)
            if not on:
                self._to_start.discard(coil)

    def read_only(self) -> "Plc":
        return Plc(replace(self.wired, allow_writes=False))

    def frames(self, stop: Event) -> Frames:
        with self._turn:
            self._released = False
            try:
                with open_link(self.wired) as link:
                    try:
                        yield from self._serve(Wire(link, self.wired, self.wired.timeout, stop), stop)
                    finally:
                        self._shut_down(link, for_good=stop.is_set())
            except Fault as fault:
                self._fail(fault)
                raise
            finally:
                self._fail(self._fault or Fault("stopped" if stop.is_set() else "disconnected"))

    def release(self) -> None:
        """A last try at switching off whatever may be on."""
        with self._turn:
            if self._maybe_on and self.writes:
                with suppress(Fault), open_link(self.wired) as link:
                    self._shut_down(link, for_good=True)
            self._warning, self._released = "", True
            self._fail(Fault("stopped"))

    def _serve(self, wire: Wire, stop: Event) -> Frames:
        failures = 0
        while not stop.is_set():
            due = time.monotonic() + self.wired.interval
            self._asked = False
            try:
                if self._fault:
                    self._synchronise(wire)
                frame = self._sweep(wire, self._streamed)
                self._fault, failures = None, 0
                yield [frame]
                while self._scans:
                    yield from self._run(self._scans[0], wire, stop)
            except Fault as fault:
                self._fail(fault)
                failures += 1
                if fault.state in ("disconnected", "stopped") or failures == FAILURES_BEFORE_REOPENING:
                    raise
                yield [dict.fromkeys(self.quantities, fault)]
            else:
                _wait(due, lambda: stop.is_set() or self._scans or self._asked)

    def _synchronise(self, wire: Wire) -> None:
        """Replies carry no mark of their request, so a read-back counts only once one is followed by silence."""
        if self.writes:
            wire.switch_off(self._on_first([*self.wired.solenoids, *self._stopping()]))
        wire.talk.drain()
        wire.numbers(self.wired.inputs)
        wire.talk.expect_quiet()

    def _sweep(self, wire: Wire, inputs: Sequence[Input]) -> Frame:
        """The numbers come before the read-back, which so vouches for the tap that they were read from."""
        numbers = wire.numbers(inputs)
        self._read_back(wire)
        if self.writes:
            self._switch_outputs(wire)
        return {each.quantity: scaled(numbers[each.quantity], each.scaling) for each in inputs}

    def _read_back(self, wire: Wire) -> None:
        states = wire.bits(self._bits)
        with self._lock:
            self._states = states
            self._maybe_on = {coil for coil in (*self.wired.solenoids, *self._enables) if states[coil]}
            self._to_stop &= self._maybe_on

    def _switch_outputs(self, wire: Wire) -> None:
        """Switch off what must be off, or else start a pump that was asked for."""
        with self._lock:
            if self._low_water() and (running := self._maybe_on.intersection(self._enables)):
                self._to_stop |= running
                self._warning = say("The tank level was low, so the pumps were told to stop.")
            stray = [coil for coil in self.wired.solenoids if self._states[coil] and not self._open]
            off = [*stray, *self._stopping()]
            start = self._to_start.pop() if self._to_start and not off else None
            if self._low_water() or stray:
                start, self._to_start = None, set()
        if off:
            wire.switch_off(off)
            self._read_back(wire)
        elif start:
            self._start(wire, start)

    def _start(self, wire: Wire, enable: Bit) -> None:
        with self._lock:
            self._maybe_on.add(enable)
        try:
            wire.switch_on(enable)
            self._read_back(wire)
        except Fault:
            with self._lock:
                self._to_stop.add(enable)
                self._warning = say("The PLC did not confirm the start, so it is being undone.")
            raise
        if not self._states[enable]:
            self._warning = say("The output {coil} did not switch on. Check the PLC's program.", coil=enable.name)

    def _run(self, scan: Scan, wire: Wire, stop: Event) -> Frames:
        reason = ""
        try:
            for name in scan.taps:
                yield from self._visit(self._taps[name], scan, wire, stop)
        except Refusal as refusal:
            reason = str(refusal)
            wire.switch_off(self._on_first(self.wired.solenoids))
            self._read_back(wire)
        with self._lock:
            self._open = None
            self._scans.remove(scan)
        scan.end(reason)

    def _visit(self, tap: Input, scan: Scan, wire: Wire, stop: Event) -> Frames:
        def pause(seconds: float) -> None:
            _wait(time.monotonic() + seconds, lambda: stop.is_set() or scan.cancelled.is_set())
            if stop.is_set():
                raise Fault("stopped")
            if scan.cancelled.is_set():
                raise Refusal("The scan was stopped.")

        def check() -> None:
            self._read_back(wire)
            self._check()

        assert tap.solenoid
        check()
        # A valve takes a moment to close after its coil is off.
        pause(self.wired.changeover)
        check()
        pause(0)
        with self._lock:
            self._open = tap.solenoid
            self._maybe_on.add(tap.solenoid)
        wire.switch_on(tap.solenoid)
        check()
        scan.begin(tap.quantity)
        mean = None
        while mean is None:
            pause(min(self.wired.interval, _SCAN_INTERVAL))
            frame = self._sweep(wire, [*self._streamed, tap])
            self._check()
            reading = frame.pop(tap.quantity)
            yield [frame]
            mean = scan.take(reading, self.wired)
        wire.switch_off([tap.solenoid])
        self._read_back(wire)
        self._open = None
        self._check()
        yield [{tap.quantity: mean}]

    def _check(self) -> None:
        if reason := self._low_water() or self._wrong_solenoids():
            raise Refusal(reason)

    def _shut_down(self, link: Link, *, for_good: bool) -> None:
        """Shut everything before the link closes. What is not confirmed stays in the alarm."""
        self._open = None
        if self.writes:
            wire = Wire(link, self.wired, min(self.wired.timeout, _SHUT_DOWN_TIMEOUT), Event())
            with suppress(Fault):
                with suppress(Fault):
                    wire.switch_off(self._on_first([*self.wired.solenoids, *(self._enables if for_good else ())]))
                # Replies keep their order, so once the registers have come no earlier read-back is on its way.
                wire.numbers(self.wired.inputs)
                self._read_back(wire)

    def _fail(self, fault: Fault) -> None:
        with self._lock:
            self._fault, self._states, self._open = fault, {}, None
            self._to_start.clear()
            while self._scans:
                self._scans.pop().end(fault.message)

    def _on_first(self, coils: Sequence[Bit]) -> list[Bit]:
        """Those that may be on come first."""
        return sorted(coils, key=lambda coil: coil not in self._maybe_on)

    def _stopping(self) -> list[Bit]:
        with self._lock:
            return sorted(self._to_stop)

    def _forbidden(self) -> str:
        return "" if self.writes else say("The rig file does not allow writing to the PLC.")

    def _low_water(self) -> str:
        low = [level.bit.name for level in self.wired.levels if self._states[level.bit] != level.wet]
        return say("The tank level is low at {switches}. Fill the tank.", switches=all_of(low)) if low else ""

    def _wrong_solenoids(self) -> str:
        if not self.writes:
            return ""
        for coil in sorted(self.wired.solenoids, key=lambda coil: coil == self._open):
            if self._states[coil] and coil != self._open:
                return say("The solenoid {coil} is on although it should be shut. Check the PLC.", coil=coil.name)
            if not self._states[coil] and coil == self._open:
                return say("The solenoid {coil} is off although it should be open. Check the PLC.", coil=coil.name)
        return ""


def _wait(until: float, over: Callable[[], object]) -> None:
    while not over() and (left := until - time.monotonic()) > 0:
        time.sleep(min(left, _NAP))
