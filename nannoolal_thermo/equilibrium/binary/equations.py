"""The equations whose binary parameters we fit: ln gamma of both compounds on a grid.

Arrays are indexed by compound, temperature and composition.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar, Self

import numpy as np
from fluids.constants import R
from thermo.eos import PR

from nannoolal_thermo.compounds.complete import CompleteCompound
from nannoolal_thermo.equilibrium.binary.chemsep import uniquac_size
from nannoolal_thermo.properties.curves import Floats

Parameters = dict[str, float]


class Equation(ABC):
    """One model for one pair, at temperatures `T` in K and mole fractions `x` of both compounds."""

    convention: ClassVar[str]
    columns: ClassVar[tuple[str, ...]]
    can_split: ClassVar[bool] = True

    def __init__(self, pair: Sequence[CompleteCompound], T: Floats, x: Floats) -> None:
        self.pair, self.T, self.x = pair, T[:, None], x[:, None, :]

    def at(self, T: Floats) -> Self:
        """At other temperatures."""
        return type(self)(self.pair, T, self.x[:, 0])

    @abstractmethod
    def ln_gammas(self, parameters: Parameters) -> Floats: ...

    @classmethod
    def defaults(cls, pair: Sequence[CompleteCompound]) -> Parameters:
        """Every column, with the values that are no part of a fit or of ChemSep's table."""
        return dict.fromkeys(cls.columns, 0.0)

    def vapour_pressures(self, ours: Floats) -> Floats:
        """The pure liquids' pressures that a simulator would use with this equation."""
        return ours


class LocalComposition(Equation):
    """Two terms a + b/T. A regression's unknowns are each one's value in mid range, and its a."""

    columns: ClassVar[tuple[str, ...]] = ("aij", "aji", "bij", "bji")
    bounds: ClassVar[tuple[Sequence[float], Sequence[float]]] = ([-40.0] * 4, [40.0] * 4)
    starts: ClassVar[Sequence[Sequence[float]]]
    damping: ClassVar[Sequence[float]] = (1e-4, 1e-4, 2e-3, 2e-3)  # pulls each towards zero
    safer_bounds: ClassVar[
        Sequence[tuple[Sequence[float], Sequence[float]]]
    ] = ()  # against two gaps

    def parameters(self, unknowns: Floats) -> Parameters:
        ij, ji, aij, aji = unknowns[:4].tolist()
        middle = float(self.T.mean())
        return {"aij": aij, "aji": aji, "bij": (ij - aij) * middle, "bji": (ji - aji) * middle}

    def _terms(self, p: Parameters) -> Floats:
        """The ij and the ji term. Reversing the first axis of any array swaps i and j."""
        return np.array([p["aij"] + p["bij"] / self.T, p["aji"] + p["bji"] / self.T])


class Nrtl(LocalComposition):
    convention = "tau_ij = aij + bij/T; G_ij = exp(-alpha tau_ij); T in K"
    columns = (*LocalComposition.columns, "alpha")
    starts = ((0.3, 0.3, 0, 0, 0.3), (0.0, 3.0, 0, 0, 0.2), (3.0, 0.0, 0, 0, 0.2))
    bounds = ([-40.0] * 4 + [0.05], [40.0] * 4 + [0.6])
    safer_bounds = tuple(([-40.0] * 4 + [0.05], [40.0] * 4 + [most]) for most in (0.35, 0.25, 0.15))
    damping = (*LocalComposition.damping, 0.0)

    def parameters(self, unknowns: Floats) -> Parameters:
        return super().parameters(unknowns) | {"alpha": float(unknowns[4])}

    def ln_gammas(self, parameters: Parameters) -> Floats:
        x, tau = self.x, self._terms(parameters)
        G = np.exp(-parameters["alpha"] * tau)
        around = x + x[::-1] * G[::-1]
        return x[::-1] ** 2 * ((tau * G**2)[::-1] / around**2 + tau * G / around[::-1] ** 2)


class Wilson(LocalComposition):
    convention = "ln Lambda_ij = aij + bij/T; T in K"
    starts = ((-0.3, -0.3, 0, 0), (0.5, -2.0, 0, 0), (-2.0, 0.5, 0, 0))
    can_split = False

    def ln_gammas(self, parameters: Parameters) -> Floats:
        x, Lambda = self.x, np.exp(self._terms(parameters))
        around = x + x[::-1] * Lambda
        return -np.log(around) + x[::-1] * (Lambda / around - (Lambda / around)[::-1])


