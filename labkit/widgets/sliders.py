"""Sliders for a practical's constants, with the charts that they move."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

from labkit.analysis.result import Analysis, RigValue
from labkit.charts.model import Chart
from labkit.errors import Refusal
from labkit.quantities import numbers, units
from labkit.quantities.units import with_unit
from labkit.session import editing
from labkit.session.hiding import veil_of, withheld
from labkit.session.session import OptionalPath, Session, session_for
from labkit.text import N_, nearest, quoted, say
from labkit.widgets.base import picture, script
from labkit.widgets.charted import AboveCharts

_MOST_FINDINGS = 3


class Sliders(AboveCharts):
    """A slider only tries a value. The form, the check and the hand-in get it when the student keeps it."""

    _esm = script("slider_board", "sliders")

    def __init__(
        self, session: Session, constants: Sequence[str], charts: Sequence[str], results: Sequence[str]
    ) -> None:
        self._parameters = {name: session.practical.vocabulary.parameters[name] for name in constants}
        self._chart_keys, self._result_names = list(charts), list(results)
        self._drawn: tuple[Analysis | None, list[Chart]] = None, []
        self._scales = {name: each.slider for name, each in self._parameters.items() if each.slider}
        super().__init__(session, " ".join(["sliders", *constants, *charts]))

    def state(self) -> dict[str, Any]:
        session, tried = self.session, self.session.trial.settings(self.session.case)
        analysis = withheld(session, session.trial.case(session.case))
        self._gallery.show(self._charts(), "", veil=veil_of(session, session.trial.case(session.case)))
        constants = {constant.name: constant for constant in analysis.constants}
        results = {q.name: analysis.results[q.key] for q in session.practical.results if q.key in analysis.results}
        about_the_test = [f.message for f in analysis.findings if f.row is None and f.kind != "missing"]
        return {
            "sliders": [self._slider(constants[name]) for name in self._parameters],
            "results": [(results[name].label, str(results[name])) for name in self._result_names if name in results],
            "findings": about_the_test[:_MOST_FINDINGS],
            "moved": any(name in tried for name in self._parameters),
            "trying": bool(tried),
        }

    def still(self) -> dict[str, Any]:
        return {
            "text/plain": say("Sliders for {title}. Run this cell to use them.", title=self.session.practical.title)
        }

    def do_slide(self, values: dict[str, float]) -> None:
        session = self.session
        for name, value in values.items():
            text = f"{numbers.unambiguous(float(value))} {self._parameters[name].quantity.unit}".removesuffix(" -")
            session.practical.vocabulary.check(name, text)
            session.trial.set(session.case, name, text)

    def do_reset(self) -> None:
        self.session.trial.forget(self._parameters)

    def do_keep(self) -> None:
        """All that is being tried, on any of the notebook's sliders, since the charts here show it all."""
        session, test = self.session, self.session.case.test
        if tried := session.trial.settings(session.case):
            session.change_test(editing.with_settings(session, test, test.settings | tried))
            session.trial.forget(tried)
            self.told = [say("These values are now in the form's Rig tab. Its Undo takes them back.")]

    def pictured(self) -> dict[str, Any]:
        veil = veil_of(self.session, self.session.trial.case(self.session.case))
        return picture(list(map(veil.chart, self._charts())), columns=2)

    def _scale(self, name: str, value: float | None) -> tuple[float, float, float]:
        """The ends and the step, which grow to take in a value beyond them and then stay so."""
        low, high, step = self._scales[name]
        least, most = self._parameters[name].bounds
        if value is not None and value > high:
            high = min(1.5 * value, most)
        elif value is not None and value < low:
            step /= 10
            low = max(round(value / 2 / step) * step, least)
        self._scales[name] = low, high, step
        return low, high, step

    def _charts(self) -> list[Chart]:
        if self._drawn[0] is not (analysis := self.session.trial.case(self.session.case).analysis):
            every = {chart.key: chart for chart in analysis.charts}
            keys = self._chart_keys or [chart.key for chart in analysis.charts if chart.live][:2]
            self._drawn = analysis, [replace(every[key], live=True, plotted={}) for key in keys if key in every]
        return self._drawn[1]

    def _slider(self, constant: RigValue) -> dict[str, Any]:
        parameter = self._parameters[constant.name]
        unit = units.pretty(parameter.quantity.unit).removesuffix("-")
        value = constant.value if isinstance(constant.value, float) else None
        low, high, step = self._scale(constant.name, value)
        return {
            "name": constant.name,
            "label": constant.label,
            "help": parameter.help,
            "unit": unit,
            "low": low,
            "high": high,
            "step": step,
            "value": low if value is None else value,
            "text": "—" if value is None else with_unit(f"{value:.5g}", parameter.quantity.unit),
        }


def sliders(
    practical: str,
    *,
    constants: Sequence[str] = (),
    charts: Sequence[str] = (),
    results: Sequence[str] = (),
    work: OptionalPath = None,
) -> object:
    """Sliders with which to try other values of a practical's constants, above the named ``results`` and ``charts``.

    ``constants`` may also name a practical's sets of sliders, such as ``"drawing"``. Left out, they are all that
    have a slider, and ``charts`` are the form's first two.
    """
    session = session_for(practical, work)
    movable = [name for name, each in session.practical.vocabulary.parameters.items() if each.slider]
    if not movable:
        raise Refusal("The practical {name} has no sliders. Set its constants in the form's Rig tab.", name=practical)
    constants, charts, results = ([each] if isinstance(each, str) else each for each in (constants, charts, results))
    sets = session.practical.slider_sets
    constants = [each for name in constants for each in sets.get(name, [name])]
    _check(constants, [*movable, *sets], N_("There is no slider for {name}. Did you mean {near}?"))
    known_results = [each.name for each in session.practical.results]
    _check(results, known_results, N_("There is no result {name}. Did you mean {near}?"))
    with session.lock:
        return Sliders(session, constants or movable, charts, results)


def _check(names: Sequence[str], known: Collection[str], template: str) -> None:
    for name in names:
        if name not in known:
            raise Refusal(template, name=quoted(name), near=nearest(str(name), list(known)))
