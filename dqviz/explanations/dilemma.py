"""A design's conflict as a person can read it: the inputs that matter, and what they ask of which box."""

from collections.abc import Sequence
from time import monotonic

from dqviz.explanations.findings import ConflictTable, Link
from dqviz.explanations.refuting import POLISHING_SECONDS, forced, needed, refutes
from dqviz.explanations.tables import Cells, table_of
from dqviz.explanations.trial import Tie, Trial, tied_trial
from dqviz.explanations.variants import fan_in, with_outputs
from dqviz.formula.bits import has, mask_of
from dqviz.formula.types import Variable, VariableSet
from dqviz.problems.design import Design


class Dilemma:
    """The `rows` must be a conflict for the `outputs`, from which no row can be left out."""

    def __init__(self, design: Design, outputs: Sequence[int], rows: Sequence[VariableSet]) -> None:
        self._whole, self._outputs, self._design = design, outputs, with_outputs(design, outputs)
        below = fan_in(design, (x for each in self._design.outputs for x in (each.design, each.specification)))
        inputs = [x for x in design.inputs if x in below]
        trial = self._trial = Trial(self._design, rows, free_inputs=True)
        self._demands = [*trial.output_switches, *trial.row_switches]
        self._cells: Cells = {(row, x): has(rows[row], x) for row in range(len(rows)) for x in inputs}
        ties = {}
        for tie in trial.ties():
            for port in range(len(trial.answers(tie.first))):
                switch = trial.new_switch()
                ties[switch] = tie, port
                trial.tie(tie, [-switch], port)
        kept = needed(trial.solver, ties, [*self._demands, *self._assumed(self._cells)])
        self._ties = {switch: ties[switch] for switch in kept}
        as_found = self._cells
        self._make_rows_alike(inputs)
        if len(needed(trial.solver, kept, [*self._demands, *self._assumed(self._cells)])) < len(kept):
            self._cells = as_found  # It has become another conflict, which may not need all rows.
        self._rows = [_with_cells(rows[row], row, self._cells) for row in range(len(rows))]
        self._drop_cells()

    def _assumed(self, cells: Cells) -> list[int]:
        return [self._trial.literal(x if value else -x, row) for (row, x), value in cells.items()]

    def _make_rows_alike(self, inputs: list[Variable]) -> None:
        """The fewer inputs differ, the plainer it is what the box cannot see."""
        solver, demands = self._trial.solver, [*self._demands, *self._ties]
        deadline = monotonic() + POLISHING_SECONDS
        for row in range(1, len(self._trial.rows)):
            pending = [[x for x in inputs if self._cells[row, x] != self._cells[0, x]]]
            while pending and monotonic() < deadline:
                group = pending.pop()
                for target, source in ((row, 0), (0, row)):
                    changed = self._cells | {(target, x): self._cells[source, x] for x in group}
                    if refutes(solver, [*demands, *self._assumed(changed)]):
                        self._cells = changed
                        break
                else:
                    if len(group) > 1:
                        pending += [group[: len(group) // 2], group[len(group) // 2 :]]

    def _drop_cells(self) -> None:
        cell_of = dict(zip(self._assumed(self._cells), self._cells, strict=True))
        kept = needed(self._trial.solver, cell_of, [*self._demands, *self._ties], exactly=False)
        columns = {cell_of[switch][1] for switch in kept}
        self._cells = {(row, x): value for (row, x), value in self._cells.items() if x in columns}

    def wanted(self) -> bool | None:
        """What the specification gives on the first output in the first row, if the inputs shown settle it."""
        literal = self._trial.literal(self._design.outputs[0].specification, 0)
        return forced(self._trial.solver, literal, self._assumed(self._cells))

    def table(self) -> ConflictTable:
        links = [self._link(switch, *tie) for switch, tie in self._ties.items()]
        return table_of(self._design.names, self._cells, links, self._values())

    def _link(self, switch: int, tie: Tie, port: int) -> Link:
        trial, design = self._trial, self._design
        assumed = [*self._demands, *self._assumed(self._cells), *(other for other in self._ties if other != switch)]
        uses = tie.first, tie.second
        answers = tuple(forced(trial.solver, trial.answers(use)[port], assumed) for use in uses)
        box = design.boxes[tie.first.box]
        boxes = tuple(design.boxes[index].name for index in dict.fromkeys(use.box for use in uses))
        sees = tuple(design.names[x] for x in box.sees)
        pins, cells = design.signals_seen(box), self._assumed(self._cells)
        shown = pins if len(self._ties) == 1 else []  # With more ties, the answer does not say what a box sees.
        seen = tuple(forced(trial.solver, trial.literal(pin, tie.first.row), cells) for pin in shown)
        return Link(design.names[box.outputs[port]], tuple(use.row + 1 for use in uses), sees, answers, boxes, seen)

    def _values(self) -> list[dict[str, bool]]:
        """In each row, the boxes serve the other rows, and then as many outputs of this one as they can."""
        design, rows, found = self._whole, range(len(self._rows)), []
        trial = tied_trial(design, self._rows, design.wires.values())
        signals = {y: y for box in design.boxes for y in box.outputs} | design.wires
        for row in rows:
            literals = {variable: trial.literal(signal, row) for variable, signal in signals.items()}
            wishes = [trial.is_right[other][index] for other in rows if other != row for index in self._outputs]
            granted: list[int] = []
            for wish in dict.fromkeys([*wishes, *trial.is_right[row]]):
                if trial.solver.solve([*granted, wish]):
                    granted.append(wish)
            trial.solver.solve(granted)
            model = set(trial.solver.get_model())
            values = {x: has(self._rows[row], x) for x in design.inputs} | {v: x in model for v, x in literals.items()}
            found.append({design.names[variable]: value for variable, value in values.items()})
        return found


def _with_cells(assignment: VariableSet, row: int, cells: Cells) -> VariableSet:
    changed = [x for (each, x), value in cells.items() if each == row and value != has(assignment, x)]
    return assignment ^ mask_of(changed)
