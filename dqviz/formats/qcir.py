"""QCIR and DQCIR. A prenex file becomes a circuit, any other a quantifier graph."""

import re
from typing import NamedTuple

from dqviz.formats import limits
from dqviz.formats.declarations import Declarations, without_repeats
from dqviz.formats.defining import graph_of
from dqviz.formats.dimacs import quantifier_blocks
from dqviz.formats.errors import ExportError, InputError, Warnings, quoted
from dqviz.formats.numbering import name_comments, number_variables
from dqviz.formats.syntax import Bound, Expression, Syntax
from dqviz.formula.bits import members
from dqviz.formula.circuit import FALSE, TRUE, Circuit, is_gate
from dqviz.formula.graph import QuantifierGraph
from dqviz.formula.prefix import Prefix
from dqviz.formula.prenex import Origin, Prenex, note_new_gates, written_gates

_NAME = r"[^\s(),;=#-][^\s(),;=#]*"
_STATEMENT = re.compile(rf"(?:({_NAME})\s*=\s*)?([A-Za-z]+)\s*\(([^()]*)\)")
_LITERAL = re.compile(rf"\s*(-?)\s*({_NAME})\s*")
_QUANTIFIERS = ("forall", "exists")
_NEGATED = {"not": "and", "nand": "and", "nor": "or", "xnor": "xor"}  # No part of QCIR, but common.

Literal = tuple[str, bool]  # A name, and whether it is negated.


class _Gate(NamedTuple):
    operator: str
    operands: tuple[Literal, ...]
    bound: tuple[str, ...]
    line: int


def read_qcir(text: str, warnings: Warnings) -> Prenex | QuantifierGraph:
    return _Reader(warnings).read(text)


def _literals(text: str, line: int) -> tuple[Literal, ...]:
    found = []
    for part in text.split(",") if text.strip() else ():
        match = _LITERAL.fullmatch(part)
        if not match:
            raise InputError(f"expected a name but found {quoted(part.strip())}", line)
        found.append((match[2], bool(match[1])))
    return tuple(found)


def _names(text: str, line: int) -> list[str]:
    literals = _literals(text, line)
    if any(negated for _, negated in literals):
        raise InputError("a quantified variable cannot be negated", line)
    return [name for name, _ in literals]


