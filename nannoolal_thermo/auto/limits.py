"""A limit that bends instead of cutting, so that a homologous series stays smooth."""

import numpy as np
from numpy.typing import ArrayLike

from nannoolal_thermo.curves import Floats


def soft_limit(
    x: Floats, floor: ArrayLike, low: ArrayLike, high: ArrayLike, ceiling: ArrayLike
) -> Floats:
    """x itself from `low` to `high`; beyond them it levels off towards `floor` and `ceiling`.

    >>> soft_limit(np.array([-9.0, 1.5, 2.1, 9.0]), 0, 1, 2, 3).round(3).tolist()
    [0.0, 1.5, 2.1, 3.0]
    """
    inside = np.clip(x, low, high)
    room = np.where(x > inside, np.subtract(ceiling, high), np.subtract(low, floor))
    return inside + room * np.tanh((x - inside) / room)
