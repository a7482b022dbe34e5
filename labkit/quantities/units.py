"""Units as laboratories write them.

A short explicit table, because general libraries misread this field: they take ``mca`` for a time and
``kg/cm2`` for a mass per area. A unit is always looked up for a known dimension, so ``m`` can be a
length, or a pressure given as a height of the liquid.
"""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

from labkit.errors import Refusal
from labkit.physics import constants as c
from labkit.text import joined, numeric, quoted, say, twofold, without_accents

Datum = Literal["", "gauge", "absolute", "vacuum"]


@dataclass(frozen=True)
class Unit:
    """SI value = reading × factor + offset. Temperatures are held in °C."""

    symbol: str
    factor: float
    offset: float = 0.0
    liquid: bool = False  # a pressure read as a height of the pumped liquid, still to be multiplied by ρg
    datum: Datum = ""

    def __str__(self) -> str:
        return self.symbol + {"": "", "gauge": " gauge", "absolute": " abs", "vacuum": " vac"}[self.datum]


_LONGEST = 60
_WATER = 1000 * c.GRAVITY
_GALLON = 231 * c.INCH**3
_UK_GALLON = 4.54609e-3
_LENGTHS = {
    "m meter meters metre metres metro metros": 1.0,
    "mm": 1e-3,
    "cm": 1e-2,
    "ft feet foot pies": c.FOOT,
    "in inch inches pulg pulgadas": c.INCH,
}
_WATER_COLUMNS = {
    "mca mH2O mWC mWG mcda mWS mCE": 1.0,
    "mmca mmH2O mmWC mmWG mmcda mmWS mmCE": 1e-3,
    "cmca cmH2O cmWC cmcda": 1e-2,
    "ftH2O ftWC ftWG": c.FOOT,
    "inH2O inWC inWG": c.INCH,
}
# The first word of each key is the unit's own symbol; the others are spellings of it.
_FACTORS: dict[str, dict[str, float]] = {
    "pressure": {
        "bar bars bares": c.BAR,
        "kPa kN/m2 kilopascal kilopascals kilopascales": 1e3,
        "kgf/cm2 kg/cm2 kp/cm2 kgfcm2 kgcm2 ksc at": c.KGF_PER_CM2,
        "Pa N/m2 pascal pascals pascales": 1.0,
        "MPa N/mm2": 1e6,
        "GPa": 1e9,
        "mbar millibar milibar": 100.0,
        "hPa": 100.0,
        "psi lb/in2 lbf/in2": c.PSI,
        "psf lbf/ft2": c.PSI / 144,
        "mmHg": c.MMHG,
        "cmHg": 10 * c.MMHG,
        "inHg": 25.4 * c.MMHG,
        "Torr": c.ATMOSPHERE / 760,
        "atm": c.ATMOSPHERE,
        "N/cm2": 1e4,
        "mHg": 1000 * c.MMHG,
    }
    | {names: height * _WATER for names, height in _WATER_COLUMNS.items()},
    "length": _LENGTHS,
    "head": _LENGTHS | _WATER_COLUMNS,
    "mercury_column": {"mm mmHg": 1e-3, "cm cmHg": 1e-2, "m mHg": 1.0, "in inHg": c.INCH},
    "flow": {
        "m3/h m3/hr m3/hora m3h cmh": c.M3_PER_H,
        "L/s lps lt/s l/seg l/sec ls dm3/s litres/s liters/s litros/s": 1e-3,
        "L/min lpm l/m lt/min lmin dm3/min litres/min liters/min litros/min": 1e-3 / 60,
        "L/h lph lt/h l/hr lh dm3/h litros/h": 1e-3 / 3600,
        "m3/s m3/seg m3/sec m3s cumec cumecs": 1.0,
        "m3/min": 1 / 60,
        "mL/s cm3/s cc/s": 1e-6,
        "mL/min cm3/min": 1e-6 / 60,
        "gpm usgpm gpmus gal/min usgal/min": _GALLON / 60,
        "igpm ukgpm impgpm gpmuk gpmimp impgal/min ukgal/min galimp/min gal/minimp": _UK_GALLON / 60,
        "ft3/s cfs cusec cusecs": c.FOOT**3,
        "ft3/min cfm": c.FOOT**3 / 60,
        "m3/d m3/day m3/dia": 1 / 86400,
        "gph usgph gal/h usgal/h": _GALLON / 3600,
        "igph ukgph impgph gphuk gphimp impgal/h ukgal/h galimp/h gal/himp": _UK_GALLON / 3600,
    },
    "rotation": {"rpm rev/min revs/min r/min 1/min /min tr/min U/min": c.RPM, "rad/s": 1.0, "rev/s rps": 2 * math.pi},
    "torque": {
        "N*m mN newtonm newtonmetre newtonmeter newtonmetres newtonmeters": 1.0,
        "N*cm": 1e-2,
        "kN*m": 1e3,
        "mN*m Nmm": 1e-3,
        "kgf*m kgm kpm mkg mkp": c.GRAVITY,
        "kgf*cm kgcm kpcm": c.GRAVITY / 100,
        "lbf*ft lbft ftlb ftlbf": c.POUND_FORCE * c.FOOT,
        "lbf*in lbin inlb inlbf": c.POUND_FORCE * c.INCH,
    },
    "power": {"W watt watts vatios": 1.0, "kW kilowatts": 1e3, "CV PS": c.CV, "hp bhp": c.HP, "lbf*ft/s": c.HP / 550},
    "force": {
        "N newton newtons": 1.0, "kgf kg kp": c.GRAVITY, "gf g gr grams gramos": c.GRAVITY / 1e3,
        "lbf lb": c.POUND_FORCE,
    },
    # Laboratory weights are stamped with their mass or with their weight.
    "mass": {
        "kg kgf kp": 1.0, "g gf gr grams gramos": 1e-3, "lb lbf": c.POUND_FORCE / c.GRAVITY,
        "N newton newtons": 1 / c.GRAVITY,
    },
    "volume": {
        "L lt lts ltr dm3 litre litres liter liters litro litros": 1e-3, "m3": 1.0, "mL cm3 cc": 1e-6, "gal": _GALLON,
    },
    "time": {"s sec seg seconds segundos": 1.0, "ms": 1e-3, "min": 60.0, "h": 3600.0},
    "temperature": {"degC C oC celsius": 1.0, "degF F fahrenheit": 5 / 9, "K kelvin": 1.0},
    "fraction": {"% percent pct porcentaje": 1e-2, "- fraction pu": 1.0},
    "angle": {"deg degree degrees grados": math.pi / 180, "rad": 1.0},
    "turns": {"turns turn rev revs vueltas vuelta": 1.0},
    "velocity": {"m/s": 1.0, "ft/s": c.FOOT},
    "acceleration": {"m/s2": 1.0, "ft/s2": c.FOOT},
    "density": {"kg/m3": 1.0, "g/cm3 kg/L kg/dm3": 1e3, "lb/ft3": c.POUND_FORCE / c.GRAVITY / c.FOOT**3},
    "viscosity": {"m2/s": 1.0, "mm2/s cSt": 1e-6},
    "area": {"m2": 1.0, "cm2": 1e-4, "mm2": 1e-6, "ft2": c.FOOT**2, "in2": c.INCH**2},
    "voltage": {"V volt volts": 1.0, "mV": 1e-3},
    "current": {"A amp amps": 1.0, "mA": 1e-3},
    # Unit quantities are often given in the units of a runner of 1 m under a head of 1 m.
    "n11": {"rpm*m^0.5 rpm√m rpm rev/min r/min 1/min /min": c.RPM},
    "q11": {"m^0.5/s √m/s m3/s": 1.0, "L/s lps dm3/s": 1e-3, "L/min": 1e-3 / 60, "m3/h": c.M3_PER_H},
    "expansion": {"1/K 1/degC": 1.0},
    "number": {"- 1 count counts cuentas": 1.0},
}  # fmt: skip
# These borrow the units of other dimensions.
_BORROWING = ("n11", "q11", "mercury_column")
_OFFSETS = {"degF": -160 / 9, "K": -273.15}
_DATUMS: dict[str, Datum] = {
    **dict.fromkeys(("absolute", "absoluta", "absolutos", "abs", "a"), "absolute"),
    **dict.fromkeys(("gauge", "gage", "relativa", "manometrica", "rel", "man", "g"), "gauge"),
    **dict.fromkeys(("vacuum", "vacio", "vac"), "vacuum"),
}


