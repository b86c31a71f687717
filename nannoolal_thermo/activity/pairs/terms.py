"""The excess Gibbs energy that measured pairs add, and how far they narrow the intervals.

    GE/RT = (sum_i x_i s_i) sum_{i<j} phi_i phi_j sum_k A_ijk(T) (phi_i - phi_j)^k

This is Redlich and Kister's series in Muggianu's form, in the fractions phi of the sizes s. Each
A is a sum of bell curves in ln T, and so is smooth and dies away beyond the measurements.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from nannoolal_thermo.compiled.kernels import Matrix, inner, kernel
from nannoolal_thermo.compiled.stacks import products, row_sums

N_ORDERS = 6
UNIT_SIZE = 30.0  # about a butanol's
BELLS = np.linspace(np.log(205.0), np.log(600.0), 7)
SHAPE = (N_ORDERS, len(BELLS))
NODES = np.array([0.0, 0.2, 0.5, 0.85])  # a compound's share of its pair, where narrowing is kept

_BELL_WIDTH = 0.18
_REACH = 0.15  # in ln T, of a narrower interval beyond the measurements
_POWERS = np.arange(N_ORDERS + 1.0)
_DERIVATIVE = np.diag(_POWERS[1:], 1)  # takes the powers of phi to their derivatives


class Pair(NamedTuple):
    """The terms of two compounds, by their places in a mixture.

    `narrowing` is the share of the general interval that is left in `T_range`, for each of the two
    compounds at each of the `NODES`.
    """

    first: int
    second: int
    coefficients: np.ndarray
    narrowing: np.ndarray
    T_range: tuple[float, float]

    def row(self) -> list[float]:
        """As plain numbers, to store."""
        return np.hstack([np.ravel(field) for field in self]).astype(float).tolist()

    @classmethod
    def from_row(cls, row: Sequence[float]) -> "Pair":
        coefficients, narrowing = np.split(np.array(row[2:-2]), [np.prod(SHAPE)])
        arrays = coefficients.reshape(SHAPE), narrowing.reshape(2, -1)
        return cls(int(row[0]), int(row[1]), *arrays, (row[-2], row[-1]))


ROW_LENGTH = 4 + N_ORDERS * len(BELLS) + 2 * len(NODES)


def bells(T: float | np.ndarray, order: int = 0) -> np.ndarray:
    """The bell curves along a last axis, or their first or second derivatives by T."""
    return _bells(np.asarray(T)[..., None], order)


@inner
def _bells(T: float | np.ndarray, order: int) -> np.ndarray:
    away = (np.log(T) - BELLS) / _BELL_WIDTH
    values = np.exp(-0.5 * away * away)
    if order == 0:
        return values
    rate = -away / _BELL_WIDTH
    return values * (rate / T if order == 1 else (rate * rate - rate - _BELL_WIDTH**-2) / T**2)


@cache
def _monomials() -> np.ndarray:
    """[k, a, b]: how much of phi_i^a phi_j^b there is in the term of order k."""
    found = np.zeros((N_ORDERS, N_ORDERS + 1, N_ORDERS + 1))
    for k in range(N_ORDERS):
        for b in range(k + 1):
            found[k, k - b + 1, b + 1] = (-1) ** b * math.comb(k, b)
    return found


@kernel
def _form_at(forms: Matrix, T: float, size: int, order: int) -> np.ndarray:
    return (_bells(T, order) @ forms).reshape(size, size)


@inner
def _expanded(form: np.ndarray, sizes: np.ndarray, xs: np.ndarray) -> tuple[np.ndarray, ...]:
    """ln gamma; then phi, the mean size, the slopes of phi's powers, and the form's pulls on them.

    `sizes` [i, j] is compound i's size if j is the first of its name.
    """
    amounts, count = xs @ sizes, xs.size
    mean = row_sums(amounts)[:, None]
    phis = amounts / mean
    powers = phis.reshape(count, 1) ** _POWERS
    rates, pulls = powers @ _DERIVATIVE, (powers.reshape(len(xs), -1) @ form).reshape(count, -1)
    # The second part is g less phi . grad g, since a term has the degree a + b.
    rest = row_sums(((pulls * powers) @ (0.5 - _POWERS)).reshape(xs.shape))
    ln_gammas = (row_sums(pulls * rates).reshape(xs.shape) + rest[:, None]) @ sizes.T
    return ln_gammas, phis, mean, rates, pulls


@kernel
def pair_ln_gammas(form: Matrix, sizes: Matrix, xs: Matrix) -> np.ndarray:
    return _expanded(form, sizes, xs)[0]


@kernel
def _ln_gammas_and_slopes(form: Matrix, sizes: Matrix, xs: Matrix) -> tuple[np.ndarray, np.ndarray]:
    ln_gammas, phis, mean, rates, pulls = _expanded(form, sizes, xs)
    (m, n), size = xs.shape, len(_POWERS)
    bends = row_sums(pulls * (rates @ _DERIVATIVE))
    halves = products(rates.reshape(m, n, size).transpose(1, 0, 2), form.reshape(n, size, -1))
    hessian = row_sums((halves.reshape(n, -1) * rates.ravel()).reshape(n, m, n, size))
    # How each phi moves with each amount.
    moves = (sizes.T.ravel() - (phis.reshape(-1, 1) * row_sums(sizes)).reshape(m, -1)).reshape(
        m, n, n
    )
    pulled = products(hessian.transpose(1, 0, 2), moves).reshape(m * n, n)
    pulled += bends[:, None] * moves.reshape(m * n, n)
    slopes = products(moves.transpose(0, 2, 1), pulled.reshape(m, n, n)).reshape(m, -1) / mean
    return ln_gammas, slopes.reshape(m, n, n)


class PairTerms:
    """The terms of one mixture, as a quadratic form in the powers of phi.

    Compounds with the same name count as one, and a `Pair` names the first of them. Two for the
    same compounds add up.
    """

    def __init__(self, names: Sequence[str], sizes: np.ndarray, pairs: Sequence[Pair]) -> None:
        self.pairs, n = pairs, len(names)
        self._merged = np.eye(n)[[names.index(name) for name in names]]
        self.sizes = self._merged * (sizes / UNIT_SIZE)[:, None]
        forms = np.zeros((n, len(_POWERS), n, len(_POWERS), len(BELLS)))
        for i, j, coefficients, *_ in pairs:
            forms[i, :, j] += np.einsum("km,kab->abm", coefficients, _monomials())
            forms[j, :, i] = forms[i, :, j].swapaxes(0, 1)
        self._forms, self._size = forms.reshape(-1, len(BELLS)).T.copy(), n * len(_POWERS)
        self._last: tuple[float, np.ndarray] | None = None

    def form(self, T: float) -> np.ndarray:
        """With `sizes`, what `pair_ln_gammas` takes."""
        last = self._last
        if last is None or last[0] != T:
            last = self._last = T, _form_at(self._forms, T, self._size, 0)
        return last[1]

    def ln_gammas(self, T: float, xs: np.ndarray, order: int = 0) -> np.ndarray:
        """For each row of `xs`; with an `order`, that derivative by T."""
        form = _form_at(self._forms, T, self._size, order) if order else self.form(T)
        return pair_ln_gammas(form, self.sizes, xs)

    def ln_gammas_and_slopes(self, T: float, xs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """With the derivatives by the amounts in one mole."""
        return _ln_gammas_and_slopes(self.form(T), self.sizes, xs)

    def narrowing(self, T: float, xs: np.ndarray) -> np.ndarray:
        """The share of each general interval that is left: a mean over the compound's partners."""
        phis = xs @ self.sizes + 1e-200
        others = phis @ (1 - np.eye(phis.shape[1]))
        found, left = np.ones(phis.shape), defaultdict[tuple[int, int], Any](lambda: 1.0)
        for pair in self.pairs:
            for (i, j), nodes in zip((pair[:2], pair[1::-1]), pair.narrowing, strict=True):
                share = phis[:, i] / (phis[:, i] + phis[:, j])
                left[i, j] *= 1 - gained(nodes, share, pair.T_range, T)
        for (i, j), share in left.items():
            found[:, i] -= phis[:, j] / others[:, i] * (1 - share)
        return found @ self._merged.T


