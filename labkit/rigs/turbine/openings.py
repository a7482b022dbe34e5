"""The scales on which a rig may show the opening of its guide vanes, nozzle or needle."""

import math
from dataclasses import dataclass, replace

import numpy as np

from labkit.analysis.frame import Frame
from labkit.arrays import Array
from labkit.quantities import numbers
from labkit.quantities.quantity import Quantity, label, number
from labkit.quantities.rig import Rig
from labkit.rigs.turbine import columns as c


def _each_pair(first: str, second: str) -> str:
    return ", ".join(f"{one} {other}" for one in first.split(", ") for other in second.split(", "))


_PARTS = (
    "gate, wicket gate, wicket gates, guide vane, guide vanes, vane, vanes, needle, needle valve, spear, spear valve"
)
_SPANISH_PARTS = "distribuidor, alabes directrices, alabes guia, alabes distribuidor, directrices, aguja, valvula aguja"
_SETTINGS = "opening, position, pos, setting, angle, travel, stroke"
_SPANISH_SETTINGS = "apertura, abertura, posicion, pos, ajuste, angulo, carrera, recorrido, vueltas"
_NAMES = ", ".join(
    [
        "opening, aperture, gvo, turns open, handwheel turns, vueltas volante",
        "apertura, abertura, grado apertura, angulo apertura, vueltas apertura",
        "position, setting, flap, nozzle, injector, posicion, ajuste, inyector, tobera, boquilla, turns, vueltas",
        "no turns, number turns, no vueltas, numero vueltas, lever position, posicion palanca",
        _each_pair("nozzle, tobera, inyector, guide vane, gate, position, setting", "no, number"),
        _PARTS,
        _SPANISH_PARTS,
        _each_pair(f"{_PARTS}, gv, flap, nozzle, injector, distributor", _SETTINGS),
        _each_pair(_SPANISH_SETTINGS, f"{_SPANISH_PARTS}, inyector, tobera, boquilla, compuerta"),
    ]
)
# Where the runner's blades cannot be turned, a blade that has a setting is a guide vane.
_BLADE_NAMES = f"{_each_pair('blade', _SETTINGS)}, {_each_pair(_SPANISH_SETTINGS, 'alabes, alabe')}"
_SYMBOLS = {"%": "x, a", "mm": "x, a, a0", "deg": "x, a, alpha, α, gamma, γ, angle, angulo", "turns": "x"}
_DIMENSIONS = {"%": "fraction", "mm": "length", "deg": "angle", "turns": "turns", "-": "number"}
# The choices of ``opening_scale``, by the unit of the column that each puts in the form.
_SCALES = {"%": "percent", "mm": "millimetres", "deg": "degrees", "turns": "turns", "-": "numbers", "": "letters"}
# Scales that end at a known value, in their own unit. Plain numbers that stop at 100 are per cent.
_FULL = {"%": 100.0, "-": 100.0, "deg": 90.0}


@dataclass(frozen=True)
class Opening:
    """One way of stating the opening, with the results that come in its unit.

    Openings that have ``names`` in place of numbers are drawn at their ranks, and nothing lies between them.
    """

    column: Quantity
    best: Quantity
    best_measured: Quantity
    names: Quantity | None = None

    @property
    def entered(self) -> Quantity:
        return self.names or self.column

    @property
    def scale(self) -> str:
        return _SCALES[self.entered.unit]

    def is_end_of_travel(self, value: float, rig: Rig) -> bool:
        """Whether the mechanism is known to go no further. A scale may have its zero at the open end."""
        ends = 0.0, _FULL.get(self.column.unit, math.nan), rig["full_opening"]
        return any(math.isclose(value / self.column.scale, end, rel_tol=0.005) for end in ends)


