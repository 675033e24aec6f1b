"""A wheel, and an install straight from the repository, each in an environment outside the checkout."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import pipeapp
from benchmarks.screen import PATIENCE_SECONDS, fresh_home, running
from tests.shipped.branching import check_the_branching_example

ROOT = Path(__file__).parents[2]
pytestmark = [pytest.mark.shipped, pytest.mark.skipif(sys.platform != "linux", reason="needs X11")]


@pytest.fixture(scope="module", params=["wheel", "repository"])
def environment(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    target = f"git+{ROOT.as_uri()}"
    if request.param == "wheel":
        subprocess.run([sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "-w", folder, ROOT], check=True)
        (target,) = folder.glob("pipeapp-*.whl")
    subprocess.run([sys.executable, "-m", "venv", folder / "env"], check=True)
    pip = [folder / "env/bin/pip", "install", "-q", "--no-compile", "-c", ROOT / "constraints.txt"]
    subprocess.run([*pip, target], check=True)
    yield folder / "env"
    shutil.rmtree(folder)


@pytest.fixture
def package(environment):
    (folder,) = environment.glob("lib/*/site-packages/pipeapp")
    return folder


def test_it_carries_its_manual_and_its_licence(package):
    assert any(package.glob("docs/images/*.png"))
    assert any(package.parent.glob("pipeapp-*.dist-info/licenses/LICENSE"))


def test_the_first_start_opens_an_example(environment, package, tmp_path):
    names = tuple(pipeapp.load(example).name for example in package.glob("resources/examples/*.pipe"))
    with running([environment / "bin/pipeapp"], tmp_path / "home") as app:
        assert app.title.startswith(names)
        assert app.quit() == 0


def test_the_window_schedules_a_file_and_saves_it(environment, package, tmp_path):
    path = shutil.copyfile(package / "resources/examples/table-3-1.pipe", tmp_path / "mine.pipe")
    with running([environment / "bin/pipeapp", path], tmp_path / "home") as app:
        app.schedule_and_save()
    assert pipeapp.load(path).plan is not None


def test_it_schedules_the_branching_example_and_prints_its_pumping_schedule(environment, package, tmp_path):
    def run(*arguments):
        command = [environment / "bin/pipeapp", *arguments]
        user = fresh_home(tmp_path / "home")
        done = subprocess.run(command, cwd=tmp_path, env=user, capture_output=True, timeout=PATIENCE_SECONDS)
        assert done.returncode == 0, done.stderr.decode(errors="replace")
        return done.stdout.decode(errors="replace")

    check_the_branching_example(run, package / "resources/examples", tmp_path)
