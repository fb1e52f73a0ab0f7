"""A candidate Skolem function: a decision list that agrees with the known rows of a table.

Each rule's cube is kept as short as the rows of the other value allow, so that a function
with a large table but a simple form is found from few rows.
"""

from collections.abc import Mapping
from typing import NamedTuple

from dqviz.formula.bits import has, members
from dqviz.formula.circuit import FALSE, TRUE, Circuit
from dqviz.formula.types import Literal, Variable, VariableSet


class Rule(NamedTuple):
    tested: VariableSet  # The universals of the cube,
    true: VariableSet  # and those among them that it wants true.
    value: bool

    def literals(self) -> list[int]:
        return [x if has(self.true, x) else -x for x in members(self.tested)]


class DecisionList:
    """Later rules take precedence, and where none applies the value is false."""

    def __init__(self, dependencies: VariableSet, *, generalize: bool) -> None:
        self._dependencies, self._generalize = dependencies, generalize
        self.rules: list[Rule] = []
        self.version = 0  # Counts the times that the list was learned anew.
        self._relearn_at = 2
        # Sets of rows are masks over the rows' positions in `_rows`.
        self._rows: list[int] = []
        self._position: dict[int, int] = {}
        self._column = dict.fromkeys(members(dependencies), 0)
        self._ones = 0

    def add_row(self, row: int) -> bool:
        """Make `row` known with the value that the list gives it now, and return that."""
        if row in self._position:
            return has(self._ones, self._position[row])
        value = next((rule.value for rule in reversed(self.rules) if row & rule.tested == rule.true), False)
        bit = 1 << len(self._rows)
        self._position[row] = len(self._rows)
        self._rows.append(row)
        for x in members(row):
            self._column[x] |= bit
        if value:
            self._ones |= bit
        return value

    def flip(self, rows: set[int]) -> None:
        """Give `rows` the opposite value, and keep that of all other known rows."""
        wrong = sum(1 << self._position[row] for row in rows)
        self._ones ^= wrong
        self._cover(wrong)
        if self._generalize and len(self.rules) >= self._relearn_at:
            self._relearn()

    def learn(self, table: Mapping[VariableSet, bool]) -> None:
        """Give these rows their values, and make the rules anew."""
        for row, value in table.items():
            if self.add_row(row) != value:
                self._ones ^= 1 << self._position[row]
        self._relearn()

    def lanes(self, arguments: Mapping[Variable, int], all_lanes: int) -> int:
        """The function's signature, given those of its arguments."""
        result = 0
        for rule in self.rules:
            cube = all_lanes
            for x in members(rule.tested):
                cube &= arguments[x] if has(rule.true, x) else ~arguments[x]
            result = result | cube if rule.value else result & ~cube
        return result

    def _relearn(self) -> None:
        """Rules made from few rows are poor guesses; more rows give fewer and better ones."""
        everything = (1 << len(self._rows)) - 1
        attempts = []
        for default, exceptions in (([], self._ones), ([Rule(tested=0, true=0, value=True)], everything ^ self._ones)):
            self.rules = default
            self._cover(exceptions)
            attempts.append(self.rules)
        self.rules = min(attempts, key=lambda rules: sum(rule.tested.bit_count() for rule in rules))
        self.version += 1
        self._relearn_at = len(self.rules) + 1 + len(self.rules) // 2  # Growing by half keeps the total work linear.

    def _cover(self, wrong: int) -> None:
        while wrong:
            rule, covered = self._rule_for(wrong.bit_length() - 1)
            self.rules.append(rule)
            wrong &= ~covered

    def _rule_for(self, position: int) -> tuple[Rule, int]:
        row, value = self._rows[position], has(self._ones, position)
        if not self._generalize:
            return Rule(self._dependencies, row, value), 1 << position
        everything = (1 << len(self._rows)) - 1
        friends = self._ones if value else everything ^ self._ones
        enemies = everything ^ friends
        agreeing = {x: rows if has(row, x) else everything ^ rows for x, rows in self._column.items()}
        tested = 0
        while enemies:
            count = enemies.bit_count()
            # The test that shuts out most enemies, weighted by the friends that it keeps.
            _, x = max(
                ((count - (enemies & rows).bit_count()) * (friends & rows).bit_count(), x)
                for x, rows in agreeing.items()
            )
            tested |= 1 << x
            friends &= agreeing[x]
            enemies &= agreeing.pop(x)
        return Rule(tested, row & tested, value), friends


def apply_rules(circuit: Circuit, rules: list[Rule], earlier: Literal = FALSE) -> Literal:
    """The function of `rules` on top of the function `earlier`."""
    for rule in rules:
        earlier = circuit.ite(circuit.conjoin(rule.literals()), TRUE if rule.value else FALSE, earlier)
    return earlier
