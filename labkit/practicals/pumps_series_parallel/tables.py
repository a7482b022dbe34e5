"""The readings of two pumps, alone and together, and how each arrangement turns them into a head and a power."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache, partial

import numpy as np

from labkit.analysis.formulas import RIG
from labkit.arrays import Array, Values
from labkit.authoring import Formula, Frame, Quantity, Rig, Table, fit, glossary as g
from labkit.physics.metering import motor_shaft_power
from labkit.quantities.quantity import label
from labkit.rigs import meter_readings as meters, metering
from labkit.rigs.pump import pump_rig
from labkit.rigs.twin_pump import twin_rig
from labkit.rigs.twin_pump.twin_rig import CURRENT, OPENING, OVERALL_EFFICIENCY, VOLTAGE
from labkit.text import N_

SERIES, PARALLEL, CHECKED = "series", "parallel", "checked"
# A second sweep in parallel, such as one at speeds that make the two pumps equal.
OTHER_SPEEDS = "other_speeds"
_IN_PARALLEL = (PARALLEL, CHECKED, OTHER_SPEEDS)
PAIRS = (SERIES, *_IN_PARALLEL)
ARRANGEMENT = replace(
    label(
        "arrangement",
        "Arrangement",
        "series, configuration, connection, coupling, mode, pump, pumps, test, configuracion, conexion, montaje, "
        "set up, setup, acoplamiento, disposicion, bomba, ensayo",
        words=(N_("series"), N_("parallel"), N_("parallel with check valves"), N_("parallel at other speeds")),
    ),
    titles=("series", "serie", "parallel", "paralelo", "pump", "pump1", "pump2", "bomba", "bomba1", "bomba2"),
)
# The words for each reading in a heading, to which a pump's letter or number is added.
_STEMS = {
    g.FLOW: "flow, q, caudal",
    g.SPEED: "speed, n, rpm, velocidad",
    g.SUCTION_PRESSURE: "suction pressure, suction, inlet pressure, inlet, entrada, "
    "presion aspiracion, aspiracion, succion",
    g.DISCHARGE_PRESSURE: "discharge pressure, delivery pressure, discharge, delivery, outlet pressure, "
    "outlet, salida, presion impulsion, impulsion, descarga",
    g.PRESSURE_RISE: "pressure rise, dp",
    g.HEAD: "head, altura",
    g.FORCE: "force, f, fuerza",
    g.TORQUE: "torque, m, par",
    g.SHAFT_POWER: "shaft power, potencia eje",
    VOLTAGE: "voltage, u, v, voltaje",
    CURRENT: "current, i, corriente",
    g.ELECTRIC_POWER: "electric power, potencia electrica",
    g.JOCKEY_POSITION: "jockey position, jockey, posicion pesa",
    g.MASS: "mass, masa, pesas",
    meters.POWER_FACTOR: "power factor, factor potencia",
}
# These have a number of their own, so only a letter can name their pump.
_NUMBERED = {
    meters.TIGHT_FORCE: "tight force, tight side, f1",
    meters.SLACK_FORCE: "slack force, slack side, f2",
    meters.WATTMETER_1: "wattmeter 1, vatimetro 1, w1",
    meters.WATTMETER_2: "wattmeter 2, vatimetro 2, w2",
}
# One supply may serve both motors, and is then stated once under [fixed].
_SUPPLY = (VOLTAGE, meters.POWER_FACTOR)
_DRIVES = (g.FORCE, g.TORQUE, g.JOCKEY_POSITION, g.MASS, VOLTAGE, CURRENT, meters.POWER_FACTOR)
_SAYS_CHECKED = ("check", "checked", "nrv", "return", "retencion", "antirretorno")
_SAYS_OTHER, _SAYS_SPEEDS = ("other", "another", "otra", "otras"), ("speed", "speeds", "velocidad", "velocidades")
_SAYS_NOT = ("no", "without", "sin")
_SAYS_SERIES, _SAYS_PARALLEL = (
    ("series", "serie", "serial"),
    ("parallel", "paralelo", "paralela", "paralelas", "paralel"),
)
# Words that may stand beside an arrangement's name and leave its meaning alone.
_FILLERS = frozenset(
    [
        "in",
        "en",
        "the",
        "las",
        "los",
        "de",
        "and",
        "y",
        "with",
        "con",
        "both",
        "ambas",
        "two",
        "dos",
        "pair",
        "connected",
        "conectadas",
        "coupled",
        "acopladas",
        "running",
        "test",
        "ensayo",
        "prueba",
        "connection",
        "conexion",
        "arrangement",
        "montaje",
        "operation",
        "operacion",
        "configuration",
        "configuracion",
        "coupling",
        "acoplamiento",
        "mode",
        "modo",
        "system",
        "sistema",
        "valve",
        "valves",
        "valvula",
        "valvulas",
        "non",
        "back",
        "flow",
        "backflow",
    ]
)
_BOTH_PUMPS: tuple[list[str], ...] = (
    [],
    ["a", "b"],
    ["b", "a"],
    ["1", "2"],
    ["2", "1"],
    ["p", "1", "p", "2"],
    ["b", "1", "b", "2"],
)
_SETTING = re.compile(r"(\b(at|a) +)?\d[\d.,/]* *(rpm|hz|%)", re.IGNORECASE)


def _tagged(names: str, *tags: object) -> list[str]:
    """A single letter with a number would be another name, such as h1."""
    return [f"{name} {tag}" for name in names.split(", ") if len(name) > 1 for tag in tags]


@dataclass(frozen=True, eq=False)
class PumpColumns:
    """One pump's own columns: ``pump[g.SPEED]`` is its speed."""

    letter: str
    columns: dict[Quantity, Quantity]

    @classmethod
    def of(cls, letter: str, number: int) -> "PumpColumns":
        columns = {}
        for quantity, stems in _STEMS.items():
            name, title = f"{quantity.name}_{letter.lower()}", f"{vars(quantity)['label']} of {letter}"
            names = [f"{stem} {tag}, {tag} {stem}" for stem in stems.split(", ") for tag in (letter, number)]
            names += _tagged(quantity.aliases, letter, number)
            hints = ", ".join(_tagged(quantity.hints, letter, number))
            # A meter may be written with the sign of a back-flow.
            nonnegative = quantity.nonnegative and quantity is not g.FLOW
            # Elsewhere, "Mass A" is what A's balance shows.
            local = ", ".join(names) if quantity is g.MASS else ""
            columns[quantity] = replace(
                quantity.called(name, title),
                aliases=", ".join(names),
                hints=hints,
                nonnegative=nonnegative,
                local_names=local,
                like=quantity,
            )
        for quantity, stems in _NUMBERED.items():
            name, title = f"{quantity.name}_{letter.lower()}", f"{vars(quantity)['label']} of {letter}"
            names = [f"{stem} {letter}, {letter} {stem}" for stem in stems.split(", ")]
            columns[quantity] = replace(quantity.called(name, title), aliases=", ".join(names), like=quantity)
        return cls(letter, columns)

    def __getitem__(self, quantity: Quantity) -> Quantity:
        return self.columns[quantity]

    def own(self, formula: Formula) -> Formula:
        """A meter's formula, on this pump's columns."""
        needs = tuple(self.columns[need] if isinstance(need, Quantity) else need for need in formula.needs)
        return replace(formula, target=self.columns[formula.target], needs=needs)

    @property
    def suffix(self) -> str:
        return f"_{self.letter.lower()}"


