"""Drives a running pipeapp from outside, with xdotool. It needs an X display.

It reads the window's title and the screen as a whole. No font or layout can mislead it.
"""

import os
import subprocess
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from PIL import Image, ImageColor, ImageGrab

from pipeapp.ui.widgets.theme import LIGHT

# Only a failing test waits this long, so the limit can allow for a very busy machine.
PATIENCE_SECONDS = 600
# An unpainted window has one or two colours. Text and icons bring hundreds.
COLOURS_OF_A_PAINTED_WINDOW = 20
# The saturation, from 0 to 255, above which a colour is no shade of grey.
STRONG_SATURATION = 100


def fresh_home(home: Path) -> dict[str, str]:
    """Gives the environment of a user who has never run pipeapp, and who has no Python on the PATH."""
    home.mkdir(parents=True, exist_ok=True)
    kept = {key: os.environ[key] for key in ("DISPLAY", "XAUTHORITY", "SYSTEMROOT", "TEMP") if key in os.environ}
    return kept | {"HOME": str(home), "USERPROFILE": str(home), "PATH": str(home), "LANG": "C.UTF-8"}


class Running:
    """A pipeapp process whose main window is on the screen."""

    def __init__(self, process: "subprocess.Popen[bytes]") -> None:
        self.process = process
        self.seconds_to_show = self.wait_for(lambda: bool(self._windows()) and self._is_painted())
        self._window = self._windows()[0]

    @property
    def title(self) -> str:
        """The main window's title."""
        return _xdotool("getwindowname", self._window)

    def has_unsaved_work(self) -> bool:
        """True while the title has a star, which it gains when a new plan lands."""
        return "*" in self.title

    def coloured_pixels(self) -> int:
        """Counts the pixels in strong colours, apart from the theme's accent. Drawing a plan adds many."""
        screen = _screen()
        strong = np.asarray(screen.convert("HSV"))[..., 1] > STRONG_SATURATION
        accent = (np.asarray(screen) == ImageColor.getrgb(LIGHT.accent)).all(axis=-1)
        return int(np.count_nonzero(strong & ~accent))

    def press(self, keys: str) -> None:
        """Presses keys, such as "ctrl+s", in the main window."""
        _xdotool("windowfocus", "--sync", self._window, "key", keys)

    def schedule_and_save(self) -> None:
        """Presses Schedule, waits for the plan, and saves the project to its file."""
        assert not self.has_unsaved_work()
        self.press("F5")
        self.wait_for(self.has_unsaved_work)
        self.press("ctrl+s")
        self.wait_for(lambda: not self.has_unsaved_work())

    def quit(self) -> int:
        """Closes the window, and gives the program's exit status."""
        self.press("ctrl+q")
        return self.process.wait(PATIENCE_SECONDS)

    def wait_for(self, done: Callable[[], bool]) -> float:
        """Waits until `done()` is true, and gives the seconds that it took."""
        began = time.perf_counter()
        while not done():
            if self.process.poll() is not None:
                raise RuntimeError(f"pipeapp ended too soon, with exit status {self.process.returncode}.")
            if time.perf_counter() - began > PATIENCE_SECONDS:
                raise RuntimeError(f"pipeapp did not get there in {PATIENCE_SECONDS} s.")
            time.sleep(0.02)
        return time.perf_counter() - began

    def _windows(self) -> list[str]:
        search = ["xdotool", "search", "--all", "--onlyvisible", "--pid", str(self.process.pid), "--name", "pipeapp$"]
        return subprocess.run(search, capture_output=True, text=True, timeout=PATIENCE_SECONDS).stdout.split()

    def _is_painted(self) -> bool:
        # Pillow gives None when there are more colours than it was asked to count.
        return _screen().getcolors(COLOURS_OF_A_PAINTED_WINDOW) is None


@contextmanager
def running(command: Sequence[str | Path], home: Path) -> Iterator[Running]:
    """Starts the window, and waits until it is painted."""
    with subprocess.Popen(command, env=fresh_home(home), cwd=home) as process:
        try:
            yield Running(process)
        finally:
            process.kill()


def _screen() -> Image.Image:
    return ImageGrab.grab(xdisplay=os.environ["DISPLAY"])


def _xdotool(*arguments: str) -> str:
    return subprocess.check_output(["xdotool", *arguments], timeout=PATIENCE_SECONDS).decode(errors="replace").strip()
