"""Training fits the equations that run, keeps held-out rows out, and scores honestly."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq
from scipy.special import logit

import nannoolal_thermo as nt
from nannoolal_thermo.activity.contact import ContactModel
from nannoolal_thermo.activity.contact.atoms import read_atoms
from nannoolal_thermo.activity.contact.parameters import load_parameters
from nannoolal_thermo.activity.contact.widths import N_TERMS
from nannoolal_thermo.activity.pairs import misfits
from nannoolal_thermo.cli import main
from nannoolal_thermo.training.activity.binaries import with_systems
from nannoolal_thermo.training.activity.crystals import with_shared_crystals
from nannoolal_thermo.training.activity.fusion_constants import (
    AT_RUN_TIME,
    GIVEN,
    is_past_transition,
)
from nannoolal_thermo.training.activity.implied_kijs import implied_kijs
from nannoolal_thermo.training.activity.miscibility import (
    everyday_pairs,
    everyday_solvents,
    miscible_pairs,
    read_single_liquids,
)
from nannoolal_thermo.training.activity.pair_fit import fit_pairs
from nannoolal_thermo.training.activity.predictions import (
    Predictor,
    partial_pressures,
    saturated_solutions,
)
from nannoolal_thermo.training.activity.priors import dortmund
from nannoolal_thermo.training.activity.solids import read_solids
from nannoolal_thermo.training.activity.system_errors import Ours, coexisting
from nannoolal_thermo.training.activity.ternaries import (
    OTHER_XS,
    RESPONSE,
    XS,
    read_bubble_points,
    read_tie_lines,
)
from nannoolal_thermo.training.activity.training_data import (
    MEASURED,
    PRESSURES,
    TrainingData,
    _contradicts_solubility,
)
from nannoolal_thermo.training.activity.vapours import with_liquid_fugacities
from nannoolal_thermo.training.activity.widths import Misses, fit_widths


@pytest.fixture(scope="module")
def described():
    return {smiles: read_atoms(smiles) for smiles in everyday_solvents()}


@pytest.fixture(scope="module")
def data(described):
    """Rows made by the shipped model, for the everyday solvents."""
    pairs, shipped = everyday_pairs(), Predictor(load_parameters(), described)
    rows = pairs[~pairs["splits"]].iloc[::5].drop(columns="splits").assign(x=0.4, reference="")
    ln_gammas, HE, *_ = shipped(rows.assign(HE=0.0))
    bubbles = rows.assign(
        P=1e4 * np.exp(ln_gammas) @ [0.4, 0.6], P1=1e4, P2=1e4, y=np.nan, packing=0.0
    )
    gammas = rows.assign(ln_gamma=ln_gammas[:, 0])
    binodal = with_systems(pd.DataFrame({"first": ["CCCCO"], "second": "O", "T": 298.0, "x": 0.02}))
    binodal = binodal.assign(reference="")
    ternary = rows.assign(third="O", Tm=400.0, Hfus=2e4)
    binaries = (
        dict.fromkeys(PRESSURES, bubbles)
        | dict.fromkeys(["infinite_dilution", "chemsep", "dortmund", "gases_in_water"], gammas)
        | dict.fromkeys(["solvation", "henry", "like_gases", "longer_chains"], gammas[:0])
        | dict.fromkeys(["liquid_liquid", "liquids_in_water"], binodal)
        | dict.fromkeys(["everyday", "miscible", "miscible_with_water"], pairs)
        | {"excess_enthalpy": rows.assign(HE=HE), "critical": pairs}
        | dict.fromkeys(["solution_heats", "dortmund_heats"], rows.assign(HE=HE)[:0])
        | {"tie_lines": ternary[:0], "ternary_bubble_points": ternary[:0], "solids": ternary[:0]}
    )
    known = {"x": 1e-4, "ln_gamma": 9.2, "weight": 1.0, "ln_gamma_ratio": np.nan, "part": "train"}
    known |= dict(zip([*GIVEN, *AT_RUN_TIME], [178.0, 6.6e3, 1.0, 1.0] * 2, strict=True))
    solutes = pd.DataFrame(known | dict.fromkeys(described, np.nan), index=["Cc1ccccc1"])
    water = saturated_solutions(solutes).assign(crystal=solutes.index)
    return TrainingData(binaries | {"saturated_water": water}, solutes, {})


def test_many_rows_at_once_are_what_the_model_gives(described):
    rows = pd.DataFrame({"first": ["CCO", "O"], "second": "CC#N", "T": [280.0, 420.0], "x": 0.2})
    predicted = Predictor(load_parameters(), described)(rows.assign(HE=0.0))
    for row, (ln_gammas, HE, terms, narrowing) in zip(
        rows.itertuples(), zip(*predicted, strict=True), strict=True
    ):
        model = ContactModel.from_smiles([row.first, row.second], xs=[0.2, 0.8], T=row.T)
        assert [*ln_gammas, HE] == pytest.approx([*model.lngammas(), model.HE()])
        margins = model.ln_gamma_margins_at(row.T, model.xs)
        assert narrowing * np.exp(terms @ model.margins) == pytest.approx(margins)
        margins = model.without_pairs().ln_gamma_margins_at(row.T, model.xs)
        assert np.exp(terms @ model.margins) == pytest.approx(margins)


def test_a_short_descent_moves_the_run_time_model_towards_the_rows(data, described):
    pytest.importorskip("optax")
    from nannoolal_thermo.training.activity.descent import Descent

    fitted = Descent(described, sorted(described)).run(data, 120, 1.5, lambda: None)
    rows = data.mixtures["infinite_dilution"]
    predicted = Predictor(fitted, described)(rows).ln_gammas[:, 0]
    assert (predicted - rows["ln_gamma"]).abs().mean() < 0.4 * rows["ln_gamma"].abs().mean()


def test_nothing_held_out_is_trained_on(data):
    seen = data.without_held_out(whole_compounds=True)
    unseen = data.compounds_of("test") | data.compounds_of("validation")
    assert unseen
    for kind, rows in seen.mixtures.items():
        assert set(rows["part"]) <= {"train"}, kind
        assert unseen.isdisjoint([*rows["first"], *rows["second"]]), kind
    tested = data.held_out(MEASURED[0], "test", whole_compounds=True)
    assert len(tested) and set(tested["system"]).isdisjoint(seen.mixtures[MEASURED[0]]["system"])


def test_an_aqueous_row_far_from_the_solubility_is_found_in_either_order(data):
    toluene = data.solutes.index[0]  # dissolves to 1e-4
    pairs = [
        (toluene, "O", 5e-3),
        ("O", toluene, 0.995),
        (toluene, "O", 2e-4),
        ("O", toluene, 0.003),
    ]
    rows = pd.DataFrame(pairs, columns=["first", "second", "x"]).assign(T=318.0)
    assert list(_contradicts_solubility(rows, data.solutes)) == [True, True, False, False]


def test_a_kind_without_rows_is_named(data, described):
    from nannoolal_thermo.training.activity.batches import Batches

    binaries = data.mixtures | {"liquid_liquid": data.mixtures["liquid_liquid"][:0]}
    with pytest.raises(ValueError, match="No rows of liquid_liquid"):
        Batches(replace(data, mixtures=binaries), described)


def test_fitted_margins_hold_nine_in_ten_of_new_errors():
    rng, true = np.random.default_rng(0), np.array([-2, 1, 0.5, 0.5, 1, 1, 1, 1, 1, 0])

    def sample(n=3000):
        terms = np.dstack([np.ones((n, 1)), rng.uniform(-1, 1, (n, 1, N_TERMS - 1))])
        errors = np.abs(rng.normal(size=n)) * np.exp(terms[:, 0] @ true)
        return Misses(errors, np.full(n, 1 / n), [(terms[:, 0], 1.0)], coverage_weight=n / 8)

    margins = fit_widths([sample()], np.full(N_TERMS, 0.5))
    assert sample().coverage(margins) == pytest.approx(0.9, abs=0.025)
    assert margins[1:] == pytest.approx(true[1:], abs=0.15)


@pytest.mark.parametrize("A", [1.9, 2.3, 4.0, 15.0])
def test_the_scorer_finds_a_regular_solutions_binodal(A):
    class Margules:
        def isotherm(self, first, second, T, xs):
            return A * xs[:, ::-1] ** 2

    expected = []
    if A > 2:
        lean = logit(brentq(lambda x: logit(x) + A * (1 - 2 * x), 1e-12, 0.49))
        expected = [lean, -lean]
    assert list(coexisting(Margules(), "", "", 300.0)) == pytest.approx(expected, abs=0.03)


def test_dortmund_gives_no_answer_without_its_parameters():
    assert dortmund("CCO", "O").gammas()[0] > 1
    assert dortmund("c1ccncc1", "C1CCCCC1") is None  # thermo's entry is corrupt
    assert dortmund("Cn1c(=O)c2c(ncn2C)n(C)c1=O", "O") is None


def test_the_command_refuses_a_folder_without_data(tmp_path, capsys):
    pytest.importorskip("optax")
    assert main(["train-activity", str(tmp_path), "-o", str(tmp_path / "out.npz")]) != 0
    assert "bubble_points.csv is missing" in capsys.readouterr().err
    assert not (tmp_path / "out.npz").exists()


@pytest.mark.parametrize("ids", [["CC(=O)O", "O"], ["O=C=O", "CCO"], ["[H][H]", "CO"]])
def test_training_sees_the_flashers_own_bubble_point_as_exact(ids):
    state = nt.flasher([f"smiles={one}" for one in ids]).flash(T=340.0, VF=0, zs=[0.01, 0.99])
    columns = {"first": ids[:1], "second": ids[1], "T": 340.0, "P": state.P, "x": 0.01}
    rows = with_liquid_fugacities(pd.DataFrame(columns).assign(Psat1=0.0, Psat2=0.0))
    ours = Ours(Predictor(load_parameters(), {one: read_atoms(one) for one in ids}))
    expected = np.multiply(state.gas.zs, state.P)
    assert ours.partial_pressures(rows)[0] == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize("ids", [("O=C=O", "CCCCCCCCCC"), ("CCC", "FCF"), ("N#N", "CC(C)=O")])
def test_the_kij_that_a_bubble_point_implies_is_the_one_that_gave_it(data, ids):
    solver = nt.flasher([f"smiles={one}" for one in ids], "PR")
    state = solver.flash(T=310.0, VF=0, zs=[0.03, 0.97])
    point = {"first": ids[:1], "second": ids[1], "T": 310.0, "P": state.P, "x": 0.03, "y": np.nan}
    rows = with_systems(pd.DataFrame(point))
    henry = rows.drop(columns="P").assign(ln_H=0.0)[:0]
    binaries = dict.fromkeys(PRESSURES, rows[:0]) | {"under_pressure": rows, "henry": henry}
    binaries |= {"gases_in_water": henry, "like_gases": henry}
    binaries |= {"chemsep_kij": rows[:0].assign(kij=0.0)}
    (found,) = implied_kijs(replace(data, mixtures=binaries))["kij"]
    assert found == pytest.approx(state.liquid0.kijs()[0][1], abs=2e-3)


def write(folder, name, rows):
    (folder / "mixtures").mkdir(exist_ok=True)
    pd.DataFrame(rows).to_csv(folder / "mixtures" / f"{name}.csv", index=False)


TERNARY = {"smiles1": "CC(=O)O", "smiles2": "Cc1ccccc1", "smiles3": "O", "T_K": 320.0}


@pytest.fixture(scope="module")
def ternary_flasher():
    """Without the liquids' excess volume, which training leaves out: it is 1e-4 of a fugacity."""
    found = nt.flasher([f"smiles={TERNARY[f'smiles{k}']}" for k in (1, 2, 3)])
    found.liquid.volume_terms["pairs"] = []
    found.liquid._custom_from_json()
    return found


