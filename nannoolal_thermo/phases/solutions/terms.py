"""A mixture's coefficients, from its compounds. They are plain data, so that they can be stored."""

import math
from collections.abc import Sequence
from itertools import combinations
from typing import Any, TypedDict

import numpy as np

from nannoolal_thermo.activity.contact import ContactModel
from nannoolal_thermo.activity.contact.atoms import standard_smiles
from nannoolal_thermo.activity.contact.parameters import ContactParameters, load_parameters
from nannoolal_thermo.activity.models import is_covered
from nannoolal_thermo.activity.pairs.table import span
from nannoolal_thermo.compounds.complete import CompleteCompound
from nannoolal_thermo.compounds.lists import label
from nannoolal_thermo.phases.solutions import parameters as fitted
from nannoolal_thermo.phases.solutions.features import liquid_of, pair_features
from nannoolal_thermo.phases.solutions.rules import FORMS, T_MIDDLE

LIGHTEST_TC = 370.0  # K; a lighter compound is taken for a dissolved gas, and has no terms
N_AFTER = 4  # numbers after a row's coefficients
# The half-width for a pair that has no prediction: about what the plain rules are off by in water.
_UNKNOWN = {"rhol": 0.04, "mul": 0.8, "sigma": 0.4}
_CHUNK = 400  # pairs


class Terms(TypedDict):
    """`pairs` has, by property, a row for each pair: its two places, its coefficients, the
    half-width at equal volumes, the share of it that is left, and the measurements' range in K."""

    names: list[str]  # equal for compounds that are one to the model
    volumes: list[float]
    Tcs: list[float]
    pairs: dict[str, list[list[float]]]
    margins: dict[str, list[float]]  # of each pure value, in its logarithm
    sources: dict[str, str]


def _pure_margin(compound: CompleteCompound, name: str) -> float:
    curve = compound.curve(name)
    ends = (
        curve
        and curve.origin != "stored"
        and curve.interval(min(max(T_MIDDLE, curve.Tmin), curve.Tmax))
    )
    return math.log(ends[1] / ends[0]) / 2 if ends and ends[0] > 0 else 0.0


def _source(
    compounds: Sequence[CompleteCompound], name: str, measured: list[str], count: int
) -> str:
    curves = {label(one): one.curve(name) for one in compounds}
    if count == 0:
        return "; ".join(
            f"{one.origin}, {one.method}" if one else "none" for one in curves.values()
        )
    parts = [f"fitted to the measurements of {', '.join(measured)}"] * bool(measured)
    parts += [f"{'other pairs ' * bool(measured)}predicted from structure"] * (
        len(measured) < count
    )
    estimated = [text for text, one in curves.items() if one and one.origin == "estimated"]
    parts += [f"the pure value is estimated for {', '.join(estimated)}"] * bool(estimated)
    return "; ".join(parts)


def _predicted(names: list[str], liquids: np.ndarray, pairs: np.ndarray) -> dict[str, np.ndarray]:
    """By property, each pair's coefficients and half-width."""
    model = ContactModel.from_smiles(names, parameters=load_parameters(own=False))
    found = {name: np.zeros((len(pairs), len(form.orders) + 1)) for name, form in FORMS.items()}
    is_aqueous = (np.array(names)[pairs] == "O").any(axis=1)
    for kind, chosen in zip(fitted.CLASSES, (~is_aqueous, is_aqueous), strict=True):
        for start in range(0, chosen.sum(), _CHUNK):
            rows = np.flatnonzero(chosen)[start : start + _CHUNK]
            features = pair_features(model, liquids, pairs[rows])
            for name, table in found.items():
                regression = fitted.shipped().regressions[name, kind]
                table[rows, :-1], terms = regression.predict(name, features)
                table[rows, -1] = np.exp(terms @ regression.margins)
    return found


def solution_terms(compounds: Sequence[CompleteCompound], parameters: ContactParameters) -> Terms:
    """With the measured pairs, and the user's own if the activity model's `parameters` have any."""
    liquids = np.array(list(map(liquid_of, compounds)))
    covered = list(map(is_covered, compounds))
    names = [
        standard_smiles(one.smiles) if known else one.CAS
        for one, known in zip(compounds, covered, strict=True)
    ]
    distinct = sorted({names.index(name) for name in names}, key=names.__getitem__)
    modelled = [i for i in distinct if covered[i] and liquids[i, 4] >= LIGHTEST_TC]
    listed = list(combinations(modelled, 2))
    predicted = {}
    if listed:
        places = np.array(list(combinations(range(len(modelled)), 2)))
        predicted = _predicted([names[i] for i in modelled], liquids[modelled], places)
    numbers = {two: k for k, two in enumerate(listed)}
    pairs: dict[str, list[Any]] = {name: [] for name in FORMS}
    sources = {}
    for name, form in FORMS.items():
        measured = []
        for i, j in combinations(distinct, 2):
            unknown = [*np.zeros(len(form.orders)), _UNKNOWN[name]]
            *coefficients, margin = predicted[name][numbers[i, j]] if (i, j) in numbers else unknown
            own = fitted.shipped().of_pair(name, f"{names[i]} {names[j]}")
            users = parameters.own and parameters.own.solution_pair(name, (names[i], names[j]))
            coefficients, left, T_range = users or own or (coefficients, 1.0, (1.0, 1.0))
            pairs[name].append([i, j, *map(float, (*coefficients, margin, left, *T_range))])
            if users or own:
                who = f"{label(compounds[i])} with {label(compounds[j])}"
                measured.append(f"{who} ({'yours, ' * bool(users)}{span(*T_range)})")
        sources[name] = _source(compounds, name, measured, len(pairs[name]))
    return Terms(
        names=names,
        volumes=liquids[:, 0].tolist(),
        Tcs=liquids[:, 4].tolist(),
        pairs=pairs,
        margins={name: [_pure_margin(one, name) for one in compounds] for name in FORMS},
        sources=sources,
    )


def ordered_coefficients(terms: Terms, name: str) -> dict[tuple[int, int], list[float]]:
    """By their pairs' places, the lower first."""
    return {
        (int(min(i, j)), int(max(i, j))): (
            np.array(rest[:-N_AFTER]) * (FORMS[name].parities if i > j else 1)
        ).tolist()
        for i, j, *rest in terms["pairs"][name]
    }
