"""The exercises are the whole of the automatic mark, and the feedback is the report with that mark."""

from labkit.practicals.pump_teardown import report
from labkit.practicals.pump_teardown.workshop import SCORE
from labkit.reports.blocks import Block
from labkit.session.case import Case
from labkit.teaching.marking.scoring.scores import EXERCISES, Score
from labkit.text import say


def scores(case: Case) -> dict[str, Score]:
    percent = case.analysis.results[SCORE.key].value or 0.0
    return {EXERCISES: Score(percent / 100, say("Your exercises score {percent:.0f} %.", percent=percent))}


def feedback(case: Case, marks: Block) -> list[Block]:
    return report.blocks(case, [marks])
