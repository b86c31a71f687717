"""The most probable terms of many pairs at once, with the general model as the prior.

The unknowns come in blocks of one length: a pair's coefficients, or the corrections of a crystal.
Gauss and Newton's method is weighted so that gross errors and long series count for less.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import compress
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import leg2poly
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, cg

from nannoolal_thermo.activity.pairs.misfits import Misfit
from nannoolal_thermo.activity.pairs.terms import BELLS, SHAPE, bells, design

BLOCK = SHAPE[0] * SHAPE[1]
ORDER_SPREADS = np.array([0.7, 0.55, 0.33, 0.22, 0.16, 0.12])  # of Legendre's polynomials
_LASTING, _LASTING_REACH = 0.8, 0.35  # the share of a term that lasts so far in ln T
_TAILS = 4.0  # the degrees of freedom of the errors
_ROUNDS = 16


@cache
def prior_root() -> np.ndarray:
    """Takes a block of independent unit variables to coefficients, whose A has a unit spread."""
    lasting = np.exp(-0.5 * ((BELLS[:, None] - BELLS) / _LASTING_REACH) ** 2)
    middle = bells(330.0)
    parts = ((_LASTING, lasting), (1 - _LASTING, np.eye(len(BELLS))))
    covariance = sum(share * one / (middle @ one @ middle) for share, one in parts)
    legendre = [np.pad(leg2poly([0] * k + [1]), (0, SHAPE[0] - 1 - k)) for k in range(SHAPE[0])]
    return np.kron(np.transpose(legendre) * ORDER_SPREADS, np.linalg.cholesky(covariance))


@dataclass(eq=False)
class Observations:
    """Rows of one kind. Each has some liquids of the same compounds at one temperature.

    `pairs` holds blocks, or -1, in the order of `design`. A series has one systematic error, so
    however long it is, it counts as at most `worth` rows. If `ln_gammas` holds derivatives by
    T, `of_T` gives the same of the bell curves. A solid's row also has its crystal's block;
    `ln_activities` takes the blocks' values, and gives what they add to the residuals, and its
    slopes. Only the first `n_fitted` pairs of a row are moved by it. Rows with the same one of
    `sources`, in any set of observations, are left out together if they are doubted.
    """

    T: np.ndarray
    pairs: np.ndarray
    signs: np.ndarray
    sizes: np.ndarray
    xs: np.ndarray
    ln_gammas: np.ndarray
    misfit: Misfit
    series: np.ndarray
    worth: float
    of_T: Callable[[np.ndarray], np.ndarray] = bells
    is_bound: bool = False  # what must hold, rather than a measurement that may be wrong
    n_fitted: int | None = None
    sources: Sequence[str] = ()
    crystals: np.ndarray | None = None
    ln_activities: Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]] | None = None

    @cached_property
    def _design(self) -> np.ndarray:
        is_fitted = (self.pairs >= 0)[:, None, None, :, None]
        return (design(self.sizes, self.xs, self.signs) * is_fitted).astype(np.float32)

    def linearised(self, blocks: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Residuals [row, value]; the blocks that each row has; and the slopes by their values."""
        of_T = self.of_T(self.T)
        A = np.einsum("rpkm,rm->rpk", blocks[self.pairs].reshape(*self.pairs.shape, *SHAPE), of_T)
        residuals, rates = self.misfit(
            self.ln_gammas + np.einsum("rlcpk,rpk->rlc", self._design, A)
        )
        by_order = np.einsum("rvlc,rlcpk->rvpk", rates, self._design).astype(np.float32)
        if self.n_fitted is not None:
            by_order[:, :, self.n_fitted :] = 0.0
        slopes = by_order[..., None] * of_T.astype(np.float32)[:, None, None, None]
        slopes, places = slopes.reshape(*by_order.shape[:3], BLOCK), self.pairs
        if self.crystals is not None and self.ln_activities is not None:
            more, of_crystal = self.ln_activities(
                blocks[self.crystals] * (self.crystals >= 0)[:, None]
            )
            residuals, places = residuals + more[:, None], np.column_stack([places, self.crystals])
            slopes = np.concatenate([slopes, of_crystal[:, None, None]], axis=2, dtype=np.float32)
        return residuals, places, slopes


