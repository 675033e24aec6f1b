"""Any project that the window can hold, sound or half-finished, is saved and read back unchanged.

The projects are built from the records' own annotations, so a field that is added later is tested too.
"""

import json
import types
from collections import Counter
from dataclasses import MISSING, fields, is_dataclass, replace
from datetime import datetime, timedelta, timezone
from functools import cache
from itertools import pairwise
from typing import Literal, Union, get_args, get_origin

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from pipeapp.core.model.project import Part, Piece, Plan, Project
from pipeapp.files.project_reader import parse_draft
from pipeapp.files.project_writer import project_bytes

QUICK = settings(
    max_examples=60, derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)

OFFSETS = st.integers(-12 * 60, 14 * 60).map(lambda minutes: timezone(timedelta(minutes=minutes)))
# A few fixed names make records refer to each other. Some of them are also words of the format.
NAMES = st.sampled_from(["A", "B", "C", "", "mix", "repeat", "plan", "\\ud800"]) | st.text(max_size=8)
SIMPLE_VALUES = {
    str: NAMES,
    bool: st.booleans(),
    int: st.integers(-3, 10**6),
    float: st.integers(-(10**15), 10**15) | st.floats(-1e18, 1e18),
    datetime: st.datetimes(timezones=st.none() | OFFSETS),
    types.NoneType: st.none(),
}


@cache
def values_of(kind, version):
    """A strategy for any value of a type that the format version can hold."""
    if kind in SIMPLE_VALUES:
        return SIMPLE_VALUES[kind]
    if kind == "Project | None":
        # A baseline has no baseline. It has no segments here, because the reader may put those in another order.
        return st.none() | values_of(Project, 1).map(lambda project: replace(project, segments=()))
    if kind is Part:
        pieces = st.lists(values_of(Piece, version), max_size=3, unique_by=lambda piece: piece.order)
        return pieces.map(tuple).map(Part) if version > 1 else st.nothing()
    if is_dataclass(kind):
        return records_of(kind, version)
    origin, arguments = get_origin(kind), get_args(kind)
    if origin is Literal:
        return st.sampled_from(arguments)
    if origin in (Union, types.UnionType):
        return st.one_of([values_of(option, version) for option in arguments])
    if arguments[-1] is Ellipsis:
        return st.lists(values_of(arguments[0], version), max_size=3).map(tuple)
    return st.tuples(*(values_of(item, version) for item in arguments))


def records_of(kind, version):
    required, optional = {}, {}
    for field in fields(kind):
        if field.metadata.get("since", 1) <= version:
            group = required if field.default is MISSING else optional
            group[field.name] = values_of(field.type, version)
    records = st.fixed_dictionaries(required, optional=optional).map(lambda values: kind(**values))
    if kind is Plan:
        return records.map(lambda plan: replace(plan, sequence=()) if plan.batches else plan)
    return records


def read_back(project):
    return parse_draft(project_bytes(project), "the file")


def without_the_order_of_segments(project):
    """The reader puts the segments in the order of their stations."""
    return replace(project, segments=Counter(project.segments))


@QUICK
@given(values_of(Project, 2))
def test_a_project_reads_back_the_same_and_then_keeps_its_bytes(project):
    again = read_back(project)
    assert without_the_order_of_segments(again) == without_the_order_of_segments(project)
    assert project_bytes(read_back(again)) == project_bytes(again)


@QUICK
@given(values_of(Project, 1))
def test_a_project_that_uses_nothing_new_is_saved_as_version_1(project):
    straight = tuple(
        replace(segment, upstream=upstream.name, downstream=downstream.name)
        for segment, (upstream, downstream) in zip(project.segments, pairwise(project.stations), strict=False)
    )
    assert json.loads(project_bytes(replace(project, segments=straight)))["version"] == 1
