"""The user's own file, changed as an explanation advises. Each mend is read back before it is shown."""

import os
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from difflib import unified_diff
from itertools import count

from dqviz.backends.sat import Prover
from dqviz.explanations import redeclaring, rewiring
from dqviz.explanations.case import Case
from dqviz.explanations.findings import Mend, Pair
from dqviz.explanations.parts import Parts
from dqviz.explanations.redeclaring import Change, Edit, Wire
from dqviz.explanations.rewiring import NoMendError
from dqviz.explanations.variants import Pin, modules
from dqviz.formats.errors import InputError, Warnings
from dqviz.formats.netlists.languages import read_netlist
from dqviz.formats.reading import Input, read_source
from dqviz.formats.source import COMPRESSIONS, Source
from dqviz.formula.bits import has, including, members
from dqviz.formula.prefix import Prefix
from dqviz.formula.prenex import Cnf, Prenex
from dqviz.formula.types import Literal, Variable
from dqviz.problems.building import Namer
from dqviz.problems.design import Design
from dqviz.recovery.matrix import matrix_as_encoded

_LINE = re.compile(r".*\n|.+")
_CANNOT_EDIT = "it is written in a way that dqviz cannot change safely"


def mend_dependencies(case: Case, toggled: Iterable[Pair]) -> Mend:
    """Each of `toggled` is added if it is absent, and dropped if it is present."""
    prefix = case.parts.toggled(case.parts.numbered(toggled)).prefix
    return _mend(case, lambda source: _redeclared(case, source, prefix, [], []))


def mend_design(case: Case, design: Design, pins: Sequence[Pin]) -> Mend:
    return _mend(case, lambda source: (_with_wires if case.is_formula else _with_ports)(case, source, design, pins))


def _mend(case: Case, change: Callable[[Source], str]) -> Mend:
    if case.source is None:
        return Mend("", "")
    try:
        text = change(case.source)
    except NoMendError as error:
        return Mend("", "", str(error))
    return Mend(text, _diff(case.source, text))


def _diff(source: Source, text: str) -> str:
    """As `patch` takes it, for the file once it is unpacked."""
    stem, extension = os.path.splitext(source.name)
    name = stem if extension in COMPRESSIONS else source.name
    line_end = "\r\n" if name == source.name and b"\r\n" in source.data else "\n"
    old, new = (_LINE.findall(each.replace("\n", line_end)) for each in (source.text(), text))
    lines = unified_diff(old, new, name, name, n=1)
    return "".join(line if line.endswith("\n") else f"{line}\n\\ No newline at end of file\n" for line in lines)


def _read_back(source: Source, edits: list[Edit]) -> tuple[str, Input]:
    text = redeclaring.edited(source.text(), edits)
    try:
        return text, read_source(replace(source, data=text.encode()))
    except InputError:
        raise NoMendError(_CANNOT_EDIT) from None


def _with_ports(case: Case, source: Source, design: Design, pins: Sequence[Pin]) -> str:
    edit = {"BLIF": rewiring.blif_edits, "Verilog": rewiring.verilog_edits}.get(case.format)
    if edit is None:
        raise NoMendError(f"{case.format} has no ports to add")
    text, read = _read_back(source, edit(source.text(), read_netlist(source, Warnings()), design, pins))
    mended = read.problem
    added = sum(len(pin.boxes) for pin in pins)
    if not isinstance(mended, Design) or _pins_and_boxes(mended) != (
        _pins_and_boxes(design)[0] + added,
        len(design.boxes),
    ):
        raise NoMendError(_CANNOT_EDIT)
    return text


def _pins_and_boxes(design: Design) -> tuple[int, int]:
    return sum(len(box.sees) for box in design.boxes), len(design.boxes)


