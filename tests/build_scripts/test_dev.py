"""The script that installs and runs pipeapp from a checkout."""

import os
import signal
import subprocess
import sys
import tomllib

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from build_scripts import dev

SLOW_TO_SAVE = """
import signal, sys, time
signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
print("solving", flush=True)
signal.sigwait([signal.SIGINT])
time.sleep(0.6)
print("saved")
sys.exit(3)
"""
DEV_WITHOUT_INSTALLING = """
import signal, sys
from build_scripts import dev
signal.signal(signal.SIGINT, signal.default_int_handler)
dev.PYTHON, dev.install = sys.executable, lambda with_tools: None
sys.exit(dev.main(sys.argv[1:]))
"""


@pytest.mark.skipif(sys.platform == "win32", reason="sends a signal to a process group")
def test_ctrl_c_leaves_the_command_time_to_save():
    command = [sys.executable, "-c", DEV_WITHOUT_INSTALLING, "python", "-c", SLOW_TO_SAVE]
    with subprocess.Popen(command, cwd=dev.ROOT, stdout=subprocess.PIPE, text=True, start_new_session=True) as script:
        assert script.stdout.readline() == "solving\n"
        os.killpg(script.pid, signal.SIGINT)
        assert (script.stdout.read(), script.wait()) == ("saved\n", 3)


@pytest.fixture
def pretend(monkeypatch):
    """Makes the script see another system. `version` is that of macOS or glibc, or Python's platform on Windows."""

    def set_system(system, machine, version, python=(3, 12, 0)):
        monkeypatch.setattr(dev.platform, "system", lambda: system)
        monkeypatch.setattr(dev.platform, "machine", lambda: machine)
        monkeypatch.setattr(dev.platform, "mac_ver", lambda: (version, (), machine))
        monkeypatch.setattr(dev.platform, "libc_ver", lambda: ("glibc" if version else "", version))
        monkeypatch.setattr(dev.sysconfig, "get_platform", lambda: version)
        monkeypatch.setattr(dev.sys, "version_info", python)

    return set_system


@pytest.fixture
def failure_message(monkeypatch, tmp_path):
    """Gives what the script says when pip fails."""
    (tmp_path / "pip").touch()
    monkeypatch.setattr(dev, "VENV", tmp_path)
    monkeypatch.setattr(dev, "SCRIPTS", tmp_path)
    monkeypatch.setattr(dev.subprocess, "call", lambda *_, **__: 1)

    def message():
        with pytest.raises(SystemExit) as stop:
            dev.main(["run"])
        return stop.value.code

    return message


@pytest.mark.parametrize(
    ("system", "words"),
    [
        (("Darwin", "x86_64", "15.1"), "Apple silicon"),
        (("Darwin", "arm64", "13.6.1"), "macOS 14 or later"),
        (("Darwin", "arm64", "15.1", (3, 15, 0)), "Python 3.11 to 3.14"),
        (("Windows", "AMD64", "win-amd64", (3, 15, 0)), "Python 3.11 to 3.14"),
        (("Windows", "AMD64", "win32"), "64-bit"),
        (("Windows", "ARM64", "win-arm64"), "Intel and AMD"),
        (("Linux", "x86_64", "2.31"), "glibc 2.34"),
        (("Linux", "x86_64", ""), "glibc 2.34"),
        (("Linux", "aarch64", "2.36"), "glibc 2.39"),
        (("Linux", "x86_64", "2.36", (3, 10, 9)), "Python 3.11 or later"),
        (("FreeBSD", "amd64", ""), "does not run on FreeBSD"),
    ],
)
def test_an_unsupported_system_is_named_as_the_reason(pretend, failure_message, system, words):
    pretend(*system)
    assert words in failure_message()


@pytest.mark.parametrize(
    "system",
    [
        ("Darwin", "arm64", "14.0"),
        ("Darwin", "arm64", "26.1", (3, 14, 2)),
        ("Windows", "AMD64", "win-amd64", (3, 11, 0)),
        ("Windows", "ARM64", "win-amd64"),
        ("Linux", "x86_64", "2.34"),
        ("Linux", "aarch64", "2.39"),
    ],
)
def test_a_supported_system_is_not_blamed(pretend, failure_message, system):
    pretend(*system)
    assert "Read pip's message" in failure_message()


def requirements():
    project = tomllib.loads((dev.ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    listed = map(Requirement, project["dependencies"] + project["optional-dependencies"]["dev"])
    return {canonicalize_name(requirement.name): requirement.specifier for requirement in listed}


@pytest.mark.parametrize("version", ["6.8.0", "6.8.0.2", "6.8.1.1", "6.8.2", "6.8.2.1", "6.9.1", "6.11.0", "6.11.1"])
def test_the_broken_versions_of_pyside_are_ruled_out(version):
    assert version not in requirements()["pyside6-essentials"]


def test_every_requirement_has_a_pin_within_its_range():
    lines = (dev.ROOT / "constraints.txt").read_text(encoding="utf-8").split()
    pins = {canonicalize_name(name): version for name, version in (line.split("==") for line in lines)}
    assert [name for name, allowed in requirements().items() if pins[name] not in allowed] == []
