"""The judging of a scan: when a tap's pressure has settled, and whether the rig held still meanwhile."""

import math
import threading
import time
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from labkit.errors import Refusal
from labkit.instruments.device import Reading
from labkit.instruments.faults import Fault
from labkit.instruments.flags import Sample, flags_of, in_order
from labkit.instruments.history import History
from labkit.instruments.recording import Mean, Point, no_reading
from labkit.instruments.steadiness import FEWEST_SAMPLES, Steadiness
from labkit.instruments.wiring.devices import Wired
from labkit.quantities.units import pretty
from labkit.text import say

_WINDOWS_TO_SETTLE = 3
_STANDARD_ERRORS, _DEVIATIONS = 4.0, 2.0


class Scan:
    """The taps of one point. The PLC calls ``begin`` and ``take`` for each, and then ``end``."""

    def __init__(
        self,
        taps: Sequence[str],
        histories: Mapping[str, History],
        steadiness: Steadiness,
        fault_of: Callable[[str], Fault | None],
    ) -> None:
        self.taps, self.progress = tuple(taps), ""
        self.cancelled, self.ended = threading.Event(), threading.Event()
        self.outcome: Point | Refusal = Refusal("No point was recorded.")
        self._histories, self._steadiness, self._fault_of = histories, steadiness, fault_of
        self._means: dict[str, Mean] = {}
        self._samples: list[tuple[float, float]] = []
        self._tap, self._referred, self._opened, self._windows = "", 0.0, 0.0, 0

    def refer_to(self, reference: Point) -> None:
        """Take the steady readings that the pressures will be recorded with."""
        self._means, self._referred = dict(reference.values), time.monotonic()
        self.progress = say("Starting the scan.")

    def begin(self, tap: str) -> None:
        self._tap, self._opened, self._samples, self._windows = tap, time.monotonic(), [], 0

    def take(self, reading: Reading, timing: Wired) -> Sample | None:
        """The open tap's mean, once there is one. A point that cannot be trusted is refused."""
        now, samples, history = time.monotonic(), self._samples, self._histories[self._tap]
        place = {"number": self.taps.index(self._tap) + 1, "total": len(self.taps), "name": history.label}
        if now - self._opened < timing.dwell:
            left = math.ceil(self._opened + timing.dwell - now)
            self.progress = say("Tap {number} of {total}, {name}: settling for {left} s.", left=left, **place)
            return None
        if isinstance(reading, Fault):
            raise Refusal(no_reading(history, reading))
        samples.append((now, reading))
        self.progress = say("Tap {number} of {total}, {name}: averaging.", **place)
        if now - samples[0][0] < timing.averaging or len(samples) < FEWEST_SAMPLES:
            return None
        self._check_still(samples[0][0], timing.drift)
        times, values = np.array(samples).T
        self._samples, self._windows = [], self._windows + 1
        if not self._steadiness.holds(history.channel, times, values):
            if self._windows < _WINDOWS_TO_SETTLE:
                return None
            raise Refusal(
                "{name}: the reading did not settle. Bleed the hose, or lengthen dwell in the rig file.",
                name=history.label,
            )
        flags = in_order(flag for _, each in samples for flag in flags_of(each))
        self._means[self._tap] = Mean.of(values, flags)
        counts = [each.raw if isinstance(each, Sample) else each for _, each in samples]
        return Sample(float(values.mean()), float(np.mean(counts)), flags)

    def end(self, reason: str = "") -> None:
        """With no reason against it, the point stands. Only the first call counts."""
        if not self.ended.is_set():
            self.outcome = Refusal("No point was recorded. {reason}", reason=reason) if reason else Point(self._means)
            self.ended.set()

    def _check_still(self, since: float, share: float) -> None:
        for name, history in self._histories.items():
            channel = history.channel
            if channel.role not in ("speed", "flow"):
                continue
            if fault := self._fault_of(name) or (
                history.fault[1] if history.unbroken_since > since and history.fault else None
            ):
                raise Refusal(no_reading(history, fault))
            before, during = self._means[name], history.since(since, 1)[1]
            # The median step between samples shows the noise, and makes nothing of a jump.
            steps = np.abs(np.diff(history.since(self._referred, 2)[1]))
            noise = max(before.scatter, float(np.median(steps[np.isfinite(steps)])) if np.isfinite(steps).any() else 0)
            least = max(share * abs(before.mean), channel.steady_within or 0, 1.5 * (channel.resolution or 0))
            for values in (during, during[-FEWEST_SAMPLES:]):
                error = _STANDARD_ERRORS * math.sqrt(1 / before.count + 1 / len(values))
                if not abs(values.mean() - before.mean) <= max(least, max(error, _DEVIATIONS) * noise):
                    raise Refusal(
                        "{name}: the reading drifted from {before:.4g} to {after:.4g} {unit} during the scan. Let "
                        "the rig settle, and leave its controls alone until the scan ends.",
                        name=history.label,
                        before=before.mean,
                        after=values.mean(),
                        unit=pretty(channel.unit),
                    )
