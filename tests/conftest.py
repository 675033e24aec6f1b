import os

import pytest

# Before Qt loads, so that tests need no display and disturb none.
os.environ["QT_QPA_PLATFORM"] = os.environ.get("PIPEAPP_TEST_PLATFORM", "offscreen")


@pytest.fixture
def command(capsys):
    """Runs a pipeapp command in this process, and gives (exit status, standard output, standard error)."""
    from pipeapp.cli.main import run_command

    def run(*arguments):
        status = run_command([str(argument) for argument in arguments])
        return (status, *capsys.readouterr())

    return run
