"""A liquid's density, viscosity, conductivity, surface tension and heat capacity."""

import math
import pickle
from functools import cache

import numpy as np
import pytest
import thermo
from chemicals import ws_to_zs
from CoolProp.CoolProp import PropsSI
from hypothesis import given, settings
from hypothesis import strategies as st

import nannoolal_thermo as nt
from nannoolal_thermo.compounds.complete import complete_compound
from nannoolal_thermo.phases.solutions.parameters import read_parameters, shipped

pytestmark = pytest.mark.filterwarnings("ignore::nannoolal_thermo.EstimationWarning")

NEW = "smiles=CC(C)(C)C1(O)CCOC1"
SOLUTIONS = {
    "methanol": "MMA",
    "ethanol": "MEA",
    "ethylene glycol": "MEG",
    "propylene glycol": "MPG",
    "glycerol": "MGL",
}
CALLS = {"D": "rho_mass", "V": "mu", "L": "k", "C": "Cp_mass"}
RULED = ("rho_mass", "mu", "sigma", "k")


@cache
def flasher(*ids):
    return nt.flasher(ids)


def liquid(ids, zs, T=298.15, P=101325.0):
    return flasher(*ids).flash(T=T, P=P, zs=list(zs)).liquid0


def by_mass(ids, ws, T):
    return liquid(ids, ws_to_zs(ws, flasher(*ids).constants.MWs), T)


def values(phase):
    return [getattr(phase, name)() for name in RULED]


@pytest.mark.parametrize(("key", "limit"), [("D", 0.008), ("V", 0.15), ("L", 0.08), ("C", 0.06)])
@pytest.mark.parametrize("solute", SOLUTIONS)
def test_aqueous_alcohols_and_glycols_agree_with_CoolProp(solute, key, limit):
    for w in (0.1, 0.2, 0.3, 0.4, 0.5, 0.6):
        ours = getattr(by_mass([solute, "water"], [w, 1 - w], 293.15), CALLS[key])()
        theirs = PropsSI(key, "T", 293.15, "P", 101325, f"INCOMP::{SOLUTIONS[solute]}[{w}]")
        assert ours == pytest.approx(theirs, rel=limit)


@pytest.mark.parametrize("solvent", ["DMSO", "DMF", "NMP", "monoethanolamine", "acetone"])
@pytest.mark.parametrize("T", [298.15, 340.0])
def test_an_aqueous_heat_capacity_is_near_or_above_the_mean_of_its_parts(solvent, T):
    ids = [solvent, "water"]
    mixed, *pure = (liquid(ids, [x, 1 - x], T, 5e5).Cp() for x in (0.3, 1.0, 0.0))
    assert 0.94 < mixed / np.dot([0.3, 0.7], pure) < 1.2


def test_a_trace_of_nitrogen_leaves_water_as_it_is():
    wet = liquid(["water", "nitrogen"], [0.5, 0.5], 300.0)
    assert wet.k() == pytest.approx(0.61, rel=0.01)
    assert values(wet) == pytest.approx(values(liquid(["water"], [1.0], 300.0)), rel=1e-3)


def test_hydrogen_enters_decane_by_its_partial_molar_volume():
    pressed = liquid(["decane", "hydrogen"], [0.5, 0.5], 400.0, 5e6)
    assert pressed.zs[1] > 0.03
    assert pressed.rho_mass() == pytest.approx(645, rel=0.02)


def test_carbon_dioxide_makes_water_denser():
    soda = liquid(["water", "carbon dioxide"], [0.5, 0.5], 298.15, 5e6)
    assert 1.002 < soda.rho_mass() / liquid(["water"], [1.0], 298.15, 5e6).rho_mass() < 1.02


@pytest.mark.parametrize("solid", ["glucose", "sucrose", "urea", "paracetamol"])
def test_a_dissolved_solid_does_not_bring_the_viscosity_of_its_melt(solid):
    ratio = by_mass([solid, "water"], [0.01, 0.99], 298.15).mu() / liquid(["water"], [1.0]).mu()
    assert 1 < ratio < 1.08


@pytest.mark.parametrize("place", range(3))
def test_a_pure_compound_keeps_its_own_values(place):
    ids = [NEW, "water", "acetone"]
    among, alone = liquid(ids, np.eye(3)[place]), liquid(ids[place : place + 1], [1.0])
    assert values(among) == pytest.approx(values(alone), rel=1e-12)
    curves = [complete_compound(ids[place]).curve(name) for name in ("mul", "sigma")]
    assert [among.mu(), among.sigma()] == pytest.approx([c(298.15) for c in curves], rel=0.003)


