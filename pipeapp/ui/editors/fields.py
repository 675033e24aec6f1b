"""A column of an editor: how it shows a row, and what typing in it does to the project."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from pipeapp.core.model.dates import Calendar
from pipeapp.core.model.faults import Fault, InputError, quote
from pipeapp.core.model.project import Project
from pipeapp.core.planning.edits import changed_at
from pipeapp.ui.widgets.text import Tone
from pipeapp.ui.widgets.typed import number_text, time_text, typed_number, typed_time

Kind = Literal["text", "number", "time", "choice", "product", "flag"]
Write = Callable[[Project, int, str], Project]

_YES, _NO = ("yes", "y", "true", "1", "x"), ("", "no", "n", "false", "0")


@dataclass(frozen=True)
class Field:
    """One column. Its functions take the index of a record.

    Attributes:
        title: Its heading.
        key: The file's key, by which an error finds its cell.
        text: Gives a cell's text, or None where the column does not apply to the row.
        write: Gives the project with a text in a cell, or raises InputError. Without it, the column is read-only.
        kind: What it holds. A "choice" must be one of `choices`, and a new "product" is confirmed.
        choices: Gives the names to offer. A name that is typed takes the spelling that it has here.
        tip: The tooltip of its heading.
        names_row: Whether it is the row's own name, which no other row may have.
        placeholder: Gives the grey words that an empty cell shows.
        swatch: Gives a colour to show beside the text.
        tone: Gives the colour of the text.
    """

    title: str
    key: str
    text: Callable[[int], str | None]
    write: Write | None = None
    kind: Kind = "text"
    choices: Callable[[], Sequence[str]] | None = None
    tip: str = ""
    names_row: bool = False
    placeholder: Callable[[int], str] | None = None
    swatch: Callable[[int], str] | None = None
    tone: Callable[[int], Tone] | None = None


@dataclass(frozen=True)
class Records:
    """Makes the fields for one of a project's lists of records. Further arguments set a `Field`'s attributes."""

    project: Project
    get: Callable[[Project], Sequence[Any]]
    put: Callable[[Project, tuple[Any, ...]], Project]

    @classmethod
    def named(cls, project: Project, name: str) -> "Records":
        """Gives the maker for a list that the project holds directly."""

        def put(project: Project, records: tuple[Any, ...]) -> Project:
            changes: dict[str, Any] = {name: records}
            return replace(project, **changes)

        return cls(project, lambda project: getattr(project, name), put)

    def text(self, title: str, key: str, kind: Kind = "text", optional: bool = False, **more: Any) -> Field:
        """Makes a column of names or words. With `optional`, an empty cell is None."""
        empty = None if optional else ""
        return self._field(title, key, lambda value: value or "", lambda text: text or empty, kind, more)

    def number(self, title: str, key: str, blank: float | Literal["refused"] | None = "refused", **more: Any) -> Field:
        """Makes a column of numbers. `blank` is what an empty cell stands for."""

        def parse(text: str) -> float | None:
            return typed_number(text, title, self.project.volume_unit) if text or isinstance(blank, str) else blank

        return self._field(title, key, number_text, parse, "number", more)

    def amount(self, title: str, key: str, **more: Any) -> Field:
        """Makes a column of numbers in which zero is an empty cell."""
        field = self.number(title, key, 0, **more)
        return replace(field, text=lambda row: "" if (text := field.text(row)) == "0" else text)

    def time(self, title: str, key: str, optional: bool = False, **more: Any) -> Field:
        """Makes a column of times. In one that ends a span, a date alone means the end of that day."""
        calendar = Calendar.of(self.project)

        def parse(text: str) -> Any:
            return typed_time(text, title, calendar, key in ("latest", "end")) if text or not optional else None

        return self._field(title, key, lambda time: time_text(time, calendar), parse, "time", more)

    def flag(self, title: str, key: str, **more: Any) -> Field:
        """Makes a column of tick boxes."""
        return self._field(title, key, flag_text, lambda text: typed_flag(text, title), "flag", more)

    def _field(
        self, title: str, key: str, show: Callable[[Any], str], parse: Callable[[str], Any], kind: Kind, more: Any
    ) -> Field:
        records = self.get(self.project)

        def text(row: int) -> str | None:
            return show(getattr(records[row], key)) if row < len(records) else None

        def write(project: Project, row: int, text: str) -> Project:
            return self.put(project, changed_at(self.get(project), row, **{key: parse(text)}))

        return replace(Field(title, key, text, write, kind), **more)


def flag_text(value: bool) -> str:
    """Writes a tick box's state, as it is copied."""
    return "yes" if value else ""


def typed_flag(text: str, where: str) -> bool:
    """Reads a tick box's state from pasted text."""
    if text.casefold() not in (*_YES, *_NO):
        raise InputError(Fault(where, f"{quote(text)} is not yes or no", "Tick the box, or clear it"))
    return text.casefold() in _YES


def with_unit(title: str, unit: str) -> str:
    """Adds a unit to a heading, if there is one."""
    return f"{title} ({unit})" if unit else title


def is_textbook(project: Project) -> bool:
    """Tells whether a project is of the dissertation's kind, for which the fields of a real line stay hidden."""
    return project.start is None and not project.volume_unit
