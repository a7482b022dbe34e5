"""Lines of text, heard unasked or in reply to a query, with the baud rate and the format that make sense of them."""

import itertools
import math
import re
import time
from collections.abc import Iterator
from contextlib import closing, suppress
from threading import Event

from labkit.errors import Refusal
from labkit.instruments.conversation import LINE_ENDS, Conversation
from labkit.instruments.device import Frame, Frames, Reading
from labkit.instruments.drivers import line_stream
from labkit.instruments.faults import Fault, garbled
from labkit.instruments.link import open_link
from labkit.instruments.polling import Polled
from labkit.instruments.probes.probe import BAUD_RATES, HEARD, Field, Keys, Probe, Row
from labkit.instruments.streaming import LineCutter
from labkit.instruments.text_lines import doubtful_number, guess_decimal_mark, guess_formats, text_of
from labkit.instruments.wiring.devices import Wired, read_device
from labkit.instruments.wiring.line_format import VALUE, match
from labkit.text import quoted, say, shortened

FORMAT_KEYS = ("fields", "separator", "line", "decimal_mark", "checksum")
_JUDGED = 60
_LONGEST_TIMEOUT = 30
# Opening the port restarts many boards, and some print their start-up at a baud rate of their own.
_BOOT, _SILENCE = 1.5, 4.0


def is_garbled(data: bytes) -> bool:
    return 2 * sum(len(line) for line in re.split(rb"[\r\n\x03]", data) if text_of(line) is None) > len(data)


def seven_bit_parity(data: bytes) -> str | None:
    """Text of seven bits and a parity bit, read as eight bits, is legible again without the eighth."""
    parities = {byte.bit_count() % 2 for byte in data}
    if len(parities) > 1 or len(set(data)) < 5 or is_garbled(bytes(byte & 0x7F for byte in data)):
        return None
    return "odd" if parities == {1} else "even"