@settings(max_examples=10)
@given(st.lists(st.floats(0.05, 1), min_size=4, max_size=4), st.floats(280, 320))
def test_order_and_a_compound_listed_twice_change_nothing(amounts, T):
    a, b, c, d = np.divide(amounts, sum(amounts))
    plain = liquid(["ethanol", "acetone", "methanol"], [a + d, b, c], T)
    twice = liquid(["methanol", "ethanol", "acetone", "ethanol"], [c, a, b, d], T)
    assert values(twice) == pytest.approx(values(plain), rel=1e-7)


def test_each_value_says_where_it_came_from_and_how_sure_it_is():
    known, new = liquid(["ethanol", "water"], [0.3, 0.7]), liquid([NEW, "ethanol"], [0.3, 0.7])
    for name in RULED[:3]:
        measured, predicted = getattr(known, name)(), getattr(new, name)()
        assert "fitted to the measurements of ethanol with water" in measured.source
        assert "predicted from structure" in predicted.source
        assert "the pure value is estimated" in predicted.source
        for value in (measured, predicted):
            assert value.interval[0] < value < value.interval[1]
    assert "no interval" in known.k().source and math.isnan(known.k().interval[0])
    assert pickle.loads(pickle.dumps(known.mu())).source == known.mu().source


@pytest.mark.parametrize(
    ("kind", "call", "factor"), [("rhol", "rho_mass", 1.01), ("mul", "mu", 1.3)]
)
def test_the_users_points_win(kind, call, factor):
    ids = ["anisole", "2-methyl-2-butanol"]

    def value(x):
        return getattr(nt.flasher(ids).flash(T=300.0, P=1e5, zs=[x, 1 - x]).liquid0, call)()

    points = [(300.0, x, value(x) * factor ** (4 * x * (1 - x))) for x in (0.25, 0.5, 0.75)]
    nt.add_mixture_data(ids, **{kind: points})
    assert value(0.5) == pytest.approx(points[1][2], rel=(factor - 1) / 8)
    assert "yours" in value(0.5).source


@pytest.mark.parametrize("model", ["auto", "PR", "unifac"])
def test_a_stored_flasher_keeps_its_properties(model):
    solver = nt.flasher(["methanol", "water"], model)
    copies = pickle.loads(pickle.dumps(solver)), thermo.Flash.from_json(solver.as_json())
    ours, *others = (
        values(one.flash(T=300.0, P=1e5, zs=[0.3, 0.7]).liquid0) for one in (solver, *copies)
    )
    assert others == [pytest.approx(ours, rel=1e-9)] * 2
    assert ours[1] == pytest.approx(1.5e-3, rel=0.05)


def test_a_registered_Mixture_has_them_too():
    def methanol():
        return thermo.Mixture(["methanol", "water"], ws=[0.4, 0.6], T=293.15)

    stock = methanol().mul
    with nt.registered():
        ours = methanol()
        assert ours.rhol == pytest.approx(934.6, rel=0.005)
        assert [ours.mul, ours.kl] == pytest.approx([1.84e-3, 0.386], rel=0.05)
        assert ours.Cpl == pytest.approx(
            PropsSI("C", "T", 293.15, "P", 1e5, "INCOMP::MMA[0.4]"), rel=0.04
        )
        assert pickle.loads(pickle.dumps(ours)).mul == ours.mul
    assert methanol().mul == stock < 1e-3


def test_a_registered_Mixture_keeps_its_fits_to_measurements():
    def properties():
        spirit = thermo.Mixture(["ethanol", "water"], ws=[0.4, 0.6], T=293.15)
        brine = thermo.Mixture(["water", "sodium chloride"], ws=[0.9, 0.1], T=293.15)
        return [spirit.rhol, brine.rhol, brine.mul]

    stock = properties()
    with nt.registered():
        assert properties() == stock


# m2/s at 298 K, from Benitez, Principles and Modern Applications of Mass Transfer, appendix A.
@pytest.mark.parametrize(
    ("solute", "solvent", "phase", "measured"),
    [
        ("carbon dioxide", "water", "l", 1.92e-9),
        ("acetone", "chloroform", "l", 2.35e-9),
        ("water", "ethyl acetate", "l", 3.20e-9),
        ("benzoic acid", "benzene", "l", 1.38e-9),
        ("water", "air", "g", 2.60e-5),
        ("carbon dioxide", "nitrogen", "g", 1.65e-5),
    ],
)
def test_diffusion_coefficients(solute, solvent, phase, measured):
    found = nt.diffusion_coefficient(solute, solvent, phase=phase)
    assert found == pytest.approx(measured, rel=0.2)
    assert "no interval" in found.source and math.isnan(found.interval[1])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(("ethanol", "methane"), "above its Tc"), (("ethanol", "water", 298.15, 1e5, "s"), "phase")],
)
def test_an_impossible_diffusion_coefficient_is_refused(arguments, message):
    with pytest.raises(nt.EstimationError, match=message):
        nt.diffusion_coefficient(*arguments)


