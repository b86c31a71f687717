"""Everything that the contact model is fitted to, and the part of it that each stage may see."""

import zlib
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd
from rdkit import Chem

from nannoolal_thermo.activity.contact.carbon_dioxide import CO2
from nannoolal_thermo.activity.contact.gases import STAND_INS
from nannoolal_thermo.activity.henry import GAS_TB
from nannoolal_thermo.structure.homologues import parent_of
from nannoolal_thermo.training.activity import priors
from nannoolal_thermo.training.activity.binaries import (
    NAMES,
    first_broken,
    known_as,
    read_binaries,
    skeleton_key,
    with_systems,
)
from nannoolal_thermo.training.activity.fusion_constants import (
    AT_RUN_TIME,
    GIVEN,
    is_past_transition,
)
from nannoolal_thermo.training.activity.miscibility import (
    critical_pairs,
    everyday_pairs,
    everyday_solvents,
    miscible_pairs,
    read_single_liquids,
    water_mixers,
)
from nannoolal_thermo.training.activity.octanol_water import read_partition_coefficients
from nannoolal_thermo.training.activity.saturation_pressures import with_saturation_pressures
from nannoolal_thermo.training.activity.solids import crystal_names, read_solids
from nannoolal_thermo.training.activity.solution_heats import solution_heats
from nannoolal_thermo.training.activity.ternaries import read_bubble_points, read_tie_lines
from nannoolal_thermo.training.activity.vapours import (
    SIDES,
    compound_of,
    constants,
    with_henry_constants,
    with_liquid_fugacities,
    with_vapours,
)
from nannoolal_thermo.training.activity.water_solubility import TOO_SOLUBLE, read_water_solubilities
from nannoolal_thermo.training.splits import bucket_of, part_of

MEASURED = (
    "bubble_points",
    "infinite_dilution",
    "excess_enthalpy",
    "liquid_liquid",
    "co2_solubility",
    "vapour_liquid",
    "under_pressure",
    "solvation",
    "henry",
)
OF_THREE = ("tie_lines", "ternary_bubble_points", "solids")
PRESSURES = ("bubble_points", "co2_solubility", "vapour_liquid", "under_pressure")
COMMON = 50  # a compound in this many systems is a common solvent, and is never held out whole
_SUBCOOLING = 0.73  # a liquid's vapour pressure is extrapolated to this share of its lowest T
_LONGEST_IN_WATER = 9  # CH2 groups beyond its series' parent, as in 1-dodecanol
_DILUTE = 1e-3  # a liquid less soluble than this takes up too little water to matter


@dataclass(frozen=True, eq=False)
class TrainingData:
    """Screened rows.

    `mixtures` holds the measured kinds and the priors by name. `solutes` has one row a compound,
    at 298.15 K: `ln_gamma` in water at saturation (`x`) with its `weight` and constants of fusion,
    `ln_gamma_ratio` between water and wet octanol, and Dortmund UNIFAC's ln gamma under each
    everyday solvent's SMILES.
    """

    mixtures: dict[str, pd.DataFrame]
    solutes: pd.DataFrame
    dropped: dict[str, dict[str, int]]

    def pairs(self, kinds: Iterable[str] = (*MEASURED, *OF_THREE)) -> set[str]:
        """Every pair of compounds that are together in a measured row, named as a `system` is."""
        systems = {system for kind in kinds for system in self.mixtures[kind]["system"].unique()}
        return {" ".join(two) for one in systems for two in combinations(sorted(one.split()), 2)}

    def systems_per_compound(self, kinds: Iterable[str] = (*MEASURED, *OF_THREE)) -> Counter[str]:
        """In how many measured pairs each compound is."""
        return Counter(smiles for pair in self.pairs(kinds) for smiles in pair.split())

    def compounds_of(self, part: str) -> set[str]:
        """The compounds that are held out whole with that part of the split."""
        counts = self.systems_per_compound(MEASURED)
        every = {*self.systems_per_compound(), *self.solutes.index}
        return {one for one in every if counts[one] < COMMON and part_of(skeleton_key(one)) == part}

    def held_out(self, kind: str, part: str, *, whole_compounds: bool) -> pd.DataFrame:
        """The rows that have one of a part's compounds, or the rows of its systems.

        Those leave out a pair that is in a training row of three compounds, and a solid that is in
        any training row.
        """
        rows = self.mixtures[kind]
        if whole_compounds:
            names = rows[["first"]] if kind == "solids" else rows.filter(NAMES)
            return rows[names.isin(self.compounds_of(part)).any(axis=1)]
        rows, seen = rows[rows["part"] == part], self.without_held_out(whole_compounds=False)
        if part.endswith("series"):
            return rows
        if kind == "solids":
            return rows[~rows["first"].isin(seen.systems_per_compound().keys())]
        return rows[~rows["system"].isin(seen.pairs(OF_THREE))]

    def compounds(self) -> list[str]:
        """Every compound of every row."""
        named = (rows.filter(NAMES).to_numpy().ravel() for rows in self.mixtures.values())
        return sorted(set(self.solutes.index).union(*named))

    def without_held_out(self, *, whole_compounds: bool) -> "TrainingData":
        """Only the training part's systems and solutes, and if asked only its compounds."""
        unseen = set()
        if whole_compounds:
            unseen = self.compounds_of("test") | self.compounds_of("validation")
        binaries = {
            kind: rows[(rows["part"] == "train") & ~rows.filter(NAMES).isin(unseen).any(axis=1)]
            for kind, rows in self.mixtures.items()
        }
        solutes = self.solutes[self.solutes["part"] == "train"]
        return replace(self, mixtures=binaries, solutes=solutes)


