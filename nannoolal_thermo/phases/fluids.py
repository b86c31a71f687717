"""What the phases know of each pure compound: a few constants, and splines in ln(T/Tc).

A `Fluid` is plain data, so a stored flasher gives the same results under any later release.
"""

from functools import cache
from typing import NamedTuple, TypedDict

import numpy as np
from scipy.interpolate import CubicSpline

from nannoolal_thermo.compiled.kernels import Stack, Vector, inner, kernel
from nannoolal_thermo.properties import R

REDUCED = np.array([
    *np.geomspace(0.05, 0.25, 9)[:-1], *np.geomspace(0.25, 0.85, 29), 0.88, 0.91, 0.935, 0.955,
    0.972, 0.987, 1.0, 1.015, 1.035, 1.06, 1.1, 1.16, 1.25, 1.4, 1.6, 1.9, 2.4, 3.2, 4.5, 7.0, 12.0,
    25.0, 60.0, 200.0, 1000.0,
])  # fmt: skip
KNOTS = np.log(REDUCED)
STIFFENING = 10.0  # the slope of a liquid's bulk modulus with pressure


class Fluid(TypedDict):
    """One compound. `curves` has a row for each field of `Curves`, with a value at each knot."""

    Tc: float
    b: float  # Peng and Robinson's, m3/mol
    polar_share: float  # of its attraction, that only other polar molecules feel
    dimer: list[float] | None  # A and B of ln(K Pa) = A + B/T
    curves: list[list[float]]


class Curves(NamedTuple):
    """The functions of temperature, or their slopes, with a value for each compound."""

    ln_a: np.ndarray  # Peng and Robinson's a, J m3/mol2, that gives the vapour pressure
    shift: np.ndarray  # m3/mol, taken from that equation's volume
    ln_boost: np.ndarray  # the factor on a that gives a cold vapour its second virial coefficient
    ln_fugacity: np.ndarray  # Pa, of the liquid at zero pressure
    ln_volume: np.ndarray  # m3/mol, of the same
    ln_pressure: np.ndarray  # Pa: its bulk modulus over STIFFENING


@cache
def spline_matrices() -> np.ndarray:
    """From the values at the knots to each piece's polynomial: [piece, power, knot].

    The first and the last piece are straight lines beyond the ends.
    """
    spline = CubicSpline(KNOTS, np.eye(len(KNOTS)))
    pieces = np.zeros((len(KNOTS) + 1, 4, len(KNOTS)))
    pieces[1:-1] = spline.c[::-1].transpose(1, 0, 2)
    for end in (0, -1):
        pieces[end, :2] = spline(KNOTS[end]), spline(KNOTS[end], 1)
    return pieces


_STARTS = np.append(KNOTS[0], KNOTS)


@kernel
def _splines(pieces: Stack, Tcs: Vector, T: float) -> tuple[np.ndarray, np.ndarray]:
    """[curve, compound] of values and of slopes, from [compound and piece, power, curve]."""
    position = np.log(T / Tcs)
    piece = np.searchsorted(KNOTS, position)
    h = (position - _STARTS[piece])[:, None]
    c = pieces[piece + len(_STARTS) * np.arange(len(Tcs))]
    cubic = c[:, 3] * h
    values, slopes = (
        c[:, 0] + h * (c[:, 1] + h * (c[:, 2] + cubic)),
        c[:, 1] + h * (2 * c[:, 2] + 3 * cubic),
    )
    return values.T.copy(), slopes.T.copy()


@kernel
def _compressed(ln_volume: Vector, ln_pressure: Vector, P: float) -> tuple[np.ndarray, np.ndarray]:
    return compression(ln_volume, ln_pressure, P)


class PureFluids:
    """The curves of several compounds, evaluated together."""

    def __init__(self, fluids: list[Fluid]) -> None:
        self.Tcs = np.array([fluid["Tc"] for fluid in fluids], float)
        self.bs = np.array([fluid["b"] for fluid in fluids])
        values = np.array([fluid["curves"] for fluid in fluids])
        pieces = np.tensordot(values, spline_matrices(), (2, 2)).transpose(0, 2, 3, 1)
        self._pieces = pieces.reshape(-1, *pieces.shape[2:]).copy()
        self._last: tuple[float, Curves, Curves] | None = None

    def at(self, T: float) -> tuple[Curves, Curves]:
        """The values, and their derivatives by ln T."""
        last = self._last
        if last is None or last[0] != T:
            values, slopes = _splines(self._pieces, self.Tcs, T)
            last = self._last = T, Curves(*values), Curves(*slopes)
        return last[1:]

    def ln_liquid_fugacities(self, T: float, P: float) -> np.ndarray:
        """ln(f/Pa) of each pure liquid, with Poynting's factor."""
        now = self.at(T)[0]
        return now.ln_fugacity + _compressed(now.ln_volume, now.ln_pressure, P)[0] / (R * T)

    def liquids(self, T: float, P: float) -> tuple[np.ndarray, np.ndarray]:
        """Each pure liquid's enthalpy less the ideal gas's, and its volume."""
        now, slopes = self.at(T)
        work, V = _compressed(now.ln_volume, now.ln_pressure, P)
        work_slope = work * slopes.ln_volume + (work - P * V) * slopes.ln_pressure
        return work - work_slope - R * T * slopes.ln_fugacity, V


@inner
def compression(
    ln_volume: np.ndarray, ln_pressure: np.ndarray, P: float | np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The integral of V dP from zero, and V = V0 (1 + P/p)^(-1/n), which is Murnaghan's law."""
    pressure, power = np.exp(ln_pressure), 1 - 1 / STIFFENING
    strain = np.log1p(P / pressure)
    work = np.exp(ln_volume) * pressure * np.expm1(power * strain) / power
    return work, np.exp(ln_volume - strain / STIFFENING)
