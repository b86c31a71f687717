import chemicals
import pytest

import nannoolal_thermo as nt

UNLISTED = "CCCCOCCCC(C)(C)CO"


@pytest.mark.parametrize("model", ["auto", "PR", "SRK", "UNIFAC"])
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


def test_a_liquid_that_splits_is_split_under_every_specification(run):
    feed = ("flash", "hexane", "water", "-P", "1atm", "--model", "UNIFAC", "--json")
    phases = run(*feed, "-T", "25C").json["phases"]
    assert sorted(round(one["zs"][0], 1) for one in phases) == [0, 1]
    boiling = run(*feed, "--VF", 0).json
    assert [one["phase"] for one in boiling["phases"]] == ["vapour", "liquid", "liquid"]
    assert boiling["T"] == pytest.approx(334.8, abs=0.5)


def test_unifac_is_refused_where_a_parameter_is_missing(run):
    code, _, err = run(
        "flash", "CS(C)=O", "CC[N+](=O)[O-]", "-T", 400, "--VF", 0, "--model", "UNIFAC"
    )
    assert code == 1
    assert "no parameters for" in err


def boil_a_tenth_of_ethanol(run):
    return run("flash", "ethanol", "water", "-z", 0.1, 0.9, "-P", "1atm", "--VF", 0, "--json").json


def test_a_tenth_of_ethanol_in_water_boils_as_measured(run):
    result = boil_a_tenth_of_ethanol(run)
    assert result["T"] == pytest.approx(359.6, abs=1)
    low, high = result["interval"]["T"]
    assert low < result["T"] < high < low + 20


def test_its_interval_holds_the_measured_boiling_point(run):
    low, high = boil_a_tenth_of_ethanol(run)["interval"]["T"]
    assert low < 359.6 < high < low + 20


def test_butanol_and_water_split_as_measured(run):
    feed = ("1-butanol", "water", "-z", 0.3, 0.7)
    phases = run("flash", *feed, "-P", "1atm", "-T", 298.15, "--json").json["phases"]
    lean, rich = sorted(one["zs"][0] for one in phases)
    assert lean == pytest.approx(0.019, rel=0.35)
    assert rich == pytest.approx(0.49, abs=0.08)


def test_acetone_and_chloroform_boil_above_both(run):
    outcome = run("flash", "acetone", "chloroform", "-z", 0.35, 0.65, "-P", "1atm", "--VF", 0)
    assert float(outcome.line("T =")[2]) == pytest.approx(337.5, abs=1)


@pytest.mark.parametrize("solute", ["caffeine", "67-47-0"])
def test_the_default_answers_with_an_interval_where_unifac_cannot(run, solute):
    command = ("flash", solute, "water", "-z", 0.001, 0.999, "-P", "1atm", "--VF", 0)
    assert run(*command, "--model", "UNIFAC").code == 1
    result = run(*command, "--json").json
    liquid = result["phases"][1]
    low, high = liquid["gamma_intervals"][0]
    assert low < liquid["gammas"][0] < high
    assert result["T"] == pytest.approx(373.15, abs=0.1)
    assert "90% interval" in run(*command).out


def test_a_gas_a_zero_and_a_solid_are_reported(run):
    feed = ("nitrogen", "naphthalene", "ethanol", "water", "-z", 1, 5, 5, 0)
    result = run("flash", *feed, "-T", "25C", "-P", "1atm", "--json").json
    assert "Henry's law for nitrogen" in result["source"]
    assert any("Solid naphthalene" in text for text in result["warnings"])
    assert all(phase["zs"][3] == 0 for phase in result["phases"])


def test_a_formula_with_one_meaning_is_read_and_an_ambiguous_name_is_refused(run):
    state = ("-T", 300, "-P", "1atm", "--json")
    assert run("flash", "CO2", "H2O", "N2", *state).json["CASs"][1] == "7732-18-5"
    assert "ambiguous" in run("flash", "xylene", "water", *state).err


def test_the_stream_table_has_each_phases_properties_with_sources(run):
    feed = ("flash", "methanol", "water", "-z", 40, 60, "--mass", "-T", "20C", "-P", "1atm")
    outcome = run(*feed)
    assert float(outcome.line("Density")[2]) == pytest.approx(934.6, rel=0.005)
    assert "fitted to the measurements of methanol with water" in outcome.out
    vapour, liquid = run(*feed[:7], "-P", "1atm", "--VF", 0.5, "--json").json["phases"]
    assert len(liquid["properties"]) == 6 and len(vapour["properties"]) == 5


def test_a_duty_or_an_enthalpy_gives_the_outlet(run):
    feed = ("flash", "ethanol", "water", "-P", "1atm", "--json")
    cold, hot = run(*feed, "-T", "25C").json, run(*feed, "--VF", 0.4).json
    heated = run(*feed, "-T", "25C", "--duty", f"{(hot['H'] - cold['H']) / 1e3}kJ/mol").json
    assert [heated["VF"], run(*feed, f"--enthalpy={hot['H']}").json["VF"]] == pytest.approx(
        [0.4] * 2
    )
    valve = run(
        "flash",
        "water",
        "-T",
        "150C",
        "-P",
        "10bar",
        "--duty",
        0,
        "--outlet-pressure",
        "1atm",
        "--json",
    )
    assert valve.json["VF"] == pytest.approx(0.0945, abs=0.002)  # from the steam tables
    assert "goes with --duty" in run(*feed, "-T", "25C", "--outlet-pressure", "1bar").err
