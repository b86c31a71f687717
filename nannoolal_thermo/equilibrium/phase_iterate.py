"""The arithmetic of one step of the flash. Arrays have a row for each phase, present or trial."""

import numpy as np

from nannoolal_thermo.compiled.kernels import Flags, Matrix, Stack, Vector, inner, kernel
from nannoolal_thermo.compiled.stacks import (
    applied,
    least_eigenvalues,
    row_maxima,
    row_sums,
    scaled,
    solve_each,
)
from nannoolal_thermo.equilibrium.phase_amounts import phase_amounts

TOLERANCE = 1e-9  # in ln phi
_UNSTABLE = -1e-10  # a tangent-plane distance below this is not rounding
_WIDEST_BASIN = 0.06  # in the sum of dx dln(x)

Rows = tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]  # x, ln x, the amounts and the kinds


@kernel
def distinct_phases(ln_xs: Matrix, betas: Vector, is_vapour: Flags) -> Rows:
    """Scaled to sum to 1. One that has run into another is dropped, and its amount passed on."""
    ln_xs = ln_xs - row_maxima(ln_xs)[:, None]
    ln_xs -= np.log(row_sums(np.exp(ln_xs)))[:, None]
    xs, betas, count = np.exp(ln_xs), betas.copy(), len(betas)
    cross, waiting = xs @ ln_xs.T, betas.copy()
    kept, n_kept = np.empty(count, np.int64), 0
    for _ in range(count):
        k = waiting.argmax()
        limit, waiting[k] = 1e-9 if betas[k] else 1e-4, -1.0
        for j in kept[:n_kept]:
            divergence = cross[k, k] + cross[j, j] - cross[k, j] - cross[j, k]
            if is_vapour[j] == is_vapour[k] and divergence < limit:
                betas[j] += betas[k]
                break
        else:
            kept[n_kept] = k
            n_kept += 1
    if n_kept == count:
        return xs, ln_xs, betas, is_vapour
    kept = kept[:n_kept]
    return xs[kept], ln_xs[kept], betas[kept], is_vapour[kept]


@kernel
def assumed_phases(zs: Vector, ln_phis: Matrix, is_vapour: Flags, may_form: Flags) -> Rows:
    """The phases that these fugacity coefficients would give, if they were constant."""
    own = ln_phis[may_form]
    lowest = -row_maxima(-own.T)
    Ks = np.exp(np.maximum(lowest - own, -230.0))
    betas, amounts = np.zeros(len(ln_phis)), phase_amounts(zs, Ks)
    betas[may_form] = amounts
    return distinct_phases(np.log(zs / (amounts @ Ks)) + lowest - ln_phis, betas, is_vapour)


@inner
def _is_trivial(k: int, phases: Rows, residuals: np.ndarray, distance: float) -> bool:
    """Whether a trial phase is already in the parabola around a phase that is present."""
    xs, ln_xs, betas, is_vapour = phases
    for j in range(len(xs)):
        if betas[j] > 0 and is_vapour[j] == is_vapour[k]:
            apart = xs[k] - xs[j]
            parabola = apart @ residuals[k] / 2
            is_near = apart @ (ln_xs[k] - ln_xs[j]) < 0.02
            if is_near and abs(distance - parabola) < 0.1 * parabola:
                return True
    return False


@kernel
def assess(
    xs: Matrix, ln_xs: Matrix, betas: Vector, is_vapour: Flags, ln_phis: Matrix
) -> tuple[np.ndarray, np.ndarray, np.ndarray, float, np.ndarray]:
    """The feed's chemical potentials; each phase's residuals and distance from the tangent plane;
    the largest error of a phase that is present; and which phases have yet to settle."""
    own, present = ln_xs + ln_phis, betas > 0
    potentials = (betas @ (xs * own)) / (betas @ xs)
    residuals = own - potentials
    distances = row_sums(xs * residuals)
    errors = row_maxima(np.abs(residuals - (distances * ~present)[:, None]))
    error = errors[present].max()
    is_open = np.full(len(xs), not error < TOLERANCE)
    for k in range(len(xs) if error < TOLERANCE else 0):
        # A trial phase is only needed well enough to be sure of its distance's sign and size.
        enough = max(0.05 * min(abs(distances[k]), 1.0), 1e3 * TOLERANCE)
        phases = xs, ln_xs, betas, is_vapour
        is_open[k] = errors[k] >= enough and not _is_trivial(k, phases, residuals, distances[k])
    return potentials, residuals, distances, error, is_open