def gained(
    nodes: np.ndarray, share: np.ndarray, T_range: tuple[float, float], T: float | np.ndarray
) -> np.ndarray:
    """The share of a general interval that one pair's measurements remove."""
    beyond = np.log(T / np.clip(T, *T_range)) / _REACH
    return (1 - np.interp(share, NODES, nodes)) * np.exp(-beyond * beyond)


def design(sizes: np.ndarray, xs: np.ndarray, signs: np.ndarray) -> np.ndarray:
    """What each A adds to each ln gamma: [row, liquid, compound, pair, order].

    `sizes` is [row, compound] and `xs` is [row, liquid, compound]. The pairs are in the order of
    `itertools.combinations`, and `signs` [row, pair] is -1 where one's terms are for the reverse.
    """
    sizes = sizes[:, None] / UNIT_SIZE
    phis = xs * sizes / (xs * sizes).sum(axis=-1, keepdims=True)
    orders, found = np.arange(N_ORDERS), []
    for place, (i, j) in enumerate(combinations(range(xs.shape[-1]), 2)):
        sign, one, other = signs[:, place, None, None], phis[..., i, None], phis[..., j, None]
        apart = sign * (one - other)
        power, rate = apart**orders, sign * orders * apart ** np.maximum(orders - 1, 0)
        shared = -(1 + orders) * one * other * power
        each = np.repeat(shared[:, :, None], xs.shape[-1], axis=2)
        each[:, :, i] += other * (power + one * rate)
        each[:, :, j] += one * (power - other * rate)
        found.append(each * sizes[..., None])
    return np.stack(found, axis=3)
