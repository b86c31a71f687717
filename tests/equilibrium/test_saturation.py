import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

from nannoolal_thermo.equilibrium.solids.saturation import Dissolution

quick = settings(max_examples=60, deadline=None, derandomize=True)


def regular(*pairs):
    """A regular solution, from the energies of its pairs in the order 01, 02, 12."""
    size = 2 if len(pairs) == 1 else 3
    A = np.zeros((size, size))
    A[np.triu_indices(size, 1)] = pairs
    A += A.T
    return lambda xs: xs @ A - 0.5 * ((xs @ A) * xs).sum(axis=1, keepdims=True)


def binodal(A):
    return np.exp(brentq(lambda s: s - np.log1p(-np.exp(s)) + A * (1 - 2 * np.exp(s)), -99, -0.72))


@quick
@given(st.floats(-8, 1.95), st.floats(-40, -1e-3))
def test_a_solid_has_its_activity_at_saturation(A, ln_pure):
    found = Dissolution(regular(A), [1]).saturation(ln_pure)
    assert found.beside == "pure"
    assert np.log(found.x) + A * (1 - found.x) ** 2 == pytest.approx(ln_pure, abs=3e-6)


@quick
@given(st.floats(2.06, 60))
def test_a_liquid_stops_at_the_binodal(A):
    dissolution = Dissolution(regular(A), [1])
    assert dissolution.saturation(0.0) == (pytest.approx(binodal(A), rel=1e-4), "liquid")
    assert dissolution.rough_saturation(0.0) == pytest.approx(binodal(A), rel=0.1)


@pytest.mark.parametrize("A", [-5, 0, 1.99])
def test_liquids_that_mix_give_one(A):
    assert Dissolution(regular(A), [1]).saturation(0.0) == (1.0, "nothing")


def test_a_solid_that_melts_under_its_solvent_stops_at_the_binodal():
    dissolution = Dissolution(regular(3.0), [1])
    at_binodal = dissolution.ln_activity(binodal(3.0))
    assert dissolution.saturation(at_binodal + 0.02) == (pytest.approx(binodal(3.0)), "liquid")
    assert dissolution.saturation(at_binodal - 0.02).beside == "pure"


def test_a_shift_is_a_margules_term():
    shifted = Dissolution(regular(1.0), [1]).saturation(0.0, shift=3.0)
    assert shifted.x == pytest.approx(binodal(4.0))


@quick
@given(st.floats(15, 25), st.floats(0, 6))
def test_a_lowered_gamma_of_a_greasy_solute_invents_no_second_liquid(dilute, lowered):
    def van_laar(xs):
        shares = xs * [dilute, 4.0] / (xs @ [dilute, 4.0])[:, None]
        return shares[:, ::-1] ** 2 * [dilute, 4.0]

    dissolution = Dissolution(van_laar, [1])
    before, after = (dissolution.saturation(-1.0, shift) for shift in (0.0, -lowered))
    assert after == (pytest.approx(before.x * np.exp(lowered), rel=0.05), "pure")


def test_one_solvent_listed_twice_changes_nothing():
    twice = Dissolution(regular(3.0, 3.0, 0.0), [0.3, 0.7])
    assert twice.saturation(0.0).x == pytest.approx(binodal(3.0))


@pytest.mark.parametrize("share", [0.1, 0.3, 0.5, 0.6])
def test_the_cloud_point_in_a_mixed_solvent_is_the_edge_of_stability(share):
    ln_gammas = regular(5.0, 1.0, 0.5)
    x = Dissolution(ln_gammas, [1 - share, share]).saturation(0.0).x
    a, b = (part.ravel() for part in np.meshgrid(*[np.linspace(1e-3, 1 - 1e-3, 400)] * 2))
    trials = np.column_stack([a, (1 - a) * b, (1 - a) * (1 - b)])
    energies = (trials * (np.log(trials) + ln_gammas(trials))).sum(axis=1)

    def driving_force(x):
        xs = np.array([[x, (1 - x) * (1 - share), (1 - x) * share]])
        return (trials @ (np.log(xs) + ln_gammas(xs))[0] - energies).max()

    assert driving_force(0.98 * x) <= 1e-9 < driving_force(1.02 * x)


@pytest.mark.parametrize(("share", "splits"), [(0.05, False), (0.1, True), (0.5, True)])
def test_a_solvent_that_is_two_liquids_is_noticed(share, splits):
    assert Dissolution(regular(0, 0, 3.0), [share, 1 - share]).solvent_splits() == splits


def test_a_solute_may_split_its_solvent_into_a_liquid_that_is_poor_in_it():
    ln_gammas = regular(-4.0, 1.5, 1.8)
    found = Dissolution(ln_gammas, [0.6, 0.4]).saturation(0.0)
    assert found.beside == "liquid" and found.x < 0.1
