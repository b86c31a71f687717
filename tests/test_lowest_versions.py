"""A short walk through the product, which CI also takes on the lowest versions that we declare.

As a script, it prints those versions for pip.
"""

import ast
import re
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
LIGHT_EXTRAS = ("coolprop", "plot", "excel", "parquet", "train", "fast")
NEW = "CCCCOCCCC(C)(C)CO"


def requirements(*extras):
    optional = PROJECT["optional-dependencies"]
    return [*PROJECT["dependencies"], *(line for extra in extras for line in optional[extra])]


def test_every_library_that_is_imported_on_loading_is_declared():
    declared = {re.match(r"[\w-]+", line)[0].lower() for line in requirements()}
    # These files are loaded only with their extra.
    optional = {"pyscf", "geometric", "thermosteam", "idaes", "pyomo"}
    imported = set()
    for path in [*(ROOT / "nannoolal_thermo").rglob("*.py"), *(ROOT / "adapters").rglob("*.py")]:
        for node in ast.parse(path.read_text("utf-8")).body:
            if isinstance(node, ast.Import | ast.ImportFrom):
                imported.add(getattr(node, "module", node.names[0].name).partition(".")[0])
    ours = {"nannoolal_thermo", "nannoolal_adapters"}
    assert imported - sys.stdlib_module_names - ours - optional == declared - {"loky"}


def test_every_kernel_compiles_and_a_ternary_is_drawn():
    import nannoolal_thermo as nt
    from nannoolal_thermo.compiled.kernels import has_compiler, uncompiled_kernels

    for compile_kernel in uncompiled_kernels():
        compile_kernel()
    assert has_compiler() and uncompiled_kernels() == []
    assert nt.phase_diagram(["acetone", "methanol", "water"], P=1e5).picture("png")[1:4] == b"PNG"


def test_an_estimate_a_flash_and_a_solubility():
    import nannoolal_thermo as nt

    e = nt.estimate("CCCCO")
    assert abs(e.Tb - 390.8) < 4 and abs(e.rhol(298.15) - 806) < 15
    state = nt.flasher(["ethanol", "water"]).flash(P=101325, VF=0, zs=[0.1, 0.9])
    assert abs(state.T - 359.6) < 2
    assert 0.2 < nt.solubility("naphthalene", "toluene") < 0.4
    assert nt.binary_parameters(["water", "THF"], stored=False)["error"][0] < 0.02


def test_the_plugin():
    import thermo
    from CoolProp.CoolProp import PropsSI

    import nannoolal_thermo as nt

    with nt.registered():
        assert thermo.Chemical(f"smiles={NEW}").Tb == nt.estimate(NEW).Tb
    fluid = nt.to_coolprop(f"smiles={NEW}")
    assert abs(PropsSI("T", "P", 101325, "Q", 0, f"PR::{fluid}") - nt.estimate(NEW).Tb) < 10


def test_the_commands_write_their_files(tmp_path, monkeypatch):
    import nannoolal_thermo as nt
    from nannoolal_thermo.cli import main

    monkeypatch.chdir(tmp_path)
    Path("in.csv").write_text(f"name,Tb (K)\nanisole,\n{NEW},525\n")
    for command in (
        "batch in.csv -o out.xlsx --lookup",
        "batch in.csv -o out.parquet",
        "calibrate in.csv -o out.npz",
        "diagram ethanol water -o out.png",
    ):
        assert main(command.split()) == 0, command
    assert abs(nt.estimate(NEW, calibration="out.npz").Tb - 525) < 4


if __name__ == "__main__":
    print(*(line.replace(">=", "==") for line in requirements(*LIGHT_EXTRAS)))
