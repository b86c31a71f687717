"""The `train-liquids` command."""

import argparse
from dataclasses import replace
from pathlib import Path

from nannoolal_thermo.activity import contact
from nannoolal_thermo.cli.commands import describe_command
from nannoolal_thermo.storage import check_destination
from nannoolal_thermo.training.measured.folder import data_hash
from nannoolal_thermo.training.solutions.stages import train


def add_options(parser: argparse.ArgumentParser) -> None:
    describe_command(
        parser,
        "Prints the errors on held-out pairs, in percent, beside those of thermo's own rules. It\n"
        "needs about 3 GB of memory and a few minutes of one core.",
        "data -o liquids.npz",
    )
    add = parser.add_argument
    add("folder", type=Path, help="a data folder, with its mixtures folder")
    add("-o", "--output", type=Path, required=True, help="the parameter file to write (.npz)")
    add("--held-out", type=Path, metavar="OUT", help="also write those that saw no test system")


def run(args: argparse.Namespace) -> int:
    for path in filter(None, [args.output, args.held_out]):
        check_destination(path, args.folder.glob("*/*.csv"))
    trained = train(args.folder, lambda text: print(text, flush=True))
    digests = {
        "data_sha256": data_hash(args.folder, "*/*.csv"),
        "activity_sha256": data_hash(Path(contact.__file__).parent, "parameters.npz"),
    }
    replace(trained.final, **digests).save(args.output)  # type: ignore[arg-type]
    if args.held_out:
        trained.held_out.save(args.held_out)
    print(f"\n{trained.scores.to_string(float_format='{:.3g}'.format)}")
    return 0
