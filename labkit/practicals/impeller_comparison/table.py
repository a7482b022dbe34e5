"""The readings: one sweep of the throttle for each impeller and speed."""

import numpy as np

from labkit.analysis.formulas import Formula
from labkit.analysis.table import Table
from labkit.physics import similarity
from labkit.quantities.glossary import (
    EFFICIENCY,
    FLOW,
    FLOW_CORRECTED,
    HEAD,
    HEAD_CORRECTED,
    HYDRAULIC_POWER,
    POWER_CORRECTED,
    SHAFT_POWER,
    SPEED,
)
from labkit.quantities.quantity import Quantity, label
from labkit.quantities.rig import Rig
from labkit.rigs.pump import pump_rig
from labkit.rigs.twin_pump import twin_rig
from labkit.rigs.twin_pump.twin_rig import CURRENT, NOMINAL_SPEED, OPENING, VOLTAGE

IMPELLER = label("impeller", "Impeller", "impeller name, impeller type, rotor, rodete, impulsor, impeler")
HYDRAULIC_CORRECTED = HYDRAULIC_POWER.called("hydraulic_power_corrected", "Corrected hydraulic power")


def _columns(rig: Rig) -> dict[Quantity, str]:
    needless = () if rig.choice("power_meter") == "electric" else (VOLTAGE, CURRENT)
    return {IMPELLER: "", OPENING: "%"} | {q: unit for q, unit in twin_rig.columns(rig).items() if q not in needless}


READINGS = Table(
    "readings",
    "Readings",
    "Test the original impeller first, and then another at the same speeds and openings. Name the impeller on the "
    "first row of its test; the name carries down.",
    _columns,
    accepted=(*twin_rig.INPUTS, EFFICIENCY),
    formulas=(
        Formula(SPEED, (NOMINAL_SPEED,), np.positive),
        twin_rig.NOMINAL_FORMULA,
        *twin_rig.FORMULAS,
        Formula(EFFICIENCY, (HYDRAULIC_POWER, SHAFT_POWER), np.divide, preferred=True),
        *pump_rig.corrections("comparison_speed", FLOW_CORRECTED, HEAD_CORRECTED, POWER_CORRECTED),
        Formula(HYDRAULIC_CORRECTED, (HYDRAULIC_POWER, SPEED, "comparison_speed"), similarity.power_at),
    ),
    derived=(FLOW, HEAD, HYDRAULIC_POWER, SHAFT_POWER, EFFICIENCY, FLOW_CORRECTED, HEAD_CORRECTED),
    essential=(FLOW, HEAD, HYDRAULIC_POWER, EFFICIENCY, NOMINAL_SPEED),
    series=(IMPELLER, NOMINAL_SPEED),
    driver=FLOW,
    knee=True,
    plausible=twin_rig.PLAUSIBLE,
)
