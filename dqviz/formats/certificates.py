"""Certificates: functions as AIGER, conflicting universal assignments, and refutations by lemmas."""

from dataclasses import dataclass, field
from typing import NamedTuple

from dqviz.formats.aiger import Aiger, read_aiger
from dqviz.formats.errors import InputError, quoted
from dqviz.formats.netlists.languages import netlist_language
from dqviz.formats.source import Source
from dqviz.formula.bits import has, members
from dqviz.formula.prefix import Prefix
from dqviz.formula.types import VariableSet

CONFLICT_HEADER = "dqviz conflict 1"
REFUTATION_HEADER = "dqviz refutation 1"


@dataclass
class Conflict:
    universals: list[str]
    assignments: list[str]  # One "0" or "1" for each universal.


class Node(NamedTuple):
    existential: int  # Its number, from 1, if the node applies it to the operands; 0 for their conjunction.
    operands: tuple[int, ...]


class Instance(NamedTuple):
    lemma: int  # From 1; 0 is the matrix.
    substitution: tuple[tuple[int, int], ...] = ()  # The node of a universal, and the literal in its place.


class Lemma(NamedTuple):
    claim: int
    premises: tuple[Instance, ...]


@dataclass
class Refutation:
    """Node 1 is true, the universals follow, and then `nodes`. A literal is a node's number, or minus that."""

    universals: list[str] = field(default_factory=list)
    existentials: list[str] = field(default_factory=list)
    nodes: list[Node] = field(default_factory=list)
    lemmas: list[Lemma] = field(default_factory=list)


Certificate = Aiger | Conflict | Refutation


def write_conflict(prefix: Prefix, assignments: list[VariableSet]) -> str:
    universals = members(prefix.universals)
    lines = [CONFLICT_HEADER, *(f"u {prefix.names[x]}" for x in universals)]
    lines += ["a " + "".join("1" if has(mask, x) else "0" for x in universals) for mask in assignments]
    return "\n".join(lines) + "\n"


def write_refutation(refutation: Refutation) -> str:
    lines = [
        REFUTATION_HEADER,
        *(f"u {x}" for x in refutation.universals),
        *(f"e {y}" for y in refutation.existentials),
    ]
    for existential, operands in refutation.nodes:
        lines.append(" ".join(map(str, ("y", existential, *operands) if existential else ("g", *operands))))
    for claim, premises in refutation.lemmas:
        lines += [" ".join([f"i {lemma}", *(f"{x} {value}" for x, value in pairs)]) for lemma, pairs in premises]
        lines.append(f"l {claim}")
    return "\n".join(lines) + "\n"


def read_certificate(source: Source) -> Certificate:
    try:
        header, *lines = source.text().split("\n")
        if header.split()[:1] == ["aag"]:
            return read_aiger(source)
        # Only the left is stripped, since a name may end with a space.
        fields = enumerate((line.lstrip().partition(" ") for line in lines), 2)
        statements = [(number, kind, rest) for number, (kind, _, rest) in fields if kind not in ("", "c")]
        if header.strip() == CONFLICT_HEADER:
            return _read_conflict(statements)
        if header.strip() == REFUTATION_HEADER:
            return _read_refutation(statements)
        if netlist_language(source.text()) in ("BLIF", "Verilog"):
            from dqviz.formats.function_netlists import read_functions

            return read_functions(source)
        starts = f"'aag', 'aig', '.model', 'module', '{CONFLICT_HEADER}' or '{REFUTATION_HEADER}'"
        raise InputError(f"a certificate starts with {starts}", 1)
    except InputError as error:
        raise InputError(error.cause, error.line, source.name) from None


def _read_conflict(statements: list[tuple[int, str, str]]) -> Conflict:
    conflict = Conflict([], [])
    for number, kind, rest in statements:
        bits = rest.strip()
        if kind == "u" and not conflict.assignments:
            conflict.universals.append(rest)
        elif kind == "a" and len(bits) == len(conflict.universals) and set(bits) <= {"0", "1"}:
            conflict.assignments.append(bits)
        else:
            raise InputError(
                f"expected 'a' and one bit for each universal but found {quoted(f'{kind} {rest}')}", number
            )
    return conflict


def _read_refutation(statements: list[tuple[int, str, str]]) -> Refutation:
    refutation, premises = Refutation(), list[Instance]()
    for number, kind, rest in statements:
        if kind in ("u", "e") and not (refutation.nodes or refutation.lemmas or premises):
            (refutation.universals if kind == "u" else refutation.existentials).append(rest)
            continue
        try:
            numbers = list(map(int, rest.split()))
        except ValueError:
            raise InputError(f"expected integers but found {quoted(rest)}", number) from None
        last_universal = 1 + len(refutation.universals)
        first, literals = (numbers[0], numbers[1:]) if numbers and kind in ("y", "i") else (-1, numbers)
        if not all(0 < abs(literal) <= last_universal + len(refutation.nodes) for literal in literals):
            raise InputError("a literal names no earlier node", number)
        if kind == "g":
            refutation.nodes.append(Node(0, tuple(literals)))
        elif kind == "y" and 0 < first <= len(refutation.existentials):
            refutation.nodes.append(Node(first, tuple(literals)))
        elif kind == "i" and 0 <= first <= len(refutation.lemmas) and len(literals) % 2 == 0:
            if not all(1 < x <= last_universal for x in literals[::2]):
                raise InputError("only a universal can be substituted", number)
            premises.append(Instance(first, tuple(zip(literals[::2], literals[1::2], strict=True))))
        elif kind == "l" and len(literals) == 1:
            refutation.lemmas.append(Lemma(literals[0], tuple(premises)))
            premises.clear()
        else:
            raise InputError(f"expected a node, an instance or a lemma but found {quoted(f'{kind} {rest}')}", number)
    return refutation
