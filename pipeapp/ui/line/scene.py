"""All that the drawing of the line shows at one moment."""

from dataclasses import dataclass

from pipeapp.core.model.project import Project
from pipeapp.core.scoring.run import Run
from pipeapp.core.views.charts.marks import Mark
from pipeapp.core.views.frames import Frame


@dataclass(frozen=True)
class Scene:
    """One moment of the line.

    Attributes:
        project: It gives the stations and segments.
        frame: What the line holds and does.
        run: The run, or None where the frame is no part of the real plan.
        cells: Whether the pipe is cut into cells of one unit.
        marks: The local outages and slow spells that are in progress.
    """

    project: Project
    frame: Frame
    run: Run | None = None
    cells: bool = False
    marks: tuple[Mark, ...] = ()

    @property
    def shows_rates(self) -> bool:
        """Whether rates are worth writing. A textbook line, which moves one unit in a period, has none to tell."""
        activity = self.frame.activity
        if self.run is None or activity is None:
            return False
        return not self.run.display.in_periods or not set(activity.segment_rates) <= {0, 1}

    def marks_on(self, segment: int) -> list[Mark]:
        """Lists the marks of a segment."""
        return [mark for mark in self.marks if mark.segment == segment]

    def marks_at(self, station: int) -> list[Mark]:
        """Lists the marks of a station itself."""
        return [mark for mark in self.marks if mark.segment is None and mark.station == station]
