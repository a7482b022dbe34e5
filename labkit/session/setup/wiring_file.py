"""Saving a device and a channel into a practical's rig file, each under the heading where it belongs."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from labkit.errors import Refusal, within
from labkit.instruments.wiring import keys
from labkit.instruments.wiring.devices import sections_of
from labkit.quantities import rig_editing
from labkit.session import rig_loading, rig_saving
from labkit.session.rig_kinds import closeness, kind_of
from labkit.session.rig_sections import TOP, Sections, split
from labkit.session.session import Session
from labkit.session.sources import wiring_settings
from labkit.text import all_of, say

Changes = dict[str, str | None]
# What is said of the quantity, whichever instrument reads it.
_KEPT = ("warn_above", "tare", "steady_within")
_WIRING = tuple(key for key in keys.CHANNEL if key not in _KEPT)
_WHOLE_NUMBERS = ("baud", "data_bits", "stop_bits", "station", "fields", "channel", "register")


def device_changes(settings: Mapping[str, str], name: str, given: Mapping[str, str]) -> Changes:
    """Those that leave the device with just these keys."""
    old = sections_of(settings, "devices").get(name, {})
    return {f"devices.{name}.{key}": given.get(key) for key in (*given, *old)}


def channel_changes(quantity: str, given: Mapping[str, str | None]) -> Changes:
    """Those that replace all of a column's wiring with these keys."""
    return {f"instruments.{quantity}.{key}": given.get(key) for key in (*given, *_WIRING)}


def applied(settings: Mapping[str, str], changes: Changes) -> dict[str, str]:
    return {key: text for key, text in {**settings, **changes}.items() if text is not None}


def save(session: Session, changes: Changes, *, keep_copy: bool) -> tuple[Path, Path | None]:
    """Nothing is written unless every practical can still use the file. Returns it, and the copy of it if one is made.

    A device whose last channel goes is removed too.
    """
    path, practical = rig_saving.own_rig_file(session), session.practical
    old = rig_saving.content(session, path)
    with within(path.name):
        sections, filed = split(old), rig_loading.read(practical, old, path.parent).settings
    # A file that says nothing of this practical has left the rig that was loaded into the work in force.
    loaded: Changes = {} if filed else dict(rig_saving.loaded_rig(session))
    placed = _placed(session, sections, loaded | changes)
    placed |= _unused_devices(session, sections, placed, changes)
    new = rig_editing.edited(old, {key: _value(key, text) for key, text in placed.items()})
    try:
        _check_others(session, path, old, new, changes)
    except Refusal as refusal:
        raise Refusal("Nothing was saved. {cause}", cause=refusal) from None
    try:
        copy = rig_saving.replace_file(path, new, keep_copy=keep_copy and new != old)
    except OSError as error:
        raise Refusal("{file} cannot be written: {cause}.", file=path.name, cause=error.strerror) from None
    session.load()
    # A unit that was chosen in the form's Rig tab would overrule the file's, and mislabel the device's numbers.
    own = session.work.own
    by_hand = {key: text for key, text in own.settings.items() if key not in changes}
    own = replace(own, settings=by_hand, rig_file=session.provisions.rig.settings)
    session.change(replace(session.work, own=own), undoable=False)
    return path, copy


def _applying(session: Session, sections: Sections) -> list[str]:
    """The sections that the practical reads, the one that prevails first."""
    named = (name for name in sections if closeness(name, session.practical))
    return [*sorted(named, key=lambda name: -closeness(name, session.practical)), TOP]


def _placed(session: Session, sections: Sections, changes: Changes) -> Changes:
    """The changes under their sections' names. A key stays where it is, and new ones join their table."""
    applying = _applying(session, sections)

    def holding(table: str, fields: tuple[str, ...] = ("",)) -> list[str]:
        starts = tuple(f"{table}.{field}" for field in fields)
        return [name for name in applying if any(key.startswith(starts) for key in sections[name])]

    tables = dict.fromkeys(key.rpartition(".")[0] for key in changes)
    channels = [table for table in tables if table.startswith("instruments.")]
    found = {name for table in tables for name in holding(table)}
    wired = {name for table in channels for name in holding(table, _WIRING)}
    home = next((name for name in applying if name in found), None)
    if home is None or (home == TOP and not wired):
        # In a file for several rigs, the top level would wire them all.
        own_kind = applying[-2] if len(applying) > 1 else kind_of(session.practical) or session.practical.name
        home = own_kind if len(sections) > 1 else TOP
    if wired - {home}:
        raise Refusal(
            "Nothing was saved. This column's wiring is spread over {places} of the rig file. Move it under one.",
            places=all_of(f"[{name}]" if name else say("The top level") for name in sorted(wired | {home})),
        )
    placed: Changes = {}
    for key, text in changes.items():
        table = key.rpartition(".")[0]
        holders = [name for name in applying if key in sections[name]]
        section = home if table in channels else next(iter(holders + holding(table)), home)
        if sections.get(section, {}).get(key) != text:
            placed[f"{section}.{key}".lstrip(".")] = text
    return placed


def _unused_devices(session: Session, sections: Sections, placed: Changes, changes: Changes) -> Changes:
    settings = wiring_settings(session)
    flat = {f"{name}.{key}".lstrip("."): text for name, own in sections.items() for key, text in own.items()}
    after = applied(flat, placed)
    left = {settings[key] for key in changes if key.endswith(".device") and key in settings}
    left -= {text.strip() for key, text in after.items() if key.endswith(".device")}
    # A PLC also has outputs to shut.
    tables = [["devices", name] for name in left if settings.get(f"devices.{name}.driver") != "plc"]
    return {key: None for key in after if key.split(".")[-3:-1] in tables}


def _value(key: str, text: str | None) -> rig_editing.Value | None:
    field = key.rpartition(".")[2]
    if text and field in _WHOLE_NUMBERS and text.isascii() and text.isdigit() and text == str(int(text)):
        return int(text)
    return text.split("; ") if text and field == "calibration" else text


def _check_others(session: Session, path: Path, old: bytes, new: bytes, changes: Changes) -> None:
    """A practical that reads the new channel must not take its numbers for another unit."""
    rig_loading.read(session.practical, new, path.parent)
    for practical, settings in rig_saving.still_opened_by(path, old, new):
        for key, device in changes.items():
            unit = key.removesuffix(".device") + ".unit"
            if key.endswith(".device") and device and settings.get(key) == device and settings[unit] != changes[unit]:
                raise Refusal(
                    "For {practical} the rig file gives {key} as {unit}. Remove that line, or wire the column in it.",
                    practical=practical.name,
                    key=unit,
                    unit=settings[unit],
                )
