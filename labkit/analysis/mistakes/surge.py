"""Mistakes in the speed and the height of a pressure wave."""

from labkit.analysis.check import Mistake, given, times
from labkit.physics import surge

MISTAKES = (
    times(surge.speed_from_period, "One period is four passages of the pipe, not two.", 0.5),
    times(surge.speed_from_period, "One period is four passages of the pipe, not one.", 0.25),
    given(
        surge.korteweg,
        "The radius seems to have gone into Korteweg's formula. It takes the bore.",
        diameter=lambda call: call.diameter / 2,
    ),
    given(
        surge.korteweg,
        "The bore and the wall's thickness seem to be in different units. Put both into metres.",
        wall=lambda call: 1e3 * call.wall,
        rare=True,
    ),
    Mistake(
        "The square root of Korteweg's formula seems to be left out.", law=surge.korteweg, outcome=lambda c, _: c**2
    ),
    given(surge.joukowsky, "The density seems to be left out. Joukowsky's surge is ρcv.", density=1.0),
    times(surge.joukowsky, "The surge seems to be halved. Joukowsky's ρcv has no half in it.", 0.5, rare=True),
)
