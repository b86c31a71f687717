"""The calibration: what it holds, its file, and the corrections that it gives.

A target's correction is `sensitivity * (features . weights + terms . term_weights)` plus a sum over
the measured compounds of `pull * exp(-distance / LENGTH)`. An unseen feature has no weight and a
distant compound no pull, so the correction fades to zero away from the data.
"""

import json
import os
import zipfile
import zlib
from dataclasses import dataclass, fields
from functools import cached_property, lru_cache
from pathlib import Path
from typing import IO, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from nannoolal_thermo.auto.chunk import Chunk
from nannoolal_thermo.auto.features import Features, Kind, kinds_of
from nannoolal_thermo.curves import Floats
from nannoolal_thermo.errors import EstimationError
from nannoolal_thermo.methods.nannoolal.parameters import TERMS
from nannoolal_thermo.structure.molecule import Hashes

FORMAT_VERSION = 1
SHIPPED = Path(__file__).with_name("calibration.npz")

LENGTH = 12.0  # of the similarity kernel, in squared distance between square-root counts
NOVELTY_KINDS = [Kind.ATOM, Kind.ENVIRONMENT, Kind.HETERO_PATH, Kind.HETERO_PAIR]

_BLOCK = 16  # molecules compared at a time, to stay in the processor's cache
_LARGEST_FILE = 200_000_000  # bytes, unpacked

Singles = NDArray[np.float32]


class Counts(NamedTuple):
    """Features against a vocabulary, and the totals by kind that include unseen ones."""

    matrix: sparse.csr_matrix
    totals: Floats


class Correction(NamedTuple):
    """One target's correction for each molecule, and how much evidence is behind it."""

    linear: Floats
    local: Floats
    novelty: Floats  # about the number of features that no measured compound has
    density: Floats  # the summed similarity to the measured compounds


def profile(counts: Counts, vocabulary: Hashes) -> tuple[sparse.csr_matrix, Singles]:
    """The vectors between which distance is measured, and their squared lengths."""
    width = np.count_nonzero(kinds_of(vocabulary) <= Kind.RING)
    lengths = counts.totals[:, : Kind.RING + 1].sum(axis=1)
    return counts.matrix[:, :width].sqrt().astype(np.float32), lengths.astype(np.float32)


