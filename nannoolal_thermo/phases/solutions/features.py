"""What the regression is told of a compound and of a pair."""

import math
from typing import NamedTuple

import numpy as np

from nannoolal_thermo.activity.contact import ContactModel
from nannoolal_thermo.activity.contact.atoms import ROLES
from nannoolal_thermo.compounds.complete import CompleteCompound
from nannoolal_thermo.phases.solutions.rules import FLUIDITY_POWER, T_MIDDLE
from nannoolal_thermo.properties import R

_N_SCALARS, _N_COMPARED = 8, 7
# The length scale that each feature takes: of one side, the other, their differences and the pair.
_OF_SIDE = np.r_[
    np.char.endswith(ROLES, "donor") + 2 * np.char.endswith(ROLES, "acceptor"), 3 : 3 + _N_SCALARS
]
SCALES = np.r_[_OF_SIDE, _OF_SIDE, 3 + _N_SCALARS + np.arange(_N_COMPARED + 3)]


class Liquid(NamedTuple):
    """A compound at `T_MIDDLE`, or colder if it is light: m3/mol, Pa s, N/m, J/mol, K and g/mol."""

    volume: float
    mu: float
    sigma: float
    latent_heat: float
    Tc: float
    MW: float


def _near(compound: CompleteCompound, name: str, T: float, default: float) -> float:
    """A curve's value at T, or else at the nearer end of its range."""
    if curve := compound.curve(name):
        for value in (curve(T), curve(min(max(T, curve.Tmin), curve.Tmax))):
            if 0 < value < math.inf:
                return value
    return default


def liquid_of(compound: CompleteCompound) -> Liquid:
    """A typical value stands in for one that is missing."""
    Tc = compound.value("Tc") or 700.0
    T, defaults = (
        min(T_MIDDLE, 0.8 * Tc),
        {"rhol": 1e3, "mul": 1e-3, "sigma": 0.03, "Hvap": 70 * Tc},
    )
    rho, *others = (_near(compound, name, T, value) for name, value in defaults.items())
    return Liquid(compound.MW / 1e3 / rho, others[0], others[1], others[2], Tc, compound.MW)


def _of_compounds(liquids: np.ndarray, profiles: np.ndarray) -> np.ndarray:
    V, mu, sigma, latent, Tc, MW = liquids.T
    contacts = profiles[:, :-1]
    scalars = [
        np.log(V / 1e-4),
        8 * (T_MIDDLE / Tc).clip(0.3, 0.85),
        np.log(np.maximum(latent - R * T_MIDDLE, 5e3) / V / 4e8),
        2.5 * (mu / 1e-3).clip(0.1, 1e4) ** (-1 / FLUIDITY_POWER),
        2.5 * np.log(sigma.clip(0.008, 0.08) / 0.03),
        2.5 * np.log(MW / V / 1e6),
        4 * np.log(contacts.sum(axis=1) / (1e6 * V) ** 0.85).clip(-1.5, 0.5),
    ]
    return np.column_stack([3 * np.sqrt(contacts / contacts.sum(axis=1, keepdims=True)), *scalars])


def pair_features(model: ContactModel, liquids: np.ndarray, pairs: np.ndarray) -> np.ndarray:
    """A row for each of the `pairs`, which are places in the model and in the rows of `Liquid`."""
    own, volumes = _of_compounds(liquids, np.array(model.profiles)), liquids[:, 0]
    (i, j), identity = pairs.T, np.eye(len(liquids))
    xs = (identity[i] * volumes[j, None] + identity[j] * volumes[i, None]) / (
        volumes[i] + volumes[j]
    )[:, None]
    colder, warmer = ((xs * model.ln_gammas_at(T_MIDDLE + d, xs)).sum(axis=1) for d in (-10, 10))
    per_volume = 1e-4 / (xs @ volumes)
    dilute = np.arcsinh(model.ln_gammas_at(T_MIDDLE, identity) * 1e-4 / volumes)
    sides = [np.column_stack([own[a], dilute[b, a]]) for a, b in ((i, j), (j, i))]
    apart = own[i] - own[j]
    heat, excess = T_MIDDLE * (colder - warmer) / 20, (colder + warmer) / 2
    unlike = np.linalg.norm(apart[:, :-_N_COMPARED], axis=1)
    both = np.arcsinh(4 * excess * per_volume), np.arcsinh(4 * heat * per_volume), unlike
    return np.column_stack([*sides, apart[:, -_N_COMPARED:], *both])


def swapped(features: np.ndarray) -> np.ndarray:
    """Those of the same pairs in the other order."""
    one, other, apart, both = np.split(features, np.cumsum([len(_OF_SIDE)] * 2 + [_N_COMPARED]), 1)
    return np.hstack([other, one, -apart, both])


def unlikeness(features: np.ndarray) -> np.ndarray:
    """From 0 for a compound with itself, to 1. Every coefficient is in proportion to it."""
    apart = features[:, -_N_COMPARED - 3 : -3]
    return np.tanh(np.sqrt(features[:, -1] ** 2 + (apart**2).sum(axis=1)) / 2)
