"""The names with which a whole practical is written. docs/writing-a-practical.md is the lesson.

They are public, and kept in every later release with the members that docs/reference.md lists.
"""

import importlib
from typing import TYPE_CHECKING, Any

from labkit.analysis.check import Check, Mistake
from labkit.analysis.findings import Finding, coverage
from labkit.analysis.formulas import RIG, Formula
from labkit.analysis.frame import Frame, ReducedTest
from labkit.analysis.plot import Plot
from labkit.analysis.practical import VISCOSITY, Calibration, Practical, Solution
from labkit.analysis.ranges import bounded, upper_limit
from labkit.analysis.table import Table
from labkit.analysis.zeros import GAUGE_ZERO, zeroed
from labkit.arrays import Array
from labkit.fitting.curves import Curve, fit, fit_power_law, significant_intercept, slope_through_origin
from labkit.fitting.uncertainty import Estimate
from labkit.quantities import glossary
from labkit.quantities.parameters import constant, option, words
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import Rig
from labkit.readings.labels import angle_in, kind_in
from labkit.simulation.interface import Bench, Control, Gauge
from labkit.simulation.model_bench import ModelBench, timed_volume
from labkit.simulation.seeded_random import SeededRandom
from labkit.text import say

if TYPE_CHECKING:
    from labkit.rigs.manometers import MANOMETER
    from labkit.rigs.metering import FLOW_METER, reference_meter
    from labkit.rigs.pipe.practical import FittingPractical
    from labkit.rigs.pump.practical import PumpPractical
    from labkit.session.own_practicals import register
    from labkit.teaching.contract import check_practical

__all__ = [
    "FLOW_METER",
    "GAUGE_ZERO",
    "MANOMETER",
    "RIG",
    "VISCOSITY",
    "Array",
    "Bench",
    "Calibration",
    "Check",
    "Control",
    "Curve",
    "Estimate",
    "Finding",
    "FittingPractical",
    "Formula",
    "Frame",
    "Gauge",
    "Mistake",
    "ModelBench",
    "Plot",
    "Practical",
    "PumpPractical",
    "Quantity",
    "ReducedTest",
    "Rig",
    "SeededRandom",
    "Solution",
    "Table",
    "angle_in",
    "bounded",
    "check_practical",
    "constant",
    "coverage",
    "fit",
    "fit_power_law",
    "glossary",
    "kind_in",
    "option",
    "reference_meter",
    "register",
    "say",
    "significant_intercept",
    "slope_through_origin",
    "timed_volume",
    "upper_limit",
    "words",
    "zeroed",
]

# Loaded on first use, so that no practical waits for another's rig.
_LAZY = {
    "FLOW_METER": "labkit.rigs.metering",
    "MANOMETER": "labkit.rigs.manometers",
    "FittingPractical": "labkit.rigs.pipe.practical",
    "PumpPractical": "labkit.rigs.pump.practical",
    "check_practical": "labkit.teaching.contract",
    "reference_meter": "labkit.rigs.metering",
    "register": "labkit.session.own_practicals",
}

if not TYPE_CHECKING:  # A type checker would otherwise take any name for one of these.

    def __getattr__(name: str) -> Any:
        if name not in _LAZY:
            raise AttributeError(f"module 'labkit.authoring' has no attribute {name!r}")
        return getattr(importlib.import_module(_LAZY[name]), name)


def __dir__() -> list[str]:
    return __all__
