"""What the rankings of extractants and entrainers share: the list, the refusals and the table."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

import pandas as pd

from nannoolal_thermo.equilibrium.pictured import Pictured
from nannoolal_thermo.equilibrium.solids.solvents import SolventName, solvent_label
from nannoolal_thermo.errors import EstimationError
from nannoolal_thermo.progress import with_progress
from nannoolal_thermo.storage import shipped_rows

PROCESS_SOLVENTS = [row["name"] for row in shipped_rows(Path(__file__).with_name("solvents.csv"))]
MOST_SOLVENTS = 500

Labelled = list[
    tuple[str, SolventName | EstimationError]
]  # a label, and the solvent or its refusal


class Ranking(pd.DataFrame, Pictured):
    """A DataFrame of solvents, best first, that draws itself. Its ``attrs`` say what was ranked.

    Examples
    --------
    >>> from nannoolal_thermo import rank_extractants
    >>> table = rank_extractants("phenol", "water", solvents=["hexane", "butyl acetate"])
    >>> table.head(1).attrs["title"]
    'Extracting phenol from water at 298.15 K'
    """

    FIGURE = "ranking as figure"

    @property
    def _constructor(self) -> type["Ranking"]:
        return Ranking


def labelled(solvents: Iterable[SolventName] | None) -> Labelled:
    """The user's solvents under the names that they gave, or else the built-in ones."""
    if isinstance(solvents, str | Mapping):
        solvents = [solvents]
    if solvents is not None and not isinstance(solvents, Iterable):
        raise EstimationError(f'The solvents are a list such as ["toluene"], not {solvents!r}.')
    listed = islice(PROCESS_SOLVENTS if solvents is None else solvents, MOST_SOLVENTS + 1)
    return [(solvent_label(one), one) for one in listed]


def ranked(
    solvents: Labelled,
    row_of: Callable[[SolventName], dict[str, Any]],
    numbers: Sequence[str],
    texts: Sequence[str],
) -> Ranking:
    """Sorted by each row's "rank", a tuple. A refusal has the rank (2,), and its reason."""
    if not solvents:
        raise EstimationError("The list of solvents is empty. Leave it out for the built-in list.")
    if len(solvents) > MOST_SOLVENTS:
        raise EstimationError(f"A ranking takes at most {MOST_SOLVENTS} solvents; split the list.")
    rows = []
    for name, solvent in with_progress(solvents, "solvent"):
        try:
            if isinstance(solvent, EstimationError):
                raise solvent
            row = row_of(solvent)
        except EstimationError as error:
            row = {"rank": (2,), "error": str(error)}
        rows.append({"solvent": name, **dict.fromkeys([*texts, "error"]), **row})
    rows.sort(key=lambda row: row["rank"])
    columns = {name: [float(row.get(name, "nan")) for row in rows] for name in numbers}
    words = {name: [row[name] for row in rows] for name in ("solvent", *texts, "error")}
    return Ranking({"solvent": words.pop("solvent"), **columns, **words})


def with_ends(name: str, *values: float) -> dict[str, float]:
    """The columns of a value and of its interval's two ends, which may come in either order."""
    return {name: values[0], f"{name}_low": min(values[1:]), f"{name}_high": max(values[1:])}
