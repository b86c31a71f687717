"""ln gamma of one liquid, and its exact derivatives by temperature and composition."""

from functools import cached_property

import numpy as np

from nannoolal_thermo.mixtures.knox.quasichemical import (
    athermal_ln_gammas,
    interchange,
    respond,
    solve_local_compositions,
)


class Contacts:
    """Solved local compositions, for one set of contact numbers or a stack of them.

    The derivatives come from differentiating sum_l y_kl = 1.
    """

    def __init__(self, T: float, numbers: np.ndarray, energies: np.ndarray) -> None:
        self.T, self.numbers, self.energies = T, numbers, energies
        self.theta = numbers / numbers.sum(axis=-1, keepdims=True)
        exchange = interchange(energies)
        self.ln_tau = -exchange / T
        self.dln_tau_dT = exchange / T**2
        self.ln_G, self.local = solve_local_compositions(self.theta, self.ln_tau)

    @cached_property
    def dln_G_dT(self) -> np.ndarray:
        change = (self.local * self.dln_tau_dT).sum(axis=-1, keepdims=True)
        return respond(self.local, change)[..., 0]

    @cached_property
    def curvature(self) -> np.ndarray:
        """The second temperature derivative of sum_k Z_k ln G_k."""
        rate, moved = self.dln_tau_dT, self.dln_G_dT
        pairs = rate * (rate + moved[..., :, None] + moved[..., None, :] - 2 / self.T)
        return -(self.numbers * (self.local * pairs).sum(axis=-1)).sum(axis=-1) / 2


class Liquid:
    """A mixture, against the pure liquids (one row of `pure` each) at the same temperature."""

    def __init__(self, xs: np.ndarray, volumes: np.ndarray, pure: Contacts) -> None:
        self.xs, self.volumes, self.pure = xs, volumes, pure
        self.mixed = Contacts(pure.T, xs @ pure.numbers, pure.energies)

    @cached_property
    def ln_gammas(self) -> np.ndarray:
        Z = self.pure.numbers
        residual = (Z * (self.mixed.ln_G - self.pure.ln_G)).sum(axis=1)
        return athermal_ln_gammas(self.xs, self.volumes, Z.sum(axis=1)) + residual

    @cached_property
    def dln_gammas_dT(self) -> np.ndarray:
        return (self.pure.numbers * (self.mixed.dln_G_dT - self.pure.dln_G_dT)).sum(axis=1)

    @cached_property
    def curvature(self) -> float:
        """The second temperature derivative of GE/RT."""
        return float(self.mixed.curvature - self.xs @ self.pure.curvature)

    @cached_property
    def dln_gammas_dns(self) -> np.ndarray:
        """For one mole of mixture."""
        Z, mixed = self.pure.numbers, self.mixed
        z = Z.sum(axis=1)
        z_mean = self.xs @ z
        size = self.volumes / (self.xs @ self.volumes) - 1
        shape = z / z_mean - 1 - size
        athermal = np.outer(size, size) - z_mean / 2 * np.outer(shape, shape)
        affinity = np.exp(mixed.ln_tau + mixed.ln_G[:, None] + mixed.ln_G)
        dtheta_dns = (Z.T - np.outer(mixed.theta, z)) / z_mean
        return athermal + Z @ respond(mixed.local, affinity @ dtheta_dns)
