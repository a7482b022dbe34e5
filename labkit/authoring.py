"""The names with which a whole practical is written. docs/writing-a-practical.md is the lesson.

They are public, and kept in every later release with the members that docs/reference.md lists.
"""

import importlib
from typing import TYPE_CHECKING, Any

from labkit.analysis.check import Check, Mistake
from labkit.analysis.findings import Finding
from labkit.analysis.formulas import Formula
from labkit.analysis.frame import Frame, ReducedTest
from labkit.analysis.plot import Plot
from labkit.analysis.practical import Practical, Solution
from labkit.analysis.ranges import bounded
from labkit.analysis.table import Table
from labkit.fitting.curves import Curve, fit
from labkit.fitting.uncertainty import Estimate
from labkit.quantities import glossary
from labkit.quantities.parameters import constant, option
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import Rig
from labkit.simulation.interface import Bench, Control, Gauge
from labkit.simulation.model_bench import ModelBench
from labkit.simulation.seeded_random import SeededRandom
from labkit.text import say

if TYPE_CHECKING:
    from labkit.rigs.metering import FLOW_METER
    from labkit.rigs.pipe.practical import FittingPractical
    from labkit.rigs.pump.practical import PumpPractical
    from labkit.session.own_practicals import register
    from labkit.teaching.contract import check_practical

__all__ = [
    "FLOW_METER",
    "Bench",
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
    "bounded",
    "check_practical",
    "constant",
    "fit",
    "glossary",
    "option",
    "register",
    "say",
]

# Loaded on first use, so that no practical waits for another's rig.
_LAZY = {
    "FLOW_METER": "labkit.rigs.metering",
    "FittingPractical": "labkit.rigs.pipe.practical",
    "PumpPractical": "labkit.rigs.pump.practical",
    "check_practical": "labkit.teaching.contract",
    "register": "labkit.session.own_practicals",
}

if not TYPE_CHECKING:  # A type checker would otherwise take any name for one of these.

    def __getattr__(name: str) -> Any:
        if name not in _LAZY:
            raise AttributeError(f"module 'labkit.authoring' has no attribute {name!r}")
        return getattr(importlib.import_module(_LAZY[name]), name)


def __dir__() -> list[str]:
    return __all__
