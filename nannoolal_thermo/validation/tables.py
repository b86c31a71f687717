"""The report's tables, in Markdown.

`results` has a row for each measurement: its `property`, `compound`, `family` and `measured`
value, and a column of estimates for each method.
"""

from collections.abc import Iterable, Sequence

import pandas as pd

from nannoolal_thermo.calibration.summaries import (
    FEWEST_IN_FAMILY,
    error_figures,
    error_unit,
    signed_errors,
)
from nannoolal_thermo.validation.peers import STOCK

AUTO, SCAFFOLD = "auto", "auto, scaffolds held out"
METHODS = (AUTO, SCAFFOLD, "nannoolal", "constantinou_gani", "joback", STOCK)

_USUAL_COVERAGE = 0.3  # a method that covers less does not narrow the common set


def markdown(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A table."""
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def label(name: str) -> str:
    """A property with the unit of its errors."""
    return f"{name} ({error_unit(name)})" if error_unit(name) else name


def errors_of(rows: pd.DataFrame, method: str) -> pd.Series:
    """A method's signed errors on the rows of one property."""
    return signed_errors(rows["property"].iloc[0], rows[method], rows["measured"])


def _number(value: float) -> str:
    return f"{value:,.0f}" if 100 <= value < 1e6 else f"{value:.3g}"


def _figures(rows: pd.DataFrame, method: str) -> str:
    return " / ".join(map(_number, error_figures(errors_of(rows, method)))) if len(rows) else "-"


def against_nannoolal(results: pd.DataFrame, names: Sequence[str], method: str) -> str:
    """One of the `auto` columns beside the published method, where both give a value."""
    lines = []
    for name in names:
        rows = results[results["property"] == name].dropna(subset=[method, "nannoolal"])
        if rows.empty:
            continue
        ours, theirs = (error_figures(errors_of(rows, column)) for column in (method, "nannoolal"))
        changes = [f"{ours[index] / theirs[index] - 1:+.0%}" for index in (0, 2)]
        figures = _figures(rows, "nannoolal"), _figures(rows, method)
        lines.append([label(name), f"{rows['compound'].nunique():,}", *figures, *changes])
    header = ["Property", "Compounds", "nannoolal", "auto", "Median", "90th percentile"]
    return markdown(header, lines)


def _side_by_side(rows: pd.DataFrame, methods: Sequence[str]) -> list[str]:
    """The compounds measured and compared, then each method's errors and coverage."""
    n_compounds = rows["compound"].nunique()
    coverage = {m: rows.dropna(subset=m)["compound"].nunique() / n_compounds for m in methods}
    compared = [method for method in methods if coverage[method] >= _USUAL_COVERAGE]
    common = rows.dropna(subset=compared)
    cells = [
        f"{_figures(common, method) if method in compared else '-'} ({coverage[method]:.0%})"
        for method in methods
    ]
    return [f"{n_compounds:,}", f"{common['compound'].nunique():,}", *cells]


def all_methods(results: pd.DataFrame, names: Sequence[str]) -> str:
    """Every method on the same compounds, a row for each property."""
    by_name = dict(list(results.groupby("property")))
    lines = [[label(n), *_side_by_side(by_name[n], METHODS)] for n in names if n in by_name]
    return markdown(["Property", "Measured", "Compared", *METHODS], lines)


def by_family(results: pd.DataFrame, name: str) -> str:
    """Every method that has the property, a row for each family."""
    rows = results[results["property"] == name]
    methods = [method for method in METHODS if method != SCAFFOLD and rows[method].notna().any()]
    lines = [
        [family, *_side_by_side(part, methods)]
        for family, part in rows.groupby("family")
        if part["compound"].nunique() >= FEWEST_IN_FAMILY
    ]
    return markdown(["Family", "Measured", "Compared", *methods], lines)


def intervals(tested: dict[str, pd.DataFrame], names: Sequence[str]) -> str:
    """The share of measurements inside the 90% interval, and `auto`'s errors on all of them."""
    lines = []
    for name in names:
        for anchored, suffix in ((False, ""), (True, ", Tb given")):
            parts = [
                rows[(rows["property"] == name) & (rows["anchored"] == anchored)].dropna(
                    subset="miss"
                )
                for rows in tested.values()
            ]
            if len(parts[0]):
                held = [f"{(part['miss'].abs() <= part['width']).mean():.1%}" for part in parts]
                errors = _figures(parts[0], "estimated")
                lines.append([label(name) + suffix, f"{len(parts[0]):,}", *held, errors])
    splits = [f"Inside, {split} split" for split in tested]
    return markdown(["Property", "Measurements", *splits, "Errors, random split"], lines)
