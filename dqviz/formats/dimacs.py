"""DQDIMACS, with QDIMACS and DIMACS as special cases."""

import re
from array import array
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import chain, pairwise
from typing import NamedTuple

from dqviz.formats import limits
from dqviz.formats.declarations import Declarations, without_repeats
from dqviz.formats.errors import ExportError, InputError, Warnings, quoted
from dqviz.formats.numbering import largest_number, name_comments, number_variables
from dqviz.formula.bits import mask_of, members, union
from dqviz.formula.circuit import TRUE, Circuit
from dqviz.formula.prefix import Prefix
from dqviz.formula.prenex import Clause, Cnf, Origin, Prenex, note_new_gates

_INTEGER = re.compile(r"[+-]?[0-9]{1,30}")
_HEADER = re.compile(r"p\s+(?:d?q?cnf)(?:\s+([0-9]{1,30})\s+([0-9]{1,30}))?\s*(?:c(?:\s.*)?|#.*)?", re.IGNORECASE)
_XOR_CLAUSE = re.compile(r"[xX]\s*[+-]?[0-9]")
_INLINE_COMMENT = re.compile(r"\sc(?:\s|$)|#")
# Lines that are each one clause as programs write it, or else any one line. The count bounds the copies in memory.
_PIECE = re.compile(r"(?P<plain>(?:(?:-?[1-9][0-9]{0,17}+ )++0 ?\n){1,5000}+)|.*\n?")
_FEWEST_AT_ONCE = 500  # Plain clauses. Fewer are read one by one in less time than importing `json` takes.


def read_dimacs(text: str, warnings: Warnings) -> Cnf | Prenex:
    """With XOR clauses it is a circuit, which needs no variable that the file does not have."""
    return _Reader(warnings).read(text)


def _integers(content: str, line: int) -> list[int]:
    if content.isascii() and "_" not in content:
        try:
            return list(map(int, content.split()))
        except ValueError:
            pass
    tokens = _INLINE_COMMENT.split(content, maxsplit=1)[0].split()
    for token in tokens:
        if not _INTEGER.fullmatch(token):
            raise InputError(f"expected an integer but found {quoted(token)}", line)
    return list(map(int, tokens))


class _Counts(NamedTuple):
    variables: int
    clauses: int


