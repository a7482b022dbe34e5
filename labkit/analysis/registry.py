"""Finding a practical by its name, and the parts of labkit that it does in a way of its own."""

import importlib
import importlib.util
import pkgutil
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache, wraps
from types import ModuleType
from typing import Any, ParamSpec, TypeVar

from labkit.analysis.practical import Practical
from labkit.errors import Refusal
from labkit.text import nearest, quoted

P = ParamSpec("P")
R = TypeVar("R")
_PACKAGE = "labkit.practicals"
# Those written outside the package, by name.
registered: dict[str, Practical[Any]] = {}
# How to make each of those that a course file defines, and each of those that the present folder lists.
of_course: dict[str, Callable[[], Practical[Any]]] = {}
of_folder: dict[str, Callable[[], Practical[Any]]] = {}


@cache
def built_in() -> tuple[str, ...]:
    modules = pkgutil.iter_modules(importlib.import_module(_PACKAGE).__path__)
    return tuple(module.name.replace("_", "-") for module in modules)


def names() -> list[str]:
    return list(dict.fromkeys([*built_in(), *registered, *of_course, *of_folder]))


def get(name: str) -> Practical[Any]:
    """The practical as the course in use has it."""
    if name not in names():
        raise unknown(name, names())
    make = of_course.get(name) or of_folder.get(name)
    return make() if make else as_written(name)


def as_written(name: str) -> Practical[Any]:
    """A built-in or registered practical, whatever a course makes of it."""
    if name not in (known := [*built_in(), *registered]):
        raise unknown(name, known)
    return registered.get(name) or importlib.import_module(f"{_PACKAGE}.{name.replace('-', '_')}").PRACTICAL


def unknown(name: str, known: list[str]) -> Refusal:
    return Refusal(
        "There is no practical {name}. Did you mean {near}? “labkit list” shows them all.",
        name=quoted(name),
        near=nearest(str(name), known),
    )


def every() -> list[Practical[Any]]:
    """All practicals in the order of labkit's course."""
    return sorted(each(names()), key=lambda practical: (not practical.number, practical.number))


def each(wanted: Iterable[str]) -> Iterator[Practical[Any]]:
    """Those of these that can be had, so that a course's broken practical does not stop the others."""
    for name in wanted:
        with suppress(Refusal):
            yield get(name)


def has_module(practical: Practical[Any], name: str) -> bool:
    package = type(practical).__module__
    return hasattr(sys.modules.get(package), "__path__") and _exists(f"{package}.{name}")


def own_module(practical: Practical[Any], name: str) -> ModuleType | None:
    """A module of the practical's package. It is imported on first use, so no analysis pays for a widget or a bench."""
    return importlib.import_module(f"{type(practical).__module__}.{name}") if has_module(practical, name) else None


def overridable(module: str) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """Let a practical replace a function by one of the same name in this module of its package.

    The function's first argument is the practical, or has it as ``practical``.
    """

    def decorate(default: Callable[P, R]) -> Callable[P, R]:
        @wraps(default)
        def dispatch(*args: P.args, **kwargs: P.kwargs) -> R:
            practical: Any = getattr(args[0], "practical", args[0])
            function: Callable[P, R] = getattr(own_module(practical, module), default.__name__, default)
            return (default if function is dispatch else function)(*args, **kwargs)

        return dispatch

    return decorate


@cache
def _exists(module: str) -> bool:
    return importlib.util.find_spec(module) is not None