class _TextProbe(Probe[bytes]):
    """Its options are ``decimal_mark`` and ``line``, each guessed if it is empty."""

    _held: tuple[Keys, Keys] | None = None

    def hold(self) -> None:
        if (keys := self._format()) is not None:
            self._held = self.options, keys

    def rows(self) -> list[Row]:
        if (keys := self._format()) is None:
            return []
        wired = self._reader(keys)
        texts = self._texts(wired.checksum)[::-1]
        if not wired.fields:
            found: dict[str, float] = {}
            for text in texts[::-1]:
                found |= line_stream.json_numbers(text) or {}
            named = list(found.items())[:_JUDGED]
            return [[part for key, value in named for part in (f"{key}:", Field(key, key, f"{value:.10g}"))]]
        rows, first = [], 1
        for each in line_stream.formats_of(wired):
            newest = next(filter(None, (match(each, text, wired.decimal_mark) for text in texts)), None)
            rows += [list(_parts(newest, first))] if newest and VALUE in each else []
            first += each.count(VALUE)
        return rows

    def readings(self, key: str) -> list[tuple[float, Reading]]:
        wired = self._reader(self._format() or {})
        found: list[tuple[float, Reading]] = []
        for heard_at, line in list(self.heard)[-_JUDGED:]:
            try:
                numbers = line_stream.numbers_on(line, wired)
            except Fault as fault:
                found.append((heard_at, fault))
            else:
                found += [(heard_at, numbers[key])] if key in numbers else []
        return found

    def notes(self) -> list[str]:
        texts, keys = self._texts(), self._format()
        if not texts:
            return []
        if keys is None:
            return [say("It sent {text}. Waiting for a line with numbers that comes again.", text=quoted(texts[-1]))]
        wired = self._reader(keys)
        notes = [say("Its lines are JSON.")]
        if wired.fields:
            notes = [say("Its format is {format}.", format=quoted(" ↵ ".join(line_stream.formats_of(wired)), 200))]
        if wired.decimal_mark == "comma":
            notes.append(doubt.plain if (doubt := self.doubt()) else say("The comma is read as a decimal mark."))
        if wired.checksum == "sum":
            notes.append(say("Each line's checksum is checked."))
        misfits = (text_of(line) for _, line in list(self.heard)[-5:] if not _fits(line, wired))
        return notes + [say("{text} does not fit.", text=quoted(text)) for text in filter(None, misfits)][-1:]

    def doubt(self) -> Refusal | None:
        is_stated = self.options.get("decimal_mark") or self.device.get("decimal_mark") == "comma"
        if is_stated or (self._format() or {}).get("decimal_mark") != "comma":
            return None
        if not (number := doubtful_number(self._texts())):
            return None
        return Refusal(
            "In {number}, is the comma a decimal mark? If so, choose “Comma” under “Decimal mark”. If it separates "
            "two numbers, choose “Point”. If it separates thousands, switch that off in the instrument, since labkit "
            "cannot read them.",
            number=quoted(number),
        )

    def _format(self) -> Keys | None:
        """The keys that read the lines, or None before they are known. The rig file's stay if they fit."""
        if self._held and self._held[0] == self.options:
            return self._held[1]
        lines = [line for _, line in list(self.heard)[-_JUDGED:]]
        saved = {key: self.device[key] for key in FORMAT_KEYS if key in self.device}
        if saved and not any(self.options.values()) and _most(lines, self._reader(saved)):
            return saved
        return self._guess()

    def _guess(self) -> Keys | None:
        keys = {"checksum": "sum"} if self._is_summed() else {}
        texts, typed = self._texts(keys.get("checksum", "none")), self.options.get("line", "").strip()
        if not typed and self.device["driver"] == "line_stream" and sum(map(_is_json, texts)) > max(len(texts) / 2, 1):
            return keys
        saved_mark = self.device.get("decimal_mark") if self.device["driver"] == "query" else None
        mark = self.options.get("decimal_mark") or saved_mark or guess_decimal_mark(texts)
        keys |= {"decimal_mark": mark} if mark == "comma" else {}
        if not (line := typed or "\n".join(guess_formats(texts, mark))):
            return None
        count = line.count(VALUE)
        bare = [name for name, each in line_stream.SEPARATORS.items() if line == each.join([VALUE] * count)]
        if bare and not (bare[0] == mark and count > 1):
            return keys | {"fields": str(count)} | ({"separator": bare[0]} if count > 1 else {})
        try:
            self._reader(keys | {"line": line})
        except Refusal:
            if typed:
                raise
            return None
        return keys | {"line": line}

    def _is_summed(self) -> bool:
        return self.device["driver"] == "line_stream" and len(self._texts("sum")) > max(len(self._texts()) / 2, 1)

    def _texts(self, checksum: str = "none") -> list[str]:
        texts = []
        for _, line in list(self.heard)[-_JUDGED:]:
            with suppress(Fault):
                texts.append(line_stream.checked_text(line, checksum))
        return texts

    def _reader(self, keys: Keys) -> Wired:
        return read_device("new", keys | {"driver": "line_stream", "address": self.device["address"]})

    def _connection(self) -> Keys:
        return {key: text for key, text in self.device.items() if key not in FORMAT_KEYS}


def _fits(line: bytes, wired: Wired) -> bool:
    try:
        line_stream.numbers_on(line, wired)
    except Fault:
        return False
    return True


def _most(lines: list[bytes], wired: Wired) -> bool:
    return 2 * sum(_fits(line, wired) for line in lines) > len(lines)


def _is_json(text: str) -> bool:
    return bool(line_stream.json_numbers(text))


def _parts(found: re.Match[str], first: int) -> Iterator[str | Field]:
    text, end = found.string, 0
    for group in range(1, len(found.groups()) + 1):
        yield shortened(text[end : found.start(group)].strip(), 60)
        end, channel = found.end(group), first + group - 1
        # A word that is followed by a colon names the next number, and is not this one's unit.
        unit = re.match(r"\s*[(\[]?([^\s,;|:=)\]]++)(?!\s*[:=])", text[end:])
        yield Field(str(channel), say("Field {number}", number=channel), found[group], unit[1] if unit else "")
    yield shortened(text[end:].strip(), 60)


