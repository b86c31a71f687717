"""Add our methods to chemicals' Tb, Tc, Pc and the other constants.

Callers bind those functions by name at import, so replacing them would miss most calls.
But each one reaches its tables through four helpers, which it looks up when it is called.
"""

from collections.abc import Callable, Mapping
from typing import Any

from chemicals import miscdata

from nannoolal_adapters.compound import Compound
from nannoolal_adapters.method_names import ESTIMATE_METHODS, NANNOOLAL, PREDICTED_TABLES, USER
from nannoolal_adapters.patching import Internal, around
from nannoolal_adapters.session import active_compound
from nannoolal_adapters.stored import TABLES, table_values

_NAMES = {key: name for name, (_, key) in TABLES.items()}
_OUR_METHODS = (USER, *ESTIMATE_METHODS)
_FUNCTIONS = {
    "chemicals.critical": ("Tc", "Pc", "Vc", "Zc"),
    "chemicals.acentric": ("omega",),
    "chemicals.phase_change": ("Tb", "Tm", "Hfus"),
    "chemicals.reaction": ("Hfg", "S0g"),
}
Stock = Callable[..., Any]
Tables = Mapping[str, Any]


def _compound(CAS: object, key: object) -> Compound | None:
    return active_compound(CAS) if isinstance(key, str) and key in _NAMES else None


def _list_methods(stock: Stock, tables: Tables, CAS: str, key: str) -> list[str]:
    methods = stock(tables, CAS, key)
    compound = _compound(CAS, key)
    return compound.rank(_NAMES[key], methods) if compound else methods


def _value_by_method(stock: Stock, tables: Tables, CAS: str, key: str, method: str) -> Any:
    if method in _OUR_METHODS and method not in tables and (compound := _compound(CAS, key)):
        return compound.value(_NAMES[key], method)
    return stock(tables, CAS, key, method)


def _best_value(stock: Stock, tables: Tables, CAS: str, key: str) -> Any:
    compound = _compound(CAS, key)
    return compound.chosen_value(_NAMES[key]) if compound else stock(tables, CAS, key)


def _shortcut(stock: Stock, CAS: str, key: str) -> tuple[Any, bool]:
    """The SQLite shortcut holds the stock choice, so miss it where ours is another."""
    # The triple point falls back on the melting point.
    basis = "Tm" if key == "Tt" else key
    if compound := _compound(CAS, basis):
        name = _NAMES[basis]
        if compound.choice(name) != next(table_values(CAS, name), None):
            return None, False
    return stock(CAS, key)


def _with_our_method(methods: tuple[str, ...]) -> tuple[str, ...]:
    stored = tuple(method for method in methods if method not in PREDICTED_TABLES)
    return (*stored, NANNOOLAL, *(method for method in methods if method in PREDICTED_TABLES))


def _with_our_method_types(types: Mapping[str, str]) -> dict[str, str]:
    ours = dict.fromkeys(ESTIMATE_METHODS, miscdata.PREDICTED_GC)
    return {**types, **ours, USER: miscdata.EXPERIMENTAL}


INTERNALS = [
    Internal("chemicals.triple:database_constant_lookup", around(_shortcut), ("Tt",)),
    Internal("chemicals.critical:Tc_all_method_types", _with_our_method_types),
]
for _module, _keys in _FUNCTIONS.items():
    _listers = tuple(f"{key}_methods" for key in _keys)
    INTERNALS += [
        Internal(f"{_module}:list_available_methods_from_df_dict", around(_list_methods), _listers),
        Internal(f"{_module}:retrieve_from_df_dict", around(_value_by_method), _keys),
        Internal(f"{_module}:retrieve_any_from_df_dict", around(_best_value), _keys),
        Internal(f"{_module}:database_constant_lookup", around(_shortcut), _keys),
    ]
INTERNALS += [
    Internal(path, _with_our_method)
    for path in (
        "chemicals.phase_change:Tb_all_methods",
        "chemicals.critical:Tc_all_methods",
        "chemicals.critical:Pc_all_methods",
        "chemicals.critical:Vc_all_methods",
        "chemicals.acentric:omega_all_methods",
        *(f"chemicals:{key}_all_methods" for key in ("Tc", "Pc", "Vc", "omega")),
    )
]
