"""The constraints of a core, each as a formula over the variables that are no gates."""

from dqviz.explanations.findings import Constraint, Constraints, Core
from dqviz.explanations.parts import Parts
from dqviz.formula.circuit import TRUE, is_gate
from dqviz.formula.names import label_of
from dqviz.formula.notation import counted, shortened
from dqviz.formula.prenex import Origin, Prenex
from dqviz.formula.types import Literal

_MOST_LISTED = 200  # A guess at what a person will read.
_MOST_LITERALS = 14  # In a formula of one line.
_MOST_NAMED = 4  # Existentials of a constraint that is too long for a line.


def constraints_of(folded: Parts, core: Core, gates: int) -> Constraints:
    origins = folded.formula.origins if isinstance(folded.formula, Prenex) else {}
    listed = []
    for position in core.positions[:_MOST_LISTED]:
        literal = folded.literals[position - 1]
        name = origins.get(abs(literal), Origin()).name
        listed.append(Constraint("" if name.isdecimal() else name, folded.lines[position - 1], _text(folded, literal)))
    return Constraints(tuple(listed), len(core.positions), gates, core.out_of, core.minimal)


class _TooLongError(Exception):
    pass


def _text(parts: Parts, root: Literal) -> str:
    circuit, names, room = parts.circuit, parts.prefix.names, 2 * _MOST_LITERALS

    def spell(literal: Literal, outer: str = "") -> str:
        nonlocal room
        room -= 1  # Gates count too, so that the depth is bounded.
        if room < 0:
            raise _TooLongError
        if not is_gate(literal):
            return label_of(names[literal]) if literal > 0 else f"¬{label_of(names[-literal])}"
        if abs(literal) == TRUE:
            return "true" if literal == TRUE else "false"
        choice = circuit.multiplexer(abs(literal))
        if choice and choice[1] == -choice[2]:
            are_equal = (literal < 0) == ((choice[0] > 0) == (choice[1] > 0))
            left, right = (x if is_gate(x) else abs(x) for x in choice[:2])
            flips = sum(x < 0 for x in (left, right))
            operator, operands = "↔" if are_equal == (flips != 1) else "⊕", [left, right]
        else:
            operator, operands = "∧" if literal > 0 else "∨", list(circuit.signed_inputs(literal))
        text = f" {operator} ".join(spell(operand, operator) for operand in operands)
        return text if not outer or outer == operator != "↔" else f"({text})"

    try:
        return spell(root)
    except _TooLongError:
        support = sorted(circuit.support([root]))
        existentials = [label_of(names[y]) for y in support if y in parts.prefix.dependencies]
        about = [shortened(existentials, len(existentials), _MOST_NAMED)] if existentials else []
        if len(support) > len(existentials):
            about.append(counted(len(support) - len(existentials), "universal"))
        return f"a long condition on {' and '.join(about)}"
