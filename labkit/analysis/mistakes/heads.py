"""Mistakes in velocities, heads, losses and the water's power."""

import math

import numpy as np

from labkit.analysis.check import Mistake, given, times
from labkit.physics import cavitation, fittings, jets, pipes, power, pumps, turbines
from labkit.text import N_

HALF_MISSING = N_("A factor of two is missing. A velocity head is v²/2g, and the dynamic pressure is half of ρv².")
NOT_SQUARED = N_("The velocity seems not to be squared.")
_HEIGHT_SIGN = N_("The gauge's height seems to have the wrong sign.")

_PIPES = (
    times(pipes.velocity, "The bore seems to have been taken for a radius. The area is πD²/4.", 0.25),
    times(pipes.velocity, "The radius seems to have gone into πD²/4. That formula takes the bore.", 4.0),
    times(pipes.velocity, "The bore seems to have gone in as millimetres. The area needs metres.", 1e-6, rare=True),
    times(pipes.velocity_head, HALF_MISSING, 2.0),
    times(pipes.velocity_head, NOT_SQUARED, lambda call: 1 / pipes.velocity(call.flow, call.diameter), rare=True),
    times(pipes.dynamic_pressure, NOT_SQUARED, lambda call: 1 / call.velocity),
    times(pipes.dynamic_pressure, HALF_MISSING, 2.0),
    times(pipes.loss_coefficient, HALF_MISSING, 0.5),
    times(pipes.loss_coefficient, "The density seems to be left out. The dynamic pressure is ρv²/2.", 1e3),
    given(
        pipes.pressure_head, "Gravity seems to be left out. A pressure becomes a head when divided by ρg.", gravity=1.0
    ),
    given(
        pipes.pressure_head,
        "The density seems to be left out. A pressure becomes a head when divided by ρg.",
        density=1.0,
    ),
    times(pipes.reynolds, "The radius seems to have gone into the Reynolds number. It takes the bore.", 0.5),
    times(pipes.reynolds, "The bore seems to have gone into the Reynolds number as millimetres.", 1e3),
    times(
        pipes.reynolds,
        "The dynamic viscosity seems to have been used without the density. Re = vD/ν takes the kinematic one.",
        1e-3,
    ),
    times(pipes.friction_factor, "That is with Fanning's friction factor. Darcy's is four times it.", 0.25, rare=True),
    times(pipes.darcy_factor, "That is Fanning's friction factor. Darcy's is four times it.", 0.25),
    times(pipes.darcy_factor, "The radius seems to have gone into D/L, or the 2 of 2g is missing.", 0.5),
    times(pipes.darcy_factor, NOT_SQUARED, lambda call: call.velocity),
)
_FITTINGS = (
    given(
        fittings.head_lost,
        "The velocity heads seem to be left out. Where the bore changes, they do not cancel.",
        inlet_velocity_head=0.0,
        outlet_velocity_head=0.0,
    ),
    given(
        fittings.head_lost,
        "The two velocity heads seem to be swapped. The loss has the inlet's less the outlet's.",
        inlet_velocity_head=lambda call: call.outlet_velocity_head,
        outlet_velocity_head=lambda call: call.inlet_velocity_head,
    ),
    given(
        fittings.head_lost,
        "Check the sign of the pressure drop. It is upstream less downstream, and negative where the pressure rises.",
        pressure_head=lambda call: -call.pressure_head,
    ),
    given(
        fittings.head_lost, "The friction of the pipe between the taps seems not to be taken off.", friction_loss=0.0
    ),
    given(
        fittings.reference_head,
        "That is with the velocity in the larger bore. The coefficient refers to the smaller one.",
        inlet_diameter=lambda call: np.maximum(call.inlet_diameter, call.outlet_diameter),
        outlet_diameter=math.inf,
    ),
)
_JETS = (
    given(
        jets.impact_velocity,
        "That is with the velocity at the nozzle. The jet slows down as it rises to the target.",
        rise=0.0,
    ),
    given(
        jets.impact_velocity,
        "The jet's rise seems to have the wrong sign. A jet that rises slows down.",
        rise=lambda call: -call.rise,
    ),
    given(jets.momentum_flux, "The density seems to be left out. The momentum flux is ρQv.", density=1.0),
    Mistake(
        "That is with sin θ. The force goes with 1 − cos θ.",
        law=jets.force_coefficient,
        outcome=lambda value, call: np.sin(call.deflection),
    ),
    given(
        jets.force_coefficient,
        "That is with 1 + cos θ. The angle θ is the one through which the water is turned.",
        deflection=lambda call: math.pi - call.deflection,
    ),
)
_PUMPS = (
    given(
        pumps.head,
        "The two bores seem to be swapped. The velocity term is the outlet's velocity head less the inlet's.",
        inlet_diameter=lambda call: call.outlet_diameter,
        outlet_diameter=lambda call: call.inlet_diameter,
    ),
    given(
        pumps.head,
        "The inlet's velocity head seems not to be taken off. The pump adds only the difference.",
        inlet_diameter=math.inf,
    ),
    given(pumps.head, "The height between the two gauges seems to be left out.", gauge_height_difference=0.0),
    given(
        pumps.head,
        "The height between the two gauges seems to have the wrong sign. It is the outlet's less the inlet's.",
        gauge_height_difference=lambda call: -call.gauge_height_difference,
    ),
    given(
        pumps.head,
        "That is the difference of the pressures alone. Add the height between the gauges and the velocity heads.",
        gauge_height_difference=0.0,
        inlet_diameter=math.inf,
        outlet_diameter=math.inf,
        rare=True,
    ),
    given(pumps.head, "The friction between the flange and the tap seems to be left out.", friction_factor=0.0),
    given(
        cavitation.npsh_available,
        "The vapour head seems to be added. NPSH is what is left once it is taken off.",
        vapour_pressure=lambda call: -call.vapour_pressure,
    ),
    given(cavitation.npsh_available, _HEIGHT_SIGN, inlet_gauge_height=lambda call: -call.inlet_gauge_height),
)
_TURBINES = (
    given(turbines.net_head, _HEIGHT_SIGN, gauge_height=lambda call: -call.gauge_height),
    given(
        turbines.net_head,
        "The outlet's velocity head seems not to be taken off. The water carries it away unused.",
        outlet_diameter=None,
    ),
    given(
        turbines.net_head,
        "That is the pressure head alone. Add the gauge's height and the velocity head.",
        gauge_height=0.0,
        flow=0.0,
        rare=True,
    ),
    times(turbines.jet_velocity, "The 2 under the root seems to be missing. A jet's speed is √(2gH).", 0.5**0.5),
    given(turbines.jet_velocity, "Gravity seems to be left out. A jet's speed is √(2gH).", gravity=1.0),
    times(
        turbines.jet_velocity,
        "The square root seems to be left out. A jet's speed is √(2gH).",
        lambda call: (2 * call.gravity * call.head) ** 0.5,
    ),
    given(turbines.jet_velocity, "The nozzle's velocity coefficient seems to be left out.", nozzle_coefficient=1.0),
)
_POWER = (
    given(power.hydraulic_power, "Gravity seems to be left out. The water's power is ρgQH.", gravity=1.0),
    given(power.hydraulic_power, "The density seems to be left out. The water's power is ρgQH.", density=1.0),
)
MISTAKES = (*_PIPES, *_FITTINGS, *_JETS, *_PUMPS, *_TURBINES, *_POWER)
