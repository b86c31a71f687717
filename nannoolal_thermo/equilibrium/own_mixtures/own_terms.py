"""The user's measured pairs under one set of parameters, each fitted when it is first needed."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from itertools import combinations, permutations, product
from typing import Any

import numpy as np

from nannoolal_thermo.activity.contact.atoms import standard_smiles
from nannoolal_thermo.activity.contact.model import profiled
from nannoolal_thermo.activity.contact.parameters import ContactParameters, load_parameters
from nannoolal_thermo.activity.pairs.table import Found
from nannoolal_thermo.activity.pairs.terms import NODES, SHAPE, Pair
from nannoolal_thermo.compounds import session
from nannoolal_thermo.compounds.complete import CompleteCompound, compound_in
from nannoolal_thermo.compounds.mixture_data import KINDS, MixtureData
from nannoolal_thermo.compounds.session import Session
from nannoolal_thermo.equilibrium.own_mixtures import fitting
from nannoolal_thermo.equilibrium.own_mixtures.kij_fit import FittedKij, fit_kij
from nannoolal_thermo.equilibrium.own_mixtures.measured_pair import MeasuredPair
from nannoolal_thermo.equilibrium.own_mixtures.solution_fit import FittedSolution, fit_solution
from nannoolal_thermo.equilibrium.solids.fusion import Solid
from nannoolal_thermo.errors import EstimationError, warn_caller
from nannoolal_thermo.structure.stereo import configuration, may_be_same

Key = tuple[str, str]  # two of the activity model's SMILES, sorted
OF_SOLUTION = ("rhol", "mul")
_OF_ACTIVITY = ("vle", "lle", "solubility", "gamma_infinite", "HE")


def key_of(data: MixtureData) -> Key:
    first, second = sorted(map(standard_smiles, data.smiles))
    return first, second


class OwnTerms:
    """What `ContactParameters.own` holds. Compounds go by the activity model's SMILES."""

    def __init__(self, state: Session, parameters: ContactParameters) -> None:
        self.state, self.parameters = state, parameters
        self.data: dict[Key, list[MixtureData]] = {}
        for one in state.mixtures:
            self.data.setdefault(key_of(one), []).append(one)
        self.pair, self.fitted = cache(self._pair), cache(self._fitted)
        self.fitted_solution = cache(self._fitted_solution)
        self.fitted_solid, self.fitted_kij = cache(self._fitted_solid), cache(self._fitted_kij)

    def _pair(self, key: Key) -> MeasuredPair:
        data = self.data[key]
        CASs = dict(zip(map(standard_smiles, data[0].smiles), data[0].CASs, strict=True))
        compounds = [compound_in(self.state, CASs[name], session.ignore) for name in key]
        return MeasuredPair(compounds, data, self.parameters)

    def kinds(self, first: str, second: str) -> list[str]:
        """What the user has measured of two compounds."""
        data = self.data.get((min(first, second), max(first, second)), ())
        return [kind for kind in KINDS if any(kind in one.points for one in data)]

    def _fitted_solid(self, name: str) -> fitting.FittedSolid | None:
        keys = [key for key in self.data if name in key and "solubility" in self.kinds(*key)]
        pairs = [self.pair(k) for k in keys if self.pair(k).solubilities("solid", k.index(name))]
        return fitting.fit_solid(name, pairs) if pairs else None

    def solid(self, name: str) -> Solid | None:
        """The crystal of a compound whose solubility the user has measured."""
        found = self.fitted_solid(name)
        return found.solid if found else None

    def solid_of(self, compound: CompleteCompound) -> Solid | None:
        """The same, unless the solubilities are those of another stereoisomer."""
        name, own = standard_smiles(compound.smiles), configuration(compound.smiles)
        measured = (
            configuration(smiles)
            for one in self.state.mixtures
            for smiles in one.smiles
            if "solubility" in one.points and standard_smiles(smiles) == name
        )
        return self.solid(name) if any(may_be_same(own, one) for one in measured) else None

    def _of_solutes(self, key: Key) -> np.ndarray:
        """What a solid's solubilities say of its pair with any other compound."""
        found = np.zeros(SHAPE)
        for solute, other in permutations(key):
            if fitted := self.fitted_solid(solute):
                around = profiled(other, self.parameters)[1].row
                found += fitted.terms.coefficients(around) @ fitted.values
        return found

    def _fitted(self, key: Key) -> fitting.FittedPair | None:
        if not set(self.kinds(*key)) & {*_OF_ACTIVITY}:
            return None
        solids = {side: one for side, name in enumerate(key) if (one := self.solid(name))}
        return fitting.fit_pair(self.pair(key), solids, self._of_solutes(key))

    def among(self, names: Sequence[str]) -> list[Found]:
        """The terms to add in a mixture, as `PairTable.among` gives the shipped ones."""
        found = []
        for key in combinations(sorted(set(names)), 2):
            i, j = map(names.index, key)
            if fitted := self.fitted(key):
                kinds = (f"your {KINDS[k].label}" for k in self.kinds(*key) if k in _OF_ACTIVITY)
                found.append(Found(fitted.terms._replace(first=i, second=j), tuple(kinds)))
            elif (terms := self._of_solutes(key)).any():
                found.append(Found(Pair(i, j, terms, np.ones((2, len(NODES))), (1.0, 1.0)), ()))
        return found

    def outliers(self, key: Key, of_kij: bool) -> frozenset[int]:
        """The numbers of the measurements that are left out, by one of the two models."""
        fitted = (of_kij and self.fitted_kij(key)) or self.fitted(key)
        every = fitted, *(self.fitted_solution(name, key) for name in OF_SOLUTION)
        return frozenset().union(*(one.outliers for one in every if one))

    def _fitted_solution(self, name: str, key: Key) -> FittedSolution | None:
        return fit_solution(self.pair(key), name) if name in self.kinds(*key) else None

    def solution_pair(self, name: str, key: Key) -> Any:
        """The coefficients of a pair's density or viscosity, as a shipped pair has them."""
        fitted = self.fitted_solution(name, key)
        return fitted and fitted.pair

    def _fitted_kij(self, key: Key) -> FittedKij | None:
        return fit_kij(self.pair(key)) if key in self.data else None

    def kijs(self, names: Sequence[str]) -> dict[tuple[int, int], np.ndarray]:
        """As `interactions.measured_pairs`."""
        return {
            (i, j): fitted.row
            for i, first in enumerate(names)
            for j, second in enumerate(names)
            if first < second and (fitted := self.fitted_kij((first, second)))
        }


