"""Where pipeapp keeps its own files: the recovery copies and the log of errors."""

import logging
import os
import sys
import traceback
from logging.handlers import RotatingFileHandler
from pathlib import Path

import platformdirs

from pipeapp import __version__

_MOST_LOG_BYTES = 1_000_000


def state_folder() -> Path:
    """Gives the folder for this user. The environment variable PIPEAPP_STATE can name another."""
    return Path(os.environ.get("PIPEAPP_STATE") or platformdirs.user_state_dir("pipeapp", appauthor=False))


def error_details(error: BaseException) -> str:
    """Gives an error's traceback as text."""
    return "".join(traceback.format_exception(error))


def log_error(error: BaseException) -> Path | None:
    """Adds an error to the log, and gives the log's path. It gives None if the log cannot be written."""
    try:
        log = state_folder() / "pipeapp.log"
        log.parent.mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(
            log, maxBytes=_MOST_LOG_BYTES, backupCount=1, encoding="utf-8", errors="backslashreplace"
        )
        handler.setFormatter(logging.Formatter(f"%(asctime)s pipeapp {__version__} on {sys.platform}\n%(message)s"))
        handler.handle(logging.makeLogRecord({"msg": error_details(error)}))
        handler.close()
    except (OSError, RuntimeError):
        return None
    return log