def _aqueous_pairs(rows: pd.DataFrame) -> pd.DataFrame:
    """Held out if either the solute or its system with water is."""
    pairs = with_systems(rows[["T", "x"]].assign(first=rows["smiles"], second="O"))
    return pairs.assign(part=pairs["part"].where(rows["part"] == "train", rows["part"]))


def _saturated_water(kept: pd.DataFrame, every: pd.DataFrame) -> pd.DataFrame:
    """A row for each stereoisomer. Those of the very soluble solids are marked `is_per_water`."""
    more = every[(every["rule"] == TOO_SOLUBLE) & every["x_per_water"].notna()]
    more = more.assign(x=more["x_per_water"], first=more["solute"].map(known_as))
    rows = pd.concat([kept[(kept["phase"] == "solid") | (kept["x"] < _DILUTE)], more])
    rows = rows.assign(crystal=crystal_names(rows["solute"]), is_per_water=rows["rule"] != "")
    alike = dict.fromkeys(["first", "T", "ln_ideal", *GIVEN, *AT_RUN_TIME], "first")
    rules = {"x": "median", "is_per_water": "all"} | alike
    rows = rows.query("first != ''").groupby("crystal", as_index=False).agg(rules)
    parts = [part_of(skeleton_key(smiles)) for smiles in rows["first"]]
    return rows.assign(second="O", system=rows["crystal"], reference="", part=parts)


def _solutes(saturated: pd.DataFrame, partitions: pd.DataFrame) -> pd.DataFrame:
    """Of stereoisomers, which share their ln gamma, one with a measured Tm stands for all."""
    rows = saturated[~saturated["is_per_water"]]
    rows = rows.assign(
        ln_gamma=rows["ln_ideal"] - np.log(rows["x"]),
        weight=np.where(rows["Tm_measured"] | (rows["ln_ideal"] == 0), 1.0, 0.5)
        * ~is_past_transition(rows),
    )
    rows = rows.sort_values("weight", kind="stable").groupby(rows["first"].rename("smiles")).last()
    solutes = rows[["x", "ln_gamma", "weight", *GIVEN, *AT_RUN_TIME]].astype(float)
    solutes = solutes.join(partitions.groupby("smiles")["ln_gamma_ratio"].median(), how="outer")
    solvents = everyday_solvents()
    sampled = solutes.index[::2]  # half is plenty for a prior, and thermo's UNIFAC is slow
    table = priors.dortmund_in_solvents(sampled, solvents)
    solutes = solutes.join(pd.DataFrame(table, sampled, solvents))
    return solutes.assign(part=[part_of(skeleton_key(smiles)) for smiles in solutes.index])


def _contradicts_solubility(rows: pd.DataFrame, solutes: pd.DataFrame) -> pd.Series:
    """Dilute aqueous rows from 0 to 60 °C that are a factor of ten from the solute's solubility."""
    is_first = rows["second"] == "O"
    solute = rows["first"].where(is_first, rows["second"].where(rows["first"] == "O"))
    x = rows["x"].where(is_first, 1 - rows["x"])
    ln_gamma = rows["ln_gamma"] if "ln_gamma" in rows else -np.log(x)
    expected = solute.map(solutes.loc[solutes["weight"] == 1, "ln_gamma"])
    return (x < 0.01) & rows["T"].between(273, 333) & ((ln_gamma - expected).abs() > np.log(10))


