"""The part of a mark that can be worked out: each criterion as a share from 0 to 1, with its reason."""

from dataclasses import dataclass

from labkit.practicals.pump_teardown.workshop import SCORE, Workshop
from labkit.readings.work import Attempt
from labkit.session import checking
from labkit.session.case import Case
from labkit.text import say

CRITERIA = ("readings", "findings", "calculation", "results")
# A practical without readings has this one criterion, which takes the weights of all the others.
EXERCISES = "exercises"
ENOUGH_ROWS = 8
_COST_OF_A_FINDING = 0.25
_NOT_A_FAULT = ("skipped", "extrapolated", "folded", "remark", "clipped")


@dataclass(frozen=True)
class Score:
    share: float
    reason: str


def scores(case: Case) -> dict[str, Score]:
    """Every verdict is reached afresh from the readings; nothing that the file says of itself is trusted."""
    if isinstance(case.practical, Workshop):
        share = (case.analysis.results[SCORE.key].value or 0.0) / 100
        return {EXERCISES: Score(share, say("Your exercises score {percent:.0f} %.", percent=100 * share))}
    table = case.given.parsed[case.practical.check.table]
    rows, analysis = int(table.included.sum()), case.analysis
    # A calculation needs no rows but the one that is worked by hand.
    enough = 1 if case.practical.calculation else ENOUGH_ROWS
    if case.stamp or not (rows or case.practical.calculation):
        return dict.fromkeys(CRITERIA, Score(0.0, say("The hand-in has no readings of your own in its main table.")))
    exercise = case.practical.check
    headlines = [analysis.results[quantity.key] for quantity in exercise.results if quantity not in exercise.designed]
    obtained, wanted = sum(result.value is not None for result in headlines), len(headlines)
    faults = len({(f.table, f.row or f.kind) for f in analysis.findings if f.kind not in _NOT_A_FAULT})
    return {
        "readings": Score(
            (min(rows / enough, 1) + obtained / wanted) / 2,
            say(
                "Rows in use: {rows}. They give {obtained} of the {wanted} headline results.",
                rows=rows,
                obtained=obtained,
                wanted=wanted,
            ),
        ),
        "findings": Score(
            max(1 - _COST_OF_A_FINDING * faults, 0), say("Findings left standing: {count}.", count=faults)
        ),
        "calculation": _own_work(case, checking.COLUMNS),
        "results": _own_work(case, checking.RESULTS),
    }


def weight_of(criterion: str, weights: dict[str, float]) -> float:
    return sum(weights[name] for name in CRITERIA) if criterion == EXERCISES else weights[criterion]


def _own_work(case: Case, part: str) -> Score:
    attempts = case.work.attempts if case.work else {}
    items = [item for item in checking.items(case) if item.part == part]
    verdicts = [checking.judge(case, item, attempts.get(item.key(case), Attempt("")), hints=False) for item in items]
    right = sum(verdict.state == checking.RIGHT for verdict in verdicts)
    return Score(right / len(items) if items else 1.0, say("Right: {right} of {count}.", right=right, count=len(items)))