def test_training_sees_the_flashers_ternary_bubble_point_as_exact(
    tmp_path, ternary_flasher, described
):
    state = ternary_flasher.flash(T=320.0, VF=0, zs=[0.8, 0.1, 0.1])
    point = TERNARY | {
        "P_Pa": state.P,
        "x1": 0.8,
        "x2": 0.1,
        "y1": state.gas.zs[0],
        "y2": state.gas.zs[1],
    }
    write(tmp_path, "ternary_vapour_liquid", [point, point | {"x2": 0.5}])
    rows = read_bubble_points(tmp_path)
    assert list(rows["rule"]) == ["", "not a possible number"]
    ln_gammas = Predictor(load_parameters(), described)(rows[:1]).ln_gammas
    expected = np.multiply(state.gas.zs, state.P)
    assert partial_pressures(rows[:1], ln_gammas)[0] == pytest.approx(expected, rel=1e-4)


def test_a_tie_lines_misfit_is_about_its_error_in_mole_fraction(
    tmp_path, ternary_flasher, described
):
    state = ternary_flasher.flash(T=320.0, P=1e6, zs=[0.2, 0.4, 0.4])
    true, shift = np.array([one.zs for one in state.liquids]), np.array([0.01, 0.0, -0.01])
    true = true[np.argsort(true[:, 1])]
    columns = [f"x{k}_{phase}" for phase in ("I", "II") for k in (1, 2, 3)]
    lines = (true, true + np.array([shift, -0.5 * shift]))
    write(
        tmp_path, "tie_lines", [TERNARY | dict(zip(columns, x.ravel(), strict=True)) for x in lines]
    )
    rows, predictor = read_tie_lines(tmp_path), Predictor(load_parameters(), described)
    one, other = (
        np.log(x) + predictor(rows, x).ln_gammas
        for x in (rows[XS].to_numpy(), rows[OTHER_XS].to_numpy())
    )
    moved = rows[RESPONSE].to_numpy().reshape(-1, 3, 3) @ (one - other)[..., None]
    exact, shifted = np.linalg.norm(moved, axis=(1, 2))
    assert exact < 1e-6 and 0.002 < shifted < 0.02


