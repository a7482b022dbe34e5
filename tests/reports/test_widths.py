"""Parting wide tables for the page, and writing their cells."""

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

from labkit import api
from labkit.analysis import tabulate
from labkit.analysis.result import Numbers
from labkit.language import Language, speaking
from labkit.quantities.glossary import HEAD
from labkit.reports import content, widths


@settings(max_examples=50, derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.text("ab [", max_size=60), st.text("1.± ", max_size=60)), min_size=1, max_size=25))
def test_the_parts_fit_the_page_and_hold_every_column_once(columns):
    rows = [["Row", *(heading for heading, _ in columns)], ["1", *(cell for _, cell in columns)]]
    parts = list(widths.parts(rows))
    assert all(sum(widths.columns(part)) <= widths.PAGE for part in parts)
    assert [pair for part in parts for pair in list(zip(*part, strict=True))[1:]] == columns
    assert all((part[0][0], part[1][0]) == ("Row", "1") for part in parts)


def test_sentences_get_a_quarter_of_the_page_beside_many_short_columns():
    sentence = "The measured curve does not reach across the tolerance cross."
    *short, prose = widths.beside_prose([["Power"] * 7, [*["not guaranteed"] * 6, sentence]])
    assert prose > widths.PAGE / 6
    assert sum(short) + prose == pytest.approx(widths.PAGE)
    assert widths.beside_prose([["Power", "Reasons"], ["not guaranteed", sentence]]) == []


def test_sentences_that_get_no_room_stand_in_a_table_of_their_own():
    sentence = "La curva medida no llega a cruzar la cruz de tolerancias."
    rows = [["Grado", *["Rendimiento"] * 7, "Motivos"], ["2B", *["no conforme"] * 7, sentence]]
    assert widths.apart_from_prose(rows) == [[row[:-1] for row in rows], [["Grado", "Motivos"], ["2B", sentence]]]
    roomy = [row[4:] for row in rows]
    assert widths.apart_from_prose(roomy) == [roomy]


def test_the_reasons_of_a_spanish_verdict_stand_beside_the_grade_alone():
    with speaking(Language("es")):
        blocks = list(content.blocks(api.case_of("acceptance-test", (), None, None, None, "")))
    assert [block.rows[0] for block in blocks if block.rows and "Motivos" in block.rows[0]] == [["Grado", "Motivos"]]


def test_a_cell_shows_no_more_figures_than_its_uncertainty_warrants():
    def cells(values, errors):
        return tabulate.with_errors(Numbers(HEAD, np.array(values), np.array(errors), ""))

    assert cells([66.38, 65.0], [1.14, 0.0]) == ["66.4 ± 1.1", "65.0"]
    assert cells([321676.0, 10398.0], [17866.0, 2313.0]) == ["321700 ± 17900", "10400 ± 2300"]
    assert cells([0.0511682], [np.nan]) == ["0.05117"]
