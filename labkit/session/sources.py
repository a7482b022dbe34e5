"""Where a stream can come from: the rig's instruments, a sensor's raw count, a virtual bench or a log."""

import re
import time
from pathlib import Path

from labkit.errors import Refusal
from labkit.instruments.replay import from_log
from labkit.instruments.rig_source import from_rig
from labkit.instruments.source import Source
from labkit.instruments.virtual import from_bench
from labkit.instruments.wiring.devices import counting, sensors_in
from labkit.instruments.wiring.keys import RAW_COUNT, switches_outputs
from labkit.readings import origins
from labkit.readings.origins import Origin
from labkit.session.rig_loading import wiring_of
from labkit.session.session import Session
from labkit.session.streaming import Stream
from labkit.simulation import benches
from labkit.simulation.interface import Bench
from labkit.text import say

RIG, BENCH, COUNTS = "rig", "bench", "counts:"
_LOGS, _MOST_LOGS = "logs", 20


def offered(session: Session) -> list[tuple[str, str]]:
    """Each source's key and its name."""
    work = session.work
    devices = any(key.startswith("devices.") for key in work.own.rig_file | work.own.settings)
    calibrating = devices and RAW_COUNT in session.practical.vocabulary.quantities
    sensors = sensors_in(wiring_settings(session)) if calibrating else []
    logs = sorted(
        path.name for path in session.path.with_name(_LOGS).glob("*.log") if path.name.startswith(session.stem)
    )
    entries = [(COUNTS + name, say("Raw counts of the sensor {name}", name=name)) for name in sensors]
    if devices and not sensors and _wired(session):
        entries.append((RIG, say("The rig's instruments")))
    if benches.has_bench(work.practical):
        entries.append((BENCH, say("A virtual bench (simulated)")))
    return entries + [(name, say("Replay {log}", log=name)) for name in logs[::-1][:_MOST_LOGS]]


def last_seed(session: Session) -> str:
    """That of the bench which the student's rows came from."""
    return next((sheet.seeds[-1] for sheet in session.work.own.tables.values() if sheet.seeds), "0")


def virtual_bench(session: Session, seed: str) -> tuple[Stream, Bench]:
    if not re.fullmatch(r"\s*[0-9]{1,18}\s*", seed):
        raise Refusal("The seed is a whole number, such as your student number.")
    own = session.work.own
    bench, notes = benches.bench_on_rig(session.practical.name, int(seed), own.rig_file, own.settings)
    return Stream(from_bench(bench), Origin(origins.BENCH, str(int(seed))), bench.settings, tuple(notes)), bench


def from_instruments(session: Session, key: str) -> Stream | None:
    if key == RIG and (wired := _wired(session)):
        return Stream(wired, Origin(origins.INSTRUMENTS), notes=wired.notes)
    if key.startswith(COUNTS) and (wired := _wired(session, sensor := key.removeprefix(COUNTS))):
        return Stream(wired, Origin(origins.COUNTS, sensor), notes=wired.notes)
    if key == RIG or key.startswith(COUNTS):
        raise Refusal("The rig no longer names an instrument that this practical can read.")
    return None


def replay(session: Session, key: str) -> Stream:
    name = Path(key).name
    source = from_log(session.path.with_name(_LOGS) / name)
    if not {channel.quantity for channel in source.channels} <= session.practical.vocabulary.quantities.keys():
        raise Refusal("That log has channels which this practical does not use.")
    return Stream(source, Origin(origins.REPLAY, name))


def table_for_counts(session: Session, key: str) -> str:
    """The table whose name is a word of the sensor's, or else the first."""
    tables, words = session.practical.tables, re.split("[_-]", key.removeprefix(COUNTS))
    return next((spec.name for spec in tables if spec.name in words), tables[0].name)


def new_log(session: Session, seed: str = "") -> Path:
    name = f"{session.stem}-{time.strftime('%Y%m%d-%H%M%S')}{origins.log_suffix(seed)}"
    return session.path.with_name(_LOGS) / name


def wiring_settings(session: Session) -> dict[str, str]:
    """Leave to write comes from the rig file as it lies in the folder, never from a work file's copy of one."""
    texts = wiring_of(session.practical, session.work.own)
    filed = session.provisions.rig.settings
    if all(filed.get(key, "").strip() == text for key, text in texts.items() if switches_outputs(key)):
        return texts
    return {key: text for key, text in texts.items() if not key.endswith(".allow_writes")}


def _wired(session: Session, sensor: str = "") -> Source | None:
    settings = counting(wiring_settings(session), sensor) if sensor else wiring_settings(session)
    return from_rig(settings, session.practical.vocabulary.quantities)
