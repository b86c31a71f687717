"""Our binary parameters as two tables of thermo's IPDB, each pair fitted when it is asked for."""

from collections.abc import Callable, Iterator, Mapping
from functools import cache
from typing import Any
from weakref import WeakKeyDictionary

from thermo import interaction_parameters

from nannoolal_adapters.patching import Internal, around
from nannoolal_thermo.compounds import session
from nannoolal_thermo.compounds.complete import complete_compound
from nannoolal_thermo.errors import EstimationError, warn_caller

_TABLES = {"NANNOOLAL PR": "PR", "NANNOOLAL NRTL": "NRTL"}
Entry = dict[str, Any]


def _fitted(model: str, first: str, second: str) -> dict[str, Entry]:
    """The pair's entry under each of its two keys."""
    from nannoolal_thermo.equilibrium.binary.pairs import constant_energies, pair_parameters

    pair = [complete_compound(CAS) for CAS in (first, second)]
    name = {"name": f"{pair[0].name}/{pair[1].name}"}
    keys = f"{first} {second}", f"{second} {first}"
    if model == "PR":
        row = pair_parameters(pair, model, None)
        return dict.fromkeys(keys, name | {"kij": row["kij"], "source": row["source"]})
    found, source = constant_energies(pair, model)
    return {
        key: name | {"bij": found[b], "alphaij": found["alpha"], "source": source}
        for key, b in zip(keys, ("bij", "bji"), strict=True)
    }


class _Table(Mapping[str, Entry]):
    """Keys are two CAS numbers, as in ChemSep's tables. It lists those that were asked for."""

    def __init__(self, model: str) -> None:
        self._model = model
        self._entries: WeakKeyDictionary[session.Session, dict[str, Entry]] = WeakKeyDictionary()

    def _in_force(self) -> dict[str, Entry]:
        return self._entries.setdefault(session.current or session.unregistered, {})

    def __getitem__(self, key: str) -> Entry:
        entries = self._in_force()
        if key not in entries:
            CASs = sorted(set(str(key).split()))
            if len(CASs) != 2:
                raise KeyError(key)
            try:
                entries |= _fitted(self._model, *CASs)
            except EstimationError as error:
                # thermo takes a missing pair for an ideal one, without a word.
                warn_caller(f"No {self._model} parameters for {' with '.join(CASs)}: {error}")
                raise KeyError(key) from None
        return entries[key]

    def __iter__(self) -> Iterator[str]:
        return iter(list(self._in_force()))

    def __len__(self) -> int:
        return len(self._in_force())


_table = cache(_Table)


def show_tables() -> None:
    """Add ours to IPDB under a registration, and else remove them. It loads nothing."""
    database = vars(interaction_parameters).get("IPDB")
    for name, model in _TABLES.items() if database else ():
        if session.current:
            database.tables[name] = _table(model)
            database.metadata[name] = database.metadata[f"ChemSep {model}"] | {
                "source": "nannoolal-thermo"
            }
        else:
            database.tables.pop(name, None)
            database.metadata.pop(name, None)


def _load(stock: Callable[[], None]) -> None:
    stock()
    show_tables()


INTERNALS = [
    Internal(
        "thermo.interaction_parameters:load_all_interaction_parameters",
        around(_load),
        callers=("__getattr__",),
    )
]
