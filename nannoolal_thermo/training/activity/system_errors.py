"""The error of an activity model on each measured system. No answer is an infinite error."""

from collections.abc import Callable
from typing import Protocol

import numpy as np
import pandas as pd
from scipy.special import expit, log_expit, logit

from nannoolal_thermo.activity.contact.liquids import ContactIsotherm, WarmSolver
from nannoolal_thermo.training.activity.predictions import Predictor, partial_pressures
from nannoolal_thermo.training.activity.priors import dortmund

_LOGITS = 2.5 * np.sinh(np.linspace(-3.0, 3.0, 121))  # of x, finest in the middle
_BINODAL_POINTS = 5  # of each system, spread over its temperatures


class Contender(Protocol):
    """A model to score. Its values are NaN where it has none."""

    def states(self, rows: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
        """ln gamma of both compounds, and HE, for each row."""

    def partial_pressures(self, rows: pd.DataFrame) -> np.ndarray:
        """Pa, of both compounds."""

    def isotherm(self, first: str, second: str, T: float, xs: np.ndarray) -> np.ndarray:
        """ln gamma of both compounds at each composition."""


class Ours:
    """The contact model."""

    def __init__(self, predictor: Predictor) -> None:
        self.predictor = predictor

    def states(self, rows: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
        return self.predictor(rows)[:2]

    def partial_pressures(self, rows: pd.DataFrame) -> np.ndarray:
        return partial_pressures(self.predictor.with_own_vapours(rows), self.states(rows)[0])

    def isotherm(self, first: str, second: str, T: float, xs: np.ndarray) -> np.ndarray:
        compounds = np.array([self.predictor.profile(smiles).row for smiles in (first, second)])
        isotherm = ContactIsotherm(WarmSolver(compounds, self.predictor.parameters.energies), T)
        terms = self.predictor.terms(first, second)
        return isotherm.ln_gammas(xs, isotherm.mix(xs)) + (terms.ln_gammas(T, xs) if terms else 0.0)


class Dortmund:
    """Dortmund UNIFAC as thermo ships it, under an ideal gas."""

    def states(self, rows: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
        values, states = np.full((len(rows), 3), np.nan), rows[["T", "x"]].to_numpy().tolist()
        for pair, places in rows.groupby(["first", "second"]).indices.items():
            if model := dortmund(*pair):
                for place in places:
                    T, x = states[place]
                    state = model.to_T_xs(T, [x, 1 - x])
                    values[place] = *np.log(state.gammas()), state.HE() if "HE" in rows else 0.0
        return values[:, :2], values[:, 2]

    def partial_pressures(self, rows: pd.DataFrame) -> np.ndarray:
        ideal = rows.assign(P1=rows["Psat1"], P2=rows["Psat2"]).replace({"P1": 0, "P2": 0}, np.nan)
        return partial_pressures(ideal, self.states(rows)[0])

    def isotherm(self, first: str, second: str, T: float, xs: np.ndarray) -> np.ndarray:
        if not (model := dortmund(first, second)):
            return np.full(xs.shape, np.nan)
        model = model.to_T_xs(T, [0.5, 0.5])
        model.gammas()  # thermo then reuses what depends on the temperature alone
        return np.log([model.to_T_xs(T, x).gammas() for x in xs.tolist()])


def coexisting(model: Contender, first: str, second: str, T: float) -> np.ndarray | None:
    """ln(x / (1 - x)) of the liquids in equilibrium: empty if the pair mixes, None if no answer."""
    xs = expit(np.column_stack([_LOGITS, -_LOGITS]))
    ln_gammas = model.isotherm(first, second, T, xs)
    if np.isnan(ln_gammas).any():
        return None
    ln_activities = ln_gammas + log_expit(np.column_stack([_LOGITS, -_LOGITS]))
    slope = ln_activities[:, 0] - ln_activities[:, 1]
    falling = np.flatnonzero(np.diff(slope) < 0)
    if not len(falling):
        return np.empty(0)
    # On the two stable branches, find the common slope at which the activities agree too.
    branches = (slice(0, falling[0] + 1), slice(falling[-1] + 1, None))
    lowest, highest = sorted([slope[falling[-1] + 1], slope[falling[0]]])
    slopes = np.linspace(lowest, highest, 2001)
    lean, rich = (np.interp(slopes, slope[side], ln_activities[side, 1]) for side in branches)
    common = slopes[np.abs(lean - rich).argmin()]
    return np.array([np.interp(common, slope[side], _LOGITS[side]) for side in branches])


def _pressure(model: Contender, rows: pd.DataFrame) -> pd.Series:
    P = model.partial_pressures(rows).sum(axis=1)
    return (100 * (P / rows["P"] - 1).abs()).groupby(rows["system"]).mean()


def _vapour(model: Contender, rows: pd.DataFrame) -> pd.Series:
    rows = rows[rows["y"].notna()]
    if rows.empty:
        return pd.Series(dtype=float)
    partial = model.partial_pressures(rows)
    return (partial[:, 0] / partial.sum(axis=1) - rows["y"]).abs().groupby(rows["system"]).mean()


def _ln_gamma(model: Contender, rows: pd.DataFrame) -> pd.Series:
    errors = (model.states(rows)[0][:, 0] - rows["ln_gamma"]).abs()
    return errors.groupby(rows["system"]).mean()


def _enthalpy(model: Contender, rows: pd.DataFrame) -> pd.Series:
    return (model.states(rows)[1] - rows["HE"]).abs().groupby(rows["system"]).mean()


def _mutual_solubility(model: Contender, rows: pd.DataFrame) -> pd.Series:
    """In log10 of the lesser compound's mole fraction, from the nearer of the model's liquids."""

    def error(first: str, second: str, T: float, x: float) -> float:
        liquids = coexisting(model, first, second, T)
        if liquids is None or not len(liquids):
            return np.nan if liquids is None else np.inf
        lesser = log_expit(liquids if x < 0.5 else -liquids)
        return np.abs(lesser - log_expit(-abs(logit(x)))).min() / np.log(10)

    errors = {}
    for system, own in rows.sort_values("T").groupby("system"):
        places = np.unique((len(own) * (np.arange(_BINODAL_POINTS) + 0.5)) // _BINODAL_POINTS)
        points = own.iloc[places.astype(int)][["first", "second", "T", "x"]].to_numpy()
        errors[system] = np.median([error(*point) for point in points])
    return pd.Series(errors)


def _textbook_pressure(model: Contender, rows: pd.DataFrame) -> pd.Series:
    """Against ChemSep's regressed NRTL, for equal vapour pressures."""
    both = rows.assign(
        predicted=rows["x"] * np.exp(model.states(rows)[0][:, 0]),
        regressed=rows["x"] * np.exp(rows["ln_gamma"]),
        at=np.where(rows["first"] < rows["second"], rows["x"], 1 - rows["x"]).round(6),
    )
    sums = both.groupby(["system", "at"])[["predicted", "regressed"]].sum(min_count=1)
    return (100 * (sums["predicted"] / sums["regressed"] - 1).abs()).groupby("system").mean()


def _wrong_number_of_liquids(model: Contender, rows: pd.DataFrame) -> pd.Series:
    found = [coexisting(model, *pair) for pair in rows[["first", "second", "T"]].to_numpy()]
    splits = [np.nan if liquids is None else len(liquids) / 2 for liquids in found]
    return (splits - rows["splits"].astype(float)).abs().set_axis(rows["system"])


# For each kind of row: what is reported, and the error of each system (NaN for no answer).
MEASURES: dict[str, tuple[str, Callable[[Contender, pd.DataFrame], pd.Series]]] = {
    "bubble_points": ("Bubble pressure, %", _pressure),
    "vapour_liquid": ("Vapour mole fraction", _vapour),
    "infinite_dilution": ("ln γ at infinite dilution", _ln_gamma),
    "excess_enthalpy": ("Excess enthalpy, J/mol", _enthalpy),
    "liquid_liquid": ("Mutual solubility, log10", _mutual_solubility),
    "co2_solubility": ("Pressure over dissolved CO2, %", _pressure),
    "henry": ("ln of a gas's Henry constant", _ln_gamma),
    "chemsep": ("Textbook bubble pressure, %", _textbook_pressure),
    "everyday": ("Wrong number of liquids, share", _wrong_number_of_liquids),
}
