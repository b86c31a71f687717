import json
import pickle
from dataclasses import replace

import numpy as np
import pytest
from fluids.constants import R
from hypothesis import example, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from nannoolal_thermo import EstimationError, EstimationWarning
from nannoolal_thermo.activity import quasichemical
from nannoolal_thermo.activity.knox import (
    Descriptors,
    Knox,
    Parameters,
    get_descriptors,
    load_parameters,
)
from nannoolal_thermo.activity.knox.liquids import interchange
from nannoolal_thermo.activity.knox.store import shipped

TWO_SITES = {"volumes": [1, 1], "contacts": [[8, 0], [0, 8]], "energies": [[0, 90], [90, 0]]}


@st.composite
def mixtures(draw):
    """Compounds, a form, and the model of them at some state."""
    names = draw(st.lists(st.sampled_from(sorted(shipped())), min_size=2, max_size=5, unique=True))
    amounts = np.array([draw(st.floats(0.02, 1)) for _ in names])
    form, T = draw(st.sampled_from(["extended", "thesis"])), draw(st.floats(220, 550))
    model = Knox.from_compounds(names, xs=amounts / amounts.sum(), T=T, parameters=form)
    return names, form, model


def by_amounts(model, quantity, step=1e-5):
    """Central differences of quantity(model, total moles) by each amount; a row for each."""

    def at(ns):
        return np.array(quantity(model.to_T_xs(model.T, ns / ns.sum()), ns.sum()))

    steps = step * np.eye(model.N)
    return np.array([(at(model.xs + dn) - at(model.xs - dn)) / (2 * step) for dn in steps])


def by_temperature(model, quantity, step=0.01):
    up, down = (np.array(quantity(model.to_T_xs(model.T + dT, model.xs))) for dT in (step, -step))
    return (up - down) / (2 * step)


@settings(max_examples=40)
@given(mixtures())
def test_gammas_are_the_composition_derivatives_of_GE(mixture):
    model = mixture[2]
    partial = by_amounts(model, lambda state, n: n * state.GE())
    assert_allclose(np.log(model.gammas()), partial / (R * model.T), atol=1e-6)
    assert_allclose(model.gammas_dGE_dxs(), model.gammas(), rtol=1e-10)


@settings(max_examples=40)
@given(mixtures())
def test_gibbs_duhem_holds_and_the_composition_derivatives_are_exact(mixture):
    model = mixture[2]
    slopes = by_amounts(model, lambda state, _: state.lngammas())
    assert_allclose(slopes @ model.xs, 0, atol=1e-6)
    assert_allclose(model.dgammas_dns() / model.gammas()[:, None], slopes.T, rtol=1e-5, atol=1e-6)
    assert_allclose(model.d2nGE_dninjs(), R * model.T * slopes, rtol=1e-5, atol=1e-2)


@settings(max_examples=40)
@given(mixtures())
def test_the_temperature_derivatives_are_exact(mixture):
    model = mixture[2]
    gibbs_helmholtz = -(model.T**2) * by_temperature(model, lambda state: state.GE() / state.T)
    assert model.HE() == pytest.approx(gibbs_helmholtz, abs=1e-3)
    assert model.CpE() == pytest.approx(by_temperature(model, Knox.HE), abs=1e-4)
    assert_allclose(model.dlngammas_dT(), by_temperature(model, Knox.lngammas), atol=1e-8)


@settings(max_examples=30)
@given(mixtures(), st.randoms())
def test_the_order_of_components_does_not_matter(mixture, random):
    names, form, model = mixture
    order = random.sample(range(model.N), model.N)
    shuffled = Knox.from_compounds(
        [names[i] for i in order], xs=model.xs[order], T=model.T, parameters=form
    )
    assert_allclose(shuffled.gammas(), model.gammas()[order], rtol=1e-9)


@settings(max_examples=30)
@given(mixtures())
def test_a_pure_liquid_is_ideal_and_infinite_dilution_is_the_limit(mixture):
    model = mixture[2]
    pure = model.to_T_xs(model.T, np.eye(model.N)[0])
    assert pure.gammas()[0] == pytest.approx(1, abs=1e-10)
    assert (pure.GE(), pure.HE()) == pytest.approx((0, 0), abs=1e-6)
    nearly = model.to_T_xs(model.T, pure.xs + 1e-13)
    assert_allclose(pure.lngammas(), nearly.lngammas(), atol=1e-5)
    assert np.isfinite(pure.d2GE_dxixjs()).all()


