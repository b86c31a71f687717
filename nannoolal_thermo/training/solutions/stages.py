"""Training: settings and intervals without the test part, its scores, and then the final fit."""

from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from nannoolal_thermo.activity.contact import ContactModel
from nannoolal_thermo.activity.contact.parameters import load_parameters
from nannoolal_thermo.phases.solutions.features import pair_features, unlikeness
from nannoolal_thermo.phases.solutions.parameters import CLASSES, Regression, SolutionParameters
from nannoolal_thermo.phases.solutions.rules import FORMS, T_MIDDLE
from nannoolal_thermo.training.activity.binaries import skeleton_key
from nannoolal_thermo.training.intervals import Misses, fit_coefficients
from nannoolal_thermo.training.solutions.process import fit_regression, tuned_settings
from nannoolal_thermo.training.solutions.rows import liquid, read_rows
from nannoolal_thermo.training.solutions.systems import columns_of, evidence_of, modelled
from nannoolal_thermo.training.splits import N_FOLDS, TEST_FOLD, fold_of

# The typical size of each coefficient, for organic and for aqueous pairs.
SPREADS = {
    "rhol": np.outer([0.016, 0.1], [1, 0.35, 0.25, 0.2, 0.2, 0.12, 0.05]),
    "mul": np.outer([0.6, 3.5], [1, 0.5, 0.3, 0.25, 0.2, 0.05, 0.03]),
    "sigma": np.array([[0.5, 0.07, 0.04, 0.03], [1.2, 0.2, 0.15, 0.15]]),
}
_OWN_SHARE = 0.7  # of those, by which a measured pair may differ from its prediction
_LEAST_LEFT = 0.35  # of the predicted half-width, since laboratories differ
_MIDDLE = (0.35, 0.65)  # the mass fractions that are scored
_BOUNDS = [(-9.0, 3.0), (0.5, 1.5), (0.1, 1.5), (0.0, 2.0)]


@cache
def _features(system: str) -> np.ndarray:
    names = system.split()
    model = ContactModel.from_smiles(names, parameters=load_parameters(own=False))
    return pair_features(model, np.array(list(map(liquid, names))), np.array([[0, 1]]))[0]


def _middle_points(rows: pd.DataFrame) -> pd.DataFrame:
    """Of each series that has both ends, the point nearest to equal masses."""
    masses = rows["x"] * rows["MW1"], (1 - rows["x"]) * rows["MW2"]
    rows = rows.assign(w=masses[0] / sum(masses))
    rows = rows[rows["has_end1"] & rows["has_end2"] & rows["w"].between(*_MIDDLE)]
    return rows.loc[(rows["w"] - 0.5).abs().groupby(rows["series"]).idxmin()]


def _stock_errors(name: str, rows: pd.DataFrame) -> np.ndarray:
    """Of thermo's default rules: Amagat's, the molar mean of ln mu, and Winterfeld's."""
    first, second, x, phi, w = (rows[key].to_numpy() for key in ("pure1", "pure2", "x", "phi", "w"))
    found = {
        "rhol": 1 / (w / first + (1 - w) / second),
        "mul": first**x * second ** (1 - x),
        "sigma": (phi * first**0.5 + (1 - phi) * second**0.5) ** 2,
    }
    return np.log(found[name] / rows["value"].to_numpy())


