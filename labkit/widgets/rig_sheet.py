"""The Rig tab's guided sheet: how the laboratory measures, what its instruments show, and the constants that follow."""

from collections.abc import Iterator
from typing import Any

from labkit.analysis.result import Analysis
from labkit.quantities import numbers, rig_file, units
from labkit.quantities.parameters import Parameter
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import Rig
from labkit.session import rig_keys
from labkit.session.rig_loading import maker_setting, sparing_wiring
from labkit.session.session import Session
from labkit.text import say
from labkit.widgets import tab_views


def is_offered(session: Session) -> bool:
    return any(each.is_dimension for each in session.practical.vocabulary.parameters.values())


def view(session: Session, analysis: Analysis | None) -> dict[str, Any]:
    practical, rig = session.practical, session.case.given.rig
    return {
        "meters": tab_views.lines(session, analysis, list(_questions(session))),
        "instruments": [_instrument(session, *each) for each in rig_keys.instruments(practical, rig).items()],
        "constants": tab_views.lines(session, analysis, _constants(session)),
    }


def as_file(session: Session) -> str:
    """Somebody's own rig has what they stated, and blanks for the rest, so that it never states the example's."""
    test, rig = session.case.test, session.case.given.rig
    parameters = session.practical.vocabulary.parameters
    if session.work.showing_example:
        usual = {name: rig.texts[name] for name, each in parameters.items() if each.group == "rig" and rig.texts[name]}
    else:
        usual = {each.name: rig.texts[each.name] if rig.stated(each.name) else "" for each in _constants(session)}
    given = {key: text for key, text in sparing_wiring(test).items() if text}
    return rig_file.write(usual | test.rig_file | given | maker_setting(test.tables), session.practical.name)


def _questions(session: Session) -> Iterator[Parameter]:
    practical, rig = session.practical, session.case.given.rig
    for meter in (each for each in rig_keys.meters(practical) if not rig_keys.is_idle(practical, each, rig)):
        yield meter
        for each in rig_keys.dependents(practical, meter):
            if each.choices and rig_keys.applies(practical, each, rig):
                yield each


def _constants(session: Session) -> list[Parameter]:
    """The dimensions, what the chosen meters need, and the air's pressure if a gauge reads from absolute zero."""
    practical, rig = session.practical, session.case.given.rig
    if rig_keys.is_unmetered(practical, rig):
        return []
    asked, read = list(_questions(session)), rig_keys.instruments(practical, rig)
    absolute = any(_reads(rig, quantity) == "absolute" for quantity in read)

    def is_needed(parameter: Parameter) -> bool:
        if parameter.name == "atmospheric_pressure":
            return absolute
        if parameter.needless_with in (quantity.name for quantity in read):
            return False
        return (parameter.is_dimension or bool(parameter.only_with)) and rig_keys.applies(practical, parameter, rig)

    return [each for each in practical.vocabulary.parameters.values() if each not in asked and is_needed(each)]


def _reads(rig: Rig, quantity: Quantity) -> str:
    return rig.of_instrument("reads", quantity).lower() or "gauge"


def _instrument(session: Session, quantity: Quantity, unit: str) -> dict[str, Any]:
    rig, name = session.case.given.rig, quantity.name
    offered = [(each, units.pretty(each)) for each in rig_keys.units_for(quantity, unit)]
    offered.sort(key=lambda pair: pair[1].lower())
    signs = [
        ("gauge", say("Vacuum as negative")),
        ("vacuum", say("Vacuum as positive")),
        ("absolute", say("Absolute pressure")),
    ]
    line: dict[str, Any] = {"label": quantity.label}
    if offered:
        line["unit"] = _control(rig, f"instruments.{name}.unit", unit, offered)
    if rig_keys.has_sign(quantity, unit):
        line["sign"] = _control(rig, f"instruments.{name}.reads", _reads(rig, quantity), signs)
    if session.practical.vocabulary.knows(key := f"fixed.{name}"):
        line["fixed"] = _control(rig, key, numbers.editable(units.pretty(rig.texts.get(key, ""))), [])
        line["fixed"]["help"] = say("Only for a reading that is held constant and not logged. Give its unit too.")
    return line


def _control(rig: Rig, key: str, text: str, choices: list[tuple[str, str]]) -> dict[str, Any]:
    return {"key": key, "label": rig.vocabulary.label(key), "text": text, "choices": choices, "help": ""}
