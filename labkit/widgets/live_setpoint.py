"""The value that a student trims by hand, such as a turbine's net head, beside its target."""

import math
import time
from collections import deque
from dataclasses import replace
from statistics import fmean

from labkit.analysis.frame import ReducedTest
from labkit.analysis.reduction import Input, reduce
from labkit.analysis.table import Table
from labkit.quantities import units
from labkit.quantities.quantity import Quantity
from labkit.session.case import Case
from labkit.session.checking import COLUMNS
from labkit.session.session import Session
from labkit.text import say

_SMOOTHING_SECONDS, _ON_TARGET = 0.7, 0.01


class Setpoint:
    """``shown`` is what the page draws, or None for a table that has no setpoint."""

    def __init__(self) -> None:
        self.shown: dict[str, str] | None = None
        self._recent: deque[tuple[float, float]] = deque()
        self._recorded: tuple[Case, float] | None = None

    def held(self, session: Session, spec: Table, given: Input) -> Input:
        """The input with the target of the recorded rows, to which the chart's other points are corrected."""
        if not spec.setpoint or given.rig.stated(constant := spec.setpoint[1]):
            return given
        target = self._of_recorded_rows(session.case, constant)
        return replace(given, rig=given.rig.following(constant, target, say("median of the readings")))

    def follow(self, session: Session, spec: Table, test: ReducedTest | None) -> None:
        """``test`` has the machine's present state as the table's last row."""
        if not spec.setpoint or not test:
            self.shown = None
            return
        quantity, constant = spec.setpoint
        value = self._smoothed(float(test[spec.name][quantity][-1]))
        target = test.rig[constant] if test.rig.stated(constant) else self._of_recorded_rows(session.case, constant)
        # A course may hide derived columns until the student has worked one out. The direction is enough to trim by.
        hidden = session.hides(COLUMNS)
        verdict, state = _verdict(value / target - 1 if target else math.nan, hidden)
        self.shown = {
            "label": quantity.label,
            "value": "" if hidden else _text(quantity, value, target) if math.isfinite(value) else say("no reading"),
            "target": say("Target {value}.", value=_text(quantity, target, target))
            if math.isfinite(target)
            else say("The first point sets the target, unless you give {name}.", name=test.rig.named(constant)),
            "verdict": verdict,
            "state": state,
        }

    def _smoothed(self, value: float) -> float:
        now = time.monotonic()
        self._recent.append((now, value))
        while self._recent[0][0] < now - _SMOOTHING_SECONDS:
            self._recent.popleft()
        return fmean(each for _, each in self._recent)

    def _of_recorded_rows(self, case: Case, constant: str) -> float:
        """A target that follows from the readings must not follow the one that is being trimmed."""
        if not self._recorded or self._recorded[0] is not case:
            self._recorded = case, reduce(case.given).rig[constant]
        return self._recorded[1]


def _verdict(deviation: float, hidden: bool) -> tuple[str, str]:
    if math.isnan(deviation):
        return "", ""
    if abs(deviation) <= _ON_TARGET:
        return say("● On target"), "steady"
    if hidden:
        return say("▲ Too high" if deviation > 0 else "▼ Too low"), "moving"
    words = say("▲ {share:.1f} % high" if deviation > 0 else "▼ {share:.1f} % low", share=100 * abs(deviation))
    return words, "moving"


def _text(quantity: Quantity, value: float, target: float) -> str:
    """To the third figure of the target, so that the digits stand still."""
    size = abs(target if math.isfinite(target) else value) / quantity.scale
    decimals = max(2 - math.floor(math.log10(size)), 0) if size else 0
    return units.with_unit(f"{value / quantity.scale:z.{decimals}f}", quantity.unit)
