"""What thermo's own activity models say, as a prior where the measurements are thin."""

from collections.abc import Sequence
from functools import cache

import numpy as np
import pandas as pd
from chemicals import Tb, search_chemical
from rdkit import Chem
from rdkit.Chem import Descriptors
from thermo import unifac
from thermo.interaction_parameters import IPDB
from thermo.nrtl import NRTL_gammas

from nannoolal_thermo.activity.henry import stored_in_water
from nannoolal_thermo.training.activity.binaries import known_as, skeleton_key, with_systems
from nannoolal_thermo.training.activity.vapours import compound_of, with_henry_constants

_COLUMNS = ["first", "second", "T", "x", "ln_gamma"]
_HYDROCARBON_GROUPS = {1, 2, 3, 4, 42}  # main groups
_CORRUPT_PAIR = {18, 42}  # in thermo 0.6.1
# Dortmund UNIFAC is known to fall far short for hydrophobic solutes in water.
_MAX_LN_GAMMA = 6.5
_GASES_IN_WATER = """
    [H][H] [He] [Ne] [Ar] [Kr] [Xe] N#N O=O [C-]#[O+] [N]=O [N-]=[N+]=O O=C=O S C CC CCC CCCC C=C
    C#C C=CC FC(F)(F)F FS(F)(F)(F)(F)F O=C=S N
""".split()  # noqa: SIM905  A list would take a line for each.
# A gas with few measurements in solvents, and the well measured one that it follows.
_LIKE_GASES = {
    "[He]": "[H][H]", "[Ne]": "[H][H]", "[Ar]": "O=O", "[N]=O": "O=O", "[C-]#[O+]": "N#N",
    "[Kr]": "C", "[Xe]": "C",
}  # fmt: skip
# What a CH2 adds to ln gamma in water near 298 K, as the measured 1-alcohols and alkanes have it.
STEP_IN_WATER, _MORE_LINKS = 1.4, 10
# The least share of N and O in the heavy atoms, the least H on them, the most carbons, and the mass
# over water's up to which such a solute is ideal. A less polar, longer one forms micelles.
_IDEAL_SOLUTES = ((0.38, 3, np.inf, 1 / 3), (0.25, 2, 7, 1 / 9))
_MISJUDGED_SOLVENTS = {"O", "CC#N", "C[N+](=O)[O-]"}  # for large solutes


@cache
def _assignments() -> dict[str, dict[int, int]]:
    unifac.load_group_assignments_DDBST()
    return {key[:14]: groups for key, groups in unifac.DDBST_MODIFIED_UNIFAC_assignments.items()}


def _groups(smiles: str) -> dict[int, int]:
    groups = _assignments().get(skeleton_key(smiles), {})
    return groups if all(number in unifac.DOUFSG for number in groups) else {}


def dortmund(first: str, second: str) -> unifac.UNIFAC | None:
    """Dortmund UNIFAC with thermo's stored groups, or None if it lacks groups or parameters."""
    groups = [_groups(first), _groups(second)]
    main = {unifac.DOUFSG[number].main_group_id for counts in groups for number in counts}
    has_pairs = all(a == b or b in unifac.DOUFIP2016.get(a, ()) for a in main for b in main)
    if not (all(groups) and has_pairs) or main >= _CORRUPT_PAIR:
        return None
    return unifac.UNIFAC.from_subgroups(
        T=298.15,
        xs=[0.5, 0.5],
        chemgroups=groups,
        subgroups=unifac.DOUFSG,
        interaction_data=unifac.DOUFIP2016,
        version=1,
    )


def _is_classic(smiles: str) -> bool:
    """Small, and with at most one functional group: what UNIFAC was fitted to."""
    groups = _groups(smiles)
    functional = sum(
        count
        for number, count in groups.items()
        if unifac.DOUFSG[number].main_group_id not in _HYDROCARBON_GROUPS
    )
    return bool(groups) and functional <= 1 and Chem.MolFromSmiles(smiles).GetNumAtoms() <= 10


