"""The head lost in the bench's open loop, item by item, and Colebrook's equation by Newton's method."""

import math
from dataclasses import dataclass, replace

from labkit.authoring import Frame, Quantity, Rig, constant, glossary as g, option, say
from labkit.physics import pipes
from labkit.quantities.quantity import label, number
from labkit.rigs.pipe import crane, reduction as losses
from labkit.rigs.twin_pump import twin_rig
from labkit.text import N_

PIPE, ITEM = label("pipe", "Pipe"), label("item", "Item")
COUNT, COEFFICIENT = number("count", "Number"), number("loss_coefficient", "K of each", "K")
LOSS_EACH, LOSS = g.HEAD.called("loss_each", "Loss in each", "h"), g.HEAD.called("loss", "Loss in all", "h")
BEND_RADIUS = Quantity("bend_radius", "Radius of the centre line", "m", "r")
BEND_RATIO, BEND_LENGTH = number("bend_ratio", "r/D"), number("bend_length", "Equivalent length, in bores")
LOOP_LOSS = g.HEAD.called("loop_loss", "Loss in the open loop", "h")
ITERATION = number("iteration", "Iteration")
GUESS, ROOT = number("friction_in", "f going in"), number("inverse_root", "x")
SIDE, SLOPE = number("colebrook", "G(x)"), number("colebrook_slope", "G′(x)")
OUTCOME = number("friction_out", "f = 1/G²")
LAMINAR_BELOW, TURBULENT_ABOVE = 2300, 4000

_BORES = {N_("delivery"): "outlet_diameter", N_("suction"): "inlet_diameter"}
_ENTRANCES = {"re_entrant": 0.78, "sharp": 0.5, "slightly_rounded": 0.2, "well_rounded": 0.04}
# Equivalent lengths, in bores.
_BALL_VALVE, _TEE = 3, 20
_FIRST_GUESS, _ITERATIONS = 0.001, 5

_SHARED = {each.name: each for each in (*twin_rig.SYSTEM_PARAMETERS, *losses.PARAMETERS)}
LOOP_FLOW = constant(
    "loop_flow", "Flow in the open loop", "1.95 L/s", "L/s", (0.001, 1e4), "Its losses are listed at this flow.",
    group="loop",
).as_no_dimension().with_slider(0.05, 6, 0.05)  # fmt: skip
PARAMETERS = (
    LOOP_FLOW,
    *(replace(_SHARED[name], group="loop") for name in ("static_head", "suction_length", "delivery_length")),
    replace(_SHARED["roughness"], default="0.0015 mm", group="loop"),
    option(
        "entrance", "Entrance from the tank", " ".join(_ENTRANCES), "Sets its K.", group="loop"
    ).worded(re_entrant="Re-entrant"),
    constant("bends", "Bends in the delivery", "3", "-", (0, 100), "Of 90°.", group="loop").as_whole_number(),
    constant("bend_inner_radius", "Inner radius of a bend", "0.15 m", "m", (0, 20), "To its wall.", group="loop"),
    constant(
        "delivery_outside_diameter", "Outside diameter of the delivery", "48.3 mm", "m", (0.002, 6),
        "Half of it is added to a bend's inner radius.", group="loop",
    ),
    constant(
        "bend_equivalent_length", "Equivalent length of a bend", "", "-", (0, 100),
        "In bores. Left out, it is Crane's for the bend's r/D.", group="loop",
    ),
    constant(
        "tees", "Tees in the delivery", "3", "-", (0, 100), "Passed straight through.", group="loop"
    ).as_whole_number(),
    constant(
        "other_equivalent_length", "Other fittings in the delivery", "0", "-", (0, 1e5),
        "The sum of their equivalent lengths, in bores.", group="loop",
    ),
    _SHARED["kinematic_viscosity"],
)  # fmt: skip


@dataclass(frozen=True)
class Item:
    """``coefficient`` and ``loss`` are those of one of them. Items of one ``group`` share a bar of the chart.

    ``name`` and ``group`` are messages of the catalogue.
    """

    name: str
    group: str
    number: float
    coefficient: float
    loss: float


def complete(rig: Rig) -> Rig:
    if not rig.knows("bend_equivalent_length"):
        rig = rig.following("bend_equivalent_length", crane.bend_length(_bend(rig)[BEND_RATIO]), say("Crane's table"))
    return rig


def _bend(rig: Rig) -> dict[Quantity, float]:
    radius = rig["bend_inner_radius"] + rig["delivery_outside_diameter"] / 2
    return {
        BEND_RADIUS: radius,
        BEND_RATIO: radius / rig["outlet_diameter"],
        BEND_LENGTH: rig["bend_equivalent_length"],
    }


