"""Fragmentation by chemical family. The expected groups are model-labelled from Table B-1."""

import pytest

import nannoolal_thermo as nt
from nannoolal_thermo.methods.nannoolal.parameters import (
    FALLBACK_IDS,
    INTERACTION_CLASS,
    PAIR_IDS,
    TERMS,
)

# Each term of the sums, written "id" or "id*count". Interactions are tested separately.
HYDROCARBONS = {
    "CCC(C)C": "1*3 4 5",
    "CC(C)C(C)C": "1*4 5*2 131",
    "CC(C)C(C)(C)C": "1*5 5 6 132",
    "CC(C)(C)C(C)(C)C": "1*6 6*2 133",
    "CC1CC1(C)C": "1*3 9 10 11 125 132",
    "C1CCCC1": "9*5 126",
    "C1CC2CCC1C2": "9*5 10*2 126*2",
    "CC(C)(C)c1ccccc1": "1*3 8 15*5 16 130",
    "Cc1ccccc1C": "3*2 15*4 16*2 127",
    "Cc1cccc(C)c1": "3*2 15*4 16*2 128",
    "Cc1cc(C)cc(C)c1": "3*3 15*3 16*3 128",
    "Cc1ccc(C)cc1": "3*2 15*4 16*2 129",
    "Cc1ccc(C)c(C)c1": "3*3 15*3 16*3",
    "c1ccc2ccccc2c1": "15*8 18*2",
    "c1ccccc1-c1ccccc1": "15*10 214*2",
    "C1Cc2ccccc2C1": "9 14*2 15*4 16*2 126 127",
    "C=CCC=CC": "1 4 58 61",
    "CC=Cc1ccccc1": "1 15*5 16 59",
    "C1=CCCCC1": "9*4 62",
    "C#CCC#CC": "1 4 63 64",
    "C=C=CC": "1 87",
    "C1=CC=CCC1": "9*2 88",
    "C=CC(C)=C": "1 89",
    "CC=CC=CC=CC=CC": "1*2 89*2",
    "CC#CC#CC": "1*2 95",
    "C#CC#CC": "1 63 64",
}
HALOGENS = {
    "CC(C)F": "1*2 7 19",
    "C=CF": "20 61",
    "CC(F)(F)F": "1 7 21*3 121",
    "CC(F)F": "1 7 22*2",
    "FC(F)F": "7 23*3 121 124",
    "CC(F)(Cl)Cl": "1 7 27*2 102 121",
    "CC(C)(Cl)Cl": "1*2 7 26*2 122",
    "ClC=CCl": "29*2 60",
    "ClCCBr": "4 7 25 30",
    "Fc1cc(Cl)cc(Br)c1I": "15*2 16*2 17*2 24 28 31 32",
    "ClC(Cl)C(Cl)=O": "7 26*2 77 119 124",
    "FC(F)(F)C(=O)C(F)(F)F": "7*2 21*6 51 120 121*2 123",
    "CCOC(Cl)=O": "1 7 38 77",
}
OXYGEN = {
    "CO": "2 36",
    "CCCCO": "1 4*2 7 36",
    "CCCCCO": "1 4*3 7 35",
    "CC(C)(C)CO": "1*3 6 7 36",
    "OCC1CCCO1": "7 9*2 13*2 35 38 126",
    "OC1CCCCC1": "9*5 12 34",
    "CC(C)(C)O": "1*3 7 33",
    "COc1ccc(O)cc1": "2 15*4 17*2 37 38 129",
    "CC1CO1": "1 39 125",
    "CC(O)=O": "1 44",
    "COC(C)=O": "1 2 45",
    "COC=O": "2 46",
    "O=C1CCCO1": "9*2 13 47 126",
    "O=c1ccc2ccccc2o1": "15*4 16 17 47 62 127 134",
    "CC=O": "1 52",
    "O=Cc1ccco1": "15*3 16 65 90 134",
    "CC(=O)c1ccccc1": "1 15*5 16 92 134",
    "CC(=O)OC(C)=O": "1*2 76",
    "O=C1C=CC(=O)O1": "96 126 134*2",
    "COC(=O)OC": "2*2 79",
    "O=C1OCCO1": "13*2 103 126",
    "COOC": "2*2 94",
}
NITROGEN = {
    "CNCCN": "2 7*2 40 42",
    "Nc1ccccc1": "15*5 17 41",
    "CNc1ccccc1": "2 15*5 17 98",
    "CN(C)c1ccccc1": "2*2 15*5 17 110",
    "CN(C)CN(C)C": "2*4 7 43*2 101",
    "C1CCNC1": "9*2 13*2 97 126",
    "CN(C)C=O": "2*2 48",
    "CNC(C)=O": "1 2 49",
    "CC(N)=O": "1 50",
    "CC#N": "1 57",
    "c1cc[nH]c1": "15*4 66",
    "c1ccncc1": "15*5 67",
    "Cn1ccnc1": "2 15*3 66 106",
    "c1cnoc1": "15*3 115",
    "C[N+](=O)[O-]": "2 68",
    "O=N(=O)c1ccccc1": "15*5 17 69",
    "CO[N+](=O)[O-]": "2 72",
    "CON=O": "2 74",
    "CC(C)=NO": "1*2 75",
    "CN=C=O": "2 80",
    "CC=NC": "1 2 7 91",
    "CNC(=O)OC": "2*2 99",
    "CN(C)C(=O)N(C)C": "2*4 100",
    "CN(C)C#N": "2*2 43 111",
}
OTHER_ELEMENTS = {
    "CSCCS": "1 4*2 53 54",
    "CSSC": "1*2 55",
    "c1ccsc1": "15*4 56",
    "CN=C=S": "2 81",
    "CS(C)(=O)=O": "1*2 82",
    "COS(=O)(=O)OC": "2*2 104",
    "CN(C)S(C)(=O)=O": "1 2*2 105",
    "CS(C)=O": "1*2 107",
    "CSC#N": "1 54 108",
    "CSC(C)=O": "1*2 54 109",
    "C[Se]C": "1*2 116",
    "COP(=O)(OC)OC": "2*3 73",
    "CP(C)C": "1*3 113",
    "C[As](Cl)Cl": "1 84",
    "C[SiH3]": "1 70",
    "C[Si](C)(C)O[Si](C)(C)C": "1*6 38 71*2",
    "C[Si](C)(Cl)Cl": "1*2 26*2 93 217",
    "C[Si](Cl)(Cl)Cl": "1 27*3 215 217",
    "Cl[Si](Cl)(Cl)Cl": "27*4 123 216 217",
    "C[Ge](Cl)(Cl)Cl": "1 85",
    "C[Ge](C)(C)C": "1*4 86",
    "C[Sn](C)(C)C": "1*4 83",
    "COB(OC)OC": "2*3 78",
    "C[Al](C)C": "1*3 117",
}
EXPECTED = HYDROCARBONS | HALOGENS | OXYGEN | NITROGEN | OTHER_ELEMENTS


