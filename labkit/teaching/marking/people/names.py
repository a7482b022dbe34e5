"""People's names as students type them: comparing them, and finding the ways to read a list of them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from labkit.text import without_accents

Words = tuple[str, ...]
_PARTICLES = {"de", "del", "la", "las", "los", "y", "e", "and"}
_BETWEEN_PEOPLE = re.compile(r"[;\n\t/&+|•]")
# These also stand within one name: “García López, Ana”, “Ortega y Gasset”.
_PERHAPS_BETWEEN = re.compile(r"(,\s*(?:(?i:y|and) )?| (?i:y|and) | e (?=[iIíÍ]|[hH][iI])| [-–—] )")
_ASIDES = re.compile(r"\([^()]*\)|<[^<>]*>|\S+@\S+|\b\w?\d{5,}\w?\b")
_HEADING = re.compile(r"(?:(?:group|grupo|team|equipo)\b[^:,;]{0,20}|nombres?|names?|alumn[oa]s?) *:", re.IGNORECASE)
_TEAM = re.compile(r"\b(group|grupo?|gr|team|equipo|pareja|subgrupo)\d*\b", re.IGNORECASE)
_APOSTROPHES = re.compile("['’‘`´ʼ]")
_MARIA = re.compile(r"\bm\.?ª")
_MOST_PIECES_IN_A_NAME = 3


def words(name: str) -> Words:
    """In their order, without case, accents, punctuation or particles. Mª is María."""
    bare = without_accents(_MARIA.sub("maria ", _APOSTROPHES.sub("", name.casefold())))
    every = re.findall(r"[^\W_]+", bare)
    # A letter at the end is an initial.
    return tuple(word for place, word in enumerate(every, 1) if word not in _PARTICLES or place in (1, len(every)))


def key(name: str) -> Words:
    """The same for one name in any order."""
    return tuple(sorted(words(name)))


def without_asides(name: str) -> str:
    """Students add an address, a number or a remark in brackets."""
    return " ".join(_ASIDES.sub(" ", name).split()) or name


def is_part_of(short: Words, whole: Words, *, initials: bool = False) -> bool:
    rest = list(whole)
    for word in sorted(short, key=len, reverse=True):
        found = next((each for each in rest if each == word or (initials and word == each[0] != each)), None)
        if found is None:
            return False
        rest.remove(found)
    return bool(short)


def run_together(name: Words) -> set[str]:
    """The name's letters from each of its words on. Canvas writes the surnames and then the given names so."""
    return {"".join(name[start:] + name[:start]) for start in range(len(name))}


def is_of_a_team(name: str) -> bool:
    return bool(_TEAM.search(name))


@dataclass(frozen=True)
class Stretch:
    """Text that is one name or several: ``pieces``, with the ``joints`` that stand between them."""

    pieces: tuple[str, ...]
    joints: tuple[str, ...]

    def text(self, start: int = 0, stop: int | None = None) -> str:
        pieces, joints = self.pieces[start:stop], (*self.joints[start:], "")
        return "".join(piece + joint for piece, joint in zip(pieces[:-1], joints, strict=False)) + pieces[-1]

    def part(self, start: int, stop: int) -> "Stretch":
        return Stretch(self.pieces[start:stop], self.joints[start : stop - 1])

    def names_from(self, start: int) -> Iterator[tuple[str, int]]:
        """Each name that could begin at a piece, and the piece after it."""
        for stop in range(start + 1, min(start + _MOST_PIECES_IN_A_NAME, len(self.pieces)) + 1):
            yield self.text(start, stop), stop

    @property
    def is_plainly_a_list(self) -> bool:
        """Whether every piece is a whole name, going by their form alone.

        Two pieces of two words about a comma are as likely to be two surnames and two given names.
        """
        sizes = [len(words(without_asides(piece))) for piece in self.pieces]
        if min(sizes) < 2:
            return all("and" in joint.lower() for joint in self.joints)
        commas = [joint.strip() == "," for joint in self.joints]
        paired = len(sizes) % 2 == 0 and all(commas[::2]) and max(sizes) == 2
        return not paired


def stretches(typed: str) -> list[Stretch]:
    """The text between the signs that always part two people."""
    found = []
    for part in _BETWEEN_PEOPLE.split(_HEADING.sub(";", typed)):
        split = _PERHAPS_BETWEEN.split(" ".join(part.split()).strip(",. "))
        kept = [(piece.strip(), joint) for piece, joint in zip(split[::2], [*split[1::2], ""], strict=True)]
        if kept := [(piece, joint) for piece, joint in kept if words(piece)]:
            pieces, joints = zip(*kept, strict=True)
            found.append(Stretch(pieces, joints[:-1]))
    return found