@pytest.mark.parametrize("form", ["extended", "thesis"])
def test_all_shipped_compounds_solve_at_infinite_dilution_in_water_and_hexane(form):
    for smiles in shipped():
        model = Knox.from_compounds([smiles, "O", "CCCCCC"], T=250.0, parameters=form)
        for xs in ([0.0, 1.0, 0.0], [0.0, 0.0, 1.0], [1.0, 0.0, 0.0]):
            assert np.abs(model.to_T_xs(250.0, xs).lngammas()).max() < 40


def test_a_compound_mixed_with_itself_is_ideal():
    assert Knox.from_compounds(["CCO", "OCC"], xs=[0.3, 0.7]).gammas() == pytest.approx([1, 1])


@pytest.mark.parametrize("energy", [0.0, -700.0])
def test_equal_energies_give_guggenheims_athermal_mixture(energy):
    xs, volumes = np.array([0.2, 0.5, 0.3]), np.array([1.0, 2.5, 6.0])
    contacts = np.array([[6.0, 0, 2], [3, 12, 0], [0, 20, 9]])
    model = Knox(xs=xs, volumes=volumes, contacts=contacts, energies=np.full((3, 3), energy))
    z = contacts.sum(axis=1)
    phi, theta = xs * volumes / (xs @ volumes), xs * z / (xs @ z)
    athermal = xs @ np.log(phi / xs) + (xs * z / 2) @ np.log(theta / phi)
    assert model.GE() / (R * model.T) == pytest.approx(athermal, rel=1e-10)
    assert model.HE() == pytest.approx(0, abs=1e-8)


@pytest.mark.parametrize("x", [0.01, 0.3, 0.5, 0.9])
def test_two_sites_give_guggenheims_closed_quasi_chemical_solution(x):
    beta = np.sqrt(1 + 4 * x * (1 - x) * (np.exp(2 * 90 / 300) - 1))
    expected = [((beta - 1 + 2 * own) / (own * (beta + 1))) ** 4 for own in (x, 1 - x)]
    model = Knox(xs=[x, 1 - x], T=300.0, **TWO_SITES)
    assert model.gammas() == pytest.approx(expected, rel=1e-10)
    assert model.HE() == pytest.approx(R * 90 * 8 * x * (1 - x) * 2 / (beta + 1), rel=1e-10)


@settings(max_examples=150)
@example(288, 9, 15.0)
@example(2311, 9, 15.0)
@given(st.integers(0, 10**6), st.integers(2, 12), st.sampled_from([1.0, 5.0, 15.0]))
def test_local_compositions_meet_the_thesis_conditions_even_for_huge_energies(seed, n, size):
    random = np.random.default_rng(seed)
    theta = 10 ** random.uniform(-8, 0, n) * (np.arange(n) != seed % (2 * n))
    theta /= theta.sum()
    energies = size * random.normal(size=(n, n))
    ln_tau = -interchange((energies + energies.T) / 2)
    _, y = quasichemical.solve_local_compositions(theta, ln_tau)
    assert_allclose(y.sum(axis=1), 1)
    assert_allclose(theta[:, None] * y, (theta[:, None] * y).T, rtol=1e-9)
    assert_allclose(y * y.T, np.exp(2 * ln_tau) * np.outer(y.diagonal(), y.diagonal()), rtol=1e-9)


def test_no_convergence_is_an_error(monkeypatch):
    monkeypatch.setattr(quasichemical, "_from_afar", quasichemical._from_afar.__wrapped__)
    monkeypatch.setattr(quasichemical, "PLAIN_STEPS", 1)  # a compiled kernel would not see it
    monkeypatch.setattr(quasichemical, "MAX_ITERATIONS", 2)
    with pytest.raises(EstimationError, match="did not converge"):
        Knox.from_compounds(["CCO", "O"]).gammas()