def dortmund_binaries(
    textbook: Sequence[str], others: Sequence[str], n_pairs: int = 7000
) -> pd.DataFrame:
    """ln gamma of the first compound in random classic pairs, the `textbook` ones favoured."""
    rng = np.random.default_rng(0)
    compounds = [smiles for smiles in sorted({*textbook, *others}) if _is_classic(smiles)]
    shares = np.array([40.0 if s == "O" else 4.0 if s in textbook else 1.0 for s in compounds])
    rows = []
    for _ in range(n_pairs):
        first, second = map(str, rng.choice(compounds, 2, replace=False, p=shares / shares.sum()))
        if model := dortmund(first, second):
            found = []
            for x in (0.0, rng.uniform(0.05, 0.5), rng.uniform(0.5, 0.95), 1.0):
                T = rng.uniform(295.0, 380.0)
                one, other = np.log(model.to_T_xs(T, [x, 1 - x]).gammas())
                found += [(first, second, T, x, one), (second, first, T, 1 - x, other)]
            if max(abs(row[-1]) for row in found) < _MAX_LN_GAMMA:
                rows += [row for row in found if row[3] < 1]
    return with_systems(pd.DataFrame(rows, columns=_COLUMNS))


def dortmund_heats(solvents: Sequence[str]) -> pd.DataFrame:
    """HE of water with those solvents that give off much heat in it, which UNIFAC was fitted to."""
    models = {one: model for one in solvents if one != "O" and (model := dortmund(one, "O"))}
    rows = [
        (one, "O", 298.15, x, model.to_T_xs(298.15, [x, 1 - x]).HE())
        for one, model in models.items()
        if model.HE() < -500
        for x in (0.15, 0.3, 0.5, 0.75)
    ]
    return with_systems(pd.DataFrame(rows, columns=[*_COLUMNS[:-1], "HE"]))


def dortmund_in_solvents(solutes: Sequence[str], solvents: Sequence[str]) -> np.ndarray:
    """ln gamma at infinite dilution and 298.15 K, a row for each solute; NaN where it has none."""
    table = np.full((len(solutes), len(solvents)), np.nan)
    for row, solute in enumerate(solutes):
        if dortmund(solute, "CCO"):
            for column, solvent in enumerate(solvents):
                if solvent not in _MISJUDGED_SOLVENTS and (model := dortmund(solute, solvent)):
                    table[row, column] = np.log(model.to_T_xs(298.15, [0.0, 1.0]).gammas()[0])
    return table


@cache
def _smiles_and_boiling_point(cas: str) -> tuple[str, float | None]:
    try:
        return known_as(search_chemical(cas).smiles), Tb(cas)
    except ValueError:
        return "", None


def chemsep_binaries() -> pd.DataFrame:
    """ln gamma of the first compound by ChemSep's NRTL, regressed on each textbook binary.

    The table does not say at what temperature; it is taken a little below where the pair boils.
    A pair that is far from Dortmund UNIFAC is taken for a misprint.
    """
    table, rows = IPDB.tables["ChemSep NRTL"], []
    for key, entry in table.items():
        numbers = key.split()
        (first, Tb1), (second, Tb2) = map(_smiles_and_boiling_point, numbers)
        reverse = table.get(" ".join(numbers[::-1]))
        if not (first and second and Tb1 and Tb2 and reverse) or first == second:
            continue
        T = float(np.clip(0.7 * min(Tb1, Tb2) + 0.3 * max(Tb1, Tb2) - 15, 280.0, 420.0))
        taus = [[0.0, entry["bij"] / T], [reverse["bij"] / T, 0.0]]
        alphas = [[0.0, entry["alphaij"]], [entry["alphaij"], 0.0]]
        if model := dortmund(first, second):
            ratios = np.divide(
                NRTL_gammas([0.5, 0.5], taus, alphas), model.to_T_xs(T, [0.5, 0.5]).gammas()
            )
            if abs(np.log(ratios).mean()) > 0.12:
                continue
        for x in (0.1, 0.3, 0.5, 0.7, 0.9):
            rows.append((first, second, T, x, np.log(NRTL_gammas([x, 1 - x], taus, alphas)[0])))
    return with_systems(pd.DataFrame(rows, columns=_COLUMNS))