def test_solids_are_screened_and_held_out_by_solute(tmp_path):
    row = {"solute": "c1ccc2ccccc2c1", "solvent": "CCO", "T_K": 298.15, "x": 0.04}
    changes = [{}, {"T_K": 400.0}, {"x": 40.0}, {"solute": "[Na+].[Cl-]"}, {"solvent": "CO"}]
    write(tmp_path, "solid_solubility", [row | change for change in changes])
    rows = read_solids(tmp_path)
    assert [rule[:9] for rule in rows["rule"]] == ["", "above a m", "not a pos", "not a neu", ""]
    assert (
        rows.at[0, "Tm"] == pytest.approx(353.4, abs=1) and rows.at[0, "part"] == rows.at[4, "part"]
    )


def test_a_density_at_every_composition_shows_that_a_pair_mixes(tmp_path):
    whole, ends = np.linspace(0, 1, 9), [0.0, 0.02, 0.9, 1.0]
    series = {"OCC": whole, "CCCCO": ends, "CC#N": whole, "[Na+].[Cl-]": whole, None: whole}
    assert read_single_liquids(tmp_path).empty
    rows = [
        {"smiles1": name, "smiles2": "O", "T_K": 298.15, "x1": x}
        for name, xs in series.items()
        for x in xs
    ]
    write(tmp_path, "density", rows)
    found = miscible_pairs(read_single_liquids(tmp_path), pd.DataFrame({"system": ["CC#N O"]}))
    assert list(found["system"]) == ["CCO O"] and not found["splits"].any()


