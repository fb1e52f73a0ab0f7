"""The entry point. It imports the rest where a Ctrl-C is caught, since that takes most of a small run's time."""

import sys

_INTERRUPTED = 130  # As a shell reports SIGINT.


def main(argv: list[str] | None = None) -> int:
    try:
        from dqviz.cli.dispatch import run_command

        return run_command(sys.argv[1:] if argv is None else argv)
    except KeyboardInterrupt:
        return _INTERRUPTED
