"""Practical 24: calibrating a Venturi meter or an orifice, and Bernoulli's equation along the Venturi."""

from collections.abc import Iterator, Mapping

import numpy as np

from labkit import authoring as a
from labkit.authoring import glossary as g, say
from labkit.physics import constants, metering, pipes, water


def tube(number: int, *others: str) -> a.Quantity:
    names = (
        f"{word} {number}" for word in ("h", "y", "p", "tubo", "level", "nivel", "piezometer", "piezometro", "altura")
    )
    aliases = ", ".join([*names, f"toma {number}", f"tap {number}", *others])
    return a.Quantity(
        f"tube_{number}", f"Tube {number}", "mm", f"h{number}", aliases, accuracy="1 mm", dimension="head"
    )


TUBES = (
    tube(1, "upstream level, inlet, inlet level, inlet head, entrada, h entrada, nivel entrada, aguas arriba"),
    tube(2, "downstream level, throat, throat level, throat head, garganta, h garganta, nivel garganta, aguas abajo"),
    *map(tube, range(3, 13)),
)
LOSS = a.Quantity(
    "meter_loss", "Pressure not recovered", "Pa", "Δpₗ",
    "loss, head loss, pressure loss, permanent loss, unrecovered loss, perdida, perdida carga, perdida permanente",
    accuracy="1 % of largest",
)  # fmt: skip
ROTAMETER = a.Quantity(
    "rotameter_flow", "Rotameter", "m3/h", "Qᵣ",
    "rotameter flow, rotametro, caudal rotametro, q rotametro, q rotameter, variable area meter",
    accuracy="2 % of largest",
)  # fmt: skip
BORES = ("meter_pipe_diameter", "meter_throat_diameter")
ACROSS = g.PRESSURE_DROP.called("pressure_across", "Pressure across the manometer")
LOST = g.PRESSURE_LOSS
ROOT = a.Quantity("root_of_drop", "Root of the pressure drop", "√Pa", "√Δp", factor=1)
SHARE = a.Quantity("loss_share", "Share of the drop that is lost", "%", "s")
ROTAMETER_FACTOR = a.Quantity("rotameter_factor", "True flow over the rotameter's", "-", "k")
RATIO = a.Quantity("diameter_ratio", "Ratio of the bores, β", "-", "β")
PLACE = a.Quantity("tube", "Tube", "-", "i")
HEIGHT = TUBES[0].called("height", "Head")


def throat_of(levels: a.Array, rig: a.Rig) -> int:
    """The place of the narrowest tap. Without their bores, it is where the level first stops falling."""
    if bores := rig.several("tap_diameters"):
        return int(np.argmin(bores))
    means = np.nansum(levels, axis=1) / np.isfinite(levels).sum(axis=1)
    return next((place for place in range(1, len(means) - 1) if not means[place + 1] < means[place]), len(means) - 1)


def on_mercury(rig: a.Rig) -> bool:
    return rig.choice("meter_manometer") == "mercury_under_water"


def weight_in_tubes(rig: a.Rig) -> float:
    """The two limbs of a mercury U-tube are read as tubes are."""
    return (constants.MERCURY_DENSITY if on_mercury(rig) else rig["density"]) * rig["gravity"]


def from_tubes(first: a.Array, second: a.Array, rig: a.Rig, *others: a.Array) -> a.Array:
    levels = np.array([first, second, *others])
    return np.asarray(weight_in_tubes(rig) * (first - levels[throat_of(levels, rig)]))


def loss_from_tubes(first: a.Array, rig: a.Rig, *others: a.Array) -> a.Array:
    """Only a last tap of the first one's bore has the same velocity head."""
    bores = rig.several("tap_diameters")
    last = others[len(bores) - 2] if len(bores) > 2 and abs(bores[-1] / bores[0] - 1) < 0.01 else np.nan
    return np.asarray(weight_in_tubes(rig) * (first - last))


def true_pressure(reading: a.Array, rig: a.Rig) -> a.Array:
    if not on_mercury(rig):
        return reading
    return np.asarray(metering.manometer_pressure(reading / weight_in_tubes(rig), rig["density"], rig["gravity"]))


def ideal_flow(drop: a.Array, pipe: float, throat: float, density: float) -> a.Array:
    return np.asarray(metering.constriction_flow(drop, pipe, throat, 1.0, density))


