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
# Only a solute that water expels can give a deep minimum: gamma, and a share of the lower tension.
_LIKED, _DEEPEST = 3.0, 0.85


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


def _surface_rules(rows: pd.DataFrame, own: pd.DataFrame) -> Rules:
    """`own` has the solutions in water, with their `solute`, its `x` and `is_liquid`."""
    states = zip(own["solute"], own["T"].round(-1), strict=True)
    gammas = np.exp([max(_ln_gammas(*state)[0, 0], 0.0) for state in states])
    lowering = own["pure2"].where(own["second"] == "O", own["pure1"]) - own["value"]
    is_steep = own["is_liquid"] & (lowering > 0.003 + _STEEPEST * gammas * own["x"])
    is_sunk = own["value"] < _DEEPEST * np.minimum(own["pure1"], own["pure2"])
    sources = {
        "in its source a trace acts as a surfactant would": is_steep,
        "in its source a solute that water likes goes far below both pure liquids": (
            is_sunk & (gammas < _LIKED)
        ),
    }
    return {
        rule: rows["reference"].isin(own.loc[one, "reference"]) for rule, one in sources.items()
    }


def aqueous_rules(name: str, rows: pd.DataFrame, is_liquid: pd.Series) -> Rules:
    """For rows with their pure values. `is_liquid` says that neither compound is a solid."""
    own = rows.assign(is_liquid=is_liquid)
    own = own[own["is_aqueous"] & own["x"].between(0, 1, inclusive="neither")]
    is_first = own["second"] == "O"
    own = own.assign(
        solute=own["first"].where(is_first, own["second"]), x=own["x"].where(is_first, 1 - own["x"])
    )
    liquids = own[own["is_liquid"]]
    states = zip(liquids["solute"], liquids["T"].round(-1), liquids["x"], strict=True)
    in_gap = pd.Series([_is_in_gap(*state) for state in states], liquids.index, bool)
    splits = in_gap.groupby([liquids["reference"], liquids["system"]]).mean() > 0.5
    counts = splits.groupby(level="reference").agg(["sum", "mean"])
    misread = counts.index[(counts["sum"] > 1) & (counts["mean"] >= 0.25)]
    rules = {
        "water and the solute are two liquids there": in_gap.reindex(rows.index, fill_value=False),
        "its source has several such series, so likely gives mass fractions": (
            rows["reference"].isin(misread)
        ),
    }
    return rules | _surface_rules(rows, own) if name == "sigma" else rules
