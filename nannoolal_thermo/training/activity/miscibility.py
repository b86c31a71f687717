"""Pairs of which only the number of liquids is known."""

from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd

from nannoolal_thermo.storage import shipped_rows
from nannoolal_thermo.training.activity.binaries import known_as, read_optional, with_systems
from nannoolal_thermo.training.activity.vapours import SIDES

_SOLVENTS = shipped_rows(Path(__file__).with_name("everyday_solvents.csv"))
_MIXING_TS = (278.0, 298.15, 320.0)


def everyday_solvents() -> list[str]:
    """Their SMILES, water first."""
    return [known_as(solvent["smiles"]) for solvent in _SOLVENTS]


def _lists(column: str, one: dict[str, str], other: dict[str, str]) -> bool:
    return any(
        not {b["name"], b["family"]}.isdisjoint(a[column].split())
        for a, b in ((one, other), (other, one))
    )


def everyday_pairs() -> pd.DataFrame:
    """Pairs of everyday solvents, and whether each `splits` at 298 K."""
    pairs = [
        (known_as(a["smiles"]), known_as(b["smiles"]), 298.15, _lists("splits_from", a, b))
        for a, b in combinations(_SOLVENTS, 2)
        if not _lists("unsure", a, b)
    ]
    return with_systems(pd.DataFrame(pairs, columns=["first", "second", "T", "splits"]))


def critical_pairs() -> pd.DataFrame:
    """Whether a pair `splits`, at some steps either side of its critical solution temperatures."""
    found = []
    for row in shipped_rows(Path(__file__).with_name("critical_solutions.csv")):
        lower, upper = float(row["lower"] or 0), float(row["upper"] or np.inf)
        Ts = np.add.outer([lower, upper], [-25, -10, -3, 3, 10, 25]).ravel()
        Ts = np.append(Ts, lower - np.array([50, 70, 90]))
        pair = known_as(row["first"]), known_as(row["second"])
        found += [(*pair, T, lower < T < upper) for T in Ts if 220 < T < 800]
    return with_systems(pd.DataFrame(found, columns=["first", "second", "T", "splits"]))


def water_mixers() -> pd.DataFrame:
    """Solvents that are known to mix with water, when cold and when warm."""
    rows = shipped_rows(Path(__file__).with_name("water_mixers.csv"))
    found = [(known_as(row["smiles"]), "O", T, False) for row in rows for T in _MIXING_TS]
    return with_systems(pd.DataFrame(found, columns=["first", "second", "T", "splits"]))


def read_single_liquids(folder: Path) -> pd.DataFrame:
    """The states at which a mixture's density or surface tension was measured.

    Viscosities are no such evidence: some of their series are smoothed across a gap.
    """
    columns = {"smiles1": "first", "smiles2": "second", "x1": "x", "T_K": "T"}
    columns |= {"reference": "reference"}
    rows = pd.concat(read_optional(folder, k, columns) for k in ("density", "surface_tension"))
    rows = rows.assign(**{side: rows[side].fillna("").astype(str).map(known_as) for side in SIDES})
    is_pair = (rows["first"] != rows["second"]) & (rows[list(SIDES)] != "").all(axis=1)
    return with_systems(rows[is_pair & rows["x"].between(0, 1) & rows["T"].between(150, 800)])


def miscible_pairs(states: pd.DataFrame, binodals: pd.DataFrame) -> pd.DataFrame:
    """Pairs that were measured as one liquid at every composition, and have no binodal."""
    series = states[~states["system"].isin(binodals["system"])]
    gaps = series.groupby(["first", "second", "T"])["x"].agg(
        lambda xs: np.diff(np.sort([0.0, *xs, 1.0])).max()
    )
    return with_systems(gaps[gaps < 0.16].reset_index().drop(columns="x").assign(splits=False))
