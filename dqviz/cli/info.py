"""dqviz info"""

from argparse import Namespace

from dqviz.cli.common import read_with_warnings
from dqviz.formula.convert import prenex_of
from dqviz.formula.graph import QuantifierGraph
from dqviz.formula.prenex import Cnf
from dqviz.pipeline.statistics import sizes_of

_MOST_CLASSES = 8


def run(arguments: Namespace) -> int:
    read = read_with_warnings(arguments.file)
    formula = read.formula
    facts: dict[str, object] = {"file": read.name, "format": read.format, **sizes_of(formula)}
    if isinstance(formula, Cnf):
        facts["clauses"] = len(formula.clauses)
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
    facts["warnings"] = len(read.warnings)
    for name, value in facts.items():
        print(f"{name + ':':<14}{value}")
    return 0
