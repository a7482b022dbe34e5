"""The pump as drawn, and what makes a drawing impossible. The defaults are the example of Correa (2016).

Every angle says in its key that it is taken from the tangent, since that source takes its own from the radius.
"""

from collections.abc import Iterator

from labkit.authoring import Rig, constant, option, say
from labkit.physics import impellers, pump_losses
from labkit.quantities.parameters import Parameter
from labkit.text import N_

INLET_ANGLE = "inlet_blade_angle_from_tangent"
OUTLET_ANGLE = "outlet_blade_angle_from_tangent"
DIFFUSER_ANGLE = "diffuser_angle_from_tangent"

Slider = tuple[float, float, float]


def _length(name: str, title: str, millimetres: float, help: str, slider: Slider, accuracy: str) -> Parameter:
    return constant(name, title, f"{millimetres:g} mm", "mm", (0.5, 5000), help, accuracy=accuracy).with_slider(*slider)


def _angle(name: str, title: str, degrees: float, most: float, slider: Slider) -> Parameter:
    help = "An angle that a drawing gives from the radius must be taken from 90°."
    return constant(name, title, f"{degrees:g} deg", "deg", (2, most), help, accuracy="1 deg").with_slider(*slider)


def _coefficient(name: str, title: str, default: float, most: float, help: str, slider: Slider) -> Parameter:
    title = f"{title} coefficient"
    return constant(name, title, f"{default:g}", "-", (0, most), help, accuracy="25 %").with_slider(*slider)


DIMENSIONS = (
    _length("eye_diameter", "Eye diameter D₁", 38, "Where the blades begin.", (20, 150, 1), "0.5 mm"),
    _length("impeller_diameter", "Impeller diameter D₂", 140, "At the blades' tips.", (60, 320, 1), "0.5 mm"),
    _length("diffuser_diameter", "Diffuser inlet diameter D₃", 180, "At least D₂.", (60, 400, 1), "0.5 mm"),
    constant(
        "shaft_diameter", "Shaft diameter d", "16 mm", "mm", (0, 2000), "In the eye; zero if none passes through.",
    ).with_slider(0, 60, 1),
    _length("passage_width", "Passage width b", 6, "The mean, between the shrouds.", (2, 40, 0.5), "0.2 mm"),
    _length("outlet_width", "Outlet width b₂", 6, "Between the shrouds, at the tips.", (2, 40, 0.5), "0.2 mm"),
    _length("diffuser_width", "Diffuser width b₃", 6, "At its inlet.", (2, 40, 0.5), "0.2 mm"),
    _angle(INLET_ANGLE, "Inlet blade β₁, from the tangent", 60, 89, (5, 85, 0.5)),
    _angle(OUTLET_ANGLE, "Outlet blade β₂, from the tangent", 40, 160, (10, 90, 0.5)),
    _angle(DIFFUSER_ANGLE, "Diffuser α₃, from the tangent", 30, 90, (3, 60, 0.5)),
    constant("blade_count", "Blades Z", "4", "-", (2, 40), "On the impeller.").as_whole_number().with_slider(2, 12, 1),
    constant(
        "seal_clearance", "Wear-ring clearance s", "0.125 mm", "mm", (0, 10), "Radial, on the eye's diameter.",
        accuracy="25 %",
    ).with_slider(0, 1, 0.025),
)  # fmt: skip
DUTY = (
    constant(
        "impeller_speed", "Speed n", "3200 rpm", "rpm", (50, 50_000), "The curves are drawn for it.",
    ).with_slider(700, 4000, 10),
    constant(
        "design_flow", "Design flow Q₀", "24.0012 m3/h", "m3/h", (0.01, 1e6),
        "Recirculation sets in below it. Scale it with the speed.",
    ).with_slider(2, 100, 0.5),
)  # fmt: skip
COEFFICIENTS = (
    _coefficient("friction_coefficient", "Wall friction", 0.008, 0.2, "Of the blade passages.", (0, 0.04, 0.0005)),
    _coefficient("diffuser_coefficient", "Diffuser loss", 0.9, 2, "The share of v²/2g that is lost.", (0, 1.2, 0.02)),
    _coefficient("disk_coefficient", "Disc friction", 0.005, 0.2, "For both faces together.", (0, 0.03, 0.0005)),
    _coefficient("recirculation_coefficient", "Recirculation", 0.005, 5, "At the eye.", (0, 1, 0.005)),
    _coefficient("contraction_coefficient", "Contraction", 0.8, 1, "Of the wear ring's gap.", (0.2, 1, 0.02)),
)
SWEEP = constant(
    "largest_flow", "Largest flow of the curves", "", "m3/h", (0.1, 1e7),
    "Left out, the curves end where the head has almost gone.", group="analysis",
)  # fmt: skip
METHOD = (
    constant(
        "side_gap_divisor", "Divisor of u₂² − u₁² in the leakage", "4", "-", (1, 100),
        "It is 4 for water that turns beside the impeller at half its speed.", group="method",
    ),
    option(
        "power_balance", "Disc friction and recirculation", "as_powers as_heads",
        "As heads they are charged to the leakage too, and the shaft power has no limit at shut-off.", group="method",
    ),
)  # fmt: skip
PARAMETERS = (*DIMENSIONS, *DUTY, *(each.as_no_dimension() for each in COEFFICIENTS), SWEEP, *METHOD)
SLIDERS = {
    "drawing": tuple(each.name for each in (*DUTY, *DIMENSIONS)),
    "coefficients": tuple(each.name for each in COEFFICIENTS),
}
PUBLISHED = {
    "gravity": "9.8066 m/s2",
    "water_temperature": "25 degC",
    "side_gap_divisor": "8",
    "power_balance": "as_heads",
}
_BY_NAME = {parameter.name: parameter for parameter in PARAMETERS}


