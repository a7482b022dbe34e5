"""The bench of ``foot-valve-loss``: a disc that floats on the flow until it meets its stop."""

from dataclasses import dataclass

from labkit.authoring import SeededRandom, say
from labkit.physics import pipes, water
from labkit.physics.constants import GRAVITY, M3_PER_H
from labkit.rigs.pipe.bench import FittingBench
from labkit.simulation import fitted

_BORE, _LIFT, _LENGTH, _ROUGHNESS = 0.0678, 0.08, 0.42, 7e-6
_DENSITY = float(water.density(20))
_TOP_FLOW = 66 * M3_PER_H
_TARGETS = tuple(-100 * mbar for mbar in (395, 355, 315, 275, 245, 215, 185, 165, 145, 125, 105, 85, 65, 55, 45, 35))


@dataclass(frozen=True)
class FootValve:
    """On its stop the valve loses ``open_coefficient`` velocity heads.

    Afloat it loses the ``opening_head`` that carries the disc, in m, with ``stiffness`` more for each m/s, and
    ``body_coefficient`` velocity heads in the strainer and the body.
    """

    open_coefficient: float
    opening_head: float
    stiffness: float
    body_coefficient: float

    def reading(self, flow: float) -> float:
        velocity, head = float(pipes.velocity(flow, _BORE)), float(pipes.velocity_head(flow, _BORE, GRAVITY))
        afloat = self.opening_head + self.stiffness * velocity + self.body_coefficient * head
        reynolds = pipes.reynolds(flow, _BORE, water.viscosity(20) / _DENSITY)
        friction = float(pipes.friction_factor(reynolds, _ROUGHNESS / _BORE)) * _LENGTH / _BORE if flow else 0.0
        return -_DENSITY * GRAVITY * (_LIFT + (1 + friction) * head + max(afloat, self.open_coefficient * head))


def build(seed: int) -> FittingBench:
    rng = SeededRandom(seed)
    own = {
        name: value * rng.factor(name, 0.02 if name == "opening_head" else 0.1)
        for name, value in fitted.constants("foot-valve-loss", "foot_valve").items()
    }
    at_rest = say("The disc has dropped on to its seat, and the pump churns. Do not linger here.")
    lengths = {"level_difference": f"{-_LIFT:g} m", "suction_length": f"{_LENGTH:g} m"}
    rig = {"pipe_diameter": f"{_BORE * 1000:g} mm", **lengths}
    return FittingBench(seed, FootValve(**own).reading, _TOP_FLOW, _TARGETS, rig, at_rest, zero_row=False)