A, B = PumpColumns.of("A", 1), PumpColumns.of("B", 2)
PUMPS = {"A": A, "B": B}
SIGNED_FLOW = {pump: g.FLOW.called(f"signed_flow{pump.suffix}", f"Flow through {pump.letter}") for pump in (A, B)}


@lru_cache(maxsize=256)
def kind_of(text: str) -> str:
    """What an arrangement's label means: A, B or one of ``PAIRS``; empty if that is not clear.

    The whole label must be understood. A logger numbers its runs as "Data Series 1", and so does "Serie 2".

    >>> kind_of("Pumps A and B in series"), kind_of("Data Series 1"), kind_of("Parallel, pump B off")
    ('series', '', '')
    """
    words = twin_rig.words_of(_SETTING.sub(" ", text[:100]))
    in_series, in_parallel = (any(word in names for word in words) for names in (_SAYS_SERIES, _SAYS_PARALLEL))
    if in_series == in_parallel:
        return twin_rig.pump_named(text)
    if in_parallel and any(word in _SAYS_OTHER for word in words) and words[-1] in _SAYS_SPEEDS:
        rest = [word for word in words if word not in (*_FILLERS, *_SAYS_PARALLEL, *_SAYS_OTHER, *_SAYS_SPEEDS)]
        return OTHER_SPEEDS if rest in ([], ["at"], ["a"]) else ""
    known = (*_FILLERS, *_SAYS_SERIES, *_SAYS_PARALLEL, *_SAYS_CHECKED, *_SAYS_NOT)
    rest = [word for word in words if word not in known]
    may_be_numbered = in_parallel or "in" in words or "en" in words
    if rest not in _BOTH_PUMPS and not (may_be_numbered and all(word.isdigit() for word in rest)):
        return ""
    checked = any(word in _SAYS_CHECKED for word in words) and not any(word in _SAYS_NOT for word in words)
    return SERIES if in_series else CHECKED if checked else PARALLEL


