"""What the instrument set-up asks at each step, and the rig file's keys that the answers stand for."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from labkit.errors import Refusal, within
from labkit.instruments.probes.probe import BAUD_RATES, Keys
from labkit.instruments.probes.registers import MOST_REGISTERS, ORDERS
from labkit.instruments.wiring import keys, values
from labkit.instruments.wiring.address import read_address
from labkit.instruments.wiring.scaling import LOOP
from labkit.quantities import accuracy, numbers, units
from labkit.quantities.quantity import Quantity
from labkit.text import N_, say

Answers = Mapping[str, str]
DRIVERS = {
    "line_stream": N_("Just listen: it prints lines by itself"),
    "modbus_rtu": N_("Modbus RTU (RS-485)"),
    "modbus_tcp": N_("Modbus TCP"),
    "query": N_("It answers a query in text"),
    "scpi": N_("SCPI scanner or multimeter"),
    "mighty_1c": N_("Mighty-1C counter"),
}
FIND = "find"
_FRAMINGS = ("8N1", "8E1", "8O1", "8N2", "7E1", "7O1", "7N2")
_PARITIES = {"N": "none", "E": "even", "O": "odd"}
_LINE_KEYS = ("baud", "data_bits", "parity", "stop_bits")
_VOLTS = "0-10 V"
_SCALINGS = {
    "direct": N_("It is the reading itself"),
    "points": N_("From two known points"),
    LOOP: N_("It is a 4-20 mA signal"),
    _VOLTS: N_("It is a 0-10 V signal"),
    "pulses": N_("It is a pulse rate, in Hz"),
}
_DATUMS = {
    "gauge": N_("Gauge: negative below the atmosphere"),
    "vacuum": N_("Vacuum: positive below the atmosphere"),
    "absolute": N_("Absolute pressure"),
}
_MEASURES = {
    "voltage": N_("Voltage"),
    "current": N_("Current"),
    "frequency": N_("Frequency"),
    "resistance": N_("Resistance"),
}


@dataclass(frozen=True)
class Question:
    """A menu if it has ``options``, and otherwise a box. ``usual`` stands until it is answered."""

    name: str
    label: str
    options: tuple[tuple[str, str], ...] = ()
    usual: str = ""
    unit: str = ""
    hint: str = ""
    example: str = ""
    size: int = 7

    def answer(self, answers: Answers) -> str:
        text = answers.get(self.name, self.usual)
        if self.options and text not in dict(self.options):
            return self.usual if self.usual in dict(self.options) else self.options[0][0]
        return text


def as_options(options: Mapping[str, str]) -> tuple[tuple[str, str], ...]:
    return tuple((key, say(label)) for key, label in options.items())


def given(questions: list[Question], answers: Answers) -> Keys:
    """The answers to these questions alone, so that none from a question that has gone still counts."""
    return {each.name: each.answer(answers).strip() for each in questions}


def about_the_line(driver: str, answers: Answers) -> list[Question]:
    """Only a serial port has a baud rate."""
    try:
        if read_address(answers.get("address", "")).kind != "serial":
            return []
    except Refusal:
        return []
    rates = sorted({*map(str, BAUD_RATES), answers.get("baud", FIND)} - {FIND}, key=lambda rate: (len(rate), rate))
    finding = ((FIND, say("Find it")),) if driver in ("line_stream", "modbus_rtu") else ()
    baud = Question("baud", say("Baud rate"), (*finding, *zip(rates, rates, strict=True)), FIND if finding else "9600")
    framings = tuple((each, each) for each in dict.fromkeys((*_FRAMINGS, answers.get("framing", "8N1"))))
    framing = Question("framing", say("Data, parity and stop bits"), framings)
    return [baud] if baud.answer(answers) == FIND else [baud, framing]


def about_the_request(driver: str) -> list[Question]:
    station = Question("station", say("Station"), usual="1", size=3)
    ending = Question("line_end", say("Requests end in"), (("lf", "LF"), ("cr", "CR"), ("crlf", "CR LF")))
    if driver.startswith("modbus"):
        kinds = (("input", say("Input (3xxxx, function 4)")), ("holding", say("Holding (4xxxx, function 3)")))
        counted = say("The station is its slave ID. Registers count from 0: a manual's 30001 or 40001 is register 0.")
        return [
            station,
            Question("register_type", say("Registers"), kinds),
            Question("register", say("First register"), usual="0", size=5, hint=counted),
            Question("count", say("How many"), usual="4", size=2),
        ]
    if driver == "query":
        hint = say("The query is sent exactly as you write it, so make sure that it only reads.")
        return [Question("query", say("Query"), size=16, hint=hint), ending]
    if driver == "scpi":
        channel = Question("channel", say("Channel"), size=4, hint=say("Leave the channel empty for a multimeter."))
        return [channel, Question("measure", say("Measure"), as_options(_MEASURES)), ending]
    return [station, Question("channel", say("Item"), usual="1", size=2)] if driver == "mighty_1c" else []


def about_the_reading(driver: str) -> list[Question]:
    """These may be answered while the device is being read."""
    find = ("", say("Find it"))
    if driver.startswith("modbus"):
        hint = say("Type the number on the display to mark where it may be. The manual says which format is right.")
        orders = (find, *((order, order.upper()) for order in ORDERS))
        return [
            Question("display", say("Its display shows"), hint=hint),
            Question("word_order", say("Word order"), orders),
        ]
    if driver not in ("line_stream", "query"):
        return []
    return [
        Question("decimal_mark", say("Decimal mark"), (find, ("point", say("Point")), ("comma", say("Comma")))),
        Question("line", say("Format"), size=32, example=say("Only if the one found is wrong")),
    ]


def connection_keys(driver: str, saved: Keys, answers: Answers) -> tuple[Keys, Keys]:
    """The keys of the device and of the request. An answer that cannot be right is refused under its label."""
    device = {key: text for key, text in saved.items() if key not in _LINE_KEYS}
    device = {"driver": driver} | device | {"address": answers["address"].strip()}
    if "framing" in (line := given(about_the_line(driver, answers), answers)):
        bits, parity, stops = list(line["framing"])
        usual = {"data_bits": "8", "parity": "none", "stop_bits": "1"}
        chosen = {"baud": line["baud"], "data_bits": bits, "parity": _PARITIES[parity], "stop_bits": stops}
        device |= {key: text for key, text in chosen.items() if key in saved or text != usual.get(key)}
    request, readers = Keys(), keys.DEVICE | keys.REQUEST | {"count": values.whole(1, MOST_REGISTERS)}
    for question in about_the_request(driver):
        name, text = question.name, question.answer(answers).strip()
        if text or (driver, name) != ("scpi", "channel"):
            with within(question.label):
                if not text:
                    raise Refusal("This is needed.")
                value = readers[name](text)
            is_the_devices = name == "line_end" or (driver, name) == ("mighty_1c", "station")
            (device if is_the_devices else request)[name] = str(value)
    return device, request


def connection_answers(device: Keys, channel: Keys) -> Keys:
    """The answers that lead to a device of the rig file, and to one of its channels."""
    parity = device.get("parity", "none")[0].upper()
    line = {"baud": "9600", "framing": device.get("data_bits", "8") + parity + device.get("stop_bits", "1")}
    asked = ("address", "baud", "station", "line_end", "register_type", "register", "query")
    return line | {key: text for key, text in (device | channel).items() if key in asked}


def about_the_unit(quantity: Quantity) -> list[Question]:
    """No unit is offered as the usual one, as it would be taken unread."""
    named = [each for each in units.symbols(quantity.dimension) if each != "-" or quantity.dimension == "number"]
    symbols = tuple((each, units.pretty(each)) for each in named)
    unit = Question("unit", say("Unit"), (("", say("Choose…")), *symbols) if len(symbols) > 1 else symbols)
    return [unit, *([Question("datum", say("It reads"), as_options(_DATUMS))] if quantity.gauge else [])]


def about_the_scaling(quantity: Quantity, measure: str, answers: Answers) -> list[list[Question]]:
    """Rows of questions. ``measure`` is what a SCPI instrument measures."""
    if quantity.name == keys.RAW_COUNT:
        return [[Question("scaling", say("Scaling"), (("direct", say(_SCALINGS["direct"])),))]]
    countable = quantity.dimension in ("rotation", "flow")
    offered = {key: label for key, label in _SCALINGS.items() if key != "pulses" or countable}
    how = Question("scaling", say("Scaling"), as_options(offered))
    unit = units.pretty(about_the_unit(quantity)[0].answer(answers)).strip("-")
    kind = how.answer(answers)
    if kind == "direct":
        hint = say("Multiply by 0.1 if the instrument sends tenths.")
        return [[how, Question("multiplier", say("Multiply by"), usual="1", hint=hint)]]
    if kind == "points":
        hint = say("Bring the sensor to a known value, take its number, and type that value. Then do it at another.")
        return [[replace(how, hint=hint)]] + [
            [
                Question(f"raw_{n}", say("Number at point {point}", point=n), size=9),
                Question(f"true_{n}", say("True value at point {point}", point=n), unit=unit),
            ]
            for n in (1, 2)
        ]
    if kind == "pulses":
        label = say("Pulses per litre") if quantity.dimension == "flow" else say("Pulses per turn")
        return [[how, Question("pulses", label)]]
    ends = ("4 mA", "20 mA") if kind == LOOP else ("0 V", "10 V")
    span = [
        Question(name, say("{signal} stands for", signal=end), unit=unit)
        for name, end in zip(("low", "high"), ends, strict=True)
    ]
    label = say("To get mA, multiply by") if kind == LOOP else say("To get volts, multiply by")
    signal = [] if measure else [Question("to_signal", label, usual="1")]
    if kind == LOOP and measure != "current":
        signal.append(Question("shunt", say("If it is in volts, the shunt resistor"), unit="Ω", size=4))
    return [[how, *span], signal]


def about_the_accuracy(stated: Keys) -> list[Question]:
    return [
        Question("accuracy", say("Accuracy"), (), stated.get("accuracy", ""), example=say("Optional: 0.5 %"), size=16),
        Question("resolution", say("Resolution"), (), stated.get("resolution", ""), example=say("Optional"), size=9),
    ]


def column_keys(quantity: Quantity, measure: str, stated: Keys, answers: Answers) -> dict[str, str | None]:
    """The keys of the unit and the scaling. ``stated`` are those that the rig has for this quantity now."""
    asked = given(about_the_unit(quantity), answers)
    if not (symbol := asked["unit"]):
        raise Refusal("Choose the unit.")
    questions = {each.name: each for row in about_the_scaling(quantity, measure, answers) for each in row}
    typed = given(list(questions.values()), answers)

    def number(name: str) -> str:
        if not typed[name]:
            raise Refusal("Fill in “{label}”.", label=questions[name].label)
        with within(questions[name].label):
            return numbers.unambiguous(numbers.read(typed[name]))

    def amount(name: str) -> str:
        return f"{number(name)} {symbol}".removesuffix(" -")

    # The sign goes with the unit and not into ``reads``, which would also turn round the rows that were typed before.
    is_as_stated = asked.get("datum", "gauge") == stated.get("reads", "gauge").lower()
    suffix = "" if is_as_stated else {"gauge": " gauge", "vacuum": " vac", "absolute": " abs"}[asked["datum"]]
    found: dict[str, str | None] = {"unit": symbol + suffix}
    for name in {"multiplier", "to_signal"} & typed.keys():
        found |= {"multiplier": number(name)} if number(name) != "1" or (measure and name == "multiplier") else {}
    if (kind := typed["scaling"]) == "points":
        if len({number("raw_1"), number("raw_2")}) == 1 or len({number("true_1"), number("true_2")}) == 1:
            raise Refusal("The two points must differ, both in their numbers and in their true values.")
        found["calibration"] = "; ".join(f"{number(f'raw_{n}')} = {amount(f'true_{n}')}" for n in (1, 2))
    elif kind == "pulses":
        found["pulses"] = f"{number('pulses')} per {'L' if quantity.dimension == 'flow' else 'rev'}"
    elif kind != "direct":
        found["signal"] = kind
        found |= {"shunt": f"{number('shunt')} ohm"} if typed.get("shunt") else {}
        if float(number("low")) <= float(number("high")):
            found["range"] = f"{number('low')} to {amount('high')}"
        else:
            low, high = (4, 20) if kind == LOOP else (0, 10)
            found["calibration"] = f"{low} = {amount('low')}; {high} = {amount('high')}"
    for question in about_the_accuracy(stated):
        text = question.answer(answers).strip()
        text = f"{text} {symbol}".removesuffix(" -") if numbers.scan(text) else text
        with within(question.label):
            if text:
                accuracy.check(question.name, text, quantity)
        found[question.name] = text or None
    return found
