"""How a course lists a practical: under which name, title and number, and on what it is based."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeVar

from labkit.analysis import registry
from labkit.analysis.practical import Practical
from labkit.errors import Refusal
from labkit.instruments.wiring.keys import SECTIONS as WIRING_SECTIONS
from labkit.language import LANGUAGE_KEY
from labkit.quantities.rig import SECTIONS
from labkit.session.plain import PlainNotebook
from labkit.session.rig_kinds import KINDS
from labkit.text import N_, quoted

KEYS = ("title", "based_on", "notebook")
_NAME = re.compile(r"[a-z][a-z0-9]*(-[a-z0-9]+)*")
_LONGEST_NAME = 40
# Windows cannot hold a file of such a name, and the site's first page is index.html.
_RESERVED = re.compile(r"con|prn|aux|nul|com\d|lpt\d|index")
_NOTEBOOK = re.compile(r'[^./\\:*?"<>|#%\x00-\x1f][^/\\:*?"<>|#%\x00-\x1f]*\.ipynb')
_WRONG_TYPE: dict[type, str] = {
    str: N_("{key} must be text in quotes."),
    bool: N_("{key} must be true or false."),
    int: N_("{key} must be a whole number."),
    dict: N_("{key} must be a table."),
    list: N_("{key} must be a list."),
}
T = TypeVar("T")


@dataclass(frozen=True)
class Listing:
    """``based_on`` names the practical that is used again, and ``notebook`` is the file of a plain notebook."""

    name: str
    number: int = 0
    title: str = ""
    based_on: str = ""
    notebook: str = ""


def sections(course_file: Mapping[str, Any]) -> dict[str, Any]:
    """What a course file says of each of its practicals, in its order."""
    listed = course_file.get("practicals")
    if isinstance(listed, list):
        return {str(name): {} for name in listed}
    return listed if isinstance(listed, dict) else {}


def read(name: str, section: Mapping[str, Any], number: int) -> Listing:
    title, based_on, notebook = (typed(section, key, str, "") for key in KEYS)
    if based_on and notebook:
        raise Refusal("Give based_on or notebook, not both.")
    if based_on or notebook:
        check_new_name(name)
    if notebook and not _NOTEBOOK.fullmatch(notebook):
        raise Refusal(
            'notebook takes the name of a file in the folder of notebooks, such as "visit.ipynb", not {text}.',
            text=quoted(notebook),
        )
    return Listing(name, number, " ".join(title.split()), based_on, notebook)


def is_name(name: str) -> bool:
    return bool(_NAME.fullmatch(name))


def check_new_name(name: str) -> None:
    """A name goes into the names of files, into links and into Python."""
    if not is_name(name) or len(name) > _LONGEST_NAME:
        raise Refusal(
            "{name} cannot name a practical. Use at most {longest} small letters, digits and hyphens, starting with a "
            "letter, as in tank-orifice.",
            name=quoted(name),
            longest=_LONGEST_NAME,
        )
    if name in registry.built_in():
        raise Refusal("labkit has a practical called {name} already. Choose another name.", name=name)
    if _RESERVED.fullmatch(name) or name in (*KINDS, *SECTIONS, *WIRING_SECTIONS, LANGUAGE_KEY):
        raise Refusal("The name {name} has another use in labkit's files. Choose another name.", name=name)


def practical_of(listing: Listing, written: Callable[[str], Practical[Any]]) -> Practical[Any]:
    """``written`` finds a practical that has code of its own."""
    base = None if listing.notebook else written(listing.based_on or listing.name)
    return base if base and listing == Listing(listing.name) else _as_listed(listing, base)


@cache
def _as_listed(listing: Listing, base: Practical[Any] | None) -> Practical[Any]:
    """One object for each listing, since examples and rigs are remembered by their practical."""
    base = base or PlainNotebook(listing.name, listing.notebook)
    return base.in_course(listing.name, listing.title, listing.number)


def typed(content: Mapping[str, Any], key: str, kind: type[T], default: T) -> T:
    value = content.get(key, default)
    if not isinstance(value, kind):
        raise Refusal(_WRONG_TYPE[kind], key=key)
    return value
