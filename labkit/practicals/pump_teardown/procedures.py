"""Putting the steps of each procedure in order. Steps that go together are accepted either way round."""

from collections.abc import Iterator

from labkit.practicals.pump_teardown import reference
from labkit.practicals.pump_teardown.tasks import Chain, Step, Task, Topic, orders
from labkit.text import say

_ROWS = reference.rows("steps")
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
    instructions = say("Add the steps in the order in which you would do them. Leave out any that should not be done.")
    return Task(f"order.{key}", title, instructions, chains)


def _tasks() -> Iterator[Task]:
    inwards = say("Work from the suction end towards the motor.")
    outwards = say("Undo the dismantling, last step first.")
    dismantle = _procedure("dismantle_seal", say("Dismantling, down to the bare shaft"), inwards)
    yield _task("sealed", say("Sealed pump"), dismantle, _procedure("assemble_seal", say("Assembling"), outwards))
    dismantle = _procedure("dismantle_packed", say("Dismantling"), inwards)
    yield _task("packed", say("Packed pump"), dismantle, _procedure("assemble_packed", say("Assembling"), outwards))
    remove = _procedure("remove_packing", say("Taking the packing out"), say("Free the rings, then remove them."))
    stack = Chain(
        "order.stack",
        say("The stack, from the impeller outwards"),
        {"lantern": say("Lantern ring"), "ring": say("Packing ring")},
        tuple(("ring",) * before + ("lantern",) + ("ring",) * (5 - before) for before in (2, 3)),
        say("There are five soft rings, and the water has to reach them on both sides about equally."),
        repeats=True,
    )
    yield _task("unpacking", say("Old packing"), remove, stack)
    fit = _procedure("fit_packing", say("Fitting the packing"), say("Build it, then test it."))
    yield _task("packing", say("New packing"), fit)
    prime = _procedure("prime", say("Priming"), say("The pump has to end up safe, full and closed."))
    yield _task("prime", say("Priming"), prime)
    start = _procedure("start_up", say("Starting a primed pump"), say("Check, start, set and watch."))
    yield _task("start", say("Starting"), start)
    yield _task(
        "gland",
        say("Setting the gland"),
        _procedure(
            "gland_dry", say("The gland does not drip"), say("Dry packing is getting hotter every second."), _GLAND
        ),
        _procedure(
            "gland_leaking", say("New packing leaks heavily"), say("Reduce the leak, and do it slowly."), _GLAND
        ),
    )


TOPIC = Topic("procedures", "Procedures", _tasks)
