"""A trace as the work file keeps it. Every analysis starts from this form, so none can disagree with another."""

import base64
import binascii
import hashlib
import math
import zlib
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from labkit import limits
from labkit.arrays import Array
from labkit.errors import Refusal
from labkit.fitting import events
from labkit.fitting.decimation import binned, edges_around
from labkit.quantities import units
from labkit.quantities.quantity import Quantity

CHANNELS = 4
FEWEST_SAMPLES = 20


@dataclass(frozen=True)
class Sensors:
    """What a practical's traces hold: its pressures in the order of the channels, the main one first.

    A file with a column of one of the ``tabulated`` quantities is a table of readings, and not a trace.
    ``scaling`` names the rig's constants without which volts mean nothing.
    """

    pressures: tuple[Quantity, ...]
    tabulated: tuple[Quantity, ...]
    scaling: tuple[str, ...]


@dataclass(frozen=True)
class Source:
    """Where a channel came from. ``unit`` is one of pressure or of voltage, and ``channel`` counts from 1."""

    quantity: str
    unit: str
    channel: int
    heading: str
    saturated: bool = False

    @property
    def in_volts(self) -> bool:
        return units.find(self.unit, "voltage") is not None


@dataclass(frozen=True)
class Signal:
    source: Source
    noise: float
    packed: str

    @cached_property
    def bins(self) -> Array:
        """Three rows: the mean, the lowest and the highest sample of each bin, in the source's unit."""
        return _unpacked(self.packed, "<u2").reshape(3, -1)


@dataclass(frozen=True)
class Record:
    """At most ``limits.TRACE_BINS`` bins. A short record has one sample in each; the extremes are always exact."""

    samples: int
    packed_time: str
    signals: tuple[Signal, ...]

    @cached_property
    def time(self) -> Array:
        return _unpacked(self.packed_time, "<u4")

    @cached_property
    def digest(self) -> str:
        packed = "\n".join((self.packed_time, *(signal.packed for signal in self.signals)))
        return hashlib.sha256(packed.encode(errors="replace")).hexdigest()[:16]

    @classmethod
    def of(cls, time: Array, channels: Sequence[tuple[Source, Array]]) -> "Record":
        """From every sample, the main channel first. Time is in seconds, and rises."""
        check_length(len(time))
        if len(time) < FEWEST_SAMPLES:
            raise Refusal("A trace needs at least {least} samples. Record it again.", least=FEWEST_SAMPLES)
        # Samples that crowd on the fronts would pass for noise, so an uneven record is evened out for this.
        even = np.linspace(time[0], time[-1], len(time))
        crowded = np.median(np.diff(time)) < 0.7 * (even[1] - even[0])
        evened = [np.interp(even, time, values) if crowded else values for _, values in channels]
        onset = events.onset(events.despiked(channels[0][1]), events.noise(evened[0]))
        noises = [events.noise(values, onset.index if onset and not crowded else 0) for values in evened]
        edges = edges_around(len(time), onset.index if onset else 0, limits.TRACE_BINS)
        signals = (
            Signal(source, noise, _packed(np.concatenate(binned(values, edges)), "<u2"))
            for (source, values), noise in zip(channels, noises, strict=True)
        )
        return cls(len(time), _packed(binned(time, edges)[0], "<u4"), tuple(signals))


@dataclass(frozen=True)
class Trace:
    """``conditions`` are readings of the test that its file stated, as text with units.

    ``cursors`` holds, in SI, only those that the student has moved, and the scale under which they were placed.
    """

    name: str
    record: Record
    simulated: bool = False
    conditions: dict[str, str] = field(default_factory=dict)
    cursors: dict[str, float] = field(default_factory=dict)

    @property
    def identity(self) -> str:
        """Its samples tell it from an earlier trace of the same name, and its name from a second copy of its file."""
        return f"{self.record.digest} {self.name}"


def check_length(samples: int) -> None:
    if samples > limits.TRACE_SAMPLES:
        raise Refusal(
            "The trace is past the limit of {limit} samples. Save only the event, or lower the sampling rate.",
            limit=limits.TRACE_SAMPLES,
        )


def joined(traces: tuple[Trace, ...], new: Trace, reserved: Collection[str] = ()) -> tuple[Trace, ...]:
    """The traces with one more, whose name is numbered if it is taken or ``reserved``."""
    if len(traces) >= limits.TRACES:
        raise Refusal("A test holds at most {limit} traces. Remove one first.", limit=limits.TRACES)
    taken = {*(trace.name for trace in traces), *reserved}
    names = (new.name if count == 1 else f"{new.name} ({count})" for count in range(1, len(taken) + 2))
    return (*traces, replace(new, name=next(name for name in names if name not in taken)))


def to_plain(trace: Trace) -> dict[str, object]:
    record = trace.record
    signals = [vars(each.source) | {"noise": each.noise, "bins": each.packed} for each in record.signals]
    about = {key: value for key, value in vars(trace).items() if key != "record"}
    return about | {"samples": record.samples, "time": record.packed_time, "signals": signals}


def from_plain(content: dict[str, Any]) -> Trace:
    """Raises ValueError, KeyError, TypeError or AttributeError for whatever labkit did not write."""
    signals = tuple(map(_signal, content["signals"]))
    record = Record(int(_finite(content["samples"])), content["time"], signals)
    size = len(record.time)
    sound = (
        signal.bins.shape[1] == size
        and 0 < signal.source.channel <= CHANNELS
        and (signal.source.in_volts or units.find(signal.source.unit, "pressure"))
        for signal in signals
    )
    if not (0 < len(signals) <= CHANNELS and size >= FEWEST_SAMPLES and all(sound) and np.ptp(record.time) > 0):
        raise Refusal("A trace is incomplete.")
    if (np.diff(record.time) < 0).any():
        raise Refusal("A trace runs backwards.")
    conditions = {key: str(text)[:100] for key, text in content["conditions"].items()}
    cursors = {key: _finite(value) for key, value in content["cursors"].items()}
    return Trace(str(content["name"]), record, bool(content["simulated"]), conditions, cursors)


def _signal(plain: dict[str, Any]) -> Signal:
    quantity, unit, heading = (str(plain[key]) for key in ("quantity", "unit", "heading"))
    source = Source(quantity, unit, int(_finite(plain["channel"])), heading, bool(plain["saturated"]))
    return Signal(source, _finite(plain["noise"]), plain["bins"])


def _finite(value: Any) -> float:
    if not abs(number := float(str(value))) <= 1e6 * limits.LARGEST_NUMBER:
        raise Refusal("A trace holds an impossible number.")
    return number


def _packed(values: Array, kind: str) -> str:
    """The lowest value, the highest, and every value's place between them as compressed whole numbers."""
    low, high = float(values.min()), float(values.max())
    counts = np.round((values - low) / (high - low or math.inf) * np.iinfo(kind).max).astype(kind)
    return f"{low!r} {high!r} {base64.b64encode(zlib.compress(counts.tobytes())).decode()}"


def _unpacked(packed: str, kind: str) -> Array:
    low, high, text = packed.split(" ")
    try:
        data = zlib.decompressobj().decompress(base64.b64decode(text), 6 * limits.TRACE_BINS)
    except (zlib.error, binascii.Error):
        raise Refusal("A trace is damaged.") from None
    shares: Array = np.frombuffer(data, kind) / np.iinfo(kind).max
    return _finite(low) + shares * (_finite(high) - _finite(low))
