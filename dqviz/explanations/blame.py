"""The fewest outputs of a design that cannot all be right.

A conflict narrows them down by SAT calls alone. One output needs no more proof; that none of
several can be left out takes a solve for each.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from dqviz.explanations.asking import Ask, rows_of
from dqviz.explanations.dilemma import Dilemma
from dqviz.explanations.findings import Blame
from dqviz.explanations.naming import Naming
from dqviz.explanations.refuting import fewest
from dqviz.explanations.shrinking import PATIENCE, shrink
from dqviz.explanations.tables import MOST_ROWS
from dqviz.explanations.trial import Trial, tied_trial
from dqviz.explanations.variants import boxes_reaching, with_outputs
from dqviz.formula.bits import mask_of
from dqviz.formula.types import VariableSet
from dqviz.problems.design import Design
from dqviz.problems.encoding import encode

MOST_TRIED_ROWS = 150  # Rows are tied in pairs, so the cost is quadratic. A guess at a second.
_MOST_TRIED_ALONE = 32  # Outputs. A guess at how many solves a shorter answer is worth.


class Conflict(NamedTuple):
    outputs: list[int]  # Indexes into the design's.
    rows: list[VariableSet]  # Inputs on which they cannot all be right. Empty if none are known.


def inputs_of(design: Design, certificate: str | None) -> list[VariableSet]:
    inputs = mask_of(design.inputs)
    return list(dict.fromkeys(row & inputs for row in rows_of(design.names, certificate)))


def hopeless_input(design: Design, rows: Sequence[VariableSet]) -> Conflict | None:
    """One of `rows` on which no answers of the boxes are right, with as few outputs as it takes."""
    trial = Trial(design, rows[:MOST_TRIED_ROWS])
    found = []
    for row, switch in zip(rows, trial.row_switches, strict=False):
        if not trial.solver.solve([switch, *trial.output_switches]):
            kept = fewest(trial.solver, trial.output_switches, [switch])
            found.append(Conflict([trial.output_switches.index(each) for each in kept], [row]))
    return min(found, key=lambda conflict: len(conflict.outputs), default=None)


def narrowed(design: Design, outputs: Sequence[int], rows: Sequence[VariableSet]) -> Conflict:
    """With the outputs and the rows that a conflict cannot do without."""
    if not 0 < len(rows) <= MOST_TRIED_ROWS:
        return Conflict(list(outputs), [])
    trial = tied_trial(with_outputs(design, outputs), rows)
    if trial.solver.solve([*trial.output_switches, *trial.row_switches]):
        return Conflict(list(outputs), [])  # The design is only a guess at what the formula means.
    kept_outputs = fewest(trial.solver, trial.output_switches, trial.row_switches)
    kept_rows = fewest(trial.solver, trial.row_switches, kept_outputs)
    return Conflict(
        [outputs[trial.output_switches.index(switch)] for switch in kept_outputs],
        [rows[trial.row_switches.index(switch)] for switch in kept_rows],
    )


def _without_table(design: Design, naming: Naming, outputs: Sequence[int]) -> Blame:
    boxes = tuple(map(naming.box, boxes_reaching(design, outputs)))
    return Blame(tuple(map(naming.output, outputs)), boxes, minimal=len(outputs) == 1)


def blame_for(design: Design, naming: Naming, conflict: Conflict) -> Blame:
    blame = _without_table(design, naming, conflict.outputs)
    if not 0 < len(conflict.rows) <= MOST_ROWS:
        return blame
    dilemma = Dilemma(design, conflict.outputs, conflict.rows)
    wanted = naming.as_in_file(conflict.outputs[0], value=dilemma.wanted())
    table = dilemma.table()
    return replace(blame, table=table, wanted=wanted, has_other_inputs=len(table.columns) < len(design.inputs))


def find_blame(
    design: Design, naming: Naming, certificate: str | None, ask: Ask, found: Callable[[Blame], object]
) -> None:
    everything = range(len(design.outputs))
    conflict = narrowed(design, everything, inputs_of(design, certificate))
    found(_without_table(design, naming, conflict.outputs))
    best = blame_for(design, naming, conflict)

    def is_false(outputs: set[int], seconds: float) -> bool | None:
        nonlocal conflict, best
        if not outputs:
            return False
        answer = ask(encode(with_outputs(design, sorted(outputs))), seconds, "conflict")
        if answer.verdict is False:
            conflict = narrowed(design, sorted(outputs), inputs_of(design, answer.certificate))
            outputs.intersection_update(conflict.outputs)
            best = blame_for(design, naming, conflict)
        return None if answer.verdict is None else not answer.verdict

    def tell(_: set[int], *, minimal: bool) -> None:
        found(replace(best, minimal=minimal or best.minimal))

    shrink([conflict.outputs], is_false, tell)
    if len(conflict.outputs) > 1:
        others = [index for index in everything if index not in conflict.outputs]
        if any(is_false({index}, PATIENCE[0]) for index in others[:_MOST_TRIED_ALONE]):
            found(best)
    if not conflict.rows and is_false(set(conflict.outputs), PATIENCE[1]):  # For the sake of a table.
        tell(set(), minimal=True)
