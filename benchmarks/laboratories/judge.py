"""Running labkit on a laboratory's files, and sorting the outcome into right, told, silently wrong or traceback."""

import os
import traceback
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal

import labkit
from benchmarks.laboratories import comparison
from benchmarks.laboratories.comparison import Error, Fault
from benchmarks.laboratories.files import Files, write_rig
from benchmarks.laboratories.laboratory import Json, Laboratory

Verdict = Literal["right", "told", "silently wrong", "traceback"]

_MISREAD = {"unclear", "unit", "sign", "datum", "disagrees", "impossible", "unlikely"}
_UNGROUPED = {"unclear", "series", "label", "mixed", "poor_fit"}
_UNDETERMINED = {"few_points", "no_onset", "baseline", "extrapolated", "not_open"}
# The kinds of finding that can account for each fault.
CAUSES: dict[Fault, set[str]] = {
    "rows lost": {"skipped", "unclear"},
    "rows added": {"mixed", "duplicate", "unclear"},
    "empty cells": {"missing", "empty", "unreadable", "unclear", "label"},
    "wrong cells": _MISREAD | {"label"},
    "wrong series": _UNGROUPED | {"few_points", "no_onset", "baseline"},
    "no result": _UNGROUPED | _UNDETERMINED | {"missing", "edge", "uncertain"},
    "wrong result": _UNGROUPED | _UNDETERMINED | {"edge", "gap", "flat", "uncertain", "unlikely", "impossible"},
}
# These count only where the rig file lacks a key.
OF_THE_RIG = {"assumed", "rig"}


@dataclass(frozen=True)
class Outcome:
    """``flagged`` and ``false_findings`` are counted only where the rig is complete and the answer is right."""

    practical: str
    seed: int
    complete: bool
    verdict: Verdict
    cause: str = ""
    questions: list[Json] = field(default_factory=list)
    rows: int = 0
    flagged: list[Json] = field(default_factory=list)
    false_findings: list[Json] = field(default_factory=list)

    @property
    def sound(self) -> bool:
        return self.complete and self.verdict == "right"


def judge(lab: Laboratory, files: Files) -> Outcome:
    outcome = Outcome(lab.practical, lab.seed, not files.omitted, "right")
    readings = [files.readings] if files.tables_named else list(files.readings.values())
    try:
        analysis = labkit.analyse(lab.practical, *readings, rig=files.rig).to_dict()
    except labkit.Refusal as refusal:
        message = str(refusal).replace(f"{files.folder}{os.sep}", "")
        return replace(outcome, verdict="told", cause=f"refused: {message}")
    except Exception as error:
        frame = traceback.extract_tb(error.__traceback__)[-1]
        return replace(outcome, verdict="traceback", cause=f"{error!r} at {Path(frame.filename).name}:{frame.lineno}")
    return assess(lab, files, analysis)


def assess(lab: Laboratory, files: Files, analysis: Json) -> Outcome:
    findings, errors = analysis["findings"], comparison.errors(lab, analysis)
    questions = [finding for finding in findings if finding["kind"] == "unclear"]
    outcome = Outcome(lab.practical, lab.seed, not files.omitted, "right", questions=questions)
    if not errors:
        return _with_false_findings(outcome, lab, files, findings) if outcome.complete else outcome
    if named := files.omitted & {key for each in findings for key in each.get("constants") or ()}:
        return _after_stating(named, outcome, lab, files, errors[0])
    told = [_telling(error, findings, files) for error in errors]
    for error, finding in zip(errors, told, strict=True):
        if not finding:
            kinds = ", ".join(sorted({each["kind"] for each in findings})) or "none"
            lacking = f"; the rig lacks {', '.join(sorted(files.omitted))}" if files.omitted else ""
            traits = ", ".join(trait for layout in files.layouts for trait in layout.traits) or "plain"
            cause = f"{error.text} (findings: {kinds}; layout: {traits}{lacking})"
            return replace(outcome, verdict="silently wrong", cause=cause)
    return replace(outcome, verdict="told", cause=f"{errors[0].text}; {told[0]['kind']}: {told[0]['message']}")


def _after_stating(named: set[str], outcome: Outcome, lab: Laboratory, files: Files, error: Error) -> Outcome:
    """A finding that lists constants tells the truth only if stating them leaves nothing silently wrong."""
    stated = files.stated | {key: lab.rig[key] for key in sorted(named)}
    path = write_rig(stated, files.folder / "rig-as-advised.toml")
    again = judge(lab, replace(files, rig=path, stated=stated, omitted=files.omitted - named))
    if again.verdict in ("right", "told"):
        return replace(outcome, verdict="told", cause=f"{error.text}; example_rig: {', '.join(sorted(named))}")
    return replace(outcome, verdict=again.verdict, cause=f"with the constants that were asked for, {again.cause}")


def _telling(error: Error, findings: list[Json], files: Files) -> Json:
    """A finding that accounts for the error, or an empty one. Findings on rows must cover all the wrong rows."""
    kinds = CAUSES[error.fault] | (OF_THE_RIG if files.omitted else set())
    if error.fault == "rows lost":
        asides = sum(layout.asides for layout in files.layouts)
        kinds -= {"skipped"} if sum(each["kind"] == "skipped" for each in findings) <= asides else set()
    related = [each for each in findings if each["kind"] in kinds and not _on_bystander(each, files)]
    for finding in related:
        # One finding of kind label speaks for all the rows without one.
        if finding["row"] is None or finding["kind"] == "label" or not error.rows:
            return finding
    on_rows = [each for each in related if each["table"] == error.table]
    return on_rows[0] if on_rows and error.rows <= {each["row"] for each in on_rows} else {}


def _on_bystander(finding: Json, files: Files) -> bool:
    column = (finding["column"] or "").lower()
    return any(column.partition(" (")[0] == name.lower() for layout in files.layouts for name in layout.bystanders)


def _with_false_findings(outcome: Outcome, lab: Laboratory, files: Files, findings: list[Json]) -> Outcome:
    true = lab.true_findings | {"remark", "unclear"}
    if any(layout.asides or {"titles", "footer", "summary"} & set(layout.traits) for layout in files.layouts):
        true.add("skipped")
    if any(layout.bystanders or "worked columns" in layout.traits for layout in files.layouts):
        true.add("unused")
    false = [each for each in findings if each["kind"] not in true]
    flagged = {(each["table"], each["row"]): each for each in false if each["row"] is not None}
    return replace(
        outcome,
        rows=sum(map(len, lab.tables)),
        flagged=list(flagged.values()),
        false_findings=[each for each in false if each["row"] is None],
    )
