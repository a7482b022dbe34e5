"""A class of 120 in groups of three, from Moodle's download to its upload."""

import csv
import io
import random
import unicodedata
import zipfile
from fractions import Fraction

import openpyxl

import labkit
from tests.marking import made_up
from tests.marking.made_up import NAMES, OF_A_ROW, OF_THE_TEST, QUESTIONS, folder_of, hand_in, name, pump, zipped

GROUPS, MOST = 40, 25
ONLY_A_PDF, ONLY_A_NOTEBOOK, DAMAGED, ABSENT, UNMARKED, LATE, COPIED, MISSPELT, NAMELESS, TWO_FILES = range(10, 20)


def members(group):
    return range(3 * group, 3 * group + 3)


def bare(text):
    return unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()


def typed_names(group):
    a, b, c = map(name, members(group))
    surname_first = [f"{NAMES[each][1]}, {NAMES[each][0]}" for each in members(group)]
    return (
        f"{a}; {b}; {c}",
        f"{c}, {a} y {b}",
        bare(f"{a}, {b} and {c}").upper(),
        "; ".join(surname_first),
        ", ".join(surname_first),
        f"Grupo {group}: {b.lower()} / {a} (12345678Z) / {c}.",
        unicodedata.normalize("NFD", f" {a}\n{b}\n{c}\n"),
    )[group % 7]


class Plan:
    """What each group gets wrong and answers, and the marks that the instructor gives."""

    def __init__(self):
        draw = random.Random(16)
        self.wrong = [draw.sample(OF_A_ROW + OF_THE_TEST, draw.randrange(5)) for _ in range(GROUPS)]
        self.marks = [
            {key: Fraction(draw.randrange(21), 2) for key in draw.sample(QUESTIONS, draw.randrange(1, 4))}
            for _ in range(GROUPS)
        ]

    def work(self, group, names=None, **changes):
        fields = {"wrong": self.wrong[group], "answers": list(self.marks[group])} | changes
        return pump(group, typed_names(group) if names is None else names, **fields)

    def grade(self, group):
        """Two for readings, one for no findings, three for the row, one for the results and three for the answers."""
        right = [sum(key not in self.wrong[group] for key in keys) for keys in (OF_A_ROW, OF_THE_TEST)]
        answers = 3 * sum(self.marks[group].values()) / (10 * len(QUESTIONS))
        parts = (2, 1, Fraction(3 * right[0], 4), Fraction(right[1], 3), answers)
        return hundredths(sum(map(hundredths, parts)) * MOST / 10)


def hundredths(value):
    return Fraction(int(value * 100 + Fraction(1, 2)), 100)


def download(plan, *, with_late):
    files = {}
    for group in range(GROUPS):
        first, second, third = map(folder_of, members(group))
        work = plan.work(group)
        if group == ONLY_A_PDF:
            files[f"{first}/informe.pdf"] = b"%PDF-1.7"
        elif group == ONLY_A_NOTEBOOK:
            files[f"{first}/02-pump-curves.ipynb"] = b'{"cells": [], "nbformat": 4}'
        elif group == DAMAGED:
            whole = zipped({"pump-curves.work.json": work}, zipfile.ZIP_LZMA)
            files[f"{first}/entrega.zip"] = whole[:70] + bytes(60) + whole[130:]
        elif group == ABSENT or (group == LATE and not with_late):
            continue
        elif group == COPIED:
            files[f"{first}/pump-curves.work.json"] = plan.work(0, f"{typed_names(0)}; {name(3 * group)}")
        elif group == MISSPELT:
            a, b, c = map(name, members(group))
            files[f"{first}/pump-curves-hand-in.zip"] = hand_in(plan.work(group, f"{a}; {b}; {c.replace('o', 'u')}x"))
        elif group == NAMELESS:
            files[f"{second}/pump-curves.work.json"] = plan.work(group, "")
        elif group == TWO_FILES:
            files[f"{first}/pump-curves.work.json"] = plan.work(group, wrong=OF_A_ROW, answers=())
            files[f"{first}/pump-curves.work (1).json"] = work
        elif group % 4 == 0:
            files |= {f"{each}/pump-curves-hand-in.zip": hand_in(work) for each in (first, second, third)}
        elif group % 4 == 1:
            files[f"{third}/práctica 2/pump-curves.work.json.txt"] = (
                work.decode().replace("\n", "\r\n").encode("utf-16")
            )
            files[f"{third}/práctica 2/foto.jpg"] = b"\xff\xd8\xff"
        elif group % 4 == 2:
            files[f"{second}/entrega.zip"] = zipped(
                {"x/pump-curves-hand-in-1.zip": hand_in(work), "__MACOSX/._x": b"\0"}
            )
        else:
            files[f"{first}/pump-curves-hand-in.zip"] = hand_in(work)
            files[f"{first}/pump-curves.work.json"] = work
            files[f"{second}/trabajo"] = plan.work(group, "; ".join(map(name, reversed(members(group)))))
    return zipped(files)


