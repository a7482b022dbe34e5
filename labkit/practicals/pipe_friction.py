"""Practical 22: the friction factor of a straight pipe, in laminar and in turbulent flow."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from labkit import authoring as a
from labkit.authoring import glossary as g, say
from labkit.physics import constants, pipes, water

LAMINAR_BELOW, TURBULENT_ABOVE = 2000, 4000
LAMINAR_EXPONENT = a.Quantity("laminar_exponent", "Exponent in laminar flow", "-", "n")
TURBULENT_EXPONENT = a.Quantity("turbulent_exponent", "Exponent in turbulent flow", "-", "n")
VISCOSITY = a.Quantity("kinematic_viscosity", "Kinematic viscosity, from the laminar rows", "mm2/s", "ν")
ROUGHNESS = a.Quantity("roughness", "Roughness, from the turbulent rows", "mm", "ε")
ROUGHNESS_LIMIT = a.upper_limit(ROUGHNESS, "roughness_limit", "Roughness, at most: the pipe may be smooth")


def regimes(frame: a.Frame) -> a.Array:
    """0 for a laminar row, 1 for a turbulent one, and NaN in the transition or at rest."""
    number = np.where(np.isfinite(frame[g.HEAD_LOSS]), frame[g.REYNOLDS], np.nan)
    return np.select([number < LAMINAR_BELOW, number > TURBULENT_ABOVE], [0.0, 1.0], np.nan)


READINGS = a.Table(
    "readings",
    "Readings",
    "Start with a row at zero flow. Raise the flow by about a third from each row to the next.",
    {},
    meters=[a.MANOMETER, a.FLOW_METER.usually(flow_meter="volume_time")],
    accepted=[g.POINT, g.WATER_TEMPERATURE],
    formulas=[
        a.Formula(g.VELOCITY, (g.FLOW, "pipe_diameter"), pipes.velocity),
        a.Formula(g.REYNOLDS, (g.FLOW, "pipe_diameter", "kinematic_viscosity"), pipes.reynolds),
        a.Formula(g.HEAD_LOSS, (g.PRESSURE_DROP, "density", "gravity"), pipes.pressure_head),
        a.Formula(
            g.FRICTION_FACTOR, (g.HEAD_LOSS, g.VELOCITY, "pipe_diameter", "pipe_length", "gravity"), pipes.darcy_factor
        ),
    ],
    derived=[g.FLOW, g.VELOCITY, g.REYNOLDS, g.HEAD_LOSS, g.FRICTION_FACTOR],
    driver=g.FLOW,
    regimes=regimes,
    plausible={g.VELOCITY: (0.01, 15), g.FRICTION_FACTOR: (0.005, 1.5)},
)


@dataclass(frozen=True)
class Regime:
    """The rows on one side of the transition, and the power law of their loss."""

    rows: a.Frame
    law: a.Curve | None

    @classmethod
    def of(cls, rows: a.Frame) -> "Regime":
        return cls(rows, a.fit_power_law(rows[g.VELOCITY], rows[g.HEAD_LOSS]))


Solution = a.Solution[tuple[Regime, Regime]]


def viscosity(rows: a.Frame, rig: a.Rig) -> a.Estimate:
    per_slope = pipes.poiseuille_viscosity(1.0, rig["pipe_diameter"], rig["pipe_length"], rig["gravity"])
    return a.slope_through_origin(rows[g.VELOCITY], per_slope * rows[g.HEAD_LOSS])


def roughness(rows: a.Frame, rig: a.Rig) -> a.Estimate:
    """The mean of the rows' own values, each weighted by how little an error in its friction factor moves it."""
    weights = 10 ** (0.5 / np.sqrt(rows[g.FRICTION_FACTOR]))
    each = pipes.relative_roughness(rows[g.FRICTION_FACTOR], rows[g.REYNOLDS]) * rig["pipe_diameter"]
    return a.slope_through_origin(weights, weights * each)


