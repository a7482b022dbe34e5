"""Any virtual bench, read through the meters of the rig in use."""

import math
from dataclasses import replace
from typing import Any

from labkit.analysis.author_errors import blaming
from labkit.analysis.frame import Frame
from labkit.analysis.practical import Practical
from labkit.quantities import numbers
from labkit.quantities.quantity import LABEL, Quantity
from labkit.quantities.rig import Settings
from labkit.readings.sheet import Column, Row, Sheet
from labkit.simulation import bench_rig, displays
from labkit.simulation.bench import GLANCES, VirtualBench
from labkit.simulation.interface import Bench, Gauge
from labkit.simulation.metered import Scale, departures, stated_step, unmistakable, usual_step, written
from labkit.simulation.outfit import Outfit, fitted_out
from labkit.simulation.seeded_random import SeededRandom
from labkit.text import say

_TRICKLE = 1e-9


def on_rig(
    bench: Bench, practical: Practical[Any], seed: int, rig_file: Settings, by_hand: Settings
) -> tuple[Bench, list[str]]:
    """The bench with a laboratory's meters, and what its user should be told. Without a rig it stays as it is."""
    vocabulary = practical.vocabulary
    rig_file, by_hand = (
        {key: " ".join(text.split()) for key, text in settings.items() if text.strip() and vocabulary.knows(key)}
        for settings in (rig_file, by_hand)
    )
    by_hand = {k: text for k, text in by_hand.items() if bench_rig.is_metering(k, vocabulary) or bench_rig.is_unit(k)}
    if not by_hand and not any(bench_rig.is_apparatus(key, vocabulary) or bench_rig.is_unit(key) for key in rig_file):
        return bench, []
    with blaming(practical):
        sheets = bench.exact_test() if isinstance(bench, VirtualBench) else bench.full_test()
        outfit = fitted_out(practical, sheets, bench.settings, rig_file, by_hand)
        metered = MeteredBench(bench, outfit, seed)
    return metered, [say("The bench has the meters of your rig, on a machine of its own."), *outfit.notes]


