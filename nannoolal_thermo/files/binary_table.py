"""The table of `binary_parameters`, read back from a DataFrame or a file."""

from typing import Any

import pandas as pd

from nannoolal_thermo.equilibrium.binary.equations import EQUATIONS
from nannoolal_thermo.errors import EstimationError
from nannoolal_thermo.files.headers import Field
from nannoolal_thermo.files.table import read_frame, read_table
from nannoolal_thermo.storage import PathLike

_TEXTS = (
    *(Field(name, required=True) for name in "ij"),
    *map(Field, ("CASi", "CASj", "model", "vapour")),
)
_OPTIONAL = ("aij", "aji")  # many published sets have none


def read_binary_table(source: pd.DataFrame | PathLike, model: str) -> list[dict[str, Any]]:
    """The rows that are for `model`, each with all of its parameters."""
    names, is_frame = EQUATIONS[model].columns, isinstance(source, pd.DataFrame)
    table = (read_frame if is_frame else read_table)(
        source, [*_TEXTS, *(Field(n, "number") for n in names)]
    )
    absent = dict.fromkeys({*_OPTIONAL} - {column.field.name for column in table.columns}, 0.0)
    rows, others = [], set()
    for row in table:
        where = f"{'The table' if is_frame else source}, line {row.line}"
        if (own := row.values.get("model", model)).casefold() != model.casefold():
            others.add(own)
        elif row.error:
            raise EstimationError(f"{where}: {row.error}")
        elif lacking := [name for name in ("i", "j", *names) if name not in absent | row.values]:
            raise EstimationError(f"{where}: {model} needs {', '.join(lacking)}.")
        else:
            rows.append(absent | row.values)
    if others and not rows:
        raise EstimationError(
            f"The table's parameters are for {', '.join(sorted(others))}, not {model}."
        )
    return rows
