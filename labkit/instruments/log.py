"""The stream on disk: a header for each run, then a line for each frame, written as it arrives.

A line holds the Unix time and ``quantity=value`` or ``quantity=!state`` entries, separated by tabs. A value may
be followed by ``quantity.raw``, ``quantity.tare`` and ``quantity.flags``.
It ends in a semicolon, so that one cut short by a kill or a full disk is never read as a number.
"""

import io
import json
import threading
import time
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

from labkit.instruments.device import Frame, Reading
from labkit.instruments.faults import Fault
from labkit.instruments.flags import Sample
from labkit.instruments.source import Source
from labkit.text import say

TITLE, VERSION = "# labkit stream, version ", 1
SIMULATED, MEASURED = "# simulated", "# measured"
CHANNEL, STEADINESS = "# channel ", "# steadiness "
END = "\t;"
_RETRY_AFTER = 2.0


class Log:
    """Never raises: a failure is kept in ``problem``, and writing is tried again a little later."""

    def __init__(self, path: Path, source: Source) -> None:
        self.problem = ""
        self._path, self._source = path, source
        self._file: io.FileIO | None = None
        self._retry_at: float | None = None
        self._lock = threading.Lock()

    def open(self) -> None:
        self.problem, self._retry_at = "", 0.0
        self.write([])

    def write(self, frames: list[Frame]) -> None:
        with self._lock:
            if self._retry_at is None or time.monotonic() < self._retry_at:
                return
            text = "".join(_line(time.time(), frame) for frame in frames if frame)
            try:
                if not self._file:
                    self._path.parent.mkdir(parents=True, exist_ok=True)
                    self._file = io.FileIO(self._path, "a")
                    text = ("\n" if self._file.tell() else "") + _header(self._source) + text
                data = text.encode()
                while data:
                    data = data[self._file.write(data) :]
                if self.problem:
                    self.problem = say("The log {path} is being written again, but has a gap.", path=self._path)
            except OSError as error:
                self._release()
                self._retry_at = time.monotonic() + _RETRY_AFTER
                self.problem = say(
                    "The log {path} cannot be written: {reason}. Reading goes on. Check the folder and the disk.",
                    path=self._path,
                    reason=error.strerror or error,
                )

    def close(self) -> None:
        with self._lock:
            self._retry_at = None
            self._release()

    def _release(self) -> None:
        if self._file:
            with suppress(OSError):
                self._file.close()
        self._file = None


def _header(source: Source) -> str:
    lines = [f"{TITLE}{VERSION}", SIMULATED if source.simulated else MEASURED]
    lines += [CHANNEL + json.dumps(asdict(channel)) for channel in source.channels]
    return "\n".join([*lines, STEADINESS + json.dumps(asdict(source.steadiness)), ""])


def _line(moment: float, frame: Frame) -> str:
    return "\t".join([f"{moment:.3f}", *(_entries(*each) for each in frame.items())]) + END + "\n"


def _entries(name: str, reading: Reading) -> str:
    if isinstance(reading, Fault):
        return f"{name}=!{reading.state}"
    text = f"{name}={reading:.10g}"
    if isinstance(reading, Sample):
        text += f"\t{name}.raw={reading.raw:.10g}"
        text += f"\t{name}.tare={reading.tare:.10g}" if reading.tare else ""
        text += f"\t{name}.flags={','.join(reading.flags)}" if reading.flags else ""
    return text
