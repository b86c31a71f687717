import pytest
from chemicals import zs_to_ws

import nannoolal_thermo as nt

NEW = "CC(C)(C)C1(O)CCOC1"
POINTS = [(380.0, 82e3, 0.1), (380.0, 70e3, 0.3), (380.0, 57e3, 0.5), (380.0, 41e3, 0.7)]
MWS = [144.211, 92.138]


def rows(form):
    return "".join(f"{form(*point)}\n" for point in POINTS)


TABLES = {
    "SI": "T (K),P (Pa),x1\n" + rows(lambda T, P, x: f"{T},{P},{x}"),
    "decimal commas under a title": "Run 7 at 106,85 °C\n\np/kPa;x1\n"
    + rows(lambda T, P, x: f"{P / 1e3};{x}".replace(".", ",")),
    "the other's mass percent": "t/°C\tP (mmHg)\twt% toluene\n"
    + rows(lambda T, P, x: f"{T - 273.15}\t{P / 133.322}\t{100 * zs_to_ws([x, 1 - x], MWS)[1]}"),
    "mole percent": "Temperature [K],Pressure [bar],x1 (mol%)\n"
    + rows(lambda T, P, x: f"{T},{P / 1e5},{100 * x}"),
}


@pytest.fixture
def fit(run, tmp_path):
    def fit(text, *options):
        (table := tmp_path / "vle.csv").write_text(text, encoding="utf-8")
        return run("fit", NEW, "toluene", table, *options)

    return fit


@pytest.mark.parametrize("name", TABLES)
def test_a_laboratorys_table_is_read_in_its_own_units(fit, name):
    found = [(p["T"], p["measured"], p["x1"]) for p in fit(TABLES[name], "--json").json["points"]]
    assert found == [pytest.approx(point, rel=1e-4) for point in POINTS]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("T (K),P (kPa),fraction\n380,57,0.5\n", "by mole or by mass"),
        ("T (K),P (kPa),x1\n380,57,50\n", "If it is in percent"),
        ("T,x1,HE (J/mol)\n25,0.5,400\n", "too low for kelvin"),
        ("T (K),x1\n380,0.5\n", "make no kind of point"),
        ("T (K),P (kPa),x1\n380,57,0.5\n380,,0.7\n", "line 3"),
        ("", "empty"),
    ],
)
def test_an_ambiguous_table_is_refused_with_its_cause(fit, tmp_path, text, cause):
    outcome = fit(text, "-o", tmp_path / "mine.json")
    assert outcome.code == 1 and cause in outcome.err
    assert not (tmp_path / "mine.json").exists()


def test_every_later_command_follows_the_saved_points(run, fit, tmp_path):
    mine = tmp_path / "mine.json"
    assert "Error after" in fit(TABLES["SI"], "-o", mine, "--plot", tmp_path / "fit.png").out
    assert (tmp_path / "fit.png").read_bytes().startswith(b"\x89PNG")
    pair, own = (NEW, "toluene"), ("--compounds", mine, "--json")
    assert run("flash", *pair, "-T", 380, "--VF", 0, *own).json["P"] == pytest.approx(
        57e3, rel=0.01
    )
    assert len(run("diagram", *pair, "-T", 380, *own).json["own_points"]) == 4
    assert "your" not in nt.flasher([f"smiles={NEW}", "toluene"]).source
    again = fit(TABLES["SI"], "-o", mine)
    assert again.code == 1 and "--compounds" in again.err
