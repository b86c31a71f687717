"""A pair's density or viscosity, corrected by the user's points."""

from typing import NamedTuple

import numpy as np

from nannoolal_thermo.activity.pairs.posterior import Rows, posterior
from nannoolal_thermo.compounds.curves.sampling import values_at
from nannoolal_thermo.equilibrium.own_mixtures.measured_pair import MeasuredPair, both, columns
from nannoolal_thermo.phases.solutions.parameters import MeasuredPair as Measured
from nannoolal_thermo.phases.solutions.rules import FORMS
from nannoolal_thermo.phases.solutions.solution import Solution
from nannoolal_thermo.phases.solutions.terms import N_AFTER, solution_terms
from nannoolal_thermo.properties import Z_90

_ERRORS = {"rhol": 2e-4, "mul": 0.008}  # relative, of one point
_SHAPES = np.array([1.0, 0.6, 0.4, 0.3, 0.2, 0.12, 0.06])  # the coefficients' spreads
_LEAST_LEFT = 0.1


class FittedSolution(NamedTuple):
    """As a shipped measured pair, and the outliers' numbers."""

    pair: Measured
    outliers: frozenset[int]


def fit_solution(pair: MeasuredPair, name: str) -> FittedSolution | None:
    """For "rhol" or "mul"; None without points of a mixture."""
    if not (points := [one for one in pair.of(name) if 0 < one.values[1] < 1]):
        return None
    (T, x, measured), terms, form = (
        columns(points),
        solution_terms(pair.compounds, pair.parameters),
        FORMS[name],
    )
    first, _, *coefficients = terms["pairs"][name][0][:-N_AFTER]
    margin, left = terms["pairs"][name][0][-N_AFTER:][:2]
    solutions = [
        Solution(terms, *state) for state in zip(T.tolist(), both(x).tolist(), strict=True)
    ]
    phis = np.array([one.phis for one in solutions])[:, [int(first), 1 - int(first)]]
    slopes = form.terms(*phis.T) * form.of_T(T, "O" in terms["names"])

    def pure(i: int, at: float) -> float:
        value = float(values_at(pair.compounds[i], name, np.array([at]))[0])
        return pair.compounds[i].MW / 1e3 / value if name == "rhol" else value

    if name == "rhol":
        volumes = both(x) @ [one.MW / 1e3 for one in pair.compounds] / measured
        errors = np.array([one.molar_volume(pure) for one in solutions]) / volumes - 1
        slopes *= (np.array([one.volume for one in solutions]) / volumes)[:, None]
    else:
        errors = np.log(np.array([one.viscosity(pure) for one in solutions]) / measured)
    spreads = 4 * np.hypot(margin, max(terms["margins"][name])) / Z_90 * _SHAPES
    rates = (slopes * spreads / _ERRORS[name])[:, None]
    rows = Rows(
        lambda values: (errors[:, None] / _ERRORS[name] + rates @ values, rates),
        [m.number for m in points],
    )
    fit = posterior([rows], len(spreads))
    middle = form.terms(*np.full((2, 1), 0.5))[0] * form.of_T(T.mean(), False) * spreads
    after = Z_90 * np.sqrt(middle @ fit.covariance @ middle) / margin
    found = coefficients + spreads * fit.values, min(float(np.hypot(after, _LEAST_LEFT)), left)
    outliers = frozenset(one for one in fit.outliers if isinstance(one, int))
    return FittedSolution(Measured(*found, (float(T.min()), float(T.max()))), outliers)
