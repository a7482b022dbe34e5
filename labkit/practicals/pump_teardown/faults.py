"""Diagnosing faults. A cause may have several symptoms and a remedy several causes; every such pairing is right."""

from labkit.practicals.pump_teardown import reference
from labkit.practicals.pump_teardown.tasks import Choice, Task, Topic
from labkit.text import say

_ROWS = reference.rows("causes")
_CAUSES = reference.alphabetical({row["cause"]: row["text"] for row in _ROWS})
_REMEDIES = reference.alphabetical({row["remedy"]: row["text"] for row in reference.rows("remedies")})
_CURES = {row["cause"]: frozenset(f"{row['remedies']} {row['further_remedies']}".split()) for row in _ROWS}


def _causes_of(*symptoms: str) -> frozenset[str]:
    return frozenset(
        row["cause"] for row in _ROWS if set(symptoms) <= set(f"{row['symptoms']} {row['further_symptoms']}".split())
    )


def _with_remedy(cause: Choice, text: str) -> tuple[Choice, Choice]:
    hint = say("That would leave the cause in place. Act on the part or the condition that you named.")
    return cause, Choice(f"{cause.key}.remedy", text, _REMEDIES, frozenset(), hint, follows=cause, right_after=_CURES)


def _symptom(row: dict[str, str]) -> Task:
    key, right = f"fault.{row['symptom']}", _causes_of(row["symptom"])
    first = Choice(f"{key}.first", "First cause", _CAUSES, right, row["hint"])
    second = Choice(f"{key}.second", "Second cause", _CAUSES, right, row["hint"], unlike=first.key)
    prompts = (*_with_remedy(first, "Remedy for the first"), *_with_remedy(second, "Remedy for the second"))
    instructions = say("{symptom} Give two likely causes, and a remedy for each.", symptom=row["text"])
    return Task(key, row["title"], instructions, prompts)


def _together(key: str, text: str, remedy: str, *symptoms: str) -> tuple[Choice, Choice]:
    hint = say("One cause has to explain every one of these symptoms.")
    return _with_remedy(Choice(f"fault.together.{key}", text, _CAUSES, _causes_of(*symptoms), hint), remedy)


_SEVERAL = Task(
    "fault.together",
    "Several at once",
    "Symptoms that come together narrow the search. Give one cause that explains them all, and its remedy.",
    (
        *_together("a", "Pump A: high power, hot bracket, short-lived rings", "Remedy for A", "power", "hot", "rings"),
        *_together("b", "Pump B: low flow, noise, hot bracket", "Remedy for B", "low_flow", "noise", "hot"),
    ),
)

TOPIC = Topic("faults", "Faults", (*map(_symptom, reference.rows("symptoms")), _SEVERAL))
