"""Which groups of a solute ionise or react in water, and which compounds react with each other."""

import itertools
from collections.abc import Mapping, Sequence
from functools import cache, lru_cache
from pathlib import Path

from rdkit import Chem, rdBase

from nannoolal_thermo.storage import shipped_rows

_IONISED = ("base", "acid", "strong acid")


@cache
def _patterns() -> tuple[tuple[str, str, Chem.Mol], ...]:
    rows = shipped_rows(Path(__file__).with_name("speciation.csv"))
    return tuple((row["kind"], row["group"], Chem.MolFromSmarts(row["smarts"])) for row in rows)


def labile_groups(smiles: str) -> dict[str, str]:
    """Find the groups that do not stay as drawn in water.

    Parameters
    ----------
    smiles : str
        The neutral molecule.

    Returns
    -------
    dict
        The name of one group for each kind that is present: "reactive", "strong acid", "acid",
        "weak acid", "base" and "weak base".

    Examples
    --------
    >>> labile_groups("NCC(=O)O")
    {'acid': 'carboxylic acid', 'base': 'aliphatic amine'}
    """
    with rdBase.BlockLogs():  # RDKit remarks on hydrogen gas
        mol = Chem.MolFromSmiles(smiles)
    found: dict[str, str] = {}
    for kind, group, pattern in _patterns():
        if kind not in found and mol.HasSubstructMatch(pattern):
            found[kind] = group
    return found


def zwitterion_sites(mol: Chem.Mol) -> tuple[list[int], list[int]]:
    """The N atoms that take a proton and the O atoms of the acids that give it, if it has both.

    >>> zwitterion_sites(Chem.MolFromSmiles("NCC(=O)O"))
    ([0], [3, 4])
    """
    found: dict[str, set[int]] = {"base": set(), "acid": set()}
    for kind, _, pattern in _patterns():
        for match in mol.GetSubstructMatches(pattern) if kind in _IONISED else ():
            if kind == "base":
                found["base"].add(match[0])
            else:
                found["acid"] |= {i for i in match if mol.GetAtomWithIdx(i).GetAtomicNum() == 8}
    return (sorted(found["base"]), sorted(found["acid"])) if all(found.values()) else ([], [])


def is_zwitterion(groups: Mapping[str, str]) -> bool:
    """Whether a compound with these `labile_groups` has `zwitterion_sites`."""
    return "base" in groups and any(kind in groups for kind in _IONISED[1:])


def speciation_note(groups: dict[str, str]) -> str | None:
    """What a solubility leaves out for a solute with these `labile_groups`, if anything.

    >>> speciation_note({"weak acid": "phenol"})
    "the value is the neutral form's: the phenol ionises at high pH, and more then dissolves"
    """
    if "reactive" in groups:
        return f"the {groups['reactive']} reacts with water and alcohols, which the value ignores"
    start = "the value is the neutral form's"
    if is_zwitterion(groups):
        return (
            "this compound is taken as a zwitterion in every solvent; more dissolves in water at "
            "low or high pH"
        )
    if "strong acid" in groups:
        return f"{start}: the {groups['strong acid']} ionises in water at any usual pH"
    ionisations = [
        f"the {group} ionises at {'high' if kind.endswith('acid') else 'low'} pH"
        for kind, group in groups.items()
        if kind.removeprefix("weak ") not in groups.keys() - {kind}
    ]
    return f"{start}: {' and '.join(ionisations)}, and more then dissolves" if groups else None


@cache
def _reactions() -> list[tuple[Chem.Mol, Chem.Mol, str]]:
    rows = shipped_rows(Path(__file__).with_name("reactions.csv"))
    read = Chem.MolFromSmarts
    return [(read(row["first"]), read(row["second"]), row["outcome"]) for row in rows]


@lru_cache(maxsize=2048)
def _roles(smiles: str) -> set[tuple[int, int]]:
    """Each reaction that a compound could take part in, and on which side."""
    with rdBase.BlockLogs():
        mol = Chem.MolFromSmiles(smiles) or Chem.Mol()
    rows = enumerate(_reactions())
    return {(k, side) for k, row in rows for side in (0, 1) if mol.HasSubstructMatch(row[side])}


def reacting_pairs(smiles: Sequence[str]) -> dict[tuple[int, int], str]:
    """What each pair of different compounds does, by their indices, if they react unaided.

    >>> reacting_pairs(["O", "NCCO", "O=C=O"])
    {(1, 2): 'form a salt or a carbamate'}
    """
    roles = list(map(_roles, smiles))
    found: dict[tuple[int, int], str] = {}
    for k, (*_, outcome) in enumerate(_reactions()):
        sides = ([i for i, own in enumerate(roles) if (k, side) in own] for side in (0, 1))
        for i, j in itertools.product(*sides):
            if smiles[i] != smiles[j]:
                found.setdefault((min(i, j), max(i, j)), outcome)
    return found
