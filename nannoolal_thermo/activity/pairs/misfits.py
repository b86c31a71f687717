"""How each kind of measurement differs from a model, and how that changes with ln gamma.

Each function takes measured values and returns a `Misfit`. That takes ln gamma as [row, liquid,
compound], and gives residuals [row, value] over their standard errors, and their slopes [row,
value, liquid, compound].
"""

from collections.abc import Callable
from functools import cache

import numpy as np
from scipy.special import expit, softmax

Misfit = Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]

# Trial liquids of two compounds, as ln(phi / (1 - phi)) of the first one's share of the size.
TRIALS = 1.6 * np.sinh(np.linspace(-2.2, 2.2, 23))
_NEAR_MIDDLE, _DEPTH_OF_DIP, _KEPT_BEND, _BEND_ERROR = slice(4, -4), 0.3, 0.2, 0.02
_HELD_TRIALS = 6


def trial_liquids(sizes: np.ndarray) -> np.ndarray:
    """The mole fractions of the `TRIALS`: [row, liquid, compound]."""
    logits = TRIALS - np.log(sizes[:, :1] / sizes[:, 1:])
    return expit(np.stack([logits, -logits], axis=-1))


def linear(weights: np.ndarray, targets: np.ndarray) -> Misfit:
    """Sums of ln gamma, with `weights` in the shape of the slopes."""
    return lambda ln_gammas: (np.einsum("rvlc,rlc->rv", weights, ln_gammas) - targets, weights)


