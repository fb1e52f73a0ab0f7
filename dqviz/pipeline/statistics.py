"""Time, memory and sizes of each stage."""

import contextlib
import time
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from dqviz.formula.convert import Formula
from dqviz.formula.graph import QuantifierGraph
from dqviz.formula.prenex import Cnf
from dqviz.processes.system import LINUX

STAGES = {
    "input": "Input",
    "preprocess": "Preprocess",
    "gates": "Gates",
    "nnf": "NNF",
    "macrogates": "Macrogates",
    "localize": "Localize",
    "eliminate": "Eliminate",
    "solve": "Solve",
}
SIZES = ("nodes", "edges", "macrogates", "universals", "existentials", "dependencies")


@dataclass
class StageStatistics:
    stage: str
    seconds: float
    peak_mb: float
    sizes: dict[str, int] = field(default_factory=dict)
    counts: dict[str, float] = field(default_factory=dict)

    def as_dict(self) -> dict[str, Any]:
        timing = {"stage": self.stage, "seconds": round(self.seconds, 4), "peak_mb": round(self.peak_mb, 1)}
        return {**timing, **self.sizes, "counts": self.counts}


class Stopwatch:
    """Measures one stage after another."""

    def __init__(self) -> None:
        self._restart()

    def _restart(self) -> None:
        if LINUX:
            with contextlib.suppress(OSError), open("/proc/self/clear_refs", "w") as file:
                file.write("5")  # Resets the peak, so that it is this stage's own.
        self._start = time.perf_counter()

    def lap(self, stage: str, formula: Formula | None, counts: Mapping[str, float] | None = None) -> StageStatistics:
        seconds, peak = time.perf_counter() - self._start, peak_megabytes()
        sizes = (
            {}
            if formula is None
            else sizes_of(formula, has_macrogates=stage in ("macrogates", "localize", "eliminate"))
        )
        self._restart()
        return StageStatistics(stage, seconds, peak, sizes, dict(counts or {}))


def peak_megabytes() -> float:
    if LINUX:
        with contextlib.suppress(OSError, StopIteration), open("/proc/self/status") as status:
            return int(next(line for line in status if line.startswith("VmHWM")).split()[1]) / 1024
    import psutil

    memory = psutil.Process().memory_info()
    return float(getattr(memory, "peak_wset", memory.rss)) / 2**20


def sizes_of(formula: Formula, *, has_macrogates: bool = False) -> dict[str, int]:
    """Nodes are gates and distinct terminals. The copies of a variable count as one variable."""
    if isinstance(formula, QuantifierGraph):
        bound = [variable for variable, edges in formula.binding_edges.items() if edges]
        existentials = [variable for variable in bound if not formula.is_universal(variable)]
        terminals = {edge.variable for edge in formula.edges.values()} - {0}
        gates = sum(1 for gate in formula.gates.values() if gate.children)
        return {
            "nodes": len(formula.gates) + len(terminals),
            "edges": len(formula.edges) - 1,
            **({"macrogates": gates} if has_macrogates else {}),
            "universals": len(bound) - len(existentials),
            "existentials": len(existentials) + len(terminals.difference(bound)),
            "dependencies": sum(formula.dependencies(y).bit_count() for y in existentials),
        }
    prefix = formula.prefix
    universals, existentials_count = prefix.universals.bit_count(), len(prefix.dependencies)
    if isinstance(formula, Cnf):
        nodes = 1 + len(formula.clauses) + universals + existentials_count
        edges = len(formula.clauses) + sum(map(len, formula.clauses))
    else:
        below = formula.circuit.nodes([formula.root])
        nodes, edges = len(below), sum(len(formula.circuit.inputs.get(node, ())) for node in below)
    return {
        "nodes": nodes,
        "edges": edges,
        "universals": universals,
        "existentials": existentials_count,
        "dependencies": prefix.total_dependencies(),
    }


def statistics_json(stages: Iterable[StageStatistics], about: Mapping[str, object]) -> str:
    import json

    from dqviz.version import __version__

    return json.dumps({"version": __version__, **about, "stages": [s.as_dict() for s in stages]}, indent=2) + "\n"


def statistics_csv(stages: list[StageStatistics], about: Mapping[str, object]) -> str:
    from dqviz.formats.spreadsheet import csv_line

    counted = list(dict.fromkeys(name for stage in stages for name in stage.counts))
    columns = [*about, "stage", "seconds", "peak_mb", *SIZES, *counted]
    rows = [{**about, **stage.as_dict(), **stage.counts} for stage in stages]
    return csv_line(columns) + "".join(csv_line(row.get(column, "") for column in columns) for row in rows)
