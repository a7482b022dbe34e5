"""A made-up class on a made-up pump, whose right answers are known in closed form, and Moodle's files for it."""

import csv
import io
import itertools
import math
import tomllib
import zipfile

from labkit.readings.sheet import Column, Row, Sheet
from labkit.readings.work import Answer, Attempt, Test, Work, dumps

RIG = """
inlet_diameter = "40 mm"
outlet_diameter = "40 mm"
gauge_height_difference = "0 m"
density = "1000 kg/m3"
gravity = "9.81 m/s2"
maker_speed = "2900 rpm"
"""
COURSE = 'practicals = ["pump-curves"]\nrig = "rig.toml"\n'
COLUMNS = (
    Column("flow", "m3/h"),
    Column("suction_pressure", "kPa"),
    Column("discharge_pressure", "kPa"),
    Column("speed", "rpm"),
    Column("torque", "N*m"),
)
OF_A_ROW = ("head", "shaft_power", "efficiency", "head_corrected")
OF_THE_TEST = ("best_efficiency", "best_flow", "best_head")
QUESTIONS = (
    "prediction", "head-curve", "velocity-head", "power-curve", "best-point", "maker", "wattmeter", "specific-speed",
    "conclusions",
)  # fmt: skip
_GIVEN = ("Ana", "Íñigo", "María José", "Luis", "Zoë", "Raúl", "Noa", "Óscar", "Inés", "Hugo", "Begoña", "Unai")
_SURNAMES = ("Álabe", "Rodete", "Voluta", "Tobera", "Cámara", "Difusor", "Núcleo", "Presa", "Cauce", "Caño", "Muelle")
NAMES = [
    (given, f"{first} {_SURNAMES[(place + 1) % len(_SURNAMES)]}")
    for (place, first), given in itertools.product(enumerate(_SURNAMES), _GIVEN)
]
ENGLISH = (
    "Identifier", "Full name", "Email address", "Status", "Group", "Grade", "Maximum Grade", "Grade can be changed",
    "Last modified (submission)", "Last modified (grade)", "Feedback comments",
)  # fmt: skip
SPANISH = (
    "Identificador", "Nombre completo", "Dirección de correo", "Estado", "Grupo", "Calificación", "Calificación máxima",
    "La calificación puede ser cambiada", "Última modificación (entrega)", "Última modificación (calificación)",
    "Comentarios de retroalimentación",
)  # fmt: skip


def name(number):
    return " ".join(NAMES[number])


def pump(number, names="", *, wrong=(), answers=(), rows=10):
    """The work of a group on a pump of its own. Each value of the check is right, unless it is among the ``wrong``."""
    best_flow, best_head, best = 8 * 1.02**number, 18 * 1.013**number, 0.6
    cells, values = [], {}
    for row in range(1, rows + 1):
        x = 0.2 + 1.3 * (row - 1) / (rows - 1)
        flow, head, efficiency = best_flow * x, best_head * (1.25 - 0.25 * x * x), best * x * (2 - x)
        power, suction = 9810 * flow / 3600 * head / efficiency, -8 - 6 * x * x * 1.01**number
        torque = power / (2900 * math.pi / 30)
        cells.append(Row((f"{flow:.4f}", f"{suction:.2f}", f"{suction + 9.81 * head:.2f}", "2900", f"{torque:.4f}")))
        if row == 5:
            values = dict(zip(OF_A_ROW, (head, power, 100 * efficiency, head), strict=True))
    values |= dict(zip(OF_THE_TEST, (100 * best, best_flow, best_head), strict=True))
    attempts = {
        f"{'columns' if key in OF_A_ROW else 'results'}.{key}": Attempt(
            f"{value * (1.4 if key in wrong else 1):.4f}", 5 if key in OF_A_ROW else 0, 1
        )
        for key, value in values.items()
    }
    texts = answers if isinstance(answers, dict) else {key: f"Group {number} on {key}." for key in answers}
    written = {key: Answer(key, text) for key, text in texts.items()}
    own = Test({"readings": Sheet(COLUMNS, tuple(cells))}, tomllib.loads(RIG))
    return dumps(Work("pump-curves", "standard", False, own, names=names, answers=written, attempts=attempts)).encode()


def zipped(files, compression=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", compression) as archive:
        for path, content in files.items():
            archive.writestr(path, content)
    return buffer.getvalue()


def hand_in(work):
    return zipped({"pump-curves.work.json": work, "pump-curves-report.pdf": b"%PDF-1.7"})


def folder_of(number):
    return f"{name(number)}_{500 + number}_assignsubmission_file"


def worksheet(numbers, headings=ENGLISH, most="10.00", group=lambda number: "", grades=None):
    word, text = "Participant " if headings is ENGLISH else "Participante", io.StringIO()
    rows = [
        [
            f"{word}{500 + n}",
            name(n),
            f"s{n}@example.org",
            "-",
            group(n),
            (grades or {}).get(n, ""),
            most,
            "Yes",
            "-",
            "-",
            "",
        ]
        for n in numbers
    ]
    csv.writer(text).writerows([headings, *rows])
    return text.getvalue().encode("utf-8-sig")


def lay_out(folder, files):
    for path, content in files.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder


def course(folder, text=COURSE):
    return lay_out(folder, {"course.toml": text, "rig.toml": RIG}) / "course.toml"


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def gradebook(marks, file="gradebook.csv"):
    rows = rows_of(marks / file)
    lines = {row["student"] or row["file"]: row for row in rows}
    assert len(lines) == len(rows)
    return lines
