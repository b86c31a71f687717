"""Training in three stages, each continuing the last on more data.

The first sees no held-out compound and the second no held-out system, so they can be scored and
give the intervals. The third sees everything, and ships.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from nannoolal_thermo.activity.contact.atoms import Described
from nannoolal_thermo.activity.contact.gases import STAND_INS
from nannoolal_thermo.activity.contact.parameters import ContactParameters
from nannoolal_thermo.training.activity import kij_network
from nannoolal_thermo.training.activity.descent import Descent
from nannoolal_thermo.training.activity.implied_kijs import implied_kijs
from nannoolal_thermo.training.activity.kij_network import Pairs
from nannoolal_thermo.training.activity.pair_fit import fit_pairs, with_power
from nannoolal_thermo.training.activity.predictions import Predictor, saturated_solutions
from nannoolal_thermo.training.activity.training_data import PRESSURES, TrainingData
from nannoolal_thermo.training.activity.vapours import SIDES
from nannoolal_thermo.training.activity.widths import fit_power, fit_widths, misses

Report = Callable[[str], Any]


class Stages(NamedTuple):
    """The parameters after each stage."""

    compounds_held_out: ContactParameters
    systems_held_out: ContactParameters
    final: ContactParameters


def with_intervals(
    stages: Stages, data: TrainingData, described: Mapping[str, Described]
) -> Stages:
    """Fit the intervals to the first two stages' errors on the validation part."""
    samples = []
    for parameters, whole in ((stages.compounds_held_out, True), (stages.systems_held_out, False)):
        predictor = Predictor(parameters, described)
        samples += [
            misses(predictor, rows)
            for kind in ("infinite_dilution", "bubble_points", "henry")
            if len(rows := data.held_out(kind, "validation", whole_compounds=whole))
        ]
    solutions = saturated_solutions(data.solutes).query("part == 'validation'")
    solids = data.held_out("solids", "validation", whole_compounds=False)
    is_solid = solutions["Tm"] > solutions["T"]
    groups = solutions[is_solid], solutions[~is_solid], solids.groupby("system").head(3)
    for rows in filter(len, groups):
        # One solid's many solvents share its error, so they count as a few systems.
        weight = min(rows["system"].nunique(), 3 * rows["first"].nunique()) / 8
        samples.append(misses(predictor, rows)._replace(coverage_weight=weight))
    margins = fit_widths(samples, stages.final.margins)
    return Stages(*(replace(parameters, margins=margins) for parameters in stages))


def with_pairs(
    stages: Stages, data: TrainingData, described: Mapping[str, Described], report: Report
) -> Stages:
    """Give the last two stages the terms of the pairs that each has seen."""
    _, held, final = stages
    table, _ = fit_pairs(data.without_held_out(whole_compounds=False), Predictor(held, described))
    samples = [
        rows
        for kind in ("bubble_points", "vapour_liquid", "infinite_dilution")
        if len(rows := data.held_out(kind, "validation series", whole_compounds=False))
    ]
    power = fit_power(Predictor(replace(held, pairs=table), described), samples)
    whole, doubted = fit_pairs(data, Predictor(final, described))
    for kind, count in doubted.items():
        report(f"{kind}: {count} rows are too far from the general model for their pair's terms")
    report(f"{len(whole.kinds)} pairs have terms; their narrowing has the power {power:.2f}")
    return stages._replace(
        systems_held_out=replace(held, pairs=with_power(table, power)),
        final=replace(final, pairs=with_power(whole, power)),
    )


def with_kijs(stages: Stages, data: TrainingData, n_steps: int) -> Stages:
    """Give each stage a network for kij that saw the same systems, with widths as for gamma."""
    rows, fitted, networks, samples = implied_kijs(data), [], [], []
    compounds = {part: data.compounds_of(part) for part in ("validation", "test")}
    has = {part: rows[list(SIDES)].isin(held).any(axis=1) for part, held in compounds.items()}
    is_training = rows["part"] == "train"
    seen = is_training & ~has["validation"] & ~has["test"], is_training, rows["part"].notna()
    checked = has["validation"], rows["part"] == "validation", rows["part"].isna()
    for parameters, is_seen, is_checked in zip(stages, seen, checked, strict=True):
        fitted.append(Pairs(rows[is_seen], parameters))
        networks.append(kij_network.fit_network(fitted[-1], n_steps))
        if len(unseen := rows[is_checked & rows["is_pressed"] & (rows["weight"] == 1)]):
            samples.append(Pairs(unseen, parameters).misses(networks[-1]))
    widths = {"widths": kij_network.fit_widths(samples)}
    owns = [one.own_terms(n | widths) for one, n in zip(fitted, networks, strict=True)]
    every = zip(stages, networks, owns, strict=True)
    return Stages(*(replace(p, interactions=n | widths | own) for p, n, own in every))


def train(
    data: TrainingData,
    described: Mapping[str, Described],
    n_steps: int,
    step_done: Callable[[], Any] = lambda: None,
    report: Report = lambda _: None,
) -> Stages:
    """Run the three stages, which share `n_steps` between them."""
    descent = Descent(described, {*data.systems_per_compound(), *STAND_INS} & {*described})
    start, first, second = (max(round(share * n_steps), 1) for share in (0.04, 0.26, 0.33))
    found = [descent.run(data.without_held_out(whole_compounds=True), start, 1.0, step_done)]
    for whole, steps, rate in ((True, first, 1.0), (False, second, 0.8), (None, None, 0.8)):
        # A vapour that was not measured is the one that the last fit gives.
        seen = data if whole is None else data.without_held_out(whole_compounds=whole)
        predictor = Predictor(found[-1], described)
        vapours = {k: predictor.with_own_vapours(seen.mixtures[k], True) for k in PRESSURES}
        seen = replace(seen, mixtures=seen.mixtures | vapours)
        found.append(descent.run(seen, steps or n_steps - start - first - second, rate, step_done))
    stages = with_intervals(Stages(*found[1:]), data, described)
    return with_kijs(with_pairs(stages, data, described, report), data, min(n_steps // 2, 16_000))
