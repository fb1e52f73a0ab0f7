"""The long lists of a session, which the window fetches a page at a time."""

import re
from array import array
from bisect import bisect_left
from collections.abc import Sequence

from dqviz.debugger.frame import Row
from dqviz.drawing import links
from dqviz.formats.source import Source
from dqviz.formula import notation
from dqviz.formula.graph import QuantifierGraph
from dqviz.formula.types import Variable
from dqviz.localization.rules import RULES
from dqviz.localization.steps import Step
from dqviz.localization.trace import Trace
from dqviz.localization.wording import describe
from dqviz.pipeline.statistics import STAGES

_LONGEST_LINE = 400


def row_of(numbers: Sequence[int], wanted: int) -> tuple[int, ...]:
    """The index of `wanted` in the ascending `numbers`, if it is there."""
    index = bisect_left(numbers, wanted)
    return (index,) if index < len(numbers) and numbers[index] == wanted else ()


def hits_breakpoint(step: Step, breakpoints: frozenset[str]) -> bool:
    names = (f"variable {step.move.variable}", f"gate {step.gate}", f"rule {step.move.rule}")
    return not breakpoints.isdisjoint(names)


def filtered_steps(trace: Trace, text: str) -> Sequence[int]:
    """Step numbers that match every word: a variable, a gate such as g7, part of a rule's name, or "refused"."""
    numbers: Sequence[int] = range(1, len(trace.steps) + 1)
    for word in text.split():
        variables = {v for v, name in enumerate(trace.graph.names) if word in (name, notation.pretty(name))}
        rules = (
            set()
            if variables
            else {name for name, rule in RULES.items() if word.lower() in f"{name} {rule.title}".lower()}
        )
        numbers = [number for number in numbers if _matches(trace.steps[number - 1], word, variables, rules)]
    return numbers


def _matches(step: Step, word: str, variables: set[int], rules: set[str]) -> bool:
    state = "applied" if step.applied else "refused"
    return step.move.variable in variables or step.move.rule in rules or word in (f"g{step.gate}", state)


def step_row(trace: Trace, number: int, breakpoints: frozenset[str]) -> Row:
    step = trace.steps[number - 1]
    marks = "● " * hits_breakpoint(step, breakpoints)
    manner = " (forced)" if step.unsound else " (by hand)" * step.move.manual
    title = (
        ("" if step.applied else "✗ ") + (RULES[step.move.rule].title if step.move.rule in RULES else "Stop") + manner
    )
    cells = (f"{marks}{number:,}", STAGES[step.stage], title, describe(trace.graph, step, notation.pretty))
    return Row(cells, links.ToStep(number), "blame" if step.unsound else "" if step.applied else "muted")


def filtered_variables(graph: QuantifierGraph, text: str) -> Sequence[int]:
    numbers = range(1, graph.counters["variable"] + 1)
    return [v for v in numbers if text in graph.names[v]] if text else numbers


def variable_row(graph: QuantifierGraph, variable: Variable, free: set[int], breakpoints: frozenset[str]) -> Row:
    edges = graph.binding_edges.get(variable, {})
    name = "● " * (f"variable {variable}" in breakpoints)
    if not edges:
        name += notation.pretty(graph.names[variable])
        return Row(
            (name, "free" if variable in free else "gone"),
            links.ToVariable(variable),
            "" if variable in free else "muted",
        )
    first = min(edges)
    name += notation.quantifier(graph, variable, graph.binders[first, variable]._replace(copy=0), 3)
    target = graph.edges[first].gate
    place = (
        f"{len(edges):,} copies" if len(edges) > 1 else "root" if not first else f"g{target}" if target else "terminal"
    )
    return Row((name, place), links.ToVariable(variable), "forall" if graph.is_universal(variable) else "exists")


class SourceLines:
    def __init__(self, source: Source) -> None:
        self._text = source.text().removesuffix("\n") + "\n"
        self._starts = array("Q", [0])
        self._starts.extend(match.end() for match in re.finditer("\n", self._text))

    def __len__(self) -> int:
        return len(self._starts) - 1

    def row(self, index: int) -> Row:
        start, end = self._starts[index], self._starts[index + 1] - 1
        text = self._text[start : min(end, start + _LONGEST_LINE)] + "…" * (end - start > _LONGEST_LINE)
        return Row((str(index + 1), text), links.ToGateOfLine(index + 1))
