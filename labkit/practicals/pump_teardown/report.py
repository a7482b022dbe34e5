"""What the report of a practical without readings says: its exercises, with the answers given and the scores."""

from collections.abc import Iterator, Sequence

from labkit.analysis import tabulate
from labkit.practicals.pump_teardown import PRACTICAL
from labkit.practicals.pump_teardown.tasks import Answers, Chain, Prompt, chosen
from labkit.practicals.pump_teardown.workshop import count_right
from labkit.readings.work import Attempt
from labkit.reports import content, xlsx
from labkit.reports.blocks import Block
from labkit.session.case import Case
from labkit.text import say


def blocks(case: Case, marks: Sequence[Block] = ()) -> list[Block]:
    """``marks`` are an instructor's, and go below the cover."""
    return [
        Block("title", case.practical.numbered_title),
        *(Block("warning", note) for note in case.analysis.notes),
        Block("table", rows=content.cover(case)),
        *marks,
        Block("heading", say("Scores")),
        Block("text", say("The topics weigh the same. An exercise left unanswered counts as wrong.")),
        Block("numbers", rows=[row[:2] for row in tabulate.result_rows(case.analysis)]),
        *content.answers(case),
        *_exercises(case),
    ]


def sheets(case: Case) -> Iterator[tuple[str, xlsx.Cells]]:
    notes = ([say("Note"), note] for note in case.analysis.notes)
    yield say("About"), [[case.practical.numbered_title, ""], *content.cover(case), *notes]
    scores = ([result.label, result.value, result.unit] for result in case.analysis.results.values())
    yield say("Results"), [[say("Result"), say("Value"), say("Unit")], *scores]
    answers = PRACTICAL.answers(case.work)
    rows = (
        [topic.title, task.title, *_row(case, prompt, answers), int(not prompt.objection(answers))]
        for topic in PRACTICAL.topics
        for task in topic.tasks
        for prompt in task.prompts
    )
    yield say("Exercises"), [[say("Topic"), say("Exercise"), *_headings(), say("Score")], *rows]
    yield say("Answers"), xlsx.answer_rows(case)


def _exercises(case: Case) -> Iterator[Block]:
    answers, shown = PRACTICAL.answers(case.work), set()
    for topic in PRACTICAL.topics:
        yield Block("heading", topic.title)
        for task in topic.tasks:
            right, asked = count_right(task.prompts, answers), len(task.prompts)
            yield Block("subheading", say("{title}: {right} of {asked}", title=task.title, right=right, asked=asked))
            if task.drawing and task.drawing not in shown:
                shown.add(task.drawing)
                yield Block("chart", task.picture(answers), label=task.drawing.title)
            rows = ([str(cell) for cell in _row(case, prompt, answers)] for prompt in task.prompts)
            yield Block("table", rows=[_headings(), *rows])


def _headings() -> list[str]:
    return [say("Asked"), say("Answer"), say("Checks"), say("Verdict")]


def _row(case: Case, prompt: Prompt, answers: Answers) -> list[str | int]:
    texts = [prompt.options[key] for key in chosen(prompt, answers)]
    if isinstance(prompt, Chain):
        texts = [f"{place}. {text}" for place, text in enumerate(texts, 1)]
    hint = prompt.objection(answers)
    verdict = say("Not answered.") if not texts else f"{say('Wrong.')} {hint}" if hint else say("Right.")
    tries = (case.work.attempts if case.work else {}).get(prompt.key, Attempt("")).tries
    return [prompt.text, "\n".join(texts), tries, verdict]
