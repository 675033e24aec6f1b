"""Writes a `.pipe` file, one record to a line so that it diffs well."""

import json
import numbers
from dataclasses import fields, is_dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Any

from pipeapp.core.model.dates import iso_text
from pipeapp.core.model.network import network_or_none
from pipeapp.core.model.project import Part, Project
from pipeapp.files import project_schema as schema
from pipeapp.files.atomic import write_atomically


def save_project(project: Project, path: Path) -> None:
    """Writes a project to a file, whole or not at all."""
    write_atomically(path, project_bytes(project))


def project_bytes(project: Project) -> bytes:
    """Gives the content of a project's file, in the oldest format version that can hold it."""
    versions = {1}
    network = network_or_none(project)
    if network is not None and not network.is_straight:
        versions.add(2)
    content = _plain(project, versions)
    document = {"format": schema.FORMAT, "version": max(versions), **content}
    return (_block(document, "") + "\n").encode("utf-8", "replace")


def _plain(value: Any, versions: set[int]) -> Any:
    """Gives a value in JSON's types, and adds to `versions` the format versions that its keys need."""
    # The commonest types come first, since a large project has a hundred thousand values.
    if isinstance(value, str | bool):
        return value
    if isinstance(value, datetime):
        return iso_text(value)
    if isinstance(value, float | int | numbers.Real):
        return int(float(value)) if float(value).is_integer() and abs(float(value)) < 2**53 else float(value)
    if isinstance(value, Part):
        versions.add(2)
        return {piece.order: _plain(piece.volume, versions) for piece in value.pieces}
    if is_dataclass(value):
        return _record(value, versions)
    if isinstance(value, tuple | list):
        return [_plain(item, versions) for item in value]
    return value


def _record(record: Any, versions: set[int]) -> dict[str, Any]:
    """Leaves out the fields that have their defaults, unless a file must have them."""
    written = {}
    for field in fields(record):
        key, value = schema.key_of(field), getattr(record, field.name)
        required = key == "orders" or (key == "sequence" and not record.batches)
        if value == field.default and not required:
            continue
        versions.add(field.metadata.get("since", 1))
        plain = _plain(replace(value, baseline=None) if key == "baseline" else value, versions)
        if key == "after_plan":
            plain = {"flush": value}
        elif key == "contents":
            plain = [{"mix": item} if isinstance(held, Part) else item for held, item in zip(value, plain, strict=True)]
        written[key] = plain
    return written


def _block(record: dict[str, Any], indent: str) -> str:
    inner = indent + "  "
    lines = []
    for key, value in record.items():
        if key in ("plan", "baseline"):
            text = _block(value, inner)
        elif isinstance(value, list) and value:
            text = "[\n" + ",\n".join(f"{inner}  {_line(item)}" for item in value) + f"\n{inner}]"
        else:
            text = _line(value)
        lines.append(f'{inner}"{key}": {text}')
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"


def _line(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)
