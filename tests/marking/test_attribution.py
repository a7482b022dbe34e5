"""Who gets a line, and whose work counts on it. A right pump test without written answers scores 7."""

import zipfile

import pytest

from labkit.readings.work import Work, dumps
from tests.marking import made_up
from tests.marking.made_up import OF_A_ROW, folder_of, hand_in, name, pump, worksheet

A, B, C, D = map(name, range(4))
AB = f"{A}; {B}"


def test_a_team_is_joined_through_the_worksheets_groups(marking):
    # The team's number is that of a student in another team, and Moodle has taken the colon out of its name.
    files = {"Grupo 1 tarde_503_assignsubmission_file/a.zip": hand_in(pump(1, AB))}
    marking(files, worksheet=worksheet(range(4), group=lambda n: "Grupo 1: tarde" if n < 3 else "Grupo 2"))
    assert marking.grades() == ["7.00", "7.00", "7.00", ""]
    assert marking.flags() == {each: {"not_named"} for each in (A, B, C)}
    names = zipfile.ZipFile(marking.marks / "feedback.zip").namelist()
    assert sorted(each.split("_")[1] for each in names) == ["500", "501", "502"]


def test_those_in_no_group_do_not_share_a_mark(marking):
    files = {"Default group_assignsubmission_file/a.json": pump(1, A)}
    assert marking(files, worksheet=worksheet(range(2), group=lambda n: "Default group")).grades() == ["7.00", ""]


@pytest.mark.parametrize(
    ("folders", "lines"),
    [
        (["Grupo 1_7"], {A: ("", "Grupo 1"), B: ("", "Grupo 1")}),
        ([f"Los Rodetes-{A}_11", f"Los Rodetes-{B}_12"], {A: ("11", "Los Rodetes"), B: ("12", "Los Rodetes")}),
        ([f"{A}_11"], {A: ("11", AB), B: ("", AB)}),
        (["Participant_11", "Participant_12"], {"Participant 11": ("11", ""), "Participant 12": ("12", "")}),
    ],
)
def test_moodles_layouts_without_a_worksheet(marking, folders, lines):
    marking({f"{folder}_assignsubmission_file_/a.json": pump(1, AB) for folder in folders})
    assert (marking.column("identifier", "group"), marking.flags()) == (lines, {})


def test_blind_marking_grades_each_sender(marking):
    sheet = "Identifier,Status,Grade,Maximum grade\nParticipant 11,-,,100\nParticipant 12,-,,100\n"
    marking({"Participant_12_assignsubmission_file/a.json": pump(1, A)}, worksheet=sheet)
    assert [row["Grade"] for row in made_up.rows_of(marking.marks / "worksheet.csv")] == ["", "70.00"]


@pytest.mark.parametrize("has_roster", [False, True])
def test_canvas(marking, has_roster):
    roster = 'Student,ID,Section\n    Points Possible,,\n"Álabe Rodete, Ana",301,X\n"Álabe Rodete, Íñigo",302,X\n'
    files = {
        "álaberodeteana_301_9001_a.json": pump(1, "Ana Álabe", wrong=OF_A_ROW),
        "álaberodeteana_LATE_301_9950_a-1.json": pump(1, "Ana Álabe"),
        "alaberodeteinigo_302_9002_a.pdf": b"%PDF",
    }
    marking(files, **{"roster": roster} if has_roster else {})
    assert sorted(marking.column("identifier", "mark").values()) == [("301", "7"), ("302", "")]


def test_blackboard(marking):
    def attempt(user, day):
        return f"Lab_2_{user}_attempt_2027-01-0{day}-10-00-00"

    marking(
        {
            f"{attempt('ana_x', 1)}_z.json": pump(1, wrong=OF_A_ROW),
            f"{attempt('ana_x', 2)}_a.json": pump(1),
            f"{attempt('ana_x', 2)}.txt": f"Name: {A} (ana_x)\r\nAssignment: Lab_2\r\n",
            f"{attempt('inigo_x', 1)}.txt": f"Name: {B} (inigo_x)\r\nAssignment: Lab_2\r\n",
        }
    )
    assert marking.column("identifier", "status", "mark") == {
        A: ("ana_x", "marked", "7"),
        B: ("inigo_x", "not_marked", ""),
    }


def test_plain_folders(marking):
    marking(
        {
            f"{A}/pump-curves.work.json": pump(1),
            f"{A}/pump-curves-report.pdf": b"%PDF",
            f"{B}/informe.pdf": b"%PDF",
            "monday/1.json": pump(2, C),
            "monday/2.json": pump(3),
            "monday/3.pdf": b"%PDF",
            "d.work.json": pump(4, D),
            "d-report.pdf": b"%PDF",
        }
    )
    marks = {A: "7", B: "", C: "7", D: "7", "monday/2.json": "7", "monday/3.pdf": ""}
    assert marking.column("mark") == marks


def test_namesakes_keep_their_own_lines(marking):
    marking({f"{A}_{11 + n}_assignsubmission_file/a.json": pump(n, A, wrong=OF_A_ROW[:n]) for n in (0, 1)})
    rows = made_up.rows_of(marking.marks / "gradebook.csv")
    assert [(row["identifier"], row["mark"]) for row in rows] == [("11", "7"), ("12", "6.25")]


