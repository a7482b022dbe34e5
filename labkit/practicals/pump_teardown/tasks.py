"""Tasks that are judged without a table: choosing, picking on a drawing, and putting in order.

An answer is an option's key, or several keys with spaces between them, and so is the same in every language.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from labkit.practicals.pump_teardown.drawing import Drawing
from labkit.text import say, translated

Answers = Mapping[str, str]
LONGEST_CHAIN = 16


@dataclass(frozen=True, eq=False)
class Choice:
    """One of ``options``, of which any in ``right`` will do. ``hints`` answer particular wrong ones.

    It may be about a ``spot`` of the drawing, or be ``picked`` there. It has to differ from the answer to
    ``unlike``. If it ``follows`` another choice, that one's answer selects what is right from ``right_after``.
    """

    key: str
    text: str
    options: Mapping[str, str]
    right: frozenset[str]
    hint: str
    hints: Mapping[str, str] = field(default_factory=dict)
    spot: str = ""
    picked: bool = False
    unlike: str = ""
    follows: "Choice | None" = None
    right_after: Mapping[str, frozenset[str]] = field(default_factory=dict)

    def objection(self, answers: Answers) -> str:
        """A hint at what is wrong with the answer, or nothing if it is right."""
        answer, right = answers.get(self.key, ""), self.right
        if self.follows:
            if self.follows.objection(answers):
                return say("This depends on the answer above. Settle that one first.")
            right = self.right_after[answers[self.follows.key]]
        if answer not in right:
            return self.hints.get(answer, self.hint)
        if self.unlike and answer == answers.get(self.unlike):
            return say("You have given that one already. Find another.")
        return ""


@dataclass(frozen=True)
class Step:
    """A link of a chain, which comes ``after`` some others. ``hint`` is given when it comes too soon."""

    key: str
    after: tuple[str, ...] = ()
    hint: str = ""
    optional: bool = False


@dataclass(frozen=True, eq=False)
class Chain:
    """Some of ``options`` in order; any sequence in ``right`` will do. ``hints`` answer those that do not belong."""

    key: str
    text: str
    options: Mapping[str, str]
    right: tuple[tuple[str, ...], ...]
    hint: str
    hints: Mapping[str, str] = field(default_factory=dict)
    steps: tuple[Step, ...] = ()
    picked: bool = False
    repeats: bool = False

    def objection(self, answers: Answers) -> str:
        """A hint at what is wrong with the answer, or nothing if it is right."""
        given = tuple(answers.get(self.key, "").split())
        if given in self.right:
            return ""
        belonging = {key for order in self.right for key in order}
        if stray := next((key for key in given if key not in belonging), None):
            return self.hints.get(stray, self.hint)
        steps = {step.key: step for step in self.steps}
        for place, key in enumerate(given):
            if key in steps and set(steps[key].after) & set(given[place + 1 :]):
                return " ".join([say("Number {place} comes too soon.", place=place + 1), steps[key].hint]).strip()
        if len(given) < min(map(len, self.right)):
            return " ".join([say("Something is missing."), self.hint])
        return self.hint


Prompt = Choice | Chain


@dataclass(frozen=True, eq=False)
class Task:
    """The prompts that share a page. Their keys are unique within the practical."""

    key: str
    title: str
    instructions: str
    prompts: tuple[Prompt, ...]
    drawing: Drawing | None = None

    def picture(self, answers: Answers) -> str:
        """The drawing as SVG, with the routes that have been traced on it."""
        routes = [answers.get(p.key, "").split() for p in self.prompts if isinstance(p, Chain) and p.picked]
        return self.drawing.svg(routes) if self.drawing else ""


@translated("title")
@dataclass(frozen=True, eq=False)
class Topic:
    """Topics weigh the same in the score, and so do the prompts within one. Their tasks are built on first use."""

    key: str
    title: str
    build: Callable[[], Iterator[Task]]

    @cached_property
    def tasks(self) -> tuple[Task, ...]:
        return tuple(self.build())

    @property
    def prompts(self) -> list[Prompt]:
        return [prompt for task in self.tasks for prompt in task.prompts]


def orders(steps: tuple[Step, ...]) -> Iterator[tuple[str, ...]]:
    """Every order that the steps allow, with and without the optional ones."""
    if all(step.optional for step in steps):
        yield ()
    for step in steps:
        passed = [other for other in steps if other.key in step.after]
        if all(other.optional for other in passed):
            rest = tuple(other for other in steps if other is not step and other not in passed)
            yield from ((step.key, *order) for order in orders(rest))


def chosen(prompt: Prompt, answers: Answers) -> list[str]:
    """The options that an answer names. A work file may hold anything, and what is no option is dropped."""
    return [key for key in answers.get(prompt.key, "").split()[:LONGEST_CHAIN] if key in prompt.options]
