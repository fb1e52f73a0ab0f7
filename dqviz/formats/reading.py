"""Finds a file's format from its content and reads it."""

import re
from dataclasses import dataclass

from dqviz.formats.errors import InputError, Warnings, located
from dqviz.formats.source import Source
from dqviz.formats.workspaces import formula_source
from dqviz.formula.convert import Formula
from dqviz.formula.prenex import Cnf, Prenex

_DIMACS_HEADER = re.compile(r"^[^\S\n]*p[^\S\n]+\w*cnf\b", re.MULTILINE | re.IGNORECASE)
_HEADER_COUNTS = re.compile(_DIMACS_HEADER.pattern + r"\s+([0-9]{1,30})\s+([0-9]{1,30})", _DIMACS_HEADER.flags)
_CONTENT_LINE = re.compile(r"^[^\S\n]*([^\s#].*)", re.MULTILINE)
_DIMACS_LINE = re.compile(r"(?:[aed]\s[\d\s]*|[-+]?\d+(?:\s+[-+]?\d+)+|0)\s*(?:\sc\b.*)?$|p\s+\w", re.IGNORECASE)
_DIMACS_COMMENT = re.compile(r"c(?![\w']*\s*(?:=\s*\w+\s*\(|[&|^∧∨⊕↔→]|<?->))", re.IGNORECASE)
_QCIR_LINE = re.compile(r"(?:forall|exists|free|depend|henkin|output)\s*\(|[^\s=]+\s*=\s*\w+\s*\(", re.IGNORECASE)
_DEPENDENCY_SET = {
    "DQDIMACS": r"(?im)^[^\S\n]*d\b",
    "DQCIR": r"(?im)^[^\S\n]*(?:depend|henkin)\s*\(",
    "DQBF": r"(?:exists|∃)[^:(∃]{0,999}\(",
}


@dataclass
class Input:
    name: str
    format: str
    formula: Formula
    warnings: list[tuple[int, str]]
    counts: tuple[int, int]  # Variables, and clauses or gates, for the solution line.
    written_as_qbf: bool  # With blocks alone, and no dependency set spelled out.

    def warning_texts(self) -> list[str]:
        return [located(self.name, line, f"warning: {text}") for line, text in self.warnings]


def detect_format(text: str) -> str:
    if _DIMACS_HEADER.search(text):
        return "DQDIMACS"
    commented = False
    for match in _CONTENT_LINE.finditer(text):
        line = match[1]
        if _QCIR_LINE.match(line):
            return "DQCIR"
        if _DIMACS_LINE.match(line):
            return "DQDIMACS"
        if not _DIMACS_COMMENT.match(line):
            return "DQCIR" if text.lstrip()[:5].upper() == "#QCIR" else "DQDIMACS" if commented else "DQBF"
        commented = True
    return "DQDIMACS"


def read_source(source: Source) -> Input:
    """A workspace stands for its formula."""
    source = formula_source(source)
    text = source.text()
    kind, warnings = detect_format(text), Warnings()
    formula: Formula
    try:
        # Importing only the reader that is needed keeps a tiny solve quick.
        if kind == "DQDIMACS":
            from dqviz.formats.dimacs import read_dimacs

            formula = read_dimacs(text, warnings)
        elif kind == "DQCIR":
            from dqviz.formats.qcir import read_qcir

            formula = read_qcir(text, warnings)
        else:
            from dqviz.formats.dqbf import read_dqbf

            formula = read_dqbf(text, warnings)
    except InputError as error:
        raise InputError(error.cause, error.line, source.name, error.column) from None
    as_qbf = not re.search(_DEPENDENCY_SET[kind], text)
    return Input(source.name, kind, formula, sorted(warnings.entries), _counts(formula, text), as_qbf)


def _counts(formula: Formula, text: str) -> tuple[int, int]:
    if isinstance(formula, Cnf):
        # QDIMACS has the solution line repeat the header.
        header = _HEADER_COUNTS.search(text)
        return (int(header[1]), int(header[2])) if header else (len(formula.prefix.names) - 1, len(formula.clauses))
    if isinstance(formula, Prenex):
        return len(formula.prefix.names) - 1, len(formula.circuit.inputs) - 1
    return len(formula.names) - 1, len(formula.gates)
