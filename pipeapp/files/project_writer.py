"""Writes a `.pipe` file, one record to a line so that it diffs well."""

import json
import numbers
from dataclasses import MISSING, fields, is_dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from pipeapp.core.model.dates import iso_text
from pipeapp.core.model.project import Project
from pipeapp.files import project_schema as schema
from pipeapp.files.atomic import write_atomically

_KEYS = {"upstream": "from", "downstream": "to", "flush": "after_plan"}


def save_project(project: Project, path: Path) -> None:
    write_atomically(path, project_bytes(project))


def project_bytes(project: Project) -> bytes:
    found = {"format": schema.FORMAT, "version": schema.VERSION, "orders": [], **_plain(project)}
    if project.flush is not None:
        found["after_plan"] = {"flush": project.flush}
    if not found["costs"]:
        del found["costs"]
    keys = (field.alias or name for name, field in schema.Project.model_fields.items())
    return (_block({key: found[key] for key in keys if key in found}, "") + "\n").encode("utf-8", "replace")


def _plain(value: Any) -> Any:
    """The value in JSON's types, without the fields that have their defaults."""
    if is_dataclass(value):
        pairs = ((field, getattr(value, field.name)) for field in fields(value))
        return {
            _KEYS.get(field.name, field.name): _plain(item)
            for field, item in pairs
            if field.default is MISSING or item != field.default
        }
    if isinstance(value, tuple | list):
        return [_plain(item) for item in value]
    if isinstance(value, datetime):
        return iso_text(value)
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        return int(float(value)) if float(value).is_integer() and abs(float(value)) < 2**53 else float(value)
    return value


def _block(record: dict[str, Any], indent: str) -> str:
    inner = indent + "  "
    lines = []
    for key, value in record.items():
        if key == "plan":
            text = _block(value, inner)
        elif isinstance(value, list) and value:
            text = "[\n" + ",\n".join(f"{inner}  {_line(item)}" for item in value) + f"\n{inner}]"
        else:
            text = _line(value)
        lines.append(f'{inner}"{key}": {text}')
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"


def _line(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)
