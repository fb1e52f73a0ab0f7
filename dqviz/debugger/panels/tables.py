"""The long lists of a session, which the window fetches a page at a time."""

import re
from array import array
from bisect import bisect_left
from collections.abc import Mapping, Sequence

from dqviz.debugger.session.frame import Row
from dqviz.drawing import links
from dqviz.formats.source import Source
from dqviz.formula import notation
from dqviz.formula.graph import ROOT, QuantifierGraph
from dqviz.formula.names import label_of
from dqviz.formula.types import Variable

_LONGEST_LINE = 400  # Characters shown of a source line. A guess at more than a panel is wide.


def row_of(numbers: Sequence[int], wanted: int) -> tuple[int, ...]:
    """The index of `wanted` in the ascending `numbers`, if it is there."""
    index = bisect_left(numbers, wanted)
    return (index,) if index < len(numbers) and numbers[index] == wanted else ()


def filtered_variables(graph: QuantifierGraph, text: str) -> Sequence[int]:
    numbers = range(1, graph.counters["variable"] + 1)
    return [v for v in numbers if text in graph.names[v] or text in label_of(graph.names[v])] if text else numbers


def variable_row(
    graph: QuantifierGraph, variable: Variable, free: set[int], breakpoints: frozenset[str], values: Mapping[str, bool]
) -> Row:
    value = values.get(graph.names[variable])
    shown = "" if value is None else f" = {int(value)}"
    edges = graph.binding_edges.get(variable, {})
    name = "● " if f"variable {variable}" in breakpoints else ""
    in_file = "" if label_of(graph.names[variable]) == graph.names[variable] else str(graph.names[variable])
    if not edges:
        name += notation.pretty(graph.names[variable])
        return Row(
            (name + shown, "free" if variable in free else "gone", in_file),
            links.ToVariable(variable),
            "" if variable in free else "muted",
        )
    first = min(edges)
    name += notation.quantifier(graph, variable, graph.binders[first, variable]._replace(copy=0), most=4)
    target = graph.edges[first].gate
    if len(edges) > 1:
        place = f"{len(edges):,} copies"
    elif first == ROOT:
        place = "root"
    else:
        place = f"g{target}" if target else "terminal"
    return Row(
        (name + shown, place, in_file),
        links.ToVariable(variable),
        "forall" if graph.is_universal(variable) else "exists",
    )


class SourceLines:
    def __init__(self, source: Source) -> None:
        self._text = source.text().removesuffix("\n") + "\n"
        self._starts = array("Q", [0])
        self._starts.extend(match.end() for match in re.finditer("\n", self._text))

    def __len__(self) -> int:
        return len(self._starts) - 1

    def row(self, index: int, *, in_core: bool) -> Row:
        start, end = self._starts[index], self._starts[index + 1] - 1
        text = self._text[start : min(end, start + _LONGEST_LINE)]
        if end - start > _LONGEST_LINE:
            text += "…"
        line = index + 1
        if in_core:
            return Row((f"● {line}", text), links.ToGateOfLine(line), "blame")
        return Row((str(line), text), links.ToGateOfLine(line))
