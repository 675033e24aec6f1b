"""The stages listed beside a mirrored run."""

import re

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QLabel, QWidget

from pipeapp.core.views.narration import Stage
from pipeapp.ui.widgets.text import OneLine, label, tooltip

_MOST = 5


class _Sequence(OneLine):
    def shortened(self, text: str, width: int) -> str:
        """Shortens a list to fit. Only whole entries are left out, since half an id would read as another."""
        cut = self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, width - 8)
        return text if cut == text else re.sub("[^,]*…[^,]*", " …", cut).strip()


class StageList(QWidget):
    """Lists the heuristic's stages. A long sequence shows both its ends, and all of it when you point at it."""

    def __init__(self) -> None:
        super().__init__()
        grid = QGridLayout(self)
        grid.setContentsMargins(10, 0, 8, 0)
        grid.setVerticalSpacing(2)
        caveat = OneLine("muted")
        caveat.say("This is only a way to compute a sequence. The real line never runs backwards.")
        grid.addWidget(caveat, 0, 0, 1, 3)
        self.rows: list[tuple[QLabel, OneLine, QLabel]] = []
        for row in range(1, _MOST + 1):
            self.rows.append((label(bold=True), _Sequence(), label(bold=True)))
            for column, part in enumerate(self.rows[-1]):
                grid.addWidget(part, row, column)
        grid.setColumnStretch(1, 1)
        grid.setRowStretch(_MOST + 1, 1)

    def show_stages(self, stages: list[Stage]) -> None:
        """Fills the lines in."""
        for (name, sequence, score), stage in zip(self.rows, [*stages, *[Stage("", "", "")] * _MOST], strict=False):
            name.setText(stage.name)
            name.setToolTip(tooltip(stage.meaning))
            if sequence.whole != stage.sequence:
                sequence.say(stage.sequence)
            score.setText(f"costs {stage.score}" if stage.score else "")
