import gzip
import pickle
import runpy
from pathlib import Path

import numpy as np
import pytest
import thermo
from hypothesis import given, settings
from hypothesis import strategies as st

import nannoolal_thermo as nt
from nannoolal_thermo.compounds.complete import complete_compound

NEW = "smiles=CCCCOCCCC(C)(C)CO"
COMPOUNDS = {
    "Water": "water",
    "Ethanol": "ethanol",
    "New": NEW,
    "HMF": "67-47-0",
    "Glucose": "glucose",
    "Triolein": "triolein",
    "O2": "oxygen",
}
STANDARD = (298.15, 101325.0)


@pytest.fixture(scope="module")
def package(bst):
    bst.settings.set_thermo(nt.to_thermosteam(COMPOUNDS))
    return bst.settings.thermo


@pytest.fixture
def stream(bst, package):
    return lambda **flows: bst.Stream(None, thermo=package, **flows)


def test_each_chemical_has_its_phase_at_room_temperature(package):
    phases = {chemical.ID: chemical.phase_ref for chemical in package.chemicals}
    assert [phases[name] for name in ("Water", "Glucose", "O2")] == ["l", "s", "g"]


def test_Hf_is_that_of_the_reference_phase(package):
    chemicals = package.chemicals
    assert chemicals.Water.Hf == pytest.approx(-285_830, abs=50)  # CODATA
    assert pytest.approx(1_367e3, rel=2e-3) == chemicals.Ethanol.HHV
    new = complete_compound(NEW)
    assert chemicals.New.Hf == new.require({"l": "Hfl", "s": "Hfs"}[new.phase])


def test_the_hosts_own_measurement_wins_over_our_estimate(bst, package):
    assert package.chemicals.Glucose.Hf == pytest.approx(bst.Chemical("Glucose").Hf, abs=3e3)
    row = nt.provenance(package.chemicals.Glucose).set_index("property").loc["Hfs"]
    assert row.origin == "stored"


@pytest.mark.parametrize("name", ["Water", "Ethanol", "New", "HMF", "Triolein", "O2"])
def test_a_gas_stream_has_our_Hf_and_entropy(stream, name):
    gas, ours = stream(phase="g", **{name: 1.0}), complete_compound(COMPOUNDS[name])
    assert gas.Hnet == pytest.approx(ours.require("Hf"), abs=1.0)
    assert pytest.approx(ours.require("S0"), abs=0.01) == gas.S


@pytest.mark.parametrize("name", ["Water", "New", "HMF"])
def test_the_latent_heat_at_Tb_is_ours_and_enthalpy_rises(package, name):
    chemical, ours = package.chemicals[name], complete_compound(COMPOUNDS[name])
    latent = chemical.H("g", chemical.Tb, 101325) - chemical.H("l", chemical.Tb, 101325)
    assert latent == pytest.approx(ours.curve("Hvap")(chemical.Tb), rel=1e-6)
    assert (np.diff([chemical.H("g", T, 101325) for T in range(270, 700, 5)]) > 0).all()


def test_formation_enthalpies_that_contradict_the_latent_heat_do_not_set_it(bst):
    """Diethyl malonate's stored Hf are 146 kJ/mol apart."""
    with pytest.warns(nt.EstimationWarning, match="Ester: its Hf as a gas is 146 kJ/mol above"):
        (ester,) = nt.to_thermosteam({"Ester": "105-53-3"}).chemicals
    latent = ester.H("g", *STANDARD) - ester.H("l", *STANDARD)
    assert latent == pytest.approx(ester.Hvap(298.15))


@pytest.mark.parametrize("name", ["Ethanol", "New", "HMF"])
def test_the_curves_are_ours(package, name):
    chemical, ours = package.chemicals[name], complete_compound(COMPOUNDS[name])
    for T in (330.0, 400.0):
        assert chemical.Psat(T) == pytest.approx(ours.curve("Psat")(T), rel=1e-9)
        assert chemical.Cn("l", T) == pytest.approx(ours.curve("Cpl")(T), rel=1e-9)
        assert chemical.rho("l", T, 101325) == pytest.approx(ours.curve("rhol")(T), rel=0.01)
        assert chemical.mu("l", T, 101325) == pytest.approx(ours.curve("mul")(T), rel=0.02)


