"""How much of each phase there is, when the fugacity coefficients are held fixed.

The amounts minimise Michelsen's convex function Q = sum_k beta_k - sum_i z_i ln E_i, with
E_i = sum_k beta_k K_ki and K = 1/phi (Computers & Chemical Engineering 18, 1994, 545). A phase
that should be absent comes out with an amount of exactly zero.
"""

import numpy as np

from nannoolal_thermo.compiled.kernels import inner
from nannoolal_thermo.compiled.stacks import row_sums, solve_each

_SMALLEST = 1e-87


@inner
def phase_amounts(zs: np.ndarray, Ks: np.ndarray) -> np.ndarray:
    """The molar fraction of each phase; `Ks` has a row for each, and is positive."""
    if len(Ks) == 1:
        return np.ones(1)
    if len(Ks) > 2:
        return _many_phases(zs, Ks)
    smaller, betas = int(zs @ ((Ks[1] - Ks[0]) / (Ks[0] + Ks[1])) <= 0), np.empty(2)
    betas[smaller] = _smaller_amount(zs, Ks[1 - smaller], Ks[smaller])
    betas[1 - smaller] = 1 - betas[smaller]
    return betas


@inner
def _smaller_amount(zs: np.ndarray, base: np.ndarray, other: np.ndarray) -> float:
    """Rachford and Rice's equation, solved for the smaller amount to keep its digits.

    Times the distance from its nearest pole it is concave, so Newton's method descends to the root.
    """
    rise = other - base
    if zs @ (rise / (base + _SMALLEST * rise)) <= 0:
        return 0.0
    pole, beta = 1 / (rise / base).max(), 0.5
    for _ in range(200):
        ratios = rise / (base + beta * rise)
        weighted = (beta + pole) * ratios
        # The terms of the new amount, gathered so that a tiny one is not lost beside the old.
        slope = zs @ (ratios * (1 - weighted))
        following = (
            max(-(zs @ (ratios * (pole + beta * weighted))) / slope, 1e-8 * beta)
            if slope < 0
            else beta / 2
        )
        if following > beta * (1 - 1e-8):
            return min(following, beta)
        beta = following
    return beta


@inner
def _many_phases(zs: np.ndarray, Ks: np.ndarray) -> np.ndarray:
    betas = (Ks / row_sums(Ks.T)) @ zs
    for _ in range(200):
        ratios = Ks / (betas @ Ks)
        sums = ratios @ zs
        curvature = (ratios * zs) @ ratios.T
        lacking = int(sums.argmax())
        if sums[lacking] > 2:  # near a pole, where Newton's step would only double the amount
            betas[lacking] += sums[lacking] * (sums[lacking] - 1) / curvature[lacking, lacking]
            continue
        free = betas > 0
        unsettled = np.abs(sums[free] - 1).max()
        if unsettled < 1e-13 and sums[lacking] < 1 + 1e-12:
            break
        free[lacking] = free[lacking] or unsettled < 0.01 * (sums[lacking] - 1)
        block, step = curvature[free][:, free], np.zeros(len(betas))
        # The ridge matters with more phases than compounds: the step then runs to a boundary.
        ridge = 1e-13 * np.diag(block)
        step[free] = solve_each(
            block[None, :, :], ridge[None, :], (sums[free] - 1)[None, :, None]
        ).ravel()
        betas = _descend(zs, Ks, betas, step)
    return betas / betas.sum()


@inner
def _descend(zs: np.ndarray, Ks: np.ndarray, betas: np.ndarray, step: np.ndarray) -> np.ndarray:
    """Go along `step` as far as lowers Q and leaves no amount negative."""
    room = np.where(step < 0, betas / np.maximum(-step, 1e-300), np.inf)
    length = min(1.0, room.min())
    for _ in range(40):
        moved = np.where(room <= length, 0.0, betas + length * step)
        if moved.any():
            change = (moved - betas).sum() - zs @ np.log((moved @ Ks) / (betas @ Ks))
            if change < 1e-14:
                return moved
        length /= 2
    return betas
