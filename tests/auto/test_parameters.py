import json

import numpy as np
import pytest

import nannoolal_thermo as nt
from nannoolal_thermo.auto.chunk import covered_fragments, read_chunk
from nannoolal_thermo.auto.features import describe
from nannoolal_thermo.auto.parameters import SHIPPED, load_calibration
from nannoolal_thermo.structure.parsing import parse


def test_the_shipped_file_is_small_and_holds_no_pickle():
    assert SHIPPED.stat().st_size < 5e6
    with np.load(SHIPPED, allow_pickle=False) as stored:
        assert all(stored[name].dtype != object for name in stored.files)
        assert json.loads(stored["info"].tobytes())["format_version"] == 1


def test_a_saved_calibration_gives_the_same_estimate(tmp_path):
    with open(tmp_path / "copy.npz", "wb") as stream:
        load_calibration().write(stream)
    assert nt.estimate("CCCOCCN", calibration=tmp_path / "copy.npz") == nt.estimate("CCCOCCN")


def test_bad_files_are_refused_with_the_reason(tmp_path):
    (tmp_path / "cut.npz").write_bytes(SHIPPED.read_bytes()[:5000])
    np.savez(tmp_path / "new.npz", info=np.frombuffer(b'{"format_version": 99}', np.uint8))
    causes = {"cut.npz": "not a usable", "new.npz": "version is 99", "none.npz": "Cannot open"}
    for name, cause in causes.items():
        with pytest.raises(nt.EstimationError, match=cause):
            nt.estimate("CCO", calibration=tmp_path / name)
    with pytest.raises(nt.EstimationError, match="stays as published"):
        nt.estimate("CCO", "nannoolal", calibration=SHIPPED)


def test_the_pull_of_measured_compounds_fades_with_distance():
    molecules = [parse(s) for s in ("CCCCCCO", "C" + "[Se]C(I)(Br)[Ge](C)(C)C#C" * 20 + "C")]
    calibration = load_calibration()
    chunk = read_chunk(molecules, [covered_fragments(molecule) for molecule in molecules])
    near, far = calibration.corrections(chunk, calibration.count(describe(molecules)))["Tb"].local
    assert abs(near) > 0.1 and abs(far) < 1e-3


def test_feature_keys_are_those_of_the_shipped_file():
    # The keys are stored, so they must not change with RDKit, NumPy or the platform.
    features = describe([parse("CCOc1ccccc1O")])
    assert np.isin(features.keys, load_calibration().vocabulary).all()


def test_estimates_that_stock_thermo_gets_badly_wrong():
    assert nt.estimate("CCON(=O)=O").Tb == pytest.approx(360.4, abs=5)
    assert 620 < nt.estimate("CCC=CCC=CCC=CCC=CCC=CCCCC(=O)O").Tb < 720
    squalane = nt.estimate("CC(C)CCCC(C)CCCC(C)CCCCC(C)CCCC(C)CCCC(C)C")
    assert 0.028 / 1.6 < squalane.mul(298.15) < 0.028 * 1.6
