import csv
import io
import itertools
import json
import zipfile

import openpyxl
import pypdf
import pytest

import labkit
from labkit.analysis import registry
from labkit.charts import EXPORTING
from labkit.practicals.pump_teardown import parts, reference
from labkit.practicals.pump_teardown.tasks import Chain
from labkit.readings.work import Answer, Attempt, Work, dumps
from labkit.shipped import NOTEBOOKS

NAME = "pump-teardown"
PRACTICAL = registry.get(NAME)
MARKUP = "<img src=x> #read(1)"


def objection(key, answer, **others):
    return PRACTICAL.prompts[key].objection({key: answer, **others})


def right_answers():
    answers = {}
    for key, prompt in PRACTICAL.prompts.items():
        tried = map(" ".join, prompt.right) if isinstance(prompt, Chain) else prompt.options
        answers[key] = next(answer for answer in tried if not prompt.objection(answers | {key: answer}))
    return answers


def write(path, given, **details):
    attempts = {key: Attempt(text) for key, text in given.items()}
    path.write_text(dumps(Work(NAME, attempts=attempts, **details)), "utf-8")
    return path


def worksheet(kernel):
    return kernel.show(labkit.form(NAME)._panel)


@pytest.mark.parametrize(
    ("key", "valid"),
    [
        ("dismantle_seal", ["casing impeller seal cover shaft"]),
        ("assemble_seal", ["shaft cover seal impeller casing"]),
        ("dismantle_packed", [f"casing impeller cover {end}" for end in ("ring", "look ring", "ring look")]),
        ("assemble_packed", ["ring cover impeller casing"]),
        ("remove_packing", ["gland rings"]),
        ("prime", ["isolate vent fill turn close", "isolate vent turn fill close"]),
        (
            "start_up",
            [f"{a} start {b}" for a in ("jog valves", "valves jog") for b in ("duty watch", "watch duty")],
        ),
        ("gland_dry", ["slacken"]),
        ("gland_leaking", ["bed tighten repeat"]),
    ],
)
def test_exactly_the_valid_orders_are_accepted_and_all_others_get_a_hint(key, valid):
    options = PRACTICAL.prompts[f"order.{key}"].options
    every = (" ".join(order) for size in range(6) for order in itertools.permutations(options, size))
    assert {order for order in every if not objection(f"order.{key}", order)} == set(valid)
    assert " ".join(options) not in valid


@pytest.mark.parametrize(
    ("key", "answer", "hint"),
    [
        ("order.fit_packing", "cut gap seat lantern turn travel tighten", ""),
        ("order.fit_packing", "cut gap lantern seat travel turn tighten", ""),
        ("order.fit_packing", "cut gap seat turn lantern travel tighten", "Number 4 comes too soon"),
        ("order.stack", "ring ring lantern ring ring ring", ""),
        ("order.stack", "ring ring ring lantern ring ring", ""),
        ("order.stack", "ring lantern ring ring ring ring", "both sides"),
        ("order.prime", "isolate vent fill close", "missing"),
        ("order.prime", "isolate run", "run dry"),
        ("trace.front", "front_gap eye", ""),
        ("trace.front", "outlet front_space front_gap eye", ""),
        ("trace.front", "eye front_gap", "high pressure"),
        ("trace.front", "front_gap holes eye", "holes"),
        ("trace.back", "outlet back_gap hub_space holes eye", ""),
        ("trace.back", "back_gap eye", "missing"),
        ("trace.seal", "drilling seal holes eye", ""),
        ("trace.seal", "back_gap seal holes eye", ""),
        ("trace.seal", "drilling seal air", "lets nothing out"),
        ("name.mechanical_seal.seal", "bottom_ring", "part 3 of the other pump"),
        ("name.packing.bottom_ring", "seal", "part 3 of the other pump"),
        ("name.packing.bottom_ring", "bottom_ring", ""),
        ("find.mechanical_seal.carry", "front_bearing", ""),
        ("find.mechanical_seal.carry", "rear_bearing", ""),
        ("find.mechanical_seal.carry", "casing", "dry end"),
    ],
)
def test_alternatives_are_accepted_and_mistakes_explained(key, answer, hint):
    assert hint in objection(key, answer) if hint else not objection(key, answer)


def test_every_pairing_of_symptom_cause_and_remedy_is_accepted():
    causes = reference.rows("causes")
    for row in causes:
        for symptom in f"{row['symptoms']} {row['further_symptoms']}".split():
            key = f"fault.{symptom}.first"
            for remedy in f"{row['remedies']} {row['further_remedies']}".split():
                assert remedy in PRACTICAL.prompts[f"{key}.remedy"].options
                assert not objection(f"{key}.remedy", remedy, **{key: row["cause"]})
    shared = {row["cause"]: len(row["symptoms"].split()) for row in causes}
    assert (shared["alignment"], shared["pipe_loads"]) == (4, 3)


def test_a_repeated_cause_and_a_remedy_for_something_else_are_not():
    assert "already" in objection("fault.hot.second", "alignment", **{"fault.hot.first": "alignment"})
    assert "in place" in objection("fault.hot.first.remedy", "grease", **{"fault.hot.first": "alignment"})
    assert "above" in objection("fault.hot.first.remedy", "new_seal", **{"fault.hot.first": "faces"})