@dataclass(frozen=True, eq=False)
class Calibration:
    """The fitted parameters. Arrays of weights have a column for each of `info["targets"]`."""

    vocabulary: Hashes
    weights: Singles
    support: NDArray[np.uint8]  # measured compounds with each feature, up to 255
    term_weights: Singles  # a row for each of `info["terms"]`
    reference_counts: NDArray[np.uint8]  # the measured compounds' profile features, by column
    pulls: Singles  # a row for each of `info["local_targets"]`, a column for each compound
    info: dict[str, Any]

    def count(self, features: Features) -> Counts:
        """A chunk's features in this calibration's vocabulary."""
        return Counts(features.counts(self.vocabulary), features.totals())

    def corrections(self, chunk: Chunk, counts: Counts) -> dict[str, Correction]:
        """The correction of every target."""
        linear = counts.matrix @ self._weights
        by_terms = chunk.terms @ self._term_weights
        by_terms[:, 0] = chunk.Tb_terms @ self._term_weights[:, 0]
        novelty = counts.totals[:, NOVELTY_KINDS].sum(axis=1)[:, None] - counts.matrix @ self._seen
        local = dict(zip(self.info["local_targets"], self._local_sums(counts), strict=True))
        nothing = np.zeros((2, len(linear)))
        return {
            name: Correction(
                linear[:, k] + by_terms[:, k],
                local.get(name, nothing)[0],
                novelty[:, k],
                local.get(name, nothing)[1],
            )
            for k, name in enumerate(self.info["targets"])
        }

    def similarities(self, vectors: sparse.csr_matrix, lengths: Singles) -> Singles:
        """exp(-distance / LENGTH) from each profile to each measured compound."""
        exponent = vectors @ self._references[0]
        exponent -= self._references[1]
        exponent -= (lengths / np.float32(LENGTH))[:, None]
        return np.exp(np.maximum(exponent, np.float32(-40), out=exponent), out=exponent)

    def _local_sums(self, counts: Counts) -> Floats:
        """By target: the pulls' sum and the density, for each molecule."""
        vectors, lengths = profile(counts, self.vocabulary)
        sums = np.empty((len(self.pulls), 2, len(lengths)))
        for start in range(0, len(lengths), _BLOCK):
            block = slice(start, start + _BLOCK)
            similar = self.similarities(vectors[block], lengths[block])
            for k, pulls in enumerate(self._pulls):
                sums[k, :, block] = np.einsum("ij,kj->ki", similar[:, : pulls.shape[1]], pulls)
        return sums

    @cached_property
    def _references(self) -> tuple[Singles, Singles]:
        counts = self.reference_counts.astype(np.float32)
        return np.sqrt(counts) * np.float32(2 / LENGTH), counts.sum(axis=0) / np.float32(LENGTH)

    @cached_property
    def _pulls(self) -> list[Singles]:
        """Each target's pulls over its members, without the trailing compounds that it lacks."""
        rows = [np.trim_zeros(pulls, "b") for pulls in self.pulls]
        return [np.array([pulls, pulls != 0], dtype=np.float32) for pulls in rows]

    @cached_property
    def _weights(self) -> Floats:
        return np.ascontiguousarray(self.weights, dtype=np.float64)

    @cached_property
    def _seen(self) -> Floats:
        counted = np.isin(kinds_of(self.vocabulary), NOVELTY_KINDS)[:, None]
        return np.ascontiguousarray(counted * (self.support / (self.support + 1.0)))

    @cached_property
    def _term_weights(self) -> Floats:
        """In today's order of terms; one that the file does not know gets no correction."""
        stored = dict(zip(self.info["terms"], self.term_weights, strict=True))
        nothing = np.zeros(self.term_weights.shape[1])
        return np.array([stored.get(term, nothing) for term in TERMS], dtype=np.float64)

    def write(self, stream: IO[bytes]) -> None:
        """Save as a NumPy archive that holds no pickle."""
        info = json.dumps({"format_version": FORMAT_VERSION} | self.info, separators=(",", ":"))
        arrays = {field.name: getattr(self, field.name) for field in fields(self)}
        arrays["info"] = np.frombuffer(info.encode(), np.uint8)
        np.savez_compressed(stream, **arrays)


def load_calibration(path: str | os.PathLike[str] | None = None) -> Calibration:
    """The calibration in a file, or the shipped one. A file is read again only if it changes."""
    if path is None:
        return _shipped()
    try:
        status = os.stat(path)
    except (OSError, TypeError) as error:
        raise EstimationError(f"Cannot open the calibration {path}: {error}") from None
    return _read(os.path.abspath(path), status.st_mtime_ns, status.st_size)


@lru_cache(maxsize=1)
def _shipped() -> Calibration:
    return _read.__wrapped__(str(SHIPPED))


@lru_cache(maxsize=2)
def _read(path: str, *_stamp: int) -> Calibration:
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > _LARGEST_FILE:
                raise ValueError(f"it unpacks to more than {_LARGEST_FILE // 10**6} MB")
        with np.load(path, allow_pickle=False) as stored:
            info = json.loads(stored["info"].tobytes())
            version = info["format_version"]
            if version != FORMAT_VERSION:
                raise ValueError(f"its format version is {version}; upgrade nannoolal-thermo")
            arrays = {field.name: stored[field.name] for field in fields(Calibration)}
        return Calibration(**arrays | {"info": info})
    except (OSError, ValueError, KeyError, TypeError, zipfile.BadZipFile, zlib.error) as error:
        raise EstimationError(f"{path} is not a usable calibration file: {error}") from None
