"""Pure compounds and azeotropes as the points where residue curves begin, end or turn."""

from typing import NamedTuple

import numpy as np
from scipy.linalg import null_space

from nannoolal_thermo.equilibrium.phase_split import Phases
from nannoolal_thermo.phases.fugacities import Fugacities


class SingularPoint(NamedTuple):
    """`phases` has its liquids and then its vapour, with a column for every compound."""

    phases: Phases
    ln_Ks: np.ndarray  # of a trace of each compound, between the vapour and all the liquid
    curvature: np.ndarray  # of the vapour's G less the liquids', by its own compounds' amounts
    n_rising: int  # directions among its own compounds in which the liquid boils less readily

    @property
    def zs(self) -> np.ndarray:
        return self.phases.xs[-1]

    @property
    def members(self) -> frozenset[int]:
        return frozenset(np.flatnonzero(self.zs).tolist())

    @property
    def n_liquids(self) -> int:
        return len(self.phases.xs) - 1

    def stability(self, among: frozenset[int]) -> str:
        """What it is on the map of these compounds."""
        rising = self.n_rising + sum(self.ln_Ks[i] < 0 for i in among - self.members)
        return {0: "stable node", len(among) - 1: "unstable node"}.get(rising, "saddle")

    @property
    def kind(self) -> str:
        """What it is among its own compounds."""
        if self.n_liquids > 1:
            return "heterogeneous"
        names = {"stable node": "maximum-boiling", "unstable node": "minimum-boiling"}
        return names.get(self.stability(self.members), "saddle")


def singular_point(model: Fugacities, phases: Phases) -> SingularPoint:
    """The `model` has every compound."""
    T, P, betas, rows, kinds, _ = phases
    ln_phis, slopes, _ = model.evaluate(T, P, rows, kinds)
    ln_Ks = -np.logaddexp.reduce(np.log(betas[:-1, None]) + ln_phis[-1] - ln_phis[:-1], axis=0)
    own = np.flatnonzero(rows[-1])
    xs, (m, n) = rows[:, own], (len(rows) - 1, len(own))
    if n == 1:
        return SingularPoint(phases, ln_Ks, np.zeros((1, 1)), 0)
    slopes = slopes[:, own][..., own]
    # How the amounts in each liquid follow the chemical potentials, which Gibbs and Duhem bind.
    responses = xs[:-1, :, None] * np.linalg.inv(np.eye(n) + slopes[:-1] * xs[:-1, None, :])
    bordered = np.block(
        [[np.tensordot(betas[:-1], responses, 1), xs[:-1].T], [xs[:-1], np.zeros((m, m))]]
    )
    curvature = np.diag(1 / xs[-1]) - 1 + slopes[-1] - np.linalg.inv(bordered)[:n, :n]
    roots = np.sqrt(xs[-1])
    basis = roots[:, None] * null_space(roots[None])
    n_rising = int((np.linalg.eigvalsh(basis.T @ curvature @ basis) > 0).sum())
    return SingularPoint(phases, ln_Ks, curvature, n_rising)


def obeys_topology(points: list[SingularPoint], among: frozenset[int]) -> bool:
    """Zharov and Serafimov's rule: sum 2^k (-1)^n = 1 + (-1)^(c - 1), over the points of a map.

    A point has k of the c compounds, and n directions in which the boiling point falls. For three
    compounds this is 2 (N3 - S3) + (N2 - S2) + N1 = 2, with N nodes and S saddles.
    """
    total = 0
    for one in points:
        if one.members <= among:
            rising = one.n_rising + sum(one.ln_Ks[i] < 0 for i in among - one.members)
            total += 2 ** len(one.members) * (-1) ** int(len(among) - 1 - rising)
    return bool(total == 1 + (-1) ** (len(among) - 1))
