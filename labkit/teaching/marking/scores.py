"""The part of a mark that can be worked out: each criterion as a share from 0 to 1, with its reason."""

from dataclasses import dataclass
from typing import Any

from labkit.analysis.kinds import Kind
from labkit.analysis.practical import Practical
from labkit.analysis.registry import overridable
from labkit.quantities.quantity import Quantity
from labkit.readings.work import Attempt
from labkit.session import checking
from labkit.session.case import Case
from labkit.text import say, say_count

CRITERIA = ("readings", "findings", "calculation", "results")
# A practical without readings has this one criterion, which takes the weights of all the others.
EXERCISES = "exercises"
_COST_OF_A_FINDING = 0.25
_NOT_A_FAULT: tuple[Kind, ...] = ("skipped", "extrapolated", "fold", "remark", "clipped", "example_rig")


@dataclass(frozen=True)
class Score:
    share: float
    reason: str


@overridable("marking")
def scores(case: Case) -> dict[str, Score]:
    """Every verdict is reached afresh from the readings; nothing that the file says of itself is trusted."""
    if not case.practical.tables:
        return {}
    rows = int(case.given.parsed[case.given.check.table].included.sum())
    least, enough = rows_needed(case.practical)
    if case.stamp or rows < least:
        return dict.fromkeys(CRITERIA, Score(0.0, say("The hand-in has no readings of your own in its main table.")))
    faults = len({(f.table, f.row or f.kind) for f in case.analysis.findings if f.kind not in _NOT_A_FAULT})
    standing = say_count("{count} finding is left standing.", "{count} findings are left standing.", faults)
    return {
        "readings": _readings(case, rows, enough),
        "findings": Score(max(1 - _COST_OF_A_FINDING * faults, 0), standing),
        "calculation": _own_work(case, checking.COLUMNS),
        "results": _own_work(case, checking.RESULTS),
    }


@overridable("marking")
def rows_needed(practical: Practical[Any]) -> tuple[int, int]:
    """How many rows in use earn any mark at all, and how many earn the full mark for rows."""
    return 1, 8


@overridable("marking")
def measured_results(case: Case) -> list[Quantity]:
    """The results that sound readings must give."""
    return list(case.given.check.results)


def weight_of(criterion: str, weights: dict[str, float]) -> float:
    return sum(weights[name] for name in CRITERIA) if criterion == EXERCISES else weights[criterion]


def _readings(case: Case, rows: int, enough: int) -> Score:
    values = [case.analysis.results[quantity.key].value for quantity in measured_results(case)]
    obtained = sum(value is not None for value in values)
    reason = say(
        "Rows in use: {rows}. Headline results that they give: {obtained} of {wanted}.",
        rows=rows,
        obtained=obtained,
        wanted=len(values),
    )
    return Score((min(rows / enough, 1) + (obtained / len(values) if values else 1)) / 2, reason)


def _own_work(case: Case, part: str) -> Score:
    attempts = case.work.attempts if case.work else {}
    items = [item for item in checking.items(case) if item.part == part]
    verdicts = [checking.judge(case, item, attempts.get(item.key(case), Attempt("")), hints=False) for item in items]
    right = sum(verdict.state == checking.RIGHT for verdict in verdicts)
    return Score(right / len(items) if items else 1.0, say("Right: {right} of {asked}.", right=right, asked=len(items)))
