"""Runs another solver on a copy of an instance, within limits."""

import math
import os
import tempfile
import time
from collections.abc import Sequence

from dqviz.export import formula_text, split_extension
from dqviz.formats.netlists.languages import begins_as_netlist
from dqviz.formats.reading import read_source
from dqviz.formats.source import Source
from dqviz.formats.workspaces import formula_source
from dqviz.processes.endings import Cause, Ending
from dqviz.processes.programs import run_program
from dqviz.processes.waiting import Limits, deadline_in

_VERDICTS = {10: "SAT", 20: "UNSAT"}  # By exit code.


def run_external(command: Sequence[str], source: Source, timeout: float, memory: int) -> dict[str, object]:
    """The columns of its row."""
    with tempfile.TemporaryDirectory(prefix="dqviz-") as folder:
        text, extension = _for_other_solvers(formula_source(source))
        path = os.path.join(folder, f"instance.{extension}")
        with open(path, "w", encoding="utf-8", newline="\n") as file:
            file.write(text)
        start, limits = time.monotonic(), Limits(deadline_in(timeout), memory or math.inf)
        ended = run_program([word.replace("{}", path) for word in command], limits)
        measured = {"seconds": round(time.monotonic() - start, 3), "peak_mb": round(limits.peak_megabytes, 1)}
    if isinstance(ended, Ending):
        return {"status": "memout" if ended.cause is Cause.MEMORY else "timeout", **measured}
    if ended.code in _VERDICTS:
        return {"verdict": _VERDICTS[ended.code], "status": "solved", **measured}
    return {"status": "crash" if ended.code else "unknown", "message": ended.description(), **measured}


def _for_other_solvers(source: Source) -> tuple[str, str]:
    """The text and its extension. They read neither compressed files, nor every encoding, nor designs and games."""
    text = source.text()
    read = read_source(source) if source.specification or begins_as_netlist(text) else None
    if read and read.problem:
        return formula_text(read.formula, "dqdimacs", taken=read.largest_number), "dqdimacs"
    return text, split_extension(source.name)[0] or "dqdimacs"
