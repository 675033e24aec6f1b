"""Builds the app for this system in dist/, and an archive of it to hand to someone."""

import platform
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

from build_scripts.notices import write_notices
from pipeapp import __version__

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
DIST = ROOT / "dist"
FOLDER = DIST / "pipeapp"

_SYSTEM = platform.system()
_NAME = f"pipeapp-{__version__}-{'macos' if _SYSTEM == 'Darwin' else _SYSTEM.lower()}-{platform.machine().lower()}"
ARCHIVE = DIST / (_NAME + (".tar.gz" if _SYSTEM == "Linux" else ".zip"))
# The program to give commands to, within the unpacked folder.
COMMAND = {"Windows": "pipeapp-cli.exe", "Darwin": "pipeapp.app/Contents/MacOS/pipeapp"}.get(_SYSTEM, "pipeapp")


def main() -> None:
    """Builds the app, adds the notices and the examples, and packs the archive."""
    options = ["--noconfirm", "--log-level=WARN", f"--distpath={DIST}", f"--workpath={ROOT / 'build'}"]
    subprocess.run([sys.executable, "-m", "PyInstaller", *options, str(HERE / "pipeapp.spec")], check=True)
    if _SYSTEM == "Darwin":
        shutil.rmtree(FOLDER)
        FOLDER.mkdir()
        (DIST / "pipeapp.app").rename(FOLDER / "pipeapp.app")
    write_notices(FOLDER / "licences", FOLDER)
    shutil.copytree(ROOT / "resources" / "examples", FOLDER / "examples")
    if _SYSTEM == "Linux":
        # A Python built from source carries its debugging symbols. The wheels' libraries do not survive stripping.
        pythons = [*FOLDER.glob("_internal/libpython*"), *FOLDER.glob("_internal/python3*/lib-dynload/*.so")]
        if pythons:
            subprocess.run(["strip", "--strip-debug", *pythons], check=True)
        shutil.copytree(HERE / "linux", FOLDER / "desktop")
        shutil.copyfile(ROOT / "resources" / "icon.svg", FOLDER / "desktop" / "pipeapp.svg")
        (FOLDER / "desktop" / "install.sh").rename(FOLDER / "install.sh")
    _pack()
    print(f"{ARCHIVE}: {ARCHIVE.stat().st_size / 1e6:.0f} MB")


def _pack() -> None:
    if _SYSTEM == "Linux":
        with tarfile.open(ARCHIVE, "w:gz", compresslevel=6) as archive:
            archive.add(FOLDER, FOLDER.name)
    elif _SYSTEM == "Darwin":
        # Python's zip would lose the app's links, and with them its signature.
        subprocess.run(["ditto", "-c", "-k", "--keepParent", str(FOLDER), str(ARCHIVE)], check=True)
    else:
        shutil.make_archive(str(ARCHIVE.with_suffix("")), "zip", DIST, FOLDER.name)


if __name__ == "__main__":
    main()
