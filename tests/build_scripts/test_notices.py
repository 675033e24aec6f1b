"""The licence notices that go into the bundle."""

from PySide6.QtCore import qVersion

from build_scripts.notices import write_notices


def test_the_notices_cover_pipeapp_qt_and_the_code_inside_qt(tmp_path):
    folder = tmp_path / "licences"
    write_notices(folder, tmp_path)
    readme = (folder / "README.txt").read_text(encoding="utf-8")
    assert f"/{qVersion()}/single/" in readme and "/QtForPython/pyside6/PySide6-6." in readme
    assert "the pipeapp authors" in (folder / "pipeapp.txt").read_text(encoding="utf-8")
    inside_qt = "".join(path.read_text(encoding="utf-8") for path in folder.glob("Qt/[iq]*.txt")).lower()
    parts = ["freetype", "harfbuzz", "libjpeg", "libpng", "md4c", "pcre2", "tinycbor", "zlib", "unicode", "wayland"]
    assert [part for part in parts if part not in inside_qt] == []
