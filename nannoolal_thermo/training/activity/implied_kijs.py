"""The kij that each measurement asks of the equation of state, and how much it matters."""

import math

import numpy as np
import pandas as pd

from nannoolal_thermo.phases.cubic_mixture import EquationOfState
from nannoolal_thermo.phases.interactions import no_interactions
from nannoolal_thermo.properties import R
from nannoolal_thermo.training.activity.training_data import PRESSURES, TrainingData
from nannoolal_thermo.training.activity.vapours import (
    ISOMERS,
    SIDES,
    as_isomers,
    constants,
    fluid_of,
)

_POINTS = 10  # of a system in each file
_CHEMSEP_SENSITIVITY, _PRIOR_WEIGHT = 4.0, 0.4
_KEPT = [*SIDES, *ISOMERS, "system", "part", "T", "kij", "sensitivity", "weight", "is_pressed"]


class _Pair(EquationOfState):
    """Two compounds with a kij that can be set."""

    def __init__(self, pair: tuple[str, str]) -> None:
        fluids = [fluid_of(smiles) for smiles in pair]
        super().__init__(fluids, no_interactions(fluids).tolist())

    def set_kij(self, kij: float) -> None:
        self._coefficients[0, 0, 1] = self._coefficients[0, 1, 0] = kij
        self._last = None

    def cross_attraction(self, T: float) -> float:
        """sqrt(a1 a2) / RT."""
        return math.exp(self.pure.at(T)[0].ln_a.mean()) / (R * T)


def _of_bubble_point(pair: _Pair, T: float, P: float, x1: float, y1: float) -> tuple[float, float]:
    """Newton's method on kij, with the vapour following. The sensitivity is d(ln P)/d(kij)."""
    x, kij, cross = np.array([x1, 1 - x1]), 0.03, pair.cross_attraction(T)
    y = x * np.exp(np.maximum(pair.pure.at(T)[0].ln_fugacity, -200.0))
    y = np.array([y1, 1 - y1]) if 0 < y1 < 1 else y / y.sum()
    for _ in range(25):
        pair.set_kij(kij)
        liquid, vapour = pair.state(T, P, x, "liquid"), pair.state(T, P, y, "vapour")
        y = x * np.exp(np.clip(liquid.ln_phis - vapour.ln_phis, -200.0, 200.0))
        gap, y = math.log(y.sum()), y / y.sum()
        if not liquid.root.packing > 1.25 * vapour.root.packing:
            break
        # The derivative of sum y_i (ln phi_i of the liquid less the vapour's), at fixed volumes.
        bs = pair.pure.bs
        mixed = x @ y[::-1] - x.prod() * (y @ bs) / (x @ bs)
        pull = liquid.root.a * mixed + liquid.root.ab * x.prod() * ((y @ bs) / (x @ bs) - 1)
        slope = -2 * cross * (pull / (x @ bs) - vapour.root.a * y.prod() / (y @ bs))
        if not slope > 0.05 or abs(kij) > 0.7:
            break
        kij -= min(max(gap / slope, -0.1), 0.1)
        if abs(gap) < 1e-3:
            gain = vapour.root.b - liquid.root.b  # Z of the vapour less the liquid's
            return kij, slope / max(gain, 0.4)
    return math.nan, math.nan


def _of_henry_constant(pair: _Pair, T: float, ln_H: float) -> tuple[float, float]:
    """The first compound's ln phi at infinite dilution is linear in kij."""
    pair.set_kij(0.0)
    state = pair.state(T, 1e5, np.array([0.0, 1.0]), "liquid")
    slope = -2 * state.root.a * pair.cross_attraction(T) / pair.pure.bs[1]
    return (ln_H - math.log(1e5) - state.ln_phis[0]) / slope, slope


def _solved(rows: pd.DataFrame) -> pd.DataFrame:
    found = np.zeros((len(rows), 2))
    is_henry = "ln_H" in rows
    states = rows[["T", "ln_H"] if is_henry else ["T", "P", "x", "y"]].to_numpy().tolist()
    for names, places in as_isomers(rows).groupby(list(SIDES)).indices.items():
        pair = _Pair(names)
        for place in places:
            state = states[place]
            found[place] = (_of_henry_constant if is_henry else _of_bubble_point)(pair, *state)
    return rows.assign(kij=found[:, 0], sensitivity=found[:, 1], weight=1.0)


def implied_kijs(data: TrainingData) -> pd.DataFrame:
    """Some points of every system. `is_pressed` marks gases and high pressures."""
    rows, parts = data.mixtures, []
    for kind in (*PRESSURES, "henry", "gases_in_water"):
        chosen = rows[kind].sample(frac=1.0, random_state=0).groupby("system").head(_POINTS)
        lightest = np.fmin(*(constants(chosen[side], "Tb") for side in SIDES))
        parts.append(
            _solved(chosen).assign(is_pressed=(lightest < 280) | (chosen.get("P", 0) > 1e6))
        )
    parts.append(_solved(rows["like_gases"]).assign(weight=_PRIOR_WEIGHT, is_pressed=True))
    stored = rows["chemsep_kij"]
    hottest = np.fmax(*(constants(stored[side], "Tc") for side in SIDES))
    prior = {"sensitivity": _CHEMSEP_SENSITIVITY, "weight": _PRIOR_WEIGHT, "is_pressed": True}
    parts.append(stored.assign(T=0.68 * hottest, **prior))
    return pd.concat(parts, ignore_index=True).reindex(columns=_KEPT).query("kij.abs() < 0.7")
