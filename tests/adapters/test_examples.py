import re
import runpy
from pathlib import Path

import pytest
from thermo import Chemical

import nannoolal_thermo as nt

EXAMPLES = Path(__file__).parents[2] / "examples"
SMILES = "CCCCOCCCC(C)(C)CO"


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda name: runpy.run_path(str(EXAMPLES / f"{name}.py"), run_name="__main__")


def test_flash_unmeasured_runs_on_the_base_install(run_python):
    output = run_python(EXAMPLES / "flash_unmeasured.py")
    assert f"{nt.estimate(SMILES).Tc:.4g}" in output
    assert 0.3 < float(re.search(r"vapour fraction +(\S+)", output)[1]) < 0.5


def test_chemical_and_mixture(run):
    result = run("chemical_and_mixture")
    pure, mixture = result["pure"], result["mixture"]
    for name in ("rho", "Cp", "mu", "sigma", "k"):
        low, high = sorted(
            getattr(chemical, name) for chemical in (pure, Chemical("toluene", T=350.0))
        )
        assert 0.95 * low < getattr(mixture, name) < 1.05 * high


def test_flash_specifications(run):
    results = run("flash_specifications")["results"]
    assert len(results) == 9
    phases = {"pure": "L", "with ethanol": "VL", "with water, N2": "VLL"}
    for (label, _), states in results.items():
        assert states["TP"].phase == phases[label]
        assert pytest.approx([states["TP"].T] * 2, abs=0.01) == [states["PH"].T, states["PS"].T]
        assert pytest.approx(0.9) == states["VF"].VF
        assert states["VF"].T > states["TP"].T


def test_unifac_flash(run, capsys):
    results = run("unifac_flash")["results"]
    assert list(results) == ["unifac", "auto"]
    for state in results.values():
        assert 371.6 < state.T < 400.0  # above heptane's own boiling point
        assert 1.05 < state.liquid0.gammas()[1] < 2.0
    assert "no parameters for CNO2 with DMSO" in capsys.readouterr().out


def test_txy_diagram(run, tmp_path):
    diagram = run("txy_diagram")["diagram"]
    assert diagram.values[0] == pytest.approx(nt.estimate(SMILES).Tb, rel=0.02)
    assert diagram.values[-1] == pytest.approx(489.5, abs=0.5)  # dodecane's boiling point
    assert diagram.y[10] > diagram.x[10]
    assert (tmp_path / "txy.png").read_bytes().startswith(b"\x89PNG")


def test_solvent_screen(run):
    rows = run("solvent_screen")["rows"]
    assert rows[-1][1] == SMILES  # the least polar is the least selective
    assert rows[-1][2] == pytest.approx(nt.estimate(SMILES).Tb, abs=0.01)


@pytest.mark.xfail(strict=True, reason="the liquid's fitted spline boils 0.002 K below Tb")
def test_the_flasher_boils_at_exactly_the_estimated_boiling_point(run):
    rows = run("solvent_screen")["rows"]
    assert rows[-1][2] == pytest.approx(nt.estimate(SMILES).Tb)


def test_own_measurements(run):
    result = run("own_measurements")
    assert result["solvent"].Psat == pytest.approx(1200.0, rel=0.01)
    assert result["table"].loc["Tb", "origin"] == "user"


def test_coolprop_fluid(run):
    result = run("coolprop_fluid")
    assert result["Tb"] == pytest.approx(nt.estimate(SMILES).Tb, rel=0.02)
    assert 2e5 < result["bubble_pressure"] < 4e5


def test_worker_processes(run_python):
    Tb = nt.estimate("CCCCCOCCCC(C)(C)CO").Tb
    lines = run_python(EXAMPLES / "worker_processes.py").splitlines()
    assert lines == ["my solvent: 525.0 K", f"smiles=CCCCCOCCCC(C)(C)CO: {Tb:.1f} K"]


def test_pump_and_cooler(run):
    result = run("pump_and_cooler")
    hydraulic = result["FLOW"] * (6e5 - 101325) / result["inlet"].rho_mass()
    assert result["power"] == pytest.approx(hydraulic / 0.65, rel=0.005)
    cooling = result["pumped"].T - result["cooled"].T
    assert result["duty"] == pytest.approx(2 * result["liquid"].Cp_mass() * cooling, rel=0.01)
    assert result["low"] < result["area"](result["mu"]) < result["high"]
