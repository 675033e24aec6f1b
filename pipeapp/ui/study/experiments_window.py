"""The window for random problems and experiments."""

import threading

from PySide6.QtCore import Qt, Slot
from PySide6.QtWidgets import QCheckBox, QDialog, QProgressBar, QTabWidget, QVBoxLayout, QWidget

from pipeapp.core.model.display import count
from pipeapp.core.model.faults import Fault, InputError
from pipeapp.core.solvers.job import DEFAULT_TIME_LIMIT, METHODS
from pipeapp.core.study.experiment import USUAL_METHODS, Study, run_study
from pipeapp.core.study.experiment_tables import Table, Value, flat_rows, tables, value_text
from pipeapp.files.kernel_cache import use_kernel_cache
from pipeapp.ui.charts.saving import save_drawing
from pipeapp.ui.state.task import Report, Work
from pipeapp.ui.study.controls import button, row, spin
from pipeapp.ui.study.exporting import export_table
from pipeapp.ui.study.problem_choice import ProblemChoice
from pipeapp.ui.study.run_button import RunButton
from pipeapp.ui.study.timing_plots import TimingPlots
from pipeapp.ui.widgets import messages
from pipeapp.ui.widgets.tables import Column, ResultTable
from pipeapp.ui.widgets.text import label

_READY = (
    "Choose problems and methods, and then press Run. "
    "The random problems have the dissertation's sizes, but they are not the same problems."
)


class ExperimentsWindow(QDialog):
    """Runs methods over a set of problems, and shows the tables and plots of the dissertation's Chapter V."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Random Problems and Experiments")
        self.study = Study(USUAL_METHODS)
        self.problems = ProblemChoice()
        self.methods = {method: QCheckBox(method) for method in sorted(METHODS, key=lambda m: m not in USUAL_METHODS)}
        for method in USUAL_METHODS:
            self.methods[method].setChecked(True)
        self.limit = spin("Time limit for each solve", round(DEFAULT_TIME_LIMIT), 1, 86_400, " s")
        self.start = RunButton("&Run", self._prepare)
        self.tabs = QTabWidget()
        self.tables = {table.title: ResultTable(table.title) for table in tables(self.study)[::-1]}
        self.plots = TimingPlots()
        for title in ("Summary", "Solutions", "F1, F2 and F3", "Problems"):
            self.tabs.addTab(self.tables[title], title)
        self.tabs.addTab(self.plots, "Times")
        self.status, self.progress = label(_READY, "muted", wrap=True), QProgressBar(textVisible=False)
        self.progress.setFixedWidth(160)
        self.progress.hide()
        self.export, self.save_plots = button("&Export CSV…", self._export), button("&Save Plots…", self._save_plots)
        self.problems.announced.connect(self.status.setText)
        self.start.progressed.connect(self._progressed)
        self.start.finished.connect(self._finished)
        self.start.refused.connect(self._refused)
        self.start.ended.connect(self.progress.hide)

        footer = row(self.progress, self.status, self.export, self.save_plots)
        footer.setStretch(1, 1)
        layout = QVBoxLayout(self)
        layout.setSpacing(8)
        layout.addWidget(self.problems, 0, Qt.AlignmentFlag.AlignTop)
        layout.addLayout(row("&Methods", *self.methods.values(), None, "&Time limit per solve", self.limit, self.start))
        layout.addWidget(self.tabs, 1)
        layout.addLayout(footer)
        self.resize(1000, 640)
        self.finished.connect(lambda _: self.start.cancel())
        self._show(self.study)

    def _prepare(self) -> Work | None:
        methods = [method for method, box in self.methods.items() if box.isChecked()]
        limit, seed = self.limit.value(), self.problems.seed.value()
        try:
            make = self.problems.case_maker()
            if not methods:
                raise InputError(Fault("The methods", "none is chosen", "Tick at least one"))
        except InputError as error:
            self._refused(error)
            return None

        def work(report: Report, cancel: threading.Event) -> tuple[Study, int]:
            use_kernel_cache()
            cases, study = make(), Study(tuple(methods))
            for study in run_study(cases, methods, limit, seed, cancel):
                report((study, len(cases)))
            return study, len(cases)

        self.status.setText("The solvers are being prepared. This can take a minute the first time.")
        self.progress.setRange(0, 0)
        self.progress.show()
        return work

    @Slot(object)
    def _progressed(self, state: tuple[Study, int]) -> None:
        study, total = state
        self.progress.setRange(0, total)
        self.progress.setValue(len(study.trials))
        self.status.setText(f"{len(study.trials):,} of {count(total, 'problem')} done.")
        self._show(study)

    @Slot(object)
    def _finished(self, state: tuple[Study, int]) -> None:
        study, total = state
        # A run that is cancelled before its first problem leaves the last results in place.
        if study.trials:
            self._progressed(state)
        if len(study.trials) < total:
            self.status.setText(f"Cancelled after {len(study.trials):,} of {count(total, 'problem')}.")

    @Slot(object)
    def _refused(self, error: InputError) -> None:
        self.status.setText(_READY)
        messages.show_faults(self, "The experiment cannot be run.", error.faults)

    def _show(self, study: Study) -> None:
        self.study = study
        for table in tables(study):
            columns = [_column(table, index) for index in range(len(table.header))]
            self.tables[table.title].show_rows(columns, table.rows if study.trials else [])
        self.plots.show_study(study)
        for control in (self.export, self.save_plots):
            control.setEnabled(bool(study.trials))

    def _export(self) -> None:
        study = self.study
        export_table(self, "study", lambda: flat_rows(study), self.status.setText)

    def _save_plots(self) -> None:
        self.tabs.setCurrentWidget(self.plots)
        if name := save_drawing(self, "study times", self.plots.size(), self.plots.draw):
            self.status.setText(f"Saved {name}.")


def _column(table: Table, index: int) -> Column[list[Value]]:
    return Column(
        table.header[index],
        lambda cells: value_text(cells[index]),
        key=lambda cells: (cells[index] is None, cells[index] if cells[index] is not None else 0),
        right=table.numeric(index),
    )
