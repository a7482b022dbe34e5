"""Putting a hand-in on the course's terms: its rig and its method, with what is the student's to give."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from labkit.errors import Refusal
from labkit.quantities.rig import BASED_ON, STARTING_VALUE, STARTING_VALUES, Rig, Settings
from labkit.readings.work import Test
from labkit.session import rig_loading
from labkit.session.case import Case
from labkit.teaching.course_file import Course, Entry
from labkit.teaching.marking.flags import Flag
from labkit.teaching.marking.scoring import exercise, sheets
from labkit.teaching.marking.scoring.ownership import Owner, fixed_constants, is_reasonable, owner_of
from labkit.text import N_, printable, say, shortened

_DEPARTURES = {
    "rig": N_("It changes the rig: {key} = {found}. It was marked with {expected}."),
    "supplied": N_("It supplies {key} = {found}, which the rig file leaves out, and was marked with that."),
    "chosen": N_("It was marked with the student's own {key} = {found}. The rig file has {expected}."),
}
_IN_PLACE_OF = N_(
    "It supplies {key} = {found}, which the rig file leaves out, and was marked with that in place of {expected}."
)
_WITHOUT = N_("It changes the rig: {key} = {found}. It was marked without it, as the rig file has none.")
_LACKING = N_("It lacks {key} = {expected} of the rig file, and was marked with it.")
_LONGEST_VALUE = 60


@dataclass(frozen=True)
class Applied:
    """``overruled`` says whether anything that the student had set was left unused."""

    case: Case
    flags: list[Flag]
    overruled: bool


class Terms:
    """The course's side of one practical. Without a rig file in the course, the hand-in's own stands in for it."""

    def __init__(self, entry: Entry, course: Course | None) -> None:
        self._entry, self._course, self._practical = entry, course, entry.practical
        self._rig_file = rig_loading.load(entry.practical, entry.rig).settings if entry.rig else None

    def _rig_file_for(self, test: Test) -> Settings:
        if self._rig_file is None:
            return test.rig_file
        starts = {key: text for key, text in test.rig_file.items() if key.startswith(f"{STARTING_VALUES}.")}
        return {key: text for key, text in starts.items() if self._published.get(key) == text} | self._rig_file

    @cached_property
    def _published(self) -> Settings:
        """The starting values that publishing adds to the students' rig file."""
        from labkit.teaching.tailoring import Guide

        assert self._course
        return Guide(self._entry, self._course).with_starting_values().starting_values

    def applied(self, handed: Case) -> Applied:
        practical, method = self._practical, self._entry.method
        rig_file = dict(self._rig_file_for(handed.test))
        tables = sheets.with_true_bench(practical, handed.test.tables, rig_file)
        bare = replace(handed, test=Test(tables, rig_file, traces=handed.test.traces), method=method)
        expected, found = bare.given.rig, rig_loading.rig_of(practical, handed.test, method)
        is_simulated = any(sheet.rig for sheet in tables.values())
        keys = [key for key in expected.sources | found.sources if owner_of(practical, key) is not Owner.NOBODY]
        differing = [key for key in keys if _differs(key, expected, found)]
        # To confirm a default changes no value, but it can keep another from following from the readings.
        given = [key for key in keys if _is_given(key, found) and (key in differing or not expected.stated(key))]

        def with_own(own: list[str]) -> Case:
            return replace(bare, test=replace(bare.test, settings={key: found.texts[key] for key in own}))

        is_open = self._rig_file is not None and not expected.based_on_example and not is_simulated
        verdicts = {key: self._is_the_students(key, expected, found, is_open) for key in given}
        kept = [key for key in given if verdicts[key]]
        kept += _needed([key for key in given if verdicts[key] is None], lambda more: with_own(kept + more))
        try:
            case = with_own(kept)
            _ = case.given
        except Refusal:  # What the student supplied does not fit the course's values, as a throat wider than its pipe.
            case = with_own(kept := [key for key in kept if owner_of(practical, key) is Owner.STUDENT])
        unstated = _unstated(case) if differing else {}
        told = (self._departure(key, expected, found, key in kept, unstated.get(key, "")) for key in differing)
        flags = list(filter(None, told))
        if handed.method != method:
            text = say(_DEPARTURES["rig"], key="method", found=handed.method, expected=method)
            flags.insert(0, Flag("rig", text, "method", method, handed.method))
        overruled = any(flag.kind == "rig" for flag in flags) or len(kept) < len(given)
        return Applied(case, [*([] if is_simulated else self._basis(rig_file)), *flags], overruled)

    def _is_the_students(self, key: str, expected: Rig, found: Rig, is_open: bool) -> bool | None:
        """None if that depends on whether the test can be worked out without it.

        A rig file ``is_open`` if it leaves the students to find what it does not state.
        """
        owner, parameter = owner_of(self._practical, key), self._practical.vocabulary.parameters.get(key)
        if owner is Owner.STUDENT:
            if not parameter or not parameter.leeway or is_reasonable(parameter, found[key], expected):
                return True
            owner = Owner.COURSE if parameter.group == "ambient" else Owner.APPARATUS
        if owner is Owner.COURSE or expected.stated(key):
            return False
        if owner is not Owner.APPARATUS or (is_open and parameter):
            return True
        return None if not expected.knows(key) or (parameter and parameter.choices) else False

    def _departure(self, key: str, expected: Rig, found: Rig, is_kept: bool, unstated: str) -> Flag | None:
        owner, parameter = owner_of(self._practical, key), self._practical.vocabulary.parameters.get(key)
        theirs, ours = (printable(shortened(rig.texts.get(key, ""), _LONGEST_VALUE)) for rig in (found, expected))
        if not is_kept:
            ours = ours or unstated
            if owner is Owner.STUDENT and not _is_given(key, found):
                return None  # The student has given no value, so the course's stands in.
            kind, template = "rig", _LACKING if not theirs else _DEPARTURES["rig"] if ours else _WITHOUT
        elif parameter and parameter.leeway and not is_reasonable(parameter, found[key], expected):
            kind, template = "supplied", _IN_PLACE_OF
        elif parameter and parameter.leeway and parameter.group != "ambient" and not expected.knows(key):
            kind, template = "supplied", _DEPARTURES["supplied"]
        elif owner in (Owner.STUDENT, Owner.OPTION):
            if not expected.stated(key) or (parameter and parameter.group == "ambient"):
                return None
            kind, template = "chosen", _DEPARTURES["chosen"]
        else:
            kind, template = "supplied", _IN_PLACE_OF if ours else _DEPARTURES["supplied"]
        return Flag(kind, say(template, key=key, found=theirs, expected=ours), key, ours, theirs)

    def _basis(self, rig_file: Settings) -> Iterator[Flag]:
        if self._rig_file is not None or not fixed_constants(self._practical):
            return
        if rig_file.keys() - {BASED_ON}:
            text = say("No course rig was given. The mark rests on the rig file inside the hand-in, unchecked.")
        else:
            text = say("No course rig was given. The mark rests on the example's rig.")
        yield Flag("no_course_rig", text)