def test_a_plastic_crystal_is_known_among_solids_that_may_be_none(tmp_path):
    assert is_past_transition(read_solids(tmp_path)).empty
    rows = [{"solute": one, "solvent": "CCO"} for one in ("OCC(CO)(CO)CO", "c1ccc2ccccc2c1")]
    write(tmp_path, "solid_solubility", [row | {"T_K": 298.15, "x": 0.01} for row in rows])
    assert list(is_past_transition(read_solids(tmp_path))) == [True, False]


def test_a_solid_without_stereochemistry_joins_the_one_isomer_that_melts_like_it():
    melting = {"A 1-,2+": 400, "A": 405, "B 1-,2+": 400, "B 1-,2-": 402, "B": 401, "C 1-": 400}
    rows = pd.DataFrame({"crystal": [*melting, "C"], AT_RUN_TIME[0]: [*melting.values(), 440]})
    found = with_shared_crystals({"solids": rows.assign(**{AT_RUN_TIME[2]: True})})["solids"]
    assert list(found["crystal"]) == ["A 1-,2+", "A 1-,2+", *rows["crystal"][2:]]


@pytest.mark.parametrize(
    ("A", "x", "is_wrong"),
    [(1.5, 0.5, [False, False]), (3.0, 0.01, [False, False]), (3.0, 0.12, [True, False]),
     (3.0, 0.99, [False, True])],
)  # fmt: skip
def test_a_saturated_solution_inside_or_beyond_a_gap_is_a_misfit(A, x, is_wrong):
    sizes = np.ones((1, 2))
    xs = np.concatenate([[[[x, 1 - x]]], misfits.trial_liquids(sizes)], axis=1)
    misfit, ln_gammas = misfits.one_liquid(xs, sizes, 0.05), A * xs[..., ::-1] ** 2
    residuals, slopes = misfit(ln_gammas)
    assert list(residuals[0] > 0) == is_wrong
    change = (misfit(1.000001 * ln_gammas)[0] - residuals)[0] / 1e-6
    assert change == pytest.approx(is_wrong * (slopes * ln_gammas).sum(axis=(0, 2, 3)), rel=1e-4)


