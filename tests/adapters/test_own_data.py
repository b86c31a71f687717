import json

import chemicals
import pytest
from thermo import Chemical, ChemicalConstantsPackage, Mixture

import nannoolal_thermo as nt
from nannoolal_thermo.structure.identity import describe

SMILES, OTHER = "CCCCOCCCC(C)(C)CO", "CCCCCOCCCC(C)(C)CO"
VALUES = {"Tb": 525.0, "Psat_points": [(400.0, 1200.0)], "mul_points": [(298.15, 0.021)]}


def is_known(name):
    try:
        chemicals.search_chemical(name)
    except ValueError:
        return False
    return True


def test_a_compound_is_available_by_name_everywhere():
    CAS = nt.add_compound(SMILES, name="My Solvent", **VALUES)
    estimate = nt.estimate(SMILES, **VALUES)
    package, correlations = ChemicalConstantsPackage.from_IDs(["my solvent", "ethanol"])
    assert CAS == describe(SMILES).identifier == package.CASs[0]
    assert package.names[0] == Chemical(SMILES).name == "my solvent"
    assert Chemical("MY SOLVENT").Tb == chemicals.Tb(CAS) == package.Tbs[0] == 525.0
    assert Mixture(["My Solvent", "water"], zs=[0.5, 0.5]).Tcs[0] == pytest.approx(estimate.Tc)
    assert correlations.VaporPressures[0](400.0) == pytest.approx(1200.0, rel=0.01)
    assert correlations.ViscosityLiquids[0].T_dependent_property(298.15) == pytest.approx(0.021)


def test_adding_again_replaces_the_values(plugin):
    assert Chemical(SMILES).Tb != 525.0
    for Tb in (525.0, 530.0):
        nt.add_compound(SMILES, name="my solvent", Tb=Tb)
        assert Chemical(SMILES).Tb == Chemical("my solvent").Tb == Tb


@pytest.mark.parametrize("policy", ["missing", "estimated", "suspect"])
def test_the_users_values_come_first_on_a_listed_compound(policy):
    stock = Chemical("toluene")
    nt.register(policy)
    CAS = nt.add_compound("c1ccccc1C", name="lab toluene", Tb=384.5, mul_points=[(300.0, 6e-4)])
    chemical = Chemical("lab toluene")
    assert (CAS, chemical.Tb, chemical.Tc) == (stock.CAS, 384.5, stock.Tc)
    assert chemical.ViscosityLiquid.T_dependent_property(300.0) == pytest.approx(6e-4)
    assert chemical.VaporPressure(350.0) == stock.VaporPressure(350.0)
    assert chemicals.Tb(CAS, method=stock.Tb_source) == stock.Tb


def test_the_users_value_outranks_the_hosts_estimates_even_under_policy_missing():
    nt.register("missing")
    CAS = nt.add_compound("CC1=CC(=CC(=O)O1)O", Tb=730.0)
    assert chemicals.Tb(CAS) == 730.0 < chemicals.Tc(CAS)


def test_unregister_forgets_and_a_change_of_policy_does_not():
    nt.add_compound(SMILES, name="my solvent", Tb=525.0)
    nt.register("suspect")
    assert is_known("my solvent")
    nt.unregister()
    assert not is_known("my solvent")
    nt.register()
    assert not is_known("my solvent")


@pytest.mark.parametrize(
    "name",
    [
        "ethanol",
        "Ethanol ",
        "h2o",
        "air",
        "64-17-5",
        "1234-56-6",
        "OCCCCCOCCF",
        "smiles=x",
        "taken",
    ],
)
def test_a_name_that_clashes_changes_nothing(name):
    nt.add_compound(OTHER, name="Taken", Tb=540.0)
    with pytest.raises(nt.EstimationError, match="already means"):
        nt.add_compound(SMILES, name=name, Tb=525.0)
    assert Chemical(SMILES).Tb != 525.0
    assert Chemical("taken").Tb == 540.0


def test_a_second_name_for_a_structure_is_refused():
    nt.add_compound(SMILES, name="first", Tb=525.0)
    with pytest.raises(nt.EstimationError, match="already your compound 'first'"):
        nt.add_compound(SMILES, name="second lot", Tb=530.0)
    assert Chemical("first").Tb == 525.0


@pytest.mark.parametrize(
    "arguments",
    [
        *({"name": name} for name in ("", " ", "a\nb", 5, "x" * 201)),
        *({"Tb": Tb} for Tb in (-1.0, float("nan"), "500", True)),
        {"Tb": 600.0, "Tc": 550.0},
        {"Psat_points": [400.0, 1000.0]},
        {"smiles": "CCO.CCO"},
        {"smiles": "ethanol"},
    ],
)
def test_bad_input_is_refused_without_even_registering(arguments):
    with pytest.raises(nt.EstimationError):
        nt.add_compound(**{"smiles": SMILES, "name": "my solvent"} | arguments)
    assert not is_known("OCC")