def test_nobody_lowers_a_mark_by_naming_its_owner(marking):
    files = {
        f"{folder_of(0)}/a.json": pump(1, A),
        f"{folder_of(1)}/a (9).json": pump(2, f"{AB}; {C}; {D}", wrong=OF_A_ROW, rows=12),
        f"{folder_of(2)}/a.json": dumps(Work("pump-curves", names=C)),
        f"{folder_of(3)}/a.pdf": b"%PDF",
    }
    assert marking(files).column("mark") == {A: "7", B: "4", C: "4", D: "4"}
    assert marking.flags() == {A: {"several_files"}, C: {"several_files"}, D: {"not_marked"}}


@pytest.mark.parametrize(
    ("first", "second", "sender", "flagged"),
    [
        (AB, f"{B.upper()} y {A}", 1, set()),
        (AB, "", 0, set()),
        (AB, f"{AB}; {C}", 2, {A, B, C}),
        (A, f"{C}; {A}", 2, {A, C}),
        (AB, C, 2, {A, B, C}),
    ],
)
def test_copies_are_flagged_and_partners_are_not(marking, first, second, sender, flagged):
    files = {
        f"{folder_of(0)}/a.zip": hand_in(pump(1, first)),
        f"{folder_of(sender)}/b.json": pump(1, second, wrong=["head"]),
    }
    assert {each for each, kinds in marking(files).flags().items() if "copy" in kinds} == flagged


@pytest.mark.parametrize(("names", "kind"), [(AB, "not_named"), ("", "copy")])
def test_another_groups_file_handed_in_unchanged_is_flagged(marking, names, kind):
    assert kind in marking({f"{folder_of(n)}/a.json": pump(1, names) for n in (0, 2)}).flags()[C]


def test_a_roster_gives_totals_and_who_is_missing(marking):
    second = '[practicals.again]\nbased_on = "pump-curves"\n[practicals.again.weights]\nanswers = 0\n'
    marking.course.write_text('rig = "rig.toml"\n[practicals.pump-curves]\n' + second)
    again = pump(1, AB, wrong=OF_A_ROW).replace(b'"pump-curves"', b'"again"')
    files = {
        "P1.zip": made_up.zipped({f"{folder_of(0)}/a.json": pump(1, AB), f"{folder_of(2)}/a.json": pump(2, C)}),
        "P2.zip": made_up.zipped({f"{B}_777_assignsubmission_file/a.json": again}),
    }
    roster = "Curso 2027\n\nDNI;Apellidos;Nombre\n" + "".join(
        f"0{n};{made_up.NAMES[n][1]};{made_up.NAMES[n][0]}\n" for n in range(4)
    )
    marking(files, roster=roster.encode("cp1252"))
    totals = {row["student"]: list(row.values())[1:] for row in made_up.rows_of(marking.marks / "totals.csv")}
    assert totals == {
        A: ["00", "", "4", "7", "11", "17", ""],
        B: ["01", "", "4", "7", "11", "17", ""],
        C: ["02", "", "", "7", "7", "17", "again"],
        D: ["03", "", "", "", "", "17", "again; pump-curves"],
    }
    assert not any("copy" in kinds for kinds in marking.flags().values())


@pytest.mark.parametrize(("size", "flags"), [(3, {}), (12, {A: {"copy"}, B: {"copy"}})])
def test_a_whole_shift_of_the_laboratory_is_not_one_team(marking, size, flags):
    roster = "Name;Group\n" + "".join(f"{name(n)};L1\n" for n in range(size))
    marking({f"{folder_of(n)}/a.json": pump(1, name(n)) for n in range(2)}, roster=roster)
    assert marking.flags() == flags


def test_a_name_in_doubt_is_no_student(marking):
    typed = f"{A.split()[0]} y Pepe"
    marking({f"{folder_of(0)}/a.json": pump(1, typed)}, worksheet=worksheet(range(2)))
    assert marking.flags() == {typed: {"who"}}
    assert [each.split("_")[1] for each in zipfile.ZipFile(marking.marks / "feedback.zip").namelist()] == ["500"]


def test_each_missing_namesake_is_told_apart(marking):
    marking({f"{folder_of(0)}/a.json": pump(1, A)}, roster=f"Name;ID\n{A};1\n{B};2\n{B};3\n")
    assert f"{B} (2)" in marking.output
    assert f"{B} (3)" in marking.output


def test_labkits_own_grade_does_not_stay_with_a_student_who_has_lost_it(marking):
    marking({f"{folder_of(0)}/a.json": pump(1, AB)}, worksheet=worksheet(range(3)))
    uploaded = worksheet(range(3), grades={0: "7,00", 1: "7,00", 2: "7,00"})
    assert marking({f"{folder_of(0)}/a.json": pump(1, A)}, worksheet=uploaded).grades() == ["7.00", "", "7,00"]
    assert f"grade to {B} earlier" in marking.output


@pytest.mark.parametrize(("author", "copier"), [(0, 2), (2, 0)])
def test_a_copy_with_a_name_added_does_not_count_for_the_partner_who_sent_nothing(marking, author, copier):
    names = f"{name(author)}; {B}"
    copy = pump(1, f"{names}; {name(copier)}", wrong=OF_A_ROW)
    marking({f"{folder_of(author)}/a.json": pump(1, names), f"{folder_of(copier)}/a.json": copy})
    assert marking.column("mark") == {name(author): "7", B: "7", name(copier): "4"}
