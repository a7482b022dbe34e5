"""What the instructor is told about a hand-in, beside its marks."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Flag:
    """A flag costs no marks. Code goes by ``kind``, and people read ``text``.

    One about the rig also has the ``key`` of the setting, with the course's value as ``expected`` and the
    hand-in's as ``found``. Either is empty where there is none.
    """

    kind: str
    text: str
    key: str = ""
    expected: str = ""
    found: str = ""
