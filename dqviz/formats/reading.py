"""Finds a file's format from its content and reads it."""

import re
from dataclasses import dataclass

from dqviz.formats.errors import InputError, MissingSpecificationError, Warnings, located
from dqviz.formats.labels import labelled, labels_in
from dqviz.formats.netlists.languages import begins_as_netlist, netlist_language
from dqviz.formats.numbering import largest_number
from dqviz.formats.source import Source, is_aiger
from dqviz.formats.workspaces import formula_source
from dqviz.formula.convert import Formula, names_in
from dqviz.formula.prenex import Cnf, Prenex
from dqviz.problems.encoding import Problem, encode

_DIMACS_HEADER = re.compile(r"^[^\S\n]*p[^\S\n]+\w*cnf\b", re.MULTILINE | re.IGNORECASE)
_HEADER_COUNTS = re.compile(_DIMACS_HEADER.pattern + r"[^\S\n]+([0-9]{1,30})\s+([0-9]{1,30})", _DIMACS_HEADER.flags)
_SAMPLING_LINE = re.compile(r"^[ \t]*c[ \t]+(?:ind|p[ \t]+show)[ \t]([0-9 \t]+)$", re.MULTILINE)
_GATE_NUMBER = re.compile(r"^[^\S\n]*([0-9]+)[^\S\n]*=", re.MULTILINE)
_CONTENT_LINE = re.compile(r"^[^\S\n]*([^\s#].*)", re.MULTILINE)
_DIMACS_LINE = re.compile(
    r"(?:[aed]\s[\d\s]*|x\s*(?:-?\d+\s+)+0|[-+]?\d+(?:\s+[-+]?\d+)+|0)\s*(?:\sc\b.*)?$|p\s+\w", re.IGNORECASE
)
_WORDY_COMMENT = re.compile(r"c(?:\s|$)|\w+\s+\w", re.IGNORECASE)  # Rather than a formula with a mistake.
_QCIR_LINE = re.compile(r"(?:forall|exists|free|depend|henkin|output)\s*\(|[^\s=]+\s*=\s*\w+\s*\(", re.IGNORECASE)
_OTHER_LANGUAGES = {
    "SMT-LIB": r"\(\s*(?:set-logic|set-info|set-option|declare-(?:const|fun|sort)|define-fun|assert)\s",
    "TPTP": r"(?:fof|cnf|tff|thf|qbf)\s*\(\s*\w+\s*,\s*\w+\s*,",
    "weighted CNF": r"p\s+wcnf\s",
    "stochastic SAT (SDIMACS)": r"r\s+0?\.[0-9]+\s",
    "pseudo-Boolean (OPB)": r"\*\s*#variable=",
    "SMV": r"MODULE\s+main",
    "BTOR2": r"1\s+sort\s+bitvec",
    # Its ∃ is "?x". Its ∀ is "#x", which hides the rest of the line from us, and perhaps the whole formula.
    "Limboole's QBF syntax": r"(?:\?\s*\w|\A(?:#\w+ +)+[(?!].*\s*\Z)",
}
_DEPENDENCY_LINE = {"DQDIMACS": r"(?im)^[^\S\n]*d\b", "DQCIR": r"(?im)^[^\S\n]*(?:depend|henkin)\s*\("}
_DEPENDENCY_QUANTIFIER = r"(?:exists|∃)[^:(∃]{0,999}\("
_QUOTED_OR_COMMENT = r'("(?:[^"\\\n]|\\.)+")|#.*'
_MOST_UNUSED_VARIABLES = 1_000_000  # A header may count billions. A guess at how many lines are still of use.
_SNIFFED_CHARACTERS = 100_000  # Another language shows early, if at all.


@dataclass
class Input:
    name: str
    format: str
    formula: Formula
    warnings: list[tuple[int, str]]
    counts: tuple[int, int]  # Variables, and clauses or gates, for the solution line.
    written_as_qbf: bool  # With blocks alone, and no dependency set spelled out.
    largest_number: int  # That names a variable or a gate. What is written about this formula gives out none up to it.
    sampling_set: tuple[str, ...] = ()  # The variables that a model counter or sampler projects on.
    problem: Problem | None = None  # What the file says, if it is a design or a game. `formula` encodes it.

    def warning_texts(self) -> list[str]:
        return [located(self.name, line, f"warning: {text}") for line, text in self.warnings]


def detect_format(text: str) -> str:
    if _DIMACS_HEADER.search(text):
        return "DQDIMACS"
    first = ""
    for match in _CONTENT_LINE.finditer(text):
        line, first = match[1], first or match[1]
        if _QCIR_LINE.match(line):
            return "DQCIR"
        if _DIMACS_LINE.match(line):
            return "DQDIMACS"
        if line[0] not in "cC":
            break
    if first and text.lstrip()[:5].upper() == "#QCIR":
        return "DQCIR"
    return "DQDIMACS" if not first or _starts_with_dimacs_comment(first, text) else "DQBF"


def _starts_with_dimacs_comment(first_line: str, text: str) -> bool:
    """Rather than with a variable such as "carry"."""
    if first_line[0] not in "cC":
        return False
    if first_line.strip() in ("c", "C"):
        return True
    return _WORDY_COMMENT.match(first_line) is not None and not _is_formula(text)


def with_unused_variables(values: dict[str, bool], declared: int) -> dict[str, bool]:
    """A model of a DIMACS file with no universals, and false for the rest of the variables that its header counts."""
    if declared > len(values) + _MOST_UNUSED_VARIABLES:
        return values
    return {str(number): False for number in range(1, declared + 1)} | values


