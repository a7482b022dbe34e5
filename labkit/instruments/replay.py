"""A log played back as a source, at its own pace or faster."""

import json
import math
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from threading import Event

from labkit.errors import Refusal
from labkit.instruments import log
from labkit.instruments.device import Channel, Device, Frame, Frames, Reading
from labkit.instruments.faults import ADVICE, Fault
from labkit.instruments.flags import Sample
from labkit.instruments.source import Source
from labkit.instruments.steadiness import Steadiness

_LONGEST_LINE = 65536
_LARGEST_BATCH = 200


def from_log(path: Path, speed: float = 1.0) -> Source:
    """Every run in the log, one after another. It is simulated if any of them is."""
    if not 0 < speed < math.inf:
        raise Refusal("The speed of a replay must be above zero.")
    try:
        size = path.stat().st_size
        channels, simulated, steadiness = _headers(lines_of(path, size))
    except OSError as error:
        raise Refusal("{path} cannot be read: {reason}.", path=path, reason=error.strerror) from None
    except Refusal as refusal:
        raise refusal.within(str(path)) from None
    paced = tuple(replace(channel, fresh_for=channel.fresh_for / min(speed, 1)) for channel in channels)
    return Source(paced, (_Replay(path, size, speed, channels),), simulated, steadiness)


class _Replay(Device):
    def __init__(self, path: Path, size: int, speed: float, channels: list[Channel]) -> None:
        super().__init__(f"replay of {path.absolute()}", (channel.quantity for channel in channels))
        self._path, self._size, self._speed = path, size, speed

    def frames(self, stop: Event) -> Frames:
        due, previous = time.monotonic(), math.inf
        batch: list[Frame] = []
        for line in lines_of(self._path, self._size):
            if line.startswith(log.TITLE):
                previous = math.inf
            if not (row := row_of(line, self.quantities)):
                continue
            due, previous = due + max(row[0] - previous, 0) / self._speed, row[0]
            if due > time.monotonic() or len(batch) >= _LARGEST_BATCH:
                yield batch
                batch = []
                if stop.wait(min(max(due - time.monotonic(), 0), 3600)):
                    return
            batch.append(row[1])
        yield batch


def row_of(line: str, quantities: tuple[str, ...]) -> tuple[float, Frame] | None:
    """A line's time and readings, unless it is a header or is damaged."""
    if not line.endswith(log.END):
        return None
    stamp, *entries = line.removesuffix(log.END).split("\t")
    texts = {name: text for name, _, text in (entry.partition("=") for entry in entries)}
    try:
        return _finite(stamp), {
            name: _reading(name, texts) for name in quantities if texts.get(name, "!ended") != "!ended"
        }
    except ValueError:
        return None


def _reading(name: str, texts: dict[str, str]) -> Reading:
    text = texts[name]
    if text[:1] == "!" and text[1:] in ADVICE:
        return Fault(text[1:])
    if f"{name}.raw" not in texts:
        return _finite(text)
    flags, tare = texts.get(f"{name}.flags", "").split(","), _finite(texts.get(f"{name}.tare", 0))
    return Sample(_finite(text), _finite(texts[f"{name}.raw"]), flags, tare)


def _finite(text: str | float) -> float:
    if not math.isfinite(value := float(text)):
        raise ValueError(text)
    return value


def lines_of(path: Path, size: int) -> Iterator[str]:
    """The lines within the first ``size`` bytes, as the log may still be growing."""
    with path.open("rb") as file:
        while size > 0 and (line := file.readline(min(size, _LONGEST_LINE))):
            size -= len(line)
            yield line.decode(errors="replace").rstrip("\r\n")


def _headers(lines: Iterator[str]) -> tuple[list[Channel], bool, Steadiness]:
    first = next(lines, "")
    if not first.startswith(log.TITLE):
        raise Refusal("This is not a log of live readings.")
    if first != f"{log.TITLE}{log.VERSION}":
        raise Refusal("This log was written by a later labkit. Update labkit to replay it.")
    channels: dict[str, Channel] = {}
    simulated, steadiness = False, Steadiness()
    for line in (line for line in lines if line.startswith("#")):
        simulated |= line == log.SIMULATED
        try:
            if line.startswith(log.STEADINESS):
                given = json.loads(line.removeprefix(log.STEADINESS))
                times = {name: _finite(given[name]) for name in ("window", "tolerance", "give_up")}
                steadiness = Steadiness(criterion=str(given["criterion"]), **times)
            if not line.startswith(log.CHANNEL):
                continue
            given = json.loads(line.removeprefix(log.CHANNEL))
            step, span, band = (_finite(given[name] or 0) or None for name in ("resolution", "span", "steady_within"))
            channel = Channel(str(given["quantity"]), str(given["unit"]), step, span, band, _finite(given["fresh_for"]))
            channel = replace(channel, solenoid=str(given.get("solenoid", "")))
        except (ValueError, TypeError, KeyError, RecursionError):
            continue
        if channels.setdefault(channel.quantity, channel).unit != channel.unit:
            raise Refusal(
                "The runs in this log read {name} in different units. Split the file where a run begins.",
                name=channel.quantity,
            )
    if not channels:
        raise Refusal("The log's header names no channel.")
    return list(channels.values()), simulated, steadiness