def kinds(labels: list[str]) -> Array:
    return np.array([kind_of(text) for text in labels])


def kinds_in(frame: Frame) -> Array:
    return kinds(frame.texts.get(ARRANGEMENT.name) or [""] * len(frame))


def _where(
    wanted: tuple[str, ...], target: Quantity, needs: tuple[Quantity | str, ...], formula: Callable[..., Array]
) -> Formula:
    """A formula for the rows of some arrangements."""

    def in_those_rows(labels: list[str], *columns: object) -> Array:
        return np.where([kind_of(text) in wanted for text in labels], formula(*columns), np.nan)

    return Formula(target, (ARRANGEMENT, *needs), in_those_rows)


def _own_head(rise: Array, own: Array, total: Array, rig: Rig) -> Array:
    """With no meter of its own, a pump in parallel is given the velocity heads of the whole flow."""
    return np.asarray(pump_rig.head(rise, np.where(np.isnan(own), total, own), rig))


def _series_head(outlet: Array, inlet: Array, flow: Array, rig: Rig) -> Array:
    return np.asarray(pump_rig.head(outlet - inlet, flow, rig))


def _signed(
    pump: PumpColumns,
    labels: list[str],
    metered: Array,
    total: Array,
    rise: Array,
    rig: Rig,
    speed: Values = 1.0,
    *,
    is_head: bool = False,
) -> Array:
    """A meter shows no direction. The flow is backwards if the pump holds more than its own shut-off head."""
    kind, ratio = kinds(labels), np.where(np.greater(speed, 0), speed, np.nan) ** 2
    alone = kind == pump.letter
    heads = np.asarray(rise if is_head else pump_rig.head(rise, np.where(alone, total, metered), rig)) / ratio
    curve = fit((total / np.sqrt(ratio))[alone], heads[alone], (0, 2))
    free = np.isin(kind, (PARALLEL, OTHER_SPEEDS)) & (rig.choice("check_valves") == "no")
    sign = np.where(heads > curve.scaled[0], -1.0, 1.0) if curve else np.nan
    return np.where(np.isin(kind, _IN_PARALLEL), np.where(free & (metered > 0), sign * metered, metered), np.nan)


def _common_head(head_a: Array, head_b: Array, flow_a: Array, flow_b: Array) -> Array:
    """The gauges of the pump that delivers more. Behind a shut check valve, the other's read low."""
    higher = np.fmax(head_a, head_b)
    delivering = flow_a + flow_b > 0.02 * np.fmax.reduce(flow_a + flow_b)
    alike = (delivering | (flow_a * flow_b < 0)) & (np.abs(head_a - head_b) < 0.1 * higher)
    return np.where(alike, np.where(flow_a > flow_b, head_a, head_b), higher)


def _is_fixed(quantity: Quantity, rig: Rig) -> bool:
    return quantity.name in rig.section("fixed")


def _machine_formulas(pump: PumpColumns) -> tuple[Formula, ...]:
    alone, metered = (pump.letter,), (ARRANGEMENT, pump[g.FLOW], g.FLOW, pump[g.PRESSURE_RISE], RIG)
    by_head = (ARRANGEMENT, pump[g.FLOW], g.FLOW, pump[g.HEAD], RIG)
    return (
        Formula(pump[g.SPEED], (g.SPEED,), np.positive),
        *(_where(alone, pump[read], (read,), np.positive) for read in _DRIVES),
        *(Formula(pump[read], (read,), np.positive, only_if=partial(_is_fixed, read)) for read in _SUPPLY),
        *map(pump.own, (*metering.SHAFT_FORMULAS, *metering.ELECTRIC_FORMULAS)),
        Formula(pump[g.SHAFT_POWER], (pump[g.ELECTRIC_POWER], "motor_efficiency"), motor_shaft_power),
        Formula(
            pump[g.PRESSURE_RISE], (pump[g.DISCHARGE_PRESSURE], pump[g.SUCTION_PRESSURE]), np.subtract, preferred=True
        ),
        _where((*alone, SERIES), SIGNED_FLOW[pump], (g.FLOW,), np.positive),
        Formula(SIGNED_FLOW[pump], (*metered, pump[g.SPEED]), partial(_signed, pump)),
        Formula(SIGNED_FLOW[pump], metered, partial(_signed, pump)),
        Formula(SIGNED_FLOW[pump], (*by_head, pump[g.SPEED]), partial(_signed, pump, is_head=True)),
        Formula(SIGNED_FLOW[pump], by_head, partial(_signed, pump, is_head=True)),
    )


