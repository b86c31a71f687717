"""The quasi-chemical equations on arrays, for one liquid or a stack of them on the leading axes.

With site fractions theta and a symmetric matrix tau of affinities, the local compositions

    y_kl = theta_l G_k G_l tau_kl

meet the balance and quasi-chemical conditions (Carrillo 2005, equations 2.12 and 2.13) for any G.
What is left to solve is sum_l y_kl = 1, the segment equation of COSMOSPACE (Klamt, Krooshof and
Taylor, AIChE J. 48, 2002, 2332). In ln G it has one root, and stays regular where a theta is zero,
so infinite dilution needs no special case. The thesis's y_kk / theta_k is G_k squared.
"""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from nannoolal_thermo.compiled.kernels import Matrix, Stack, inner, kernel
from nannoolal_thermo.compiled.stacks import (
    applied,
    products,
    row_maxima,
    row_sums,
    scaled,
    solve_each,
)
from nannoolal_thermo.errors import EstimationError
from nannoolal_thermo.properties import R

TOLERANCE = 1e-12
MAX_ITERATIONS = 200
MAX_STEP = 4.0  # in ln G
MAX_HALVINGS = 30
PLAIN_STEPS = 12
_LAST_STEP = 3e-7  # Newton's method leaves the square of this
_ROUNDING = 2e-13
_ONE = 1 + 1e-14  # keeps a matrix regular where every site is bound to an unlike partner


