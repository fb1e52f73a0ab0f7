"""Workspace files: the formula, the options, the steps and the position, as versioned JSON.

The graph before the first step is stored along with every step's move, so a workspace does
not depend on what preprocessing or the heuristics do in a later release. Moves are checked
against the rules again as they are replayed. docs/formats.md describes the fields.
"""

import json
from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import Any

from dqviz.debugger.stored_graph import graph_from_data, graph_to_data, number, require, text
from dqviz.formats.errors import InputError
from dqviz.formats.source import Source
from dqviz.localization.budget import out_of_work
from dqviz.localization.rules import carry_out, examine, is_meaningful, refused
from dqviz.localization.steps import Move, Step
from dqviz.localization.trace import ALGORITHMS, Trace
from dqviz.localization.wording import BUDGETS
from dqviz.options import Options
from dqviz.pipeline.document import EARLY_STAGES, TRACED_STAGES

FORMAT = "dqviz-workspace"
VERSION = 1
EXTENSION = ".dqviz"


@dataclass
class Workspace:
    source: Source
    options: Options
    stage: str = "macrogates"
    trace: Trace | None = None  # None if no step was recorded.
    breakpoints: frozenset[str] = frozenset()
    draft: str | None = None  # Text in the editor that has not been applied.


def is_workspace(source: Source) -> bool:
    return (
        source.name.lower().endswith(EXTENSION) or source.data[:64].removeprefix(b"\xef\xbb\xbf").lstrip()[:1] == b"{"
    )


def write_workspace(workspace: Workspace) -> bytes:
    data = {
        "format": FORMAT,
        "version": VERSION,
        "name": workspace.source.name.replace("\\", "/").rpartition("/")[2].encode(errors="replace").decode(),
        "options": asdict(workspace.options),
        "stage": workspace.stage,
        "breakpoints": sorted(workspace.breakpoints),
        "draft": workspace.draft,
        "source": workspace.source.text(),
        "trace": _trace_to_data(workspace.trace) if workspace.trace and workspace.trace.steps else None,
    }
    return (json.dumps(data, separators=(",", ":")) + "\n").encode()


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
    outcome = (
        "applied" if step.applied else step.conditions[-1].name if step.conditions[-1].name in BUDGETS else "refused"
    )
    manner = "forced" if move.forced else "manual" if move.manual else "automatic"
    return [step.stage, move.rule, move.edge, move.variable, move.children, manner, outcome]


def read_workspace(source: Source, checkpoint: Callable[[], object] = bool) -> Workspace:
    try:
        data = json.loads(source.text())
        if not isinstance(data, dict) or data.get("format") != FORMAT:
            raise InputError("this is not a dqviz workspace", 1, source.name)
        if number(data["version"]) > VERSION:
            cause = f"this workspace has version {data['version']}, and this dqviz reads up to {VERSION}: please update"
            raise InputError(cause, 1, source.name)
        return _workspace_from_data(data, checkpoint)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(f"the workspace is damaged or cut short: {error.msg}", error.lineno, source.name) from None
    except (ValueError, TypeError, LookupError, AttributeError, RecursionError) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else str(error)
        raise InputError(f"the workspace is damaged: {cause}", 1, source.name) from None


def _workspace_from_data(data: Any, checkpoint: Callable[[], object]) -> Workspace:
    require(data["stage"] in EARLY_STAGES + TRACED_STAGES, "the stage is unknown")
    return Workspace(
        Source(text(data["name"]), text(data["source"]).encode()),
        Options().changed(data["options"]),
        data["stage"],
        None if data["trace"] is None else _trace_from_data(data["trace"], checkpoint),
        frozenset(map(text, data["breakpoints"])),
        None if data["draft"] is None else text(data["draft"]),
    )


def _trace_from_data(data: Any, checkpoint: Callable[[], object]) -> Trace:
    trace = Trace(graph_from_data(data["graph"]))
    graph = trace.graph
    for index, (stage, rule, edge, variable, children, manner, outcome) in enumerate(data["steps"], 1):
        checkpoint()
        move = Move(
            text(rule),
            number(edge),
            number(variable),
            tuple(map(number, children)),
            manner == "forced",
            manner != "automatic",
        )
        require(
            stage in ALGORITHMS and (rule == "stop" or is_meaningful(graph, move)),
            f"step {index} does not fit the graph",
        )
        if rule == "stop":
            step = out_of_work(graph, stage)
        elif outcome in BUDGETS:
            step = refused(examine(graph, move, stage), outcome)
        else:
            step = carry_out(graph, examine(graph, move, stage))
        require(step.applied == (outcome == "applied"), f"step {index} does not follow the rules")
        trace.append(step)
    trace.finished = {
        stage: number(data["finished"][stage], len(trace.steps)) for stage in ALGORITHMS if stage in data["finished"]
    }
    require(list(trace.finished) != ["eliminate"], "the stages are out of order")
    trace.remember_manual_steps()
    trace.seek(number(data["position"], len(trace.steps)))
    return trace
