"""Workspace files: the formula, the options, the steps and the position, as versioned JSON.

The graph before the first step is stored along with every step's move, so a workspace does
not depend on what preprocessing or the heuristics do in a later release. Moves are checked
against the rules again as they are replayed, and so are the results that they store.
docs/formats.md describes the fields.
"""

import json
from collections.abc import Callable
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from dqviz.callbacks import ignore
from dqviz.debugger.storage.renamed import Renamed, renamed_from_data
from dqviz.debugger.storage.stored_graph import (
    graph_from_data,
    graph_to_data,
    number,
    replacement_from_data,
    replacement_to_data,
    require,
    text,
)
from dqviz.debugger.storage.tab_record import TabRecord, seconds_from_data, tab_from_data, tab_to_data
from dqviz.formats.errors import InputError
from dqviz.formats.source import Source
from dqviz.formats.workspaces import FORMAT, stored_source, workspace_fields
from dqviz.formula.graph import QuantifierGraph
from dqviz.localization.budget import out_of_work
from dqviz.localization.rules.table import RULES, carry_out, examine, is_meaningful, refused
from dqviz.localization.steps import Move, Step
from dqviz.localization.trace import ALGORITHMS, Trace
from dqviz.localization.wording import BUDGETS
from dqviz.options import Options
from dqviz.pipeline.document import EARLY_STAGES, TRACED_STAGES
from dqviz.pipeline.events import Solution

VERSION = 3


@dataclass
class Workspace:
    source: Source
    options: Options
    stage: str = "macrogates"
    trace: Trace | None = None  # None if no step was recorded.
    breakpoints: frozenset[str] = frozenset()
    draft: str | None = None  # Text in the editor that has not been applied.
    solution: Solution | None = None  # A verdict on `source` with its certificate, not to be trusted unchecked.
    view: str = ""  # The one that the user chose, if any.
    renamed: Renamed = field(default_factory=Renamed)
    tab: TabRecord = field(default_factory=TabRecord)


def write_workspace(workspace: Workspace) -> bytes:
    solution, specification = workspace.solution, workspace.source.specification
    data = {
        "format": FORMAT,
        "version": VERSION,
        "name": _file_name(workspace.source),
        "options": asdict(workspace.options),
        "stage": workspace.stage,
        "breakpoints": sorted(workspace.breakpoints),
        "draft": workspace.draft,
        "source": workspace.source.text(),
        "specification": {"name": _file_name(specification), "source": specification.text()} if specification else None,
        "trace": _trace_to_data(workspace.trace) if workspace.trace and workspace.trace.steps else None,
        "result": _solution_to_data(solution) if solution else None,
        "view": workspace.view,
        "renamed": asdict(workspace.renamed),
        "tab": tab_to_data(workspace.tab),
    }
    return (json.dumps(data, separators=(",", ":")) + "\n").encode()


def _file_name(source: Source) -> str:
    _, _, name = source.name.replace("\\", "/").rpartition("/")
    return name.encode(errors="replace").decode()


def _solution_to_data(solution: Solution) -> dict[str, Any]:
    about = {"engine": solution.engine, "seconds": solution.seconds}
    return {"verdict": solution.verdict, "certificate": solution.certificate, **about}


def _trace_to_data(trace: Trace) -> dict[str, Any]:
    with trace.visiting(0):
        graph = graph_to_data(trace.graph)
    return {
        "position": trace.position,
        "finished": trace.finished,
        "graph": graph,
        "steps": list(map(_step_to_data, trace.steps)),
    }


def _step_to_data(step: Step) -> list[object]:
    move = step.move
    if step.applied:
        outcome = "applied"
    elif step.conditions[-1].name in BUDGETS:
        outcome = step.conditions[-1].name
    else:
        outcome = "refused"
    if move.forced:
        manner = "forced"
    elif move.manual:
        manner = "manual"
    else:
        manner = "automatic"
    data: list[object] = [step.stage, move.rule, move.edge, move.variable, move.children, manner, outcome]
    if move.variables or move.result:
        data += [move.variables, replacement_to_data(move.result) if move.result else None]
    return data


def read_workspace(source: Source, checkpoint: Callable[[], object] = ignore) -> Workspace:
    with workspace_fields(source) as data:
        if number(data["version"]) > VERSION:
            cause = f"this workspace has version {data['version']}, and this dqviz reads up to {VERSION}: please update"
            raise InputError(cause, 1, source.name)
        return _workspace_from_data(data, checkpoint)


def _workspace_from_data(data: Any, checkpoint: Callable[[], object]) -> Workspace:
    require(data["stage"] in EARLY_STAGES + TRACED_STAGES, "the stage is unknown")
    options = Options().changed(data["options"])
    return Workspace(
        stored_source(data),
        options,
        data["stage"],
        None if data["trace"] is None else _trace_from_data(data["trace"], options, checkpoint),
        frozenset(map(text, data["breakpoints"])),
        None if data["draft"] is None else text(data["draft"]),
        None if data.get("result") is None else _solution_from_data(data["result"]),
        text(data.get("view", "")),
        renamed_from_data(data["renamed"]) if "renamed" in data else Renamed(),
        tab_from_data(data["tab"]) if "tab" in data else TabRecord(),
    )


def _solution_from_data(data: Any) -> Solution:
    require(isinstance(data["verdict"], bool), "the verdict is neither true nor false")
    engine, seconds = text(data.get("engine", "")), seconds_from_data(data.get("seconds", 0))
    return Solution(data["verdict"], engine, seconds=seconds, certificate=text(data["certificate"]))


def _trace_from_data(data: Any, options: Options, checkpoint: Callable[[], object]) -> Trace:
    trace = Trace(graph_from_data(data["graph"]))
    options = replace(options, bdd="auto")  # The machine that saved it may have had other back ends.
    for index, stored in enumerate(data["steps"], 1):
        checkpoint()
        trace.append(_replayed(trace.graph, index, stored, options))
    trace.finished = {
        stage: number(data["finished"][stage], len(trace.steps)) for stage in ALGORITHMS if stage in data["finished"]
    }
    require(list(trace.finished) != ["eliminate"], "the stages are out of order")
    trace.remember_manual_steps()
    trace.seek(number(data["position"], len(trace.steps)))
    return trace


def _replayed(graph: QuantifierGraph, index: int, stored: Any, options: Options) -> Step:
    stage, rule, edge, variable, children, manner, outcome, *more = stored
    variables, result = more or ((), None)
    move = Move(
        text(rule),
        number(edge),
        number(variable),
        tuple(map(number, children)),
        forced=manner == "forced",
        manual=manner != "automatic",
        variables=tuple(map(number, variables)),
    )
    fits = outcome in BUDGETS if rule == "stop" else is_meaningful(graph, move)
    require(stage in ALGORITHMS and fits, f"step {index} does not fit the graph")
    if rule == "stop":
        return out_of_work(graph, stage, outcome)
    if result is not None:
        move = move._replace(result=replacement_from_data(result, graph, move.edge))
    step = examine(graph, move, stage)
    if outcome in BUDGETS:
        return refused(step, outcome)
    verify = RULES[rule].verify
    if not step.failed and (move.result or (verify and RULES[rule].work_out)):
        require(move.result and verify and verify(graph, move, options), f"step {index} stores a wrong result")
    require(not (step.failed and move.result), f"step {index} does not follow the rules")
    step = carry_out(graph, step)
    require(step.applied == (outcome == "applied"), f"step {index} does not follow the rules")
    return step
