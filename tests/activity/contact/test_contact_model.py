"""The contact model is a consistent thermodynamic model, and a real thermo object."""

import json
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rdkit import Chem
from thermo.activity import GibbsExcess

from nannoolal_thermo.activity.contact import ContactModel
from nannoolal_thermo.errors import EstimationError, EstimationWarning

CAFFEINE = "Cn1cnc2c1c(=O)n(C)c(=O)n2C"
COMPOUNDS = [
    "O", "CCO", "CCCCCC", "ClC(Cl)Cl", "CS(C)=O", "CC(=O)O", "CCN(CC)CC", "O=C=O", CAFFEINE,
    "OCC1OC(O)C(O)C(O)C1O", "FC(F)(F)C(F)(F)C(F)(F)F", "C[Sn](C)(C)C", "C" * 60, "Oc1ccccc1",
]  # fmt: skip

quick = settings(max_examples=40, deadline=None, derandomize=True)


@st.composite
def models(draw, smallest=0.0):
    smiles = draw(st.lists(st.sampled_from(COMPOUNDS), min_size=2, max_size=5, unique=True))
    amounts = np.array([1.0, *(draw(st.floats(smallest, 1.0)) for _ in smiles[1:])])
    T = draw(st.floats(150.0, 800.0))
    return ContactModel.from_smiles(smiles, xs=amounts / amounts.sum(), T=T)


@quick
@given(models())
def test_gibbs_duhem_holds_and_all_is_finite(model):
    slopes = model.dgammas_dns() / model.gammas()[:, None]
    scale = 1 + np.abs(slopes).max()
    assert model.xs @ slopes == pytest.approx(0, abs=1e-8 * scale)
    assert slopes == pytest.approx(slopes.T, abs=1e-8 * scale)
    for name in model._point_properties:
        assert np.isfinite(getattr(model, name)()).all(), name


@quick
@given(models())
def test_temperature_derivatives_match_differences(model):
    above, below = (model.to_T_xs(model.T + step, model.xs) for step in (0.005, -0.005))
    for value, slope in [("GE", "dGE_dT"), ("dGE_dT", "d2GE_dT2"), ("dGE_dxs", "d2GE_dTdxs")]:
        difference = (getattr(above, value)() - getattr(below, value)()) / 0.01
        assert getattr(model, slope)() == pytest.approx(difference, rel=1e-5, abs=1e-5)


@quick
@given(models(smallest=0.05))
def test_composition_derivatives_match_differences(model):
    step = 1e-6 * np.eye(model.N)[1]
    above, below = (model.to_T_xs(model.T, model.xs + change) for change in (step, -step))
    assert model.dGE_dxs()[1] == pytest.approx((above.GE() - below.GE()) / 2e-6, abs=0.05)
    difference = (above.dGE_dxs() - below.dGE_dxs()) / 2e-6
    assert model.d2GE_dxixjs()[1] == pytest.approx(difference, rel=1e-4, abs=0.05)


@quick
@given(models())
def test_a_pure_compound_is_ideal_and_certain(model):
    pure = model.to_T_xs(model.T, np.eye(model.N)[0])
    assert pure.gammas()[0] == pytest.approx(1, abs=1e-9)
    assert pure.gamma_intervals()[0] == pytest.approx((1, 1), abs=1e-9)
    assert pure.HE() == pytest.approx(0, abs=1e-5)


@quick
@given(models(), st.integers(0, 1000))
def test_order_spelling_and_repeats_change_nothing(model, seed):
    spelled = [
        Chem.MolToRandomSmilesVect(Chem.MolFromSmiles(smiles), 1, randomSeed=seed + 1)[0]
        for smiles in [*model.smiles[::-1], model.smiles[0]]
    ]
    xs = [*model.xs[:0:-1], 0.3 * model.xs[0], 0.7 * model.xs[0]]
    other = ContactModel.from_smiles(spelled, xs=xs, T=model.T)
    assert other.lngammas()[-2::-1] == pytest.approx(model.lngammas(), abs=1e-8)
    assert np.log(other.gamma_intervals()[-2::-1]) == pytest.approx(
        np.log(model.gamma_intervals()), abs=1e-7
    )


