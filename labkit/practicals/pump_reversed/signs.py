"""Signs for meters that have none: the words that state them, and the mode that follows."""

import math
from collections.abc import Sequence

import numpy as np

from labkit.analysis.table import LiveComment
from labkit.arrays import Array
from labkit.authoring import Frame, Rig, constant, option, say
from labkit.physics import modes
from labkit.quantities.quantity import label, number
from labkit.text import N_

_TURNS, _FLOWS = (N_("normal"), N_("reverse")), (N_("forward"), N_("backward"))
DIRECTION = label(
    "direction", "Rotation", "rotation, direction of rotation, sense, sentido, sentido giro, direccion", words=_TURNS
)
FLOW_DIRECTION = label(
    "flow_direction", "Flow direction", "direction of flow, flow sense, sentido flujo, sentido caudal", words=_FLOWS
)
TORQUE_DIRECTION = label(
    "torque_direction", "Torque direction", "force direction, torque sense, cell, sentido par", words=_TURNS
)
ROTATION = number("rotation_sign", "Sign of the rotation")
FLOW_WAY = number("stated_flow_sign", "Stated sign of the flow")
TORQUE_WAY = number("torque_sign", "Sign of the torque")
# The three signs that decide the mode. Each is zero within its dead band.
SPEED_SIGN = number("speed_sign", "Sign of the speed")
FLOW_SIGN = number("flow_sign", "Sign of the flow")
HEAD_SIGN = number("head_sign", "Sign of the head")

_BAND = "Closer to zero than this, it has no sign, and the point lies on the border of two modes."
_DEAD_BANDS = (
    constant("speed_dead_band", "Dead band of the speed", "20 rpm", "rpm", (0, 1000), _BAND, group="metering"),
    constant("flow_dead_band", "Dead band of the flow", "0.05 L/s", "m3/h", (0, 1000), _BAND, group="metering"),
    constant("head_dead_band", "Dead band of the head", "0.4 m", "m", (0, 50), _BAND, group="metering"),
)
PARAMETERS = (
    option(
        "normal_rotation", "The normal rotation is", "not_stated clockwise anticlockwise",
        "Needed only if the tables say clockwise and anticlockwise.", group="metering",
    ).chosen_by_students(),
    *(band.as_no_dimension() for band in _DEAD_BANDS),
)  # fmt: skip
_POSITIVE = "normal n forward forwards fwd f + +1 1 1.0 positive directo adelante"
_NEGATIVE = "reverse reversed rev r backward backwards back b - -1 -1.0 negative inverso invertido reversa atras atrás"
_WORDS = dict.fromkeys(_POSITIVE.split(), 1.0) | dict.fromkeys(_NEGATIVE.split(), -1.0)
_CLOCK = dict.fromkeys(("clockwise", "cw", "horario"), 1.0) | dict.fromkeys(
    ("anticlockwise", "counterclockwise", "acw", "ccw", "antihorario"), -1.0
)
BEHAVIOUR = {
    "A": N_("normal pump"),
    "B": N_("forced past its zero-head flow"),
    "C": N_("overpowered, so water runs back"),
    "D": N_("impossible"),
    "E": N_("pump turning backwards"),
    "F": N_("reversed, and forced through"),
    "G": N_("running as a turbine does"),
    "H": N_("impossible"),
}


def _clock_word(cell: str) -> str:
    return cell.casefold().replace("-", "").replace(" ", "")


def by_the_clock(cell: str) -> bool:
    return _clock_word(cell) in _CLOCK


def of_words(cells: Sequence[str]) -> Array:
    """1 or −1 for each cell, and NaN for one that is empty or not understood."""
    return np.array(
        [_WORDS.get(cell.casefold().rstrip(".").replace("\N{MINUS SIGN}", "-"), math.nan) for cell in cells]
    )


def of_turning(cells: Sequence[str], rig: Rig) -> Array:
    """The same for a rotation or a torque, which may also go by the clock once the rig says which way is normal."""
    normal = _CLOCK.get(rig.choice("normal_rotation"), math.nan)
    clock = np.array([_CLOCK.get(_clock_word(cell), math.nan) for cell in cells]) * normal
    return np.where(np.isnan(clock), of_words(cells), clock)


def signed(size: Array, sign: Array, dead_band: float) -> Array:
    """A meter's reading with its stated sign. One that is negative already is left unknown, not turned twice."""
    return np.where(size < -dead_band, np.nan, size * sign + 0.0)


def letters(frame: Frame) -> list[str]:
    signs = zip(frame[SPEED_SIGN], frame[FLOW_SIGN], frame[HEAD_SIGN], strict=True)
    return [modes.operating_mode(*row) for row in signs]


def behaviour(mode: str) -> str:
    return mode and BEHAVIOUR.get(mode, N_("on a border"))


def live_comment(frame: Frame) -> LiveComment:
    mode = letters(frame)[0]
    if not mode or frame[SPEED_SIGN][0] == 0:
        return LiveComment()
    if mode in ("D", "H"):
        return LiveComment(
            say("Mode {mode} is impossible. Check the flow direction and the two taps.", mode=mode), True
        )
    return LiveComment(say("Mode {mode}: {behaviour}", mode=mode, behaviour=say(behaviour(mode))))