@pytest.fixture
def saved(tmp_path):
    path = tmp_path / "compounds.json"
    with nt.registered():
        nt.add_compound(SMILES, name='Lösung "7"', **VALUES)
        nt.add_compound(OTHER, Tc=700.1234567890123)
        nt.save_compounds(path)
    return path


def test_a_file_restores_the_compounds_exactly(saved, tmp_path):
    assert '"name": "Lösung \\"7\\""' in saved.read_text("utf-8")
    for _ in range(2):
        assert nt.load_compounds(saved) == [describe(s).identifier for s in (SMILES, OTHER)]
    assert Chemical('lösung "7"').Tc == pytest.approx(nt.estimate(SMILES, **VALUES).Tc)
    assert Chemical(OTHER).Tc == 700.1234567890123
    nt.save_compounds(tmp_path / "again.json")
    assert (tmp_path / "again.json").read_bytes() == saved.read_bytes()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_that_an_editor_saved_again_still_loads(saved, encoding):
    saved.write_text(saved.read_text("utf-8"), encoding)
    nt.load_compounds(str(saved))
    assert is_known('Lösung "7"')


def _second(**changes):
    def damage(text):
        document = json.loads(text)
        document["compounds"][1] |= changes
        return json.dumps(document)

    return damage


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text[:-20], "damaged"),
        (lambda text: "", "damaged"),
        (lambda text: "[" * 100_000, "damaged"),
        (lambda text: "[]", "did not write it"),
        (lambda text: text.replace('version": 1', 'version": 4'), "newer"),
        (lambda text: text.replace('version": 1', 'version": "1"'), "whole number"),
        (lambda text: text.replace('"compounds": [', '"compounds": [5, '), "compound 1 has no"),
        (lambda text: text.replace('"Tc":', '"Tc": 650, "Tc":'), "twice"),
        (_second(Tcrit=700.0), "unknown key 'Tcrit'"),
        (_second(Tc="hot"), "compound 2.*Tc must be"),
        (_second(smiles="C1CC"), "compound 2.*Cannot read"),
        (_second(smiles=SMILES), "repeats the structure"),
        (_second(name="water"), "already means water"),
        (_second(name='LÖSUNG "7"'), "already means your compound"),
    ],
)
def test_a_damaged_file_loads_nothing(saved, damage, message, plugin):
    saved.write_text(damage(saved.read_text("utf-8")), "utf-8")
    with pytest.raises(nt.EstimationError, match=f"Nothing was loaded from .*{message}"):
        nt.load_compounds(saved)
    assert not is_known('Lösung "7"')


def test_saving_nothing_leaves_the_file_alone(saved):
    before = saved.read_bytes()
    with pytest.raises(nt.EstimationError, match="no compounds to save"):
        nt.save_compounds(saved)
    assert saved.read_bytes() == before


def test_own_values_of_the_derived_properties_reach_thermo_and_survive_a_file(tmp_path):
    points = {"rhol": 905.0, "sigma": 0.029, "Cpl": 430.0, "kl": 0.14}
    known = {f"{name}_points": [(298.15, value)] for name, value in points.items()}
    with nt.registered():
        nt.add_compound(SMILES, "my solvent", Tm=280.0, Tflash=385.0, Hc=-7.1e6, **known)
        nt.save_compounds(tmp_path / "own.json")
    assert json.loads((tmp_path / "own.json").read_text())["format_version"] == 2
    nt.load_compounds(tmp_path / "own.json")
    chemical = Chemical("my solvent")
    found = [
        chemical.rhol,
        chemical.sigma,
        chemical.Cplm,
        chemical.ThermalConductivityLiquid.T_dependent_property(298.15),
    ]
    assert found == pytest.approx(list(points.values()), rel=1e-3)
    assert (chemical.Tflash, chemical.Hcm) == pytest.approx((385.0, -7.1e6))
    origins = nt.provenance(chemical).set_index("property").origin
    assert set(origins[[*points, "Tflash", "Hc"]]) == {"user"}


def test_own_points_come_before_stored_curves_and_an_own_Gf_sets_the_entropy():
    nt.add_compound("c1ccc2ccccc2c1", Gf=230e3, Psub_points=[(298.15, 12.0)])
    nt.add_compound("Cc1ccccc1", rhol_points=[(298.15, 870.0)])
    naphthalene = Chemical("naphthalene")
    assert naphthalene.SublimationPressure(298.15) == pytest.approx(12.0, rel=0.02)
    assert naphthalene.Gfgm == pytest.approx(230e3)
    assert Chemical("toluene").rhol == pytest.approx(870.0, rel=1e-3)


def test_a_flash_point_is_estimated_only_where_none_is_stored_and_the_compound_burns(plugin):
    assert Chemical(SMILES).Tflash == nt.estimate(SMILES).Tflash
    assert Chemical(SMILES).Hcm == pytest.approx(nt.estimate(SMILES).Hc, rel=1e-3)
    assert chemicals.T_flash_methods("108-88-3")[0] != "NANNOOLAL"
    assert [Chemical(name).Tflash for name in ("water", "CCl4", "chloroform")] == [None] * 3
