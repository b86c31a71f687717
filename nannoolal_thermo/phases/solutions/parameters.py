"""The fitted regressions for a pair's coefficients, and their versioned file.

Each is a Gaussian process over the pairs' features, whose mean is a weighted sum of kernels.
"""

import json
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from nannoolal_thermo.errors import EstimationError
from nannoolal_thermo.phases.solutions.features import SCALES, swapped, unlikeness
from nannoolal_thermo.phases.solutions.rules import FORMS
from nannoolal_thermo.storage import PathLike, atomic_write

FORMAT, VERSION = "nannoolal-thermo liquid mixtures", 1
CLASSES = ("organic", "aqueous")


def distances(some: np.ndarray, others: np.ndarray) -> np.ndarray:
    squares = (some**2).sum(axis=1)[:, None] + (others**2).sum(axis=1) - 2 * some @ others.T
    return np.sqrt(np.maximum(squares, 0.0))


def kernel(apart: np.ndarray) -> np.ndarray:
    """Matérn's, of order 3/2."""
    return (1 + apart) * np.exp(-apart)


class Regression(NamedTuple):
    """For one property of one class of pairs. `spreads` are the coefficients' typical sizes."""

    centres: np.ndarray
    weights: np.ndarray
    rates: np.ndarray  # one over each length scale
    spreads: np.ndarray
    margins: np.ndarray

    def predict(self, name: str, features: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The coefficients, and what the logarithm of E's half-width is linear in."""
        rates, size = self.rates[SCALES], unlikeness(features)
        centres = self.centres * rates
        same, other = (distances(one * rates, centres) for one in (features, swapped(features)))
        found = kernel(same) @ self.weights + FORMS[name].parities * (kernel(other) @ self.weights)
        nearest = np.sort(np.minimum(same, other), axis=1)[:, :3].mean(axis=1)
        strength = np.linalg.norm(found[:, :2], axis=1) / self.spreads[:2].max()
        terms = [
            np.ones(len(size)),
            np.log(size + 1e-9),
            np.log(nearest + 0.02),
            np.log1p(strength),
        ]
        return size[:, None] * found, np.column_stack(terms)


class MeasuredPair(NamedTuple):
    """Its coefficients, the share of the predicted half-width that is left, and its range in K."""

    coefficients: np.ndarray
    narrowing: float
    T_range: tuple[float, float]


@dataclass(frozen=True, eq=False)
class SolutionParameters:
    """By property: a regression for each of the `CLASSES`, and the measured pairs by their name.

    That is the activity model's two SMILES, sorted, with a space between.
    """

    regressions: Mapping[tuple[str, str], Regression]
    measured: Mapping[str, Mapping[str, np.ndarray]]
    data_sha256: str = ""
    activity_sha256: str = ""  # of the file whose model gave the features

    def of_pair(self, name: str, pair: str) -> MeasuredPair | None:
        if (row := self.measured[name].get(pair)) is None:
            return None
        *coefficients, narrowing, low, high = row.tolist()
        return MeasuredPair(np.array(coefficients), narrowing, (low, high))

    def save(self, path: PathLike) -> None:
        """Write an .npz file, whole or not at all."""
        header = {
            "format": FORMAT,
            "version": VERSION,
            "data_sha256": self.data_sha256,
            "activity_sha256": self.activity_sha256,
            "measured": {name: list(rows) for name, rows in self.measured.items()},
        }
        arrays: dict[str, Any] = {"header": np.frombuffer(json.dumps(header).encode(), np.uint8)}
        for key, regression in self.regressions.items():
            stored = regression._replace(centres=regression.centres.astype(np.float16))
            arrays |= {" ".join((*key, field)): one for field, one in stored._asdict().items()}
        arrays |= {
            name: np.array(list(rows.values()), np.float32) for name, rows in self.measured.items()
        }
        with atomic_write(path) as stream:
            np.savez_compressed(stream, **arrays)


def read_parameters(path: PathLike) -> SolutionParameters:
    """A file that `nannoolal-thermo train-liquids` wrote."""
    try:
        with np.load(path, allow_pickle=False) as arrays:
            header = json.loads(arrays["header"].tobytes())
            if (header["format"], header["version"]) != (FORMAT, VERSION):
                raise ValueError(f"it is {header['format']!r} version {header['version']}")
            regressions = {
                (name, kind): Regression(
                    *(arrays[f"{name} {kind} {f}"].astype(float) for f in Regression._fields)
                )
                for name in FORMS
                for kind in CLASSES
            }
            measured = {
                name: dict(zip(pairs, arrays[name].astype(float), strict=True))
                for name, pairs in header["measured"].items()
            }
    except (OSError, ValueError, KeyError, zipfile.BadZipFile) as error:
        raise EstimationError(
            f"Cannot read {path} as parameters of liquid mixtures ({error})."
        ) from error
    return SolutionParameters(
        regressions, measured, header["data_sha256"], header["activity_sha256"]
    )


@cache
def shipped() -> SolutionParameters:
    return read_parameters(Path(__file__).with_name("parameters.npz"))
