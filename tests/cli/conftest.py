import json
from typing import NamedTuple

import pytest

from nannoolal_thermo.cli import main


class Outcome(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out)

    def line(self, start):
        """The words of the first line that starts so."""
        return next(line for line in self.out.splitlines() if line.startswith(start)).split()


@pytest.fixture
def run(capfd, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")

    def run(*arguments):
        return Outcome(main([str(argument) for argument in arguments]), *capfd.readouterr())

    return run
