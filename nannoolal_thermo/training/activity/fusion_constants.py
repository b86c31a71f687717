"""The melting points and enthalpies of fusion of the solutes."""

from functools import cache
from itertools import islice
from pathlib import Path

import pandas as pd
from chemicals.identifiers import ChemicalMetadataDB
from rdkit import Chem, rdBase

from nannoolal_thermo.compounds.stored import stored_values
from nannoolal_thermo.equilibrium.solids.fusion import FUSION_CONSTANTS, TRANSITION, is_plastic
from nannoolal_thermo.pure.estimation import tabulate
from nannoolal_thermo.training.measured.folder import read_file

GIVEN = [*FUSION_CONSTANTS, *(f"{name}_measured" for name in FUSION_CONSTANTS)]
AT_RUN_TIME = [f"{name} at run time" for name in GIVEN]


def with_fusion_constants(solutes: pd.Series, folder: Path) -> pd.DataFrame:
    """Our estimates for each SMILES, with its `inchikey` and two more sets of columns.

    In `AT_RUN_TIME` a constant is the stored value, as a compound has it, or else the estimate.
    `GIVEN` has the median of the stored value and the measured ones in the folder's ``pure`` files.
    """
    distinct = pd.Series(solutes.unique())
    rows = pd.DataFrame(tabulate(list(distinct)))[["error", "Tb", "Vc", *FUSION_CONSTANTS]]
    with rdBase.BlockLogs():
        mols = map(Chem.MolFromSmiles, distinct.where(rows["error"].isna(), ""))
        rows["inchikey"] = keys = pd.Series(list(map(Chem.MolToInchiKey, mols)))
    records = _records()[_records()["inchikey"].str[:14].isin(set(keys.str[:14]) - {""})]
    for name in FUSION_CONSTANTS:
        estimates, stored = rows[name].copy(), _stored(name, records)
        sources = {" at run time": stored, "": stored + _filed(name, folder)}
        for suffix, found in sources.items():
            measured = _medians(found, keys)
            if name == "Tm":  # one far above the boiling point is a salt's, or in the wrong unit
                measured = measured.where(measured < rows["Tb"] + 100)
            rows[f"{name}{suffix}"] = measured.fillna(estimates)
            rows[f"{name}_measured{suffix}"] = measured.notna()
    return rows.set_axis(distinct).loc[solutes].set_axis(solutes.index)


def is_past_transition(rows: pd.DataFrame) -> pd.Series:
    """A cold plastic crystal may have changed its form, so its solubility hides its gamma."""
    return is_plastic(rows["Hfus"] / rows["Tm"]) & (rows["T"] < TRANSITION * rows["Tm"])


@cache
def _records() -> pd.DataFrame:
    found = [(record.InChI_key or "", record.CASs) for record in ChemicalMetadataDB()]
    return pd.DataFrame(found, columns=["inchikey", "cas"])


def _stored(name: str, records: pd.DataFrame) -> list[tuple[str, float]]:
    return [
        (key, one.value)
        for key, cas in records.itertuples(index=False)
        for one in islice(stored_values(cas, name), 1)
    ]


def _filed(name: str, folder: Path) -> list[tuple[str, float]]:
    paths = sorted(folder.glob(f"pure/{name}_*.csv"))
    tables = [read_file(path, ["inchikey", "value"]) for path in paths]
    return [row for one in tables for row in zip(one["inchikey"], one["value"], strict=True)]


def _medians(found: list[tuple[str, float]], keys: pd.Series) -> pd.Series:
    """For each InChIKey, or failing that for its stereoisomers."""
    values = pd.Series([value for _, value in found], [key for key, _ in found], dtype=float)
    exact = keys.map(values.groupby(level=0).median())
    return exact.fillna(keys.str[:14].map(values.groupby(lambda key: key[:14]).median()))
