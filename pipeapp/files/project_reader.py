"""Reads a `.pipe` file."""

import json
import re
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Any, NoReturn

from pydantic import ValidationError

from pipeapp.core.model.faults import Fault, InputError, quote
from pipeapp.core.model.project import Project
from pipeapp.core.model.validation import find_faults, require_sound
from pipeapp.core.model.validation.plan_rules import BOTH_FORMS
from pipeapp.core.model.validation.sizes import Sizes, size_faults
from pipeapp.files import project_schema as schema
from pipeapp.files.reading import marked_encoding, read_bytes
from pipeapp.files.schema_faults import fault_of

_LONE_SURROGATE = re.compile("[\ud800-\udfff]")


def load_project(path: Path) -> Project:
    """Reads a sound project, or raises InputError with every fault."""
    project = load_draft(path)
    require_sound(project)
    return project


def load_draft(path: Path) -> Project:
    """Reads a project that is well formed but may break the rules, as half-finished work does."""
    return parse_draft(read_bytes(path), str(path))


def parse_draft(data: bytes, name: str) -> Project:
    """Reads a file's content as `load_draft` does. `name` stands for the file in messages."""
    document = _document(data, name)
    if faults := size_faults(_sizes(document)):
        raise InputError(*faults)
    faults = _plan_form_faults(document.get("plan"))
    try:
        project = _project(document)
    except ValidationError as error:
        faults += [fault_of(detail, document) for detail in error.errors()[:1000]]
    if faults:
        raise InputError(*faults, *_remaining_faults(faults, document))
    return project


def _sizes(document: dict[str, Any]) -> Sizes:
    """Counts the records before they are checked, which would take long in a huge file."""

    def under(key: str, records: list[Any]) -> list[Any]:
        values = (record.get(key) for record in records if isinstance(record, dict))
        return [item for value in values if isinstance(value, list | dict) for item in value]

    parts = under("parts", under("batches", [document.get("plan")]))
    mixed_fill = under("mix", under("contents", under("segments", [document])))
    return Sizes(
        orders=len(under("orders", [document])),
        stations=len(under("stations", [document])),
        outages=len(under("outages", [document])),
        parts=len(parts),
        pieces=len(mixed_fill) + sum(len(part) for part in parts if isinstance(part, dict)),
        forecasts=len(under("forecast", under("tanks", [document]))),
    )


def _plan_form_faults(plan: Any) -> list[Fault]:
    if not isinstance(plan, dict):
        return []
    if "sequence" in plan and "batches" in plan:
        return [BOTH_FORMS]
    if "sequence" not in plan and "batches" not in plan:
        return [Fault("The project, plan", '"sequence" is missing', 'Add it, or "batches"', ("plan", "sequence"))]
    return []


def _document(data: bytes, name: str) -> dict[str, Any]:
    def refuse(what: str, remedy: str, place: str = "") -> NoReturn:
        raise InputError(Fault(name + place, what, remedy))

    def record(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found = dict(pairs)
        if len(found) < len(pairs):
            key = Counter(key for key, _ in pairs).most_common(1)[0][0]
            owner = found.get("id", found.get("name"))
            refuse(f"{quote(key)} is given twice in one record" + (f" ({owner})" if owner else ""), "Keep one")
        return found

    try:
        text = data.decode(marked_encoding(data) or "utf-8")
        if not text.strip():
            refuse("the file is empty", "Open a backup, or start a new project")
        document = json.loads(text, object_pairs_hook=record)
        if "\\ud" in text.lower() and _LONE_SURROGATE.search(json.dumps(document, ensure_ascii=False)):
            refuse("it has a \\u escape that is only half a character", "Type that character again")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        refuse(
            "this is not UTF-8 text",
            "Check that it is a project file, and save it as UTF-8",
            f", line {line}",
        )
    except json.JSONDecodeError as error:
        place = f", line {error.lineno}, column {error.colno}"
        if "\n" not in text[error.pos :].strip() and not text.rstrip().endswith("\n}") and text.lstrip()[0] == "{":
            what = f"the JSON is broken or cut short here ({error.msg})"
            refuse(what, "Copy the file again, open a backup, or fix it in a text editor", place)
        remedy = "Look there for a missing or extra comma, quote or bracket"
        refuse(f"this is not valid JSON ({error.msg})", remedy, place)
    except InputError:
        raise
    except (RecursionError, ValueError):
        refuse("it is nested too deeply or holds a number that is too long", "Check that it is a project file")

    if not isinstance(document, dict) or document.get("format") != schema.FORMAT:
        refuse("this is not a pipeapp project", f'A project file has "format": "{schema.FORMAT}"')
    version = document.get("version")
    if type(version) is int and version > schema.VERSION:
        what = f"it was written by a newer pipeapp (format version {version}; this one reads {schema.VERSION})"
        refuse(what, "Upgrade pipeapp to open it")
    if type(version) is not int or version < 1:
        refuse(f'its "version" is {json.dumps(version)[:40]}', f'Write "version": {schema.VERSION}')
    return document


def _remaining_faults(faults: list[Fault], document: dict[str, Any]) -> list[Fault]:
    """Lists the rules that are broken once the malformed values are set aside, so that one reading shows all."""
    set_aside: set[tuple[str | int, ...]] = set()
    for fault in faults:
        *parents, key = fault.path
        node: Any = document
        for step in parents:
            node = node[step]
        if not isinstance(node, dict) or key == "start" or parents[:1] in (["plan"], ["baseline"]):
            return []
        node.pop(key, None)
        if parents[:1] in (["orders"], ["segments"]) and len(parents) == 2:
            node.setdefault("volume", 0)
        if parents[:1] == ["orders"]:
            node.update({key: "" for key in ("id", "product", "source", "destination") if key not in node})
        set_aside.add(fault.path)
    try:
        rest = find_faults(_project(document))
    except ValidationError:
        return []
    missing = {fault.path[:-1] for fault in faults if fault.what.endswith("is missing")}
    return [fault for fault in rest if fault.path not in set_aside and fault.path[:-1] not in missing - {()}]


def _project(document: dict[str, Any]) -> Project:
    project = schema.read_project(document)
    place = {station.name: index for index, station in enumerate(project.stations)}
    # The file may list segments in any order. A draft with unknown or doubled names keeps its own.
    if len(place) < len(project.stations) or any(segment.downstream not in place for segment in project.segments):
        return project
    return replace(project, segments=tuple(sorted(project.segments, key=lambda segment: place[segment.downstream])))
