"""Our models as thermo's `GibbsExcess`, and ln gamma of many liquids from any such model."""

import math
from typing import Any, Self

import numpy as np
from thermo.activity import GibbsExcess

from nannoolal_thermo.activity.pairs.terms import PairTerms
from nannoolal_thermo.activity.quasichemical import Contacts, Isotherm
from nannoolal_thermo.errors import EstimationError
from nannoolal_thermo.properties import R

Fractions = list[float] | np.ndarray

LN_LARGEST = 700.0
_ROUNDING = 1e-6  # a finite difference at infinite dilution may step this far below zero


class QuasiChemicalModel(GibbsExcess):
    """thermo's interface to the `Isotherm` that a subclass makes, with exact derivatives.

    Away from sum(xs) = 1, GE is that of sum(xs) moles, so dGE_dxs is the partial molar GE.
    """

    UNSAVED: tuple[str, ...] = ("_isotherm", "_liquid", "_terms", "_found", "_rate")
    __slots__ = UNSAVED  # thermo reads only the last subclass's, which lists them all again
    _isotherm: Isotherm | None
    _liquid: Contacts | None
    _terms: PairTerms | None  # of measured pairs
    _found: np.ndarray | None  # ln gamma
    _rate: float | None

    def _make_isotherm(self) -> Isotherm:
        raise NotImplementedError

    def _custom_from_json(self, *_: Any) -> None:
        """Set up what is not saved; thermo calls this on a model that it has just read."""
        self._isotherm = self._liquid = self._terms = self._found = self._rate = None

    def _start(self, T: float, xs: Fractions, count: int) -> None:
        self._set_state(T, xs, count)
        self._custom_from_json()
        if abs(sum(xs) - 1) > 1e-3:
            raise EstimationError(f"The mole fractions sum to {sum(xs):g}, not 1.")

    def _set_state(self, T: float, xs: Fractions, count: int) -> None:
        if not 0 < T < math.inf:
            raise EstimationError(f"The temperature must be above 0 K and finite, not {T}.")
        if len(xs) != count:
            raise EstimationError(f"{count} compounds have {len(xs)} mole fractions.")
        if not (min(xs) >= -_ROUNDING and 0 < sum(xs) < math.inf):
            raise EstimationError(f"The mole fractions lie between 0 and 1, unlike {list(xs)}.")
        self.T, self.N, self.vectorized = T, count, isinstance(xs, np.ndarray)
        self.xs = xs.astype(float) if isinstance(xs, np.ndarray) else list(xs)

    def _share_with(self, new: Self) -> None:
        """What does not depend on the state. A flash does this many times, so speed matters."""
        for name in ("source", *self._model_attributes, *self.UNSAVED):
            setattr(new, name, getattr(self, name))

    def to_T_xs(self, T: float, xs: Fractions) -> Self:
        """The same model at another temperature, in K, and other mole fractions."""
        new = self.__class__.__new__(self.__class__)
        self._share_with(new)
        new._set_state(T, xs, self.N)
        new._isotherm = self._isotherm if T == self.T else None
        new._liquid = new._found = new._rate = None
        return new

    def __getstate__(self) -> dict[str, Any]:
        names = ("T", "xs", "source", *self._model_attributes)
        return {"version": self.json_version} | {name: getattr(self, name) for name in names}

    def __setstate__(self, state: Any) -> None:
        if isinstance(state, tuple):  # Python's own form for slots, in which 0.2.0 saved `Knox`
            state = state[1] | {"version": 1}
        if state["version"] > self.json_version:
            raise EstimationError("A later release of nannoolal-thermo wrote this activity model.")
        for name in state.keys() & {"source", *self._model_attributes}:
            setattr(self, name, state[name])
        self._set_state(state["T"], state["xs"], len(state["xs"]))
        self._custom_from_json()

    def _fractions(self) -> np.ndarray:
        xs = [max(x, 0.0) for x in self.xs] if min(self.xs) < 0 else self.xs
        total = sum(xs)
        return np.array(xs if abs(total - 1) < 1e-15 else [x / total for x in xs], float)

    def _solved(self) -> tuple[Isotherm, np.ndarray, Contacts]:
        """The pure liquids, the mole fractions, and their mixture."""
        xs = self._fractions()
        if self._isotherm is None:
            self._isotherm = self._make_isotherm()
        if self._liquid is None:
            self._liquid = self._isotherm.mix(xs)
        return self._isotherm, xs, self._liquid

    def _ln_gammas(self) -> np.ndarray:
        if self._found is None:
            self._found = self._find_ln_gammas()
        return self._found

    def _find_ln_gammas(self) -> np.ndarray:
        isotherm, xs, mixed = self._solved()
        return isotherm.ln_gammas(xs, mixed) + self._of_pairs(xs, 0)

    def _of_pairs(self, xs: np.ndarray, order: int) -> np.ndarray:
        """What the pairs' own terms add to ln gamma, or to a derivative of it by T."""
        return self._terms.ln_gammas(self.T, xs[None], order)[0] if self._terms else 0.0 * xs

    def _dln_gammas_dT(self) -> np.ndarray:
        isotherm, xs, mixed = self._solved()
        rates = mixed.dln_G_dT(isotherm.slope) - isotherm.pure_dln_G_dT
        return (isotherm.Z * rates).sum(axis=1) + self._of_pairs(xs, 1)

    def _like_xs(self, values: np.ndarray) -> Any:
        return values if self.vectorized else values.tolist()

    def lngammas(self) -> Fractions:
        return self._like_xs(self._ln_gammas().copy())

    def gammas(self) -> Fractions:
        logarithms = self._ln_gammas().tolist()
        if not math.hypot(*logarithms) < LN_LARGEST:
            logarithms = np.clip(logarithms, -LN_LARGEST, LN_LARGEST).tolist()
        found = list(map(math.exp, logarithms))
        return np.array(found) if self.vectorized else found

    def GE(self) -> float:
        return R * self.T * float(self._ln_gammas().dot(self.xs))

    def _mean_rate(self, xs: np.ndarray) -> float:
        """sum x_i dln(gamma_i)/dT."""
        return float(xs @ self._dln_gammas_dT())

    def dGE_dT(self) -> float:
        if self._rate is None:
            self._rate = self._mean_rate(self._fractions())
        return self.GE() / self.T + R * self.T * self._rate * sum(self.xs)

    def d2GE_dT2(self) -> float:
        isotherm, xs, liquid = self._solved()
        mixed, pure = (
            one.curvature(isotherm.slope, isotherm.bend) for one in (liquid, isotherm.pure)
        )
        bend = mixed + xs @ (self._of_pairs(xs, 2) - pure)
        per_mole = 2 * xs @ self._dln_gammas_dT() + self.T * bend
        return float(R * per_mole * sum(self.xs))

    def dGE_dxs(self) -> Fractions:
        return self._like_xs(R * self.T * self._ln_gammas())

    def d2GE_dTdxs(self) -> Fractions:
        return self._like_xs(R * (self._ln_gammas() + self.T * self._dln_gammas_dT()))

    def d2GE_dxixjs(self) -> list[list[float]] | np.ndarray:
        isotherm, xs, mixed = self._solved()
        slopes = isotherm.size_slopes(xs) + mixed.residual_slopes(isotherm.Z)
        if self._terms:
            slopes += self._terms.ln_gammas_and_slopes(self.T, xs[None])[1][0]
        return self._like_xs(R * self.T * slopes / sum(self.xs))


def ln_gammas_of(model: Any, T: float, xs: np.ndarray) -> np.ndarray:
    """ln gamma, with a row for each row of `xs`."""
    if hasattr(model, "ln_gammas_at"):
        return model.ln_gammas_at(T, xs)
    return np.log(np.maximum([state.gammas() for state in _states(model, T, xs)], 1e-300))


def ln_gammas_and_slopes(model: Any, T: float, xs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """ln gamma and its slopes by the mole numbers, for one mole of each row of `xs`."""
    if hasattr(model, "ln_gammas_and_slopes_at"):
        return model.ln_gammas_and_slopes_at(T, xs)
    states = _states(model, T, xs)
    gammas = np.maximum([state.gammas() for state in states], 1e-300)
    return np.log(gammas), np.array([state.dgammas_dns() for state in states]) / gammas[:, :, None]


def _states(model: Any, T: float, xs: np.ndarray) -> list[Any]:
    states = []
    for x in xs.tolist():
        model = model.to_T_xs(T, x)  # from the last one, which holds what depends on T alone
        states.append(model)
    return states