def mark_answers(form, plan, groups):
    for key in QUESTIONS:
        for answer in form.perform({"op": "show", "practical": "pump-curves", "question": key})["page"]["answers"]:
            if (group := int(answer["text"].split()[1])) in groups:
                mark, comment = f"{float(plan.marks[group][key]):g}".replace(".", ","), f"<i>To {group} on {key}"
                judgement = {"hand_in": answer["id"], "question": key, "mark": mark, "comment": comment}
                assert "refused" not in form.perform({"op": "judge", **judgement})


def as_moodle_reads(name_in_zip):
    _, number, kind, plugin, _ = name_in_zip.split("_", 4)
    assert (kind, plugin, name_in_zip[0] in ".~", "/" in name_in_zip) == ("assignsubmission", "file", False, False)
    return int(number) - 500


def test_from_moodles_download_to_its_upload(cli, tmp_path):
    plan, students = Plan(), range(3 * GROUPS)
    sheet = made_up.worksheet(students, made_up.SPANISH, f"{MOST},00")
    made_up.lay_out(tmp_path, {"P2.zip": download(plan, with_late=False), "hoja.csv": sheet})
    options = ["--course", made_up.course(tmp_path / "course"), "--worksheet", tmp_path / "hoja.csv"]
    marks = tmp_path / "P2-marks"
    assert cli("mark", tmp_path / "P2.zip", *options)[0] == 0
    assert {row["Calificación"] for row in made_up.rows_of(marks / "worksheet.csv")} == {""}

    form = labkit.marking_form(marks)
    mark_answers(form, plan, set(range(GROUPS)) - {UNMARKED})
    (doubt,) = form.perform({"op": "show"})["doubts"]
    meant = members(MISSPELT)[2]
    assert doubt["suggested"][0] == f"{name(meant)} ({500 + meant})"
    settled = {"part": "names", "key": doubt["key"], "text": doubt["suggested"][0], "practical": "", "question": ""}
    assert not form.perform({"op": "settle", **settled})["doubts"][0]["isOpen"]

    (tmp_path / "P2 (1).zip").write_bytes(download(plan, with_late=True))
    assert cli("mark", tmp_path / "P2 (1).zip", *options)[0] == 0
    assert made_up.gradebook(marks)[name(3 * LATE)]["status"] == "awaiting"
    mark_answers(form, plan, {LATE})
    assert "refused" not in form.perform({"op": "write"})

    owners = {
        number: number // 3 for number in students if number // 3 not in (ONLY_A_PDF, ONLY_A_NOTEBOOK, DAMAGED, ABSENT)
    }
    for number in (*members(COPIED)[1:], *members(NAMELESS)[::2]):
        del owners[number]
    owners[3 * COPIED] = 0
    before, after = (
        list(csv.reader(io.StringIO(each.decode("utf-8-sig"))))
        for each in (sheet, (marks / "worksheet.csv").read_bytes())
    )
    assert [row[:5] + row[6:10] for row in after] == [row[:5] + row[6:10] for row in before]
    assert after[0] == before[0]
    graded = {number: Fraction(row[5]) for number, row in enumerate(after[1:]) if row[5]}
    assert graded == {number: plan.grade(group) for number, group in owners.items() if group != UNMARKED}
    assert "&lt;i&gt;To 1 on" in after[1 + 3][10]
    assert "informe.pdf" in after[1 + 3 * ONLY_A_PDF][10]

    with zipfile.ZipFile(marks / "feedback.zip") as archive:
        pages = {as_moodle_reads(each): archive.read(each).decode() for each in archive.namelist()}
        assert len(archive.namelist()) == len(pages)
    assert pages.keys() == owners.keys()
    for number, group in owners.items():
        assert pages[number].count(f"&lt;i&gt;To {group} on") == (group != UNMARKED) * len(plan.marks[group])
        assert "assignsubmission" not in pages[number]

    lines = made_up.gradebook(marks)
    assert {each: row["identifier"] for each, row in lines.items()} == {name(n): str(500 + n) for n in students}
    failed = {ONLY_A_PDF: "informe.pdf", ONLY_A_NOTEBOOK: "02-pump-curves.ipynb", DAMAGED: "entrega.zip"}
    for number in students:
        line, group = lines[name(number)], number // 3
        if number in owners:
            assert line["status"] == ("awaiting" if group == UNMARKED else "marked")
        elif group in failed and number == 3 * group:
            assert (line["status"], line["mark"], failed[group] in line["problem"]) == ("not_marked", "", True)
        else:
            assert line["status"] == "missing"
    assert {n // 3 for n in students if lines[name(n)]["flags"]} == {0, COPIED, NAMELESS, TWO_FILES}
    assert len({lines[name(n)]["group"] for n in members(5)} - {""}) == 1

    headings, *cells = openpyxl.load_workbook(marks / "gradebook.xlsx")["gradebook"].values
    in_excel = {row[0]: row[headings.index("mark")] for row in cells}
    assert in_excel == {each: float(row["mark"]) if row["mark"] else None for each, row in lines.items()}
