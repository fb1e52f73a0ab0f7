"""Checking a certificate's text against a file, and showing what it says."""

from dataclasses import dataclass

from dqviz.checker.check import InvalidCertificateError, check_certificate
from dqviz.formats.aiger import Aiger
from dqviz.formats.certificates import Conflict, Refutation, read_certificate
from dqviz.formats.reading import read_source
from dqviz.formats.source import Source
from dqviz.formula.convert import Formula
from dqviz.formula.notation import pretty
from dqviz.processes.children import Child, ChildDiedError, Pipe

_MOST_ROWS = 500
_MOST_SPELLED_GATES = 12
_MOST_TABULATED_INPUTS = 6


@dataclass
class Listing:
    columns: list[str]
    rows: list[list[str]]
    total: int


@dataclass(frozen=True)
class Checked:
    problem: str  # Empty if the certificate is valid.
    verdict: bool | None = None


def verify(formula: Formula, certificate: Source) -> bool:
    """The truth value that is proved. Raises InvalidCertificateError, or InputError for a malformed one."""
    return check_certificate(formula, read_certificate(certificate))


def list_and_verify(pipe: Pipe[Listing | Checked], source: Source, certificate: str) -> None:
    parsed = read_certificate(Source("certificate", certificate.encode()))
    if isinstance(parsed, Refutation):
        pipe.send(Listing(["Refutation"], [[f"{len(parsed.lemmas):,} lemmas, the last of which is false"]], 1))
    else:
        pipe.send(_list_functions(parsed) if isinstance(parsed, Aiger) else _list_conflict(parsed))
    send_check(pipe, source, Source("certificate", certificate.encode()))


def send_check(pipe: Pipe[Checked], formula: Source | Formula, certificate: Source) -> None:
    try:
        verdict = verify(read_source(formula).formula if isinstance(formula, Source) else formula, certificate)
    except InvalidCertificateError as error:
        pipe.send(Checked(str(error)))
    else:
        pipe.send(Checked("", verdict))


def check_in_child(formula: Source | Formula, certificate: Source, seconds: float) -> Checked | None:
    """None if `seconds`, unless 0, run out first. The SAT solver would heed neither a time limit nor a signal."""
    child = Child(send_check, formula, certificate)
    try:
        return child.receive() if child.connection.poll(seconds or None) else None
    except ChildDiedError as error:
        return Checked(f"it could not be checked, since the checker {str(error).splitlines()[0]}")
    finally:
        child.kill()


def _list_conflict(conflict: Conflict) -> Listing:
    def literals(bits: str) -> str:
        return "  ".join("¬" * (bit == "0") + pretty(name) for name, bit in zip(conflict.universals, bits, strict=True))

    rows = [
        [str(n), literals(bits) or "(no universals)"] for n, bits in enumerate(conflict.assignments[:_MOST_ROWS], 1)
    ]
    return Listing(["No.", "Assignments that cannot all be satisfied"], rows, len(conflict.assignments))


def _list_functions(aiger: Aiger) -> Listing:
    name_of = {code: pretty(name or "") for code, name in aiger.inputs}
    rows = [[pretty(name or ""), _describe(aiger, code, name_of)] for code, name in aiger.outputs[:_MOST_ROWS]]
    return Listing(["Variable", "Skolem function"], rows, len(aiger.outputs))


def _describe(aiger: Aiger, code: int, name_of: dict[int, str]) -> str:
    cone: set[int] = set()
    stack = [code & ~1]
    while stack and len(cone) <= 5000:
        if (node := stack.pop()) not in cone:
            cone.add(node)
            stack += [operand & ~1 for operand in aiger.gates.get(node, ())]
    gates, inputs = sorted(cone & aiger.gates.keys()), sorted(cone & name_of.keys())
    if stack:
        return "a circuit of more than 5,000 nodes"
    if len(gates) <= _MOST_SPELLED_GATES:
        return _spell(aiger, code, name_of, "")
    if len(inputs) > _MOST_TABULATED_INPUTS:
        return f"a circuit of {len(gates):,} gates over {len(inputs)} universals"
    bits = ""
    for row in range(1 << len(inputs)):
        value = {0: 0, **{x: row >> i & 1 for i, x in enumerate(reversed(inputs))}}
        for gate in gates:
            value[gate] = all(value[operand & ~1] ^ operand & 1 for operand in aiger.gates[gate])
        bits += str(value[code & ~1] ^ code & 1) + " " * (row % 4 == 3)
    return f"table over {', '.join(name_of[x] for x in inputs)}: {bits}"


def _spell(aiger: Aiger, code: int, name_of: dict[int, str], outer: str) -> str:
    if code & ~1 not in aiger.gates:
        return ("false", "true")[code] if code < 2 else "¬" * (code & 1) + name_of[code & ~1]
    symbol = " ∨ " if code & 1 else " ∧ "
    text = symbol.join(
        _spell(aiger, operand ^ code & 1, name_of, symbol) for operand in reversed(aiger.gates[code & ~1])
    )
    return text if outer in ("", symbol) else f"({text})"
