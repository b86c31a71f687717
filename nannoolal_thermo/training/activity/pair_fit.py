"""Fitting every measured pair's own terms, and every measured solid's crystal."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np
import pandas as pd

from nannoolal_thermo.activity.pairs.regression import BLOCK, Fitted, Group, Regression
from nannoolal_thermo.activity.pairs.table import KINDS, PairTable, kinship
from nannoolal_thermo.activity.pairs.terms import NODES, SHAPE, UNIT_SIZE, bells, design
from nannoolal_thermo.properties import T_STANDARD
from nannoolal_thermo.training.activity.crystals import (
    SATURATED,
    crystal_slopes,
    moved_crystals,
    starting_crystals,
)
from nannoolal_thermo.training.activity.pair_rows import (
    OF_THE_SOLUTE,
    WIDE_GAP,
    Key,
    Observer,
    least_stabilities,
    measured_rows,
    pairs_of,
)
from nannoolal_thermo.training.activity.predictions import Predictor
from nannoolal_thermo.training.activity.priors import ideal_in_water
from nannoolal_thermo.training.activity.series_steps import series_steps
from nannoolal_thermo.training.activity.training_data import TrainingData

SPREAD = 0.45  # of a pair's ln gamma at infinite dilution, over the general model's half-width
# Ternary data alone cannot tell a pair's error from that of the step to three compounds.
_TERNARY_ONLY = 0.8  # of that spread
IN_WATER = 1.3  # times that spread, as held-out solutes are further off there
SOURCES_POWER = 0.3  # of the number of a pair's sources, by which that spread grows
DOUBT = 5.0  # a series that is so many standard deviations off is taken for a mistake
_KIND_OF = {
    "pressures": 0, "infinite_dilution": 1, "solvation": 1, "gases_in_water": 1,
    "excess_enthalpy": 2, "liquid_liquid": 3, "liquids_in_water": 3, "water": 4, "solids": 4,
    "tie_lines": 5, "ternary_bubble_points": 5, "solution_heats": 6,
}  # fmt: skip
_UNSPLIT_TS = (245.0, 270.0, 298.15, 335.0, 380.0, 430.0)
_NEAR_SPLIT = 0.025  # in stability
_GAP_TS = np.geomspace(255.0, 485.0, 8)
_CP_TS = (285.0, 315.0, 355.0)
_DILUTE_KINDS = [KINDS.index("infinite dilution"), KINDS.index("solubilities")]


def _evidence(rows: Mapping[str, pd.DataFrame], predictor: Predictor) -> pd.DataFrame:
    """One row for each measurement of each pair: its `key`, `T`, `kind` and `reference`."""
    parts = [
        pd.DataFrame(
            {"key": keys, "T": one["T"], "kind": _KIND_OF[kind], "reference": one["reference"]}
        )
        for kind, one in rows.items()
        for keys, _ in islice(pairs_of(one, predictor), OF_THE_SOLUTE if "share" in one else None)
    ]
    found = pd.concat(parts, ignore_index=True)
    return found[found["key"].map(bool)]


def _as_rows(keys: Sequence[Key], T: float | np.ndarray) -> pd.DataFrame:
    return pd.DataFrame(keys, columns=["first", "second"]).assign(T=T)


def _families(keys: Sequence[Key], sources: Mapping[Key, int], predictor: Predictor) -> list[Group]:
    """Each family's terms are as uncertain as the general model is for its pairs.

    A pair that many `sources` have measured on its own may go further from that model.
    """
    rows, widths = _as_rows(keys, 320.0), []
    for side, name in enumerate(("first", "second")):
        terms = predictor(rows.assign(x=float(side))).width_terms[:, side]
        sizes = rows[name].map(lambda smiles: predictor.profile(smiles).row[-1] / UNIT_SIZE)
        widths.append(terms @ predictor.parameters.margins - np.log(sizes.to_numpy()))
    ln_spreads, members = np.mean(widths, axis=0), defaultdict(list)
    for block, key in enumerate(keys):
        members[tuple(predictor.described[smiles].parent for smiles in key)].append(block)
    groups = []
    for (first, second), blocks in members.items():
        added = np.array(
            [[predictor.described[smiles].added for smiles in keys[k]] for k in blocks]
        )
        values, vectors = np.linalg.eigh(kinship(added, added, first == second))
        kept = values >= 1e-3 * values[-1]
        mixing = vectors[:, kept] * np.sqrt(np.maximum(values[kept], 0.0))
        count = max(sources.get(keys[k], 0) for k in blocks)
        spread = SPREAD * np.exp(ln_spreads[blocks].mean())
        spread *= IN_WATER if "O" in (first, second) else 1.0
        spread *= count**SOURCES_POWER or _TERNARY_ONLY
        groups.append(Group(np.array(blocks), spread * mixing))
    return groups


def _is_chain_in_water(key: Key, predictor: Predictor) -> bool:
    return "O" in key and max(predictor.described[smiles].added for smiles in key) > 1


def _unsplit(evidence: pd.DataFrame, labelled: pd.DataFrame) -> pd.DataFrame:
    """Pairs with bulk data but no sign of a split, from cold to their hottest measurement."""
    by_pair = evidence.groupby("key")
    kinds, hottest = by_pair["kind"].agg(set), by_pair["T"].max()
    systems = pd.Index([" ".join(sorted(key)) for key in kinds.index])
    splits = labelled.groupby("system")["splits"].any().reindex(systems).to_numpy()
    has_binodal = [KINDS.index("liquid-liquid equilibria") in one for one in kinds]
    is_bulk = [bool(one - {*_DILUTE_KINDS}) for one in kinds]
    hottest = hottest[is_bulk & ~np.where(pd.isna(splits), has_binodal, splits).astype(bool)]
    parts = [_as_rows(list(hottest.index[hottest + 40 > T]), T) for T in _UNSPLIT_TS]
    return pd.concat(parts)


def _must_mix(rows: pd.DataFrame, keys: set[Key], predictor: Predictor) -> pd.DataFrame:
    """Of pairs known to mix, those that the general model or terms of their own could split.

    A report that is far inside that model's gap is taken for a mistake.
    """
    if rows.empty:
        return rows
    is_measured = np.array([key in keys for key in next(pairs_of(rows, predictor))[0]], bool)
    least = least_stabilities(rows, predictor)
    return rows[(least > WIDE_GAP) & (is_measured | (least < _NEAR_SPLIT))]


def _may_split(evidence: pd.DataFrame, labelled: Sequence[Key]) -> tuple[pd.DataFrame, set[Key]]:
    """The pairs with bulk data, from cold to hot; and those with a binodal or a label."""
    known = {*evidence.loc[evidence["kind"] == _KIND_OF["liquid_liquid"], "key"], *labelled}
    bulk = sorted({*evidence.loc[~evidence["kind"].isin(_DILUTE_KINDS), "key"], *known})
    return pd.concat([_as_rows(bulk, T) for T in _GAP_TS]), known


def _ends(rows: pd.DataFrame, starts: pd.DataFrame) -> pd.DataFrame:
    """The weakest and the strongest solution of each series of a solid in one solvent."""
    rows = rows[rows["crystal"].isin(starts.index) & ~rows.get("is_blend", np.False_)]
    by_series = rows.groupby(["system", "reference"])["x"]
    return rows.loc[sorted({*by_series.idxmin(), *by_series.idxmax()})]


def _narrowing(fitted: Fitted, Ts: np.ndarray) -> np.ndarray:
    """The spread of ln gamma after the fit over that before it, at each pair's own temperatures."""
    shares = np.concatenate([NODES, 1 - NODES])
    xs = np.column_stack([shares, 1 - shares])[None]
    by_order = design(np.ones((1, 2)), xs, np.ones((1, 1)))[0, :, :, 0]
    by_order = by_order[np.arange(len(shares)), np.repeat([0, 1], len(NODES))]
    rates = np.einsum("nk,ptm->pntkm", by_order, bells(Ts)).reshape(len(Ts), -1, BLOCK)
    after, before = (
        ((rates @ one) * rates).sum(axis=-1)
        for one in (fitted.covariances[: len(Ts)], fitted.prior)
    )
    return np.sqrt((after / before).reshape(len(Ts), 2, len(NODES), -1).mean(axis=-1).clip(0, 1))