def under_an_ideal_gas(ids):
    """Our flasher's liquid with thermosteam's vapour."""
    ours = nt.flasher(ids)
    curves = {name: getattr(ours.liquid, name) for name in ("VaporPressures", "VolumeLiquids")}
    common = {"HeatCapacityGases": ours.gas.HeatCapacityGases, "T": 300.0, "zs": [0.5, 0.5]}
    liquid = thermo.GibbsExcessLiquid(GibbsExcessModel=nt.activity_model(ids), **curves, **common)
    rest = {name: getattr(ours, name) for name in ("source", "labels", "gases", "fusion")}
    return type(ours)(ours.constants, ours.correlations, thermo.IdealGas(**common), liquid, **rest)


@settings(max_examples=8)
@given(z=st.floats(0.05, 0.95), VF=st.floats(0.1, 0.9))
def test_a_flash_agrees_with_our_activity_model_under_an_ideal_gas(bst, package, z, VF):
    feed = bst.Stream(None, thermo=package, Water=z, HMF=1 - z)
    feed.vle(P=101325, V=VF)
    ours = under_an_ideal_gas(["water", "67-47-0"]).flash(P=101325, VF=VF, zs=[z, 1 - z])
    assert pytest.approx(ours.T, abs=0.1) == feed.T


def test_a_new_molecule_boils_with_water_as_in_our_flasher(stream):
    feed = stream(Water=0.7, New=0.3)
    feed.vlle(T=360.0, P=101325)
    assert feed.vapor_fraction == 0
    ours = under_an_ideal_gas(["water", NEW]).flash(P=101325, VF=0, zs=[0.7, 0.3])
    bubble = stream(Water=0.7, New=0.3).bubble_point_at_P(lle=True)
    assert pytest.approx(ours.T, abs=0.1) == bubble.T


def test_triolein_and_water_form_two_liquids(stream):
    mixed = stream(Water=500, Triolein=500, units="kg/hr")
    mixed.lle(T=298.15, top_chemical="Triolein")
    oil, water = mixed["L"], mixed["l"]
    assert oil.imass["Triolein"] / oil.F_mass > 0.98
    assert water.imass["Water"] / water.F_mass > 0.999


@pytest.mark.parametrize("flows", [{"Water": 10, "O2": 1}, {"Water": 10, "Ethanol": 1, "O2": 1}])
def test_a_gas_dissolves_as_in_our_flasher_without_a_warning(stream, flows, recwarn):
    wet = stream(**flows)
    wet.vle(T=298.15, P=101325)
    zs = np.divide(list(flows.values()), sum(flows.values())).tolist()
    ours = nt.flasher([COMPOUNDS[name] for name in flows]).flash(T=298.15, P=101325, zs=zs)
    assert wet.imol["l", "O2"] / wet["l"].F_mol == pytest.approx(ours.liquid0.zs[-1], rel=0.01)
    assert ours.liquid0.zs[-1] > 2.1e-5 and wet.imol["g", "Water"] > 0
    assert not [one for one in recwarn if "ideal" in str(one.message)]


def test_a_wet_gas_is_heated_and_let_down_with_its_enthalpy_kept(stream):
    wet = stream(Water=10, O2=1)
    wet.vle(T=350.0, P=3e5)
    H, VF = wet.H, wet.vapor_fraction
    wet.vle(H=H, P=1e5)
    assert pytest.approx(H, rel=1e-4) == wet.H
    assert wet.T < 350 and wet.vapor_fraction > VF


