"""Partition coefficients, and a mixture's flash point and freezing point."""

import math

import pytest
from chemicals import Tm, logP, ws_to_zs
from CoolProp.CoolProp import PropsSI
from hypothesis import given, settings
from hypothesis import strategies as st

import nannoolal_thermo as nt
from nannoolal_thermo.compounds.complete import complete_compound

NEW = "smiles=CC(C)(C)C1(O)CCOC1"


@pytest.mark.parametrize(
    "name",
    ["benzene", "phenol", "acetone", "ethyl acetate", "naphthalene"],
)
def test_octanol_and_water_give_the_measured_partition(name):
    found = nt.partition_coefficient(name, ["1-octanol", "water"], 298.15)
    assert math.log10(found) == pytest.approx(logP(complete_compound(name).CAS), abs=0.3)


def test_a_partition_is_the_flashers_and_is_inverted_with_its_solvents():
    found = nt.partition_coefficient(NEW, ["toluene", "water"], 310.0)
    state = nt.flasher([NEW, "toluene", "water"]).flash(T=310.0, P=101325, zs=[1e-8, 0.5, 0.5])
    wet, oily = sorted(state.liquids, key=lambda one: one.zs[1])
    assert found == pytest.approx(oily.zs[0] / oily.V() * wet.V() / wet.zs[0], rel=2e-3)
    assert found * nt.partition_coefficient(NEW, ["water", "toluene"], 310.0) == pytest.approx(1)
    assert found.interval[0] < found < found.interval[1]


def test_an_acids_partition_is_said_to_be_the_neutral_forms():
    assert "neutral form" in nt.partition_coefficient("benzoic acid").source


@pytest.mark.parametrize(
    ("solvents", "message"),
    [
        (["ethanol", "water"], "mix in all proportions"),
        (["water", "water"], "mix in all proportions"),
        (["benzene", "water"], "both the solute and a solvent"),
        ("water", "two solvents"),
    ],
)
def test_a_partition_needs_two_liquids(solvents, message):
    with pytest.raises(nt.EstimationError, match=message):
        nt.partition_coefficient("benzene", solvents)


def test_a_flash_point_always_says_that_it_is_not_for_safety():
    with pytest.warns(nt.EstimationWarning, match="no basis for a safety classification"):
        found = nt.flash_point(["ethanol", "water"], [1.0, 0.0])
    assert found == pytest.approx(complete_compound("ethanol").value("Tflash"))
    assert "no basis for a safety classification" in found.source


def test_water_raises_a_flash_point_unless_it_is_a_second_liquid():
    wet = [nt.flash_point(["ethanol", "water"], [x, 1 - x]) for x in (0.9, 0.5, 0.1, 0.02)]
    assert wet == sorted(wet) and wet[-1] > wet[0] + 30
    oily = nt.flash_point(["toluene", "water"], [0.02, 0.98])
    assert oily == pytest.approx(nt.flash_point(["toluene"], [1]), abs=0.1)


def test_unlike_compounds_flash_below_both():
    ids = ["ethanol", "octane"]
    assert nt.flash_point(ids, [0.5, 0.5]) < min(nt.flash_point([one], [1]) for one in ids) - 4


@pytest.mark.parametrize(
    ("ids", "zs", "message"),
    [
        (["water", "carbon tetrachloride"], [0.5, 0.5], "No flash point is known"),
        (["ethylene glycol", "water"], [0.1, 0.9], "boils before"),
        (["ethanol", "water"], [40, 60], "sum to 100"),
    ],
)
def test_a_flash_point_that_does_not_exist_is_refused(ids, zs, message):
    with pytest.raises(nt.EstimationError, match=message):
        nt.flash_point(ids, zs)


@pytest.mark.parametrize(
    ("name", "fluid"),
    [("ethylene glycol", "MEG"), ("propylene glycol", "MPG"), ("glycerol", "MGL")],
)
def test_antifreezes_agree_with_CoolProp(name, fluid):
    zs = ws_to_zs([0.3, 0.7], [complete_compound(name).MW, 18.015])
    found = nt.freezing_point([name, "water"], zs)
    assert found == pytest.approx(
        PropsSI("T_freeze", "T", 300, "P", 1e5, f"INCOMP::{fluid}[0.3]"), abs=3
    )
    assert found.interval[0] < found < found.interval[1] <= Tm("7732-18-5")


def test_a_trace_lowers_the_ice_point_by_the_cryoscopic_constant():
    drop = nt.freezing_point(["water"], [1]) - nt.freezing_point([NEW, "water"], [1e-5, 1 - 1e-5])
    assert drop / (1e-5 / 0.018015) == pytest.approx(1.86, rel=0.01)


@settings(max_examples=6)
@given(st.floats(290, 340))
def test_a_saturated_solution_freezes_where_it_was_saturated(T):
    x = nt.solubility("naphthalene", "toluene", T)
    found = nt.freezing_point(["naphthalene", "toluene", "naphthalene"], [x / 2, 1 - x, x / 2])
    assert found == pytest.approx(T, abs=0.02)
    assert found.source.startswith("solid naphthalene forms first")
