"""The constants and options of a turbine bench, and those that follow from its readings."""

from collections.abc import Mapping

import numpy as np

from labkit.analysis.frame import ReducedTest
from labkit.quantities.glossary import SPEED
from labkit.quantities.parameters import Parameter, constant, option
from labkit.quantities.rig import BENCH, DEFAULT, Rig
from labkit.rigs import metering
from labkit.rigs.turbine import unit_quantities
from labkit.rigs.turbine.columns import INLET_PRESSURE, LOAD_CELL, MICROMETER, NET_HEAD, TRANSDUCER
from labkit.rigs.turbine.openings import OTHER_SCALES
from labkit.text import say

# Not a setting: it is known when the table gives the net head itself, and has no inlet gauge to steer by.
NO_GAUGE = "no_inlet_gauge"
_BORES = (0.002, 10)
_MICROMETER_ENDS = ("micrometer_open", "micrometer_closed")
# What describes the default bench alone, and would mislead on any other.
_PARTICULAR = (
    "outlet_diameter", "draft_tube_diameter", "draft_gauge_height", "runner_diameter", *_MICROMETER_ENDS,
    "plate_openings",
)  # fmt: skip
_ANALYSIS = (
    constant(
        "efficiency_levels", "Contour levels", "", "%", (0.1, 99),
        "Such as 40, 50, 55. Left out, six round values below the summit.", group="analysis",
    ).as_list(),
    constant(
        "cut_level", "Level to cut the curves at", "", "%", (0.1, 99),
        "Its crossings are ringed on the curves and on the hill. Left out, the second highest contour.",
        group="analysis",
    ),
    constant(
        "efficiency_degree", "Highest degree", "4", "-", (2, 6),
        "Of the efficiency curves. Four or five points get a parabola, and each three more allow one degree more.",
        group="analysis",
    ).as_whole_number(),
)  # fmt: skip
_METHOD = (
    option(
        "efficiency_flow", "Flow in the hydraulic power", "own_row series_mean",
        "The series' mean is a shortcut, and is wrong wherever the flow changes with speed.", group="method",
    ),
    option("series_mean", "Mean flow of a series", "arithmetic geometric", "Guides differ.", group="method"),
    constant(
        "mean_flow_step", "Rounding of that mean", "", "m3/h", (1e-6, 10), "Left out, it is not rounded.",
        group="method",
    ),
    option(
        "negative_efficiency", "Negative efficiencies", "kept zero", "Friction can give one at runaway.", group="method"
    ),
    constant(
        "head_per_bar", "Head of 1 bar", "", "m", (9, 11), "Left out, it follows from density and gravity.",
        group="method",
    ),
)  # fmt: skip


def parameters(
    *, inlet_diameter: str, gauge_height: str, runner_diameter: str = "", scales: str, channels: str
) -> tuple[Parameter, ...]:
    """What every turbine has. ``scales`` and ``channels`` are choices, with the bench's own first."""
    return (
        constant(
            "target_head", "Target head", "", "m", (0.001, 2000),
            "Every reading is corrected to it. Left out, the median net head to two significant figures.",
        ).as_no_dimension(),
        constant(
            "inlet_diameter", "Inlet bore", inlet_diameter, "m", _BORES,
            "At the inlet gauge. For a section that is not round, the bore of the same area.", accuracy="0.3 %",
        ),
        constant(
            "gauge_height", "Height of the inlet gauge", gauge_height, "m", (-100, 100),
            "Above the tailwater, the outlet gauge if there is one, or an impulse turbine's jet.", accuracy="5 mm",
        ),
        constant(
            "runner_diameter", "Runner diameter", runner_diameter, "m", (0.005, 15),
            "A Pelton wheel's is that of its pitch circle. Needed for n₁₁, Q₁₁ and the speed coefficients.",
            accuracy="0.3 %",
        ),
        option(
            "opening_scale", "Opening is read as", f"{scales} {OTHER_SCALES}",
            "Chooses the form's columns, and the unit of an opening that has none.", group="metering",
        ).worded(
            micrometer="A micrometer's reading",
            percent="Per cent of full opening",
            millimetres="Travel in millimetres",
            degrees="An angle",
            turns="Turns of a handwheel",
            numbers="Numbered positions",
            letters="Lettered or named positions",
        ),
        constant(
            "full_opening", "Opening at the end of its travel", "", "-", (-10_000, 10_000),
            "A number as in the table. No further opening is asked for there. An opening in % needs none.",
            group="analysis",
        ),
        option("torque_channel", "Torque channel in use", channels, "Where there are two.", group="metering").worded(
            load_cell="The load cell",
            transducer="The torque transducer",
        ).shown_with("power_meter", "torque").chosen_by_students(),
        unit_quantities.OPTION,
        *metering.FLOW_PARAMETERS,
        *metering.POWER_PARAMETERS,
        *_ANALYSIS,
        *_METHOD,
    )  # fmt: skip


