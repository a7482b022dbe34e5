"""Net positive suction head, and the barometer reading that it starts from."""

from labkit.arrays import Values
from labkit.laws import law
from labkit.physics import pipes

__all__ = ["corrected_barometer", "npsh_available", "thoma"]


def corrected_barometer(
    height: Values, temperature: Values, *, gravity_correction: Values, expansion: Values
) -> Values:
    """A mercury column reduced to 0 °C and standard gravity: B₀ = B − c − αBt.

    ``gravity_correction`` (c) and the result are in the unit of ``height``. The temperature is in °C
    and ``expansion`` (α, of mercury against its scale) is per kelvin. Urdiain (2012), section 5.4.1:

    >>> round(corrected_barometer(731, 21.5, gravity_correction=0.3, expansion=0.000171), 2)
    728.01

    Source: Urdiain (2012), section 5.4.
    Valid: a mercury barometer at room temperature, with the c and α of its own site and scale.
    """
    return height - gravity_correction - expansion * height * temperature


@law
def npsh_available(
    suction_pressure: Values,
    flow: Values,
    *,
    atmospheric_pressure: Values,
    vapour_pressure: Values,
    inlet_diameter: Values,
    density: Values,
    gravity: Values,
    inlet_gauge_height: Values = 0.0,
) -> Values:
    """NPSHa = (p_atm + p_s − p_v)/ρg + h + v²/2g, in m.

    ``suction_pressure`` is the signed gauge reading; the other two pressures are absolute. All are in
    Pa. h is the height of the gauge above the pump's inlet, with its line full of water.

    >>> round(npsh_available(-49000, 0.0, atmospheric_pressure=98000, vapour_pressure=2450,
    ...                      inlet_diameter=0.0678, density=1000, gravity=9.8), 2)
    4.75

    Source: definition; Urdiain (2012), section 5.4.
    Valid: steady flow that fills the inlet, with no loss between the tap and the pump.
    """
    margin = atmospheric_pressure + suction_pressure - vapour_pressure
    return (
        pipes.pressure_head(margin, density, gravity)
        + inlet_gauge_height
        + pipes.velocity_head(flow, inlet_diameter, gravity)
    )


def thoma(npsh: Values, head: Values) -> Values:
    """Thoma's coefficient σ = NPSH/H: critical with NPSH required, the plant's with NPSH available.

    >>> round(thoma(1.5812, 19.828), 4)
    0.0797

    Source: definition; Urdiain (2012), section 5.4.
    Valid: a positive head. Pumps are compared at their best efficiency.
    """
    return npsh / head
