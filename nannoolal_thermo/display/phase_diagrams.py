"""The picture of a binary phase diagram."""

from typing import Any

import numpy as np

from nannoolal_thermo.display.figures import (
    BLUE,
    GREEN,
    ORANGE,
    PURPLE,
    finish,
    new_figure,
    wrapped,
)
from nannoolal_thermo.equilibrium.diagrams import Azeotrope, LiquidSplit, PhaseDiagram

_LIQUID, _VAPOUR, _SPLIT, _SOLID = BLUE, ORANGE, GREEN, PURPLE
_OWN = {"liquid": _LIQUID, "vapour": _VAPOUR, "split": _SPLIT, "solid": _SOLID}


def diagram_figure(diagram: PhaseDiagram) -> Any:
    """The diagram as a matplotlib figure."""
    figure = new_figure(6.4, 6.2 if diagram.liquidus else 5.0)
    axes = figure.subplots()
    scale = 1.0 if diagram.T is None else 1e3
    values = np.array(diagram.values) / scale
    curves = [
        (diagram.x, diagram.bubble_intervals, _LIQUID, "Liquid (bubble point)"),
        (diagram.y, diagram.dew_intervals, _VAPOUR, "Vapour (dew point)"),
    ]
    for fractions, intervals, colour, label in curves:
        axes.plot(fractions, values, color=colour, label=label)
        if intervals is not None:
            low, high = np.array(intervals).T / scale
            axes.fill_between(fractions, low, high, color=colour, alpha=0.16, lw=0)
    if diagram.bubble_intervals is not None:
        axes.fill_between([], [], color="0.4", alpha=0.25, lw=0, label="90% interval")
    _mark(diagram, axes, scale)
    _draw_solids(diagram, axes)
    for kind, x, value in diagram.own_points:
        axes.plot(x, value / scale, "s", mfc="white", mec=_OWN[kind], ms=5, zorder=5, clip_on=False)
    if diagram.own_points:
        axes.plot([], [], "s", mfc="white", mec="0.3", ms=5, label="Your measurements")
    axes.set(xlim=(0, 1), ylabel="Temperature (K)" if diagram.T is None else "Pressure (kPa)")
    finish(axes, f"Mole fraction of {diagram.names[0]}")
    axes.set_title(wrapped(diagram.title), parse_math=False, fontsize=11)
    figure.legend(loc="outside lower center", ncols=3, fontsize=9, frameon=False)
    return figure


def _mark(diagram: PhaseDiagram, axes: Any, scale: float) -> None:
    """The liquid splits and the azeotropes."""

    def height(point: Azeotrope | LiquidSplit) -> float:
        return (point.T if diagram.T is None else point.P) / scale

    boiling = [one for one in diagram.liquid_splits if one.y is not None]
    if boiling:
        ends = [(*one.xs, one.y or 0.0) for one in boiling]
        lines = [height(one) for one in boiling], np.min(ends, 1), np.max(ends, 1)
        axes.hlines(*lines, color=_SPLIT, lw=2, zorder=3, label="Two liquids boil")
    if diagram.binodal:
        Ts, (left, right) = (
            [b.T for b in diagram.binodal],
            np.array([b.xs for b in diagram.binodal]).T,
        )
        axes.fill_betweenx(Ts, left, right, color=_SPLIT, alpha=0.08, lw=0)
        axes.plot(left, Ts, "--", right, Ts, "--", color=_SPLIT)[0].set_label("Two liquids")
    if diagram.azeotropes:
        places = [one.x for one in diagram.azeotropes], [height(one) for one in diagram.azeotropes]
        axes.plot(*places, "o", color="black", markersize=5, zorder=4, label="Azeotrope")


def _draw_solids(diagram: PhaseDiagram, axes: Any) -> None:
    if eutectic := diagram.eutectic:
        Ts, xs, intervals, _ = zip(*diagram.liquidus, strict=True)
        axes.plot(xs, Ts, color=_SOLID, label="First crystals")
        axes.fill_between(xs, *np.transpose(intervals), color=_SOLID, alpha=0.16, lw=0)
        axes.axhline(eutectic.T, color=_SOLID, lw=0.8, ls=":")
        axes.plot(eutectic.x, eutectic.T, "D", color=_SOLID, ms=5, clip_on=False, label="Eutectic")
