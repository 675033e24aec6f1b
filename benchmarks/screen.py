"""Drives a running pipeapp from outside, by its pixels and with xdotool. It needs an X display."""

import os
import subprocess
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from PIL import Image, ImageColor, ImageGrab

from pipeapp.ui.widgets.theme import LIGHT

_PATIENCE = 90


def fresh_home(home: Path) -> dict[str, str]:
    """The environment of a user who has never run pipeapp, and who has no Python on the PATH."""
    home.mkdir(parents=True, exist_ok=True)
    kept = {key: os.environ[key] for key in ("DISPLAY", "XAUTHORITY", "SYSTEMROOT", "TEMP") if key in os.environ}
    return kept | {"HOME": str(home), "USERPROFILE": str(home), "PATH": str(home), "LANG": "C.UTF-8"}


class Running:
    def __init__(self, process: "subprocess.Popen[bytes]") -> None:
        self.process = process
        self.seconds_to_show = self.wait_for(lambda: _has(self.pixels(), LIGHT.accent))

    @property
    def title(self) -> str:
        return self._xdotool("getwindowname", self._window)

    def pixels(self) -> Image.Image:
        return ImageGrab.grab(xdisplay=os.environ["DISPLAY"])

    def shows_a_plan(self) -> bool:
        """Whether the first product's colour has appeared where the results go."""
        picture = self.pixels()
        return _has(picture.crop((picture.width * 6 // 10, 420, picture.width, picture.height)), "#0072B2")

    def press(self, keys: str) -> None:
        self._xdotool("windowfocus", "--sync", self._window, "key", keys)

    def wait_for(self, done: Callable[[], bool]) -> float:
        """Gives the seconds that it took."""
        began = time.perf_counter()
        while not done():
            if self.process.poll() is not None or time.perf_counter() - began > _PATIENCE:
                raise RuntimeError(f"pipeapp never got there (exit status {self.process.poll()})")
            time.sleep(0.02)
        return time.perf_counter() - began

    @property
    def _window(self) -> str:
        return self._xdotool("search", "--onlyvisible", "--pid", str(self.process.pid)).split()[0]

    def _xdotool(self, *arguments: str) -> str:
        return subprocess.check_output(["xdotool", *arguments], timeout=_PATIENCE).decode(errors="replace").strip()


@contextmanager
def running(command: Sequence[str | Path], home: Path) -> Iterator[Running]:
    """Starts the window, and waits until its Schedule button is on the screen."""
    with subprocess.Popen(command, env=fresh_home(home), cwd=home) as process:
        try:
            yield Running(process)
        finally:
            process.kill()
    # The server needs a moment to take the window down.
    time.sleep(0.3)


def _has(picture: Image.Image, colour: str) -> bool:
    sample = picture.resize((picture.width // 4, picture.height // 4), Image.Resampling.NEAREST)
    return any(found == ImageColor.getrgb(colour) and count > 8 for count, found in sample.getcolors(2**20) or ())
