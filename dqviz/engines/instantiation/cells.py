"""The values that existentials take in the copies of the matrix.

Most are rows of a table. Where an existential reads wires, its row is open until there is a
model, and two cells that the model puts in one row with different values get a clause
against that (Ackermann's reduction, on demand).
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from dqviz.backends.sat import Encoder
from dqviz.formula.bits import has, mask_of, members
from dqviz.formula.circuit import FALSE, TRUE
from dqviz.formula.types import Literal, Variable, VariableSet

_WIDEST_MULTIPLEXER = 4  # Dependencies. So small a table is cheaper to index than to keep consistent.

_Open = tuple[tuple[Variable, Literal], ...]  # The dependencies that are not constant, with their terms.


@dataclass(eq=False, slots=True)
class Cell:
    y: Variable
    true: VariableSet  # The dependencies that are constantly true.
    open: _Open
    node: Variable
    row: VariableSet  # Those, and the open ones that are true in the last model.
    variable: int = 0  # In the solver, once a clause has it.


class Cells:
    def __init__(self, dependencies: Mapping[Variable, VariableSet], encoder: Encoder) -> None:
        self._dependencies, self._encoder = dependencies, encoder
        self._cells: dict[tuple[Variable, VariableSet, _Open], Cell] = {}
        self._touched: dict[Cell, None] = {}
        self._solver_literals: dict[_Open, list[tuple[VariableSet, int]]] = {}
        self.open: list[Cell] = []
        self.rows: dict[tuple[Variable, VariableSet], Cell] = {}  # The others that are in use.

    def at_row(self, y: Variable, row: VariableSet) -> Literal:
        return self._node(y, row, (), row)

    def at_terms(self, y: Variable, terms: Mapping[Variable, Literal], likely: VariableSet) -> Literal:
        """`likely` is the assignment that the terms have with the present candidates."""
        xs = members(self._dependencies[y])
        unknown = tuple((x, terms[x]) for x in xs if abs(terms[x]) != TRUE)
        if unknown and len(xs) <= _WIDEST_MULTIPLEXER:
            x, term = unknown[0]
            high, low = (self.at_terms(y, {z: terms[z] for z in xs} | {x: value}, likely) for value in (TRUE, FALSE))
            return self._encoder.circuit.ite(term, high, low)
        true = mask_of(x for x in xs if terms[x] == TRUE)
        return self._node(y, true, unknown, true | likely & mask_of(x for x, _ in unknown))

    def _node(self, y: Variable, true: VariableSet, unknown: _Open, row: VariableSet) -> Literal:
        cell = self._cells.get((y, true, unknown))
        if cell is None:
            cell = self._cells[y, true, unknown] = Cell(y, true, unknown, len(self._cells) + 1, row)
        self._touched[cell] = None
        return cell.node

    def newly_used(self) -> list[Cell]:
        """Those that the solver has met since the last call."""
        new = []
        for cell in reversed(self._touched):  # The arguments of one can bring in earlier ones.
            if not cell.variable and cell.node in self._encoder.number:
                cell.variable = self._encoder.number[cell.node]
                new.append(cell)
                if cell.open:
                    bits, terms = zip(*((1 << x, term) for x, term in cell.open), strict=True)
                    self._solver_literals[cell.open] = list(zip(bits, self._encoder.literals(terms), strict=True))
                    self.open.append(cell)
                else:
                    self.rows[cell.y, cell.row] = cell
        self._touched.clear()
        return new[::-1]

    def place(self, model: Sequence[int]) -> bool:
        """Moves the open cells to their rows in `model`. False if two of them clash, which is then forbidden."""
        true = set(model) if self.open else set()
        rest = {
            key: sum(bit for bit, literal in pairs if literal in true) for key, pairs in self._solver_literals.items()
        }
        placed: dict[tuple[Variable, VariableSet], Cell] = {}
        consistent = True
        for cell in self.open:
            cell.row = cell.true | rest[cell.open]
            other = self.rows.get((cell.y, cell.row)) or placed.setdefault((cell.y, cell.row), cell)
            if (cell.variable in true) != (other.variable in true):
                self._tie(cell, other)
                consistent = False
        return consistent

    def _tie(self, first: Cell, second: Cell) -> None:
        left, right = dict(first.open), dict(second.open)
        constant = {x: TRUE if has(first.row, x) else FALSE for x in left | right}
        xor = self._encoder.circuit.xor
        differing = self._encoder.literals(
            xor(left.get(x, value), right.get(x, value)) for x, value in constant.items()
        )
        for sign in (1, -1):
            self._encoder.add_clause([*differing, sign * first.variable, -sign * second.variable])
