"""The class list: a spreadsheet or CSV with a line for each student."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from labkit.errors import Refusal, within
from labkit.teaching.marking.people import tables
from labkit.text import printable

FULL_NAME = (
    "full name", "nombre completo", "student", "student name", "estudiante", "alumno", "alumna", "alumno/a",
    "apellidos y nombre", "apellidos y nombres", "nombre y apellidos", "nombres y apellidos", "apellidos, nombre",
)  # fmt: skip
_GIVEN = ("first name", "given name", "firstname", "forename", "name", "nombre", "nombres")
_SURNAME = ("last name", "surname", "lastname", "family name", "apellidos", "apellido", "apellido(s)")
_SURNAMES = (
    ("primer apellido", "apellido 1", "apellido paterno"),
    ("segundo apellido", "apellido 2", "apellido materno"),
)
IDENTIFIERS = (
    "identifier", "identificador", "id", "student id", "id number", "número de id", "username", "nombre de usuario",
    "usuario", "sis user id", "sis login id", "dni", "nia", "matrícula", "código", "email", "e-mail", "email address",
    "correo", "correo electrónico", "dirección de correo",
)  # fmt: skip
GROUP = ("group", "grupo", "team", "equipo", "groups", "grupos")
# Canvas's export of grades has this in the place of its first student.
_NOT_A_STUDENT = ("points possible", "puntos posibles")


@dataclass(frozen=True)
class Enrolled:
    """``aliases`` are all the numbers, user names and addresses by which the list knows the student."""

    name: str
    identifier: str = ""
    group: str = ""
    aliases: tuple[str, ...] = ()


def read(path: Path) -> list[Enrolled]:
    with within(path):
        headings, rows = tables.read(path, _is_heading)
        if not headings and any(sum(bool(text.strip()) for text in row) > 1 for row in rows):
            raise Refusal("It has no column of names. Head one “Name”, or two “First name” and “Surname”.")
        if len(headings) <= 1:
            # A comma within “Surname, Name” does not part two columns.
            rows = [[", ".join(filter(None, map(str.strip, row)))] for row in rows]
        whole = tables.column(headings, *FULL_NAME) if headings else 0
        parts = [tables.column(headings, *each) for each in (_GIVEN, _SURNAME, *_SURNAMES)]
        known_by = [place for each in IDENTIFIERS if (place := tables.column(headings, each)) is not None]
        group, students = tables.column(headings, *GROUP), []
        for row in rows:
            name = " ".join(
                printable(" ".join(tables.cell(row, p) for p in (parts if whole is None else [whole]))).split()
            )
            aliases = tuple(filter(None, (printable(tables.cell(row, place)) for place in known_by)))
            if name and name.casefold() not in _NOT_A_STUDENT and not _is_heading([name]):
                students.append(
                    Enrolled(name, aliases[0] if aliases else "", printable(tables.cell(row, group)), aliases)
                )
        if not students:
            raise Refusal("It lists no students.")
        return students


def _is_heading(row: Sequence[str]) -> bool:
    return tables.column(row, *FULL_NAME, *_GIVEN, *_SURNAME) is not None