def _result_formulas(pump: PumpColumns, other: PumpColumns) -> tuple[Formula, ...]:
    return (
        _where(_IN_PARALLEL, SIGNED_FLOW[pump], (g.FLOW, SIGNED_FLOW[other]), np.subtract),
        Formula(pump[g.HEAD], (pump[g.PRESSURE_RISE], SIGNED_FLOW[pump], g.FLOW, RIG), _own_head, preferred=True),
        *(_where((pump.letter,), q, (pump[q],), np.positive) for q in (g.HEAD, g.SHAFT_POWER, g.ELECTRIC_POWER)),
    )


_FORMULAS = (
    *metering.FLOW_FORMULAS,
    *(formula for formula in pump_rig.FORMULAS if formula.target in (g.PRESSURE_RISE, pump_rig.INLET_VELOCITY, g.HEAD)),
    *_machine_formulas(A),
    *_machine_formulas(B),
    *_result_formulas(A, B),
    *_result_formulas(B, A),
    _where((SERIES,), g.HEAD, (B[g.DISCHARGE_PRESSURE], A[g.SUCTION_PRESSURE], g.FLOW, RIG), _series_head),
    _where((SERIES,), g.HEAD, (A[g.HEAD], B[g.HEAD]), np.add),
    _where(_IN_PARALLEL, g.HEAD, (A[g.HEAD], B[g.HEAD], SIGNED_FLOW[A], SIGNED_FLOW[B]), _common_head),
    *(_where(_IN_PARALLEL, g.HEAD, (pump[g.HEAD],), np.positive) for pump in (A, B)),
    *(_where(PAIRS, drawn, (A[drawn], B[drawn]), np.add) for drawn in (g.SHAFT_POWER, g.ELECTRIC_POWER)),
    Formula(g.SHAFT_POWER, (g.ELECTRIC_POWER, "motor_efficiency"), motor_shaft_power),
    *(formula for formula in pump_rig.FORMULAS if formula.target in (g.HYDRAULIC_POWER, g.EFFICIENCY)),
    Formula(OVERALL_EFFICIENCY, (g.HYDRAULIC_POWER, g.ELECTRIC_POWER), np.divide),
)


def _entered(rig: Rig) -> dict[Quantity, str]:
    one = twin_rig.columns(rig)
    flow = {quantity: unit for quantity, unit in one.items() if quantity in metering.FLOW_INPUTS}
    each = {quantity: unit for quantity, unit in one.items() if quantity in A.columns and quantity is not g.FLOW}
    each = {q: unit for q, unit in each.items() if q not in (g.SPEED, *_SUPPLY) or not _is_fixed(q, rig)}
    own = {pump[quantity]: unit for pump in (A, B) for quantity, unit in each.items()}
    return {ARRANGEMENT: "", OPENING: "%"} | flow | {B[g.FLOW]: "L/s"} | own


READINGS = Table(
    "readings",
    "Readings",
    "Write the arrangement on the first row of each sweep: A, B, series, parallel, parallel at other speeds, or "
    "parallel with check valves. Leave an idle pump's columns empty. B's own flow is optional, and matters in "
    "parallel only.",
    _entered,
    accepted=(
        g.POINT,
        g.WATER_TEMPERATURE,
        *metering.FLOW_INPUTS,
        *(quantity for quantity in _STEMS if quantity is not g.FLOW),
        *A.columns.values(),
        *B.columns.values(),
        *(twin_rig.HIGH_TAP.called(f"high_pressure{pump.suffix}", f"High tap of {pump.letter}") for pump in (A, B)),
        twin_rig.FACE_TAP,
    ),
    formulas=_FORMULAS,
    derived=(g.FLOW, g.HEAD, SIGNED_FLOW[B], g.HYDRAULIC_POWER, g.SHAFT_POWER, g.EFFICIENCY, OVERALL_EFFICIENCY),
    essential=(g.FLOW, g.HEAD),
    series=(ARRANGEMENT,),
    driver=g.FLOW,
    knee=True,
    plausible={q: pump_rig.PLAUSIBLE[q] for q in (g.EFFICIENCY, g.HEAD, pump_rig.INLET_VELOCITY)},
)
