"""The list of steps: filtered, or else with runs of like steps folded into one row."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from dqviz.debugger.session.frame import Row
from dqviz.drawing import links
from dqviz.formula import notation
from dqviz.formula.bits import union
from dqviz.localization.rules.table import RULES
from dqviz.localization.steps import Step
from dqviz.localization.trace import Trace
from dqviz.localization.wording import describe

_SHORTEST_RUN = 5  # That is folded. A guess: fewer rows are read sooner than unfolded.


def hits_breakpoint(step: Step, breakpoints: frozenset[str]) -> bool:
    names = (f"variable {variable}" for variable in (step.move.variable, *step.move.variables))
    return not breakpoints.isdisjoint((*names, f"gate {step.gate}", f"rule {step.move.rule}"))


def filtered_steps(trace: Trace, text: str) -> Sequence[int]:
    """Step numbers that match every word: a variable, a gate such as g7, part of a rule's name, or "refused"."""
    numbers: Sequence[int] = range(1, len(trace.steps) + 1)
    for word in text.split():
        variables = {v for v, name in enumerate(trace.graph.names) if notation.answers_to(name, word)}
        rules = (
            set()
            if variables
            else {name for name, rule in RULES.items() if word.lower() in f"{name} {rule.title}".lower()}
        )
        numbers = [number for number in numbers if _matches(trace.steps[number - 1], word, variables, rules)]
    return numbers


def _matches(step: Step, word: str, variables: set[int], rules: set[str]) -> bool:
    state = "applied" if step.applied else "refused"
    concerned = step.move.variable in variables or not variables.isdisjoint(step.move.variables)
    return concerned or step.move.rule in rules or word in (f"g{step.gate}", state)


def _title(step: Step) -> str:
    title = RULES[step.move.rule].title if step.move.rule in RULES else "Stop"
    if step.unsound:
        title += " (forced)"
    elif step.move.manual:
        title += " (by hand)"
    return title if step.applied else f"✗ {title}"


def _sizes(steps: Sequence[Step]) -> str:
    """Not for the one edge that a split adds."""
    before, _ = steps[0].sizes
    _, after = steps[-1].sizes
    return f"{before:,} → {after:,} edges: " if abs(before - after) > len(steps) else ""


class _Entry(NamedTuple):
    first: int
    last: int  # Greater for the row that stands for a run.


class StepList:
    def __init__(self, trace: Trace, step_filter: str, unfolded: frozenset[int]) -> None:
        """`unfolded` has the first step of each run that is listed in full."""
        self._trace, self._unfolded = trace, unfolded
        self._entries: list[_Entry] = []
        numbers = filtered_steps(trace, step_filter)
        for _, run in groupby(numbers, lambda number: number if step_filter else self._kind(number)):
            run_numbers = list(run)
            folds = len(run_numbers) >= _SHORTEST_RUN
            if folds:
                self._entries.append(_Entry(run_numbers[0], run_numbers[-1]))
            if not folds or run_numbers[0] in unfolded:
                self._entries += [_Entry(number, number) for number in run_numbers]

    def _kind(self, number: int) -> object:
        step = self._trace.steps[number - 1]
        return number if step.move.manual else (step.stage, step.move.rule, step.applied)

    def __len__(self) -> int:
        return len(self._entries)

    def row_of(self, number: int) -> tuple[int, ...]:
        index = bisect_right(self._entries, number, key=lambda entry: entry.first) - 1
        return (index,) if index >= 0 and number <= self._entries[index].last else ()

    def rows(self, start: int, count: int, breakpoints: frozenset[str]) -> list[Row]:
        return [self._row(*entry, breakpoints) for entry in self._entries[start : start + count]]

    def _row(self, first: int, last: int, breakpoints: frozenset[str]) -> Row:
        graph, steps = self._trace.graph, self._trace.steps[first - 1 : last]
        mark = "● " if breakpoints and any(hits_breakpoint(step, breakpoints) for step in steps) else ""
        tone = "" if steps[0].applied else "muted"
        if steps[0].unsound:
            tone = "blame"
        if first == last:
            text = describe(graph, steps[0], notation.pretty)
            return Row((f"{mark}{first:,}", _title(steps[0]), _sizes(steps) + text), links.ToStep(first), tone)
        variables = notation.variable_list(graph, union(step.variables for step in steps), most=8)
        text = f"{len(steps):,} like steps"
        if variables:
            text += f", for {variables}"
        sign = "▾" if first in self._unfolded else "▸"
        return Row(
            (f"{mark}{first:,}–{last:,}", f"{sign} {_title(steps[0])}", _sizes(steps) + text),
            links.ToggleRun(first),
            tone,
        )