class _Class:
    """One property of the organic or of the aqueous pairs."""

    def __init__(self, name: str, rows: pd.DataFrame, spreads: np.ndarray) -> None:
        self.name, self.rows, self.spreads = name, rows, spreads
        groups = dict(iter(rows.groupby("system")))
        self.systems = list(map(str, np.random.default_rng(0).permutation(list(groups))))
        self.evidence = [evidence_of(name, groups[one], spreads) for one in self.systems]
        self.features = np.array(list(map(_features, self.systems)))
        self.folds = np.array([fold_of(*map(skeleton_key, one.split())) for one in self.systems])
        self.settings = tuned_settings(name, *self._among(self.folds != TEST_FOLD), spreads)

    def _among(self, kept: np.ndarray) -> tuple[np.ndarray, Any]:
        return self.features[kept], [self.evidence[k] for k in np.flatnonzero(kept)]

    def fitted(self, kept: np.ndarray) -> Regression:
        return fit_regression(self.name, *self._among(kept), self.spreads, self.settings)

    def misses(self, regression: Regression, fold: int) -> tuple[pd.DataFrame, np.ndarray]:
        """A fold's scored rows with their `error`, and the terms of their half-widths."""
        rows = _middle_points(
            self.rows[self.rows["system"].isin(np.array(self.systems)[self.folds == fold])]
        )
        features = np.reshape(list(map(_features, rows["system"])), (-1, self.features.shape[1]))
        coefficients, terms = regression.predict(self.name, features)
        return rows.assign(error=modelled(self.name, columns_of(rows), coefficients)[0]), terms

    def margins(self, report: Callable[[str], Any]) -> np.ndarray:
        """From a cross-validation that leaves the test part out altogether."""
        folds = [fold for fold in range(N_FOLDS) if fold != TEST_FOLD]
        found = [self.misses(self.fitted(~np.isin(self.folds, [TEST_FOLD, k])), k) for k in folds]
        rows, terms = pd.concat([one[0] for one in found]), np.vstack([one[1] for one in found])
        report(f"{_by_system(rows, rows['error']).median():.3g}% in cross-validation")
        weights = 1 / rows.groupby("system")["T"].transform("size").to_numpy()
        sample = Misses(rows["error"].to_numpy(), weights, [(terms, _shape(rows))])
        start = np.array([np.log(self.spreads[1]), 1.0, 0.4, 0.5])
        return fit_coefficients([sample], start, _BOUNDS, np.array([0.0, 0.05, 0.3, 0.3]))

    def scores(self, regression: Regression) -> dict[str, float]:
        """On the test part, in percent."""
        rows, terms = self.misses(regression, TEST_FOLD)
        ours, stock = (
            _by_system(rows, one) for one in (rows["error"], _stock_errors(self.name, rows))
        )
        holds = rows["error"].abs() <= np.exp(terms @ regression.margins) * _shape(rows)
        return {
            "systems": len(ours),
            "median": ours.median(),
            "90th percentile": ours.quantile(0.9),
            "stock median": stock.median(),
            "stock 90th": stock.quantile(0.9),
            "intervals hold": 100 * holds.groupby(rows["system"]).mean().mean(),
        }

    def measured(
        self, regression: Regression, kept: np.ndarray
    ) -> Iterator[tuple[str, np.ndarray]]:
        """Each pair's row of the file."""
        ranges = self.rows.groupby("system")["T"].agg(["min", "max"])
        predicted, form = regression.predict(self.name, self.features)[0], FORMS[self.name]
        middle = form.terms(*np.full((2, 1), 0.5))[0] * form.of_T(T_MIDDLE, False)
        middle[0] = middle[0] or 0.1  # about what ln b does to ln sigma
        scales = _OWN_SHARE * np.maximum(unlikeness(self.features), 0.3)[:, None] * self.spreads
        for k in np.flatnonzero(kept):
            found, covariance = self.evidence[k].most_probable(predicted[k], scales[k])
            left = np.sqrt(middle @ covariance @ middle / (middle**2 @ scales[k] ** 2))
            left = min(np.hypot(2 * left, _LEAST_LEFT), 1.0)
            yield self.systems[k], np.array([*found, left, *ranges.loc[self.systems[k]]])


def _shape(rows: pd.DataFrame) -> np.ndarray:
    return (4 * rows["phi"] * (1 - rows["phi"])).to_numpy()


def _by_system(rows: pd.DataFrame, errors: Any) -> pd.Series:
    return pd.Series(100 * np.abs(np.expm1(errors)), rows.index).groupby(rows["system"]).mean()


class Trained(NamedTuple):
    """The parameters that saw no test system, those that saw all, and the first ones' scores."""

    held_out: SolutionParameters
    final: SolutionParameters
    scores: pd.DataFrame


def train(folder: Path, report: Callable[[str], Any] = lambda _: None) -> Trained:
    """Fit every property to a data folder."""
    regressions: list[dict[tuple[str, str], Regression]] = [{}, {}]
    measured: list[dict[str, dict[str, np.ndarray]]] = [{n: {} for n in FORMS} for _ in range(2)]
    tables, scores = {name: read_rows(folder, name) for name in FORMS}, {}
    for name, (rows, dropped) in tables.items():
        for rule, count in dropped.items():
            report(f"{name}: dropped {count} rows: {rule}")
        for kind, spreads in zip(CLASSES, SPREADS[name], strict=True):
            one = _Class(name, rows[rows["is_aqueous"] == (kind == "aqueous")], spreads)
            margins = one.margins(lambda text, key=f"{name}, {kind}": report(f"{key}: {text}"))  # type: ignore[misc]
            for stage, kept in enumerate((one.folds != TEST_FOLD, one.folds >= 0)):
                regressions[stage][name, kind] = fitted = one.fitted(kept)._replace(margins=margins)
                measured[stage][name].update(one.measured(fitted, kept))
            scores[f"{name}, {kind}"] = one.scores(regressions[0][name, kind])
    held_out, final = map(SolutionParameters, regressions, measured)
    return Trained(held_out, final, pd.DataFrame(scores).T)
