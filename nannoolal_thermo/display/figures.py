"""What the pictures of mixtures share."""

import textwrap
from typing import Any

from nannoolal_thermo.display.grid import printable
from nannoolal_thermo.extras import import_extra

BLUE, ORANGE, GREEN, PURPLE = "#0b5fa5", "#d55e00", "#009e73", "#a0519f"


def new_figure(width: float, height: float) -> Any:
    """Its size is in inches."""
    figures = import_extra("matplotlib.figure", "plot", "Plotting")
    return figures.Figure(figsize=(width, height), layout="constrained")


def wrapped(text: str, width: int = 64) -> str:
    """A user's text for a label. Draw it with parse_math=False, so that it stays text."""
    return textwrap.fill(printable(text), width, max_lines=3, placeholder="…")


def finish(axes: Any, x_label: str) -> None:
    """Label the horizontal axis, and put a light grid behind."""
    axes.set_xlabel(wrapped(x_label), parse_math=False)
    axes.grid(color="0.9")
    axes.set_axisbelow(True)
