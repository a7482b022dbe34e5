"""The words that a Spanish user types, and those that labkit itself writes into cells and lists."""

from dataclasses import replace

import pytest

from labkit.analysis import registry
from labkit.errors import Refusal
from labkit.instruments.wiring import values
from labkit.language import Language, speaking
from labkit.practicals.pump_bench_single import fits
from labkit.quantities import accuracy, units
from labkit.quantities.glossary import DIFFERENTIAL_PRESSURE as PRESSURE, FLOW, SPEED
from labkit.readings import shown_cells
from labkit.readings.sheet import Column, Row, Sheet
from labkit.session import examples
from labkit.session.case import Case
from labkit.simulation.benches import bench_for
from labkit.teaching.opening.menus import completed_pack
from labkit.text import all_of, any_of, english
from tests.translation.english import words_in
from tests.translation.test_decimal_comma import layout_of

SPANISH = Language("es")


@pytest.mark.parametrize(
    ("text", "parts", "in_english"),
    [
        ("1,6 % de 4 bar", (0, 0, 6400), "1.6 % of 4 bar"),
        ("0,5 % de la lectura", (0.005, 0, 0), "0.5 % of reading"),
        ("1 % de la Lectura mayor + 20 Pa", (0, 0.01, 20), "1 % of largest + 20 Pa"),
    ],
)
def test_a_spanish_accuracy_is_read_in_a_course_of_any_language(text, parts, in_english):
    read = accuracy.read_accuracy(text, PRESSURE)
    assert (read.of_reading, read.of_largest, read.fixed) == pytest.approx(parts)
    assert accuracy.in_words(text) == in_english


def test_an_accuracy_of_an_unstated_full_scale_is_refused():
    with pytest.raises(Refusal):
        accuracy.read_accuracy("1,6 % del fondo de escala", PRESSURE)


@pytest.mark.parametrize("text", ["-0,5 a 10 bar", "de -0,5 a 10 bar", "desde -50 kPa hasta 10 bar", "-0.5 to 10 bar"])
def test_a_range(text):
    assert values.limits(text, PRESSURE, units.get("bar", "pressure")) == pytest.approx((-0.5, 10))


def test_pulses_and_counts():
    assert values.per_pulse("4 por vuelta", SPEED) == values.per_pulse("4 per rev", SPEED)
    assert values.per_pulse("450 por litro", FLOW) == pytest.approx(0.001 / 450)
    assert values.slope("0,25 kPa por cuenta", PRESSURE, units.get("Pa", "pressure")) == pytest.approx(250)


def test_the_names_of_dials():
    assert all(map(fits._on_dials, ("Manómetros", "reloj", "indicador", "analógicos")))
    assert not any(map(fits._on_dials, ("manómetro digital", "sensores")))


def test_a_conjunction_changes_before_its_own_sound():
    with speaking(SPANISH):
        lists = [all_of(["Ana y Luis", last]) for last in ("Íñigo", "«hilo»", "hielo", "I", "Óscar")]
        assert [each.split()[3] for each in lists] == ["e", "e", "y", "y", "y"]
        assert (any_of(["tobera", "orificio"]), any_of(["a", "b"])) == ("tobera u orificio", "a o b")
    assert english(lists[0]) == "Ana y Luis and Íñigo"


@pytest.mark.parametrize(
    ("name", "on_a_bench"),
    [
        ("elbow-loss", False),
        ("elbow-loss", True),
        ("fittings-loss", False),
        ("jet-impact", False),
        ("pump-bench-single", True),
        ("pump-reversed", False),
        ("pumps-series-parallel", True),
        ("weirs", False),
    ],
)
def test_words_that_are_typed_as_they_are_shown_give_the_same_results(name, on_a_bench):
    practical = registry.get(name)
    test = examples.example(practical).test
    tables = {**test.tables, **bench_for(name, 1).full_test()} if on_a_bench else test.tables
    stored = Case(practical, replace(test, tables=tables), "standard")
    with speaking(Language("es", "point")):
        sheets = {t: shown_cells.displayed(sheet, stored.given.layouts[t]) for t, sheet in stored.test.tables.items()}
    typed = Case(practical, replace(stored.test, tables=sheets), "standard")
    assert sheets != dict(stored.test.tables)
    results = [{key: each.value for key, each in case.analysis.results.items()} for case in (typed, stored)]
    assert results[0] == pytest.approx(results[1], nan_ok=True)
    assert [each.kind for each in typed.analysis.findings] == [each.kind for each in stored.analysis.findings]


def test_a_word_typed_as_its_neighbour_is_shown_is_stored_like_it():
    layout = layout_of(registry.get("pump-bench-single"))
    sheet = Sheet((Column("read_on", ""),), tuple(Row((cell,)) for cell in ("sensors", "sensores", "analógicos")))
    with speaking(SPANISH):
        sheet = shown_cells.as_meant(sheet, layout, [(1, 0), (2, 0)])
        assert shown_cells.displayed(sheet, layout).cells(0) == ["sensores", "sensores", "analógicos"]
    assert sheet.cells(0) == ["sensors", "sensors", "analógicos"]


def test_the_gaps_of_jupyterlabs_language_pack_are_filled():
    messages = completed_pack("es_ES")[0]["jupyterlab"]
    assert (messages["menu\x04File"], messages["menu\x04Run"]) == (["Archivo"], ["Ejecutar"])
    assert len(messages["Cut Cell"]) == 2
    assert completed_pack("en")[0] == {}


def test_english_is_told_from_spanish_and_from_names():
    assert words_in("Guardado. The form is empty.") == {"the", "form", "is", "empty"}
    assert not words_in("No se ha leído elbow-loss.work.json: use labkit mark --open, a 3 in.")
