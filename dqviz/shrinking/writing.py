"""A circuit under reduction in each of its formats, gate for gate."""

from collections.abc import Iterable

from dqviz.formats.aiger import Aiger, Port, write_aiger
from dqviz.formats.dqbf_tokens import spelled
from dqviz.formula.types import Literal
from dqviz.shrinking.gates import Gates
from dqviz.shrinking.quantifiers import Quantifiers, blocks

QCIR_KEYWORDS = {"a": "forall", "e": "exists", "d": "depend", "f": "free"}


def write_qcir(circuit: Gates, *, header: str, counted: bool) -> bytes:
    """`counted` is for the cleansed form, whose header gives the largest number."""

    def listed(literals: Iterable[Literal]) -> str:
        return ", ".join(circuit.names[x] if x > 0 else f"-{circuit.names[-x]}" for x in literals)

    if counted:
        names = [circuit.names[node] for node in [*circuit.variables, *circuit.gates]]
        header += f" {max([len(names), *(int(name) for name in names if name.isdecimal())])}"
    lines = [header, *(f"{QCIR_KEYWORDS[kind]}({listed(block)})" for kind, block in blocks(circuit.prefix))]
    lines.append(f"output({listed([circuit.output])})")
    for node, (operator, operands, bound) in circuit.gates.items():
        if operator == "quantified":
            kind, variables = blocks(bound)[0] if bound else ("e", [])
            lines.append(f"{circuit.names[node]} = {QCIR_KEYWORDS[kind]}({listed(variables)}; {listed(operands)})")
        else:
            lines.append(f"{circuit.names[node]} = {operator}({listed(operands)})")
    return "\n".join([*lines, ""]).encode()


def write_qaiger(circuit: Gates, *, binary: bool) -> bytes:
    aiger, code = Aiger(), dict[int, int]()
    level = 0
    for kind, variables in blocks(circuit.prefix):
        level += 1 if (level % 2 == 0) == (kind == "a") else 2
        for variable in variables:
            code[variable] = 2 * (len(code) + 1)
            aiger.inputs.append(Port(code[variable], f"{level} {circuit.names[variable]}"))

    def coded(literal: Literal) -> int:
        return code[literal] if literal > 0 else code[-literal] ^ 1

    for node, gate in circuit.gates.items():
        operands = list(map(coded, gate.operands))
        code[node] = 2 * (len(aiger.inputs) + len(aiger.gates) + 1) if operands else 0
        if operands:
            aiger.gates[code[node]] = (max(operands), min(operands))
    aiger.outputs = [Port(coded(circuit.output))]
    return write_aiger(aiger, binary=binary)


def write_dqbf(circuit: Gates) -> bytes:
    def name(literal: Literal) -> str:
        return spelled(circuit.names[literal]) if literal > 0 else f"~{name(-literal)}"

    def quantified(prefix: Quantifiers, body: Literal) -> str:
        words = [
            f"forall {name(variable)}" if kind == "a" else f"exists {name(variable)}({', '.join(map(name, seen))})"
            for kind, variable, seen in prefix
        ]
        return f"{' '.join(words)}: {name(body)}" if words else name(body)

    lines = []
    for node, (operator, operands, bound) in circuit.gates.items():
        if operator == "quantified":
            text = quantified(bound, operands[0])
        elif operator == "and":
            text = " & ".join(map(name, operands)) or "true"
        else:
            text = " | ".join(map(name, operands)) or "false"
        lines.append(f"let {name(node)} = {text};")
    return "\n".join([*lines, quantified(circuit.prefix, circuit.output), ""]).encode()
