"""Random batches of fixed shape, in which every system of one kind is about equally likely."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from nannoolal_thermo.activity.contact.atoms import Atoms, Described
from nannoolal_thermo.errors import EstimationError
from nannoolal_thermo.structure.speciation import is_zwitterion, labile_groups
from nannoolal_thermo.training.activity.binaries import NAMES
from nannoolal_thermo.training.activity.fusion_constants import GIVEN, is_past_transition
from nannoolal_thermo.training.activity.miscibility import everyday_solvents
from nannoolal_thermo.training.activity.priors import ideal_in_water
from nannoolal_thermo.training.activity.solids import solution_fractions
from nannoolal_thermo.training.activity.ternaries import OTHER_XS, RESPONSE, SHARES, XS, YS
from nannoolal_thermo.training.activity.training_data import MEASURED, OF_THREE, TrainingData
from nannoolal_thermo.training.activity.vapours import SIDES, TERMS, constants

# Rows of each kind in one batch. With the scales in `objective`, they are the kinds' weights.
STATES = {
    "bubble_points": 176,
    "co2_solubility": 16,
    "vapour_liquid": 80,
    "under_pressure": 48,
    "solvation": 48,
    "henry": 24,
    "gases_in_water": 8,
    "like_gases": 16,
    "longer_chains": 8,
    "infinite_dilution": 152,
    "excess_enthalpy": 96,
    "chemsep": 32,
    "dortmund": 40,
    "solution_heats": 6,
    "dortmund_heats": 2,
}
SPLITS = {
    "liquid_liquid": 34,
    "liquids_in_water": 3,
    "everyday": 10,
    "critical": 4,
    "miscible": 4,
    "miscible_with_water": 1,
}
TERNARIES = {"tie_lines": 48, "ternary_bubble_points": 16}
N_SOLUTES = 120
N_SOLIDS, ROWS_OF_A_SOLID = 40, 4
N_MOLECULES = 704
N_ATOMS = 4992
# States at neighbouring temperatures share one matrix of affinities, which is many times quicker.
GROUP_SIZE = 16

_PRIOR_WEIGHTS = {"chemsep": 1.5, "dortmund": 0.8, "like_gases": 0.6}
_EVERYDAY_WEIGHTS = (8.0, 2.0)  # of a pair of everyday solvents, with water and without
_HARD_IN_WATER = ("N", "O=C=O", "O=CO", "CCC(=O)O")
_OPTIONAL = {
    "dortmund_heats",
    "solution_heats",
    "vapour_liquid",
    "under_pressure",
    "solvation",
    "henry",
    "like_gases",
    "longer_chains",
    *OF_THREE,
}
_DILUTION = 16.0  # at most, of a solution in which water is nearly ideal
_DENSEST = 0.2  # the packing of a vapour near its critical point, which the model does not have


def within_reach(rows: pd.DataFrame) -> pd.DataFrame:
    """Without the cold and the near-critical liquids, which are the equation of state's."""
    first, second = (constants(rows[side], "Tc") for side in SIDES)
    is_liquid = rows["x"] * first + (1 - rows["x"]) * second > 1.03 * rows["T"]
    return rows[is_liquid & (rows["T"] > 150) & (rows["packing"] < _DENSEST)]


def _state_columns(kind: str, rows: pd.DataFrame) -> pd.DataFrame:
    """`target` is ln gamma, HE or y; for a pressure, `share1` and `share2` are x_i P_i / P."""
    weights = dict.fromkeys(("of_pressure", "of_vapour", "of_gamma", "of_enthalpy"), 0.0)
    columns = rows[["T", "x"]].assign(target=0.0, share1=1.0, share2=1.0, **weights)
    columns = columns.assign(**{name: rows.get(name, 0.0) for name in TERMS})
    if "P" in rows:
        trust = 1 - 0.6 * rows["packing"] / _DENSEST
        return columns.assign(
            share1=rows["x"] * rows["P1"] / rows["P"],
            share2=(1 - rows["x"]) * rows["P2"] / rows["P"],
            target=rows["y"].fillna(0.0),
            of_pressure=trust,
            of_vapour=trust * rows["y"].notna(),
        )
    if "HE" in rows:
        return columns.assign(target=rows["HE"], of_enthalpy=1.0)
    weight = _PRIOR_WEIGHTS.get(kind, 1.0) * np.where(rows["x"] > 0, 1 + rows["x"], 1.0)
    return columns.assign(target=rows["ln_gamma"], of_gamma=weight)


def _split_columns(rows: pd.DataFrame) -> pd.DataFrame:
    """`splits` is 1 or -1 where only the number of liquids is known, and 0 on a binodal."""
    if "splits" in rows:
        return rows[["T"]].assign(x=0.5, splits=np.where(rows["splits"], 1.0, -1.0))
    return rows[["T", "x"]].assign(splits=0.0)


