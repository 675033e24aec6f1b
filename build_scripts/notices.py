"""Gathers the licence notices of everything that the bundle carries."""

import re
import shutil
import subprocess
import sys
import sysconfig
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement
from PySide6.QtCore import qVersion

_HERE = Path(__file__).resolve().parent
_NOTICE = re.compile(r"LICEN[CS]E|COPYING|NOTICE", re.IGNORECASE)
_PREFACE = """pipeapp is under the MIT licence, which is in pipeapp.txt.

Qt, PySide6 and Shiboken are used under the GNU Lesser General Public License, version 3. Its text is in LGPL-3.0.txt,
which builds on GPL-3.0.txt. They are unchanged. They are separate files in this bundle, and you may replace them with
your own builds. The notices for the third-party code inside Qt are in the folder Qt.

Source of Qt {qt}: https://download.qt.io/archive/qt/{series}/{qt}/single/
Source of PySide6 and Shiboken {pyside}: https://download.qt.io/official_releases/QtForPython/pyside6/PySide6-{pyside}-src/
Both are also in the Qt Project's repositories: https://code.qt.io/
Third-party code in Qt {series}: https://doc.qt.io/qt-{series}/licenses-used-in-qt.html

pipeapp carries the software that is listed below. Its notices are in the folders with the same names.

"""


def write_notices(folder: Path, bundle: Path) -> None:
    """Makes `folder`, and fills it with the notices for the built `bundle` and with a README.txt that lists them."""
    shutil.copytree(_HERE / "licences", folder)
    shutil.copyfile(_HERE.parent / "LICENSE", folder / "pipeapp.txt")
    lines = []
    # PyInstaller's loader is part of each program that it builds.
    for package in [*_needed_by("pipeapp").values(), metadata.distribution("pyinstaller")]:
        facts = package.metadata.json
        terms = str(facts.get("license_expression") or facts.get("license") or "see its notices")
        lines.append(f"{package.name} {package.version}: {terms.splitlines()[0][:100]}")
        for file in package.files or ():
            if _is_notice(file):
                _copy(Path(str(file.locate())), folder / package.name / "-".join(file.parts[1:]))
    lines.append(f"Python {sys.version.split()[0]}: PSF-2.0")
    for place in (Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix)):
        _copy(place / "LICENSE.txt", folder / "Python" / "LICENSE.txt")
    for name in _debian_packages(bundle):
        lines.append(f"{name}: a system library")
        _copy(Path("/usr/share/doc", name, "copyright"), folder / name / "copyright")
    qt = qVersion()
    preface = _PREFACE.format(qt=qt, series=qt.rpartition(".")[0], pyside=metadata.version("PySide6-Essentials"))
    (folder / "README.txt").write_text(preface + "\n".join(lines) + "\n", encoding="utf-8")


def _is_notice(file: metadata.PackagePath) -> bool:
    """True for a licence file, and for a bill of materials, which names a package's parts and their licences."""
    if file.parent.name == "sboms":
        return file.name.endswith(".cdx.json")
    return bool(_NOTICE.search(file.name)) and file.suffix not in (".py", ".pyc")


def _needed_by(name: str) -> dict[str, metadata.Distribution]:
    """Finds every package that the named one needs, directly or through another."""
    found: dict[str, metadata.Distribution] = {}
    for requirement in map(Requirement, metadata.requires(name) or ()):
        if requirement.marker is None or requirement.marker.evaluate({"extra": ""}):
            package = metadata.distribution(requirement.name)
            found |= {package.name: package} | _needed_by(requirement.name)
    return found


def _debian_packages(bundle: Path) -> list[str]:
    """Lists the Debian packages whose libraries PyInstaller took from this machine."""
    names = [f"*/{path.name}" for path in bundle.glob("_internal/lib*.so*") if not path.is_symlink()]
    if not names or not shutil.which("dpkg-query"):
        return []
    owners = subprocess.run(["dpkg-query", "--search", *names], capture_output=True, text=True, check=False).stdout
    return sorted({line.partition(":")[0] for line in owners.splitlines() if ": /" in line and "diversion" not in line})


def _copy(source: Path, target: Path) -> None:
    if source.is_file():
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, target)
