"""A small dated line, and helpers to import tables into it that are written as lines of text."""

import re
import shlex
from datetime import datetime

import pytest

import pipeapp
from pipeapp.core.model.project import Project, Segment, Station
from pipeapp.files.project_writer import save_project

BARREL = 0.158987294928
# It starts on a Monday, in the ninth week of the year.
LINE = Project(
    volume_unit="m3",
    rate=800,
    start=datetime(2027, 3, 1),
    timezone="Europe/Madrid",
    flush="Gasoil",
    stations=(Station("Port", "source"), Station("Mill", "destination"), Station("Long Hill", "destination")),
    segments=(Segment("Port", "Mill", 3000), Segment("Mill", "Long Hill", 2000)),
)


def march(day, hour=0, minute=0):
    return datetime(2027, 3, day, hour, minute)


def barrels(amount):
    return round(amount * BARREL, 3)


class Importer:
    """Runs the import command. A table is a file's bytes, or its text with " // " between the rows."""

    def __init__(self, command, folder):
        self._command, self._folder = command, folder
        self.said = ""

    def run(self, table, options="", project=LINE):
        """Gives the saved project, or None if the command refuses."""
        given, path, out = (self._folder / name for name in ("in.pipe", "table", "out.pipe"))
        save_project(project, given)
        path.write_bytes(table if isinstance(table, bytes) else table.replace(" // ", "\n").encode())
        out.unlink(missing_ok=True)
        status, printed, errors = self._command("import", given, path, "--out", out, *shlex.split(options))
        self.said = printed + errors
        assert status == (0 if out.exists() else 2), self.said
        return pipeapp.load(out) if status == 0 else None

    def __call__(self, table, options="", project=LINE):
        """Gives the saved project of an import that must go through."""
        result = self.run(table, options, project)
        assert result is not None, self.said
        return result

    def refusal(self, table, options="", project=LINE):
        assert self.run(table, options, project) is None, self.said
        return self.said

    def following(self, table, advice, options="", project=LINE):
        """Checks that the table is refused with some advice, and follows it word for word."""
        assert re.search(re.escape(advice) + r"(?![\w=])", self.refusal(table, options, project)), self.said
        return self(table, f"{options} {advice}", project)


@pytest.fixture
def imported(command, tmp_path):
    return Importer(command, tmp_path)


def fields(records, *names):
    """Lists some fields of each record. One field comes alone, and several come as a tuple."""
    rows = [tuple(getattr(record, name) for name in names) for record in records]
    return rows if len(names) > 1 else [row[0] for row in rows]
