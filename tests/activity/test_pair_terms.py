"""A measured pair's terms are one excess Gibbs energy, and their fit finds what made the data."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq
from scipy.special import logit

from nannoolal_thermo.activity.contact import ContactModel
from nannoolal_thermo.activity.contact.parameters import load_parameters
from nannoolal_thermo.activity.pairs import misfits
from nannoolal_thermo.activity.pairs.regression import Group, Observations, Regression
from nannoolal_thermo.activity.pairs.terms import SHAPE, UNIT_SIZE, Pair, PairTerms, bells, design

MEASURED = ["CCO", "O", "CCCCCC", "CC(C)=O"]
NEW = "CC(C)(C)C1(O)CCOC1"


def model(smiles, xs, T=330.0):
    return ContactModel.from_smiles(smiles, xs=list(xs), T=T)


def test_the_fit_and_the_model_expand_the_same_terms():
    rng, sizes = np.random.default_rng(0), np.array([10.0, 30.0, 50.0])
    coefficients, xs = rng.normal(size=(3, *SHAPE)), rng.dirichlet([1] * 3, 4)
    pairs = [
        Pair(*two, one, np.ones((2, 4)), (300.0, 300.0))
        for two, one in zip([(0, 1), (2, 0), (1, 2)], coefficients, strict=True)
    ]
    rates = design(sizes[None], xs[None], np.array([[1.0, -1.0, 1.0]]))
    expected = np.einsum("rlcpk,pk->lc", rates, coefficients @ bells(320.0))
    assert PairTerms(list("abc"), sizes, pairs).ln_gammas(320.0, xs) == pytest.approx(expected)


@settings(max_examples=20, deadline=None, derandomize=True)
@given(
    st.lists(st.floats(0.01, 1.0), min_size=4, max_size=4),
    st.floats(230.0, 600.0),
    st.permutations(range(4)),
    st.floats(0.0, 1.0),
)
def test_gibbs_duhem_order_and_a_compound_listed_twice(amounts, T, order, share):
    xs = np.divide(amounts, sum(amounts))
    mixture = model(MEASURED, xs, T)
    assert len(mixture.pairs) == 6
    ln_gammas, slopes = mixture.ln_gammas_and_slopes_at(T, xs)
    assert xs @ slopes == pytest.approx(np.zeros(4), abs=1e-8)
    moved = xs + np.array([0.0, 1e-6, 0.0, 0.0])
    change = mixture.ln_gammas_at(T, moved / moved.sum()) - ln_gammas
    assert change / 1e-6 == pytest.approx(slopes[:, 1], abs=2e-3, rel=1e-3)
    shuffled = model([MEASURED[k] for k in order], xs[order], T)
    assert shuffled.lngammas() == pytest.approx(ln_gammas[order], abs=1e-9)
    twice = model([*MEASURED, "OCC"], [share * xs[0], *xs[1:], (1 - share) * xs[0]], T)
    assert twice.lngammas() == pytest.approx([*ln_gammas, ln_gammas[0]], abs=1e-9)
    intervals = mixture.gamma_intervals()
    assert np.allclose(twice.gamma_intervals(), [*intervals, intervals[0]])


def test_the_heat_and_the_heat_capacity_of_mixing_follow_from_ge():
    of_terms = []
    for xs in ([0.2, 0.8], [0.5, 0.5], [0.8, 0.2]):
        colder, here, hotter = (model(MEASURED[:2], xs, 310.0 + d) for d in (-0.05, 0.0, 0.05))
        assert here.dGE_dT() == pytest.approx((hotter.GE() - colder.GE()) / 0.1, rel=1e-5)
        assert here.CpE() == pytest.approx((hotter.HE() - colder.HE()) / 0.1, rel=1e-4)
        of_terms.append(abs(here.HE() - here.without_pairs().HE()))
    assert max(of_terms) > 10


@pytest.mark.xfail(strict=True, reason="they add 2 J/mol there")
def test_a_pairs_terms_add_to_the_heat_of_mixing_of_a_fifth_of_ethanol():
    here = model(MEASURED[:2], [0.2, 0.8], 310.0)
    assert abs(here.HE() - here.without_pairs().HE()) > 10


def test_the_source_tells_measured_pairs_from_predicted_ones():
    both = model(["CCO", "O", NEW], [0.3, 0.3, 0.4]).source
    assert "measured pair CCO with O (vapour-liquid equilibria, " in both
    assert "heats of mixing" in both and "from 273 to 6" in both
    assert "the other pairs are predicted from structure" in both
    assert "predicted" not in model(["CCO", "O"], [0.5, 0.5]).source
    assert "measured" not in model(["O", NEW], [0.5, 0.5]).source


def test_the_terms_and_the_narrow_intervals_fade_away_from_the_data():
    mixture, x = model(["CCO", "O"], [0.1, 0.9]), [0.1, 0.9]
    general, Ts = mixture.without_pairs(), np.geomspace(100.0, 1300.0, 200)
    gaps = np.array([(mixture.ln_gammas_at(T, x) - general.ln_gammas_at(T, x))[0] for T in Ts])
    assert abs(gaps[[0, -1]]).max() < 1e-3 < 0.02 < abs(gaps).max()
    assert abs(np.diff(gaps, 2)).max() < 0.005
    left = [
        (mixture.ln_gamma_margins_at(T, x) / general.ln_gamma_margins_at(T, x))[0]
        for T in (350.0, 240.0, 160.0)
    ]
    assert left[0] < 0.4 < left[1] < 0.99 < left[2]


def test_a_stored_model_keeps_its_pairs():
    for xs in ([0.2, 0.8], np.array([0.2, 0.8])):
        mixture = ContactModel.from_smiles(["CCO", "O"], xs=xs)
        for back in (
            pickle.loads(pickle.dumps(mixture)),
            ContactModel.from_json(mixture.as_json()),
        ):
            assert list(back.gammas()) == list(mixture.gammas())
            assert back.gamma_intervals() == mixture.gamma_intervals()


def test_the_parameter_file_keeps_the_table(tmp_path):
    shipped = load_parameters()
    shipped.save(tmp_path / "with.npz")
    replace(shipped, pairs=None).save(tmp_path / "without.npz")
    with_pairs, without = (
        ContactModel.from_smiles(["CCO", "O"], parameters=tmp_path / f"{name}.npz")
        for name in ("with", "without")
    )
    assert with_pairs.gammas() == model(["CCO", "O"], [0.5, 0.5], 298.15).gammas()
    assert without.gammas() == with_pairs.without_pairs().gammas() != with_pairs.gammas()
    assert (tmp_path / "with.npz").stat().st_size < 5e6


def observed(xs, misfit, series):
    """Of an ideal solution of two compounds of one size."""
    n = len(xs)
    return Observations(
        np.full(n, 330.0),
        np.zeros((n, 1), int),
        np.ones((n, 1)),
        np.full((n, 2), UNIT_SIZE),
        xs,
        np.zeros(xs.shape),
        misfit,
        np.asarray(series),
        8.0,
    )


def fitted(observations, spread, doubt=np.inf):
    """A function from x to ln gamma, and the fit."""
    fit = Regression([observations], [Group(np.array([0]), np.array([[spread]]))], doubt).solve()
    pair = Pair(0, 1, fit.blocks[0].reshape(SHAPE), np.ones((2, 4)), (330.0, 330.0))
    terms = PairTerms(["a", "b"], np.full(2, UNIT_SIZE), [pair])
    return lambda x: terms.ln_gammas(330.0, np.array([[x, 1 - x]]))[0], fit


def bubble_points(x, A, series):
    """Of a regular solution, whose vapour pressures are 2 and 1."""
    xs = np.column_stack([x, 1 - x])
    ideal = xs * [2.0, 1.0]
    P = (ideal * np.exp(np.reshape(A, (-1, 1)) * xs[:, ::-1] ** 2)).sum(axis=1, keepdims=True)
    errors = np.full(len(xs), 0.01)
    return observed(xs[:, None], misfits.boiling(ideal / P, xs * np.nan, errors, errors), series)


def test_more_data_move_a_pair_further_from_the_general_model():
    found = [
        fitted(bubble_points(np.linspace(0, 1, n + 2)[1:-1], 0.3, range(n)), 0.03)[0](0.5)[0]
        for n in (1, 5, 200)
    ]
    assert 0 < found[0] < found[1] < found[2] == pytest.approx(0.3 / 4, rel=0.1)


def test_a_series_that_cannot_be_true_is_left_out():
    x, is_wrong = np.tile(np.linspace(0.1, 0.9, 6), 2), np.repeat([0, 1], 6)
    ln_gammas, fit = fitted(bubble_points(x, 0.2 + 3.0 * is_wrong, is_wrong), 0.1, doubt=5.0)
    assert list(fit.doubted[0]) == list(is_wrong)
    assert ln_gammas(0.5) == pytest.approx([0.05, 0.05], abs=0.01)


@pytest.mark.parametrize("A", [2.1, 2.6, 4.0])
def test_a_regular_solutions_binodal_has_no_misfit(A):
    lean, sizes = brentq(lambda x: logit(x) + A * (1 - 2 * x), 1e-12, 0.49), np.ones((3, 2))
    x = np.array([lean / 1.5, lean, 1.3 * lean])[:, None, None]
    xs = np.concatenate([np.dstack([x, 1 - x]), misfits.trial_liquids(sizes)], axis=1)
    under, on, over = misfits.binodal(xs, sizes, np.ones(3))(A * xs[..., ::-1] ** 2)[0][:, 0]
    assert on == pytest.approx(0.0, abs=0.01) and under > 0.1 > -0.03 > over
