"""`train-liquids`, on made-up measurements that follow a known law."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest

from nannoolal_thermo.cli import main
from nannoolal_thermo.compounds.complete import complete_compound
from nannoolal_thermo.phases.solutions.parameters import read_parameters, shipped
from nannoolal_thermo.training.activity.binaries import skeleton_key
from nannoolal_thermo.training.measured.folder import data_hash
from nannoolal_thermo.training.solutions.rows import FILES, liquid, read_rows
from nannoolal_thermo.training.solutions.systems import modelled
from nannoolal_thermo.training.splits import TEST_FOLD, fold_of

pytestmark = pytest.mark.filterwarnings("ignore::nannoolal_thermo.EstimationWarning")

ORGANIC = ["CCCO", "CCCCO", "CC(C)=O", "CCC(C)=O", "CC#N", "C1CCOC1", "C1COCCO1", "c1ccncc1"]
MORE = ["CC(C)O", "CS(C)=O", "CN(C)C=O", "COCCO", "CCN(CC)CC", "CC(=O)O", "CCOC(C)=O", "NCCO"]
SIZES = {"rhol": (0.01, 7), "mul": (0.5, 7), "sigma": (0.08, 4)}


def strength(pair):
    return abs(np.log(liquid(pair[0]).sigma / liquid(pair[1]).sigma))


def series(name, pair):
    (size, count), x = SIZES[name], np.linspace(0, 1, 9)
    first, second = map(liquid, pair)
    volume = x * first.volume + (1 - x) * second.volume
    pure = [complete_compound(f"smiles={one}").curve(name)(303.15) + 0 * x for one in pair]
    rows = {"x": x, "volume": volume, "phi": x * first.volume / volume, "T": 303.15 + 0 * x}
    rows |= {"pure1": pure[0], "pure2": pure[1], "MW1": first.MW, "MW2": second.MW}
    coefficients = size * strength(pair) * np.eye(count)[int(name == "sigma")]
    values = np.exp(
        modelled(name, rows | {"is_aqueous": "O" in pair, "value": 1.0}, coefficients)[0]
    )
    return pd.DataFrame(
        {"smiles1": pair[0], "smiles2": pair[1], "T_K": 303.15, "x1": x, FILES[name][1]: values}
    )


def test_the_command_learns_the_law_and_keeps_the_test_part_out(tmp_path, capsys):
    pairs = [
        *map(sorted, combinations(ORGANIC, 2)),
        *(sorted([one, "O"]) for one in ORGANIC + MORE),
    ]
    (tmp_path / "data" / "mixtures").mkdir(parents=True)
    for name, (file, _) in FILES.items():
        rows = pd.concat(series(name, pair) for pair in pairs)
        rows.to_csv(tmp_path / "data" / "mixtures" / f"{file}.csv", index=False)
    paths = [tmp_path / name for name in ("data", "all.npz", "held.npz")]
    assert (
        main(["train-liquids", str(paths[0]), "-o", str(paths[1]), "--held-out", str(paths[2])])
        == 0
    )
    final, held = map(read_parameters, paths[1:])
    for pair in pairs:
        assert final.of_pair("rhol", " ".join(pair)).coefficients[0] == pytest.approx(
            0.01 * strength(pair), abs=6e-4
        )
        assert (held.of_pair("rhol", " ".join(pair)) is None) == (
            fold_of(*map(skeleton_key, pair)) == TEST_FOLD
        )
    scores = [
        line for line in capsys.readouterr().out.splitlines() if line.startswith("rhol, aqueous ")
    ]
    ours, _, stock = map(float, scores[0].split()[3:6])
    assert ours < stock / 2


def test_a_folder_without_the_files_is_refused(tmp_path, capsys):
    assert main(["train-liquids", str(tmp_path), "-o", str(tmp_path / "out.npz")]) == 1
    assert "density.csv is missing" in capsys.readouterr().err


def test_the_shipped_file_was_trained_on_the_shipped_activity_model(pytestconfig):
    folder = pytestconfig.rootpath / "nannoolal_thermo" / "activity" / "contact"
    assert shipped().activity_sha256 == data_hash(folder, "parameters.npz")


def test_impossible_solutions_in_water_are_dropped_with_their_source(tmp_path):
    rows = [
        ("CCCCO", 0.005, 0.042, "sound"),
        ("CCCCO", 0.2, 0.025, "sound"),  # inside the gap
        ("CCCCO", 0.01, 0.032, "sound"),
        ("CCCCO", 0.08, 0.027, "by mass"),
        ("CCOC(C)=O", 0.07, 0.037, "by mass"),
        ("CC(C)O", 0.07, 0.047, "by mass"),
        ("CS(C)=O", 0.0002, 0.06, "impure"),
        ("CS(C)=O", 0.25, 0.05, "impure"),
        ("OCC(O)C(O)C(O)CO", 0.03, 0.035, "with a surfactant"),
    ]
    table = pd.DataFrame(rows, columns=["smiles1", "x1", "sigma_N_m", "reference"])
    (tmp_path / "mixtures").mkdir()
    table.assign(smiles2="O", T_K=298.15).to_csv(tmp_path / "mixtures" / "surface_tension.csv")
    kept, dropped = read_rows(tmp_path, "sigma")
    assert list(kept["x"]) == [0.005, 0.01]
    assert sorted(dropped.values()) == [1, 1, 2, 3]
