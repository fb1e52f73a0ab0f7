"""From a solve's verdict to a DQRAT proof, or to the reason why there is none."""

import gc
import re
from typing import NamedTuple

from dqviz.engines.instantiation.engine import find_conflict
from dqviz.formats.reading import Input, read_source
from dqviz.formats.source import Source
from dqviz.formula.prenex import Cnf
from dqviz.formula.types import VariableSet
from dqviz.options import Options
from dqviz.pipeline.events import Solution
from dqviz.preprocess.gates import extract_gates
from dqviz.processes.children import Child, Pipe
from dqviz.processes.endings import Ending
from dqviz.processes.system import memory_limit
from dqviz.processes.waiting import Limits, deadline_in, wait_for
from dqviz.proofs.dqrat import write_dqrat

_SEARCH_SECONDS = 60  # With no time limit. A conflict may need exponentially many rows, so the search has to end.
_STRICT_FORM = re.compile(r"(?:c .*\n)*+p cnf .*\n(?P<universals>(?:a .*\n)*+)(?:[ed] .*\n)++[-0-9\s]*+")
_RENUMBER = "`dqviz simplify FILE --stage input --renumber -o NEW.dqdimacs`"


class Dqrat(NamedTuple):
    text: str | None
    remark: str = ""  # Why there is no proof, or what its reader must know.


def dqrat_for(source: Source, solution: Solution, options: Options, started: float) -> Dqrat:
    """`started` is when the solve began, on the clock of `time.monotonic`. The time limit covers both."""
    if solution.verdict is not False:
        return _none("the formula is true" if solution.verdict else "there is no verdict")
    deadline = started + options.timeout if options.timeout else deadline_in(max(_SEARCH_SECONDS, solution.seconds))
    limits = Limits(deadline, memory_limit(options.memory))
    child = Child(_send_proof, source, solution.assignments, options)
    try:
        state = "no conflict was found, and one can need exponentially many rows"
        while isinstance(message := wait_for(child, limits), int):
            state = f"a conflict of {message} rows was found, but its proof was not finished"
        return _none(f"{state}: {message.reason('the search')}") if isinstance(message, Ending) else message
    finally:
        child.kill()


def _none(reason: str) -> Dqrat:
    return Dqrat(None, f"no DQRAT proof: {reason}")


def _send_proof(pipe: Pipe[Dqrat | int], source: Source, hints: list[VariableSet], options: Options) -> None:
    """The number of rows comes first."""
    gc.disable()
    read = read_source(source)
    cnf = read.formula
    if not isinstance(cnf, Cnf) or read.format != "DQDIMACS":
        pipe.send(_none(f"it needs a file of plain clauses, which {_RENUMBER} writes"))
        return
    rows = find_conflict(extract_gates(cnf, options).formula, options, hints, {})
    pipe.send(len(rows))
    text = write_dqrat(cnf, rows, read.counts[0])
    advice = f"dqrat-check may misjudge this file's DQRAT proof; solve what {_RENUMBER} writes"
    pipe.send(Dqrat(text, "" if _suits_the_checker(read, source.text()) else advice))


def _suits_the_checker(read: Input, text: str) -> bool:
    """It takes a universal's number for its place in the prefix, and knows no free variables or late comments."""
    form = _STRICT_FORM.fullmatch(text)
    if form is None or read.warnings:
        return False
    universals = [word for word in form["universals"].split() if word not in ("a", "0")]
    return universals == [str(number) for number in range(1, len(universals) + 1)]
