"""Our rules for a liquid's volume, viscosity, conductivity and surface tension, in thermosteam."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from nannoolal_thermo.activity.contact.parameters import load_parameters
from nannoolal_thermo.compounds import session
from nannoolal_thermo.compounds.complete import CompleteCompound, compound_in
from nannoolal_thermo.compounds.lists import compounds_of
from nannoolal_thermo.compounds.records import record_by_CAS
from nannoolal_thermo.errors import EstimationError
from nannoolal_thermo.phases.solutions.solution import Solution
from nannoolal_thermo.phases.solutions.terms import Terms, solution_terms


def compound_of(chemical: Any) -> CompleteCompound | None:
    """Ours for one of the host's chemicals, unless it is a lump or a salt."""
    try:
        if not (chemical.smiles and record_by_CAS(chemical.CAS)):
            return None
        found = compound_in(session.current or session.unregistered, chemical.CAS, session.ignore)
        return compounds_of([found])[0]
    except (EstimationError, ValueError):
        return None


class Molecules:
    """The places of the chemicals that our rules take, and their terms."""

    def __init__(self, chemicals: Sequence[Any]) -> None:
        found = {i: one for i, chemical in enumerate(chemicals) if (one := compound_of(chemical))}
        self.places, self.MWs = list(found), [one.MW for one in found.values()]
        self.terms: Terms | None = None
        if len(found) > 1:
            self.terms = solution_terms(list(found.values()), load_parameters())


class RuledModel:
    """One of thermosteam's mixture models. It stays for a gas, a solid and what we do not take.

    Those chemicals count by their moles beside the rest, or in the logarithm for a viscosity.
    """

    def __init__(self, stock: Any, molecules: Molecules, var: str) -> None:
        self.stock, self.molecules, self.var, self.models = stock, molecules, var, stock.models

    def _of_solution(self, solution: Solution, pure: Callable[[int, float], Any]) -> float | None:
        if self.var == "kappa":
            return solution.conductivity(pure, self.molecules.MWs)
        rules = {
            "V": Solution.molar_volume,
            "mu": Solution.viscosity,
            "sigma": Solution.surface_tension,
        }
        return rules[self.var](solution, pure)

    def _liquid(self, mol: Any, T: float, value: Callable[[int, float], float]) -> float | None:
        amounts = np.array(mol.to_array() if hasattr(mol, "to_array") else mol, float)
        places, terms = self.molecules.places, self.molecules.terms
        ours = np.maximum(amounts[places], 0.0)
        if terms is None or np.count_nonzero(ours) < 2:
            return None

        def pure(k: int, at: float) -> float | None:
            try:
                return value(places[k], at)
            except RuntimeError:
                return None

        if (found := self._of_solution(Solution(terms, T, ours), pure)) is None:
            return None
        amounts[places] = 0.0
        others = [(amounts[i], value(i, T)) for i in np.flatnonzero(amounts).tolist()]
        shares, values = np.transpose([(ours.sum(), found), *others])
        if self.var == "mu":
            return shares.sum() * math.exp(shares @ np.log(values) / shares.sum())
        return float(shares @ values)

    def __call__(self, *state: Any) -> float:
        if self.var == "sigma":
            mol, T, *P = state
            found = self._liquid(mol, T, lambda i, at: self.models[i](at))
        else:
            phase, mol, T, *P = state
            is_liquid = phase.lower() == "l"
            found = (
                self._liquid(mol, T, lambda i, at: self.models[i](phase, at, *P))
                if is_liquid
                else None
            )
        return self.stock(*state) if found is None else found

    def __repr__(self) -> str:
        return f"<RuledModel of {self.var}>"
