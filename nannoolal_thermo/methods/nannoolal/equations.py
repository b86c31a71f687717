"""Nannoolal's equations, for floats or arrays, in SI units.

`S` is a sum of contributions and `n` the number of heavy atoms. Equation numbers are those of
Y. Nannoolal, PhD thesis, University of KwaZulu-Natal (2006).
"""

import math

import numpy as np

from nannoolal_thermo.curves import Number
from nannoolal_thermo.known import ATMOSPHERE

LN10 = math.log(10.0)
MEAN_SLOPE = 4.1012
REFERENCE_VISCOSITY = 1.3e-3
_ALCOHOL_AMPLITUDE = 0.37704


def boiling_point(S: Number, n: Number) -> Number:
    """Tb = S / (n^0.6583 + 1.6868) + 84.3395, in K. Fluid Phase Equilib. 226 (2004) 45.

    >>> round(boiling_point(1312.4256, 6), 1)  # hexane
    350.0
    """
    return S / (n**0.6583 + 1.6868) + 84.3395


def critical_temperature(S: Number, Tb: Number) -> Number:
    """Tc = Tb (0.6990 + 1 / (0.9889 + S^0.8607)), in K. Equation 7-2.

    >>> round(critical_temperature(0.2188734, 379.6), 1)
    566.8
    """
    return Tb * (0.6990 + 1 / (0.9889 + S**0.8607))


def critical_pressure(S: Number, MW: Number) -> Number:
    """Pc = 1000 MW^-0.14041 / (0.00939 + S)^2, in Pa. Equation 7-3.

    >>> round(critical_pressure(0.0023722, 120.15), -2)
    3689900.0
    """
    return 1e3 * MW**-0.14041 / (0.00939 + S) ** 2


def critical_volume(S: Number, n: Number) -> Number:
    """Vc = 1e-6 (S n^0.2266 + 86.1539), in m3/mol. Equation 7-4.

    >>> round(critical_volume(129.0608, 4), 6)
    0.000263
    """
    return 1e-6 * (S * n**0.2266 + 86.1539)


def vapour_pressure_slope(S: Number) -> Number:
    """B = 4.1012 + dB, with dB = S - 0.176055. Equation 8-8."""
    return MEAN_SLOPE + S - 0.176055


def boiling_distance(T: Number, Tb: Number) -> Number:
    """(T/Tb - 1) / (T/Tb - 1/8): times the slope B, this is log10(Psat/atm). Equation 8-3.

    >>> round(101.325 * 10 ** (4.2191392 * boiling_distance(210.16, 245.9)), 2)
    14.63
    """
    return (T - Tb) / (T - Tb / 8)


def alcohol_term(T: Number) -> Number:
    """f = 0.37704 (2 / (1 + exp((201 / (T - 91))^7)) - 1), added to log10(Psat). Equation 8-6."""
    x = 201 / np.maximum(T - 91, 1.0)  # below 91 K the printed form changes sign
    square = x * x
    return -_ALCOHOL_AMPLITUDE * np.tanh(0.5 * square * square * square * x)


def alcohol_term_slope(T: Number) -> Number:
    """The derivative of `alcohol_term`, in 1/K."""
    excess = np.maximum(T - 91, 1.0)
    half = 0.5 * (201 / excess) ** 7
    return _ALCOHOL_AMPLITUDE * (1 - np.tanh(half) ** 2) * 7 * half / excess


def boiling_point_through(T: Number, P: Number, B: Number, is_alcohol: bool) -> Number:
    """The Tb that puts the vapour-pressure curve through (T, P). Section 8.6.3."""
    distance = (np.log10(P / ATMOSPHERE) - is_alcohol * alcohol_term(T)) / B
    return T * (1 - distance) / (1 - distance / 8)


def compressibility_change(Tr: Number, Pr: Number) -> Number:
    """Haggenmacher's Z(vapour) - Z(liquid) = (1 - Pr / Tr^3)^0.5. Equation 8-10."""
    return np.sqrt(np.maximum(1 - Pr / Tr**3, 0.0))


def viscosity_slope(S: Number, n: Number) -> Number:
    """dBv = S / (n^-2.5635 + 0.0685) + 3.777. Equation 9-6.

    >>> round(viscosity_slope(0.0841691, 5), 3)
    4.771
    """
    return S / (n**-2.5635 + 0.0685) + 3.777


def viscosity_temperature(S: Number, n: Number, Tb: Number) -> Number:
    """Tv = 21.8444 Tb^0.5 + S^0.9315 / (n^0.6577 + 4.9259) - 231.1361, in K. Equation 9-7.

    >>> round(viscosity_temperature(544.497, 5, 329.0), 2)
    210.38
    """
    return 21.8444 * Tb**0.5 + S**0.9315 / (n**0.6577 + 4.9259) - 231.1361


def vogel_coefficients(dBv: Number, Tv: Number) -> tuple[Number, Number, Number]:
    """ln(mu / 1.3 mPa s) = -dBv (T - Tv) / (T - Tv/16), equation 9-5, as A + B / (T - T0)."""
    return math.log(REFERENCE_VISCOSITY) - dBv, dBv * Tv * 15 / 16, Tv / 16


def viscosity_temperature_through(T: Number, mu: Number, dBv: Number) -> Number:
    """The Tv that puts the viscosity curve through (T, mu). Section 9.5.3."""
    distance = np.log(mu / REFERENCE_VISCOSITY) / dBv
    return T * (1 + distance) / (1 + distance / 16)
