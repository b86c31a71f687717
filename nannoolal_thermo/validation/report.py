"""Writing accuracy.md and its plots from a cross-validation."""

from importlib.metadata import version
from pathlib import Path
from string import Template

import pandas as pd

from nannoolal_thermo.calibration.cross_validation import CrossValidation
from nannoolal_thermo.calibration.summaries import SUMMARISED
from nannoolal_thermo.families import family_of
from nannoolal_thermo.validation import plots, tables
from nannoolal_thermo.validation.peers import peer_estimates

_OTHERS = ("omega", "Hvap", "Cpg", "Tm", "Hf", "Gf", "Hfus")


def write_report(validation: CrossValidation, folder: Path) -> None:
    """Write accuracy.md, and its plots under images/, in a folder."""
    tested = {split: validation.tested(split) for split in validation.folds}
    results = _results(validation, tested)
    (folder / "images").mkdir(parents=True, exist_ok=True)
    plots.parity(results, SUMMARISED, folder / "images" / "accuracy_parity.png")
    plots.distributions(results, SUMMARISED, folder / "images" / "accuracy_errors.png")
    families = (f"### {tables.label(n)}\n\n{tables.by_family(results, n)}" for n in SUMMARISED)
    template = Template(Path(__file__).with_name("accuracy.template").read_text(encoding="utf-8"))
    page = template.substitute(
        versions=", ".join(f"{name} {version(name)}" for name in ("chemicals", "thermo", "rdkit")),
        n_folds=len(set(validation.folds["random"])),
        headline=tables.against_nannoolal(results, SUMMARISED, tables.AUTO),
        scaffolds=tables.against_nannoolal(results, SUMMARISED, tables.SCAFFOLD),
        all_methods=tables.all_methods(results, SUMMARISED + _OTHERS),
        intervals=tables.intervals(tested, SUMMARISED + _OTHERS),
        families="\n\n".join(families),
    )
    (folder / "accuracy.md").write_text(page, encoding="utf-8")


def _results(validation: CrossValidation, tested: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """The measurements, with each method's estimate from structure alone."""
    molecules = validation.corpus.molecules
    points = validation.points[~validation.points["anchored"]]
    families = pd.Series([family_of(molecule) for molecule in molecules])
    ours = {
        tables.AUTO: tested["random"]["estimated"],
        tables.SCAFFOLD: tested["scaffold"]["estimated"],
        "family": points["compound"].map(families),
    }
    return points.assign(**ours).join(peer_estimates(molecules, points))
