"""How a test's rows are kept in step with its traces."""

from dataclasses import replace
from typing import Any

from labkit.analysis.reduction import Input, reduce
from labkit.authoring import Practical, Rig
from labkit.errors import Refusal
from labkit.practicals.water_hammer import trace_rows
from labkit.practicals.water_hammer.table import READINGS
from labkit.practicals.water_hammer.traces import with_cursors_rescaled
from labkit.readings.layout import Layout
from labkit.readings.sheet import Sheet
from labkit.readings.traces.model import Trace
from labkit.readings.work import Test
from labkit.session.rig_loading import rig_of
from labkit.session.session import Session


def following_traces(practical: Practical[Any], test: Test, method: str) -> Test:
    sheet = test.tables.get(READINGS.name, Sheet(()))
    if not (any(trace.cursors for trace in test.traces) or trace_rows.names_traces(sheet)):
        return test
    try:
        layout, rig = _layout_and_rig(practical, test, method)
    except Refusal:
        return test  # Whoever uses the test reports its faulty setting, and can name the file.
    if (traces := tuple(with_cursors_rescaled(trace, rig) for trace in test.traces)) != test.traces:
        test = replace(test, traces=traces)
    followed = trace_rows.followed(sheet, test.traces, layout, rig)
    return test if followed == sheet else replace(test, tables=test.tables | {READINGS.name: followed})


def names_of_other_runs(session: Session, trace: Trace) -> set[str]:
    own = session.work.own
    if not (sheet := own.tables.get(READINGS.name)):
        return set()
    return trace_rows.other_runs(sheet, trace, *_layout_and_rig(session.practical, own, session.work.method))


def _layout_and_rig(practical: Practical[Any], test: Test, method: str) -> tuple[Layout, Rig]:
    """A trace's scale needs the atmosphere and the water, which follow from the settings alone."""
    given = Input.of(practical, {}, rig_of(practical, test, method))
    return given.layouts[READINGS.name], reduce(given).rig
