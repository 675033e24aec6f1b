"""The archive that `dev.py bundle` made, unpacked in an awkward place and run with no Python on the PATH."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import pipeapp
from benchmarks.screen import PATIENCE_SECONDS, fresh_home, running
from build_scripts.bundle import ARCHIVE, COMMAND
from tests.shipped.branching import check_the_branching_example

pytestmark = pytest.mark.shipped
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs X11 and a freedesktop menu")


def files_in(folder):
    return {path: path.lstat().st_mtime_ns for path in folder.rglob("*")}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    place = tmp_path_factory.mktemp("Pétroles du Sud ")
    if sys.platform == "darwin":
        subprocess.run(["ditto", "-x", "-k", ARCHIVE, place], check=True)
    else:
        shutil.unpack_archive(ARCHIVE, place)
    # Root may write anywhere, so a read-only folder is shown to work by nothing in it changing.
    before = files_in(place)
    yield place / "pipeapp"
    assert files_in(place) == before
    shutil.rmtree(place)


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    return tmp_path_factory.mktemp("home é")


@pytest.fixture
def bundled(folder, home, tmp_path):
    def run(*arguments):
        headless = {key: value for key, value in fresh_home(home).items() if key != "DISPLAY"}
        command = [folder / COMMAND, *map(str, arguments)]
        done = subprocess.run(command, cwd=tmp_path, env=headless, capture_output=True, timeout=PATIENCE_SECONDS)
        assert done.returncode == 0, done.stderr.decode(errors="replace")
        return done.stdout.decode(errors="replace")

    return run


@pytest.mark.parametrize("method", ["auto", "reversed-flow", "search", "exact", "milp"])
def test_every_method(bundled, folder, method):
    result = json.loads(bundled("solve", folder / "examples/example-2.pipe", "--method", method, "--json"))
    assert result["total_violation"] == 1


@pytest.mark.parametrize(("suffix", "mark"), [("csv", b"\xef\xbb\xbf"), ("xlsx", b"PK"), ("pdf", b"%PDF")])
@pytest.mark.parametrize("report", ["violations", "pumping", "deliveries"])
def test_every_export(bundled, folder, tmp_path, report, suffix, mark):
    bundled("export", folder / "examples/line-two-sources.pipe", "--report", report, "--out", f"à.{suffix}")
    data = (tmp_path / f"à.{suffix}").read_bytes()
    assert data.startswith(mark) and len(data) > 5000


def test_the_other_commands(bundled, folder, tmp_path):
    month = folder / "examples/line-two-sources.pipe"
    bundled("export", month, "--report", "orders", "--out", "orders.xlsx")
    bundled("import", month, "orders.xlsx", "--out", "same.pipe")
    assert pipeapp.load(tmp_path / "same.pipe").orders == pipeapp.load(month).orders
    bundled("advance", month, "--to", 24, "--out", "next.pipe")
    bundled("suggest", "next.pipe", "--days", 45, "--out", "longer.pipe")
    assert len(pipeapp.load(tmp_path / "longer.pipe").orders) > len(pipeapp.load(tmp_path / "next.pipe").orders)
    analysis = json.loads(bundled("analyse", folder / "examples/example-1.pipe", "--sequence", "5,4,3,2,1", "--json"))
    assert analysis["first_full_at"] == 25
    assert bundled("--version").split() == ["pipeapp", pipeapp.__version__]


def test_it_schedules_the_branching_example_and_prints_its_pumping_schedule(bundled, folder, tmp_path):
    check_the_branching_example(bundled, folder / "examples", tmp_path)


def test_the_archive_is_under_170_mb():
    assert ARCHIVE.stat().st_size < 170e6


def test_it_carries_its_notices(folder):
    notices = (folder / "licences/README.txt").read_text(encoding="utf-8")
    assert all(name in notices for name in ("PySide6", "numpy", "numba", "llvmlite", "highspy", "Python"))
    assert (folder / "licences/LGPL-3.0.txt").exists() and any((folder / "licences/numba").iterdir())
    assert "Source of Qt" in notices and (folder / "licences/Qt/qtbase.txt").exists()
    assert "the pipeapp authors" in (folder / "licences/pipeapp.txt").read_text(encoding="utf-8")


@on_linux
def test_an_upgrade_never_runs_the_old_kernels(bundled, folder, home, tmp_path):
    problem = folder / "examples/table-3-1.pipe"
    bundled("solve", problem, "--method", "search")
    caches = set((home / ".cache/pipeapp").iterdir())
    assert len(caches) == 1 and any(next(iter(caches)).rglob("*.nbc"))
    upgraded = shutil.copytree(folder, tmp_path / "upgraded", symlinks=True)
    kernel = upgraded / "_internal/pipeapp/core/solvers/sequencing/kernels/annealing.py"
    kernel.write_text(kernel.read_text() + "# changed\n")
    subprocess.run([upgraded / COMMAND, "solve", problem, "--method", "search"], env=fresh_home(home), check=True)
    (new,) = set((home / ".cache/pipeapp").iterdir()) - caches
    assert any(new.rglob("*.nbc"))
    shutil.rmtree(upgraded)


@on_linux
def test_the_window_opens_a_file_solves_it_saves_and_quits(folder, home, tmp_path):
    path = shutil.copyfile(folder / "examples/table-3-1.pipe", tmp_path / "my line é.pipe")
    with running([folder / COMMAND, path], home) as app:
        assert app.title.startswith("Table 3.1")
        app.schedule_and_save()
        assert app.quit() == 0
    assert len(pipeapp.evaluate(pipeapp.load(path)).sequence) == len(pipeapp.load(path).orders)


@on_linux
def test_closing_during_the_first_compile_exits_cleanly(folder, tmp_path):
    with running([folder / COMMAND, folder / "examples/line-two-sources.pipe"], tmp_path / "new user") as app:
        app.press("F5")
        libraries = Path(f"/proc/{app.process.pid}/maps")
        app.wait_for(lambda: b"llvmlite" in libraries.read_bytes())
        assert app.quit() == 0


@on_linux
def test_the_menu_entry_installs_under_the_users_home(folder, tmp_path):
    user = {"HOME": str(tmp_path), "PATH": os.defpath}
    subprocess.run([folder / "install.sh"], env=user, check=True)
    entry = tmp_path / ".local/share/applications/pipeapp.desktop"
    assert f'Exec="{folder}/pipeapp" %f\n' in entry.read_text(encoding="utf-8")
    assert "*.pipe" in (tmp_path / ".local/share/mime/packages/pipeapp.xml").read_text()
    assert (tmp_path / ".local/bin/pipeapp").resolve() == folder / "pipeapp"
    subprocess.run([folder / "install.sh", "--remove"], env=user, check=True)
    assert not entry.exists()
