"""A row's parameters as Aspen, DWSIM and ChemSep ask for them. Compound i is their first.

Aspen's equations are ours. The other two take energies in cal/mol:

    DWSIM     NRTL      tau_12 = (A12 + B12 T) / RT
              UNIQUAC   tau_12 = exp((-A12 + B12 T) / RT)
    ChemSep   NRTL      tau_12 = A12 / RT
              UNIQUAC   tau_12 = exp(-A12 / RT)
    both      Wilson    Lambda_12 = V2 / V1 exp(-A12 / RT)
"""

import math
from collections.abc import Sequence

from nannoolal_thermo.compounds.complete import CompleteCompound
from nannoolal_thermo.compounds.curves.sampling import value_at
from nannoolal_thermo.equilibrium.binary.equations import Parameters
from nannoolal_thermo.properties import T_STANDARD, R

_R = R / 4.184  # cal/mol/K
UNITS = {
    **dict.fromkeys(("bij", "bji", "aspen_bij", "aspen_bji"), "K"),
    **{f"{host}_A{ij}": "cal/mol" for host in ("dwsim", "chemsep") for ij in ("12", "21")},
    **dict.fromkeys(("dwsim_B12", "dwsim_B21"), "cal/mol/K"),
    **dict.fromkeys(("Vi", "Vj"), "m3/mol"),
}


def liquid_volumes(pair: Sequence[CompleteCompound]) -> tuple[float, float]:
    """m3/mol at 298.15 K, or colder for a light compound."""
    T = min(T_STANDARD, *(0.85 * one.require("Tc") for one in pair))
    first, second = (one.MW / 1e3 / value_at(one, "rhol", T) for one in pair)
    return first, second


def fixed_terms(model: str, pair: Sequence[CompleteCompound]) -> tuple[float, float]:
    """aij and aji of the form that has one constant energy each way."""
    first, second = liquid_volumes(pair) if model == "Wilson" else (1.0, 1.0)
    return math.log(second / first), math.log(first / second)


def simulator_columns(
    model: str, pair: Sequence[CompleteCompound], own: Parameters, constant: Parameters
) -> Parameters:
    """From the row's `own` parameters, and those with the `fixed_terms`."""
    found = {f"aspen_{name}": own[name] for name in ("aij", "aji", "bij", "bji")}
    energy, of_dwsim = _R if model == "NRTL" else -_R, constant if model == "Wilson" else own
    for ours, theirs in (("ij", "12"), ("ji", "21")):
        found[f"dwsim_A{theirs}"] = energy * of_dwsim[f"b{ours}"]
        if model != "Wilson":
            found[f"dwsim_B{theirs}"] = _R * own[f"a{ours}"]
        found[f"chemsep_A{theirs}"] = energy * constant[f"b{ours}"]
    if model == "NRTL":
        found |= {"aspen_cij": own["alpha"], "dwsim_alpha12": own["alpha"]}
        found["chemsep_alpha12"] = constant["alpha"]
    found = dict(sorted(found.items()))
    if model == "Wilson":
        found["Vi"], found["Vj"] = liquid_volumes(pair)
    return found
