"""What each system's own measurements say of its coefficients."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from nannoolal_thermo.phases.solutions.rules import FORMS, fluidity_shares, surface_shares

# Relative errors: of one point near equal volumes, and of a pure value that its series lacks.
_SCATTER = {"rhol": 1.2e-4, "mul": 0.008, "sigma": 0.004}
_PURE = {"rhol": 1.2e-3, "mul": 0.04, "sigma": 0.015}
_WORTH = 6.0  # independent points, of one publication
_TAILS = 3.0

Columns = Mapping[str, np.ndarray]


def columns_of(rows: pd.DataFrame) -> Columns:
    return {name: rows[name].to_numpy() for name in rows}


def modelled(name: str, rows: Columns, coefficients: np.ndarray) -> tuple[np.ndarray, ...]:
    """The errors in the logarithm, and their slopes by the coefficients and by the pure values."""
    form, phis = FORMS[name], np.column_stack([rows["phi"], 1 - rows["phi"]])
    pure = np.column_stack([rows["pure1"], rows["pure2"]])
    slopes = form.terms(*phis.T) * form.of_T(rows["T"], rows["is_aqueous"])
    excess = (slopes * coefficients).sum(axis=-1)
    if name == "rhol":
        masses = np.column_stack([rows["x"] * rows["MW1"], (1 - rows["x"]) * rows["MW2"]]) / 1e3
        V = (masses / pure).sum(axis=1) + rows["volume"] * excess
        found, shares = np.log(masses.sum(axis=1) / V), masses / pure / V[:, None]
        slopes = -slopes * (rows["volume"] / V)[:, None]
    elif name == "mul":
        plain, shares = fluidity_shares(phis, pure)
        found = plain + excess
    else:
        ln_bs = coefficients[..., :1, None] * np.array([[0.0, 1.0], [-1.0, 0.0]])
        surface = surface_shares(phis, pure, ln_bs)
        plain = (surface * pure).sum(axis=1)
        found, shares = np.log(plain) + excess, surface * pure / plain[:, None]
        slopes[:, 0] = surface.prod(axis=1) * (pure[:, 0] - pure[:, 1]) / plain
    return found - np.log(rows["value"]), slopes, shares


class Evidence(NamedTuple):
    """A Gaussian likelihood of the coefficients c: -2 ln L = c' information c - 2 pull' c."""

    information: np.ndarray
    pull: np.ndarray

    def most_probable(self, mean: np.ndarray, spreads: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Under an independent normal prior; with the covariance."""
        covariance = np.linalg.inv(self.information + np.diag(spreads**-2.0))
        return covariance @ (self.pull + mean / spreads**2), covariance


def evidence_of(name: str, system: pd.DataFrame, spreads: np.ndarray) -> Evidence:
    """Each publication's pure values are free to differ a little from those that it is given."""
    rows, count = columns_of(system), len(spreads)
    sources = pd.factorize(system["reference"])[0]
    owners = np.eye(sources.max() + 1)[sources]
    worth = 1 / (1 + (owners.sum(axis=0)[sources] - 1) / _WORTH)
    lacks = ~np.column_stack([rows["has_end1"], rows["has_end2"]])
    loose = np.where(lacks, _PURE[name], _SCATTER[name] / 2)
    scatter = _SCATTER[name] * (0.15 + 3.4 * rows["phi"] * (1 - rows["phi"]))
    precision = np.append((3 * spreads) ** -2.0, np.ones(2 * owners.shape[1]))
    values, scale = np.zeros(len(precision)), np.inf
    for _ in range(12):
        errors, slopes, shares = modelled(name, rows, values[:count])
        of_ends = (owners[:, :, None] * (shares * loose)[:, None]).reshape(len(errors), -1)
        errors, design = (errors + of_ends @ values[count:]) / scatter, np.hstack([slopes, of_ends])
        design /= scatter[:, None]
        # A series that the form cannot follow counts for less, and so does a stray point.
        scale = max(1.0, 1.5 * float(np.median(np.abs(errors))))
        weights = worth * _TAILS / (_TAILS * scale**2 + errors**2)
        information, pull = (
            (design.T * weights) @ design,
            design.T @ (weights * (design @ values - errors)),
        )
        step = np.linalg.solve(information + np.diag(precision), pull) - values
        values += step / max(1.0, abs(step[0]) * (name == "sigma"))
    ends = np.linalg.solve(
        information[count:, count:] + np.eye(len(values) - count), information[count:, :count]
    )
    return Evidence(
        information[:count, :count] - information[:count, count:] @ ends,
        pull[:count] - pull[count:] @ ends,
    )
