"""Small things that several test files need."""

import subprocess
import sys
import time
from pathlib import Path

import psutil

from dqviz.debugger.storage.examples import examples
from dqviz.formats.source import Source
from dqviz.options import Options
from dqviz.pipeline.document import Document

DATA = Path(__file__).resolve().parents[1] / "data"
EXAMPLES = DATA.parents[1] / "resources" / "examples"
RUNNING_EXAMPLE = EXAMPLES / "01-running-example.dqbf"
COMMAND = [sys.executable, "-m", "dqviz"]

TRUE_CNF = "p cnf 4 4\na 1 2 0\nd 3 1 0\nd 4 2 0\n1 -3 0\n-1 3 0\n2 4 0\n-2 -4 0\n"
FALSE_CNF = "p cnf 3 2\na 1 2 0\nd 3 1 0\n2 -3 0\n-2 3 0\n"


def example(title):
    return next(each for each in examples() if each.title.startswith(title))


def document_of(text, **options):
    return Document(Source("text", text.encode()), Options(**{"preprocess": False, **options}))


def run_dqviz(*arguments, **keywords):
    return subprocess.run([*COMMAND, *map(str, arguments)], capture_output=True, text=True, timeout=120, **keywords)


def pigeonhole(holes):
    """False, and far beyond every engine from 14 holes on."""
    rows = [[pigeon * holes + hole + 1 for hole in range(holes)] for pigeon in range(holes + 1)]
    clauses = rows + [[-a[hole], -b[hole]] for i, a in enumerate(rows) for b in rows[:i] for hole in range(holes)]
    lines = [f"p cnf {rows[-1][-1]} {len(clauses)}", *(" ".join(map(str, [*clause, 0])) for clause in clauses)]
    return "\n".join(lines) + "\n"


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE and "resource_tracker" not in " ".join(process.cmdline())
    except psutil.Error:
        return False


def descendants(pid=None):
    return list(filter(is_alive, psutil.Process(pid).children(recursive=True)))


def eventually(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.02)
    return result


def sleep_for_ever(*_):
    """Here, and not in a test file, since a spawned child must import it."""
    time.sleep(3600)


def send_more_than_a_pipe_holds(pipe):
    """For a spawned child too."""
    pipe.send(bytes(4_000_000))
