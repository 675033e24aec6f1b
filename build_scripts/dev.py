"""Runs pipeapp from a checkout. It first installs what is needed into .venv, so you need only Python.

python3 build_scripts/dev.py run [ARGUMENTS]    opens the window, or runs any pipeapp command
python3 build_scripts/dev.py test               runs the quick tests in parallel, and reports their coverage
python3 build_scripts/dev.py test ARGUMENTS     runs pytest with these arguments, in one process
python3 build_scripts/dev.py check              runs ruff, mypy and the import rules
python3 build_scripts/dev.py bundle             builds the app for this system, and its archive, in dist/
python3 build_scripts/dev.py python ARGUMENTS   runs the environment's Python, as in `python -m benchmarks.window`
"""

# An old Python must be able to read this file, so that it can say that it is too old.
from __future__ import annotations

import hashlib
import os
import platform
import signal
import subprocess
import sys
import sysconfig
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
SCRIPTS = VENV / ("Scripts" if sys.platform == "win32" else "bin")
PYTHON = str(SCRIPTS / "python")
INTERRUPTED = 130

# Every package in constraints.txt has a wheel within these limits. docs/installing.md lists them for users.
OLDEST_PYTHON = (3, 11)
NEWEST_PYTHON = (3, 14)
OLDEST_MACOS = (14,)
OLDEST_GLIBC = {"x86_64": (2, 34), "aarch64": (2, 39)}

_QT_CHECK = "import sys, pipeapp.ui.shell.prerequisites as p; sys.exit(p.missing_libraries(x11=False) or 0)"
_IN_PARALLEL = ["--numprocesses=auto", "--maxprocesses=4", "--dist=worksteal"]


def unsupported_reason() -> str:
    """Says why the pinned packages cannot be installed here. It gives an empty text on a supported system."""
    system, machine = platform.system(), platform.machine()
    if sys.version_info[:2] > NEWEST_PYTHON:
        return f"This Python is too new. Use Python {_dotted(OLDEST_PYTHON)} to {_dotted(NEWEST_PYTHON)}."
    if system == "Windows":
        if sysconfig.get_platform() != "win-amd64":
            return "On Windows, pipeapp needs the 64-bit Python for Intel and AMD processors."
    elif system == "Darwin":
        if machine != "arm64":
            return "On a Mac, pipeapp needs Apple silicon and a Python that is built for it."
        if _numbers(platform.mac_ver()[0]) < OLDEST_MACOS:
            return f"On a Mac, pipeapp needs macOS {_dotted(OLDEST_MACOS)} or later."
    elif system == "Linux" and machine in OLDEST_GLIBC:
        library, version = platform.libc_ver()
        if library != "glibc" or _numbers(version) < OLDEST_GLIBC[machine]:
            return f"On Linux for {machine}, pipeapp needs glibc {_dotted(OLDEST_GLIBC[machine])} or later."
    else:
        return f"pipeapp does not run on {system} for {machine}."
    return ""


def install(with_tools: bool) -> None:
    """Installs pipeapp into .venv, unless it is there already with today's requirements."""
    recipe = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    digest = hashlib.sha256(recipe + bytes(ROOT)).hexdigest()
    stamp = VENV / "installed.txt"
    done = stamp.read_text().split() if stamp.exists() else []
    if digest in done and ("tools" in done or not with_tools):
        return
    reason = unsupported_reason()
    if reason:
        print(f"This system is not supported, so the installation will probably fail. {reason}", file=sys.stderr)
    print("Installing into .venv. This takes a minute or two, and is done only once.", file=sys.stderr)
    if not any(SCRIPTS.glob("pip*")) and subprocess.call([sys.executable, "-m", "venv", str(VENV)]):
        sys.exit("The environment could not be made. On Debian or Ubuntu, run: sudo apt-get install python3-venv")
    package = ".[dev]" if with_tools else "."
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-c", "constraints.txt"]
    if subprocess.call([*pip, "-e", package], cwd=ROOT, stdout=sys.stderr):
        if reason:
            sys.exit(f"The installation failed because this system is not supported. {reason} See docs/installing.md.")
        sys.exit("The installation failed. Read pip's message above. Then delete .venv and try again.")
    stamp.write_text(f"{digest} tools" if with_tools else digest)


def call(command: list[str], folder: Path | None = None) -> int:
    """Runs a command to its end, and gives its exit status.

    Ctrl+C reaches the command too, which may need time to save its best plan. So this process ignores it and waits.
    """
    # The command would inherit SIG_IGN, but it does not inherit a function.
    before = signal.signal(signal.SIGINT, lambda *_: None)
    try:
        status = subprocess.call(command, cwd=folder)
    finally:
        signal.signal(signal.SIGINT, before)
    # A shell reports a process that signal N ended as 128 + N.
    return 128 - status if status < 0 else status


def commands_of(task: str, arguments: list[str]) -> list[list[str]]:
    """Lists the commands that a task runs. An unknown task has none."""
    if arguments:
        tests = [PYTHON, "-m", "pytest", *arguments]
    else:
        tests = [PYTHON, "-m", "slipcover", "-m", "pytest", "--quiet", *_IN_PARALLEL]
    tasks = {
        "run": [[PYTHON, "-m", "pipeapp", *arguments]],
        "test": [[PYTHON, "-c", _QT_CHECK], tests],
        "check": [
            [PYTHON, "-m", "ruff", "check", "."],
            [PYTHON, "-m", "ruff", "format", "--check", "."],
            [PYTHON, "-m", "mypy"],
            [str(SCRIPTS / "lint-imports")],
        ],
        "bundle": [[PYTHON, "-m", "build_scripts.bundle", *arguments]],
        "python": [[PYTHON, *arguments]],
    }
    return tasks.get(task, [])


def main(arguments: list[str]) -> int:
    """Runs the task that the first argument names, and gives the exit status."""
    if sys.version_info[:2] < OLDEST_PYTHON:
        sys.exit(f"pipeapp needs Python {_dotted(OLDEST_PYTHON)} or later, and this is {platform.python_version()}.")
    task = arguments[0] if arguments else ""
    commands = commands_of(task, arguments[1:])
    if not commands:
        print(__doc__, file=sys.stderr)
        return 2
    install(with_tools=task != "run")
    if task == "test":
        # Many tests start the program. Without stored bytecode, each of them would compile all of it again.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    for command in commands:
        # A user's file names are relative to the user's own folder.
        status = call(command, None if task == "run" else ROOT)
        if status:
            return status
    return 0


def _numbers(version: str) -> tuple[int, ...]:
    return tuple(int(part) for part in version.split(".") if part.isdigit())


def _dotted(version: tuple[int, ...]) -> str:
    return ".".join(map(str, version))


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
