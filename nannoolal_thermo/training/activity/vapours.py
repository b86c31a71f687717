"""The flasher's vapour and pure liquids, applied to measured pressures and Henry constants."""

import warnings
from functools import cache

import numpy as np
import pandas as pd
from scipy.special import expit

from nannoolal_thermo.compounds.complete import CompleteCompound, complete_compound
from nannoolal_thermo.errors import EstimationError
from nannoolal_thermo.phases.cubic_mixture import Vapour
from nannoolal_thermo.phases.excess_volume import ExcessVolume, volume_terms
from nannoolal_thermo.phases.fluid_fit import fit_fluid, reference_terms
from nannoolal_thermo.phases.fluids import Fluid, PureFluids
from nannoolal_thermo.properties import R

SIDES = ("first", "second")
ISOMERS = [f"{side} isomer" for side in SIDES]
TERMS = [f"{side}_term{k}" for side in SIDES for k in (0, 1)]  # of `reference_terms`


@cache
def compound_of(smiles: str) -> CompleteCompound | None:
    """The compound as a flasher has it, or None if it could not be flashed."""
    with warnings.catch_warnings(action="ignore"):
        try:
            compound = complete_compound(f"smiles={smiles}")
            for name in ("Tc", "Pc", "omega", "Tb"):
                compound.require(name)
            compound.require_curve("Psat")
        except EstimationError:
            return None
    return compound


@cache
def fluid_of(smiles: str) -> Fluid:
    """Of a compound that `compound_of` has."""
    compound = compound_of(smiles)
    assert compound is not None
    with warnings.catch_warnings(action="ignore"):
        return fit_fluid(compound)


@cache
def isomer_of(smiles: str) -> str | None:
    """The SMILES itself, if it names a stereoisomer that has a stored vapour pressure.

    The activity model takes E and Z for one compound, but they can boil 30 K apart.
    """
    compound = compound_of(smiles) if {*"/\\@"} & {*smiles} else None
    return (
        compound.smiles if compound and compound.require_curve("Psat").origin == "stored" else None
    )


def as_isomers(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows, with their compounds named as their pure fluids are."""
    return rows.assign(
        **{
            side: rows[isomer].where(rows[isomer].notna(), rows[side])
            for side, isomer in zip(SIDES, ISOMERS, strict=True)
            if isomer in rows
        }
    )


def constants(smiles: pd.Series, name: str) -> pd.Series:
    """A constant of each row's compound, or NaN."""
    found = {one: compound_of(one) for one in smiles.unique() if one}
    return smiles.map({one: c.value(name) for one, c in found.items() if c}).astype(float)


def with_reference_terms(rows: pd.DataFrame) -> pd.DataFrame:
    """Add the `TERMS`, by which training corrects a compound's fugacity above its Tc."""
    named = as_isomers(rows)
    reduced = np.column_stack([rows["T"] / constants(named[side], "Tc") for side in SIDES])
    terms = np.nan_to_num(reference_terms(reduced)).reshape(len(rows), len(TERMS))
    return rows.assign(**dict(zip(TERMS, terms.T, strict=True)))


def with_liquid_fugacities(rows: pd.DataFrame) -> pd.DataFrame:
    """Add `ln_f1` and `ln_f2`, each pure liquid's fugacity at the row's T and P.

    Below Tc it is scaled to the row's own vapour pressure, `Psat1` or `Psat2`. A dissolved gas's
    has the work of its partial molar volume too.
    """
    found, named = np.zeros((2, len(rows))), as_isomers(rows)
    for side, name in enumerate(SIDES):
        states = rows[["T", "P", f"Psat{side + 1}"]].to_numpy()
        for smiles, places in named.groupby(name).indices.items():
            vapour, one = Vapour([fluid_of(smiles)]), np.ones(1)
            for place in places[np.argsort(states[places, 0])]:
                T, P, Psat = states[place].tolist()
                ln_f = vapour.pure.ln_liquid_fugacities(T, P)[0]
                if Psat > 0:
                    ln_f += np.log(Psat) + vapour.state(T, Psat, one).ln_phis[0]
                    ln_f -= vapour.pure.ln_liquid_fugacities(T, Psat)[0]
                found[side, place] = ln_f
    states = rows[["T", "P", "x"]].to_numpy()
    for pair, places in named.groupby(list(SIDES)).indices.items():
        fluids = [fluid_of(smiles) for smiles in pair]
        if states[places, 0].max() > 0.7 * min(fluid["Tc"] for fluid in fluids):
            volume = ExcessVolume(**volume_terms(fluids, pair, {}))
            for place in places:
                T, P, x = states[place].tolist()
                found[:, place] += volume.ln_phis(T, P, np.array([[x, 1 - x]]))[0]
    return with_reference_terms(rows.assign(ln_f1=found[0], ln_f2=found[1]))


def with_vapours(
    rows: pd.DataFrame, ln_activities: np.ndarray | float = 0.0, measured: bool = True
) -> pd.DataFrame:
    """Add `P1` and `P2`, such that y_i P = x_i gamma_i P_i, and the vapour's `packing`.

    The vapour is the measured one if there is one, and otherwise that of `ln_activities`, the
    logarithms of the factors on the pure liquids' fugacities.
    """
    ln_fs = rows[["ln_f1", "ln_f2"]].to_numpy()
    liquids = ln_fs + ln_activities + np.log(np.column_stack([rows["x"], 1 - rows["x"]]) + 1e-30)
    ys = rows["y"].to_numpy() if measured and "y" in rows else np.full(len(rows), np.nan)
    states, found = rows[["T", "P"]].to_numpy().tolist(), np.zeros((len(rows), 3))
    for pair, places in as_isomers(rows).groupby(list(SIDES)).indices.items():
        vapour = Vapour([fluid_of(smiles) for smiles in pair])
        for place in places:
            (T, P), y, ln_phis = states[place], ys[place], np.zeros(2)
            rounds = 8 if vapour.has_acid else 3 if P > 5e5 else 1
            for _ in range(rounds if np.isnan(y) else 1):
                first, second = (liquids[place] - ln_phis).tolist()
                share = float(expit(first - second)) if np.isnan(y) else y
                state = vapour.state(T, P, np.array([share, 1 - share]))
                ln_phis = state.ln_phis
            found[place] = *ln_phis, state.root.packing
    P1, P2 = np.exp(np.clip(ln_fs - found[:, :2], -80.0, 40.0)).T
    return rows.assign(P1=P1, P2=P2, packing=found[:, 2])


def with_henry_constants(rows: pd.DataFrame) -> pd.DataFrame:
    """Add `ln_H`, in Pa, unless it is there, and the `ln_gamma` that gives it."""
    found = np.zeros((len(rows), 2))
    for place, (solute, solvent, T) in enumerate(rows[[*SIDES, "T"]].to_numpy()):
        found[place] = _pure(solute).at(T)[0].ln_fugacity[0], _pure(solvent).at(T)[0].ln_volume[0]
    if "ln_H" not in rows:
        RT = R * rows["T"]
        rows = rows.assign(ln_H=np.log(RT) - found[:, 1] + rows["dG"] / RT)
    return with_reference_terms(rows.assign(ln_gamma=rows["ln_H"] - found[:, 0]))


@cache
def _pure(smiles: str) -> PureFluids:
    return PureFluids([fluid_of(smiles)])