def reaction_parameters(
    *, outlet_diameter: str, draft_tube_diameter: str, draft_gauge_height: str, micrometer: tuple[str, str]
) -> tuple[Parameter, ...]:
    """The draft tube, and the ends of the guide vanes' micrometer scale: fully open, then closed."""
    zero = "If the micrometer's zero has moved, shift both ends of the scale."
    return (
        constant(
            "outlet_diameter", "Draft-tube exit bore", outlet_diameter, "m", _BORES,
            "The velocity head there is taken off the net head. Unknown, it is neglected.",
        ),
        constant("draft_tube_diameter", "Draft-tube inlet bore", draft_tube_diameter, "m", _BORES, "At its gauge."),
        constant(
            "draft_gauge_height", "Height of the draft-tube gauge", draft_gauge_height, "m", (-100, 100),
            "Above the tailwater.",
        ),
        *(
            Parameter(MICROMETER.called(name, label), default, zero, (-500, 500)).measured_by_students("2 mm")
            for name, label, default in (
                ("micrometer_open", "Micrometer when fully open", micrometer[0]),
                ("micrometer_closed", "Micrometer when closed", micrometer[1]),
            )
        ),
        option(
            "draft_loss_flow", "Flow in the draft-tube loss", "measured corrected",
            "The pressure there is a measured one, so the flow should be too.", group="method",
        ),
    )  # fmt: skip


SHOWN_OPENING = constant(
    "shown_opening", "Opening to look at closely", "", "-", (-10_000, 10_000),
    "A number as in the table. Left out, the opening with the highest peak.", group="analysis",
)  # fmt: skip


def complete(test: ReducedTest, declared: Mapping[str, Parameter]) -> Rig:
    """A lone torque channel is the one in use, and another bench inherits none of the default one's details."""
    rig, frame = test.rig, test["readings"]
    channels = {"load_cell": LOAD_CELL, "transducer": TRANSDUCER}
    read = [name for name, quantity in channels.items() if frame.has(quantity)]
    if len(read) == 1 and read[0] != rig.choice("torque_channel"):
        rig = rig.following("torque_channel", read[0], say("the only one read"))
    if frame.has(NET_HEAD) and INLET_PRESSURE not in frame.units:
        rig = rig.holding(NO_GAUGE, "yes")
    if unit_quantities.are_given(frame, rig) and not frame.has(SPEED) and not rig.based_on_example:
        return _without(rig, _PARTICULAR)
    if not rig.stated("inlet_diameter") or rig.based_on_example:
        return rig
    inlet = declared["inlet_diameter"]
    usual = inlet.read(inlet.default)
    particular: tuple[str, ...] = _PARTICULAR
    if isinstance(usual, float) and abs(rig["inlet_diameter"] / usual - 1) < 0.053:
        # It may be the default bench, but a micrometer that nobody read is no part of the results.
        unread = rig.sources["inlet_diameter"] != BENCH and len(frame) and not frame.has(MICROMETER)
        particular = _MICROMETER_ENDS if unread else ()
    return _without(rig, particular)


def _without(rig: Rig, particular: tuple[str, ...]) -> Rig:
    unknown = [name for name in particular if rig.knows(name) and rig.sources[name] == DEFAULT]
    return Rig(
        rig.values | dict.fromkeys(unknown),
        rig.texts | dict.fromkeys(unknown, ""),
        rig.sources | dict.fromkeys(unknown, say("not given for this bench")),
        rig.vocabulary,
    )


def with_target_head(test: ReducedTest) -> Rig:
    if test.rig.knows("target_head"):
        return test.rig
    frame = test["readings"]
    heads = frame[NET_HEAD][frame.included & (frame[NET_HEAD] > 0)]
    if not heads.size:
        return test.rig
    # The slight lift keeps a median such as 12.5 m off the edge between two roundings.
    rounded = float(f"{np.median(heads) * (1 + 1e-5):.2g}")
    return test.rig.following("target_head", rounded, say("median of the readings"))