def _imbalance(
    ln_theta: np.ndarray, ln_tau: np.ndarray, ln_G: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """ln(sum_l y_kl), and the local compositions scaled to sum to one."""
    exponents = ln_tau + (ln_theta + ln_G)[..., None, :]
    largest = exponents.max(axis=-1, keepdims=True)
    terms = np.exp(exponents - largest)
    total = terms.sum(axis=-1, keepdims=True)
    return ln_G + (largest + np.log(total))[..., 0], terms / total


def respond(local: np.ndarray, change: np.ndarray) -> np.ndarray:
    """How ln G moves to undo a small change in ln(sum_l y_kl); `change` is (..., sites, n)."""
    return -np.linalg.solve(local + _ONE * np.eye(local.shape[-1]), change)


def solve_local_compositions(
    theta: np.ndarray, ln_tau: np.ndarray, guess: np.ndarray | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """ln G and the local compositions y_kl, by Newton's method with a line search."""
    with np.errstate(divide="ignore"):
        ln_theta = np.log(theta)
    ln_G = -_imbalance(ln_theta, ln_tau, np.zeros_like(theta))[0] / 2 if guess is None else guess
    error, local = _imbalance(ln_theta, ln_tau, ln_G)
    for iteration in range(MAX_ITERATIONS):
        size = np.abs(error).max(axis=-1, keepdims=True)
        solved = size < TOLERANCE
        if solved.all():
            return ln_G, local
        if not np.isfinite(size).all():
            break
        step = respond(local, error[..., None])[..., 0]
        step *= MAX_STEP / np.maximum(np.abs(step).max(axis=-1, keepdims=True), MAX_STEP)
        # Along a flat valley a good step first makes the error a little worse, so allow some.
        allowed = np.maximum(size, 0.3 * 0.95**iteration) + TOLERANCE / 10
        was_damped = False
        for _ in range(MAX_HALVINGS):
            error, local = _imbalance(ln_theta, ln_tau, ln_G + step)
            worse = np.abs(error).max(axis=-1, keepdims=True) > allowed
            if not worse.any():
                break
            step, was_damped = np.where(worse, step / 2, step), True
        ln_G = ln_G + step
        if was_damped:
            # A line search can stall. Successive substitution is slow, but never makes it worse.
            ln_G = ln_G - error / 2
            error, local = _imbalance(ln_theta, ln_tau, ln_G)
    raise EstimationError(
        "the local compositions did not converge; "
        "check that the temperature and the pair energies are in K"
    )


@inner
def substitute(theta: np.ndarray, tau: np.ndarray, ln_G: np.ndarray) -> np.ndarray:
    """A few damped substitutions, which bring any guess near enough for Newton's method."""
    G = np.exp(ln_G)
    for _ in range(5):
        G = np.sqrt(G / applied(tau, theta * G))
    return np.log(G)


@inner
def newton(theta: np.ndarray, tau: np.ndarray, ln_G: np.ndarray) -> tuple[np.ndarray, bool]:
    """Plain steps from a guess, and whether they sufficed. They nearly always do."""
    for _ in range(PLAIN_STEPS):
        G = np.exp(ln_G)
        pairs = scaled(tau, theta * G)
        totals = row_sums(pairs)
        errors = np.log(totals * G)
        is_open = ~(row_maxima(np.abs(errors)) < _ROUNDING)  # a solved liquid then costs nothing
        if not is_open.any():
            return ln_G, True
        sides = (totals * errors * is_open[:, None])[:, :, None]
        step = solve_each(pairs, _ONE * totals, sides)[:, :, 0]
        sizes = row_maxima(np.abs(step))
        largest = sizes.max()
        ln_G = ln_G - (step if largest < 1.5 else step * (1.5 / np.maximum(sizes, 1.5))[:, None])
        if largest < _LAST_STEP:
            return ln_G, bool(np.isfinite(ln_G.sum()))
    return ln_G, False


@kernel
def _from_afar(theta: Matrix, tau: Stack, guess: Matrix) -> tuple[np.ndarray, bool]:
    return newton(theta, tau, substitute(theta, tau, guess))


def _stacked(numbers: np.ndarray, *matrices: np.ndarray) -> list[np.ndarray]:
    """As kernels take them: one leading axis, on which a matrix that all share stands once."""
    size, shape = numbers.shape[-1], (*numbers.shape, numbers.shape[-1])
    stacks = (one if one.ndim == 2 else np.broadcast_to(one, shape) for one in matrices)
    found = [numbers.reshape(-1, size), *(one.reshape(-1, size, size) for one in stacks)]
    return [np.require(one, float, ("C", "W")) for one in found]


def solve(numbers: np.ndarray, tau: np.ndarray, guess: np.ndarray | None = None) -> np.ndarray:
    """ln G of liquids with these numbers of contacts on each site."""
    theta = numbers / numbers.sum(axis=-1, keepdims=True)
    rows, taus = _stacked(theta, tau)
    start = np.zeros(rows.shape) if guess is None else guess.reshape(rows.shape)
    ln_G, is_solved = _from_afar(rows, taus, start)
    return (
        ln_G.reshape(theta.shape) if is_solved else solve_local_compositions(theta, np.log(tau))[0]
    )


@inner
def _pairs(numbers: np.ndarray, tau: np.ndarray, ln_G: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """y_kl / G_k, and 1 / G_k. Over G_k, the matrix 1 + y is the first with the second added."""
    G = np.exp(ln_G)
    return scaled(tau, numbers * G / row_sums(numbers)[:, None]), _ONE / G


@inner
def residual_slopes(
    numbers: np.ndarray, tau: np.ndarray, ln_G: np.ndarray, Z: np.ndarray
) -> np.ndarray:
    """The derivatives of the contacts' part of ln gamma, by the amounts in one mole."""
    pairs, diagonal = _pairs(numbers, tau, ln_G)
    pulls = products(scaled(tau, np.exp(ln_G)), Z.T.copy()[None, :, :])
    met, sums = products(Z[None, :, :], solve_each(pairs, diagonal, pulls)), row_sums(Z)
    # Every row of 1 + y sums to 2, so more contacts of any kind move all ln G alike.
    found = ((sums[:, None] * sums).ravel() / 2 - met.reshape(len(met), -1)) / row_sums(numbers)[
        :, None
    ]
    return found.reshape(met.shape)


@kernel
def _rates(numbers: Matrix, tau: Stack, tau_slope: Stack, ln_G: Matrix) -> np.ndarray:
    pairs, diagonal = _pairs(numbers, tau, ln_G)
    changes = row_sums(_pairs(numbers, tau_slope, ln_G)[0])
    return -solve_each(pairs, diagonal, changes[:, :, None])[:, :, 0]


class Contacts:
    """Solved liquids. Every derivative follows from differentiating sum_l y_kl = 1.

    `Z` has a row of contacts for each compound. `slope` and `bend` are the first and second
    temperature derivatives of ln tau.
    """

    def __init__(self, numbers: np.ndarray, tau: np.ndarray, ln_G: np.ndarray) -> None:
        self.numbers, self.tau, self.ln_G = numbers, tau, ln_G

    @cached_property
    def _rows(self) -> np.ndarray:
        return np.ascontiguousarray(self.ln_G).reshape(-1, self.ln_G.shape[-1])

    @cached_property
    def _local(self) -> np.ndarray:
        G, theta = np.exp(self.ln_G), self.numbers / self.numbers.sum(axis=-1, keepdims=True)
        return G[..., :, None] * self.tau * (theta * G)[..., None, :]

    def residual(self, Z: np.ndarray, pure_ln_G: np.ndarray) -> np.ndarray:
        """The contacts' part of ln gamma: sum_k Z_ik (ln G_k - ln G_k of pure i)."""
        return (Z * (self.ln_G[..., None, :] - pure_ln_G)).sum(axis=-1)

    def residual_slopes(self, Z: np.ndarray) -> np.ndarray:
        """Its derivatives by the amounts in one mole of each liquid."""
        numbers, tau = _stacked(self.numbers, self.tau)
        found = residual_slopes(numbers, tau, self._rows, Z)
        return found.reshape(*self.ln_G.shape[:-1], len(Z), len(Z))

    def dln_G_dT(self, slope: np.ndarray) -> np.ndarray:
        numbers, tau, tau_slope = _stacked(self.numbers, self.tau, self.tau * slope)
        return _rates(numbers, tau, tau_slope, self._rows).reshape(self.ln_G.shape)

    def enthalpy(self, T: float | np.ndarray, slope: np.ndarray) -> np.ndarray:
        """J/mol, of the contacts."""
        per_contact = (self._local * slope).sum(axis=-1)
        return R * T**2 / 2 * (self.numbers * per_contact).sum(axis=-1)

    def curvature(self, slope: np.ndarray, bend: np.ndarray) -> np.ndarray:
        """The second temperature derivative of sum_k Z_k ln G_k."""
        moved = self.dln_G_dT(slope)
        pairs = bend + slope * (slope + moved[..., :, None] + moved[..., None, :])
        return -(self.numbers * (self._local * pairs).sum(axis=-1)).sum(axis=-1) / 2


class Isotherm(ABC):
    """A model's compounds at one temperature. A subclass gives its affinities and its size term."""

    def __init__(
        self, Z: np.ndarray, tau: np.ndarray, T: float, pure_ln_G: np.ndarray | None = None
    ) -> None:
        self.Z, self.T = Z, T
        self.pure = Contacts(Z, tau, self._solve(Z, tau) if pure_ln_G is None else pure_ln_G)

    @staticmethod
    def _solve(numbers: np.ndarray, tau: np.ndarray) -> np.ndarray:
        return solve(numbers, tau)

    def mix(self, xs: np.ndarray) -> Contacts:
        """The liquid of each composition."""
        numbers = xs @ self.Z
        return Contacts(numbers, self.pure.tau, self._solve(numbers, self.pure.tau))

    def ln_gammas(self, xs: np.ndarray, mixed: Contacts) -> np.ndarray:
        return self.size_term(xs) + mixed.residual(self.Z, self.pure.ln_G)

    @cached_property
    def pure_dln_G_dT(self) -> np.ndarray:
        return self.pure.dln_G_dT(self.slope)

    @property
    @abstractmethod
    def slope(self) -> np.ndarray: ...

    @property
    @abstractmethod
    def bend(self) -> np.ndarray: ...

    @abstractmethod
    def size_term(self, xs: np.ndarray) -> np.ndarray:
        """The part of ln gamma that is due to size and shape."""

    @abstractmethod
    def size_slopes(self, xs: np.ndarray) -> np.ndarray:
        """Its derivatives by the amounts in one mole."""
