import pytest

from pipeapp.ui.state.cursor import Cursor
from pipeapp.ui.state.document import Document


@pytest.fixture
def chart_of(qtbot):
    """Shows a chart of a project, and gives (chart, document, cursor)."""

    def show(kind, project, size=(760, 330)):
        document = Document(project)
        cursor = Cursor(document)
        chart = kind(document, cursor)
        qtbot.addWidget(chart)
        chart.resize(*size)
        with qtbot.waitExposed(chart):
            chart.show()
        return chart, document, cursor

    return show
