"""One module for each command: `add_options` defines its options, and `run` does its work."""

import argparse

PROGRAM = "nannoolal-thermo"

# Each command's summary. Its module, with "_" for "-", is imported only when it is asked for.
COMMANDS = {
    "estimate": "show one compound's properties, with intervals and sources",
    "plot": "draw a compound's groups, and its properties against temperature",
    "batch": "estimate every compound in a file",
    "flash": "flash a mixture, with measured data first and estimates in the gaps",
    "diagram": "draw a binary or ternary diagram, and list azeotropes and liquid splits",
    "solubility": "rank solvents by how much of a compound they dissolve",
    "separate": "rank solvents for an extraction, or entrainers for a distillation",
    "fit": "fit your measurements of a mixture, for every later result to follow",
    "export": "write compounds as a simulator's input",
    "compile": "compile the kernels now, so that no later job waits or goes without",
    "calibrate": 'teach method="auto" your own measurements',
    "train-activity": "train the activity model on a folder of measurements",
    "train-liquids": "train the density, viscosity and surface tension of liquid mixtures",
    "knox": "compute descriptors for the Knox activity model, or fit its parameters",
}


def describe_command(parser: argparse.ArgumentParser, details: str, *examples: str) -> None:
    """Add to a command's help, under its summary."""
    parser.description = f"{parser.description}\n\n{details}"
    parser.epilog = "examples:" + "".join(f"\n  {parser.prog} {line}" for line in examples)