def gases_in_water() -> pd.DataFrame:
    """thermo's Henry constants of gases that do not ionise much in water."""
    rows = [
        (smiles, "O", T, 0.0, curve.ln_H(T))
        for smiles in map(known_as, _GASES_IN_WATER)
        if (compound := compound_of(smiles)) and (curve := stored_in_water(compound.CAS))
        for T in (280.0, 298.15, 320.0, 345.0, 375.0)
        if T < 330 or curve.ln_H(T) > 15  # the tables' curvature is that of an insoluble gas
    ]
    table = pd.DataFrame(rows, columns=[*_COLUMNS[:-1], "ln_H"])
    return with_henry_constants(with_systems(table))


def like_gases(measured: pd.DataFrame, in_water: pd.DataFrame) -> pd.DataFrame:
    """Henry constants of the `_LIKE_GASES`, as the ratio that two gases have in water gives them.

    A row is held out with the measurement that it comes from.
    """
    ln_H = in_water[in_water["T"] == 298.15].set_index("first")["ln_H"]
    parts = []
    for gas, like in _LIKE_GASES.items():
        rows = measured.loc[(measured["first"] == like) & (measured["second"] != "O")]
        rows = rows.assign(first=gas, ln_H=rows["ln_H"] + ln_H[gas] - ln_H[like])
        parts.append(with_systems(rows).assign(part=rows["part"]))
    return with_henry_constants(pd.concat(parts, ignore_index=True))


def longer_chains(dilute: pd.DataFrame) -> pd.DataFrame:
    """ln gamma in water further along the series of each solute that ends in a chain.

    Long chains have few sound measurements, and surfactants among the solids would set their step.
    A row is held out with the measurement that it comes from.
    """
    rows = dilute[(dilute["second"] == "O") & dilute["T"].between(288, 308)]
    rows = rows[rows["first"].str.startswith("CCCC")]
    longer = rows["first"].map(lambda smiles: known_as("C" * _MORE_LINKS + smiles))
    rows = rows.assign(first=longer, ln_gamma=rows["ln_gamma"] + _MORE_LINKS * STEP_IN_WATER)
    return with_systems(rows[_COLUMNS]).assign(part=rows["part"].to_numpy())


@cache
def ideal_in_water(smiles: str) -> float:
    """A mole fraction at which the solute leaves water nearly ideal; NaN if there is no such rule.

    Sugars, polyols, amino acids and hydroxy acids have osmotic coefficients near 1. Their
    solubilities cannot tell the model so, and it would let them gather in clusters.
    """
    mol = Chem.MolFromSmiles(smiles)
    atoms = list(mol.GetAtoms())
    polar = [one for one in atoms if one.GetSymbol() in "NO"]
    is_plain = all(one.GetSymbol() in "CNO" and not one.GetIsAromatic() for one in atoms)
    donors, carbons = sum(one.GetTotalNumHs() for one in polar), len(atoms) - len(polar)
    for share, least_donors, most_carbons, mass_ratio in _IDEAL_SOLUTES:
        is_polar = len(polar) >= share * len(atoms) and donors >= least_donors
        if is_plain and is_polar and 0 < carbons <= most_carbons:
            moles = mass_ratio * 18.015 / Descriptors.MolWt(mol)
            return moles / (1 + moles)
    return np.nan


def chemsep_kijs() -> pd.DataFrame:
    """ChemSep's kij for Peng-Robinson. Those of hydrogen and helium belong to another alpha."""
    rows = []
    for key, entry in IPDB.tables["ChemSep PR"].items():
        first, second = sorted(_smiles_and_boiling_point(number)[0] for number in key.split())
        is_usable = second > first > "" and not {first, second} & {"[H][H]", "[He]", "O"}
        if is_usable and abs(entry["kij"]) < 0.3 and compound_of(first) and compound_of(second):
            rows.append((first, second, entry["kij"]))
    return with_systems(pd.DataFrame(rows, columns=["first", "second", "kij"]).drop_duplicates())
