"""The default flasher solves any state that exists, and finds it again from H and from S."""

import warnings
from functools import cache

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import nannoolal_thermo as nt

MIXTURES = [
    ("water",),
    ("R134a",),
    ("acetic acid", "water", "formic acid"),
    ("CO2", "ethanol", "water"),
    ("nitrogen", "toluene", "water"),
    ("methane", "propane", "decane"),
    ("hydrogen", "ammonia", "nitrogen"),
    ("ammonia", "SO2", "decane"),
    ("R32", "R125", "smiles=FC(F)C(C)(F)C(F)CCl"),
    ("acetone", "hexane", "smiles=CCCCOCCCC(C)(C)CO"),
    ("oxygen", "formic acid", "R32"),
]


@cache
def flasher(ids):
    with warnings.catch_warnings(action="ignore", category=nt.EstimationWarning):
        return nt.flasher(ids)


@settings(max_examples=120, deadline=None, derandomize=True)
@given(
    ids=st.sampled_from(MIXTURES),
    amounts=st.lists(st.sampled_from([1e-7, 0.02, 0.3, 1.0]), min_size=3, max_size=3),
    T=st.floats(230.0, 700.0),
    log_P=st.floats(1.0, 7.0),
    name=st.sampled_from("HS"),
)
@example(ids=MIXTURES[7], amounts=[0.088, 0.714, 0.198], T=400.436, log_P=6.71614, name="H")
@example(ids=MIXTURES[-1], amounts=[0.553, 0.286, 0.158], T=339.454, log_P=6.8928, name="S")
def test_a_state_is_found_again(ids, amounts, T, log_P, name):
    zs = np.divide(amounts[: len(ids)], sum(amounts[: len(ids)])).tolist()
    state = flasher(ids).flash_quietly(zs=zs, T=T, P=10**log_P)
    back = flasher(ids).flash_quietly(zs=zs, P=state.P, **{name: getattr(state, name)()})
    assert pytest.approx((T, state.VF), abs=1e-3) == (back.T, back.VF)
    if 1e-3 < state.VF < 0.999 and state.P < 1e6:
        back = flasher(ids).flash_quietly(zs=zs, P=state.P, VF=state.VF)
        assert pytest.approx(T, abs=1e-2) == back.T


@pytest.mark.xfail(strict=True, reason="at given T and P, a false dense vapour takes up the acid")
def test_a_cold_acid_under_oxygen_at_the_highest_pressure_is_found_again():
    solver, feed = flasher(MIXTURES[-1]), {"zs": [1 / 2.3, 1 / 2.3, 0.3 / 2.3], "P": 1e7}
    state = solver.flash_quietly(T=300.0, **feed)
    back = solver.flash_quietly(S=state.S(), **feed)
    assert pytest.approx((300.0, state.VF), abs=1e-3) == (back.T, back.VF)


@pytest.mark.xfail(strict=True, reason="a colder state has the same vapour fraction")
def test_a_vapour_fraction_with_a_dissolved_gas_gives_its_temperature_back():
    solver, T = flasher(MIXTURES[4]), 298.15
    feed = {"zs": [1 / 52, 50 / 52, 1 / 52], "P": 10**5.93823}
    back = solver.flash_quietly(VF=solver.flash_quietly(T=T, **feed).VF, **feed)
    assert pytest.approx(T, abs=1e-2) == back.T


def test_a_vapour_fraction_that_several_temperatures_have_gives_one_of_them():
    solver, T = flasher(MIXTURES[4]), 298.15
    feed = {"zs": [1 / 52, 50 / 52, 1 / 52], "P": 10**5.93823}
    state = solver.flash_quietly(T=T, **feed)
    back = solver.flash_quietly(VF=state.VF, **feed)
    there, between = (solver.flash_quietly(T=one, **feed) for one in (back.T, (back.T + T) / 2))
    assert pytest.approx(state.VF, rel=1e-6) == there.VF
    assert pytest.approx(state.VF, rel=1e-4) != between.VF


@pytest.mark.parametrize(
    ("ids", "x", "T"),
    [
        (("methane", "R22"), 0.3, 323.0),
        (("CO2", "tetralin"), 0.56, 313.0),
        (("CO2", "butane"), 0.6, 350.0),
        (("R32", "R125"), 0.7, 342.0),
    ],
)
def test_a_bubble_point_near_a_critical_point_is_where_the_second_phase_ends(ids, x, T):
    solver, zs = flasher(ids), [x, 1 - x]
    P = solver.flash_quietly(zs=zs, T=T, VF=0).P
    below, above = (solver.flash_quietly(zs=zs, T=T, P=P * one) for one in (0.9999, 1.0001))
    assert (below.phase_count, above.phase_count) == (2, 1)


def test_a_vapour_fraction_near_a_critical_point_is_that_of_the_flash_at_its_temperature():
    solver, zs = flasher(("hexadecane", "acetone", "CO2")), [0.05, 0.55, 0.4]
    found = solver.flash_quietly(zs=zs, P=4.33e6, VF=0.9)
    assert pytest.approx(0.9, abs=1e-3) == solver.flash_quietly(zs=zs, P=4.33e6, T=found.T).VF


def test_a_gas_above_its_critical_point_gives_no_liquid_for_a_vapour_fraction():
    solver = flasher(("nitrogen", "smiles=CCCCOCCCC(C)(C)CO"))
    with pytest.raises(nt.EstimationError, match="vapour fraction"):
        solver.flash_quietly(zs=[0.915, 0.085], P=7.6e6, VF=0.25)


def test_a_liquid_is_preferred_to_a_colder_state_with_a_false_vapour():
    solver = flasher(("propane", "oxygen", "acetic acid", "ethane"))
    feed = {"zs": [0.431, 0.106, 0.44, 0.023], "P": 8.24e6}
    H = solver.flash_quietly(T=295.0, **feed).H()
    assert pytest.approx(295.0, abs=1e-3) == solver.flash_quietly(H=H, **feed).T


@pytest.mark.parametrize("T", [137.675, 140.0, 142.0])
def test_a_liquid_that_creeps_along_its_spinodal_is_split(T):
    zs = [0.0228, 0.0684, 0.6557, 0.2531]
    state = flasher(("hexadecane", "R32", "ethane", "water")).flash_quietly(zs=zs, T=T, P=148.8)
    assert len(state.liquids) > 1
