"""The `train-activity` command."""

import argparse
from dataclasses import replace
from pathlib import Path

from tqdm import tqdm

from nannoolal_thermo.activity.contact.atoms import read_atoms
from nannoolal_thermo.cli.commands import describe_command
from nannoolal_thermo.errors import EstimationError
from nannoolal_thermo.storage import check_destination
from nannoolal_thermo.training.activity.predictions import Predictor
from nannoolal_thermo.training.activity.scores import as_text, scores, summary
from nannoolal_thermo.training.activity.training_data import read_training_data
from nannoolal_thermo.training.measured.folder import data_hash


def add_options(parser: argparse.ArgumentParser) -> None:
    describe_command(
        parser,
        "Prints the held-out scores beside Dortmund UNIFAC. Needs the train extra, about 6 GB of "
        "memory and 35 minutes of one core.",
        "data -o activity.npz",
    )
    add = parser.add_argument
    add("folder", type=Path, help="a data folder, with its mixtures and pure folders")
    add("-o", "--output", type=Path, required=True, help="the parameter file to write (.npz)")
    add("--steps", type=int, default=30_000, help="of gradient descent (default: %(default)s)")
    add(
        "--held-out",
        type=Path,
        metavar="FOLDER",
        help="also write there the parameters that saw no held-out system or compound",
    )


_MIN_STEPS = 8


def run(args: argparse.Namespace) -> int:
    if args.steps < _MIN_STEPS:
        raise EstimationError(f"--steps must be at least {_MIN_STEPS}, not {args.steps}.")
    check_destination(args.output, args.folder.glob("*/*.csv"))
    if args.held_out:
        check_destination(args.held_out / "held_systems.npz")
    data = read_training_data(args.folder)
    from nannoolal_thermo.training.activity.stages import (
        train,  # needs the train extra, unlike --help
    )

    for kind, rules in data.dropped.items():
        for rule, count in rules.items():
            print(f"{kind}: dropped {count} rows: {rule}", flush=True)
    described = {smiles: read_atoms(smiles) for smiles in data.compounds()}
    with tqdm(total=args.steps, desc="training", unit="step", disable=None) as progress:
        stages = train(data, described, args.steps, progress.update, progress.write)
    stages.final.save(args.output)  # at once, so that a fault in the scoring loses nothing
    if args.held_out:
        stages.systems_held_out.save(args.held_out / "held_systems.npz")
        stages.compounds_held_out.save(args.held_out / "held_compounds.npz")
    systems = scores(Predictor(stages.systems_held_out, described), data)
    series = scores(Predictor(stages.systems_held_out, described), data, "test series")
    compounds = scores(Predictor(stages.compounds_held_out, described), data, whole_compounds=True)
    digest = data_hash(args.folder, "*/*.csv")
    replace(stages.final, source=summary(systems, compounds), data_sha256=digest).save(args.output)
    titles = ("Held-out compounds", "Held-out systems", "Measured pairs, on a series left out")
    for title, table in zip(titles, (compounds, systems, series), strict=True):
        print(f"\n{title}\n{as_text(table)}")
    return 0
