"""The contact model's fitted parameters, their versioned file, and what they give a molecule."""

import json
import os
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from nannoolal_thermo.activity.contact import network
from nannoolal_thermo.activity.contact.atoms import Described
from nannoolal_thermo.activity.contact.crystal import packing_terms
from nannoolal_thermo.activity.contact.network import N_SITES
from nannoolal_thermo.activity.pairs.table import PairTable
from nannoolal_thermo.compounds import session
from nannoolal_thermo.errors import EstimationError
from nannoolal_thermo.extras import provided
from nannoolal_thermo.storage import PathLike, atomic_write

FORMAT, VERSION = "nannoolal-thermo contact model", 2
_WEIGHTS = ("input", "input_bias", "hidden", "hidden_bias", "output")
_LATER_WEIGHTS = ("direct", "crystal_hidden", "crystal_output")  # which version 1 lacks
_KIJ, _PAIRS = "kij ", "pairs "


@dataclass(frozen=True, eq=False)
class ContactParameters:
    """What training finds.

    `systems` counts the measured binaries of each compound in training, `offsets` are those
    compounds' own corrections, and `environments` is how much evidence each kind of atom had.
    `references` corrects a liquid's fugacity above Tc, by compound and under "" for any other, and
    `interactions` is the network for kij, and `pairs` has the measured pairs' own terms. Version 1
    has none of these, and belongs with an ideal vapour. `own` is never saved: it has the terms of
    the pairs that the user has measured.
    """

    weights: Mapping[str, np.ndarray]
    energies: np.ndarray
    size_exponent: float
    systems: Mapping[str, int]
    offsets: Mapping[str, np.ndarray]
    environments: Mapping[int, float]
    margins: tuple[float, ...] = (-1.5, 1.2, 0.4, 0.5, 0.5, 1.0, 0.5, 0.5, 1.0, 0.0)  # unfitted
    source: str = "not validated"
    references: Mapping[str, list[float]] = field(default_factory=dict)
    interactions: Mapping[str, np.ndarray] = field(default_factory=dict)
    data_sha256: str | None = None  # of the files that it was fitted to
    pairs: PairTable | None = None
    own: Any = None

    @property
    def has_real_vapour(self) -> bool:
        """Whether it was trained through the flasher's real vapour."""
        return bool(self.references)

    def reference(self, smiles: str) -> list[float]:
        """A compound's entry of `references`."""
        return self.references.get(smiles, self.references.get("", [0.0, 0.0]))

    def save(self, path: PathLike) -> None:
        """Write an .npz file, whole or not at all."""
        header = {
            "format": FORMAT,
            "version": VERSION if self.has_real_vapour else 1,
            "size_exponent": self.size_exponent,
            "systems": dict(self.systems),
            "margins": self.margins,
            "source": self.source,
            "data_sha256": self.data_sha256,
            "references": dict(self.references),
        }
        arrays: dict[str, Any] = {
            "header": np.frombuffer(json.dumps(header).encode(), np.uint8),
            "energies": self.energies,
            "offsets": np.array([self.offsets[smiles] for smiles in self.systems], np.float32),
            "environments": np.array(list(self.environments), np.uint32),
            "evidence": np.array(list(self.environments.values()), np.float32),
            **{name: np.asarray(values, np.float32) for name, values in self.weights.items()},
            **{f"{_KIJ}{name}": values for name, values in self.interactions.items()},
        }
        if self.pairs:
            arrays |= {f"{_PAIRS}{name}": values for name, values in self.pairs.arrays().items()}
        with atomic_write(path) as stream:
            np.savez_compressed(stream, **arrays)


