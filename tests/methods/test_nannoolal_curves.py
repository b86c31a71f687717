import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nannoolal_thermo as nt


def published(smiles, **known):
    return nt.estimate(smiles, method="nannoolal", **known)


@given(st.sampled_from(["CCCCCC", "CCCCO", "OCCO", "Clc1ccccc1"]), st.floats(0.45, 1.19))
def test_Tsat_inverts_Psat(smiles, reduced):
    estimate = published(smiles)
    T = reduced * estimate.Tb
    assert estimate.Tsat(estimate.Psat(T)) == pytest.approx(T, rel=1e-10)


@pytest.mark.parametrize("smiles", ["CCCCCC", "CCCCO"])
def test_Hvap_follows_clapeyron(smiles):
    e, T = published(smiles), 320.0
    slope = np.log(e.Psat(T + 1e-3) / e.Psat(T - 1e-3)) / 2e-3
    dZ = np.sqrt(1 - e.Psat(T) / e.Pc / (T / e.Tc) ** 3)
    assert e.Hvap(T) == pytest.approx(8.314462618 * T**2 * slope * dZ, rel=1e-6)


def test_Hvap_of_hexane_is_near_the_measured_value():
    # The CRC Handbook's value, within the thesis's mean error (section 8.6.4).
    assert published("CCCCCC", Tb=341.88).Hvap(341.88) == pytest.approx(28.85e3, rel=0.025)


@given(st.sampled_from(["CCCCCCO", "CCOC(C)=O"]), st.floats(290, 330), st.floats(50, 5e4))
def test_one_point_anchors_the_vapour_pressure(smiles, T, P):
    estimate = published(smiles, Psat_points=[(T, P)])
    assert estimate.Psat(T) == pytest.approx(P, rel=1e-10)
    assert "anchored" in estimate.source("Tb")


def test_several_points_give_the_mean_boiling_point():
    points = [(300.0, 2000.0), (340.0, 15000.0)]
    each = [published("CCCCCCCC", Psat_points=[point]).Tb for point in points]
    assert published("CCCCCCCC", Psat_points=points).Tb == pytest.approx(np.mean(each))


def test_a_point_beside_a_known_Tb_sets_the_slope():
    estimate = published("CCCCCCCC", Tb=398.8, Psat_points=[(300.0, 1500.0)])
    assert estimate.Psat([300.0, 398.8]) == pytest.approx([1500.0, 101325.0])


def test_one_point_anchors_the_viscosity():
    assert published("CCNCC", mul_points=[(308.15, 2.574e-4)]).mul(308.15) == pytest.approx(
        2.574e-4
    )


def test_a_temperature_outside_the_range_warns():
    estimate = published("CCCCCC")
    with pytest.warns(nt.EstimationWarning, match="outside the range of Psat"):
        assert estimate.Psat(1.3 * estimate.Tb) > 101325


def test_a_group_without_a_value_leaves_no_estimate():
    estimate = published("CC=CCC")
    assert estimate.Vc is None and estimate.Tc > estimate.Tb
    assert "group 58" in estimate.source("Vc")
    assert any("group 58" in warning for warning in estimate.warnings)
    with pytest.raises(nt.EstimationError, match="no estimate of mul.*group 84"):
        published("C[As](Cl)Cl").mul(300.0)


def test_doubted_and_missing_parameters_warn():
    assert any("doubts" in w and "group 103" in w for w in published("O=C1OCCO1").warnings)
    assert any("missing" in w and "Ester-OH" in w for w in published("CC(=O)OCCO").warnings)
    assert published("Cc1ccc(C)cc1").warnings == ()


def test_Tc_is_withheld_where_it_falls_below_Tb():
    assert published("C" * 66).Tc > published("C" * 66).Tb
    estimate = published("C" * 67)
    assert estimate.Tc is None and "not above Tb" in estimate.source("Tc")


@pytest.mark.parametrize(
    ("smiles", "cause", "atoms"),
    [
        ("CC(=O)C(C)=O", "1,2-diketone", (1, 2, 3, 5)),
        ("NCCC(=O)O", "COOH and NH2", (0, 3, 4, 5)),
        ("CN=NC", "covers N1, N2", (1, 2)),
        ("CC[Hg]CC", "covers Hg2", (2,)),
        ("O", "covers O0", (0,)),
    ],
)
def test_refusals_name_the_cause_and_the_atoms(smiles, cause, atoms):
    with pytest.raises(nt.EstimationError, match=cause) as refusal:
        published(smiles)
    assert refusal.value.atoms == atoms
