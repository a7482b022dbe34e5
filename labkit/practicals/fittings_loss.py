"""Practical 23: the loss coefficients of bends, valves and changes of bore."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from labkit import authoring as a
from labkit.authoring import glossary as g, say
from labkit.physics import constants, fittings, pipes, water

# The words that tell a fitting's kind. The first kind that fits a name is taken.
KINDS = {
    "gate_valve": "gate compuerta",
    "globe_valve": "globe globo asiento",
    "ball_valve": "ball bola esfera",
    "butterfly_valve": "butterfly mariposa",
    "diaphragm_valve": "diaphragm diafragma membrana",
    "valve": "valve valvula llave",
    "expansion": "expansion enlargement ensanchamiento ensanche ampliacion",
    "contraction": "contraction reducer contraccion reduccion estrechamiento",
    "mitre": "mitre miter inglete",
    "bend": "long largo larga",
    "elbow": "elbow codo short",
}
_BENDS = {"bend": "bend curva"}
FITTING = a.Quantity(
    "fitting", "Fitting", "",
    aliases="fitting type, type, component, element, valve, accesorio, tipo accesorio, tipo, elemento, pieza, valvula",
    titles=tuple(" ".join([*KINDS.values(), *_BENDS.values()]).split()),
    words=("Elbow", "Long bend", "Mitre", "Expansion", "Contraction", "Gate valve"),
)  # fmt: skip
_OPENING = "opening, valve opening, apertura, abertura, apertura valvula"
OPENINGS = (
    a.Quantity("opening", "Opening", "%", "x", _OPENING),
    a.Quantity("opening_turns", "Opening in turns", "turns", "x", f"{_OPENING}, turns, vueltas"),
    a.Quantity("opening_angle", "Valve angle", "deg", "x", f"{_OPENING}, angle, angulo"),
)
INLET = a.Quantity("inlet_diameter", "Inlet bore", "mm", "D₁", "d1, diametro entrada, diametro 1")
OUTLET = a.Quantity("outlet_diameter", "Outlet bore", "mm", "D₂", "d2, diametro salida, diametro 2")
PIPE = a.Quantity("tap_distance", "Straight pipe between the taps", "mm", "L")
VELOCITY_HEAD = g.HEAD_LOSS.called("velocity_head", "Velocity head", "v²/2g")
HANDBOOK = g.LOSS_COEFFICIENT.called("handbook_coefficient", "Handbook's K")
LENGTH = a.Quantity("equivalent_length", "Equivalent length", "m", "Lₑ")
KV = g.FLOW.called("kv", "Flow coefficient Kv", "Kv")
FIRST = {
    g.LOSS_COEFFICIENT: g.LOSS_COEFFICIENT.called("loss_coefficient", "K of the first fitting"),
    LENGTH: LENGTH.called("equivalent_length", "Its equivalent length"),
    KV: KV.called("kv", "Its Kv"),
}
HALVED = a.Mistake(
    "A factor of two is missing. K is the loss over v²/2g.",
    answer=0.5,
    of=(g.LOSS_COEFFICIENT, FIRST[g.LOSS_COEFFICIENT]),
)


def kind_of(name: str) -> str:
    return a.kind_in(name, KINDS) or a.kind_in(name, _BENDS)


def size_of(quantity: a.Quantity, name: str, rig: a.Rig, *, alone: bool) -> float:
    """A fitting's own value in one of the rig's lists. One bore of each kind serves a whole board of two sizes."""
    listed, values = [each.strip() for each in rig.choice("fittings").split(";")], rig.several(quantity.name)
    places = [i for i, each in enumerate(listed) if each and each.casefold() == name.casefold()]
    places = places or [i for i, each in enumerate(listed) if kind_of(each) == kind_of(name) != ""]
    if len(values) != 1:
        return values[places[0]] if len(places) == 1 and len(values) == len(listed) else math.nan
    inlet, outlet = rig.several(INLET.name), rig.several(OUTLET.name)
    if quantity is PIPE or places or len(inlet + outlet) > 2 or inlet == outlet:
        return values[0]
    if not (kind := kind_of(name)):
        return values[0] if alone else math.nan
    if kind not in ("expansion", "contraction"):
        return inlet[0]
    return min(inlet + outlet) if (quantity is INLET) == (kind == "expansion") else max(inlet + outlet)


def sizes(quantity: a.Quantity, names: list[str], rig: a.Rig) -> a.Array:
    each = {name: size_of(quantity, name, rig, alone=len(set(names) - {""}) < 2) for name in set(names)}
    return np.array([each[name] for name in names])


def pipe_factor(flow: a.Array, bore: a.Array, rig: a.Rig) -> a.Array:
    number = pipes.reynolds(flow, bore, rig["kinematic_viscosity"])
    return np.asarray(pipes.friction_factor(number, rig["roughness"] / bore))


def head_loss(drop: a.Array, flow: a.Array, inlet: a.Array, outlet: a.Array, length: a.Array, rig: a.Rig) -> a.Array:
    """Half of the straight pipe has each bore."""
    gravity, bores = rig["gravity"], (inlet, outlet)
    friction = sum(pipes.friction_loss(flow, bore, length / 2, pipe_factor(flow, bore, rig), gravity) for bore in bores)
    first, second = (pipes.velocity_head(flow, bore, gravity) for bore in bores)
    return np.asarray(fittings.head_lost(pipes.pressure_head(drop, rig["density"], gravity), first, second, friction))


READINGS = a.Table(
    "readings",
    "Readings",
    "Name each fitting on its first row, and start it with a row at zero flow. Give a valve its opening.",
    {FITTING: "", OPENINGS[0]: "%"},
    meters=[a.MANOMETER.usually(pressure_meter="piezometers"), a.FLOW_METER.usually(flow_meter="volume_time")],
    accepted=[g.POINT, g.WATER_TEMPERATURE, INLET, OUTLET, PIPE],
    formulas=[
        *(a.Formula(each, (FITTING, a.RIG), partial(sizes, each)) for each in (INLET, OUTLET, PIPE)),
        a.Formula(g.VELOCITY, (g.FLOW, INLET, OUTLET), lambda flow, *bores: pipes.velocity(flow, np.minimum(*bores))),
        a.Formula(VELOCITY_HEAD, (g.FLOW, INLET, OUTLET, "gravity"), fittings.reference_head),
        a.Formula(g.HEAD_LOSS, (g.PRESSURE_DROP, g.FLOW, INLET, OUTLET, PIPE, a.RIG), head_loss),
        a.Formula(g.LOSS_COEFFICIENT, (g.HEAD_LOSS, VELOCITY_HEAD), np.divide),
    ],
    derived=[g.FLOW, g.VELOCITY, VELOCITY_HEAD, g.HEAD_LOSS, g.LOSS_COEFFICIENT],
    series=(FITTING, *OPENINGS),
    driver=g.FLOW,
    plausible={g.VELOCITY: (0.05, 15)},
)


@dataclass(frozen=True)
class Run:
    """One fitting at one opening. Only a valve has an opening, although the table carries it down to the next rows."""

    name: str
    opening: dict[a.Quantity, float]
    rows: a.Frame
    coefficient: a.Estimate

    @property
    def title(self) -> str:
        title = FITTING.worded(self.name) or say("Fitting")
        for quantity, value in self.opening.items():
            title = say("{name}, {opening}", name=title, opening=quantity.format(value))
        return title

    def handbook(self) -> float:
        if not len(rows := self.rows.used(g.LOSS_COEFFICIENT)) or self.opening not in ({}, {OPENINGS[0]: 1}):
            return math.nan
        inlet, outlet, angle = float(rows[INLET][0]), float(rows[OUTLET][0]), a.angle_in(self.name)
        kind = kind_of(self.name) or ("expansion" if inlet < outlet else "contraction")
        value = fittings.handbook_coefficient(kind, inlet, outlet, math.pi / 2 if math.isnan(angle) else angle)
        return float(f"{value:.4g}")

    def record(self, rig: a.Rig) -> dict[a.Quantity, a.Estimate | float]:
        """The equivalent length is of the smaller bore, at the top flow."""
        rows, own = self.rows.used(g.LOSS_COEFFICIENT), self.coefficient
        if not own.value > 0:
            return {g.LOSS_COEFFICIENT: own}
        top = np.argmax(rows[g.FLOW])
        bore, share = np.minimum(rows[INLET], rows[OUTLET]), own.scatter / own.value
        length = float(
            np.asarray(fittings.equivalent_length(own.value, bore, pipe_factor(rows[g.FLOW], bore, rig)))[top]
        )
        kv = float(fittings.flow_coefficient(own.value, bore[top]))
        return {
            g.LOSS_COEFFICIENT: own,
            LENGTH: a.Estimate(length, length * share, own.freedom),
            KV: a.Estimate(kv, kv * share / 2, own.freedom),
        }


# The virtual bench's fittings, each with its two bores and its K. The valve's grows as it closes.
BOARD = {
    "Elbow": (0.02, 0.02, 0.85), "Long bend": (0.02, 0.02, 0.33), "Mitre": (0.02, 0.02, 1.25),
    "Expansion": (0.02, 0.032, 0.39), "Contraction": (0.032, 0.02, 0.41), "Gate valve": (0.02, 0.02, 0.25),
}  # fmt: skip
CONTROLS = [
    a.Control("fitting", "Tubes joined to", "", 0, len(BOARD) - 1, 1, 0, tuple(BOARD)),
    a.Control("flow_valve", "Flow valve", "%", 0, 100, 1, 70),
    a.Control("gate", "Gate valve", "%", 20, 100, 5, 100),
]


class FittingsLoss(a.Practical[list[Run]]):
    name = "fittings-loss"
    title = "Losses in fittings and valves"
    number = 23
    family = "hydraulics"
    tables = (READINGS,)
    parameters = (
        a.words("fittings", "Fittings of the board", "Their names, with semicolons between them.", group="rig"),
        a.constant(
            "inlet_diameter", "Inlet bore", "20 mm", "m", (0.002, 5),
            "One for each fitting that is named, or one for all.", accuracy="0.3 %",
        ).as_list(),
        a.constant(
            "outlet_diameter", "Outlet bore", "", "m", (0.002, 5),
            "One for each fitting, or the board's other bore. Left out, it is the inlet's.", accuracy="0.3 %",
        ).as_list(),
        a.constant(
            "tap_distance", "Straight pipe between the taps", "0 m", "m", (0, 100),
            "One for each fitting, or one for all. Its friction is taken off the loss.",
        ).as_list(),
        a.constant("roughness", "Roughness of the pipe", "0.002 mm", "m", (0, 0.005)).as_no_dimension(),
        a.VISCOSITY,
    )  # fmt: skip
    results = tuple(FIRST.values())
    table_titles = {"fittings": "Each fitting"}
    check = a.Check(
        (g.FLOW, g.VELOCITY, VELOCITY_HEAD, g.HEAD_LOSS, g.LOSS_COEFFICIENT), (FIRST[g.LOSS_COEFFICIENT],), (HALVED,)
    )

    def complete_rig(self, test: a.ReducedTest) -> a.Rig:
        if test.rig.based_on_example:
            source = say("the example's rig")
            return test.rig.following(OUTLET.name, (0.032,), source).following(PIPE.name, (0.2,), source)
        return test.rig.following(OUTLET.name, test.rig.several(INLET.name), say("as the inlet"))

    def solve(self, test: a.ReducedTest) -> a.Solution[list[Run]]:
        runs = []
        for (name, *settings), rows in test["readings"].series().items():
            name, used = str(name or ""), rows.used(g.LOSS_COEFFICIENT)
            is_valve = kind_of(name).endswith("valve") or not kind_of(name)
            opening = {q: x for q, x in zip(OPENINGS, settings, strict=True) if is_valve and isinstance(x, float)}
            if len(used):
                runs.append(Run(name, opening, rows, a.slope_through_origin(used[VELOCITY_HEAD], used[g.HEAD_LOSS])))
        found = [run.record(test.rig) for run in runs]
        records = [
            {FITTING: run.name, **run.opening, HANDBOOK: run.handbook(), **own}
            for run, own in zip(runs, found, strict=True)
        ]
        openings = [q for q in OPENINGS if any(q in run.opening for run in runs)]
        table = a.Frame.of("fittings", (FITTING, *openings, g.LOSS_COEFFICIENT, HANDBOOK, LENGTH, KV), records)
        first = {FIRST[q]: value for own in found[:1] for q, value in own.items()}
        return a.Solution(runs, first, (table,))

    def charts(self, test: a.ReducedTest, solution: a.Solution[list[Run]]) -> Iterator[a.Plot]:
        runs, table = solution.detail, solution.tables[0]
        # A throttled valve loses so much that it would flatten the other lines.
        throttled = [
            any(o.name == run.name and o.coefficient.value < run.coefficient.value for o in runs) for run in runs
        ]
        loss = a.Plot("loss", say("Head loss against velocity head"), VELOCITY_HEAD, g.HEAD_LOSS, from_zero="xy")
        shown = [run for run, is_throttled in zip(runs, throttled, strict=True) if not is_throttled]
        for number, run in enumerate(shown):
            rows = run.rows.used(g.LOSS_COEFFICIENT)
            if line := a.fit(rows[VELOCITY_HEAD], rows[g.HEAD_LOSS], [1]):
                loss.fit(run.title, line, rows, colour=number % 12, prefix=f"{run.title}: ")
            loss.readings(run.rows, run.title, colour=number % 12)
        yield loss
        bars = a.Plot("handbook", say("Each fitting beside the handbook"), FITTING, g.LOSS_COEFFICIENT)
        bars.shows(test["readings"])
        own, theirs = [run.coefficient.value for run in shown], [run.handbook() for run in shown]
        names = [run.title for run in shown]
        if len(names) * max(map(len, names), default=0) > 50:
            bars.note("; ".join(f"{number}: {name}" for number, name in enumerate(names, 1)))
            names = [str(number) for number in range(1, len(names) + 1)]
        bars.bars(names, {say("Measured"): own, say("Handbook"): theirs})
        yield bars
        for opening in filter(table.has, OPENINGS):
            plot = a.Plot(opening.name, say("K against the valve's opening"), opening, g.LOSS_COEFFICIENT, log="y")
            plot.shows(test["readings"])
            for number, name in enumerate(dict.fromkeys(run.name for run in runs if opening in run.opening)):
                valve = table.where(np.array([run.name == name and run.coefficient.value > 0 for run in runs]))
                valve = valve.where(np.argsort(valve[opening]))
                plot.line(valve[opening], valve[g.LOSS_COEFFICIENT], colour=number % 12, dash="dotted")
                title = FITTING.worded(name) or say("Measured")
                plot.points(valve[opening], valve[g.LOSS_COEFFICIENT], title, colour=number % 12)
            yield plot

    def findings(self, test: a.ReducedTest, solution: a.Solution[list[Run]]) -> Iterator[a.Finding]:
        rows, rig = test["readings"].used(g.PRESSURE_DROP), test.rig
        lacking = rows.where(np.isnan(rows[INLET] + rows[OUTLET] + rows[PIPE]))
        for name in dict.fromkeys(key[0] for key in lacking.series()):
            message = say(
                "The rig gives no sizes for “{name}”. Name it once in {fittings}, and give each list of sizes one "
                "value for each name, or one for all.",
                name=name or "",
                fittings=rig.named("fittings"),
            )
            yield a.Finding("readings", None, FITTING.name, message, "missing")
        for run in solution.detail:
            own, theirs, used = run.coefficient.value, run.handbook(), run.rows.used(g.LOSS_COEFFICIENT)
            words = {"name": run.title, "value": own, "handbook": theirs}
            if kind_of(run.name) in ("expansion", "contraction") and math.isnan(theirs):
                message = say("{name}: the rig's two bores do not suit that name. Give both under Rig.", **words)
                yield a.Finding("readings", None, OUTLET.name, message, "rig")
            elif own <= 0:
                message = say(
                    "{name}: K is {value:.2g}, and no fitting gives energy. Check the bores, the length of pipe, and "
                    "that the reading is upstream less downstream.",
                    **words,
                )
                yield a.Finding("readings", None, g.LOSS_COEFFICIENT.name, message, "impossible")
            elif used[INLET][0] < used[OUTLET][0] and own > 0.8 and np.median(used[g.PRESSURE_DROP]) > 0:
                message = say(
                    "{name}: the pressure falls where it should rise. Across an expansion, upstream less downstream is "
                    "negative: check that sign.",
                    **words,
                )
                yield a.Finding("readings", None, g.DIFFERENTIAL_PRESSURE.name, message, "unlikely")
            elif (own > 4 * theirs and own > theirs + 1.5) or own < theirs / 5:
                message = say(
                    "{name}: K is {value:.2g}, far from the handbook's {handbook:.2g}. Check the bore and the units.",
                    **words,
                )
                yield a.Finding("readings", None, g.LOSS_COEFFICIENT.name, message, "unlikely")

    def bench(self, seed: int) -> a.Bench:
        random, nu = a.SeededRandom(seed), water.viscosity(20) / water.density(20)

        def model(positions: Mapping[str, float]) -> dict[a.Quantity, float | str]:
            name, opening = list(BOARD)[round(positions["fitting"])], positions["gate"] / 100
            inlet, outlet, own = BOARD[name]
            gate = 2 * (1 / opening - 1) ** 2 * random.factor("gate", 0.15)
            own = own * random.factor(name, 0.15) + gate * (name == "Gate valve")
            flow = 6e-4 * random.factor("pump", 0.1) * positions["flow_valve"] / 100 / math.sqrt(1 + gate / 2.2)
            first, second = (pipes.velocity_head(flow, bore, constants.GRAVITY) for bore in (inlet, outlet))
            pipe = {"roughness": 2e-6, "kinematic_viscosity": nu, "gravity": constants.GRAVITY}
            drop = own * max(first, second) + second - first
            drop += sum(pipes.pipe_loss(flow, bore, 0.1, **pipe) for bore in (inlet, outlet))
            levels = {g.UPSTREAM_LEVEL: 0.3 + float(drop) / 2, g.DOWNSTREAM_LEVEL: 0.3 - float(drop) / 2}
            written = opening if name == "Gate valve" else math.nan
            return {FITTING: name, OPENINGS[0]: written, **levels, **a.timed_volume(flow)}

        gauges = [a.Gauge(each.name, "mm", 0, 600, 1) for each in (g.UPSTREAM_LEVEL, g.DOWNSTREAM_LEVEL)]
        plan = [{"flow_valve": 0}, *({"fitting": n, "flow_valve": s} for n in range(6) for s in (100, 88, 75, 60, 45))]
        plan += [{"fitting": 5, "flow_valve": s, "gate": gate} for gate in (75, 50, 35, 20) for s in (100, 80)]
        rig = {"inlet_diameter": "20 mm", "outlet_diameter": "32 mm", "tap_distance": "200 mm"}
        return a.ModelBench(seed, CONTROLS, [a.Gauge("time", "s", 0, 600, 0.1), *gauges], model, plan, rig)


PRACTICAL = FittingsLoss()
