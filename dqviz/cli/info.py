"""dqviz info"""

from argparse import ArgumentParser, Namespace

from dqviz.cli.arguments import add_formula
from dqviz.cli.common import read_with_warnings
from dqviz.engines.twins import Twin, twins_as_written
from dqviz.formats.source import Source
from dqviz.formula.convert import prenex_of
from dqviz.formula.graph import QuantifierGraph
from dqviz.formula.prenex import Cnf
from dqviz.formula.types import Literal
from dqviz.pipeline.statistics import sizes_of

# Guesses at what keeps the output to one screen.
_MOST_CLASSES = 8
_MOST_TWINS = 4
_MOST_ARGUMENTS = 6


def add_arguments(parser: ArgumentParser) -> None:
    add_formula(parser)


def run(arguments: Namespace) -> int:
    read = read_with_warnings(Source.load(arguments.file))
    formula = read.formula
    facts: dict[str, object] = {"file": read.name, "format": read.format, **sizes_of(formula)}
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
    for name, value in facts.items():
        print(f"{name + ':':<14}{value}")
    return 0


def _describe(twin: Twin, names: list[str]) -> str:
    def name(literal: Literal) -> str:
        return names[literal] if literal > 0 else f"-{names[-literal]}"

    pairs = [f"{name(z)} for {name(x)}" for x, z in twin.arguments.items() if x != z]
    more = f" and {len(pairs) - _MOST_ARGUMENTS} more" if len(pairs) > _MOST_ARGUMENTS else ""
    return f"{name(twin.copy)} is {name(twin.original)} with {', '.join(pairs[:_MOST_ARGUMENTS])}{more}"