class Listener(_TextProbe):
    """It sends nothing. While it hears only noise, it goes through the usual baud rates."""

    def __init__(self, device: Keys, request: Keys) -> None:
        super().__init__(device, request, [{"json_key": "any"}])
        self._untried = [{"baud": str(rate)} for rate in BAUD_RATES] if self.finds_baud else []
        self.device |= self._untried.pop(0) if self._untried else {}
        self._searching, self._moved, self._raw = self.finds_baud, False, b""

    def frames(self, stop: Event) -> Frames:
        while not stop.is_set():
            self.heard.clear()
            yield from self._listen(stop)

    def _listen(self, stop: Event) -> Frames:
        """Ends when the line's settings have been changed."""
        with open_link(self.wired()) as link:
            cutter = LineCutter(_LONGEST_TIMEOUT, opened := time.monotonic())
            began, patience, self._raw = math.inf, _SILENCE, b""
            while not stop.is_set():
                data, now = link.receive(), time.monotonic()
                if data:
                    began, patience = min(began, now), max(patience, 2 * (now - cutter.heard))
                    self._raw = (self._raw + data)[-200:] if now - began > _BOOT else b""
                lines = [line for line in cutter.feed(data, now) if isinstance(line, bytes) and line[:1] != b"#"]
                self.heard.extend((now, line) for line in lines)
                is_noise = len(self._raw) >= 6 and is_garbled(self._raw)
                if self._searching and lines and not is_noise and self._is_legible():
                    self._searching = False
                if self._searching and (is_noise or (self._moved and began == math.inf and now - opened > _SILENCE)):
                    self._try_next()
                    return
                if is_noise:
                    yield [{HEARD: garbled("noise", self._raw)}]
                elif now - cutter.heard > patience:
                    yield [{HEARD: Fault("silent")}]
                elif any(map(text_of, lines)):
                    yield [{HEARD: 0.0}]

    def _is_legible(self) -> bool:
        with_digits = sum(any(map(str.isdigit, text)) for text in self._texts())
        return with_digits > 1 and not is_garbled(b"\n".join(line for _, line in list(self.heard)[-10:]))

    def _try_next(self) -> None:
        self._moved = True
        if "parity" not in self.device and (parity := seven_bit_parity(self._raw)):
            self.device |= {"data_bits": "7", "parity": parity}
            return
        self._searching = bool(self._untried)
        plain = {key: text for key, text in self.device.items() if key not in ("data_bits", "parity")}
        self.device = plain | (self._untried.pop(0) if self._untried else {"baud": str(BAUD_RATES[0])})

    def keys_for(self, key: str) -> tuple[Keys, Keys]:
        keys = self._connection() | (self._format() or {})
        times = [heard_at for heard_at, reading in self.readings(key) if not isinstance(reading, Fault)]
        needed = math.ceil(2.5 * max((b - a for a, b in itertools.pairwise(times)), default=0))
        if needed > self.wired().timeout:
            keys["timeout"] = f"{min(needed, _LONGEST_TIMEOUT)} s"
        return keys, {"channel" if keys.keys() & {"fields", "line"} else "json_key": key}

    def sends(self) -> str:
        return say("labkit only listens, and sends nothing.")

    def notes(self) -> list[str]:
        notes, settings = super().notes(), self.line_settings()
        if self._searching and self._moved:
            return [say("That was noise, so the baud rate is another. Trying {settings}.", settings=settings)]
        if self.finds_baud and self._format() is not None:
            return [say("It is legible at {settings}.", settings=settings), *notes]
        if self._moved:
            return [say("No usual baud rate gave legible text. If it is a Modbus device, choose that above.")]
        if not self.heard and (text := text_of(self._raw)):
            return [say("It sent {text}. Waiting for the end of a line: CR, LF or ETX.", text=quoted(text))]
        return notes


class _Asking(Polled):
    """Keeps each reply as it is."""

    reply = b""

    def sweep(self, talk: Conversation) -> Frame:
        request = self.wired.inputs[0].query.encode() + LINE_ENDS[self.wired.line_end]
        self.reply = talk.ask(request, lambda line: line.strip(b"\r\n\x03"))
        return {"0": 0.0 if text_of(self.reply) else garbled("noise", self.reply)}


class QueryProbe(_TextProbe):
    """Its request is the ``query``."""

    def __init__(self, device: Keys, request: Keys) -> None:
        super().__init__(device, request, [request])

    def frames(self, stop: Event) -> Frames:
        asking = _Asking(self.wired())
        with closing(asking.frames(stop)) as batches:
            for (frame,) in batches:
                if not isinstance(frame["0"], Fault):
                    self.heard.append((time.monotonic(), asking.reply))
                yield [{HEARD: frame["0"]}]

    def keys_for(self, key: str) -> tuple[Keys, Keys]:
        wired, place = self._reader(self._format() or {}), int(key)
        for reply in line_stream.formats_of(wired):
            if place <= reply.count(VALUE):
                break
            place -= reply.count(VALUE)
        device = self.device | ({"decimal_mark": wired.decimal_mark} if wired.decimal_mark == "comma" else {})
        return device, self.request | {"reply": reply} | ({"channel": str(place)} if reply.count(VALUE) > 1 else {})

    def sends(self) -> str:
        return say("labkit sends only {commands}.", commands=quoted(self.request["query"]))
