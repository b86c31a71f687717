"""The binary measurements of a data folder, in one shape and with their screening rules."""

from collections.abc import Callable
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from chemicals import Tm, search_chemical
from rdkit import Chem, rdBase

from nannoolal_thermo.activity.contact.atoms import standard_smiles
from nannoolal_thermo.activity.contact.carbon_dioxide import CO2
from nannoolal_thermo.errors import EstimationError
from nannoolal_thermo.pure.estimation import tabulate
from nannoolal_thermo.storage import PathLike
from nannoolal_thermo.training.activity.vapours import ISOMERS, SIDES, isomer_of
from nannoolal_thermo.training.measured.folder import read_file
from nannoolal_thermo.training.splits import part_of

_TEXTS = ["solute", "first", "second", "third", "reference"]
_STATE = {"T_K": "T", "reference": "reference"}
_PAIR = {"smiles1": "first", "smiles2": "second", "x1": "x", **_STATE}
_COLUMNS = {
    "bubble_points": {**_PAIR, "P_Pa": "P"},
    "infinite_dilution": {
        "solute": "first", "solvent": "second", "ln_gamma": "ln_gamma", **_STATE,
    },
    "excess_enthalpy": {**_PAIR, "HE_J_mol": "HE"},
    "liquid_liquid": _PAIR,
    "co2_solubility": {
        "smiles_gas": "first", "smiles_solvent": "second", "x_gas": "x", "P_Pa": "P", **_STATE,
    },
    "vapour_liquid": {**_PAIR, "P_Pa": "P", "y1": "y"},
    "solvation": {"solute": "first", "solvent": "second", "dG_J_mol": "dG", **_STATE},
}  # fmt: skip

OPTIONAL = ("vapour_liquid", "solvation")  # a data folder need not have these files
NAMES = ["first", "second", "third"]
MAX_PRESSURE = 2e7  # Pa

Rules = dict[str, pd.Series]


@cache
def known_as(smiles: str) -> str:
    """The activity model's SMILES for a compound, or "" if it is out of scope."""
    try:
        return standard_smiles(smiles)
    except EstimationError:
        return ""


@cache
def skeleton_key(smiles: str) -> str:
    """The first 14 characters of the InChIKey."""
    with rdBase.BlockLogs():
        return Chem.MolToInchiKey(Chem.MolFromSmiles(smiles))[:14]


def with_systems(rows: pd.DataFrame) -> pd.DataFrame:
    """Add each row's `system`, the same in either order, and its `part` of the split."""
    pairs = [sorted(names) for names in rows.filter(NAMES).to_numpy().tolist()]
    return rows.assign(
        system=[" ".join(pair) for pair in pairs],
        part=[part_of(*map(skeleton_key, pair)) for pair in pairs],
    )


def first_broken(rules: Rules) -> np.ndarray:
    """For each row, the name of the first rule that it breaks, or ""."""
    return np.select([np.asarray(rule, bool) for rule in rules.values()], list(rules), "")


def _melting_points(compounds: list[str]) -> dict[str, float]:
    """Stored values, or else our estimates."""
    melting = dict(zip(compounds, pd.DataFrame(tabulate(compounds))["Tm"], strict=True))
    for smiles in compounds:
        try:
            record = search_chemical(f"InChIKey={Chem.MolToInchiKey(Chem.MolFromSmiles(smiles))}")
        except ValueError:
            continue
        melting[smiles] = Tm(record.CASs) or melting[smiles]
    return melting


def _enthalpy_rules(rows: pd.DataFrame) -> Rules:
    at_infinite_dilution = rows["HE"].abs() / (rows["x"] * (1 - rows["x"]))
    typical = at_infinite_dilution.groupby(rows["system"]).transform("median")
    return {
        "a pure end": ~rows["x"].between(0, 1, inclusive="neither"),
        "a heat of solution, or the wrong unit": (typical > 4e4) | (rows["HE"].abs() > 1e4),
    }