_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("°º˚", "deg") | dict.fromkeys("⁄∕", "/") | dict.fromkeys("·⋅×•", "*") | dict.fromkeys("−–—⁻", "-")
)

# Words of which units are put together, as in "litres per second" or "metros de columna de agua".
_WORDS = {
    word: symbol
    for symbol, words in {
        "/": "per por",
        "l": "lt lts lit ltr ltrs litre litres liter liters litro litros",
        "gal": "gallon gallons galon galones",
        "imp": "imperial imperiales",
        "s": "sec secs seg second seconds segundo segundos",
        "min": "mins minute minutes minuto minutos",
        "h": "hr hour hours hora horas",
        "m": "meter meters metre metres metro metros",
        "mm": "millimeters millimetres milimetros",
        "cm": "centimeters centimetres centimetros",
        "in": "inch inches pulg pulgadas",
        "ft": "feet pies",
        "rev": "revs revolutions revoluciones vueltas",
        "hg": "mercury mercurio",
        "": "of de col column columna",
    }.items()
    for word in words.split()
}


def _key(text: str) -> str:
    """A spelling with its case, accents, spacing and typography taken out: ``m³ h⁻¹`` is ``m3/h``."""
    if text.isascii() and text.isalnum():
        return text.lower().replace("water", "h2o").replace("agua", "h2o")
    text = without_accents(text.replace("℃", "degC").translate(_TYPOGRAPHY)).lower().strip()
    if not text.isalnum():
        text = re.sub(r"[a-z]+", lambda word: _WORDS.get(word[0], word[0]), text.replace("per cent", "percent"))
    text = re.sub(r"cubic (c?m|ft)\b|\b(c?m|ft) cubicos", r"\1\g<2>3", text)
    text = re.sub(r"[\s*.]*(min|hr|h|s)\^?\(?-1\)?$", r"/\1", text)
    text = re.sub(r"[\s*.]*(cm|(?<![cm])m|mm|in)\^?-([23])$", r"/\1\2", text)
    text = re.sub(r"(?<=[a-z])-(?=[a-z])", "", text)
    return re.sub(r"[\s*^._()\[\]]", "", text).replace("water", "h2o").replace("agua", "h2o")


