"""A binary liquid on a grid of compositions, and where it splits.

Arrays are indexed by compound, temperature and composition.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import root
from scipy.special import expit

from nannoolal_thermo.properties.curves import Floats

# Compositions as ln(x1/x2), so that a solubility of parts per billion is on the grid too.
_TAIL = np.concatenate(
    [np.arange(0.2, 4.1, 0.2), np.arange(4.5, 8.1, 0.5), np.arange(9.0, 25, 1.5)]
)
LOGITS = np.concatenate([-_TAIL[::-1], [0.0], _TAIL])
FRACTIONS = np.array([expit(LOGITS), expit(-LOGITS)])
EVEN = FRACTIONS.prod(axis=0) * np.gradient(LOGITS)  # each point's share of the x axis
LN_FRACTIONS = np.log(FRACTIONS)


class Liquid(NamedTuple):
    """A model's liquid. In a gap, the activities are those of its two phases."""

    ln_gammas: Floats
    ln_activities: Floats
    in_gap: NDArray[np.bool_]

    @property
    def splits(self) -> NDArray[np.bool_]:
        """For each temperature."""
        return np.asarray(self.in_gap.any(axis=-1))

    @property
    def n_gaps(self) -> NDArray[np.int_]:
        """For each temperature."""
        return np.diff(self.in_gap, prepend=False, append=False).sum(axis=-1) // 2

    def bubble_pressures(self, Psat: Floats) -> Floats:
        return (np.exp(self.ln_activities) * Psat).sum(axis=0)

    def enrichments(self, Psat: Floats) -> Floats:
        """ln of the relative volatility, which changes its sign at an azeotrope."""
        return np.subtract(*(self.ln_activities + np.log(Psat))) - LOGITS

    def binodal(self, k: int | np.integer) -> Floats:
        """The logits of the two liquids of the widest gap, at a temperature that has one."""
        ln_a = self.ln_gammas[:, k] + LN_FRACTIONS
        start = LOGITS[list(max(gaps(ln_a), key=lambda ends: ends[1] - ends[0]))]
        found = root(lambda ends: ln_a @ np.subtract(*interpolation(ends)), start)
        return found.x if found.success and np.abs(found.x - start).max() < 1.5 else start


def interpolation(logits: Floats) -> Floats:
    """[logit, composition]: the weights that give a value between the grid's points."""
    places = np.interp(logits, LOGITS, np.arange(len(LOGITS)))
    return np.maximum(1 - np.abs(places[:, None] - np.arange(len(LOGITS))), 0.0)


def gaps(ln_activities: Floats) -> list[tuple[int, int]]:
    """At one temperature, the stable points on either side of each gap."""
    if (np.diff(ln_activities[0] - ln_activities[1]) > 0).all():
        return []
    g = (FRACTIONS * ln_activities).sum(axis=0)
    # A composition is stable if its tangent is nowhere above the Gibbs energy of mixing.
    in_gap = (g - ln_activities.T @ FRACTIONS).min(axis=1) < -1e-9
    edges = np.flatnonzero(np.diff(in_gap, prepend=False, append=False)).reshape(-1, 2)
    return [(max(first - 1, 0), min(end, len(g) - 1)) for first, end in edges.tolist()]


def gap_around(ln_activities: Floats, x: float) -> tuple[int, int] | None:
    """The one of the `gaps` that a mole fraction is well inside."""
    inside = (e for e in gaps(ln_activities) if FRACTIONS[0, e[0] + 1] < x < FRACTIONS[0, e[1] - 1])
    return next(inside, None)


def equilibrium(ln_gammas: Floats) -> Liquid:
    """Find the gaps, where the Gibbs energy of mixing is above its lower convex hull."""
    ln_a = ln_gammas + LN_FRACTIONS[:, None, :]
    in_gap = np.zeros(ln_a.shape[1:], dtype=bool)
    for k in range(len(in_gap)):
        for ends in gaps(ln_a[:, k]):
            g = (FRACTIONS[:, ends] * ln_a[:, k, ends]).sum(axis=0)
            inside = slice(ends[0] + 1, ends[1])
            ln_a[:, k, inside] = np.linalg.solve(FRACTIONS[:, ends].T, g)[:, None]
            in_gap[k, inside] = True
    return Liquid(ln_gammas, ln_a, in_gap)


def stability(ln_gammas: Floats) -> Floats:
    """d ln(a1/a2) / d ln(x1/x2): one in an ideal liquid, and negative in one that must split."""
    return 1 + np.diff(ln_gammas[0] - ln_gammas[1], axis=-1) / np.diff(LOGITS)
