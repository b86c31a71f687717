"""Our vapour, our liquid and the two roots of the equation of state, as thermo's phases."""

import math
from typing import Any, Self

import numpy as np
import thermo

from nannoolal_thermo._moved import known_to_json
from nannoolal_thermo.activity.excess_gibbs import ln_gammas_and_slopes
from nannoolal_thermo.phases.cubic_mixture import CubicMixture, EquationOfState, State, Vapour
from nannoolal_thermo.phases.departure_phase import DeparturePhase
from nannoolal_thermo.phases.excess_volume import ExcessVolume
from nannoolal_thermo.phases.fluids import Fluid, PureFluids
from nannoolal_thermo.phases.peng_robinson import Root
from nannoolal_thermo.phases.solutions.solution import Solution
from nannoolal_thermo.phases.solutions.thermo_mixtures import sourced
from nannoolal_thermo.properties import ATMOSPHERE, R

_UNLIKENESS = 0.1  # in ln phi, for each unit of ln(Tc) between a compound and its solvent


class _CubicPhase(DeparturePhase):
    """A phase of a `CubicMixture`, on one root."""

    ROOT: Root
    composition_independent = False
    pure_references, pure_reference_types = ("HeatCapacityGases",), (thermo.HeatCapacityGas,)
    obj_references: tuple[str, ...] = (
        *("HeatCapacityGases", "result", "constants", "correlations", "settings"),
    )
    model_attributes: tuple[str, ...] = ("Hfs", "Gfs", "Sfs", "HeatCapacityGases", "fluids")
    mixture: Any

    def __init__(self, *, fluids: list[Fluid], T: float, P: float, zs: Any, **rest: Any) -> None:
        self.fluids, self.T, self.P, self.zs, self.N = fluids, T, P, zs, len(fluids)
        self.__dict__.update(rest)
        self._custom_from_json()

    def __repr__(self) -> str:
        return f"{type(self).__name__}(T={self.T!r}, P={self.P!r}, zs={self.zs!r})"

    def to_TP_zs(self, T: float, P: float, zs: Any) -> Self:
        new = self.__class__.__new__(self.__class__)
        new.__dict__ = {name: getattr(self, name) for name in (*self.model_attributes, "mixture")}
        new.T, new.P, new.zs, new.N = T, P, zs, self.N
        return new

    def solved(self, slopes: bool = False) -> State:
        """The equation's state."""
        mixture: CubicMixture = self.mixture
        return mixture.state(self.T, self.P, np.array(self.zs), self.ROOT, slopes)

    def _find_ln_phis(self) -> np.ndarray:
        return self.solved().ln_phis

    def _find_departures(self) -> tuple[float, float]:
        return self.mixture.departures(self.T, self.P, np.array(self.zs), self.ROOT)

    def dlnphis_dns(self) -> list[list[float]]:
        return np.array(self.solved(slopes=True).slopes).tolist()

    dlnphis_dzs = dlnphis_dns

    def gammas(self) -> list[float]:
        """Each fugacity coefficient over the pure compound's, at this T and P."""
        pure = [self.mixture.state(self.T, self.P, x, self.ROOT).ln_phis for x in np.eye(self.N)]
        return np.exp(np.minimum(self.lnphis() - np.diagonal(pure), 700.0)).tolist()


@known_to_json
class RealGas(_CubicPhase):
    """The vapour over a `CompressibleLiquid`: Peng-Robinson, with dimers for carboxylic acids."""

    ROOT: Root = "gas"
    phase = force_phase = "g"
    is_gas, is_liquid = True, False

    def _custom_from_json(self, *_: Any) -> None:
        self.mixture = Vapour(self.fluids)


class CubicPhase(_CubicPhase):
    """A phase of the equation of state. `interactions` has its kij and their half-widths."""

    model_attributes = (*_CubicPhase.model_attributes, "interactions")
    interactions: list[list[list[float]]]

    def _custom_from_json(self, *_: Any) -> None:
        self.mixture = EquationOfState(self.fluids, self.interactions)

    def kijs(self) -> list[list[float]]:
        """The matrix at this temperature."""
        return self.mixture.kijs(self.T).tolist()

    @property
    def eos_mix(self) -> Any:
        """thermo's plain Peng-Robinson at this state, with these kij but its own alpha."""
        constants = {name: getattr(self.constants, name) for name in ("Tcs", "Pcs", "omegas")}
        return thermo.PRMIX(T=self.T, P=self.P, zs=self.zs, kijs=self.kijs(), **constants)

    def _set_mechanical_critical_point(self) -> None:
        self._mechanical_critical_T, self._mechanical_critical_P = T, P = (
            self.eos_mix.mechanical_critical_point()
        )
        self._mechanical_critical_V = self.eos_mix.Zc * R * T / P

    def ln_phi_margins(self) -> np.ndarray:
        """The half-widths of the 90% intervals of ln phi, from those of the kij.

        A light gas feels its kij little, so there is also an error that grows with the gap in Tc.
        """
        shifted = np.array(self.interactions)
        shifted[1] += 0.01 * shifted[-1]
        moved = EquationOfState(self.fluids, shifted.tolist())
        ln_phis = moved.state(self.T, self.P, np.array(self.zs), self.ROOT).ln_phis
        ln_Tcs = np.log(self.mixture.pure.Tcs)
        gaps = np.abs(ln_Tcs[:, None] - ln_Tcs) @ self.zs
        return np.hypot(100 * (ln_phis - self.lnphis()), _UNLIKENESS * gaps)


