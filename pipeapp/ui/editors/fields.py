"""A column of an editor: how it shows a row, and what typing in it does to the project."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from pipeapp.core.model.dates import Calendar
from pipeapp.core.model.project import Project
from pipeapp.core.planning.edits import changed_at
from pipeapp.ui.widgets.typed import number_text, time_text, typed_number, typed_time

Kind = Literal["text", "number", "time", "choice", "product", "flag"]
Write = Callable[[Project, int, str], Project]


@dataclass(frozen=True)
class Field:
    """`key` is the file's, by which faults find their cell. `write` raises InputError on text that it cannot use.

    `text` gives None for a cell that does not apply to its row. With `choices`, a text field offers them too.
    """

    title: str
    key: str
    text: Callable[[int], str | None]
    write: Write | None = None
    kind: Kind = "text"
    choices: Callable[[], Sequence[str]] | None = None
    tip: str = ""


@dataclass(frozen=True)
class Records:
    """Makes the fields for one of a project's lists of records."""

    project: Project
    get: Callable[[Project], Sequence[Any]]
    put: Callable[[Project, tuple[Any, ...]], Project]

    @classmethod
    def named(cls, project: Project, name: str) -> "Records":
        def put(project: Project, records: tuple[Any, ...]) -> Project:
            changes: dict[str, Any] = {name: records}
            return replace(project, **changes)

        return cls(project, lambda project: getattr(project, name), put)

    def text(self, title: str, key: str, kind: Kind = "text", optional: bool = False, **more: Any) -> Field:
        return self._field(
            title, key, lambda value: value or "", lambda text: text or (None if optional else ""), kind, more
        )

    def number(self, title: str, key: str, blank: float | Literal["refused"] | None = "refused", **more: Any) -> Field:
        """`blank` is what an empty cell stands for."""

        def parse(text: str) -> float | None:
            return typed_number(text, title) if text or isinstance(blank, str) else blank

        return self._field(title, key, number_text, parse, "number", more)

    def time(self, title: str, key: str, optional: bool = False, **more: Any) -> Field:
        calendar = Calendar.of(self.project)

        def parse(text: str) -> Any:
            return typed_time(text, title, calendar, key in ("latest", "end")) if text or not optional else None

        return self._field(title, key, lambda time: time_text(time, calendar), parse, "time", more)

    def flag(self, title: str, key: str, **more: Any) -> Field:
        return self._field(title, key, lambda value: "yes" if value else "", bool, "flag", more)

    def _field(
        self, title: str, key: str, show: Callable[[Any], str], parse: Callable[[str], Any], kind: Kind, more: Any
    ) -> Field:
        records = self.get(self.project)

        def text(row: int) -> str | None:
            return show(getattr(records[row], key)) if row < len(records) else None

        def write(project: Project, row: int, text: str) -> Project:
            return self.put(project, changed_at(self.get(project), row, **{key: parse(text)}))

        return replace(Field(title, key, text, write, kind), **more)


def with_unit(title: str, unit: str) -> str:
    return f"{title} ({unit})" if unit else title


def is_textbook(project: Project) -> bool:
    """Whether the project is of the dissertation's kind, for which the fields of a real line stay out of the way."""
    return project.start is None and not project.volume_unit
