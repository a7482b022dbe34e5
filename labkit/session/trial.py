"""Constants that are only being tried, with sliders. They are no part of the work until the student keeps them."""

from collections.abc import Iterable
from dataclasses import replace

from labkit.session.case import Case


class Trial:
    """All the sliders of a notebook share one, so that each step of a design builds on the last."""

    def __init__(self) -> None:
        # For each constant: the value tried, and the setting over which it was tried.
        self._tried: dict[str, tuple[str, str]] = {}
        self._last: tuple[Case, dict[str, str], Case] | None = None

    def set(self, base: Case, name: str, text: str) -> None:
        self._tried[name] = text, base.test.settings.get(name, "")

    def forget(self, names: Iterable[str]) -> None:
        for name in names:
            self._tried.pop(name, None)

    def settings(self, base: Case) -> dict[str, str]:
        """Those that differ from the work's. A value that has been typed since ends the trial of that constant."""
        self.forget([name for name, (_, over) in self._tried.items() if base.test.settings.get(name, "") != over])
        parameters, values = base.practical.vocabulary.parameters, base.given.rig.values if self._tried else {}
        return {name: text for name, (text, _) in self._tried.items() if parameters[name].read(text) != values[name]}

    def case(self, base: Case) -> Case:
        if not (settings := self.settings(base)):
            return base
        if not self._last or self._last[:2] != (base, settings):
            self._last = base, settings, replace(base, test=replace(base.test, settings=base.test.settings | settings))
        return self._last[2]
