"""Rankings of extractants and entrainers for people: a table, and a picture of the best."""

from typing import Any

import numpy as np
import pandas as pd

from nannoolal_thermo.display.figures import BLUE, GREEN, ORANGE, finish, new_figure, wrapped
from nannoolal_thermo.display.grid import Grid, rounded
from nannoolal_thermo.errors import EstimationError

MOST_DRAWN = 20
_USES = {"extractive": BLUE, "heteroazeotropic": GREEN, "": ORANGE}
_PANELS = {
    "distribution": "Distribution coefficient, by mass",
    "selectivity": "Selectivity",
    "solvent_loss": "Solvent in the raffinate, kg/kg",
}


def _span(row: dict[Any, Any], name: str) -> list[str]:
    return [
        rounded(row[name], 3),
        f"{rounded(row[f'{name}_low'], 2)} to {rounded(row[f'{name}_high'], 2)}",
    ]


def _extractant_cells(row: dict[Any, Any]) -> list[str]:
    stages = f"{row['stages']:.1f}" if np.isfinite(row["stages"]) else "never"
    loss, signed = rounded(100 * row["solvent_loss"], 2), ("density_difference", "Tb_difference")
    differences = [f"{row[name]:+.0f}" if np.isfinite(row[name]) else "-" for name in signed]
    numbers = [
        rounded(row["selectivity"], 2),
        stages,
        loss,
        *differences,
        rounded(row["Tflash"], 3),
    ]
    return [*_span(row, "distribution"), *numbers, row["notes"]]


def _entrainer_cells(row: dict[Any, Any]) -> list[str]:
    splits = row["splits"] and f"splits from {row['splits'].replace('; ', ' and ')}"
    brings = "; ".join(filter(None, [row["azeotropes"], splits, row["notes"]]))
    return [*_span(row, "relative_volatility"), rounded(row["Tb"], 3), row["use"], brings]


def ranking_grid(table: pd.DataFrame) -> Grid:
    """Either kind of ranking, for a terminal."""
    header = ["Solvent", "Volatility", "90% interval", "Tb (K)", "Use", "What it brings"]
    cells, numeric = _entrainer_cells, range(1, 4)
    if "distribution" in table:
        header = ["Solvent", "K", "90% interval", "Selectivity", "Stages", "Lost (%)"]
        header += ["Δρ (kg/m³)", "ΔTb (K)", "Flash (K)", "Notes"]
        cells, numeric = _extractant_cells, range(1, 9)
    rows = [
        [
            row["solvent"],
            *(cells(row) if pd.isna(row["error"]) else ["-"] * (len(header) - 2) + [row["error"]]),
        ]
        for row in table.to_dict("records")
    ]
    return Grid("", header, rows, numeric).without_empty_columns()


def _dots(axes: Any, rows: pd.DataFrame, name: str, **style: Any) -> None:
    values = rows[name].to_numpy()
    reach = [values - rows[f"{name}_low"].to_numpy(), rows[f"{name}_high"].to_numpy() - values]
    axes.errorbar(values, rows.index, xerr=reach, fmt="o", ms=4.5, elinewidth=1, **style)


def _logarithmic(axes: Any, x_label: str) -> None:
    from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

    axes.set_xscale("log")
    low, high = axes.get_xlim()
    axes.xaxis.set_major_locator(
        LogLocator(subs=(1, 2, 5) if high < 60 * low else (1,), numticks=6)
    )
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())
    finish(axes, x_label)


def ranking_figure(table: pd.DataFrame) -> Any:
    """The first solvents that have values, with their 90% intervals."""
    rows = table[table["error"].isna()].head(MOST_DRAWN).reset_index(drop=True)
    if rows.empty:
        raise EstimationError("No solvent of this table has values to draw.")
    is_extraction = "distribution" in rows
    figure = new_figure(10.0 if is_extraction else 7.0, 1.9 + 0.27 * len(rows))
    panels = figure.subplots(1, 3 if is_extraction else 1, sharey=True, squeeze=False)[0]
    if is_extraction:
        for axes, (name, x_label) in zip(panels, _PANELS.items(), strict=True):
            _dots(axes, rows, name, color=BLUE)
            _logarithmic(axes, x_label)
    else:
        for use, own in rows.groupby("use", sort=False):
            _dots(panels[0], own, "relative_volatility", color=_USES[use], label=use or "neither")
        panels[0].axvline(1.0, color="0.3", lw=0.8)
        if alone := table.attrs.get("relative_volatility"):
            panels[0].axvline(alone, color="0.3", ls=":", label="no entrainer")
        _logarithmic(panels[0], "Relative volatility of the first to the second")
        figure.legend(loc="outside lower center", ncols=4, fontsize=9, frameon=False)
    names = [wrapped(name, 34) for name in rows["solvent"]]
    panels[0].set_yticks(rows.index, names, parse_math=False, fontsize=9)
    panels[0].set_ylim(len(rows) - 0.4, -0.6)
    title = f"{table.attrs.get('title', 'Solvents')}, with 90% intervals"
    figure.suptitle(wrapped(title, 80), parse_math=False, fontsize=11)
    return figure
