"""dqviz info"""

import json
from argparse import ArgumentParser, Namespace

from dqviz.cli.arguments import add_formula
from dqviz.cli.common import read_with_warnings
from dqviz.engines.twins import Twin, twins_as_written
from dqviz.formats.reading import Input
from dqviz.formats.source import Source
from dqviz.formula.convert import prenex_of
from dqviz.formula.graph import QuantifierGraph
from dqviz.formula.names import label_of
from dqviz.formula.prenex import Cnf
from dqviz.formula.types import Literal
from dqviz.pipeline.statistics import sizes_of
from dqviz.recovery.recover import Recovery, recover
from dqviz.recovery.wording import sentence

# Guesses at what keeps the output to one screen.
_MOST_CLASSES = 8
_MOST_TWINS = 4
_MOST_ARGUMENTS = 6


def add_arguments(parser: ArgumentParser) -> None:
    add_formula(parser)
    parser.add_argument("--json", action="store_true", help="one object, with the kind and each variable's role")


def run(arguments: Namespace) -> int:
    read = read_with_warnings(Source.load(arguments.file, arguments.spec))
    recovery = recover(read)
    if arguments.json:
        print(json.dumps(_as_json(read, recovery), indent=2))
    else:
        for name, value in _facts(read, recovery).items():
            print(f"{name + ':':<14}{value}")
    return 0


def _as_json(read: Input, recovery: Recovery) -> dict[str, object]:
    names = recovery.names
    return {
        "file": read.name,
        "format": read.format,
        "kind": recovery.kind,
        "roles": {names[variable]: role for variable, role in sorted(recovery.roles.items())},
        "labels": {name: label_of(name) for name in names if label_of(name) != name},
        **sizes_of(read.formula),
        "warnings": len(read.warnings),
    }


def _facts(read: Input, recovery: Recovery) -> dict[str, object]:
    formula = read.formula
    facts: dict[str, object] = {"file": read.name, "format": read.format, "problem": sentence(recovery)}
    facts.update(sizes_of(formula))
    if isinstance(formula, Cnf):
        facts["clauses"] = len(formula.clauses)
    elif read.format == "DQDIMACS":  # With XOR clauses.
        facts["clauses"] = read.counts[1]
    else:
        facts["gates"] = read.counts[1]
    if isinstance(formula, QuantifierGraph) and not formula.is_prenex():
        facts["prefix"] = "non-prenex"
    else:
        prefix = (prenex_of(formula) if isinstance(formula, QuantifierGraph) else formula).prefix
        classes = prefix.classes()
        facts["prefix"] = f"{prefix.shape()}, with {len(classes)} distinct dependency set(s)"
        for number, (mask, existentials) in enumerate(list(classes.items())[:_MOST_CLASSES], 1):
            facts[f"  set {number}"] = f"{len(existentials)} existential(s) on {mask.bit_count()} universal(s)"
        if twins := twins_as_written(formula):
            facts["twins"] = f"{len(twins)} existential(s) repeat another one's function on other arguments"
        for number, twin in enumerate(twins[:_MOST_TWINS], 1):
            facts[f"  twin {number}"] = _describe(twin, prefix.names)
    facts["warnings"] = len(read.warnings)
    return facts


def _describe(twin: Twin, names: list[str]) -> str:
    def name(literal: Literal) -> str:
        return names[literal] if literal > 0 else f"-{names[-literal]}"

    pairs = [f"{name(z)} for {name(x)}" for x, z in twin.arguments.items() if x != z]
    more = f" and {len(pairs) - _MOST_ARGUMENTS} more" if len(pairs) > _MOST_ARGUMENTS else ""
    return f"{name(twin.copy)} is {name(twin.original)} with {', '.join(pairs[:_MOST_ARGUMENTS])}{more}"
