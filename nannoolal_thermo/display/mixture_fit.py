"""The picture of a fit: the user's points with the model before and after, and their errors."""

from typing import Any

import numpy as np
import pandas as pd

from nannoolal_thermo.display.figures import BLUE, ORANGE, finish, new_figure, wrapped
from nannoolal_thermo.equilibrium.own_mixtures.mixture_fit import ABSOLUTE, MixtureFit

_LABELS = {
    "P": "Pressure (Pa)", "y1": "Vapour mole fraction", "x1_I": "Mole fraction, liquid I",
    "x1_II": "Mole fraction, liquid II", "solubility": "Solubility (mole fraction)",
    "gamma_infinite": "γ∞ of the first", "gamma2_infinite": "γ∞ of the second",
    "HE": "Heat of mixing (J/mol)", "rhol": "Density (kg/m³)", "mul": "Viscosity (Pa s)",
}  # fmt: skip
_STYLES = {"before": ("0.55", "--", "Without your data"), "after": (BLUE, "-", "With your data")}
_CURVE = np.sin(np.linspace(0, np.pi / 2, 31)) ** 2


def fit_figure(fit: MixtureFit) -> Any:
    """A row of two panels for each quantity."""
    groups = list(fit.table.groupby("quantity", sort=False))
    figure = new_figure(9.0, 0.9 + 2.9 * len(groups))
    panels = figure.subplots(len(groups), 2, squeeze=False)
    for (name, rows), (values, errors) in zip(groups, panels, strict=True):
        along = (
            "x1"
            if rows["x1"].nunique() > 1 or rows["T"].nunique() == rows["x1"].count() == 1
            else "T"
        )
        rows = rows.sort_values(along)
        if not (name == "P" and _phase_diagram(fit, rows, values)):
            _values(rows, along, values)
            values.set_ylabel(_LABELS[str(name)])
        _errors(rows, along, errors, name in ABSOLUTE)
        text = f"Mole fraction of {fit.names[0]}" if along == "x1" else "Temperature (K)"
        for axes in (values, errors):
            finish(axes, text)
    figure.suptitle(wrapped(f"{fit.names[0]} and {fit.names[1]}"), parse_math=False, fontsize=11)
    keys = {
        text: key
        for axes in panels.flat
        for key, text in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    figure.legend(keys.values(), keys, loc="outside lower center", ncols=5, frameon=False)
    return figure


def _phase_diagram(fit: MixtureFit, rows: pd.DataFrame, axes: Any) -> bool:
    """Bubble and dew curves, if the points share a temperature or a pressure."""
    T, P = rows["T"], rows["measured"]
    if rows["x1"].nunique() < 2 or (np.ptp(T) > 0.3 and np.ptp(np.log(P)) > 0.01):
        return False
    is_isotherm = np.ptp(T) <= 0.3
    fixed = {"T": T.mean()} if is_isotherm else {"P": P.mean()}
    for when, (colour, line, text) in _STYLES.items():
        Ts, Ps, ys = np.transpose([getattr(fit, when).bubble(x, **fixed) for x in _CURVE.tolist()])
        heights = Ps / 1e3 if is_isotherm else Ts
        axes.plot(_CURVE, heights, line, ys, heights, line, color=colour)[0].set_label(text)
    heights = P / 1e3 if is_isotherm else T
    axes.plot(rows["x1"], heights, "o", color="black", ms=4, label="Measured")
    table = fit.table
    vapours = table["measured"].where(table["quantity"] == "y1").shift(-1)[rows.index]
    if vapours.notna().any():
        axes.plot(vapours, heights, "o", color="black", mfc="white", ms=4, label="Measured vapour")
    axes.set_ylabel("Pressure (kPa)" if is_isotherm else "Temperature (K)")
    return True


def _values(rows: pd.DataFrame, along: str, axes: Any) -> None:
    is_series = along == "T" or np.ptp(rows["T"]) < 0.3
    for when, (colour, line, text) in _STYLES.items():
        axes.plot(
            rows[along],
            rows[when],
            ls=line if is_series else "",
            marker="_",
            ms=9,
            color=colour,
            label=text,
        )
    axes.plot(rows[along], rows["measured"], "o", color="black", ms=4, label="Measured")
    shown = rows[["measured", "before", "after"]]
    if 0 < 30 * shown.min(axis=None) < shown.max(axis=None) and rows["quantity"].iloc[0] != "y1":
        axes.set_yscale("log")


def _errors(rows: pd.DataFrame, along: str, axes: Any, is_absolute: bool) -> None:
    scale = 1 if is_absolute else 100
    axes.axhline(0, color="black", lw=0.8)
    for when, (colour, *_) in _STYLES.items():
        axes.plot(rows[along], scale * rows[f"error_{when}"], "o", color=colour, ms=4)
    if len(flagged := rows[rows["flag"] != ""]):
        ring = {"mfc": "none", "color": ORANGE, "ms": 10, "label": "Flagged"}
        axes.plot(flagged[along], scale * flagged["error_after"], "o", **ring)
    name = rows["quantity"].iloc[0]
    axes.set_ylabel(
        f"Error in {name}" + (" (%)" if not is_absolute else " (J/mol)" * (name == "HE"))
    )
