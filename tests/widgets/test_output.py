"""``labkit.show``: the sentences and tables of a guide's own Python."""

import re

import pandas as pd
import pytest
from IPython import display

import labkit
from labkit.language import Language, speaking
from tests.tailoring.published import LABORATORIES

SPANISH = Language("es")


@pytest.fixture
def rows_of(monkeypatch):
    """The cells of the table that a notebook would get, row by row."""

    def rows(table):
        shown = []
        monkeypatch.setattr(display, "display", shown.append)
        labkit.show(table)
        lines = re.findall(r"<tr.*?</tr>", shown[0]._repr_html_(), re.DOTALL)
        return [re.findall(r"<t[hd]\b[^>]*>(.*?)</t[hd]>", line) for line in lines]

    return rows


@pytest.mark.parametrize(
    ("language", "shown"),
    [(Language(), "H = 18.40 m 0.5"), (SPANISH, "H = 18,40 m 0,5"), (Language("es", "point"), "H = 18.40 m 0.5")],
)
def test_text_and_numbers_take_the_courses_decimal_mark(language, shown, capsys):
    with speaking(language):
        labkit.show("H = 18.40 m", 0.5)
    assert capsys.readouterr().out == f"{shown}\n"


def test_a_table_has_spanish_headings_over_its_keys_and_is_not_changed(rows_of):
    readings = pd.DataFrame({"flow [m3/h]": [10.5, 20.25], "head [m]": [20.0, None], "remark": ["v1.2", "<b>$x$"]})
    with speaking(SPANISH):
        table = labkit.analyse("pump-curves", readings).table[["flow [m3/h]", "head [m]", "remark"]]
        headings, *rows = rows_of(table)
    assert headings[1] == "Caudal [m³/h]<br><small><code>flow [m3/h]</code></small>"
    assert rows == [["1", "10,50", "20,0", "v1.2"], ["2", "20,25", "", "&lt;b&gt;$x$"]]
    assert table["flow [m3/h]"].tolist() == pytest.approx([10.5, 20.25])


def test_labkits_words_in_cells_are_translated(rows_of):
    with speaking(SPANISH):
        verdicts = labkit.analyse("acceptance-test").tables["verdicts"].set_index("grade")
        assert verdicts.loc["2B", "verdict"] == "fail"
        assert rows_of(verdicts.loc[["2B"], "verdict"])[-1] == ["2B", "no conforme"]


def test_printed_cells_keep_their_words_when_they_are_set_side_by_side(rows_of):
    with speaking(SPANISH):
        cells = labkit.printed("pump-affinity")
        erratum = rows_of(cells.loc[cells["status"] == "errata", ["status", "cause"]])[1][1:]
        pairs = cells.set_index(["row", "column"])[["printed", "recomputed"]].unstack()
        above, below, *_ = rows_of(pairs.swaplevel(axis="columns")[["head [m]"]])
    assert erratum == ["errata", "Hay dos cifras intercambiadas."]
    assert above[1].startswith("Altura [m]") and below[1:] == ["Impreso", "Recalculado"]


def test_a_table_of_the_users_own_with_numbers_and_repeats_for_headings(rows_of):
    with speaking(SPANISH):
        rows = rows_of(pd.DataFrame([[1.5, 2, True]], index=[0.25], columns=[7.5, "a", "a"]))
    assert rows == [["", "7,5", "a", "a"], ["0,25", "1,5", "2", "sí"]]


def test_an_opening_in_turns_is_shown_in_spanish_and_its_data_stay_english():
    folder = LABORATORIES / "pelton-turbine" / "band-brake"

    def data(analysis):
        content = analysis.to_dict()
        resolutions = [each["resolution"] for each in content["instruments"]]
        return resolutions, *(content[key] for key in ("rig", "table", "openings", "results", "fits", "budget"))

    english = labkit.analyse("pelton-turbine", folder / "readings.csv", rig=folder / "rig.toml")
    with speaking(SPANISH):
        spanish = labkit.analyse("pelton-turbine", folder / "readings.csv", rig=folder / "rig.toml")
        shown = [*map(str, spanish.results.values()), *(layer.label for layer in spanish.charts[1].layers)]
        assert data(spanish) == data(english)
    assert [each for each in shown if "vueltas" in each] and not [each for each in shown if "turns" in each]
