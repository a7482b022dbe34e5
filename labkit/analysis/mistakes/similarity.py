"""Mistakes in the similarity laws, the unit quantities and the specific speeds."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from labkit.analysis.check import Call, Mistake, given, times
from labkit.laws import Law
from labkit.physics import acceptance, similarity, turbines
from labkit.physics.constants import RPM
from labkit.text import N_

_SPEEDS_INVERTED = N_("The ratio of the speeds seems to be upside down. The new speed goes over the measured one.")
_AT_OWN_SPEED = N_("The correction for speed seems to be left out. That is the value at the measured speed.")
_HEADS_INVERTED = N_("The ratio of the heads seems to be upside down. The target head goes over the measured one.")
_AT_OWN_HEAD = N_("The correction to the target head seems to be left out. That is the value at the measured head.")
_ROOT_OF_HEADS = N_("The square root of the ratio of the heads seems to be left out. Speed and flow go with √H.")
_ROOT_OF_HEAD = N_("The square root of the head seems to be left out. A unit speed or flow is divided by √H.")
_NO_DIAMETER = N_("The diameter seems to be left out. n₁₁ and Q₁₁ are those of a runner of 1 m.")
_RADIUS = N_("The runner's radius seems to have gone in for its diameter.")
_MILLIMETRES = N_("The diameter seems to have gone in as millimetres. The unit quantities need metres.")
_NEEDS_RPM = N_("The speed seems to have gone in as rad/s. This specific speed takes rpm.")
_ROOT_OF_POWER = N_("The square root of the power seems to be left out.")
_FIVE_QUARTERS = N_("The head's exponent seems to be wrong. With the power in the formula, it is 5/4.")


def _exponents(law: Law, ratio: Callable[[Call], Any], right: float, hints: Mapping[float, str]) -> Iterator[Mistake]:
    """A law that raises a ratio to the ``right`` power, with a hint for each wrong one."""

    def raised(excess: float) -> Callable[[Call], Any]:
        return lambda call: ratio(call) ** excess

    return (times(law, hint, raised(wrong - right)) for wrong, hint in hints.items())


def _speeds(call: Call) -> Any:
    return call.new_speed / call.speed


def _heads(call: Call) -> Any:
    return call.new_head / call.head


def _per_head(call: Call) -> Any:
    return 1 / call.head


def _resized(hint: str, *excess: int) -> Mistake:
    """A homologous point whose flow, head and power have these further powers of the ratio of the diameters."""

    def outcome(point: tuple[Any, ...], call: Call) -> tuple[Any, ...]:
        return tuple(value * call.size_ratio**power for value, power in zip(point, excess, strict=True))

    return Mistake(hint, law=similarity.homologous_point, outcome=outcome)


_AT_ANOTHER_SPEED = (
    *_exponents(similarity.flow_at, _speeds, 1, {
        -1: _SPEEDS_INVERTED,
        0: _AT_OWN_SPEED,
        2: N_("The ratio of the speeds seems to be squared. The flow goes with the speed itself."),
    }),
    *_exponents(similarity.head_at, _speeds, 2, {
        -2: _SPEEDS_INVERTED,
        0: _AT_OWN_SPEED,
        1: N_("The ratio of the speeds seems not to be squared. The head goes with the square of the speed."),
        3: N_("The ratio of the speeds seems to be cubed. The head goes with the square of the speed."),
        -1: N_("The ratio of the speeds seems to be upside down, and not squared."),
    }),
    *_exponents(similarity.power_at, _speeds, 3, {
        -3: _SPEEDS_INVERTED,
        0: _AT_OWN_SPEED,
        1: N_("The ratio of the speeds seems not to be cubed. The power goes with the cube of the speed."),
        2: N_("The ratio of the speeds seems to be squared, not cubed. The power goes with the cube of the speed."),
    }),
    times(
        acceptance.rated_power,
        "The ratio of the densities seems to be upside down. The rated density goes over the test's.",
        lambda call: (call.density / call.rated_density) ** 2,
    ),
)  # fmt: skip
_AT_ANOTHER_SIZE = (
    given(similarity.homologous_point, _SPEEDS_INVERTED, speed_ratio=lambda call: 1 / call.speed_ratio),
    _resized("The ratio of the diameters seems to be upside down. The new one goes over the tested one.", -6, -4, -10),
    _resized("The ratio of the diameters seems to be left out.", -3, -2, -5),
    _resized("The exponents seem to be those of the speed. With size, flow goes as D³ and power as D⁵.", -2, 0, -2),
    _resized("The ratio of the diameters seems not to be squared. The head goes with D².", 0, -1, 0),
)
_AT_ANOTHER_HEAD = (
    *(
        mistake
        for law in (turbines.speed_at_head, turbines.flow_at_head)
        for mistake in _exponents(law, _heads, 0.5, {-0.5: _HEADS_INVERTED, 0: _AT_OWN_HEAD, 1: _ROOT_OF_HEADS})
    ),
    *_exponents(turbines.power_at_head, _heads, 1.5, {
        -1.5: _HEADS_INVERTED,
        0: _AT_OWN_HEAD,
        1: N_("The ratio of the heads seems to lack its exponent. The power goes with H to the power 3/2."),
    }),
)  # fmt: skip
_UNIT_QUANTITIES = (
    *(
        mistake
        for law in (turbines.unit_speed, turbines.unit_flow)
        for mistake in (
            times(law, _ROOT_OF_HEAD, lambda call: call.head**-0.5),
            times(law, "The root of the head seems to be multiplied in. Divide by it.", lambda call: call.head),
            given(law, _NO_DIAMETER, diameter=1.0),
            given(law, _RADIUS, diameter=lambda call: call.diameter / 2),
            given(law, _MILLIMETRES, diameter=lambda call: 1e3 * call.diameter),
        )
    ),
    times(turbines.unit_speed, "The speed seems to have gone in as rad/s. The unit speed takes rpm.", RPM),
    given(
        turbines.unit_speed,
        "The speed seems to be divided by the diameter. In n₁₁ it is multiplied by it.",
        diameter=lambda call: 1 / call.diameter,
    ),
    times(turbines.unit_flow, "The diameter seems not to be squared. Q₁₁ has D².", lambda call: call.diameter),
)
_SPECIFIC_SPEEDS = (
    given(
        similarity.specific_speed,
        "The power seems to have gone in as watts, where this formula takes CV.",
        power_unit=lambda call: 1.0 if call.power_unit < 1e3 else call.power_unit,
    ),
    given(
        similarity.specific_speed,
        "The power seems to have gone in as kilowatts, where this formula takes CV.",
        power_unit=1e3,
    ),
    times(similarity.specific_speed, _NEEDS_RPM, RPM),
    times(similarity.specific_speed, _ROOT_OF_POWER, lambda call: (call.power / call.power_unit) ** 0.5),
    *_exponents(similarity.specific_speed, _per_head, 1.25, dict.fromkeys((0.75, 0.8, 1), _FIVE_QUARTERS)),
    times(similarity.flow_specific_speed, _NEEDS_RPM, RPM),
    times(
        similarity.flow_specific_speed,
        "The square root of the flow seems to be left out.",
        lambda call: call.flow**0.5,
    ),
    *_exponents(
        similarity.flow_specific_speed,
        _per_head,
        0.75,
        dict.fromkeys((1, 1.25), N_("The head's exponent seems to be wrong. With the flow in the formula, it is 3/4.")),
    ),
    times(
        similarity.dimensionless_specific_speed,
        "The speed seems to have gone in as rpm. The dimensionless specific speed takes rad/s.",
        1 / RPM,
    ),
    given(
        similarity.dimensionless_specific_speed,
        "Gravity seems to be left out. The dimensionless specific speed has gH in place of H.",
        gravity=1.0,
    ),
    given(
        similarity.dimensionless_specific_speed,
        "The density seems to be left out. Under the root, the power is divided by it.",
        density=1.0,
    ),
    given(
        similarity.dimensionless_specific_speed,
        "The power seems to have gone in as kilowatts. The dimensionless specific speed takes watts.",
        power=lambda call: call.power / 1e3,
    ),
    times(similarity.dimensionless_specific_speed, _FIVE_QUARTERS, lambda call: (call.gravity * call.head) ** 0.5),
)
MISTAKES = (*_AT_ANOTHER_SPEED, *_AT_ANOTHER_SIZE, *_AT_ANOTHER_HEAD, *_UNIT_QUANTITIES, *_SPECIFIC_SPEEDS)
