"""The measured densities, viscosities and surface tensions, beside their pure liquids'."""

import math
import warnings
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from nannoolal_thermo.compounds.complete import CompleteCompound
from nannoolal_thermo.errors import EstimationError, EstimationWarning
from nannoolal_thermo.phases.solutions.features import Liquid, liquid_of
from nannoolal_thermo.phases.solutions.terms import LIGHTEST_TC
from nannoolal_thermo.training.activity.binaries import (
    first_broken,
    known_as,
    read_optional,
    with_systems,
)
from nannoolal_thermo.training.activity.vapours import SIDES, compound_of, constants
from nannoolal_thermo.training.coolprop_solutions import MASS_FRACTIONS, SOLUTIONS, of_solution
from nannoolal_thermo.training.solutions.aqueous_rules import aqueous_rules

FILES = {
    "rhol": ("density", "rho_kg_m3"),
    "mul": ("viscosity", "mu_Pa_s"),
    "sigma": ("surface_tension", "sigma_N_m"),
}
_FAR_END = {"rhol": 0.04, "mul": 0.7, "sigma": 0.2}  # in the logarithm, from a stored value
_SUPERCOOLED = 15.0  # K below its melting point, to which a compound may still be a liquid
_PAIR = {"smiles1": "first", "smiles2": "second", "x1": "x", "T_K": "T", "reference": "reference"}


def _compound(smiles: str) -> CompleteCompound:
    compound = compound_of(smiles)
    assert compound is not None
    return compound


@cache
def liquid(smiles: str) -> Liquid:
    return liquid_of(_compound(smiles))


@cache
def _pure(name: str, smiles: str, T: float) -> tuple[float, bool, bool]:
    """Our value, whether it is stored, and whether the compound is well below its melting point."""
    curve = _compound(smiles).curve(name)
    is_solid = (_compound(smiles).value("Tm") or 0.0) > T + _SUPERCOOLED
    return (curve(T), curve.origin == "stored", is_solid) if curve else (math.nan, False, is_solid)


def _in_one_order(rows: pd.DataFrame) -> pd.DataFrame:
    turn = rows["first"] > rows["second"]
    first, second = (rows[a].where(~turn, rows[b]) for a, b in (SIDES, SIDES[::-1]))
    return rows.assign(first=first, second=second, x=rows["x"].where(~turn, 1 - rows["x"]))


def _with_ends(name: str, rows: pd.DataFrame) -> tuple[pd.DataFrame, pd.Series]:
    """With `pure1` and `pure2`: a series' own ends, or else ours. And the rows of wrong ends."""
    is_wrong = pd.Series(False, rows.index)
    for k, side in enumerate(SIDES, start=1):
        found = [_pure(name, smiles, T) for smiles, T in zip(rows[side], rows["T"], strict=True)]
        ours, is_stored, is_solid = map(np.array, zip(*found, strict=True))
        # The end of a solid's series is often the crystal's, or an extrapolation.
        ends = rows["value"].where((rows["x"] == 2 - k) & ~is_solid)
        ends = ends.groupby(rows["series"]).transform("median")
        is_wrong |= is_stored & (np.log(ends / ours).abs() > _FAR_END[name])
        rows = rows.assign(
            **{f"pure{k}": ends.fillna(pd.Series(ours, rows.index)), f"has_end{k}": ends.notna()}
        )
    return rows, is_wrong


def _solution_viscosities() -> pd.DataFrame:
    """The data have few series of the most used solutions. With no ends, none is scored."""
    rows = []
    for solute, (_, Ts) in SOLUTIONS.items():
        ratio = liquid(solute).MW / liquid("O").MW
        for T, w in product(Ts, np.linspace(0.1, MASS_FRACTIONS[1], 6).tolist()):
            x, mu = w / (w + (1 - w) * ratio), of_solution("V", solute, w, T)
            rows.append((solute, "O", x, T, f"CoolProp at {T}", mu))
    return pd.DataFrame(rows, columns=[*_PAIR.values(), "value"])


def read_rows(folder: Path, name: str) -> tuple[pd.DataFrame, dict[str, int]]:
    """The mixtures that pass the screening, and how many rows each rule dropped.

    Each has its `system`, `part`, `series` at one temperature, and a volume fraction `phi`.
    """
    kind, column = FILES[name]
    rows = read_optional(folder, kind, _PAIR | {column: "value"})
    if rows.empty:
        raise EstimationError(f"{folder / 'mixtures' / kind}.csv is missing, or has no rows.")
    if name == "mul":
        rows = pd.concat([rows, _solution_viscosities()], ignore_index=True)
    for side in SIDES:
        rows[side] = rows[side].fillna("").astype(str).map(known_as)
    is_known = rows[list(SIDES)].map(lambda smiles: bool(smiles and compound_of(smiles)))
    is_possible = rows["x"].between(0, 1) & (rows["value"] > 0) & rows["T"].between(150, 800)
    rules = first_broken({
        "not a possible number": ~is_possible,
        "not a neutral molecule in scope": ~is_known.all(axis=1),
        "two stereoisomers or isotopologues": rows["first"] == rows["second"],
    })  # fmt: skip
    rows = with_systems(_in_one_order(rows[rules == ""]))
    rows["series"] = rows.groupby(["system", "reference", rows["T"].round(1)]).ngroup()
    with warnings.catch_warnings(action="ignore", category=EstimationWarning):
        rows, is_wrong = _with_ends(name, rows)
        first, second = (pd.DataFrame(list(map(liquid, rows[side])), rows.index) for side in SIDES)
    x = rows["x"]
    rows["volume"] = x * first["volume"] + (1 - x) * second["volume"]
    rows = rows.assign(phi=x * first["volume"] / rows["volume"], MW1=first["MW"], MW2=second["MW"])
    rows["is_aqueous"] = (rows[list(SIDES)] == "O").any(axis=1)
    melting = np.fmax(*(constants(rows[side], "Tm") for side in SIDES))
    later = first_broken({
        "a pure end": x.isin([0, 1]),
        "a gas": np.minimum(first["Tc"], second["Tc"]) < np.maximum(LIGHTEST_TC, rows["T"] / 0.9),
        "no pure value": ~(rows[["pure1", "pure2"]] > 0).all(axis=1),
        "a pure end is far from the stored value": is_wrong,
        **aqueous_rules(name, rows, melting < rows["T"] + _SUPERCOOLED),
    })  # fmt: skip
    dropped = pd.Series([*rules, *later]).value_counts().drop("", errors="ignore")
    return rows[later == ""], {str(rule): int(count) for rule, count in dropped.items()}
