"""Fitting the intervals' half-widths to the errors on held-out rows."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from nannoolal_thermo.activity.contact.crystal import ln_activities
from nannoolal_thermo.equilibrium.solids.fusion import EQUATION_ERROR
from nannoolal_thermo.equilibrium.solids.solute import LABORATORY_MARGIN
from nannoolal_thermo.properties import R
from nannoolal_thermo.training.activity.fusion_constants import GIVEN
from nannoolal_thermo.training.activity.predictions import Predictor, partial_pressures
from nannoolal_thermo.training.intervals import COVERAGE, Misses, fit_coefficients

# About what `Solid.ln_margin` gives: a share of ln(activity) for an estimated Hfus, and of ln Tm if
# that is estimated.
_OF_ENTHALPY, _OF_MELTING = 0.35, 0.13
# In the order of `width_terms`. The bounds keep an interval widening for what is unfamiliar.
_NOVELTY_BOUNDS = [(0.2, 3), (0.5, 4)] * 2
_BOUNDS = [(-5, 2), (0.4, 2), (0, 1), (0, 1), *_NOVELTY_BOUNDS, (0.3, 3), (-3, 3)]


def misses(predictor: Predictor, rows: pd.DataFrame, power: float = 1.0) -> Misses:
    """The errors of rows with a pressure, an activity coefficient or a solubility.

    Each is in a logarithm, of which each compound's ln gamma has its share. The measured pairs'
    narrowing is raised to the `power`.
    """
    predicted = predictor(rows)
    shares, noise = np.eye(predicted.ln_gammas.shape[1])[0], np.zeros(len(rows))
    if "P" in rows:
        partial = partial_pressures(predictor.with_own_vapours(rows), predicted.ln_gammas)
        total = partial.sum(axis=1)
        errors, shares = np.log(total / rows["P"].to_numpy()), partial / total[:, None]
    elif "Tm" in rows:
        crystals = predictor.crystals(rows)
        ln_a = ln_activities(crystals, rows["T"].to_numpy())
        errors = predicted.ln_gammas[:, 0] + np.log(rows["x"].to_numpy()) - ln_a
        of_Tm, of_enthalpy = 1 - rows[GIVEN[2:]].to_numpy(float).T
        by_Tm = _OF_MELTING * of_Tm * (ln_a < 0) * crystals[:, 1] / R
        by_enthalpy = np.hypot(EQUATION_ERROR, _OF_ENTHALPY * of_enthalpy) * ln_a
        noise = np.hypot(np.hypot(by_Tm, by_enthalpy), LABORATORY_MARGIN)
    else:
        errors = predicted.ln_gammas[:, 0] - rows["ln_gamma"].to_numpy()
    weights = 1 / rows.groupby("system")["T"].transform("size").to_numpy()
    n_systems = rows["system"].nunique()
    terms, shares = predicted.width_terms, shares * predicted.narrowing**power
    parts = [(terms[:, side], shares[:, side]) for side in range(shares.shape[1])]
    # A sample's coverage counts in proportion to its number of systems.
    return Misses(errors, weights / n_systems, parts, noise, n_systems / 8)


def fit_widths(samples: Sequence[Misses], start: Sequence[float]) -> tuple[float, ...]:
    """The coefficients of the half-widths of ln gamma."""
    return tuple(fit_coefficients(samples, start, _BOUNDS).tolist())


def fit_power(predictor: Predictor, samples: Sequence[pd.DataFrame]) -> float:
    """The power of the narrowing with which the intervals hold 90% of series that were left out."""
    found = [(misses(predictor, rows, 0.0), predictor(rows).narrowing) for rows in samples]

    def held(power: float) -> float:
        shares = []
        for plain, narrowing in found:
            parts = [
                (terms, s * narrowing[:, k] ** power) for k, (terms, s) in enumerate(plain.parts)
            ]
            shares.append(plain._replace(parts=parts).coverage(predictor.parameters.margins))
        return float(np.average(shares, weights=[one.coverage_weight for one, _ in found]))

    powers = np.linspace(1.0, 0.2, 41).tolist()
    return next((power for power in powers if found and held(power) >= COVERAGE), powers[-1])
