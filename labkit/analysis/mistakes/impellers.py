"""Mistakes in velocity triangles, slip, Euler's head and the losses within a pump."""

import math

import numpy as np

from labkit.analysis.check import Mistake, given, times
from labkit.analysis.mistakes.heads import HALF_MISSING, NOT_SQUARED
from labkit.physics import impeller_design, impellers, pump_losses, turbines
from labkit.physics.constants import RPM
from labkit.text import N_

_RADIANS = N_("The calculator seems to be in radians, and the blade angle is in degrees.")
_FROM_RADIUS = N_("The blade angle seems to have been taken from the radius. This formula needs it from the tangent.")

_BLADE_SPEED = tuple(
    mistake
    for law in (impellers.blade_speed, turbines.speed_coefficient)
    for mistake in (
        times(law, "The speed seems to have gone in as rpm. A blade's speed needs rad/s.", 1 / RPM),
        times(law, "The speed seems to be in turns per second. One turn is 2π radians.", 1 / math.tau),
        times(law, "The diameter seems to have gone in as the radius: u = ωD/2.", 2.0),
        times(law, "The diameter seems to be halved twice: u = ωD/2.", 0.5, rare=True),
        times(law, "The diameter seems to have gone in as millimetres. A blade's speed needs metres.", 1e3),
    )
)
_SLIP = (
    *(
        mistake
        for law in (impellers.stodola_slip, impellers.wiesner_slip, impellers.outlet_swirl)
        for mistake in (
            given(law, _RADIANS, blade_angle=lambda call: np.degrees(call.blade_angle), rare=True),
            given(law, _FROM_RADIUS, blade_angle=lambda call: math.pi / 2 - call.blade_angle, rare=True),
        )
    ),
    Mistake(
        "That is with Wiesner's slip factor, and Stodola's is asked for.",
        law=impellers.stodola_slip,
        outcome=lambda _, call: 1 - np.sqrt(np.sin(call.blade_angle)) / call.blades**0.7,
    ),
    Mistake(
        "That is with Stodola's slip factor, and Wiesner's is asked for.",
        law=impellers.wiesner_slip,
        outcome=lambda _, call: 1 - math.pi * np.sin(call.blade_angle) / call.blades,
    ),
    *(
        Mistake(
            "The slip factor seems to lack its “1 −”. That is the share of the whirl that is lost.",
            law=law,
            outcome=lambda slip, _: 1 - slip,
        )
        for law in (impellers.stodola_slip, impellers.wiesner_slip)
    ),
)
_EULER = (
    times(impellers.euler_head, "Euler's head seems to be divided by 2g. It has no 2: it is not a velocity head.", 0.5),
    given(impellers.euler_head, "Gravity seems to be left out. Euler's head is divided by g.", gravity=1.0),
    given(
        impellers.outlet_swirl,
        "The flow's term seems to be added. Blades that curve backwards give less whirl as the flow grows.",
        meridional=lambda call: -call.meridional,
    ),
    given(
        impeller_design.outlet_meridional,
        "The tangent of the blade angle seems to be upside down. The angle is taken from the rim's tangent.",
        blade_angle=lambda call: math.pi / 2 - call.blade_angle,
    ),
)
_LOSSES = (
    times(pump_losses.incidence_loss, HALF_MISSING, 2.0),
    times(pump_losses.diffuser_loss, HALF_MISSING, 2.0),
    times(pump_losses.diffuser_loss, NOT_SQUARED, lambda call: 1 / call.throat_velocity, rare=True),
    given(pump_losses.diffuser_loss, "The diffuser's loss coefficient seems to be left out.", coefficient=1.0),
    times(pump_losses.passage_friction_loss, "The friction loss seems to be divided by 2g. Its formula has 4g.", 2.0),
    times(pump_losses.incidence_loss, "The incidence loss seems to be left out.", 0.0),
    times(pump_losses.diffusion_loss, "The diffusion loss seems to be left out.", 0.0),
    times(pump_losses.volute_loss, "The volute's loss seems to be left out.", 0.0),
)
MISTAKES = (*_BLADE_SPEED, *_SLIP, *_EULER, *_LOSSES)
