"""The instructor's course file: which practicals, on which rigs, published where, and marked how."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from labkit.analysis import registry
from labkit.analysis.practical import Practical
from labkit.decode import read_bytes
from labkit.errors import Refusal, within
from labkit.quantities.rig_file import load_toml
from labkit.session import listing
from labkit.session.listing import typed
from labkit.text import any_of, nearest, quoted, say

WEIGHTS = {"readings": 2.0, "findings": 1.0, "calculation": 3.0, "results": 1.0, "answers": 3.0}
_PER_PRACTICAL = (*listing.KEYS, "rig", "reference", "picture", "hide_until_checked", "weights")
_KEYS = ("title", "repository", "branch", "notebooks", "practicals", "rig", "hide_until_checked", "weights")
_PICTURES = (".png", ".jpg", ".jpeg", ".gif", ".svg")


@dataclass(frozen=True)
class Entry:
    """``practical`` bears the entry's own name, title and notebook, and ``title`` is set if the course gives one.

    ``number`` is its place in the course file, from 1. ``based_on`` is the practical that it uses again, and
    ``picture`` the instructor's own picture of the rig.
    """

    practical: Practical[Any]
    rig: Path | None = None
    reference: tuple[Path, ...] = ()
    hide_until_checked: bool = False
    weights: dict[str, float] = field(default_factory=WEIGHTS.copy)
    number: int = 0
    title: str = ""
    based_on: Practical[Any] | None = None
    picture: Path | None = None


@dataclass(frozen=True)
class Course:
    """``notebooks`` is the folder in which the instructor's edited guides are looked for."""

    title: str
    repository: str
    branch: str
    notebooks: Path
    entries: dict[str, Entry]


def load(path: Path) -> Course:
    with within(path):
        content = load_toml(read_bytes(path))
        _only(content, _KEYS)
        listed = content.get("practicals")
        if isinstance(listed, list):
            listed = {str(name): {} for name in listed}
        if not listed or not isinstance(listed, dict):
            raise Refusal(
                'Name the practicals, as in practicals = ["NAME"], or give each a [practicals.NAME] section. '
                "“labkit list” shows their names."
            )
        entries = {}
        for number, name in enumerate(listed, 1):
            with within(f"[practicals.{name}]"):
                entries[name] = _entry(name, number, typed(listed, name, dict, {}), content, path.parent)
        _make_known(entries)
        notebooks = path.parent / typed(content, "notebooks", str, ".")
        if not notebooks.is_dir():
            raise Refusal("The folder of notebooks, {folder}, does not exist.", folder=quoted(notebooks))
        branch = typed(content, "branch", str, "main")
        if not re.fullmatch(r"[\w./-]+", branch):
            raise Refusal("{branch} is not the name of a branch.", branch=quoted(branch))
        return Course(
            " ".join(typed(content, "title", str, say("Fluid-machinery laboratory")).split()),
            typed(content, "repository", str, "").strip(),
            branch,
            notebooks,
            entries,
        )


def _make_known(entries: dict[str, Entry]) -> None:
    """Rig files and virtual benches find the course's practicals by name."""
    registry.of_folder.clear()
    registry.of_course.clear()
    for name in entries.keys() - set(registry.built_in()):
        registry.of_course[name] = partial(getattr, entries[name], "practical")


def _entry(name: str, number: int, own: dict[str, Any], shared: dict[str, Any], folder: Path) -> Entry:
    _only(own, _PER_PRACTICAL)
    listed = listing.read(name, own, number)
    practical = listing.practical_of(listed, registry.as_written)
    both = shared | own
    reference = [own["reference"]] if isinstance(own.get("reference"), str) else typed(own, "reference", list, [])
    weights = WEIGHTS | typed(shared, "weights", dict, {}) | typed(own, "weights", dict, {})
    _only(weights, WEIGHTS)
    for key, weight in weights.items():
        if isinstance(weight, bool) or not isinstance(weight, int | float) or not 0 <= weight < math.inf:
            raise Refusal("The weight of {key} must be a number, zero or more, without quotes.", key=key)
    rig = typed(both, "rig", str, "")
    return Entry(
        practical,
        folder / rig if rig and not listed.notebook else None,
        tuple(folder / str(file) for file in reference),
        typed(both, "hide_until_checked", bool, False),
        weights,
        number,
        listed.title,
        registry.as_written(listed.based_on) if listed.based_on else None,
        _picture(folder, typed(own, "picture", str, "")),
    )


def _picture(folder: Path, name: str) -> Path | None:
    if not name:
        return None
    if not name.lower().endswith(_PICTURES):
        raise Refusal("The name of a picture must end in {endings}.", endings=any_of(_PICTURES))
    if not (folder / name).is_file():
        raise Refusal("The picture {file} does not exist.", file=quoted(folder / name, 200))
    return folder / name


def _only(content: dict[str, Any], keys: Iterable[str]) -> None:
    for key in content:
        if key not in keys:
            raise Refusal("{key} is not a key here. Did you mean {near}?", key=quoted(key), near=nearest(key, keys))
