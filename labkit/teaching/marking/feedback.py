"""The page that goes back to the students. Matches with other hand-ins are for the instructor alone."""

from labkit.analysis import tabulate
from labkit.analysis.registry import overridable
from labkit.reports import content, html
from labkit.reports.blocks import Block
from labkit.session.case import Case
from labkit.teaching.marking.scores import EXERCISES, Score, weight_of
from labkit.text import N_, say

_LABELS = {
    "readings": N_("Readings"),
    "findings": N_("Findings"),
    "calculation": N_("Calculation"),
    "results": N_("Results"),
    EXERCISES: N_("Exercises"),
}


def page(case: Case, scored: dict[str, Score], weights: dict[str, float]) -> str:
    rows = [[say("Criterion"), say("Mark"), say("Why")]]
    for name, score in scored.items():
        weight = weight_of(name, weights)
        rows.append([say(_LABELS[name]), f"{score.share * weight:.2f} / {weight:g}", score.reason])
    rows.append([say("Answers"), f"— / {weights['answers']:g}", say("Your instructor judges these.")])
    return html.page(case.practical.numbered_title, feedback(case, Block("table", rows=rows)))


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