def _binodal_rules(rows: pd.DataFrame) -> Rules:
    melting = _melting_points(sorted({*rows["first"], *rows["second"]} - {""}))
    highest = np.fmax(rows["first"].map(melting), rows["second"].map(melting))
    return {
        "a pure end": ~rows["x"].between(0, 1, inclusive="neither"),
        "20 K below a melting point, so likely a solid's solubility": rows["T"] < highest - 20,
    }


def _gas_rules(rows: pd.DataFrame) -> Rules:
    return {
        "not CO2": rows["first"] != CO2,
        "a pure end": ~rows["x"].between(0, 1, inclusive="neither"),
        f"above {MAX_PRESSURE / 1e6:g} MPa": rows["P"] > MAX_PRESSURE,
    }


def _vapour_rules(rows: pd.DataFrame) -> Rules:
    return {
        "not a possible vapour": (rows["y"] < 0) | (rows["y"] > 1),
        f"above {MAX_PRESSURE / 1e6:g} MPa": rows["P"] > MAX_PRESSURE,
    }


_OWN_RULES: dict[str, Callable[[pd.DataFrame], Rules]] = {
    "excess_enthalpy": _enthalpy_rules,
    "liquid_liquid": _binodal_rules,
    "co2_solubility": _gas_rules,
    "vapour_liquid": _vapour_rules,
}


def _read_columns(path: Path | None, columns: dict[str, str]) -> pd.DataFrame:
    needed = [name for name in columns if name != "reference"]
    rows = read_file(path, needed) if path else pd.DataFrame(columns=needed)
    rows = rows.reindex(columns=list(columns)).rename(columns=columns)
    rows["reference"] = rows["reference"].astype(object).fillna("").astype(str)
    numbers = list(rows.columns.difference(_TEXTS))
    rows[numbers] = rows[numbers].apply(pd.to_numeric, errors="coerce").astype(float)
    return rows


def read_optional(folder: Path, kind: str, columns: dict[str, str]) -> pd.DataFrame:
    """A file that a data folder need not have, with its columns renamed."""
    path = folder / "mixtures" / f"{kind}.csv"
    return _read_columns(path if path.exists() else None, columns)


def _read(folder: Path, kind: str) -> pd.DataFrame:
    path, columns = folder / "mixtures" / f"{kind}.csv", _COLUMNS[kind]
    rows = _read_columns(path if path.exists() or kind not in OPTIONAL else None, columns)
    numbers = [name for name in rows.columns.difference(_TEXTS) if name != "y"]
    if "x" not in rows:
        rows["x"] = 0.0
    for name, isomer in zip(SIDES, ISOMERS, strict=True):
        given = rows[name].fillna("").astype(str)
        rows[name] = given.map(known_as)
        if "P" in rows:
            rows[isomer] = given.map(isomer_of)
    rows = with_systems(rows)
    is_possible = rows["x"].between(0, 1) & (rows.get("P", 1.0) > 0)
    coldest = 60 if kind == "vapour_liquid" else 150  # the equation of state takes cold gases
    rules = {
        "not a possible number": ~(np.isfinite(rows[numbers]).all(axis=1) & is_possible),
        "not a neutral molecule in scope": (rows["first"] == "") | (rows["second"] == ""),
        "two stereoisomers or isotopologues": rows["first"] == rows["second"],
        f"outside {coldest} to 800 K": ~rows["T"].between(coldest, 800),
    }
    if kind in _OWN_RULES:
        rules |= _OWN_RULES[kind](rows)
    return rows.assign(rule=first_broken(rules))


def read_binaries(folder: PathLike) -> dict[str, pd.DataFrame]:
    """Every row of the binary files, by the file's name.

    Each has the SMILES `first` and `second`, `T`, the mole fraction `x` of the first, its values
    (`P` and `y`, `ln_gamma`, `dG` or `HE`), `system`, `part`, and the `rule` that it breaks, or "".
    A row with a pressure also has its `ISOMERS`.
    """
    return {kind: _read(Path(folder), kind) for kind in _COLUMNS}
