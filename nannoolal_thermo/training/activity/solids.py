"""Measured solubilities of solids, in one solvent or two."""

from pathlib import Path

import numpy as np
import pandas as pd
from rdkit import Chem

from nannoolal_thermo.structure.speciation import is_zwitterion, labile_groups
from nannoolal_thermo.structure.stereo import configuration
from nannoolal_thermo.training.activity.binaries import first_broken, known_as, read_optional
from nannoolal_thermo.training.activity.fusion_constants import (
    AT_RUN_TIME,
    GIVEN,
    with_fusion_constants,
)
from nannoolal_thermo.training.splits import part_of

_HYDROXYL = Chem.MolFromSmarts("[OX2;!H0]")
_COMMON = {"solute": "solute", "T_K": "T", "x": "x", "reference": "reference"}
_FILES = {
    "solid_solubility": _COMMON | {"solvent": "second"},
    "solid_solubility_blends": _COMMON
    | {"solvent1": "second", "solvent2": "third", "share1": "share"},
}


def crystal_names(solutes: pd.Series) -> list[str]:
    """The activity model's SMILES, and after a space the configuration of a stereoisomer."""
    return [known_as(one) and f"{known_as(one)} {configuration(one)}".strip() for one in solutes]


def read_solids(folder: Path) -> pd.DataFrame:
    """Every row of both files, with its solute's constants of fusion and the `rule` it breaks.

    The solute is `first`, and the solvent has a mole fraction `share` of `second` and the rest of
    `third`. A pure solvent is both. `part` goes by the solute.
    """
    rows = pd.concat([read_optional(folder, *one) for one in _FILES.items()], ignore_index=True)
    is_pure = rows["third"].isna() | (rows["share"] == 1)
    rows["third"] = rows["third"].mask(is_pure, rows["second"])
    rows["second"] = rows["second"].mask(rows["share"] == 0, rows["third"])
    rows["first"] = rows["solute"] = rows["solute"].fillna("").astype(str)
    for name in ("first", "second", "third"):
        rows[name] = rows[name].fillna("").astype(str).map(known_as)
    rows["crystal"] = crystal_names(rows["solute"])
    rows["is_blend"] = rows["second"] != rows["third"]
    rows["share"] = rows["share"].where(rows["is_blend"], 1.0)
    if rows.empty:
        constants = dict.fromkeys([*GIVEN, *AT_RUN_TIME], np.nan)
        return rows.assign(**constants, system="", part="", rule="")
    fusion = with_fusion_constants(rows["solute"], folder)
    rows = rows.join(fusion[["inchikey", *GIVEN, *AT_RUN_TIME]])
    names = rows[["first", "second", "third"]]
    is_reactive = {one: "reactive" in labile_groups(one) for one in rows["first"].unique()}
    is_protic = {one: _is_protic(one) for one in {*rows["second"], *rows["third"]}}
    rules = {
        "not a possible number": ~(
            rows["x"].between(1e-12, 1, inclusive="neither")
            & rows["share"].between(0, 1)
            & rows["T"].between(150, 800)
        ),
        "not a neutral molecule in scope": (names == "").any(axis=1) | rows["Tm"].isna(),
        "the solute is its own solvent": names.iloc[:, 1:].eq(rows["first"], axis=0).any(axis=1),
        "above a measured melting point": rows["Tm_measured"] & (rows["Tm"] < rows["T"]),
        "reacts with the solvent": rows["first"].map(is_reactive)
        & (rows["second"].map(is_protic) | rows["third"].map(is_protic)),
        "an amino acid that beats its solubility in water": _beats_water(rows, is_protic),
    }
    return rows.assign(
        system=[" ".join([a, *sorted({b, c})]) for a, b, c in names.to_numpy()],
        part=rows["inchikey"].map(part_of),
        rule=first_broken({name: np.asarray(rule, bool) for name, rule in rules.items()}),
    )


def _beats_water(rows: pd.DataFrame, is_protic: dict[str, bool]) -> pd.Series:
    """All of a source's rows of a small amino acid, if it finds more in an aprotic solvent."""
    mols = {one: Chem.MolFromSmiles(one) for one in rows["first"].unique()}
    acids = [
        s for s, mol in mols.items() if mol.GetNumAtoms() < 12 and is_zwitterion(labile_groups(s))
    ]
    own = rows[rows["first"].isin(acids) & ~rows["is_blend"]]
    in_water = own[own["second"] == "O"].groupby("first")["x"].max()
    is_more = own["x"] > own["first"].map(in_water).astype(float)
    wrong = own[is_more & ~own["second"].map(is_protic).astype(bool)]
    sources = rows["first"] + " " + rows["reference"]
    return sources.isin(sources[wrong.index]) & (rows["second"] != "O")


def _is_protic(smiles: str) -> bool:
    return Chem.MolFromSmiles(smiles).HasSubstructMatch(_HYDROXYL)


def solution_fractions(rows: pd.DataFrame) -> np.ndarray:
    """The mole fractions of the three compounds at saturation."""
    x, share = rows["x"], rows["share"]
    return np.column_stack([x, (1 - x) * share, (1 - x) * (1 - share)])
