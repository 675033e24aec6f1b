"""The controls that choose the problems of an experiment."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QFileDialog, QLineEdit, QStackedWidget, QVBoxLayout, QWidget

from pipeapp.core.model.faults import Fault, InputError
from pipeapp.core.model.limits import MAX_ORDERS, MAX_STATIONS
from pipeapp.core.study.data_sets import DATA_SETS, Shape
from pipeapp.core.study.generator import MAX_PROBLEMS, Case, data_sets, of_size
from pipeapp.files.study_files import load_cases, save_cases
from pipeapp.ui.study.controls import button, row, spin
from pipeapp.ui.study.exporting import write_in_background
from pipeapp.ui.widgets import messages
from pipeapp.ui.widgets.properties import having

_SETS, _SIZE, _FOLDER = range(3)
_SET_NOTES = {4: ", large orders", 5: ", several sources"}


class ProblemChoice(QWidget):
    """Offers random problems of the dissertation's sizes or of the user's own size, or a folder of projects."""

    announced = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.kind = QComboBox()
        self.kind.addItems(
            ["Random, of the dissertation's sizes", "Random, of a size of my own", "A folder of projects"]
        )
        self.seed = spin("Seed", 0, 0, 999_999)
        self.save = button("Sa&ve as Projects…", self._save)
        self.sets = {n: QCheckBox(f"Set &{n} ({len(DATA_SETS[n])}{_SET_NOTES.get(n, '')})") for n in DATA_SETS}
        for box in self.sets.values():
            box.setChecked(True)
        self.sizes = {
            name: spin(name, value, least, most)
            for name, value, least, most in (
                ("Count", 10, 1, MAX_PROBLEMS),
                ("Sources", 1, 1, MAX_STATIONS // 2),
                ("Depots", 6, 1, MAX_STATIONS - 1),
                ("Orders", 0, 0, MAX_ORDERS),
                ("Batches", 50, 1, 999_999),
                ("Length", 80, 1, 999_999),
            )
        }
        self.sizes["Orders"].setSpecialValueText("1 per depot")
        self.folder = having(QLineEdit(), accessibleName="Folder", placeholderText="A folder that holds .pipe files")
        self._pages = QStackedWidget()
        for parts in (
            row(*self.sets.values(), None),
            row(*(part for pair in self.sizes.items() for part in pair), None),
            row(self.folder, button("&Browse…", self._browse)),
        ):
            page = QWidget()
            parts.setContentsMargins(0, 0, 0, 0)
            page.setLayout(parts)
            self._pages.addWidget(page)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(row("&Problems", self.kind, "See&d", self.seed, None, self.save))
        layout.addWidget(self._pages)
        self.kind.currentIndexChanged.connect(self._switch)
        QWidget.setTabOrder(self.save, self.sets[1])

    def case_maker(self) -> Callable[[], list[Case]]:
        """Gives a function that makes the chosen problems. That function touches no widget, so a worker can call it."""
        kind, seed = self.kind.currentIndex(), self.seed.value()
        if kind == _SIZE:
            size = {name: box.value() for name, box in self.sizes.items()}
            shape = Shape(size["Batches"], size["Depots"], size["Length"], size["Sources"], size["Orders"] or None)
            return partial(of_size, shape, size["Count"], seed)
        if kind == _FOLDER and (folder := self.folder.text().strip()):
            return partial(load_cases, [Path(folder)])
        if kind == _SETS and (chosen := [number for number, box in self.sets.items() if box.isChecked()]):
            return partial(data_sets, chosen, seed)
        raise InputError(Fault("The problems", "none is chosen", "Tick a set" if kind == _SETS else "Choose a folder"))

    def _switch(self, kind: int) -> None:
        self._pages.setCurrentIndex(kind)
        self.save.setEnabled(kind != _FOLDER)

    def _browse(self) -> None:
        if folder := QFileDialog.getExistingDirectory(self, "Folder of Projects", self.folder.text()):
            self.folder.setText(folder)

    def _save(self) -> None:
        try:
            make = self.case_maker()
        except InputError as error:
            messages.show_faults(self, "There is nothing to save.", error.faults)
            return
        if folder := QFileDialog.getExistingDirectory(self, "Folder for the Problems", self.folder.text()):
            self.folder.setText(folder)
            write_in_background(self, Path(folder), lambda path: save_cases(make(), path), self.announced.emit)
