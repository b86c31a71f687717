"""The JSON file of a user's compounds and mixtures."""

import json
from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from nannoolal_thermo.compounds.mixture_data import KINDS, MixtureData
from nannoolal_thermo.errors import EstimationError
from nannoolal_thermo.properties import KNOWN_KEYWORDS, PRIMARY_CONSTANTS
from nannoolal_thermo.storage import atomic_write

FORMAT = "nannoolal-thermo compounds"
FORMAT_VERSION = 3
MAX_BYTES = 50_000_000
_KEYS_OF_VERSION_1 = {*PRIMARY_CONSTANTS, "Psat_points", "mul_points"} - {"Gf"}


class Entry(NamedTuple):
    """One compound as the file has it. `values` are keywords of `add_compound`."""

    name: str | None
    smiles: str
    values: Mapping[str, Any]


class PairEntry(NamedTuple):
    """One mixture as the file has it. `points` are keywords of `add_mixture_data`."""

    smiles: tuple[str, str]
    points: Mapping[str, Any]


def _listed(key: str, objects: Iterable[Mapping[str, Any]]) -> str:
    lines = ",\n".join(f"    {json.dumps(one, ensure_ascii=False)}" for one in objects)
    return f'  "{key}": [\n{lines}\n  ]' if lines else f'  "{key}": []'


def write(
    path: str | PathLike[str], entries: Sequence[Entry], mixtures: Sequence[MixtureData] = ()
) -> None:
    """Replace the file in one step, with one compound or mixture to a line."""
    # The lowest version that holds it, so that an earlier release can still read what it could.
    is_plain = all(entry.values.keys() <= _KEYS_OF_VERSION_1 for entry in entries)
    version = 3 if mixtures else 1 if is_plain else 2
    parts = [f'  "format": "{FORMAT}"', f'  "format_version": {version}']
    parts.append(_listed("compounds", ({"name": n, "smiles": s, **v} for n, s, v in entries)))
    if mixtures:
        parts.append(_listed("mixtures", ({"smiles": m.smiles, **m.points} for m in mixtures)))
    text = "{\n" + ",\n".join(parts) + "\n}\n"
    with atomic_write(Path(path)) as stream:
        stream.write(text.encode("utf-8"))


def read(path: str | PathLike[str]) -> tuple[list[Entry], list[PairEntry]]:
    """The entries of a file, checked for their shape but not for their chemistry."""
    with open(path, "rb") as stream:
        content = stream.read(MAX_BYTES + 1)
    if len(content) > MAX_BYTES:
        raise EstimationError(f"it is larger than the limit of {MAX_BYTES:,} bytes.")
    try:
        document = json.loads(content, object_pairs_hook=_without_repeats)
    except EstimationError:
        raise
    except (ValueError, RecursionError) as error:
        raise EstimationError(f"it is damaged, or is not JSON ({error}).") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise EstimationError(f'it lacks "format": "{FORMAT}", so save_compounds did not write it.')
    version = document.get("format_version")
    if type(version) is not int or version < 1:
        raise EstimationError(f"its format_version is {version!r}, not a whole number from 1.")
    if version > FORMAT_VERSION:
        raise EstimationError(
            f"it has format version {version}, and this release reads up to {FORMAT_VERSION}. "
            "Install a newer nannoolal-thermo."
        )
    compounds = document.get("compounds")
    if not isinstance(compounds, list):
        raise EstimationError('it has no list of "compounds".')
    if not isinstance(mixtures := document.get("mixtures", []), list):
        raise EstimationError('its "mixtures" are not a list.')
    return (
        [_entry(fields, number) for number, fields in enumerate(compounds, start=1)],
        [_pair_entry(fields, number) for number, fields in enumerate(mixtures, start=1)],
    )


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for key, value in pairs:
        if key in fields:
            raise EstimationError(f"it gives {key!r} twice in one place.")
        fields[key] = value
    return fields


def _entry(fields: object, number: int) -> Entry:
    if not isinstance(fields, dict) or not isinstance(fields.get("smiles"), str):
        raise EstimationError(f'compound {number} has no "smiles".')
    values = {key: value for key, value in fields.items() if key not in ("name", "smiles")}
    if unknown := sorted(values.keys() - set(KNOWN_KEYWORDS)):
        raise EstimationError(
            f"compound {number} has the unknown key {unknown[0]!r}; the keys are name, smiles, "
            f"{', '.join(KNOWN_KEYWORDS)}."
        )
    return Entry(fields.get("name"), fields["smiles"], values)


def _pair_entry(fields: object, number: int) -> PairEntry:
    match fields:
        case {"smiles": [str(first), str(second)], **points}:
            if unknown := sorted(map(str, points.keys() - KINDS.keys())):
                raise EstimationError(
                    f"mixture {number} has the unknown key {unknown[0]!r}; the keys are smiles, "
                    f"{', '.join(KINDS)}."
                )
            return PairEntry((first, second), {str(kind): one for kind, one in points.items()})
    raise EstimationError(f'mixture {number} has no list of two "smiles".')
