"""Bytes from disk, and text from bytes."""

import codecs
import re
from pathlib import Path

from labkit import limits
from labkit.errors import Refusal

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1252", "cp850", "mac_roman")
_LIKELY = re.compile("[áéíóúñÁÉÍÓÚÑüçãõ³²°ºª·µ±–\u00a0]")


def read_bytes(path: Path, limit: int = limits.FILE_BYTES) -> bytes:
    """A file's content. One past the limit is refused unread."""
    try:
        check_size(path.stat().st_size, limit)
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except FileNotFoundError:
        raise Refusal("There is no such file. Check the name and the folder.") from None
    except (OSError, UnicodeError) as error:
        raise Refusal("It cannot be read: {cause}.", cause=getattr(error, "strerror", error)) from None
    check_size(len(data), limit)
    return data


def check_size(size: int, limit: int = limits.FILE_BYTES) -> None:
    if size > limit:
        raise Refusal(
            "The file is larger than the limit of {limit:g} MB. Save only what is needed in a new file.",
            limit=limit / 1e6,
        )


def decode(data: bytes, encoding: str = "") -> tuple[str, str]:
    """The text, with Unix line ends, and the code page if one had to be inferred.

    Digits are the same in every code page, so the inference can affect only accents and signs.
    """
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), "")
    chosen, inferred = marked or encoding or _unmarked_utf16(data) or "utf-8", ""
    try:
        text = data.decode(chosen)
    except UnicodeError:
        if chosen != "utf-8" or encoding:
            raise Refusal("The file is not whole {encoding} text. Save it again as UTF-8.", encoding=chosen) from None
        text = data.decode("utf-8", "replace")
        # UTF-8 with a stray byte in it is still UTF-8.
        if len(text) - len(text.encode("ascii", "ignore")) <= 2 * text.count("\ufffd"):
            inferred = max(_CODE_PAGES, key=lambda page: len(_LIKELY.findall(data[:100_000].decode(page, "replace"))))
            text = data.decode(inferred, "replace")
    text = text.rstrip("\x00\x1a").replace("\ufeff", "")
    if "\x00" in text:
        raise Refusal("The file is neither text nor a workbook. Save the readings as CSV or xlsx.")
    return re.sub("\r*\n|\r", "\n", text) if "\r" * 5 not in text else text.replace("\r", "\n"), inferred


def _unmarked_utf16(data: bytes) -> str:
    start = data[:400]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) <= len(start) / 4:
        return ""
    return "utf-16-le" if odd > even else "utf-16-be"
