"""The edits that can be made to the traces of a session. Those that add one return what to tell the user."""

from dataclasses import replace

from labkit.analysis.registry import overridable
from labkit.readings.traces import reader
from labkit.readings.traces.model import Trace, joined
from labkit.session import editing, rig_loading
from labkit.session.session import Session
from labkit.text import quoted, say_count


def settings_for(session: Session) -> dict[str, str]:
    """The settings that a new trace will meet: the student's own, and any made while the example was showing."""
    own = rig_loading.rig_of(session.practical, session.work.own, session.work.method)
    return session.case.test.settings | {key: text for key, text in own.texts.items() if text}


def open_file(session: Session, name: str, data: bytes) -> list[str] | None:
    """None if the file is not a trace."""
    opened = reader.read(name, data, session.practical.sensors, settings_for(session))
    return [*add(session, opened.trace), *opened.notes] if opened else None


@overridable("case")
def names_of_other_runs(session: Session, trace: Trace) -> set[str]:
    """The names that a new trace must not take, since the student's rows know other traces by them."""
    return set()


def add(session: Session, trace: Trace) -> list[str]:
    """A trace always goes to the student's own test, never among the example's."""
    traces = joined(session.work.own.traces, trace, names_of_other_runs(session, trace))
    carried = editing.start_own(session)
    session.change_test(replace(session.case.test, traces=traces))
    name, count = quoted(traces[-1].name), trace.record.samples
    opened = say_count("{name} was opened: {count} sample.", "{name} was opened: {count} samples.", count, name=name)
    return list(filter(None, [carried, opened]))


def change(session: Session, index: int, trace: Trace | None) -> None:
    """Replace a trace, or with None remove it."""
    test = session.case.test
    traces = (*test.traces[:index], *([trace] if trace else []), *test.traces[index + 1 :])
    session.change_test(replace(test, traces=traces))