def written(rig: Rig, name: str) -> str:
    return _BY_NAME[name].quantity.format(rig[name])


def faults(rig: Rig) -> Iterator[tuple[str, str]]:
    """Each pair of dimensions that cannot go together: the key of the first, and the reason."""
    eye, tip = rig["eye_diameter"], rig["impeller_diameter"]
    if rig["shaft_diameter"] >= eye:
        template = N_("The shaft, of {first}, fills the eye, of {second}. Make the shaft thinner or the eye wider.")
        yield _fault(rig, template, "shaft_diameter", "eye_diameter")
    if eye >= tip:
        template = N_("An eye of {first} leaves no room for blades on an impeller of {second}. Make D₁ less than D₂.")
        yield _fault(rig, template, "eye_diameter", "impeller_diameter")
    # The margin lets two equal diameters stay possible while one is nudged to find its uncertainty.
    if tip > rig["diffuser_diameter"] * (1 + 1e-6):
        template = N_("An impeller of {first} does not fit inside a diffuser of {second}. Make D₃ at least D₂.")
        yield _fault(rig, template, "impeller_diameter", "diffuser_diameter")


def _fault(rig: Rig, template: str, first: str, second: str) -> tuple[str, str]:
    return first, say(template, first=written(rig, first), second=written(rig, second))


def is_possible(rig: Rig) -> bool:
    return next(faults(rig), None) is None


def blade_speeds(rig: Rig) -> tuple[float, float]:
    """At the eye and at the tips."""
    speed = rig["impeller_speed"]
    inlet, outlet = (impellers.blade_speed(speed, rig[name]) for name in ("eye_diameter", "impeller_diameter"))
    return float(inlet), float(outlet)


def slip(rig: Rig) -> float:
    return float(impellers.wiesner_slip(rig[OUTLET_ANGLE], rig["blade_count"]))


def passage_size(rig: Rig) -> float:
    sizes = rig["impeller_diameter"], rig["passage_width"], rig[OUTLET_ANGLE], rig["blade_count"]
    return float(pump_losses.passage_size(*sizes))
