"""A rig file named beside a work file decides whether the rest of the rig is the example's."""

import pytest

import labkit
from labkit.readings import work
from tests.readings.samples import HEADER, ROWS, found, text

SAME_RIG, BORE = {"based_on": "example"}, {"inlet_diameter": "80 mm"}


@pytest.mark.parametrize(("rig_file", "settings"), [({}, SAME_RIG), (BORE, SAME_RIG), (BORE | SAME_RIG, {})])
@pytest.mark.parametrize(
    ("named", "told"), [("", False), ('outlet_diameter = "65 mm"', True), ('based_on = "example"', False)]
)
def test_based_on_gives_way_to_a_rig_file(tmp_path, rig_file, settings, named, told):
    own = work.Test(found(text([HEADER, *ROWS])).sheets(), rig_file, settings)
    (path := tmp_path / "pump-curves.work.json").write_text(work.dumps(work.Work("pump-curves", own=own)), "utf-8")
    (rig := tmp_path / "rig.toml").write_text(named)
    findings = labkit.analyse("pump-curves", path, rig=rig if named else None).findings
    assert any(finding.kind == "example_rig" for finding in findings) == told
