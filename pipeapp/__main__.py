"""Where the program starts."""

import sys

from pipeapp.cli.main import names_command, run_command


def main() -> int:
    """Runs the command that the arguments name, or else opens the window. Gives the exit status."""
    arguments = sys.argv[1:]
    if names_command(arguments):
        return run_command(arguments)
    # This is imported here so that the commands need neither Qt nor a display.
    from pipeapp.ui.shell.launch import launch

    return launch(arguments[0] if arguments else None)


if __name__ == "__main__":
    sys.exit(main())
