"""Files on disk: the tables shipped beside the code, and output that is whole or absent."""

import csv
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from nannoolal_thermo.errors import EstimationError

PathLike = str | os.PathLike[str]


def check_destination(path: PathLike, inputs: Iterable[PathLike] = (), keep: str = "") -> None:
    """Refuse an output path that cannot be written, or that is an input under any name.

    With advice on what to do instead, `keep` refuses any file that exists.
    """
    path = Path(path)
    if not path.resolve().parent.is_dir():
        raise EstimationError(f"cannot write {path}: the folder {path.parent} does not exist")
    if not path.exists():
        return
    if not path.is_file():
        raise EstimationError(f"cannot write {path}: it is not a regular file")
    if any(os.path.exists(source) and path.samefile(source) for source in inputs):
        raise EstimationError(f"{path} is an input file, which is never overwritten; name another")
    if keep:
        raise EstimationError(f"{path} exists, and what it holds would be lost; {keep}")
    if not os.access(path, os.W_OK):
        raise EstimationError(f"cannot write {path}: it is read-only")


@contextmanager
def atomic_write(path: PathLike, inputs: Iterable[PathLike] = ()) -> Iterator[BinaryIO]:
    """A stream whose bytes take the place of `path` only if the block ends without an error."""
    check_destination(path, inputs)
    target = Path(path).resolve()  # a symbolic link stays one
    partial = target.with_name(f".{target.name[:50]}.{secrets.token_hex(4)}.partial")
    try:
        stream = partial.open("xb")
    except OSError as error:
        raise EstimationError(f"cannot write {path}: {error.strerror}") from error
    try:
        with stream:
            if target.exists():
                shutil.copymode(target, partial)
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        os.replace(partial, target)
    finally:
        partial.unlink(missing_ok=True)


def shipped_rows(path: Path) -> list[dict[str, str]]:
    """The rows of a CSV file, without the lines that start with '#' (citation and notes)."""
    lines = path.read_text(encoding="utf-8").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))
