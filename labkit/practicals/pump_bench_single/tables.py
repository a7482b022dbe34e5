"""The readings of the single-pump test, its onsets of cavitation, and the constants that only it needs."""

from dataclasses import replace

import numpy as np

from labkit.analysis.formulas import RIG
from labkit.arrays import Array, Values
from labkit.authoring import Formula, Mistake, Quantity, Rig, Table, constant, glossary as g, option
from labkit.physics import cavitation, systems
from labkit.physics.constants import GRAVITY
from labkit.quantities.quantity import label, pressure
from labkit.rigs import metering
from labkit.rigs.pump.pump_rig import NPSH_REQUIRED
from labkit.rigs.suction import suction_rig
from labkit.rigs.suction.onset import NPSH_AVAILABLE
from labkit.rigs.twin_pump import twin_rig
from labkit.rigs.twin_pump.twin_rig import NOMINAL_SPEED, OPENING, OVERALL_EFFICIENCY
from labkit.text import N_

PUMP = label("pump", "Pump", "bomba, machine")
_INSTRUMENTS = (N_("dials"), N_("sensors"), N_("manual"), N_("automated"))
READ_ON = label("read_on", "Read on", "series, serie, instruments, instrumentos", words=_INSTRUMENTS)
NOTICED_BY = label("noticed_by", "Noticed by", "onset, criterion, criterio", words=(N_("bubbles"), N_("noise")))
SYSTEM_LOSS = g.HEAD.called("system_loss", "Loss in the open loop", "hₗ")
SUCTION_LOSS = g.HEAD.called("suction_loss", "Loss in the suction pipe", "hₛ")
FACE_TAPS = {
    letter: pressure(f"face_tap_{letter.lower()}", f"Face tap {letter}", f"p{letter}", f"tap {letter}, toma {letter}")
    for letter in "ABC"
}
PARAMETERS = (
    constant(
        "model_diameter",
        "Impeller diameter of pump B",
        "101.8 mm",
        "mm",
        (10, 5000),
        "For the prediction of one pump from the other. Leave it out if there is only one pump.",
    ).of_optional_part(),
    constant(
        "prediction_speed",
        "Speed of the prediction",
        "1500 rpm",
        "rpm",
        (50, 50_000),
        "Pump B predicts the series of pump A that lies nearest to it.",
        group="analysis",
    ),
    constant(
        "suction_lift", "Pump's axis above the water", "0.445 m", "m", (-100, 10), "Negative if the suction is flooded."
    ),
    *(
        replace(parameter, default="0 m") if parameter.name == "inlet_gauge_height" else parameter
        for parameter in suction_rig.PARAMETERS
        if parameter.name in ("inlet_gauge_height", "vapour_pressure")
    ),
    option(
        "face_taps", "The face taps are read", "no yes", "Adds their columns to a blank form.", group="metering"
    ).chosen_by_students(),
    constant(
        "face_tap_radii",
        "Radii of face taps A, B and C",
        "",
        "mm",
        (0, 2500),
        "Such as 65, 50, 35 mm. Left out, the chart goes by the taps' names.",
    ).as_list(),
)
_COUNTED_TWICE = "The pipes' losses seem to have been added. The pump's gauges already feel them."


def _loop_as_length(rig: Rig) -> float:
    """The length of delivery pipe that loses as much as the open loop. Gravity cancels, and may not be known yet."""
    rig = rig.holding("gravity", GRAVITY)
    metre = systems.pipe_resistance(rig["outlet_diameter"], 1.0, rig["friction_factor"], 0.0, rig["gravity"])
    return twin_rig.resistance(rig, throttled=False) / float(metre) if metre else 0.0


MISTAKES = (
    # The losses are added in place of the velocity heads, as the source does, or on top of them.
    Mistake(_COUNTED_TWICE, rig={"head_between": "gauges_plus_system"}),
    Mistake(_COUNTED_TWICE, rig={"outlet_tap_distance": _loop_as_length}),
)


def _entered(rig: Rig) -> dict[Quantity, str]:
    taps = dict.fromkeys(FACE_TAPS.values(), "ftH2O") if rig.choice("face_taps") == "yes" else {}
    return {PUMP: "", READ_ON: "", NOMINAL_SPEED: "rpm", OPENING: "%"} | twin_rig.columns(rig) | taps


def _npsh_from_layout(loss: Array, atmospheric_pressure: float, rig: Rig) -> Values:
    """At the tank's surface, less the lift and what the open suction pipe loses."""
    names = ("vapour_pressure", "inlet_diameter", "density", "gravity")
    at_surface = cavitation.npsh_available(
        0.0, 0.0, atmospheric_pressure=atmospheric_pressure, **{name: rig[name] for name in names}
    )
    return at_surface - rig["suction_lift"] - loss


READINGS = Table(
    "readings",
    "Readings",
    "Throttle from wide open to shut at one speed. Write the nominal speed on the first row of each sweep. Name the "
    "pump (A or B) and what it was read on (dials or sensors) only if you have both. These carry down.",
    _entered,
    accepted=(*twin_rig.INPUTS, g.EFFICIENCY, twin_rig.HIGH_TAP, *FACE_TAPS.values()),
    formulas=(
        twin_rig.NOMINAL_FORMULA,
        *(
            replace(formula, preferred=True) if formula.target is g.EFFICIENCY else formula
            for formula in twin_rig.FORMULAS
        ),
        Formula(g.SHAFT_POWER, (g.HYDRAULIC_POWER, g.EFFICIENCY), np.divide),
        Formula(SYSTEM_LOSS, (g.FLOW, RIG), twin_rig.loop_loss),
        Formula(SUCTION_LOSS, (g.FLOW, RIG), lambda flow, rig: twin_rig.suction_resistance(rig) * flow**2),
        Formula(NPSH_AVAILABLE, (SUCTION_LOSS, "atmospheric_pressure", RIG), _npsh_from_layout),
    ),
    derived=(g.FLOW, g.HEAD, g.HYDRAULIC_POWER, g.SHAFT_POWER, g.ELECTRIC_POWER, g.EFFICIENCY, OVERALL_EFFICIENCY),
    essential=(g.FLOW, g.HEAD, g.SHAFT_POWER, g.EFFICIENCY),
    series=(NOMINAL_SPEED, PUMP, READ_ON),
    driver=g.FLOW,
    plausible=twin_rig.PLAUSIBLE,
)
ONSETS = Table(
    "onsets",
    "Cavitation",
    "Optional. At each of several flows, close the suction valve until cavitation begins. Say how you noticed it.",
    lambda rig: (
        {NOTICED_BY: ""}
        | {q: unit for q, unit in twin_rig.columns(rig).items() if q in (g.SPEED, *metering.FLOW_INPUTS)}
        | {g.SUCTION_PRESSURE: "ftH2O"}
    ),
    accepted=(g.POINT, *metering.FLOW_INPUTS),
    formulas=(*metering.FLOW_FORMULAS, replace(suction_rig.NPSH_FORMULA, target=NPSH_REQUIRED)),
    identifying=(NOTICED_BY,),
    answers={g.SUCTION_PRESSURE: g.FLOW},
)
