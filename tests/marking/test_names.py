import unicodedata

import pytest
from hypothesis import given, strategies as st

from labkit.teaching.marking.people.roster import Enrolled
from labkit.teaching.marking.people.students import Directory
from tests.marking.made_up import NAMES, name

ANA, LUIS, MARIA, JOSE = "Ana Álabe Rodete", "Luis Voluta", "María del Mar Presa Cauce", "José Tobera y Difusor"
TWIN, OTHER_ANA = "Ana Rodete Álabe", "Ana Muelle Caño"
CLASS = (ANA, LUIS, MARIA, JOSE, TWIN, OTHER_ANA, "Iván O'Dique")


def read(typed, listed=CLASS, sender=None, told=None):
    """The students who are meant, and the texts that are asked about."""
    directory = Directory([Enrolled(each, f"9000{n}") for n, each in enumerate(listed)], told or {})
    found = directory.read(typed, directory.named(sender) if sender else [], "a", "a.json")
    asked = {doubt.stand_in: doubt.text for doubt in directory.doubts.values() if doubt.stand_in}
    return [each.name for each in found if each not in asked], list(asked.values())


@pytest.mark.parametrize(
    ("typed", "sender", "meant", "asked"),
    [
        ("ALABE RODETE, Ana", None, [ANA], []),
        ("Rodete Álabe, Ana", None, [TWIN], []),
        ("Voluta, Luis, Presa Cauce, María del Mar", None, [LUIS, MARIA], []),
        ("José Tobera y Difusor y Luis Voluta", None, [JOSE, LUIS], []),
        ("Luis Voluta e Ivan ODique", None, [LUIS, "Iván O'Dique"], []),
        ("María Presa & luis voluta <luis@example.org>", None, [MARIA, LUIS], []),
        ("90001; 90002", None, [LUIS, MARIA], []),
        ("Ana Álabe; Luis Voluta", None, [LUIS], ["Ana Álabe"]),
        ("Ana Álabe (90004); Luis Voluta", None, [TWIN, LUIS], []),
        ("Ana Álabe; Luis Voluta", ANA, [ANA, LUIS], []),
        ("A. Muelle", OTHER_ANA, [OTHER_ANA], []),
        ("Ana; Luis", ANA, [ANA], ["Luis"]),
        ("Luis Voluta Cámara", LUIS, [LUIS], []),
        ("Luis Voluta Cámara", None, [], ["Luis Voluta Cámara"]),
        ("Luis Voluta Ana Muelle Caño", LUIS, [], ["Luis Voluta Ana Muelle Caño"]),
        ("Luis Voluta, Maria Persa", None, [LUIS], ["Maria Persa"]),
        ("Mª Presa; Iván O´Dique", None, [MARIA, "Iván O'Dique"], []),
        ("M.ªdel Mar Presa Cauce", None, [MARIA], []),
        ("Luis Voluta, ANA MUELLE CAÑO y Pepe", None, [LUIS, OTHER_ANA], ["Pepe"]),
    ],
)
def test_names_against_a_class_list(typed, sender, meant, asked):
    assert read(typed, sender=sender) == (meant, asked)


@pytest.mark.parametrize(
    ("typed", "meant", "asked"),
    [
        ("Ana Álabe; Luis Voluta", ["Ana Álabe", "Luis Voluta"], []),
        ("Ana Álabe y Luis Voluta", ["Ana Álabe", "Luis Voluta"], []),
        ("Ana and Luis", ["Ana", "Luis"], []),
        ("Ana Álabe, Luis Voluta, and Noa Presa", ["Ana Álabe", "Luis Voluta", "Noa Presa"], []),
        ("Ana Álabe Rodete, Luis Voluta", ["Ana Álabe Rodete", "Luis Voluta"], []),
        ("Álabe Rodete, Ana María", [], ["Álabe Rodete, Ana María"]),
        ("José Tobera y Difusor", [], ["José Tobera y Difusor"]),
        ("Ana, Luis", [], ["Ana, Luis"]),
        (" ; . ", [], []),
    ],
)
def test_without_a_list_only_a_plain_one_is_split(typed, meant, asked):
    assert read(typed, ()) == (meant, asked)


def test_namesakes_are_asked_about_and_the_answer_holds():
    twice = (LUIS, LUIS, ANA)
    assert read(f"{LUIS}; {ANA}", twice) == ([ANA], [LUIS])
    assert read(f"{LUIS}; {ANA}", twice, told={"a luis voluta": "90001"}) == ([LUIS, ANA], [])
    assert read(f"{LUIS}; {ANA}", twice, told={"a luis voluta": "-"}) == ([ANA], [])
    assert read(f"{LUIS}; {ANA}", twice, told={"a luis voluta": LUIS}) == ([ANA], [LUIS])


@given(st.lists(st.integers(0, len(NAMES) - 1), min_size=1, max_size=5, unique=True), st.data())
def test_any_way_of_writing_a_group_gives_that_group(numbers, data):
    spellings = (str, str.upper, str.lower, lambda text: unicodedata.normalize("NFD", text))
    typed = ""
    for number in numbers:
        form = data.draw(st.sampled_from(["{0} {1}", "{1}, {0}", "{1} {0}"])).format(*NAMES[number])
        typed += data.draw(st.sampled_from(["; ", ", ", " y ", " and ", "\n", ","])) * bool(typed)
        typed += data.draw(st.sampled_from(spellings))(form)
    assert read(typed, list(map(name, range(len(NAMES))))) == (list(map(name, numbers)), [])


@given(st.text(st.sampled_from("ay e,;.-()@\n/ÁAn1\u0301"), max_size=300), st.booleans())
def test_any_text_gives_students_of_the_list_or_a_question(typed, has_list):
    meant, _ = read(typed, CLASS * has_list)
    assert set(meant) <= set(CLASS) or not has_list


def test_maria_written_short_is_not_taken_for_a_classmate():
    listed = ("Mª José Presa Cauce", "José María Presa Cauce")
    assert read("María José Presa Cauce", listed) == ([listed[0]], [])