def test_the_parameter_file_is_read_back_and_a_foreign_one_refused(tmp_path):
    shipped().save(path := tmp_path / "liquids.npz")
    again = read_parameters(path).of_pair("mul", "CO O")
    assert again.coefficients.tolist() == shipped().of_pair("mul", "CO O").coefficients.tolist()
    path.write_text("no archive")
    with pytest.raises(nt.EstimationError, match="Cannot read"):
        read_parameters(path)


def test_a_pickle_holds_no_solver_and_a_later_releases_is_refused():
    solver = flasher("ethanol", "water")
    assert b"PairTerms" not in pickle.dumps(solver) and b"PureFluids" not in pickle.dumps(solver)
    with pytest.raises(nt.EstimationError, match="later release"):
        solver.gas.__setstate__(solver.gas.__getstate__() | {"version": 2})


@pytest.mark.parametrize(
    "name", ["phenol", "ethyl methyl carbonate", "methyl decanoate", "veratrole"]
)
def test_a_corrupt_stored_heat_capacity_gives_way_with_a_warning(name):
    with nt.registered(), pytest.warns(nt.EstimationWarning, match="a fault in the table"):
        state = nt.flasher([name]).flash(T=330.0, P=1e5)
    assert 1600 < state.Cp_mass() < 2400
    Psat = complete_compound(name).curve("Psat")
    assert pytest.approx(Psat(330.0), rel=0.25) == flasher(name).flash(T=330.0, VF=0).P


def test_stored_values_that_contradict_each_other_give_no_impossible_constants():
    acid = complete_compound("succinic acid")
    assert 2e6 < acid.require("Pc") < 1e7 and 1000 < acid.curve("rhol")(470.0) < 1400
    assert acid.curve("Psat")(acid.require("Tb")) == pytest.approx(101325, rel=0.1)


@pytest.mark.parametrize(
    "ids", [["water", "hydrogen chloride"], ["propane", "butane"], ["nitrogen", "oxygen"]]
)
def test_a_registered_Mixture_unlike_our_data_keeps_thermos_rules(ids):
    with nt.registered():
        mixture = thermo.Mixture(ids, zs=[0.5, 0.5])
    assert "NANNOOLAL" not in mixture.SurfaceTensionMixture.all_methods


@pytest.mark.parametrize("T", [400.0, 450.0])
def test_a_hot_Mixture_has_its_density(T):
    with nt.registered():
        ours = thermo.Mixture(["pentane", "heptane"], zs=[0.5, 0.5], T=T, P=3e6).rhol
    assert ours == pytest.approx(
        PropsSI("D", "T", T, "P", 3e6, "Pentane[0.5]&Heptane[0.5]"), rel=0.015
    )


def test_a_solutions_viscosity_is_not_taken_for_the_solutes():
    syrup = by_mass(["sucrose", "water"], [0.6, 0.4], 293.15).mu()
    assert (
        syrup.interval[0]
        < thermo.Mixture(["sucrose", "water"], ws=[0.6, 0.4], T=293.15).mul
        < syrup.interval[1]
    )


def test_hydrogens_diffusion_in_a_liquid_is_warned_of():
    with pytest.warns(nt.EstimationWarning, match="too low"):
        nt.diffusion_coefficient("hydrogen", "water")


def test_a_false_melting_point_does_not_cost_a_liquid_its_measured_viscosity():
    assert complete_compound("591-24-2").curve("mul").origin == "stored"


@pytest.mark.parametrize("sugar", ["sucrose", "glucose", "mannitol"])
def test_a_solutions_interval_is_not_that_of_the_solutes_melt(sugar):
    low, high = by_mass([sugar, "water"], [0.1, 0.9], 293.15).mu().interval
    assert 1.1 < high / low < 1.5


def test_a_new_solute_that_fills_the_surface_brings_its_own_doubt():
    alone, solution = (liquid([NEW, "water"], [x, 1 - x]).sigma() for x in (1.0, 0.05))
    assert solution.interval[1] / solution > alone.interval[1] / alone > 1
