"""Who handed a file in, from the name that Moodle, Canvas or Blackboard gives it or its folder."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

MOODLE, CANVAS, BLACKBOARD = "moodle", "canvas", "blackboard"
# Moodle turns the underscores of a name into spaces. Its default group has no number.
_MOODLE = re.compile(r"(?P<name>[^_]*)(?:_(?P<id>\d+))?_assign(?:submission|feedback)_[a-z]+(?:_.*)?", re.DOTALL)
_CANVAS = re.compile(r"(?P<name>[^_A-Z ]+)(?:_LATE|_late)?_(?P<id>\d+)_(?:(?P<file>[1-9]\d*)_.+|(?:text|link)\.html)")
_BLACKBOARD = re.compile(r"(?P<head>.+_.+?)_(?:attempt|intento)_(?P<time>\d{4}(?:-\d\d){5})(?P<file>_.+|\.txt)")
_RECEIPT = re.compile(r"(?:Name|Nombre): *(?P<name>[^\n]+?) *\((?P<user>[^()\n]+)\)")


@dataclass(frozen=True)
class Sender:
    """A student or a team as the platform names them. ``key`` is the same for all that they hand in.

    ``name`` and ``identifier`` may be empty. ``aliases`` are what the identifier may be, where the name does not tell.
    ``download`` is the folder or zip file of the assignment.
    """

    platform: str
    key: str
    name: str = ""
    identifier: str = ""
    aliases: tuple[str, ...] = ()
    download: str = ""


@dataclass(frozen=True)
class Label:
    """What a name tells. A later attempt has a larger ``attempt``. A ``receipt`` is the platform's own file."""

    sender: Sender
    attempt: int = 0
    receipt: bool = False


def labels(names: Sequence[str], download: str = "") -> dict[str, Label]:
    """For those of one folder's files and folders that a platform has named."""
    found = _canvas(names)
    for name in names:
        if match := _MOODLE.fullmatch(name):
            own, number = match["name"].strip(), match["id"] or ""
            found[name] = Label(Sender(MOODLE, f"{own}_{number}", own, number))
        elif match := _BLACKBOARD.fullmatch(name):
            # The assignment's title and the user's name can both hold underscores.
            parts = match["head"].split("_")
            aliases = tuple("_".join(parts[start:]) for start in range(1, len(parts)))
            sender = Sender(BLACKBOARD, match["head"], "", parts[-1], aliases)
            found[name] = Label(sender, int(match["time"].replace("-", "")), match["file"] == ".txt")
    return {name: replace(label, sender=replace(label.sender, download=download)) for name, label in found.items()}


def on_receipt(sender: Sender, text: str) -> Sender | None:
    """Blackboard's receipt of an attempt has the student's whole name."""
    match = _RECEIPT.match(text)
    if not match or match["user"] not in sender.aliases:
        return None
    return replace(sender, name=match["name"], identifier=match["user"], aliases=())


def _canvas(names: Sequence[str]) -> dict[str, Label]:
    """People's own names for files can look like Canvas's, so most must fit, each with a number of its own."""
    matches = {name: match for name in names if (match := _CANVAS.fullmatch(name))}
    files = Counter(match["file"] for match in matches.values() if match["file"])
    if 2 * len(matches) < len(names) or not files or max(files.values()) > 1:
        return {}
    return {
        name: Label(
            Sender(CANVAS, f"{match['name']}_{match['id']}", match["name"], match["id"]), int(match["file"] or 0)
        )
        for name, match in matches.items()
    }