def columns(rig: a.Rig) -> dict[a.Quantity, str]:
    if rig.choice("meter_manometer") == "piezometers":
        return dict.fromkeys(TUBES[: max(2, len(rig.several("tap_diameters")))], "mm")
    return {g.METER_PRESSURE: "mmHg" if on_mercury(rig) else "kPa"}


READINGS = a.Table(
    "readings",
    "Readings",
    "Start with a row at zero flow. Then take at least six flows, down from the largest that the scale allows.",
    columns,
    meters=[a.reference_meter(g.METER_PRESSURE)],
    accepted=[g.POINT, g.WATER_TEMPERATURE, g.METER_PRESSURE, LOSS, ROTAMETER, *TUBES],
    formulas=[
        a.Formula(g.METER_PRESSURE, (*TUBES[:2], a.RIG), from_tubes, preferred=True, optional=TUBES[2:]),
        a.Formula(LOSS, (TUBES[0], a.RIG), loss_from_tubes, optional=TUBES[1:]),
        a.Formula(ACROSS, (g.METER_PRESSURE, a.RIG), true_pressure),
        a.zeroed(g.PRESSURE_DROP, ACROSS, "gauge_zero"),
        a.Formula(g.IDEAL_FLOW, (g.PRESSURE_DROP, *BORES, "density"), ideal_flow),
        a.Formula(ROOT, (g.PRESSURE_DROP,), np.sqrt),
        a.Formula(LOST, (LOSS, a.RIG), true_pressure),
        a.Formula(g.DISCHARGE_COEFFICIENT, (g.FLOW, g.IDEAL_FLOW), np.divide),
        a.Formula(g.REYNOLDS, (g.FLOW, "meter_pipe_diameter", "kinematic_viscosity"), pipes.reynolds),
        a.Formula(SHARE, (LOST, g.PRESSURE_DROP), np.divide),
    ],
    derived=[g.FLOW, g.IDEAL_FLOW, g.DISCHARGE_COEFFICIENT, g.REYNOLDS],
    driver=g.FLOW,
    plausible={g.DISCHARGE_COEFFICIENT: (0.35, 1.4)},
)


CONTROLS = [a.Control("flow_valve", "Flow valve", "%", 0, 100, 1, 70)]


