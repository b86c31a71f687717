"""The contact model's liquids: its affinities at a temperature, and its term for size.

A compound is a row: its contacts Z on each site, then its size.
"""

import math
from collections import Counter
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from nannoolal_thermo.activity.contact.network import AFFINITY_LIMIT, N_SITES
from nannoolal_thermo.activity.pairs.terms import PairTerms, pair_ln_gammas
from nannoolal_thermo.activity.quasichemical import (
    Contacts,
    Isotherm,
    newton,
    residual_slopes,
    solve,
    substitute,
)
from nannoolal_thermo.compiled.kernels import Matrix, Stack, Vector, inner, kernel
from nannoolal_thermo.compiled.stacks import products, row_argmaxima, row_maxima, row_sums
from nannoolal_thermo.properties import T_STANDARD

# What depends on T alone is tabulated by Chebyshev series in pieces of ln T, to about 1e-13.
_PIECE, _NODES = 0.08, chebyshev.chebpts1(13)
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_NODES, len(_NODES) - 1))
_WORTH_A_TABLE = 6  # temperatures in one piece
_MOST_REMEMBERED = 48  # liquids
_NO_TERMS = (np.zeros((0, 0)),) * 2


def affinities(energies: np.ndarray, T: float) -> np.ndarray:
    """tau at one temperature, without the overhead of its slope."""
    u = T_STANDARD / T
    unbent = np.dot((1.0, u - 1, u - 1 - np.log(u)), energies.reshape(3, -1))
    return np.exp(AFFINITY_LIMIT * np.tanh(unbent / AFFINITY_LIMIT)).reshape(N_SITES, N_SITES)


def relative_sizes(compounds: np.ndarray, xs: np.ndarray) -> np.ndarray:
    """Each compound's size over the liquid's mean."""
    sizes = compounds[..., -1]
    return sizes / (xs * sizes).sum(axis=-1, keepdims=True)


@inner
def flory_huggins(ratios: np.ndarray) -> np.ndarray:
    """The size term of ln gamma, from `relative_sizes`."""
    return np.log(ratios) + 1 - ratios


def flory_huggins_slopes(ratios: np.ndarray) -> np.ndarray:
    """Its derivatives by the amounts in one mole."""
    excess = ratios - 1
    return excess[..., :, None] * excess[..., None, :]


class ContactIsotherm(Isotherm):
    """The compounds at one temperature."""

    def __init__(self, solver: "WarmSolver", T: float) -> None:
        self.solver, self.compounds, self.energies = solver, solver.compounds, solver.energies
        _, tau, pure = solver.at(T)
        super().__init__(solver.Z, tau[0], T, pure)

    def mix(self, xs: np.ndarray) -> Contacts:
        ln_G = self.solver.sites(self.solver.at(self.T), xs.reshape(-1, len(self.Z)))
        return Contacts(xs @ self.Z, self.pure.tau, ln_G.reshape(*xs.shape[:-1], -1))

    @cached_property
    def slope(self) -> np.ndarray:
        return _ln_tau_slope(self.energies, self.pure.tau, self.T)

    @cached_property
    def bend(self) -> np.ndarray:
        T, u = self.T, T_STANDARD / self.T
        _, enthalpy, capacity = self.energies
        bent = np.log(self.pure.tau) / AFFINITY_LIMIT
        first = (capacity * (1 - u) - enthalpy * u) / T
        second = (2 * u * enthalpy + (2 * u - 1) * capacity) / T**2
        return (1 - bent**2) * second - 2 * bent * first * self.slope / AFFINITY_LIMIT

    def size_term(self, xs: np.ndarray) -> np.ndarray:
        return flory_huggins(relative_sizes(self.compounds, xs))

    def size_slopes(self, xs: np.ndarray) -> np.ndarray:
        return flory_huggins_slopes(relative_sizes(self.compounds, xs))


class _AtT(NamedTuple):
    T: float
    tau: np.ndarray  # as a stack of one
    pure: np.ndarray  # ln G of each pure compound


@kernel
def _from_series(series: Matrix, position: float) -> tuple[np.ndarray, np.ndarray]:
    values = np.cos(np.arange(len(series)) * math.acos(position)) @ series
    return values[: N_SITES**2].reshape(1, N_SITES, N_SITES), values[N_SITES**2 :].reshape(
        -1, N_SITES
    )


@kernel
def _from_nearest(
    Z: Matrix, tau: Stack, pure: Matrix, xs: Matrix, known: Matrix
) -> tuple[np.ndarray, bool, np.ndarray]:
    """ln G, whether it converged, and rows to add to the `known`.

    A row of those is a liquid's sqrt(x), and how far its ln G is from the mean of the pure ones'.
    """
    n, roots, numbers = len(Z), np.sqrt(np.abs(xs)), xs @ Z
    likeness, mean = roots @ known[:, :n].copy().T, xs @ pure
    theta, ln_G = numbers / row_sums(numbers)[:, None], mean + known[row_argmaxima(likeness)][:, n:]
    if row_maxima(likeness).min() < 0.99:
        ln_G = substitute(theta, tau, ln_G)
    ln_G, is_solved = newton(theta, tau, ln_G)
    return ln_G, is_solved, np.concatenate((known[:n], np.concatenate((roots, ln_G - mean), 1)))