def _ternary_columns(kind: str, rows: pd.DataFrame) -> pd.DataFrame:
    """A bubble point's other liquid is its own again, and a tie line has no vapour."""
    columns = rows.reindex(columns=["T", *XS, *OTHER_XS, *YS, *SHARES, *RESPONSE])
    columns[OTHER_XS] = columns[OTHER_XS if kind == "tie_lines" else XS]
    columns[SHARES] = columns[SHARES].fillna(1.0)
    kinds = {"of_pressure": "P" in rows, "of_vapour": columns[YS].notna().all(axis=1)}
    return columns.assign(**kinds, of_liquids=kind == "tie_lines").fillna(0.0)


def _are_zwitterions(compounds: Iterable[str]) -> list[bool]:
    """They are drawn more often: few solutes are, and nothing else shows charged atoms."""
    return [is_zwitterion(labile_groups(smiles)) for smiles in compounds]


class _SolidPool:
    """Draws some solids, each in several of its solvents."""

    def __init__(self, rows: pd.DataFrame, index: Mapping[str, int]) -> None:
        rows = rows.sort_values(["first", "system"])
        self.names = rows[NAMES].map(index.get).to_numpy(int)
        self.columns = {"T": rows["T"], "xs": solution_fractions(rows), "given": rows[GIVEN]}
        self.columns = {name: np.asarray(one, np.float32) for name, one in self.columns.items()}
        chance = 1 / rows.groupby("system")["T"].transform("size")
        systems = chance.groupby(rows["first"]).sum().to_numpy()
        self.by_row, self.ends = chance.cumsum().to_numpy(), np.cumsum([0, *systems])
        chances = systems**0.4 * np.where(_are_zwitterions(rows["first"].unique()), 2.5, 1.0)
        self.chances = chances / chances.sum()

    def draw(self, rng: np.random.Generator) -> dict[str, np.ndarray]:
        solids = rng.choice(len(self.chances), N_SOLIDS, p=self.chances)
        spread = (np.arange(ROWS_OF_A_SOLID) + rng.random((N_SOLIDS, 1))) / ROWS_OF_A_SOLID
        places = self.ends[solids, None] + spread * np.diff(self.ends)[solids, None]
        chosen = np.searchsorted(self.by_row[:-1], places.ravel())
        order = np.argsort(self.columns["T"][chosen])
        found = {name: values[chosen[order]] for name, values in self.columns.items()}
        return found | {"pair": self.names[chosen[order]], "by_solid": np.argsort(order)}


class _Pool:
    """The rows of one kind, to draw from."""

    def __init__(self, rows: pd.DataFrame, columns: pd.DataFrame, index: Mapping[str, int]) -> None:
        self.names = list(columns)
        self.values = columns.to_numpy(np.float32)
        compounds = rows.filter(NAMES)
        self.pairs = np.column_stack([compounds[name].map(index) for name in compounds])
        chance = 1 / rows.groupby("system")["T"].transform("size").to_numpy()
        # The commonest compounds, mostly alkanes, would crowd out the rarer chemistry.
        company = np.bincount(self.pairs.ravel(), np.repeat(chance, compounds.shape[1]))
        chance = chance / (10 + company[self.pairs].min(axis=1)) ** 0.5
        is_everyday = compounds.isin(everyday_solvents()).all(axis=1) & ("third" not in rows)
        is_aqueous = (compounds == "O").any(axis=1)
        chance = chance * np.where(is_everyday, np.where(is_aqueous, *_EVERYDAY_WEIGHTS), 1.0)
        if "P" in rows and "third" not in rows:  # the hardest vapours over water
            is_hard = compounds.isin(_HARD_IN_WATER).any(axis=1) & ~is_everyday
            chance = chance * np.where(is_hard & is_aqueous, _EVERYDAY_WEIGHTS[0], 1.0)
        if "splits" in rows:
            chance = chance * np.where(rows["splits"] & ~is_aqueous, 4.0, 1.0)
        self.cumulative = np.cumsum(chance) / chance.sum()

    def draw(self, rng: np.random.Generator, size: int) -> tuple[np.ndarray, np.ndarray]:
        chosen = np.searchsorted(self.cumulative[:-1], rng.random(size))
        return self.pairs[chosen], self.values[chosen]