def expand(text):
    terms = (word.partition("*") for word in text.split())
    return sorted(term for term, _, count in terms for _ in range(int(count or 1)))


@pytest.mark.parametrize("smiles", EXPECTED)
def test_groups(smiles):
    estimate = nt.estimate(smiles, method="nannoolal")
    found = sorted(group.id for group in estimate.groups if group.kind != "interaction")
    assert found == expand(EXPECTED[smiles])
    atoms = [atom for group in estimate.groups if group.kind == "group" for atom in group.atoms]
    assert sorted(atoms) == list(range(estimate.mol.GetNumAtoms()))


def test_every_group_and_correction_is_hit():
    hit = {term for text in EXPECTED.values() for term in expand(text)}
    # 118 has no value: it is a refusal, and tested as one.
    assert hit == set(TERMS) - FALLBACK_IDS - set(PAIR_IDS) - {"118"}


SUBSTITUENTS = {
    "OH": "O", "OH(a)": "c1ccc(O)cc1", "COOH": "C(=O)O", "EtherO": "OC", "Epox": "C1CO1",
    "Ester": "OC(C)=O", "Ketone": "C(C)=O", "Alde": "C=O", "AO": "c1ccco1", "Teth": "SC",
    "AtS": "c1cccs1", "SH": "S", "NH2": "N", "NH": "NC", "OCN": "N=C=O", "CN": "C#N",
    "Nitro": "[N+](=O)[O-]", "AN5": "c1ccc[nH]1", "AN6": "c1ccccn1",
}  # fmt: skip


def test_every_interaction_is_found():
    assert set(SUBSTITUENTS) == set(INTERACTION_CLASS.values())
    for pair in set(PAIR_IDS) - {"COOH-NH2"}:
        first, second = (SUBSTITUENTS[name] for name in pair.split("-"))
        groups = nt.estimate(f"C({first})CCC{second}", method="nannoolal").groups
        assert [group.id for group in groups if group.kind == "interaction"] == [pair]


def test_groups_name_their_atoms_in_input_order():
    groups = nt.estimate("CCOC(C)=O", method="nannoolal").groups
    assert [(g.id, g.atoms) for g in groups] == [
        ("1", (0,)), ("7", (1,)), ("45", (2, 3, 5)), ("1", (4,))
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("smiles", "silicon"),
    [("C[Si](C)(C)Cl", 215.3416 + 330.9117), ("C[Si](C)(C)Br", 282.0181 + 419.4959)],
)
def test_boiling_point_uses_the_older_silicon_groups(smiles, silicon):
    expected = (3 * 177.3066 + silicon) / (5**0.6583 + 1.6868) + 84.3395
    assert nt.estimate(smiles, method="nannoolal").Tb == pytest.approx(expected, rel=1e-12)
