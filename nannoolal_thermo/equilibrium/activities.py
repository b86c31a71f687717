"""The activities in a liquid of fixed composition, and where one of them meets a limit."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from scipy.optimize import brentq

from nannoolal_thermo.activity.contact.model import T_RANGE
from nannoolal_thermo.activity.models import ACTIVITY_MODELS
from nannoolal_thermo.compounds.lists import compounds_of, label
from nannoolal_thermo.equilibrium.liquids import liquids_of
from nannoolal_thermo.errors import warn_caller
from nannoolal_thermo.properties import T_STANDARD
from nannoolal_thermo.properties.conditions import mole_fractions
from nannoolal_thermo.structure.speciation import reacting_pairs

_COLDEST, _HOTTEST = 60.0, 900.0  # K


class Blend:
    """A feed's different compounds, without those that are absent. It may be two liquids."""

    def __init__(self, ids: Iterable[str], zs: Any, parameters: Any) -> None:
        listed = compounds_of(ids)
        amounts = dict.fromkeys((one.CAS for one in listed), 0.0)
        for one, z in zip(listed, mole_fractions(zs, len(listed)), strict=True):
            amounts[one.CAS] += z
        self.compounds = list({one.CAS: one for one in listed if amounts[one.CAS] > 1e-60}.values())
        self.zs = np.array([amounts[one.CAS] for one in self.compounds])
        self.labels, self.model = list(map(label, self.compounds)), None
        if len(self.zs) > 1:
            build = ACTIVITY_MODELS["auto"]
            self.model = build(self.compounds, self.zs.tolist(), T_STANDARD, parameters)
        for (i, j), outcome in reacting_pairs([one.smiles for one in self.compounds]).items():
            warn_caller(f"{self.labels[i]} and {self.labels[j]} {outcome}, which is ignored.")

    def activities(self, T: float) -> tuple[np.ndarray, np.ndarray]:
        """Their logarithms, and the half-widths of those."""
        if self.model is None:
            return np.zeros(1), np.zeros(1)
        xs = liquids_of(self.model, T, self.zs).xs
        richest = xs.argmax(axis=0), np.arange(len(self.zs))  # that liquid fixes an activity
        ln_activities = np.log(xs[richest]) + self.model.ln_gammas_at(T, xs)[richest]
        return ln_activities, self.model.ln_gamma_margins_at(T, xs)[richest]

    def sources(self, T: float) -> list[str]:
        """The model's, with a warning if the answer `T` is outside its range."""
        if self.model is None:
            return []
        if not T_RANGE[0] <= T <= T_RANGE[1]:
            warn_caller(f"{T:.0f} K is outside the activity model's range, from {T_RANGE[0]:g} K.")
        return [self.model.source]


def crossing(rising: Callable[[float], float], start: float) -> float | None:
    """The nearest temperature to `start` at which a rising function is zero."""
    here = rising(start)
    step = -6.0 if here > 0 else 6.0
    while here and _COLDEST < start + step < _HOTTEST:
        if rising(start + step) * here <= 0:
            return brentq(rising, start, start + step, xtol=1e-7)
        start, step = start + step, min(max(1.5 * step, -20.0), 20.0)
    return None if here else start
