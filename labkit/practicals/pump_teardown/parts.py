"""Naming the parts of each pump, and finding them by what they do."""

from labkit.practicals.pump_teardown import reference, sections
from labkit.practicals.pump_teardown.drawing import Drawing, Spot
from labkit.practicals.pump_teardown.tasks import Choice, Task, Topic
from labkit.text import say

SEALED, PACKED = "mechanical_seal", "packing"
_PARTS = {row["drawn"]: row for row in reference.rows("parts")}
_BEARINGS = {"front_bearing", "rear_bearing", "bearings"}
# What a part does, the parts that do it, and a hint.
_DUTIES = {
    "diffuse": ("Turns the water's speed into pressure", {"casing"}, "Follow the water after it leaves the blades."),
    "carry": ("Lets the shaft turn while holding it in line", _BEARINGS, "Look in the dry end for rolling parts."),
    "torque": (
        "Passes torque between the shaft and a hub",
        {"impeller_key", "drive_key"},
        "Look for a small part that lies half in the shaft.",
    ),
    "throttle": ("Limits the flow back to the eye", {"wear_rings"}, "Look for the narrowest gaps round the impeller."),
    "shield": (
        "Keeps leaking water out of the bearings",
        {"deflector", "bearing_covers"},
        "Follow a drop along the shaft, from the seal towards the motor.",
    ),
    "dry": ("Is ruined in seconds by running dry", {"seal"}, "Look for two faces that need a film of water."),
    "drip": ("Burns unless it is allowed to drip", {"packing"}, "Look for something soft that rubs all the time."),
    "feed": ("Spreads water inside the stack of rings", {"lantern"}, "See where the drilling in the cover ends."),
    "adjust": ("Is adjusted to set the rate of dripping", {"gland"}, "It has to be within reach while the pump runs."),
    "spare": (
        "Is made to wear, and so spares a dearer part",
        {"sleeve", "wear_rings", "packing"},
        "Look for a simple ring or tube at a place that rubs.",
    ),
}


def _drawing(pump: str, title: str, drawn: dict[str, sections.Drawn]) -> Drawing:
    spots = {
        key: Spot(_PARTS[key][pump], _PARTS[key]["where"], part.at, part.balloon, part.shapes)
        for key, part in drawn.items()
    }
    description = say(
        "A section along the shaft. Water enters on the left and leaves at the top; the motor would be on the right."
    )
    return Drawing(title, description, sections.BOX, sections.BACKGROUND, spots, sections.FOREGROUND)


DRAWINGS = {
    SEALED: _drawing(SEALED, "The pump with a mechanical seal", sections.with_mechanical_seal()),
    PACKED: _drawing(PACKED, "The pump with a packed gland", sections.with_packing()),
}


def _numbered(pump: str) -> dict[str, str]:
    spots = sorted(DRAWINGS[pump].spots.items(), key=lambda item: int(item[1].label))
    return {key: spot.label for key, spot in spots}


def _naming(pump: str, other: str, title: str) -> Task:
    # The other pump's names are offered too, but for its bearings, which would be right here as well.
    names = {key: row["name"] for key, row in _PARTS.items() if row[pump] or key not in _BEARINGS}
    prompts = []
    for key, number in _numbered(pump).items():
        template = "That is part {number} of the other pump. Each pump has its own numbers."
        hints = {k: say(template, number=number) for k, row in _PARTS.items() if row[other] == number}
        text, options = say("Part {number}", number=number), reference.alphabetical(names)
        prompts.append(Choice(f"name.{pump}.{key}", text, options, frozenset({key}), _PARTS[key]["hint"], hints, key))
    instructions = say("Pick a part on the drawing, then choose its name. Some names belong to the other pump.")
    return Task(f"name.{pump}", title, instructions, tuple(prompts), DRAWINGS[pump])


def _finding(pump: str, title: str, *duties: str) -> Task:
    options = {key: say("Part {number}", number=number) for key, number in _numbered(pump).items()}
    prompts = tuple(
        Choice(f"find.{pump}.{duty}", text, options, frozenset(right & options.keys()), hint, picked=True)
        for duty in duties
        for text, right, hint in [_DUTIES[duty]]
    )
    instructions = say("For each duty, pick a part that does it. Where several do, any one is right.")
    return Task(f"find.{pump}", title, instructions, prompts, DRAWINGS[pump])


TOPIC = Topic(
    "parts",
    "Parts",
    (
        _naming(SEALED, PACKED, "Names: sealed pump"),
        _finding(SEALED, "Duties: sealed pump", "diffuse", "carry", "torque", "throttle", "shield", "dry"),
        _naming(PACKED, SEALED, "Names: packed pump"),
        _finding(PACKED, "Duties: packed pump", "drip", "feed", "adjust", "spare"),
    ),
)
