"""Our mixing rules in thermo's `Mixture`, wherever it has no fit to measurements."""

from collections.abc import Callable
from typing import Any

from nannoolal_adapters.patching import Internal, around
from nannoolal_thermo.compounds import session
from nannoolal_thermo.compounds.host_names import WATER


def _set_sources(stock: Callable[[Any], None], mixture: Any) -> None:
    stock(mixture)
    current = session.current
    is_molecular = all(one.smiles and "." not in one.smiles for one in mixture.Chemicals)
    if current is None or len(mixture.CASs) < 2 or not is_molecular:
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
