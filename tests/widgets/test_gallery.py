"""What the gallery sends to the page."""

import json
from pathlib import Path

import numpy as np
import pytest

import labkit
from labkit.analysis import registry
from tests.teacher import block


def test_an_edit_sends_the_first_row_and_then_every_chart(kernel):
    page, sent = kernel.form(), []
    gallery = page.form._panel._gallery
    gallery.observe(lambda _: sent.append((json.loads(gallery.view), np.frombuffer(gallery.numbers))), "numbers")
    page.do("cell", table="readings", row=0, column=3, text="77")
    assert [(view["whole"], len(view["charts"])) for view, _ in sent] == [(False, 2), (True, 6)]
    for view, numbers in sent:
        readings = next(layer for layer in view["charts"][0]["drawing"]["layers"] if layer.get("rows"))
        assert numbers[slice(*readings["x"])][:2] == pytest.approx([77, page.form.analysis.table["flow [m3/h]"][2]])


@pytest.mark.parametrize("practical", [each for each in registry.every() if each.tables], ids=lambda each: each.name)
def test_every_example_has_a_stamped_headline_of_three_values(kernel, practical):
    assert set(practical.headline) <= {result.name for result in practical.results}
    headline = labkit.form(practical.name)._panel._gallery.headline
    assert headline["stamp"]
    assert [any(map(str.isdigit, result["text"])) for result in headline["results"]] == [True] * 3


def test_the_headline_gives_away_no_result_that_waits_for_the_check(kernel):
    Path("labkit.toml").write_text("[pump-curves]\nhide_until_checked = true\n")
    page = kernel.form()
    page.do("own")
    page.do("paste", table="readings", row=0, column=0, text=block())
    gallery = page.form._panel._gallery
    assert (gallery.headline["results"], json.loads(gallery.view)["hover"]) == ([], False)
