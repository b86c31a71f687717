import itertools
import math

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nannoolal_thermo as nt
from nannoolal_thermo.separations.extractants import kremser_stages

pytestmark = pytest.mark.filterwarnings("ignore::nannoolal_thermo.EstimationWarning")

NEW = "smiles=CC(C)(C)C1(O)CCOC1"


@pytest.fixture(scope="module")
def extractants():
    return nt.rank_extractants(NEW, "water")


def test_the_best_extractant_leads_and_miscible_solvents_come_last(extractants):
    ranked, rest = (extractants[extractants["error"].isna() == one] for one in (True, False))
    assert isinstance(extractants, pd.DataFrame) and len(extractants) == 55
    assert ranked["distribution"].is_monotonic_decreasing and ranked.index.max() < rest.index.min()
    assert {"ethanol", "acetone", "tetrahydrofuran", "water"} <= {*rest["solvent"]}
    assert rest["error"].str.contains("mix in all proportions").all()
    for name in ("distribution", "selectivity", "stages", "solvent_loss"):
        assert ranked[name].between(ranked[f"{name}_low"], ranked[f"{name}_high"]).all()


def test_a_row_is_what_the_flasher_gives(extractants):
    row = extractants.set_index("solvent").loc["ethyl acetate"]
    state = nt.flasher([NEW, "water", "ethyl acetate"]).flash(
        T=298.15, P=101325, zs=[1e-8, 0.5, 0.5]
    )
    extract, raffinate = sorted(state.liquids, key=lambda one: one.zs[1])
    K, of_water, _ = (a / b for a, b in zip(extract.ws(), raffinate.ws(), strict=True))
    found = row[["distribution", "selectivity", "solvent_loss"]].tolist()
    assert found == pytest.approx([K, K / of_water, raffinate.ws()[2]], rel=1e-4)
    assert row["density_difference"] == pytest.approx(
        extract.rho_mass() - raffinate.rho_mass(), abs=12
    )
    assert row["Tb_difference"] == pytest.approx(row["Tb"] - nt.estimate(NEW[7:]).Tb)


@given(st.floats(0.3, 30), st.integers(1, 6))
def test_the_stages_are_those_of_a_cascade(factor, count):
    left = 1 / sum(factor**k for k in range(count + 1))
    assert kremser_stages(factor, 1 - left) == pytest.approx(count, rel=1e-4)


def test_too_little_solvent_never_reaches_the_recovery():
    few, many = (
        nt.rank_extractants("acetone", solvents="toluene", solvent_ratio=r) for r in (0.2, 20)
    )
    assert few["stages"].item() == math.inf > 3 > many["stages"].item()


def test_a_refused_solvent_keeps_its_row_under_the_users_name():
    solvents = ["DMSO", "no such thing", "NaCl", {"hexane": 1, "1-octanol": 1}, "phenol", "MIBK"]
    table = nt.rank_extractants("phenol", solvents=solvents)
    order = ["MIBK", "1 hexane + 1 1-octanol", "no such thing", "NaCl", "phenol", "DMSO"]
    assert list(table["solvent"]) == order
    assert list(table["error"].notna()) == [False] * 2 + [True] * 4


def test_the_carrier_need_not_be_water():
    table = nt.rank_extractants("toluene", "heptane", 313.15, ["sulfolane", "water", "benzene"])
    assert list(table["solvent"]) == ["sulfolane", "water", "benzene"]
    assert 5 < table["selectivity"][0] < 60


def test_the_users_data_change_the_ranking():
    def K():
        return nt.rank_extractants(NEW, solvents=["hexane"])["distribution"].item()

    before, gamma = K(), nt.activity_model([NEW, "hexane"], [0, 1]).gammas()[0]
    nt.add_mixture_data([NEW, "hexane"], gamma_infinite=[(298.15, gamma / 1.5)])
    assert K() == pytest.approx(1.5 * before, rel=0.1)


def test_entrainers_are_sorted_by_their_use():
    solvents = ["methanol", "NaCl", "cyclohexane", "ethylene glycol", "water"]
    table = nt.rank_entrainers("ethanol", "water", P=101325, solvents=solvents)
    assert list(table["solvent"]) == ["ethylene glycol", "cyclohexane", "methanol", "NaCl", "water"]
    glycol, cyclohexane = table.iloc[0], table.iloc[1]
    assert (glycol["overhead"], glycol["azeotropes"], glycol["splits"]) == ("ethanol", "", "")
    state = nt.flasher(["ethanol", "water", "ethylene glycol"]).flash(
        P=101325, VF=0, zs=[0.15, 0.15, 0.7]
    )
    assert glycol["relative_volatility"] == pytest.approx(state.gas.zs[0] / state.gas.zs[1])
    assert glycol["relative_volatility_low"] > table.attrs["relative_volatility"]
    assert "heterogeneous with ethanol and water at 335" in cyclohexane["azeotropes"]
    assert cyclohexane["splits"] == "water" and table["error"][3:].notna().all()


def test_an_entrainer_can_reverse_the_volatility():
    table = nt.rank_entrainers("acetone", "methanol", solvents=["water", "chlorobenzene"])
    assert dict(zip(table["solvent"], table["overhead"], strict=True)) == {
        "water": "acetone",
        "chlorobenzene": "methanol",
    }


def test_a_ranking_draws_itself_and_a_name_stays_text(extractants):
    assert len(extractants.head(7).figure().axes[0].get_yticklabels()) == 7
    table = nt.rank_entrainers("ethanol", "water", solvents=["glycerol"]).assign(solvent=r"$\nope$")
    assert table.picture("png").startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: nt.rank_extractants("phenol", solvents=itertools.repeat("x")), "at most 500"),
        (lambda: nt.rank_entrainers("ethanol", "water", solvents=["x"] * 501), "at most 500"),
        (lambda: nt.rank_extractants("phenol", solvents=[]), "empty"),
        (lambda: nt.rank_extractants("phenol", solvents=3), "a list"),
        (lambda: nt.rank_extractants("phenol", recovery=99), "recovery must be"),
        (lambda: nt.rank_extractants("phenol", T=25), "K"),
        (lambda: nt.rank_extractants("water", "water"), "both the solute"),
        (lambda: nt.rank_extractants("NaCl"), "salt"),
        (lambda: nt.rank_entrainers("water", "water"), "listed twice"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(nt.EstimationError, match=message):
        call()
