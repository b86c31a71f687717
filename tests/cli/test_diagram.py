import pytest


def test_the_azeotrope_of_ethanol_and_water_is_listed_and_drawn(run, tmp_path):
    outcome = run("diagram", "ethanol", "water", "-o", tmp_path / "txy.png")
    _, T, _, x = outcome.line("minimum-boiling")
    assert (float(T), 10 * float(x)) == pytest.approx((351.3, 8.9), abs=0.6)
    assert "does not split" in outcome.out
    assert (tmp_path / "txy.png").read_bytes().startswith(b"\x89PNG")


def test_a_heterogeneous_azeotrope_has_its_liquids(run, tmp_path):
    result = run("diagram", "1-butanol", "water", "-o", tmp_path / "txy.svg", "--json").json
    (azeotrope,), (boiling, cold) = result["azeotropes"], result["liquid_splits"]
    assert azeotrope["kind"] == "heterogeneous"
    assert azeotrope["T"] == boiling["T"] == pytest.approx(365.8, abs=1.5)
    assert boiling["xs"][0] < azeotrope["x"] < boiling["xs"][1]
    assert (cold["T"], cold["y"]) == (298.15, None)
    assert result["x"] == sorted(result["x"])
    assert "Two liquids boil" in (tmp_path / "txy.svg").read_text()


def test_a_pressure_diagram_agrees_with_the_flash_and_has_its_band(run):
    result = run("diagram", "acetone", "chloroform", "-T", "50C", "--json").json
    (azeotrope,) = result["azeotropes"]
    assert azeotrope["kind"] == "maximum-boiling"
    assert azeotrope["P"] <= min(result["values"])
    x, P, (low, high) = (result[key][20] for key in ("x", "values", "bubble_intervals"))
    flash = run("flash", "acetone", "chloroform", "-z", x, 1 - x, "-T", "50C", "--VF", 0, "--json")
    assert flash.json["P"] == pytest.approx(P)
    assert flash.json["interval"]["P"] == pytest.approx([low, high])
    assert low < 0.995 * P and high > 1.005 * P


def test_a_model_without_intervals_has_no_band(run):
    result = run("diagram", "benzene", "toluene", "--model", "unifac", "--json").json
    assert result["azeotropes"] == result["liquid_splits"] == []
    assert result["bubble_intervals"] is None


@pytest.mark.parametrize(
    ("arguments", "code", "reason"),
    [
        (["water", "ethanol", "-T", 300, "-P", 1e5], 2, "not allowed with"),
        (["water", "ethanol", "-o", "txy.pdf"], 2, ".png or .svg"),
        (["water", "O"], 1, "two different compounds"),
        (["water", "ethanol", "-T", 900], 1, "above their critical points"),
    ],
)
def test_an_impossible_diagram_is_refused(run, arguments, code, reason):
    outcome = run("diagram", *arguments)
    assert outcome.code == code
    assert reason in outcome.err


def test_three_compounds_have_tie_lines_or_a_map(run, tmp_path):
    assert "Tie lines" in run("diagram", "acetone", "water", "toluene", "-T", "25C").out
    command = ("diagram", "acetone", "methanol", "water", "--model", "unifac")
    result = run(*command, "-o", tmp_path / "map.png", "--json").json
    assert result["azeotropes"][0]["compounds"] == ["acetone", "methanol"]
    assert result["azeotropes"][0]["interval"] == [None, None] and result["residue_curves"]
    assert (tmp_path / "map.png").read_bytes().startswith(b"\x89PNG")
    assert run("diagram", "water").code == 2


def test_solids_add_the_eutectic(run):
    assert "The eutectic is at 2" in run("diagram", "naphthalene", "benzene", "--solids").out
