"""The method names that we give the hosts, and what the hosts' own names stand for."""

import tomllib
from importlib.resources import files

_HOST = tomllib.loads(files(__package__).joinpath("host_methods.toml").read_text("utf-8"))
PREDICTED_TABLES = frozenset(_HOST["predicted_tables"])
MIXED_TABLES = frozenset(_HOST["mixed_tables"])
MISREAD_CURVES = frozenset(_HOST["misread_curves"])
REVIEWED = frozenset(_HOST["reviewed"])
PREDICTIVE_METHODS = {kind: frozenset(names) for kind, names in _HOST["predictive_methods"].items()}
PREFERRED_METHODS: dict[str, str] = _HOST["preferred_methods"]

# chemicals' omega from whichever Psat, Tc and Pc it had: as good or as bad as they are.
DERIVED_OMEGA = "ACENTRIC_DEFINITION"

USER = "USER"
NANNOOLAL = "NANNOOLAL"
_BY_SOURCE = {
    "nannoolal": NANNOOLAL,
    "nannoolal_fallback": "NANNOOLAL_FALLBACK",
    "constantinou_gani": "CONSTANTINOU_GANI",
    # The hosts have a JOBACK of their own, whose value can differ from ours.
    "joback": "JOBACK_AUTO",
    "atom_increments": "ATOM_INCREMENTS",
}
ESTIMATE_METHODS = tuple(_BY_SOURCE.values())


def method_name(source: str) -> str:
    """The host's name for the method in an `Estimate.source` text.

    >>> method_name("constantinou_gani: second order")
    'CONSTANTINOU_GANI'
    """
    return _BY_SOURCE.get(source.partition(":")[0], NANNOOLAL)
