"""The picture of a ternary diagram, on mpltern's triangle."""

from typing import Any

import numpy as np

from nannoolal_thermo.display.figures import BLUE, GREEN, ORANGE, PURPLE, new_figure, wrapped
from nannoolal_thermo.equilibrium.ternary.diagram import TernaryDiagram
from nannoolal_thermo.extras import import_extra

_MARKERS = {"unstable node": ("o", "white"), "saddle": ("^", "0.6"), "stable node": ("o", "black")}
_SPACING = 0.05  # in mole fraction, between the middles of the tie lines that are drawn


def ternary_figure(diagram: TernaryDiagram) -> Any:
    """The diagram as a matplotlib figure. The first compound is at the top."""
    figure = new_figure(6.6, 6.8)
    import_extra("mpltern", "plot", "A ternary diagram")
    axes = figure.add_subplot(projection="ternary")
    axes.grid(color="0.92")
    axes.set_axisbelow(True)
    _draw_liquids(diagram, axes)
    for curve in map(np.array, diagram.residue_curves):
        axes.plot(*curve.T, color=BLUE, lw=0.9, label="Residue curve")
        _arrow(axes, curve, BLUE)
    for curve in map(np.array, diagram.boundaries):
        axes.plot(*curve.T, color=ORANGE, lw=2, label="Distillation boundary")
        _arrow(axes, curve, ORANGE)
    _mark_azeotropes(diagram, axes)
    Tbs = [f"\n{T:.1f} K" for T in diagram.boiling_points] or [""] * 3
    for axis, name, Tb in zip(
        (axes.taxis, axes.laxis, axes.raxis), diagram.names, Tbs, strict=True
    ):
        axis.set_label_text(wrapped(name, 22) + Tb, parse_math=False)
        axis.set_label_rotation_mode("horizontal")
        axis.set_tick_params(labelsize=8)
    figure.suptitle(wrapped(f"{diagram.title}, in mole fractions"), parse_math=False, fontsize=11)
    handles, labels = axes.get_legend_handles_labels()
    if shown := dict(zip(labels, handles, strict=True)):
        figure.legend(
            shown.values(), shown, loc="outside lower center", ncols=3, fontsize=9, frameon=False
        )
    else:
        axes.text(1, 1, 1, "One liquid everywhere", ha="center")
    return figure


def _draw_liquids(diagram: TernaryDiagram, axes: Any) -> None:
    name = "Two liquids" if diagram.P is None else "Two liquids boil"
    for band in map(np.array, diagram.tie_lines):
        axes.fill(*np.vstack([band[:, 0], band[::-1, 1]]).T, color=GREEN, alpha=0.08, lw=0)
        for side in (band[:, 0], band[:, 1]):
            axes.plot(*side.T, color=GREEN, lw=1.6, label=name, clip_on=False)
        for line in band[[0, -1]]:
            if np.ptp(line, axis=0).max() < 0.15:  # the binodal closes across a plait point
                axes.plot(*line.T, color=GREEN, lw=1.6)
        steps = np.linalg.norm(np.diff(band.mean(axis=1), axis=0), axis=1)
        for line in band[np.unique(np.r_[0, steps.cumsum()] // _SPACING, return_index=True)[1]]:
            axes.plot(*line.T, color=GREEN, lw=0.6, ls="--", label="Tie line")
    for corners in map(np.array, diagram.three_liquids):
        axes.fill(*corners.T, color=PURPLE, alpha=0.25, label="Three liquids")


def _arrow(axes: Any, curve: np.ndarray, colour: str) -> None:
    """Towards the hotter end, where the curve is furthest from the edges."""
    k = min(max(int(curve.prod(axis=1).argmax()), len(curve) // 4), 3 * len(curve) // 4 - 1)
    start, end = axes.transProjection.transform(curve[k : k + 2])
    style = {"arrowstyle": "-|>", "color": colour, "lw": 0, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", end, start, arrowprops=style | {"mutation_scale": 13})


def _mark_azeotropes(diagram: TernaryDiagram, axes: Any) -> None:
    for one in diagram.azeotropes:
        marker, fill = _MARKERS[one.stability]
        style = {"mfc": fill, "mec": "black", "ms": 8, "zorder": 5, "clip_on": False}
        axes.plot(*np.array([one.zs]).T, marker, label=f"Azeotrope, {one.stability}", **style)
        place = axes.transProjection.transform([one.zs])[0]
        is_left = place[0] > 0.02  # the label goes inwards, clear of the ticks
        axes.annotate(
            f"{one.T:.1f} K{' (uncertain)' * bool(one.uncertain)}",
            place,
            (-8 if is_left else 8, 5),
            textcoords="offset points",
            ha="right" if is_left else "left",
            fontsize=8,
            bbox={"boxstyle": "square,pad=0.1", "fc": "white", "ec": "none", "alpha": 0.8},
        )
