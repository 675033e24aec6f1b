"""Puts pydantic's findings about a project file into the user's words."""

import json
from typing import Any

from pydantic_core import ErrorDetails

from pipeapp.core.model.faults import Fault, Path, choose_from, quote
from pipeapp.core.model.project import ROLES
from pipeapp.files import project_schema as schema

_NOUNS = {"batches": "batch", "contents": "line fill", "interfaces": "interface rule", "sequence": "sequence entry"}
_EXPECTED = {
    "string_type": ("text", "Put it in double quotes"),
    "string_unicode": ("valid text", "Type it again"),
    "bool_type": ("true or false", "Write true or false, without quotes"),
    "int_type": ("a whole number", "Write one without quotes"),
    "list_type": ("a list", "Put the entries in [square brackets]"),
    "model_type": ("a record", "Put its keys and values in {braces}"),
    "dict_type": ("a part", 'Write the volume of each order in {braces}, as {"A1": 500, "A2": 1200}'),
    "too_short": ("a pair", "List two products"),
    "too_long": ("a pair", "List two products"),
}


def fault_of(error: ErrorDetails, document: dict[str, Any]) -> Fault:
    """Gives the fault that one of pydantic's errors stands for."""
    path: Path = tuple(step for step in error["loc"] if step not in schema.FILL_TAGS)
    key, kind = str(path[-1]) if path else "", error["type"]
    if kind == "extra_forbidden":
        if schema.FILL_TAGS[1] in error["loc"]:
            what = f'{quote(key)} cannot be used together with "mix"'
            return Fault(_place(path[:-1], document), what, 'Give either "mix", or "order" and "volume"', path)
        keys = schema.keys_at(path[:-1])
        return Fault(_place(path[:-1], document), f"{quote(key)} is not a known key", choose_from(key, keys), path)
    if kind == "missing":
        return Fault(_place(path[:-1], document), f"{quote(key)} is missing", "Add it", path)
    if kind == "value_error":
        expected, remedy = error["ctx"]["error"].args
    elif key == "role":
        expected, remedy = "a role", choose_from(str(error["input"]), ROLES)
    else:
        expected, remedy = _EXPECTED.get(kind, ("allowed here", error["msg"]))
    value = json.dumps(error["input"], ensure_ascii=False)
    shown = value if len(value) <= 60 else f"{value[:57]}..."
    return Fault(_place(path, document), f"{shown} is not {expected}", remedy, path)


def _place(path: Path, document: dict[str, Any]) -> str:
    """("orders", 3, "volume") reads as 'Order 4 (B007), volume'."""
    words: list[str] = []
    node: Any = document
    for step in path:
        node = node[step]
        if isinstance(step, str):
            words.append(step)
            continue
        name = node.get("id", node.get("name")) if isinstance(node, dict) else None
        noun = _NOUNS.get(words[-1], words[-1].removesuffix("s"))
        words[-1] = f"{noun} {step + 1}" + (f" ({name[:40]})" if isinstance(name, str) else "")
    if len(path) <= 1:
        words.insert(0, "the project")
    text = ", ".join(words)
    return text[0].upper() + text[1:]
