"""Says what a Linux machine lacks to open a window. Qt itself would abort, and blame the wrong library."""

import ctypes
import os
import sys

# For each library, these give its package on Debian and Ubuntu, and its package on Fedora.
_ALWAYS = {
    "libEGL.so.1": ("libegl1", "libglvnd-egl"),
    "libGL.so.1": ("libgl1", "libglvnd-glx"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon"),
}
_FOR_X11 = {
    "libX11-xcb.so.1": ("libx11-xcb1", "libX11-xcb"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm"),
    "libxcb-image.so.0": ("libxcb-image0", "xcb-util-image"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms"),
    "libxcb-randr.so.0": ("libxcb-randr0", "libxcb"),
    "libxcb-render-util.so.0": ("libxcb-render-util0", "xcb-util-renderutil"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb"),
    "libxcb-sync.so.1": ("libxcb-sync1", "libxcb"),
    "libxcb-xfixes.so.0": ("libxcb-xfixes0", "libxcb"),
    "libxcb-xkb.so.1": ("libxcb-xkb1", "libxcb"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11"),
}
NO_DISPLAY = "pipeapp has no display to open its window on. Its commands do not need one. See `pipeapp --help`."


def missing_libraries(x11: bool) -> str:
    """Says which packages to install. Gives an empty text if Qt can load."""
    if sys.platform != "linux":
        return ""
    missing = [packages for name, packages in (_ALWAYS | (_FOR_X11 if x11 else {})).items() if not _loads(name)]
    if not missing:
        return ""
    debian, fedora = (" ".join(sorted(set(names))) for names in zip(*missing, strict=True))
    return (
        "pipeapp's window needs system libraries that are not installed.\n"
        f"  On Debian or Ubuntu:  sudo apt-get install {debian}\n"
        f"  On Fedora:            sudo dnf install {fedora}"
    )


def obstacle() -> str:
    """Says why no window can open. Gives an empty text if one can."""
    platform = os.environ.get("QT_QPA_PLATFORM") or ("wayland" if os.environ.get("WAYLAND_DISPLAY") else "xcb")
    if sys.platform == "linux" and platform == "xcb" and not os.environ.get("DISPLAY"):
        return NO_DISPLAY
    return missing_libraries(x11=platform == "xcb")


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True
