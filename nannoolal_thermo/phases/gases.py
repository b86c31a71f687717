"""Which compounds are gases, and their Henry constants for a model that lacks them."""

import itertools
import math
from typing import Any, NamedTuple

import numpy as np

from nannoolal_thermo.activity import henry
from nannoolal_thermo.activity.contact import ContactModel
from nannoolal_thermo.activity.contact.atoms import standard_smiles
from nannoolal_thermo.activity.contact.parameters import ContactParameters
from nannoolal_thermo.activity.dissolved_gases import with_henry_constants
from nannoolal_thermo.activity.henry import HenryCurve
from nannoolal_thermo.activity.models import ACTIVITY_MODELS, is_covered
from nannoolal_thermo.compounds.complete import CompleteCompound
from nannoolal_thermo.compounds.host_names import WATER
from nannoolal_thermo.compounds.lists import label
from nannoolal_thermo.phases.fluid_fit import fit_fluid, with_reference
from nannoolal_thermo.phases.fluids import Fluid, PureFluids

HenryCurves = dict[tuple[int, int], HenryCurve]

_LIGHT_GAS_TC = 290.0  # K; a lighter compound is never a liquid at room temperature
_SPARINGLY_SOLUBLE = math.log(2e7)  # ln(H/Pa) in water; ammonia and sulfur dioxide are far below


def boils_cold(compound: CompleteCompound) -> bool:
    """Whether the compound is a gas at 0 °C and 1 atm."""
    return (compound.value("Tb") or math.inf) < henry.GAS_TB


def is_gas(compound: CompleteCompound) -> bool:
    """Whether the compound is a gas that UNIFAC and Knox's model leave to Henry's law."""
    if (compound.value("Tc") or math.inf) < _LIGHT_GAS_TC:
        return True
    is_odd = "C" not in compound.atoms or compound.formula == "CO2" or not is_covered(compound)
    return boils_cold(compound) and is_odd


class Liquids(NamedTuple):
    """The contact model of some compounds, and the pure liquids that it was trained with."""

    model: ContactModel
    fluids: list[Fluid]


def contact_liquids(compounds: list[CompleteCompound], parameters: ContactParameters) -> Liquids:
    """A gas that the model does not cover is taken for the likest one that it does."""
    others = [one for one in compounds if not is_covered(one)]
    if liquids := [one for one in others if not boils_cold(one)]:
        ACTIVITY_MODELS["auto"](liquids[:1], [1.0], 298.15, parameters)  # refuses, with the reason
    smiles = [
        ("S" if "H" in one.atoms else "[Xe]") if one in others else one.smiles for one in compounds
    ]
    labels = [
        name if one in others else label(one) for name, one in zip(smiles, compounds, strict=True)
    ]
    model = ContactModel.from_smiles(smiles, T=298.15, parameters=parameters, labels=labels)
    if others:
        names = ", ".join(map(label, others))
        model.source += f"; {names} is outside the model, and takes a like gas's place, unvalidated"
    references = map(parameters.reference, model.smiles)
    return Liquids(model, list(map(with_reference, map(fit_fluid, compounds), references)))


def users_kinds(parameters: ContactParameters, *pair: CompleteCompound) -> list[str]:
    """The kinds of equilibria that the user has measured of two compounds."""
    if not (parameters.own and all(map(is_covered, pair))):
        return []
    kinds = parameters.own.kinds(*(standard_smiles(one.smiles) for one in pair))
    return [kind for kind in kinds if kind not in ("rhol", "mul")]


def measured_in_water(
    compounds: list[CompleteCompound], gases: list[int], parameters: ContactParameters | None = None
) -> HenryCurves:
    """By (solute, solvent): thermo's tables, for the `gases` and the sparingly soluble others.

    The user's own measurements in the `parameters` come first.
    """
    curves = {}
    for (i, solute), (j, solvent) in itertools.permutations(enumerate(compounds), 2):
        if solvent.CAS == WATER and boils_cold(solute):
            if parameters and users_kinds(parameters, solute, solvent):
                continue
            is_known = i in gases or is_gas(solute)
            curve = (henry.stored_in_water if is_known else henry.confirmed_in_water)(solute.CAS)
            is_dissolved_whole = i in gases or not is_covered(solute)
            if curve and (is_dissolved_whole or curve.ln_H(298.15) > _SPARINGLY_SOLUBLE):
                curves[i, j] = curve
    return curves


def predicted_constants(
    compounds: list[CompleteCompound], gases: list[int], parameters: ContactParameters
) -> HenryCurves:
    """Those of the contact model. Of two gases, the one with the higher Tc is the solvent."""
    model, fluids = contact_liquids(compounds, parameters)
    pure, identity = PureFluids(fluids), np.eye(len(compounds))

    def curve(i: int, j: int) -> HenryCurve:
        def ln_H(T: float) -> float:
            return float(model.ln_gammas_at(T, identity[j])[i] + pure.at(T)[0].ln_fugacity[i])

        Tc = fluids[j]["Tc"]
        return HenryCurve(ln_H, (min(0.45 * Tc, 280.0), 0.8 * Tc), "our activity model")

    return {
        (i, j): curve(i, j)
        for i in gases
        for j in range(len(compounds))
        if j not in gases or pure.Tcs[i] < pure.Tcs[j]
    }


def henry_sources(compounds: list[CompleteCompound], curves: HenryCurves) -> list[str]:
    """A sentence on where each constant came from, if there are any."""
    pairs = (
        f"{label(compounds[i])} in {label(compounds[j])}, from {curve.source}"
        for (i, j), curve in curves.items()
    )
    return [f"Henry's law for {'; '.join(dict.fromkeys(pairs))}"] if curves else []


def with_constants(
    excess: Any, solvents: list[int], fluids: list[Fluid], curves: HenryCurves, source: str
) -> Any:
    """The `solvents`' model among these fluids, made to give some Henry constants."""
    pure = PureFluids(fluids)
    return with_henry_constants(
        excess, solvents, len(fluids), curves, lambda i, T: pure.at(T)[0].ln_fugacity[i], source
    )
