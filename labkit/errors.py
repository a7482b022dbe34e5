"""How labkit declines bad input."""

from collections.abc import Iterator
from contextlib import contextmanager

from labkit.text import say


class Refusal(ValueError):
    """Input that labkit will not guess at. The message names the cause and the remedy."""

    def __init__(self, template: str, /, **values: object) -> None:
        super().__init__(say(template, **values))

    def within(self, place: str) -> "Refusal":
        """The same refusal, prefixed with the file or cell that it is about."""
        return Refusal("{place}: {reason}", place=place, reason=self)

    def _render_traceback_(self) -> list[str]:
        """IPython shows these lines in place of a traceback."""
        return [f"labkit: {self}"]


@contextmanager
def within(place: object) -> Iterator[None]:
    """Name the file or the key that any refusal in here is about."""
    try:
        yield
    except Refusal as refusal:
        raise refusal.within(str(place)) from None
