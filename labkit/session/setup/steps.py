"""The set-up as a whole: connect, point at a number, say what it is, and save it."""

import math
import statistics
import time
from contextlib import suppress
from dataclasses import dataclass

from labkit.errors import Refusal
from labkit.instruments.device import Reading
from labkit.instruments.faults import Fault
from labkit.instruments.probes.lines import FORMAT_KEYS
from labkit.instruments.probes.probe import Field, Keys
from labkit.instruments.signals import scaled
from labkit.instruments.wiring.devices import Input, Wired, read_wiring, sections_of
from labkit.quantities import numbers, units
from labkit.quantities.quantity import Quantity
from labkit.session import rig_keys
from labkit.session.rig_loading import rig_of
from labkit.session.session import Session
from labkit.session.setup import questions, wiring_file
from labkit.session.setup.device import DeviceChoice
from labkit.session.setup.questions import Question
from labkit.session.sources import wiring_settings
from labkit.text import all_of, say


@dataclass(frozen=True)
class WiredColumn:
    quantity: str
    label: str
    source: str


class InstrumentSetup:
    """Its steps are ``connection``, ``reading`` and ``column``. Hold the session's lock while using it.

    What changes the rig file returns what to tell the user.
    """

    def __init__(self, session: Session) -> None:
        self._session, self.device = session, DeviceChoice(session)
        self._field: Field | None = None
        self._column = Keys()
        self._is_copied = False

    @property
    def field(self) -> Field | None:
        """The number that is pointed at."""
        return self._field if self.device.probe else None

    def questions(self) -> dict[str, list[list[tuple[Question, str]]]]:
        """For each step that has been reached, rows of questions with their answers."""
        device, probe = self.device, self.device.probe
        steps = {
            "connection": (device.questions(), device.answers),
            "reading": ([questions.about_the_reading(device.driver)], probe.options) if probe else ([], {}),
            "column": (self._about_the_column() if self.field else [], self._column),
        }
        return {
            step: [[(each, each.answer(answers)) for each in row] for row in rows if row]
            for step, (rows, answers) in steps.items()
        }

    def answer(self, step: str, name: str, text: str) -> None:
        if step == "connection":
            self.device.answer(name, text)
        elif step == "reading" and (probe := self.device.probe):
            probe.options = probe.options | {name: text}
            # Under another format the same place is another number.
            self._field = None if name in ("decimal_mark", "line") else self._field
        elif step == "column":
            self._column = ({} if name == "quantity" else self._column) | {name: text}
            self._column |= self._suggested() if name == "quantity" else {}

    def connect(self) -> list[str]:
        self._field = None
        return self.device.connect()

    def point_at(self, key: str) -> None:
        """The quantity and its scaling stay until they are saved, since the wrong number may have been chosen first."""
        if probe := self.device.probe:
            probe.hold()
            fields = (each for row in probe.rows() for each in row if isinstance(each, Field))
            self._field = next((each for each in fields if each.key == key), None)
            kept = {name: text for name, text in self._column.items() if name not in ("raw_1", "raw_2", "multiplier")}
            self._column = kept | self._suggested()

    def number(self) -> Reading:
        """The newest of the field that is pointed at."""
        return readings[-1][1] if (readings := self._readings()) else Fault("no_data")

    def take_point(self, point: int) -> None:
        """The median of the last second's few samples is the number at this point of the calibration."""
        readings = self._readings()[-5:]
        recent = [each for at, each in readings if at >= min(time.monotonic() - 1, readings[-1][0])]
        good = [each for each in recent if not isinstance(each, Fault) and math.isfinite(each)]
        if self.device.problem() or not good:
            raise Refusal("There is no number to take just now.")
        self._column[f"raw_{point}"] = numbers.unambiguous(float(f"{statistics.median(good):.7g}"))

    def channel(self) -> Input:
        """As the live panel would read it once it is saved. A refusal says what is still missing."""
        changes, quantity = self._changes(), self._quantity()
        sign = {self._sign_key(quantity): self._stated(quantity)["reads"]}
        settings, name = wiring_file.applied(wiring_settings(self._session), changes | sign), quantity.name
        wiring = read_wiring(settings, self._session.practical.vocabulary.quantities)
        return next(each for wired in wiring for each in wired.inputs if each.quantity == name)

    def value(self) -> Reading:
        return scaled(self.number(), self.channel().scaling)

    def cautions(self) -> list[str]:
        """What may be wrong with a column that can be saved."""
        quantity, channel, cautions = self._quantity(), self.channel(), []
        assert self.field
        printed, chosen = (units.find(each, quantity.dimension) for each in (self.field.unit, channel.unit))
        is_other = printed.symbol != chosen.symbol if printed and chosen else self.field.unit in ("mA", "mV")
        if is_other and channel.scaling.line == (1, 0):
            cautions.append(say("The instrument prints {unit} after this number.", unit=self.field.unit))
        if any(column.quantity == quantity.name for column in self.wired_columns()):
            cautions.append(say("Saving replaces the present wiring of {column}.", column=quantity.named))
        return cautions

    def save(self) -> list[str]:
        self.channel()
        column, name = self._quantity().named, self.device.name
        told = self._write(self._changes())
        self.device.become(name)
        self._field, self._column = None, {}
        then = say("Click another number, wire another instrument, or press Done.")
        return [say("{column} is now a live column.", column=column), told, then]

    def save_connection(self) -> list[str]:
        """For an instrument that has moved to another port. Its columns stay as they are."""
        device, name = self.device, self.device.name
        if not (device.probe and device.is_moved) or device.problem():
            raise Refusal("Connect to the instrument first, and wait until it is heard.")
        told = self._write(wiring_file.device_changes(wiring_settings(self._session), name, device.probe.device))
        device.become(name)
        return [told]

    def remove(self, quantity: str) -> list[str]:
        """The column is typed again."""
        column, was_saved = self._session.practical.vocabulary.named(quantity), bool(self.device.saved)
        told = self._write(wiring_file.channel_changes(quantity, dict.fromkeys(("tare", "steady_within"))))
        if was_saved and not self.device.saved:
            self.device.answer("device", "")
        return [say("{column} is no longer read live.", column=column), told]

    def wired_columns(self) -> list[WiredColumn]:
        quantities = self._session.practical.vocabulary.quantities
        return [
            WiredColumn(each.quantity, quantities[each.quantity].label, _source(each, wired))
            for wired in read_wiring(wiring_settings(self._session), quantities)
            for each in wired.inputs
        ]

    def _about_the_column(self) -> list[list[Question]]:
        quantities = self._quantities()
        options = (("", say("Choose…")), *((name, each.label) for name, each in quantities.items()))
        choice = Question("quantity", say("Quantity"), options)
        if not (quantity := quantities.get(choice.answer(self._column))):
            return [[choice]]
        return [
            [choice, *questions.about_the_unit(quantity)],
            *questions.about_the_scaling(quantity, self._measure(), self._column),
            questions.about_the_accuracy(self._stated(quantity)),
        ]

    def _quantities(self) -> dict[str, Quantity]:
        """Those of the rig's form, and then the others that a row may hold."""
        practical, work, vocabulary = self._session.practical, self._session.work, self._session.practical.vocabulary
        usual = rig_keys.instruments(practical, rig_of(practical, work.own, work.method))
        others = sorted((vocabulary.quantities[name] for name in vocabulary.logged), key=lambda each: each.label)
        columns = (each for each in (*usual, *others) if each.name not in vocabulary.gauges)
        return {each.name: each for each in columns if units.symbols(each.dimension)}

    def _quantity(self) -> Quantity:
        if not (quantity := self._session.practical.vocabulary.quantities.get(self._column.get("quantity", ""))):
            raise Refusal("Choose the quantity that this number measures.")
        return quantity

    def _stated(self, quantity: Quantity) -> Keys:
        """With the sign that the rig file gives, since the column's new wiring goes there."""
        stated = sections_of(wiring_settings(self._session), "instruments").get(quantity.name, {})
        return stated | {"reads": self._session.work.own.rig_file.get(self._sign_key(quantity)) or "gauge"}

    def _sign_key(self, quantity: Quantity) -> str:
        return f"instruments.{quantity.name}.reads"

    def _measure(self) -> str:
        return self.device.probe.request.get("measure", "") if self.device.probe else ""

    def _suggested(self) -> Keys:
        """The unit that is printed after the number, and the multiplier that gives the display."""
        found = {}
        if self.field and self.field.multiplier:
            found["multiplier"] = f"{self.field.multiplier:g}"
        with suppress(Refusal):
            if self.field and (unit := units.find(self.field.unit, self._quantity().dimension)):
                found |= {"unit": unit.symbol, "datum": unit.datum}
        return found

    def _readings(self) -> list[tuple[float, Reading]]:
        return self.device.probe.readings(self.field.key) if self.device.probe and self.field else []

    def _changes(self) -> wiring_file.Changes:
        if not (self.device.probe and self.field):
            raise Refusal("Click a number first.")
        if doubt := self.device.probe.doubt():
            raise doubt
        quantity, name, settings = self._quantity(), self.device.name, wiring_settings(self._session)
        column = questions.column_keys(quantity, self._measure(), self._stated(quantity), self._column)
        device, request = self.device.probe.keys_for(self.field.key)
        readers = (key.split(".")[1] for key, text in settings.items() if key.endswith(".device") and text == name)
        if others := [self._session.practical.vocabulary.label(each) for each in readers if each != quantity.name]:
            self._check_unchanged(device, all_of(others))
        channel = wiring_file.channel_changes(quantity.name, {"device": name, **request, **column})
        return wiring_file.device_changes(settings, name, device) | channel

    def _check_unchanged(self, device: Keys, columns: str) -> None:
        """Saving one column must not change what the device's other columns read."""
        if self.device.is_moved:
            raise Refusal(
                "This instrument also feeds {columns}. If it has moved, save the new connection first. If this is "
                "another one, wire it as another instrument.",
                columns=columns,
            )
        if any(device.get(key) != self.device.saved.get(key) for key in FORMAT_KEYS):
            raise Refusal(
                "The instrument's lines are not in the format that the rig file gives, so the numbers may have "
                "changed places. First remove the other columns that it feeds: {columns}.",
                columns=columns,
            )

    def _write(self, changes: wiring_file.Changes) -> str:
        """The file is copied once, before its first change."""
        path, copy = wiring_file.save(self._session, changes, keep_copy=not self._is_copied)
        self._is_copied, folder = True, self._session.path.parent
        file = path.relative_to(folder).as_posix() if path.is_relative_to(folder) else path
        if copy:
            return say("It is saved in {file}, whose earlier version is kept as {copy}.", file=file, copy=copy.name)
        return say("It is saved in {file}.", file=file)


def _source(each: Input, wired: Wired) -> str:
    if each.format:
        place = say("Register {register} as {format}", register=each.register, format=each.format)
    else:
        place = each.json_key or each.query or say("Field {number}", number=each.channel or 1)
    return f"{wired.name} ({wired.address.place}) · {place} · {units.pretty(each.unit)}"
