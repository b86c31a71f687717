import math
import runpy
import warnings
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nannoolal_thermo as nt
from nannoolal_thermo.compounds.complete import complete_compound
from nannoolal_thermo.equilibrium.solids.fusion import ln_ideal_solubility, solid_of
from nannoolal_thermo.separations.solvent_ranking import PROCESS_SOLVENTS

NEW = "O=C(NCCCCO)c1ccc(Br)cc1F"
ROOM = 298.15


def activity(solute, solvent, x, T=ROOM):
    xs = [x, *((1 - x) * share for share in solvent.values())]
    return x * nt.activity_model([solute, *solvent], xs=xs, T=T).gammas()[0]


@pytest.mark.parametrize(
    "solvent", [{"toluene": 1}, {"water": 1}, {"water": 0.3, "ethanol": 0.7}], ids=str
)
def test_the_solute_has_the_solids_activity_in_the_flashs_own_model(solvent):
    with nt.registered():
        nt.add_compound(NEW, "mine", Tm=410.0, Hfus=28e3)
        x = nt.solubility("mine", solvent, 310.0)
        ratio = solid_of(complete_compound("mine")).capacity_ratio
        ideal = math.exp(ln_ideal_solubility(310.0, 410.0, 28e3, ratio))
        assert activity("mine", solvent, x, 310.0) == pytest.approx(ideal, rel=1e-5)
    assert x.beside == "solid" and "Tm 410 K (user)" in x.source


def test_the_source_and_interval_tell_measured_from_estimated():
    estimated = nt.solubility(f"smiles={NEW}", "ethanol", 280.0)
    with nt.registered():
        made = solid_of(complete_compound(f"smiles={NEW}"))
        nt.add_compound(NEW, "mine", Tm=made.Tm, Hfus=made.enthalpy)
        # The heat capacity of fusion is predicted from the constants, and from their origin.
        change = solid_of(complete_compound("mine")).ln_activity(280.0) - made.ln_activity(280.0)
        given = nt.solubility("mine", "ethanol", 280.0)
    ratio = activity(f"smiles={NEW}", {"ethanol": 1}, given, 280.0) / math.exp(
        made.ln_activity(280.0)
    )
    assert ratio == pytest.approx(math.exp(change), rel=1e-4) and abs(change) < 0.3
    assert "(estimated, and corrected by the solubilities of other solids)" in estimated.source
    assert estimated.interval[0] < given.interval[0] < given < given.interval[1]
    assert "(stored" in nt.solubility("naphthalene", "ethanol").source


@pytest.mark.xfail(
    strict=True, reason="solubility corrects an estimated Tm and Hfus, not given ones"
)
def test_giving_the_estimates_as_measurements_changes_no_solubility():
    estimated = nt.solubility(f"smiles={NEW}", "ethanol", 280.0)
    with nt.registered():
        made = nt.estimate(NEW)
        nt.add_compound(NEW, "mine", Tm=made.Tm, Hfus=made.Hfus)
        given = nt.solubility("mine", "ethanol", 280.0)
    assert given == pytest.approx(estimated, rel=1e-4) and "(estimated)" in estimated.source


def test_a_liquid_stops_where_the_flasher_finds_a_second_liquid():
    x = nt.solubility("1-butanol", "water")
    state = nt.flasher(["1-butanol", "water"]).flash(T=ROOM, P=101325, zs=[0.3, 0.7])
    assert x.beside == "liquid"
    assert x == pytest.approx(min(liquid.zs[0] for liquid in state.liquids), rel=1e-3)


@pytest.mark.parametrize("solvent", ["water", "hexane", "ethanol", {"water": 1, "acetone": 1}])
def test_liquids_that_mix_give_one(solvent):
    x = nt.solubility("ethanol", solvent)
    assert (x, x.beside, x.interval[1]) == (1.0, "nothing", 1.0)
    assert x.g_per_L == pytest.approx(785, rel=0.01)


def test_a_solid_above_its_melting_point_is_a_liquid():
    assert nt.solubility("naphthalene", "toluene", 360.0) == 1.0


def test_a_gas_dissolves_under_one_atmosphere():
    x = nt.solubility("butane", "octane")
    assert x.beside == "gas" and x == pytest.approx(101325 / 243e3, rel=0.15)


@pytest.mark.parametrize(
    ("solute", "solvents"),
    [
        ("naphthalene", ["toluene", "ethanol", "ethylene glycol", "water"]),
        ("paracetamol", ["DMSO", "ethanol", "ethyl acetate", "toluene"]),
        ("benzoic acid", ["DMF", "ethyl acetate", "heptane", "water"]),
        ("caffeine", ["chloroform", "ethanol", "hexane"]),
        ("urea", ["water", "ethanol", "ethyl acetate", "toluene"]),
        ("glucose", ["water", "ethanol", "ethyl acetate"]),
    ],
)
def test_textbook_orders_of_solvents(solute, solvents):
    assert list(nt.rank_solvents(solute, solvents=sorted(solvents))["solvent"]) == solvents


