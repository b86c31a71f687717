"""The full fit of the derived properties' corrections."""

import os
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import linalg, sparse
from scipy.cluster.vq import kmeans2

from nannoolal_thermo.properties import Z_90
from nannoolal_thermo.properties.curves import Floats
from nannoolal_thermo.pure.auto import CalibrationPath
from nannoolal_thermo.pure.derived import combustion
from nannoolal_thermo.pure.derived.basis import Basis
from nannoolal_thermo.pure.derived.corrections import (
    LEVELS,
    SLOPES,
    TARGETS,
    Corrections,
    familiarity,
    nearness,
    packing,
    shipped_corrections,
)
from nannoolal_thermo.pure.derived.derivation import PSAT_SHARE
from nannoolal_thermo.pure.derived.descriptors import describe_basis, similarities, width_inputs
from nannoolal_thermo.pure.derived.liquid_curves import FORMS
from nannoolal_thermo.pure.features import Kind, kinds_of
from nannoolal_thermo.pure.parameters import CalibrationSource
from nannoolal_thermo.training.derived import targets
from nannoolal_thermo.training.derived.collection import collect
from nannoolal_thermo.training.derived.gaussian_process import PRIORS, environment_priors, solve
from nannoolal_thermo.training.derived.widths import fit_shape, widened
from nannoolal_thermo.training.intervals import COVERAGE

_N_CENTRES = 256
_COMMON_TYPE = 25  # compounds with an atom type that enters the distance
_JITTER = 1e-4  # keeps the centres' weights small enough for single precision


class _Fit(NamedTuple):
    environment_weights: Floats
    linear_weights: Floats
    centre_weights: Floats
    packing_weight: Floats
    members: np.ndarray
    misses: Floats
    predicted: Floats  # for every compound


def fit_derived(
    folder: str | os.PathLike[str] | None, calibration: CalibrationPath = None
) -> Corrections:
    """Fit the corrections on the hosts' tables and a data folder.

    Their intervals get the shipped file's factors; `calibrate --refit` fits those too.

    Parameters
    ----------
    folder : path or None
        A data folder, or None for the hosts' tables alone.
    calibration : path, optional
        The first stage to build on; by default the shipped one.

    Returns
    -------
    Corrections
        `write` saves them as a file, and `arrays` gives them as members of a calibration file.

    Raises
    ------
    EstimationError
        If the folder or the calibration cannot be read.
    """
    corrections = fit_corrections(collect(folder).kept, calibration)
    return widened(corrections, shipped_corrections().info["width_factors"])


def fit_corrections(rows: pd.DataFrame, calibration: CalibrationSource) -> Corrections:
    """The corrections from screened rows, as `collect` gives them."""
    basis, rows = targets.read_compounds(rows[rows["property"].isin(LEVELS)], calibration)
    regression = _Regression(basis)
    fits = {"Tflash": regression.fit("Tflash", targets.observed_flash_pressure(basis, rows))}
    slope_widths = []
    for name, target in zip(FORMS, SLOPES, strict=True):
        points = targets.points_of(name, basis, rows)
        slope = fits[target] = regression.fit(target, targets.observed_slope(name, basis, points))
        slope_widths.append(np.quantile(np.abs(slope.misses), COVERAGE))
        level = targets.observed_level(
            name, basis, points, slope.predicted, slope_widths[-1] / Z_90
        )
        density = fits["rhol"].predicted if PRIORS[name]["packing"] else None
        fits[name] = regression.fit(name, level, density)
    evidence = [regression.evidence(name, fits[name]) for name in LEVELS]
    support, populations, width_weights = map(np.column_stack, zip(*evidence, strict=True))
    environment_weights, linear_weights, centre_weights, packing_weights = (
        np.column_stack([fits[target][part] for target in TARGETS]) for part in range(4)
    )
    return Corrections(
        vocabulary=regression.vocabulary,
        atom_types=regression.atom_types,
        centres=regression.centres,
        environment_weights=environment_weights,
        linear_weights=linear_weights,
        centre_weights=centre_weights,
        packing_weights=packing_weights[0],
        support=support,
        populations=populations,
        width_weights=width_weights,
        slope_widths=np.array(slope_widths),
        own_positions=regression.centres[:0],
        own_weights=centre_weights[:0],
    )


class _Regression:
    """The inputs that all targets share."""

    def __init__(self, basis: Basis) -> None:
        self.basis = basis
        self.vocabulary = np.unique(basis.features.keys)
        is_common = basis.features.counts(self.vocabulary).getnnz(axis=0) >= _COMMON_TYPE
        self.atom_types = self.vocabulary[is_common & (kinds_of(self.vocabulary) == Kind.ATOM)]
        self.described = describe_basis(basis, self.vocabulary, self.atom_types)
        position = self.described.position
        n_centres = min(_N_CENTRES, len(position) // 4)
        self.centres, self.cluster = kmeans2(position, n_centres, minit="++", seed=0)
        self.similar = similarities(position, self.centres)
        # Nyström's approximation: on these combinations of the centres, the prior is standard.
        among = similarities(self.centres, self.centres) + _JITTER * np.eye(n_centres)
        self.whitening = linalg.inv(linalg.cholesky(among))

    def fit(self, target: str, observed: targets.Observed, density: Floats | None = None) -> _Fit:
        described, prior = self.described, PRIORS[target]
        members = np.flatnonzero(~np.isnan(observed.value))
        deviations = environment_priors(target, self.vocabulary)
        packed = np.zeros(len(observed.value)) if density is None else packing(density)
        blocks = [
            sparse.diags(described.dilution) @ described.counts @ sparse.diags(deviations),
            sparse.csr_matrix(prior["linear"] * described.linear),
            sparse.csr_matrix(prior["local"] * self.similar @ self.whitening),
            sparse.csr_matrix(prior["packing"] * packed[:, None]),
        ]
        design = sparse.hstack(blocks, format="csr")
        variances = prior["noise"] ** 2 + 0.3 * observed.variance[members]
        weights, misses = solve(design[members].tocsc(), observed.value[members], variances)
        ends = np.cumsum([block.shape[1] for block in blocks[:-1]])
        environments, linear, local, by_packing = np.split(weights, ends)
        return _Fit(
            environments * deviations,
            linear * prior["linear"],
            self.whitening @ local * prior["local"],
            by_packing * prior["packing"],
            members,
            misses,
            design @ weights,
        )

    def evidence(self, name: str, fit: _Fit) -> tuple[np.ndarray, ...]:
        """A level's support, populations and width weights; no compound is its own evidence."""
        members, described = fit.members, self.described
        support = described.counts[members].getnnz(axis=0)
        populations = np.bincount(self.cluster[members], minlength=len(self.centres)).astype(float)
        seen = described.counts @ familiarity(self.vocabulary, np.maximum(support - 1, 0)[:, None])
        near = nearness(self.similar)
        density = near @ populations - near[np.arange(len(near)), self.cluster]
        inputs = width_inputs(described, described.n_environments - seen[:, 0], density.clip(0))
        if name in FORMS:
            known = np.full(len(inputs), FORMS[name].point_error)
        else:
            height = combustion.log_flammable_pressure(self.basis) + fit.predicted
            T = combustion.saturation_temperature(self.basis, height)[0]
            known = PSAT_SHARE * self.basis.width("Psat", T)
        weights = fit_shape(inputs[members], fit.misses, known[members])
        return np.minimum(support, 255).astype(np.uint8), populations, weights
