"""The fitted curves of the vacuum-tank test, and the headline values read from them."""

import math
from dataclasses import dataclass, replace

import numpy as np

from labkit.arrays import Array
from labkit.authoring import Curve, Estimate, Frame, Quantity, ReducedTest, Solution, fit, glossary as g
from labkit.physics import cavitation, similarity
from labkit.practicals.cavitation_vacuum_tank import means
from labkit.practicals.cavitation_vacuum_tank.maker import MakerCurve, maker_curve, vacuum_needed
from labkit.practicals.cavitation_vacuum_tank.means import NPSH_CORRECTED, near
from labkit.practicals.cavitation_vacuum_tank.tables import DISPLAY_FLOW, HEAD_DROP, METER_ERROR, TRUE_FLOW
from labkit.quantities.quantity import number
from labkit.rigs.pump.pump_rig import NPSH_REQUIRED
from labkit.rigs.suction.design_point import THOMA

DUTY_FLOW = g.FLOW.called("duty_flow", "Duty flow")
DUTY_NPSH = NPSH_REQUIRED.called("npsh_required", "NPSH required at the duty flow, by head drop")
DUTY_BY_EAR = NPSH_REQUIRED.called("npsh_by_ear", "NPSH required there, by ear")
DUTY_CATALOGUE = NPSH_REQUIRED.called("npsh_catalogue", "NPSH required there, by the maker")
DUTY_HEAD = g.HEAD.called("duty_head", "Head there")
SUCTION_SPECIFIC_SPEED = number("suction_specific_speed", "Suction specific speed (rpm, m³/s, m)", "nₛₛ")
SIMILARITY_RATIO = number("similarity_ratio", "NPSH at other speeds over what similarity predicts")
MEAN_METER_ERROR = METER_ERROR.called("meter_error", "Mean error of the flowmeter")
RESULTS = (
    DUTY_NPSH,
    DUTY_BY_EAR,
    DUTY_CATALOGUE,
    DUTY_FLOW,
    DUTY_HEAD,
    THOMA,
    SUCTION_SPECIFIC_SPEED,
    SIMILARITY_RATIO,
    MEAN_METER_ERROR,
)
TITLES = {
    "onsets": "Onsets by head drop, averaged",
    "by_ear_means": "Onsets by ear, averaged",
    "evacuation_onsets": "Onsets within the evacuations",
    "flowmeter_means": "Flowmeter check, averaged",
    "vacuum_needed": "Vacuum needed, by the maker's curve",
}


@dataclass(frozen=True)
class Curves:
    """``nominal`` and ``others`` are the mean onsets at the set threshold, at the nominal speed and away from it."""

    onsets: Frame
    nominal: Frame
    others: Frame
    heard: Frame
    fills: Frame
    required: Curve | None
    by_ear: Curve | None
    head: Curve | None
    meter: Curve | None
    panel: Curve | None


def solve(test: ReducedTest) -> Solution[Curves]:
    rig, maker = test.rig, maker_curve(test, NPSH_REQUIRED)
    onsets = means.onsets("onsets", means.BY_DROP_COLUMNS, [test["head_drop"], test["other_speed"]], maker)
    by_ear = means.onsets("by_ear_means", means.BY_EAR_COLUMNS, [test["by_ear"]], maker)
    fills = means.fills(test["flowmeter_check"], rig)
    chosen = onsets.where(near(onsets[HEAD_DROP], rig["head_drop"], HEAD_DROP))
    usual = near(chosen[g.SPEED], maker.speed, g.SPEED)
    nominal, heard = chosen.where(usual), by_ear.where(near(by_ear[g.SPEED], maker.speed, g.SPEED))
    sweep, panel = test["head_curve"].used(), test["display_check"].used()
    curves = Curves(
        onsets,
        nominal,
        chosen.where(~usual),
        heard,
        fills,
        required=fit(nominal[g.FLOW], nominal[NPSH_REQUIRED], 2),
        by_ear=fit(heard[g.FLOW], heard[NPSH_REQUIRED], 2),
        head=fit(
            np.asarray(similarity.flow_at(sweep[g.FLOW], sweep[g.SPEED], maker.speed)),
            np.asarray(similarity.head_at(sweep[g.HEAD], sweep[g.SPEED], maker.speed)),
            2,
        ),
        meter=fit(fills[g.FLOW], fills[TRUE_FLOW], 1),
        panel=fit(panel[DISPLAY_FLOW], panel[g.FLOW], 1),
    )
    results = _at_duty(curves, rig["duty_flow"], maker) | {
        SIMILARITY_RATIO: _similarity_ratio(curves),
        MEAN_METER_ERROR: _mean(test["flowmeter_check"].used(METER_ERROR)[METER_ERROR]),
    }
    tables = onsets, by_ear, means.crossings(test["evacuation"], rig), fills, vacuum_needed(maker, rig)
    return Solution(curves, results, tables)


def reaches(curve: Curve, flow: float) -> bool:
    """Within the flows tested, or at the same setting as the first or the last of them."""
    return curve.covers(flow) or bool(near(np.array([curve.low, curve.high]), flow, g.FLOW).any())


def _at_duty(curves: Curves, flow: float, maker: MakerCurve) -> dict[Quantity, Estimate | float]:
    npsh, by_ear, head = (
        curve.at(flow) if curve and reaches(curve, flow) else Estimate(math.nan)
        for curve in (curves.required, curves.by_ear, curves.head)
    )
    results: dict[Quantity, Estimate | float] = {
        DUTY_FLOW: flow,
        DUTY_NPSH: npsh,
        DUTY_BY_EAR: by_ear,
        DUTY_HEAD: head,
        DUTY_CATALOGUE: maker.at(flow),
    }
    if npsh.value > 0:
        speed, share = float(similarity.flow_specific_speed(maker.speed, flow, npsh.value)), npsh.scatter / npsh.value
        results[SUCTION_SPECIFIC_SPEED] = Estimate(speed, 0.75 * speed * share, npsh.freedom)
        if head.value > 0:
            thoma = float(cavitation.thoma(npsh.value, head.value))
            results[THOMA] = Estimate(thoma, thoma * math.hypot(share, head.scatter / head.value), npsh.freedom)
    return results


def _similarity_ratio(curves: Curves) -> Estimate:
    """Points of other speeds, moved to the nominal one, over the curve measured there."""
    curve, rows = curves.required, curves.others
    if not curve:
        return Estimate(math.nan)
    # The slack keeps a point on the very end of the curve from coming and going with the last digit.
    rows = rows.where((rows[g.FLOW_CORRECTED] >= 0.9999 * curve.low) & (rows[g.FLOW_CORRECTED] <= 1.0001 * curve.high))
    if len(rows) < 2:
        return Estimate(math.nan)
    flows = rows[g.FLOW_CORRECTED]
    mean, middle = _mean(rows[NPSH_CORRECTED] / curve(flows)), curve.at(float(flows.mean()))
    return replace(mean, scatter=float(np.hypot(mean.scatter, np.divide(mean.value * middle.scatter, middle.value))))


def _mean(values: Array) -> Estimate:
    if len(values) < 2:
        return Estimate(math.nan)
    return Estimate(float(values.mean()), float(values.std(ddof=1)) / math.sqrt(len(values)), len(values) - 1)
