"""Puts typed or pasted texts into a project, and remembers those that are refused."""

import difflib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from PySide6.QtWidgets import QWidget

from pipeapp.core.model.display import number
from pipeapp.core.model.faults import Fault, InputError, choose_from, quote
from pipeapp.core.model.names import known_spelling, name_key
from pipeapp.core.model.project import Project, products_of
from pipeapp.core.planning.product_edits import price_new_product, usual_interface_cost
from pipeapp.core.planning.typed import with_one_mark
from pipeapp.ui.editors.fields import Field
from pipeapp.ui.widgets.messages import ask

# A record's index and a field's key.
Cell = tuple[int, str]

# After this many new products in one paste, the text is more likely in the wrong column.
_MOST_QUESTIONS = 8


class ProductNames:
    """Gives each typed product its known spelling, and asks once about each that is new."""

    def __init__(self, parent: QWidget, project: Project) -> None:
        self._parent, self._project = parent, project
        self._known = list(products_of(project))
        self._answers: dict[str, str | None] = {}
        self._added: list[str] = []

    def meant(self, text: str, where: str) -> str:
        """Gives the product that a text means. Raises InputError if the user does not want a new one."""
        name = known_spelling(text, self._known)
        if not name or name in self._known:
            return name
        if name_key(name) not in self._answers:
            self._answers[name_key(name)] = self._ask(name) if self._known else name
        meant = self._answers[name_key(name)]
        if meant is None:
            raise InputError(Fault(where, f"there is no product {quote(name)}", choose_from(name, self._known)))
        if meant not in self._known:
            self._known.append(meant)
            self._added.append(meant)
        return meant

    def priced(self, project: Project) -> Project:
        """Gives the project with the usual price on the interfaces of the products that were added."""
        for name in self._added:
            project = price_new_product(project, name) if name in products_of(project) else project
        return project

    def _ask(self, name: str) -> str | None:
        if None in self._answers.values() or len(self._answers) >= _MOST_QUESTIONS:
            return None
        by_key = {name_key(known): known for known in self._known}
        near = {f"Use {by_key[key]}": by_key[key] for key in difflib.get_close_matches(name_key(name), by_key, n=1)}
        cost = usual_interface_cost(self._project)
        price = f"Each such interface will cost {number(cost)}." if cost else "Such interfaces will cost nothing."
        text = f"A new product may touch every other product. {price} You can change this under Line > Interfaces."
        # A known product comes first, so that a typing mistake and one more Enter do not escape its rules.
        answer = ask(self._parent, f"Add {quote(name)} as a new product?", text, [*near, "Add Product", "Cancel"])
        return name if answer == "Add Product" else near.get(answer)


@dataclass(frozen=True)
class Refusal:
    """Text that could not be used. It stays in its cell until it is corrected or dropped.

    Attributes:
        text: What was typed.
        fault: Why it was refused.
        stored: What the cell held then, and the project still holds.
        row: The texts of the whole row, by which it is found again when rows are added, deleted or moved.
    """

    text: str
    fault: Fault
    stored: str | None = None
    row: tuple[str | None, ...] = ()


def write_cells(
    project: Project, cells: Sequence[tuple[int, Field, str]], products: ProductNames, noun: str
) -> tuple[Project, dict[Cell, Refusal]]:
    """Writes each (record, field, text). It gives the new project, and the texts that were refused.

    `noun` is what a message calls one record.
    """
    refused: dict[Cell, Refusal] = {}
    choices: dict[str, list[str]] = {}
    # A row's name comes last, because the other fields may find the row by it.
    for record, field, text in sorted(_numbers_alike(cells), key=lambda cell: (cell[0], cell[1].names_row)):
        # A cell may show less than is stored, so leaving it as it was must change nothing.
        if field.write is None or field.text(record) in (None, text):
            continue
        if field.choices and field.key not in choices:
            choices[field.key] = list(field.choices())
        try:
            project = field.write(project, record, _meant(field, text, choices.get(field.key, []), products))
        except InputError as error:
            refused[record, field.key] = Refusal(text, replace(error.faults[0], where=_place(noun, record, field)))
    return products.priced(project), refused


def _place(noun: str, record: int, field: Field) -> str:
    return f"{noun.capitalize()} {record + 1}, {field.title}"


def _numbers_alike(cells: Sequence[tuple[int, Field, str]]) -> list[tuple[int, Field, str]]:
    numbers = iter(with_one_mark([text for _, field, text in cells if field.kind == "number"]))
    return [(record, field, next(numbers) if field.kind == "number" else text) for record, field, text in cells]


def _meant(field: Field, text: str, choices: list[str], products: ProductNames) -> str:
    if field.kind == "product":
        return products.meant(text, field.title)
    if not field.choices or not text:
        return text
    name = known_spelling(text, choices)
    if name not in choices:
        if field.kind == "choice":
            remedy = choose_from(name, filter(None, choices))
            raise InputError(Fault(field.title, f"{quote(name)} is not one of the choices", remedy))
        choices.append(name)
    return name


def followed(refused: dict[Cell, Refusal], fields: Sequence[Field], count: int, noun: str) -> dict[Cell, Refusal]:
    """Finds each refused text's cell again after a change. One is dropped if its row has gone or has a new value."""
    by_key = {field.key: field for field in fields}
    kept = {}
    for (record, key), refusal in refused.items():
        if key not in by_key:
            continue
        if refusal.row:
            record = _row_again(refusal, record, count, lambda row: _texts(fields, row))
        if 0 <= record < count and (not refusal.row or by_key[key].text(record) == refusal.stored):
            fault = replace(refusal.fault, where=_place(noun, record, by_key[key]))
            kept[record, key] = Refusal(refusal.text, fault, by_key[key].text(record), _texts(fields, record))
    return kept


def _texts(fields: Sequence[Field], record: int) -> tuple[str | None, ...]:
    return tuple(field.text(record) for field in fields if field.write)


def _row_again(refusal: Refusal, record: int, count: int, texts: Callable[[int], tuple[str | None, ...]]) -> int:
    """Gives the row with the same texts. Failing that it gives the old place, if the row there was only edited."""
    for row in sorted(range(count), key=lambda row: abs(row - record)):
        if texts(row) == refusal.row:
            return row
    if record >= count:
        return -1
    changed = [(old, new) for old, new in zip(refusal.row, texts(record), strict=False) if old != new]
    return record if len(changed) < 2 or texts(record)[0] == refusal.row[0] else -1
