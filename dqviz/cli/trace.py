"""dqviz trace"""

import json
import sys
from argparse import ArgumentParser, Namespace

from dqviz.cli.arguments import add_formula, add_options
from dqviz.cli.common import ending_at_once_on_signals
from dqviz.cli.state import load_source, open_document
from dqviz.formula.bits import members
from dqviz.formula.graph import QuantifierGraph
from dqviz.localization.steps import Step
from dqviz.localization.wording import describe


def add_arguments(parser: ArgumentParser) -> None:
    add_formula(parser)
    add_options(parser)
    parser.add_argument("--json", action="store_true")


def run(arguments: Namespace) -> int:
    document, workspace = open_document(arguments, load_source(arguments))
    graph = document.trace.graph
    if workspace and not document.trace.steps:
        print(f"{arguments.file}: warning: this workspace stores no steps", file=sys.stderr)
    if not workspace:
        with ending_at_once_on_signals():
            document.go_to("eliminate")
    for index, step in enumerate(document.trace.steps, 1):
        if arguments.json:
            print(json.dumps(_as_json(graph, index, step)))
        else:
            print(f"{index:>6}  {step.stage:<9}  {step.move.rule:<17}  {describe(graph, step)}")
    return 0


def _as_json(graph: QuantifierGraph, index: int, step: Step) -> dict[str, object]:
    conditions = [
        {
            "name": condition.name,
            "holds": condition.holds,
            "sets": [
                {"name": fact.label, "variables": [graph.names[v] for v in members(fact.variables)]}
                for fact in condition.facts
                if fact.variables is not None
            ],
        }
        for condition in step.conditions
    ]
    return {
        "index": index,
        "stage": step.stage,
        "rule": step.move.rule,
        "variable": graph.names[step.move.variable] if step.move.variable else None,
        "text": describe(graph, step),
        "applied": step.applied,
        "gate": f"g{step.gate}" if step.gate else None,
        "conditions": conditions,
        "variables": [graph.names[v] for v in members(step.variables)],
        "edges": list(step.sizes) if step.applied else None,
    }
