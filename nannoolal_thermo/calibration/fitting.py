"""Fitting every target's correction on a chosen part of the corpus."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from nannoolal_thermo.auto.baseline import IS_PAIR, IS_UNTRUSTED
from nannoolal_thermo.auto.features import Kind, kinds_of
from nannoolal_thermo.auto.parameters import Calibration, profile
from nannoolal_thermo.calibration.corpus import Corpus
from nannoolal_thermo.calibration.observations import Observed
from nannoolal_thermo.calibration.regression import Problem, fit_linear, fit_with_similarity
from nannoolal_thermo.curves import Floats
from nannoolal_thermo.methods.nannoolal.parameters import SUMS, TERMS
from nannoolal_thermo.tables import read_table

SETTINGS = {row["target"]: row for row in read_table(Path(__file__).with_name("settings.csv"))}

# Each kind's share of a target's `features` setting; found on Tb, where data are plentiful.
_KIND_SHARES = {
    Kind.ATOM: 1.5,
    Kind.HETEROATOM: 0.7,
    Kind.BONDED_ELEMENTS: 0.4,
    Kind.RING: 1.0,
    Kind.ENVIRONMENT: 1.0,
    Kind.PATH: 0.4,
    Kind.HETERO_PATH: 2.5,
    Kind.HETERO_PAIR: 1.5,
    Kind.BRANCHING: 0.2,
}


def prior_deviations(corpus: Corpus, setting: dict[str, str]) -> Floats:
    """The prior standard deviation of each feature's weight, then of each term's."""
    by_kind = {kind: share * float(setting["features"]) for kind, share in _KIND_SHARES.items()}
    by_kind[Kind.ELEMENT] = float(setting["elements"])
    features = np.array([by_kind[kind] for kind in Kind])[kinds_of(corpus.vocabulary)]
    terms = np.select(
        [IS_PAIR, IS_UNTRUSTED[:, SUMS.index(setting["sum"])]],
        [float(setting["pairs"]), float(setting["missing"])],
        float(setting["published"]),
    )
    return np.concatenate([features, terms])


def pose(
    corpus: Corpus, setting: dict[str, str], observed: Observed, members: NDArray[np.intp]
) -> Problem:
    """One target's regression over some compounds."""
    terms = corpus.chunk.Tb_terms if setting["target"] == "Tb" else corpus.chunk.terms
    design = sparse.hstack([corpus.counts.matrix[members], terms[members]], format="csr")
    design = sparse.diags(observed.baseline.sensitivity[members]) @ design
    return Problem(
        design @ sparse.diags(prior_deviations(corpus, setting)),
        (observed.value - observed.baseline.value)[members],
        float(setting["noise"]) ** 2 + observed.variance[members],
        observed.is_own[members],
    )


def fit_corrections(
    corpus: Corpus, observations: dict[str, Observed], is_training: NDArray[np.bool_]
) -> Calibration:
    """A calibration from the training compounds alone, as yet without intervals."""
    profiles = profile(corpus.counts, corpus.vocabulary)[0][: corpus.n_references]
    weights, support, pulls = [], [], {}
    for name, setting in SETTINGS.items():
        members = np.flatnonzero(is_training & ~np.isnan(observations[name].value))
        problem = pose(corpus, setting, observations[name], members)
        scaled = np.zeros(problem.design.shape[1])
        if amplitude := float(setting["local"]):
            pulls[name] = np.zeros(corpus.n_references, dtype=np.float32)
        if members.size and amplitude:
            scaled, pulls[name][members] = fit_with_similarity(
                problem, profiles[members], amplitude
            )
        elif members.size:
            scaled = fit_linear(problem)
        weights.append(scaled * prior_deviations(corpus, setting))
        support.append(np.minimum(corpus.counts.matrix[members].getnnz(axis=0), 255))
    stacked, n_features = np.column_stack(weights).astype(np.float32), len(corpus.vocabulary)
    references = corpus.counts.matrix[: corpus.n_references, : profiles.shape[1]]
    return Calibration(
        vocabulary=corpus.vocabulary,
        weights=stacked[:n_features],
        support=np.column_stack(support).astype(np.uint8),
        term_weights=stacked[n_features:],
        reference_counts=references.minimum(255).astype(np.uint8).T.toarray(order="C"),
        pulls=np.array(list(pulls.values())),
        info={"targets": list(SETTINGS), "local_targets": list(pulls), "terms": list(TERMS)},
    )
