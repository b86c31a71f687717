"""The rules by which the activity model shows a measured solution in water to be wrong."""

from functools import cache

import numpy as np
import pandas as pd

from nannoolal_thermo.activity.contact import ContactModel
from nannoolal_thermo.activity.contact.parameters import load_parameters
from nannoolal_thermo.equilibrium.binary.liquid_grid import FRACTIONS, gap_around
from nannoolal_thermo.training.activity.binaries import Rules

_WELL_INSIDE = 1.5  # times the solubility, at either end of a gap
_WIDE_GAP = 0.3  # in mole fraction; the model may invent a narrower one
# N/m for a unit activity. A true solute lowers water's tension by about 0.3, and hardly ever by 5.
_STEEPEST = 15.0


@cache
def _ln_gammas(solute: str, T: float) -> np.ndarray:
    """[compound, liquid], on the grid of `FRACTIONS`."""
    model = ContactModel.from_smiles([solute, "O"], parameters=load_parameters(own=False))
    return model.ln_gammas_at(T, FRACTIONS.T).T


def _is_in_gap(solute: str, T: float, x: float) -> bool:
    ends = gap_around(np.log(FRACTIONS) + _ln_gammas(solute, T), x)
    if not ends:
        return False
    low, high = FRACTIONS[0, list(ends)]
    is_inside = x > _WELL_INSIDE * low and 1 - x > _WELL_INSIDE * (1 - high)
    return bool(is_inside and high - low > _WIDE_GAP)


def aqueous_rules(name: str, rows: pd.DataFrame, is_liquid: pd.Series) -> Rules:
    """For rows with their pure values. `is_liquid` says that neither compound is a solid."""
    own = rows[rows["is_aqueous"] & is_liquid & rows["x"].between(0, 1, inclusive="neither")]
    is_first = own["second"] == "O"
    solutes, xs = (
        own["first"].where(is_first, own["second"]),
        own["x"].where(is_first, 1 - own["x"]),
    )
    states = list(zip(solutes, own["T"].round(-1), xs, strict=True))
    in_gap = pd.Series([_is_in_gap(*state) for state in states], own.index, bool)
    splits = in_gap.groupby([own["reference"], own["system"]]).mean() > 0.5
    counts = splits.groupby(level="reference").agg(["sum", "mean"])
    misread = counts.index[(counts["sum"] > 1) & (counts["mean"] >= 0.25)]
    rules = {
        "water and the solute are two liquids there": in_gap.reindex(rows.index, fill_value=False),
        "its source has several such series, so likely gives mass fractions": (
            rows["reference"].isin(misread)
        ),
    }
    if name == "sigma":
        gammas = np.exp([max(_ln_gammas(*state[:2])[0, 0], 0.0) for state in states])
        lowering = own["pure2"].where(is_first, own["pure1"]) - own["value"]
        impure = own.loc[lowering > 0.003 + _STEEPEST * gammas * xs, "reference"]
        rules["in its source a trace acts as a surfactant would"] = rows["reference"].isin(impure)
    return rules
