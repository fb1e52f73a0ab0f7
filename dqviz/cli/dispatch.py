"""Dispatches a command, and turns every failure into a message and an exit code."""

import os
import signal
import sys
from importlib import import_module

from dqviz.cli.arguments import COMMANDS, parse_arguments
from dqviz.cli.paths import refuse_overwriting
from dqviz.cli.terminal import fall_back_on_ascii
from dqviz.formats.errors import ExportError, InputError, UsageError

_BROKEN_PIPE = 141  # As a shell reports SIGPIPE.


def run_command(words: list[str]) -> int:
    fall_back_on_ascii()
    try:
        code = _dispatch(words)
        if sys.stdout:
            sys.stdout.flush()
        return code
    except UsageError as error:
        print(f"dqviz: error: {error}", file=sys.stderr)
        return 2
    except (InputError, ExportError) as error:
        print(error, file=sys.stderr)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Or the final flush fails again.
        return _BROKEN_PIPE
    except MemoryError:
        print("dqviz: out of memory", file=sys.stderr)
    except OSError as error:
        print(f"dqviz: {error}", file=sys.stderr)
    return 1


def _dispatch(words: list[str]) -> int:
    has_specification = len(words) == 3 and words[1] == "--spec"
    has_flags = not has_specification and any(word.startswith("-") and word != "-" for word in words)
    if not words or (words[0] not in COMMANDS and not has_flags):
        from dqviz.cli.window import open_window

        return open_window(words[:1], words[2]) if has_specification else open_window(words)
    arguments = parse_arguments(words)
    refuse_overwriting(arguments)
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)  # Clean up as for Ctrl-C.
    try:
        code: int = import_module(f"dqviz.cli.{arguments.command}").run(arguments)
        return code
    finally:
        signal.signal(signal.SIGTERM, previous)
