"""Loads the kernels, or compiles them on first use, on a thread of its own so that a job can be cancelled."""

import contextlib
import importlib
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from typing import Any, Literal

Kernel = Callable[[Any, int], None]
KernelName = Literal[
    "sequencing.annealing.anneal",
    "sequencing.prefixes.extend_prefixes",
    "sequencing.blocks.split_blocks",
    "batching.annealing.anneal",
]

# Where compiled code is kept between runs, if anywhere.
cache_folder: str | None = None

# Set while a kernel is being compiled, as against being read from the cache.
compiling = threading.Event()

_loads: dict[KernelName, Future[Kernel]] = {}
_asking, _loading = threading.Lock(), threading.Lock()


class _Exiting(BaseException):
    """Ends a compile that would only keep the program from exiting."""


def load(name: KernelName) -> Future[Kernel]:
    """A load goes on when its job is cancelled, so that the next job finds the kernel ready."""
    with _asking:
        if name not in _loads or (_loads[name].done() and _loads[name].exception()):
            _loads[name] = Future()
            # Not a daemon: a thread that is inside LLVM as the process exits can crash it.
            threading.Thread(target=_fulfil, args=(name, _loads[name]), name="pipeapp compiler", daemon=False).start()
        return _loads[name]


def _fulfil(name: KernelName, future: Future[Kernel]) -> None:
    try:
        with _loading, _numba_set_up():
            kernel = _compiled(name)
    except BaseException as error:
        future.set_exception(error)
    else:
        future.set_result(kernel)


def _compiled(name: KernelName) -> Kernel:
    solver, module, function = name.split(".")
    package = f"{__package__}.{solver}.kernels"
    jit = importlib.import_module(f"{package}.jit")
    source = getattr(importlib.import_module(f"{package}.{module}"), function)
    kernel: Any = jit.entry(source)
    if cache_folder:
        for damaged in (False, True):
            # Anything can be raised by a damaged file, a full disk or a folder that has gone.
            with contextlib.suppress(Exception):
                kernel.enable_caching()
                if damaged:
                    kernel.recompile()
                kernel.compile(jit.SIGNATURE)
            if kernel.signatures:
                return kernel  # type: ignore[no-any-return]
        kernel = jit.entry(source)
    kernel.compile(jit.SIGNATURE)
    return kernel  # type: ignore[no-any-return]


@contextlib.contextmanager
def _numba_set_up() -> Iterator[None]:
    """Changes numba's settings only for the while, since a script may use numba too."""
    from numba.core import config, event

    loader = threading.current_thread()
    awaited = threading.main_thread().is_alive()

    class Watcher(event.Listener):  # type: ignore[misc]
        def on_start(self, _: Any) -> None:
            if threading.current_thread() is loader:
                compiling.set()
                if awaited and not threading.main_thread().is_alive():
                    raise _Exiting

        on_end = on_start

    # The kernels' loops are too short for vectors, which slow both the compile and the run.
    settings = {"CACHE_DIR": cache_folder or "", "LOOP_VECTORIZE": 0}
    before = {key: getattr(config, key) for key in settings}
    vars(config).update(settings)
    try:
        with event.install_listener("numba:run_pass", Watcher()):
            yield
    finally:
        vars(config).update(before)
        compiling.clear()