class _Reader:
    def __init__(self, warnings: Warnings) -> None:
        self._warnings = warnings
        self._declarations = Declarations()
        self._declared_free: set[str] = set()
        self._gates: dict[str, _Gate] = {}
        self._output: tuple[Literal, int] | None = None

    def read(self, text: str) -> Prenex | QuantifierGraph:
        pending, first_line, last_line = list[str](), 0, 1
        for line, raw in enumerate(text.split("\n"), 1):
            content = raw.partition("#")[0].strip()
            if not content:
                continue
            if not pending:
                first_line = line
            last_line = line
            pending.append(content)
            if not content.endswith((",", "(")):  # Long lists are sometimes wrapped.
                self._read_statement(" ".join(pending), first_line)
                pending.clear()
        if pending:
            raise InputError("the statement is not closed; the file may be cut short", first_line)
        if self._output is None:
            raise InputError("there is no output(...) line", last_line)
        for name, gate in self._gates.items():
            for variable in (name, *gate.bound):
                if variable in self._gates and (variable != name or name in self._declarations.line_of):
                    raise InputError(f"{quoted(variable)} is both a variable and a gate", gate.line)
        output, line = self._output
        self._in_dependency_order(list(self._gates))  # A cycle is an error even among dead gates.
        live = self._in_dependency_order([output[0]])
        if any(self._gates[name].operator in _QUANTIFIERS for name in live):
            return self._graph(live, output, line)
        return self._prenex(live, output, line)

    def _read_statement(self, content: str, line: int) -> None:
        match = _STATEMENT.fullmatch(content)
        if not match:
            raise InputError(f"expected 'NAME = GATE(...)' or a quantifier but found {quoted(content)}", line)
        name, keyword, arguments = match[1], match[2].lower(), match[3]
        if name:
            self._define(name, keyword, arguments, line)
        elif keyword == "output":
            literals = _literals(arguments, line)
            if len(literals) != 1 or (self._output and self._output[0] != literals[0]):
                raise InputError("there must be exactly one output", line)
            self._output = (literals[0], line)
        else:
            self._quantify(keyword, without_repeats(_names(arguments, line), line, self._warnings), line)

    def _quantify(self, keyword: str, names: list[str], line: int) -> None:
        if keyword == "forall":
            self._declarations.forall(names, line)
        elif keyword == "exists":
            self._declarations.exists(names, line)
        elif keyword == "free":
            self._declared_free.update(names)
            for name in names:
                self._declarations.depend(name, [], line)
        elif keyword not in ("depend", "henkin"):
            raise InputError(f"unknown keyword {quoted(keyword)}", line)
        elif names:
            self._declarations.depend(names[0], names[1:], line)

    def _define(self, name: str, operator: str, arguments: str, line: int) -> None:
        bound: list[str] = []
        if operator in _QUANTIFIERS:
            variables, _, arguments = arguments.partition(";")
            bound = without_repeats(_names(variables, line), line, self._warnings)
        elif operator not in ("and", "or", "xor", "ite", *_NEGATED):
            raise InputError(f"unknown gate type {quoted(operator)}", line)
        gate = _Gate(operator, _literals(arguments, line), tuple(bound), line)
        expected = {"ite": 3, "not": 1, "forall": 1, "exists": 1}.get(operator, len(gate.operands))
        if len(gate.operands) != expected:
            raise InputError(f"{operator} takes {expected} operand(s), not {len(gate.operands)}", line)
        if len(self._gates) >= limits.MOST_GATES:
            raise InputError(f"more gates than the limit of {limits.MOST_GATES:,}", line)
        earlier = self._gates.setdefault(name, gate)
        if earlier._replace(line=line) != gate:
            raise InputError(f"gate {quoted(name)} is defined differently on line {earlier.line}", line)

    def _in_dependency_order(self, roots: list[str]) -> list[str]:
        finished: dict[str, None] = {}
        on_path: set[str] = set()
        stack = [(root, False) for root in reversed(roots)]
        while stack:
            name, leaving = stack.pop()
            if leaving:
                on_path.remove(name)
                finished[name] = None
            elif name in on_path:
                raise InputError(f"gate {quoted(name)} is defined in terms of itself", self._gates[name].line)
            elif name in self._gates and name not in finished:
                on_path.add(name)
                stack.append((name, True))
                stack.extend((operand, False) for operand, _ in reversed(self._gates[name].operands))
        return list(finished)

    def _prenex(self, live: list[str], output: Literal, output_line: int) -> Prenex:
        uses = [(name, self._gates[gate].line) for gate in live for name, _ in self._gates[gate].operands]
        free: dict[str, int] = {}
        for name, line in [*uses, (output[0], output_line)]:
            if name not in self._gates and name not in self._declarations.line_of:
                free.setdefault(name, line)
        self._declarations.free(free, self._warnings)
        prefix, literal_of = self._declarations.prefix()
        circuit = Circuit()
        origins: dict[int, Origin] = {}
        for name in live:
            gate = self._gates[name]
            operands = [-literal_of[operand] if negated else literal_of[operand] for operand, negated in gate.operands]
            literal = literal_of[name] = _combine(circuit, gate.operator, operands)
            note_new_gates(origins, circuit, literal, Origin(name, (gate.line,)))
        output_name, output_negated = output
        top = self._gates.get(output_name)
        written = tuple(operands) if top and top.operator == "and" and not output_negated else ()  # It was built last.
        root = -literal_of[output_name] if output_negated else literal_of[output_name]
        return Prenex(prefix, circuit, root, origins, written)

    def _graph(self, live: list[str], output: Literal, output_line: int) -> QuantifierGraph:
        syntax = Syntax()
        index_of: dict[str, int] = {}

        def reference(literal: Literal, line: int) -> int:
            name, negated = literal
            if name not in index_of:
                index_of[name] = syntax.add(Expression("name", (), line, name))
            return -index_of[name] if negated else index_of[name]

        for name in live:
            gate = self._gates[name]
            operands = tuple(reference(operand, gate.line) for operand in gate.operands)
            if gate.operator in _QUANTIFIERS:
                bound = tuple(Bound(variable, universal=gate.operator == "forall") for variable in gate.bound)
                index_of[name] = syntax.add(Expression("quantified", operands, gate.line, name, bound))
            else:
                index = syntax.add_gate(_NEGATED.get(gate.operator, gate.operator), operands, gate.line, name)
                index_of[name] = -index if gate.operator in _NEGATED else index
        prefix, _ = self._declarations.prefix()
        outermost = [Bound(prefix.names[x], universal=True) for x in members(prefix.universals)]
        for y, mask in prefix.dependencies.items():
            if prefix.names[y] not in self._declared_free:
                outermost.append(
                    Bound(prefix.names[y], universal=False, dependencies=tuple(prefix.names[x] for x in members(mask)))
                )
        body = reference(output, output_line)
        root = syntax.add(Expression("quantified", (body,), output_line, "", tuple(outermost)))
        return graph_of(syntax, root, self._warnings, frozenset(self._declared_free))


