"""Putting the steps of each procedure in order. Steps that go together are accepted either way round."""

from labkit.practicals.pump_teardown import reference
from labkit.practicals.pump_teardown.tasks import Chain, Step, Task, Topic, orders

_ROWS = reference.rows("steps")
_IN_ORDER = "Add the steps in the order in which you would do them. Leave out any that should not be done."
_GLAND = ("gland_dry", "gland_leaking")


def _procedure(key: str, text: str, hint: str, pool: tuple[str, ...] = ()) -> Chain:
    """``pool`` names the branches of a procedure, whose steps are offered together."""
    offered = [row for row in _ROWS if row["procedure"] in (pool or (key,))]
    steps = tuple(
        Step(row["step"], tuple(row["after"].split()), row["hint"], row["role"] == "optional")
        for row in offered
        if row["procedure"] == key and row["role"] != "wrong"
    )
    options = reference.alphabetical({row["step"]: row["text"] for row in offered})
    hints = {row["step"]: row["hint"] for row in offered if row["role"] == "wrong"}
    return Chain(f"order.{key}", text, options, tuple(orders(steps)), hint, hints, steps)


def _task(key: str, title: str, *chains: Chain) -> Task:
    return Task(f"order.{key}", title, _IN_ORDER, chains)


_STACK = Chain(
    "order.stack",
    "The stack, from the impeller outwards",
    {"lantern": "Lantern ring", "ring": "Packing ring"},
    tuple(("ring",) * before + ("lantern",) + ("ring",) * (5 - before) for before in (2, 3)),
    "There are five soft rings, and the water has to reach them on both sides about equally.",
    repeats=True,
)
_INWARDS, _OUTWARDS = "Work from the suction end towards the motor.", "Undo the dismantling, last step first."

TOPIC = Topic(
    "procedures",
    "Procedures",
    (
        _task(
            "sealed",
            "Sealed pump",
            _procedure("dismantle_seal", "Dismantling, down to the bare shaft", _INWARDS),
            _procedure("assemble_seal", "Assembling", _OUTWARDS),
        ),
        _task(
            "packed",
            "Packed pump",
            _procedure("dismantle_packed", "Dismantling", _INWARDS),
            _procedure("assemble_packed", "Assembling", _OUTWARDS),
        ),
        _task(
            "unpacking",
            "Old packing",
            _procedure("remove_packing", "Taking the packing out", "Free the rings, then remove them."),
            _STACK,
        ),
        _task("packing", "New packing", _procedure("fit_packing", "Fitting the packing", "Build it, then test it.")),
        _task("prime", "Priming", _procedure("prime", "Priming", "The pump has to end up safe, full and closed.")),
        _task("start", "Starting", _procedure("start_up", "Starting a primed pump", "Check, start, set and watch.")),
        _task(
            "gland",
            "Setting the gland",
            _procedure("gland_dry", "The gland does not drip", "Dry packing is getting hotter every second.", _GLAND),
            _procedure("gland_leaking", "New packing leaks heavily", "Reduce the leak, and do it slowly.", _GLAND),
        ),
    ),
)  # fmt: skip
