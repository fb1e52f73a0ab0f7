"""From a file to a specimen. The usual reader goes first, so what is taken apart here is known to be a formula."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from itertools import count

from dqviz.formats.aiger import read_aiger
from dqviz.formats.errors import InputError, MissingSpecificationError
from dqviz.formats.reading import read_source
from dqviz.formats.source import Source
from dqviz.formula.bits import members
from dqviz.formula.graph import ROOT, QuantifierGraph
from dqviz.formula.prenex import Clause
from dqviz.formula.types import EdgeId, Literal
from dqviz.formula.walks import children_first
from dqviz.shrinking.clauses import Clauses, Xor
from dqviz.shrinking.gates import Gate, Gates
from dqviz.shrinking.quantifiers import Quantifier, declared
from dqviz.shrinking.specimen import Specimen
from dqviz.shrinking.writing import QCIR_KEYWORDS, write_dqbf, write_qaiger, write_qcir

_DIMACS_TOKEN = re.compile(r"[aedx]|[+-]?[0-9]+")
_QCIR_STATEMENT = re.compile(r"(?:([^\s(),;=]+)\s*=\s*)?([A-Za-z]+)\s*\(([^()]*)\)")
_QCIR_KINDS = {keyword: kind for kind, keyword in QCIR_KEYWORDS.items()} | {"henkin": "d"}
_NEGATED = {"not": "and", "nand": "and", "nor": "or", "xnor": "xor"}
_NO_FORMULA = "only a formula can be shrunk, not a design or a game; `dqviz simplify` writes its formula"


def read_specimen(source: Source) -> tuple[Specimen, str]:
    """And the usual extension of its format. Raises InputError."""
    try:
        read = read_source(source)
    except MissingSpecificationError:
        raise InputError(_NO_FORMULA, 0, source.name) from None
    if read.format == "DQDIMACS":
        clauses = _read_dimacs(source.text())
        if not read.written_as_qbf:
            return clauses, "dqdimacs"
        return clauses, "qdimacs" if clauses.prefix else "cnf"
    if read.format == "DQCIR":
        return _read_qcir(source.text()), "qcir" if read.written_as_qbf else "dqcir"
    if read.format == "QAIGER":
        return _read_qaiger(source), "aig" if _is_binary(source) else "aag"
    if read.format == "DQBF" and isinstance(read.formula, QuantifierGraph):
        return _from_graph(read.formula), "dqbf"
    raise InputError(_NO_FORMULA, 0, source.name)


def _read_dimacs(text: str) -> Clauses:
    lines = [line.strip() for line in re.split(r"(?m)^\s*%", text)[0].split("\n")]
    comments = tuple(line for line in lines if line.startswith("c"))
    content = (re.split(r"[cp#]", line.lower())[0] for line in lines)
    prefix, clauses = list[Quantifier](), list[Clause]()
    for kind, numbers in _dimacs_statements(_DIMACS_TOKEN.findall(" ".join(content))):
        if kind in ("a", "e", "d"):
            prefix += declared(kind, numbers)
        else:
            clauses.append(Xor(numbers) if kind == "x" else tuple(numbers))
    return Clauses(tuple(prefix), tuple(clauses), comments)


def _dimacs_statements(tokens: list[str]) -> Iterator[tuple[str, list[int]]]:
    """Each with its letter, if it has one. The next letter, or the end, stands in for a missing 0."""
    kind, numbers = "", list[int]()
    for token in tokens:
        if token.isalpha():
            if numbers:
                yield kind, numbers
            kind, numbers = token, []
        elif int(token):
            numbers.append(int(token))
        else:
            yield kind, numbers
            kind, numbers = "", []
    if numbers:
        yield kind, numbers


def _read_qcir(text: str) -> Gates:
    number: dict[str, int] = defaultdict(count(1).__next__)

    def literals(listed: str) -> list[Literal]:
        words = filter(None, map(str.strip, listed.split(",")))
        return [-number[word[1:].strip()] if word.startswith("-") else number[word] for word in words]

    prefix, gates, output, negated = list[Quantifier](), dict[int, Gate](), 0, set[int]()
    for name, keyword, arguments in _QCIR_STATEMENT.findall(re.sub(r"#.*", "", text)):
        keyword = keyword.lower()
        if keyword == "output":
            (output,) = literals(arguments)
        elif not name:
            prefix += declared(_QCIR_KINDS[keyword], literals(arguments))
        elif keyword in _QCIR_KINDS:
            variables, body = map(literals, arguments.split(";"))
            gates[number[name]] = Gate("quantified", tuple(body), tuple(declared(_QCIR_KINDS[keyword], variables)))
        else:
            gates[number[name]] = Gate(_NEGATED.get(keyword, keyword), tuple(literals(arguments)))
            if keyword in _NEGATED:
                negated.add(number[name])

    def signed(literal: Literal) -> Literal:
        return -literal if abs(literal) in negated else literal

    gates = {node: gate._replace(operands=tuple(map(signed, gate.operands))) for node, gate in gates.items()}
    header = re.match(r"\s*(#\w?QCIR\S*)([ \t]+[0-9])?", text, re.IGNORECASE)
    write = partial(write_qcir, header=header[1] if header else "#QCIR-G14", counted=bool(header and header[2]))
    return Gates(tuple(prefix), _in_order(gates), signed(output), {node: name for name, node in number.items()}, write)


def _in_order(gates: dict[int, Gate]) -> dict[int, Gate]:
    order = children_first(list(gates), lambda node: [abs(x) for x in gates[node].operands if abs(x) in gates])
    return {node: gates[node] for node in order}


def _is_binary(source: Source) -> bool:
    return source.data.startswith(b"aig") or ".aig." in source.name.lower()


def _read_qaiger(source: Source) -> Gates:
    aiger = read_aiger(source).renumbered()
    false = len(aiger.inputs) + len(aiger.gates) + 1  # The constant becomes a gate without operands.

    def literal(code: int) -> Literal:
        node = code // 2 or false
        return -node if code % 2 == 1 else node

    gates = {literal(code): Gate("and", tuple(map(literal, operands))) for code, operands in aiger.gates.items()}
    output = literal(aiger.outputs[0].code)
    if abs(output) == false or any(abs(x) == false for gate in gates.values() for x in gate.operands):
        gates = {false: Gate("or", ()), **gates}
    names, levels = {node: f"g{node}" for node in gates}, {}
    for port in aiger.inputs:
        level, names[literal(port.code)] = (port.name or "").split(" ", 1)
        levels[literal(port.code)] = int(level)
    prefix = tuple(Quantifier("a" if levels[v] % 2 == 1 else "e", v) for v in sorted(levels, key=levels.__getitem__))
    return Gates(prefix, gates, output, names, partial(write_qaiger, binary=_is_binary(source)))


def _from_graph(graph: QuantifierGraph) -> Gates:
    gates, node_of, fresh = dict[int, Gate](), dict[int, int](), count(len(graph.names))

    def added(gate: Gate) -> int:
        node = next(fresh)
        gates[node] = gate
        return node

    def literal(edge: EdgeId) -> Literal:
        record = graph.edges[edge]
        node = node_of[record.gate] if record.gate else record.variable
        body = -node if record.negated else node
        bound = [Quantifier("a", x) for x in members(record.bound & graph.universals)]
        for y in members(record.bound & ~graph.universals):
            bound.append(Quantifier("d", y, tuple(members(graph.binders[edge, y].dependencies))))
        return added(Gate("quantified", (body,), tuple(bound))) if bound else body

    for gate in graph.bottom_up():
        record = graph.gates[gate]
        node_of[gate] = added(Gate("and" if record.is_and else "or", tuple(map(literal, record.children))))
    output = literal(ROOT)
    prefix: tuple[Quantifier, ...] = ()
    if graph.edges[ROOT].bound:
        _, (output,), prefix = gates.pop(output)
    wanted = dict(enumerate(graph.names)) | {node: f"g{node}" for node in gates}
    return Gates(prefix, gates, output, _distinct(wanted), write_dqbf)


def _distinct(wanted: dict[int, str]) -> dict[int, str]:
    owner: dict[str, int] = {}
    for node, name in wanted.items():
        while name in owner:
            name += "'"
        owner[name] = node
    return {node: name for name, node in owner.items()}
