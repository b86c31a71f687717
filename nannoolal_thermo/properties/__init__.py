"""The registry: what each property is, stated once in properties.csv."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from nannoolal_thermo.errors import EstimationError
from nannoolal_thermo.storage import shipped_rows

ATMOSPHERE = 101325.0  # Pa
T_STANDARD = 298.15  # K
R = 8.31446261815324  # J/mol/K
Z_90 = 1.645  # the half-width of a 90% interval, in standard deviations


class Property(NamedTuple):
    """One row of the registry. Values are in `unit`; tables for people use `shown_unit`."""

    name: str
    is_derived: bool
    is_curve: bool
    phase: str  # of a curve: "gas", "liquid" or "solid"
    unit: str
    is_signed: bool  # its interval is a difference either way, not a factor
    takes_points: bool
    label: str
    quantity: str
    shown_unit: str
    shown_scale: float
    aliases: tuple[str, ...]


def _from_row(row: dict[str, str]) -> Property:
    return Property(
        name=row["name"],
        is_derived={"primary": False, "derived": True}[row["stage"]],
        is_curve={"constant": False, "curve": True}[row["kind"]],
        phase=row["phase"],
        unit=row["unit"],
        is_signed={"relative": False, "absolute": True}[row["interval"]],
        takes_points={"": False, "yes": True}[row["points"]],
        label=row["label"],
        quantity=row["quantity"],
        shown_unit=row["shown_unit"],
        shown_scale=float(row["shown_scale"]),
        aliases=tuple(filter(None, row["aliases"].split("|"))),
    )


PROPERTIES = {
    row["name"]: _from_row(row) for row in shipped_rows(Path(__file__).with_name("properties.csv"))
}
CONSTANTS = tuple(one for one in PROPERTIES.values() if not one.is_curve)
CURVES = tuple(one for one in PROPERTIES.values() if one.is_curve)
CONSTANT_UNITS = {one.name: one.unit for one in CONSTANTS}
CURVE_UNITS = {one.name: one.unit for one in CURVES}
PRIMARY_CONSTANTS = tuple(one.name for one in CONSTANTS if not one.is_derived)
PRIMARY_CURVES = tuple(one.name for one in CURVES if not one.is_derived)
DERIVED_CONSTANTS = tuple(one.name for one in CONSTANTS if one.is_derived)
DERIVED_CURVES = tuple(one.name for one in CURVES if one.is_derived)
DERIVED = DERIVED_CONSTANTS + DERIVED_CURVES
FUSION = "Hfus"

SIGNED = tuple(one.name for one in PROPERTIES.values() if one.is_signed)
POINT_KEYWORDS = {one.name: f"{one.name}_points" for one in CURVES if one.takes_points}
KNOWN_KEYWORDS = (*CONSTANT_UNITS, *POINT_KEYWORDS.values())


def property_named(name: str) -> Property:
    """A property's entry in the registry.

    Parameters
    ----------
    name : str
        The property's name, such as "Pc" or "rhol".

    Returns
    -------
    Property
        Its unit, kind, label and so on.

    Raises
    ------
    EstimationError
        If no property has that name.

    Examples
    --------
    >>> property_named("Pc").unit
    'Pa'
    """
    if name not in PROPERTIES:
        raise EstimationError(
            f"No property is called {name!r}; choose from {', '.join(PROPERTIES)}."
        )
    return PROPERTIES[name]


def chosen_properties(names: str | Iterable[str]) -> tuple[str, ...]:
    """The registry's names for these, which may be in any letter case or parted by commas.

    >>> chosen_properties(["tb,Psat", "MW", "Tb"])
    ('Tb', 'Psat')
    """
    texts = [names] if isinstance(names, str) else map(str, names)
    words = [word for text in texts for word in text.replace(",", " ").split()]
    if not words:
        raise EstimationError(f"Name at least one property of {', '.join(PROPERTIES)}.")
    spellings = {name.casefold(): name for name in PROPERTIES}
    words = [word for word in words if word.casefold() != "mw"]  # always there
    return tuple(dict.fromkeys(property_named(spellings.get(w.casefold(), w)).name for w in words))
