"""The measured solids: which rows are of one crystal, where its fit starts, and how it moves."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy.special import expit, logit

from nannoolal_thermo.activity.contact.crystal import LARGEST_RATIO, ln_activities
from nannoolal_thermo.activity.pairs.regression import BLOCK
from nannoolal_thermo.equilibrium.solids.fusion import is_plastic, same_crystal
from nannoolal_thermo.training.activity.fusion_constants import AT_RUN_TIME
from nannoolal_thermo.training.activity.predictions import Predictor

# The spreads of ln Tm and ln(entropy) where they are estimated, and of the heat capacity's logit.
CRYSTAL_SPREADS = np.array([0.07, 0.3, 1.0])
_OF_PLASTIC = 1.0  # of ln(entropy), where a measured Hfus may lack that of a colder transition
SATURATED = ("solids", "water")


def with_shared_crystals(rows: Mapping[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """A solid whose structure lacks some stereochemistry joins the one isomer that it could be."""
    kinds = [kind for kind in SATURATED if kind in rows]
    Tm, _, is_measured, _ = AT_RUN_TIME
    melting = {
        name: value if is_known else np.nan
        for kind in kinds
        for name, value, is_known in rows[kind][["crystal", Tm, is_measured]].to_numpy()
    }
    isomers = defaultdict[str, dict[str, float]](dict)
    shared = {}
    for name in sorted(melting, key=lambda name: (-len(name), name)):
        smiles, _, own = name.partition(" ")
        found = same_crystal(own, melting[name], isomers[smiles]) or own
        isomers[smiles].setdefault(found, melting[name])
        shared[name] = f"{smiles} {found}".strip()
    renamed = {
        kind: rows[kind].assign(
            written=rows[kind]["crystal"], crystal=rows[kind]["crystal"].map(shared)
        )
        for kind in kinds
    }
    return {**rows, **renamed}


def starting_crystals(rows: Mapping[str, pd.DataFrame], predictor: Predictor) -> pd.DataFrame:
    """By solid: its crystal as the general model has it at run time, and their three spreads."""
    parts = [rows[kind] for kind in SATURATED if kind in rows]
    if "water" in rows:
        parts[-1] = parts[-1][rows["water"]["Tm"] > rows["water"]["T"]]
    if not sum(map(len, parts)):
        return pd.DataFrame(columns=range(6), dtype=float)
    every = pd.concat([one[["crystal", "written", "first", "T", *AT_RUN_TIME]] for one in parts])
    every = every.assign(
        T=every.groupby("crystal")["T"].transform("max"),
        is_named=every["crystal"] == every["written"],
    )
    solids = every.sort_values("is_named", kind="stable").groupby("crystal", as_index=False).last()
    crystals = predictor.crystals(solids, AT_RUN_TIME)
    is_estimated = 1 - solids[AT_RUN_TIME[2:]].to_numpy(float)
    crystals[:, 0] = np.maximum(crystals[:, 0], is_estimated[:, 0] * (solids["T"] + 10))
    spreads = CRYSTAL_SPREADS * np.column_stack([is_estimated, np.ones(len(solids))])
    spreads[is_plastic(crystals[:, 1]) & (is_estimated[:, 1] == 0), 1] = _OF_PLASTIC
    return pd.DataFrame(np.hstack([crystals, spreads]), solids["crystal"])


def moved_crystals(starts: np.ndarray, blocks: np.ndarray) -> np.ndarray:
    """Rows of `starting_crystals`, after the corrections in their blocks."""
    steps = starts[:, 3:] * blocks[:, :3]
    ratios = LARGEST_RATIO * expit(logit(starts[:, 2:3] / LARGEST_RATIO) + steps[:, 2:])
    return np.hstack([starts[:, :2] * np.exp(steps[:, :2]), ratios])


def crystal_slopes(
    starts: np.ndarray, blocks: np.ndarray, T: float | np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The `moved_crystals`' ln(activity), and its slopes by their three corrections."""
    here, *moved = (
        ln_activities(moved_crystals(starts, blocks + step), T)
        for step in 1e-4 * np.eye(4, BLOCK, -1)
    )
    return here, (np.array(moved) - here).T / 1e-4