@pytest.mark.parametrize("container", [list, np.array])
def test_the_model_survives_json_pickle_and_repr(container):
    model = Knox.from_compounds(["CCO", "O"], xs=container([0.4, 0.6]), T=340.0)
    gammas = model.gammas()
    assert type(gammas) is type(model.xs)
    from_json = Knox.from_json(json.loads(json.dumps(model.as_json())))
    for copy in (from_json, pickle.loads(pickle.dumps(model)), eval(repr(model))):
        assert copy == model
        assert_allclose(copy.gammas(), gammas, rtol=1e-12)
    assert model != model.to_T_xs(341.0, model.xs)
    assert "held-out" in from_json.source and "water mixtures" in from_json.source


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"T": -5.0}, "temperature"),
        ({"T": np.nan}, "temperature"),
        ({"xs": [1.0]}, "2 compounds have 1"),
        ({"xs": [1.2, -0.2]}, "between 0 and 1"),
        ({"xs": [0.5, np.nan]}, "between 0 and 1"),
        ({"xs": [30, 70]}, "sum to 100"),
        ({"volumes": [1, 0]}, "positive volume"),
        ({"contacts": [[8, 0], [0, 0]]}, "positive contacts"),
        ({"contacts": [[8, 0], [8]]}, "arrays"),
        ({"energies": [[0, 1], [2, 0]]}, "symmetric"),
        ({"energies": [[0]]}, "shapes"),
        ({"energies": [[0, np.inf], [np.inf, 0]]}, "finite"),
    ],
)
def test_bad_input_is_refused(change, message):
    with pytest.raises(EstimationError, match=message):
        Knox(**{"xs": [0.5, 0.5], **TWO_SITES, **change})


def test_own_descriptors_need_only_the_thesis_seven():
    groups = [replace(group, faces=(), bonding="none") for group in get_descriptors("CCO").groups]
    own = Descriptors("my solvent", groups)
    assert Knox.from_compounds([own, "O"], parameters="thesis") == Knox.from_compounds(
        ["CCO", "O"], parameters="thesis"
    )
    with pytest.raises(EstimationError, match='parameters="thesis"'):
        Knox.from_compounds([own, "O"])


def test_thesis_energies_follow_its_equations():
    values = dict(zip("KABCDFGHJ", [0.1, 2, 3, 5, -7, -11, -13, 17, 19], strict=True))
    parameters = Parameters("thesis", {f"P_{key}": value for key, value in values.items()})
    model = Knox.from_compounds(["CO"], parameters=parameters)
    a, b, _ = get_descriptors("CO").groups
    r = a.radius + b.radius
    rho = (a.exponent + b.exponent) * r / 2
    expected = (
        2 * a.charge * b.charge / r
        + 3 * (a.charge * b.dipole + b.charge * a.dipole) / r**2
        + 5 * a.dipole * b.dipole / r**3
        - 7 * (a.charge**2 * b.polarisability + b.charge**2 * a.polarisability) / r**4
        - 11 * (a.dipole**2 * b.polarisability + b.dipole**2 * a.polarisability) / r**6
        - 13 * a.polarisability * b.polarisability / r**6
        + 17 * a.charge * a.dipole * b.polarisability / r**5
        + 17 * b.charge * b.dipole * a.polarisability / r**5
        + 19 * (np.exp(-rho) * (1 + rho + rho**2 / 3)) ** 2
    )
    assert model.energies[0][1] == pytest.approx(expected, rel=1e-12)
    assert model.contacts[0][0] == pytest.approx(0.1 * a.area)


def test_a_family_outside_the_fit_is_warned_of():
    with pytest.warns(EstimationWarning, match="ClCCl .family: halide"):
        Knox.from_compounds([replace(get_descriptors("CCC"), smiles="ClCCl"), "O"])


@pytest.mark.parametrize(
    ("form", "change", "message"),
    [
        ("other", {}, "extended or thesis"),
        ("thesis", {}, "has the parameters"),
        ("extended", {"P_K": 0}, "positive"),
        ("extended", {"P_water": "1"}, "finite number"),
    ],
)
def test_bad_parameters_are_refused(form, change, message):
    with pytest.raises(EstimationError, match=message):
        Parameters(form, dict(load_parameters().values) | change)


@pytest.mark.parametrize("form", ["extended", "thesis"])
def test_shipped_parameters_credit_their_measurements(form):
    parameters = load_parameters(form)
    assert "ThermoML" in parameters.source
    assert len(parameters.references) > 190
    assert all(doi.startswith("10.") for doi in parameters.references)
