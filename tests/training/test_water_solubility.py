import numpy as np
import pytest

from nannoolal_thermo import EstimationError
from nannoolal_thermo.training.activity.octanol_water import _first_broken_rule
from nannoolal_thermo.training.activity.water_solubility import read_water_solubilities

NEW = "O=C(NCCCCO)c1ccc(Br)cc1F"
# Round numbers of the right size, made up for this test.
ROWS = {
    "c1ccc2ccccc2c1": (-3.6, ""),
    "CCCCO": (0.0, ""),
    "OCCO": (1.2, ""),
    NEW: (-2.0, ""),
    "CCCCCCO": ("n/a", "no number"),
    "CC(=O)[O-].[Na+]": (0.5, "not a neutral molecule in scope"),
    "CCC": (-2.8, "gas at 25 °C"),
    "O=C(Cl)c1ccccc1": (-2.0, "reacts with water"),
    "Cc1ccc(S(=O)(=O)O)cc1": (0.3, "strong acid, ionised in water"),
    "OCC(O)C(O)CO": (1.2, "solid at over 70% by volume"),
    "C" * 30: (-5.0, "greasy, yet 1000 times too soluble"),
}


def write(folder, name, lines):
    (folder / name).parent.mkdir(exist_ok=True)
    (folder / name).write_text("\n".join(lines))


@pytest.fixture(scope="module")
def rows(tmp_path_factory):
    folder = tmp_path_factory.mktemp("data")
    lines = [f"{smiles},{value}" for smiles, (value, _) in ROWS.items()]
    write(folder, "mixtures/water_solubility.csv", ["solute,log10_mol_per_L", *lines])
    key = read_water_solubilities(folder).set_index("solute").at[NEW, "inchikey"]
    write(folder, "pure/Tm_own.csv", ["inchikey,value", f"{key},400", f"{key},402"])
    return read_water_solubilities(folder).set_index("solute")


def test_each_rule_names_its_row(rows):
    assert rows["rule"].to_dict() == {smiles: rule for smiles, (_, rule) in ROWS.items()}


def test_phases(rows):
    assert list(rows["phase"][:3]) == ["solid", "liquid", "miscible"]
    assert rows.at["CCCCO", "ln_ideal"] == 0


def test_mole_fractions_allow_for_the_solutes_volume(rows):
    assert rows.at["c1ccc2ccccc2c1", "x"] == pytest.approx(10**-3.6 / 55.35, rel=1e-3)
    assert rows.at["CCCCO", "x"] == pytest.approx(1 / (1 + 55.35 * (1 - 0.092)), rel=0.01)


def test_only_a_very_soluble_solid_is_read_as_in_a_litre_of_water(rows):
    found = rows["x_per_water"].dropna().to_dict()
    assert found == {"OCC(O)C(O)CO": pytest.approx(1 / (1 + 55.35 / 10**1.2))}


def test_measured_constants_come_first_and_are_flagged(rows):
    naphthalene, new = rows.loc["c1ccc2ccccc2c1"], rows.loc[NEW]
    assert naphthalene["Tm_measured"] and naphthalene["Hfus_measured"]
    assert np.exp(naphthalene["ln_ideal"]) == pytest.approx(0.33, abs=0.01)
    assert (new["Tm"], new["Tm_measured"], new["Hfus_measured"]) == (401, True, False)


def test_a_missing_column_is_named(tmp_path):
    write(tmp_path, "mixtures/water_solubility.csv", ["solute,logS", "CCCCO,0"])
    with pytest.raises(EstimationError, match="no column log10_mol_per_L"):
        read_water_solubilities(tmp_path)


@pytest.mark.parametrize(
    ("smiles", "logP", "rule"),
    [
        ("c1ccccc1", 2.1, ""),
        ("c1ccccc1", -2.1, "over 2.5 from Crippen's log P"),
        ("NCC(=O)O", -3.2, ""),
        ("Cc1ccc(S(=O)(=O)O)cc1", -0.6, "ionised in water"),
        ("[Na+].[Cl-]", -3.0, "not a neutral molecule"),
    ],
)
def test_partition_coefficient_rules(smiles, logP, rule):
    assert _first_broken_rule(smiles, logP) == rule
