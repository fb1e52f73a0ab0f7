"""A step: one rule tried on one quantifier, with its conditions and the edits that it made."""

from typing import NamedTuple

from dqviz.formula.bits import mask_of, without
from dqviz.formula.graph import Edit
from dqviz.formula.types import EdgeId, GateId, Variable, VariableSet
from dqviz.localization.rules.replacement import Replacement

PUSHES = ("push-exists", "distribute-exists", "push-forall", "narrow-forall", "distribute-forall")


class Move(NamedTuple):
    """A request to apply `rule` to the quantifier of `variable` on `edge`, or to the gate below it."""

    rule: str
    edge: EdgeId
    variable: Variable = 0
    children: tuple[EdgeId, ...] = ()  # The edges to split off, or the conjuncts at the root.
    forced: bool = False
    manual: bool = False
    variables: tuple[Variable, ...] = ()  # Of a rule that acts on many quantifiers at once.
    result: Replacement | None = None  # What a library worked out, so that taking the step again needs none.


class Fact(NamedTuple):
    """A set that a condition is about: of variables, or else of edges."""

    label: str
    variables: VariableSet | None = None
    edges: tuple[EdgeId, ...] = ()  # With `variables`, the subformula that the set belongs to.
    to_blame: bool = False


class Condition(NamedTuple):
    name: str
    holds: bool
    facts: tuple[Fact, ...] = ()


class Step(NamedTuple):
    stage: str
    move: Move
    gate: GateId  # The gate that the rule acts on; 0 at a terminal.
    focus: EdgeId  # An edge whose subformula holds the whole change, before and after.
    conditions: tuple[Condition, ...]
    edits: tuple[Edit, ...]  # None were made if the rule was refused.
    sizes: tuple[int, int] = (0, 0)  # The edges of the graph before and after an applied step.
    copy: int = 0  # Of the move's variable: how many primes it is shown with.

    @property
    def variables(self) -> VariableSet:
        """All that it concerns."""
        return without(mask_of((self.move.variable, *self.move.variables)), 0)  # 0 stands for no variable.

    @property
    def applied(self) -> bool:
        return bool(self.edits)

    @property
    def unsound(self) -> bool:
        return self.applied and self.move.forced and not all(condition.holds for condition in self.conditions)

    @property
    def failed(self) -> Condition | None:
        return next((condition for condition in self.conditions if not condition.holds), None)
