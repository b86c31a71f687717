"""Our activity model and mixing rule as thermosteam's classes. This imports thermosteam."""

import warnings
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Any

import numpy as np
from thermosteam.equilibrium import ActivityCoefficients
from thermosteam.mixture import IdealMixture

from nannoolal_adapters.patching import Internal, Patches, around
from nannoolal_adapters.thermosteam_host.gases import GasLiquid, keeping_gases
from nannoolal_adapters.thermosteam_host.mixing import Molecules, RuledModel
from nannoolal_adapters.thermosteam_host.viscosity import LogarithmicViscosity
from nannoolal_thermo.activity.contact import ContactModel
from nannoolal_thermo.activity.contact.parameters import ContactParameters, load_parameters
from nannoolal_thermo.errors import EstimationError, EstimationWarning
from nannoolal_thermo.properties.curves import Floats

_ICE_POINT = 273.15  # thermosteam keeps a chemical above its Tc out of the liquid
_WIDE_STEP = 0.5  # K


class ContactActivityCoefficients(ActivityCoefficients):
    """Activity coefficients from each chemical's SMILES, for every kind of equilibrium.

    A chemical that the model does not cover has a coefficient of one, with a warning.
    """

    P_dependent, dissolves_gases = False, True
    args = ()  # without arguments, thermosteam's solvers take `f` for plain Python

    def __init__(self, chemicals: Iterable[Any]) -> None:
        self._chemicals = tuple(chemicals)
        self._index = [i for i, chemical in enumerate(self._chemicals) if _is_covered(chemical)]
        smiles = tuple(self._chemicals[i].smiles for i in self._index)
        self._model: Any = _gas_liquid(
            tuple(self._chemicals[i] for i in self._index), load_parameters()
        )
        self.has_gases = self._model is not None and len(smiles) == len(self._chemicals)
        self._model = self._model or _model(smiles, load_parameters())

    @property
    def f(self) -> "ContactActivityCoefficients":
        return self

    def __call__(self, x: Any, T: float, P: float = 101325.0) -> Floats:
        # The host's solvers step a little outside the simplex.
        amounts, is_whole = np.maximum(x, 0.0), len(self._index) == len(self._chemicals)
        covered = amounts if is_whole else amounts[self._index]
        if self._model is None or not (total := sum(covered.tolist())) > 0:
            return np.ones(len(amounts))
        found = np.exp(self._model.ln_gammas_at(float(T), covered / total))
        if is_whole:
            return found
        gammas = np.ones(len(amounts))
        gammas[self._index] = found
        return gammas

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._chemicals,)


def _with_a_wide_step(
    stock: Callable[..., Any], point: Any, f: Any, args: Any, first: float, second: float
) -> Any:
    """Over the host's first step of 1 mK, a dew point's error changes by less than its own noise.

    The secant can then leap below 0 K, from where thermosteam 0.56 does not recover.
    """
    if isinstance(point.gamma, ContactActivityCoefficients) and abs(second - first) < _WIDE_STEP:
        second = first + _WIDE_STEP
    return stock(point, f, args, first, second)


_gas_liquid = lru_cache(maxsize=256)(GasLiquid.of)
# They stay, since a package may be used at any time. They change nothing under another package.
_INTERNALS = [
    Internal("thermosteam.equilibrium:VLE._setup", around(keeping_gases)),
    Internal("thermosteam.equilibrium:DewPoint._solve_T", around(_with_a_wide_step)),
]
Patches(one for one in _INTERNALS if one.is_present())


@lru_cache(maxsize=256)
def _model(smiles: tuple[str, ...], parameters: ContactParameters) -> ContactModel | None:
    if len(smiles) < 2:
        return None
    return ContactModel.from_smiles(
        smiles, xs=np.full(len(smiles), 1 / len(smiles)), T=298.15, parameters=parameters
    )


@lru_cache(maxsize=4096)
def _refusal(smiles: str | None) -> str | None:
    if not smiles:
        return "it has no SMILES"
    try:
        ContactModel.from_smiles([smiles], xs=[1.0], T=298.15)
    except EstimationError as error:
        return str(error).rstrip(".")
    return None


def _is_covered(chemical: Any) -> bool:
    reason = _refusal(chemical.smiles)
    is_gas = chemical.locked_state == "g" or (chemical.Tc and chemical.Tc < _ICE_POINT)
    if reason and not is_gas:
        message = f"{chemical.ID} is taken as ideal in the liquid: {reason}."
        warnings.warn(message, EstimationWarning, stacklevel=1)
    return reason is None


class SolutionMixture(IdealMixture):
    """Ideal in its heats, and with our rules for a liquid's other properties."""

    __slots__ = ()

    # thermosteam builds a mixture again whenever a unit takes a subset of the chemicals.
    @classmethod
    def from_chemicals(cls, chemicals: Any, *args: Any, **kwargs: Any) -> Any:
        mixture = super().from_chemicals(chemicals, *args, **kwargs)
        mixture.mu = LogarithmicViscosity(mixture.mu, range(len(mixture.mu.models)))
        molecules = Molecules(list(chemicals))
        for var in ("V", "mu", "kappa", "sigma"):
            setattr(mixture, var, RuledModel(getattr(mixture, var), molecules, var))
        return mixture
