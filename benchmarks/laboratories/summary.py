"""The outcomes as a Markdown table, and as one line each."""

from collections.abc import Iterator, Sequence

from benchmarks.laboratories.families import FAMILIES
from benchmarks.laboratories.judge import Outcome

HEADINGS = (
    "Cases",
    "Right",
    "Told",
    "Silently wrong",
    "Traceback",
    "Complete rigs right without a question",
    "Clean rows flagged",
    "Sound cases with a false finding on a whole table",
)


def figures(outcomes: Sequence[Outcome]) -> dict[str, str]:
    verdicts = [each.verdict for each in outcomes]
    sound = [each for each in outcomes if each.sound]
    cells = (
        f"{len(outcomes):,}",
        *(f"{verdicts.count(verdict):,}" for verdict in ("right", "told", "silently wrong", "traceback")),
        _share(sum(not each.questions for each in sound), sum(each.complete for each in outcomes), 1),
        _share(sum(len(each.flagged) for each in sound), sum(each.rows for each in sound), 2),
        _share(sum(bool(each.false_findings) for each in sound), len(sound), 1),
    )
    return dict(zip(HEADINGS, cells, strict=True))


def _share(part: int, whole: int, decimals: int) -> str:
    return f"{100 * part / whole:.{decimals}f} % of {whole:,}" if whole else "none"


def table(outcomes: Sequence[Outcome], *, by_practical: bool = False) -> Iterator[str]:
    groups = {name.capitalize(): list(family) for name, family in FAMILIES.items()}
    if by_practical:
        groups = {f"`{name}`": [name] for family in FAMILIES.values() for name in family}
    yield f"| {'Practical' if by_practical else 'Family'} | {' | '.join(HEADINGS)} |"
    yield "|---" * (len(HEADINGS) + 1) + "|"
    for name, practicals in groups.items():
        if own := [each for each in outcomes if each.practical in practicals]:
            yield f"| {name} | {' | '.join(figures(own).values())} |"
    yield f"| All | {' | '.join(figures(outcomes).values())} |"


def lines(outcome: Outcome) -> Iterator[str]:
    """Why a case is not right, or what it was asked or told without need."""
    remarks = [] if outcome.verdict == "right" else [(outcome.verdict, outcome.cause)]
    if outcome.sound:
        remarks += [("asked", each["message"]) for each in outcome.questions[:1]]
        remarks += [("false finding", f"{each['kind']}: {each['message']}") for each in outcome.false_findings]
        for each in outcome.flagged[:1]:
            remarks.append(("rows flagged", f"{len(outcome.flagged)}, first {each['kind']}: {each['message']}"))
    rig = "complete" if outcome.complete else "incomplete"
    for label, text in remarks:
        yield f"{outcome.practical} {outcome.seed} ({rig} rig) {label}: {' '.join(text.split())}"
