"""Measured solubilities in water, as mole fractions with each solute's ideal solubility."""

from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd
from rdkit import Chem
from rdkit.Chem import Crippen, Descriptors

from nannoolal_thermo.equilibrium.solids.fusion import FUSION_CONSTANTS, ln_ideal_solubility
from nannoolal_thermo.properties import T_STANDARD
from nannoolal_thermo.structure.speciation import labile_groups
from nannoolal_thermo.training.activity.fusion_constants import (
    AT_RUN_TIME,
    GIVEN,
    with_fusion_constants,
)
from nannoolal_thermo.training.measured.folder import read_file
from nannoolal_thermo.training.splits import part_of

WATER_MOLARITY = 55.35  # mol/L at 25 °C
_LIQUID_SHARE_OF_VC = 0.33  # a liquid's volume at 25 °C; it matters only above about 1 mol/L
_MISCIBLE_VOLUME_FRACTION = 0.4
_MOST_OF_VOLUME = 0.7
_VERY_SOLUBLE, _MOST_GRAMS = (980.0, 1020.0), 3000.0  # g/L; compilations enter 1000 for that
TOO_SOLUBLE = "solid at over 70% by volume"
_COLUMNS = ("solute", "log10_mol_per_L")


def read_water_solubilities(folder: str | PathLike[str]) -> pd.DataFrame:
    """Read and screen ``mixtures/water_solubility.csv`` of a data folder.

    A solute's melting point and enthalpy of fusion are the median of the measured values in the
    folder's ``pure`` files and chemicals' tables, or else our estimates.

    Parameters
    ----------
    folder : path
        The data folder.

    Returns
    -------
    pandas.DataFrame
        Every row of the file, with these columns added:

        - ``rule``: the first screening rule that the row breaks, or "" if it is kept;
        - ``inchikey``, and ``part``: the solute's part of the split by compound;
        - ``T`` (K) and ``x``, the mole fraction at saturation;
        - ``x_per_water``: that of a very soluble solid, if its value is for a litre of water;
        - ``phase``: "solid", "liquid", or "miscible" for a liquid reported at over 40% by
          volume, where ``x`` is no limit but shows that the two mix;
        - the two constants of fusion, each with a flag such as ``Tm_measured``;
        - ``ln_ideal``: ln(x γ) of a solid at saturation, and zero for a liquid.

    Raises
    ------
    EstimationError
        If the file lacks a column.
    """
    path = Path(folder, "mixtures", "water_solubility.csv")
    rows = read_file(path, _COLUMNS)
    rows["log10_mol_per_L"] = pd.to_numeric(rows["log10_mol_per_L"], errors="coerce")
    estimates = with_fusion_constants(rows["solute"], Path(folder))
    smiles = rows["solute"].where(estimates["error"].isna(), "")
    rows = rows.join(estimates[["inchikey", *GIVEN, *AT_RUN_TIME]])
    rows = rows.assign(part=rows["inchikey"].map(part_of), T=T_STANDARD)
    rows["ln_ideal"] = ln_ideal_solubility(T_STANDARD, *(rows[name] for name in FUSION_CONSTANTS))

    molarity = 10 ** rows["log10_mol_per_L"]
    volume_fraction = molarity * 1e3 * _LIQUID_SHARE_OF_VC * estimates["Vc"]
    rows["x"] = molarity / (molarity + WATER_MOLARITY * (1 - volume_fraction).clip(lower=0.0))
    rows["phase"] = np.select(
        [rows["Tm"] > T_STANDARD, volume_fraction > _MISCIBLE_VOLUME_FRACTION],
        ["solid", "miscible"],
        "liquid",
    )
    # Nothing fits so much into a litre of solution, so it is in a litre of water.
    grams = molarity * smiles.map(lambda text: Descriptors.MolWt(Chem.MolFromSmiles(text)))
    is_per_water = (volume_fraction > _MOST_OF_VOLUME) & (rows["phase"] == "solid")
    is_per_water &= ~grams.between(*_VERY_SOLUBLE) & (grams < _MOST_GRAMS)
    rows["x_per_water"] = (molarity / (molarity + WATER_MOLARITY)).where(is_per_water)
    return rows.assign(rule=_first_broken_rule(rows, smiles, estimates, volume_fraction))


def _first_broken_rule(
    rows: pd.DataFrame, smiles: pd.Series, estimates: pd.DataFrame, volume_fraction: pd.Series
) -> np.ndarray:
    groups = smiles.map(labile_groups)
    logP = smiles.map(lambda text: Crippen.MolLogP(Chem.MolFromSmiles(text)))
    log_molarity = rows["log10_mol_per_L"]
    is_solid = rows["phase"] == "solid"
    rules = {
        "no number": ~np.isfinite(log_molarity),
        "not a neutral molecule in scope": smiles == "",
        # Its solubility is reported under 1 atm of the gas, not beside the liquid.
        "gas at 25 °C": estimates["Tb"] < T_STANDARD,
        "reacts with water": groups.map(lambda found: "reactive" in found),
        "strong acid, ionised in water": groups.map(lambda found: "strong acid" in found),
        TOO_SOLUBLE: is_solid & (volume_fraction > _MOST_OF_VOLUME),
        # A liquid has log S near 0.5 - log P; these are detection limits, micelles or emulsions.
        "greasy, yet 1000 times too soluble": (logP > 4) & (log_molarity > 3.5 - logP),
    }
    return np.select(list(rules.values()), list(rules), "")
