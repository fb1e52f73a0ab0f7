"""dqviz reduce"""

import os
import shutil
import sys
import time
from argparse import ArgumentParser, Namespace

from dqviz.cli.arguments import option_value
from dqviz.cli.paths import add_input, add_output, refuse_overwriting
from dqviz.experiments.plan import split_command
from dqviz.formats.atomic import is_appended_to, write_atomically
from dqviz.formats.errors import UsageError
from dqviz.formats.source import Source
from dqviz.formula.notation import counted
from dqviz.shrinking.failures import Program
from dqviz.shrinking.shrink import DEFAULT_SECONDS, NotShrinkableError, Progress, shrink

_LOG_SECONDS = 10  # Between the lines of a log while nothing gets smaller.


def add_arguments(parser: ArgumentParser) -> None:
    add_input(parser, "file", metavar="FILE", help="a formula or a workspace, or - for standard input")
    add_output(parser, "-o", "--output", required=True, metavar="OUT", help="always holds the smallest so far")
    judge = parser.add_mutually_exclusive_group(required=True)
    judge.add_argument("--solver", metavar="COMMAND", help="a solver that is wrong on FILE, crashes or hangs")
    judge.add_argument("--test", metavar="COMMAND", help="a script that exits 0 as long as the failure shows")
    for name, metavar, text in (
        ("timeout", "SECONDS", f"for each run; a solver that takes longer hangs (default: {DEFAULT_SECONDS})"),
        ("memory", "MB", "for each run (default: a share of what is free)"),
        ("jobs", "N", "runs at once (default: all cores)"),
    ):
        parser.add_argument(f"--{name}", type=option_value(name), default=0, metavar=metavar, help=text)
    parser.epilog = "COMMAND runs with no shell, in an empty folder. A file's name replaces {}, or is appended."


def run(arguments: Namespace) -> int:
    is_test = arguments.test is not None
    command = _words(arguments.test if is_test else arguments.solver)
    refuse_overwriting(arguments, filter(os.path.isfile, command))
    program = Program(command, is_test, arguments.timeout, arguments.memory)
    source, output = Source.load(arguments.file), arguments.output
    is_stream = is_appended_to(output)  # It cannot be replaced, so it gets only the last.
    display = _Display("The test" if is_test else "The solver")
    try:
        shrink(source, program, None if is_stream else output, display.show, jobs=arguments.jobs)
    except NotShrinkableError as error:
        display.clear()
        print(f"{source.name}: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        _conclude(display, output, is_stream=is_stream)
        raise
    finally:
        display.clear()
    _conclude(display, output, is_stream=is_stream)
    return 0


def _words(command: str) -> tuple[str, ...]:
    try:
        words = split_command(command, posix=os.name == "posix")
    except ValueError as error:
        raise UsageError(f"the command cannot be split into words: {str(error).lower()}") from None
    if not words:
        raise UsageError("the command is empty")
    if not shutil.which(words[0]):
        raise UsageError(f"{words[0]} is not a program that can be run")
    return tuple(words)


class _Display:
    """On a terminal, one line that is rewritten. In a log, a line for each smaller formula."""

    def __init__(self, who: str) -> None:
        self._who, self._width, self._logged_at = who, 0, time.monotonic()
        self.start = time.monotonic()
        self.last: Progress | None = None

    def show(self, progress: Progress) -> None:
        previous, self.last = self.last or progress, progress
        if progress.failure != previous.failure:
            self.clear()
            print(f"{self._who} {progress.failure}.", file=sys.stderr)
        line = f"{time.monotonic() - self.start:.0f} s: {progress.line()}"
        if sys.stderr.isatty():
            line = line[: shutil.get_terminal_size().columns - 1]
            print(f"\r{line:<{self._width}}", end="", file=sys.stderr, flush=True)
            self._width = len(line)
        elif str(progress.size) != str(previous.size) or time.monotonic() > self._logged_at + _LOG_SECONDS:
            print(line, file=sys.stderr)
            self._logged_at = time.monotonic()

    def clear(self) -> None:
        if self._width:
            print(f"\r{'':<{self._width + len('^C')}}\r", end="", file=sys.stderr, flush=True)
            self._width = 0


def _conclude(display: _Display, output: str, *, is_stream: bool) -> None:
    display.clear()
    last = display.last
    if last is None or not last.failure:
        print("Stopped before the first runs had shown a failure. Nothing was written.", file=sys.stderr)
        return
    if is_stream:
        write_atomically(output, last.best.data)
    effort = f"{counted(last.runs, 'run')}, {time.monotonic() - display.start:.0f} s"
    summary = f"{output}: {last.size}, from {last.original} ({effort})"
    print(summary if last.finished else f"Stopped. {summary}", file=sys.stderr if is_stream else sys.stdout)
    if last.undecided:
        print(f"Passed over, for lack of a checked verdict: {counted(last.undecided, 'candidate')}.", file=sys.stderr)
    if last.warning:
        print(last.warning, file=sys.stderr)
