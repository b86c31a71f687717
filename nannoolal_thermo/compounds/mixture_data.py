"""The user's measurements of a pair of compounds: their kinds, and what each point must be."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from nannoolal_thermo.errors import EstimationError

MOST_POINTS = 2000  # of one pair
LEAST_SOLUBILITY = 1e-15  # a mole fraction; no method finds less

Point = tuple[Any, ...]  # floats, but for a vapour that was not measured, which is None
Points = Mapping[str, tuple[Point, ...]]


class Kind(NamedTuple):
    """What a kind of measurement is called, and the numbers of one point."""

    label: str
    columns: tuple[str, ...]


KINDS = {
    "vle": Kind("vapour-liquid equilibria", ("T", "P", "x1", "y1")),
    "lle": Kind("liquid-liquid equilibria", ("T", "x1_I", "x1_II")),
    "solubility": Kind("solubilities", ("T", "solubility")),
    "gamma_infinite": Kind("infinite dilution", ("T", "gamma_infinite")),
    "HE": Kind("heats of mixing", ("T", "x1", "HE")),
    "rhol": Kind("densities", ("T", "x1", "rhol")),
    "mul": Kind("viscosities", ("T", "x1", "mul")),
}
_FRACTION = "a mole fraction from 0 to 1, not a percentage"
_INSIDE = (LEAST_SOLUBILITY, 1 - 1e-15, f"a mole fraction from {LEAST_SOLUBILITY:g} to below 1")
_LIMITS = {
    "T": (150.0, 800.0, "in kelvin, from 150 to 800: 25 °C is 298.15"),
    "P": (1e-3, 1e8, "in Pa, from 0.001 to 1e8"),
    **dict.fromkeys(("x1", "y1"), (0.0, 1.0, _FRACTION)),
    **dict.fromkeys(("x1_I", "x1_II", "solubility"), _INSIDE),
    "gamma_infinite": (1e-6, 1e15, "an activity coefficient above 0, not its logarithm"),
    "HE": (-3e4, 3e4, "in J/mol, within 30,000 of zero"),
    "rhol": (200.0, 5000.0, "in kg/m3, from 200 to 5,000"),
    "mul": (1e-5, 1e4, "in Pa s, from 1e-5 to 1e4"),
}
_COLDEST_BOILING = 60.0  # K; the equation of state goes colder than the activity model


@dataclass(frozen=True)
class MixtureData:
    """The points of each kind. Their fractions, and `gamma_infinite`, are the first compound's."""

    CASs: tuple[str, str]
    smiles: tuple[str, str]
    points: Points

    def after(self, earlier: "MixtureData") -> "MixtureData":
        """With the earlier points too, but for those whose state has been measured again."""
        points = {}
        for kind in KINDS:
            new = self.points.get(kind, ())
            states = {state for point in new for state in _states(kind, point)}
            kept = (p for p in earlier.points.get(kind, ()) if states.isdisjoint(_states(kind, p)))
            points[kind] = (*kept, *new)
        _check_count(sum(map(len, points.values())))
        return replace(self, points={kind: one for kind, one in points.items() if one})


def _states(kind: str, point: Point) -> list[tuple[Any, ...]]:
    named = dict(zip(KINDS[kind].columns, point, strict=True))
    return [(name, named[name], named.get("x1")) for name in ("T", "P") if name in named]


def _check_count(count: int) -> None:
    if count > MOST_POINTS:
        raise EstimationError(f"A pair has at most {MOST_POINTS:,} points; thin them out.")


def checked_points(given: Mapping[str, Any]) -> Points:
    """Each kind's points as tuples of floats. Refuses what no measurement could be."""
    found: dict[str, tuple[Point, ...]] = {}
    for kind, points in given.items():
        if isinstance(points, str | bytes | Mapping) or not isinstance(points, Iterable):
            raise EstimationError(f"{kind} is a list of {_shape(kind)}, not {points!r}.")
        listed: list[Point] = []
        for number, point in enumerate(points, start=1):
            _check_count(number + sum(map(len, found.values())))
            try:
                listed.append(checked_point(kind, point))
            except EstimationError as error:
                raise EstimationError(f"Point {number} of {kind}: {error}") from None
        if listed:
            found[kind] = tuple(listed)
    if not found:
        raise EstimationError(f"There are no points. Give a table, or any of {', '.join(KINDS)}.")
    return found


def _shape(kind: str) -> str:
    return f"({', '.join(KINDS[kind].columns)})".replace("solubility", "x1")


def checked_point(kind: str, point: Any) -> Point:
    """One point of a kind."""
    columns = KINDS[kind].columns
    is_listed = isinstance(point, Iterable) and not isinstance(point, str | bytes | Mapping)
    values = list(point) if is_listed else []
    values += [None] * (kind == "vle" and len(values) == 3)
    if len(values) != len(columns):
        raise EstimationError(f"a point is {_shape(kind)}, not {point!r}.")
    found = tuple(_number(kind, *one) for one in zip(columns, values, strict=True))
    if kind == "lle" and abs(found[1] - found[2]) < 0.01:
        raise EstimationError("its two liquids are alike; they must differ by 0.01 or more.")
    return found


def _number(kind: str, name: str, value: Any) -> Any:
    low, high, what = _LIMITS[name]
    try:
        number = math.nan if value is None else float(value)
    except (TypeError, ValueError):
        number = math.inf
    if name == "y1" and math.isnan(number):
        return None
    low = _COLDEST_BOILING if (kind, name) == ("vle", "T") else low
    if isinstance(value, bool) or not low <= number <= high:
        raise EstimationError(f"{name} is {value!r}, but must be {what}.")
    return number
