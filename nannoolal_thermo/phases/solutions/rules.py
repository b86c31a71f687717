"""The mixing rules, in the volume fractions phi, and the terms that each pair adds to them.

    V          = sum x_i V_i + (sum x_i v_i) E
    mu^(-1/5)  = (sum phi_i mu_i^(-1/5)) exp(-E/5)
    sigma      = (sum w_i sigma_i / sum w_i) exp(E),    w_i = phi_i / sum_j phi_j b_ji

E is a Redlich-Kister sum over the pairs, v a volume at one fixed temperature, and b_ij how much
the surface prefers i to j.
"""

from typing import NamedTuple

import numpy as np

T_MIDDLE = 303.15  # K
# Under this mean a solute of any viscosity thickens a liquid only as a suspension would.
FLUIDITY_POWER = 5.0
_SURFACE_POWER = 1.6  # b_ij is the ratio of the two surface tensions to this power, uncorrected


class Form(NamedTuple):
    """A property's coefficients: each one's order, and whether it goes with `warmth`.

    An order of -1 is ln b. E also falls as T to the power `fading`, for organic and aqueous pairs.
    """

    orders: tuple[int, ...]
    by_T: tuple[int, ...]
    fading: tuple[float, float]

    @property
    def parities(self) -> np.ndarray:
        """What each coefficient is multiplied by when the two compounds change places."""
        return np.where(np.array(self.orders) % 2, -1.0, 1.0)

    def of_T(self, T: float | np.ndarray, is_aqueous: bool | np.ndarray) -> np.ndarray:
        """The factor on each coefficient, along a last axis."""
        fading = np.where(is_aqueous, self.fading[1], self.fading[0])
        level = np.exp(-fading * warmth(T) / 10)
        return level[..., None] * warmth(np.asarray(T)[..., None]) ** np.array(self.by_T)

    def terms(self, one: np.ndarray, other: np.ndarray) -> np.ndarray:
        """What each coefficient multiplies in E, for two volume fractions."""
        orders = np.array(self.orders)
        powers = (one - other)[..., None] ** np.maximum(orders, 0)
        return (one * other)[..., None] * powers * (orders >= 0)


FORMS = {
    "rhol": Form((0, 1, 2, 3, 4, 0, 1), (0, 0, 0, 0, 0, 1, 1), (0.0, 0.0)),
    "mul": Form((0, 1, 2, 3, 4, 0, 1), (0, 0, 0, 0, 0, 1, 1), (1.5, 3.2)),
    "sigma": Form((-1, 0, 1, 2), (0, 0, 0, 0), (0.0, 0.0)),
}


def warmth(T: float | np.ndarray) -> np.ndarray:
    """About 1 for each 30 K above `T_MIDDLE`. It levels off far from the measurements."""
    return 3 * np.tanh(np.log(T / T_MIDDLE) / 0.3)


def fluidity_shares(phis: np.ndarray, mus: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """ln mu without E, and its derivatives by each ln mu_i."""
    parts = phis * mus ** (-1 / FLUIDITY_POWER)
    total = parts.sum(axis=-1, keepdims=True)
    return -FLUIDITY_POWER * np.log(total[..., 0]), parts / total


def surface_shares(phis: np.ndarray, sigmas: np.ndarray, ln_bs: np.ndarray) -> np.ndarray:
    """The w_i over their sum. `ln_bs` [i, j] has the pairs' corrections."""
    ratios = sigmas[..., :, None] / sigmas[..., None, :]
    # Near a critical point one tension vanishes, and with it any preference that it would have.
    against = np.exp(-ln_bs) * np.clip(ratios, 0.1, 10.0) ** _SURFACE_POWER
    shares = phis / (against * phis[..., None, :]).sum(axis=-1)
    return shares / shares.sum(axis=-1, keepdims=True)


def conductivity(ws: np.ndarray, ks: np.ndarray, is_water: np.ndarray) -> float:
    """DIPPR's rule 9H among the other compounds, and a geometric mean of that with water's."""
    others, found = ws * ~is_water, float(ws * is_water @ np.log(ks))
    if share := others.sum():
        found -= share / 2 * np.log(others @ ks**-2.0 / share)
    return float(np.exp(found))
