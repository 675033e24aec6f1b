"""What the user has chosen about an import, and what reading the table has to say back."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from pipeapp.core.model.faults import Fault


@dataclass(frozen=True)
class Choices:
    """`answers` are by a question's key. `columns` gives a field its column's letter or heading, or "" for none."""

    replace: bool = False
    answers: Mapping[str, str] = field(default_factory=dict)
    columns: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Question:
    """Something that the table leaves open. `key` is also the command's option, and `options` has a label for each.

    With an `answer`, the user's or an assumed one, it does not hold the import up.
    """

    key: str
    where: str
    what: str
    options: Mapping[str, str]
    answer: str | None = None


@dataclass
class Findings:
    """A fault in a cell has the path (row number, field), and one that a choice of column would mend
    ("columns", field, letter). `notes` tell of all that was assumed or converted.
    """

    choices: Choices = field(default_factory=Choices)
    faults: list[Fault] = field(default_factory=list)
    questions: dict[str, Question] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def ask(self, key: str, where: str, what: str, options: Mapping[str, str], assume: str | None = None) -> str | None:
        """The answer, where there is one. Only the first place that raises a question is reported."""
        answer = self.choices.answers.get(key, assume)
        if key not in self.questions or (answer is None and self.questions[key].answer is not None):
            self.questions[key] = Question(key, where, what, options, answer)
        return answer

    def note(self, text: str, first: bool = False) -> None:
        if text not in self.notes:
            self.notes.insert(0 if first else len(self.notes), text)

    @property
    def unanswered(self) -> list[Question]:
        return [question for question in self.questions.values() if question.answer is None]


def row_of(fault: Fault) -> int:
    """The number of the row that has the fault, or 0 for a fault of the whole table."""
    return fault.path[0] if fault.path and isinstance(fault.path[0], int) else 0


class CellError(ValueError):
    """A cell that cannot be read: what is wrong, and the remedy."""


class UnansweredError(Exception):
    """A cell that can be read once a question has its answer."""
