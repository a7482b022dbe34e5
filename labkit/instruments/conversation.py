"""Requests and replies on a link, where a reply is never taken for the answer to a later request."""

import re
import time
from collections.abc import Callable
from threading import Event
from typing import TypeVar

from labkit.instruments.faults import Fault, garbled
from labkit.instruments.link import Link
from labkit.instruments.text_lines import text_of

T = TypeVar("T")
LINE_ENDS = {"lf": b"\n", "cr": b"\r", "crlf": b"\r\n"}
_LINE = re.compile(rb"[\r\n\x03]*[^\r\n\x03]+[\r\n\x03]+")
_LONGEST = 65536
# Longer than the timeout, so that a device that is always late cannot fall into step one reply behind.
_LISTEN_ON = 1.5
_QUIET = 0.15


class Framing:
    """How replies are told apart. With no more known, whatever arrives is left over from an earlier request."""

    def length(self, data: bytes) -> int:
        """The length of the reply that the data begins with, or 0 if there is more to come."""
        return len(data)

    def stray(self, data: bytes, state: str) -> Fault | None:
        """The fault for bytes that are no timely reply: ``state``, or noise, or none if they mean nothing."""
        return garbled(state, data) if data else None


class Lines(Framing):
    """Text that ends in CR, LF or ETX, or in several of them."""

    def length(self, data: bytes) -> int:
        return line.end() if (line := _LINE.match(data)) else 0

    def stray(self, data: bytes, state: str) -> Fault | None:
        return garbled(state if is_text(data) else "noise", data) if data.strip(b"\r\n\x03") else None


def is_text(data: bytes) -> bool:
    return all(text_of(line) is not None for line in re.split(rb"[\r\n\x03]", data))


def longest_failure(timeout: float) -> float:
    """How long a request that gets no answer holds the line, with the draining before and after it."""
    return (1 + _LISTEN_ON) * timeout + 4 * _QUIET


class Conversation:
    def __init__(self, link: Link, framing: Framing, timeout: float, stop: Event) -> None:
        self._link, self._framing, self._timeout, self._stop = link, framing, timeout, stop

    def tell(self, request: bytes) -> None:
        self._link.send(request)

    def ask(self, request: bytes, parse: Callable[[bytes], T], framing: Framing | None = None) -> T:
        framing = framing or self._framing
        if fault := framing.stray(self._link.receive(wait=False), "late_reply"):
            raise fault
        self._link.send(request)
        data = self._gather(b"", self._timeout, framing.length)
        if not (length := framing.length(data)):
            data = self._gather(data, _LISTEN_ON * self._timeout, framing.length)
            raise framing.stray(data, "late_reply" if framing.length(data) else "half_frame") or Fault("silent")
        answer = parse(data[:length])
        if fault := framing.stray(data[length:], "late_reply"):
            raise fault
        return answer

    def drain(self) -> None:
        """Drop what arrives until the line falls quiet, or for one timeout if it does not."""
        deadline = time.monotonic() + self._timeout
        while self._gather(b"", _QUIET, len) and time.monotonic() < deadline:
            pass

    def expect_quiet(self) -> None:
        """If anything more arrives, the last reply belonged to an earlier request."""
        data = self._gather(b"", self._timeout, lambda data: bool(self._framing.stray(data, "late_reply")))
        if fault := self._framing.stray(data, "late_reply"):
            raise fault

    def _gather(self, data: bytes, seconds: float, enough: Callable[[bytes], int]) -> bytes:
        deadline = time.monotonic() + seconds
        while not enough(data):
            if self._stop.is_set():
                raise Fault("stopped")
            if len(data) > _LONGEST:
                raise garbled("noise", data)
            if time.monotonic() > deadline:
                return data + self._link.receive(wait=False)
            data += self._link.receive()
        return data