@known_to_json
class CubicGas(CubicPhase):
    """On the root with the largest volume."""

    ROOT: Root = "vapour"
    phase = "g"
    is_gas, is_liquid = True, False


@known_to_json
class CubicLiquid(CubicPhase):
    """On the root with the least volume. `excess` is the activity model behind its kij."""

    ROOT: Root = "liquid"
    STIFFNESS, phase = 1e6, "l"
    is_gas, is_liquid = False, True
    model_attributes = (*CubicPhase.model_attributes, "excess")
    obj_references = (*CubicPhase.obj_references, "excess")
    excess: Any

    @property
    def GibbsExcessModel(self) -> Any:
        """That model at this state, as any default liquid has it. The flash does not use it."""
        if self.excess is None:
            raise AttributeError("no activity model covers these compounds")
        return self.excess.to_T_xs(self.T, self.zs)


@known_to_json
class CompressibleLiquid(DeparturePhase, thermo.GibbsExcessLiquid):
    """f_i = x_i gamma_i f_i(T) exp(integral of V_i dP / RT), with each partial molar volume.

    `volume_terms` are the arguments of its `ExcessVolume`.
    """

    STIFFNESS = 1e7
    model_attributes = (*thermo.GibbsExcessLiquid.model_attributes, "fluids", "volume_terms")

    def __init__(
        self, *, fluids: list[Fluid], volume_terms: dict[str, list], **arguments: Any
    ) -> None:
        super().__init__(**arguments)
        self.fluids, self.volume_terms = fluids, volume_terms
        self._custom_from_json()

    def _custom_from_json(self, *_: Any) -> None:
        self.mixture, self.excess_volume = (
            PureFluids(self.fluids),
            ExcessVolume(**self.volume_terms),
        )

    def transfer_data(self, new: Any, *state: Any) -> Any:
        new.fluids, new.mixture = self.fluids, self.mixture
        new.volume_terms, new.excess_volume = self.volume_terms, self.excess_volume
        return super().transfer_data(new, *state)

    def to_TP_zs(self, T: float, P: float, zs: Any) -> Self:
        return thermo.GibbsExcessLiquid.to_TP_zs(self, T, P, zs)

    def _find_ln_phis(self) -> np.ndarray:
        pure = self.mixture.ln_liquid_fugacities(self.T, self.P) - math.log(self.P)
        pressed = self.excess_volume.ln_phis(self.T, self.P, np.array([self.zs]))[0]
        return pure + pressed + self.GibbsExcessModel.lngammas()

    def _VE(self, order: int) -> float:
        return float(
            self.excess_volume.partial_volumes(self.T, np.array([self.zs]), order)[0] @ self.zs
        )

    def _find_departures(self) -> tuple[float, float]:
        (H, V), VE = np.array(self.mixture.liquids(self.T, self.P)) @ self.zs, self._VE(0)
        return float(H) + (self.P - ATMOSPHERE) * VE, float(V) + VE

    def H_dep(self) -> float:
        def of_mixing() -> float:  # which V need not wait for
            return self.GibbsExcessModel.HE() - (self.P - ATMOSPHERE) * self.T * self._VE(1)

        return super().H_dep() + self._kept("_of_mixing", of_mixing)

    def rho_mass(self) -> float:
        value, rule = super().rho_mass(), self.correlations.VolumeLiquidMixture
        if not (terms := getattr(rule, "solution", None)):
            return value
        return sourced(value, "rhol", lambda: Solution(terms, self.T, self.zs))

    def dlnphis_dns(self) -> list[list[float]]:
        T, xs, volume = self.T, np.array([self.zs]), self.excess_volume
        pressed = volume.factor(T, self.P) * volume.terms.ln_gammas_and_slopes(T, xs)[1]
        return (ln_gammas_and_slopes(self.GibbsExcessModel, T, xs)[1] + pressed)[0].tolist()
