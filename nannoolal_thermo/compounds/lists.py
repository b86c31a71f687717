"""The compounds of a mixture or a flowsheet, from the user's list of identifiers."""

import math
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import TypeAlias

from rdkit import Chem, rdBase

from nannoolal_thermo.compounds.complete import CompleteCompound, complete_compound
from nannoolal_thermo.errors import EstimationError

Compounds: TypeAlias = Mapping[str, str] | Iterable[str]


MOST_COMPOUNDS = 100


def compounds_of(
    ids: Iterable[str | CompleteCompound], most: int = MOST_COMPOUNDS
) -> list[CompleteCompound]:
    """The compounds of a mixture. A salt or an ion is refused."""
    if isinstance(ids, str) or not isinstance(ids, Iterable) or not (listed := list(ids)):
        raise EstimationError(
            f'give a list of compounds, such as ["ethanol", "water"], not {ids!r}'
        )
    if len(listed) > most:
        raise EstimationError(f"a mixture has at most {most} compounds here, not {len(listed)}")
    compounds = [complete_compound(identifier) for identifier in listed]
    for compound in compounds:
        with rdBase.BlockLogs():
            mol = Chem.MolFromSmiles(compound.smiles or "", sanitize=False)
        if mol is not None and (Chem.GetFormalCharge(mol) or len(Chem.GetMolFrags(mol)) > 1):
            raise EstimationError(
                f"{compound.name} ({compound.smiles}) is a salt, an ion or a mixture of molecules, "
                "and these models are for neutral molecules. Leave it out, or give its neutral "
                "parent."
            )
    return compounds


def label(compound: CompleteCompound) -> str:
    """The compound's name, or its SMILES if the name is only a formula and a number."""
    is_made_up = compound.name.lower().startswith(f"{compound.formula.lower()}_")
    return compound.smiles if is_made_up else compound.name


def named_compounds(
    compounds: Compounds, host: str, most: float = math.inf
) -> dict[str, CompleteCompound]:
    """Each name's complete compound. In a plain list, an identifier is its own name."""
    found: dict[str, CompleteCompound] = {}
    names_by_CAS: dict[str, str] = {}
    if len(listed := _names_and_identifiers(compounds)) > most:
        raise EstimationError(f"{host} takes at most {most} compounds, not {len(listed)}.")
    for name, identifier in listed:
        with refusing(name, host):
            compound = complete_compound(identifier)
            if compound.CAS in names_by_CAS:
                earlier = names_by_CAS[compound.CAS]
                raise EstimationError(f"it is the same compound as {earlier!r}. List it once.")
        names_by_CAS[compound.CAS] = name
        found[name] = compound
    return found


def _names_and_identifiers(compounds: Compounds) -> list[tuple[str, str]]:
    if isinstance(compounds, str | bytes) or not isinstance(compounds, Iterable):
        raise EstimationError(
            f'Give a list such as ["water", "ethanol"], or a dict of names and identifiers, '
            f"not {compounds!r}."
        )
    if isinstance(compounds, Mapping):
        pairs = list(compounds.items())
    else:
        pairs = [(identifier, identifier) for identifier in compounds]
    if not pairs:
        raise EstimationError("The list of compounds is empty.")
    for text in (text for pair in pairs for text in pair):
        if not isinstance(text, str) or not text.strip():
            raise EstimationError(f"A compound's name and identifier are text, not {text!r}.")
    return [(str(name), str(identifier)) for name, identifier in pairs]


@contextmanager
def refusing(name: str, host: str) -> Iterator[None]:
    """Put the user's name for a compound into any refusal of it."""
    try:
        yield
    except EstimationError as error:
        raise EstimationError(f"Cannot give {name!r} to {host}: {error}", error.atoms) from None