def _crystals(starts: np.ndarray, blocks: np.ndarray, covariances: np.ndarray) -> np.ndarray:
    """With the share that is left of the spread of ln(activity) at 298 K."""
    rates = crystal_slopes(starts, blocks, T_STANDARD)[1] + 1e-8
    after = np.einsum("sa,sab,sb->s", rates, covariances[:, :3, :3], rates)
    left = np.sqrt((after / (rates**2).sum(axis=1)).clip(0, 1))
    return np.column_stack([moved_crystals(starts, blocks), left])


def fit_pairs(data: TrainingData, predictor: Predictor) -> tuple[PairTable, dict[str, int]]:
    """The table for a general model, and how many rows of each kind were taken for mistakes."""
    rows = measured_rows(data)
    labelled = pd.concat([data.mixtures[kind] for kind in ("everyday", "critical")])
    evidence, starts = _evidence(rows, predictor), starting_crystals(rows, predictor)
    of_labels = next(pairs_of(labelled, predictor))[0]
    mixing = _must_mix(data.mixtures["miscible"], {*evidence["key"], *of_labels}, predictor)
    steps, members = series_steps({*evidence["key"]}, predictor.described)
    described = {**predictor.described, **members}
    predictor = Predictor(predictor.parameters, described)
    of_steps = (key for slot, _ in islice(pairs_of(steps, predictor), 1, None) for key in slot)
    keys = sorted(
        {*evidence["key"], *of_labels, *next(pairs_of(mixing, predictor))[0], *of_steps},
        key=lambda key: ([described[s].parent for s in key], key),
    )
    blocks = {key: k for k, key in enumerate([*keys, *((smiles,) for smiles in starts.index)])}
    of_binaries = evidence[evidence["kind"] != _KIND_OF["tie_lines"]].drop(columns="T")
    sources = dict.fromkeys(of_labels, 1) | Counter(of_binaries.drop_duplicates()["key"])
    groups = _families(keys, sources, predictor)
    groups += [Group(np.array([k]), np.ones((1, 1)), True) for k in range(len(keys), len(blocks))]
    observer = Observer(predictor, blocks, starts)
    observations = [observer(kind, one) for kind, one in rows.items()]
    counted = pd.concat([labelled, mixing])
    observations.append(observer.liquid_counts(counted, _unsplit(evidence, labelled)))
    if chains := [key for key in keys if _is_chain_in_water(key, predictor)]:
        observations.append(observer.chains_in_water(chains))
    in_water = (smiles for key in keys if "O" in key for smiles in key)
    if ideal := [smiles for smiles in in_water if ideal_in_water(smiles) > 0]:
        observations.append(observer.ideal_water(ideal))
    observations += [observer.steps(one) for _, one in steps.groupby("third")]
    if gaps := observer.gaps(_as_rows(keys, 310.0)):
        observations.append(gaps)
    observations.append(observer.single_gaps(*_may_split(evidence, of_labels)))
    observations.append(observer.heat_capacities(pd.concat([_as_rows(keys, T) for T in _CP_TS])))
    ends = {kind: _ends(rows[kind], starts) for kind in SATURATED if kind in rows}
    observations += [observer.single_solutions(kind, one) for kind, one in ends.items() if len(one)]
    fitted = Regression(observations, groups, DOUBT).solve()

    doubted = dict(zip(rows, fitted.doubted, strict=False))
    believed = _evidence({kind: one[~doubted[kind]] for kind, one in rows.items()}, predictor)
    by_pair = believed.groupby(believed["key"].map(blocks.get))
    Ts = by_pair["T"].quantile(np.array([0, 0.2, 0.5, 0.8, 1])).unstack().reindex(range(len(keys)))
    Ts = Ts.fillna(T_STANDARD).to_numpy()
    kinds = by_pair["kind"].agg(lambda found: sum(1 << bit for bit in set(found)))
    kinds = kinds.reindex(range(len(keys)), fill_value=0).to_numpy(np.uint8)
    narrowing = np.where(kinds[:, None, None] > 0, _narrowing(fitted, Ts[:, 1:4]), 1.0)
    named = {smiles for key in keys for smiles in key}
    names = sorted({*named, *(described[smiles].parent for smiles in named), *starts.index})
    place = {name: k for k, name in enumerate(names)}
    of_solids = fitted.blocks[len(keys) :], fitted.covariances[len(keys) :]
    table = PairTable(
        names=np.frombuffer("\n".join(names).encode(), np.uint8),
        members=np.array([[place[s] for s in key] for key in keys], np.int32),
        parents=np.array([[place[described[s].parent] for s in key] for key in keys], np.int32),
        added=np.array([[described[s].added for s in key] for key in keys], np.int16),
        coefficients=fitted.blocks[: len(keys)].reshape(-1, *SHAPE).astype(np.float16),
        narrowing=narrowing.astype(np.float16),
        T_ranges=Ts[:, [0, -1]].round(1).astype(np.float32),
        kinds=kinds,
        solids=np.array([place[smiles] for smiles in starts.index], np.int32),
        crystals=_crystals(starts.to_numpy(), *of_solids).astype(np.float32),
    )
    return table, {kind: int(one.sum()) for kind, one in doubted.items()}


def with_power(table: PairTable, power: float) -> PairTable:
    """A fit's own spreads are too narrow, as laboratories differ; a power below 1 widens them.

    A solubility's interval has that scatter added at run time instead.
    """
    is_of_fluids = table.kinds != 1 << KINDS.index("solubilities")
    powers = np.where(is_of_fluids, power, 1.0).astype(np.float16)
    return replace(table, narrowing=table.narrowing ** powers[:, None, None])