def _combine(circuit: Circuit, operator: str, operands: list[int]) -> int:
    if operator in _NEGATED:
        return -_combine(circuit, _NEGATED[operator], operands)
    if operator == "and":
        return circuit.conjoin(operands)
    if operator == "or":
        return circuit.disjoin(operands)
    if operator == "ite":
        return circuit.ite(*operands)
    parity = FALSE
    for operand in operands:
        parity = circuit.xor(parity, operand)
    return parity


def write_qcir(formula: Prenex, dialect: str, taken: int = 0) -> str:
    """Cleansed form, with numbers for names. `dialect` is "dqcir" or "qcir". New numbers come after `taken`."""
    prefix, circuit, root = formula.prefix, formula.circuit, formula.root
    gates = written_gates(circuit, [root])
    if abs(root) == TRUE:
        # Many tools refuse a gate without inputs, so a constant is v ∧ ¬v or its negation.
        prefix = Prefix()
        helper = prefix.add_existential("", 0)
        gates, root = {TRUE: (helper, -helper)}, -root
    elif not is_gate(root):
        gates, root = {TRUE: (root, root)}, TRUE
    if dialect == "qcir" and not prefix.is_linear():
        raise ExportError(
            "QCIR needs a linear prefix, and this one has incomparable sets: "
            "use .dqcir, or for a QBF the option keep_qbf"
        )
    number = number_variables(prefix, taken)
    comments = list(name_comments(prefix, number))
    first_gate = max(taken, *number.values()) + 1
    number.update((gate, first_gate + index) for index, gate in enumerate(gates))
    # A gate that is only used negated is the disjunction it was written as.
    positive = {x for inputs in gates.values() for x in inputs if x > 0} | {root}
    flipped = {gate for gate in gates if gate not in positive or circuit.multiplexer(gate)}

    def written(literal: int) -> int:
        positive = -number[abs(literal)] if abs(literal) in flipped else number[abs(literal)]
        return positive if literal > 0 else -positive

    def listed(literals: list[int] | tuple[int, ...]) -> str:
        return ", ".join(str(written(literal)) for literal in literals)

    keyword = {"a": "forall", "e": "exists", "d": "depend"}
    lines = [f"#QCIR-G14 {max(number.values())}", *(f"# {comment}" for comment in comments)]
    lines += [f"{keyword[kind]}({listed(block)})" for kind, block in quantifier_blocks(prefix)]
    lines.append(f"output({listed([root])})")
    for gate, inputs in gates.items():
        if circuit.multiplexer(gate):
            condition, then, otherwise = inputs
            body = f"xor({listed([condition, otherwise])})" if then == -otherwise else f"ite({listed(inputs)})"
        else:
            body = f"or({listed([-x for x in inputs])})" if gate in flipped else f"and({listed(inputs)})"
        lines.append(f"{number[gate]} = {body}")
    return "\n".join(lines) + "\n"
