"""Practical 25: the discharge coefficients of a V-notch and of a rectangular weir."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from labkit import authoring as a
from labkit.authoring import glossary as g, say
from labkit.physics import constants, metering

SHAPES = {"rectangular": "rect", "v_notch": "v vee triang thomson"}
NOTCH = a.Quantity(
    "notch", "Notch", "", aliases="weir, weir type, notch type, type, vertedero, tipo, tipo vertedero",
    titles=("notch", "vee", "triangular", "rectangular", "vertedero"), words=("V-notch", "Rectangular"),
)  # fmt: skip
LEVEL = a.Quantity(
    "notch_level", "Level on the gauge", "m", "y",
    "level, water level, head, height, notch head, weir head, head over notch, head over weir, height above notch, "
    "hook gauge, point gauge, nivel, altura, carga, lamina, altura lamina, altura agua, altura vertedero, carga sobre "
    "vertedero, nivel vertedero, lamina vertedero, limnimetro",
    "h, y, z", "0.2 mm",
)  # fmt: skip
HEAD = a.Quantity("notch_head", "Head over the crest", "mm", "h")
EXPONENT = a.Quantity("exponent", "Exponent of the head", "-", "n")
ZERO_ERROR = a.Quantity("zero_offset", "Head at which the flow would stop", "mm", "h₀")
# The powers of the flow that go in proportion to the head.
ROOTS = {
    "v_notch": a.Quantity("flow_two_fifths", "Q^0.4", "(m3/s)^0.4", "Q^0.4", factor=1),
    "rectangular": a.Quantity("flow_two_thirds", "Q^0.67", "(m3/s)^0.67", "Q^0.67", factor=1),
}
POWERS = {"v_notch": 2.5, "rectangular": 1.5}


@dataclass(frozen=True)
class Notch:
    """``size`` is a V-notch's angle, or a rectangular one's width. Its name in the table may say both."""

    shape: str
    size: float

    @classmethod
    def named(cls, name: str, rig: a.Rig) -> "Notch":
        shape, angle = a.kind_in(name, SHAPES) or rig.choice("notch_shape"), a.angle_in(name)
        if shape == "rectangular":
            return cls(shape, rig["notch_width"])
        return cls(shape, angle if angle <= math.radians(150) else rig["notch_angle"])

    def ideal_flow(self, head: a.Array, gravity: float) -> a.Array:
        law = metering.v_notch_flow if self.shape == "v_notch" else metering.rectangular_weir_flow
        return np.asarray(law(head, self.size, 1.0, gravity))

    def handbook(self, head: a.Array, rig: a.Rig) -> a.Array:
        law = metering.v_notch_coefficient if self.shape == "v_notch" else metering.rectangular_weir_coefficient
        return np.asarray(law(head, self.size, rig["crest_height"], rig["channel_width"]))


def ideal_flow(head: a.Array, names: list[str], rig: a.Rig) -> a.Array:
    flows = np.full(len(head), np.nan)
    for name in set(names):
        own = np.array(names) == name
        flows[own] = Notch.named(name, rig).ideal_flow(head[own], rig["gravity"])
    return flows


READINGS = a.Table(
    "readings",
    "Readings",
    "Name each notch on its first row, and start it with a row at zero flow, with the water just at the crest.",
    {NOTCH: "", LEVEL: "mm"},
    meters=[a.reference_meter(g.NOTCH_LEVEL)],
    accepted=[g.POINT, g.WATER_TEMPERATURE],
    formulas=[
        a.zeroed(HEAD, LEVEL, "notch_zero"),
        a.Formula(g.IDEAL_FLOW, (HEAD, NOTCH, a.RIG), ideal_flow),
        a.Formula(g.DISCHARGE_COEFFICIENT, (g.FLOW, g.IDEAL_FLOW), np.divide),
        a.Formula(ROOTS["v_notch"], (g.FLOW, HEAD), lambda flow, head: flow**0.4 + 0 * head),
        a.Formula(ROOTS["rectangular"], (g.FLOW, HEAD), lambda flow, head: flow ** (2 / 3) + 0 * head),
    ],
    derived=[g.FLOW, HEAD, g.IDEAL_FLOW, g.DISCHARGE_COEFFICIENT],
    series=(NOTCH,),
    driver=g.FLOW,
    plausible={HEAD: (3, 1500), g.DISCHARGE_COEFFICIENT: (0.02, 6)},
)


@dataclass(frozen=True)
class Run:
    name: str
    notch: Notch
    rows: a.Frame

    @property
    def used(self) -> a.Frame:
        return self.rows.used(g.DISCHARGE_COEFFICIENT)

    def law(self) -> a.Curve | None:
        return a.fit_power_law(self.used[HEAD], self.used[g.FLOW])

    def results(self) -> dict[a.Quantity, a.Estimate | float]:
        rows, law = self.used, self.law()
        line = a.fit(rows[ROOTS[self.notch.shape]], rows[HEAD], 1)
        return {
            g.DISCHARGE_COEFFICIENT: a.slope_through_origin(rows[g.IDEAL_FLOW], rows[g.FLOW]),
            EXPONENT: law.coefficient(1) if law else math.nan,
            ZERO_ERROR: line.coefficient(0) if line else math.nan,
        }


# The virtual bench's notches, each with its coefficient.
PLATES = {"V-notch": (Notch("v_notch", math.pi / 2), 0.578), "Rectangular": (Notch("rectangular", 0.04), 0.6)}
CONTROLS = [
    a.Control("plate", "Plate in the channel", "", 0, 1, 1, 0, tuple(PLATES)),
    a.Control("flow_valve", "Flow valve", "%", 0, 100, 1, 70),
]


class Weirs(a.Practical[list[Run]]):
    name = "weirs"
    title = "Flow over weirs"
    number = 25
    family = "hydraulics"
    tables = (READINGS,)
    parameters = (
        a.option(
            "notch_shape", "Shape of the notch", "v_notch rectangular",
            "For rows whose notch is not named. Left out, it is the one whose angle or width is given.",
            group="rig",
        ).worded(v_notch="A V-notch", rectangular="A rectangular notch"),
        a.constant(
            "notch_angle", "Angle of the V-notch", "90 deg", "deg", (5, 150), "The full opening.", accuracy="0.3 deg"
        ).of_optional_part(),
        a.constant(
            "notch_width", "Width of the rectangular notch", "40 mm", "m", (0.003, 20), accuracy="0.2 mm"
        ).of_optional_part(),
        a.constant(
            "notch_zero", "Level of the crest on the gauge", "", "m", (-10, 10),
            "It is taken off every level. Left out, it is what a row at zero flow shows.",
        ).as_no_dimension().measured_by_students("500 mm"),
        a.constant("crest_height", "Crest above the channel's floor", "", "m", (0, 10), "For the handbook's curve."),
        a.constant("channel_width", "Width of the channel", "", "m", (0.01, 50), "For the handbook's curve."),
    )  # fmt: skip
    results = (g.DISCHARGE_COEFFICIENT, EXPONENT, ZERO_ERROR)
    table_titles = {"notches": "Each notch"}
    check = a.Check((g.FLOW, HEAD, g.IDEAL_FLOW, g.DISCHARGE_COEFFICIENT), (g.DISCHARGE_COEFFICIENT, EXPONENT))

    def complete_rig(self, test: a.ReducedTest) -> a.Rig:
        rig, has_angle = test.rig, test.rig.stated("notch_angle")
        if has_angle == rig.stated("notch_width"):
            return rig
        return rig.following("notch_shape", "v_notch" if has_angle else "rectangular", say("the size that is given"))

    def solve(self, test: a.ReducedTest) -> a.Solution[list[Run]]:
        series = ((str(name or ""), rows) for (name,), rows in test["readings"].series().items())
        runs = [Run(name, Notch.named(name, test.rig), rows) for name, rows in series if rows.used().has(g.IDEAL_FLOW)]
        records = [run.results() for run in runs]
        table = a.Frame.of(
            "notches", (NOTCH, *self.results), [{NOTCH: r.name} | {**own} for r, own in zip(runs, records, strict=True)]
        )
        return a.Solution(runs, records[0] if runs else {}, (table,) if runs[1:] else ())

    def calibration(self, test: a.ReducedTest, solution: a.Solution[list[Run]]) -> a.Calibration | None:
        for place, run in enumerate(solution.detail):
            if run.notch.shape == "v_notch":
                meter: dict[str, str | float] = {"flow_meter": "v_notch", "notch_angle": run.notch.size}
                return a.Calibration(g.DISCHARGE_COEFFICIENT, meter, ("notches", place) if place else None)
        return None

    def charts(self, test: a.ReducedTest, solution: a.Solution[list[Run]]) -> Iterator[a.Plot]:
        rating = a.Plot("rating", say("Flow against head"), HEAD, g.FLOW, log=True)
        coefficient = a.Plot("coefficient", say("Cd against head"), HEAD, g.DISCHARGE_COEFFICIENT)
        titles = {"v_notch": say("The V-notch's zero"), "rectangular": say("The rectangular notch's zero")}
        straight = {run.notch.shape: None for run in solution.detail}
        lines = {shape: a.Plot(shape, titles[shape], HEAD, ROOTS[shape], from_zero="xy") for shape in straight}
        drawn = False
        for number, run in enumerate(solution.detail):
            name, colour, rows, shape = (
                NOTCH.worded(run.name) or say("Measured"),
                number % 12,
                run.used,
                run.notch.shape,
            )
            prefix = f"{name}: " if run.name else ""
            rating.power_law(name, run.law(), rows, colour=colour, prefix=prefix)
            line = a.fit(rows[HEAD], rows[ROOTS[shape]], 1)
            lines[shape].fit(f"{run.name or 'Measured'} (zero)", line, rows, colour=colour, prefix=prefix)
            if line and line.slope(0) > 0:
                ends = np.array([-line.at(0).value / line.slope(0), line.low])
                lines[shape].line(ends, line(ends), say("Carried on to zero flow"), colour=colour, dash="dotted")
            along = np.linspace(rows[HEAD].min(initial=1e3), rows[HEAD].max(initial=0), 30)
            if np.isfinite(theirs := run.notch.handbook(along, test.rig)).any():
                drawn, author = True, say("Shen") if shape == "v_notch" else say("Kindsvater and Carter")
                coefficient.line(along, theirs, author, colour=colour, dash="dashed")
            for plot in (rating, coefficient, lines[shape]):
                plot.readings(run.rows, name, colour=colour)
        if solution.detail and not drawn:
            coefficient.note(say("No handbook's curve is drawn: the channel is not known to be as large as they need."))
        yield from (rating, coefficient, *lines.values())

    def findings(self, test: a.ReducedTest, solution: a.Solution[list[Run]]) -> Iterator[a.Finding]:
        if len(heads := test["readings"].used(HEAD)[HEAD]) and np.median(heads) <= 0:
            message = say("The levels lie below their zero. Check the zero, and that the scale counts upwards.")
            yield a.Finding("readings", None, LEVEL.name, message, "sign")
        for run in solution.detail:
            rows, name = run.used, NOTCH.worded(run.name) or say("Readings")
            yield from a.coverage(rows, g.FLOW, 3, name)
            value = a.slope_through_origin(rows[g.IDEAL_FLOW], rows[g.FLOW]).value
            zero = a.significant_intercept(rows[ROOTS[run.notch.shape]], rows[HEAD], 0.06)
            if zero:
                message = say(
                    "{name}: the flow would stop at a head of {zero}, and not at 0. The level may be taken from the "
                    "channel's floor: give {setting}, or a row at zero flow. If the zero is right, check {shape}.",
                    name=name,
                    zero=HEAD.format(zero, 2),
                    setting=test.rig.named("notch_zero"),
                    shape=test.rig.named("notch_shape"),
                )
                yield a.Finding("readings", None, LEVEL.name, message, "datum")
            elif value < 0.45 or value > 0.85:
                message = say(
                    "{name}: the coefficient is {value:.2f}, where a sharp notch has about 0.6. Check the notch's "
                    "shape and size, the gauge's zero and the units.",
                    name=name,
                    value=value,
                )
                yield a.Finding("readings", None, g.DISCHARGE_COEFFICIENT.name, message, "unlikely")

    def bench(self, seed: int) -> a.Bench:
        random = a.SeededRandom(seed)

        def model(positions: Mapping[str, float]) -> dict[a.Quantity, float | str]:
            name = list(PLATES)[round(positions["plate"])]
            flow = 1.1e-3 * random.factor("pump", 0.15) * (positions["flow_valve"] / 100) ** 2
            notch, coefficient = PLATES[name]
            per_metre = coefficient * random.factor(name, 0.03) * notch.ideal_flow(np.ones(1), constants.GRAVITY)[0]
            # Surface tension and viscosity act as if the head were a little larger.
            head = max((flow / per_metre) ** (1 / POWERS[notch.shape]) - 0.0008, 0)
            return {
                NOTCH: name,
                LEVEL: 0.082 + random.offset(f"{name} crest", 0.005) + head,
                **a.timed_volume(flow),
            }

        gauges = [a.Gauge("time", "s", 0, 600, 0.1), a.Gauge(LEVEL.name, "mm", 0, 200, 0.1)]
        plan = [
            {"plate": plate, "flow_valve": opening} for plate in (0, 1) for opening in (0, 32, 44, 56, 68, 80, 90, 100)
        ]
        rig = {"notch_angle": "90 deg", "notch_width": "40 mm", "crest_height": "80 mm", "channel_width": "230 mm"}
        return a.ModelBench(seed, CONTROLS, gauges, model, plan, rig)


PRACTICAL = Weirs()
