"""The shipped parameters know what a chemist knows."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from nannoolal_thermo.activity.contact import ContactModel
from nannoolal_thermo.activity.contact.atoms import read_atoms
from nannoolal_thermo.activity.contact.carbon_dioxide import fugacity_slope, ln_reference_fugacity
from nannoolal_thermo.activity.contact.parameters import load_parameters
from nannoolal_thermo.training.activity.miscibility import (
    everyday_pairs,
    everyday_solvents,
    water_mixers,
)
from nannoolal_thermo.training.activity.predictions import Predictor
from nannoolal_thermo.training.activity.system_errors import MEASURES, Ours

PARACETAMOL = "CC(=O)Nc1ccc(O)cc1"


def dilute(solute, solvent):
    return ContactModel.from_smiles([solute, solvent], xs=[0.0, 1.0]).lngammas()[0]


def test_everyday_pairs_have_the_right_number_of_liquids():
    described = {smiles: read_atoms(smiles) for smiles in everyday_solvents()}
    pairs = everyday_pairs()
    hard = pairs[pairs["splits"] | (pairs["first"] == "O") | (pairs.index % 10 == 0)]
    wrong = MEASURES["everyday"][1](Ours(Predictor(load_parameters(), described)), hard)
    assert wrong.mean() < 0.05, list(wrong[wrong > 0].index)


def test_solvents_that_mix_with_water_are_one_liquid_at_every_composition():
    x, split = 1 / (1 + np.exp(np.linspace(8, -5, 80))), []
    for row in water_mixers().itertuples():
        model = ContactModel.from_smiles([row.first, "O"])
        if (np.diff(np.log(x) + model.ln_gammas_at(row.T, np.c_[x, 1 - x])[:, 0]) <= 0).any():
            split.append((row.first, row.T))
    assert split == []


@pytest.mark.parametrize(
    ("pair", "low", "high"),
    [
        (["CC(C)=O", "ClC(Cl)Cl"], -2400, -1400),
        (["CS(C)=O", "O"], -3200, -2000),
        (["CCO", "CCCCCC"], 400, 750),
        (["c1ccccc1", "C1CCCCC1"], 650, 950),
    ],
)
def test_heats_of_mixing_have_their_known_sign_and_size(pair, low, high):
    assert low < ContactModel.from_smiles(pair).HE() < high


@pytest.mark.parametrize(
    ("solute", "best_first"),
    [
        (PARACETAMOL, ["CS(C)=O", "CCO", "CCOC(C)=O", "Cc1ccccc1", "CCCCCC"]),
        ("Cn1cnc2c1c(=O)n(C)c(=O)n2C", ["ClC(Cl)Cl", "CCO", "CCCCCC"]),
        ("OCC1OC(O)C(O)C(O)C1O", ["O", "CCO", "CCOC(C)=O", "CCCCCC"]),
        ("c1ccc2cc3ccccc3cc2c1", ["Cc1ccccc1", "CCCCCC", "CO", "O"]),
    ],
)
def test_solvents_are_in_order_for_large_solutes(solute, best_first):
    assert np.all(np.diff([dilute(solute, solvent) for solvent in best_first]) > 0)


def test_a_longer_alcohol_is_less_soluble_in_water():
    steps = np.diff([dilute("C" * n + "O", "O") for n in range(3, 11)])
    assert steps.min() > 0
    assert steps.mean() == pytest.approx(np.log(4), abs=0.3)


def test_each_methylene_makes_an_alcohol_about_four_times_less_soluble_in_water():
    steps = np.diff([dilute("C" * n + "O", "O") for n in range(4, 13)])
    assert steps == pytest.approx(np.log(4), abs=0.5)


@pytest.mark.parametrize("T", [225.0, 260.0, 300.0])
def test_pure_co2_boils_at_its_vapour_pressure(T):
    Psat = PropsSI("P", "T", T, "Q", 0, "CO2")
    fugacity = Psat * np.exp(fugacity_slope(T) * Psat)
    assert np.exp(ln_reference_fugacity(T)) == pytest.approx(fugacity, rel=0.002)


def hexane_in_butanone():
    return ContactModel.from_smiles(["CCCCCC", "CCC(C)=O"], xs=[0.0, 1.0], T=320.0).without_pairs()


def test_intervals_are_as_wide_as_the_held_out_errors():
    # Nine in ten held-out errors in ln gamma at infinite dilution are under about 0.3.
    model = hexane_in_butanone()
    low, high = model.gamma_intervals()[0]
    assert np.log(high / low) / 2 > 0.15
    assert low * high == pytest.approx(model.gammas()[0] ** 2)


def test_intervals_are_not_much_wider_than_the_held_out_errors():
    low, high = hexane_in_butanone().gamma_intervals()[0]
    assert 0.15 < np.log(high / low) / 2 < 0.5