@quick
@given(models(), st.lists(st.floats(2.0, 3000.0), min_size=1, max_size=4))
def test_the_quick_calls_agree_whatever_came_before(model, Ts):
    liquids = np.array([model.xs, model.xs[::-1]])
    for T in Ts:
        liquids = liquids[::-1]
        assert np.isfinite(model.ln_gammas_at(T, liquids)).all()
    ln_gammas, slopes = model.ln_gammas_and_slopes_at(model.T, [model.xs[::-1], model.xs])
    assert ln_gammas[1] == pytest.approx(model.lngammas(), abs=1e-8)
    assert slopes[1] == pytest.approx(model.dgammas_dns() / model.gammas()[:, None], 1e-6, 1e-6)


@pytest.mark.parametrize(
    "spelling",
    ["CN1C=NC2=C1C(=O)N(C)C(=O)N2C", Chem.MolToInchi(Chem.MolFromSmiles(CAFFEINE))],
)
def test_an_inchi_or_a_kekule_form_is_the_same_compound(spelling):
    assert ContactModel.from_smiles([spelling, "O"]) == ContactModel.from_smiles([CAFFEINE, "O"])


@pytest.mark.parametrize("xs", [[0.2, 0.8], np.array([0.2, 0.8])])
def test_json_pickle_and_repr_give_the_same_model(xs):
    model = ContactModel.from_smiles([CAFFEINE, "O"], xs=xs, T=340.0)
    model.gammas()  # first, as in a copy: a later solve may differ in the last digit
    model.dgammas_dT()
    from_json = GibbsExcess.from_json(json.loads(json.dumps(model.as_json())))
    for copy in (from_json, pickle.loads(pickle.dumps(model)), eval(repr(model))):
        assert copy == model
        assert list(copy.gammas()) == list(model.gammas())
        assert (copy.gamma_intervals(), copy.source) == (model.gamma_intervals(), model.source)
    assert type(from_json.gammas()) is type(xs)


def test_intervals_widen_for_unfamiliar_chemistry():
    def margin(smiles):
        return ContactModel.from_smiles([smiles, "CCO"]).ln_gamma_margins_at(298.15, [0, 1])[0]

    assert margin("CCCCCC") < margin("CCC(C)C(C)(CC)CC") < margin("CC[Ge](CC)(CC)N=[N+]=[N-]")
    assert "few atoms like" in ContactModel.from_smiles(["C[Sn](C)(C)C", "CCO"]).source
    assert "few atoms like" not in ContactModel.from_smiles(["O", "CCO"]).source


@pytest.mark.parametrize(
    ("smiles", "state", "reason"),
    [
        (["[Na+].[Cl-]", "O"], {}, "salt"),
        (["[Hg]", "O"], {}, "metals"),
        (["Cl", "O"], {}, "mineral acid"),
        (["OS(=O)(=O)O", "O"], {}, "mineral acid"),
        (["O[N+](=O)[O-]", "O"], {}, "mineral acid"),
        ("CCO", {}, "list of compounds"),
        (["CCO", "O"], {"xs": [1.0]}, "2 compounds have 1"),
        (["CCO", "O"], {"xs": [10.0, 90.0]}, "sum to 100"),
        (["CCO", "O"], {"xs": [-0.1, 1.1]}, "between 0 and 1"),
        (["CCO", "O"], {"xs": [0.5, np.nan]}, "between 0 and 1"),
        (["CCO", "O"], {"T": -5.0}, "above 0 K"),
    ],
)
def test_bad_input_is_refused_with_its_reason(smiles, state, reason):
    with pytest.raises(EstimationError, match=reason):
        ContactModel.from_smiles(smiles, **state)


def test_a_temperature_in_celsius_is_warned_of():
    with pytest.warns(EstimationWarning, match="150 to 800 K"):
        ContactModel.from_smiles(["CCO", "O"], T=25.0)
