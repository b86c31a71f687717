import pandas as pd
import pytest

import nannoolal_thermo as nt


def test_extractants_are_printed_written_and_drawn(run, tmp_path):
    table, plot = tmp_path / "table.csv", tmp_path / "plot.svg"
    outcome = run(
        "separate",
        "phenol",
        "water",
        "ethanol",
        "Cc1ccccc1",
        "=nothing",
        "-T",
        "40C",
        "-o",
        table,
        "--plot",
        plot,
    )
    expected = nt.rank_extractants("phenol", T=313.15, solvents=["toluene"])["distribution"].item()
    assert float(outcome.line("Cc1ccccc1")[1]) == pytest.approx(expected, rel=0.005)
    assert "ethanol and water mix in all proportions" in outcome.out
    assert list(pd.read_csv(table)["solvent"]) == ["Cc1ccccc1", "'=nothing", "ethanol"]
    assert plot.read_text().startswith("<?xml")


def test_entrainers_come_from_a_list(run, tmp_path):
    (listed := tmp_path / "solvents.csv").write_text("name\ncyclohexane\nunobtainium\nglycerol\n")
    command = ("separate", "ethanol", "water", "--by", "distillation", "--solvents", listed)
    assert [row["use"] for row in run(*command, "--json").json["solvents"]] == [
        "extractive",
        "heteroazeotropic",
        None,
    ]
    assert "splits from water" in " ".join(run(*command).out.split())


def test_an_option_of_the_other_separation_is_refused(run):
    outcome = run("separate", "ethanol", "water", "-P", "1bar")
    assert outcome.code == 2 and "--pressure goes with --by distillation" in outcome.err