class _Reader:
    def __init__(self, warnings: Warnings) -> None:
        self._warnings = warnings
        self._declarations = Declarations()
        self._header_line = 0
        self._promised: _Counts | None = None
        self._clauses: list[list[int]] = []  # In the numbers of the file.
        self._lines = array("I")
        self._xors: set[int] = set()  # Positions in `_clauses`.
        self._open: list[int] = []  # A clause whose 0 has not come yet.
        self._open_lines: list[tuple[int, int]] = []  # Each line of it, and where that begins.
        self._open_block: tuple[str, list[int], int] | None = None
        self._ended = False  # By the mark "%".

    def read(self, text: str) -> Cnf | Prenex:
        lines = self._unread_lines(text)
        for line, raw in lines:
            content = raw.strip()
            kind = content[:1].lower()
            if kind in ("", "c", "#"):
                continue
            if kind == "%":
                self._ended = True
                self._skip_trailer(lines)
                break
            if kind == "p":
                self._read_header(content, line)
            elif kind in "aed" and not content[1:2].isalpha():
                self._close_unfinished_block()
                if self._clauses or self._open:
                    self._warnings.add(line, "a quantifier line after the first clause; read as part of the prefix")
                self._open_block = (kind, [], line)
                self._continue_block(_integers(content[1:], line), line)
            elif kind == "x" and _XOR_CLAUSE.match(content):
                self._read_xor(_integers(content[1:], line), line)
            elif self._open_block:
                self._continue_block(_integers(content, line), line)
            else:
                self._read_literals(_integers(content, line), line)
        return self._finish()

    def _unread_lines(self, text: str) -> Iterator[tuple[int, str]]:
        """With their numbers. Plain clauses, which are nearly all of a large file, are read here, many at a time."""
        line = 1
        for piece in _PIECE.finditer(text):
            content = piece[0].removesuffix("\n")
            count = content.count("\n") + 1
            busy = self._open or self._open_block or self._ended
            if piece["plain"] and not busy and _FEWEST_AT_ONCE <= count <= limits.MOST_CLAUSES - len(self._clauses):
                import json  # Its parser makes the numbers and their lists without a step of Python for each.

                listed = piece[0].replace(" \n", "\n").replace(" 0\n", "],[").replace(" ", ",")
                self._clauses += json.loads(f"[[{listed}]]")[:count]
                self._lines.extend(range(line, line + count))
            else:
                yield from enumerate(content.split("\n"), line)
            line += count

    def _skip_trailer(self, lines: Iterator[tuple[int, str]]) -> None:
        """SATLIB files end with "%" and "0", and that 0 is no empty clause."""
        for line, raw in lines:
            if raw.strip() not in ("", "0", "%") and raw.strip()[0] not in "cC#":
                self._warnings.add(line, "text after the '%' end mark is ignored")
                break

    def _read_header(self, content: str, line: int) -> None:
        match = _HEADER.fullmatch(content)
        if not match:
            raise InputError(f"expected 'p cnf VARIABLES CLAUSES' but found {quoted(content)}", line)
        if self._header_line:
            raise InputError(f"a second header; the first is on line {self._header_line}", line)
        self._header_line = line
        if match[1]:
            self._promised = _Counts(int(match[1]), int(match[2]))
        else:
            self._warnings.add(line, "the header has no counts of variables and clauses")

    def _read_xor(self, numbers: list[int], line: int) -> None:
        """CryptoMiniSat's clause that an odd number of its literals is true."""
        self._close_unfinished_block()
        if self._open:
            raise InputError("the clause before this XOR clause does not end with 0", line)
        if numbers[-1] != 0 or 0 in numbers[:-1]:
            raise InputError("an XOR clause takes one line, and ends with its only 0", line)
        self._xors.add(len(self._clauses))
        self._add_clause(numbers[:-1], line)

    def _continue_block(self, numbers: list[int], line: int) -> None:
        assert self._open_block
        _, variables, first_line = self._open_block
        if any(number < 0 for number in numbers):
            raise InputError(f"a negative number in the quantifier block that starts on line {first_line}", line)
        if 0 in numbers[:-1]:
            raise InputError("text after the 0 that ends a quantifier block", line)
        variables.extend(filter(None, numbers))
        if numbers[-1:] == [0]:
            if line != first_line:
                self._warnings.add(first_line, f"this quantifier block has no 0 and is read up to line {line}")
            self._close_block()

    def _close_unfinished_block(self) -> None:
        if self._open_block:
            self._warnings.add(self._open_block[2], "this quantifier block does not end with 0")
            self._close_block()

    def _close_block(self) -> None:
        assert self._open_block
        kind, variables, line = self._open_block
        self._open_block = None
        names = list(map(str, variables))
        names = names if kind == "d" else without_repeats(names, line, self._warnings)
        if kind == "a":
            self._declarations.forall(names, line)
        elif kind == "e":
            self._declarations.exists(names, line)
        elif names:
            self._declarations.depend(names[0], names[1:], line)

    def _read_literals(self, numbers: list[int], line: int) -> None:
        if not self._open and numbers and not numbers[-1] and numbers.count(0) == 1:
            self._add_clause(numbers[:-1], line)
            return
        for number in numbers:
            if not self._open_lines or self._open_lines[-1][0] != line:
                self._open_lines.append((line, len(self._open)))
            if number:
                self._open.append(number)
            else:
                self._add_clause(self._open, self._open_lines[0][0])
                self._open, self._open_lines = [], []

    def _close_last_clause(self) -> None:
        lines, starts = zip(*self._open_lines, strict=True)
        promised = self._promised.clauses if self._promised else None
        if self._clauses or len(lines) == 1 or promised == 1:
            self._warnings.add(lines[0], "the last clause does not end with 0; the file may be cut short")
            self._add_clause(self._open, lines[0])
        elif promised == len(lines):
            self._warnings.add(
                lines[0], "the lines lack their zeros; each is read as one clause, as the header suggests"
            )
            for line, (start, end) in zip(lines, pairwise([*starts, len(self._open)]), strict=True):
                self._add_clause(self._open[start:end], line)
        else:
            raise InputError("the lines lack their zeros: end each clause with 0", lines[0])

    def _add_clause(self, literals: list[int], line: int) -> None:
        if len(self._clauses) >= limits.MOST_CLAUSES:
            raise InputError(f"more clauses than the limit of {limits.MOST_CLAUSES:,}", line)
        self._clauses.append(literals)
        self._lines.append(line)

    def _finish(self) -> Cnf | Prenex:
        self._close_unfinished_block()
        if self._open:
            self._close_last_clause()
        declarations = self._declarations
        if not (self._header_line or self._clauses or declarations.line_of):
            raise InputError("the file holds no formula", 1)
        declarations.free(self._free_variables(), self._warnings if declarations.line_of else None)
        self._compare_with_header()
        prefix, number = declarations.prefix()
        dense = {int(name): variable for name, variable in number.items()}
        dense.update({-name: -variable for name, variable in dense.items()})
        if self._xors:  # In those a literal counts as often as it is written.
            return self._as_circuit(prefix, [tuple(map(dense.__getitem__, clause)) for clause in self._clauses])
        clauses = [
            (dense[clause[0]], dense[clause[1]])  # Most are binary, and this is five times as fast.
            if len(clause) == 2 and clause[0] != clause[1]
            else tuple(dict.fromkeys(map(dense.__getitem__, clause)))
            for clause in self._clauses
        ]
        return Cnf(prefix, clauses, self._lines)

    def _as_circuit(self, prefix: Prefix, clauses: list[Clause]) -> Prenex:
        circuit, conjuncts, origins = Circuit(), list[int](), dict[int, Origin]()
        for index, (clause, line) in enumerate(zip(clauses, self._lines, strict=True)):
            conjuncts.append(reduce(circuit.xor, clause, -TRUE) if index in self._xors else circuit.disjoin(clause))
            note_new_gates(origins, circuit, conjuncts[-1], Origin("", (line,)))
        return Prenex(prefix, circuit, circuit.conjoin(conjuncts), origins, tuple(conjuncts))

    def _free_variables(self) -> dict[str, int]:
        known = {sign * int(name) for name in self._declarations.line_of for sign in (1, -1)}
        if known.issuperset(chain.from_iterable(self._clauses)):
            return {}
        first_line_of: dict[int, int] = {}
        for clause, line in zip(self._clauses, self._lines, strict=True):
            if not known.issuperset(clause):
                for literal in clause:
                    if literal not in known:
                        known.update((literal, -literal))
                        first_line_of[abs(literal)] = line
        return {str(variable): line for variable, line in sorted(first_line_of.items())}

    def _compare_with_header(self) -> None:
        if not self._header_line:
            self._warnings.add(1, "there is no 'p cnf' header")
        if not self._promised:
            return
        line, (variables, clauses) = self._header_line, self._promised
        if clauses != len(self._clauses):
            hint = "; it may be cut short" if clauses > len(self._clauses) else ""
            self._warnings.add(line, f"the header promises {clauses} clauses, the file has {len(self._clauses)}{hint}")
        for name, first_line in self._declarations.line_of.items():
            if int(name) > variables:
                self._warnings.add(first_line, f"variable {name} is above the header's count of {variables}")
                break


