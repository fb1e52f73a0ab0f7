"""Certificates: Skolem functions as ASCII AIGER, and conflicting universal assignments."""

from dataclasses import dataclass

from dqviz.formats.errors import InputError, quoted
from dqviz.formula.bits import members
from dqviz.formula.circuit import TRUE, Circuit
from dqviz.formula.prefix import Prefix

CONFLICT_HEADER = "dqviz conflict 1"


@dataclass
class Aiger:
    """AIGER literals: twice the variable, plus one if negated; 0 is false."""

    inputs: dict[str, int]
    outputs: dict[str, int]
    gates: dict[int, tuple[int, int]]


@dataclass
class Conflict:
    universals: list[str]
    assignments: list[str]  # One "0" or "1" for each universal.


def write_aiger(prefix: Prefix, circuit: Circuit, functions: dict[int, int]) -> str:
    """Pedant's convention: an input for each universal, an output for each existential."""
    universals = members(prefix.universals)
    code = {TRUE: 1, **{x: 2 * index for index, x in enumerate(universals, 1)}}
    roots = [functions[y] for y in prefix.dependencies]
    gates: list[str] = []

    def coded(literal: int) -> int:
        return code[abs(literal)] ^ (literal < 0)

    for gate in circuit.cone(roots, code):
        first, *rest = map(coded, circuit.inputs[gate])
        for other in rest:
            output = 2 * (len(universals) + len(gates) + 1)
            gates.append(f"{output} {max(first, other)} {min(first, other)}")
            first = output
        code[gate] = first
    lines = [f"aag {len(universals) + len(gates)} {len(universals)} 0 {len(roots)} {len(gates)}"]
    lines += [str(code[x]) for x in universals] + [str(coded(root)) for root in roots] + gates
    lines += [f"i{index} {prefix.names[x]}" for index, x in enumerate(universals)]
    lines += [f"o{index} {prefix.names[y]}" for index, y in enumerate(prefix.dependencies)]
    return "\n".join(lines) + "\n"


def write_conflict(prefix: Prefix, assignments: list[int]) -> str:
    """Each assignment is the mask of the universals that it makes true."""
    universals = members(prefix.universals)
    lines = [CONFLICT_HEADER, *(f"u {prefix.names[x]}" for x in universals)]
    lines += ["a " + "".join(str(mask >> x & 1) for x in universals) for mask in assignments]
    return "\n".join(lines) + "\n"


def read_certificate(text: str) -> Aiger | Conflict:
    lines = [line.strip() for line in text.split("\n")]
    if lines[0] == CONFLICT_HEADER:
        return _read_conflict(lines)
    if lines[0].startswith("aag "):
        return _read_aiger(lines)
    raise InputError(f"a certificate starts with 'aag' or '{CONFLICT_HEADER}'", 1)


def _read_conflict(lines: list[str]) -> Conflict:
    conflict = Conflict([], [])
    for number, line in enumerate(lines[1:], 2):
        kind, _, rest = line.partition(" ")
        if kind == "u" and not conflict.assignments:
            conflict.universals.append(rest)
        elif kind == "a" and len(rest) == len(conflict.universals) and not rest.strip("01"):
            conflict.assignments.append(rest)
        elif kind not in ("", "c"):
            raise InputError(f"expected 'a' and one bit for each universal but found {quoted(line)}", number)
    return conflict


def _numbers(lines: list[str], index: int, count: int) -> list[int]:
    words = lines[index].removeprefix("aag ").split() if index < len(lines) else []
    if len(words) != count or not all(word.isascii() and word.isdigit() and len(word) < 20 for word in words):
        raise InputError(f"expected {count} number(s)", min(index + 1, len(lines)))
    return list(map(int, words))


def _read_aiger(lines: list[str]) -> Aiger:
    _, input_count, latches, output_count, gate_count = _numbers(lines, 0, 5)
    if latches:
        raise InputError("Skolem functions cannot have latches", 1)
    first_gate = 1 + input_count + output_count
    ports = [_numbers(lines, index, 1)[0] for index in range(1, first_gate)]
    defined = {0}
    gates = {}
    for index in [*range(1, 1 + input_count), *range(first_gate, first_gate + gate_count)]:
        literal, *operands = _numbers(lines, index, 1 if index < first_gate else 3)
        if literal & 1 or literal in defined:
            raise InputError(f"literal {literal} cannot be defined here", index + 1)
        defined.add(literal)
        if operands:
            gates[literal] = (operands[0], operands[1])
    unnamed = {f"i{index}": literal for index, literal in enumerate(ports[:input_count])}
    unnamed |= {f"o{index}": literal for index, literal in enumerate(ports[input_count:])}
    aiger = Aiger({}, {}, gates)
    for number, line in enumerate(lines[first_gate + gate_count :], first_gate + gate_count + 1):
        if line == "c":
            break
        if line:
            port, _, name = line.partition(" ")
            table = aiger.inputs if port.startswith("i") else aiger.outputs
            if port not in unnamed or name in table:
                raise InputError(f"the symbol {quoted(line)} names no port, or repeats one", number)
            table[name] = unnamed.pop(port)
    if unnamed:
        raise InputError(f"the symbol table has no name for {next(iter(unnamed))}", len(lines))
    return aiger