def test_a_mixtures_order_scale_and_spelling_change_nothing():
    x = nt.solubility("caffeine", {"water": 0.3, "ethanol": 0.7})
    for same in (
        {"ethanol": 70, "water": 30, "acetone": 0},
        {"smiles=O": 3, "EtOH": 5, "64-17-5": 2},
    ):
        assert nt.solubility("caffeine", same) == pytest.approx(x, rel=1e-6)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(
    st.sampled_from(["caffeine", "naphthalene", "toluene", "phenol", f"smiles={NEW}"]),
    st.sampled_from(PROCESS_SOLVENTS),
    st.floats(200, 450),
)
def test_a_solubility_is_a_fraction_inside_its_interval(solute, solvent, T):
    with warnings.catch_warnings(action="ignore", category=nt.EstimationWarning):
        x = nt.solubility(solute, solvent, T)
    assert 0 < x.interval[0] <= x <= x.interval[1] <= 1
    assert 0 < x.g_per_L < 2000


@pytest.mark.parametrize("solute", ["caffeine", f"smiles={NEW}"])
@pytest.mark.parametrize("solvent", ["ethanol", {"water": 0.5, "methanol": 0.5}], ids=str)
def test_an_anchor_is_met_and_moves_other_solvents_with_it(solute, solvent):
    measured = (solvent, 290.0, nt.solubility(solute, solvent, 290.0) / 5)
    x = nt.solubility(solute, solvent, 290.0, measured=measured)
    assert x == pytest.approx(measured[2], rel=1e-5) and "anchored on" in x.source
    assert x.interval[1] / x.interval[0] < 1.4
    before, after = (nt.solubility(solute, "heptane", 290.0, measured=m) for m in (None, measured))
    # Heptane takes so little that it follows the activity, which falls by less than x does.
    shares = solvent if isinstance(solvent, dict) else {solvent: 1.0}
    high, low = (activity(solute, shares, share * measured[2], 290.0) for share in (5, 1))
    assert before / after == pytest.approx(high / low, rel=0.03)


@pytest.mark.parametrize(
    ("solute", "solvent"),
    [
        ("caffeine", "ethanol"),
        ("caffeine", {"water": 0.5, "methanol": 0.5}),
        (f"smiles={NEW}", "ethanol"),
        pytest.param(
            f"smiles={NEW}",
            {"water": 0.5, "methanol": 0.5},
            marks=pytest.mark.xfail(strict=True, reason="1.4-fold, as γ falls up to saturation"),
        ),
    ],
    ids=str,
)
def test_an_anchor_five_times_lower_moves_heptane_by_half_at_least(solute, solvent):
    measured = (solvent, 290.0, nt.solubility(solute, solvent, 290.0) / 5)
    before, after = (nt.solubility(solute, "heptane", 290.0, measured=m) for m in (None, measured))
    assert before / after > 1.5


STEEP_GAMMA = pytest.mark.xfail(strict=True, reason="under threefold, as γ falls up to saturation")


@pytest.mark.parametrize(
    ("solute", "solvent"),
    [
        ("caffeine", "ethanol"),
        ("caffeine", {"water": 0.5, "methanol": 0.5}),
        pytest.param(f"smiles={NEW}", "ethanol", marks=STEEP_GAMMA),
        pytest.param(
            f"smiles={NEW}",
            {"water": 0.5, "methanol": 0.5},
            marks=STEEP_GAMMA,
        ),
    ],
    ids=str,
)
def test_an_anchor_five_times_lower_moves_heptane_about_as_much(solute, solvent):
    measured = (solvent, 290.0, nt.solubility(solute, solvent, 290.0) / 5)
    before, after = (nt.solubility(solute, "heptane", 290.0, measured=m) for m in (None, measured))
    assert 3 < before / after < 8


@pytest.mark.parametrize("measured", [1e-4, 1e-3])
def test_an_anchor_that_no_solid_explains_is_met_with_a_warning(measured):
    with pytest.warns(nt.EstimationWarning, match="higher than any solid"):
        x = nt.solubility("naphthalene", "water", measured=("water", ROOM, measured))
    assert x == pytest.approx(measured, rel=1e-3)


def test_an_acids_value_is_said_to_be_the_neutral_forms():
    with pytest.warns(nt.EstimationWarning, match="neutral form's: the carboxylic acid"):
        nt.solubility("benzoic acid", "water")
    with warnings.catch_warnings(action="error", category=nt.EstimationWarning):
        assert "neutral form" in nt.solubility("benzoic acid", "toluene").source
        assert "neutral form" not in nt.solubility("naphthalene", "water").source


@pytest.mark.parametrize(("T", "words"), [(260.0, "solvent is frozen"), (380.0, "solvent boils")])
def test_a_solvent_outside_its_liquid_range_warns(T, words):
    with pytest.warns(nt.EstimationWarning, match=words):
        nt.solubility("anthracene", "water", T)


