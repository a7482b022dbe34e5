"""A file reads the same whatever language labkit speaks, and whatever language it was written in."""

import gettext
from contextlib import contextmanager

import pytest

from labkit.language import present
from labkit.quantities.quantity import Quantity
from labkit.readings import parse
from labkit.readings.files import headers, writer
from labkit.readings.sheet import Column, Row, Sheet
from tests.readings.samples import HEADER, ROWS, assert_read, found, layouts, text
from tests.translation import pseudo


class Accented(gettext.NullTranslations):
    def gettext(self, message):
        return f"¡{pseudo.accented(message)} ño!"


@contextmanager
def another_language():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(present(), "catalogue", Accented())
        yield


def test_simulated_readings_keep_their_mark_and_their_rig():
    columns, rig = (Column("flow", "L/s"), Column("speed", "rpm")), (("inlet_diameter", "50 mm"),)
    with another_language():
        written = writer.sheet_as_csv(Sheet(columns, (Row(("2.5", "1450")),), simulated=True, rig=rig))
    sheet = found(written).sheets()["readings"]
    assert (sheet.simulated, sheet.rig, len(sheet.rows)) == (True, rig, 1)


def test_a_column_without_a_heading_keeps_its_key_in_a_rig_file():
    content = text([[heading if index != 1 else "" for index, heading in enumerate(HEADER)], *ROWS])
    with another_language():
        assert_read(found(content, {"columns.Column 2": "flow [m3/h]"}))


def test_columns_of_words_keep_their_keys():
    sheet = Sheet((Column(), Column(heading="flow")), (Row(("noisy", "low")),))
    with another_language():
        assert list(parse.parse(sheet, layouts()[0]).texts) == ["Column 1", "flow (as written)"]


def test_an_english_label_names_its_quantity():
    quantity = Quantity("depth", "Level over the weir", "mm")
    with another_language():
        assert headers.read("Level over the weir [cm]", (quantity,)).named == (quantity,)
