"""The latest samples of one channel, in memory that never grows."""

import math
import threading

import numpy as np

from labkit.arrays import Array
from labkit.instruments.device import Channel, Reading
from labkit.instruments.faults import Fault
from labkit.instruments.flags import Sample, flags_of, in_order

CAPACITY = 16384


class History:
    """A ring of times on the monotonic clock and of values, NaN at faults. Any thread may use it.

    ``label`` is what messages call the channel.
    """

    def __init__(self, channel: Channel, label: str = "") -> None:
        self.channel, self.label = channel, label or channel.quantity.replace("_", " ")
        self.received = 0
        self.newest: tuple[float, float] | None = None
        self.fault: tuple[float, Fault] | None = None
        self.unbroken_since = math.inf
        self._zero: float | None = None
        self._flagged: dict[str, float] = {}
        self._ring = np.full((2, CAPACITY), math.nan)
        self._written = 0
        self.lock = threading.RLock()

    def add(self, time: float, reading: Reading) -> Reading:
        """The reading as it was kept, less any tare."""
        with self.lock:
            if isinstance(reading, Fault):
                self.fault, self.unbroken_since = (time, reading), math.inf
                self._put(time, math.nan)
                return reading
            if self.channel.tare and isinstance(reading, Sample):
                untared, zero = ["untared"] * (self._zero is None), self._zero or 0.0
                reading = Sample(reading - zero, reading.raw, [*reading.flags, *untared], zero)
            self._flagged |= dict.fromkeys(flags_of(reading), time)
            if self.newest and time - self.newest[0] > self.channel.fresh_for:
                self.unbroken_since = math.inf
                self._put(time, math.nan)
            self.unbroken_since = min(self.unbroken_since, time)
            self.newest = (time, reading)
            self.received += 1
            self._put(time, reading)
            return reading

    def tare(self, shown: float) -> None:
        """From now on, what has been shown as this value is zero."""
        with self.lock:
            self._zero, self.unbroken_since = (self._zero or 0.0) + shown, math.inf

    def flags_since(self, start: float) -> tuple[str, ...]:
        with self.lock:
            return in_order(flag for flag, time in self._flagged.items() if time > start)

    def restart(self) -> None:
        """Forget the present state and keep the samples."""
        with self.lock:
            if self.newest:
                self._put(self.newest[0], math.nan)
            self.newest, self.fault, self.unbroken_since = None, None, math.inf

    def since(self, start: float, at_least: int = 0) -> tuple[Array, Array]:
        """Copies of the samples later than ``start``, reaching further back if there are too few."""
        with self.lock:
            end = self._written % CAPACITY
            parts = [self._ring[:, end : CAPACITY if self._written >= CAPACITY else end], self._ring[:, :end]]
            count = sum(part.shape[1] - int(np.searchsorted(part[0], start, side="right")) for part in parts)
            count = min(max(count, at_least), self._written, CAPACITY)
            times, values = self._ring[:, np.arange(end - count, end)]
        return times, values

    def _put(self, time: float, value: float) -> None:
        self._ring[:, self._written % CAPACITY] = time, value
        self._written += 1
