"""A progress bar for work that turns out to be long."""

import sys
from collections.abc import Iterable, Sequence
from typing import TypeVar

from tqdm import tqdm

Item = TypeVar("Item")

_PATIENCE = 2.0  # s


def with_progress(items: Sequence[Item], unit: str) -> Iterable[Item]:
    """The items. The bar appears in a terminal or a notebook, if they take more than a moment."""
    hidden = False if "ipykernel" in sys.modules else None
    return tqdm(items, unit=unit, delay=_PATIENCE, leave=False, disable=hidden)
