import cantera
import feos
import numpy as np
import pandas as pd
import pytest

import nannoolal_thermo as nt
from nannoolal_thermo.compounds.complete import complete_compound
from nannoolal_thermo.properties import PROPERTIES

NEW = "CCCCOCCCC(C)(C)CO"
FORMULA = '=HYPERLINK("x"), 2: NO'
EQUATIONS = {
    "DIPPR 100": lambda T, Tc, A, B, C, D, E: A + B * T + C * T**2 + D * T**3 + E * T**4,
    "DIPPR 101": lambda T, Tc, A, B, C, D, E: np.exp(A + B / T + C * np.log(T) + D * T**E),
    "DIPPR 105": lambda T, Tc, A, B, C, D: A / B ** (1 + (1 - T / C) ** D),
    "DIPPR 106": lambda T, Tc, A, *rest: A * (1 - T / Tc) ** np.polyval(rest[::-1], T / Tc),
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pd.DataFrame({"name": ["water", FORMULA], "SMILES": ["O", NEW]}).to_csv("in.csv", index=False)
    return tmp_path


def test_each_host_reads_its_file_with_the_users_names(run):
    assert run("export", "in.csv", "-o", "gas.yaml", "-o", "saft.json").code == 0
    assert cantera.Solution("gas.yaml").species_names == ["water", FORMULA]
    (record,) = feos.Parameters.from_json([FORMULA], "saft.json").pure_records
    (ours,) = nt.to_feos([f"smiles={NEW}"]).pure_records
    assert record.model_record == pytest.approx(ours.model_record)


def test_one_file_cannot_hold_both_of_feos_kinds(run, folder):
    result = run("export", "in.csv", "-o", "saft.json", "--feos-binary", "./saft.json")
    assert result.code == 1 and not (folder / "saft.json").exists()


def test_the_table_holds_every_property_and_its_equations_give_our_curves(run):
    assert run("export", "in.csv", "-o", "out.csv", "--model", "nrtl", "-T", "30C", "90C").code == 0
    table = pd.read_csv("out.csv")
    assert set(table.compound) == {"water", f"'{FORMULA}"}
    ours, rows = complete_compound(f"smiles={NEW}"), table[table.compound != "water"]
    assert set(PROPERTIES) <= set(rows.property)
    Tc = rows[rows.property == "Tc"].iloc[0]
    assert Tc.low < Tc.value == pytest.approx(ours.require("Tc"))
    for name, terms in rows[rows.coefficient.notna()].groupby("property"):
        first = terms.iloc[0]
        T = np.linspace(first.Tmin, first.Tmax, 7)[1:-1]
        values = EQUATIONS[first.equation[:9]](T, Tc.value, *terms.value)
        assert values == pytest.approx(ours.curve(name)(T), rel=first.fit_error * 1.05 + 1e-6)
        assert first.origin == "estimated" and first.fit_error < 0.1

    pair = table[table.other_compound.notna()].set_index("coefficient")
    row = nt.binary_parameters(["water", f"smiles={NEW}"], T=(303.15, 363.15)).iloc[0]
    assert dict(pair.value) == pytest.approx({name: row[name] for name in pair.index}, rel=1e-3)


def test_a_pair_without_parameters_has_a_row_that_says_why(run):
    assert run("export", "nitrogen", NEW, "-o", "out.csv").code == 0
    pairs = pd.read_csv("out.csv").dropna(subset="other_compound")
    assert list(pairs.property) == ["NRTL", "UNIQUAC", "Wilson", "PR"]
    assert pairs.value[:3].isna().all() and pairs.note[:3].str.contains("Henry").all()
    assert 0 < pairs.value.iloc[3] < 0.5


@pytest.mark.xfail(strict=True, reason="a gas has a predicted kij for PR")
def test_a_gas_has_no_parameters_under_any_model(run):
    assert run("export", "nitrogen", NEW, "-o", "out.csv").code == 0
    pairs = pd.read_csv("out.csv").dropna(subset="other_compound")
    assert pairs.value.isna().all() and pairs.note.str.contains("Henry").all()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["water", "hydrogen", "-o", "new.yaml", "-o", "old.json"], "'hydrogen' to FeOs"),
        (["water", "sodium acetate", "-o", "new.csv"], "'sodium acetate'"),
        (["water", "xylene", "-o", "new.yaml"], "xylene"),
        (["water", "water", "-o", "new.yaml"], "listed 2 times"),
        (["water", "-o", "new.yaml", "-o", "new.inp"], "cannot tell the format"),
        (["water", "-o", "absent/new.yaml"], "does not exist"),
        (["in.csv", "-o", "in.csv"], "is an input file"),
        (["absent.csv", "-o", "new.csv"], "absent.csv"),
        (["water", "-o", "new.csv", "--model", "Margules"], "choose from"),
        ([*("C" * n for n in range(3, 45)), "-o", "new.csv"], "--model none"),
    ],
)
def test_a_refusal_leaves_every_file_as_it_was(run, folder, arguments, message):
    (folder / "old.json").write_text("[]")
    before = {path: path.read_bytes() for path in folder.iterdir()}
    outcome = run("export", *arguments)
    assert outcome.code == 1 and message in outcome.err
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_a_lists_own_boiling_point_is_exported(run, folder):
    (folder / "own.csv").write_text(f"name,SMILES,Tb (K)\nproduct,{NEW},521.5\n")
    assert run("export", "own.csv", "-o", "out.csv").code == 0
    assert pd.read_csv("out.csv").query("property == 'Tb'")["value"].item() == 521.5
