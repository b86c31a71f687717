"""The user's own compounds and measurements."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import reduce
from os import PathLike
from typing import Any

from chemicals import identifiers

from nannoolal_thermo.compounds import own_file, session
from nannoolal_thermo.compounds.compound import Compound, checked_values
from nannoolal_thermo.compounds.mixture_data import MixtureData, checked_points
from nannoolal_thermo.compounds.records import (
    new_record,
    new_record_named,
    record_by_structure,
    renamed,
    stock_search,
    usual_smiles,
)
from nannoolal_thermo.compounds.resolver import record_of, resolve
from nannoolal_thermo.compounds.session import OwnCompound
from nannoolal_thermo.errors import EstimationError
from nannoolal_thermo.extras import provided
from nannoolal_thermo.structure.notation import could_be_acronym, is_identifier

MAX_NAME_LENGTH = 200


def add_compound(smiles: Any, name: str | None = None, **known: Any) -> str:
    """Give a structure a name and your own values; the rest are estimated around them.

    Your values come before stored ones. Adding it again under the same name replaces them.
    Registers the plugin if it is not registered; `unregister` forgets the compound.

    Parameters
    ----------
    smiles : str or rdkit.Chem.Mol
        A SMILES, an InChI or a molecule.
    name : str, optional
        One line of up to 200 characters that means nothing else.
    **known
        The known values of `estimate`, in SI units: constants such as ``Tb=520.0``, and
        (T, value) pairs such as ``Psat_points=[(400.0, 1200.0)]``.

    Returns
    -------
    str
        The CAS number if the database has the structure, and otherwise our identifier for it.

    Raises
    ------
    EstimationError
        If the name is taken, the structure cannot be estimated, or the values cannot be true.
        Nothing is changed.

    Examples
    --------
    >>> import thermo
    >>> from nannoolal_thermo import registered
    >>> with registered():
    ...     _ = add_compound("CCCCOCCCC(C)(C)CO", name="my solvent", Tb=520.0)
    ...     thermo.Chemical("my solvent").Tb
    520.0
    """
    compound = _prepare(smiles, name, known)
    _install([compound])
    return compound.CAS


def save_compounds(path: str | PathLike[str]) -> None:
    """Write what `add_compound` and `add_mixture_data` were given to a JSON file, or nothing.

    Parameters
    ----------
    path : str or path
        The file, which is replaced.

    Raises
    ------
    EstimationError
        If there is nothing to save.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from nannoolal_thermo import registered
    >>> with tempfile.TemporaryDirectory() as folder, registered():
    ...     _ = add_compound("CCCCOCCCC(C)(C)CO", name="my solvent", Tb=520.0)
    ...     save_compounds(path := pathlib.Path(folder, "compounds.json"))
    ...     '"Tb": 520.0' in path.read_text()
    True
    """
    current = session.current
    if current is None or not (current.own or current.mixtures):
        raise EstimationError(
            f"There are no compounds to save, so {path} was left alone. Call add_compound "
            "first, and save before unregister() or the end of `with registered()`."
        )
    entries = [
        own_file.Entry(compound.name, compound.smiles, compound.values)
        for compound in current.own.values()
    ]
    own_file.write(path, entries, current.mixtures)


def load_compounds(path: str | PathLike[str]) -> list[str]:
    """Add every compound and mixture in a file from `save_compounds`, or none.

    Parameters
    ----------
    path : str or path
        The file.

    Returns
    -------
    list of str
        Each compound's CAS number or identifier.

    Raises
    ------
    EstimationError
        If the file is damaged or too new, or `add_compound` would refuse a compound.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from nannoolal_thermo import registered
    >>> with tempfile.TemporaryDirectory() as folder, registered():
    ...     _ = add_compound("CCO", Tb=351.5)
    ...     save_compounds(path := pathlib.Path(folder, "compounds.json"))
    ...     load_compounds(path)
    ['64-17-5']
    """
    compounds: dict[str, OwnCompound] = {}
    try:
        entries, pairs = own_file.read(path)
        for number, entry in enumerate(entries, start=1):
            try:
                compound = _prepare(entry.smiles, entry.name, entry.values)
            except EstimationError as error:
                raise EstimationError(f"compound {number} ({entry.name}): {error}") from None
            if compounds.setdefault(compound.CAS, compound) is not compound:
                raise EstimationError(f"compound {number} repeats the structure {entry.smiles}.")
        _install(list(compounds.values()), [_mixture(*one) for one in enumerate(pairs, start=1)])
    except EstimationError as error:
        raise EstimationError(f"Nothing was loaded from {path}: {error}") from None
    return list(compounds)


def _mixture(number: int, entry: own_file.PairEntry) -> MixtureData:
    try:
        first, second = (record_of(resolve(f"smiles={one}")).CASs for one in entry.smiles)
        if first == second:
            raise EstimationError("its two compounds are the same.")
        return MixtureData((first, second), entry.smiles, checked_points(entry.points))
    except EstimationError as error:
        raise EstimationError(f"mixture {number}: {error}") from None


def add_values(values: Mapping[str, Mapping[str, Any]]) -> None:
    """By identifier, known values on top of any that a compound has. It keeps its name."""
    additions = []
    for identifier, given in values.items():
        record = record_of(resolve(identifier))
        earlier = (session.current or session.unregistered).own.get(record.CASs)
        one = earlier or OwnCompound(None, usual_smiles(record), {}, record)
        additions.append(replace(one, values={**one.values, **checked_values(given)}))
        compound = Compound(one.CAS, None, additions[-1].values)
        if Compound(one.CAS, None, {}).is_covered:
            compound.require_estimate()  # refuses what cannot be true
    _install(additions)


def _prepare(smiles: Any, name: str | None, given: Mapping[str, Any]) -> OwnCompound:
    """Check everything that does not depend on the other added compounds."""
    from nannoolal_thermo.pure.estimation import estimate
    from nannoolal_thermo.structure.identity import describe

    structure = describe(smiles)
    values = checked_values(given)
    listed = record_by_structure(structure)
    calibration = current.settings.calibration if (current := session.current) else None
    estimated = usual_smiles(listed) if listed else structure.smiles
    estimate(estimated, calibration=calibration, **values)  # refuses what cannot be true
    record = listed or new_record(structure)
    if name is not None:
        name = _checked_name(name, record.CASs)
        record = renamed(record, name)
    return OwnCompound(name, structure.smiles, values, record)


def _checked_name(name: object, CAS: str) -> str:
    from nannoolal_thermo.structure import identity

    if not isinstance(name, str) or not name.strip() or not name.isprintable():
        raise EstimationError(f"A compound's name is one line of text, not {name!r}.")
    name = name.strip()
    if len(name) > MAX_NAME_LENGTH:
        raise EstimationError(f"A compound's name has at most {MAX_NAME_LENGTH} characters.")
    # Our names ignore letter case, so no spelling of one may hide something else.
    for spelling in dict.fromkeys((name, name.lower(), name.upper(), name.capitalize())):
        other = stock_search(spelling) or new_record_named(spelling)
        if other is not None and other.CASs != CAS:
            raise _clash(name, f"{other.common_name} ({other.CASs})")
    try:
        mixture = identifiers.mixture_from_any(name)
    except ValueError:
        pass
    else:
        raise _clash(name, f"the mixture {mixture.name}")
    labelled = name.lower().startswith(("smiles=", "inchi=", "inchikey=", "pubchem="))
    is_structure = identity.is_smiles(name) and not could_be_acronym(name)
    if labelled or is_structure or identifiers.check_CAS(name) or is_identifier(name):
        raise _clash(name, "a structure or a registry number")
    return name


def _clash(name: str, meaning: str) -> EstimationError:
    return EstimationError(f"The name {name!r} already means {meaning}. Choose another name.")


def _install(additions: Sequence[OwnCompound], mixtures: Sequence[MixtureData] = ()) -> None:
    """Put the additions in force together, unless one clashes with a compound already added."""
    with session.LOCK:
        state = session.current or session.unregistered
        compounds = dict(state.own)
        owners = {c.name.casefold(): c for c in compounds.values() if c.name}
        for new in additions:
            key = (new.name or "").casefold()
            owner = owners.get(key)
            if owner is not None and owner.CAS != new.CAS:
                raise _clash(new.name or "", f"your compound {owner.smiles}")
            old = compounds.get(new.CAS)
            if old is not None and old.name and old.name.casefold() != key:
                raise EstimationError(
                    f"{new.smiles} is already your compound {old.name!r}, and a structure has "
                    f"one set of values. To replace them, add it again with name={old.name!r}."
                )
            compounds[new.CAS] = new
            if key:
                owners[key] = new
        state = reduce(
            session.Session.with_mixture, mixtures, state.changed(own=compounds.values())
        )
        if state.mixtures:
            state = provided("session with implied values")(state)
        provided("own data in the hosts")(state)
