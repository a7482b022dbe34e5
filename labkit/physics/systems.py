"""Pumps in a circuit: the system curve, the operating point, and two pumps in series or in parallel."""

import math

import numpy as np

from labkit.arrays import Values
from labkit.physics import pipes

__all__ = ["curve_flow", "curve_head", "operating_flow", "pipe_resistance", "system_head"]


def pipe_resistance(
    diameter: Values, length: Values, friction_factor: Values, loss_coefficient: Values, gravity: Values
) -> Values:
    """k = (f L/D + ΣK)/(2gA²) in s²/m⁵, so that a pipe and its fittings lose the head kQ². Lengths are in m.

    >>> round(pipe_resistance(0.1, 100, 0.02, 0, 9.81) * 0.01**2, 2)
    1.65

    Source: the Darcy-Weisbach equation, and the definition of a loss coefficient.
    Valid: flows over which f hardly changes, with every K referred to this bore.
    """
    return (friction_factor * length / diameter + loss_coefficient) * pipes.velocity_head(1.0, diameter, gravity)


def system_head(flow: Values, static_head: Values, resistance: Values) -> Values:
    """H = Hₛ + kQ² in m: the head that a circuit asks for, to pass a flow in m³/s.

    >>> system_head(0.002, 1.0, 500_000)
    3.0

    Source: the balance of energy, with losses that go as Q².
    Valid: steady, forward, turbulent flow.
    """
    return static_head + resistance * flow**2


def operating_flow(shut_off_head: Values, curvature: Values, static_head: Values, resistance: Values) -> Values:
    """Q = √((c − Hₛ)/(k − a)) in m³/s, where a pump's H = c + aQ² meets a system's H = Hₛ + kQ².

    It is NaN if the pump cannot lift the static head, or if its curve is the steeper upwards.

    >>> round(float(operating_flow(29.79, -1.166e6, 0.68, 0.1675e6)), 5)
    0.00467

    Source: ``system_head``, set equal to the pump's head.
    Valid: a pump's curve with no linear term, within the flows that it was fitted to.
    """
    spare, steepness = np.subtract(shut_off_head, static_head), np.subtract(resistance, curvature)
    return np.sqrt(np.where(spare >= 0, spare, np.nan) / np.where(steepness > 0, steepness, np.nan))


def curve_head(
    flow: Values, shut_off_head: float, curvature: float, *, slope: float = 0.0, backflow: float = math.inf
) -> Values:
    """A pump's head in m at a signed flow in m³/s: H = c + bQ + aQ² forwards, and H = c + kQ² backwards.

    ``slope`` is b and ``backflow`` is k, which is infinite behind a check valve. Pumps in series share one flow,
    and their heads add, even where one of them is negative:

    >>> round(float(curve_head(0.003, 29.79, -1.166e6) + curve_head(0.003, 17.0, -3.214e6)), 2)
    7.37

    Source: the parabola of Avilés and Burneo (2013), section 9.2.4, who take b = 0. The backward branch is assumed.
    Valid: one speed, within the flows that the curve was fitted to.
    """
    forwards, backwards = np.maximum(flow, 0), np.minimum(flow, 0)
    rise = np.where(backwards < 0, backflow, 0) * backwards**2
    head: Values = shut_off_head + slope * forwards + curvature * forwards**2 + rise
    return head


def curve_flow(
    head: Values, shut_off_head: float, curvature: float, *, slope: float = 0.0, backflow: float = math.inf
) -> Values:
    """The inverse of ``curve_head``, for a curve that falls from the start.

    Pumps in parallel share one head, and their flows add. Above its shut-off head a pump passes water backwards,
    unless it has a check valve:

    >>> round(float(curve_flow(21.8, 17.0, -3.214e6, backflow=4.8e6)), 6), abs(float(curve_flow(21.8, 17.0, -3.214e6)))
    (-0.001, 0.0)

    Source: ``curve_head``, solved for Q.
    Valid: as for ``curve_head``, with a < 0 and b ≤ 0.
    """
    spare, excess = np.maximum(shut_off_head - head, 0), np.maximum(head - shut_off_head, 0)
    forwards = (np.sqrt(slope**2 - 4 * curvature * spare) + slope) / (-2 * curvature)
    return forwards - np.sqrt(excess / backflow)
