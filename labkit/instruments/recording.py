"""One operating point: the mean of a steady window that begins after it was asked for."""

import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from labkit.arrays import Array
from labkit.errors import Refusal
from labkit.instruments.faults import Fault
from labkit.instruments.history import History
from labkit.instruments.steadiness import FEWEST_SAMPLES, Steadiness
from labkit.text import say

_TICK = 0.05


@dataclass(frozen=True)
class Mean:
    """``scatter`` is the standard deviation of the ``count`` samples, in the channel's unit."""

    mean: float
    scatter: float
    count: int
    flags: tuple[str, ...] = ()

    @classmethod
    def of(cls, values: Array, flags: tuple[str, ...]) -> "Mean":
        return cls(float(values.mean()), float(values.std(ddof=1)), len(values), flags)


@dataclass(frozen=True)
class Point:
    values: dict[str, Mean]


class Recording:
    """Calls ``on_done`` once from its own thread, unless it is cancelled first."""

    def __init__(
        self,
        histories: Mapping[str, History],
        steadiness: Steadiness,
        fault_of: Callable[[str], Fault | None],
        on_done: Callable[[Point | Refusal], None],
    ) -> None:
        self._histories, self._steadiness, self._fault_of, self._on_done = histories, steadiness, fault_of, on_done
        self._asked = self._begun = time.monotonic()
        self._checked_halfway = False
        self._reason = say("Too few readings arrived.")
        self._progress = say("Averaging.")
        self._over = threading.Event()
        self._lock = threading.Lock()
        threading.Thread(target=self._run, name="labkit recording", daemon=True).start()

    @property
    def progress(self) -> str:
        return "" if self._over.is_set() else self._progress

    def cancel(self) -> bool:
        """End it; true if it had not ended already."""
        with self._lock:
            going = not self._over.is_set()
            self._over.set()
        return going

    def _run(self) -> None:
        while not self._over.wait(_TICK):
            outcome = self._advance(time.monotonic())
            if outcome is not None and self.cancel():
                self._on_done(outcome)

    def _advance(self, now: float) -> Point | Refusal | None:
        faults = {name: fault for name in self._histories if (fault := self._fault_of(name))}
        for name, fault in faults.items():
            if fault.state in ("stopped", "ended"):
                return Refusal("No point was recorded. {reason}", reason=fault.message)
            self._start_over(now, no_reading(self._histories[name], fault))
        if not faults and (point := self._average(now)):
            return point
        if now - self._asked > max(self._steadiness.give_up, 2 * self._steadiness.window):
            return Refusal(
                "No point was recorded in {seconds:.0f} s. {reason}", seconds=now - self._asked, reason=self._reason
            )
        return None

    def _average(self, now: float) -> Point | None:
        self._begun = max([self._begun, *(min(each.unbroken_since, now) for each in self._histories.values())])
        elapsed, window = now - self._begun, self._steadiness.window
        if elapsed >= window / 4:
            self._progress = say("Averaging: {done:.1f} of {window:g} s.", done=min(elapsed, window), window=window)
        if elapsed < (window if self._checked_halfway else window / 2):
            return None
        windows = {}
        for name, history in self._histories.items():
            times, values = history.since(self._begun)
            # The first to arrive may have been measured before the window began.
            later = times > (times[0] if len(times) else now)
            windows[name] = times[later], values[later]
        enough = {name: each for name, each in windows.items() if len(each[0]) >= FEWEST_SAMPLES}
        self._checked_halfway = True
        for name, (times, values) in enough.items():
            history = self._histories[name]
            if not self._steadiness.holds(history.channel, times, values):
                self._start_over(now, say("{name}: the reading is not steady. Let the rig settle.", name=history.label))
                return None
        if elapsed < window or len(enough) < len(windows):
            return None
        flags = {name: history.flags_since(self._begun) for name, history in self._histories.items()}
        return Point({name: Mean.of(values, flags[name]) for name, (_, values) in windows.items()})

    def _start_over(self, now: float, reason: str) -> None:
        self._begun, self._checked_halfway, self._reason = now, False, reason
        self._progress = say("Waiting. {reason}", reason=reason)


def no_reading(history: History, fault: Fault) -> str:
    return say("{name}: there is no reading. {reason}", name=history.label, reason=fault.message)
