"""Writing a formula in the format that a file name asks for."""

import os
from importlib import import_module

from dqviz.formats.atomic import write_atomically
from dqviz.formats.dimacs import write_dimacs
from dqviz.formats.dqbf import write_dqbf
from dqviz.formats.errors import ExportError
from dqviz.formats.latex import write_latex
from dqviz.formats.qcir import write_qcir
from dqviz.formats.source import COMPRESSIONS
from dqviz.formula.convert import Formula
from dqviz.formula.graph import QuantifierGraph
from dqviz.formula.prenex import Cnf, Prenex, as_circuit, as_cnf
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
UNSOUND_NOTE = "UNSOUND: a rule was forced, so this may not be equisatisfiable with the input."
_COMMENT_SIGN = {"dqdimacs": "c", "qdimacs": "c", "cnf": "c", "tex": "%"}


def split_extension(path: str) -> tuple[str, str]:
    """Such as ("dqdimacs", ".gz"); the second is empty without compression."""
    stem, last = os.path.splitext(path.lower())
    packed = last if last in COMPRESSIONS else ""
    return (os.path.splitext(stem)[1] if packed else last).lstrip("."), packed


def formula_format(path: str) -> str:
    extension = "dqdimacs" if path == "-" else split_extension(path)[0]
    extension = {"dimacs": "cnf"}.get(extension, extension)
    if extension not in FORMULA_FORMATS:
        raise ExportError(f"{path}: the extension must be one of {', '.join('.' + name for name in FORMULA_FORMATS)}")
    return extension


def formula_text(formula: Formula, extension: str, unsound: bool = False) -> str:
    if extension in ("dqbf", "tex"):
        graph = nnf_graph(as_circuit(formula) if isinstance(formula, Cnf) else formula)
        text = write_dqbf(graph) if extension == "dqbf" else write_latex(graph)
    else:
        prenex = prenexed(formula) if isinstance(formula, QuantifierGraph) else formula
        if extension.endswith("cir"):
            text = write_qcir(as_circuit(prenex) if isinstance(prenex, Cnf) else prenex, extension)
        else:
            text = write_dimacs(as_cnf(prenex) if isinstance(prenex, Prenex) else prenex, extension)
    if not unsound:
        return text
    comment = f"{_COMMENT_SIGN.get(extension, '#')} {UNSOUND_NOTE}\n"
    if extension.endswith("cir"):  # The format's own header must stay first.
        return text.replace("\n", "\n" + comment, 1)
    return comment + (UNSOUND_NOTE + "\n\n") * (extension == "tex") + text


def write_formula(formula: Formula, path: str, unsound: bool = False) -> None:
    data = formula_text(formula, formula_format(path), unsound).encode()
    if packed := split_extension(path)[1]:
        data = import_module(COMPRESSIONS[packed][0]).compress(data)
    write_atomically(path, data)