RANK = number("opening_rank", "Opening, in order of flow", "x")
BY_RANK = Opening(
    RANK,
    RANK.called("best_opening_rank", "Opening at the summit, in order of flow"),
    RANK.called("best_measured_opening_rank", "Opening in that row, in order of flow"),
)
# A micrometer whose ends are not known gives no per cent, but still tells one opening from another.
BY_MICROMETER = Opening(c.MICROMETER, c.BEST_MICROMETER, c.MEASURED_MICROMETER)
OTHER_SCALES = "degrees turns numbers letters"


def ways(*own: tuple[str, str, str], micrometer: bool = False, fixed_blades: bool = True) -> tuple[Opening, ...]:
    """A practical's ``own`` name, title and unit for the opening in % and in mm, and then every other scale.

    ``micrometer`` says that a micrometer's reading is the opening itself.
    """
    aliases = f"{_NAMES}, {_BLADE_NAMES}" if fixed_blades else _NAMES
    further = (
        ("opening_angle", "Opening angle", "deg"),
        ("opening_turns", "Opening in turns", "turns"),
        ("opening_number", "Opening number", "-"),
    )
    measured = [
        _measured(name, title, unit, f"{aliases}, {c.MICROMETER.aliases}" if micrometer and unit != "%" else aliases)
        for name, title, unit in (*own, *further)
    ]
    return (*measured, replace(BY_RANK, names=label("opening_label", "Opening label", aliases)))


def _measured(name: str, title: str, unit: str, aliases: str) -> Opening:
    hints = _SYMBOLS.get(unit, "")
    column = Quantity(
        name, title, unit, "x", aliases, hints, nonnegative=unit in ("%", "mm"), dimension=_DIMENSIONS[unit]
    )
    best = column.called("best_opening", "Opening at the summit")
    return Opening(column, best, column.called("best_measured_opening", "Opening in that row"))


def is_stated(frame: Frame, quantity: Quantity) -> bool:
    """Whether any row that counts has a value or a name in this column."""
    if names := frame.texts.get(quantity.name):
        return any(names[row] for row in frame.rows[frame.included])
    return quantity in frame.columns and bool((np.isfinite(frame[quantity]) & frame.included).any())


def stated(frame: Frame, candidates: tuple[Opening, ...], rig: Rig) -> tuple[Opening, Frame]:
    """The first way in which the table states its openings, and the table with a column of numbers for them.

    Plain numbers are on the scale that the rig file states, if it states one.
    """
    found = (way for way in (*candidates, BY_MICROMETER) if is_stated(frame, way.entered))
    way = next(found, candidates[0])
    if way.scale == "numbers" and rig.stated("opening_scale"):
        scales = {each.scale: each for each in candidates if not each.names}
        meant = scales.get(rig.choice("opening_scale"), way)
        return meant, replace(frame, columns=frame.columns | {meant.column: frame[way.column] * meant.column.scale})
    if not way.names:
        return way, frame
    names = frame.texts[way.names.name]
    written = {name: numbers.scan(name) for name in set(names) if name}
    if all(written.values()):
        way = next(each for each in candidates if each.scale == "numbers")
        values = np.array([own.value if (own := written.get(name)) else np.nan for name in names])
    else:
        values = _ranks(frame, names)
    return way, replace(frame, columns=frame.columns | {way.column: values})


def _ranks(frame: Frame, names: list[str]) -> Array:
    """Each row's place among the openings, from 1 for the one that passes least. Capitals make no difference."""
    cells, flow = np.array([name.casefold() for name in names]), frame[c.FLOW_CORRECTED]
    counted = frame.included & np.isfinite(flow)
    flows = {name: flow[counted & (cells == name)] for name in dict.fromkeys(cells.tolist()) if name}
    # Rounding keeps the order of two equal flows steady when an instrument is nudged.
    order = sorted(flows, key=lambda name: float(f"{flows[name].mean():.3g}") if flows[name].size else math.inf)
    places = {name: float(place) for place, name in enumerate(order, 1)}
    return np.array([places.get(name, np.nan) for name in cells.tolist()])
