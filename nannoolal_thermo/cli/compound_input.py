"""From a command's options to its compounds: one with its `Datasheet`, or a list."""

import argparse
import sys
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from nannoolal_thermo.cli.arguments import reading_options
from nannoolal_thermo.compounds.datasheet import Datasheet
from nannoolal_thermo.compounds.look_up import datasheet
from nannoolal_thermo.compounds.resolver import COMMAND, Match, resolve, resolve_all, warned
from nannoolal_thermo.compounds.session import own_values
from nannoolal_thermo.errors import EstimationError, warn_caller
from nannoolal_thermo.files.headers import Field
from nannoolal_thermo.properties import CONSTANTS, KNOWN_KEYWORDS
from nannoolal_thermo.pure.estimation import estimate
from nannoolal_thermo.screening.lists import ListedCompound, read_compounds
from nannoolal_thermo.screening.unit_check import find_misread, observe
from nannoolal_thermo.structure.identity import describe, is_smiles
from nannoolal_thermo.structure.parents import PARENT_ADVICE, is_salt, neutral_parent


def known_values(args: argparse.Namespace) -> dict[str, Any]:
    """The user's known values, as `estimate`'s keywords."""
    return {key: value for key in KNOWN_KEYWORDS if (value := getattr(args, key)) is not None}


def identifiers_of(names: Sequence[str]) -> dict[str, str]:
    """Each compound that the options name, as text that a call reads as the command does."""
    texts = dict.fromkeys(names)
    matches = zip(texts, resolve_all(texts, COMMAND), strict=True)
    # A plain name stays, since messages show it.
    return {
        text: one.identifier if one.warning or is_smiles(text) else text for text, one in matches
    }


def find_identity(args: argparse.Namespace) -> Match:
    """The compound that the command names or, with --parent, its neutral parent."""
    identity = warned(resolve(args.identifier, COMMAND))
    if args.parent and (parent := neutral_parent(identity.smiles)):
        warn_caller(f"the values are for the neutral parent of {identity.smiles}, {parent}")
        identity = resolve(f"smiles={parent}")
    elif is_salt(identity.smiles):
        try:
            estimate(identity.smiles)
        except EstimationError as refusal:
            raise EstimationError(f"{refusal} {PARENT_ADVICE}") from None
    _warn_of_units(identity.smiles, known_values(args))
    return identity


def _warn_of_units(smiles: str, known: dict[str, Any]) -> None:
    for one in (constant for constant in CONSTANTS if constant.name in known):
        value = known[one.name]
        if misread := find_misread(one.name, observe(one.name, [(smiles, None, value)])):
            symbol = misread.units[0].symbol
            warn_caller(
                f"--{one.name} is taken as {value:g} {one.unit}, which is far from the estimate. "
                f"If it is in {symbol}, write --{one.name} {value:g}{symbol.lstrip('°')}"
            )


def find_datasheet(args: argparse.Namespace, identity: Match, method: str) -> Datasheet:
    """The compound's datasheet, with what the structure alone gives if data anchor the estimate."""
    CAS = None if args.no_stored else identity.CAS
    known = {**own_values().get(describe(identity.smiles).InChI_key, {}), **known_values(args)}
    sheet = datasheet(identity.smiles, CAS, known, method, args.calibration)
    sheet = replace(sheet, name=identity.name, CAS=identity.CAS)
    if method == "auto" and (sheet.given or sheet.anchors):
        sheet = replace(sheet, unanchored=estimate(identity.smiles, calibration=args.calibration))
    return sheet


def listed_compounds(
    path: str, args: argparse.Namespace, fields: Sequence[Field] = (), keep_refused: bool = False
) -> tuple[ListedCompound, ...]:
    """Every compound of a list, read by the command's options, with the notes and warnings."""
    listed = read_compounds(path, fields, reading_options(args))
    for note in listed.notes:
        print(f"note: {note}", file=sys.stderr)
    for row in listed.compounds:
        for warning in row.warnings:
            warn_caller(f"{path}, line {row.line}: {warning}")
    return listed.compounds if keep_refused and listed.compounds else listed.require_all()
