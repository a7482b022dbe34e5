"""What the practicals on the twin bench give to programs does not depend on the reader's language."""

import gettext

import pytest

import labkit
from labkit.language import present
from tests.translation import pseudo


class Accented(gettext.NullTranslations):
    def gettext(self, message):
        return pseudo.accented(message)


@pytest.mark.parametrize("name", ["pump-bench-single", "pump-reversed", "pump-as-turbine", "pumps-series-parallel"])
def test_the_keys_of_fits_and_the_cells_of_tables_are_the_same_in_every_language(name, monkeypatch):
    def for_programs():
        analysis = labkit.analyse(name, example="simulated")
        return list(analysis.fits), {key: table.to_csv() for key, table in analysis.tables.items()}

    english = for_programs()
    monkeypatch.setattr(present(), "catalogue", Accented())
    assert for_programs() == english
