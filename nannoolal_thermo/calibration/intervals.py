"""Fitting the 90% intervals to held-out errors."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.optimize import minimize
from scipy.special import expit

from nannoolal_thermo.auto import baseline
from nannoolal_thermo.auto.pipeline import Corrected
from nannoolal_thermo.auto.uncertainty import CLUES, PROPAGATED, WIDTHS
from nannoolal_thermo.calibration.observations import Observed
from nannoolal_thermo.curves import Floats

COVERAGE = 0.9

# Less evidence never narrows an interval, and a fallback always widens it.
_LEAST = {"novelty": 0.05, "sparseness": 0.0, "fallback": 0.1}
_SMOOTHING = 0.05
_SHRINKAGE = 3.0
_FEWEST = 20  # errors behind a factor
_LEAST_FACTOR = 0.5  # a known Tb always narrows an interval


class Errors(NamedTuple):
    """Held-out errors of one width's target, with each one's compound and clues."""

    compounds: NDArray[np.intp]
    clues: Floats
    misses: Floats


def width_errors(
    corrected: Corrected, estimates: pd.DataFrame, observations: dict[str, Observed]
) -> dict[str, Errors]:
    """For each width, the errors that it should describe."""
    reduced = estimates["T"] / estimates["Tb"]
    wanted = {
        "Tc": estimates["anchored"],
        "mul": estimates["anchored"] & reduced.between(0.6, 0.85),
        "Cpg": estimates["T"].between(280, 450),
    }
    errors = {}
    for name in WIDTHS:
        rows = estimates[(estimates["property"] == name) & wanted.get(name, True)]
        compounds, misses = rows["compound"].to_numpy(), rows["miss"].to_numpy()
        if name == "B":
            B = observations["B"]
            compounds = np.flatnonzero(np.isfinite(B.value) & (B.variance < 0.1**2))
            estimated = corrected.apply(baseline.structure_targets(corrected.chunk))["B"]
            misses = (estimated / B.value - 1)[compounds]
        compounds, misses = compounds[np.isfinite(misses)], misses[np.isfinite(misses)]
        errors[name] = Errors(compounds, corrected.clues[name][compounds], misses)
    return errors


def fit_widths(
    errors: list[dict[str, Errors]], is_training: NDArray[np.bool_]
) -> dict[str, list[float]]:
    """Each width's coefficients, from the errors of every split together."""
    coefficients = {}
    for name, (_, most) in WIDTHS.items():
        compounds, clues, misses = map(np.concatenate, zip(*(e[name] for e in errors), strict=True))
        used = is_training[compounds]
        coefficients[name] = _quantile_regression(clues[used], np.abs(misses[used]), most)
    return coefficients


def _quantile_regression(clues: Floats, misses: Floats, most: float) -> list[float]:
    """The line under which 90% of ln|miss| lie. With no errors to go by, the widest there is."""
    start = np.array([_LEAST.get(clue, 0.0) for clue in CLUES])
    heights = np.log(np.maximum(misses, 1e-9))
    start[0] = np.quantile(heights, COVERAGE) if len(misses) else np.log(most)
    penalised = np.arange(len(CLUES)) > 0

    def loss(coefficients: Floats) -> tuple[float, Floats]:
        above = (heights - clues @ coefficients) / _SMOOTHING
        pinball = _SMOOTHING * (np.logaddexp(0, above) - (1 - COVERAGE) * above).sum()
        slope = -clues.T @ (expit(above) - (1 - COVERAGE))
        shrunk = coefficients * penalised
        return pinball + _SHRINKAGE * shrunk @ shrunk, slope + 2 * _SHRINKAGE * shrunk

    bounds = [(_LEAST.get(clue), None) for clue in CLUES]
    return minimize(loss, start, jac=True, bounds=bounds, method="L-BFGS-B").x.round(5).tolist()


def fit_factors(estimates: pd.DataFrame) -> dict[str, list[float]]:
    """The factors on each propagated width's parts. That on the rest is fitted where Tb plays no
    part; that on Tb's part then makes up what the estimates from structure alone lack."""
    factors = {}
    for name in PROPAGATED:
        rows = estimates[estimates["property"] == name].dropna(subset="miss")
        has_Tb_part = rows["from_Tb"] > 1e-6
        free, plain = rows[~has_Tb_part], rows[has_Tb_part]
        rest = _covering_factor(free["miss"].abs() / free["rest"])
        unexplained = (plain["miss"] ** 2 - (rest * plain["rest"]) ** 2).clip(lower=0) ** 0.5
        factors[name] = [max(_covering_factor(unexplained / plain["from_Tb"]), _LEAST_FACTOR), rest]
    return factors


def _covering_factor(ratios: pd.Series) -> float:
    return round(float(ratios.quantile(COVERAGE)), 4) if len(ratios) >= _FEWEST else 1.0
