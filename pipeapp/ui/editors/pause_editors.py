"""The Holds and Rates tabs: all that a plan says about the clock."""

from pipeapp.core.model.faults import Fault, InputError, Path
from pipeapp.core.model.project import Project
from pipeapp.core.planning import timing_edits
from pipeapp.core.planning.edits import without
from pipeapp.core.planning.timing_edits import holds_of, rates_of, with_holds, with_rates
from pipeapp.core.scoring.run import Run
from pipeapp.ui.editors.fields import Field, Records, with_unit
from pipeapp.ui.editors.record_editor import RecordEditor, cell_in
from pipeapp.ui.state.cursor import Cursor
from pipeapp.ui.state.document import Document


class _TimingEditor(RecordEditor):
    """What the Holds and Rates tabs share."""

    shows_plan = True

    def __init__(self, document: Document, cursor: Cursor) -> None:
        super().__init__(document)
        self._cursor = cursor

    def _run(self) -> Run:
        if self.document.stored_run is None:
            where = f"{self.noun.capitalize()}s"
            raise InputError(Fault(where, "they belong to a plan, and there is none", "Press Schedule first"))
        return self.document.stored_run

    def _add_best_command(self) -> None:
        tip = "Choose every hold and rate again, within the locked batches too"
        self.command(f"Best {self.noun}s", self._choose_best, tip=tip, rows=False)

    def _choose_best(self) -> None:
        self.change(f"choose {self.noun}s", lambda _: timing_edits.best_holds_and_rates(self._run()))

    def note_text(self, project: Project) -> str:
        """Says where a new row starts, and what becomes of the rows."""
        afterwards = "Schedule drops them"
        if project.allow_holds:
            afterwards = f"A change to the batches chooses the {self.noun}s again"
        return f"A new {self.noun} starts at the time cursor. {afterwards}, except those within the locked batches."


class HoldsEditor(_TimingEditor):
    """The times in which the plan stops the line on purpose."""

    noun = "hold"

    def __init__(self, document: Document, cursor: Cursor) -> None:
        super().__init__(document, cursor)
        self.standard_commands(
            lambda _: timing_edits.add_hold(self._run(), cursor.time),
            None,
            lambda project, rows: with_holds(project, without(holds_of(project), rows)),
        )
        self._add_best_command()

    def count(self, project: Project) -> int:
        """Counts the holds."""
        return len(holds_of(project))

    def cell_of(self, path: Path) -> tuple[int, str] | None:
        """Gives the cell of an error in a hold."""
        return cell_in(path, "plan", "holds")

    def fields(self, project: Project) -> list[Field]:
        """Gives the columns."""
        holds, run = Records(project, holds_of, with_holds), self.document.stored_run

        def stopped_for(row: int) -> str:
            return timing_edits.hold_effect(run, run.timing.holds[row]) if run else ""

        tip = "The total pumped, from all sources, at which the line stops"
        return [
            holds.number(with_unit("After volume", project.volume_unit), "after_volume", tip=tip),
            holds.time("Until", "until"),
            Field("Stopped for", "stopped", stopped_for),
        ]


class RatesEditor(_TimingEditor):
    """The plan's limits on the pump's rate."""

    noun = "rate"

    def __init__(self, document: Document, cursor: Cursor) -> None:
        super().__init__(document, cursor)
        self.standard_commands(
            lambda _: timing_edits.add_rate(self._run(), cursor.time),
            None,
            lambda project, rows: with_rates(project, without(rates_of(project), rows)),
        )
        self._add_best_command()

    def count(self, project: Project) -> int:
        """Counts the rates."""
        return len(rates_of(project))

    def cell_of(self, path: Path) -> tuple[int, str] | None:
        """Gives the cell of an error in a rate."""
        return cell_in(path, "plan", "rates")

    def note_text(self, project: Project) -> str:
        """Says what a rate does, too."""
        return f"A rate limits the pump until the next one, and a blank lifts the limit. {super().note_text(project)}"

    def fields(self, project: Project) -> list[Field]:
        """Gives the columns."""
        rates, run = Records(project, rates_of, with_rates), self.document.stored_run
        tip = "The total pumped, from all sources, from which this rate applies"
        return [
            rates.number(with_unit("After volume", project.volume_unit), "after_volume", tip=tip),
            rates.number(with_unit("Pump at most", self.document.display.rate_unit), "rate", blank=None),
            Field("Applies", "applies", lambda row: timing_edits.rate_effect(run, row) if run else ""),
        ]
