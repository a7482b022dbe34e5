"""The part of a mark that can be worked out: each criterion as a share from 0 to 1, with its reason."""

from dataclasses import dataclass
from typing import Any

from labkit.analysis.practical import Practical
from labkit.analysis.registry import overridable
from labkit.session.case import Case
from labkit.session.checking import COLUMNS, RESULTS, Item
from labkit.teaching.marking.scoring import faults
from labkit.teaching.marking.scoring.exercise import Exercise, exercise_of, measured_results, workable
from labkit.teaching.marking.scoring.laboratory import laboratory_of, rows_in_use
from labkit.text import all_of, say, say_count, sentences

CRITERIA = ("readings", "findings", "calculation", "results")
# A practical without readings has this one criterion, which takes the weights of all the others.
EXERCISES = "exercises"
_COST_OF_A_FINDING = 0.25


@dataclass(frozen=True)
class Score:
    share: float
    reason: str


@overridable("marking")
def scores(case: Case) -> dict[str, Score]:
    """Every verdict is reached afresh from the readings; nothing that the file says of itself is trusted."""
    if not case.practical.tables:
        return {}
    rows, (least, enough) = rows_in_use(case), rows_needed(case.practical)
    if case.stamp or rows < least:
        return dict.fromkeys(CRITERIA, Score(0.0, say("The hand-in has no readings of your own in its main table.")))
    for_rows = min(rows / min(enough, laboratory_of(case).rows or enough), 1)
    exercise = exercise_of(case)
    calculation = _own_work(exercise, COLUMNS)
    if spoiling := faults.spoiling(case):
        spoilt = sentences(say("A fault in a whole column spoils the results."), spoiling[0].message)
        see_above = say("The results are spoilt, as is said under Findings.")
        readings = Score(for_rows / 2, say("Rows in use: {rows}. They give no sound result.", rows=rows))
        return dict(zip(CRITERIA, (readings, Score(0.0, spoilt), calculation, Score(0.0, see_above)), strict=True))
    count = len({(finding.table, finding.row or finding.kind) for finding in faults.faults(case)})
    standing = say_count("{count} finding is left standing.", "{count} findings are left standing.", count)
    return {
        "readings": _readings(case, exercise, rows, for_rows),
        "findings": Score(max(1 - _COST_OF_A_FINDING * count, 0), standing),
        "calculation": calculation,
        "results": _own_work(exercise, RESULTS),
    }


@overridable("marking")
def rows_needed(practical: Practical[Any]) -> tuple[int, int]:
    """How many rows in use earn any mark at all, and how many earn the full mark for rows."""
    return 1, 8


def weight_of(criterion: str, weights: dict[str, float]) -> float:
    return sum(weights[name] for name in CRITERIA) if criterion == EXERCISES else weights[criterion]


def _readings(case: Case, exercise: Exercise, rows: int, for_rows: float) -> Score:
    wanted = [item for q in measured_results(case) if (item := Item(RESULTS, q)) not in exercise.excused]
    obtained = len(set(wanted) & set(workable(case)))
    reason = say(
        "Rows in use: {rows}. Headline results that they give: {obtained} of {wanted}.",
        rows=rows,
        obtained=obtained,
        wanted=len(wanted),
    )
    return Score((for_rows + (obtained / len(wanted) if wanted else for_rows)) / 2, reason)


def _own_work(exercise: Exercise, part: str) -> Score:
    """If nothing of this part can be asked, the rest of the check stands for it."""
    own = [item for item in exercise.asked if item.part == part]
    asked = own or exercise.asked
    right = sum(item in exercise.right for item in asked)
    if own or not asked:
        reason = say("Right: {right} of {asked}.", right=right, asked=len(asked))
    else:
        reason = say("The rest of the check counts here too. Right: {right} of {asked}.", right=right, asked=len(asked))
    if excused := [item.quantity.label for item in exercise.excused if item.part == part]:
        reason = sentences(reason, say("Not asked, as labkit has no answer: {values}.", values=all_of(excused)))
    return Score(right / len(asked) if asked else 1.0, reason)
