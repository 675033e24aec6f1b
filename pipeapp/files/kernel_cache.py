"""Keeps the solvers' compiled kernels on disk between runs."""

import atexit
import contextlib
import hashlib
import sys
import uuid
from functools import cache
from pathlib import Path

import platformdirs

from pipeapp.core.solvers import compiler

_SOLVERS = Path(compiler.__file__).parent


@cache
def use_kernel_cache() -> None:
    """Turns the cache on. Call it before solving. If its folder cannot be written, each run compiles again."""
    try:
        folder = platformdirs.user_cache_path("pipeapp", appauthor=False) / _folder_name()
        folder.mkdir(parents=True, exist_ok=True)
        # Otherwise numba would turn to a folder of its own choice, whose name has no hash. It writes in subfolders.
        for place in (folder, *filter(Path.is_dir, folder.iterdir())):
            _check_writable(place)
        _discard_damaged(folder)
    except (OSError, RuntimeError):
        return
    compiler.cache_folder = str(folder)
    atexit.register(_record_checksums, folder)


def _folder_name() -> str:
    """Names the folder after the kernels' source.

    numba does not notice a change in a function that a kernel calls. In a bundle it notices no change at all.
    """
    digest = hashlib.sha256()
    for source in sorted(_SOLVERS.rglob("kernels/*.py")):
        digest.update(source.read_bytes())
    name = f"kernels-{digest.hexdigest()[:16]}"
    if getattr(sys, "frozen", False):
        # In a bundle numba discards what another executable compiled, and the bundle for Windows has two.
        name += f"-{Path(sys.executable).stem}"
    return name


def _check_writable(folder: Path) -> None:
    """Raises OSError if no file can be made. On Windows, `tempfile` would try two billion names before it gave up."""
    trial = folder / f"{uuid.uuid4().hex}.tmp"
    trial.touch(exist_ok=False)
    # A virus scanner may hold the new file.
    with contextlib.suppress(OSError):
        trial.unlink()


def _checksum_file(code: Path) -> Path:
    """Gives the path of an empty file whose name has the code's checksum. A name cannot be half written."""
    return code.with_name(f"{code.name}.{hashlib.sha256(code.read_bytes()).hexdigest()[:16]}.checksum")


def _record_checksums(folder: Path) -> None:
    with contextlib.suppress(OSError):
        for code in folder.rglob("*.nbc"):
            _checksum_file(code).touch()


def _discard_damaged(folder: Path) -> None:
    """Deletes damaged machine code, which numba would run. Code with no checksum yet may be another process's."""
    for code in folder.rglob("*.nbc"):
        recorded = list(code.parent.glob(f"{code.name}.*.checksum"))
        if recorded and _checksum_file(code) not in recorded:
            for file in (code, *recorded):
                file.unlink(missing_ok=True)
