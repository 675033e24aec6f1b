"""Finds the examples and the manual. They are inside an installed package, and beside the package in a checkout."""

import json
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent


def _folder(name: str) -> Path:
    return _PACKAGE / name if (_PACKAGE / name).is_dir() else _PACKAGE.parent / name


RESOURCES = _folder("resources")
DOCS = _folder("docs")
FIRST_EXAMPLE = RESOURCES / "examples" / "branching-line.pipe"


def examples() -> dict[str, Path]:
    """Lists the example projects by name. The lines of real size come before the dissertation's problems."""
    paths = sorted((RESOURCES / "examples").glob("*.pipe"), key=lambda path: ("line" not in path.stem, path.stem))
    return {json.loads(path.read_bytes())["name"]: path for path in paths}
