"""What the parameter file keeps of the held-out errors, for `neighbours` and `family_error`."""

from typing import Any

import numpy as np
import pandas as pd

from nannoolal_thermo.calibration.corpus import Corpus
from nannoolal_thermo.families import family_of

SUMMARISED = ("Tb", "Tc", "Pc", "Vc", "Psat", "mul")
FEWEST_IN_FAMILY = 5

_UNITS = {"Tb": "K", "Tm": "K", "Hf": "kJ/mol", "Gf": "kJ/mol", "Hfus": "kJ/mol", "omega": ""}


def error_unit(name: str) -> str:
    """The unit in which a property's errors are reported."""
    return _UNITS.get(name, "%")


def signed_errors(name: str, estimated: pd.Series, measured: pd.Series) -> pd.Series:
    """Errors in `error_unit(name)`."""
    scale = {"%": 100 / measured, "kJ/mol": 1e-3}.get(error_unit(name), 1.0)
    return (estimated - measured) * scale


def error_figures(errors: pd.Series) -> list[float]:
    """The median, mean and 90th percentile of the absolute errors."""
    size = errors.abs()
    return [float(figure) for figure in (size.median(), size.mean(), size.quantile(0.9))]


def summarise(corpus: Corpus, estimates: pd.DataFrame) -> dict[str, Any]:
    """The `compounds`, `held_out` and `families` of a calibration's info."""
    references = corpus.molecules[: corpus.n_references]
    families = np.array([family_of(molecule) for molecule in references])
    held_out, by_family = {}, {}
    for name in SUMMARISED:
        rows = estimates[(estimates["property"] == name) & ~estimates["anchored"]]
        rows = rows.dropna(subset="estimated")
        errors = signed_errors(name, rows["estimated"], rows["measured"])
        by_family[name] = {
            family: [count, *map(_short, error_figures(errors[part.index])), error_unit(name)]
            for family, part in rows.groupby(families[rows["compound"]])
            if (count := part["compound"].nunique()) >= FEWEST_IN_FAMILY
        }
        curves = rows.sort_values(["compound", "T"], kind="stable").groupby("compound")
        middle = rows[(curves.cumcount() == curves["T"].transform("size") // 2).reindex(rows.index)]
        held_out[name] = {"compound": middle["compound"].tolist()} | {
            column: [None if np.isnan(value) else _short(value) for value in middle[column]]
            for column in ("T", "measured", "estimated")
        }
    compounds = [[m.smiles, label] for m, label in zip(references, corpus.names, strict=False)]
    return {"compounds": compounds, "held_out": held_out, "families": by_family}


def _short(value: float) -> float:
    return float(f"{value:.5g}")