class MeteredBench:
    """The machine and its controls are those of the ``bench`` inside.

    A gauge that both have keeps the bench's scatter. Any other follows the true state and has a scatter of its own.
    """

    def __init__(self, bench: Bench, outfit: Outfit, seed: int) -> None:
        self._bench, self._rig, self._rng = bench, outfit.rig, SeededRandom(seed)
        self._conversions = {each.table.name: each for each in outfit.conversions}
        self._quantities = outfit.practical.vocabulary.quantities
        self._own = {gauge.quantity: gauge for gauge in bench.gauges if gauge.quantity in self._quantities}
        self._displays = {table: displays.of_table(each, self._own) for table, each in self._conversions.items()}
        # The table in which each gauge first stands, and through which it is read.
        self._homes = {q.name: table for table, shown in reversed(self._displays.items()) for q in shown}
        self._needles = dict(bench.needles) if isinstance(bench, VirtualBench) else {}
        self._last: dict[str, tuple[object, Frame]] = {}
        self.controls, self.gauges = bench.controls, self._gauges()
        self.settings = {**bench.settings, **self._resolutions(), **outfit.meters, bench_rig.WHOLE: "yes"}
        self.settings |= {key: text for key, text in outfit.by_hand.items() if not bench_rig.is_unit(key)}

    def turn(self, control: str, value: float) -> None:
        self._bench.turn(control, value)

    def position(self, control: str) -> float:
        return self._bench.position(control)

    def remark(self) -> str:
        return self._bench.remark()

    def read(self, time: float) -> dict[str, float]:
        own = self._bench.read(time)
        self._needles = dict(self._bench.needles) if isinstance(self._bench, VirtualBench) else own
        return {gauge.quantity: self._reading(gauge.quantity, own, time) for gauge in self.gauges}

    def series(self, table: str) -> dict[str, tuple[str, str]]:
        cells = self._bench.series(table)
        if not (conversion := self._conversions.get(table)):
            return cells
        dropped = {quantity.name for quantity in conversion.given if quantity not in conversion.scales}
        cells = {name: cell for name, cell in cells.items() if name not in dropped}
        for quantity, display in self._displays[table].items():
            name = quantity.name
            if quantity in conversion.written:
                true, highest = self._now(table)[quantity][-1], displays.new_gauge(quantity, conversion, display).high
                cells[name] = display.text(true) if display.reading(true) <= highest else "", display.scale.unit
            elif name in cells:
                cells[name] = self._cell(quantity, display, *cells[name])
        if conversion.computed:
            unkept = self._departures(table, self._now(table)).items()
            cells |= {column.quantity: (texts[-1], column.unit) for column, texts in unkept if texts[-1]}
        return cells

    def full_test(self) -> dict[str, Sheet]:
        sheets = self._bench.full_test()
        return {name: self._sheet(name, own) if name in self._conversions else own for name, own in sheets.items()}

    def _gauges(self) -> tuple[Gauge, ...]:
        """In the order of the form's columns. A gauge that stands in no table stays as it is."""
        gauges: dict[str, Gauge] = {}
        for table, conversion in self._conversions.items():
            for quantity, display in self._displays[table].items():
                if self._homes[name := quantity.name] != table:
                    continue
                if quantity in conversion.computed and quantity not in conversion.written:
                    gauges[name] = displays.new_gauge(quantity, conversion, display)
                elif own := self._own.get(name):
                    low, high = sorted(display.reading(self._true(name, end, own.unit)) for end in (own.low, own.high))
                    gauges[name] = Gauge(name, display.scale.unit, low, high, display.step)
        given = {quantity.name for conversion in self._conversions.values() for quantity in conversion.given}
        return (*gauges.values(), *(own for own in self._bench.gauges if own.quantity not in given | gauges.keys()))

    def _resolutions(self) -> dict[str, str]:
        """The steps of the gauges that are new or in another unit, where their last digit would not tell them."""
        return {
            f"instruments.{gauge.quantity}.resolution": f"{numbers.unambiguous(gauge.resolution)} {gauge.unit}"
            for gauge in self.gauges
            if gauge.unit != getattr(self._own.get(gauge.quantity), "unit", None)
            and gauge.quantity in self._homes
            and not math.log10(gauge.resolution).is_integer()
        }

    def _reading(self, name: str, own: dict[str, float], time: float) -> float:
        if name not in self._homes:
            return own[name]
        quantity, table = self._quantities[name], self._homes[name]
        display = self._displays[table][quantity]
        if quantity in self._conversions[table].computed:
            return display.reading(self._now(table)[quantity][-1], self._rng.normal(f"{name}/{time:.6f}"))
        return display.reading(self._true(name, own[name], self._own[name].unit))

    def _now(self, table: str) -> Frame:
        """A table whose last row is the present state. It is worked out again only while the needles move."""
        cells, needles = self._bench.series(table), self._needles
        for name, gauge in self._own.items():
            settled = round(needles.get(name, math.nan) / gauge.resolution, 2) * gauge.resolution
            # Some formulas have a limit at rest but no value, as pipe friction does.
            cells[name] = repr(settled or _TRICKLE * (self._quantities[name].dimension == "flow")), gauge.unit
        last = self._last.get(table)
        if not last or last[0] != cells:
            known = {self._quantities[name]: cell for name, cell in cells.items() if name in self._quantities}
            labels = {q.name: text for q, (text, _) in known.items() if q.dimension == LABEL}
            true = {q: self._true(q.name, _number(text), unit) for q, (text, unit) in known.items() if unit}
            last = self._last[table] = cells, self._conversions[table].with_row(true, labels)
        return last[1]

    def _sheet(self, table: str, sheet: Sheet) -> Sheet:
        conversion = self._conversions[table]
        own = {column.quantity: (column, sheet.cells(place)) for place, column in enumerate(sheet.columns)}
        columns = {}
        for quantity in (quantity for quantity in conversion.scales if quantity not in conversion.missing):
            name, display = quantity.name, self._displays[table].get(quantity)
            if display is None:
                columns[own[name][0]] = own[name][1]
            elif quantity in conversion.computed:
                noises = (self._rng.normal(f"{name}/{table}/{row}") / GLANCES**0.5 for row in range(len(sheet.rows)))
                texts = map(display.text, conversion.readings[quantity].tolist(), noises)
                columns[Column(name, display.scale.unit)] = list(texts)
            else:
                cells = [self._cell(quantity, display, text, own[name][0].unit) for text in own[name][1]]
                columns[Column(name, cells[0][1])] = [text for text, _ in cells]
        columns |= self._departures(table, conversion.readings)
        rows = unmistakable([list(cells) for cells in zip(*columns.values(), strict=True)])
        return replace(sheet, columns=tuple(columns), rows=tuple(Row(tuple(cells)) for cells in rows))

    def _departures(self, table: str, frame: Frame) -> dict[Column, list[str]]:
        columns = {}
        for quantity, (scale, values) in departures(self._conversions[table].table, frame, self._rig).items():
            step = usual_step(quantity, scale, scale.shown(frame[quantity]))
            columns[Column(quantity.name, scale.unit)] = [
                written(shown, step) for shown in scale.shown(values).tolist()
            ]
        return columns

    def _cell(self, quantity: Quantity, display: displays.Display, text: str, unit: str) -> tuple[str, str]:
        """One of the bench's own cells, which stays as it is if the rig would show it alike."""
        if display.scale == Scale.of(quantity, unit, "", self._rig) and not stated_step(
            quantity, display.scale, self._rig
        ):
            return text, display.scale.unit
        return display.text(self._true(quantity.name, _number(text), unit)), display.scale.unit

    def _true(self, name: str, shown: float, unit: str) -> float:
        return Scale.of(self._quantities[name], unit, "", self._rig).true(shown)


def _number(text: str) -> float:
    return float(text) if text.strip(" -") else math.nan
