"""What the less usual meters show, with the headings under which laboratories write it down."""

from dataclasses import replace

from labkit.quantities.glossary import TIME, WEIGHT_NAMES
from labkit.quantities.quantity import Quantity
from labkit.text import N_

_WITH_SIGNS = N_("A wattmeter that reads backwards gets a minus sign.")
# Where there are two wattmeters, a column with such a heading is not their sum.
_EITHER_WATTMETER = "wattmeter, wattmeters, vatimetro, vatimetros"
_ORDINALS = ("second segundo", "third tercer", "fourth cuarto", "fifth quinto")


def _timing(place: int, ordinals: str) -> Quantity:
    english, spanish = ordinals.split()
    numbered = (f"{name} {place}" for name in ("timing", "filling time", "tiempo", "tiempo llenado", "cronometro"))
    return replace(
        TIME,
        name=f"time_{place}",
        label=("Time 2", "Time 3", "Time 4", "Time 5")[place - 2],
        symbol=f"t{'₂₃₄₅'[place - 2]}",
        aliases=", ".join([*numbered, f"time t{place}", f"tiempo t{place}", f"{english} time", f"{spanish} tiempo"]),
        hints=f"t{place}",
        local_names=f"t{place}",
        repeats=TIME,
    )


FURTHER_TIMES = tuple(_timing(place, ordinals) for place, ordinals in enumerate(_ORDINALS, 2))
TIGHT_FORCE = Quantity(
    "tight_force", "Tight-side force", "N", "F₁", "f1, force 1, fuerza 1, tight side", "t1, w1, tight",
    "1 % of largest", local_names=f"{WEIGHT_NAMES}, m1, mass 1, masa 1, load 1, carga 1, tension 1",
)  # fmt: skip
SLACK_FORCE = Quantity(
    "slack_force", "Slack-side force", "N", "F₂", "f2, force 2, fuerza 2, slack side", "t2, w2, slack",
    "1 % of largest",
    local_names="spring, spring balance, balance, dynamometer, dinamometro, muelle, resorte, s, m2, mass 2, masa 2, "
    "load 2, carga 2, tension 2",
)  # fmt: skip
# Elsewhere W₁ and W₂, like P₁ and P₂, are the powers that go in and come out.
WATTMETER_1 = Quantity(
    "wattmeter_1", "Wattmeter 1", "W", "W₁", "vatimetro 1", accuracy="1 % of largest",
    local_names=f"w1, p1, wa, power 1, potencia 1, wattmeter a, vatimetro a, {_EITHER_WATTMETER}", advice=_WITH_SIGNS,
)  # fmt: skip
WATTMETER_2 = Quantity(
    "wattmeter_2", "Wattmeter 2", "W", "W₂", "vatimetro 2", accuracy="1 % of largest",
    local_names=f"w2, p2, wb, power 2, potencia 2, wattmeter b, vatimetro b, {_EITHER_WATTMETER}", advice=_WITH_SIGNS,
)  # fmt: skip
VOLTAGE = Quantity(
    "voltage", "Voltage", "V", "U", "volts, voltmeter, motor voltage, voltaje, tension, voltimetro", "v, u", "1 %"
)
CURRENT = Quantity(
    "current", "Current", "A", "I",
    "amps, ammeter, motor current, corriente, intensidad, amperaje, amperimetro", "i, a", "1 %",
)  # fmt: skip
POWER_FACTOR = Quantity(
    "power_factor", "Power factor", "-", "cos φ", "cos φ, cos phi, cos fi, factor potencia", accuracy="2 %",
    nonnegative=True, local_names="pf, fp, fdp",
)  # fmt: skip
