"""What `activity_model` and `flasher` take, refuse and warn of, and how they are stored."""

import json
import os
import pickle
import subprocess
import sys
import warnings

import chemicals
import numpy as np
import pytest
import thermo

import nannoolal_thermo as nt

ATM = 101325.0
UNLISTED = "smiles=CCCCOCCCC(C)(C)CO"


@pytest.mark.parametrize("model", ["auto", "unifac", "knox"])
def test_every_activity_model_has_a_source_and_intervals_or_a_refusal(model):
    first = nt.activity_model(["ethanol", "110-54-3"], xs=[0.5, 0.5], T=300.0, model=model)
    moved = first.to_T_xs(330.0, [0.4, 0.6])
    assert isinstance(moved, thermo.activity.GibbsExcess)
    assert moved.source == first.source != ""
    assert all(1.3 < gamma < 2.5 for gamma in moved.gammas())
    stored = type(moved).from_json(json.loads(json.dumps(moved.as_json())))
    assert stored.gammas() == pytest.approx(moved.gammas())
    if model == "auto":
        rows = zip(moved.gammas(), moved.gamma_intervals(), strict=True)
        assert all(low < gamma < high for gamma, (low, high) in rows)
    else:
        with pytest.raises(nt.EstimationError, match="no intervals"):
            moved.gamma_intervals()


@pytest.mark.parametrize("build", [nt.activity_model, nt.flasher])
@pytest.mark.parametrize(
    ("ids", "model", "reason"),
    [
        (["water", "sodium chloride"], "auto", "is a salt"),
        (["water", "sodium acetate"], "unifac", "is a salt"),
        (["water", "unobtainium oil"], "auto", "unobtainium oil"),
        ("water", "auto", "list of compounds"),
        ([], "auto", "list of compounds"),
        (["water", None], "auto", "as text"),
        (["water"] * 101, "auto", "at most 100"),
        (["water", "ethanol"], "COSMO", "choose from auto, unifac, knox"),
        (["water", "caffeine"], "UNIFAC", "no groups for caffeine"),
        (["DMSO", "nitroethane"], "unifac", "no parameters for CNO2 with DMSO"),
        (["water", "mercury"], "auto", "does not cover mercury"),
    ],
)
def test_what_cannot_be_modelled_is_refused_with_its_reason(build, ids, model, reason):
    with pytest.raises(nt.EstimationError, match=reason):
        build(ids, model=model)


def test_unifac_refuses_thermos_corrupt_pair_of_groups():
    with pytest.raises(nt.EstimationError, match="no parameters for"):
        nt.activity_model(["cyclohexane", "pyridine"], model="unifac")


@pytest.mark.parametrize(
    ("specs", "reason"),
    [
        ({"zs": [1.0], "T": 300, "P": ATM}, "need 2 mole fractions"),
        ({"T": 300, "P": ATM}, "give 2 mole fractions"),
        ({"zs": [30, 70], "T": 300, "P": ATM}, "sum to 100"),
        ({"zs": [1.1, -0.1], "T": 300, "P": ATM}, "between 0 and 1"),
        ({"zs": [np.nan, 1], "T": 300, "P": ATM}, "between 0 and 1"),
        ({"zs": [0.5, 0.5], "T": -20, "P": ATM}, "T must be"),
        ({"zs": [0.5, 0.5], "T": 300, "P": np.nan}, "P must be"),
        ({"zs": [0.5, 0.5], "T": 300, "VF": 50}, "VF must be"),
        ({"zs": [0.5, 0.5], "T": 300}, "got T"),
        ({"zs": [0.5, 0.5], "T": 300, "P": ATM, "VF": 0}, "got T and P and VF"),
        ({"zs": [0.5, 0.5], "H": -1e7, "P": ATM}, "no state"),
    ],
)
def test_an_impossible_flash_is_refused_with_its_reason(specs, reason):
    with pytest.raises(nt.EstimationError, match=reason):
        nt.flasher(["ethanol", "water"]).flash(**specs)


def test_nothing_is_registered_and_own_compounds_are_used():
    nt.flasher([UNLISTED, "water"]).flash(zs=[0.5, 0.5], T=350.0, P=ATM)
    assert "NANNOOLAL" not in chemicals.Tc_methods("64-17-5")
    nt.register()
    nt.add_compound(UNLISTED.removeprefix("smiles="), name="my solvent", Tb=525.0)
    assert pytest.approx(525.0, abs=0.01) == nt.flasher(["my solvent"]).flash(P=ATM, VF=0).T


