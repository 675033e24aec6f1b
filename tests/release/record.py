"""Lists the commands that the tests repeat, and records what release 0.1.0 gives for them.

It ran once, as `python -P tests/release/record.py`, with that release installed.
"""

import contextlib
import csv
import io
import json
import re
import runpy
import shlex
import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

import pipeapp
from pipeapp.cli.main import run_command

HERE = Path(__file__).parent
COMMANDS = ["solve", "evaluate", "frames", "export", "import", "suggest", "advance", "analyse", "generate", "study"]

# These wrote the files in saved/, in this order.
SAVING = [
    "solve given/example-1.pipe --method reversed-flow --out saved/solved-periods.pipe",
    "solve given/table-3-1.pipe --method exact --time-limit 600 --out saved/solved-proven.pipe",
    "solve given/line-375km.pipe --iterations 20000 --seed 1 --out saved/solved-dates.pipe",
    "solve given/line-two-sources.pipe --iterations 2000 --out saved/solved-tanks.pipe",
    "solve given/mixed-16.pipe --method exact --time-limit 600 --out saved/solved-holds-16.pipe",
    "solve given/mixed-22.pipe --method exact --time-limit 600 --out saved/solved-holds-22.pipe",
    "solve given/mixed-28.pipe --method exact --time-limit 600 --out saved/solved-holds-28.pipe",
    "advance saved/solved-dates.pipe --to 2027-02-04T09:30 --out saved/advanced-dates.pipe",
    "advance saved/solved-tanks.pipe --to 100.5 --out saved/advanced-tanks.pipe",
    "suggest saved/advanced-tanks.pipe --days 35 --out saved/suggested.pipe",
    "import saved/solved-dates.pipe given/orders.csv --out saved/imported.pipe",
]

# These have one right answer, so every value in their JSON must stay.
EXACT_JSON = [
    "evaluate given/example-2.pipe --sequence 5B,4A,4C,2A --json",
    "frames saved/solved-periods.pipe --json",
    "frames given/example-1.pipe --reversed --until 12 --json",
    "frames given/example-2.pipe --sequence 5B,4A,4C,2A --until 12 --json",
    "frames saved/advanced-dates.pipe --until 2027-02-04T14:00 --json",
    "frames saved/built.pipe --json",
    "analyse given/example-1.pipe --sequence 5,4,3,2,1 --json",
    "analyse saved/solved-proven.pipe --json",
    "solve given/table-3-1.pipe --method reversed-flow --json",
    "solve given/example-2.pipe --method exact --time-limit 600 --all-optima --json",
]

# A solver may find another plan that is as good, so only the keys and the kinds of their values must stay.
SHAPED_JSON = [
    "solve given/example-2.pipe --json",
    "solve given/example-2.pipe --method auto --time-limit 600 --json",
    "solve given/example-2.pipe --method milp --time-limit 600 --json",
    "solve given/example-2.pipe --method search --iterations 500 --seed 3 --json",
    "solve saved/built.pipe --method exact --time-limit 600 --json",
]

WRITING_CSV = [
    *(
        f"export saved/{name}.pipe --report {report} --out out.csv"
        for name in ("solved-periods", "advanced-dates", "built")
        for report in ("violations", "pumping", "deliveries", "orders")
    ),
    "export saved/solved-tanks.pipe --report deliveries --out out.csv",
    "export saved/built.pipe --report deliveries --depot Port --separator semicolon --out out.csv",
    "export saved/built.pipe --report pumping --separator tab --out out.csv",
    "analyse saved/solved-periods.pipe --matrix out.csv",
    "analyse saved/solved-periods.pipe --matrix out.csv --reversed",
    "analyse saved/solved-periods.pipe --matrix out.csv --rewind 60",
    "study given/example-2.pipe --methods reversed-flow,exact --time-limit 600 --out out.csv --plot out.svg",
]

