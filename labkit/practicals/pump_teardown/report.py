"""What the report of a practical without readings says: its exercises, with the answers given and the scores."""

from collections.abc import Iterator, Sequence

from labkit.analysis import tabulate
from labkit.analysis.tabulate import Rows
from labkit.practicals.pump_teardown.tasks import Answers, Chain, Prompt, Task, chosen
from labkit.practicals.pump_teardown.workshop import Workshop, count_right
from labkit.readings.work import Attempt
from labkit.reports import content
from labkit.reports.blocks import Block
from labkit.session.case import Case
from labkit.text import say


def blocks(case: Case, workshop: Workshop, marks: Sequence[Block] = ()) -> list[Block]:
    """``marks`` are an instructor's, and go below the cover."""
    return [
        Block("title", workshop.title),
        *(Block("warning", note) for note in case.analysis.notes),
        Block("table", rows=_cover(case)),
        *marks,
        Block("heading", say("Scores")),
        Block("text", say("The topics weigh the same. An exercise left unanswered counts as wrong.")),
        Block("numbers", rows=[row[:2] for row in tabulate.result_rows(case.analysis)]),
        *content.answers(case),
        *_exercises(case, workshop),
    ]


def sheets(case: Case, workshop: Workshop) -> Iterator[tuple[str, Sequence[Sequence[object]]]]:
    yield say("About"), [[workshop.title, ""], *_cover(case), *([say("Note"), note] for note in case.analysis.notes)]
    scores = ([result.label, result.value, result.unit] for result in case.analysis.results.values())
    yield say("Results"), [[say("Result"), say("Value"), say("Unit")], *scores]
    answers = workshop.answers(case.work)
    rows = (
        [topic.title, task.title, *_row(case, prompt, answers), int(not prompt.objection(answers))]
        for topic in workshop.topics
        for task in topic.tasks
        for prompt in task.prompts
    )
    yield say("Exercises"), [[say("Topic"), say("Exercise"), *_headings(), say("Score")], *rows]
    written = case.work.answers.values() if case.work else ()
    yield say("Answers"), [[say("Question"), say("Answer")], *([answer.title, answer.text] for answer in written)]


def _cover(case: Case) -> Rows:
    return [row for row in content.cover(case) if row[0] != say("Method")]


def _exercises(case: Case, workshop: Workshop) -> Iterator[Block]:
    answers, shown = workshop.answers(case.work), set()
    for topic in workshop.topics:
        yield Block("heading", topic.title)
        for task in topic.tasks:
            right, count = count_right(task.prompts, answers), len(task.prompts)
            yield Block("subheading", say("{title}: {right} of {count}", title=task.title, right=right, count=count))
            if task.drawing and task.drawing not in shown:
                shown.add(task.drawing)
                yield Block("chart", task.picture(answers), label=task.drawing.title)
            yield Block("table", rows=_rows(case, task, answers))


def _headings() -> list[str]:
    return [say("Asked"), say("Answer"), say("Checks"), say("Verdict")]


def _rows(case: Case, task: Task, answers: Answers) -> Rows:
    return [_headings(), *([str(cell) for cell in _row(case, prompt, answers)] for prompt in task.prompts)]


def _row(case: Case, prompt: Prompt, answers: Answers) -> list[str | int]:
    texts = [prompt.options[key] for key in chosen(prompt, answers)]
    if isinstance(prompt, Chain):
        texts = [f"{place}. {text}" for place, text in enumerate(texts, 1)]
    hint = prompt.objection(answers)
    verdict = say("Not answered.") if not texts else say("Wrong. {hint}", hint=hint) if hint else say("Right.")
    tries = (case.work.attempts if case.work else {}).get(prompt.key, Attempt("")).tries
    return [prompt.text, "\n".join(texts), tries, verdict]
