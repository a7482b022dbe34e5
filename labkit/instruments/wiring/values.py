"""How the text of each kind of live setting is read. Its words may be English or Spanish."""

import re
from collections.abc import Callable

from labkit.errors import Refusal
from labkit.quantities import numbers, units
from labkit.quantities.accuracy import nominal_factor
from labkit.quantities.parameters import choose, constant, measure
from labkit.quantities.quantity import Quantity
from labkit.text import nearest, quoted

_SET_UP = re.compile(
    r":?(?:(?:CONF(?:IGURE)?|SENSE?|VOLT(?:AGE)?|CURR(?:ENT)?|FREQ(?:UENCY)?|F?RES(?:ISTANCE)?|ZERO|INP(?:UT)?"
    r"|DET(?:ECTOR)?):[^?]+|SYST(?:EM)?:REM(?:OTE)?|ROUTE?:CHAN(?:NEL)?:DEL[^?]+)",
    re.IGNORECASE,
)
_SIGNALS = {"direct": "direct", "4-20ma": "4-20 mA", "0-10v": "0-10 V", "pulses": "pulses"}
_TURN = ("rev", "revolution", "turn", "vuelta", "revolución", "revolucion")


def one_of(words: str) -> Callable[[str], str]:
    return lambda text: choose(text, tuple(words.split()))


def yes_or_no(text: str) -> bool:
    return choose(text, ("true", "false")) == "true"


def whole(low: int, high: int) -> Callable[[str], int]:
    def read(text: str) -> int:
        if re.fullmatch(r"[0-9]{1,9}|0[xX][0-9a-fA-F]{1,8}", text):
            value = int(text, 16 if "x" in text.lower() else 10)
            if low <= value <= high:
                return value
        raise Refusal(
            "{text} is impossible: it must be a whole number from {low} to {high}.",
            text=quoted(text),
            low=low,
            high=high,
        )

    return read


def amount(unit: str, low: float, high: float) -> Callable[[str], object]:
    """A number with its unit, between bounds in that unit, read into SI."""
    return constant("", "", "", unit, (low, high), "").read


def nonzero(text: str) -> float:
    if not (value := numbers.read(text)):
        raise Refusal("{text} is impossible: it cannot be zero.", text=quoted(text))
    return value


def ohms(text: str) -> float:
    digits, symbol = numbers.split_unit(text)
    if symbol.lower() not in ("ohm", "ohms", "ω") or (value := numbers.read(digits)) <= 0:
        raise Refusal("{text} is not a resistance. Write it as in 250 ohm.", text=quoted(text))
    return value


def signal(text: str) -> str:
    key = re.sub(r"[\s_]", "", text.lower()).replace("–", "-")
    if key not in _SIGNALS:
        raise Refusal(
            "{text} is not one of {choices}. Did you mean {near}?",
            text=quoted(text),
            choices=", ".join(_SIGNALS.values()),
            near=_SIGNALS[nearest(key, _SIGNALS)],
        )
    return _SIGNALS[key]


def command(text: str) -> str:
    if not (text.isascii() and text.isprintable() and len(text) <= 200):
        raise Refusal("{text} must be one short line of plain ASCII.", text=quoted(text))
    return text


def set_up(text: str) -> tuple[str, ...]:
    commands = tuple(command(part.strip()) for part in text.split(";") if part.strip())
    for each in commands:
        if not _SET_UP.fullmatch(each):
            raise Refusal(
                "{text} does not set up a measurement, so labkit will not send it. Use commands under CONF, SENS, "
                "VOLT, CURR, FREQ, RES, ZERO, INP or DET, or ROUT:CHAN:DEL or SYST:REM.",
                text=quoted(each),
            )
    return commands


def converted(value: float, given: units.Unit, wanted: units.Unit, *, step: bool = False) -> float:
    """From one unit to another. A ``step`` is a difference, which no offset affects."""
    if given.symbol == wanted.symbol:
        return value
    if given.liquid != wanted.liquid and not step:
        raise Refusal("Give it in {unit}, the unit of the channel.", unit=wanted.symbol)
    return (value * nominal_factor(given) + (0 if step else given.offset - wanted.offset)) / nominal_factor(wanted)


def step(text: str, quantity: Quantity, unit: units.Unit) -> float:
    value = converted(*measure(text, quantity), unit, step=True)
    if value < 0:
        raise Refusal("{text} is impossible: it cannot be negative.", text=quoted(text))
    return value


def level(text: str, quantity: Quantity, unit: units.Unit | None) -> float:
    value, given = measure(text, quantity)
    if unit and given.datum and given.datum != (unit.datum or "gauge"):
        raise Refusal("{text} is not measured as the channel is. Check its unit and reads.", text=quoted(text))
    return converted(value, given, unit or given) if numbers.split_unit(text)[1] else value


def slope(text: str, quantity: Quantity, unit: units.Unit | None) -> float:
    """``0.0107 psi`` or ``0.0107 psi per count``: the reading's change for one unit of the signal."""
    value, given = measure(re.sub(" (per count|por cuenta)$", "", text), quantity)
    if not value:
        raise Refusal("{text} is impossible: it cannot be zero.", text=quoted(text))
    return converted(value, given, unit or given, step=True)


def limits(text: str, quantity: Quantity, unit: units.Unit | None) -> tuple[float, float]:
    """``0 to 10 bar``, in the channel's unit if that is known."""
    ends = [end.strip() for end in re.split(r";|\s(?:to|a|hasta)\s", re.sub(r"^(?:de|desde)\s", "", text))]
    if len(ends) != 2:
        raise Refusal("{text} is not a range. Write it as in 0 to 10 bar.", text=quoted(text))
    if not numbers.split_unit(ends[0])[1]:
        ends[0] += f" {numbers.split_unit(ends[1])[1]}"
    low, high = (level(end, quantity, unit) for end in ends)
    if unit and low >= high:
        raise Refusal("{text} is impossible: a range runs from its lower end to its higher.", text=quoted(text))
    return low, high


def calibration(text: str, quantity: Quantity, unit: units.Unit | None) -> list[tuple[float, float]]:
    """``0.5 = 0 bar; 4.5 = 10 bar``: signals, and what each stands for."""
    pairs = [point.split("=") for point in text.split(";")]
    if all(len(pair) == 2 for pair in pairs):
        points = [(numbers.read(raw.strip()), level(value.strip(), quantity, unit)) for raw, value in pairs]
        if len({raw for raw, _ in points}) > 1 and len({value for _, value in points}) > 1:
            return points
    raise Refusal(
        '{text} is not a calibration. Give two or more different points, as in ["0.5 = 0 bar", "4.5 = 10 bar"].',
        text=quoted(text),
    )


def per_pulse(text: str, quantity: Quantity) -> float:
    """From ``4 per rev`` or ``450 per L``, the reading in SI at one pulse a second."""
    count, _, each = (part.strip() for part in text.replace(" por ", " per ").partition(" per "))
    if quantity.dimension not in ("rotation", "flow"):
        raise Refusal("Only a speed or a flow can be read from pulses.")
    turn = units.get("rev/s", "rotation") if each in _TURN else None
    size = turn if quantity.dimension == "rotation" else units.find(each, "volume")
    if not size or (pulses := numbers.read(count)) <= 0:
        raise Refusal("{text} is unclear. Write 4 per rev for a speed, or 450 per L for a flow.", text=quoted(text))
    return size.factor / pulses
