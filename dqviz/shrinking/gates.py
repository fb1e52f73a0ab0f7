"""A circuit under reduction, prenex or not, and the steps that make it smaller."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

from dqviz.formula.circuit import FALSE, TRUE
from dqviz.formula.types import Literal, Variable
from dqviz.formula.walks import reachable
from dqviz.shrinking import quantifiers
from dqviz.shrinking.quantifiers import Dependency, Quantifiers
from dqviz.shrinking.specimen import Size, Step


class Gate(NamedTuple):
    operator: str  # "and", "or", "xor", "ite" or "quantified".
    operands: tuple[Literal, ...]
    bound: Quantifiers = ()


@dataclass(frozen=True)
class Gates:
    """Variables and gates share one range of numbers."""

    prefix: Quantifiers
    gates: Mapping[int, Gate]  # Each after its operands.
    output: Literal
    names: Mapping[int, str]
    write: Callable[["Gates"], bytes]

    @cached_property
    def occurring(self) -> set[Variable]:
        nodes = {abs(self.output), *(abs(x) for gate in self.gates.values() for x in gate.operands)}
        return nodes - self.gates.keys()

    @cached_property
    def variables(self) -> list[Variable]:
        bound = dict.fromkeys(quantifier.variable for prefix in self.prefixes() for quantifier in prefix)
        return [*sorted(self.occurring - bound.keys()), *bound]

    def prefixes(self) -> list[Quantifiers]:
        return [self.prefix, *(gate.bound for gate in self.gates.values() if gate.bound)]

    def steps(self) -> Sequence[Step]:
        return _STEPS

    def size(self) -> Size:
        nodes = [*self.variables, *self.gates]
        has_gaps = {self.names[node] for node in nodes} != set(map(str, range(1, len(nodes) + 1)))
        return Size(
            len(self.gates),
            len(self.variables),
            sum(len(gate.operands) for gate in self.gates.values()),
            sum(map(quantifiers.count_dependencies, self.prefixes())),
            int(has_gaps),
            "gate",
        )

    def data(self) -> bytes:
        return self.write(self)


def _folded(gate: Gate) -> Gate | Literal:
    """Without constant operands."""
    operator, operands, _ = gate
    rest = tuple(x for x in operands if abs(x) != TRUE)
    if len(rest) == len(operands):
        return gate
    if operator == "quantified":
        return operands[0]
    if operator == "ite":
        return _folded_choice(*operands)
    if operator == "xor":
        sign = -1 if operands.count(TRUE) % 2 == 1 else 1
        if len(rest) < 2:
            return sign * (rest[0] if rest else FALSE)
        return Gate(operator, (sign * rest[0], *rest[1:]))
    deciding = FALSE if operator == "and" else TRUE
    if deciding in operands:
        return deciding
    return Gate(operator, rest) if rest else -deciding


def _folded_choice(condition: Literal, then: Literal, otherwise: Literal) -> Gate | Literal:
    if abs(condition) == TRUE:
        return then if condition == TRUE else otherwise
    if abs(then) != TRUE:
        condition, then, otherwise = -condition, otherwise, then
    return _folded(Gate("or", (condition, otherwise)) if then == TRUE else Gate("and", (-condition, otherwise)))


def _with_prefixes(circuit: Gates, change: Callable[[Quantifiers], Quantifiers]) -> Gates:
    gates = {node: g._replace(bound=change(g.bound)) if g.bound else g for node, g in circuit.gates.items()}
    return replace(circuit, prefix=change(circuit.prefix), gates=gates)


def _rebuilt(old: Gates, changes: Mapping[int, Gate | Literal], output: Literal = 0) -> Gates | None:
    """With some variables and gates replaced, constants folded, and nothing left that has become unused."""
    image = {node: new for node, new in changes.items() if node not in old.gates and isinstance(new, int)}
    removed = set(image)

    def mapped(literal: Literal) -> Literal:
        return image.get(literal, literal) if literal > 0 else -image.get(-literal, -literal)

    gates = {}
    for node, gate in old.gates.items():
        new = changes.get(node, gate)
        new = _folded(new._replace(operands=tuple(map(mapped, new.operands)))) if isinstance(new, Gate) else mapped(new)
        if isinstance(new, Gate):
            gates[node] = new
        else:
            image[node] = new
    output = mapped(output or old.output)
    if abs(output) not in gates:  # Many tools want a gate there.
        return None
    live = reachable([abs(output)], lambda node: map(abs, gates[node].operands) if node in gates else ())
    circuit = replace(old, gates={node: gate for node, gate in gates.items() if node in live}, output=output)
    circuit = _with_prefixes(circuit, partial(quantifiers.without_variables, gone=(old.occurring - live) | removed))
    idle = {node: g.operands[0] for node, g in circuit.gates.items() if g.operator == "quantified" and not g.bound}
    return _rebuilt(circuit, idle) if idle else circuit


def _lower_outputs(circuit: Gates) -> list[int]:
    """Below a quantifier, a gate would lose the binders of its variables."""
    return [] if len(circuit.prefixes()) > 1 else list(circuit.gates)


def _lower_output(circuit: Gates, bite: Sequence[int]) -> Gates | None:
    return _rebuilt(circuit, {}, output=bite[len(bite) // 2])


def _fix(circuit: Gates, bite: Sequence[int], value: Literal) -> Gates | None:
    return _rebuilt(circuit, dict.fromkeys(bite, value))


def _inner_gates(circuit: Gates) -> list[int]:
    """From the top down, where one change removes the most."""
    return [node for node in reversed(list(circuit.gates)) if node != abs(circuit.output)]


def _operand_places(circuit: Gates) -> list[tuple[int, int]]:
    gates = reversed(list(circuit.gates.items()))
    return [(node, place) for node, gate in gates if not gate.bound for place in range(len(gate.operands))]


def _drop_operands(circuit: Gates, bite: Sequence[tuple[int, int]]) -> Gates | None:
    gone, changes = set(bite), {}
    for node in {node for node, _ in bite}:
        gate = circuit.gates[node]
        neutral = TRUE if gate.operator == "and" else FALSE
        operands = tuple(neutral if (node, place) in gone else x for place, x in enumerate(gate.operands))
        changes[node] = gate._replace(operands=operands)
    return _rebuilt(circuit, changes)


def _bypass(circuit: Gates, bite: Sequence[tuple[int, int]]) -> Gates | None:
    return _rebuilt(circuit, {node: circuit.gates[node].operands[place] for node, place in bite})


def _dependencies(circuit: Gates) -> list[Dependency]:
    return [pair for prefix in circuit.prefixes() for pair in quantifiers.dependencies_in(prefix)]


def _drop_dependencies(circuit: Gates, bite: Sequence[Dependency]) -> Gates:
    return _with_prefixes(circuit, partial(quantifiers.without_dependencies, dropped=bite))


def _renumber(circuit: Gates, _: object) -> Gates:
    nodes = [*circuit.variables, *circuit.gates]
    return replace(circuit, names={node: str(number) for number, node in enumerate(nodes, 1)})


_STEPS = (
    Step("lowering the output", _lower_outputs, _lower_output),
    Step("dropping operands", _operand_places, _drop_operands),
    Step("making gates false", _inner_gates, partial(_fix, value=FALSE)),
    Step("making gates true", _inner_gates, partial(_fix, value=TRUE)),
    Step("making variables false", lambda circuit: circuit.variables, partial(_fix, value=FALSE)),
    Step("making variables true", lambda circuit: circuit.variables, partial(_fix, value=TRUE)),
    Step("bypassing gates", _operand_places, _bypass),
    Step("dropping dependencies", _dependencies, _drop_dependencies),
    Step("renumbering", lambda _: [None], _renumber),
)
