"""The shape of a project file, derived from the core's records. The rules on values are the core's.

A field's key is its name, unless its metadata has a "key". The few values that a file spells in a way of its own
have a reader here, and a writer in `project_writer`.
"""

import dataclasses
import types
from datetime import datetime
from functools import cache
from typing import Annotated, Any, Union, get_args, get_origin

from pydantic import (
    AfterValidator,
    ConfigDict,
    Discriminator,
    Field,
    PlainValidator,
    Tag,
    TypeAdapter,
    create_model,
)

from pipeapp.core.model.dates import parse_date
from pipeapp.core.model.project import Part, Piece, Project, Time

FORMAT = "pipeapp-project"
VERSION = 2

# The two forms of line fill. pydantic puts these tags into the place of an error.
FILL_TAGS = ("(one order)", "(mixed)")


def key_of(field: dataclasses.Field[Any]) -> str:
    """Gives the key under which a record's field is saved."""
    return str(field.metadata.get("key", field.name))


def keys_at(path: tuple[str | int, ...]) -> list[str]:
    """Lists the keys that the record at a place in the file may have."""
    record: Any = Project
    for key in (step for step in path if isinstance(step, str)):
        if key == "baseline":
            continue
        record = next(field.type for field in dataclasses.fields(record) if key_of(field) == key)
        while not dataclasses.is_dataclass(record):
            record = get_args(record)[0]
    keys = [key_of(field) for field in dataclasses.fields(record)]
    if record is Project:
        return [key for key in keys if key != "baseline"] if path else ["format", "version", *keys]
    return [*keys, "mix"] if record is Piece else keys


def read_project(document: dict[str, Any]) -> Project:
    """Turns a file's JSON into a project. Raises pydantic's ValidationError for keys or types that do not fit."""
    project: Project = _adapter().validate_python({k: v for k, v in document.items() if k not in ("format", "version")})
    return project


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300


def _number(value: Any) -> float:
    if not _is_number(value):
        raise ValueError("a number", "Write one without quotes, units or separators, as 1250.5")
    return value  # type: ignore[no-any-return]


def _date(value: Any) -> datetime:
    moment = parse_date(value) if isinstance(value, str) else None
    if moment is None:
        raise ValueError("a date and time", 'Write it as "2027-02-01T07:00"')
    return moment


def _time(value: Any) -> Time:
    moment = parse_date(value) if isinstance(value, str) else value if _is_number(value) else None
    if moment is None:
        raise ValueError("a time", 'Write a number of hours without quotes, or a date and time as "2027-02-01T07:00"')
    return moment


def _flush(value: Any) -> str | None:
    if isinstance(value, dict) and list(value) == ["flush"] and isinstance(value["flush"], str):
        return value["flush"]
    if value != "repeat":
        raise ValueError("something that can follow a plan", 'Write "repeat", or {"flush": "Diesel"} with your product')
    return None


def _part(volumes: dict[str, float]) -> Part:
    return Part(tuple(Piece(order, volume) for order, volume in volumes.items()))


def _fill_tag(value: Any) -> str:
    return FILL_TAGS[1] if isinstance(value, dict) and "mix" in value else FILL_TAGS[0]


_CONFIG = ConfigDict(strict=True, extra="forbid")
_NUMBER = Annotated[float, PlainValidator(_number)]
_PART = Annotated[dict[str, _NUMBER], AfterValidator(_part)]
_SPELLINGS: dict[Any, Any] = {
    float: _NUMBER,
    datetime: Annotated[datetime, PlainValidator(_date)],
    Time: Annotated[Time, PlainValidator(_time)],
    Part: _PART,
    tuple[str, str]: Annotated[list[str], Field(min_length=2, max_length=2), AfterValidator(tuple)],
}


@cache
def _adapter() -> TypeAdapter[Any]:
    return TypeAdapter(_schema_of(Project))


def _schema_of(kind: Any) -> Any:
    """Gives the annotation by which pydantic reads one of the core's types from JSON."""
    if kind in _SPELLINGS:
        return _SPELLINGS[kind]
    if kind == Piece | Part:
        mixed = create_model("Mixed", __config__=_CONFIG, mix=(_PART, ...))
        one = Annotated[_schema_of(Piece), Tag(FILL_TAGS[0])]  # type: ignore[valid-type]
        several = Annotated[mixed, AfterValidator(lambda record: record.mix), Tag(FILL_TAGS[1])]  # type: ignore[valid-type]
        return Annotated[one | several, Discriminator(_fill_tag)]
    if dataclasses.is_dataclass(kind):
        return _record_schema(kind)
    if get_origin(kind) is tuple:
        return Annotated[types.GenericAlias(list, _schema_of(get_args(kind)[0])), AfterValidator(tuple)]
    if get_origin(kind) in (Union, types.UnionType):
        given = tuple(option for option in get_args(kind) if option is not types.NoneType)
        return _schema_of(Time if given == get_args(Time) else given[0]) | None
    return kind


def _record_schema(record: Any, is_baseline: bool = False) -> Any:
    fields: dict[str, Any] = {}
    for field in dataclasses.fields(record):
        key = key_of(field)
        if key == "baseline":
            if not is_baseline:
                fields[key] = (_record_schema(Project, is_baseline=True) | None, None)
            continue
        required = field.default is dataclasses.MISSING or (record is Project and key == "orders")
        kind = Annotated[str | None, PlainValidator(_flush)] if key == "after_plan" else _schema_of(field.type)
        fields[field.name] = (kind, Field(... if required else field.default, alias=key))
    model = create_model(record.__name__, __config__=_CONFIG, **fields)
    return Annotated[model, AfterValidator(lambda read: record(**vars(read)))]
