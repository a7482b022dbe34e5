"""The instructor's course file: which practicals, on which rigs, published where, and marked how."""

import math
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from labkit.analysis import registry
from labkit.analysis.author_errors import blaming
from labkit.analysis.practical import Practical
from labkit.decode import read_bytes
from labkit.errors import Refusal, within
from labkit.language import LANGUAGE_KEY, MARK_KEY, Language, of_folder, present, speaking
from labkit.quantities.parameters import choose
from labkit.quantities.rig_file import load_toml
from labkit.readings.work import METHODS
from labkit.session import examples, folder_language, listing, own_practicals, trust
from labkit.session.case import Case, analyse
from labkit.session.listing import Listing, typed
from labkit.teaching.layout import START
from labkit.teaching.opening.plan import AUTORUN
from labkit.text import any_of, nearest, quoted, say

WEIGHTS = {"readings": 2.0, "findings": 1.0, "calculation": 3.0, "results": 1.0, "answers": 3.0}
_PER_PRACTICAL = (*listing.KEYS, "rig", "reference", "picture", "hide_until_checked", "weights", "method")
_FOR_ALL = ("rig", "hide_until_checked", "weights", "method")
_KEYS = ("title", "repository", "branch", "notebooks", "practicals", *_FOR_ALL, AUTORUN, LANGUAGE_KEY, MARK_KEY)
_PICTURES = (".png", ".jpg", ".jpeg", ".gif", ".svg")


@dataclass(frozen=True)
class Entry:
    """``practical`` bears the entry's own name, title and notebook, and ``title`` is set if the course gives one.

    ``number`` is its place in the course file, from 1. ``based_on`` is the practical that it uses again, and
    ``picture`` the instructor's own picture of the rig. Hand-ins are marked by its ``method``.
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
    method: str = METHODS[0]


@dataclass(frozen=True)
class Course:
    """``notebooks`` is the folder in which the instructor's edited guides are looked for. ``branch`` may be empty.

    ``left_out`` has those of the course's own practicals whose code fails, each with the reason.
    """

    title: str
    repository: str
    branch: str
    notebooks: Path
    entries: dict[str, Entry]
    left_out: dict[str, Refusal] = field(default_factory=dict)
    autorun: bool = True
    language: Language = field(default_factory=present)


def load(path: Path, *, trusted: bool = True) -> Course:
    """Whoever names a course file vouches for the code that it lists, unless it is not to be ``trusted``."""
    with within(path):
        content = load_toml(read_bytes(path))
        _only(content, _KEYS)
        if not (listed := listing.sections(content)):
            raise Refusal(
                'Name the practicals, as in practicals = ["NAME"], or give each a [practicals.NAME] section. '
                "“labkit list” shows their names."
            )
        listings = [_listing(name, number, listed) for number, name in enumerate(listed, 1)]
        code = own_practicals.files_in(path.parent)
        left_out = _make_known(listings, code, trusted)
        entries = {}
        for each in (each for each in listings if each.name not in left_out):
            with within(f"[practicals.{each.name}]"):
                entries[each.name] = _entry(each, listed[each.name], content, path.parent, code)
        if not entries:
            raise next(iter(left_out.values()))
        _check_notebooks(entries)
        notebooks = path.parent / typed(content, "notebooks", str, ".")
        if not notebooks.is_dir():
            raise Refusal("The folder of notebooks, {folder}, does not exist.", folder=quoted(notebooks))
        branch = typed(content, "branch", str, "")
        if not re.fullmatch(r"[\w./-]*", branch):
            raise Refusal("{branch} is not the name of a branch.", branch=quoted(branch))
        language = folder_language.stated(content, of_folder(path.parent, present()))
        with speaking(language):
            untitled = say("Fluid-machinery laboratory")
        return Course(
            " ".join(typed(content, "title", str, untitled).split()),
            typed(content, "repository", str, "").strip(),
            branch,
            notebooks,
            entries,
            left_out,
            typed(content, AUTORUN, bool, True),
            language,
        )


def _listing(name: str, number: int, listed: dict[str, Any]) -> Listing:
    with within(f"[practicals.{name}]"):
        own = typed(listed, name, dict, {})
        _only(own, _PER_PRACTICAL)
        if "notebook" in own and (idle := own.keys() & {"rig", "reference", "picture"}):
            raise Refusal("A plain notebook takes no {keys}.", keys=any_of(sorted(idle)))
        return listing.read(name, own, number)


def _make_known(listings: list[Listing], code: dict[str, Path], trusted: bool) -> dict[str, Refusal]:
    """Rig files and virtual benches find the course's practicals by name. Returns why each broken one is broken."""
    registry.of_folder.clear()
    registry.of_course.clear()
    written, broken = partial(own_practicals.written, code), {}
    for name in code.keys() - registry.registered.keys():
        registry.of_course[name] = partial(written, name)
    for each in (each for each in listings if each.name not in registry.built_in()):
        if each.name in code and (each.based_on or each.notebook):
            raise Refusal(
                "{name} is the name of {file} too. Choose another name.", name=each.name, file=code[each.name]
            )
        registry.of_course[each.name] = partial(listing.practical_of, each, written)
    for each in listings:
        if file := code.get(each.based_on or each.name):
            if trusted:
                with suppress(Refusal):  # Where no record can be kept, the trust lasts for this run.
                    trust.grant(file)
            try:
                _try_example(registry.get(each.name))
            except Refusal as refusal:
                broken[each.name] = refusal
    return broken


def _try_example(practical: Practical[Any]) -> None:
    with blaming(practical):
        analyse(Case(practical, examples.example(practical).test, METHODS[0], say("Example")))


def _check_notebooks(entries: dict[str, Entry]) -> None:
    """Letter case is ignored, as it is by the disks of Windows and macOS."""
    taken = {START, "index.ipynb"}
    for name, entry in entries.items():
        if (notebook := entry.practical.notebook).casefold() in taken:
            raise Refusal(
                "{name} cannot have the notebook {file}, since that name is in use.", name=name, file=notebook
            )
        taken.add(notebook.casefold())


def _entry(listed: Listing, own: dict[str, Any], shared: dict[str, Any], folder: Path, code: dict[str, Path]) -> Entry:
    practical = listing.practical_of(listed, partial(own_practicals.written, code))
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
        listed.number,
        listed.title,
        own_practicals.written(code, listed.based_on) if listed.based_on else None,
        _picture(folder, typed(own, "picture", str, "")),
        choose(typed(both, "method", str, METHODS[0]), METHODS),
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
