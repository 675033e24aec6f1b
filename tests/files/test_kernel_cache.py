"""The choice of the folder for compiled kernels."""

import errno
import os
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from pipeapp.files import kernel_cache


@pytest.fixture
def chosen_folder(tmp_path, monkeypatch):
    """Gives the folder that a new process would use, or None."""
    monkeypatch.setattr(kernel_cache.platformdirs, "user_cache_path", lambda *_, **__: tmp_path)

    def choose():
        monkeypatch.setattr(kernel_cache, "compiler", SimpleNamespace(cache_folder=None))
        kernel_cache.use_kernel_cache.__wrapped__()
        return kernel_cache.compiler.cache_folder

    return choose


def test_each_executable_of_a_bundle_has_its_own_folder(chosen_folder, monkeypatch):
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    folders = []
    for name in ("pipeapp.exe", "pipeapp-cli.exe", "pipeapp.exe"):
        monkeypatch.setattr(sys, "executable", name)
        folders.append(chosen_folder())
    assert folders[0] == folders[2] != folders[1]


@pytest.mark.parametrize("denied", [".", "made by numba"])
def test_a_folder_that_denies_writes_is_given_up_at_once(chosen_folder, monkeypatch, denied):
    """On Windows such a folder looks writable to os.access, so `tempfile` tries name after name."""
    place = Path(chosen_folder(), denied)
    place.mkdir(exist_ok=True)
    real_open, tries = os.open, []

    def deny(path, *arguments, **keywords):
        if place in (Path(path), Path(path).parent):
            tries.append(path)
            assert len(tries) == 1
            raise PermissionError(errno.EACCES, "Access is denied")
        return real_open(path, *arguments, **keywords)

    monkeypatch.setattr(os, "open", deny)
    assert chosen_folder() is None
    assert len(tries) == 1


def test_the_folder_changes_with_the_source_of_any_kernel(chosen_folder, monkeypatch, tmp_path):
    assert any(kernel_cache._SOLVERS.rglob("kernels/annealing.py"))
    monkeypatch.setattr(kernel_cache, "_SOLVERS", tmp_path / "solvers")
    folders = {chosen_folder()}
    for solver in ("one", "another"):
        source = tmp_path / "solvers" / solver / "kernels/moves.py"
        source.parent.mkdir(parents=True)
        source.write_text("changed")
        folders.add(chosen_folder())
    assert len(folders) == 3