# These use the remaining flags. Each must succeed and write `out`, with some ending.
WRITING_FILES = [
    "export saved/built.pipe --report pumping --out out.xlsx",
    "analyse given/example-2.pipe --program out.lp",
    "analyse given/example-2.pipe --program out.mps",
    "generate --set 1 --seed 4 --out out",
    "generate --destinations 3 --batches 12 --length 9 --sources 2 --orders 4 --count 2 --out out",
    "study --set 1 --seed 2 --methods reversed-flow --out out.csv",
    "import saved/solved-dates.pipe given/orders.csv --replace --date-order ymd --decimal point --encoding utf-8"
    " --unit m3 --column volume=E --out out.pipe",
    "import saved/built.pipe given/built-orders.xlsx --sheet Orders --out out.pipe",
    "import drafts/no-orders.pipe given/orders.csv --out out.pipe",
]


def run(line):
    """Runs a command in the current folder, and gives what it printed. It must succeed."""
    output, errors = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(output), contextlib.redirect_stderr(errors):
        status = run_command(shlex.split(line))
    assert status == 0, f"{line}: exit status {status}\n{errors.getvalue()}"
    return output.getvalue()


def json_of(line):
    document = json.loads(run(line))
    if "seconds" in document:
        assert document["seconds"] >= 0
        document["seconds"] = 0.0
    return document


def headings_of(line):
    """The headings of each table in a CSV file. The first table has no title. A later one follows an empty line."""
    run(line)
    separator = ";" if "semicolon" in line else "\t" if "separator tab" in line else ","
    with Path("out.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.reader(file, delimiter=separator))
    headings = {"": rows[0]}
    for before, title, row in zip(rows, rows[1:], rows[2:], strict=False):
        if not before and len(title) == 1:
            headings[title[0]] = row
    return headings


def flags_of(command):
    return sorted(set(re.findall(r"^  (--[a-z-]+)", run(f"{command} --help"), re.MULTILINE)))


def error_paths(path):
    try:
        pipeapp.load(path)
    except pipeapp.InputError as error:
        return [list(fault.path) for fault in error.faults]
    return []


def program_results(folder):
    return json.loads(json.dumps(runpy.run_path(str(HERE / "program.py"))["main"](folder)))


def copy_files(folder):
    for name in ("given", "saved", "drafts"):
        shutil.copytree(HERE / name, folder / name)


def _save_drafts():
    """The window saves a project without checking it, which no public function does."""
    from pipeapp.files.project_writer import save_project

    real, built = pipeapp.load("saved/solved-dates.pipe"), pipeapp.load("saved/built.pipe")
    empty_line = tuple(replace(segment, contents=()) for segment in real.segments)
    wrong = replace(built.orders[1], destination="Nowhere", volume=0, earliest=20)
    drafts = {
        "no-orders": replace(real, orders=(), plan=None, segments=empty_line),
        "wrong-order": replace(built, orders=(built.orders[0], wrong, *built.orders[2:])),
        "wrong-tank": replace(built, tanks=(replace(built.tanks[0], capacity=0, station=""),)),
        "stale-plan": replace(built, plan=pipeapp.Plan(("D1", "Gone"))),
    }
    for name, draft in drafts.items():
        save_project(draft, Path("drafts", f"{name}.pipe"))


def _record():
    assert pipeapp.__version__ == "0.1.0"
    with contextlib.chdir(HERE):
        program = program_results(Path("saved"))
        for line in SAVING:
            run(line)
        run("export saved/built.pipe --report orders --out given/built-orders.xlsx")
        _save_drafts()
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        copy_files(Path())
        scoring = [f"evaluate {path.as_posix()} --json" for path in sorted(Path("saved").iterdir())]
        recorded = {
            "names": {"pipeapp": pipeapp.__all__},
            "program": program,
            "flags": {command: flags_of(command) for command in COMMANDS},
            "errors": {path.name: error_paths(path) for path in sorted(Path("drafts").iterdir())},
            "headings": {line: headings_of(line) for line in WRITING_CSV},
            "json": {line: json_of(line) for line in scoring + EXACT_JSON + SHAPED_JSON},
        }
    sections = []
    for name, entries in recorded.items():
        lines = ",\n".join(f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
        sections.append(f' "{name}": {{\n{lines}\n }}')
    (HERE / "recorded.json").write_text("{\n" + ",\n".join(sections) + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    _record()