def test_a_liquid_has_our_flashers_properties(stream):
    spirit = stream(Water=0.7, Ethanol=0.25, New=0.05, T=300.0)
    solver = nt.flasher(["water", "ethanol", NEW])
    ours = solver.liquid.to(T=300.0, P=101325.0, zs=[0.7, 0.25, 0.05])
    ours.constants, ours.correlations = solver.constants, solver.correlations
    assert spirit.rho == pytest.approx(ours.rho_mass(), rel=0.003)
    theirs = [spirit.mu, spirit.kappa, spirit.sigma]
    assert theirs == pytest.approx([ours.mu(), ours.k(), ours.sigma()], rel=0.02)


def test_a_liquid_outside_the_activity_model_is_not_silently_ideal(bst, package):
    salt = bst.Chemical("NaCl")
    with pytest.warns(nt.EstimationWarning, match="NaCl is taken as ideal"):
        gammas = package.Gamma([package.chemicals.Water, salt, package.chemicals.Ethanol])
    assert gammas([0.8, 0.1, 0.1], 330.0)[1] == 1 < gammas([0.8, 0.1, 0.1], 330.0)[2]


@pytest.mark.parametrize("T", [275.0, 298.15, 350.0])
@pytest.mark.parametrize(
    "solid", ["glucose", "sorbitol", "xylose", "smiles=OCC(O)C(O)C(O)C(O)C(O)C(O)CO"]
)
def test_a_dissolved_solid_does_not_give_the_viscosity_of_its_melt(bst, solid, T):
    package = nt.to_thermosteam({"Water": "water", "Solid": solid})
    water, syrup = (
        bst.Stream(None, thermo=package, Water=80, Solid=share, units="kg/hr", T=T)
        for share in (0, 20)
    )
    assert water.mu < syrup.mu < min(3 * water.mu, 5e-3)


def test_nor_does_it_in_the_hosts_own_package_once_registered(bst):
    def viscosity(**flows):
        package = bst.Thermo(["Water", "Glucose", "Glycerol"], cache=False)
        return bst.Stream(None, thermo=package, units="kg/hr", **flows).mu

    measured_only = viscosity(Water=80, Glycerol=20)
    nt.register()
    assert 0.9e-3 < viscosity(Water=80, Glucose=20) < 5e-3
    assert viscosity(Water=80, Glycerol=20) == measured_only


def test_a_subset_and_a_pickle_keep_our_models(bst, package, stream):
    syrup = {"Water": 80, "Glucose": 20, "units": "kg/hr"}
    original = stream(**syrup)
    for copy in (package.subset(["Water", "Glucose"]), pickle.loads(pickle.dumps(package))):
        same = bst.Stream(None, thermo=copy, **syrup)
        assert (same.mu, same.Hnet) == pytest.approx((original.mu, original.Hnet))
        assert pytest.approx(original.bubble_point_at_P().T) == same.bubble_point_at_P().T


def test_provenance_takes_the_hosts_objects(package, stream):
    for subject in (package, package.chemicals, stream(Water=1)):
        table = nt.provenance(subject).set_index(["compound", "property"])
        assert table.loc[("Water", "Psat"), "origin"] == "stored"
        assert table.loc[("New", "Psat"), "origin"] == "estimated"
        Tb = table.loc["New", "Tb"]
        assert Tb.low < package.chemicals.New.Tb < Tb.high
        assert "user" not in set(table.origin)


def test_the_users_measurement_comes_first(bst):
    nt.add_compound("CCCCOCCCC(C)(C)CCO", name="my solvent", Tb=530.0)
    (chemical,) = nt.to_thermosteam(["my solvent"]).chemicals
    assert chemical.Psat(530.0) == pytest.approx(101325, rel=1e-3)


def test_an_inorganic_compound_needs_the_Hf_of_one_phase_only(bst):
    acid, heavy_water = nt.to_thermosteam(["phosphoric acid", "heavy water"]).chemicals
    assert acid.Hf == pytest.approx(-1280e3, abs=10e3)
    assert heavy_water.Hf == pytest.approx(-294.6e3, abs=500)