def _with_wires(case: Case, source: Source, design: Design, pins: Sequence[Pin]) -> str:
    """A box can depend only on universals, so any other signal gets a new one, and a premise that the two are equal."""
    formula, prefix = case.parts.formula, case.parts.prefix.copy()
    number = {prefix.names[variable]: variable for variable in prefix.variables()}
    universal = {prefix.names[x]: x for x in members(prefix.universals)}
    encoded = matrix_as_encoded(formula) if isinstance(formula, Cnf) else None
    fresh, wires, readers = _FreshNames(case), list[Wire](), _gates_above(case, encoded)
    for pin in pins:
        if len(pin.boxes) > 1:
            raise NoMendError("the constraint that makes two boxes one function would have to be written anew")
        signal = pin.signals[0]
        if signal not in universal:
            wires.append(Wire(fresh.name(f"{signal}_wire"), signal, fresh.name(f"{signal}_differs")))
            universal[signal] = prefix.add_universal(wires[-1].name)
        for output in (number[design.names[y]] for y in design.boxes[pin.boxes[0]].outputs):
            for y in (output, *readers(output)):
                prefix.dependencies[y] = including(prefix.dependencies[y], universal[signal])
    if wires and len(modules(design)) < len(design.boxes):
        raise NoMendError("a new premise would also excuse the boxes that must be one function")
    premises = []
    if wires and encoded and isinstance(formula, Cnf):
        lines = _lines_of_constraints(formula, *encoded)
        claim = fresh.name("claim") if len(lines) > 1 else ""  # So that it still reads as "a premise fails, or …".
        for name in filter(None, [*(wire.differs for wire in wires), claim]):
            prefix.add_existential(name, prefix.universals)
        premises = redeclaring.dimacs_premises(source.text(), wires, lines, claim)
    elif wires and case.format == "DQCIR":
        premises = redeclaring.qcir_premises(source.text(), wires, fresh.name("mended"))
    elif wires and case.format != "DQBF":
        raise NoMendError(_CANNOT_EDIT)
    return _redeclared(case, source, prefix, wires, premises)


def _gates_above(
    case: Case, encoded: tuple[Prenex, dict[Variable, Literal]] | None
) -> Callable[[Variable], list[Variable]]:
    """For an output of a box, the gates of a CNF that may read it."""
    if encoded is None:
        return lambda _: []
    (matrix, exact), prefix = encoded, case.parts.formula.prefix
    below = matrix.circuit.supports(exact.values())
    gates = [y for y, role in case.recovery.roles.items() if role == "gate"]
    # Of a gate that is defined one way only, no more is known than what it sees.
    return lambda y: [g for g in gates if (has(below[abs(exact[g])], y) if g in exact else prefix.sees(g, y))]


def _lines_of_constraints(cnf: Cnf, matrix: Prenex, exact: dict[Variable, Literal]) -> list[int]:
    """Of the clauses that the gates' functions do not satisfy already."""
    if len(set(cnf.lines)) < len(cnf.clauses):
        raise NoMendError("several of its clauses share a line")
    prover, lines = Prover(matrix.circuit), []
    for clause, line in zip(cnf.clauses, cnf.lines, strict=True):
        if not prover.refutes(*matrix.circuit.transfer(matrix.circuit, [-x for x in clause], exact)):
            lines.append(line)
    return lines


class _FreshNames:
    def __init__(self, case: Case) -> None:
        names = case.parts.prefix.names
        self._numbers = count(case.largest_number + 1) if all(map(str.isdecimal, names[1:])) else None
        self._names = list(names)
        self._namer = Namer(self._names)

    def name(self, wish: str) -> str:
        return str(next(self._numbers)) if self._numbers else self._names[self._namer.new_variable(wish)]


def _redeclared(case: Case, source: Source, prefix: Prefix, wires: list[Wire], premises: list[Edit]) -> str:
    parts, text = case.parts, source.text()
    sees = _dependencies(prefix)
    changed = {prefix.names[y] for y, mask in prefix.dependencies.items() if mask != parts.prefix.dependencies.get(y)}
    roles, names = case.recovery.roles, case.recovery.names
    gates = {names[y] for y in roles if roles[y] == "gate"} if roles else {prefix.names[y] for y in parts.gates}
    change = Change(sees, changed, gates, wires)
    if case.format == "DQBF":
        edits = redeclaring.dqbf_edits(text, change)
    elif case.format in ("DQDIMACS", "DQCIR"):
        edits = redeclaring.redeclared(text, case.format, change)
    else:
        raise NoMendError(f"{case.format} cannot spell out a dependency set")
    text, read = _read_back(source, [*edits, *premises])
    written = _dependencies(Parts(read.formula).prefix)
    for name, wanted in sees.items():
        if name not in written and name not in changed:
            continue
        seen = set(written.get(name, ()))
        if not (seen.issuperset(wanted) and (name in change.gates or len(seen) == len(wanted))):
            raise NoMendError(_CANNOT_EDIT)
    return text


def _dependencies(prefix: Prefix) -> dict[str, list[str]]:
    named = {mask: [prefix.names[x] for x in members(mask)] for mask in prefix.classes()}
    return {prefix.names[y]: named[mask] for y, mask in prefix.dependencies.items()}
