"""Heats of mixing at other temperatures, from measured ones and the solutions' heat capacities.

Without those, aqueous glycols and glycerol get the large excess heat capacity of the alcohols.
"""

import numpy as np
import pandas as pd

from nannoolal_thermo.training.activity.vapours import compound_of
from nannoolal_thermo.training.coolprop_solutions import MASS_FRACTIONS, SOLUTIONS, of_solution

REFERENCE = "CoolProp's heat capacities"
_STARTS = (288.0, 313.15)  # K


def _excess_heat_capacity(solute: str, x: float, T: float) -> float:
    """J/mol/K; NaN beyond the correlation's range of composition."""
    pair = [compound for name in (solute, "O") if (compound := compound_of(name))]
    masses = np.array([x, 1 - x]) * [one.MW / 1e3 for one in pair]
    if not MASS_FRACTIONS[0] <= (w := masses[0] / masses.sum()) <= MASS_FRACTIONS[1]:
        return np.nan
    found = of_solution("C", solute, w, T)
    return found * masses.sum() - np.dot([x, 1 - x], [one.require_curve("Cpl")(T) for one in pair])


def solution_heats(heats: pd.DataFrame) -> pd.DataFrame:
    """More rows like the measured `heats`, each in the part of the split that its own is in."""
    found = []
    for row in heats[heats["T"].between(*_STARTS)].to_dict("records"):
        solute, x = (
            (row["first"], row["x"]) if row["second"] == "O" else (row["second"], 1 - row["x"])
        )
        if "O" in (row["first"], row["second"]) and solute in SOLUTIONS:
            for T in SOLUTIONS[solute][1]:
                change = _excess_heat_capacity(solute, x, (T + row["T"]) / 2) * (T - row["T"])
                found.append(
                    row | {"T": T, "HE": row["HE"] + change, "reference": f"{REFERENCE} at {T}"}
                )
    return pd.DataFrame(found, columns=heats.columns).dropna(subset="HE").astype(heats.dtypes)
