"""A pump's fitted curves at one speed, and its maker's beside them."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from labkit.analysis.frame import Frame, ReducedTest
from labkit.analysis.plot import Plot
from labkit.charts.model import MUTED
from labkit.fitting.curves import Curve, Peak, fit, fit_up_to
from labkit.fitting.uncertainty import Estimate
from labkit.physics import similarity
from labkit.quantities.glossary import EFFICIENCY, FLOW, HEAD, SHAFT_POWER
from labkit.quantities.parameters import constant, option
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import Rig
from labkit.rigs.pump.findings import reaches_shut_off
from labkit.rigs.pump.pump_rig import IMPELLER, MAKER
from labkit.text import say

EFFICIENCY_FIT = (
    constant(
        "efficiency_degree",
        "Degree of the efficiency curve",
        "4",
        "-",
        (2, 6),
        "Lowered while the points are too few for it.",
        group="analysis",
    ).as_whole_number(),
    option(
        "efficiency_through_origin",
        "Efficiency curve through the origin",
        "no yes",
        "Forces zero efficiency at zero flow.",
    ),
)


@dataclass(frozen=True)
class PumpCurves:
    """Head, shaft power and efficiency against flow in one sweep. Each is None while the points are too few.

    ``peak`` is the best-efficiency point, with its flow as ``x`` and its efficiency as ``y``.
    """

    head: Curve | None
    power: Curve | None
    efficiency: Curve | None
    peak: Peak | None

    @property
    def shut_off_head(self) -> Estimate | None:
        """There is none if the readings stop far short of zero flow."""
        return self.head.at(0.0) if self.head and reaches_shut_off(self.head) else None


def fit_curves(
    frame: Frame, rig: Rig, flow: Quantity = FLOW, head: Quantity = HEAD, shaft_power: Quantity = SHAFT_POWER
) -> PumpCurves:
    used = frame.used()
    x, degree = used[flow], int(rig["efficiency_degree"])
    if not rig.stated("efficiency_degree"):
        # A high degree through few points wanders between them.
        degree = min(degree, max(int(np.isfinite(used[EFFICIENCY]).sum()) // 2, 2))
    if rig.choice("efficiency_through_origin") == "yes":
        tries = (fit(x, used[EFFICIENCY], range(1, top + 1)) for top in range(degree, 1, -1))
        efficiency = next(filter(None, tries), None)
    else:
        efficiency = fit_up_to(x, used[EFFICIENCY], degree)
    return PumpCurves(
        fit(x, used[head], 2), fit(x, used[shaft_power], 1), efficiency, efficiency.peak() if efficiency else None
    )


def degrees_of(efficiencies: Iterable[Curve | None]) -> dict[str, list[int]]:
    """What ``Practical.degrees_fitted`` gives for these efficiency curves."""
    return {"efficiency_degree": [max(curve.powers) for curve in efficiencies if curve]}


def plot_maker(plot: Plot, test: ReducedTest, quantity: Quantity, speed: float | None = None) -> None:
    """The maker's points joined by straight lines, one line for each impeller, moved to ``speed`` if given."""
    curves, own = test[MAKER.name].used(FLOW, quantity).series(), test.rig["maker_speed"]
    law = similarity.power_at if quantity is SHAFT_POWER else similarity.head_at
    for (diameter,), points in curves.items():
        points = points.where(np.argsort(points[FLOW]))
        flow = np.asarray(similarity.flow_at(points[FLOW], own, speed or own))
        values = np.asarray(law(points[quantity], own, speed or own))
        name = say("Maker's curve, moved to this speed") if speed else say("Maker's curve")
        plot.line(flow, values, name, colour=MUTED, dash="dashed")
        if isinstance(diameter, float):
            plot.text(flow[len(flow) // 2], values[len(flow) // 2], IMPELLER.format(diameter))
    if not curves and not speed:
        plot.note(say("No maker's curve is loaded."))
