"""The equation of state's kij(T), corrected by the user's bubble points."""

import math
from typing import NamedTuple

import numpy as np

from nannoolal_thermo.activity.pairs.posterior import Rows, posterior
from nannoolal_thermo.equilibrium.own_mixtures.measured_pair import MeasuredPair, both, columns
from nannoolal_thermo.equilibrium.own_mixtures.states import errors_of_boiling
from nannoolal_thermo.phases import interactions
from nannoolal_thermo.phases.cubic_mixture import EquationOfState, kij_terms
from nannoolal_thermo.properties import Z_90

_LEAST_SPREAD, _SLOPE_SHARE = 0.01, 1.5  # of kij; and of its term in T, as a share of that
_STEP = 1e-4
_LEAST_LEFT = 0.15  # of the interval; one kij cannot have every shape


class FittedKij(NamedTuple):
    """A row as in `interactions.measured_pairs`, and the outliers' numbers."""

    row: np.ndarray
    outliers: frozenset[int]


def fit_kij(pair: MeasuredPair) -> FittedKij | None:
    """None without bubble points."""
    if not (points := [one for one in pair.bubble_points if 0 < one.values[2] < 1]):
        return None
    (T, P, x, y), table = (
        columns(points),
        interactions.predicted(pair.fluids, pair.model, pair.parameters),
    )
    spread = max(table[4, 0, 1] / Z_90, _LEAST_SPREAD)
    scales, (of_P, of_y) = spread * np.array([1.0, _SLOPE_SHARE]), errors_of_boiling(P, y)

    def equation(change: np.ndarray) -> EquationOfState:
        moved = table.copy()
        moved[1:3] += change[:, None, None] * (1 - np.eye(2))
        return EquationOfState(pair.fluids, moved.tolist())

    def residuals(mixture: EquationOfState) -> np.ndarray:
        found = np.array([_bubble(mixture, *row) for row in zip(T, P, both(x), y, strict=True)])
        return np.column_stack([found[:, 0] / of_P, np.nan_to_num(found[:, 1] - y) / of_y])

    def linearised(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        here, beside = (residuals(equation(scales * values + [step, 0])) for step in (0, _STEP))
        terms = kij_terms(T, table[0, 0, 1])[:2].T * scales
        return here, (beside - here)[..., None] / _STEP * terms[:, None]

    fit = posterior([Rows(linearised, [one.number for one in points])], 2)
    left = min(max(math.sqrt(fit.covariance[0, 0]), _LEAST_LEFT), 1.0)
    row = np.array([*(scales * fit.values), 0.0, left, T.min(), T.max()])
    return FittedKij(row, frozenset(fit.outliers))  # type: ignore[arg-type]


def _bubble(
    mixture: EquationOfState, T: float, P: float, xs: np.ndarray, y: float
) -> tuple[float, float]:
    """The error in ln P, to first order, and the vapour. One that was not measured is iterated."""
    ln_fugacities = np.log(xs) + (liquid := mixture.state(T, P, xs, "liquid")).ln_phis
    ys = np.array([y, 1 - y]) if np.isfinite(y) else xs * np.exp(mixture.pure.at(T)[0].ln_fugacity)
    for _ in range(2 if np.isfinite(y) else 5):
        vapour = mixture.state(T, P, ys / ys.sum(), "vapour")
        ys = np.exp(ln_fugacities - vapour.ln_phis)
    return math.log(ys.sum()) / max(vapour.root.b - liquid.root.b, 0.3), ys[0] / ys.sum()
