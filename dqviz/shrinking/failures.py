"""Runs the program under test on one file, and says how that ended, in a form that can be compared."""

import os
import re
import shutil
import tempfile
import time
from dataclasses import dataclass, field
from enum import Enum, auto

from dqviz.processes.endings import Cause, Ending
from dqviz.processes.programs import Exit, run_program
from dqviz.processes.waiting import Limits

_EXIT_VERDICTS = {10: True, 20: False}
_VERDICT_LINE = re.compile(
    r"^(?:s[ \t]+d?q?c(?:nf|ir)[ \t]+(?P<digit>[01])\b.*"
    r"|(?:[sr][ \t]+|\[result\][ \t]*|(?:result|answer)[ \t]*:[ \t]*)?"
    r"(?P<word>(?:un)?sat(?:isfiable)?|true|false))[ \t\r]*$",
    re.IGNORECASE | re.MULTILINE,
)
_COMPLAINT = re.compile(r"assert|error|exception|panic|fatal|abort|\bfault|terminate", re.IGNORECASE)
_SOURCE_LINE = re.compile(r"\w+\.[a-z]{1,3}:[0-9]+")
_WORD = re.compile(r"\b[^\W\d]+\b")
_QUOTED_NAME = re.compile(r"""(['"])-?\w+\1""")
_MOST_SHOWN = 200  # Characters of a program's message.
_SHELL_SIGNALS = 128  # A script passes on the signal that ended its solver as an exit code above this.
_SHELL_CANNOT_START = (126, 127)


@dataclass(frozen=True)
class Program:
    command: tuple[str, ...]  # The file's name takes the place of "{}", or is appended.
    is_test: bool = False  # A script that exits 0 where the failure shows, rather than a solver.
    timeout: float = 0.0  # For one run. This and the next are 0 for the default.
    memory: int = 0


class Kind(Enum):
    ANSWER = auto()
    CRASH = auto()
    HANG = auto()
    MEMORY = auto()
    TEST_HOLDS = auto()
    NOTHING = auto()  # A solver that gives up, or a test that does not exit 0.
    NOT_STARTED = auto()


@dataclass(frozen=True)
class Behaviour:
    """Two runs that fail in the same way have equal behaviours."""

    kind: Kind
    verdict: bool | None = None
    code: int = 0  # Of a crash,
    complaint: tuple[str, ...] = ()  # and those words of its message that do not vary with the formula.
    words: str = field(default="", compare=False)  # Completes a sentence about the program.
    seconds: float = field(default=0.0, compare=False)


def with_absolute_paths(command: tuple[str, ...]) -> tuple[str, ...]:
    """A run has a folder of its own, where the user's relative names would lead nowhere."""
    program, *arguments = command
    if found := shutil.which(program):
        program = os.path.abspath(found)
    are_paths = [os.path.isfile(word) or (os.sep in word and os.path.exists(word)) for word in arguments]
    return (
        program,
        *(os.path.abspath(word) if path else word for word, path in zip(arguments, are_paths, strict=True)),
    )


def observe(program: Program, name: str, data: bytes, limits: Limits, scratch: str) -> Behaviour | None:
    """None if it was cancelled. What the program writes beside the file, or as a temporary one, is removed."""
    with tempfile.TemporaryDirectory(dir=scratch, ignore_cleanup_errors=True) as folder:
        path = os.path.join(folder, name)
        with open(path, "wb") as file:
            file.write(data)
        words = program.command if any("{}" in word for word in program.command) else (*program.command, "{}")
        start = time.monotonic()
        try:
            command = [word.replace("{}", path) for word in words]
            ended = run_program(command, limits, folder=folder, capture=True, variables={"TMPDIR": folder})
        except OSError as error:
            return Behaviour(Kind.NOT_STARTED, words=f"cannot be started: {error.strerror or error}")
        seconds = time.monotonic() - start
    if isinstance(ended, Exit):
        return behaviour_of(Exit(ended.code, ended.output.replace(path, name)), seconds, is_test=program.is_test)
    return _at_a_limit(ended, program, seconds)


def _at_a_limit(ending: Ending, program: Program, seconds: float) -> Behaviour | None:
    if ending.cause is Cause.STOPPED:
        return None
    if ending.cause is Cause.TIME:
        kind, words = Kind.HANG, f"does not end within {program.timeout:g} s"
    else:
        kind, words = Kind.MEMORY, f"needs more than {program.memory} MB"
    return Behaviour(Kind.NOTHING if program.is_test else kind, words=words, seconds=seconds)


def behaviour_of(ended: Exit, seconds: float = 0.0, *, is_test: bool = False) -> Behaviour:
    message = _message(ended)
    shown = "".join(filter(str.isprintable, message))[:_MOST_SHOWN]
    how = f"{ended.description()}: {shown}" if shown else ended.description()
    if is_test and ended.code == 0:
        return Behaviour(Kind.TEST_HOLDS, words="exits 0", seconds=seconds)
    if is_test:
        return Behaviour(Kind.NOTHING, words=f"does not exit 0 ({how})", seconds=seconds)
    verdict = _verdict(ended)
    if verdict is not None:
        return Behaviour(Kind.ANSWER, verdict, words=f"answers {'true' if verdict else 'false'}", seconds=seconds)
    if ended.code == 0:
        return Behaviour(Kind.NOTHING, words="ends without a verdict", seconds=seconds)
    if ended.code in _SHELL_CANNOT_START:
        return Behaviour(Kind.NOT_STARTED, words=f"cannot be started ({how})")
    complaint = (*_SOURCE_LINE.findall(message), *dict.fromkeys(_WORD.findall(_QUOTED_NAME.sub("", message))))
    return Behaviour(Kind.CRASH, None, ended.code, complaint, f"crashes ({how})", seconds)


def _verdict(ended: Exit) -> bool | None:
    if ended.code in _EXIT_VERDICTS:
        return _EXIT_VERDICTS[ended.code]
    lines = list(_VERDICT_LINE.finditer(ended.output))
    if not lines or not 0 <= ended.code < _SHELL_SIGNALS:
        return None
    said = (lines[-1]["digit"] or lines[-1]["word"]).lower()
    return said in ("1", "true", "sat", "satisfiable")


def _message(ended: Exit) -> str:
    """The last line that complains. Without one, the last line of a program that chose to end; others may be a log."""
    lines = [line.strip() for line in ended.output.splitlines() if line.strip()]
    complaints = [line for line in lines if _COMPLAINT.search(line)]
    if complaints:
        return complaints[-1]
    is_log = not lines or lines[-1].startswith("c ") or not 0 < ended.code < _SHELL_SIGNALS
    return "" if is_log else lines[-1]
