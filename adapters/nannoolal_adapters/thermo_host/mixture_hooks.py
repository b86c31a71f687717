"""Our mixing rules in thermo's `Mixture`, wherever it has no fit to measurements."""

from collections.abc import Callable
from typing import Any

from nannoolal_adapters.patching import Internal, around
from nannoolal_thermo.compounds import session
from nannoolal_thermo.compounds.host_names import WATER

_ICE_POINT, _LIGHTEST_TC = 273.15, 430.0  # K; the second is above a liquefied gas's


def _is_like_our_data(chemicals: list[Any]) -> bool:
    """Water and organic molecules, with any gases in them. Elsewhere thermo's rules do as well."""
    liquids = [one for one in chemicals if not (one.Tc and one.Tc < _ICE_POINT)]
    return any(not one.Tc or one.Tc > _LIGHTEST_TC for one in liquids) and all(
        one.CAS == WATER or ("C" in one.atoms and one.smiles and "." not in one.smiles)
        for one in liquids
    )


def _set_sources(stock: Callable[[Any], None], mixture: Any) -> None:
    stock(mixture)
    current = session.current
    if current is None or len(mixture.CASs) < 2 or not _is_like_our_data(mixture.Chemicals):
        return
    from nannoolal_thermo.phases.solutions import heat_capacity, thermo_mixtures

    solution = {"CASs": list(mixture.CASs)}
    if current.own or current.mixtures:  # which may be gone before a property is asked for
        thermo_mixtures.filled(solution)
    thermo_mixtures.give_rules(mixture, solution, keep_fits=True)
    if WATER in mixture.CASs and mixture.HeatCapacityLiquidMixture.method == "LINEAR":
        mixture.HeatCapacityLiquidMixture = heat_capacity.SolutionHeatCapacity.in_place_of(
            mixture.HeatCapacityLiquidMixture, solution
        )


INTERNALS = [Internal("thermo:Mixture.set_TP_sources", around(_set_sources))]
