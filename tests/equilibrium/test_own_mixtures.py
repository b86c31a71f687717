"""`add_mixture_data`."""

import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nannoolal_thermo as nt
from nannoolal_thermo.compounds import session
from nannoolal_thermo.equilibrium.binary.liquid_grid import FRACTIONS, equilibrium

NEW, SOLID = "smiles=CC(C)(C)C1(O)CCOC1", "smiles=O=C(NCCCCO)c1ccc(Cl)cc1[N+](=O)[O-]"
PAIR, KNOWN = [NEW, "toluene"], ["ethanol", "water"]


def boil(ids, x, T=380.0):
    return nt.flasher(ids).flash(T=T, VF=0, zs=[x, 1 - x])


def raised(xs, ids=PAIR, by=0.5):
    """Bubble points of a liquid that is less ideal than the prediction."""
    return [(380.0, boil(ids, x).P * (1 + by * x * (1 - x)), x, None) for x in xs]


def width(ids):
    low, high = nt.activity_model(ids, [0.3, 0.7], 380.0).gamma_intervals()[0]
    return np.log(high / low)


def test_five_points_are_followed_by_flashes_diagrams_and_exports():
    points, (between,), wide = raised([0.1, 0.3, 0.5, 0.7, 0.9]), raised([0.4]), width(PAIR)
    fit = nt.add_mixture_data(PAIR, vle=points)
    assert fit.table["error_after"].abs().max() < 0.01 < fit.table["error_before"].abs().min()
    assert pytest.approx(between[1], rel=0.01) == boil(PAIR, 0.4).P
    assert width(PAIR) < 0.6 * wide and "your" in fit.source and not fit.flags
    diagram = nt.phase_diagram(PAIR, T=380.0)
    assert np.interp(0.4, diagram.x, diagram.values) == pytest.approx(between[1], rel=0.01)
    typed = nt.flasher(PAIR, "NRTL", parameters=nt.binary_parameters(PAIR, T=(370, 390)))
    assert pytest.approx(between[1], rel=0.02) == typed.flash(T=380.0, VF=0, zs=[0.4, 0.6]).P
    assert fit.picture("png").startswith(b"\x89PNG")


def test_one_point_helps_and_twenty_rule_even_a_measured_pair():
    xs = np.linspace(0.03, 0.97, 20).tolist()
    many, (middle,) = raised(xs, KNOWN, 0.15), raised([0.5], KNOWN, 0.15)
    errors = [boil(KNOWN, 0.5).P / middle[1] - 1]
    for points in ([middle], many):
        nt.add_mixture_data(KNOWN, vle=points, replace=True)
        errors.append(boil(KNOWN, 0.5).P / middle[1] - 1)
    assert abs(errors[1]) < 0.75 * abs(errors[0]) and abs(errors[2]) < 0.003


def test_two_solubilities_are_followed_and_inform_other_solvents():
    solvents = ["ethanol", "toluene", "1-propanol"]
    before = [nt.solubility(SOLID, one) for one in solvents]
    for solvent, x in zip(solvents[:2], before, strict=False):
        nt.add_mixture_data([SOLID, solvent], solubility=[(298.15, x / 5)])
    after = [nt.solubility(SOLID, one) for one in solvents]
    assert after[:2] == pytest.approx([x / 5 for x in before[:2]], rel=0.15)
    assert after[2] < before[2] / 3
    assert np.ptp(np.log(after[2].interval)) < np.ptp(np.log(before[2].interval))


def test_a_solvent_follows_the_measured_one_that_it_is_like():
    solvents, factors = ["1-propanol", "toluene", "1-butanol", "p-xylene"], [3.0, 1 / 3]
    before = np.array([nt.solubility(SOLID, one) for one in solvents])
    for solvent, x in zip(solvents, before[:2] * factors, strict=False):
        nt.add_mixture_data([SOLID, solvent], solubility=[(298.15, x)])
    after = [nt.solubility(SOLID, one) for one in solvents[2:]]
    assert np.log(after / before[2:]) == pytest.approx(np.log(factors), rel=0.4)


def test_splits_dilute_values_and_heats_are_followed():
    ids = [NEW, "water"]
    nt.add_mixture_data(ids, lle=[(298.15, 0.004, 0.6)], HE=[(298.15, 0.8, 300.0)])
    liquids = nt.flasher(ids).flash(T=298.15, P=1e5, zs=[0.3, 0.7]).liquids
    assert sorted(one.zs[0] for one in liquids) == pytest.approx([0.004, 0.6], rel=0.1)
    assert nt.activity_model(ids, [0.8, 0.2]).HE() == pytest.approx(300, abs=60)
    nt.add_mixture_data([NEW, "hexane"], gamma_infinite=[(298.15, 20.0)])
    assert nt.activity_model(["hexane", NEW], [1, 0]).gammas()[1] == pytest.approx(20, rel=0.1)


