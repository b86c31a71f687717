"""A thermosteam `Thermo` of complete compounds, with our activity model."""

import sys
from typing import Any

from nannoolal_adapters.thermosteam_host.chemical import thermosteam_chemical
from nannoolal_thermo.compounds.lists import Compounds, named_compounds, refusing
from nannoolal_thermo.equilibrium.cautions import ideal_vapour_cautions
from nannoolal_thermo.errors import EstimationError, warn_caller
from nannoolal_thermo.extras import import_extra


def to_thermosteam(compounds: Compounds) -> Any:
    """Build BioSTEAM's property package for these compounds, with measured data first.

    Each chemical's ``Hf`` and ``S0`` are for its ``phase_ref``, its phase at 298.15 K and 1 atm.
    Vapour-liquid, liquid-liquid and solid-liquid equilibrium use our activity model, and gases
    dissolve. A liquid has our density, viscosity, conductivity and surface tension, but no heat of
    mixing. The vapour is ideal. Needs Python 3.12 or later.

    Parameters
    ----------
    compounds : dict or list
        Chemical IDs and their identifiers, or identifiers that are their own IDs.

    Returns
    -------
    thermosteam.Thermo
        For ``biosteam.settings.set_thermo``.

    Raises
    ------
    EstimationError
        Naming a compound that is unknown, listed twice or lacks a property, or whose ID
        thermosteam uses for something else.
    ImportError
        Without the ``biosteam`` extra.

    Examples
    --------
    >>> package = to_thermosteam({"Water": "water", "Glucose": "glucose"})  # doctest: +SKIP
    >>> [chemical.phase_ref for chemical in package.chemicals]  # doctest: +SKIP
    ['l', 's']
    """
    purpose = "to_thermosteam"
    if sys.version_info < (3, 12):
        purpose += " runs on Python 3.12 or later, and there it"
    thermosteam = import_extra("thermosteam", "biosteam", purpose)
    from nannoolal_adapters.thermosteam_host.models import (
        ContactActivityCoefficients,
        SolutionMixture,
    )

    named = named_compounds(compounds, "thermosteam")
    for caution in ideal_vapour_cautions(named.values()):
        warn_caller(f"{caution}. thermosteam's has none, so its equilibria may be far off.")
    members = []
    for name, compound in named.items():
        with refusing(name, "thermosteam"):
            members.append(thermosteam_chemical(thermosteam, name, compound))
            _check_name(thermosteam, name)
    _drop_taken_aliases(members)
    chemicals = thermosteam.Chemicals(members)
    chemicals.compile()
    ContactActivityCoefficients(chemicals)  # warns now of any that it cannot cover
    mixture = SolutionMixture.from_chemicals(chemicals)
    return thermosteam.Thermo(chemicals, mixture, Gamma=ContactActivityCoefficients)


def _check_name(thermosteam: Any, name: str) -> None:
    """A chemical becomes an attribute of the compiled chemicals, beside their own."""
    taken = ("tuple", "size", "IDs", "CASs", "MW", "Hf", "LHV", "HHV")
    if name in taken or name.startswith("_") or hasattr(thermosteam.CompiledChemicals, name):
        raise EstimationError("thermosteam uses that name itself. Choose another.")


def _drop_taken_aliases(chemicals: list[Any]) -> None:
    """thermosteam makes a formula an alias, and fails if the user gave it to an isomer as its ID.

    It leaves out an alias that two chemicals share, so each also lists its own ID.
    """
    for chemical in chemicals:
        chemical.aliases.add(chemical.ID)
