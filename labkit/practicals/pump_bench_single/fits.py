"""Sorting the rows into sweeps: of pump A or pump B, and read on the dials or on the sensors."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from labkit.authoring import Estimate, Frame, Rig, glossary as g
from labkit.practicals.pump_bench_single.tables import READ_ON
from labkit.rigs.pump import pump_rig
from labkit.rigs.twin_pump import twin_rig
from labkit.rigs.twin_pump.fits import Sweep, key_and_name
from labkit.text import N_

_Key = tuple[float | str | None, ...]
_DIALS = ("dial", "manual", "analog", "gauge", "bourdon", "indicador", "reloj", "manometro", "aguja", "esfera")
_SENSORS = ("sensor", "digital", "electr", "transd", "plc")


@dataclass(frozen=True)
class Sweeps:
    """``family`` is pump A's, slowest first. A dial sweep that the sensors repeat is left to ``repeats``.

    ``model`` is the same for pump B.
    """

    every: list[Sweep]
    family: list[Sweep]
    model: list[Sweep]
    repeats: list[tuple[Sweep, Sweep]]

    @property
    def shown(self) -> list[Sweep]:
        """The sweeps of the main charts: pump B's only if it was tested by itself."""
        return self.family or self.model

    @property
    def top(self) -> Sweep | None:
        """The sweep of the headline results: the fastest, unless it has no curve and a slower one has."""
        return max(self.shown[::-1], key=lambda sweep: sweep.curves.head is not None, default=None)


def _with_impeller_b(rig: Rig) -> Rig:
    """Pump B's impeller is a scale copy of pump A's."""
    width = rig["outlet_width"] * rig["model_diameter"] / rig["impeller_diameter"]
    smaller = rig.holding("impeller_diameter", rig["model_diameter"])
    return smaller.holding("outlet_width", width) if rig.knows("outlet_width") else smaller


def operating_efficiency(sweep: Sweep) -> tuple[float, Estimate] | None:
    """The operating flow and the fitted efficiency there, if it lies within the readings."""
    curve, point = sweep.curves.efficiency, sweep.operating_point
    if not curve or not point or not curve.low <= point[0].value <= 1.01 * curve.high:
        return None
    return point[0].value, curve.at(point[0].value, point[0].scatter)


def _series(frame: Frame) -> dict[_Key, Frame]:
    """Labels that mean the same, such as "a" and "Pump A" or "Dials" and "dials.", make one series."""
    first: dict[tuple[object, ...], _Key] = {}
    members: dict[_Key, list[int]] = {}
    for index, key in enumerate(frame.keys()):
        meant = (_meaning(part) if isinstance(part, str) else part for part in key)
        members.setdefault(first.setdefault(tuple(meant), key), []).append(index)
    return {key: frame.where(np.array(indices)) for key, indices in members.items()}


@lru_cache(maxsize=256)
def _meaning(text: str) -> str:
    return twin_rig.pump_named(text) or " ".join(twin_rig.words_of(text)) or text


def fit_sweeps(frame: Frame, rig: Rig) -> Sweeps:
    found: list[tuple[Sweep, bool, bool]] = []
    groups = {key: rows for key, rows in _series(frame).items() if rows.included.any()}
    for (nominal, *labels), rows in groups.items():
        pump, read_on = (str(text or "") for text in labels)
        speeds = rows.used(g.SPEED)[g.SPEED]
        usual = pump_rig.round_speed(speeds) if speeds.size else math.nan
        named = isinstance(nominal, float) and (twin_rig.NOMINAL_SPEED in frame.units or not speeds.size)
        speed = float(nominal or 0) if named else usual
        of_b, peers = twin_rig.pump_named(pump) == "B", [key for key in groups if key[0] == nominal]
        # A name holds only the labels that tell its sweep from others at the same speed.
        pump_told = pump if not of_b and any(key[1] != labels[0] for key in peers) else ""
        read_on_told = read_on if any(key[2] != labels[1] for key in peers) else ""
        if speed > 0:
            rpm = g.SPEED.format(speed)
            key, name = key_and_name(N_("{speed}, pump B"), speed=rpm) if of_b else (rpm, rpm)
            key = ", ".join(filter(None, [key, pump_told, read_on_told]))
            name = ", ".join(filter(None, [name, pump_told, READ_ON.worded(read_on_told)]))
            sweep = Sweep(key, name, speed, rows, _with_impeller_b(rig) if of_b else rig)
            found.append((sweep, of_b, _on_dials(read_on)))
    found.sort(key=lambda each: each[0].speed)
    family, model, repeats = [], [], []
    for sweep, is_model, dials in found:
        finer = (other for other, *kind in found if kind == [is_model, False] and _alike(other.speed, sweep.speed))
        if dials and (twin := next(finer, None)):
            repeats.append((sweep, twin))
        elif is_model:
            model.append(sweep)
        else:
            family.append(sweep)
    return Sweeps([sweep for sweep, *_ in found], family, model, repeats)


def _on_dials(label: str) -> bool:
    """A "digital gauge" is no dial."""
    words = twin_rig.words_of(label)
    return any(word.startswith(_DIALS) for word in words) and not any(word.startswith(_SENSORS) for word in words)


def _alike(speed: float, other: float) -> bool:
    return abs(speed - other) <= 0.02 * other
