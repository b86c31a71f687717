"""Well-known liquids and solids. Their measurements were among the training data."""

import numpy as np
import pytest
from scipy.optimize import brentq

import nannoolal_thermo as nt
from nannoolal_thermo.activity.contact import ContactModel
from nannoolal_thermo.compounds.complete import complete_compound
from nannoolal_thermo.equilibrium.binary.liquid_grid import FRACTIONS, equilibrium
from nannoolal_thermo.equilibrium.boiling_intervals import boiling_interval
from nannoolal_thermo.equilibrium.solids.fusion import ln_ideal_solubility

SERIES = {
    "alcohols": "{}O",
    "alkanes": "{}",
    "acids": "{}(=O)O",
    "amines": "{}N",
    "acetates": "{}OC(C)=O",
    "ketones": "{}C(C)=O",
    "alkylbenzenes": "{}c1ccccc1",
    "chlorides": "{}Cl",
    "nitriles": "{}#N",
    "alkenes": "{}=C",
    "aldehydes": "{}=O",
    "methyl esters": "{}C(=O)OC",
}


each_series = pytest.mark.parametrize("name", SERIES)


def test_ethanol_and_water_are_known_closely():
    ids = ["ethanol", "water"]
    flasher, compounds = nt.flasher(ids), list(map(complete_compound, ids))

    def boiling(x):
        return flasher.flash(P=101325, VF=0, zs=[x, 1 - x])

    for x in (0.02, 0.1, 0.3, 0.5, 0.8):
        state = boiling(x)
        assert boiling_interval(state, compounds, "T", 0) == pytest.approx([state.T] * 2, abs=1.0)
    # Measured: -770 J/mol (doi:10.1016/j.jct.2005.06.018).
    assert nt.activity_model(ids, [0.15, 0.85]).HE() == pytest.approx(-770, rel=0.07)
    assert "measured pair ethanol with water" in flasher.source


def test_the_azeotrope_of_ethanol_and_water():
    flasher = nt.flasher(["ethanol", "water"])
    found = brentq(lambda x: flasher.flash(P=101325, VF=0, zs=[x, 1 - x]).gas.zs[0] - x, 0.7, 0.99)
    assert found == pytest.approx(0.894, abs=0.008)


@pytest.mark.parametrize(
    ("ids", "two_at", "one_at"),
    [
        (["methanol", "hexane"], 298.15, [315.0, 340.0]),
        (["phenol", "water"], 330.0, [347.0, 400.0]),
        (["triethylamine", "water"], 300.0, [284.0, 275.0]),
        (["1-butanol", "water"], 385.0, [410.0]),
    ],
)
def test_a_split_closes_at_its_critical_solution_temperature(ids, two_at, one_at):
    flasher = nt.flasher(ids)

    def liquids(T):
        feeds = ([x, 1 - x] for x in (0.05, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8))
        return max(len(flasher.flash_quietly(T=T, P=1e6, zs=zs).liquids) for zs in feeds)

    assert list(map(liquids, [two_at, *one_at])) == [2] + [1] * len(one_at)


@pytest.mark.parametrize(
    "name",
    ["1-butanol", "isobutanol", "2-butanone", "furfural", "cyclohexanol", "2,4-pentanedione"],
)
def test_a_split_from_water_never_has_two_gaps(name):
    model = nt.activity_model([name, "water"])
    ln_gammas = np.array([model.ln_gammas_at(T, FRACTIONS.T) for T in range(274, 470, 2)])
    assert equilibrium(ln_gammas.transpose(2, 0, 1)).n_gaps.max() == 1


def series(name, shortest):
    return [SERIES[name].format("C" * n) for n in range(shortest, 41)]


def steps(name, shortest, solvent):
    models = (ContactModel.from_smiles([one, solvent], xs=[0, 1]) for one in series(name, shortest))
    return np.diff([model.lngammas()[0] for model in models])


@each_series
def test_every_ch2_adds_the_same_contacts(name):
    contacts = np.array(ContactModel.from_smiles(series(name, 4)).profiles)[:, :-1]
    assert abs(np.diff(contacts, 2, axis=0)).max() < 1e-9


UNEVEN = pytest.mark.xfail(strict=True, reason="the first two steps are 1.19 and 1.35")


@pytest.mark.parametrize(
    "name", [pytest.param(one, marks=[UNEVEN] * (one == "acetates")) for one in SERIES]
)
def test_a_series_in_water_has_an_even_step(name):
    found = steps(name, 4, "O")
    assert found == pytest.approx(np.full(len(found), 1.4), abs=0.3)
    assert abs(np.diff(found)).max() < 0.15


def test_a_ch2_adds_what_it_does_to_the_measured_alcohols():
    assert steps("alcohols", 4, "O")[:8].mean() == pytest.approx(1.38, abs=0.08)


