"""The properties of liquid water."""

import math

from labkit.arrays import Values

__all__ = ["density", "vapour_pressure", "viscosity"]


def density(temperature: Values) -> Values:
    """Density in kg/m³ at a temperature in °C.

    >>> round(density(20), 1)
    998.2

    Source: Kell (1975), equation 16.
    Valid: 0 to 150 °C, at atmospheric pressure.
    """
    t = temperature
    rising = 999.83952 + 16.945176 * t - 7.9870401e-3 * t**2 - 46.170461e-6 * t**3
    return (rising + 105.56302e-9 * t**4 - 280.54253e-12 * t**5) / (1 + 16.879850e-3 * t)


def vapour_pressure(temperature: Values) -> Values:
    """Absolute saturation pressure in Pa at a temperature in °C.

    >>> round(vapour_pressure(20))
    2339

    Source: Wagner and Pruss (1993); equation 1 of the IAPWS release on saturation properties (1992).
    Valid: from the triple point, 0.01 °C, to the critical point, 373.9 °C.
    """
    reduced = (temperature + 273.15) / 647.096
    tau = 1 - reduced
    series = -7.85951783 * tau + 1.84408259 * tau**1.5 - 11.7866497 * tau**3
    series = series + 22.6807411 * tau**3.5 - 15.9618719 * tau**4 + 1.80122502 * tau**7.5
    return 22.064e6 * math.e ** (series / reduced)


def viscosity(temperature: Values) -> Values:
    """Dynamic viscosity in Pa·s at a temperature in °C.

    >>> round(viscosity(20) * 1000, 3)
    1.002

    Source: Kestin, Sokolov and Wakeham (1978), with 1.0016 mPa·s at 20 °C in place of their 1.002.
    Valid: −8 to 150 °C, at low pressure.
    """
    below = 20 - temperature
    series = 1.2378 - 1.303e-3 * below + 3.06e-6 * below**2 + 2.55e-8 * below**3
    return 1.0016e-3 * 10.0 ** (below / (temperature + 96) * series)