def _is_long_chain_in_water(rows: pd.DataFrame) -> pd.Series:
    """Such a solute gathers in droplets and on walls, so what is found is seldom its solubility."""
    solute = rows["first"].where(rows["second"] == "O", rows["second"].where(rows["first"] == "O"))
    added = {one: parent_of(Chem.MolFromSmiles(one))[1] for one in solute.dropna().unique()}
    x = rows["x"].where(rows["second"] == "O", 1 - rows["x"])
    return (solute.map(added).astype(float) > _LONGEST_IN_WATER) & (x < 0.01)


def _contradicts_solvation(rows: pd.DataFrame, binaries: dict[str, pd.DataFrame]) -> pd.Series:
    """Solubilities in water that disagree with the solvation energies, which are better curated."""
    aqueous = binaries["solvation"].query("second == 'O' and 288 < T < 308")
    expected = rows["first"].map(aqueous.groupby("first")["ln_gamma"].median()).astype(float)
    gap = rows["ln_ideal"] - np.log(rows["x"]) - expected
    return (rows["x"] < _DILUTE) & (gap.abs() > np.log(3))


def with_series_left_out(mixtures: dict[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """Hold out one source of some training pairs that have several, as "test series" or the like.

    That shows how well a measured pair predicts another laboratory's measurements.
    """
    found = dict(mixtures)
    for kinds in (("bubble_points", "vapour_liquid"), ("infinite_dilution",)):
        rows = pd.concat([mixtures[kind] for kind in kinds]).query("part == 'train'")
        left_out = {}
        for system, references in rows.groupby("system")["reference"].unique().items():
            bucket = bucket_of(*map(skeleton_key, system.split()), "series")
            if len(references) > 1 and bucket < 7:
                chosen = min(references, key=lambda one: zlib.crc32(f"{system} {one}".encode()))
                left_out[f"{system} {chosen}"] = (
                    "test series" if bucket < 4 else "validation series"
                )
        for kind in kinds:
            one = mixtures[kind]
            parts = (one["system"] + " " + one["reference"]).map(left_out)
            found[kind] = one.assign(part=parts.fillna(one["part"]))
    return found


def _apart_by_volatility(binaries: dict[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """Gases and high pressures become kinds of their own, with their own weights and scores."""
    points, solutes = binaries["vapour_liquid"], binaries["solvation"]
    lightest = np.fmin(*(constants(points[side], "Tb") for side in SIDES))
    is_pressed = (lightest < GAS_TB) | (points["P"] > 1e6)
    is_gas = constants(solutes["first"], "Tb") < GAS_TB
    return {
        "vapour_liquid": points[~is_pressed],
        "under_pressure": points[is_pressed],
        "solvation": solutes[~is_gas],
        "henry": solutes[is_gas],
    }


def assemble(tables: dict[str, pd.DataFrame], single_liquids: pd.DataFrame) -> TrainingData:
    """From the files' rows, each with the `rule` that it breaks, to what training takes."""
    dropped = {
        kind: rows.loc[rows["rule"] != "", "rule"].value_counts().to_dict()
        for kind, rows in tables.items()
    }
    binaries = {kind: rows[rows["rule"] == ""] for kind, rows in tables.items()}
    solubilities, partitions = (
        rows.assign(smiles=rows["solute"].map(known_as)).query("smiles not in ['', 'O']")
        for rows in (binaries.pop("water_solubility"), binaries.pop("octanol_water"))
    )
    solubilities = solubilities.assign(first=solubilities["smiles"], second="O")
    doubts = {
        "a long chain in water": _is_long_chain_in_water(solubilities),
        "three times off the solvation energy": _contradicts_solvation(solubilities, binaries),
    }
    dropped["water_solubility"] |= {rule: int(one.sum()) for rule, one in doubts.items()}
    solubilities = solubilities[first_broken(doubts) == ""]
    for kind in ("infinite_dilution", "liquid_liquid", "solvation", "solids"):
        is_long = _is_long_chain_in_water(binaries[kind])
        dropped[kind]["a long chain in water"] = int(is_long.sum())
        binaries[kind] = binaries[kind][~is_long]
    saturated = _saturated_water(solubilities, tables["water_solubility"])
    solutes = _solutes(saturated, partitions)
    binaries |= _apart_by_volatility(binaries)
    for kind in ("infinite_dilution", "liquid_liquid"):
        is_wrong = _contradicts_solubility(binaries[kind], solutes)
        dropped[kind]["ten times off the water solubility"] = int(is_wrong.sum())
        binaries[kind] = binaries[kind][~is_wrong]
    measured = pd.concat([binaries[kind][["first", "second", "system"]] for kind in MEASURED])
    textbook = priors.chemsep_binaries()
    classic = priors.dortmund_binaries(
        sorted({*textbook["first"], *everyday_solvents()}),
        sorted({*measured["first"], *measured["second"]} - {CO2} - set(STAND_INS)),
    )
    heats = priors.dortmund_heats(everyday_solvents())
    limits = _aqueous_pairs(solubilities[solubilities["phase"] == "liquid"])
    states = pd.concat([binaries["excess_enthalpy"], single_liquids])
    mixing = miscible_pairs(states, pd.concat([binaries["liquid_liquid"], limits]))
    is_limit = (solubilities["phase"] == "liquid") & (solubilities["x"] >= _DILUTE)
    binaries |= {
        "chemsep": textbook,
        "chemsep_kij": priors.chemsep_kijs(),
        "gases_in_water": (in_water := priors.gases_in_water()),
        "like_gases": priors.like_gases(binaries["henry"], in_water),
        "longer_chains": priors.longer_chains(
            pd.concat([binaries["infinite_dilution"], binaries["solvation"]], ignore_index=True)
        ),
        "dortmund": classic[~classic["system"].isin(binaries["bubble_points"]["system"])],
        "dortmund_heats": heats[~heats["system"].isin(binaries["excess_enthalpy"]["system"])],
        "solution_heats": solution_heats(binaries["excess_enthalpy"]),
        "saturated_water": saturated,
        "liquids_in_water": _aqueous_pairs(solubilities[is_limit]),
        "everyday": everyday_pairs(),
        "critical": critical_pairs(),
        "miscible": pd.concat([mixing, water_mixers()], ignore_index=True),
        "miscible_with_water": _aqueous_pairs(
            solubilities[solubilities["phase"] == "miscible"]
        ).assign(splits=False),
    }
    return TrainingData(with_series_left_out(binaries), solutes, dropped)


def _has_measured_volatility(smiles: str, T: float) -> bool:
    """Whether a solute's fugacity as a liquid, real or hypothetical, is sure enough at T."""
    if not (compound := compound_of(smiles)):
        return False
    curve = compound.require_curve("Psat")
    return curve.origin == "stored" and _SUBCOOLING * curve.Tmin < T and not curve(T) < 1.0


def _solvation(rows: pd.DataFrame) -> pd.DataFrame:
    kept = rows[rows["rule"] == ""]
    rules = {
        "no vapour pressure or critical point": constants(kept["second"], "Tc").isna(),
        "the solute's vapour pressure is not measured": [
            not _has_measured_volatility(*row) for row in kept[["first", "T"]].to_numpy()
        ],
    }
    rows = pd.concat([kept.assign(rule=first_broken(rules)), rows[rows["rule"] != ""]])
    return _changed_where_kept(rows, with_henry_constants)


def _changed_where_kept(
    rows: pd.DataFrame, change: Callable[[pd.DataFrame], pd.DataFrame]
) -> pd.DataFrame:
    is_kept = rows["rule"] == ""
    return pd.concat([change(rows[is_kept]), rows[~is_kept]]).sort_index()


def read_mixtures(folder: Path) -> dict[str, pd.DataFrame]:
    """The binary files, with the pure liquids and the vapour beside every measured pressure."""
    tables = read_binaries(folder)
    kinds = ("bubble_points", "co2_solubility", "vapour_liquid")
    rows = pd.concat([tables[kind].assign(kind=kind) for kind in kinds], ignore_index=True)
    rows = _changed_where_kept(
        with_saturation_pressures(rows, folder),
        lambda kept: with_vapours(with_liquid_fugacities(kept)),
    )
    tables["solvation"] = _solvation(tables["solvation"])
    return tables | {kind: rows[rows["kind"] == kind].drop(columns="kind") for kind in kinds}


def read_training_data(folder: Path) -> TrainingData:
    """Read and screen a data folder, and add the priors."""
    tables = read_mixtures(folder)
    tables["water_solubility"] = read_water_solubilities(folder)
    tables["tie_lines"], tables["solids"] = read_tie_lines(folder), read_solids(folder)
    tables["ternary_bubble_points"] = read_bubble_points(folder)
    tables["octanol_water"] = read_partition_coefficients()
    return assemble(tables, read_single_liquids(folder))
