"""Diagnosing faults. A cause may have several symptoms and a remedy several causes; every such pairing is right."""

from collections.abc import Iterator

from labkit.practicals.pump_teardown import reference
from labkit.practicals.pump_teardown.tasks import Choice, Task, Topic
from labkit.text import say

_SYMPTOMS, _CAUSES, _REMEDIES = map(reference.rows, ("symptoms", "causes", "remedies"))


def _links(column: str) -> dict[str, frozenset[str]]:
    """The symptoms or the remedies of each cause."""
    return {row["cause"]: frozenset(f"{row[column]} {row[f'further_{column}']}".split()) for row in _CAUSES}


def _cause(key: str, text: str, hint: str, *symptoms: str, unlike: str = "") -> Choice:
    options = reference.alphabetical({row["cause"]: row["text"] for row in _CAUSES})
    right = frozenset(cause for cause, shown in _links("symptoms").items() if shown.issuperset(symptoms))
    return Choice(key, text, options, right, hint, unlike=unlike)


def _remedy(cause: Choice, text: str) -> Choice:
    options = reference.alphabetical({row["remedy"]: row["text"] for row in _REMEDIES})
    hint = say("That would leave the cause in place. Act on the part or the condition that you named.")
    cures = _links("remedies")
    return Choice(f"{cause.key}.remedy", text, options, frozenset(), hint, follows=cause, right_after=cures)


def _tasks() -> Iterator[Task]:
    for row in _SYMPTOMS:
        key = f"fault.{row['symptom']}"
        first = _cause(f"{key}.first", say("First cause"), row["hint"], row["symptom"])
        second = _cause(f"{key}.second", say("Second cause"), row["hint"], row["symptom"], unlike=first.key)
        remedies = _remedy(first, say("Remedy for the first")), _remedy(second, say("Remedy for the second"))
        instructions = " ".join([row["text"], say("Give two likely causes, and a remedy for each.")])
        yield Task(key, row["title"], instructions, (first, remedies[0], second, remedies[1]))
    key, hint = "fault.together", say("One cause has to explain every one of these symptoms.")
    a = _cause(f"{key}.a", say("Pump A: high power, hot bracket, short-lived rings"), hint, "power", "hot", "rings")
    b = _cause(f"{key}.b", say("Pump B: low flow, noise, hot bracket"), hint, "low_flow", "noise", "hot")
    yield Task(
        key,
        say("Several at once"),
        say("Symptoms that come together narrow the search. Give one cause that explains them all, and its remedy."),
        (a, _remedy(a, say("Remedy for A")), b, _remedy(b, say("Remedy for B"))),
    )


TOPIC = Topic("faults", "Faults", _tasks)
