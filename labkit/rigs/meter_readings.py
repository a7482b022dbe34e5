"""What the less usual meters show, with the headings under which laboratories write it down."""

from dataclasses import replace

from labkit.quantities.glossary import TIME
from labkit.quantities.quantity import Quantity
from labkit.text import N_

_HUNG = "mass, masses, masa, masas, pesa, pesas, weight, weights, peso, load, carga, dead load, dead weight, m"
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
    "1 % of largest", local_names=f"{_HUNG}, m1, mass 1, masa 1, load 1, carga 1, tension 1",
)  # fmt: skip
SLACK_FORCE = Quantity(
    "slack_force", "Slack-side force", "N", "F₂", "f2, force 2, fuerza 2, slack side", "t2, w2, slack",
    "1 % of largest",
    local_names="spring, spring balance, balance, dynamometer, dinamometro, muelle, resorte, s, m2, mass 2, masa 2, "
    "load 2, carga 2, tension 2",
)  # fmt: skip
MASS = Quantity(
    "mass", "Mass", "kg", "m", accuracy="0.5 %", dimension="mass", special=True,
    local_names=f"{_HUNG}, w, hanging mass, hung mass, brake mass, balance mass, masa colgada, masa pesas, "
    "mass hanger, balancing mass, masa platillo",
)  # fmt: skip
JOCKEY_POSITION = Quantity(
    "jockey_position", "Jockey position", "m", "s",
    "jockey, jockey distance, jockey weight position, jockey weight distance, posicion pesa, distancia pesa, "
    "posicion contrapeso, distancia contrapeso, pesa corrediza",
    accuracy="1 mm",
    local_names="s, x, l, distance, distancia, position, posicion, arm, lever arm, brazo, pesa, contrapeso, cursor, "
    "jockey weight, weight position, weight distance, rider, rider position, rider distance, sliding weight, "
    "sliding weight position, sliding weight distance, pesa movil, posicion pesa movil, distancia pesa movil",
    advice=N_("Measure the jockey's position from where it balances the idle arm."),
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
UPSTREAM_LEVEL = Quantity(
    "upstream_level", "Upstream level", "mm", "y₁", accuracy="1 mm", dimension="head", special=True,
    local_names="y1, h1, p1, upstream, upstream head, inlet, inlet head, inlet level, level 1, tube 1, piezometer 1, "
    "nivel 1, tubo 1, piezometro 1, altura 1, nivel aguas arriba, aguas arriba, entrada, nivel entrada, tank level, "
    "nivel deposito",
)  # fmt: skip
DOWNSTREAM_LEVEL = Quantity(
    "downstream_level", "Downstream level", "mm", "y₂", accuracy="1 mm", dimension="head", special=True,
    local_names="y2, h2, p2, downstream, downstream head, outlet, outlet head, outlet level, level 2, tube 2, "
    "piezometer 2, nivel 2, tubo 2, piezometro 2, altura 2, nivel aguas abajo, aguas abajo, salida, nivel salida",
)  # fmt: skip