def with_own_terms(state: Session, parameters: ContactParameters) -> ContactParameters:
    """The parameters with a session's measured mixtures."""
    if not parameters.has_real_vapour:
        warn_caller("An activity file of version 1 takes none of your mixture data.")
        return parameters
    if parameters not in state.with_mixtures:
        state.with_mixtures[parameters] = replace(parameters, own=OwnTerms(state, parameters))
    return state.with_mixtures[parameters]


def _pure_points(state: Session) -> dict[str, dict[str, Any]]:
    """By CAS number: the pure ends of densities and viscosities, where ours are estimates."""
    found: dict[str, dict[str, Any]] = {}
    for data, name, side in product(state.mixtures, OF_SOLUTION, (0, 1)):
        if ends := [(T, value) for T, x, value in data.points.get(name, ()) if x == 1 - side]:
            curve = compound_in(state, data.CASs[side], session.ignore).curve(name)
            if not curve or curve.origin == "estimated":
                values = found.setdefault(data.CASs[side], {})
                values[f"{name}_points"] = tuple(
                    sorted({**dict(values.get(f"{name}_points", ())), **dict(ends)}.items())
                )
    return found


def with_implied_values(state: Session) -> Session:
    """The session with what its mixtures imply of any pure compound's estimated curves."""
    plain = state.changed(implied={})
    terms, found = OwnTerms(plain, load_parameters(own=False)), _pure_points(plain)
    pairs = [terms.pair(key) for key in terms.data if "vle" in terms.kinds(*key)]
    for CAS, points in fitting.implied_pressures(pairs).items():
        found.setdefault(CAS, {})["Psat_points"] = tuple(points)
    implied = {}
    for CAS, values in found.items():
        try:
            compound_in(
                plain.changed(implied={CAS: values}), CAS, session.ignore
            ).require_estimate()
        except EstimationError as error:
            warn_caller(f"The mixture data leave the pure compound {CAS} as it was: {error}")
        else:
            implied[CAS] = values
    return plain.changed(implied=implied)
