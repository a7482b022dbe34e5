"""A question about a column, with the answers that would settle it."""

from collections.abc import Iterable

from labkit.text import Translated


class Question(Translated):
    """A ``doubt``. Each of its ``answers`` is a value for the rig file's ``[columns]``, the likeliest first."""

    answers: tuple[str, ...] = ()


def asking(sentence: str, answers: Iterable[str]) -> Question:
    question = Question(sentence)
    question.english = getattr(sentence, "english", "")
    question.answers = tuple(dict.fromkeys(answers))
    return question
