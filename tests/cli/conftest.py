import json
from typing import NamedTuple

import pytest

from starsite.cli import main


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    def json(self):
        assert (self.status, self.err) == (0, "")
        return json.loads(self.out, parse_constant=pytest.fail)


@pytest.fixture
def run(capsys):
    def run_starsite(*words):
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        return Outcome(status, *capsys.readouterr())

    return run_starsite


@pytest.fixture
def site_file(tmp_path):
    def write(content):
        path = tmp_path / "offices.csv"
        path.write_text(content, encoding="utf-8")
        return path

    return write
