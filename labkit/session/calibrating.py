"""Saving a result, such as a meter's discharge coefficient, into the rig files that describe that meter."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from labkit.analysis import registry
from labkit.analysis.practical import Calibration
from labkit.analysis.reduction import reduce
from labkit.decode import read_bytes
from labkit.errors import Refusal, within
from labkit.fitting.uncertainty import decimals_for, rounded
from labkit.quantities import numbers, rig_editing, rig_file
from labkit.quantities.parameters import Parameter
from labkit.session import rig_saving
from labkit.session.rig_kinds import closeness
from labkit.session.rig_sections import TOP, Sections, split
from labkit.session.session import Session
from labkit.text import N_, joined, say

# Two statements of one dimension may differ by this share.
_SAME = 0.01
# A result with one of these findings would spoil every test that used it.
_UNSOUND = ("example_rig", "impossible", "unlikely", "uncertain", "unit", "sign", "offset", "poor_fit", "few_points")


@dataclass(frozen=True)
class Offer:
    """A calibration with its value and 95 % half-width, in its result's unit."""

    calibration: Calibration
    value: float
    uncertainty: float
    parameters: Mapping[str, Parameter]

    @property
    def description(self) -> dict[str, str]:
        """What was calibrated, as a rig file has it."""
        return {key: _as_text(value, self.parameters[key]) for key, value in self.calibration.of.items()}

    @property
    def settings(self) -> dict[str, str]:
        result = self.calibration.result
        decimals = decimals_for(self.uncertainty) if self.uncertainty else 4
        value, limit = (numbers.unambiguous(float(rounded(each, decimals))) for each in (self.value, self.uncertainty))
        unit = f" {result.unit}".removesuffix(" -")
        accuracy = {f"instruments.{result.name}.accuracy": limit + unit} if self.uncertainty else {}
        return {result.name: value + unit} | accuracy

    def suits(self, stated: Mapping[str, str]) -> bool:
        """Whether these settings make the first choice, and contradict none of the rest."""
        for place, (key, own) in enumerate(self.calibration.of.items()):
            try:
                theirs = self.parameters[key].read(stated.get(key, ""))
            except Refusal:
                return False
            close = isinstance(own, float) and isinstance(theirs, float) and math.isclose(own, theirs, rel_tol=_SAME)
            if not (close or theirs == own or (place and theirs is None)):
                return False
        return True


def offer(session: Session) -> Offer | None:
    practical, analysis = session.practical, session.case.analysis
    with np.errstate(all="ignore"):
        test = reduce(session.case.given)
        calibration = practical.calibration(test, practical.solve(test))
    if not calibration:
        return None
    if calibration.place:
        table, row = calibration.place
        column = next(c for c in analysis.analysed_tables[table].numbers if c.quantity is calibration.result)
        value, uncertainty = column.values[row], None if column.errors is None else column.errors[row]
    else:
        result = analysis.results[calibration.result.key]
        value, uncertainty = result.value, result.uncertainty
    if value is None or not math.isfinite(value):
        return None
    return Offer(calibration, float(value), float(np.nan_to_num(uncertainty or 0)), practical.vocabulary.parameters)


def objection(session: Session) -> str:
    """Why the result must not go into a rig file, if there is a reason."""
    if session.work.showing_example:
        return say("The example's result belongs to another rig. Start your own readings to save one.")
    if any(session.sheet(spec.name).simulated for spec in session.practical.tables):
        return say("A simulated result is never saved for a real rig. You can download it.")
    if any(finding.kind in _UNSOUND for finding in session.case.analysis.findings):
        return say("The Findings tab puts this result in doubt. Settle that before you save it.")
    return ""


def save(session: Session) -> list[str]:
    """No file is written unless all of them stay valid, and each is first copied. Returns what was done."""
    if not (offered := offer(session)):
        raise Refusal("There is no result to save yet.")
    if reason := objection(session):
        raise Refusal("{reason}", reason=reason)
    old, new = {path: read_bytes(path) for path in rig_saving.rig_files(session)}, {}
    for path, data in old.items():
        with within(path.name):
            changes = dict(_changes(split(data), offered))
        if changes:
            new[path] = rig_editing.edited(data, changes)
            list(rig_saving.still_opened_by(path, data, new[path]))
    if not new:
        raise Refusal(
            "No rig file in this folder has {meter}, so nothing was saved. Download the values, and put them in the "
            "file of the rig that uses this meter.",
            meter=described(session, offered),
        )
    try:
        done = [_saved(path, old[path], data) for path, data in new.items()]
    except OSError as error:
        template = N_("{file} cannot be written: {cause}. Download the values, and give them to your instructor.")
        raise Refusal(template, file=Path(error.filename or "").parent.name, cause=error.strerror) from None
    session.load()
    return [*done, say("Run another guide's form again, and it uses the new value.")]


def described(session: Session, offered: Offer) -> str:
    stating = session.practical.vocabulary.stating
    return joined("; ", (stating(key, text) for key, text in offered.description.items()))


def as_file(session: Session, offered: Offer) -> str:
    """The lines alone, to paste into a rig file."""
    origin = " ".join(session.case.analysis.analysed_tables[session.practical.tables[0].name].origin.split())
    lines = rig_file.write(offered.description | offered.settings, session.practical.name)
    return f"# {say('Readings: {origin}', origin=origin)}\n{lines}"


def _changes(sections: Sections, offered: Offer) -> Iterator[tuple[str, str]]:
    """The settings go into each section that speaks of the meter. A section for another meter keeps what it had."""
    keys, name = (*offered.calibration.of, offered.calibration.result.name), offered.calibration.result.name
    suited = [each for each, own in sections.items() if own.keys() & keys and offered.suits(_seen(each, sections))]
    for section, own in sections.items():
        seen, prefix = _seen(section, sections), f"{section}." if section else ""
        if section in suited:
            lacking = {key: text for key, text in offered.description.items() if key not in seen}
            yield from ((prefix + key, text) for key, text in (lacking | offered.settings).items())
        elif own.keys() & keys and set(_above(section, sections)) & set(suited):
            kept = (key for key in offered.settings if key not in own and (key in seen or name in seen))
            yield from ((prefix + key, seen.get(key, "")) for key in kept)


def _above(section: str, sections: Sections) -> list[str]:
    """The sections from which this one takes what it leaves out, the furthest first."""
    practicals = list(registry.each([section])) if section in registry.names() else []
    ranks = {each: closeness(each, practical) for practical in practicals for each in sections if each != section}
    return [TOP, *sorted(filter(ranks.__getitem__, ranks), key=ranks.__getitem__)] if section else []


def _seen(section: str, sections: Sections) -> dict[str, str]:
    return {key: text for each in (*_above(section, sections), section) for key, text in sections[each].items()}


def _as_text(value: str | float, parameter: Parameter) -> str:
    if isinstance(value, str):
        return value
    unit, size = ("mm", 1e-3) if parameter.quantity.unit == "m" else (parameter.quantity.unit, parameter.quantity.scale)
    return f"{numbers.unambiguous(float(f'{value / size:.6g}'))} {unit}".removesuffix(" -")


def _saved(path: Path, old: bytes, new: bytes) -> str:
    if new == old or not (copy := rig_saving.replace_file(path, new)):
        return say("{file} already holds this value.", file=path.name)
    return say("The value is saved in {file}, whose earlier version is kept as {copy}.", file=path.name, copy=copy.name)
