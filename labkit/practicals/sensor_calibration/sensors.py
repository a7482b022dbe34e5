"""The five kinds of sensor: each one's table, its constants and its results."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from labkit.analysis.formulas import SERIES
from labkit.arrays import Array
from labkit.authoring import Curve, Formula, Quantity, Table, constant, fit, glossary as g
from labkit.fitting.uncertainty import coverage_factor
from labkit.physics.sensors import converter_reading, encoder_speed
from labkit.quantities.parameters import Parameter
from labkit.quantities.quantity import number

COUNT = Quantity(
    "raw_count", "Raw count", "-", "C",
    "raw, count, counts, adc, adc count, adc counts, digital value, pulses, valor digital, cuentas, pulsos",
)  # fmt: skip
_SETTING = (
    replace(g.SPEED, label="Pump's speed", aliases="pump speed, motor speed", hints="", accuracy=""),
    Quantity("drive_position", "Speed knob", "%", "", "knob, dial, posicion"),
)
_ANY_REFERENCE = "reference, ref, standard, true value, patron, referencia"


class Sensor:
    """``reference`` is what the standard shows, usually in the unit ``dial``. ``in_use`` is the span of a pump test.

    A ``converted`` signal passes through the analogue converter. ``ideal`` names the constants of its data sheet, and
    the function that gives a reading from a count and those.
    """

    def __init__(
        self,
        name: str,
        table: str,
        title: str,
        reference: Quantity,
        dial: str,
        in_use: str,
        instructions: str,
        *,
        converted: bool = True,
        ideal: tuple[tuple[str, ...], Callable[..., Any]] | None = None,
    ) -> None:
        def own(key: str, label: str, symbol: str = "") -> Quantity:
            return reference.called(f"{name}_{key}", label, symbol)

        self.name, self.table, self.reference, self.dial = name, table, reference, dial
        self.converted, self.ideal = converted, ideal
        self.on_line = own("on_line", "On the line", f"{reference.symbol}\u0302")
        self.residual = own("residual", "Residual", "e")
        self.data_sheet = own("by_data_sheet", "By the data sheet")
        # One count is a pure number, so the slope is in the reference's own unit.
        self.slope = own("slope", f"{title}: slope, for one count", "b")
        self.intercept = own("intercept", f"{title}: intercept", "a")
        self.zero = number(f"{name}_zero_count", f"{title}: count at zero")
        self.worst = own("worst_residual", f"{title}: largest residual")
        self.low = own("calibrated_from", f"{title}: calibrated from")
        self.high = own("calibrated_to", f"{title}: calibrated up to")
        self.results = self.slope, self.intercept, self.zero, self.worst, self.low, self.high
        span = replace(own("in_use", f"{title}: span of the pump test"), accuracy="")
        self.use = Parameter(span, in_use, "The lowest and the highest value that the sensor must read.", many=True)
        self.spec = self._table(title, instructions)

    @property
    def title(self) -> str:
        return self.spec.title

    @property
    def keys(self) -> tuple[str, ...]:
        """The constants that are its own. The converter is shared."""
        of_sheet = self.ideal[0] if self.ideal else ()
        return self.use.name, *(key for key in of_sheet if key != "full_scale_count")

    def _table(self, title: str, instructions: str) -> Table:
        formulas = [
            Formula(self.on_line, (COUNT, self.reference, SERIES), _on_line, scatter=_line_scatter),
            Formula(self.residual, (self.reference, self.on_line), np.subtract, rounded_like=self.on_line),
        ]
        if self.ideal:
            formulas.append(Formula(self.data_sheet, (COUNT, *self.ideal[0]), self.ideal[1], rounded_like=self.on_line))
        return Table(
            self.table,
            title,
            instructions,
            {self.reference: self.dial, COUNT: "-"},
            accepted=_SETTING if self.converted else (),
            formulas=formulas,
            essential=(self.reference, COUNT),
            identifying=(self.reference,),
            answers={COUNT: self.reference},
        )


def _line(count: Array, reference: Array, series: Array) -> Curve | None:
    return fit(np.where(np.isnan(series), np.nan, count), reference, 1)


def _on_line(count: Array, reference: Array, series: Array) -> Array:
    line = _line(count, reference, series)
    return line(count) if line else count * np.nan


def _line_scatter(count: Array, reference: Array, series: Array) -> tuple[Array, Array]:
    if not (line := _line(count, reference, series)):
        return np.zeros_like(count), np.full_like(count, np.inf)
    return np.nan_to_num(line.band(count)) / coverage_factor(line.freedom), np.full_like(count, line.freedom)


def _reference(name: str, symbol: str, dimension: str, unit: str, aliases: str, accuracy: str) -> Quantity:
    return Quantity(
        f"reference_{name}", f"Reference {name}", unit, symbol, aliases, _ANY_REFERENCE, accuracy,
        gauge=dimension == "pressure", dimension=dimension,
    )  # fmt: skip


PRESSURE = Sensor(
    "pressure", "readings", "Pressure",
    _reference("pressure", "p", "pressure", "kPa", "pressure, presion, presion patron, manometro", "1 % of largest"),
    "psi", "-1.3, 42 psi",
    "Raise the pressure in steps. At each, read the reference gauge and the count together.",
    ideal=(("transducer_low", "transducer_high", "full_scale_count"), converter_reading),
)  # fmt: skip
SENSORS = (
    PRESSURE,
    Sensor(
        "flow", "flow", "Flow",
        _reference("flow", "Q", "flow", "m3/h", "flow, flow rate, caudal, caudal patron", "1 % of largest"),
        "L/s", "0, 4.8 L/s", "Read the reference and the count at rest, and then at each of several flows.",
    ),
    Sensor(
        "current", "current", "Current",
        _reference("current", "I", "current", "A", "current, clamp meter, corriente, corriente patron", "2 %"),
        "A", "1.3, 7.3 A", "Clamp the meter round one of the motor's leads, and raise its load in steps.",
    ),
    Sensor(
        "force", "force", "Load cell",
        _reference("force", "F", "force", "N", "reference mass, mass, weight, load, force, masa, peso", "0.1 %"),
        "gf", "1, 25.3 N", "Stop the motor. Read the count with no weight, and then with each weight on the cell.",
    ),
    Sensor(
        "speed", "speed", "Encoder",
        _reference("speed", "n", "rotation", "rpm", "speed, tachometer, velocidad, tacometro", "0.1 %"),
        "rpm", "600, 3000 rpm", "Read the tachometer, and the pulses counted in one gate time, at each speed.",
        converted=False, ideal=(("encoder_pulses", "gate_time"), encoder_speed),
    ),
)  # fmt: skip
PARAMETERS = (
    constant(
        "full_scale_count", "Converter's largest count", "16383", "-", (1, 2**32),
        "2ᵏ − 1 for a converter of k bits.",
    ).as_whole_number().of_optional_part(),
    constant(
        "transducer_low", "Transducer's range: lower end", "-1 bar", "kPa", (-1e6, 1e5),
        "By its data sheet, the gauge pressure that gives a count of 0. Carry a scale that starts at 4 mA on to 0 mA.",
    ).of_optional_part(),
    constant(
        "transducer_high", "Transducer's range: upper end", "10 bar", "kPa", (0.001, 1e6),
        "By its data sheet, the gauge pressure that gives the largest count.",
    ).of_optional_part(),
    constant(
        "encoder_pulses", "Encoder's pulses a turn", "6", "-", (1, 1e6), "The holes in its disc."
    ).as_whole_number().of_optional_part(),
    constant(
        "gate_time", "Counter's gate time", "1 s", "s", (0.001, 100), "How long the pulses are counted for."
    ).of_optional_part(),
    *(sensor.use for sensor in SENSORS),
)  # fmt: skip
