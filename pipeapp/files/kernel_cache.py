"""Where the solvers' compiled kernels are kept between runs."""

import atexit
import contextlib
import hashlib
import tempfile
from functools import cache
from pathlib import Path

import platformdirs

from pipeapp.core.solvers.sequencing import kernels


@cache
def use_kernel_cache() -> None:
    """Call before solving. Where no folder can be written, each run compiles the kernels afresh."""
    try:
        folder = platformdirs.user_cache_path("pipeapp", appauthor=False) / f"kernels-{_source_hash()}"
        folder.mkdir(parents=True, exist_ok=True)
        # numba would fall back on a folder of its own choice, whose name has no hash.
        tempfile.TemporaryFile(dir=folder).close()
        _discard_damaged(folder)
    except (OSError, RuntimeError):
        return
    kernels.cache_folder = str(folder)
    atexit.register(_seal, folder)


def _source_hash() -> str:
    """numba notices neither a change in a kernel's callees nor, in a bundle, any change at all."""
    digest = hashlib.sha256()
    for source in sorted(Path(kernels.__file__).parent.glob("*.py")):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:16]


def _seal_of(code: Path) -> Path:
    return code.with_name(f"{code.name}.{hashlib.sha256(code.read_bytes()).hexdigest()[:16]}.seal")


def _seal(folder: Path) -> None:
    """Notes each file's checksum in the name of an empty one, so that no note can be half written."""
    with contextlib.suppress(OSError):
        for code in folder.rglob("*.nbc"):
            _seal_of(code).touch()


def _discard_damaged(folder: Path) -> None:
    """numba would run damaged machine code. What has no seal yet may be another process's, and is left."""
    for code in folder.rglob("*.nbc"):
        seals = list(code.parent.glob(f"{code.name}.*.seal"))
        if seals and _seal_of(code) not in seals:
            for file in (code, *seals):
                file.unlink(missing_ok=True)
