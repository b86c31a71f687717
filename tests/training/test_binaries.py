"""Reading and screening a folder of binary measurements. The rows here are made up."""

import numpy as np
import pytest

from nannoolal_thermo.errors import EstimationError
from nannoolal_thermo.training.activity.binaries import read_binaries
from nannoolal_thermo.training.activity.training_data import read_mixtures

FILES = {
    "bubble_points": """smiles1,smiles2,T_K,P_Pa,x1,reference
        CCO,O,350,90000,0.5,good
        CCO,O,350,99000,1,good
        CCO,O,350,90000,0.5,bad
        CCO,O,350,60000,1,bad
        CC,CCCCCC,350,900000,0.1,hot
        CO,O,350,100,0.5,kilopascals""",
    "infinite_dilution": """solute,solvent,T_K,ln_gamma
        OCC,O,300,1.3
        O,C(C)O,300,1.0
        [Na+].[Cl-],O,300,1.0
        CCO,O,25,1.3
        CCO,O,300,high""",
    "excess_enthalpy": """smiles1,smiles2,T_K,x1,HE_J_mol
        CCO,O,300,0.5,-400
        CO,O,300,0.5,90000
        CCO,O,300,50,-400""",
    "liquid_liquid": """smiles1,smiles2,T_K,x1
        CCCCO,O,300,0.02
        c1ccc2ccccc2c1,CO,300,0.02""",
    "co2_solubility": """smiles_gas,smiles_solvent,T_K,P_Pa,x_gas
        O=C=O,CCO,313,1e6,0.05
        O=C=O,CCO,313,3e7,0.9""",
    "vapour_liquid": """smiles1,smiles2,T_K,P_Pa,x1,y1,reference
        [H][H],CCCCCC,300,1e6,0.007,0.98,good
        [H][H],CCCCCC,300,2e6,0.014,,good
        [H][H],CCCCCC,300,1e6,0.007,98,percent
        CCCCCC,[H][H],300,1e6,0.007,0.98,swapped""",
    "solvation": """solute,solvent,T_K,dG_J_mol
        N#N,CCCCCC,298.15,3300
        CCCCOCCCC(C)(C)CO,CCCCCC,298.15,-30000""",
}


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "mixtures").mkdir()
    for name, text in FILES.items():
        (tmp_path / "mixtures" / f"{name}.csv").write_text(text.replace(" ", ""))
    return tmp_path


def test_each_row_is_kept_or_names_its_rule(folder):
    expected = {
        "bubble_points": [
            "",
            "a pure end",
            "its pure end",
            "a pure end",
            "",
            "50 times",
        ],
        "infinite_dilution": ["", "", "not a neutral", "outside 150", "not a possible"],
        "excess_enthalpy": ["", "a heat of solution", "not a possible"],
        "liquid_liquid": ["", "20 K below"],
        "vapour_liquid": ["", "", "not a possible vapour", "the vapour is richer"],
        "solvation": ["", "the solute's vapour pressure"],
        "co2_solubility": ["", "above 20 MPa"],
    }
    tables = read_mixtures(folder)
    for kind, starts in expected.items():
        for rule, start in zip(tables[kind]["rule"], starts, strict=True):
            assert rule.startswith(start) and bool(rule) == bool(start), (kind, rule)
    assert tables["bubble_points"]["Psat1"].iloc[0] == pytest.approx(99000)  # its own pure end


def test_a_solvation_energy_becomes_a_henry_constant(folder):
    # RT/V exp(dG/RT), with 131.6 cm3/mol for hexane.
    assert np.exp(read_mixtures(folder)["solvation"]["ln_H"][0]) == pytest.approx(7.13e7, rel=0.01)


def test_a_folder_for_an_earlier_release_is_still_read(folder):
    for name in ("vapour_liquid", "solvation"):
        (folder / "mixtures" / f"{name}.csv").unlink()
    tables = read_mixtures(folder)
    assert tables["solvation"].empty and tables["vapour_liquid"].empty
    assert (tables["bubble_points"]["rule"] == "").any()


def test_a_system_is_the_same_in_any_order_and_spelling(folder):
    rows = read_binaries(folder)["infinite_dilution"]
    assert list(rows["system"][:2]) == ["CCO O", "CCO O"]
    assert rows["part"][0] == rows["part"][1]


def test_a_missing_file_or_column_is_named(folder):
    (folder / "mixtures" / "excess_enthalpy.csv").write_text("smiles1,smiles2,T_K,x1\n")
    with pytest.raises(EstimationError, match="no column HE_J_mol"):
        read_binaries(folder)
    with pytest.raises(EstimationError, match="bubble_points.csv is missing"):
        read_binaries(folder / "mixtures")


def test_e_and_z_isomers_keep_their_own_vapour_pressures(folder):
    """The two 1,2-dichloroethenes boil at 321 and 333 K."""
    rows = ["Cl/C=C/Cl,CCCCCC,321,90000,0.5,E", "Cl/C=C\\Cl,CCCCCC,333,90000,0.5,Z"]
    text = "\n".join(["smiles1,smiles2,T_K,P_Pa,x1,reference", *rows])
    (folder / "mixtures" / "bubble_points.csv").write_text(text)
    found = read_mixtures(folder)["bubble_points"]
    assert found["system"].nunique() == 1
    assert list(found["Psat1"]) == pytest.approx([101325] * 2, rel=0.03)
    assert list(found["P1"]) == pytest.approx([101325] * 2, rel=0.04)
