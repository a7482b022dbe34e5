"""A practical without readings, whose results are the scores of its tasks."""

from collections.abc import Iterable
from functools import cached_property
from statistics import fmean

import numpy as np

from labkit.analysis.check import Check
from labkit.analysis.frame import ReducedTest
from labkit.analysis.plot import Plot
from labkit.analysis.practical import Practical, Solution
from labkit.analysis.result import AnalysedTable, Analysis, Numbers, Result
from labkit.practicals.pump_teardown.tasks import Answers, Prompt, Task, Topic, chosen
from labkit.quantities.quantity import Quantity
from labkit.readings.work import Attempt, Work
from labkit.text import say

SCORE = Quantity("score", "Score", "%")
_RIGHT, _ASKED = Quantity("right", "Right", "", dimension="number"), Quantity("asked", "Asked", "", dimension="number")


class Workshop(Practical[None]):
    """It declares ``topics`` in place of tables. Answers are kept among the work's attempts, by their prompts' keys."""

    topics: tuple[Topic, ...]
    tables = ()
    results = (SCORE,)
    check = Check((), (SCORE,), table="")

    def solve(self, test: ReducedTest) -> Solution[None]:
        return Solution(None)

    def charts(self, test: ReducedTest, solution: Solution[None]) -> Iterable[Plot]:
        return ()

    @cached_property
    def tasks(self) -> dict[str, Task]:
        return {task.key: task for topic in self.topics for task in topic.tasks}

    @cached_property
    def prompts(self) -> dict[str, Prompt]:
        return {prompt.key: prompt for topic in self.topics for prompt in topic.prompts}

    def answers(self, work: Work | None) -> dict[str, str]:
        """Each prompt's saved answer, which is empty if it has none."""
        saved = {key: (work.attempts if work else {}).get(key, Attempt("")).text for key in self.prompts}
        return {key: " ".join(chosen(prompt, saved)) for key, prompt in self.prompts.items()}

    def scored(self, work: Work | None, method: str) -> Analysis:
        """Every answer is judged afresh; no verdict is ever stored."""
        answers = self.answers(work)
        shares = {topic: 100 * count_right(topic.prompts, answers) / len(topic.prompts) for topic in self.topics}
        results = {SCORE.key: Result(SCORE.label, SCORE.unit, round(fmean(shares.values()), 1), None)}
        for topic, share in shares.items():
            key = SCORE.called(f"{topic.key}_score", topic.title).key
            results[key] = Result(topic.title, SCORE.unit, round(share, 1), None)
        tables = {"readings": AnalysedTable("readings", say("Readings"), 0, {}, []), "exercises": self._table(answers)}
        notes = [] if work else [say("No work file was given, so nothing is answered.")]
        return Analysis(self.name, self.title, method, results, [], {}, notes, [], [], tables, [], [])

    def _table(self, answers: Answers) -> AnalysedTable:
        tasks = self.tasks.values()
        texts = {
            "topic": [topic.title for topic in self.topics for _ in topic.tasks],
            "exercise": [task.title for task in tasks],
        }
        counts = {
            _RIGHT: [count_right(task.prompts, answers) for task in tasks],
            _ASKED: [len(task.prompts) for task in tasks],
        }
        numbers = [Numbers(quantity, np.array(values, dtype=float), None, "") for quantity, values in counts.items()]
        return AnalysedTable("exercises", say("Exercises"), len(tasks), texts, numbers)


def count_right(prompts: Iterable[Prompt], answers: Answers) -> int:
    return sum(not prompt.objection(answers) for prompt in prompts)