def pipe_flows(rig: Rig, flow: float) -> dict[str, dict[Quantity, float]]:
    found = {}
    for pipe, bore in _BORES.items():
        reynolds = float(pipes.reynolds(flow, rig[bore], rig["kinematic_viscosity"]))
        found[pipe] = {
            g.VELOCITY: float(pipes.velocity(flow, rig[bore])),
            g.REYNOLDS: reynolds,
            g.FRICTION_FACTOR: float(pipes.friction_factor(reynolds, rig["roughness"] / rig[bore])),
        }
    return found


def items(rig: Rig, flow: float) -> list[Item]:
    """A fitting takes the friction factor and the velocity of its own pipe."""
    flows = pipe_flows(rig, flow)
    delivery, suction = flows["delivery"][g.FRICTION_FACTOR], flows["suction"][g.FRICTION_FACTOR]
    heads = {pipe: float(pipes.velocity_head(flow, rig[bore], rig["gravity"])) for pipe, bore in _BORES.items()}

    def item(name: str, pipe: str, coefficient: float, count: float = 1, group: str = "") -> Item:
        return Item(name, group or name, count, coefficient, coefficient * heads[pipe])

    runs, valves = N_("Pipes"), N_("Valves")
    others = rig["other_equivalent_length"]
    listed = (
        item(N_("Entrance"), "suction", _ENTRANCES[rig.choice("entrance")]),
        item(N_("Suction pipe"), "suction", suction * rig["suction_length"] / rig["inlet_diameter"], group=runs),
        item(N_("Suction valve"), "suction", suction * _BALL_VALVE, group=valves),
        item(N_("Delivery pipe"), "delivery", delivery * rig["delivery_length"] / rig["outlet_diameter"], group=runs),
        item(N_("Bends"), "delivery", delivery * rig["bend_equivalent_length"], rig["bends"]),
        item(N_("Tees"), "delivery", delivery * _TEE, rig["tees"]),
        item(N_("Delivery valve"), "delivery", delivery * _BALL_VALVE, group=valves),
        item(N_("Exit"), "delivery", 1.0),
        item(N_("Others"), "delivery", delivery * others, int(others > 0)),
    )
    return [each for each in listed if each.number]


def loss(rig: Rig, flow: float) -> float:
    return sum(item.number * item.loss for item in items(rig, flow))


def newton(rig: Rig) -> dict[str, list[dict[Quantity, float]]]:
    """The iterations for each pipe in which the flow is not laminar."""
    found: dict[str, list[dict[Quantity, float]]] = {}
    for pipe, state in pipe_flows(rig, rig["loop_flow"]).items():
        guess, root = _FIRST_GUESS, 1 / math.sqrt(_FIRST_GUESS)
        given = state[g.REYNOLDS], rig["roughness"] / rig[_BORES[pipe]]
        for iteration in range(_ITERATIONS if state[g.REYNOLDS] >= LAMINAR_BELOW else 0):
            side, slope = float(pipes.colebrook(root, *given)), float(pipes.colebrook_slope(root, *given))
            step = {g.REYNOLDS: given[0], ITERATION: iteration, GUESS: guess, ROOT: root, SIDE: side, SLOPE: slope}
            guess, root = side**-2, root - (side - root) / (slope - 1)
            found.setdefault(pipe, []).append(step | {OUTCOME: guess})
    return found


def tables(rig: Rig) -> tuple[Frame, ...]:
    flow = rig["loop_flow"]
    states = [{PIPE: pipe, **state} for pipe, state in pipe_flows(rig, flow).items()]
    steps = [{PIPE: pipe, **step} for pipe, own in newton(rig).items() for step in own]
    listed = [
        {ITEM: say(i.name), COUNT: i.number, COEFFICIENT: i.coefficient, LOSS_EACH: i.loss, LOSS: i.number * i.loss}
        for i in items(rig, flow)
    ]
    return (
        Frame.of("pipes", (PIPE, g.VELOCITY, g.REYNOLDS, g.FRICTION_FACTOR), states),
        Frame.of("newton", (PIPE, g.REYNOLDS, ITERATION, GUESS, ROOT, SIDE, SLOPE, OUTCOME), steps),
        Frame.of("bend", (BEND_RADIUS, BEND_RATIO, BEND_LENGTH), [_bend(rig)]),
        Frame.of("losses", (ITEM, COUNT, COEFFICIENT, LOSS_EACH, LOSS), listed),
    )
