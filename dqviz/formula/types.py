"""Names for the integers that formulas are made of.

They are aliases, not `NewType`s: sets and literals live by `|`, `&` and `-`, which give plain integers.
"""

from typing import TypeAlias

Variable: TypeAlias = int  # From 1.
VariableSet: TypeAlias = int  # Variable v is bit v. An assignment is the set of the variables that it makes true.
Literal: TypeAlias = int  # A variable or a circuit's gate, negated if below zero.
GateId: TypeAlias = int  # In a quantifier graph; 0 is none.
EdgeId: TypeAlias = int  # In a quantifier graph; 0 is the root edge.
