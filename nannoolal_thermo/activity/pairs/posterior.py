"""The most probable values of a few unknowns, given one user's points.

The unknowns are scaled so that their prior is a unit normal. How far to trust that prior, how much
the points scatter and which of them are outliers are all chosen by the marginal likelihood.
"""

from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple

import numpy as np

_WIDER = 2.0 ** np.arange(0, 4.5, 0.5)[:, None]  # factors on the prior's spread
_NOISIER = 2.0 ** np.arange(-2, 4.5, 0.5)  # factors on the standard errors
_LN_CHANCES = -2.5 * np.log(_WIDER) - 0.5 * np.log(_NOISIER) ** 2
_LN_OUTLIER = np.log(0.03 / 30)  # the chance of one, spread over some dozens of standard errors
_FAR = 4.0  # standard errors from what the other points say, for an outlier
_FEWEST = 5  # points of a kind, to tell an outlier among them


class Rows(NamedTuple):
    """`linearised` takes the unknowns, and gives residuals [row, value] and their slopes.

    `points` names each row. A bound, which must hold rather than be measured, has none.
    """

    linearised: Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]
    points: Sequence[Hashable] = ()


class Posterior(NamedTuple):
    """The unknowns, their covariance, and the points that were left out as outliers."""

    values: np.ndarray
    covariance: np.ndarray
    outliers: frozenset[Hashable]


class _System(NamedTuple):
    """`owners` has each residual's point, or -1 for a bound."""

    residuals: np.ndarray
    slopes: np.ndarray
    owners: np.ndarray

    def where(self, kept: np.ndarray) -> "_System":
        return _System(*(part[kept] for part in self))

    def evidence(self, at: np.ndarray) -> tuple[float, float, float]:
        """The logarithm of the marginal likelihood, and the two factors that make it greatest."""
        residuals, slopes, _ = self.where(self.owners >= 0)
        targets = residuals - slopes @ at
        directions, strengths, _ = np.linalg.svd(slopes, full_matrices=False)
        along = directions.T @ targets
        variances = (_WIDER[..., None] * strengths) ** 2 + _NOISIER[:, None] ** 2
        rest = (targets @ targets - along @ along) / _NOISIER**2
        rest += 2 * (len(targets) - len(along)) * np.log(_NOISIER)
        found = _LN_CHANCES - ((along**2 / variances + np.log(variances)).sum(axis=-1) + rest) / 2
        i, j = np.unravel_index(found.argmax(), found.shape)
        return float(found[i, j]), float(_WIDER[i, 0]), float(_NOISIER[j])


class _Problem:
    def __init__(self, rows: Sequence[Rows], count: int) -> None:
        self.rows, self.names = rows, [name for one in rows for name in one.points]
        self.sizes = np.array([len(one.points) for one in rows for _ in one.points])
        self.values, self.wider, self.noisier = np.zeros(count), 1.0, 1.0
        self.dropped: list[int] = []

    def system(self, values: np.ndarray) -> _System:
        parts, start = [], 0
        for linearised, points in self.rows:
            residuals, slopes = linearised(values)
            owners = start + np.arange(len(points)) if points else np.full(len(residuals), -1)
            owners = np.repeat(owners, residuals.shape[1])
            parts.append((residuals.ravel(), slopes.reshape(-1, len(values)), owners))
            start += len(points)
        found = _System(*map(np.concatenate, zip(*parts, strict=True)))
        is_empty = ~found.slopes.any(axis=1) & (found.residuals == 0)
        return found.where(~is_empty & ~np.isin(found.owners, self.dropped))

    def _weights(self, system: _System) -> np.ndarray:
        return np.where(system.owners < 0, 1.0, self.noisier**-2)

    def _cost(self, system: _System, values: np.ndarray) -> float:
        return float(self._weights(system) @ system.residuals**2 + values @ values / self.wider**2)

    def covariance(self, system: _System) -> np.ndarray:
        curvature = (system.slopes.T * self._weights(system)) @ system.slopes
        return np.linalg.inv(curvature + np.eye(len(self.values)) / self.wider**2)

    def descend(self) -> _System:
        """Gauss and Newton's method, with each step shortened until the cost falls."""
        system = self.system(self.values)
        for done in range(30):
            if done < 12 and (system.owners >= 0).any():  # after that they might only alternate
                _, self.wider, self.noisier = system.evidence(self.values)
            pull = system.slopes.T @ (self._weights(system) * system.residuals)
            step = -self.covariance(system) @ (pull + self.values / self.wider**2)
            cost = self._cost(system, self.values)
            for length in 2.0 ** -np.arange(7):
                values = self.values + length * step
                moved = self.system(values)
                if (gain := cost - self._cost(moved, values)) > 0:
                    self.values, system = values, moved
                    break
            if not gain > 0.01:
                break
        return system

    def outlier(self, system: _System) -> int | None:
        """The point that the rest explain better as a mistake, if there is one."""
        is_judged = (system.owners >= 0) & (self.sizes[system.owners] >= _FEWEST)
        if not is_judged.any() or len(self.dropped) >= len(self.names) / 5:
            return None
        leverage = ((system.slopes @ self.covariance(system)) * system.slopes).sum(axis=1)
        left = np.maximum(1 - leverage * self._weights(system), 1e-6)
        scores = is_judged * (np.abs(system.residuals) > _FAR * left) * system.residuals**2 / left
        worst = int(system.owners[scores.argmax()])
        is_own = system.owners == worst
        without = (
            system.where(~is_own).evidence(self.values)[0] + _LN_OUTLIER - 2 * (is_own.sum() - 1)
        )
        return worst if scores.any() and without > system.evidence(self.values)[0] else None


def posterior(rows: Sequence[Rows], count: int) -> Posterior:
    """Fit `count` unknowns to rows, of which some are points."""
    problem = _Problem(rows, count)
    system = problem.descend()
    while (outlier := problem.outlier(system)) is not None:
        problem.dropped.append(outlier)
        system = problem.descend()
    outliers = frozenset(problem.names[place] for place in problem.dropped)
    return Posterior(problem.values, problem.covariance(system), outliers)