@kernel
def fall_back(
    ln_xs: Matrix, betas: Vector, is_vapour: Flags, is_open: Flags, steps: Matrix, convexity: Vector
) -> bool:
    """Whether the step takes each open phase so near a present liquid that it must end there.

    The more convex that liquid's Gibbs energy is, the further around it there is no other minimum.
    """
    for k in is_open.nonzero()[0]:
        if betas[k] > 0 or is_vapour[k]:
            return False
        moved = ln_xs[k] + steps[k]
        moved -= np.log(np.exp(moved).sum())
        for j in ((betas > 0) & ~is_vapour & (convexity > 0)).nonzero()[0]:
            apart, basin = moved - ln_xs[j], min(convexity[j] ** 2, _WIDEST_BASIN)
            # A large molecule can make another liquid with a small change of mole fraction.
            if (np.exp(moved) - np.exp(ln_xs[j])) @ apart < basin and np.abs(apart).max() < 1:
                break
        else:
            return False
    return True


@kernel
def candidates(
    betas: Vector, is_vapour: Flags, distances: Vector, allowed: Flags, error: float
) -> tuple[np.ndarray, bool]:
    """The phases that are present, and one more if its distance stands out from their `error`.

    `allowed` says whether a liquid, and whether a vapour, may form.
    """
    may_form, best, least = betas > 0, -1, _UNSTABLE - 0.3 * min(error, 0.1)
    for k in range(len(betas)):
        if not may_form[k] and allowed[int(is_vapour[k])] and distances[k] < least:
            best, least = k, distances[k]
    may_form[best] = may_form[best] or best >= 0
    return may_form, best >= 0


@inner
def _balance(
    zs: np.ndarray, xs: np.ndarray, betas: np.ndarray, response: np.ndarray, residuals: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The changes in the chemical potentials and the amounts that keep the mass balance."""
    present, changes, n = (betas > 0).nonzero()[0], np.zeros(len(betas)), len(zs)
    size = n + len(present)
    if size == n + 1:
        return np.zeros(n), changes
    matrix, excess = np.zeros((1, size, size)), np.zeros((1, size, 1))
    for place in range(n, size):
        k = present[place - n]
        shares = xs[k] / zs
        weighted = (betas[k] * shares)[:, None] * response[k]
        matrix[0, :n, :n] += weighted
        matrix[0, :n, place], matrix[0, place, :n] = shares, xs[k]
        excess[0, :n, 0] += weighted @ residuals[k]
        excess[0, place, 0] = xs[k] @ residuals[k]
    solution = solve_each(matrix, np.zeros((1, size)), excess).ravel()
    if not np.isfinite(solution.sum()):  # two phases of one composition, as at an azeotrope
        return np.zeros(n), changes
    changes[present] = solution[n:]
    return solution[:n].copy(), changes


@kernel
def newton_step(
    zs: Vector, xs: Matrix, betas: Vector, slopes: Stack, residuals: Matrix
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """The changes in ln x, the amounts and ln phi, for a model made convex where it is not.

    Last comes each phase's own convexity, which is 1 for an ideal solution and 0 on its spinodal.
    """
    roots = np.sqrt(xs)
    concavity = -least_eigenvalues(scaled(scaled(slopes, roots).transpose(0, 2, 1), roots))
    stiffness = np.minimum(np.maximum(concavity - 1, 1e-4), 0.2)
    share = np.minimum((1 - stiffness) / np.maximum(concavity, 0.5), 1.0)
    matrices = scaled(slopes, share[:, None] * xs)
    response = solve_each(matrices, np.ones(xs.shape), np.eye(len(zs))[None, :, :])
    potentials, changes = _balance(zs, xs, betas, response, residuals)
    shifts = potentials - residuals
    corrections = shifts - applied(response, shifts)
    # Near a spinodal the step is amplified, and could jump over a minimum.
    scale = np.maximum(row_maxima(np.abs(corrections)) * (concavity > 0.5), 1.0)
    of_trials = np.where(betas > 0, 1.0, scale)
    steps = shifts - corrections / of_trials[:, None]
    return steps, changes, corrections / scale[:, None], 1 - concavity
