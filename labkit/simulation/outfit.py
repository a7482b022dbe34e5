"""Fitting a bench out with a laboratory's meters, and changing those that do not suit its machine."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from labkit.analysis.frame import ReducedTest
from labkit.analysis.practical import Practical
from labkit.analysis.reduction import Input, reduce
from labkit.errors import Refusal
from labkit.physics.constants import ATMOSPHERE
from labkit.quantities import numbers
from labkit.quantities.parameters import tidy
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import BENCH, RIG_FILE, SET, Rig, Settings, resolve
from labkit.readings.sheet import Sheet
from labkit.simulation import bench_rig
from labkit.simulation.conversion import Conversion
from labkit.simulation.metered import stated_step
from labkit.text import N_, all_of, say

# In SI, what a meter's reading can be at the bench's full output.
_READABLE = {"pressure": (2e3, 2e5), "length": (0.05, 1.5), "force": (2, 2e3), "mass": (0.2, 200), "time": (8, 80)}
_SIZES = ("length", "mass")
_FEWEST_STEPS = 20
_AIR = "atmospheric_pressure"


@dataclass(frozen=True, eq=False)
class Outfit:
    """A bench's ``own`` reduced test, with the ``meters`` that it has taken over and that travel with its rows.

    ``others`` are the laboratory's settings that stay behind, and ``by_hand`` those that nothing overrides.
    ``notes`` tell the user what had to change.
    """

    practical: Practical[Any]
    own: ReducedTest
    meters: Settings
    others: Settings
    by_hand: Settings
    notes: tuple[str, ...] = ()

    @cached_property
    def rig(self) -> Rig:
        layers = [(RIG_FILE, self.others), (BENCH, self.meters), (SET, self.by_hand)]
        stated, own = resolve(self.practical.vocabulary, layers), self.own.rig
        texts = {key: stated.texts[key] for _, layer in layers for key in layer}
        values = {key: stated.values[key] for key in (*self.meters, *self.by_hand) if key in stated.values}
        return Rig(
            own.values | values,
            stated.texts | own.texts | texts,
            own.sources | {key: stated.sources[key] for key in texts},
            stated.vocabulary,
        )

    @cached_property
    def conversions(self) -> list[Conversion]:
        tables = (table for table in self.practical.tables if len(self.own[table.name]))
        return [Conversion(table, self.own[table.name], self.own.rig, self.rig) for table in tables]

    @property
    def missing(self) -> set[Quantity]:
        return {quantity for conversion in self.conversions for quantity in conversion.missing}

    def size(self, quantity: Quantity) -> float:
        """The reading at full output, in SI: the largest, or the shortest time."""
        values = np.abs(np.concatenate([each.readings[quantity] for each in self.conversions]))
        return float((np.fmin if quantity.dimension == "time" else np.fmax).reduce(values))

    def changed(self, changes: Mapping[str, str], note: str = "") -> "Outfit":
        """An empty text takes a setting away."""
        meters = {key: text for key, text in {**self.meters, **changes}.items() if text}
        return replace(self, meters=meters, notes=(*self.notes, note) if note else self.notes)


def fitted_out(
    practical: Practical[Any], sheets: Mapping[str, Sheet], own: Settings, rig_file: Settings, by_hand: Settings
) -> Outfit:
    """``sheets`` are the bench's full test and ``own`` its settings. The others are the laboratory's."""
    vocabulary = practical.vocabulary
    others = {key: text for key, text in rig_file.items() if not bench_rig.is_apparatus(key, vocabulary)}
    meters = {key: text for key, text in rig_file.items() if bench_rig.is_metering(key, vocabulary) and key not in own}

    def reduced(lent: Settings) -> ReducedTest:
        choices = {key: text for key, text in others.items() if key in vocabulary.parameters}
        return reduce(Input.of(practical, sheets, resolve(vocabulary, [(RIG_FILE, choices), (BENCH, {**own, **lent})])))

    test = reduced({})
    if not all(test[practical.tables[0].name].has(quantity) for quantity in practical.tables[0].essential):
        # A bench that cannot be reduced without some constant relies on the rig file for it.
        lent = {key: text for key, text in rig_file.items() if key in vocabulary.parameters and not test.rig.knows(key)}
        test, meters = reduced(lent), meters | lent
    outfit = Outfit(practical, test, meters, others, by_hand)
    if _AIR not in own and any(
        scale.zero for each in outfit.conversions for q, scale in each.scales.items() if q.gauge
    ):
        # Absolute gauges need the atmosphere from the first row on: the bench's, if it has a barometer.
        air = f"{test.rig[_AIR]:.0f} Pa" if test.rig.knows(_AIR) else rig_file.get(_AIR, f"{ATMOSPHERE:g} Pa")
        outfit = outfit.changed({_AIR: air})
    return _with_fine_steps(_resized(_with_usable_meters(_with_true_fixed_readings(outfit))))


def _with_true_fixed_readings(outfit: Outfit) -> Outfit:
    """A bench can hold what the user chooses, such as a volume, but not what its machine settles."""
    fixed = [key for key in outfit.meters if key.startswith("fixed.")]
    logged = outfit.changed(dict.fromkeys(fixed, ""))
    for key in fixed:
        quantity = outfit.practical.vocabulary.quantities[key.removeprefix("fixed.")]
        if any(quantity in each.given or quantity in each.test.columns for each in logged.conversions):
            note = say(
                "The bench does not hold {setting}, so it gives its own value of that reading.",
                setting=outfit.practical.vocabulary.stating(key, outfit.meters[key]),
            )
            outfit = outfit.changed({key: ""}, note)
        elif not any(quantity in each.computed for each in logged.conversions):
            outfit = outfit.changed({key: ""})
    return outfit


def _with_usable_meters(outfit: Outfit) -> Outfit:
    """The bench keeps its own instrument in place of one whose readings cannot be worked out."""
    parameters = outfit.practical.vocabulary.parameters
    while missing := outfit.missing:
        options = (key for key in outfit.meters if key in parameters and parameters[key].choices)
        key = next((key for key in options if missing - outfit.changed({key: ""}).missing), None)
        if key is None:
            names = all_of(sorted(quantity.named for quantity in missing))
            return outfit.changed({}, say("With these settings the bench cannot give {names}.", names=names))
        outfit = outfit.changed({key: ""}, _why_unusable(key, outfit))
    return outfit


def _why_unusable(key: str, outfit: Outfit) -> str:
    choice, parameters = outfit.rig.choice(key), outfit.practical.vocabulary.parameters.values()
    needed = (each.name for each in parameters if each.only_with[:1] == (key,) and choice in each.only_with)
    setting = outfit.practical.vocabulary.stating(key, choice)
    if unknown := [outfit.rig.named(name) for name in needed if not outfit.rig.knows(name)]:
        template = N_("The bench cannot give the readings of {setting} without {names}, so it gives its own.")
        return say(template, setting=setting, names=all_of(unknown))
    return say("The bench cannot give the readings of {setting}, so it gives its own.", setting=setting)


def _resized(outfit: Outfit) -> Outfit:
    """A meter that is far too small or too large gives way to one of the same shape that suits the machine."""
    stating = outfit.practical.vocabulary.stating
    for quantity in dict.fromkeys(q for each in outfit.conversions for q in each.computed if q.dimension in _READABLE):
        (low, high), size = _READABLE[quantity.dimension], outfit.size(quantity)
        keys = _sizes_behind(outfit, quantity)
        if not keys or not size > 0 or low <= size <= high:
            continue
        with suppress(Refusal, ArithmeticError, ValueError):
            power = math.log2(outfit.changed(_scaled(outfit, keys, 2, 6)).size(quantity) / size)
            sizes = _scaled(outfit, keys, (math.sqrt(low * high) / size) ** (1 / power), 2)
            note = say(
                "The rig's {old} would not suit the bench's machine, so the bench has {new}.",
                old=all_of(stating(key, outfit.meters[key]) for key in keys),
                new=all_of(stating(key, text) for key, text in sizes.items()),
            )
            if low <= (resized := outfit.changed(sizes, note)).size(quantity) <= high:
                outfit = resized
    return outfit


def _sizes_behind(outfit: Outfit, quantity: Quantity) -> list[str]:
    """The meter's dimensions that a reading depends on, or else the fixed readings that go with it."""
    parameters = outfit.practical.vocabulary.parameters
    formulas = (formula for each in outfit.conversions for formula in each.table.formulas if quantity in formula.needs)
    needs = dict.fromkeys(need for formula in formulas for need in formula.needs)
    sizes = [need for need in needs if isinstance(need, str) and need in parameters]
    sizes = [name for name in sizes if parameters[name].quantity.dimension in _SIZES and name in outfit.meters]
    keys = sizes or [f"fixed.{need.name}" for need in needs if isinstance(need, Quantity)]
    return [] if outfit.by_hand.keys() & keys else [key for key in keys if key in outfit.meters]


def _scaled(outfit: Outfit, keys: list[str], factor: float, figures: int) -> dict[str, str]:
    def scaled(text: str) -> str:
        digits, unit = numbers.split_unit(text)
        return f"{numbers.unambiguous(float(f'{numbers.read(digits) * factor:.{figures}g}'))} {unit}"

    return {key: scaled(outfit.meters[key]) for key in keys}


def _with_fine_steps(outfit: Outfit) -> Outfit:
    for key, steps in dict(_steps_spanned(outfit)).items():
        if steps < _FEWEST_STEPS and key in outfit.meters:
            note = say(
                "A step of {step} is too coarse for the bench's machine, so {name} is read more finely.",
                step=tidy(outfit.meters[key]),
                name=outfit.rig.named(key.split(".")[1]),
            )
            outfit = outfit.changed({key: ""}, note)
    return outfit


def _steps_spanned(outfit: Outfit) -> Iterator[tuple[str, float]]:
    """Each stated resolution, and how many of its steps the bench's largest reading is."""
    for conversion in outfit.conversions:
        for quantity, scale in conversion.scales.items():
            if step := stated_step(quantity, scale, outfit.rig):
                yield f"instruments.{quantity.name}.resolution", outfit.size(quantity) / abs(scale.factor) / step