def against_theory(rows: a.Frame, relative_roughness: float) -> float:
    """How many times the theory's friction factor these rows typically have."""
    ratios = rows[g.FRICTION_FACTOR] / pipes.friction_factor(rows[g.REYNOLDS], relative_roughness)
    return float(np.median(ratios)) if len(rows) else 1.0


CONTROLS = [a.Control("needle_valve", "Needle valve", "%", low=0, high=100, step=1, start=60)]


class PipeFriction(a.Practical[tuple[Regime, Regime]]):
    name = "pipe-friction"
    title = "Friction in a straight pipe"
    number = 22
    family = "hydraulics"
    tables = (READINGS,)
    parameters = (
        a.constant("pipe_diameter", "Bore", "4 mm", "m", (0.0005, 5), "Inside the pipe.", accuracy="0.5 %"),
        a.constant("pipe_length", "Length between the taps", "600 mm", "m", (0.02, 1e4), accuracy="1 mm"),
        a.constant("roughness", "Roughness of the pipe", "", "m", (0, 0.005), "A handbook's, to compare with."),
        a.VISCOSITY,
    )
    results = (LAMINAR_EXPONENT, TURBULENT_EXPONENT, VISCOSITY, ROUGHNESS, ROUGHNESS_LIMIT)
    check = a.Check(
        (g.FLOW, g.VELOCITY, g.REYNOLDS, g.HEAD_LOSS, g.FRICTION_FACTOR), (LAMINAR_EXPONENT, TURBULENT_EXPONENT)
    )

    def solve(self, test: a.ReducedTest) -> Solution:
        rows = test["readings"].used(g.FRICTION_FACTOR, g.REYNOLDS)
        rows = rows.where((rows[g.FRICTION_FACTOR] > 0) & (rows[g.REYNOLDS] > 0))
        laminar, turbulent = (Regime.of(rows.where(regimes(rows) == each)) for each in (0, 1))
        exponents = {LAMINAR_EXPONENT: laminar.law, TURBULENT_EXPONENT: turbulent.law}
        results: dict[a.Quantity, a.Estimate | float] = {q: law.coefficient(1) for q, law in exponents.items() if law}
        # Many rigs reach only one regime.
        omitted = tuple(q for q in exponents if results and q not in results)
        results |= {VISCOSITY: viscosity(laminar.rows, test.rig), ROUGHNESS: roughness(turbulent.rows, test.rig)}
        return a.Solution((laminar, turbulent), results, omitted=omitted)

    def charts(self, test: a.ReducedTest, solution: Solution) -> Iterator[a.Plot]:
        frame, (laminar, turbulent) = test["readings"], solution.detail
        loss = a.Plot("loss", say("Head loss against velocity"), g.VELOCITY, g.HEAD_LOSS, log=True)
        loss.power_law("laminar", laminar.law, laminar.rows, prefix=say("Laminar") + ": ")
        loss.power_law("turbulent", turbulent.law, turbulent.rows, colour=1, prefix=say("Turbulent") + ": ")
        moody = self.moody_chart(test, solution)
        regime = regimes(frame)
        for plot in (loss, moody):
            plot.readings(frame.where(regime == 0), say("Laminar"))
            plot.readings(frame.where(np.isnan(regime)), say("Transitional"), colour=3, marker="diamond")
            plot.readings(frame.where(regime == 1), say("Turbulent"), colour=1, marker="square")
            yield plot

    def moody_chart(self, test: a.ReducedTest, solution: Solution) -> a.Plot:
        plot = a.Plot("moody", say("The test on the Moody chart"), g.REYNOLDS, g.FRICTION_FACTOR, log=True)
        measured = test["readings"].used(g.FRICTION_FACTOR, g.REYNOLDS)[g.REYNOLDS]
        slow = np.array([np.clip(0.9 * measured.min(initial=1000), 10, None), LAMINAR_BELOW])
        fast = np.geomspace(TURBULENT_ABOVE, min(1.2 * measured.max(initial=15_000), 1e8), 30)
        plot.shade(LAMINAR_BELOW, TURBULENT_ABOVE)
        plot.line(slow, pipes.friction_factor(slow, 0), "64/Re", colour=2)
        own = roughness(solution.detail[1].rows, test.rig).value
        size = test.rig["roughness"] if test.rig.knows("roughness") else float(np.fmax(own, 0))
        name = say("Colebrook, ε = {roughness}", roughness=ROUGHNESS.format(size, 2))
        if size <= 0.05 * test.rig["pipe_diameter"]:
            plot.line(fast, pipes.friction_factor(fast, size / test.rig["pipe_diameter"]), name, colour=5)
        plot.line(fast[fast <= 2e5], pipes.blasius(fast[fast <= 2e5]), say("Blasius"), colour=4, dash="dashed")
        plot.note(say("In the shaded band the flow may be of either kind, so no fit uses the rows there."))
        return plot

    def findings(self, test: a.ReducedTest, solution: Solution) -> Iterator[a.Finding]:
        rows, (laminar, turbulent) = test["readings"].used(g.HEAD_LOSS), solution.detail
        if len(rows) and np.median(rows[g.HEAD_LOSS]) < 0:
            message = say("The pressure rises along the pipe, so the two taps or the two columns are swapped.")
            yield a.Finding("readings", None, g.HEAD_LOSS.name, message, "sign")
        elif len(rows) and not laminar.law and not turbulent.law:
            message = say("A slope needs three rows below Re = 2000, or three above 4000. Take more readings.")
            yield a.Finding("readings", None, g.FLOW.name, message, "few_points")
        advice = say("Check the bore, which enters to the fifth power, then the length and the manometer's unit.")
        if not 0.7 < (ratio := against_theory(laminar.rows, 0)) < 1.5:
            message = say("The laminar rows have {ratio:.2g} times the friction of 64/Re.", ratio=ratio)
        elif (ratio := against_theory(turbulent.rows, 0)) < 0.85:
            message = say("The turbulent rows have only {ratio:.2g} of a smooth pipe's friction.", ratio=ratio)
        elif (ratio := against_theory(turbulent.rows, 0.05)) > 1:
            message = say("The turbulent rows have more friction than the roughest pipe on the Moody chart.")
        else:
            return
        yield a.Finding("readings", None, g.FRICTION_FACTOR.name, f"{message} {advice}", "unlikely")

    def bench(self, seed: int) -> a.Bench:
        random, bore, length = a.SeededRandom(seed), 0.004, 0.6
        temperature = round(19 + random.offset("temperature", 4), 1)
        density, size = water.density(temperature), 2e-6 * 5 ** random.offset("roughness", 1)
        nu, middle = water.viscosity(temperature) / density, 2800 * random.factor("transition", 0.08)

        def model(positions: Mapping[str, float]) -> dict[a.Quantity, float]:
            opening = positions["needle_valve"] / 100
            flow = 6.5e-5 * random.factor("supply", 0.1) * 40 ** (opening - 1) * min(opening / 0.05, 1)
            number = pipes.reynolds(flow, bore, nu)
            # Bursts of turbulence fill a growing share of the pipe.
            share = np.clip((number - middle) / 1200 + 0.5, 0, 1)
            factor = (1 - share) * 64 / max(number, 1) + share * pipes.friction_factor(max(number, 2300), size / bore)
            head = pipes.friction_loss(flow, bore, length, factor, constants.GRAVITY)
            drop = density * constants.GRAVITY * head + 20 + random.offset("zero", 20)
            return {g.DIFFERENTIAL_PRESSURE: float(drop), **a.timed_volume(flow)}

        gauges = [a.Gauge("time", "s", 0, 600, 0.1), a.Gauge(g.DIFFERENTIAL_PRESSURE.name, "mbar", -10, 1000, 0.05)]
        plan = [{"needle_valve": opening} for opening in (0, 6, 12, 18, 24, 30, 38, 44, 50, 60, 68, 76, 84, 92, 100)]
        rig = {"pipe_diameter": "4 mm", "pipe_length": "600 mm", "water_temperature": f"{temperature} degC"}
        return a.ModelBench(seed, CONTROLS, gauges, model, plan, rig)


PRACTICAL = PipeFriction()