def at_most(misfit: Misfit) -> Misfit:
    """Only a residual above zero counts. Just below, some stiffness is kept against a bounce."""

    def bounded(ln_gammas: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        residuals, slopes = misfit(ln_gammas)
        nearness = np.exp(np.minimum(residuals, 0.0) / 3)
        return np.maximum(residuals, 0.0), slopes * nearness[..., None, None]

    return bounded


def of_first(ln_gammas: np.ndarray, errors: np.ndarray, n_compounds: int = 2) -> Misfit:
    """The first compound's ln gamma in one liquid."""
    weights = np.eye(n_compounds)[0] / errors[:, None]
    return linear(weights[:, None, None], (ln_gammas / errors)[:, None])


def boiling(shares: np.ndarray, ys: np.ndarray, of_P: np.ndarray, of_y: np.ndarray) -> Misfit:
    """Bubble points at which y_i = gamma_i share_i. A vapour that was not measured is NaN."""
    weights = np.column_stack([1 / of_P, np.isfinite(ys[:, :-1]) / of_y[:, None]])

    def misfit(ln_gammas: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        partial = np.log(shares + 1e-300) + ln_gammas[:, 0]
        y = softmax(partial, axis=1)
        errors = [np.logaddexp.reduce(partial, axis=1), (y - np.nan_to_num(ys))[:, :-1]]
        of_vapour = y[:, :-1, None] * (np.eye(y.shape[1])[:-1] - y[:, None])
        slopes = np.concatenate([y[:, None], of_vapour], axis=1) * weights[..., None]
        return weights * np.column_stack(errors), slopes[:, :, None]

    return misfit


def tie_lines(xs: np.ndarray, response: np.ndarray) -> Misfit:
    """Two liquids with equal activities. `response` turns the differences into residuals."""
    weights = response[:, :, None] * np.array([[1.0], [-1.0]])
    return linear(weights, -np.einsum("rvlc,rlc->rv", weights, np.log(xs)))


def binodal(xs: np.ndarray, sizes: np.ndarray, errors: np.ndarray) -> Misfit:
    """The first liquid is saturated: its tangent plane just touches one of the trial liquids."""
    phis = xs[..., 0] * sizes[:, :1] / (xs * sizes[:, None]).sum(axis=-1)
    apart, rows = np.abs(phis - phis[:, :1]), np.arange(len(xs))
    # The squared distance keeps a height fair near a critical point. Over the stability that a
    # binodal has there, it is about the error in ln x.
    scales = np.maximum(apart, 0.1) ** 2 * np.maximum((2 * phis[:, :1] - 1) ** 2, 0.25)
    scales, ln_xs = scales * errors[:, None], np.log(xs)

    def misfit(ln_gammas: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        ln_as = ln_xs + ln_gammas
        heights = (xs * (ln_as - ln_as[:, :1])).sum(axis=-1) / scales
        lowest = np.where(apart > 0.1, heights, np.inf).argmin(axis=1)
        slopes = np.zeros(xs.shape)
        slopes[rows, lowest] = touching = xs[rows, lowest] / scales[rows, lowest, None]
        slopes[:, 0] = -touching
        return heights[rows, lowest, None], slopes[:, None]

    return misfit


def stabilities(ln_gammas: np.ndarray) -> np.ndarray:
    """Between neighbouring trial liquids: 1 for an ideal solution, and below 0 where it splits."""
    return 1 + np.diff(ln_gammas[..., 0] - ln_gammas[..., 1], axis=1) / np.diff(TRIALS)


@cache
def _stability_bends() -> np.ndarray:
    """From the trial liquids' ln(gamma1 / gamma2) to their stability's second derivatives."""
    middles = (TRIALS[1:] + TRIALS[:-1]) / 2
    by_liquid = np.diff(np.eye(len(TRIALS)), axis=0) / np.diff(TRIALS)[:, None]
    slopes = np.diff(by_liquid, axis=0) / np.diff(middles)[:, None]
    return (np.diff(slopes, axis=0) / np.diff(TRIALS)[1:-1, None])[_NEAR_MIDDLE]


def one_gap(general: np.ndarray, levels_humps: bool = False) -> Misfit:
    """Around its lowest point, the trial liquids' stability keeps some of the `general` curvature.

    A measured binodal has a flatter top than a smooth GE can give. A fit would follow it with two
    dips in the stability, which are two gaps. `levels_humps` bars the `general` model's too.
    """
    bends = _stability_bends()
    own, found = (general[..., 0] - general[..., 1]) @ bends.T, stabilities(general)
    is_low = found[:, 1:-1][:, _NEAR_MIDDLE] < found.min(axis=1, keepdims=True) + _DEPTH_OF_DIP
    rates = (is_low & (levels_humps | (own > 0))) / -_BEND_ERROR
    weights = (rates[..., None] * bends)[..., None] * np.array([1.0, -1.0])
    return at_most(linear(weights, rates * _KEPT_BEND * np.maximum(own, 0.0)))


def one_liquid(xs: np.ndarray, sizes: np.ndarray, error: float) -> Misfit:
    """The first liquid is stable, and so is each trial liquid with less of the first compound."""
    saturation, rows = binodal(xs, sizes, np.full(len(xs), error)), np.arange(len(xs))
    is_before = xs[:, 2:, 0] < xs[:, :1, 0]

    def misfit(ln_gammas: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        heights, of_heights = saturation(ln_gammas)
        found = np.where(is_before, stabilities(ln_gammas[:, 1:]), 1e3)
        least, of_stability = found.argmin(axis=1), np.zeros(xs.shape)
        rates = np.array([1.0, -1.0]) / (np.diff(TRIALS)[least, None] * error)
        of_stability[rows, least + 1], of_stability[rows, least + 2] = -rates, rates
        margins = np.column_stack([heights, found[rows, least] / error])
        return 1 - margins, -np.concatenate([of_heights, of_stability[:, None]], axis=1)

    return at_most(misfit)


def liquid_count(splits: np.ndarray, margins: np.ndarray, error: float) -> Misfit:
    """The trial liquids are unstable somewhere, or stable everywhere, by at least a margin.

    Several of the least stable are held at once. Holding one would only move the dip along.
    """
    signs, rows = np.where(splits, 1.0, -1.0)[:, None], np.arange(len(splits))[:, None]
    places = np.arange(_HELD_TRIALS)
    is_held = (signs < 0) | (places == 0)

    def misfit(ln_gammas: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        found = stabilities(ln_gammas)
        least = found.argsort(axis=1)[:, :_HELD_TRIALS]
        excess = np.where(is_held, (signs * found[rows, least] + margins[:, None]) / error, -np.inf)
        rates = (signs / np.diff(TRIALS)[least] / error)[..., None] * np.array([1.0, -1.0])
        slopes = np.zeros((*least.shape, *ln_gammas.shape[1:]))
        slopes[rows, places, least], slopes[rows, places, least + 1] = -rates, rates
        return excess, slopes

    return at_most(misfit)
