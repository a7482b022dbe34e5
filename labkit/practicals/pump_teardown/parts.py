"""Naming the parts of each pump, and finding them by what they do."""

from collections.abc import Iterator
from functools import cache

from labkit.practicals.pump_teardown import reference, sections
from labkit.practicals.pump_teardown.drawing import Drawing, Spot
from labkit.practicals.pump_teardown.tasks import Choice, Task, Topic
from labkit.text import N_, say

SEALED, PACKED = "mechanical_seal", "packing"
_PARTS = {row["drawn"]: row for row in reference.rows("parts")}
_BEARINGS = {"front_bearing", "rear_bearing", "bearings"}
# What a part does, and a hint.
_DUTIES = {
    "diffuse": (N_("Turns the water's speed into pressure"), N_("Follow the water after it leaves the blades.")),
    "carry": (N_("Lets the shaft turn while holding it in line"), N_("Look in the dry end for rolling parts.")),
    "torque": (
        N_("Passes torque between the shaft and a hub"),
        N_("Look for a small part that lies half in the shaft."),
    ),
    "throttle": (N_("Limits the flow back to the eye"), N_("Look for the narrowest gaps round the impeller.")),
    "shield": (
        N_("Keeps leaking water out of the bearings"),
        N_("Follow a drop along the shaft, from the seal towards the motor."),
    ),
    "dry": (N_("Is ruined in seconds by running dry"), N_("Look for two faces that need a film of water.")),
    "drip": (N_("Burns unless it is allowed to drip"), N_("Look for something soft that rubs all the time.")),
    "feed": (N_("Spreads water inside the stack of rings"), N_("See where the drilling in the cover ends.")),
    "adjust": (N_("Is adjusted to set the rate of dripping"), N_("It has to be within reach while the pump runs.")),
    "spare": (
        N_("Is made to wear, and so spares a dearer part"),
        N_("Look for a simple ring or tube at a place that rubs."),
    ),
}


@cache
def drawing(pump: str) -> Drawing:
    title = say("The pump with a mechanical seal") if pump == SEALED else say("The pump with a packed gland")
    parts = sections.with_mechanical_seal() if pump == SEALED else sections.with_packing()
    spots = {
        key: Spot(_PARTS[key][pump], _PARTS[key]["where"], part.at, part.balloon, part.shapes)
        for key, part in parts.items()
    }
    description = say(
        "A section along the shaft. Water enters on the left and leaves at the top; the motor would be on the right."
    )
    return Drawing(title, description, sections.BOX, sections.BACKGROUND, spots, sections.FOREGROUND)


def _numbered(pump: str) -> dict[str, str]:
    """The pump's parts in order, each as it is called before it is named."""
    keys = sorted(drawing(pump).spots, key=lambda key: int(_PARTS[key][pump]))
    return {key: say("Part {number}", number=_PARTS[key][pump]) for key in keys}


def _naming(pump: str, other: str, title: str) -> Task:
    # The other pump's names are offered too, but for its bearings, which would be right here as well.
    names = {key: row["name"] for key, row in _PARTS.items() if row[pump] or key not in _BEARINGS}
    options, prompts = reference.alphabetical(names), []
    for key, text in _numbered(pump).items():
        number = _PARTS[key][pump]
        mixed_up = say("That is part {number} of the other pump. Each pump has its own numbers.", number=number)
        hints = {name: mixed_up for name, row in _PARTS.items() if row[other] == number}
        prompts.append(Choice(f"name.{pump}.{key}", text, options, frozenset({key}), _PARTS[key]["hint"], hints, key))
    instructions = say("Pick a part on the drawing, then choose its name. Some names belong to the other pump.")
    return Task(f"name.{pump}", title, instructions, tuple(prompts), drawing(pump))


def _finding(pump: str, title: str, **duties: str) -> Task:
    """``duties`` give the parts that do each."""
    options, prompts = _numbered(pump), []
    for duty, right in duties.items():
        text, hint = map(say, _DUTIES[duty])
        prompts.append(Choice(f"find.{pump}.{duty}", text, options, frozenset(right.split()), hint, picked=True))
    instructions = say("For each duty, pick a part that does it. Where several do, any one is right.")
    return Task(f"find.{pump}", title, instructions, tuple(prompts), drawing(pump))


def _tasks() -> Iterator[Task]:
    yield _naming(SEALED, PACKED, say("Names: sealed pump"))
    yield _finding(
        SEALED,
        say("Duties: sealed pump"),
        diffuse="casing",
        carry="front_bearing rear_bearing",
        torque="impeller_key drive_key",
        throttle="wear_rings",
        shield="deflector bearing_covers",
        dry="seal",
    )
    yield _naming(PACKED, SEALED, say("Names: packed pump"))
    yield _finding(
        PACKED,
        say("Duties: packed pump"),
        drip="packing",
        feed="lantern",
        adjust="gland",
        spare="sleeve wear_rings packing",
    )


TOPIC = Topic("parts", "Parts", _tasks)
