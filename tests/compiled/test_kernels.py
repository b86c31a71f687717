import json
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nannoolal_thermo as nt
from nannoolal_thermo.activity.contact.liquids import WarmSolver, affinities
from nannoolal_thermo.activity.quasichemical import solve_local_compositions
from nannoolal_thermo.compiled import kernels, stacks
from nannoolal_thermo.equilibrium.phase_amounts import phase_amounts

ROOT = Path(__file__).parents[2]
# A small kernel is called often enough to be compiled, and says how often it was not.
SMALL = """
from nannoolal_thermo.compiled import kernels
from nannoolal_thermo.phases.peng_robinson import residual
for _ in range({calls}):
    found = residual(6.0, 0.01, "vapour").g
print(round(found, 6), kernels._Policy.plain_calls, any(e.is_compiled for e in kernels._ENTRIES))
"""


def python(*arguments, **variables):
    path = os.pathsep.join(map(str, [ROOT, ROOT / "adapters"]))
    environment = os.environ | {"PYTHONPATH": path, "NUMBA_DISABLE_JIT": "0"} | variables
    done = subprocess.run(
        [sys.executable, *arguments], env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr[-3000:]
    return done.stdout


def small(calls, folder, **variables):
    """The result, the calls that were not compiled, and whether it was in the end."""
    only_there = {
        "NUMBA_CACHE_DIR": str(folder),
        "NUMBA_CACHE_LOCATOR_CLASSES": "UserProvidedCacheLocator",
    }
    return python("-c", SMALL.format(calls=calls), **only_there, **variables).split()


def test_results_agree_with_and_without_numba():
    script = Path(__file__).with_name("results.py")
    fast, plain = (json.loads(python(script, NUMBA_DISABLE_JIT=off)) for off in "01")
    assert all(fast["compiled"]) and not any(plain["compiled"]) and fast["declined"] == []
    assert fast["values"] == pytest.approx(plain["values"], rel=1e-9, abs=1e-11)


def test_a_short_job_does_not_compile_a_long_one_does_and_the_next_loads_it(tmp_path):
    value, *short = small(10, tmp_path)
    assert short == ["10", "False"]
    assert small(1000, tmp_path) == [value, str(kernels.PATIENCE + 1), "True"]
    assert small(10, tmp_path) == [value, "1", "True"]
    assert small(1000, tmp_path, NUMBA_DISABLE_JIT="1") == [value, "0", "False"]
    for stored in tmp_path.rglob("*.nb?"):
        stored.write_bytes(stored.read_bytes()[:50])
    assert small(10, tmp_path)[0] == value and not list(tmp_path.rglob("*.nb?"))


def test_a_cache_that_cannot_be_written_is_no_error(tmp_path):
    (tmp_path / "file").touch()
    assert small(1000, tmp_path / "file" / "cache")[2] == "True"


@pytest.mark.parametrize(
    ("command", "check"),
    [
        ("flash ethanol water -P 1atm --VF 0.5", "'numba' not in sys.modules"),
        ("diagram ethanol water", "not any(one.is_compiled for one in kernels._ENTRIES)"),
    ],
)
def test_a_command_never_waits_for_the_compiler(command, check, tmp_path):
    code = (
        "import sys; from nannoolal_thermo.cli import main; from nannoolal_thermo.compiled import "
        f"kernels; main({command.split()}); print({check})"
    )
    assert python("-c", code, NUMBA_CACHE_DIR=str(tmp_path)).split()[-1] == "True"


def test_every_module_with_a_kernel_names_the_cache():
    package = ROOT / "nannoolal_thermo"
    found = {
        ".".join(path.relative_to(package).with_suffix("").parts)
        for path in package.rglob("*.py")
        if re.search(r"^@(kernel|inner|primitive)\b", path.read_text("utf-8"), re.M)
    }
    assert found <= set(kernels.MODULES)


def test_threads_may_share_a_flasher():
    solver, random = nt.flasher(["1-butanol", "water", "acetone"]), np.random.default_rng(0)
    states = [
        (zs.tolist(), random.uniform(300, 380), 101325.0) for zs in random.dirichlet([3] * 3, 60)
    ]

    def betas(state):
        return solver.flash(*state).betas

    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(betas, states))
    assert together == [pytest.approx(betas(state), abs=1e-7) for state in states]


@given(st.integers(0, 10**6), st.integers(1, 7), st.integers(1, 3))
def test_each_primitives_loops_are_its_NumPy_form(seed, size, count):
    random = np.random.default_rng(seed)
    matrices, rows = random.normal(size=(count, size, size)), random.normal(size=(count, size))
    cases = {
        "row_sums": [matrices],
        "row_maxima": [rows],
        "row_argmaxima": [rows],
        "scaled": [matrices[:1], rows],
        "applied": [matrices, rows],
        "products": [matrices[:1], matrices],
        "solve_each": [matrices, rows, matrices[::-1, :, :2]],
        "least_eigenvalues": [matrices + matrices.swapaxes(1, 2)],
    }
    for name, arguments in cases.items():
        loops, whole = (getattr(stacks, prefix + name)(*arguments) for prefix in ("_", ""))
        assert loops == pytest.approx(whole, rel=1e-7, abs=1e-9)


@given(st.lists(st.floats(-200, 0), min_size=6, max_size=6), st.floats(1e-30, 0.5))
def test_two_phases_amounts_minimise_Q_however_small_one_is(ln_Ks, trace):
    Ks, zs = np.exp(np.reshape(ln_Ks, (2, 3))), np.array([trace, 0.5, 0.5 - trace]) + 1e-40
    Ks /= Ks.max(axis=0)
    betas = phase_amounts(zs, Ks)
    sums = Ks @ (zs / (np.maximum(betas, 1e-87) @ Ks))
    assert sums[betas > 0] == pytest.approx(1, rel=1e-9) and (sums < 1 + 1e-9).all()


@pytest.mark.parametrize("T", [151.0, 298.15, 790.0])
def test_the_tables_in_T_are_the_solved_values(T):
    model = nt.activity_model(["water", "DMSO", "triethylamine", "hexane", "phenol"])
    solver = WarmSolver(np.array(model.profiles), np.array(model.energies))
    for near in np.linspace(T, 1.0001 * T, 12):
        _, (tau,), pure = solver.at(near)
    assert solver._series and tau == pytest.approx(affinities(solver.energies, near), rel=1e-11)
    theta = solver.Z / solver.Z.sum(axis=1, keepdims=True)
    assert pure == pytest.approx(solve_local_compositions(theta, np.log(tau))[0], abs=1e-10)
