"""What the live panel draws many times a second: each channel's value and strip, and the operating point."""

import math
import time
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from labkit.analysis.frame import Frame
from labkit.arrays import Array
from labkit.charts.model import Chart, Layer
from labkit.instruments.acquisition import Acquisition, Status
from labkit.instruments.faults import OK
from labkit.instruments.flags import in_words
from labkit.instruments.source import Source
from labkit.language import localized
from labkit.quantities.quantity import Quantity
from labkit.text import N_, say

STRIP_SECONDS, STRIP_BINS = 30, 100
# What a tile shows in place of a value.
_STATES = {
    "connecting": N_("connecting"),
    "not_scanned": N_("not scanned"),
    "silent": N_("silent"),
    "half_frame": N_("half frame"),
    "late_reply": N_("late reply"),
    "noise": N_("noise"),
    "unexpected_text": N_("unexpected text"),
    "overload": N_("overload"),
    "broken_loop": N_("broken loop"),
    "out_of_range": N_("out of range"),
    "no_data": N_("no data"),
    "rejected": N_("rejected"),
    "busy": N_("busy"),
    "disconnected": N_("disconnected"),
    "not_installed": N_("not installed"),
    "ended": N_("ended"),
    "stopped": N_("stopped"),
}


def best_first(charts: list[Chart], table: str, newest: int) -> list[Chart]:
    """Charts that hold the newest row lead. Among them come fits and heads, and then efficiencies."""

    def rank(chart: Chart) -> tuple[bool, bool, bool]:
        holds = any(layer.table == table and newest in layer.rows for layer in chart.layers)
        up = chart.plotted[table][1]
        main = bool(chart.residuals) or up in ("head", "rated_head", "head_corrected")
        return not holds, not main, not main and not up.endswith("efficiency")

    return sorted(charts, key=rank)


def tiles(acquisition: Acquisition, statuses: dict[str, Status]) -> list[dict[str, Any]]:
    recent, shown = acquisition.recent(STRIP_SECONDS), []
    for channel in acquisition.source.channels:
        status, step = statuses[channel.quantity], channel.resolution
        digits = f".{max(-math.floor(math.log10(step) + 1e-9), 0)}f" if step else ".5g"
        low, high, strip = (0.0, 0.0, "") if channel.solenoid else _strip(*recent[channel.quantity], step or 0.0)
        shown.append(
            {
                "state": status.state,
                "value": "" if status.value is None else localized(format(status.value + 0.0, digits)),
                "fault": say(_STATES.get(status.state, "")),
                "message": "" if channel.solenoid else status.message,
                "warning": in_words(status.flags),
                "grave": "too_high" in status.flags,
                "tap": _tap(channel.solenoid, status.time) if channel.solenoid else "",
                "steady": status.steady,
                "range": [localized(format(limit, digits)) for limit in (low, high)] if strip else ["", ""],
                "strip": strip,
            }
        )
    return shown


def faults(source: Source, statuses: dict[str, Status], quantities: Mapping[str, Quantity]) -> dict[str, Any]:
    """One line for each device that has a fault, with its details, and the advice for each state, once."""
    lines, advice = [], []
    for device in source.devices:
        alike: dict[tuple[str, str], list[str]] = {}
        for name in device.quantities:
            if (status := statuses[name]).state not in (OK, "connecting"):
                alike.setdefault((say(_STATES.get(status.state, "")), status.detail), []).append(quantities[name].label)
                advice.append(status.advice)
        if alike:
            states = ", ".join(dict.fromkeys(state for state, _ in alike))
            line = say("Device {name}: {states}", name=device.name, states=states) if device.name else states
            details = (f"{', '.join(labels)}: {detail or state}" for (state, detail), labels in alike.items())
            lines.append({"device": device.name, "line": line, "details": "\n".join(details)})
    return {"faults": lines, "advice": list(dict.fromkeys(advice))}


def switches(acquisition: Acquisition) -> dict[str, Any]:
    """A controller's lamps, what keeps it from starting anything, and what it may have left on."""
    if not (controller := acquisition.source.controller):
        return {"lamps": [], "obstacle": "", "alarm": ""}
    return {"lamps": controller.lamps.in_words(), "obstacle": controller.obstacle(), "alarm": controller.alarm}


def _tap(solenoid: str, read_at: float) -> str:
    if not read_at:
        return say("Tap {solenoid}, read when a point is recorded", solenoid=solenoid)
    if (seconds := time.time() - read_at) < 120:
        return say("Tap {solenoid}, read {seconds:.0f} s ago", solenoid=solenoid, seconds=seconds)
    return say("Tap {solenoid}, read {minutes:.0f} min ago", solenoid=solenoid, minutes=seconds // 60)


def _strip(times: Array, values: Array, step: float) -> tuple[float, float, str]:
    """An SVG path in a box 100 by 100, through the least and the greatest value of each bin, broken at faults."""
    if not np.isfinite(values).any():
        return 0.0, 0.0, ""
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    # Noise of a few steps must look as small as it is.
    margin = max(30 * step - (high - low), 0.01 * max(abs(low), abs(high)), 1e-12) / 2
    low, high = low - margin, high + margin
    bins, starts = np.unique(((times / STRIP_SECONDS + 1) * STRIP_BINS).astype(int), return_index=True)
    tops, bottoms = ((high - edge.reduceat(values, starts)) / (high - low) * 100 for edge in (np.maximum, np.minimum))
    path, pen = [], "M"
    for place, top, bottom in zip(bins.tolist(), tops.tolist(), bottoms.tolist(), strict=True):
        path.append("" if math.isnan(top) else f"{pen}{place} {top:.0f}V{bottom:.0f}")
        pen = "M" if math.isnan(top) else "L"
    return low, high, "".join(path)


def with_point(chart: Chart, frame: Frame | None) -> Chart:
    """The chart with the frame's last row marked as where the machine is now."""
    if frame is None:
        return chart
    known = {quantity.name: values[-1] / quantity.scale for quantity, values in frame.columns.items()}
    x, y = (np.array([known.get(name, np.nan)]) for name in chart.plotted[frame.name])
    if not np.isfinite(x + y).all():
        return chart
    return replace(chart, layers=[*chart.layers, Layer("points", x, y, say("Now"), 1, "cross", large=True)])
