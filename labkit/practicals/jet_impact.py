"""Practical 26: the force of a jet on a plate, a cone and a cup."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from labkit import authoring as a
from labkit.authoring import glossary as g, say
from labkit.physics import constants, jets, pipes, water

SHAPES = {
    "cone": "cone conical cono conica conico inclined inclinada oblique oblicua",
    "cup": "cup hemisphere hemispherical hemisferio hemisferica semiesfera semiesferica semi hemi copa cazoleta",
    "plate": "flat plate disc placa plana plano disco",
}
DEFLECTIONS = {"plate": math.pi / 2, "cup": math.pi}
TARGET = a.Quantity(
    "target", "Target", "",
    aliases="vane, vane type, type, deflector, surface, alabe, tipo alabe, superficie, tipo superficie, blanco, tipo",
    titles=tuple(" ".join(SHAPES.values()).split()), words=("Cone 120°", "Cup", "Flat plate"),
)  # fmt: skip
DEFLECTION = a.Quantity(
    "deflection", "Deflection", "deg", "θ", "angle, deflection angle, angulo, angulo deflexion, theta, θ"
)
NOZZLE_VELOCITY = g.VELOCITY.called("nozzle_velocity", "Velocity at the nozzle", "v₀")
IMPACT_VELOCITY = g.VELOCITY.called("impact_velocity", "Velocity at the target", "v")
MOMENTUM = g.FORCE.called("momentum_flux", "Momentum flux", "ρQv")
JET_FORCE = g.FORCE.called("jet_force", "Force of the jet")
COEFFICIENT = a.Quantity("force_coefficient", "Force coefficient", "-", "C")
THEORY = COEFFICIENT.called("theoretical_coefficient", "Coefficient in theory, 1 − cos θ")
INTERCEPT = g.FORCE.called("force_intercept", "Intercept of the line", "F₀")
JOCKEY_POSITION = replace(g.JOCKEY_POSITION, symbol="x")  # s is the distance from the nozzle to the target
METERS = {"masses": {g.MASS: "g"}, "jockey_weight": {JOCKEY_POSITION: "mm"}, "force": {g.FORCE: "N"}}


def deflection_of(name: str, written: float, rig: a.Rig) -> float:
    """The angle in a target's name, or else the one ``written`` beside it, that of its shape, or the rig's."""
    angles = a.angle_in(name), written, DEFLECTIONS.get(a.kind_in(name, SHAPES), rig["deflection"])
    return next(angle for angle in angles if not math.isnan(angle))


READINGS = a.Table(
    "readings",
    "Readings",
    "Name each target on its first row, as in “Cone 120°”, and start it with a row at zero flow.",
    lambda rig: {TARGET: "", **METERS[rig.choice("force_meter")]},
    meters=[a.FLOW_METER.usually(flow_meter="volume_time")],
    accepted=[g.POINT, g.WATER_TEMPERATURE, g.FORCE, g.MASS, JOCKEY_POSITION],
    formulas=[
        a.Formula(g.FORCE, (g.MASS, "gravity"), np.multiply, preferred=True),
        a.Formula(
            g.FORCE,
            (JOCKEY_POSITION, "jockey_mass", "vane_arm", "gravity"),
            lambda travel, mass, arm, gravity: mass * gravity * travel / arm,
            preferred=True,
        ),
        a.zeroed(JET_FORCE, g.FORCE, "force_zero"),
        a.Formula(NOZZLE_VELOCITY, (g.FLOW, "nozzle_diameter"), pipes.velocity),
        a.Formula(IMPACT_VELOCITY, (NOZZLE_VELOCITY, "vane_distance", "gravity"), jets.impact_velocity),
        a.Formula(MOMENTUM, (g.FLOW, IMPACT_VELOCITY, "density"), jets.momentum_flux),
        a.Formula(COEFFICIENT, (JET_FORCE, MOMENTUM), np.divide),
    ],
    derived=[g.FLOW, IMPACT_VELOCITY, MOMENTUM, JET_FORCE, COEFFICIENT],
    series=(TARGET, DEFLECTION),
    driver=g.FLOW,
    plausible={NOZZLE_VELOCITY: (0.5, 60), COEFFICIENT: (0.03, 6)},
)


@dataclass(frozen=True)
class Run:
    name: str
    deflection: float
    rows: a.Frame

    @property
    def title(self) -> str:
        return TARGET.worded(self.name) or DEFLECTION.format(self.deflection)

    @property
    def used(self) -> a.Frame:
        return self.rows.used(COEFFICIENT)

    def line(self) -> a.Curve | None:
        """Its intercept is free, so that a tare which was left in does not reach the slope."""
        return a.fit(self.used[MOMENTUM], self.used[JET_FORCE], 1)

    def results(self) -> dict[a.Quantity, a.Estimate | float]:
        line, theory = self.line(), float(jets.force_coefficient(self.deflection))
        return {THEORY: theory} | ({COEFFICIENT: line.coefficient(1), INTERCEPT: line.coefficient(0)} if line else {})


# The virtual bench's targets, each with its deflection and the share of its speed that the water keeps on it.
TARGETS = {"Cone 120°": (120, 0.9), "Cup": (180, 0.86), "Flat plate": (90, 0.92)}
CONTROLS = [
    a.Control("target", "Target", "", 0, len(TARGETS) - 1, 1, 0, tuple(TARGETS)),
    a.Control("flow_valve", "Flow valve", "%", 0, 100, 1, 70),
]


class JetImpact(a.Practical[list[Run]]):
    name = "jet-impact"
    title = "The impact of a jet"
    number = 26
    family = "hydraulics"
    tables = (READINGS,)
    parameters = (
        a.constant("nozzle_diameter", "Nozzle bore", "9 mm", "m", (0.001, 0.5), accuracy="0.05 mm"),
        a.constant(
            "vane_distance", "Target above the nozzle", "40 mm", "m", (-2, 2), "0 for a level jet.", accuracy="2 mm"
        ),
        a.constant(
            "deflection", "Deflection", "90 deg", "deg", (5, 180),
            "The angle through which a target turns the water, unless its name gives it: 90° for a plate.",
        ),
        a.option(
            "force_meter", "The force is measured by", " ".join(METERS), "Chooses the form's columns.", group="metering"
        ).worded(masses="Masses on a pan", jockey_weight="A jockey weight", force="A balance or a load cell"),
        a.constant(
            "jockey_mass", "Mass of the jockey weight", "", "kg", (0.001, 1000), "It travels from where it balances.",
            accuracy="0.3 %", group="metering", dimension="mass",
        ).shown_with("force_meter", "jockey_weight"),
        a.constant(
            "vane_arm", "Arm of the target", "", "m", (0.005, 5), "From the lever's pivot to the jet's axis.",
            accuracy="0.5 mm", group="metering",
        ).shown_with("force_meter", "jockey_weight"),
        a.constant(
            "force_zero", "Tare", "", "N", (-1e4, 1e4),
            "The force that is read without the jet. Left out, it is what a row at zero flow shows.",
        ).as_no_dimension().measured_by_students("5 N"),
    )  # fmt: skip
    results = (COEFFICIENT, THEORY, INTERCEPT)
    table_titles = {"targets": "Each target"}
    check = a.Check(
        (g.FLOW, IMPACT_VELOCITY, MOMENTUM, JET_FORCE, COEFFICIENT),
        (COEFFICIENT, THEORY),
        (
            a.Mistake(
                "A mass in grams seems to have gone in as a force. Its weight in newtons is mg, with m in kg.",
                {g.MASS: 1000 / constants.GRAVITY},
            ),
            a.Mistake(
                "A mass in kilograms seems to have gone in as a force. Its weight is mg.",
                {g.MASS: 1 / constants.GRAVITY},
            ),
        ),
    )

    def solve(self, test: a.ReducedTest) -> a.Solution[list[Run]]:
        runs, above = list[Run](), None
        for (label, angle), rows in test["readings"].series().items():
            name = str(label or "")
            # The table carries an angle down to the next target, whose own shape then comes first.
            carried = angle == above and a.kind_in(name, SHAPES) in DEFLECTIONS
            written, above = angle if isinstance(angle, float) and not carried else math.nan, angle
            if rows.used().has(COEFFICIENT):
                runs.append(Run(name, deflection_of(name, written, test.rig), rows))
        records = [{TARGET: run.name, DEFLECTION: run.deflection, **run.results()} for run in runs]
        table = a.Frame.of("targets", (TARGET, DEFLECTION, *self.results), records)
        return a.Solution(runs, runs[0].results() if runs else {}, (table,))

    def charts(self, test: a.ReducedTest, solution: a.Solution[list[Run]]) -> Iterator[a.Plot]:
        force = a.Plot("force", say("Force against momentum flux"), MOMENTUM, JET_FORCE, from_zero="xy")
        for number, run in enumerate(solution.detail):
            colour, ends = number % 12, np.array([0, run.used[MOMENTUM].max()])
            force.line(ends, ends * jets.force_coefficient(run.deflection), colour=colour, dash="dashed")
            force.fit(run.title, run.line(), run.rows, colour=colour, prefix=f"{run.title}: ")
            force.readings(run.rows, run.title, colour=colour)
        force.note(say("Each dashed line is the theory for its target."))
        yield force
        turning = a.Plot("deflection", say("Coefficient against deflection"), DEFLECTION, COEFFICIENT, from_zero="xy")
        angles, table = np.linspace(0, math.pi, 37), solution.tables[0]
        turning.shows(test["readings"])
        turning.line(angles, jets.force_coefficient(angles), say("1 − cos θ"), colour=1, dash="dashed")
        turning.points(table[DEFLECTION], table[COEFFICIENT], say("Measured"), bars=table.error(COEFFICIENT))
        yield turning

    def findings(self, test: a.ReducedTest, solution: a.Solution[list[Run]]) -> Iterator[a.Finding]:
        rows = test["readings"].used(JET_FORCE, NOZZLE_VELOCITY)
        for row in rows.rows[np.isnan(rows[IMPACT_VELOCITY])][:1].tolist():
            message = say(
                "At this flow the jet cannot rise as far as the target. Check the flow and the nozzle's bore."
            )
            yield a.Finding("readings", row + 1, g.FLOW.name, message, "impossible")
        for run in solution.detail:
            rows, line, theory = run.used, run.line(), jets.force_coefficient(run.deflection)
            yield from a.coverage(rows, g.FLOW, 3, run.title)
            if tare := a.significant_intercept(rows[MOMENTUM], rows[JET_FORCE], 0.05):
                message = say(
                    "{name}: the line meets zero flow at {tare}, so a tare is left in each row's force. The slope does "
                    "not depend on it. Add a row at zero flow, or give {setting}.",
                    name=run.title,
                    tare=JET_FORCE.format(tare, 2),
                    setting=test.rig.named("force_zero"),
                )
                yield a.Finding("readings", None, JET_FORCE.name, message, "offset")
            if line and not 0.65 * theory < line.coefficient(1).value < 1.25 * theory:
                message = say(
                    "{name}: the coefficient is {value:.2f}, and a deflection of {angle} would give {theory:.2f}. "
                    "Check that the water turns through that angle, and then the nozzle's bore and the units.",
                    name=run.title,
                    value=line.coefficient(1).value,
                    angle=DEFLECTION.format(run.deflection),
                    theory=theory,
                )
                yield a.Finding("readings", None, COEFFICIENT.name, message, "unlikely")

    def bench(self, seed: int) -> a.Bench:
        random = a.SeededRandom(seed)

        def model(positions: Mapping[str, float]) -> dict[a.Quantity, float | str]:
            name = list(TARGETS)[round(positions["target"])]
            flow = 5e-4 * random.factor("pump", 0.1) * positions["flow_valve"] / 100
            angle, kept = TARGETS[name]
            speed = np.nan_to_num(jets.impact_velocity(pipes.velocity(flow, 0.009), 0.04, constants.GRAVITY))
            # The water also leaves a few degrees short of the target's own angle.
            turned = 1 - kept * random.factor(name, 0.05) * math.cos(
                math.radians(angle - 2 + random.offset("lag", 1.5))
            )
            force = float(turned * jets.momentum_flux(flow, speed, water.density(20)))
            return {TARGET: name, g.MASS: 0.02 + force / constants.GRAVITY, **a.timed_volume(flow)}

        gauges = [a.Gauge("time", "s", 0, 600, 0.1), a.Gauge(g.MASS.name, "g", 0, 1200, 2)]
        plan = [
            {"target": target, "flow_valve": opening} for target in range(3) for opening in (0, 35, 50, 65, 78, 90, 100)
        ]
        return a.ModelBench(seed, CONTROLS, gauges, model, plan, {"nozzle_diameter": "9 mm", "vane_distance": "40 mm"})


PRACTICAL = JetImpact()
