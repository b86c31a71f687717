import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nannoolal_thermo as nt
from nannoolal_thermo.equilibrium.azeotropy.search import Search
from nannoolal_thermo.equilibrium.azeotropy.singular_points import obeys_topology
from nannoolal_thermo.separations.ranking import PROCESS_SOLVENTS

ATM = 101325.0


def test_acetone_chloroform_and_methanol_have_four():
    table = nt.azeotropes(["acetone", "chloroform", "methanol"], P=ATM)
    assert list(table["stability"]) == ["unstable node", "unstable node", "saddle", "stable node"]
    assert table["compounds"][2] == ("acetone", "chloroform", "methanol")
    assert all(low < T < high for T, (low, high) in zip(table["T"], table["interval"], strict=True))


def test_ethanol_water_and_cyclohexane_have_a_ternary_heteroazeotrope():
    first = nt.azeotropes(["ethanol", "water", "cyclohexane"]).iloc[0]
    assert (first["kind"], len(first["compounds"]), len(first["liquids"])) == (
        "heterogeneous",
        3,
        2,
    )
    assert first["T"] == pytest.approx(335.5, abs=0.7)


def test_aromatics_have_none():
    table = nt.azeotropes(["benzene", "toluene", "p-xylene"])
    assert table.empty and {"kind", "T", "zs", "uncertain"} <= {*table}


def test_four_compounds_can_have_one_of_their_own():
    table = nt.azeotropes(["ethanol", "water", "benzene", "cyclohexane"])
    assert (len(table["compounds"][0]), table["stability"][0]) == (4, "unstable node")
    assert set(table["stability"][1:]) == {"saddle"}


@settings(max_examples=12)
@given(st.lists(st.sampled_from(PROCESS_SOLVENTS), min_size=3, max_size=3, unique=True))
def test_each_boils_unchanged_in_the_flasher_and_the_map_obeys_the_rule(ids):
    solver, table = nt.flasher(ids), nt.azeotropes(ids)
    for row in table.itertuples():
        state = solver.flash_quietly(zs=list(row.zs), P=ATM, VF=0)
        assert pytest.approx(row.T, abs=1e-3) == state.T
        assert state.gas.zs == pytest.approx(row.zs, abs=1e-4)
    nodes, sizes = table["stability"] != "saddle", table["compounds"].map(len)
    signs = np.where(nodes, 1, -1)
    pure = [one.stability(frozenset(range(3))) for one in Search(solver, None, ATM).points]
    N1 = 3 - pure.count("saddle")
    assert 2 * signs[sizes == 3].sum() + signs[sizes == 2].sum() + N1 == 2


def test_the_rule_notices_a_missing_azeotrope():
    search = Search(nt.flasher(["acetone", "chloroform", "methanol"]), None, ATM).run()
    assert obeys_topology(search.points, frozenset(range(3)))
    assert not obeys_topology(search.points[:-1], frozenset(range(3)))


@pytest.mark.parametrize("ids", [["ethanol", "water"], ["1-butanol", "water"], ["R125", "propane"]])
@pytest.mark.parametrize("fixed", [{"P": 2e5}, {"T": 310.0}])
def test_a_pairs_are_those_of_its_diagram(ids, fixed):
    drawn = nt.phase_diagram(ids, **fixed).azeotropes
    found = nt.azeotropes(ids, **fixed)
    assert [one.kind for one in drawn] == list(found["kind"])
    assert [one.x for one in drawn] == pytest.approx([zs[0] for zs in found["zs"]], abs=1e-4)


def test_one_that_the_intervals_could_remove_is_uncertain():
    assert not nt.azeotropes(["ethanol", "water"])["uncertain"].item()
    table = nt.azeotropes(["ethanol", "benzene", "cyclohexane"])
    assert list(table["uncertain"]) == [len(one) == 3 for one in table["compounds"]]
    assert table["uncertain"].any()  # the ternary lies close to an edge
    assert nt.azeotropes(["ethanol", "water"], model="unifac")["uncertain"].item() is None


def test_a_compound_that_cannot_boil_is_left_out_with_a_warning():
    with pytest.warns(nt.EstimationWarning, match="nitrogen does not boil"):
        assert len(nt.azeotropes(["nitrogen", "ethanol", "water"], T=350.0)) == 1


@pytest.mark.parametrize(
    ("ids", "options", "message"),
    [
        (["no such compound"] * 11, {}, "at most 10 compounds"),
        (["water"], {}, "two or more"),
        (["water", "ethanol", "7732-18-5"], {}, "water is listed twice"),
        (["water", "ethanol"], {"T": 300, "P": 1e5}, "not both"),
        (["water", "ethanol"], {"P": -1}, "P must be"),
    ],
)
def test_bad_input_is_refused(ids, options, message):
    with pytest.raises(nt.EstimationError, match=message):
        nt.azeotropes(ids, **options)
