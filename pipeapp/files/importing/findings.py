"""What the user has chosen about an import, and what reading the table has to say back."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from pipeapp.core.model.faults import Fault


@dataclass(frozen=True)
class Choices:
    """What the user has chosen.

    Attributes:
        replace: Whether the table takes the place of what the project has, instead of adding to it.
        answers: The answer to each question, by the question's key.
        columns: For some fields, the letter or the heading of the column. An empty one means no column.
        lot: The size of the lots that each order is split into, in the project's unit.
        remembered: The columns that were chosen for earlier tables, by `Layout.signature`.
        guess_table: Whether a table that does not look like orders is read as what it looks like, without asking.
    """

    replace: bool = False
    answers: Mapping[str, str] = field(default_factory=dict)
    columns: Mapping[str, str] = field(default_factory=dict)
    lot: float | None = None
    remembered: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    guess_table: bool = False


@dataclass(frozen=True)
class Question:
    """Something that the table leaves open.

    Attributes:
        key: The command's option that answers it. A question about one value has a key such as "status:on hold".
        where: The first place that raises it.
        what: What is unclear.
        options: The possible answers, each with a label.
        answer: The user's answer, or one that is assumed. A question with an answer does not stop the import.
    """

    key: str
    where: str
    what: str
    options: Mapping[str, str]
    answer: str | None = None


@dataclass
class Findings:
    """What reading a table has found.

    Attributes:
        choices: The choices that it was read under.
        faults: The errors. One in a cell has a path that starts with its row number and its field. One that a choice
            of column would fix has the path "columns", followed by each choice that is offered, as "latest=F".
        questions: The questions, by their keys.
        notes: Sentences about all that was assumed, converted or left out.
    """

    choices: Choices = field(default_factory=Choices)
    faults: list[Fault] = field(default_factory=list)
    questions: dict[str, Question] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def ask(self, key: str, where: str, what: str, options: Mapping[str, str], assume: str | None = None) -> str | None:
        """Raises a question, and gives its answer if there is one."""
        answer = self.choices.answers.get(key, assume)
        if key not in self.questions or (answer is None and self.questions[key].answer is not None):
            self.questions[key] = Question(key, where, what, options, answer)
        return answer

    def require(self, key: str, where: str, what: str, options: Mapping[str, str], assume: str | None = None) -> str:
        """Raises a question, and gives its answer. Raises UnansweredError if there is none yet."""
        answer = self.ask(key, where, what, options, assume)
        if answer is None:
            raise UnansweredError
        return answer

    def ask_for_column(self, where: str, what: str, remedy: str, *offers: str) -> None:
        """Notes an error that one of some choices of column would fix."""
        fault = Fault(where, what, remedy, ("columns", *offers))
        if fault not in self.faults:
            self.faults.append(fault)

    def note(self, text: str, first: bool = False) -> None:
        """Adds a note, unless it is there already."""
        if text not in self.notes:
            self.notes.insert(0 if first else len(self.notes), text)

    @property
    def unanswered(self) -> list[Question]:
        """The questions that stop the import."""
        return [question for question in self.questions.values() if question.answer is None]


def row_of(fault: Fault) -> int:
    """Gives the number of the row that has the fault, or 0 for a fault of the whole table."""
    return fault.path[0] if fault.path and isinstance(fault.path[0], int) else 0


class CellError(ValueError):
    """A cell that cannot be read. Its arguments are what is wrong, and the remedy."""


class UnansweredError(Exception):
    """A cell that can be read once a question has its answer."""
