"""The measured compounds that `auto` covers, read once for every fit and every fold."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from nannoolal_thermo.auto.chunk import Chunk, covered_fragments, read_chunk
from nannoolal_thermo.auto.features import Indices, describe
from nannoolal_thermo.auto.parameters import Counts
from nannoolal_thermo.curves import Floats
from nannoolal_thermo.errors import EstimationError
from nannoolal_thermo.structure.molecule import Hashes, Molecule
from nannoolal_thermo.structure.parsing import parse

OWN_SOURCE = "own measurement"

# Compounds are ordered by the first of these that they have. Each similarity sum then runs over
# a short first stretch of them, where its own data are.
_ORDER = {"mul": 0, "Tc": 1, "Pc": 1, "Vc": 1, "Psat": 2, "Tb": 3}


@dataclass(frozen=True)
class Corpus:
    """Stereoisomers are one compound here. `rows` has the data set's columns, and `compound`."""

    molecules: list[Molecule]
    names: list[str]
    chunk: Chunk
    vocabulary: Hashes
    counts: Counts
    rows: pd.DataFrame
    n_references: int  # the first so many have data for a target with a similarity term

    def __len__(self) -> int:
        return len(self.molecules)

    def measured(self, name: str) -> pd.DataFrame:
        """The rows of one property."""
        return self.rows[self.rows["property"] == name]

    def constant(self, name: str) -> Floats:
        """Each compound's measured value (the median over stereoisomers), or NaN."""
        medians = self.measured(name).groupby("compound")["value"].median()
        return medians.reindex(range(len(self))).to_numpy()

    def counts_of(self, compounds: Indices) -> Counts:
        """The features of some of the compounds."""
        return Counts(self.counts.matrix[compounds], self.counts.totals[compounds])


def read_corpus(measurements: pd.DataFrame) -> Corpus:
    """Parse and describe the compounds of a data set. Those that `auto` refuses are left out."""
    accepted, canonical = {}, {}
    for smiles in measurements["smiles"].unique():
        try:
            molecule = parse(smiles)
            accepted[molecule.smiles] = molecule, covered_fragments(molecule)
        except EstimationError:
            continue
        canonical[smiles] = molecule.smiles
    rows = measurements.assign(smiles=measurements["smiles"].map(canonical)).dropna(subset="smiles")
    # A user's own measurement of a property takes the place of the tables' for that compound.
    is_own = rows["source"] == OWN_SOURCE
    rows = rows[is_own == is_own.groupby([rows["smiles"], rows["property"]]).transform("any")]
    rank = rows["property"].map(_ORDER).fillna(len(_ORDER)).groupby(rows["smiles"]).min()
    order = rank.sort_values(kind="stable").index
    rows = rows.assign(compound=order.get_indexer(rows["smiles"])).reset_index(drop=True)
    molecules, fragments = zip(*(accepted[smiles] for smiles in order), strict=True)
    features = describe(molecules)
    vocabulary = np.unique(features.keys)
    return Corpus(
        molecules=list(molecules),
        names=rows.groupby("compound")["name"].first().fillna("").tolist(),
        chunk=read_chunk(molecules, fragments),
        vocabulary=vocabulary,
        counts=Counts(features.counts(vocabulary), features.totals()),
        rows=rows,
        n_references=int((rank < len(_ORDER)).sum()),
    )
