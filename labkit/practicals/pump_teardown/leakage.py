"""Tracing the three flows that return from the impeller's outlet to its eye."""

from collections.abc import Iterator

from labkit.practicals.pump_teardown import reference, sections
from labkit.practicals.pump_teardown.drawing import Drawing, Point, Spot
from labkit.practicals.pump_teardown.tasks import Chain, Step, Task, Topic, orders
from labkit.text import say

_PLACES = {row["place"]: row for row in reference.rows("passages")}
# Each place, and its balloon.
_POINTS: dict[str, tuple[Point, Point]] = {
    "outlet": ((188, -134), (188, -150)),
    "front_space": ((164, -102), (128, -116)),
    "front_gap": ((139, -58.5), (112, -84)),
    "eye": ((134, -34), (108, -26)),
    "back_space": ((213, -116), (284, -150)),
    "back_gap": ((220, -58.5), (228, -84)),
    "hub_space": ((222, -38), (228, -3)),
    "holes": ((199, -36), (184, -3)),
    "drilling": ((248, -78), (292, -126)),
    "seal": ((268, -38), (322, -66)),
    "blades": ((188, -92), (188, -74)),
    "discharge": ((188, -176), (200, -170)),
    "air": ((310, -17.5), (326, -36)),
}
_BENDS: dict[tuple[str, str], tuple[Point, ...]] = {
    ("outlet", "front_space"): ((174, -133), (165, -126)),
    ("outlet", "front_gap"): ((174, -133), (165, -126), (164, -102), (160, -72), (152, -59)),
    ("front_space", "front_gap"): ((160, -72), (152, -59)),
    ("front_gap", "eye"): ((125.5, -58.5), (125.5, -44)),
    ("outlet", "back_space"): ((208, -133),),
    ("outlet", "back_gap"): ((208, -133), (213, -116), (208, -78), (208, -59)),
    ("outlet", "drilling"): ((208, -133), (213, -116), (220, -112)),
    ("back_space", "back_gap"): ((208, -78), (208, -59)),
    ("back_space", "drilling"): ((220, -112),),
    ("back_gap", "hub_space"): ((233, -58.5), (233, -46)),
    ("back_gap", "holes"): ((233, -58.5), (233, -46), (222, -38)),
    ("back_gap", "seal"): ((233, -58.5), (233, -42)),
    ("drilling", "seal"): ((276, -45),),
}
# A wide space that the water cannot avoid may be picked or passed over.
_IMPLIED = ("outlet", "front_space", "back_space", "hub_space")


def _drawing() -> Drawing:
    return Drawing(
        say("The wet end of the pump with a mechanical seal"),
        say("The upper half of the section, enlarged, with its gaps drawn far wider than they are."),
        (92, -186, 248, 194),
        sections.BACKGROUND + "".join(part.shapes for part in sections.with_mechanical_seal().values()),
        {key: Spot(row["label"], row["text"], *_POINTS[key]) for key, row in _PLACES.items()},
        bends=_BENDS,
        zoom=2.6,
    )


def _steps(route: str) -> tuple[Step, ...]:
    places = route.split()
    hint = say("A leak runs from the high pressure at the rim to the low pressure at the eye.")
    return tuple(Step(key, tuple(places[:index]), hint, key in _IMPLIED) for index, key in enumerate(places))


def _path(key: str, text: str, hint: str, *routes: str) -> Chain:
    options = reference.alphabetical({place: f"{row['label']}: {row['text']}" for place, row in _PLACES.items()})
    right = tuple(order for route in routes for order in orders(_steps(route)))
    hints = {place: row["hint"] for place, row in _PLACES.items() if row["hint"]}
    return Chain(f"trace.{key}", text, options, right, hint, hints, _steps(routes[0]), picked=True)


def _tasks() -> Iterator[Task]:
    front = _path(
        "front",
        say("Leak in front of the impeller"),
        say("Pick the narrow gap that it has to pass, and the place where it rejoins the inflow."),
        "outlet front_space front_gap eye",
    )
    back = _path(
        "back",
        say("Leak behind the impeller"),
        say("It passes a narrow gap, and then has to cross the impeller to rejoin the inflow."),
        "outlet back_space back_gap hub_space holes eye",
    )
    seal = _path(
        "seal",
        say("Flow that cools the seal"),
        say("Show how it reaches the seal, and how it then crosses the impeller to rejoin the inflow."),
        "outlet back_space drilling seal hub_space holes eye",
        "outlet back_space back_gap seal hub_space holes eye",
        "outlet back_space back_gap hub_space seal holes eye",
    )
    instructions = say(
        "Choose a flow, then pick the places that it passes, from the impeller's outlet until it rejoins the inflow."
    )
    yield Task("trace", say("The three flows"), instructions, (front, back, seal), _drawing())


TOPIC = Topic("leakage", "Leakage paths", _tasks)