def test_a_pickled_flasher_works_in_a_new_process(tmp_path):
    ids, specs = [UNLISTED, "water", "nitrogen", "carbon dioxide"], {"T": 330.0, "P": 5e5}
    flashers = [nt.flasher(ids, model=model) for model in ("auto", "unifac", "PR")]
    states = [solver.flash(zs=[0.25] * 4, **specs) for solver in flashers]
    (tmp_path / "saved").write_bytes(pickle.dumps(flashers))
    script = f"for f in pickle.load(open('saved', 'rb')): print(f.flash([.25] * 4, **{specs}).H())"
    command = [sys.executable, "-c", f"import pickle\n{script}"]
    paths = {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
    found = map(
        float, subprocess.check_output(command, cwd=tmp_path, env=os.environ | paths).split()
    )
    assert list(found) == pytest.approx([state.H() for state in states])
    assert pickle.loads(pickle.dumps(states[0])).VF == states[0].VF


@pytest.mark.parametrize("liquids", [[UNLISTED, "water"], ["hexane", "toluene"]])
def test_a_flasher_survives_thermos_json(liquids):
    solver = nt.flasher([*liquids, "nitrogen", "carbon dioxide"])
    solver.flash(zs=[0.25] * 4, T=330.0, P=5e5).Cp()
    stored = thermo.FlashVLN.from_json(json.loads(json.dumps(solver.as_json())))
    states = [one.flash(zs=[0.25] * 4, T=330.0, P=5e5) for one in (solver, stored)]
    assert states[1].H() == pytest.approx(states[0].H())
    assert stored.source == solver.source


@pytest.mark.parametrize(
    ("ids", "zs", "T", "P", "warning"),
    [
        (["ethanol", "water"], [0.5, 0.5], 500.0, 6e6, None),
        (["ethanol", "water"], [0.5, 0.5], 400.0, 2e7, "pressure range, which ends at 10 MPa"),
        (["ethanol", "water"], [0.9, 0.1], 520.0, 8e6, "near or past its critical point"),
        (["carbon dioxide", "water"], [0.5, 0.5], 330.0, 5e6, None),
        (["carbon dioxide", "ethanol"], [0.9, 0.1], 313.0, 9e6, "critical point"),
        (["methane", "decane"], [0.5, 0.5], 400.0, 2e7, None),
        (["methane", "decane"], [0.5, 0.5], 400.0, 2e8, "ends at 100 MPa"),
        (["naphthalene", "ethanol"], [0.5, 0.5], 298.15, ATM, "Solid naphthalene would form"),
        (["naphthalene", "ethanol"], [0.005, 0.995], 298.15, ATM, None),
        (["naphthalene", "ethanol"], [0.5, 0.5], 355.0, 2e5, None),
        (["naphthalene", "water"], [0.01, 0.99], 298.15, ATM, "Solid naphthalene would form"),
        (["water"], [1.0], 260.0, ATM, "Solid water would form"),
        (["water", "methanol"], [0.6, 0.4], 260.0, ATM, None),
    ],
)
def test_a_result_outside_the_model_is_warned_of(ids, zs, T, P, warning):
    solver = nt.flasher(ids)
    with warnings.catch_warnings(record=True, action="always") as caught:
        solver.flash(zs=zs, T=T, P=P)
    assert [warning in str(one.message) for one in caught] == ([True] if warning else [])


@pytest.mark.parametrize(
    ("other", "warning"),
    [
        ("hydrogen chloride", "ionises"),
        ("methanesulfonic acid", "ionises"),
    ],
)
def test_chemistry_that_no_model_has_is_warned_of(other, warning):
    with pytest.warns(nt.EstimationWarning, match=warning):
        nt.flasher([other, "water"])


@pytest.mark.parametrize("model", ["unifac", "PR"])
def test_a_model_without_dimers_says_so(model):
    with pytest.warns(nt.EstimationWarning, match="dimers"):
        nt.flasher(["acetic acid", "toluene"], model)


@pytest.mark.parametrize(
    "ids",
    [
        ["formaldehyde", "methanol"],
        ["H2S", "MDEA"],
        ["ammonia", "CO2"],
        ["acetic acid", "triethylamine"],
        ["hydrogen chloride", "pyridine"],
        ["acetic anhydride", "water"],
        ["phenyl isocyanate", "1-butanol"],
        ["benzaldehyde", "aniline"],
        ["nitric oxide", "oxygen"],
    ],
)
def test_compounds_that_react_are_warned_of(ids):
    with pytest.warns(nt.EstimationWarning, match=" react: they form"):
        nt.flasher(ids)


def test_compounds_that_do_not_react_are_not():
    with warnings.catch_warnings(action="error", category=nt.EstimationWarning):
        nt.flasher(["CO2", "water", "DMF", "acetonitrile", "acetic acid", "acetone", "N2", "O2"])
