"""A device's numbers keep their unit and sign, whatever is chosen by hand and whenever it is chosen."""

import tomllib
from contextlib import suppress
from pathlib import Path

import pytest

from labkit.analysis.reduction import reduce
from labkit.errors import Refusal
from labkit.instruments.recording import Mean
from labkit.quantities.glossary import SUCTION_PRESSURE
from labkit.session import editing, sources, streaming
from labkit.session.session import session_for
from labkit.widgets import rig_sheet

WIRING = """
[devices.board]
driver = "line_stream"
address = "127.0.0.1:9"
fields = 1

[instruments.suction_pressure]
device = "board"
channel = 1
unit = "kPa"
"""
KEY = "instruments.suction_pressure."


def place(session):
    return [column.quantity for column in session.sheet("readings").columns].index("suction_pressure")


CHANGES = {
    "unit": lambda session: editing.set_value(session, KEY + "unit", "mbar"),
    "sign": lambda session: editing.set_value(session, KEY + "reads", "vacuum"),
    "column": lambda session: editing.define_column(session, "readings", place(session), "suction_pressure", "psi"),
    "column's sign": lambda session: editing.define_column(
        session, "readings", place(session), "suction_pressure", "kPa vac"
    ),
}


def wire(session, more=""):
    Path("rig.toml").write_text(WIRING + more)
    session.load()


def record(session, stream):
    means = {"suction_pressure": Mean(-20.0, 0.1, 30)}
    session.change_test(streaming.with_row(session, "readings", stream, means, {}))


def pressures(session):
    return list(reduce(session.case.given)["readings"][SUCTION_PRESSURE])


@pytest.fixture
def session(kernel):
    editing.start_own(session := session_for("pump-curves"))
    return session


@pytest.mark.parametrize("is_loaded", [False, True], ids=["in the folder", "loaded into the form"])
@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("moment", range(4), ids=["unwired", "wired", "connected", "recorded"])
def test_a_streamed_pressure_stays_what_it_was(kernel, session, change, moment, is_loaded):
    def at(now):
        if now == moment:
            with suppress(Refusal):
                CHANGES[change](session)

    at(0)
    if is_loaded:
        assert kernel.form("pump-curves").do("upload", WIRING.encode(), name="bench.toml")["refused"] == ""
    else:
        wire(session)
    at(1)
    stream = sources.from_instruments(session, sources.RIG)
    at(2)
    record(session, stream)
    at(3)
    record(session, sources.from_instruments(session, sources.RIG))
    assert pressures(session) == pytest.approx([-20e3, -20e3])
    saved = tomllib.loads(rig_sheet.as_file(session))["instruments"]["suction_pressure"]
    assert (saved["unit"], saved.get("reads", "gauge")) == ("kPa", "gauge")


def test_rows_typed_before_the_wiring_keep_their_own_unit_and_sign(session):
    for change in ("unit", "sign"):
        CHANGES[change](session)
    editing.write_cells(session, "readings", {(0, place(session)): "150"})
    wire(session)
    record(session, sources.from_instruments(session, sources.RIG))
    assert pressures(session) == pytest.approx([-15e3, -20e3])


def test_streamed_rows_do_not_turn_round_with_the_rig_file(session):
    wire(session)
    record(session, sources.from_instruments(session, sources.RIG))
    wire(session, 'reads = "vacuum"')
    record(session, sources.from_instruments(session, sources.RIG))
    assert pressures(session) == pytest.approx([-20e3, 20e3])
