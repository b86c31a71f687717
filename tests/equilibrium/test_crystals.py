"""A measured crystal belongs to one stereoisomer, and gives back what was measured of it."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nannoolal_thermo as nt
from nannoolal_thermo.structure.stereo import configuration, may_be_same

pytestmark = pytest.mark.filterwarnings("ignore::nannoolal_thermo.EstimationWarning")

ALDITOL = "OC[C{}H](O)[C{}H](O)[C{}H](O)[C{}H](O)CN"
MARKS = st.lists(st.booleans(), min_size=4, max_size=4)


def alditol(marks):
    return configuration(ALDITOL.format(*("@@" if one else "@" for one in marks)))


@settings(max_examples=40)
@given(MARKS, MARKS)
def test_only_mirror_images_share_a_configuration(one, other):
    is_same = other in (one, [not mark for mark in one])
    assert (alditol(one) == alditol(other)) == may_be_same(alditol(one), alditol(other)) == is_same
    assert may_be_same(alditol(one), configuration("OCC(O)C(O)C(O)C(O)CN"))


def test_maleic_acid_does_not_get_the_solubility_of_fumaric_acid():
    maleic, fumaric = (nt.solubility(f"{name} acid", "water") for name in ("maleic", "fumaric"))
    assert "its measured solubilities" in fumaric.source
    assert "its measured solubilities" not in maleic.source
    assert maleic > fumaric.interval[1]


@pytest.mark.xfail(strict=True, reason="its interval ends at a mole fraction of 0.025")
def test_maleic_acids_interval_holds_its_solubility():
    maleic, fumaric = (nt.solubility(f"{name} acid", "water") for name in ("maleic", "fumaric"))
    assert maleic > fumaric.interval[1] and maleic.interval[1] > 0.1  # it dissolves to some 40 wt%


def test_the_users_crystal_stays_with_its_isomer():
    cis, trans = (f"smiles=OC(=O)/C=C{mark}c1ccc(Br)s1" for mark in "\\/")
    with nt.registered():
        nt.add_mixture_data([trans, "ethanol"], solubility=[(298.15, 0.004)])
        sources = [nt.solubility(one, "ethanol").source for one in (trans, cis)]
    assert ["corrected by your solubilities" in one for one in sources] == [True, False]


@pytest.mark.parametrize(
    ("solid", "x"),
    [
        ("adipic acid", 0.00307),  # doi:10.1016/0021-9614(87)90139-X; its tables' Hfus differ
        ("pentaerythritol", 0.0097),  # BigSolDB; a plastic crystal
        ("sucrose", 0.0998),  # AqSolDB's 2,100 g, in a litre of water
    ],
)
def test_a_solid_that_is_measured_in_water_has_its_solubility(solid, x):
    found = nt.solubility(solid, "water")
    assert found == pytest.approx(x, rel=0.25) and found.interval[0] < x < found.interval[1]


@pytest.mark.parametrize("polyol", ["OCC(CO)(CO)CO", "CC(CO)(CO)CO", "OCC(CO)(CO)CCO"])
@pytest.mark.parametrize("T", [283.15, 333.15])
def test_a_plastic_crystals_low_solubility_makes_no_polyol_oil_out(polyol, T):
    assert "oiling out" not in nt.solubility(f"smiles={polyol}", "water", T).source


def test_ice_forms_first_in_a_syrup():
    T = nt.freezing_point(["sucrose", "water"], [0.022, 0.978])
    ideal = 273.15 - 1.86 * 0.022 / 0.978 * 55.51
    assert T.source.startswith("solid water") and abs(T - ideal) < 1.5


def test_an_unmeasured_plastic_crystal_may_be_far_less_soluble():
    with nt.registered():
        nt.add_compound("OCC(CO)(CO)CCl", "plastic", Tm=470.0, Hfus=5e3)
        nt.add_compound("OCC(CO)(CO)CBr", "usual", Tm=470.0, Hfus=25e3)
        plastic, usual = (nt.solubility(one, "acetone") for one in ("plastic", "usual"))
    assert "less soluble form" in plastic.source and "less soluble form" not in usual.source
    assert plastic.interval[0] < usual.interval[1] < plastic.interval[1]
