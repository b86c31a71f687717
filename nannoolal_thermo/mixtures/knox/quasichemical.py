"""The Knox equations on arrays, for one state or a stack of states along the leading axes.

With site fractions theta and tau = exp(-(2 e_kl - e_kk - e_ll) / 2T), the local compositions

    y_kl = theta_l G_k G_l tau_kl

meet the balance and quasi-chemical conditions (Carrillo 2005, equations 2.12 and 2.13) for any G.
What is left to solve is sum_l y_kl = 1. In ln G this has one root, and stays regular where a theta
is zero, so infinite dilution needs no special case. The thesis's y_kk / theta_k is G_k squared.
"""

import numpy as np

from nannoolal_thermo.errors import EstimationError

TOLERANCE = 1e-12
MAX_ITERATIONS = 200
MAX_STEP = 4.0  # in ln G
MAX_HALVINGS = 30


def interchange(energies: np.ndarray) -> np.ndarray:
    """Half the interchange energy of each pair of sites, e_kl - (e_kk + e_ll) / 2."""
    own = np.diagonal(energies, axis1=-2, axis2=-1)
    return energies - (own[..., :, None] + own[..., None, :]) / 2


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
    # The excess over one keeps the matrix regular where every site is bound to an unlike partner.
    return -np.linalg.solve(local + (1 + 1e-14) * np.eye(local.shape[-1]), change)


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
        "the local compositions of the Knox model did not converge; "
        "check that the temperature and the pair energies are in K"
    )


def athermal_ln_gammas(xs: np.ndarray, volumes: np.ndarray, contacts: np.ndarray) -> np.ndarray:
    """Guggenheim's ln gamma for molecules that differ only in volume and number of contacts."""
    volume_ratio = volumes / (xs @ volumes)[..., None]
    shape = volume_ratio * (xs @ contacts)[..., None] / contacts
    return np.log(volume_ratio) + 1 - volume_ratio - contacts / 2 * (np.log(shape) + 1 - shape)
