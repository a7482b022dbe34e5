"""Formulas that can be worked wrongly on purpose, to find the mistake behind a student's number."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import Any, ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")
Law = Callable[..., Any]
# It is given a law, the right function behind it, and the arguments of the call.
StandIn = Callable[[Law, Law, tuple[Any, ...], dict[str, Any]], Any]

_stand_in: ContextVar[StandIn | None] = ContextVar("stand_in", default=None)


def law(function: Callable[P, T]) -> Callable[P, T]:
    """Mark a formula that has classic mistakes. No cache may keep its outcome from one analysis to the next."""

    @wraps(function)
    def applied(*arguments: P.args, **named: P.kwargs) -> T:
        stand_in = _stand_in.get()
        return stand_in(applied, function, arguments, named) if stand_in else function(*arguments, **named)

    return applied


@contextmanager
def worked_by(stand_in: StandIn) -> Iterator[None]:
    """Within the block, and on this thread alone, every call of a law goes to ``stand_in``."""
    token = _stand_in.set(stand_in)
    try:
        yield
    finally:
        _stand_in.reset(token)
