"""What a file or a pasted block held besides the readings stays on show in the form."""

import pytest

import labkit
from tests.readings.samples import text
from tests.readings.test_left_out import WITH_CURVE


@pytest.mark.parametrize("pasted", [False, True])
def test_a_table_that_was_left_out_stays_a_finding(kernel, pasted):
    page = kernel.form()
    page.do("own")
    if pasted:
        page.do("paste", table="readings", row=0, column=0, text=text(WITH_CURVE, "\t"))
    else:
        page.do("upload", text(WITH_CURVE).encode(), name="a.csv")
    page.do("cell", table="readings", row=0, column=1, text="63.4")
    assert len(page.cells()) == 4
    kernel.restart()
    form = kernel.form().form
    for analysis in (form.analysis, labkit.analyse("pump-curves", form.path)):
        assert [finding.kind for finding in analysis.findings].count("skipped") == 1