def _spellings(dimension: str) -> dict[str, Unit]:
    table = [(names, factor, False) for names, factor in _FACTORS[dimension].items()]
    if dimension == "pressure":
        table += [(names, factor, True) for names, factor in _LENGTHS.items()]
    spellings: dict[str, Unit] = {}
    for names, factor, liquid in table:
        symbol = names.split()[0]
        unit = Unit(symbol, factor, _OFFSETS.get(symbol, 0.0), liquid)
        spellings |= {_key(name): unit for name in names.split()}
    return spellings


_UNITS = {dimension: _spellings(dimension) for dimension in _FACTORS}


@lru_cache(maxsize=4096)
def find(text: str, dimension: str) -> Unit | None:
    """The unit of this dimension that the text spells, if any."""
    if len(text) > _LONGEST:
        return None
    key = _key(text)
    return _UNITS.get(dimension, {}).get(key) or (_with_datum(key) if dimension == "pressure" else None)


def _with_datum(key: str) -> Unit | None:
    for suffix, datum in _DATUMS.items():
        base = key.endswith(suffix) and _UNITS["pressure"].get(key.removesuffix(suffix).rstrip(","))
        # One letter after a length ("mA", "mg") is some other unit, not a datum.
        if base and not (base.liquid and len(suffix) == 1):
            return replace(base, datum=datum)
    return None


def get(text: str, dimension: str) -> Unit:
    """Like ``find``, but an unknown unit is refused."""
    if unit := find(text, dimension):
        return unit
    raise Refusal(
        "{unit} is not a unit that labkit knows for this quantity. Use one of: {choices}.",
        unit=quoted(text),
        choices=listed(symbols(dimension)),
    )


def dimensions_of(text: str) -> list[str]:
    """Every dimension in which the text spells a unit."""
    return list(_dimensions_of(text)) if len(text) <= _LONGEST else []


@lru_cache(maxsize=16384)
def _dimensions_of(text: str) -> tuple[str, ...]:
    key = _key(text)
    found = tuple(d for d, known in _UNITS.items() if key in known or (d == "pressure" and _with_datum(key)))
    return tuple(d for d in found if d not in _BORROWING) or found


def symbols(dimension: str) -> list[str]:
    """The units on offer for a dimension, the usual ones first."""
    return list(dict.fromkeys(unit.symbol for unit in _UNITS.get(dimension, {}).values()))


def pretty(symbol: str) -> str:
    """A unit as it is printed: ``m3/h`` becomes ``m³/h``. The two that are English words are translated."""
    symbol = symbol.replace("H2O", "H₂O").replace("degC", "°C").replace("degF", "°F")
    symbol = re.sub(r"deg(?![a-z])", "°", symbol)
    symbol = re.sub(r"(?<=[a-z)])(?<![0-9.]e)[23]", lambda power: "²³"[int(power[0]) - 2], symbol)
    symbol = symbol.replace("*", "·").replace("m^0.5", "√m")
    if symbol.endswith(" gauge") and find(symbol.split()[-2], "pressure"):
        return say("{unit} gauge", unit=symbol.removesuffix(" gauge"))
    *before, last = symbol.split(" ")
    return joined(" ", [*before, say("turns")]) if last == "turns" else symbol


def listed(choices: Iterable[str]) -> str:
    """Units to choose from, for a sentence. A command or a rig file is offered them as they are easiest to type."""
    typed = ", ".join(choices)
    return twofold(pretty(typed), typed)


def with_unit(text: str, unit: str) -> str:
    """A number as it would stand in a sentence: 35°, 2 mm or 3."""
    symbol = "" if unit == "-" else pretty(unit)
    return joined("" if symbol in ("", "°") else " ", [numeric(text), symbol])