@pytest.mark.parametrize("smiles", ["CCOCCOC(C)C", "CCC(C)(O)COC"])
def test_a_binodal_with_a_flat_top_gives_one_gap(smiles):
    ids, Ts = [f"smiles={smiles}", "water"], np.array([300, 330, 350, 365, 375, 379.0])
    phis = (0.45 + np.outer([-0.52, 0.585], (1 - Ts / 380) ** 0.325)).clip(0.02, 0.95)
    nt.add_mixture_data(ids, lle=np.column_stack([Ts, *phis / (6.5 - 5.5 * phis)]).tolist())
    model = nt.activity_model(ids)
    ln_gammas = np.array([model.ln_gammas_at(T, FRACTIONS.T) for T in range(280, 375, 3)])
    assert set(equilibrium(ln_gammas.transpose(2, 0, 1)).n_gaps) == {1}


def test_an_equation_of_states_kij_follows_bubble_points():
    ids = ["carbon dioxide", "smiles=CCC(C)(C)C(C)C(C)CC"]
    points = [(320.0, 1.15 * boil(ids, x, 320.0).P, x) for x in (0.15, 0.3)]
    nt.add_mixture_data(ids, vle=points)
    assert pytest.approx(points[1][1], rel=0.02) == boil(ids, 0.3, 320.0).P


@settings(max_examples=3)
@given(st.floats(-0.3, 0.6))
def test_the_order_of_the_pair_does_not_matter(by):
    points, found = raised([0.2, 0.6], by=by), []
    for ids, given_points in (
        (PAIR, points),
        (PAIR[::-1], [(T, P, 1 - x) for T, P, x, _ in points]),
    ):
        with nt.registered():
            nt.add_mixture_data(ids, vle=given_points)
            found.append(boil(PAIR, 0.4).P)
    assert found[0] == pytest.approx(found[1], rel=1e-4)


FAULTS = {
    "outlier": lambda k, T, P, x, y: (T + 3 * (k == 4), P, x, y),
    "swapped": lambda k, T, P, x, y: (T, P, y, x),
    "other compound": lambda k, T, P, x, y: (T, P, 1 - x, 1 - y),
    "vapour pressure": lambda k, T, P, x, y: (T, 1.06 * P, x, y),
}


@pytest.fixture(scope="module")
def series():
    solver = nt.flasher(KNOWN)
    states = [solver.flash(P=1e5, VF=0, zs=[x, 1 - x]) for x in np.linspace(0, 1, 9)]
    return [(one.T, one.P, one.zs[0], one.gas.zs[0]) for one in states]


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_in_a_series_is_flagged(series, fault):
    with pytest.warns(nt.EstimationWarning, match=fault):
        fit = nt.add_mixture_data(KNOWN, vle=[FAULTS[fault](k, *p) for k, p in enumerate(series)])
    assert fit.table["flag"].any()


def test_a_sound_series_is_not_flagged_and_may_be_a_DataFrame(series):
    frame = pd.DataFrame(series, columns=["T", "P", "x1", "y1"])
    assert nt.add_mixture_data(KNOWN, frame).flags == ()


def test_the_points_are_saved_with_the_compounds_and_a_flasher_keeps_them(tmp_path):
    stock = boil(PAIR, 0.4).P
    nt.add_mixture_data(PAIR, vle=raised([0.3, 0.7]))
    fitted, stored = boil(PAIR, 0.4).P, pickle.dumps(nt.flasher(PAIR))
    nt.save_compounds(tmp_path / "mine.json")
    nt.unregister()
    assert stock == boil(PAIR, 0.4).P != fitted
    assert pytest.approx(fitted) == pickle.loads(stored).flash(T=380.0, VF=0, zs=[0.4, 0.6]).P
    nt.load_compounds(tmp_path / "mine.json")
    assert pytest.approx(fitted) == boil(PAIR, 0.4).P


@pytest.mark.parametrize(
    ("ids", "points", "message"),
    [
        (PAIR, {}, "no points"),
        (PAIR, {"vle": [(380, 5e4, 50)]}, "not a percentage"),
        (PAIR, {"HE": [(25, 0.5, 100)]}, "in kelvin"),
        (PAIR, {"vle": [(380, 5e4)]}, "a point is"),
        (PAIR, {"vle": [(380, float("nan"), 0.5)]}, "P is nan"),
        (PAIR, {"vle": [(380, 5e4, 0.5)] * 2001}, "at most 2,000"),
        (PAIR, {"solubility": [(298, 1e-30)]}, "1e-15"),
        (["water", "water"], {"HE": [(298, 0.5, 1)]}, "one compound"),
        (["water", "NaCl"], {"HE": [(298, 0.5, 1)]}, "salt"),
    ],
)
def test_a_refused_call_changes_nothing(ids, points, message):
    with pytest.raises(nt.EstimationError, match=message):
        nt.add_mixture_data(ids, **points)
    assert session.current is None


def test_a_warning_that_is_made_an_error_changes_nothing_either(series):
    with warnings.catch_warnings(action="error"), pytest.raises(nt.EstimationWarning):
        nt.add_mixture_data(KNOWN, vle=[(T, P, y, x) for T, P, x, y in series])
    assert session.current is None
