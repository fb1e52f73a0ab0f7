"""Writing a formula in the format that a file name asks for."""

import os
from collections.abc import Sequence
from importlib import import_module

from dqviz.formats.aiger import read_aiger, write_aiger
from dqviz.formats.atomic import is_stream, write_atomically
from dqviz.formats.dimacs import write_dimacs
from dqviz.formats.dqbf import write_dqbf
from dqviz.formats.errors import ExportError
from dqviz.formats.latex import write_latex
from dqviz.formats.qcir import write_qcir
from dqviz.formats.source import COMPRESSIONS, Source
from dqviz.formula.convert import Formula
from dqviz.formula.graph import QuantifierGraph
from dqviz.formula.prenex import Cnf, Prenex, as_circuit, as_cnf, written_gates
from dqviz.formula.unfolding import as_linear_qbf
from dqviz.localization.eliminate import prenexed
from dqviz.localization.nnf import nnf_graph

FORMULA_FORMATS = {
    "dqdimacs": "DQDIMACS",
    "qdimacs": "QDIMACS",
    "cnf": "DIMACS",
    "dqcir": "DQCIR",
    "qcir": "QCIR",
    "dqbf": "dqviz text",
    "tex": "LaTeX",
}
CIRCUIT_FORMATS = ("aag", "aig", "blif", "v")
LINEAR_FORMATS = ("qdimacs", "qcir")
UNSOUND_NOTE = "UNSOUND: a rule was forced, so this may not be equisatisfiable with the input."
_COMMENT_SIGN = {"dqdimacs": "c", "qdimacs": "c", "cnf": "c", "tex": "%"}


def split_extension(path: str) -> tuple[str, str]:
    """Such as ("dqdimacs", ".gz"); the second is empty without compression."""
    stem, last = os.path.splitext(path.lower())
    packed = last if last in COMPRESSIONS else ""
    return (os.path.splitext(stem)[1] if packed else last).lstrip("."), packed


def formula_format(path: str, chosen: str | None = None) -> str:
    """`chosen`, or that of the extension. A stream has none, and gets DQDIMACS."""
    extension = chosen or split_extension(path)[0]
    if not extension and is_stream(path):
        extension = "dqdimacs"
    extension = {"dimacs": "cnf"}.get(extension, extension)
    if extension not in FORMULA_FORMATS:
        raise ExportError(f"{path}: the extension must be one of {', '.join('.' + name for name in FORMULA_FORMATS)}")
    return extension


def _clauses(formula: Formula, *, linear: bool = False) -> Cnf:
    if isinstance(formula, Cnf):
        return formula
    prenex = as_written_circuit(formula, linear=linear)
    cnf = as_cnf(prenex)
    # A gate's variable may as well see everything: a QBF then stays one, and no line lists its dependencies.
    gates = range(len(prenex.prefix.names), len(cnf.prefix.names))
    cnf.prefix.dependencies.update(dict.fromkeys(gates, cnf.prefix.universals))
    return cnf


def as_written_circuit(formula: Formula, *, linear: bool = False) -> Prenex:
    if isinstance(formula, Cnf):
        return as_circuit(formula)
    if isinstance(formula, QuantifierGraph):
        as_qbf = as_linear_qbf(formula) if linear and not formula.is_prenex() else None
        return as_qbf or prenexed(formula)
    return formula


def _graph(formula: Formula) -> QuantifierGraph:
    return nnf_graph(as_circuit(formula) if isinstance(formula, Cnf) else formula)


def literals_in(formula: Formula, extension: str) -> int:
    """The size of `formula` in a format: the literals of its clauses, or the operands of its gates."""
    if extension in ("dqbf", "tex"):
        return len(_graph(formula).edges) - 1
    if not extension.endswith("cir"):
        return sum(map(len, _clauses(formula).clauses))
    prenex = as_written_circuit(formula)
    return sum(len(set(map(abs, operands))) for operands in written_gates(prenex.circuit, [prenex.root]).values())


def formula_text(
    formula: Formula, extension: str, *, unsound: bool = False, taken: int = 0, sampling_set: Sequence[str] = ()
) -> str:
    """Numbers up to `taken` are given to nothing new."""
    if extension in ("dqbf", "tex"):
        text = (write_dqbf if extension == "dqbf" else write_latex)(_graph(formula))
    elif extension.endswith("cir"):
        text = write_qcir(as_written_circuit(formula, linear=extension in LINEAR_FORMATS), extension, taken)
    else:
        text = write_dimacs(_clauses(formula, linear=extension in LINEAR_FORMATS), extension, taken, sampling_set)
    if not unsound:
        return text
    comment = f"{_COMMENT_SIGN.get(extension, '#')} {UNSOUND_NOTE}\n"
    if extension.endswith("cir"):  # The format's own header must stay first.
        return text.replace("\n", "\n" + comment, 1)
    if extension == "tex":  # Its readers see no comment.
        return f"{comment}{UNSOUND_NOTE}\n\n{text}"
    return comment + text


def write_formula(formula: Formula, path: str, *, unsound: bool = False, taken: int = 0) -> None:
    write_packed(path, formula_text(formula, formula_format(path), unsound=unsound, taken=taken).encode())


def write_certificate(text: str, path: str, chosen: str | None = None) -> None:
    """Functions come as ASCII AIGER, and stay so unless the format or the extension is another of `CIRCUIT_FORMATS`."""
    data, extension = text.encode(), chosen or split_extension(path)[0]
    if text.startswith("aag ") and extension == "aig":
        data = write_aiger(read_aiger(Source(path, data)), binary=True)
    elif text.startswith("aag ") and extension in ("blif", "v"):
        from dqviz.formats.function_netlists import write_functions

        data = write_functions(read_aiger(Source(path, data)), extension).encode()
    write_packed(path, data)


def write_packed(path: str, data: bytes) -> None:
    if packed := split_extension(path)[1]:
        data = import_module(COMPRESSIONS[packed][0]).compress(data)
    write_atomically(path, data)
