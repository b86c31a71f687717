"""The measured octanol-water partition coefficients that chemicals installs.

They show large polar molecules in a second solvent, with no solid in the way.
"""

import numpy as np
import pandas as pd
from chemicals import environment
from chemicals.identifiers import ChemicalMetadataDB
from rdkit import Chem
from rdkit.Chem import Crippen

from nannoolal_thermo.errors import EstimationError
from nannoolal_thermo.structure.parsing import parse
from nannoolal_thermo.structure.speciation import is_zwitterion, labile_groups
from nannoolal_thermo.training.splits import part_of

WET_OCTANOL = {"CCCCCCCCO": 0.73, "O": 0.27}  # mole fractions of the organic phase at 25 °C
_VOLUME_RATIO = (0.73 * 158.4 + 0.27 * 18.07) / 18.07  # molar volumes: wet octanol over water


def read_partition_coefficients() -> pd.DataFrame:
    """Read and screen chemicals' two tables of log P, near 25 °C.

    Returns
    -------
    pandas.DataFrame
        One row for each CAS number that has a structure: ``solute`` (SMILES), ``inchikey``,
        ``part`` (of the split by compound), ``logP``, ``rule`` (the first screening rule that the
        row breaks, or "") and ``ln_gamma_ratio``, which is ln γ at infinite dilution in water less
        that in `WET_OCTANOL`.
    """
    logP = environment.logP_data_CRC["logP"].combine_first(environment.logP_data_Syrres["logP"])
    values = {cas.strip(): value for cas, value in logP.items()}
    rows = pd.DataFrame(
        [
            (record.smiles, record.InChI_key, values[record.CASs])
            for record in sorted(ChemicalMetadataDB(), key=lambda record: record.CAS)
            if record.CASs in values and record.smiles and record.InChI_key
        ],
        columns=["solute", "inchikey", "logP"],
    )
    return rows.assign(
        part=rows["inchikey"].map(part_of),
        rule=list(map(_first_broken_rule, rows["solute"], rows["logP"])),
        ln_gamma_ratio=np.log(10) * rows["logP"] + np.log(_VOLUME_RATIO),
    )


def _first_broken_rule(smiles: str, logP: float) -> str:
    try:
        molecule = parse(smiles)
    except EstimationError:
        return "not a neutral molecule"
    groups = labile_groups(smiles)
    # Crippen takes a zwitterion as neutral.
    expected = Crippen.MolLogP(Chem.MolFromSmiles(smiles)) - 2.0 * is_zwitterion(groups)
    rules = {
        "inorganic": not any(atom.GetAtomicNum() == 6 for atom in molecule.mol.GetAtoms()),
        "reacts with water": "reactive" in groups,
        "ionised in water": "strong acid" in groups,
        # The record is then another compound, or the value is an ion's.
        "over 2.5 from Crippen's log P": abs(logP - expected) > 2.5,
    }
    return next((rule for rule, broken in rules.items() if broken), "")
