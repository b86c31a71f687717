"""A Gaussian process for the coefficients of any pair, from what is measured of some.

A system's evidence enters as a few independent linear combinations of its coefficients, so that a
series in dilute solution says only what it knows.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.linalg import cho_factor, cho_solve
from scipy.linalg.lapack import dpotri
from scipy.optimize import minimize

from nannoolal_thermo.phases.solutions.features import SCALES, swapped, unlikeness
from nannoolal_thermo.phases.solutions.parameters import Regression, distances, kernel
from nannoolal_thermo.phases.solutions.rules import FORMS
from nannoolal_thermo.training.solutions.systems import Evidence

_USUAL_RATE, _RATE_SPREAD = 0.12, 0.7  # of the prior on the length scales, in the logarithm
_TAILS = 4.0
_MOST_TUNED = 2000  # systems


class Observations(NamedTuple):
    """`directions` @ (a system's coefficients over their spreads and its unlikeness) = `values`."""

    owners: np.ndarray
    directions: np.ndarray
    values: np.ndarray
    variances: np.ndarray


def _observations(evidence: Sequence[Evidence], scales: np.ndarray, most: int) -> Observations:
    found = []
    for owner, ((information, pull), scale) in enumerate(zip(evidence, scales, strict=True)):
        strengths, directions = np.linalg.eigh(information * np.outer(scale, scale))
        for strength, direction in zip(strengths[-most:], directions.T[-most:], strict=True):
            if strength > 1:
                found.append(
                    (owner, direction, direction @ (scale * pull) / strength, 1 / strength)
                )
    return Observations(*map(np.array, zip(*found, strict=True)))


def _inverse(matrix: np.ndarray) -> tuple[np.ndarray, float]:
    """With half the logarithm of the determinant."""
    root, _ = cho_factor(matrix, lower=True, overwrite_a=True)
    half = float(np.log(root.diagonal()).sum())
    lower = np.tril(dpotri(root, lower=True, overwrite_c=True)[0])
    return lower + np.tril(lower, -1).T, half


class _Process:
    """Its settings are the logarithms of the rates, of the amplitude and of a pair's own spread."""

    def __init__(self, name: str, features: np.ndarray, seen: Observations) -> None:
        self.seen, self.parities = seen, FORMS[name].parities
        self.sides = features, swapped(features)
        self.doubts = np.ones(len(seen.values))  # factors on a system's own variance

    def _covariance(self, settings: np.ndarray) -> tuple[np.ndarray, list[np.ndarray]]:
        rates, (owners, directions, *_) = np.exp(settings[:-2])[SCALES], self.seen
        apart = [distances(side * rates, self.sides[0] * rates) for side in self.sides]
        found = np.diag(self.seen.variances + np.exp(2 * settings[-1]) * self.doubts)
        for signs, one in zip((1.0, self.parities), apart, strict=True):
            part = (np.exp(2 * settings[-2]) * signs * directions) @ directions.T
            part *= kernel(one)[np.ix_(owners, owners)]
            found += part
        return found, apart

    def _cost(self, settings: np.ndarray) -> tuple[float, np.ndarray]:
        """Less the logarithm of the posterior, and its gradient. A system has one observation."""
        (owners, directions, values, _), rates = self.seen, np.exp(settings[:-2])[SCALES]
        covariance, apart = self._covariance(settings)
        inverse, half = _inverse(covariance)
        weights, away = inverse @ values, (settings[:-2] - np.log(_USUAL_RATE)) / _RATE_SPREAD
        pressure = (inverse - np.outer(weights, weights)) / 2
        slope = np.append(
            away / _RATE_SPREAD,
            [0.0, 2 * np.exp(2 * settings[-1]) * self.doubts @ pressure.diagonal()],
        )
        centres = self.sides[0][owners] * rates
        for signs, one, side in zip((1.0, self.parities), apart, self.sides, strict=True):
            one, side = one[np.ix_(owners, owners)], side[owners] * rates
            part = (
                pressure
                * ((np.exp(2 * settings[-2]) * signs * directions) @ directions.T)
                * np.exp(-one)
            )
            squares = part.sum(axis=1) @ side**2 + part.sum(axis=0) @ centres**2
            slope[:-2] -= np.bincount(SCALES, squares - 2 * (side * (part @ centres)).sum(axis=0))
            slope[-2] += 2 * (part * (1 + one)).sum()
        return half + (values @ weights + away @ away) / 2, slope

    def doubt_outliers(self, settings: np.ndarray) -> None:
        """By each observation's error when it is left out, as under Student's distribution."""
        own = np.exp(2 * settings[-1])
        inverse, _ = _inverse(self._covariance(settings)[0])
        errors, variances = inverse @ self.seen.values / inverse.diagonal(), 1 / inverse.diagonal()
        plain = np.maximum(variances - own * (self.doubts - 1), own)
        self.doubts = 1 + np.maximum(errors**2 - _TAILS * plain, 0.0) / own

    def tuned(self) -> np.ndarray:
        settings = np.log([*[_USUAL_RATE] * (SCALES.max() + 1), 1.5, 0.2])
        for steps in (12, 30):
            self.doubt_outliers(settings)
            bounds = [(-6, 2)] * len(settings)
            fit = minimize(
                self._cost,
                settings,
                jac=True,
                method="L-BFGS-B",
                bounds=bounds,
                options={"maxiter": steps},
            )
            settings = fit.x
        return settings

    def weights(self, settings: np.ndarray) -> np.ndarray:
        """[system, coefficient], over the coefficients' spreads."""
        self.doubt_outliers(settings)
        solved = cho_solve(
            cho_factor(self._covariance(settings)[0], overwrite_a=True), self.seen.values
        )
        found = np.zeros((len(self.sides[0]), len(self.parities)))
        np.add.at(found, self.seen.owners, solved[:, None] * self.seen.directions)
        return found * np.exp(2 * settings[-2])


def tuned_settings(
    name: str, features: np.ndarray, evidence: Sequence[Evidence], spreads: np.ndarray
) -> np.ndarray:
    """Those with the greatest marginal likelihood of what is best known of each system."""
    features, evidence = features[:_MOST_TUNED], evidence[:_MOST_TUNED]
    seen = _observations(evidence, unlikeness(features)[:, None] * spreads, 1)
    return _Process(name, features, seen).tuned()


def fit_regression(
    name: str,
    features: np.ndarray,
    evidence: Sequence[Evidence],
    spreads: np.ndarray,
    settings: np.ndarray,
) -> Regression:
    """Its margins are not yet fitted."""
    features = features.astype(np.float16).astype(float)  # as the file will have them
    most = 3 if len(features) > 500 else len(spreads)
    seen = _observations(evidence, unlikeness(features)[:, None] * spreads, most)
    weights = _Process(name, features, seen).weights(settings)
    return Regression(features, weights * spreads, np.exp(settings[:-2]), spreads, np.zeros(4))
