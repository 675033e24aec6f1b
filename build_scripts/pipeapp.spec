# PyInstaller's recipe. Run it through `python3 build_scripts/dev.py bundle`.
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_submodules

from pipeapp import __version__

ROOT = Path(SPECPATH).parent
MODULES = collect_submodules("pipeapp")
ICON = None if sys.platform == "linux" else str(ROOT / "resources" / "icon.png")
# Plugins that pipeapp has no use for, and that would drag whole libraries in.
UNUSED = ("libqgtk3", "libqvnc", "libqeglfs", "egldeviceintegrations", "libqlinuxfb", "libqminimalegl", "libqvkkhr")
UNUSED += ("plugins/generic", "plugins/tls", "plugins/networkinformation", "qtvirtualkeyboard", "qpdf", "tbbpool")
UNUSED += ("libQt6EglF", "/translations/", "qtiff", "qwebp", "qtga", "qwbmp")


def wanted(name):
    return not any(part in name.replace("\\", "/") for part in UNUSED)


analysis = Analysis(
    [str(ROOT / "build_scripts" / "entry.py")],
    pathex=[str(ROOT)],
    datas=[(str(ROOT / name), f"pipeapp/{name}") for name in ("resources", "docs")],
    # Commands are imported by name, and openpyxl and zoneinfo look for these as they load.
    hiddenimports=[*MODULES, "defusedxml", "tzdata"],
    excludes=["tkinter", "PIL", "pytest", "hypothesis", "mypy", "setuptools", "pygments", "rich", "readline"],
    # numba caches a kernel only if it can find the source.
    module_collection_mode={name: "py" for name in MODULES if name.endswith(".kernels")},
)
binaries = [entry for entry in analysis.binaries if wanted(entry[0])]
datas = [entry for entry in analysis.datas if wanted(entry[0])]
if sys.platform == "linux":
    from PyInstaller.depend.bindepend import get_imports

    # Of the libraries at the top, keep those that something still needs.
    shared = {name for name, _, _ in binaries if "/" not in name and name.startswith("lib") and "python" not in name}
    needed = {Path(found).name for name, path, _ in binaries if name not in shared for found, _ in get_imports(path)}
    binaries = [entry for entry in binaries if entry[0] not in shared - needed]

version = None
if sys.platform == "win32":
    from PyInstaller.utils.win32 import versioninfo as info

    numbers = (*map(int, __version__.split(".")), 0)
    facts = {"ProductName": "pipeapp", "FileDescription": "pipeapp", "ProductVersion": __version__}
    table = info.StringTable("040904B0", [info.StringStruct(key, value) for key, value in facts.items()])
    version = info.VSVersionInfo(
        ffi=info.FixedFileInfo(filevers=numbers, prodvers=numbers),
        kids=[info.StringFileInfo([table]), info.VarFileInfo([info.VarStruct("Translation", [1033, 1200])])],
    )

code = PYZ(analysis.pure)
# On Windows a program either has a console or has none, so the commands get a second one.
consoles = {"pipeapp": False} | ({"pipeapp-cli": True} if sys.platform == "win32" else {})
programs = [
    EXE(code, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=ICON, version=version, upx=False)
    for name, console in consoles.items()
]
folder = COLLECT(*programs, binaries, datas, name="pipeapp", upx=False)

if sys.platform == "darwin":
    kind = {"CFBundleTypeName": "pipeapp project", "CFBundleTypeExtensions": ["pipe"], "CFBundleTypeRole": "Editor"}
    BUNDLE(
        folder,
        name="pipeapp.app",
        icon=ICON,
        version=__version__,
        bundle_identifier="app.pipeapp",
        info_plist={"CFBundleDocumentTypes": [kind], "NSHighResolutionCapable": True},
    )