def _from_arrays(arrays: Mapping[str, np.ndarray]) -> ContactParameters:
    header = json.loads(arrays["header"].tobytes())
    if header["format"] != FORMAT or header["version"] not in (1, VERSION):
        raise ValueError(f"it is {header['format']!r} version {header['version']}, not {VERSION}")
    if not all(np.isfinite(values).all() for values in arrays.values()):
        raise ValueError("it holds numbers that are not finite")
    if arrays["energies"].shape != (3, N_SITES, N_SITES):
        raise ValueError(f"it does not have {N_SITES} sites")
    names = _WEIGHTS + _LATER_WEIGHTS * (header["version"] > 1)
    codes, evidence = arrays["environments"].tolist(), arrays["evidence"].tolist()
    interactions, pairs = (
        {name.removeprefix(start): one for name, one in arrays.items() if name.startswith(start)}
        for start in (_KIJ, _PAIRS)
    )
    return ContactParameters(
        weights={name: arrays[name].astype(float) for name in names},
        energies=arrays["energies"],
        size_exponent=header["size_exponent"],
        systems=header["systems"],
        offsets=dict(zip(header["systems"], arrays["offsets"].astype(float), strict=True)),
        environments=dict(zip(codes, evidence, strict=True)),
        margins=tuple(header["margins"]),
        source=header["source"],
        data_sha256=header.get("data_sha256"),
        references=header.get("references", {}),
        interactions=interactions,
        pairs=PairTable.from_arrays(pairs) if pairs else None,
    )


@lru_cache(maxsize=8)
def _read(path: Path, _changed: int) -> ContactParameters:
    with path.open("rb") as stream, np.load(stream, allow_pickle=False) as arrays:
        return _from_arrays(dict(arrays))


@cache
def _shipped() -> ContactParameters:
    return _from_file(Path(__file__).with_name("parameters.npz"))


def load_parameters(
    source: ContactParameters | PathLike | None = None, *, own: bool = True
) -> ContactParameters:
    """The shipped parameters, or those of a file from `nannoolal-thermo train-activity`.

    With `own`, they get the terms of the user's measured mixtures. An object is taken as it is.
    """
    if isinstance(source, ContactParameters):
        return source
    found, current = _shipped() if source is None else _from_file(source), session.current
    if own and current and current.mixtures:
        return provided("parameters with own mixtures")(current, found)
    return found


def _from_file(source: PathLike) -> ContactParameters:
    if not isinstance(source, str | os.PathLike):
        raise EstimationError(
            f"The activity model's parameters are a file, not a {type(source).__name__}. "
            'A table of binary parameters goes with model="NRTL", "UNIQUAC", "Wilson" or "PR".'
        )
    path = Path(source).resolve()
    try:
        return _read(path, path.stat().st_mtime_ns)
    except (OSError, ValueError, KeyError, TypeError, EOFError, zipfile.BadZipFile) as error:
        raise EstimationError(
            f"Cannot read {source} as parameters of the activity model ({error}). "
            "Give a file that `nannoolal-thermo train-activity` of this release wrote."
        ) from error


class Profile(NamedTuple):
    """`row` is the contacts on each site, then the size.

    `novelty` has two numbers from 0 to 1: how little the training data say of the compound itself,
    and of the kinds of atom in it.
    """

    row: np.ndarray
    novelty: tuple[float, float]
    packing: np.ndarray  # what the network says of its crystal


def profile(molecule: Described, parameters: ContactParameters) -> Profile:
    """Run the network on one molecule."""
    output = network.corrections(parameters.weights, molecule.atoms.features)
    contributions = network.atom_contributions(molecule.atoms, output)
    offsets = parameters.offsets.get(molecule.parent, 0.0)
    sums = network.with_offsets(molecule.atoms, contributions, offsets).sum(axis=0)
    evidence = [parameters.environments.get(code, 0.0) for code in molecule.environments.tolist()]
    rarity = (1 + np.array(evidence)) ** -0.35
    typical = np.average(rarity, weights=1 + 2 * molecule.is_heteroatom)
    return Profile(
        network.molecule_rows(sums, parameters.size_exponent),
        (
            (1 + parameters.systems.get(molecule.smiles, 0)) ** -0.5,
            float(typical + rarity.max()) / 2,
        ),
        packing_terms(molecule.atoms, output).sum(axis=0),
    )
