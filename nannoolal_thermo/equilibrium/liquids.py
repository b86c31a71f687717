"""The liquids of an activity model by themselves, with no vapour and no pure-compound data."""

from types import SimpleNamespace
from typing import Any

import numpy as np

from nannoolal_thermo.activity.excess_gibbs import ln_gammas_and_slopes
from nannoolal_thermo.equilibrium.phase_split import Phases, split
from nannoolal_thermo.phases.fugacities import ActivityFugacities
from nannoolal_thermo.properties import ATMOSPHERE

_SHARES = np.array([0.02, 0.1, 0.22, 0.36, 0.5, 0.64, 0.78, 0.9, 0.98])  # by size, along a line


class _LiquidsAlone(ActivityFugacities):
    def ln_Psats(self, T: float) -> np.ndarray:
        return np.full(len(self.present), -60.0)


def formed(phases: Phases) -> Phases:
    """Without the trial phases."""
    return phases.rows(phases.betas > 0)


def liquids_of(excess: Any, T: float, zs: np.ndarray) -> Phases:
    """The stable liquids of a feed, with a column for each of the model's compounds."""
    liquid = SimpleNamespace(N=len(zs), GibbsExcessModel=excess, use_Poynting=False)
    model = _LiquidsAlone(liquid, np.flatnonzero(zs))
    found = formed(split(model, T, ATMOSPHERE, zs[model.present], barred="vapour"))
    return found._replace(xs=model.widen(found.xs))


def saturated_liquids(excess: Any, T: float, one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """What two liquids of the contact model become when shaken together, the first one's first.

    There is one row if they mix in all proportions.
    """
    sizes = np.array([row[-1] for row in excess.profiles])
    amounts = np.outer(1 - _SHARES, one / (one @ sizes)) + np.outer(
        _SHARES, other / (other @ sizes)
    )
    xs = amounts / amounts.sum(axis=1, keepdims=True)
    roots = np.sqrt(xs)
    slopes = roots[:, :, None] * ln_gammas_and_slopes(excess, T, xs)[1] * roots[:, None, :]
    stability = 1 + np.linalg.eigvalsh(slopes)[:, 0]
    feed = xs[stability.argmin()]
    found = liquids_of(excess, T, feed).xs if stability.min() < 0.05 else feed[None]
    return found[np.argsort(found @ (other - one))]