def test_an_ID_may_be_another_chemicals_formula(bst):
    chemicals = nt.to_thermosteam({"C2H6O": "water", "Spirit,l": "ethanol"}).chemicals
    assert (chemicals["C2H6O"].CAS, chemicals["Spirit,l"].CAS) == ("7732-18-5", "64-17-5")


@pytest.mark.parametrize("compounds", [{"Brine": "sodium acetate"}, {"size": "water"}])
def test_what_the_host_cannot_take_is_refused_by_name(bst, compounds):
    with pytest.raises(nt.EstimationError, match=f"Cannot give '{next(iter(compounds))}'"):
        nt.to_thermosteam(compounds)


@pytest.mark.filterwarnings("ignore")  # BioSTEAM's remarks on vessel sizes
def test_the_example_recovers_HMF(bst):
    result = runpy.run_path(str(Path(__file__).parents[2] / "examples/biosteam_hmf_recovery.py"))
    assert 0.8 < result["recovery"] <= 1
    assert result["purity"] > 0.95
    assert 1e5 < result["process"].installed_equipment_cost < 1e7
    fed, left = (
        sum(one.imass["HMF"] for one in streams)
        for streams in (result["process"].feeds, result["process"].products)
    )
    assert left == pytest.approx(fed, rel=1e-3)


@pytest.mark.filterwarnings("ignore")
def test_the_chosen_extractant_gives_the_recovery_that_its_ranking_promised(bst):
    result = runpy.run_path(
        str(Path(__file__).parents[2] / "examples/biosteam_choose_extractant.py")
    )
    K, stages = result["best"]["distribution"], result["stages"]
    left = 1 / sum((0.5 * K) ** k for k in range(stages + 1))
    assert result["recovery"] > 0.99 and 0.5 < (1 - result["recovery"]) / left < 2


def test_the_hosts_own_chemicals_can_be_added(bst, package):
    extended = package.extended([bst.Chemical("Ash", search_db=False, phase="s", default=True)])
    feed = bst.Stream(None, thermo=extended, Water=9, Ethanol=1, Ash=1)
    feed.vle(P=101325, V=0.01)
    assert pytest.approx(359.6, abs=2.0) == feed.T
    assert 1e-4 < feed["l"].mu < 1e-3


@pytest.fixture
def pickled_by_version_2(bst):
    path = Path(__file__).parents[1] / "released" / "version_2" / "biosteam.pickle.gz"
    package, expected = pickle.loads(gzip.decompress(path.read_bytes()))
    stream = bst.Stream(Water=3, New=1, T=330.0, thermo=package)
    gammas = package.Gamma(package.chemicals.tuple)([0.75, 0.25], 330.0)
    return package, stream, gammas, expected


@pytest.mark.xfail(strict=True, reason="it takes the retrained activity model: gamma moves by 4%")
def test_a_package_that_version_2_pickled_gives_what_it_gave(pickled_by_version_2):
    package, stream, gammas, expected = pickled_by_version_2
    assert [stream.mu, package.chemicals.New.H("g", 350.0, 1e5), *gammas] == pytest.approx(expected)


def test_a_package_that_version_2_pickled_keeps_its_chemicals(pickled_by_version_2):
    package, stream, gammas, expected = pickled_by_version_2
    assert [stream.mu, package.chemicals.New.H("g", 350.0, 1e5)] == pytest.approx(expected[:2])
    # The pickle names the activity model's class and holds none of its numbers.
    assert gammas == pytest.approx(nt.activity_model(["water", NEW], [0.75, 0.25], 330.0).gammas())


def test_a_dew_point_is_found_for_any_feed(bst):
    ids = ["Acetone", "Methanol", "Ethanol", "Water"]
    package, flasher = nt.to_thermosteam(ids), nt.flasher(ids)
    for zs in np.random.default_rng(0).dirichlet([20] * 4, 40).tolist():
        feed = bst.Stream(None, thermo=package, **dict(zip(ids, zs, strict=True)))
        ours = flasher.flash(P=101325, VF=1, zs=zs)
        assert pytest.approx(ours.T, abs=1.0) == feed.dew_point_at_P().T