@inner
def _ln_gammas(
    Z: np.ndarray, sizes: np.ndarray, pure: np.ndarray, xs: np.ndarray, ln_G: np.ndarray
) -> np.ndarray:
    return flory_huggins(sizes / (xs @ sizes)[:, None]) + ln_G @ Z.T - row_sums(Z * pure)


@kernel
def _whole(
    Z: Matrix,
    sizes: Vector,
    tau: Stack,
    pure: Matrix,
    xs: Matrix,
    known: Matrix,
    form: Matrix,
    merged: Matrix,
) -> tuple[np.ndarray, bool, np.ndarray]:
    """As `_from_nearest`, but ln gamma with any pairs' terms. A simulator's time is spent here."""
    ln_G, is_solved, known = _from_nearest(Z, tau, pure, xs, known)
    found = _ln_gammas(Z, sizes, pure, xs, ln_G)
    return found + pair_ln_gammas(form, merged, xs) if len(form) else found, is_solved, known


@kernel
def _with_slopes(
    Z: Matrix, sizes: Vector, tau: Stack, pure: Matrix, xs: Matrix, ln_G: Matrix
) -> tuple[np.ndarray, np.ndarray]:
    excess, of_sites = sizes / (xs @ sizes)[:, None] - 1, residual_slopes(xs @ Z, tau, ln_G, Z)
    slopes = of_sites.ravel() + products(excess[:, :, None], excess[:, None, :]).ravel()
    return _ln_gammas(Z, sizes, pure, xs, ln_G), slopes.reshape(of_sites.shape)


@inner
def _ln_tau_slope(energies: np.ndarray, tau: np.ndarray, T: float) -> np.ndarray:
    u, bent = T_STANDARD / T, np.log(tau) / AFFINITY_LIMIT
    return (1 - bent**2) * (energies[2] * (1 - u) - energies[1] * u) / T


@kernel
def _mean_rate(Z: Matrix, energies: Stack, T: float, tau: Stack, x: Vector, ln_Gs: Matrix) -> float:
    """sum x_i dln(gamma_i)/dT, from ln G of the pure liquids and then of the mixture."""
    numbers = np.concatenate((Z, (x @ Z)[None, :]))
    bound, rates = numbers * np.exp(ln_Gs), tau[0] * _ln_tau_slope(energies, tau[0], T)
    heats = row_sums((bound @ rates) * bound) / row_sums(numbers)
    return float(x @ heats[:-1] - heats[-1]) / 2


class WarmSolver:
    """For an iteration over nearby states: each solution starts from the nearest one before.

    What it remembers is replaced whole, so that threads may share a solver.
    """

    def __init__(self, compounds: np.ndarray, energies: np.ndarray) -> None:
        self.compounds, self.energies = compounds, energies
        self.Z, self.sizes = compounds[:, :-1].copy(), compounds[:, -1].copy()
        self._last: _AtT | None = None
        self._known = np.eye(len(compounds), len(compounds) + N_SITES)
        self._series: dict[int, np.ndarray] = {}
        self._visits = Counter[int]()

    def _solved_at(self, T: float) -> _AtT:
        tau, last = affinities(self.energies, T), self._last
        self._last = found = _AtT(T, tau[None], solve(self.Z, tau, last and last.pure))
        return found

    def at(self, T: float) -> _AtT:
        """The affinities and the pure liquids."""
        if (last := self._last) and last[0] == T:
            return last
        place = math.log(T) / _PIECE
        piece = math.floor(place)
        if piece not in self._series:
            self._visits[piece] += 1
            if self._visits[piece] < _WORTH_A_TABLE:
                return self._solved_at(T)
            nodes = map(self._solved_at, np.exp(_PIECE * (piece + (_NODES + 1) / 2)).tolist())
            self._series[piece] = _TO_SERIES @ [np.append(one.tau, one.pure) for one in nodes]
        self._last = found = _AtT(T, *_from_series(self._series[piece], 2 * (place - piece) - 1))
        return found

    def sites(self, at: _AtT, xs: np.ndarray) -> np.ndarray:
        """ln G of the liquid of each row of `xs`."""
        ln_G, is_solved, known = _from_nearest(self.Z, at.tau, at.pure, xs, self._known)
        if not is_solved:
            return solve(xs @ self.Z, at.tau[0])
        if len(xs) <= _MOST_REMEMBERED:
            self._known = known
        return ln_G

    def ln_gammas(self, T: float, xs: np.ndarray, terms: PairTerms | None) -> np.ndarray:
        _, tau, pure = self.at(T)
        form, merged = (terms.form(T), terms.sizes) if terms else _NO_TERMS
        found, is_solved, known = _whole(
            self.Z, self.sizes, tau, pure, xs, self._known, form, merged
        )
        if not is_solved:
            found = _ln_gammas(self.Z, self.sizes, pure, xs, solve(xs @ self.Z, tau[0]))
            return found + terms.ln_gammas(T, xs) if terms else found
        if len(xs) <= _MOST_REMEMBERED:
            self._known = known
        return found

    def ln_gammas_and_slopes(self, T: float, xs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        at = self.at(T)
        return _with_slopes(self.Z, self.sizes, at.tau, at.pure, xs, self.sites(at, xs))

    def mean_rate(self, T: float, x: np.ndarray) -> float:
        """-HE / (R T^2) of one liquid."""
        at = self.at(T)
        ln_Gs = np.concatenate([at.pure, self.sites(at, x[None])])
        return _mean_rate(self.Z, self.energies, T, at.tau, x, ln_Gs)
