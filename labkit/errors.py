"""How labkit declines bad input."""

from collections.abc import Iterator
from contextlib import contextmanager

from labkit.text import keyed, say


class Refusal(ValueError):
    """Input that labkit will not guess at. The message names the cause and the remedy.

    It names settings by their keys. ``plain`` is its wording for a form, with their labels.
    """

    def __init__(self, template: str, /, **values: object) -> None:
        said = say(template, **{name: _worded(value) for name, value in values.items()})
        super().__init__(keyed(said))
        self.plain = said

    def within(self, place: str) -> "Refusal":
        """The same refusal, prefixed with the file or cell that it is about."""
        return Refusal("{place}: {reason}", place=place, reason=self)

    def _render_traceback_(self) -> list[str]:
        """IPython shows these lines in place of a traceback."""
        return [f"labkit: {self}"]


def _worded(value: object) -> object:
    return value.plain if isinstance(value, Refusal) else value


@contextmanager
def within(place: object) -> Iterator[None]:
    """Name the file or the key that any refusal in here is about."""
    try:
        yield
    except Refusal as refusal:
        raise refusal.within(place if isinstance(place, str) else str(place)) from None


@contextmanager
def naming_keys() -> Iterator[None]:
    """For a file that is written with keys: a refusal in here names them, even when a form shows it."""
    try:
        yield
    except Refusal as refusal:
        refusal.plain = str(refusal)
        raise
