import pytest
from thermo import Chemical, ChemicalConstantsPackage, Mixture

import nannoolal_thermo as nt

SMILES = "CCCCOCCCC(C)(C)CO"


def table(subject):
    return nt.provenance(subject).set_index("property")


def test_it_tells_the_users_values_from_stored_and_estimated_ones():
    nt.add_compound(SMILES, name="my solvent", Tb=525.0, mul_points=[(298.15, 0.021)])
    IDs = ["my solvent", "toluene"]
    pair = ChemicalConstantsPackage.from_IDs(IDs)
    subjects = [pair, *pair, Mixture(IDs, zs=[0.5, 0.5])]
    nt.unregister()  # the objects are explained all the same
    for subject in subjects[:1] + subjects[2:]:
        rows = nt.provenance(subject).set_index(["compound", "property"])
        own, toluene = rows.loc["my solvent"], rows.loc["toluene"]
        assert set(own.index[own.origin == "user"]) == {"Tb", "mul"}
        assert set(own.loc[["Tc", "Psat", "Hf", "S0", "sigma"], "origin"]) == {"estimated"}
        assert own.loc["Tc", "low"] < own.loc["Tc", "value"] < own.loc["Tc", "high"]
        assert own.loc["Psat", "note"] == "anchored on Tb, mul"
        assert set(toluene.loc[["Tb", "Tc", "Psat", "mul", "Cpg"], "origin"]) == {"stored"}


def test_a_constants_package_agrees_with_a_chemical(plugin):
    for ID in (SMILES, "ibuprofen", "squalane"):
        package = ChemicalConstantsPackage.constants_from_IDs([ID])
        names = ["Tb", "Tc", "omega", "Tm", "Hf", "Psat", "Hvap", "mul", "Cpg"]
        columns = ["origin", "method"]
        assert table(package).loc[names, columns].equals(table(Chemical(ID)).loc[names, columns])


def test_the_hosts_own_estimates_are_called_estimates():
    rows = table(Chemical("675-10-5"))
    assert rows.loc["Tb", ["origin", "method"]].tolist() == ["estimated", "JOBACK"]
    assert rows.loc["Psat", ["origin", "method"]].tolist() == ["estimated", "BOILING_CRITICAL"]
    assert rows.loc["omega", "origin"] == "missing"


def test_a_gap_filled_under_policy_missing_is_explained():
    nt.register("missing")
    row = table(Chemical("675-10-5")).loc["omega"]
    assert (row.origin, row.method[:9]) == ("estimated", "NANNOOLAL")


def test_doubts_and_mixed_tables_are_noted(plugin):
    assert table(Chemical("phenanthrene")).loc["Tc", "note"].startswith("doubted")
    assert "mixes" in table(Chemical("ibuprofen")).loc["Tc", "note"]


def test_values_set_on_the_object_are_the_users():
    chemical = Chemical("toluene")
    chemical.Tc = 600.0
    chemical.VaporPressure.add_method(lambda T: 1e5, Tmin=300.0, Tmax=400.0, name="lab")
    assert table(chemical).loc[["Tc", "Psat", "Tb"], "origin"].tolist() == [
        "user",
        "user",
        "stored",
    ]
    by_hand = ChemicalConstantsPackage(MWs=[100.0], Tcs=[500.0], Pcs=[3e6], omegas=[0.3])
    assert table(by_hand).loc[["Tc", "Tb"], "origin"].tolist() == ["user", "missing"]


def test_anything_else_is_refused():
    with pytest.raises(nt.EstimationError, match="not str"):
        nt.provenance("ethanol")
