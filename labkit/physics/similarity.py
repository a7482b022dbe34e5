"""Homologous points of similar machines in one liquid, and specific speeds."""

from labkit.arrays import Values
from labkit.laws import law
from labkit.physics.constants import RPM

__all__ = [
    "dimensionless_specific_speed",
    "flow_at",
    "flow_specific_speed",
    "head_at",
    "homologous_point",
    "power_at",
    "specific_speed",
]


@law
def flow_at(flow: Values, speed: Values, new_speed: Values) -> Values:
    """Flow of the homologous point at another speed: Q ∝ n.

    >>> flow_at(30.0, 1500, 1000)
    20.0

    Source: the affinity laws; Urdiain (2012), section 5.3.
    Valid: one machine without cavitation, at speeds close enough for the efficiency to stay the same.
    """
    return flow * new_speed / speed


@law
def head_at(head: Values, speed: Values, new_speed: Values) -> Values:
    """Head, or NPSH required, of the homologous point at another speed: H ∝ n².

    >>> head_at(20.0, 1500, 750)
    5.0

    Source: the affinity laws; Urdiain (2012), section 5.3.
    Valid: as for ``flow_at``. For NPSH required it is only approximate.
    """
    return head * (new_speed / speed) ** 2


@law
def power_at(power: Values, speed: Values, new_speed: Values) -> Values:
    """Shaft power of the homologous point at another speed: P ∝ n³.

    >>> power_at(4000.0, 1500, 750)
    500.0

    Source: the affinity laws; Urdiain (2012), section 5.3.
    Valid: as for ``flow_at``, in one liquid. The friction of bearings and seals does not follow it.
    """
    return power * (new_speed / speed) ** 3


@law
def homologous_point(
    flow: Values, head: Values, power: Values, *, speed_ratio: Values, size_ratio: float
) -> tuple[Values, Values, Values]:
    """Flow, head and shaft power of a similar machine: Q ∝ nD³, H ∝ n²D², P ∝ n³D⁵. Ratios are new over old.

    >>> homologous_point(1.0, 10.0, 100.0, speed_ratio=0.5, size_ratio=2.0)
    (4.0, 10.0, 400.0)

    Source: the similarity laws, from dimensional analysis.
    Valid: machines of the same shape in one liquid, without cavitation or scale effects. A trimmed impeller is not one.
    """
    flows, heads = speed_ratio * size_ratio**3, (speed_ratio * size_ratio) ** 2
    return flow * flows, head * heads, power * flows * heads


@law
def specific_speed(speed: Values, power: Values, head: Values, *, power_unit: Values) -> Values:
    """Camerer's n_s = n √P / H^1.25, from rad/s, W and m.

    The number is not dimensionless: n enters in rpm, and P in multiples of ``power_unit`` watts
    (``constants.CV`` or 1000). The design point of Urdiain (2012), section 5.4.1:

    >>> round(specific_speed(1473 * RPM, 3479.3, 19.828, power_unit=736), 1)
    76.5

    Source: definition; Urdiain (2012), section 5.4.
    Valid: a positive head. It classes a machine only when taken at the best efficiency.
    """
    return speed / RPM * (power / power_unit) ** 0.5 / head**1.25


@law
def flow_specific_speed(speed: Values, flow: Values, head: Values) -> Values:
    """A pump's n_q = n √Q / H^0.75, from rad/s, m³/s and m. It is not dimensionless: n enters in rpm.

    >>> round(flow_specific_speed(1600 * RPM, 0.01, 16.0), 6)
    20.0

    Source: definition.
    Valid: a positive head. It classes a machine only when taken at the best efficiency.
    """
    return speed / RPM * flow**0.5 / head**0.75


@law
def dimensionless_specific_speed(
    speed: Values, power: Values, head: Values, density: Values, gravity: Values
) -> Values:
    """ω_s = ω √(P/ρ) / (gH)^1.25, from rad/s, W and m.

    >>> round(dimensionless_specific_speed(100.0, 1000.0, 1.6, 1000, 10), 3)
    3.125

    Source: definition; Urdiain (2012), section 5.7.
    Valid: a positive head. It classes a machine only when taken at the best efficiency.
    """
    return speed * (power / density) ** 0.5 / (gravity * head) ** 1.25
