"""Opens the window, or says why it cannot. Qt is imported only once it is known to load."""

import sys
from pathlib import Path

from pipeapp.ui.shell.prerequisites import obstacle


def launch(project: str | None) -> int:
    if reason := obstacle():
        print(reason, file=sys.stderr)
        return 2
    from pipeapp.ui.shell.application import run

    return run(Path(project) if project else None)
