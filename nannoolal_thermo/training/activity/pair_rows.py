"""The training rows as observations of the pairs' own terms, each with its standard error."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import combinations, product
from typing import Any

import numpy as np
import pandas as pd

from nannoolal_thermo.activity.pairs import misfits
from nannoolal_thermo.activity.pairs.regression import BLOCK, Observations
from nannoolal_thermo.activity.pairs.table import rank
from nannoolal_thermo.activity.pairs.terms import UNIT_SIZE, bells
from nannoolal_thermo.properties import T_STANDARD, R
from nannoolal_thermo.training.activity.batches import within_reach
from nannoolal_thermo.training.activity.binaries import NAMES
from nannoolal_thermo.training.activity.crystals import crystal_slopes, with_shared_crystals
from nannoolal_thermo.training.activity.predictions import Predictor, fractions
from nannoolal_thermo.training.activity.priors import STEP_IN_WATER, ideal_in_water
from nannoolal_thermo.training.activity.ternaries import (
    OTHER_XS,
    RESPONSE,
    SHARES,
    XS,
    YS,
    trace_weights,
)
from nannoolal_thermo.training.activity.training_data import PRESSURES, TrainingData

# Standard errors: of ln P, y, ln gamma, HE (J/mol), a binodal's ln x, a tie line's x, and ln x of a
# solid in a solvent and in water; of a stability; and of a chain's ln gamma in water from its
# series' line; of ln x of a tie line's lesser compounds; of GE/RT inside a gap; of the heat
# capacity that a pair's terms add (J/mol/K); and of an osmotic coefficient. Then how many
# independent rows a series is worth.
ERRORS = {
    "P": 0.016, "y": 0.009, "gamma": 0.06, "HE": 15.0, "binodal": 0.04,
    "tie": 0.006, "solid": 0.08, "water": 0.6, "stability": 0.01, "chain": 0.15,
    "trace": 0.3, "gap": 0.004, "CpE": 2.5, "osmotic": 0.07,
}  # fmt: skip
WORTH = {"P": 3.0, "gamma": 2.0, "HE": 8.0, "binodal": 6.0, "ternary": 3.0, "solid": 3.0}
_INSIDE, WIDE_GAP = [8, 11, 14], -0.3  # trial liquids, and the stability of a pair far from mixing
UNLIKE, LEAST_OF_Y = 0.05, 0.2  # in y - x; and the share of y's error that is left at an azeotrope
_BINODAL_POINTS = 30  # of a series
_OSMOTIC_TS = (275.0, T_STANDARD, 350.0)
OF_THE_SOLUTE = 2  # the first pairs of a blend's row; it says little of the two solvents' own

Key = tuple[str, ...]  # a pair in the order of `rank`, or a solid alone


def measured_rows(data: TrainingData) -> dict[str, pd.DataFrame]:
    """The rows that pairs' terms are fitted to, by kind."""
    rows = data.mixtures
    pressures = pd.concat([within_reach(rows[kind]) for kind in PRESSURES], ignore_index=True)
    # The files overlap.
    pressures = pressures.sort_values("y").drop_duplicates(["first", "second", "T", "x", "P"])
    binodals = rows["liquid_liquid"].sample(frac=1.0, random_state=0)
    found = {
        "pressures": pressures,
        "infinite_dilution": rows["infinite_dilution"],
        "gases_in_water": rows["gases_in_water"].assign(reference=""),
        "solvation": pd.concat([rows["solvation"], rows["henry"]]),
        "excess_enthalpy": rows["excess_enthalpy"],
        "solution_heats": rows["solution_heats"],
        "liquid_liquid": binodals.groupby(["system", "reference"]).head(_BINODAL_POINTS),
        "liquids_in_water": rows["liquids_in_water"].assign(reference=""),
        "water": rows["saturated_water"],
        **{kind: rows[kind] for kind in ("solids", "tie_lines", "ternary_bubble_points")},
    }
    return with_shared_crystals(
        {kind: one.reset_index(drop=True) for kind, one in found.items() if len(one)}
    )


def pairs_of(rows: pd.DataFrame, predictor: Predictor) -> Iterator[tuple[list[Key], np.ndarray]]:
    """For each two of the rows' compounds: the pair, or () if they are one, and its sign."""
    ranks = {s: rank(predictor.described[s]) for s in set(rows.filter(NAMES).to_numpy().ravel())}
    for one, other in combinations(rows.filter(NAMES), 2):
        named = list(zip(rows[one], rows[other], strict=True))
        signs = np.array([1.0 if ranks[a] < ranks[b] else -1.0 for a, b in named])
        keys = [
            () if a == b else (a, b)[:: int(sign)]
            for (a, b), sign in zip(named, signs, strict=True)
        ]
        if "share" in rows and other == "third":  # a pure solvent is listed twice
            keys = [key if kept else () for key, kept in zip(keys, rows["is_blend"], strict=True)]
        yield keys, signs


