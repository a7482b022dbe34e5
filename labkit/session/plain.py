"""An instructor's notebook without a form. It has a work file, for its answer boxes and its hand-in."""

from collections.abc import Iterable

from labkit.analysis.check import Check
from labkit.analysis.frame import ReducedTest
from labkit.analysis.plot import Plot
from labkit.analysis.practical import Practical, Solution
from labkit.errors import Refusal
from labkit.text import Translated


class PlainNotebook(Practical[None]):
    tables = ()
    results = ()
    check = Check((), (), table="")

    def __init__(self, name: str, notebook: str) -> None:
        self.name, self.title, self._notebook = name, Translated(name.replace("-", " ").capitalize()), notebook

    @property
    def notebook(self) -> str:
        return self._notebook

    def no_readings(self) -> Refusal:
        return Refusal(
            "{name} is a plain notebook, with no form and no readings. It takes labkit.question and labkit.hand_in.",
            name=self.name,
        )

    def solve(self, test: ReducedTest) -> Solution[None]:
        return Solution(None)

    def charts(self, test: ReducedTest, solution: Solution[None]) -> Iterable[Plot]:
        return ()