@pytest.mark.parametrize(
    ("arguments", "measured", "words"),
    [
        (("sodium chloride", "water"), None, "no ions.*not a salt"),
        (("sodium benzoate", "water"), None, "no ions"),
        (("smiles=CC[NH3+].[Cl-]", "water"), None, "salt"),
        (("caffeine", {"water": 0.9, "sodium chloride": 0.1}), None, "no ions"),
        (("silicon dioxide", "water"), None, "inorganic solid"),
        (("no such compound", "water"), None, "no such compound"),
        (("methane", "water"), None, "use flasher"),
        (("nitrogen", "water"), None, "use flasher"),
        (("caffeine", "water", 25), None, "kelvin"),
        (("caffeine", "water", math.nan), None, "outside"),
        (("caffeine", "water", "298"), None, "one number"),
        (("caffeine", "nitrogen"), None, "critical temperature"),
        (("caffeine", {"water": 0.5, "toluene": 0.5}), None, "two liquids"),
        (("caffeine", {"water": -0.5, "ethanol": 1.5}), None, "zero or more"),
        (("caffeine", {}), None, "empty"),
        (("caffeine", ["water", "ethanol"]), None, "rank_solvents"),
        (("ethanol", {"water": 0.5, "ethanol": 0.5}), None, "both the solute"),
        (("caffeine", "water"), ("water", ROOM, 21.6), "not g/L"),
        (("caffeine", "water"), ("water", 0.002), r"\(solvent, T, mole fraction\)"),
        (("toluene", "water"), ("water", ROOM, 1e-4), "no solid"),
    ],
)
def test_refusals(arguments, measured, words):
    with pytest.raises(nt.EstimationError, match=words):
        nt.solubility(*arguments, measured=measured)


def test_the_built_in_table_is_whole_and_sorted():
    table = nt.rank_solvents("caffeine").set_index("solvent")
    assert len(table) == 55 and table["error"].isna().all()
    assert table["solubility"].is_monotonic_decreasing
    assert np.isfinite(table[["solubility_low", "solubility_high", "g_per_L", "Tb"]]).all(axis=None)
    ethanol, x = table.loc["ethanol"], nt.solubility("caffeine", "ethanol")
    assert ethanol["solubility"] == x
    assert ethanol["g_per_L"] == pytest.approx(x * 194.19 * 785 / 46.07, rel=0.03)
    assert ethanol[["Tb", "Tflash"]].tolist() == pytest.approx([351.5, 286], abs=2)
    assert table.loc[["water", "chloroform"], "Tflash"].isna().all()
    assert table.at["N-methyl-2-pyrrolidone", "Tb"] == pytest.approx(476, abs=3)


def test_one_bad_solvent_keeps_its_row_and_loses_no_other():
    with pytest.warns(nt.EstimationWarning, match="etanool"):
        table = nt.rank_solvents("caffeine", solvents=["etanool", {"water": 1, "acetone": 3}])
    assert list(table["solvent"]) == ["1 water + 3 acetone", "etanool"]
    assert list(table["solubility"].isna()) == list(table["error"].notna()) == [False, True]
    with pytest.raises(nt.EstimationError, match="etanool"):
        nt.rank_solvents("caffeine", solvents=["etanool"])


def test_own_values_for_a_solvent_are_seen_and_then_forgotten():
    def Tb():
        return nt.rank_solvents("caffeine", solvents=["CPME"]).at[0, "Tb"]

    before = Tb()
    with nt.registered():
        nt.add_compound("COC1CCCC1", Tb=381.5)
        assert Tb() == 381.5
    assert Tb() == before != 381.5


def test_the_crystallisation_example_gains_from_its_antisolvent(capsys):
    example = Path(__file__).parents[2] / "examples" / "crystallisation.py"
    result = runpy.run_path(str(example), run_name="__main__")
    assert 0.2 < result["recovery"](result["antisolvent"], 0.0) < result["best"] < 1
    assert f"the yield is {result['best']:.0%}" in capsys.readouterr().out


@pytest.mark.filterwarnings("ignore::nannoolal_thermo.EstimationWarning")
def test_a_solid_that_clusters_when_very_dilute_is_still_a_solid():
    x = nt.solubility("sucrose", "hexane", 150.0)
    assert x.beside == "solid" and 0 < x.interval[0] < x / 2


@pytest.mark.parametrize(("solvent", "of_water"), [("ethylene glycol", 0.0), ("water", 1.3)])
def test_a_dilute_interval_joins_the_activity_models_with_the_solids(solvent, of_water):
    x = nt.solubility("anthracene", solvent)
    low, high = nt.activity_model(["anthracene", solvent], xs=[0, 1], T=ROOM).gamma_intervals()[0]
    of_solid = solid_of(complete_compound("anthracene")).ln_margin(ROOM)
    margin = math.hypot(math.log(high / low) / 2, of_solid, 0.3)  # the last between laboratories
    margin = math.hypot(margin, of_water * math.log(high / low) / 2)
    assert np.log(np.array(x.interval) / x) == pytest.approx([-margin, margin], rel=0.01)


def test_doubts_about_constants_that_play_no_part_are_left_out():
    with warnings.catch_warnings(action="error", category=nt.EstimationWarning):
        nt.solubility("4-acetamidophenol", "ethanol")  # its stored Tb and Tc are passed over
