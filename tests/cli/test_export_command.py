import os
import subprocess
import sys
from dataclasses import replace

import pytest

import pipeapp
from tests.report_samples import NO_FONT, csv_rows, pdf_pages, real_line, records, troubled


@pytest.fixture
def export(command, tmp_path):
    def run(project, report, name, *options):
        pipeapp.save(project, tmp_path / "line.pipe")
        return command("export", tmp_path / "line.pipe", "--report", report, "--out", tmp_path / name, *options)

    return run


def in_own_process(folder, name, before="", after="", **environment):
    """Exports with no display, and with a desktop's settings that would need one."""
    pipeapp.save(real_line(), folder / "line.pipe")
    arguments = ["export", "line.pipe", "--report", "pumping", "--out", name]
    script = (
        f"import sys\n{before}\nfrom pipeapp.cli.main import run_command\nstatus = run_command({arguments})\n{after}"
    )
    kept = {key: value for key, value in os.environ.items() if "DISPLAY" not in key}
    kept |= {"QT_QPA_PLATFORM": "xcb", "QT_QPA_PLATFORMTHEME": "gtk3", **environment}
    command = [sys.executable, "-c", f"{script}\nsys.exit(status)"]
    return subprocess.run(command, cwd=folder, env=kept, capture_output=True, text=True)


@pytest.mark.parametrize("report", ["violations", "pumping", "deliveries", "tanks", "orders"])
@pytest.mark.parametrize(("name", "mark"), [("a.csv", b"\xef\xbb\xbf"), ("a.XLSX", b"PK"), ("a.pdf", b"%PDF")])
def test_each_report_in_each_format(export, tmp_path, report, name, mark):
    status, out, _ = export(real_line(), report, name)
    assert (status, name in out) == (0, True)
    assert (tmp_path / name).read_bytes().startswith(mark)


def test_a_forbidden_contact_is_written_told_and_exits_3(export, tmp_path):
    status, _, err = export(troubled(), "violations", "a.csv", "--separator", "semicolon")
    assert (status, err.count("Forbidden contact")) == (3, 2)
    assert csv_rows((tmp_path / "a.csv").read_bytes(), ";")[3][9] == "1,5"
    assert export(troubled(), "orders", "a.csv")[0] == 0


def test_one_depot(export, tmp_path):
    assert export(real_line(), "deliveries", "a.csv", "--depot", "DS3")[0] == 0
    assert {row["Depot"] for row in records(csv_rows((tmp_path / "a.csv").read_bytes()))} == {"DS3"}


def test_a_date_without_a_time_means_the_whole_day(export, tmp_path):
    assert export(real_line(), "pumping", "a.csv", "--from", "2027-02-03", "--to", "2027-02-04")[0] == 0
    rows = records(csv_rows((tmp_path / "a.csv").read_bytes()))
    assert rows[-1]["Start"].startswith("2027-02-04")
    assert all((row["End"] or row["Start"]) >= "2027-02-03" for row in rows)


def test_a_name_that_no_font_can_draw_is_told(export):
    status, _, err = export(replace(real_line(), name=NO_FONT), "orders", "a.pdf", "--paper", "A3")
    assert (status, "No font on this computer" in err) == (0, True)


def test_only_the_orders_need_no_plan(export):
    unplanned = replace(real_line(), plan=None)
    assert export(unplanned, "orders", "a.csv")[0] == 0
    status, _, err = export(unplanned, "pumping", "a.csv")
    assert (status, "no plan yet" in err) == (2, True)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("pumping", "a.txt"), "End it with .csv, .xlsx or .pdf"),
        (("pumping", "line.pipe"), "names no format"),
        (("pumping", "missing/a.csv"), "Make the folder first"),
        (("pumping", "a.csv", "--shipper", "X"), "no order belongs"),
        (("pumping", "a.csv", "--paper", "a3"), "only a PDF"),
        (("pumping", "a.pdf", "--paper", "a0"), "invalid choice"),
        (("pumping", "a.csv", "--from", "2027-02-30"), "is not a time"),
        (("pumping", "a.csv", "--to", "soon"), "is not a time"),
        (("pumping", "a.csv", "--from", "2027-02-05", "--to", "2027-02-04"), "does not end after"),
        (("deliveries", "a.csv", "--depot", "ds2"), 'Change it to "DS2"'),
        (("pumping", "a.pdf", "--separator", ";"), "only CSV"),
        (("pumping", "a.csv", "--separator", "|"), "comma, semicolon or tab"),
    ],
)
def test_bad_arguments_are_refused_and_write_nothing(export, tmp_path, arguments, words):
    status, _, err = export(real_line(), *arguments)
    assert (status, words in err) == (2, True)
    assert [path.name for path in tmp_path.iterdir()] == ["line.pipe"]


def test_a_pdf_needs_no_display_and_no_widgets(tmp_path):
    done = in_own_process(tmp_path, "a.pdf", after="assert 'PySide6.QtWidgets' not in sys.modules")
    assert done.returncode == 0, done.stderr
    assert "DS2: open to 92# gasoline" in " ".join(pdf_pages((tmp_path / "a.pdf").read_bytes()))


def test_without_qt_a_workbook_is_written_and_a_pdf_says_what_to_install(tmp_path):
    no_qt = "sys.modules['PySide6'] = None"
    assert in_own_process(tmp_path, "a.xlsx", no_qt, "assert 'pipeapp.drawing' not in sys.modules").returncode == 0
    done = in_own_process(tmp_path, "a.pdf", no_qt)
    assert (done.returncode, "Install PySide6-Essentials" in done.stderr, "Traceback" in done.stderr) == (
        2,
        True,
        False,
    )


@pytest.mark.skipif(sys.platform != "linux", reason="hides the fonts through fontconfig")
def test_without_fonts_a_pdf_says_what_to_install(tmp_path):
    (tmp_path / "fonts.conf").write_text("<fontconfig></fontconfig>")
    done = in_own_process(tmp_path, "a.pdf", FONTCONFIG_FILE=str(tmp_path / "fonts.conf"))
    assert (done.returncode, "fonts-dejavu-core" in done.stderr) == (2, True)
    assert not (tmp_path / "a.pdf").exists()