@each_series
def test_a_series_in_hexane_falls_smoothly(name):
    found = steps(name, 6 if name == "alkanes" else 4, "CCCCCC")
    assert found[name == "alkanes" :].max() < 0  # the next test has hexane's own step
    assert abs(np.diff(found)).max() < 0.1


def test_the_step_from_hexane_itself_falls_too():
    found = steps("alkanes", 6, "CCCCCC")
    assert found.max() < 0


def test_the_vapour_over_a_tenth_of_ethanol_rounds_as_measured():
    state = nt.flasher(["ethanol", "water"]).flash(P=101325, VF=0, zs=[0.1, 0.9])
    assert (round(state.T, -1), round(state.gas.zs[0], 1)) == (360.0, 0.4)


def test_an_amino_acid_is_a_zwitterion_in_every_solvent():
    with pytest.warns(nt.EstimationWarning, match="zwitterion"):
        x = nt.solubility("L-valine", "ethanol")
        warmer = nt.solubility("L-valine", "ethanol", 318.0)
    assert [x, warmer] == pytest.approx([1.6e-5, 4.5e-5], rel=0.3)  # interpolated in BigSolDB


@pytest.mark.filterwarnings("ignore::nannoolal_thermo.EstimationWarning")
@pytest.mark.parametrize("acid", ["glycine", "L-alanine", "L-leucine", "smiles=CCC(F)C(N)C(=O)O"])
def test_other_amino_acids_dissolve_far_better_in_water(acid):
    water, ethanol, hexane = (
        nt.solubility(acid, s).g_per_L for s in ("water", "ethanol", "hexane")
    )
    assert water > 10 * ethanol > 100 * hexane


def test_naphthalene_in_water():
    x = nt.solubility("naphthalene", "water")
    assert x.g_per_L == pytest.approx(0.031, rel=0.5)
    assert x.interval[0] < 0.031 / 128.17 / 55.35 < x.interval[1]


@pytest.mark.parametrize("solute", ["paracetamol", "smiles=O=C(NCCCCO)c1ccc(Cl)cc1[N+](=O)[O-]"])
def test_the_flash_warns_of_a_solid_where_solubility_finds_one(solute):
    x, flasher = nt.solubility(solute, "water"), nt.flasher([solute, "water"])
    state = flasher.flash(T=298.15, P=1e5, zs=[x, 1 - x])
    ideal = ln_ideal_solubility(298.15, *flasher.fusion[0], flasher.capacity_ratios[0])
    assert np.log(x * state.liquid0.gammas()[0]) == pytest.approx(ideal, abs=1e-4)
    with pytest.warns(nt.EstimationWarning, match="Solid .* would form"):
        flasher.flash(T=298.15, P=1e5, zs=[4 * x, 1 - 4 * x])


def test_a_measured_pair_has_its_own_kij():
    assert "measured vapour-liquid equilibria of carbon dioxide with decane (from" in (
        nt.flasher(["CO2", "decane"]).source
    )
    assert "measured" not in nt.flasher(["CO2", "smiles=CCC(C)(C)C(C)C(C)CC"]).source


def test_a_stored_vapour_pressure_is_less_sure_beyond_its_range():
    compound = complete_compound("cyclooctane")
    curve, flasher = compound.curve("Psat"), nt.flasher([compound])
    states = (flasher.flash(T=T, VF=0) for T in (curve.Tmin + 5, 0.7 * curve.Tmin))
    inside, beyond = (np.ptp(np.log(boiling_interval(s, [compound], "P", 0))) for s in states)
    assert 0.005 < inside < 0.02 and beyond > 0.3


@pytest.mark.parametrize(
    "solute",
    ["xylitol", "glucose", "sucrose", "glycine", "citric acid", "smiles=OCC(O)C(O)C(O)C(=O)NCCO"],
)
@pytest.mark.parametrize("T", [273.15, 373.15])
def test_a_polar_solid_lowers_waters_activity_about_as_raoults_law_says(solute, T):
    x = 0.02
    gamma = nt.activity_model([solute, "water"], xs=[x, 1 - x], T=T).gammas()[1]
    osmotic_coefficient = 1 + np.log(gamma) / np.log(1 - x)
    assert 0.75 < osmotic_coefficient < 1.3


@pytest.mark.parametrize("solute", ["smiles=OCC(O)C(O)CO", "xylitol", "sorbitol", "glucose"])
def test_a_polyol_forms_no_clusters_in_a_weak_solution(solute):
    x = 0.002
    gamma = nt.activity_model([solute, "water"], xs=[x, 1 - x], T=298.15).gammas()[1]
    assert 1 + np.log(gamma) / np.log(1 - x) == pytest.approx(1, abs=0.07)