def quantifier_blocks(prefix: Prefix) -> Iterator[tuple[str, list[int]]]:
    """The "a" and "e" blocks of a linear prefix, or else "a" and then one "d" for each existential."""
    if prefix.is_linear():
        declared = 0
        for dependencies, existentials in prefix.classes().items():
            if dependencies:
                yield "a", members(dependencies & ~declared)
            yield "e", existentials
            declared = dependencies
        if prefix.universals & ~declared:
            yield "a", members(prefix.universals & ~declared)
        return
    yield "a", members(prefix.universals)
    classes = prefix.classes()
    if prefix.universals in classes:
        yield "e", classes.pop(prefix.universals)
    for dependencies, existentials in classes.items():
        listed = members(dependencies)
        for existential in existentials:
            yield "d", [existential, *listed]


def _standard_qbf(cnf: Cnf) -> Cnf:
    """QDIMACS 1.1 wants an existential innermost block, and every variable of the prefix in some clause."""
    prefix = cnf.prefix.copy()
    unseen = set(members(prefix.universals & ~union(prefix.classes())))
    clauses = [clause for clause in cnf.clauses if len(set(map(abs, clause))) == len(set(clause))]
    while True:
        clauses = [tuple(literal for literal in clause if abs(literal) not in unseen) for clause in clauses]
        used = {abs(literal) for clause in clauses for literal in clause}
        prefix.universals &= mask_of(used)
        prefix.dependencies = {y: mask & prefix.universals for y, mask in prefix.dependencies.items() if y in used}
        unseen = set(members(prefix.universals & ~union(prefix.classes())))
        if not unseen:
            return Cnf(prefix, clauses)


def write_dimacs(cnf: Cnf, dialect: str, taken: int = 0, sampling_set: Sequence[str] = ()) -> str:
    """`dialect` is "dqdimacs", "qdimacs" or "cnf". New variables are numbered after `taken`."""
    taken = max(taken, largest_number(cnf.prefix.names))
    cnf = _standard_qbf(cnf) if dialect == "qdimacs" else cnf
    prefix, clauses = cnf.prefix, cnf.clauses
    if not clauses or () in clauses:
        # Many tools refuse an empty matrix or clause, so a constant gets one variable.
        prefix = Prefix()
        helper = prefix.add_existential("", 0)
        clauses = [(helper,), (-helper,)] if clauses else [(helper,)]
    if dialect == "qdimacs" and not prefix.is_linear():
        raise ExportError(
            "QDIMACS needs a linear prefix, and this one has incomparable sets: "
            "use .dqdimacs, or for a QBF the option keep_qbf"
        )
    if dialect == "cnf" and prefix.universals:
        raise ExportError("DIMACS has no universal variables: use .qdimacs or .dqdimacs")
    number = number_variables(prefix, taken)
    lines = [f"c {comment}" for comment in name_comments(prefix, number)]
    lines.append(f"p cnf {max(number.values())} {len(clauses)}")
    if sampling_set:
        number_of = {prefix.names[variable]: written for variable, written in number.items()}
        lines.append(f"c ind {' '.join(str(number_of[name]) for name in sampling_set)} 0")
    if dialect != "cnf":
        lines += [f"{kind} {' '.join(str(number[v]) for v in block)} 0" for kind, block in quantifier_blocks(prefix)]
    word = {sign * variable: str(sign * written) for variable, written in number.items() for sign in (1, -1)}
    lines += [" ".join([word[literal] for literal in clause]) + " 0" for clause in clauses]
    return "\n".join(lines) + "\n"