class Batches:
    """Draws batches from training data. Compounds are numbered as in `described`."""

    def __init__(self, data: TrainingData, described: Mapping[str, Described]) -> None:
        index = {smiles: number for number, smiles in enumerate(described)}
        parts = zip(*(molecule.atoms for molecule in described.values()), strict=True)
        self.atoms = Atoms(*(np.concatenate(part, dtype=np.float32) for part in parts))
        self._sizes = np.array([len(molecule.atoms.amounts) for molecule in described.values()])
        self._starts = np.cumsum(self._sizes) - self._sizes
        rows = data.mixtures
        rows = {kind: within_reach(one) if "packing" in one else one for kind, one in rows.items()}
        if empty := [k for k in (*STATES, *SPLITS) if rows[k].empty and k not in _OPTIONAL]:
            raise EstimationError(
                f"No rows of {', '.join(empty)} are left to train on, after screening and holding "
                "out. Add your rows to a full data folder, rather than train on them alone."
            )
        drawn = {kind: "bubble_points" if rows[kind].empty else kind for kind in STATES}
        self._states = {
            kind: _Pool(rows[source], _state_columns(source, rows[source]), index)
            for kind, source in drawn.items()
        }
        self._splits = {k: _Pool(rows[k], _split_columns(rows[k]), index) for k in SPLITS}
        self._ternaries = {
            kind: _Pool(rows[kind], _ternary_columns(kind, rows[kind]), index)
            for kind in TERNARIES
            if len(rows[kind])
        }
        solids = rows["solids"][~is_past_transition(rows["solids"])]
        self._solids = _SolidPool(solids, index) if len(solids) else None
        solvents = everyday_solvents()
        self._solvents = np.array([index[smiles] for smiles in solvents])
        self._solutes = data.solutes.index.map(index).to_numpy(int)
        ideal = data.solutes.index.map(ideal_in_water).to_numpy(np.float32)
        chances = np.where((ideal > 0) | _are_zwitterions(data.solutes.index), 3.0, 1.0)
        # A compound's own offsets must not buy a fit to its other liquids with its place in water.
        chances *= np.where(
            data.solutes.index.isin([*data.systems_per_compound(MEASURED)]), 2.5, 1.0
        )
        self._by_solute = np.cumsum(chances) / chances.sum()
        names = ["x", "weight", "ln_gamma_ratio"]
        self._solute_columns = {name: data.solutes[name].to_numpy(np.float32) for name in names}
        self._solute_columns["x_ideal"] = ideal
        given = data.solutes[GIVEN].fillna(dict(zip(GIVEN, (200.0, 1e4, 1.0, 1.0), strict=True)))
        self._solute_columns["given"] = given.to_numpy(np.float32)
        self._solute_columns["dortmund"] = data.solutes[solvents].to_numpy(np.float32)

    @staticmethod
    def _rows(
        rng: np.random.Generator, pools: Mapping[str, _Pool], sizes: Mapping[str, int]
    ) -> dict[str, np.ndarray]:
        drawn = [pool.draw(rng, sizes[kind]) for kind, pool in pools.items()]
        pairs, values = (np.concatenate(part) for part in zip(*drawn, strict=True))
        order = np.argsort(values[:, 0])  # by temperature
        names = next(iter(pools.values())).names
        return {"pair": pairs[order], **dict(zip(names, values[order].T, strict=True))}

    def draw(self, rng: np.random.Generator) -> dict[str, Any]:
        """One batch. Its rows name molecules by their place in `compounds`."""
        for _ in range(100):
            parts = {
                "states": self._rows(rng, self._states, STATES),
                "splits": self._rows(rng, self._splits, SPLITS),
            }
            if self._ternaries:
                parts["ternaries"] = self._rows(rng, self._ternaries, TERNARIES)
            if self._solids:
                parts["solids"] = self._solids.draw(rng)
            chosen = np.searchsorted(self._by_solute[:-1], rng.random(N_SOLUTES))
            parts["solutes"] = {name: one[chosen] for name, one in self._solute_columns.items()}
            parts["solutes"]["pair"] = self._solutes[chosen]
            # At one concentration alone, clusters that form far below it would pass unseen.
            parts["solutes"]["x_ideal"] /= _DILUTION ** rng.random(N_SOLUTES, np.float32)
            named = [self._solvents, *(rows["pair"] for rows in parts.values())]
            compounds = np.unique(np.concatenate([numbers.ravel() for numbers in named]))
            sizes = self._sizes[compounds]
            if len(compounds) < N_MOLECULES and sizes.sum() <= N_ATOMS:
                break
        else:
            raise EstimationError(f"The molecules are too large for a batch of {N_ATOMS} atoms.")
        owners = np.repeat(np.arange(len(compounds)), sizes)
        atoms = np.arange(len(owners)) + (self._starts[compounds] - sizes.cumsum() + sizes)[owners]
        for rows in parts.values():
            rows["pair"] = np.searchsorted(compounds, rows["pair"])
        spare = (0, N_ATOMS - len(atoms))
        return {
            "compounds": np.pad(compounds, (0, N_MOLECULES - len(compounds))),
            "atoms": np.pad(atoms, spare),
            "owners": np.pad(owners, spare, constant_values=N_MOLECULES - 1),
            "solvents": np.searchsorted(compounds, self._solvents),
            **parts,
        }
