"""An azeotrope from a guess: a vapour with the composition of its liquids together."""

import math

import numpy as np

from nannoolal_thermo.equilibrium.liquids import formed
from nannoolal_thermo.equilibrium.phase_split import Phases
from nannoolal_thermo.equilibrium.specifications import Path
from nannoolal_thermo.errors import EstimationError

_NUDGE = 1e-6
_LEAST = 1e-9  # a mole fraction or an amount, below which the guess has left its region


def _with_vapour(xs: np.ndarray, betas: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return np.vstack([xs, betas @ xs]), np.arange(len(xs) + 1) == len(xs)


def _jacobian(
    rows: np.ndarray, betas: np.ndarray, slopes: np.ndarray, rates: np.ndarray
) -> np.ndarray:
    """Of equal fugacities and the sums to one, by each ln x, the amounts and the position."""
    (m, n), xs = rates.shape, rows[:-1]
    matrix = np.zeros((m * n + m + 1,) * 2)
    of_vapour = np.diag(1 / rows[-1]) + slopes[-1]
    by_all = np.hstack([*(of_vapour * moles for moles in betas[:, None] * xs), of_vapour @ xs.T])
    for k in range(m):
        own = slice(k * n, (k + 1) * n)
        matrix[own, :-1] = -by_all
        matrix[own, own] += np.eye(n) + slopes[k] * xs[k]
        matrix[own, -1], matrix[m * n + k, own] = rates[k], xs[k]
    matrix[-1, m * n : -1] = 1.0
    return matrix


def _converge(path: Path, position: float, liquids: Phases) -> tuple[float, Phases] | None:
    """Newton's method, for this number of liquids. The vapour is the last phase."""
    model, xs, betas = path.model, liquids.xs, liquids.betas
    (m, n), rates = xs.shape, None
    for _ in range(40):
        rows, kinds = _with_vapour(xs, betas)
        T, P = path.conditions(position)
        ln_phis, slopes, _ = model.evaluate(T, P, rows, kinds)
        ln_fugacities = np.log(rows) + ln_phis
        errors = ln_fugacities[:-1] - ln_fugacities[-1]
        if rates is None or np.abs(errors).max() > 1e-3:
            moved = model.ln_phis(*path.conditions(position + _NUDGE), rows, kinds) - ln_phis
            rates = (moved[:-1] - moved[-1]) / _NUDGE
        try:
            step = -np.linalg.solve(
                _jacobian(rows, betas, slopes, rates), np.r_[errors.ravel(), np.zeros(m + 1)]
            )
        except np.linalg.LinAlgError:
            return None
        if np.abs(step).max() < 1e-7:
            found = Phases(T, P, np.append(betas, 0.0), rows, kinds, np.zeros(m + 1))
            return (position, found) if model.are_distinct(T, P, rows, kinds) else None
        changes, amounts = step[: m * n].reshape(m, n), step[m * n : -1]
        length = 1 / max(1.0, 4 * np.abs(changes * xs).max(), abs(step[-1] / path.stride))
        # A lone liquid's equations are nearly linear in x, and those of a trace in ln x.
        growth = (
            np.maximum(1 + length * changes, 0.1)
            if m == 1
            else np.exp((length * changes).clip(-2, 2))
        )
        xs, betas = xs * growth, np.maximum(betas + length * amounts, 0.1 * betas)
        xs, betas = xs / xs.sum(axis=1, keepdims=True), betas / betas.sum()
        position += length * step[-1]
        is_merged = m > 1 and np.ptp(xs, axis=0).max() < 1e-3
        if (
            is_merged
            or min(betas.min(), (betas @ xs).min()) < _LEAST
            or not path.low < position < path.high
        ):
            break
    return None


def _liquids(path: Path, position: float, zs: np.ndarray) -> Phases:
    path.zs = zs
    return formed(path.split(position, barred="vapour"))


def azeotrope_near(path: Path, position: float, zs: np.ndarray) -> Phases | None:
    """Its liquids and then its vapour, or None if the search finds none that is stable."""
    try:
        liquids = _liquids(path, position, zs)
        if path.model.is_one_equation and liquids.is_vapour.any():
            return None
        for _ in range(4):
            found = _converge(path, position, liquids)
            if found is None and len(liquids.xs) > 1:  # it may lie just outside the gap
                found = _converge(path, position, liquids._replace(xs=zs[None], betas=np.ones(1)))
            if found is None:
                return None
            position, phases = found
            liquids = _liquids(path, position, phases.xs[-1])
            if len(liquids.xs) == len(phases.xs) - 1 and math.isclose(
                liquids.xs.max(), phases.xs[:-1].max(), abs_tol=1e-3
            ):
                return phases
    except EstimationError:
        pass  # a guess may wander where the flash has no answer
    return None
