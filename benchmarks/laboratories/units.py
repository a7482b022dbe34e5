"""Units as laboratories write them, with their sizes in SI."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Unit:
    """``name`` is for the rig file. A heading has one of the spellings, which are separated by bars."""

    name: str
    size: float
    english: str
    spanish: str = ""

    def spellings(self, language: str) -> list[str]:
        return (self.spanish if language == "es" and self.spanish else self.english).split("|")


M3_PER_H = Unit("m3/h", 1 / 3600, "m3/h|m³/h|m³/h|m^3/h|m3/hr|m3 h-1", "m3/h|m³/h")
L_PER_S = Unit("L/s", 1e-3, "L/s|l/s|L/s|l/s|litres/s|Ls-1|L s⁻¹|dm3/s", "L/s|l/s|l/s|lps|lt/s|l/seg")
L_PER_MIN = Unit("L/min", 1e-3 / 60, "L/min|l/min|LPM|lpm|litres/min", "L/min|l/min|lpm|lt/min")
L_PER_H = Unit("L/h", 1e-3 / 3600, "L/h|l/h|l/hr|LPH", "L/h|l/h")
M3_PER_S = Unit("m3/s", 1, "m3/s|m³/s|m^3/s")
GPM = Unit("gpm", 3.785411784e-3 / 60, "gpm|GPM|US gpm|USGPM", "gpm|GPM")
LITRE = Unit("L", 1e-3, "L|l|litres|liters", "L|l|litros|lt")
MILLILITRE = Unit("mL", 1e-6, "mL|ml|cm3|cc", "ml|mL|cm3")
M3 = Unit("m3", 1, "m3|m³")
SECOND = Unit("s", 1, "s|s|sec|seconds", "s|s|seg|segundos")

PA = Unit("Pa", 1, "Pa|Pa|N/m2")
KPA = Unit("kPa", 1e3, "kPa|kPa|kPa|KPa|kN/m2", "kPa|kPa|KPa")
MPA = Unit("MPa", 1e6, "MPa")
BAR = Unit("bar", 1e5, "bar|bar|Bar", "bar|bar|bares")
MBAR = Unit("mbar", 100, "mbar")
HPA = Unit("hPa", 100, "hPa")
PSI = Unit("psi", 6894.757, "psi|PSI|psi|lbf/in2", "psi|PSI")
KGF_PER_CM2 = Unit("kgf/cm2", 98066.5, "kgf/cm2|kg/cm2|kg/cm²", "kgf/cm2|kg/cm2|kg/cm²|kp/cm2")
M_WATER = Unit("mH2O", 9806.65, "mH2O|m H2O|m of water|mWC|m", "mca|m.c.a.|mH2O|m c.a.|m")
CM_WATER = Unit("cmH2O", 98.0665, "cmH2O|cm H2O|cm", "cmH2O|cm.c.a.|cm")
MM_WATER = Unit("mmH2O", 9.80665, "mmH2O|mm H2O|mm of water|mm", "mmca|mm.c.a.|mmH2O|mm")
FT_WATER = Unit("ftH2O", 2989.067, "ftH2O|ft H2O|ft", "ftH2O|pies H2O")
MM_HG = Unit("mmHg", 133.3224, "mmHg|mm Hg|mm of Hg", "mmHg|mm Hg")
CM_HG = Unit("cmHg", 1333.224, "cmHg|cm Hg")
IN_HG = Unit("inHg", 3386.389, "inHg|in Hg|in. Hg", "inHg|pulg Hg")

METRE = Unit("m", 1, "m")
CM = Unit("cm", 0.01, "cm")
MM = Unit("mm", 1e-3, "mm")
FOOT = Unit("ft", 0.3048, "ft|feet", "ft|pies")
INCH = Unit("in", 0.0254, "in")
M_PER_S = Unit("m/s", 1, "m/s")

RPM = Unit("rpm", math.pi / 30, "rpm|rpm|rpm|RPM|rev/min|min-1|1/min|r/min", "rpm|rpm|RPM|r.p.m.|rev/min")
RAD_PER_S = Unit("rad/s", 1, "rad/s")
REV_PER_S = Unit("rev/s", 2 * math.pi, "rev/s|rps")
NEWTON_METRE = Unit("N*m", 1, "Nm|N·m|N.m|N m|N-m|N*m")
KGF_METRE = Unit("kgf*m", 9.80665, "kgf·m|kgf.m|kg-m", "kgf·m|kp·m|kg·m")
LBF_FOOT = Unit("lbf*ft", 1.355818, "lbf·ft|lb-ft|ft-lb")
LBF_INCH = Unit("lbf*in", 0.1129848, "lbf·in|in-lb|lb-in")
NEWTON = Unit("N", 1, "N")
KGF = Unit("kgf", 9.80665, "kgf|kg", "kgf|kg|kp")
LBF = Unit("lbf", 4.448222, "lbf|lb")
KILOGRAM = Unit("kg", 1, "kg|Kg", "kg|Kg")
GRAM = Unit("g", 1e-3, "g|grams", "g|gr")
POUND = Unit("lb", 0.45359237, "lb|lbs", "lb")
WATT = Unit("W", 1, "W|W|watts|Watt", "W|W|vatios")
KW = Unit("kW", 1e3, "kW|kW|KW")
HP = Unit("hp", 745.6999, "hp|HP")
CV = Unit("CV", 735.49875, "CV")
VOLT = Unit("V", 1, "V|V|volts", "V")
AMPERE = Unit("A", 1, "A|A|amps", "A")

PERCENT = Unit("%", 0.01, "%")
DEGREE = Unit("deg", 1, "deg|°|degrees", "°|º|grados")
TURNS = Unit("turns", 1, "turns", "vueltas")
CELSIUS = Unit("degC", 1, "°C|°C|deg C|C", "°C|ºC")
NONE = Unit("", 1, "")

# A laboratory keeps to one tradition. A unit that is listed twice is twice as likely.
TRADITIONS = {
    "si": {
        "flow": (M3_PER_H, M3_PER_H, L_PER_S, L_PER_S, L_PER_MIN, L_PER_MIN, M3_PER_S),
        "pressure": (BAR, BAR, BAR, KPA, KPA, M_WATER, MPA, PA),
        "vacuum": (BAR, BAR, KPA, KPA, MBAR, M_WATER),
        "drop": (MBAR, KPA, PA, MM_WATER, MM_WATER, CM_WATER, BAR),
        "head": (METRE,),
        "torque": (NEWTON_METRE,),
        "force": (NEWTON,),
        "power": (WATT, WATT, KW),
    },
    "technical": {
        "flow": (M3_PER_H, L_PER_S, L_PER_MIN, L_PER_H),
        "pressure": (KGF_PER_CM2, KGF_PER_CM2, M_WATER, BAR),
        "vacuum": (CM_HG, MM_HG, KGF_PER_CM2, M_WATER),
        "drop": (MM_WATER, CM_WATER, M_WATER),
        "head": (METRE,),
        "torque": (KGF_METRE, NEWTON_METRE),
        "force": (KGF,),
        "power": (WATT, KW, CV),
    },
    "customary": {
        "flow": (GPM,),
        "pressure": (PSI, PSI, PSI, FT_WATER),
        "vacuum": (IN_HG, PSI, FT_WATER),
        "drop": (PSI, FT_WATER),
        "head": (FOOT,),
        "torque": (LBF_FOOT, LBF_INCH),
        "force": (LBF,),
        "power": (HP, WATT, KW),
    },
}