def is_dimacs(source: Source) -> bool:
    text = formula_source(source).text()
    return not begins_as_netlist(text) and detect_format(text) == "DQDIMACS"


def _is_formula(text: str) -> bool:
    try:
        _read("DQBF", text, Warnings())
    except InputError:
        return False
    return True


def _read(kind: str, text: str, warnings: Warnings) -> Formula:
    # Importing only the reader that is needed keeps a tiny solve quick.
    if kind == "DQDIMACS":
        from dqviz.formats.dimacs import read_dimacs

        return read_dimacs(text, warnings)
    if kind == "DQCIR":
        from dqviz.formats.qcir import read_qcir

        return read_qcir(text, warnings)
    from dqviz.formats.dqbf import read_dqbf

    return read_dqbf(text, warnings)


def read_source(source: Source) -> Input:
    """A workspace stands for its formula."""
    source = formula_source(source)
    text, warnings = source.text(), Warnings()
    if is_aiger(text) and not source.specification:
        return _read_aiger(source.name, text)
    if source.specification or begins_as_netlist(text):
        return _read_design(source, text)
    try:
        kind = detect_format(text)
        formula = _read(kind, text, warnings)
    except InputError as error:
        if netlist_language(text[:_SNIFFED_CHARACTERS]):
            return _read_design(source, text)
        raise _naming_the_language(error, text, source.name) from None
    names, counts = names_in(formula), _counts(formula)
    if kind == "DQDIMACS" and (header := _HEADER_COUNTS.search(text)):
        counts = int(header[1]), int(header[2])  # QDIMACS has the solution line repeat the header.
    if labels := labels_in(text, only_varname=kind == "DQBF"):
        names[:] = labelled(names, labels)
    numbers = list(names)
    if kind == "DQCIR":
        numbers += _GATE_NUMBER.findall(text)
    elif kind == "DQDIMACS":
        numbers.append(str(counts[0]))
    as_qbf = not _spells_out_dependencies(kind, text)
    sampling_set = _sampling_set(text) if kind == "DQDIMACS" else ()
    return Input(
        source.name, kind, formula, sorted(warnings.entries), counts, as_qbf, largest_number(numbers), sampling_set
    )


def _sampling_set(text: str) -> tuple[str, ...]:
    numbers = (number.lstrip("0") for line in _SAMPLING_LINE.findall(text) for number in line.split())
    return tuple(dict.fromkeys(number for number in numbers if number))


def _read_aiger(name: str, text: str) -> Input:
    from dqviz.formats.aiger import parse_aiger
    from dqviz.formats.netlists.games import game_of, is_game
    from dqviz.formats.qaiger import has_levels, read_qaiger

    try:
        aiger, warnings = parse_aiger(text), Warnings()
        if is_game(aiger):
            return _encoded(name, "AIGER", game_of(aiger, warnings), warnings)
        circuit = read_qaiger(aiger) if has_levels(aiger) else None
    except InputError as error:
        raise InputError(error.cause, error.line, name) from None
    if circuit is None:
        cause = (
            "this is AIGER but not QAIGER (no input is named 'LEVEL NAME') and no game (none is named "
            "'controllable_…'); as a design it needs a specification (--spec)"
        )
        raise MissingSpecificationError(cause, 1, name)
    return Input(name, "QAIGER", circuit, [], _counts(circuit), written_as_qbf=True, largest_number=0)


def _read_design(source: Source, text: str) -> Input:
    from dqviz.formats.netlists.designs import read_design

    language, warnings = netlist_language(text), Warnings()
    if language is None:
        cause = "this is not BLIF, bench, AIGER or Verilog, and only a design takes a specification"
        raise InputError(cause, 1, source.name)
    if source.specification is None:
        cause = f"this is a design in {language}, which needs a specification: the circuit that it must equal (--spec)"
        raise MissingSpecificationError(cause, 1, source.name)
    return _encoded(source.name, language, read_design(source, source.specification, warnings).design, warnings)


def _encoded(name: str, language: str, problem: Problem, warnings: Warnings) -> Input:
    formula = encode(problem)
    counts, largest = _counts(formula), largest_number(problem.names)
    return Input(
        name,
        language,
        formula,
        sorted(warnings.entries),
        counts,
        written_as_qbf=False,
        largest_number=largest,
        problem=problem,
    )


def _spells_out_dependencies(kind: str, text: str) -> bool:
    if kind != "DQBF":
        return re.search(_DEPENDENCY_LINE[kind], text) is not None
    without_comments = re.sub(_QUOTED_OR_COMMENT, r"\1", text)
    return re.search(_DEPENDENCY_QUANTIFIER, without_comments) is not None


def _naming_the_language(error: InputError, text: str, name: str) -> InputError:
    for language, pattern in _OTHER_LANGUAGES.items():
        if match := re.search(rf"^[^\S\n]*{pattern}", text[:_SNIFFED_CHARACTERS], re.MULTILINE):
            cause = (
                f"this looks like {language}, which dqviz does not read; "
                "it reads (D)QDIMACS, (D)QCIR, .dqbf, AIGER, BLIF, bench and Verilog"
            )
            return InputError(cause, text.count("\n", 0, match.start()) + 1, name)
    return InputError(error.cause, error.line, name, error.column)


def _counts(formula: Formula) -> tuple[int, int]:
    if isinstance(formula, Cnf):
        return len(formula.prefix.names) - 1, len(formula.clauses)
    if isinstance(formula, Prenex):
        return len(formula.prefix.names) - 1, len(formula.circuit.inputs) - 1
    return len(formula.names) - 1, len(formula.gates)
