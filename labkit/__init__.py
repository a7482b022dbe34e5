"""Jupyter courseware for a fluid-machinery laboratory.

The names in ``__all__`` and those of ``labkit.physics`` are the public interface; all else is private.
They load on first use, so that ``python -m labkit.bootstrap`` runs before anything is installed.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from labkit.analysis.result import Analysis
    from labkit.api import analyse, printed, report, verify
    from labkit.errors import Refusal
    from labkit.practicals.sensor_calibration.widget import calibration
    from labkit.practicals.water_hammer.simulator import surge_simulator
    from labkit.practicals.water_hammer.trace_viewer import traces
    from labkit.widgets.check import check
    from labkit.widgets.form import Form, form
    from labkit.widgets.hand_in import hand_in
    from labkit.widgets.instrument_setup import set_up_instruments
    from labkit.widgets.live import live
    from labkit.widgets.marking import marking_form
    from labkit.widgets.meter_calibration import meter_calibration
    from labkit.widgets.output import show
    from labkit.widgets.question import question
    from labkit.widgets.sliders import sliders

__version__ = "0.2.0"
__all__ = [
    "Analysis",
    "Form",
    "Refusal",
    "analyse",
    "calibration",
    "check",
    "form",
    "hand_in",
    "live",
    "marking_form",
    "meter_calibration",
    "printed",
    "question",
    "report",
    "set_up_instruments",
    "show",
    "sliders",
    "surge_simulator",
    "traces",
    "verify",
]

_HOMES = {
    "labkit.api": ("analyse", "printed", "report", "verify"),
    "labkit.errors": ("Refusal",),
    "labkit.analysis.result": ("Analysis",),
    "labkit.widgets.check": ("check",),
    "labkit.widgets.hand_in": ("hand_in",),
    "labkit.widgets.question": ("question",),
    "labkit.practicals.sensor_calibration.widget": ("calibration",),
    "labkit.widgets.form": ("Form", "form"),
    "labkit.widgets.instrument_setup": ("set_up_instruments",),
    "labkit.widgets.live": ("live",),
    "labkit.widgets.marking": ("marking_form",),
    "labkit.practicals.water_hammer.simulator": ("surge_simulator",),
    "labkit.widgets.meter_calibration": ("meter_calibration",),
    "labkit.widgets.output": ("show",),
    "labkit.widgets.sliders": ("sliders",),
    "labkit.practicals.water_hammer.trace_viewer": ("traces",),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(module), name)
    raise AttributeError(f"module 'labkit' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
