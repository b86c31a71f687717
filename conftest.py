"""Settings for the tests and for the docstrings' examples."""

import os
from importlib import import_module
from importlib.util import find_spec

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

# Test workers already fill the cores; BLAS threads on top of them only wait for each other.
os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("MPLBACKEND", "Agg")

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
# Hypothesis also draws the constants of whichever modules a worker has imported so far, which
# makes a seeded test's examples depend on how the tests were shared out. It has no setting for it.
providers._get_local_constants = lambda: providers._local_constants


def pytest_configure(config):
    # IDAES makes its folders on import, and fails if another worker makes them at that moment.
    if config.getoption("numprocesses", None) and find_spec("idaes"):
        import_module("idaes")


@pytest.fixture(autouse=True)
def examples_write_to_an_empty_folder(request):
    if isinstance(request.node, pytest.DoctestItem):
        request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("tmp_path"))
