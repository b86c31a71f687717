import chemicals
import pytest

import nannoolal_thermo as nt

UNLISTED = "CCCCOCCCC(C)(C)CO"


@pytest.mark.parametrize("model", ["PR", "SRK", "UNIFAC"])
def test_an_unlisted_compound_flashes_and_the_moles_balance(run, model):
    command = ("flash", UNLISTED, "ethanol", "-z", 1, 3, "-T", 400, "-P", "1atm", "--model", model)
    result = run(*command, "--json").json
    vapour, liquid = result["phases"]
    assert vapour["zs"][0] < 0.05 and liquid["zs"][0] > 0.5
    assert sum(one["fraction"] * one["zs"][0] for one in (vapour, liquid)) == pytest.approx(0.25)
    origins = {(row["compound"], row["origin"]) for row in result["inputs"]}
    assert origins == {(UNLISTED, "estimated"), ("ethanol", "stored")}
    assert "NANNOOLAL" not in chemicals.Tc_methods("64-17-5")


def test_a_pure_compound_boils_at_its_boiling_point(run):
    result = run("flash", UNLISTED, "-P", "1atm", "--VF", 0.5, "--json").json
    assert result["T"] == pytest.approx(nt.estimate(UNLISTED).Tb, rel=0.02)


def test_ethanol_and_water_have_their_azeotrope(run):
    # 95.6% of ethanol by mass, boiling at 351.3 K.
    feed = ("ethanol", "water", "-z", 95.6, 4.4, "--mass")
    outcome = run("flash", *feed, "-P", "1atm", "--VF", 0, "--model", "unifac")
    assert float(outcome.line("T =")[2]) == pytest.approx(351.3, abs=0.3)
    assert [float(x) for x in outcome.line("ethanol")[1:]] == pytest.approx([0.895] * 3, abs=0.005)


def test_a_liquid_that_splits_is_split_or_warned_of(run):
    feed = ("flash", "hexane", "water", "-P", "1atm", "--model", "UNIFAC", "--json")
    phases = run(*feed, "-T", "25C").json["phases"]
    assert sorted(round(one["zs"][0], 1) for one in phases) == [0, 1]
    assert any("split in two" in text for text in run(*feed, "--VF", 0).json["warnings"])


def test_unifac_is_refused_where_a_parameter_is_missing(run):
    code, _, err = run(
        "flash", "CS(C)=O", "CC[N+](=O)[O-]", "-T", 400, "--VF", 0, "--model", "UNIFAC"
    )
    assert code == 1
    assert "no parameters for" in err
