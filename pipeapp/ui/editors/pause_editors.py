"""The Outages and Holds tabs: the two ways in which a user stands the line."""

import math
from dataclasses import replace

from pipeapp.core.model.faults import Fault, InputError, Path
from pipeapp.core.model.project import Hold, Outage, Plan, Project
from pipeapp.core.model.volumes import from_ticks, to_ticks
from pipeapp.core.planning.edits import without
from pipeapp.core.planning.replanning import with_best_holds
from pipeapp.core.scoring.run import Run
from pipeapp.ui.editors.fields import Field, Records, with_unit
from pipeapp.ui.editors.record_editor import RecordEditor, cell_in, copies
from pipeapp.ui.state.cursor import Cursor
from pipeapp.ui.state.document import Document

_FIRST_LENGTH = 4


class OutagesEditor(RecordEditor):
    noun = "outage"
    empty_note = "No outages. Add one for each time when the whole line must stand."

    def __init__(self, document: Document, cursor: Cursor) -> None:
        super().__init__(document)
        self._cursor = cursor
        self.standard_commands(
            self._add,
            lambda project, rows: replace(project, outages=copies(project.outages, rows)),
            lambda project, rows: replace(project, outages=without(project.outages, rows)),
        )

    def count(self, project: Project) -> int:
        return len(project.outages)

    def cell_of(self, path: Path) -> tuple[int, str] | None:
        return cell_in(path, "outages")

    def fields(self, project: Project) -> list[Field]:
        outages = Records.named(project, "outages")
        return [outages.time("Start", "start"), outages.time("End", "end")]

    def _add(self, project: Project) -> Project:
        start, time = math.floor(self._cursor.time), self.document.display.calendar.time
        return replace(project, outages=(*project.outages, Outage(time(start), time(start + _FIRST_LENGTH))))


class HoldsEditor(RecordEditor):
    noun = "hold"
    shows_plan = True

    def __init__(self, document: Document, cursor: Cursor) -> None:
        super().__init__(document)
        self._cursor = cursor
        self.standard_commands(self._add, None, lambda project, rows: _put(project, without(_holds(project), rows)))
        self.command(
            "Best holds", self._choose, tip="Choose every hold afresh, within the locked orders too", rows=False
        )

    def count(self, project: Project) -> int:
        return len(_holds(project))

    def cell_of(self, path: Path) -> tuple[int, str] | None:
        return cell_in(path, "plan", "holds")

    def note_text(self, project: Project) -> str:
        fate = "Moving or changing an order chooses the holds afresh" if project.allow_holds else "Schedule drops them"
        return f"A new hold starts at the time cursor. {fate}, except those within the locked orders."

    def fields(self, project: Project) -> list[Field]:
        holds, run, show = Records(project, _holds, _put), self.document.stored_run, self.document.display

        def stands(row: int) -> str:
            if run is None:
                return ""
            ticks = to_ticks(_holds(project)[row].after_volume)
            pauses = [pause for pause in run.clock.pauses if pause.reason == "hold" and pause.pumped == ticks]
            if not pauses:
                return "does nothing"
            return f"{show.duration(sum(p.end - p.start for p in pauses))}, from {show.at(pauses[0].start)}"

        tip = "The total pumped, from all sources, at which the line stands"
        return [
            holds.number(with_unit("After volume", project.volume_unit), "after_volume", tip=tip),
            holds.time("Until", "until"),
            Field("Stands the line", "stands", stands),
        ]

    def _add(self, project: Project) -> Project:
        time = self._cursor.time
        volume = round(from_ticks(self._run().clock.pumped(time)))
        until = self.document.display.calendar.time(math.ceil(time) + _FIRST_LENGTH)
        return _put(project, (*_holds(project), Hold(volume, until)))

    def _choose(self) -> None:
        def best(project: Project) -> Project:
            if not project.allow_holds:
                raise InputError(Fault("Holds", "this project does not let them be chosen", "Allow holds in Settings"))
            return with_best_holds(self._run().planned_project)

        self.change("choose holds", best)

    def _run(self) -> Run:
        if self.document.stored_run is None:
            raise InputError(Fault("Holds", "they belong to a plan, and there is none", "Press Schedule first"))
        return self.document.stored_run


def _holds(project: Project) -> tuple[Hold, ...]:
    return project.plan.holds if project.plan else ()


def _put(project: Project, holds: tuple[Hold, ...]) -> Project:
    return replace(project, plan=replace(project.plan or Plan(()), holds=holds))
