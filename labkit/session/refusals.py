"""Saying which file a refusal is about."""

from collections.abc import Iterator
from contextlib import contextmanager

from labkit.errors import Refusal


@contextmanager
def within(place: object) -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        raise refusal.within(str(place)) from None
