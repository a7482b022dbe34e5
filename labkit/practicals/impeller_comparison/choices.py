"""What a designer chooses. The defaults are the choices of Avilés and Burneo (2013), which give no impeller."""

from labkit.authoring import Rig, constant, option
from labkit.quantities.parameters import Parameter
from labkit.quantities.rig import RIG_FILE, STARTING_VALUES


def _choice(name: str, title: str, default: str, bounds: tuple[float, float], help: str, *slider: float) -> Parameter:
    """Its fixed unit is that of its default. ``slider`` is the two ends and the step."""
    unit = default.partition(" ")[2] or "-"
    choice = constant(name, title, default, unit, bounds, help, group="design")
    return choice.with_slider(*slider) if slider else choice


PARAMETERS = (
    _choice("duty_head", "Head of the present duty", "25.05 m", (0.1, 2000), "The design starts from it.", 5, 40, 0.05),
    _choice("duty_flow", "Flow of the present duty", "2.3 L/s", (0.01, 1e4), "At that head.", 0.5, 6, 0.05),
    _choice(
        "head_gain", "Head to be gained", "10 %", (-80, 400),
        "The flow falls by the same factor, so the hydraulic power is kept.", -30, 30, 1,
    ),
    _choice("design_speed", "Design speed", "3000 rpm", (50, 50_000), "Of the shaft.", 1500, 4000, 50),
    _choice(
        "design_efficiency", "Assumed pump efficiency", "47 %", (1, 100),
        "From a chart of efficiency against specific speed. It sets the shaft power.", 20, 90, 1,
    ),
    _choice(
        "hydraulic_efficiency", "Assumed hydraulic efficiency", "51.2 %", (1, 100),
        "Head over the blades' work. It leaves out leakage, disc friction and the bearings.", 40, 100, 0.2,
    ),
    _choice(
        "eye_flow_coefficient", "Flow coefficient of the eye", "0.2", (0.02, 2), "Usually 0.2 to 0.3.", 0.15, 0.35, 0.01
    ),
    _choice(
        "inlet_acceleration", "Meridional velocity at the blades over the eye's", "1.2", (0.3, 3),
        "Usually 1.05 to 1.2.", 1, 1.3, 0.01,
    ),
    _choice(
        "inlet_open_share", "Share of the inlet left open", "0.8", (0.1, 0.99),
        "Usually 0.8 to 0.9. It sets the thickness of the blades' noses.", 0.6, 0.95, 0.01,
    ),
    _choice(
        "inlet_eye_ratio", "Suggested inlet diameter over the eye's", "1.3", (0.5, 3), "It only makes the suggestion."
    ),
    _choice("incidence", "Suggested incidence", "2 deg", (-10, 20), "Usually 2 to 3°. It only makes the suggestion."),
    _choice(
        "specific_diameter", "Specific diameter on Cordier's line", "14", (0.5, 200),
        "About 3 over the specific speed, for a radial pump. It only makes the suggestion.", 3, 30, 0.1,
    ),
    _choice("design_inlet_diameter", "Inlet diameter D₁", "43.9 mm", (2, 5000), "At the blades' noses.", 25, 90, 0.1),
    _choice("design_outlet_diameter", "Outlet diameter D₂", "140 mm", (5, 5000), "At their tips.", 80, 200, 1),
    _choice("design_inlet_angle", "Inlet blade angle β₁", "15 deg", (3, 85), "From the tangent.", 8, 40, 0.5),
    _choice(
        "design_outlet_angle", "Outlet blade angle β₂", "27.7 deg", (3, 85),
        "From the tangent. The method is for backward blades.", 12, 60, 0.1,
    ),
    _choice(
        "blades", "Number of blades Z", "6", (2, 40), "More of them slip less, and block more.", 3, 14, 1
    ).as_whole_number(),
    _choice("blade_thickness", "Blade thickness at the tip", "6.1 mm", (0.05, 200), "Normal to it.", 1, 12, 0.1),
    option(
        "slip_model", "Slip factor", "stodola wiesner none", "Whose formula gives it.", group="design"
    ).worded(none="No slip"),
    option(
        "slip_multiplies", "The slip factor multiplies", "whirl blade_speed",
        "Either the whole of the ideal whirl, or only the blade speed in it.", group="design",
    ),
    constant("casing_diameter", "Largest impeller that fits", "140 mm", "mm", (5, 5000), "In the pump's casing."),
    constant("shaft_diameter", "Diameter of the shaft", "14.3 mm", "mm", (1, 1000), "Under the impeller."),
    constant(
        "shaft_strength", "Allowed shear stress", "36 MPa", "MPa", (0.1, 2000), "Of the shaft, in torsion."
    ).as_no_dimension(),
    constant("motor_power", "Rated power of the motor", "2.2 kW", "W", (1, 1e8), "At its shaft."),
    constant(
        "sizing_gallon", "Size of 1 gpm in the sizing", "0.0630901964 L/s", "L/s", (0.06, 0.066),
        "Some guides round it.", group="method",
    ),
    constant(
        "power_gallon", "Size of 1 gpm in the shaft power", "0.0630901964 L/s", "L/s", (0.06, 0.066),
        "Some guides round it.", group="method",
    ),
    constant(
        "sizing_gravity", "Gravity in the sizing", "", "m/s2", (9.7, 10), "Left out, it is the rig's.", group="method"
    ),
    constant(
        "drawn_diameter", "Diameter to which the blade is drawn", "", "mm", (5, 5000),
        "Left out, it is the outlet diameter. It is only used if it is that diameter rounded.", group="method",
    ),
    option(
        "camber_steps", "The camber line is summed", "exactly from_start_of_step",
        "Holding each step's first angle overstates the wrap.", group="method",
    ),
)  # fmt: skip
PUBLISHED = {
    "design_inlet_diameter": "0.144 ft",
    "design_outlet_diameter": "0.459 ft",
    "blade_thickness": "0.02 ft",
    "shaft_diameter": "0.04685 ft",
    "shaft_strength": "751875.5 psf",
    "sizing_gallon": "0.00222 ft3/s",
    "power_gallon": "0.00223 ft3/s",
    "sizing_gravity": "32.174 ft/s2",
    "drawn_diameter": "140 mm",
    "camber_steps": "from_start_of_step",
    "bend_equivalent_length": "14",
    "kinematic_viscosity": "0.89256165194 mm2/s",
}
SLIDERS = {
    "duty": ("duty_head", "duty_flow", "head_gain", "design_speed", "design_efficiency", "specific_diameter"),
    "impeller": (
        "hydraulic_efficiency", "blades", "design_outlet_diameter", "design_outlet_angle", "design_inlet_diameter",
        "design_inlet_angle", "blade_thickness", "eye_flow_coefficient",
    ),
}  # fmt: skip


def untouched(rig: Rig) -> bool:
    """Whether every choice is still that from which the sliders start, as it is for someone who only tests impellers.

    A duty in a rig file describes the bench, and is nobody's choice.
    """
    of_bench = {name for name in ("duty_head", "duty_flow", "design_speed") if rig.sources[name] == RIG_FILE}
    chosen = (each for each in PARAMETERS if each.group == "design" and each.name not in of_bench)
    stated, starts = (each for each in chosen if rig.stated(each.name)), rig.section(STARTING_VALUES)
    return all(rig.values[each.name] == each.read(starts.get(each.name, each.default)) for each in stated)
