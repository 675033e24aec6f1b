"""Gives Qt a font where it finds none by itself, as on the offscreen platform of Windows."""

import atexit
import shutil
import tempfile


def font_folder(files):
    """Copies one family's font files to a new folder for QT_QPA_FONTDIR. With more families, Qt would pick any."""
    folder = tempfile.mkdtemp(prefix="pipeapp-fonts-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    for file in files:
        shutil.copy(file, folder)
    return folder
