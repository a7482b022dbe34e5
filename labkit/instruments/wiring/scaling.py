"""The straight line from a device's number to a reading, as a channel's keys give it."""

import statistics
from collections.abc import Mapping
from dataclasses import dataclass

from labkit.errors import Refusal
from labkit.instruments.wiring import keys, values
from labkit.quantities import units
from labkit.quantities.quantity import Quantity

LOOP = "4-20 mA"
_SIGNAL_ENDS = {LOOP: (4.0, 20.0), "0-10 V": (0.0, 10.0)}


@dataclass(frozen=True)
class Scaling:
    """signal = number × multiplier, and reading = signal × slope + offset. The signal of a ``loop`` is in mA.

    A reading outside ``limits`` is a fault. One outside the ``calibrated`` range is an extrapolation.
    """

    multiplier: float = 1.0
    slope: float = 1.0
    offset: float = 0.0
    loop: bool = False
    limits: tuple[float, float] | None = None
    overload: float | None = None
    calibrated: tuple[float, float] | None = None
    full_count: int | None = None
    warn_above: float | None = None
    tare: bool = False

    @property
    def line(self) -> tuple[float, float]:
        """The slope and intercept from the device's own number."""
        return self.multiplier * self.slope, self.offset


def read_scaling(texts: Mapping[str, str], quantity: Quantity, unit: units.Unit) -> Scaling:
    given = {field: read(texts[field]) for field, read in keys.SIGNAL.items() if field in texts}
    signal = given.get("signal", "pulses" if "pulses" in texts else "direct")
    measure = keys.REQUEST["measure"](texts["measure"]) if "measure" in texts else ""
    given |= {field: read(texts[field], quantity, unit) for field, read in keys.MEASURED.items() if field in texts}
    limits = given.get("range")
    _check_signal(texts, signal, measure)
    multiplier = given.get("multiplier", 1.0)
    if "shunt" in given:
        multiplier *= 1000 / given["shunt"]
    elif signal == LOOP and measure == "current":
        multiplier *= 1000
    if "slope" in given:
        slope, offset = given["slope"], given["intercept"]
    elif "calibration" in given:
        slope, offset = statistics.linear_regression(*zip(*given["calibration"], strict=True))
    elif signal == "pulses":
        slope, offset = values.per_pulse(texts["pulses"], quantity) / unit.factor, 0.0
    elif signal == "direct":
        slope, offset = 1.0, 0.0
    elif limits:
        slope, offset = statistics.linear_regression(_SIGNAL_ENDS[signal], limits)
    else:
        raise Refusal("A {signal} signal needs the range that it spans, or a calibration.", signal=signal)
    return Scaling(
        multiplier,
        slope,
        offset,
        signal == LOOP,
        limits,
        given.get("overload"),
        given.get("calibrated_range"),
        given.get("full_count"),
        given.get("warn_above"),
        given.get("tare", False),
    )


def _check_signal(texts: Mapping[str, str], signal: str, measure: str) -> None:
    if ("slope" in texts) != ("intercept" in texts) or {"slope", "calibration"} <= set(texts):
        raise Refusal("Give a line either by both its slope and its intercept, or by the points of a calibration.")
    if (signal == "pulses") != ("pulses" in texts) or ("pulses" in texts and {"slope", "calibration"} & set(texts)):
        raise Refusal('Pulses need a key such as pulses = "4 per rev", and no other signal or calibration.')
    if "shunt" in texts and signal != LOOP:
        raise Refusal("Only a 4-20 mA signal has a shunt.")
    needed = {LOOP: "voltage" if "shunt" in texts else "current", "0-10 V": "voltage", "pulses": "frequency"}
    if measure and measure != needed.get(signal, measure):
        raise Refusal(
            'This signal needs measure = "{needed}". A loop that is read as a voltage needs its shunt.',
            needed=needed[signal],
        )
    if measure and signal == "direct" and not {"calibration", "slope", "multiplier"} & set(texts):
        raise Refusal("Say how the measured signal becomes a reading: give a signal or a calibration.")
