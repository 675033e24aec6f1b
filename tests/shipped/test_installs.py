"""A wheel, and an install straight from the repository, each in an environment outside the checkout."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import pipeapp
from tests.shipped.running import running

ROOT = Path(__file__).parents[2]
pytestmark = [pytest.mark.shipped, pytest.mark.skipif(sys.platform != "linux", reason="needs X11")]


@pytest.mark.parametrize("source", ["wheel", "repository"])
def test_an_installed_copy_opens_its_example_and_solves_it(tmp_path, source):
    target = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        subprocess.run([sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "-w", tmp_path, ROOT], check=True)
        (target,) = tmp_path.glob("pipeapp-*.whl")
    scripts = tmp_path / "env" / "bin"
    subprocess.run([sys.executable, "-m", "venv", scripts.parent], check=True)
    subprocess.run(
        [scripts / "pip", "install", "-q", "--no-compile", "-c", ROOT / "constraints.txt", target], check=True
    )
    assert any(scripts.parent.glob("lib/*/site-packages/pipeapp/docs/images/*.png"))
    with running([scripts / "pipeapp"], tmp_path / "home") as app:
        examples = list(scripts.parent.glob("lib/*/site-packages/pipeapp/resources/examples/*.pipe"))
        assert any(app.title.startswith(pipeapp.load(example).name) for example in examples)
        assert app.quit() == 0
    path = shutil.copyfile(ROOT / "resources/examples/table-3-1.pipe", tmp_path / "mine.pipe")
    with running([scripts / "pipeapp", path], tmp_path / "home") as app:
        app.schedule_and_save()
    assert pipeapp.load(path).plan is not None
    shutil.rmtree(scripts.parent)
