"""Runs pipeapp from a checkout, installing what it needs into .venv first. It needs only Python 3.11 or later.

python3 build_scripts/dev.py run [ARGUMENTS]    the window, or any pipeapp command
python3 build_scripts/dev.py test [ARGUMENTS]   the tests; the arguments go to pytest
python3 build_scripts/dev.py check              ruff, mypy and the import rule
python3 build_scripts/dev.py bundle             the app for this system, and its archive, in dist/
python3 build_scripts/dev.py python ARGUMENTS   the environment's Python, as in `python -m benchmarks.window`
"""

import hashlib
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
SCRIPTS = VENV / ("Scripts" if sys.platform == "win32" else "bin")
PYTHON = str(SCRIPTS / "python")
OLDEST_PYTHON = (3, 11)

_QT_CHECK = "import sys, pipeapp.ui.shell.prerequisites as p; sys.exit(p.missing_libraries(x11=False) or 0)"


def install(with_tools: bool) -> None:
    recipe = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    digest = hashlib.sha256(recipe + bytes(ROOT)).hexdigest()
    stamp = VENV / "installed.txt"
    done = stamp.read_text().split() if stamp.exists() else []
    if digest in done and ("tools" in done or not with_tools):
        return
    print("Installing into .venv. This takes a minute or two, once.", file=sys.stderr)
    if not any(SCRIPTS.glob("pip*")) and subprocess.call([sys.executable, "-m", "venv", str(VENV)]):
        sys.exit("No environment could be made. On Debian or Ubuntu: sudo apt-get install python3-venv")
    package = ".[dev]" if with_tools else "."
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-c", "constraints.txt"]
    if subprocess.call([*pip, "-e", package], cwd=ROOT, stdout=sys.stderr):
        sys.exit("The installation failed. Check the network, delete .venv, and try again.")
    stamp.write_text(f"{digest} {'tools' * with_tools}")


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"pipeapp needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    name, rest = (arguments or [""])[0], arguments[1:]
    tasks = {
        "run": [[PYTHON, "-m", "pipeapp", *rest]],
        "test": [[PYTHON, "-c", _QT_CHECK], [PYTHON, "-m", "pytest", *rest]],
        "check": [
            [PYTHON, "-m", "ruff", "check", "."],
            [PYTHON, "-m", "ruff", "format", "--check", "."],
            [PYTHON, "-m", "mypy"],
            [str(SCRIPTS / "lint-imports")],
        ],
        "bundle": [[PYTHON, "-m", "build_scripts.bundle", *rest]],
        "python": [[PYTHON, *rest]],
    }
    if name not in tasks:
        print(__doc__, file=sys.stderr)
        return 2
    install(with_tools=name != "run")
    for command in tasks[name]:
        # A user's file names are relative to where they stand.
        if status := subprocess.call(command, cwd=None if name == "run" else ROOT):
            return status
    return 0


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
