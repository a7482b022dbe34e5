"""Values typed for the rig. Those typed while there was no kernel to check them wait apart in the work file."""

from dataclasses import replace
from typing import Any

from labkit.analysis.practical import Practical
from labkit.errors import Refusal
from labkit.quantities import numbers
from labkit.quantities.rig import BASED_ON
from labkit.readings.work import Test, Work
from labkit.session.rig_loading import rig_of, vocabulary_of
from labkit.text import say


def with_value(practical: Practical[Any], test: Test, method: str, key: str, text: str) -> Test:
    """The test with one constant set by hand, or a refusal. Empty text goes back to the rig file's or the default."""
    vocabulary = vocabulary_of(practical)
    parameter = vocabulary.parameters.get(key)
    if parameter and not parameter.choices and parameter.quantity.unit != "-" and numbers.scan(text):
        # A bare number keeps the unit that the box was showing, and the box then shows both.
        unit = "" if parameter.many else numbers.split_unit(rig_of(practical, test, method).texts.get(key, ""))[1]
        text = f"{text.strip()} {unit or parameter.quantity.unit}"
    vocabulary.check(key, text)
    # An empty based_on is the answer that the rig is the student's own, and is kept so that nobody asks again.
    settings = {
        name: value for name, value in (test.settings | {key: text.strip()}).items() if value or name == BASED_ON
    }
    waiting = {name: value for name, value in test.unchecked.items() if name != key}
    test = replace(test, settings=settings, unchecked=waiting)
    rig_of(practical, test, method)
    return test


def checked(practical: Practical[Any], work: Work) -> Work:
    """The work with each waiting value that is valid among its settings. The others stay apart, and are not used."""
    if not (work.own.unchecked or (work.example and work.example.unchecked)):
        return work
    own, example = (test and _tried(practical, test, work.method)[0] for test in (work.own, work.example))
    return replace(work, own=own or work.own, example=example)


def refusals(practical: Practical[Any], test: Test, method: str) -> dict[str, Refusal]:
    """Why each value that is still waiting cannot be used."""
    return _tried(practical, test, method)[1]


def notes(practical: Practical[Any], test: Test, method: str) -> list[str]:
    return [
        say("A value that was typed without a kernel is not used. {reason}", reason=refusal.plain)
        for refusal in refusals(practical, test, method).values()
    ]


def _tried(practical: Practical[Any], test: Test, method: str) -> tuple[Test, dict[str, Refusal]]:
    """One value can make another possible, as a wider pipe does a wider throat, so the refused are tried again."""
    refused, count = {}, len(test.unchecked)
    for key, text in test.unchecked.items():
        try:
            test = with_value(practical, test, method, key, text)
        except Refusal as refusal:
            refused[key] = refusal
    return _tried(practical, test, method) if 0 < len(refused) < count else (test, refused)
