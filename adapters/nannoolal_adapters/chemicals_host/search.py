"""Make chemicals' search find a compound by its structure, or by the user's name for it."""

import re
from collections.abc import Callable
from typing import Any

from chemicals import identifiers

import nannoolal_thermo as nt
from nannoolal_adapters import session
from nannoolal_adapters.patching import Internal, around
from nannoolal_adapters.records import (
    DATABASE_LOCK,
    Record,
    new_record,
    new_record_named,
    record_by_structure,
)
from nannoolal_adapters.session import Session
from nannoolal_thermo.errors import EstimationError

Stock = Callable[..., Any]
# A chain of C, N and O with an element twice. A few synonyms look like one, as NCCN for cyanogen.
_PLAIN_CHAIN = re.compile(r"(?=.*C)(?=.*(.).*\1)[CNO]{3,}")
_searching = False  # guarded by DATABASE_LOCK


def forget_results() -> None:
    """Empty the host's cache of searches, whose answers depend on the registration."""
    identifiers.chemical_search_cache.clear()


def _search(stock: Stock, ID: str, autoload: bool) -> Record:
    global _searching
    with DATABASE_LOCK:
        current = session.current
        # The stock search calls itself on parts of the text; those calls stay stock, and what
        # they leave in the cache is dropped.
        if current is None or _searching or not isinstance(ID, str):
            return stock(ID, autoload)
        _searching, cached = True, set(identifiers.chemical_search_cache)
        try:
            return find(current, ID.strip(), lambda: stock(ID, autoload))
        finally:
            _searching = False
            for text in set(identifiers.chemical_search_cache) - cached:
                identifiers.chemical_search_cache.pop(text, None)


def find(current: Session, text: str, stock_search: Callable[[], Record]) -> Record:
    """The record for any identifier. `stock_search` raises ValueError if the host has none."""
    if own := current.own_by_name.get(text.casefold()):
        return own.record
    record = new_record_named(text) or _find_in_host(text, stock_search)
    own = current.own.get(record.CASs) if record else None
    return own.record if own else record


def _find_in_host(text: str, stock_search: Callable[[], Record]) -> Record:
    prefix, _, rest = text.partition("=")
    labelled = {"smiles": rest, "inchi": f"InChI={rest}"}.get(prefix.lower())
    try:
        record = stock_search()
    except ValueError as error:
        return _find_unlisted(text, labelled, error)
    if labelled is None and record and _is_misread_smiles(text, record):
        return _find_unlisted(text, None, ValueError(f"Chemical name ({text}) not recognized"))
    if record and text != record.smiles and _PLAIN_CHAIN.fullmatch(text):
        from nannoolal_thermo.structure.identity import describe

        return record_by_structure(describe(text)) or record
    return record


def _is_misread_smiles(text: str, record: Record) -> bool:
    """Whether the host took a SMILES for a formula, as it takes ClCCl for CCl2."""
    # The cheap tests come first: nearly every search is for a name or a CAS number.
    if text == record.smiles or text == record.CASs or text.lower() in record.synonyms:
        return False
    from nannoolal_thermo.structure.identity import could_be_formula, is_smiles

    if text == record.formula or could_be_formula(text) or not is_smiles(text):
        return False
    return all(text.lower() != synonym.lower() for synonym in record.synonyms)


def _find_unlisted(text: str, labelled: str | None, stock_error: ValueError) -> Record:
    """The record for text that the host does not know, if the text is a structure."""
    from nannoolal_thermo.structure import identity

    if identity.is_identifier(text):
        raise EstimationError(
            f"{text} is the identifier of a compound that this process has not seen. "
            "Give its SMILES, or call add_compound or load_compounds first."
        ) from None
    if labelled is None and not identity.is_smiles(text):
        raise stock_error
    try:
        structure = identity.describe(labelled or text)
        if record := record_by_structure(structure):
            return record
        if labelled is None and identity.could_be_acronym(text):
            raise stock_error
        nt.estimate(structure.smiles)
    except EstimationError as refusal:
        raise EstimationError(f"{str(stock_error).rstrip('.')}. {refusal}") from None
    return new_record(structure)


def _search_CAS(stock: Stock, database: Any, CAS: str | int, autoload: bool = True) -> Record:
    """thermo's `from_IDs` looks each record up a second time, by its number."""
    if current := session.current:
        text = CAS if isinstance(CAS, str) else identifiers.int_to_CAS(CAS)
        if own := current.own.get(text):
            return own.record
        if record := new_record_named(text):
            return record
    return stock(database, CAS, autoload)


INTERNALS = [
    Internal("chemicals.identifiers:chemical_search_cache", callers=("search_chemical",)),
    Internal("chemicals.identifiers:_search_chemical", around(_search), ("search_chemical",)),
    Internal("chemicals.identifiers:ChemicalMetadataDB.search_CAS", around(_search_CAS)),
]
