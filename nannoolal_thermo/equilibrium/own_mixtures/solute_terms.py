"""The ways in which a solid's ln gamma may be wrong in many solvents at once.

Its contacts on one site may be off, or all of them by one factor, or its heat of solution. What is
left is alike in solvents with like surfaces. The spreads were chosen on the validation part's
solids.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np
from scipy.linalg import cholesky, solve_triangular

from nannoolal_thermo.activity.contact.liquids import affinities
from nannoolal_thermo.activity.pairs.terms import SHAPE, UNIT_SIZE, bells
from nannoolal_thermo.activity.quasichemical import solve
from nannoolal_thermo.phases.solutions.parameters import distances, kernel
from nannoolal_thermo.properties import T_STANDARD

SITE_SPREAD = 0.2  # of the contacts on one site, over the root of their number
SCALE_SPREAD = 0.2  # of all the contacts, as a share of them
HEAT_SPREAD = 2.8  # of the heat of solution, over R T
LIKE_SPREAD, LIKE_REACH = 1.6, 1.0  # in ln gamma; and in the roots of a solvent's site fractions
_FEW = 0.3  # contacts, below which a site's spread is in proportion to them


@cache
def _first_terms() -> tuple[np.ndarray, np.ndarray]:
    """The coefficients of a first term that is 1 at any usual T, and of one that goes as 1/T."""
    Ts, found = np.geomspace(230, 520, 30), np.zeros((2, *SHAPE))
    targets = np.column_stack([np.ones(len(Ts)), T_STANDARD / Ts - 1])
    found[:, 0] = np.linalg.lstsq(bells(Ts), targets, rcond=None)[0].T
    return found[0], found[1]


def _surfaces(rows: np.ndarray) -> np.ndarray:
    return np.sqrt(rows[:, :-1] / rows[:, :-1].sum(axis=1, keepdims=True)) / LIKE_REACH


class SoluteTerms:
    """Of a solute that is measured in some `solvents`. Compounds are rows of the contact model."""

    def __init__(
        self, solute: np.ndarray, solvents: Sequence[np.ndarray], energies: np.ndarray
    ) -> None:
        self._solute, self._tau = solute, affinities(energies, T_STANDARD)
        self._measured = _surfaces(np.array(solvents))
        likeness = kernel(distances(self._measured, self._measured))
        self._root = cholesky(likeness + 1e-4 * np.eye(len(solvents)), lower=True)

    def coefficients(self, other: np.ndarray) -> np.ndarray:
        """[order, bell, unknown]: what each unit unknown adds to its pair with another compound."""
        Z, size = self._solute[:-1], self._solute[-1]
        own, around = solve(np.array([Z, other[:-1]]), self._tau)
        by_site = Z * (around - own)
        likeness = kernel(distances(self._measured, _surfaces(other[None])))[:, 0]
        levels = np.r_[
            SITE_SPREAD * by_site / np.sqrt(Z + _FEW),
            SCALE_SPREAD * by_site.sum(),
            LIKE_SPREAD * solve_triangular(self._root, likeness, lower=True),
        ]
        constant, of_heat = _first_terms()
        found = np.dstack([constant[..., None] * levels, HEAT_SPREAD * of_heat])
        return found * UNIT_SIZE / size
