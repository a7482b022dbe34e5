"""Putting a calibration line into the rig files whose live channels read that sensor."""

from pathlib import Path

from labkit.analysis.reduction import reduce
from labkit.authoring import say
from labkit.decode import read_bytes
from labkit.errors import Refusal, within
from labkit.instruments.wiring.keys import read_name
from labkit.practicals.sensor_calibration.lines import Line, lines_of
from labkit.quantities import rig_editing, rig_file
from labkit.readings import origins
from labkit.session import rig_saving
from labkit.session.session import Session
from labkit.text import N_

# Other ways to turn a device's number into a reading, which a line from the raw count replaces.
_REPLACED = ("calibration", "pulses", "multiplier", "signal")


def lines(session: Session) -> dict[str, Line]:
    return {sensor.name: line for sensor, line in lines_of(reduce(session.case.given)).items()}


def sensor_names(session: Session) -> list[str]:
    """Every sensor that a readable rig file of the course folder describes."""
    names = []
    for path in rig_saving.rig_files(session):
        try:
            keys = (key.split(".") for key in rig_file.read(read_bytes(path)))
        except Refusal:
            continue
        names += [key[-2] for key in keys if key[-3:-2] == ["sensors"]]
    return list(dict.fromkeys(names))


def streamed_from(session: Session, table: str) -> list[str]:
    """The sensors whose counts the live panel recorded into this table."""
    return session.sheet(table).came_from(origins.COUNTS)


def objection(session: Session, line: Line) -> str:
    """Why this line must not drive a real instrument, if there is a reason."""
    if session.work.showing_example:
        return say("The example's lines belong to another bench. Start your own readings to save one.")
    if session.sheet(line.sensor.table).simulated:
        return say("A simulated line is never saved for real instruments. You can download it.")
    if len(names := streamed_from(session, line.sensor.table)) > 1:
        template = N_("{title}: the table mixes the counts of {names}. Clear it, and calibrate one sensor at a time.")
        return say(template, title=line.sensor.title, names=", ".join(names))
    return "" if line.follows else say("These counts do not follow the reference, so the line is not saved.")


def save(session: Session, kind: str, name: str) -> list[str]:
    """No file is written unless all of them stay valid, and each is first copied. Returns what was done."""
    if not name.strip():
        raise Refusal("Say which sensor this line is for.")
    if not (line := lines(session).get(kind)):
        raise Refusal("That sensor has no line yet. Take at least three points.")
    name = read_name(name.strip())
    if reason := objection(session, line):
        raise Refusal("{reason}", reason=reason)
    if (streamed := streamed_from(session, line.sensor.table)) and name not in streamed:
        raise Refusal(
            "These counts came from {own}, so their line is not saved for {name}.", own=streamed[0], name=name
        )
    old = {path: read_bytes(path) for path in rig_saving.rig_files(session)}
    sections = {path: _sections(path, data, name) for path, data in old.items()}
    told = []
    if not any(sections.values()):
        path = rig_saving.own_rig_file(session)
        old[path] = rig_saving.content(session, path)
        sections[path] = {f"sensors.{name}": {}}
        told.append(say('No live channel reads it yet. A channel that says sensor = "{name}" will.', name=name))
    new = {path: _with_line(path, old[path], found, line) for path, found in sections.items() if found}
    try:
        done = [_replace(path, data) for path, data in new.items()]
    except OSError as error:
        template = N_("{file} cannot be written: {cause}. Download the lines, and give them to your instructor.")
        raise Refusal(template, file=Path(error.filename or "").parent.name, cause=error.strerror) from None
    session.load()
    return [*done, *(told or [say("Run a live panel's cell again, and it uses the new line.")])]


def as_file(session: Session, names: dict[str, str]) -> str:
    """The lines alone, to paste into a rig file."""
    found = lines(session)
    settings = {
        f"sensors.{read_name(names[kind].strip())}.{key}": text
        for kind, line in found.items()
        for key, text in line.settings().items()
    }
    sources = dict.fromkeys(session.case.analysis.analysed_tables[line.sensor.table].origin for line in found.values())
    origin = "".join(f"# {say('Readings: {origin}', origin=' '.join(source.split()))}\n" for source in sources)
    return origin + rig_file.write(settings, session.practical.name)


def _sections(path: Path, data: bytes, name: str) -> dict[str, dict[str, str]]:
    """The sensor's sections with their keys: the file's own, and any within a practical's."""
    with within(path.name):
        settings = rig_file.read(data)
    sections: dict[str, dict[str, str]] = {}
    for key, text in settings.items():
        section, _, field = key.rpartition(".")
        if section.split(".")[-2:] == ["sensors", name]:
            sections.setdefault(section, {})[field] = text
    return sections


def _with_line(path: Path, data: bytes, sections: dict[str, dict[str, str]], line: Line) -> bytes:
    changes: dict[str, str | None] = {}
    for section, keys in sections.items():
        if "20" in keys.get("signal", ""):
            raise Refusal(
                "{file} reads this sensor as a 4-20 mA loop, whose line is per milliampere and not per count. "
                "Give its range or its calibration there.",
                file=path.name,
            )
        changes |= {f"{section}.{key}": None for key in _REPLACED if key in keys}
        changes |= {f"{section}.{key}": text for key, text in line.settings().items()}
    new = rig_editing.edited(data, changes)
    try:
        list(rig_saving.still_opened_by(path, data, new))
    except Refusal as refusal:
        raise Refusal("That line does not suit that sensor, so nothing was saved. {cause}", cause=refusal) from None
    return new


def _replace(path: Path, data: bytes) -> str:
    if path.exists() and path.read_bytes() == data:
        return say("{file} already holds this line.", file=path.name)
    if not (copy := rig_saving.replace_file(path, data)):
        return say("The line is saved in {file}.", file=f"{path.parent.name}/{path.name}")
    return say("The line is saved in {file}, whose earlier version is kept as {copy}.", file=path.name, copy=copy.name)
