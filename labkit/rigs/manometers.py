"""The ways in which laboratories read the difference of pressure between two taps."""

from collections.abc import Iterator

import numpy as np

from labkit.analysis import zeros
from labkit.analysis.findings import Finding
from labkit.analysis.formulas import RIG, SERIES, Formula
from labkit.analysis.frame import Frame
from labkit.analysis.table import Meter
from labkit.arrays import Array, Values
from labkit.physics import metering
from labkit.quantities import glossary as g
from labkit.quantities.parameters import option
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import Rig
from labkit.text import say, sentences

_TAPS = (g.UPSTREAM_PRESSURE, g.DOWNSTREAM_PRESSURE)
_LEVELS = (g.UPSTREAM_LEVEL, g.DOWNSTREAM_LEVEL)
_MOST_TOLD = 20
# The units of a scale beside a tube of water, and how finely it is read.
SCALES, ONE_DIVISION = ("mm", "cm", "in", "mmca", "cmca", "inH2O"), "1 mm"


def _mercury(name: str, label: str, symbol: str, *of: Quantity) -> Quantity:
    return Quantity(
        name, label, "mm", symbol, accuracy="0.5 mm", dimension="mercury_column", special=True, mercury_of=of
    )


MERCURY_READING = _mercury("mercury_reading", "Mercury manometer", "y", g.DIFFERENTIAL_PRESSURE)
_LIMBS = (
    _mercury("mercury_level_1", "Mercury level 1", "y₁", g.UPSTREAM_PRESSURE, g.UPSTREAM_LEVEL),
    _mercury("mercury_level_2", "Mercury level 2", "y₂", g.DOWNSTREAM_PRESSURE, g.DOWNSTREAM_LEVEL),
)
_COLUMNS = {
    "differential": {g.DIFFERENTIAL_PRESSURE: "mbar"},
    "piezometers": dict.fromkeys(_LEVELS, "mm"),
    "mercury": {MERCURY_READING: "mm"},
    "water_and_mercury": {g.DIFFERENTIAL_PRESSURE: "mm", MERCURY_READING: "mm"},
}
_PARAMETERS = (
    option(
        "pressure_meter", "Pressure is measured by", " ".join(_COLUMNS),
        "Chooses the form's columns. A mercury manometer is a U-tube that is full of water above the mercury.",
        group="metering",
    ).worded(
        differential="One pressure gauge", piezometers="Piezometer tubes", mercury="A mercury manometer",
        water_and_mercury="A water and a mercury manometer",
    ),
    zeros.GAUGE_ZERO,
)  # fmt: skip


def _of_levels(upstream: Array, downstream: Array, density: float, gravity: float) -> Array:
    return density * gravity * (upstream - downstream)


def _of_mercury(reading: Array, density: float, gravity: float) -> Values:
    return metering.manometer_pressure(reading, density, gravity)


def _drop(reading: Array, flow: Array, series: Array, rig: Rig, volume: Array, mercury: Array) -> Array:
    """Each of two manometers has a zero of its own."""
    resting, mercury = (
        zeros.at_rest(flow, volume, series),
        np.asarray(_of_mercury(mercury, rig["density"], rig["gravity"])),
    )
    on_mercury = reading == mercury
    own, other = (
        zeros.less_zero(values, resting, series, rig["gauge_zero"], stated=rig.stated("gauge_zero"))
        for values in (np.where(on_mercury, np.nan, reading), mercury)
    )
    return np.where(on_mercury, other, own)


def _complete(frame: Frame, rig: Rig) -> Rig:
    """Heights of water are read to a division of their scale, however high they stand."""
    for tap in (tap for tap in _TAPS if tap in frame.units and frame.units[tap].symbol in SCALES):
        rig = rig.assuming(tap.name, ONE_DIVISION)
    return rig


def _findings(frame: Frame, rig: Rig) -> Iterator[Finding]:
    yield from _on_mercury(frame, rig)
    if frame.has(MERCURY_READING) and {g.DIFFERENTIAL_PRESSURE, *_TAPS, *_LEVELS} & set(frame.units):
        rows = frame.used(g.FLOW)
        for row in rows.rows[np.isnan(rows[g.DIFFERENTIAL_PRESSURE]) & (rows[g.FLOW] != 0)].tolist()[:_MOST_TOLD]:
            message = say("This row has no reading on either manometer, so some of its results are empty.")
            yield Finding(frame.name, row + 1, g.DIFFERENTIAL_PRESSURE.name, message, "empty")


def _on_mercury(frame: Frame, rig: Rig) -> Iterator[Finding]:
    """Mercury under water shows 8 % more than a gauge that is marked in millimetres of mercury."""
    setting, stated = rig.vocabulary.parameters["pressure_meter"], rig.confirmed("pressure_meter")
    if frame.has(MERCURY_READING) and not (stated and "mercury" in rig.choice("pressure_meter")):
        message = say(
            "The mercury was taken to be in a U-tube full of water, where 1 mm is worth 12.6 mm of water. If it is "
            "a gauge that is marked in mmHg, state that as its unit under {setting}, and load the file again.",
            setting=rig.named("instruments.differential_pressure.unit"),
        )
        advice = setting.asking("mercury", "water_and_mercury")
        yield Finding(frame.name, None, MERCURY_READING.name, sentences(message, advice), "assumed")
    marked = [q for q in (g.DIFFERENTIAL_PRESSURE, *_TAPS) if q in frame.units and frame.units[q].symbol.endswith("Hg")]
    if marked and frame.has(marked[0]) and not (stated and rig.choice("pressure_meter") == "differential"):
        message = say(
            "{name} was taken for a gauge that is marked in a unit of mercury. If it is a U-tube full of water, its "
            "readings belong in the column {other}.",
            name=marked[0].named,
            other=MERCURY_READING.named,
        )
        advice = setting.asking("differential", "mercury", "water_and_mercury")
        yield Finding(frame.name, None, marked[0].name, sentences(message, advice), "assumed")


MANOMETER = Meter(
    lambda rig: _COLUMNS[rig.choice("pressure_meter")],
    (g.DIFFERENTIAL_PRESSURE, *_TAPS, *_LEVELS, MERCURY_READING, *_LIMBS),
    (
        Formula(g.DIFFERENTIAL_PRESSURE, _TAPS, np.subtract, preferred=True),
        Formula(g.DIFFERENTIAL_PRESSURE, (*_LEVELS, "density", "gravity"), _of_levels, preferred=True),
        Formula(MERCURY_READING, _LIMBS, np.subtract, preferred=True),
        Formula(g.DIFFERENTIAL_PRESSURE, (MERCURY_READING, "density", "gravity"), _of_mercury),
        Formula(
            g.PRESSURE_DROP,
            (g.DIFFERENTIAL_PRESSURE, g.FLOW, SERIES, RIG),
            _drop,
            optional=(g.VOLUME, MERCURY_READING),
            takes_zero=True,
        ),
    ),
    _PARAMETERS,
    _complete,
    _findings,
)
