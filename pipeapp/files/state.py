"""Where pipeapp keeps what is its own: recovery copies and the log."""

import os
from pathlib import Path

import platformdirs


def state_folder() -> Path:
    """PIPEAPP_STATE moves it."""
    return Path(os.environ.get("PIPEAPP_STATE") or platformdirs.user_state_dir("pipeapp", appauthor=False))
