"""Dissolved gases in thermosteam, whose liquid's fugacity is x gamma Psat."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from nannoolal_adapters.thermosteam_host.mixing import compound_of
from nannoolal_thermo.activity.contact.parameters import ContactParameters
from nannoolal_thermo.phases import gases
from nannoolal_thermo.phases.fluids import PureFluids


class GasLiquid:
    """The flasher's liquid, with a gas's gamma scaled to make gamma Psat its Henry constant."""

    def __init__(
        self, chemicals: Sequence[Any], compounds: list[Any], parameters: ContactParameters
    ) -> None:
        self.model, fluids = gases.contact_liquids(compounds, parameters)
        if curves := gases.measured_in_water(compounds, [], parameters):
            every = list(range(len(fluids)))
            self.model = gases.with_constants(self.model, every, fluids, curves, self.model.source)
        self.pure, self.is_gas = (
            PureFluids(fluids),
            np.array(list(map(gases.boils_cold, compounds))),
        )
        self.Psats = {i: chemicals[i].Psat for i in np.flatnonzero(self.is_gas).tolist()}

    @classmethod
    def of(cls, chemicals: Sequence[Any], parameters: ContactParameters) -> "GasLiquid | None":
        """None unless there is a gas that can dissolve, and all are compounds of ours."""
        if not any(
            one.Tb and one.Tb < gases.henry.GAS_TB and not one.locked_state for one in chemicals
        ):
            return None
        compounds = list(map(compound_of, chemicals))
        if not all(one and one.value("Tc") and one.value("Pc") for one in compounds):
            return None
        return cls(chemicals, compounds, parameters)

    def ln_gammas_at(self, T: float, xs: np.ndarray) -> np.ndarray:
        found, references = self.model.ln_gammas_at(T, xs[None])[0], self.pure.at(T)[0].ln_fugacity
        # A liquefied gas still boils at its own Psat, as the host's ideal vapour needs.
        solvent = 1 - float(xs @ (self.is_gas & (self.pure.Tcs > T)))
        for i, Psat in self.Psats.items():
            found[i] += solvent * (references[i] - math.log(Psat(T)))
        return found


def keeping_gases(stock: Callable[..., Any], vle: Any, *reactions: Any, **state: Any) -> Any:
    """In place of `VLE._setup`, which keeps a chemical past its Tc or Pc in one phase."""
    T = (*reactions[2:], state.get("T"))[0]
    if T is not None and getattr(vle._thermo.Gamma, "dissolves_gases", False):
        chemicals, flows = vle.chemicals.tuple, vle._imol["l"] + vle._imol["g"]
        present = [chemicals[i] for i in vle.chemicals.get_vle_indices(set(flows.nonzero_keys()))]
        is_hot = [bool(one.Tc and one.Tc <= T) for one in present]
        if any(is_hot) and not all(is_hot) and vle._thermo.Gamma(present).has_gases:
            return stock(vle, *reactions[:2], **(state | {"T": None, "P": None}))
    return stock(vle, *reactions, **state)
