"""Where the rig's constants, and not the readings, may be what is wrong on a bench of two pumps."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from labkit.analysis.findings import Finding
from labkit.analysis.frame import Frame
from labkit.physics.constants import RPM
from labkit.quantities import units
from labkit.quantities.glossary import FLOW, HEAD, SPEED
from labkit.quantities.parameters import Parameter
from labkit.quantities.rig import DEFAULT, Rig
from labkit.rigs.twin_pump import twin_rig
from labkit.text import say

# A fifth more than the larger of the default bench's pumps can give.
_MOST = {FLOW: 7.8e-3, HEAD: 36.0, SPEED: 3600 * RPM}
_LEAST_OF_EULER = 0.3
_FIXED = ("inlet_diameter", "outlet_diameter", "torque_arm")
PIPES = ("suction_length", "suction_loss_coefficient", "delivery_length", "delivery_loss_coefficient")


def _is_another_bench(singles: Sequence[Frame], rig: Rig, declared: Mapping[str, Parameter]) -> bool:
    for name in _FIXED:
        usual = declared[name].read(declared[name].default)
        if isinstance(usual, float) and abs(rig[name] / usual - 1) > 0.1:
            return True
    # One such reading is more likely a slip.
    return any(np.sum(frame.used(q)[q] > most) > 1 for frame in singles for q, most in _MOST.items())


def inherited(
    singles: Sequence[Frame], rig: Rig, declared: Mapping[str, Parameter], also: Mapping[str, bool]
) -> Iterator[Finding]:
    """Name the defaults on which the results of a plainly different bench still rest.

    ``singles`` are tests of one pump at a time, and ``also`` says which further constants are in use.
    """
    if not any(map(len, singles)) or not _is_another_bench(singles, rig, declared):
        return
    # Whoever has described one of the pipes has thought about the others.
    pipes = not any(map(rig.stated, PIPES))
    in_use = {"inlet_diameter": True, "outlet_diameter": True, **also} | dict.fromkeys(PIPES, pipes)
    if kept := [name for name, used in in_use.items() if used and rig.sources[name] == DEFAULT]:
        message = say(
            "This does not look like the Gilkes bench, but results still rest on these constants of it: {constants}. "
            "Give your own under Rig, even where they are the same.",
            constants=", ".join(f"{name} = {units.pretty(rig.texts[name])}" for name in kept),
        )
        yield Finding(singles[0].name, None, None, message, "assumed")


def against_euler(
    frame: Frame, what: str, shut_off: float, speed: float, rig: Rig, suffix: str = ""
) -> Iterator[Finding]:
    """A shut-off head that an impeller of this diameter would not give."""
    ideal = float(twin_rig.euler_head(0.0, speed, rig, suffix))
    if shut_off > ideal:
        template = (
            "{what}: the shut-off head, {head}, is above Euler's {ideal}, which one impeller cannot exceed. Check the "
            "impeller's diameter under Rig, the speed and the gauges' unit, unless the pump has several stages."
        )
    elif 0 < shut_off < _LEAST_OF_EULER * ideal:
        template = (
            "{what}: the shut-off head, {head}, is far below Euler's {ideal}, of which a centrifugal pump gives about "
            "half. Check the impeller's diameter under Rig, the speed and the gauges' unit."
        )
    else:
        return
    message = say(template, what=what, head=HEAD.format(shut_off, 3), ideal=HEAD.format(ideal, 3))
    yield Finding(frame.name, None, HEAD.name, message, "euler")


def stalled(frame: Frame, what: str, shut_off: float, rig: Rig) -> Iterator[Finding]:
    if 0 < shut_off <= rig["static_head"]:
        message = say(
            "{what}: there is no operating point, since the shut-off head, {head}, is below the static head of {lift}.",
            what=what,
            head=HEAD.format(shut_off, 3),
            lift=HEAD.format(rig["static_head"], 3),
        )
        yield Finding(frame.name, None, None, message, "remark")
