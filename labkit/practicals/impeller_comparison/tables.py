"""The readings: one sweep of the throttle for each impeller and speed."""

import numpy as np

from labkit.authoring import Formula, Quantity, Rig, Table, glossary as g
from labkit.physics import similarity
from labkit.quantities.quantity import label
from labkit.rigs import metering
from labkit.rigs.pump import pump_rig
from labkit.rigs.twin_pump import twin_rig
from labkit.rigs.twin_pump.twin_rig import CURRENT, NOMINAL_SPEED, OPENING, VOLTAGE

IMPELLER = label("impeller", "Impeller", "impeller name, impeller type, rotor, rodete, impulsor, impeler")
HYDRAULIC_CORRECTED = g.HYDRAULIC_POWER.called("hydraulic_power_corrected", "Corrected hydraulic power")


def _columns(rig: Rig) -> dict[Quantity, str]:
    needless = () if metering.is_electrical(rig) else (VOLTAGE, CURRENT)
    return {IMPELLER: "", OPENING: "%"} | {q: unit for q, unit in twin_rig.columns(rig).items() if q not in needless}


READINGS = Table(
    "readings",
    "Readings",
    "Test the original impeller first, and then another at the same speeds and openings. Name the impeller on the "
    "first row of its test; the name carries down.",
    _columns,
    accepted=(*twin_rig.INPUTS, g.EFFICIENCY),
    formulas=(
        Formula(g.SPEED, (NOMINAL_SPEED,), np.positive),
        twin_rig.NOMINAL_FORMULA,
        *twin_rig.FORMULAS,
        Formula(g.EFFICIENCY, (g.HYDRAULIC_POWER, g.SHAFT_POWER), np.divide, preferred=True),
        *pump_rig.corrections("comparison_speed", g.FLOW_CORRECTED, g.HEAD_CORRECTED, g.POWER_CORRECTED),
        Formula(HYDRAULIC_CORRECTED, (g.HYDRAULIC_POWER, g.SPEED, "comparison_speed"), similarity.power_at),
    ),
    derived=(g.FLOW, g.HEAD, g.HYDRAULIC_POWER, g.SHAFT_POWER, g.EFFICIENCY, g.FLOW_CORRECTED, g.HEAD_CORRECTED),
    essential=(g.FLOW, g.HEAD, g.HYDRAULIC_POWER, g.EFFICIENCY, NOMINAL_SPEED),
    series=(IMPELLER, NOMINAL_SPEED),
    driver=g.FLOW,
    knee=True,
    plausible=twin_rig.PLAUSIBLE,
)
