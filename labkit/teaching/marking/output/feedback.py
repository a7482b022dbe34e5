"""The page that goes back to the students. Flags, and so matches with other hand-ins, are for the instructor alone."""

from collections.abc import Iterator

from labkit.analysis import tabulate
from labkit.analysis.registry import overridable
from labkit.language import localized
from labkit.reports import content, html
from labkit.reports.blocks import Block
from labkit.session.case import Case
from labkit.teaching.marking.grading.grades import Grade
from labkit.teaching.marking.grading.judgements import OUT_OF
from labkit.teaching.marking.records import HandIn, Records
from labkit.teaching.marking.scoring.scores import EXERCISES
from labkit.text import N_, printable, say

_LABELS = {
    "readings": N_("Readings"),
    "findings": N_("Findings"),
    "calculation": N_("Calculation"),
    "results": N_("Results"),
    EXERCISES: N_("Exercises"),
}
# It keeps the place of the table of marks, which changes as the answers are marked.
_MARKS = Block("table", label="marks")


def blocks(case: Case) -> list[Block]:
    return feedback(case, _MARKS)


@overridable("marking")
def feedback(case: Case, marks: Block) -> list[Block]:
    front_matter = content.front_matter(case, say("Feedback: {title}", title=case.practical.numbered_title))
    if not case.practical.tables:
        return [*front_matter, marks, *content.answers(case)]
    findings = content.findings(case)
    return [
        *front_matter,
        marks,
        *content.own_calculation(case),
        Block("heading", say("Results, recomputed from your readings")),
        Block("table", rows=tabulate.result_rows(case.analysis)),
        *([Block("heading", say("Findings")), *findings] if findings else []),
        *content.answers(case),
    ]


def page(records: Records, title: str, hand_in: HandIn, grade: Grade) -> bytes:
    return html.page(title, _with_marks(records, hand_in, grade)).encode()


def _with_marks(records: Records, hand_in: HandIn, grade: Grade) -> Iterator[Block]:
    judged = {question.key: given for question, given in grade.written.judged if not given.outdated}
    # The page has the answers in the hand-in's order.
    waiting = [(records.answer(hand_in.digest, key), judged.get(key)) for key in hand_in.answers]
    for block in records.feedback(hand_in.digest):
        yield from (
            [Block("table", rows=list(_marks(hand_in, grade))), *_overruled(hand_in)] if block == _MARKS else [block]
        )
        if waiting and block.kind == "answer" and printable(block.text) == waiting[0][0]:
            _, given = waiting.pop(0)
            if given and given.share is not None:
                yield Block(
                    "comment", say("Mark: {mark:g} of {most}.", mark=round(given.share * OUT_OF, 2), most=OUT_OF)
                )
            if given and given.comment.strip():
                yield Block("comment", given.comment.strip())


def _overruled(hand_in: HandIn) -> Iterator[Block]:
    """Students must be able to see why an answer that their form accepted is marked wrong."""
    if rows := [[flag.key, flag.found or "—", flag.expected or "—"] for flag in hand_in.flags if flag.kind == "rig"]:
        yield Block("text", say("Your work was marked with the course's values, where yours differ."))
        yield Block("table", rows=[[say("Setting"), say("Yours"), say("The course's")], *rows])


def _marks(hand_in: HandIn, grade: Grade) -> Iterator[list[str]]:
    yield [say("Criterion"), say("Mark"), say("Why")]
    for name, criterion in hand_in.criteria.items():
        yield [say(_LABELS[name]), localized(f"{criterion.points:.2f} / {criterion.out_of:g}"), criterion.reason]
    if grade.mark is None:
        yield [say("Answers"), localized(f"— / {float(grade.answers_out_of):g}"), say("Your instructor judges these.")]
        return
    if grade.answers_out_of:
        reason = say("Your instructor judged these.") if hand_in.answers else say("No question was answered.")
        yield [say("Answers"), localized(f"{grade.answers} / {float(grade.answers_out_of):g}"), reason]
    yield [say("Total"), localized(f"{grade.mark:.2f} / {float(grade.out_of):g}"), ""]
