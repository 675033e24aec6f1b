"""Where the solvers' compiled kernels are kept between runs."""

import hashlib
import tempfile
from functools import cache
from pathlib import Path

import platformdirs

from pipeapp.core.solvers import kernels


@cache
def use_kernel_cache() -> None:
    """Call before solving. Where no folder can be written, each run compiles the kernels afresh."""
    try:
        folder = platformdirs.user_cache_path("pipeapp", appauthor=False) / f"kernels-{_source_hash()}"
        folder.mkdir(parents=True, exist_ok=True)
        # numba would fall back on a folder of its own choice, whose name has no hash.
        tempfile.TemporaryFile(dir=folder).close()
    except (OSError, RuntimeError):
        return
    kernels.cache_folder = str(folder)


def _source_hash() -> str:
    """numba notices neither a change in a kernel's callees nor, in a bundle, any change at all."""
    digest = hashlib.sha256()
    for source in sorted(Path(kernels.__file__).parent.glob("*.py")):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:16]
