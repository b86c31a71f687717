"""The heat capacity of an aqueous solution, for a host that has no activity model of ours."""

from functools import lru_cache
from typing import Any

import numpy as np
import thermo

from nannoolal_thermo._moved import known_to_json
from nannoolal_thermo.activity.contact import ContactModel
from nannoolal_thermo.activity.contact.parameters import load_parameters
from nannoolal_thermo.errors import EstimationError
from nannoolal_thermo.phases.solutions.solution import Solution
from nannoolal_thermo.phases.solutions.thermo_mixtures import Ruled

_RANGE = (263.0, 373.0)  # K; beyond the measurements the excess is held


@lru_cache(maxsize=256)
def _with_water(smiles: str) -> ContactModel | None:
    """Only a pair that was fitted to heat capacities: a predicted excess is no better than none."""
    try:
        model = ContactModel.from_smiles([smiles, "O"], parameters=load_parameters(own=False))
    except EstimationError:
        return None
    return model if "heat capacities" in model.source else None


def excess_heat_capacity(solution: Solution) -> float:
    """J/mol/K: each solute's share of what water would have with that much of it alone."""
    names, zs = np.array(solution.terms["names"]), solution.zs
    water, total = float(zs @ (names == "O")), 0.0
    for name in set(names[zs > 0].tolist()) - {"O"} if water else ():
        if model := _with_water(name):
            state = model.to_T_xs(min(max(solution.T, _RANGE[0]), _RANGE[1]), [1 - water, water])
            total += state.CpE() * float(zs @ (names == name)) / (1 - water)
    return total


@known_to_json
class SolutionHeatCapacity(Ruled, thermo.HeatCapacityLiquidMixture):
    def _rule(self, solution: Solution, pure: Any) -> float | None:
        values = [pure(i, solution.T) for i in solution.present.tolist()]
        if None in values:
            return None
        return float(solution.zs[solution.present] @ values) + excess_heat_capacity(solution)

    def _sourced(self, value: float, solution: Solution, pure: Any) -> float:
        return value