def _unstated(case: Case) -> dict[str, str]:
    """What the analysis took for each constant and tolerance, also where it follows from others or is assumed."""
    taken = {constant.name: str(constant.text) for constant in case.analysis.constants}
    for each in case.analysis.instruments:
        taken |= {f"instruments.{each.name}.resolution": each.resolution}
        taken |= {f"instruments.{each.name}.accuracy": each.accuracy}
    return taken


def _is_given(key: str, rig: Rig) -> bool:
    return rig.stated(key) or rig.sources.get(key) == STARTING_VALUE


def _differs(key: str, one: Rig, other: Rig) -> bool:
    """A constant differs by its value, in whatever unit it is written."""
    if key not in one.values:
        return len({"".join(rig.texts.get(key, "").lower().split()) for rig in (one, other)}) > 1
    first, second = one.values[key], other.values[key]
    if isinstance(first, float) and isinstance(second, float):
        return not math.isclose(first, second, rel_tol=1e-9)
    return first != second


def _needed(keys: list[str], case_with: Callable[[list[str]], Case]) -> list[str]:
    """Those of these settings without which less of the check can be worked out."""

    def workable(own: list[str]) -> int:
        with suppress(Refusal):
            return len(exercise.workable(case_with(own)))
        return -1

    if not keys or workable([]) >= (most := workable(keys)):
        return []
    needed = list(keys)
    for key in keys:
        if workable(others := [each for each in needed if each != key]) >= most:
            needed = others
    return needed
