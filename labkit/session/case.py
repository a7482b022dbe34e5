"""From a test, wherever it came from, to its analysis."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from labkit.analysis import constant_columns, example_rig
from labkit.analysis.author_errors import blaming
from labkit.analysis.findings import Finding
from labkit.analysis.plot import Plot
from labkit.analysis.practical import Practical
from labkit.analysis.reduction import Input
from labkit.analysis.registry import overridable
from labkit.analysis.result import Analysis
from labkit.analysis.run import Plotted, finish, plot
from labkit.charts.model import Chart
from labkit.readings.work import Test, Work
from labkit.session import examples, unchecked
from labkit.session.own_readings import own_table
from labkit.session.rig_loading import rig_of
from labkit.text import say


@dataclass(frozen=True, eq=False)
class Case:
    """A test with its method. ``stamp`` marks example readings; ``work`` is the work file it came from."""

    practical: Practical[Any]
    test: Test
    method: str
    stamp: str = ""
    work: Work | None = None
    notes: list[str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    files: tuple[Path, ...] = ()

    def __post_init__(self) -> None:
        if self.practical.sensors:
            object.__setattr__(self, "test", following_traces(self.practical, self.test, self.method))

    @cached_property
    def given(self) -> Input:
        given = Input.of(self.practical, self.test.tables, rig_of(self.practical, self.test, self.method))
        return replace(given, traces=self.test.traces)

    @cached_property
    def plotted(self) -> Plotted:
        return self._plot()

    def plot_for(self, on_plot: Callable[[Plot], None]) -> None:
        """Make the charts now, unless that is done, and hand over each as soon as it is made."""
        if self.practical.tables and "plotted" not in vars(self):
            vars(self)["plotted"] = self._plot(on_plot)

    def _plot(self, on_plot: Callable[[Plot], None] | None = None) -> Plotted:
        with blaming(self.practical):
            return plot(self.given, self.test.tables, self.stamp, on_plot)

    @property
    def charts(self) -> list[Chart]:
        """The analysis's charts, which are ready well before the rest of it."""
        return self.plotted.charts if self.practical.tables else self.analysis.charts

    @cached_property
    def analysis(self) -> Analysis:
        return analyse(self)


@overridable("case")
def following_traces(practical: Practical[Any], test: Test, method: str) -> Test:
    """The test with each row that was read from a trace as that trace reads now, under the rig and its cursors."""
    return test


@overridable("case")
def analyse(case: Case) -> Analysis:
    if not case.practical.tables:
        notes = [say("This notebook has written answers and no readings. Its report shows the answers.")]
        return Analysis(case.practical.name, case.practical.title, case.method, {}, [], {}, notes, [], [], {}, [], [])
    with blaming(case.practical):
        analysis = finish(case.plotted, case.method)
        findings = case.findings + analysis.findings
        if not case.stamp and (table := own_table(case.given, case.test)):
            findings = example_rig.with_finding(case.given, table, findings)
        findings = constant_columns.with_findings(case.given, case.test.tables, findings)
    caveats = [case.practical.caveat] if case.practical.caveat else []
    caveats += unchecked.notes(case.practical, case.test, case.method)
    return replace(analysis, notes=caveats + case.notes, findings=findings)


def example_case(practical: Practical[Any], work: Work, original: Test | None = None) -> Case:
    """The example as this work shows it, saying so if its readings have been changed."""
    if not practical.tables:
        return Case(practical, Test(), work.method, work=work)
    original = original or examples.example(practical, work.example_name).test
    test = work.example or original
    stamp = say("Example, edited") if is_edited(practical, test, original) else say("Example")
    return Case(practical, test, work.method, stamp, work)


def is_edited(practical: Practical[Any], test: Test, original: Test) -> bool:
    measured = (spec.name for spec in practical.tables if not spec.reference)
    return any(test.tables.get(name) != original.tables.get(name) for name in measured)


@overridable("case")
def has_readings(practical: Practical[Any], test: Test) -> bool:
    """Whether the test holds somebody's work, and not only a rig and reference curves."""
    sheets = (test.tables.get(spec.name) for spec in practical.tables if not spec.reference)
    return bool(test.traces) or any(sheet and not sheet.is_empty for sheet in sheets)


def handed_in(practical: Practical[Any], work: Work, example: Test | None = None) -> Case:
    """A work file stands for the student's own readings, unless it has none and shows the example."""
    work = unchecked.checked(practical, work)
    if work.showing_example and not has_readings(practical, work.own):
        return example_case(practical, work, example)
    return Case(practical, work.own, work.method, work=work)
