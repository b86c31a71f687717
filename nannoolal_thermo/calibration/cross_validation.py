"""Cross-validation of the whole method, and the calibration that is built on it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from importlib.metadata import version

import numpy as np
import pandas as pd

from nannoolal_thermo.auto.features import Indices
from nannoolal_thermo.auto.parameters import Calibration
from nannoolal_thermo.auto.pipeline import Corrected
from nannoolal_thermo.auto.uncertainty import WIDTHS, width_from
from nannoolal_thermo.calibration import intervals
from nannoolal_thermo.calibration.corpus import OWN_SOURCE, Corpus
from nannoolal_thermo.calibration.fitting import fit_corrections
from nannoolal_thermo.calibration.folds import SPLITS, assign_folds
from nannoolal_thermo.calibration.held_out import (
    estimate_points,
    held_out_corrections,
    points_to_estimate,
)
from nannoolal_thermo.calibration.observations import Observed, observe
from nannoolal_thermo.calibration.summaries import summarise
from nannoolal_thermo.curves import Floats

N_FOLDS = 5


@dataclass(frozen=True)
class CrossValidation:
    """The held-out corrections of a corpus under each split."""

    corpus: Corpus
    observations: dict[str, Observed]
    points: pd.DataFrame
    folds: dict[str, Indices]
    corrected: dict[str, Corrected]
    errors: list[dict[str, intervals.Errors]]

    def estimates(self, coefficients: dict[str, list[float]]) -> dict[str, pd.DataFrame]:
        """By split, every point's held-out estimate and the parts of its width."""
        return {
            split: estimate_points(corrected, self.points, _widths(corrected, coefficients))
            for split, corrected in self.corrected.items()
        }

    def tested(self, split: str) -> pd.DataFrame:
        """Held-out estimates with held-out intervals: no error of a compound's own fold has
        gone into the width that it is judged by."""
        folds, parts = self.folds[split], []
        for fold in np.unique(folds):
            estimates = self.estimates(intervals.fit_widths(self.errors, folds != fold))
            is_tested = folds[self.points["compound"]] == fold
            factors = intervals.fit_factors(
                pd.concat([e[~is_tested] for e in estimates.values()], ignore_index=True)
            )
            part = estimates[split][is_tested]
            scale = np.array([factors.get(name, [1.0, 1.0]) for name in part["property"]])
            parts.append(part.assign(width=np.hypot(*(part[["from_Tb", "rest"]] * scale).T.values)))
        return pd.concat(parts).sort_index()


def _widths(corrected: Corrected, coefficients: dict[str, list[float]]) -> dict[str, Floats]:
    return {name: width_from(name, corrected.clues[name], coefficients[name]) for name in WIDTHS}


def cross_validate(
    corpus: Corpus, n_folds: int = N_FOLDS, step: Callable[[], object] = lambda: None
) -> CrossValidation:
    """Fit once for each fold of each split, and call `step` after each fit."""
    observations, points = observe(corpus), points_to_estimate(corpus)
    folds = {split: assign_folds(corpus.molecules, split, n_folds) for split in SPLITS}
    corrected = {s: held_out_corrections(corpus, observations, folds[s], step) for s in SPLITS}
    no_widths = dict.fromkeys(WIDTHS, np.zeros(len(corpus)))
    errors = [
        intervals.width_errors(split, estimate_points(split, points, no_widths), observations)
        for split in corrected.values()
    ]
    return CrossValidation(corpus, observations, points, folds, corrected, errors)


def calibrate(validation: CrossValidation) -> Calibration:
    """The corrections fitted on all the data, with intervals from the held-out errors."""
    corpus, everything = validation.corpus, np.ones(len(validation.corpus), dtype=bool)
    calibration = fit_corrections(corpus, validation.observations, everything)
    coefficients = intervals.fit_widths(validation.errors, everything)
    estimates = validation.estimates(coefficients)
    info = {
        "widths": coefficients,
        "factors": intervals.fit_factors(pd.concat(estimates.values(), ignore_index=True)),
        "data": {
            "packages": {package: version(package) for package in ("chemicals", "thermo")},
            "sources": sorted(corpus.rows["source"].unique()),
            "own_measurements": int((corpus.rows["source"] == OWN_SOURCE).sum()),
        },
    }
    return replace(
        calibration, info=calibration.info | info | summarise(corpus, estimates["random"])
    )