class FlowMeters(a.Practical[None]):
    name = "flow-meters"
    title = "Venturi and orifice meters"
    number = 24
    family = "hydraulics"
    tables = (READINGS,)
    parameters = (
        a.option(
            "meter_kind", "Meter under test", "venturi orifice", "Left out, it is the rig's flow meter.", group="rig"
        ).worded(venturi="A Venturi meter", orifice="An orifice plate"),
        a.constant("meter_pipe_diameter", "Pipe bore at the meter", "28 mm", "m", (0.002, 5), accuracy="0.3 %"),
        a.constant("meter_throat_diameter", "Throat or orifice bore", "15 mm", "m", (0.001, 5), accuracy="0.3 %"),
        a.constant(
            "tap_diameters", "Bore at each tube", "", "m", (0.001, 5),
            "For more than two tubes along a Venturi, from the inlet on. Each has a column in the form.",
        ).as_list(),
        a.option(
            "meter_manometer", "Its pressure drop is read on", "piezometers gauge mercury_under_water",
            "In a mercury U-tube full of water, the water offsets 7 % of the mercury column.", group="metering",
        )
        .worded(piezometers="Piezometer tubes", gauge="A gauge", mercury_under_water="A mercury U-tube full of water")
        .as_dimension_if_read_in(g.METER_PRESSURE, "mmHg", "cmHg", "inHg"),
        a.GAUGE_ZERO,
        a.VISCOSITY,
    )  # fmt: skip
    results = (g.DISCHARGE_COEFFICIENT, SHARE, ROTAMETER_FACTOR, RATIO)
    check = a.Check((g.FLOW, g.IDEAL_FLOW, g.DISCHARGE_COEFFICIENT, g.REYNOLDS), (g.DISCHARGE_COEFFICIENT,))

    def complete_rig(self, test: a.ReducedTest) -> a.Rig:
        if (kind := test.rig.choice("flow_meter")) in ("venturi", "orifice"):
            return test.rig.following("meter_kind", kind, say("the rig's flow meter"))
        return test.rig

    def solve(self, test: a.ReducedTest) -> a.Solution[None]:
        rows = test["readings"].used()
        results: dict[a.Quantity, a.Estimate | float] = {
            g.DISCHARGE_COEFFICIENT: a.slope_through_origin(rows[g.IDEAL_FLOW], rows[g.FLOW]),
            SHARE: a.slope_through_origin(rows[g.PRESSURE_DROP], rows[LOST]),
            ROTAMETER_FACTOR: a.slope_through_origin(rows[ROTAMETER], rows[g.FLOW]),
            RATIO: test.rig["meter_throat_diameter"] / test.rig["meter_pipe_diameter"] if len(rows) else np.nan,
        }
        unread = tuple(result for result, q in ((SHARE, LOSS), (ROTAMETER_FACTOR, ROTAMETER)) if not rows.has(q))
        return a.Solution(None, results, omitted=unread)

    def calibration(self, test: a.ReducedTest, solution: a.Solution[None]) -> a.Calibration:
        bores = {key: test.rig[key] for key in BORES}
        return a.Calibration(g.DISCHARGE_COEFFICIENT, {"flow_meter": test.rig.choice("meter_kind"), **bores})

    def charts(self, test: a.ReducedTest, solution: a.Solution[None]) -> Iterator[a.Plot]:
        frame, rig = test["readings"], test.rig
        rows, pipe, throat = (
            frame.used(g.DISCHARGE_COEFFICIENT),
            rig["meter_pipe_diameter"],
            rig["meter_throat_diameter"],
        )
        plot = a.Plot("calibration", say("Flow against the root of the drop"), ROOT, g.FLOW, from_zero="xy")
        plot.fit("flow", a.fit(rows[ROOT], rows[g.FLOW], [1]), frame)
        if len(rows):
            top = rows[ROOT].argmax()
            plot.line([0, rows[ROOT][top]], [0, rows[g.IDEAL_FLOW][top]], say("Ideal flow"), colour=1, dash="dashed")
        plot.readings(frame, say("Measured"))
        yield plot
        plot = a.Plot("coefficient", say("Cd against Reynolds number"), g.REYNOLDS, g.DISCHARGE_COEFFICIENT)
        along = np.linspace(rows[g.REYNOLDS].min(), rows[g.REYNOLDS].max(), 30) if len(rows) else np.zeros(0)
        if np.isfinite(standard := metering.iso_5167_coefficient(rig.choice("meter_kind"), along, pipe, throat)).any():
            plot.line(along, standard, "ISO 5167", colour=1, dash="dashed")
        elif len(rows):
            plot.note(say("ISO 5167 gives no value for a meter of this size at these Reynolds numbers."))
        plot.readings(frame, say("Measured"))
        yield plot
        if frame.has(SHARE):
            plot = a.Plot("loss", say("Share of the drop that is lost"), g.FLOW, SHARE, from_zero="xy")
            if rig.choice("meter_kind") == "orifice" and len(rows):
                share = float(metering.orifice_loss(throat / pipe, float(np.median(rows[g.DISCHARGE_COEFFICIENT]))))
                plot.line([0, rows[g.FLOW].max()], [share, share], say("Theory"), colour=1, dash="dashed")
            plot.readings(frame, say("Measured"))
            yield plot
        if frame.has(ROTAMETER):
            plot = a.Plot("rotameter", say("Calibration of the rotameter"), ROTAMETER, g.FLOW, from_zero="xy")
            plot.fit("rotameter", a.fit(frame.used()[ROTAMETER], frame.used()[g.FLOW], [1]), frame)
            plot.readings(frame, say("Measured"))
            yield plot
        if len(bores := np.array(rig.several("tap_diameters"))) > 2 and len(rows) and rows.has(TUBES[2]):
            top, places = rows[g.FLOW].argmax(), np.arange(1, len(bores) + 1)
            static = np.array([rows[each][top] for each in TUBES[: len(bores)]])
            kinetic = pipes.velocity_head(rows[g.FLOW][top], bores, rig["gravity"])
            plot = a.Plot("bernoulli", say("Heads along the meter, at the top flow"), PLACE, HEIGHT, from_zero="y")
            plot.shows(frame)
            heads = {say("Static head"): static, say("Velocity head"): kinetic, say("Total head"): static + kinetic}
            for colour, (name, values) in enumerate(heads.items()):
                plot.line(places, values, colour=colour, dash="dotted")
                plot.points(places, values, name, colour=colour)
            yield plot

    def findings(self, test: a.ReducedTest, solution: a.Solution[None]) -> Iterator[a.Finding]:
        frame, rig = test["readings"], test.rig
        rows, bores = frame.used(g.DISCHARGE_COEFFICIENT), rig.several("tap_diameters")
        if len(drops := frame.used(g.PRESSURE_DROP)[g.PRESSURE_DROP]) and np.median(drops) < 0:
            message = say("The pressure rises towards the throat, so the two taps or the two columns are swapped.")
            yield a.Finding("readings", None, g.METER_PRESSURE.name, message, "sign")
        yield from a.coverage(rows, g.FLOW, 3, say("Readings"))
        if frame.has(TUBES[2]) and len(bores) < 3:
            message = say(
                "Tube {number} was taken for the throat. Give {bores} under Rig to settle it, and to see the heads "
                "along the meter.",
                number=throat_of(np.array([frame[each] for each in TUBES]), rig) + 1,
                bores=rig.named("tap_diameters"),
            )
            yield a.Finding("readings", None, TUBES[2].name, message, "assumed")
        elif bores and not np.allclose([bores[0], min(bores)], [rig[key] for key in BORES], 0.01):
            message = say(
                "The first and the least of {bores} should be the meter's two bores.", bores=rig.named("tap_diameters")
            )
            yield a.Finding("readings", None, None, message, "rig")
        value, kind = a.slope_through_origin(rows[g.IDEAL_FLOW], rows[g.FLOW]).value, rig.choice("meter_kind")
        if value > 1.05 or value < (0.8 if kind == "venturi" else 0.5) or (kind == "orifice" and value > 0.85):
            message = say(
                "The coefficient is {value:.2f}. A Venturi has about 0.9 to 1, and an orifice about 0.6 to 0.7. Check "
                "{kind}, the throat's bore and the manometer's unit.",
                value=value,
                kind=rig.named("meter_kind"),
            )
            yield a.Finding("readings", None, g.DISCHARGE_COEFFICIENT.name, message, "unlikely")
        elif offset := a.significant_intercept(rows[g.FLOW] ** 2, rows[g.PRESSURE_DROP], 0.04):
            message = say(
                "The readings point to a drop of {offset} at zero flow. Bleed the lines, and add a row at zero flow.",
                offset=g.PRESSURE_DROP.format(offset, 2),
            )
            yield a.Finding("readings", None, g.METER_PRESSURE.name, message, "offset")

    def bench(self, seed: int) -> a.Bench:
        random, bores = a.SeededRandom(seed), np.array([28, 21, 15, 18, 23, 28]) / 1000
        # The loss up to each tap, in velocity heads of the throat. Most of it is in the diffuser.
        losses = np.array([0, 0.012, 0.05, 0.09, 0.14, 0.17]) * random.factor("losses", 0.3)

        def model(positions: Mapping[str, float]) -> dict[a.Quantity, float]:
            flow = 4.8e-4 * random.factor("pump", 0.1) * positions["flow_valve"] / 100
            heads = pipes.velocity_head(flow, bores, constants.GRAVITY)
            number = pipes.reynolds(flow, 0.028, water.viscosity(20) / water.density(20))
            levels = 0.3 + np.max(heads) * (0.6 - losses * (2e4 / max(number, 2000)) ** 0.5) - heads
            return dict(zip(TUBES, np.asarray(levels).tolist(), strict=False)) | a.timed_volume(flow)

        gauges = [a.Gauge("time", "s", 0, 600, 0.1), *(a.Gauge(each.name, "mm", 0, 600, 1) for each in TUBES[:6])]
        plan = [{"flow_valve": opening} for opening in (0, 100, 92, 84, 76, 68, 60, 50, 40)]
        rig = {"meter_kind": "venturi", "meter_pipe_diameter": "28 mm", "meter_throat_diameter": "15 mm"}
        return a.ModelBench(seed, CONTROLS, gauges, model, plan, rig | {"tap_diameters": "28, 21, 15, 18, 23, 28 mm"})


PRACTICAL = FlowMeters()
