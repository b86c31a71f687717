"""The calibrate command from end to end, on a seeded twentieth of the real data set."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import nannoolal_thermo as nt
from nannoolal_thermo import measured
from nannoolal_thermo.auto.parameters import load_calibration
from nannoolal_thermo.calibration.corpus import read_corpus
from nannoolal_thermo.calibration.cross_validation import cross_validate
from nannoolal_thermo.cli import main
from nannoolal_thermo.estimation import tabulate

# Made-up boiling points, 25 K above the shipped estimate, of a series that no table has.
SERIES = ["C" * n + "SCC(=O)N(C)OC" for n in range(1, 6)]


@pytest.fixture(scope="module")
def sample():
    whole = measured.build_dataset()
    rows = whole.measurements
    smiles = pd.Series(rows.loc[rows["property"] != "Tm", "smiles"].unique())
    chosen = smiles.sample(frac=0.05, random_state=0)
    return replace(whole, measurements=rows[rows["smiles"].isin(chosen)])


def check_own_measurements_are_learnt(folder):
    own = folder / "mine.csv"
    celsius = [nt.estimate(smiles).Tb + 25 - 273.15 for smiles in SERIES]
    rows = (f"{s};{T:.1f}\n".replace(".", ",") for s, T in zip(SERIES, celsius, strict=True))
    own.write_text("SMILES;Tb (°C)\n" + "".join(rows), encoding="utf-8")
    output = folder / "mine.npz"
    assert main(["calibrate", str(own), "-o", str(output), "--report", str(folder)]) == 0
    assert load_calibration(output).info["data"]["own_measurements"] == 5
    unmeasured = "CCCCCCSCC(=O)N(C)OC"
    recalibrated = nt.estimate(unmeasured, calibration=output)
    assert recalibrated.Tb - nt.estimate(unmeasured).Tb == pytest.approx(25, abs=8)
    assert recalibrated.neighbours("Tb")[0].smiles == nt.estimate(SERIES[-1]).smiles


def check_the_report(folder):
    page = (folder / "accuracy.md").read_text(encoding="utf-8")
    assert "$" not in page and "nan" not in page.replace("nannoolal", "").split()
    assert all(f"| {row} |" in page for row in ("Tb (K)", "Psat (%), Tb given", "stock thermo"))
    for name in ("parity", "errors"):
        assert (folder / "images" / f"accuracy_{name}.png").read_bytes().startswith(b"\x89PNG")


def check_no_fold_sees_its_own_data(rows):
    """Changing one compound's data changes other folds' estimates, and none in its own fold."""
    rows = rows[rows["property"].isin(["Tb", "Tc"])]
    victim = rows.groupby("smiles")["property"].nunique().idxmax()
    changed = rows.assign(value=rows["value"] * np.where(rows["smiles"] == victim, 1.02, 1))
    before, after = (cross_validate(read_corpus(frame)) for frame in (rows, changed))
    compound = before.corpus.rows.query("smiles == @victim")["compound"].iloc[0]
    for split, folds in before.folds.items():
        same = (
            before.corrected[split].corrections["Tb"].linear
            == after.corrected[split].corrections["Tb"].linear
        )
        own_fold = folds == folds[compound]
        assert same[own_fold].all() and not same[~own_fold].all()


def check_the_shipped_file_fits_the_code(rows):
    """A change to the groups or the baseline needs a new calibration."""
    for name, limit in {"Tb": 0.005, "Tc": 0.006, "Pc": 0.025, "Vc": 0.015}.items():
        part = rows[rows["property"] == name]
        estimated = tabulate(part["smiles"].tolist())[name]
        assert np.nanmedian(np.abs(estimated / part["value"] - 1)) < limit, name


# One test, so that parallel workers do not each build the data set.
def test_calibration(sample, tmp_path, monkeypatch):
    monkeypatch.setattr(measured, "build_dataset", lambda: sample)
    check_the_shipped_file_fits_the_code(sample.measurements)
    check_own_measurements_are_learnt(tmp_path)
    check_the_report(tmp_path)
    check_no_fold_sees_its_own_data(sample.measurements)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("smiles,Tb\nCCO,351\nC[,300\n", "line 3"),
        ("smiles,Psat\nCCO,5000\n", "needs a temperature"),
        ("smiles,Pc (Pa)\nCCO,61.4\n", "unit slip"),
        ("smiles,colour\nCCO,clear\n", "no measurements"),
    ],
)
def test_a_bad_file_is_refused_before_any_work(tmp_path, capsys, text, cause):
    (tmp_path / "mine.csv").write_text(text)
    assert main(["calibrate", str(tmp_path / "mine.csv"), "-o", str(tmp_path / "out.npz")]) == 1
    assert cause in capsys.readouterr().err and not (tmp_path / "out.npz").exists()
