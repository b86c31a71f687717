"""A liquid's excess volume, and what it adds to the Gibbs energy: (P - 1 atm) VE.

Its pairs have the form of the activity model's, so its partial molar values are exact.
"""

from collections.abc import Mapping, Sequence
from functools import cache
from itertools import combinations

import numpy as np
from scipy.special import expit

from nannoolal_thermo.activity.pairs.terms import NODES, SHAPE, UNIT_SIZE, Pair, PairTerms, bells
from nannoolal_thermo.phases.fluids import Fluid, PureFluids
from nannoolal_thermo.phases.peng_robinson import OMEGA_B
from nannoolal_thermo.phases.solutions.rules import FORMS, T_MIDDLE
from nannoolal_thermo.phases.solutions.terms import Terms, ordered_coefficients
from nannoolal_thermo.properties import ATMOSPHERE, R

_TS = np.geomspace(190.0, 650.0, 26)
_SCALE = 1e-6 * UNIT_SIZE  # m3/mol, since the sizes are in cm3/mol


@cache
def _projection() -> np.ndarray:
    """From values at `_TS` to the bells' coefficients, with most heed to usual temperatures."""
    weights = 0.1 + np.exp(-((np.log(_TS / 320) / 0.25) ** 2))
    return np.linalg.pinv(bells(_TS) * weights[:, None]) * weights


def dissolved_share(Tr: np.ndarray) -> np.ndarray:
    """How far a compound at this reduced temperature is a dissolved gas rather than a liquid."""
    return expit((Tr - 0.87) / 0.025)


def _at_dilution(pure: PureFluids) -> tuple[np.ndarray, np.ndarray]:
    """[T, solute, solvent]: how far the solute is a gas in a liquid, and its excess volume as one.

    Its partial molar volume is by Lyckman, Eckert and Prausnitz (Chem. Eng. Sci. 20, 1965, 685).
    """
    H, V = np.transpose([pure.liquids(T, 0.0) for T in _TS.tolist()], (1, 0, 2))
    RT, shares = R * _TS[:, None], dissolved_share(_TS[:, None] / pure.Tcs)
    cohesion = np.maximum((-H - RT) / V, 3e7)
    partial = 0.095 * pure.bs[:, None] / OMEGA_B + 2.35 * (RT / cohesion)[:, None, :]
    weights = shares[:, :, None] * (1 - shares[:, None, :])
    return weights, np.minimum(partial - V[:, :, None], V[:, :, None])


def volume_terms(
    fluids: list[Fluid],
    names: Sequence[str],
    predicted: Mapping[tuple[int, int], Sequence[float]],
    volumes: Sequence[float] | None = None,
) -> dict[str, list]:
    """The arguments of an `ExcessVolume`, from the pairs' coefficients of the density's form."""
    pure, form = PureFluids(fluids), FORMS["rhol"]
    if volumes is None:
        cold = (min(T_MIDDLE, 0.8 * Tc) for Tc in pure.Tcs.tolist())
        volumes = [pure.liquids(T, 0.0)[1][i] for i, T in enumerate(cold)]
    (weights, excess), by_order = _at_dilution(pure), np.eye(SHAPE[0])[list(form.orders)]
    as_liquid, rows = 1 - dissolved_share(_TS[:, None] / pure.Tcs), []
    for i, j in combinations(sorted({names.index(name) for name in names}), 2):
        A = form.of_T(_TS, False) * predicted.get((i, j), 0.0) @ by_order
        A *= (as_liquid[:, i] * as_liquid[:, j])[:, None]
        A[:, 0] += sum(weights[:, a, b] * excess[:, a, b] / volumes[a] for a, b in ((i, j), (j, i)))
        rows.append(Pair(i, j, (_projection() @ A).T, np.ones((2, len(NODES))), (1.0, 1.0)).row())
    return {"names": list(names), "volumes": list(map(float, volumes)), "pairs": rows}


def volume_terms_of(fluids: list[Fluid], solution: Terms) -> dict[str, list]:
    """The same, from a mixture's terms."""
    predicted = ordered_coefficients(solution, "rhol")
    return volume_terms(fluids, solution["names"], predicted, solution["volumes"])


class ExcessVolume:
    """Each method takes rows of mole fractions."""

    def __init__(self, names: list[str], volumes: list[float], pairs: list[list[float]]) -> None:
        self.terms = PairTerms(names, 1e6 * np.array(volumes), list(map(Pair.from_row, pairs)))

    def partial_volumes(self, T: float, xs: np.ndarray, order: int = 0) -> np.ndarray:
        """m3/mol; with an `order`, that derivative by T."""
        return _SCALE * self.terms.ln_gammas(T, xs, order)

    @staticmethod
    def factor(T: float, P: float) -> float:
        """From the values of `terms` to what they add to ln phi."""
        return _SCALE * (P - ATMOSPHERE) / (R * T)

    def ln_phis(self, T: float, P: float, xs: np.ndarray) -> np.ndarray:
        return self.factor(T, P) * self.terms.ln_gammas(T, xs)