def test_the_guide_shows_the_drawings_of_the_exercises():
    for pump, name in ((parts.SEALED, "sealed"), (parts.PACKED, "packed")):
        assert (NOTEBOOKS / "figures" / f"teardown-{name}.svg").read_text("utf-8") == parts.drawing(pump).svg()


def test_answers_and_verdicts_outlive_the_kernel(kernel):
    page, key = worksheet(kernel), "order.prime"
    page.do("open", task=key)
    for option in ("vent", "isolate", "isolate", "run", "fill", "turn", "close"):
        assert page.do("pick", prompt=key, option=option)["prompts"][0]["state"] == "open"
    assert page.do("check")["prompts"][0]["state"] == "wrong"
    page.do("remove", prompt=key, place=2)
    assert page.do("move", prompt=key, place=1, to=0)["prompts"][0]["state"] == "open"
    page.do("check")
    page.do("check")
    kernel.restart()
    page = worksheet(kernel)
    (prompt,) = page.do("open", task=key)["prompts"]
    assert (" ".join(prompt["given"]), prompt["state"]) == ("isolate vent fill turn close", "right")
    assert page.widget.session.work.attempts[key].tries == 2


def test_the_work_file_goes_down_and_up_and_the_forms_scores_follow(kernel, tmp_path):
    form = labkit.form(NAME)
    page = kernel.show(form._panel)
    page.do("pick", prompt="name.packing.gland", option="gland")
    assert 0 < form.analysis.results["score [%]"].value < 1
    assert "not a work file" in page.do("upload", b"a,b\n1,2", name="a.csv")["refused"]
    full = write(tmp_path / "full.json", right_answers()).read_bytes()
    assert "is kept as" in " ".join(page.do("upload", full, name="full.json")["told"])
    assert form.analysis.results["score [%]"].value == 100
    page.do("download_work")
    assert page.downloads[f"{NAME}.work.json"] == full


def test_the_hand_in_and_the_reports_hold_the_exercises(kernel, tmp_path):
    answers = right_answers() | {"trace.front": f"front_gap {MARKUP}", "order.prime": ""}
    path = write(tmp_path / f"{NAME}.work.json", answers, names=MARKUP, answers={"q": Answer("Why?", "Because.")})
    page = kernel.show(labkit.hand_in(NAME))
    assert page.do("hand_in")["reminders"] == ["Answers still missing from the exercises: 1."]
    pdf = io.BytesIO(zipfile.ZipFile(io.BytesIO(page.downloads[f"{NAME}-hand-in.zip"])).read(f"{NAME}-report.pdf"))
    text = "".join("".join(each.extract_text() for each in pypdf.PdfReader(pdf).pages).split())
    wanted = (MARKUP, "Because.", "The three flows: 2 of 3", "Lantern ring", "Not answered.")
    assert [part for part in wanted if "".join(part.split()) not in text] == []
    for kind in ("html", "xlsx"):
        labkit.report(NAME, path, output=tmp_path / f"a.{kind}")
    assert "<img src=x>" not in (tmp_path / "a.html").read_text("utf-8")
    scores = [row[-1] for row in openpyxl.load_workbook(tmp_path / "a.xlsx")["Exercises"].values][1:]
    assert (len(scores), scores.count(0)) == (len(answers), 2)


def test_marks_come_from_the_answers_alone(cli, tmp_path):
    right = right_answers()
    write(tmp_path / "a.work.json", right, names="Ana")
    write(tmp_path / "b.work.json", {key: right[key] for key in right if key.startswith("trace")}, names="Ben")
    claims = {f"checked.{key}": text for key, text in right.items()} | {"score": "100"}
    write(tmp_path / "c.work.json", claims, names="Cai", revealed=("columns", "results"))
    assert cli("mark", tmp_path)[0] == 0
    rows = csv.DictReader((tmp_path / "marks" / "gradebook.csv").read_text("utf-8-sig").splitlines())
    marks = [(row["exercises"], row["automatic_mark"], row["automatic_out_of"], row["flags"]) for row in rows]
    assert marks == [("7", "7", "7", ""), ("1.75", "1.75", "7", ""), ("0", "0", "7", "")]
    assert "1.75 / 7" in (tmp_path / "marks" / "feedback" / f"{NAME}-Ben.html").read_text("utf-8")


def test_the_command_line_gives_scores_and_refuses_readings(cli, kernel, tmp_path):
    content = json.loads(cli("analyse", NAME, write(tmp_path / "a.json", right_answers()), "--json")[1])
    assert (content["table"], content["results"]["score [%]"]) == ({}, {"value": 100, "uncertainty": None})
    assert labkit.verify(NAME)[0]["cells"] == 0
    (tmp_path / "a.csv").write_text("flow,head\n1,2\n")
    for command in (("analyse", NAME, "a.csv"), ("simulate", NAME, "-o", "b.csv")):
        status, _, errors = cli(*command)
        assert (status, "no readings" in errors) == (2, True)
    for widget in (labkit.check, labkit.live):
        with pytest.raises(labkit.Refusal, match="no readings"):
            widget(NAME)


def test_a_page_without_a_kernel_shows_the_drawings(kernel, monkeypatch):
    monkeypatch.setenv(EXPORTING, "1")
    assert labkit.form(NAME)._repr_mimebundle_()["text/html"].count("<img") == 3