class Uniquac(LocalComposition):
    convention = "tau_ij = exp(aij + bij/T); T in K; z = 10; with these r and q, and q' = q"
    columns = (*LocalComposition.columns, "ri", "qi", "rj", "qj")
    starts = ((-0.1, -0.1, 0, 0), (0.4, -1.0, 0, 0), (-1.0, 0.4, 0, 0))

    def __init__(self, pair: Sequence[CompleteCompound], T: Floats, x: Floats) -> None:
        super().__init__(pair, T, x)
        self.r, self.q = np.transpose([uniquac_size(one) for one in pair])[:, :, None, None]

    @classmethod
    def defaults(cls, pair: Sequence[CompleteCompound]) -> Parameters:
        sizes = [size for compound in pair for size in uniquac_size(compound)]
        return super().defaults(pair) | dict(zip(cls.columns[4:], sizes, strict=True))

    def ln_gammas(self, parameters: Parameters) -> Floats:
        x, r, q, tau = self.x, self.r, self.q, np.exp(self._terms(parameters))
        V, F = r / (r * x).sum(axis=0), q / (q * x).sum(axis=0)
        combinatorial = 1 - V + np.log(V) - 5 * q * (1 - V / F + np.log(V / F))
        theta = F * x
        around = theta + (theta * tau)[::-1]
        residual = 1 - np.log(around) - theta / around - tau * (theta / around)[::-1]
        return combinatorial + q * residual


class PengRobinson(Equation):
    """The liquid's fugacity coefficients over the pure liquids', at the higher Psat."""

    convention = "a_ij = (1 - kij) sqrt(a_i a_j); Peng-Robinson 1976, with our Tc, Pc and omega"
    columns = ("kij",)

    def __init__(self, pair: Sequence[CompleteCompound], T: Floats, x: Floats) -> None:
        super().__init__(pair, T, x)
        constants = [{key: one.require(key) for key in ("Tc", "Pc", "omega")} for one in pair]
        pure = [[PR(T=t, P=1e5, **given) for t in T.tolist()] for given in constants]
        self.Psat = np.array([[eos.Psat(eos.T) for eos in row] for row in pure])[:, :, None]
        P, RT = np.maximum(self.Psat.max(axis=0), 1e5), R * self.T
        self.A = np.array([[eos.a_alpha for eos in row] for row in pure])[:, :, None] * P / RT**2
        self.B = np.array([row[0].b for row in pure])[:, None, None] * P / RT

    def vapour_pressures(self, ours: Floats) -> Floats:
        return self.Psat

    def ln_gammas(self, parameters: Parameters) -> Floats:
        x = self.x
        cross = (1 - parameters["kij"]) * np.sqrt(self.A.prod(axis=0))
        partial = x * self.A + x[::-1] * cross
        A, B = (x * partial).sum(axis=0), (x * self.B).sum(axis=0)
        return self._ln_phis(A, B, partial) - self._ln_phis(self.A, self.B, self.A)

    def _ln_phis(self, A: Floats, B: Floats, partial: Floats) -> Floats:
        Z, root = _liquid_root(A, B), math.sqrt(2)
        attraction = np.log((Z + (1 + root) * B) / (Z + (1 - root) * B)) * A / (2 * root * B)
        return self.B / B * (Z - 1) - np.log(Z - B) - (2 * partial / A - self.B / B) * attraction


def _liquid_root(A: Floats, B: Floats) -> Floats:
    """The cubic's least real root above B."""
    companion = np.zeros((*A.shape, 3, 3))
    companion[..., 0, :] = np.stack([1 - B, 3 * B**2 + 2 * B - A, A * B - B**2 - B**3], axis=-1)
    companion[..., 1, 0] = companion[..., 2, 1] = 1.0
    roots = np.linalg.eigvals(companion)
    return np.where((roots.imag == 0) & (roots.real > B[..., None]), roots.real, np.inf).min(
        axis=-1
    )


EQUATIONS: dict[str, type[Equation]] = {
    "NRTL": Nrtl,
    "UNIQUAC": Uniquac,
    "Wilson": Wilson,
    "PR": PengRobinson,
}
