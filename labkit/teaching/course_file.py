"""The instructor's course file: which practicals, on which rigs, published where, and marked how."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from labkit.analysis import registry
from labkit.analysis.practical import Practical
from labkit.decode import read_bytes
from labkit.errors import Refusal, within
from labkit.quantities.rig_file import load_toml
from labkit.text import N_, nearest, quoted, say

WEIGHTS = {"readings": 2.0, "findings": 1.0, "calculation": 3.0, "results": 1.0, "answers": 3.0}
_PER_PRACTICAL = ("rig", "reference", "hide_until_checked", "weights")
_KEYS = ("title", "repository", "branch", "notebooks", "practicals", "rig", "hide_until_checked", "weights")
_WRONG_TYPE: dict[type, str] = {
    str: N_("{key} must be text in quotes."),
    bool: N_("{key} must be true or false."),
    dict: N_("{key} must be a table."),
    list: N_("{key} must be a list."),
}
T = TypeVar("T")


@dataclass(frozen=True)
class Entry:
    practical: Practical[Any]
    rig: Path | None = None
    reference: tuple[Path, ...] = ()
    hide_until_checked: bool = False
    weights: dict[str, float] = field(default_factory=WEIGHTS.copy)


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
        entries = {name: _entry(name, _get(listed, name, dict, {}), content, path.parent) for name in listed}
        notebooks = path.parent / _get(content, "notebooks", str, ".")
        if not notebooks.is_dir():
            raise Refusal("The folder of notebooks, {folder}, does not exist.", folder=quoted(notebooks))
        branch = _get(content, "branch", str, "main")
        if not re.fullmatch(r"[\w./-]+", branch):
            raise Refusal("{branch} is not the name of a branch.", branch=quoted(branch))
        return Course(
            " ".join(_get(content, "title", str, say("Fluid-machinery laboratory")).split()),
            _get(content, "repository", str, "").strip(),
            branch,
            notebooks,
            dict(sorted(entries.items(), key=lambda item: item[1].practical.number or math.inf)),
        )


def _entry(name: str, own: dict[str, Any], shared: dict[str, Any], folder: Path) -> Entry:
    practical = registry.get(name)
    _only(own, _PER_PRACTICAL)
    both = shared | own
    reference = [own["reference"]] if isinstance(own.get("reference"), str) else _get(own, "reference", list, [])
    weights = WEIGHTS | _get(shared, "weights", dict, {}) | _get(own, "weights", dict, {})
    _only(weights, WEIGHTS)
    for key, weight in weights.items():
        if isinstance(weight, bool) or not isinstance(weight, int | float) or not 0 <= weight < math.inf:
            raise Refusal("The weight of {key} must be a number, zero or more, without quotes.", key=key)
    rig = _get(both, "rig", str, "")
    files = tuple(folder / str(file) for file in reference)
    return Entry(
        practical, folder / rig if rig else None, files, _get(both, "hide_until_checked", bool, False), weights
    )


def _only(content: dict[str, Any], keys: Iterable[str]) -> None:
    for key in content:
        if key not in keys:
            raise Refusal("{key} is not a key here. Did you mean {near}?", key=quoted(key), near=nearest(key, keys))


def _get(content: dict[str, Any], key: str, kind: type[T], default: T) -> T:
    value = content.get(key, default)
    if not isinstance(value, kind):
        raise Refusal(_WRONG_TYPE[kind], key=key)
    return value
