"""Gathers the licence notices of what the bundle carries."""

import re
import shutil
import subprocess
import sys
import sysconfig
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement

_NOTICE = re.compile(r"LICEN[CS]E|COPYING|NOTICE", re.IGNORECASE)
_PREFACE = """pipeapp carries the software listed below. Each one's notices are in the folder of its name.

Qt, PySide6 and Shiboken are used under the GNU Lesser General Public License, version 3 (LGPL-3.0.txt, which
builds on GPL-3.0.txt). They are unchanged, and are separate files in this bundle that you may replace with your
own builds. The Qt Project publishes their source.

"""


def write_notices(folder: Path, bundle: Path) -> None:
    shutil.copytree(Path(__file__).parent / "licences", folder)
    lines = []
    # PyInstaller's loader is part of each program that it builds.
    for package in [*_needed_by("pipeapp").values(), metadata.distribution("pyinstaller")]:
        facts = package.metadata.json
        terms = str(facts.get("license_expression") or facts.get("license") or "see its notices")
        lines.append(f"{package.name} {package.version}: {terms.splitlines()[0][:100]}")
        for file in package.files or ():
            if _NOTICE.search(file.name) and file.suffix not in (".py", ".pyc"):
                _copy(Path(str(file.locate())), folder / package.name / "-".join(file.parts[1:]))
    lines.append(f"Python {sys.version.split()[0]}: PSF-2.0")
    for place in (Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix)):
        _copy(place / "LICENSE.txt", folder / "Python" / "LICENSE.txt")
    for name in _debian_packages(bundle):
        lines.append(f"{name}: a system library")
        _copy(Path("/usr/share/doc", name, "copyright"), folder / name / "copyright")
    (folder / "README.txt").write_text(_PREFACE + "\n".join(lines) + "\n", encoding="utf-8")


def _needed_by(name: str) -> dict[str, metadata.Distribution]:
    found: dict[str, metadata.Distribution] = {}
    for requirement in map(Requirement, metadata.requires(name) or ()):
        if requirement.marker is None or requirement.marker.evaluate({"extra": ""}):
            package = metadata.distribution(requirement.name)
            found |= {package.name: package} | _needed_by(requirement.name)
    return found


def _debian_packages(bundle: Path) -> list[str]:
    """Those whose libraries PyInstaller took from this machine."""
    names = [f"*/{path.name}" for path in bundle.glob("_internal/lib*.so*") if not path.is_symlink()]
    if not names or not shutil.which("dpkg-query"):
        return []
    owners = subprocess.run(["dpkg-query", "--search", *names], capture_output=True, text=True, check=False).stdout
    return sorted({line.partition(":")[0] for line in owners.splitlines() if ": /" in line and "diversion" not in line})


def _copy(source: Path, target: Path) -> None:
    if source.is_file():
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, target)