class Group(NamedTuple):
    """Blocks that share unit variables: their `mixing` is [block, variable]."""

    blocks: np.ndarray
    mixing: np.ndarray
    is_crystal: bool = False


class Fitted(NamedTuple):
    """The blocks' values, and each one's covariance over its prior variance.

    `doubted` has, for each set of observations, whether a row's series was left out as wrong.
    """

    blocks: np.ndarray
    covariances: np.ndarray
    prior: np.ndarray
    doubted: list[np.ndarray]


class Regression:
    """One fit. A series is left out if it is `doubt` standard deviations from the general model."""

    def __init__(
        self, observations: Sequence[Observations], groups: Sequence[Group], doubt: float = np.inf
    ) -> None:
        self.observations, self.groups, self._root = observations, groups, prior_root()
        order = np.argsort(np.concatenate([group.blocks for group in groups]))
        self._mixing = sparse.block_diag([group.mixing for group in groups], "csr")[order]
        self._is_crystal = np.concatenate([[g.is_crystal] * len(g.blocks) for g in groups])[order]
        self._spreads = np.sqrt(np.ravel(self._mixing.power(2).sum(axis=1)))
        far = [(one.sources, self._is_far(one, doubt)) for one in observations]
        wrong = {name for sources, is_far in far for name in compress(sources, is_far)}
        self.doubted = [
            np.array([name in wrong for name in sources]) if sources else is_far
            for sources, is_far in far
        ]

    def _values(self, units: np.ndarray) -> np.ndarray:
        mixed = self._mixing @ units
        return np.where(self._is_crystal[:, None], mixed, mixed @ self._root.T)

    def _linearised(self, one: Observations, blocks: np.ndarray) -> tuple[np.ndarray, ...]:
        residuals, places, slopes = one.linearised(blocks)
        count = one.pairs.shape[1]
        of_pairs = slopes[:, :, :count].reshape(-1, BLOCK) @ self._root.astype(np.float32)
        slopes[:, :, :count] = of_pairs.reshape(*residuals.shape, count, BLOCK)
        return residuals, places, slopes

    def _is_far(self, one: Observations, doubt: float) -> np.ndarray:
        residuals, places, slopes = self._linearised(one, np.zeros((len(self._spreads), BLOCK)))
        variances = 1 + np.einsum("rvpb,rvpb,rp->rv", slopes, slopes, self._spreads[places] ** 2)
        is_far = (residuals**2 > doubt**2 * variances).any(axis=1) & (not one.is_bound)
        return (np.bincount(one.series, is_far) > 0.5 * np.bincount(one.series))[one.series]

    def _system(self, blocks: np.ndarray, firmness: float) -> tuple[np.ndarray, ...]:
        """Weighted residuals; and for each slope its residual, its block and its values."""
        parts, start = [], 0
        for one, is_doubted in zip(self.observations, self.doubted, strict=True):
            residuals, places, slopes = self._linearised(one, blocks)
            weights = _TAILS / (_TAILS + residuals**2)
            weights = weights ** (0.0 if one.is_bound else firmness)
            shares = ~is_doubted / (1 + (np.bincount(one.series)[one.series] - 1) / one.worth)
            roots = np.sqrt(weights * shares[:, None])
            rows, values, slots = np.nonzero((places >= 0)[:, None] & slopes.any(axis=-1))
            weighted = slopes[rows, values, slots] * roots[rows, values, None].astype(np.float32)
            numbers = start + rows * residuals.shape[1] + values
            parts.append(((roots * residuals).ravel(), numbers, places[rows, slots], weighted))
            start += residuals.size
        return tuple(np.concatenate(part) for part in zip(*parts, strict=True))

    def _inverses(self, places: np.ndarray, slopes: np.ndarray) -> list[np.ndarray]:
        """Each group's covariance, with the other groups held."""
        order = np.argsort(places, kind="stable")
        ends = np.searchsorted(places[order], np.arange(1, len(self._spreads)))
        information = np.array([one.T @ one for one in np.split(slopes[order].astype(float), ends)])
        found = []
        for blocks, mixing, _ in self.groups:
            size = mixing.shape[1] * BLOCK
            outer = mixing[:, :, None] * mixing[:, None]
            total = np.tensordot(outer, information[blocks], (0, 0)).swapaxes(1, 2)
            found.append(np.linalg.inv(np.eye(size) + total.reshape(size, size)))
        return found

    def solve(self) -> Fitted:
        """Iterate from the general model."""
        units = np.zeros((self._mixing.shape[1], BLOCK))
        for done in range(_ROUNDS):
            # At first a gross error keeps its weight, since the general model may be the wrong one.
            residuals, rows, places, slopes = self._system(self._values(units), min(done / 3, 1.0))
            if done % 4 == 0:
                inverses = self._inverses(places, slopes)
                guide = _block_diagonal(inverses)
            starts = np.searchsorted(rows, np.arange(len(residuals) + 1))
            shape = len(residuals), len(self._spreads) * BLOCK
            jacobian = sparse.bsr_matrix((slopes[:, None].astype(float), places, starts), shape)
            step = self._step(jacobian, residuals, units, guide)
            units += step * (1.0 if done < _ROUNDS - 3 else 0.6)  # bounds and minima have corners
        covariances = np.zeros((len(self._spreads), BLOCK, BLOCK), np.float32)
        for (blocks, mixing, is_crystal), inverse in zip(self.groups, inverses, strict=True):
            shaped = inverse.reshape(-1, BLOCK, mixing.shape[1], BLOCK)
            unit = mixing / np.maximum(self._spreads[blocks, None], 1e-12)
            own = np.einsum("pacd,pc->pad", np.tensordot(unit, shaped, 1), unit)
            covariances[blocks] = own if is_crystal else self._root @ own @ self._root.T
        return Fitted(self._values(units), covariances, self._root @ self._root.T, self.doubted)

    def _step(
        self,
        jacobian: sparse.bsr_matrix,
        residuals: np.ndarray,
        units: np.ndarray,
        guide: LinearOperator,
    ) -> np.ndarray:
        transposed = jacobian.T

        def back(values: np.ndarray) -> np.ndarray:
            return (self._mixing.T @ (transposed @ values).reshape(-1, BLOCK)).ravel()

        def curvature(step: np.ndarray) -> np.ndarray:
            return step + back(jacobian @ (self._mixing @ step.reshape(-1, BLOCK)).ravel())

        matrix = LinearOperator((units.size, units.size), curvature, dtype=float)
        step = cg(matrix, -units.ravel() - back(residuals), maxiter=16, M=guide)[0]
        return step.reshape(units.shape)


def _block_diagonal(matrices: Sequence[np.ndarray]) -> LinearOperator:
    sizes = np.array([len(one) for one in matrices])
    starts, stacks = np.cumsum(sizes) - sizes, []
    for size in np.unique(sizes):
        chosen = np.flatnonzero(sizes == size)
        stacks.append(
            (
                starts[chosen, None] + np.arange(size),
                np.array([matrices[k] for k in chosen.tolist()]),
            )
        )

    def apply(vector: np.ndarray) -> np.ndarray:
        found = np.empty(len(vector))
        for places, stack in stacks:
            found[places] = (stack @ vector[places][..., None])[..., 0]
        return found

    return LinearOperator((sizes.sum(), sizes.sum()), apply, dtype=float)