def test_a_wide_dip_in_stability_is_held_at_several_liquids_and_a_split_at_one():
    xs = misfits.trial_liquids(np.ones((2, 2)))
    misfit = misfits.liquid_count(np.array([False, True]), np.zeros(2), 0.01)
    ln_gammas = np.array([2.6, 1.5])[:, None, None] * xs[..., ::-1] ** 2
    residuals, slopes = misfit(ln_gammas)
    assert list((residuals > 0).sum(axis=1)) == [6, 1]
    change = (misfit(1.000001 * ln_gammas)[0] - residuals) / 1e-6
    assert change == pytest.approx(np.einsum("rvlc,rlc->rv", slopes, ln_gammas), rel=1e-4)


def fitted_to(sources, data, described):
    """The model and the row of a pair whose ln gamma each source finds 0.25 above the general."""
    general = replace(load_parameters(), pairs=None)
    row = data.mixtures["infinite_dilution"][:1].assign(x=0.0)
    row["ln_gamma"] = Predictor(general, described)(row).ln_gammas[:, 0] + 0.25
    mixtures = {kind: rows[:0] for kind, rows in data.mixtures.items()}
    mixtures["everyday"] = data.mixtures["everyday"][-1:]
    mixtures["infinite_dilution"] = pd.concat([row.assign(reference=one) for one in sources])
    table, _ = fit_pairs(replace(data, mixtures=mixtures), Predictor(general, described))
    pair, fitted = row.iloc[0], replace(general, pairs=table)
    return ContactModel.from_smiles(
        [pair["first"], pair["second"]], xs=[0, 1], parameters=fitted
    ), pair


def test_fitted_pairs_give_the_run_time_model_their_measurements(data, described):
    misses = []
    for sources in ("a", "abcd"):
        model, pair = fitted_to(sources, data, described)
        misses.append(pair["ln_gamma"] - model.lngammas()[0])
    assert 0 < misses[1] < 0.05 < misses[0] < 0.25  # one source helps, and four decide
    assert "(infinite dilution, at 298 K)" in model.source


@pytest.mark.xfail(strict=True, reason="it moves 44% of the way")
def test_one_measurement_moves_a_pair_over_half_way(data, described):
    model, pair = fitted_to("a", data, described)
    assert -0.125 < model.lngammas()[0] - pair["ln_gamma"] < 0
