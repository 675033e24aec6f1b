"""Loads the kernels, or compiles them on first use, on a thread of its own so that a job can be cancelled."""

import contextlib
import importlib
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, wait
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
# The kernels that a job has asked for, and those that were last asked for or preloaded.
_required: set[KernelName] = set()
_latest: list[KernelName] = []
_asking, _loading = threading.Lock(), threading.Lock()
_exiting = threading.Event()


class _Abandoned(BaseException):
    """Ends a compile that would only keep the program from exiting, or keep another solver waiting."""


def load(name: KernelName) -> Future[Kernel]:
    """Starts to load a kernel for a job. It goes on if the job is cancelled, so that the next job finds it ready."""
    with _asking:
        _required.add(name)
        _latest[:] = [name]
        return _started(name, None)


def preload(names: Sequence[KernelName]) -> None:
    """Starts to load some of one solver's kernels, in turn. They are given up as soon as another solver is wanted."""
    with _asking:
        _latest[:] = names
        previous = None
        for name in names:
            previous = _started(name, previous)


def loaded() -> int:
    """Counts the loads that have ended."""
    with _asking:
        return sum(future.done() for future in _loads.values())


def abandon(seconds: float) -> bool:
    """Gives up every load, as the program exits. It waits for so long, and tells whether they have all ended."""
    _exiting.set()
    with _asking:
        loads = list(_loads.values())
    return not wait(loads, seconds).not_done


def _started(name: KernelName, after: Future[Kernel] | None) -> Future[Kernel]:
    if name not in _loads or (_loads[name].done() and _loads[name].exception()):
        _loads[name] = Future()
        # Not a daemon: a thread that is inside LLVM as the process exits can crash it.
        threading.Thread(
            target=_fulfil, args=(name, _loads[name], after), name="pipeapp compiler", daemon=False
        ).start()
    return _loads[name]


def _fulfil(name: KernelName, future: Future[Kernel], after: Future[Kernel] | None) -> None:
    # A load that begins after the main thread has ended is for a job on another thread, which still waits for it.
    ends_with_main = threading.main_thread().is_alive()

    def check() -> None:
        if _exiting.is_set() or (ends_with_main and not threading.main_thread().is_alive()):
            raise _Abandoned
        with _asking:
            if name not in _required and _solver_of(name) not in map(_solver_of, _latest):
                # A job that asks from now on must get a new load, and not this one's error.
                if _loads.get(name) is future:
                    del _loads[name]
                raise _Abandoned

    try:
        if after:
            wait([after])
        with _loading:
            check()
            with _numba_set_up(check):
                kernel = _compiled(name)
    except BaseException as error:
        future.set_exception(error)
    else:
        future.set_result(kernel)


def _solver_of(name: KernelName) -> str:
    return name.partition(".")[0]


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
def _numba_set_up(check: Callable[[], None]) -> Iterator[None]:
    """Calls `check` between numba's passes. Its settings are put back afterwards, since a script may use numba too."""
    from numba.core import config, event

    loader = threading.current_thread()

    class Watcher(event.Listener):  # type: ignore[misc]
        def on_start(self, _: Any) -> None:
            if threading.current_thread() is loader:
                compiling.set()
                check()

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