def _sizes(rows: pd.DataFrame, predictor: Predictor) -> np.ndarray:
    return rows.filter(NAMES).map(lambda smiles: predictor.profile(smiles).row[-1]).to_numpy()


def least_stabilities(rows: pd.DataFrame, predictor: Predictor) -> np.ndarray:
    """Below zero where the general model splits a row's pair."""
    xs = misfits.trial_liquids(_sizes(rows, predictor))
    return misfits.stabilities(predictor.general(rows, xs)).min(axis=1)


def _as_capacities(T: np.ndarray) -> np.ndarray:
    """What each bell curve in GE/RT adds to the heat capacity."""
    return -R * T[:, None] * (2 * bells(T, 1) + T[:, None] * bells(T, 2))


def _sources(rows: pd.DataFrame) -> list[str]:
    return list(rows["system"] + " " + rows["reference"])


class Observer:
    """Makes observations. `blocks` numbers the pairs and the solids that get terms."""

    def __init__(
        self, predictor: Predictor, blocks: Mapping[Key, int], crystals: pd.DataFrame
    ) -> None:
        self.predictor, self.blocks, self.crystals = predictor, blocks, crystals

    def __call__(self, kind: str, rows: pd.DataFrame) -> Observations:
        """Of one kind of `measured_rows`."""
        makers: dict[str, Callable[[str, pd.DataFrame], Observations]] = {
            "pressures": self._boiling,
            "ternary_bubble_points": self._boiling,
            "infinite_dilution": self._dilute,
            "solvation": self._dilute,
            "gases_in_water": self._dilute,
            "excess_enthalpy": self._heats,
            "solution_heats": self._heats,
            "liquid_liquid": self._binodal,
            "liquids_in_water": self._binodal,
            "water": self._saturated,
            "solids": self._saturated,
            "tie_lines": self._tie_lines,
        }
        return makers[kind](kind, rows)

    def _made(
        self, rows: pd.DataFrame, xs: np.ndarray, misfit: misfits.Misfit, worth: float, **more: Any
    ) -> Observations:
        keys, signs = zip(*pairs_of(rows, self.predictor), strict=True)
        return Observations(
            T=rows["T"].to_numpy(),
            pairs=np.array([[self.blocks.get(key, -1) for key in slot] for slot in keys]).T,
            signs=np.transpose(signs),
            sizes=_sizes(rows, self.predictor),
            xs=xs,
            ln_gammas=more.pop("ln_gammas")
            if "ln_gammas" in more
            else self.predictor.general(rows, xs),
            misfit=misfit,
            series=rows.groupby(["system", "reference"]).ngroup().to_numpy(),
            worth=worth,
            **more,
        )

    def _boiling(self, kind: str, rows: pd.DataFrame) -> Observations:
        xs = fractions(rows)
        if kind == "pressures":
            shares = xs * rows[["P1", "P2"]].to_numpy() / rows[["P"]].to_numpy()
            ys = np.column_stack([rows["y"], 1 - rows["y"]])
            # A dense vapour is less sure, and so is a low pressure.
            doubt = (1 + 15 * rows["packing"] + np.minimum(2e3 / rows["P"], 4)).to_numpy()
        else:
            shares, ys, doubt = rows[SHARES].to_numpy(), rows[YS].to_numpy(), np.full(len(xs), 2.0)
        # A nearly pure vapour is measured more closely, and so is one that is like its liquid.
        of_y = ERRORS["y"] * doubt * (0.2 + 3.2 * np.nan_to_num(ys[:, 0] * (1 - ys[:, 0])))
        if kind == "pressures":
            of_y *= np.clip(np.nan_to_num(np.abs(ys - xs)[:, 0]) / UNLIKE, LEAST_OF_Y, 1.0)
        misfit = misfits.boiling(shares, ys, ERRORS["P"] * doubt, of_y)
        return self._made(rows, xs[:, None], misfit, WORTH["ternary" if "third" in rows else "P"])

    def _dilute(self, _: str, rows: pd.DataFrame) -> Observations:
        targets = rows["ln_gamma"].to_numpy()
        errors = ERRORS["gamma"] + 0.01 * np.abs(targets)
        misfit = misfits.of_first(targets, errors)
        return self._made(rows, fractions(rows)[:, None], misfit, WORTH["gamma"])

    def _heats(self, _: str, rows: pd.DataFrame) -> Observations:
        xs, T, HE = fractions(rows)[:, None], rows["T"].to_numpy(), rows["HE"].to_numpy()
        colder, hotter = (self.predictor.general(rows.assign(T=T + d), xs) for d in (-0.5, 0.5))
        errors = ERRORS["HE"] * (0.02 + 4 * xs[:, 0].prod(axis=1)) + 0.02 * np.abs(HE)
        weights = -R * (T**2 / errors)[:, None, None, None] * xs[:, None]
        misfit = misfits.linear(weights, (HE / errors)[:, None])
        of_T = partial(bells, order=1)
        return self._made(rows, xs, misfit, WORTH["HE"], ln_gammas=hotter - colder, of_T=of_T)

    def _binodal(self, kind: str, rows: pd.DataFrame) -> Observations:
        sizes = _sizes(rows, self.predictor)
        xs = np.concatenate([fractions(rows)[:, None], misfits.trial_liquids(sizes)], axis=1)
        error = ERRORS["binodal" if kind == "liquid_liquid" else "water"]
        misfit = misfits.binodal(xs, sizes, np.full(len(xs), error))
        return self._made(rows, xs, misfit, WORTH["binodal"])

    def _tie_lines(self, _: str, rows: pd.DataFrame) -> Observations:
        xs = np.stack([rows[XS], rows[OTHER_XS]], axis=1)
        response = rows[RESPONSE].to_numpy().reshape(-1, 3, 3) / ERRORS["tie"]
        traces = trace_weights(xs.min(axis=1))[..., None] * np.eye(3) / ERRORS["trace"]
        misfit = misfits.tie_lines(xs, np.concatenate([response, traces], axis=1))
        return self._made(rows, xs, misfit, WORTH["ternary"])

    def _saturated(self, kind: str, rows: pd.DataFrame) -> Observations:
        xs, T = fractions(rows), rows["T"].to_numpy()
        error = ERRORS["water" if kind == "water" else "solid"]
        misfit = misfits.of_first(-np.log(xs[:, 0]), np.full(len(xs), error), xs.shape[1])
        # A solute that is no solid gets a crystal that has melted.
        melted = dict(enumerate([100.0, 50.0, 1.0, 0.0, 0.0, 0.0]))
        starts = self.crystals.reindex(rows["crystal"]).fillna(melted).to_numpy()

        def of_crystals(blocks: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            here, slopes = crystal_slopes(starts, blocks, T)
            return -here / error, np.pad(-slopes / error, ((0, 0), (0, BLOCK - 3)))

        crystals = np.array([self.blocks.get((name,), -1) for name in rows["crystal"]])
        more = {"crystals": crystals, "ln_activities": of_crystals, "n_fitted": OF_THE_SOLUTE}
        return self._made(rows, xs[:, None], misfit, WORTH["solid"], sources=_sources(rows), **more)

    def single_solutions(self, kind: str, rows: pd.DataFrame) -> Observations:
        """No second liquid forms before a solid's measured solubility is reached."""
        rows = rows[["first", "second", "T", "x", "system", "reference"]]
        sizes = _sizes(rows, self.predictor)
        xs = np.concatenate([fractions(rows)[:, None], misfits.trial_liquids(sizes)], axis=1)
        error = ERRORS["water" if kind == "water" else "solid"]
        misfit = misfits.one_liquid(xs, sizes, error)
        return self._made(rows, xs, misfit, WORTH["solid"], sources=_sources(rows))

    def chains_in_water(self, keys: Sequence[Key]) -> Observations:
        """Chains in water stay near the general model, whatever their pair's other end needs."""
        chains = [first if second == "O" else second for first, second in keys]
        rows = pd.DataFrame({"first": chains, "second": "O", "T": T_STANDARD, "x": 0.0})
        rows, xs = rows.assign(system=chains, reference=""), fractions(rows)[:, None]
        misfit = misfits.of_first(np.zeros(len(xs)), np.full(len(xs), ERRORS["chain"]))
        return self._made(rows, xs, misfit, 1.0, ln_gammas=np.zeros(xs.shape), is_bound=True)

    def ideal_water(self, solutes: Sequence[str]) -> Observations:
        """Water's osmotic coefficient is near 1 beside solutes that are `ideal_in_water`."""
        rows = pd.DataFrame(product(solutes, _OSMOTIC_TS), columns=["second", "T"])
        x = rows["second"].map(ideal_in_water).to_numpy()
        rows.insert(0, "first", "O")
        rows = rows.assign(x=1 - x, system=np.arange(len(x)), reference="")
        misfit = misfits.of_first(np.zeros(len(x)), ERRORS["osmotic"] * x)
        return self._made(rows, fractions(rows)[:, None], misfit, 1.0)

    def steps(self, rows: pd.DataFrame) -> Observations:
        """Of `series_steps` in one solvent: ln gamma rises evenly in water, and falls in hexane."""
        xs, is_water = np.tile([[[0.0, 0.0, 1.0]]], (len(rows), 1, 1)), "O" in set(rows["third"])
        step, error = (STEP_IN_WATER, 0.05) if is_water else (-0.004, 0.003)
        weights = np.tile(np.array([-1.0, 1.0, 0.0]) / error, (len(xs), 1, 1, 1))
        misfit = misfits.linear(weights, np.full((len(xs), 1), step / error))
        if is_water:
            return self._made(rows, xs, misfit, 1.0)
        return self._made(rows, xs, misfits.at_most(misfit), 1.0, is_bound=True)

    def heat_capacities(self, rows: pd.DataFrame) -> Observations:
        """A pair's terms add little heat capacity, which a bend in their curves of T would."""
        xs = misfits.trial_liquids(_sizes(rows, self.predictor))[:, _INSIDE]
        weights = np.eye(len(_INSIDE))[..., None] * xs[:, None] / ERRORS["CpE"]
        rows = rows.assign(system=np.arange(len(xs)), reference="")
        misfit = misfits.linear(weights, np.zeros(xs.shape[:2]))
        return self._made(rows, xs, misfit, 1.0, ln_gammas=np.zeros(xs.shape), of_T=_as_capacities)

    def gaps(self, rows: pd.DataFrame) -> Observations | None:
        """Inside a wide gap a pair's terms stay near zero.

        No binary liquid exists there, but ternary ones depend on it, and the general model has
        learned it from them.
        """
        sizes = _sizes(rows, self.predictor)
        xs = misfits.trial_liquids(sizes)
        stabilities = misfits.stabilities(self.predictor.general(rows, xs))
        if not (kept := stabilities.min(axis=1) < WIDE_GAP).any():
            return None
        xs, is_inside = xs[kept][:, _INSIDE], stabilities[kept][:, _INSIDE] < 0.2
        per_size = UNIT_SIZE * is_inside / (xs * sizes[kept, None]).sum(axis=-1) / ERRORS["gap"]
        weights = np.eye(len(_INSIDE))[..., None] * (xs * per_size[..., None])[:, None]
        rows = rows[kept].assign(system=np.arange(len(xs)), reference="")
        misfit = misfits.linear(weights, np.zeros(is_inside.shape))
        return self._made(rows, xs, misfit, 1.0, ln_gammas=np.zeros(xs.shape), is_bound=True)

    def single_gaps(self, rows: pd.DataFrame, known: set[Key]) -> Observations:
        """A pair has one gap at most, if it is near a critical point or `known` to split."""
        xs = misfits.trial_liquids(_sizes(rows, self.predictor))
        ln_gammas = self.predictor.general(rows, xs)
        kept = np.abs(misfits.stabilities(ln_gammas).min(axis=1)) < -WIDE_GAP
        kept |= [key in known for key in zip(rows["first"], rows["second"], strict=True)]
        rows = rows[kept].assign(system=np.arange(kept.sum()), reference="")
        misfit = misfits.one_gap(ln_gammas[kept])
        return self._made(rows, xs[kept], misfit, 1.0, ln_gammas=ln_gammas[kept], is_bound=True)

    def liquid_counts(self, known: pd.DataFrame, unknown: pd.DataFrame) -> Observations:
        """Pairs that are `known` to split or mix, and others that the general model mixes."""
        rows = pd.concat([known, unknown], ignore_index=True)
        xs = misfits.trial_liquids(_sizes(rows, self.predictor))
        ln_gammas = self.predictor.general(rows, xs)
        least, is_known = misfits.stabilities(ln_gammas).min(axis=1), rows.index < len(known)
        kept = is_known | (least > 0)
        margins = np.where(is_known, 0.025, np.minimum(least, 0.025))[kept]
        rows = rows[kept].assign(system=np.arange(kept.sum()), reference="")
        misfit = misfits.liquid_count(
            rows["splits"].eq(True).to_numpy(), margins, ERRORS["stability"]
        )
        return self._made(rows, xs[kept], misfit, 1.0, ln_gammas=ln_gammas[kept], is_bound=True)
