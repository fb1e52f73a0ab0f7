"""The public functions, which `dqviz` re-exports."""

import os
from dataclasses import dataclass, field, replace
from typing import Any

from dqviz.checker.check import InvalidCertificateError
from dqviz.explanations import search
from dqviz.explanations.wording import as_json, in_words
from dqviz.export import write_formula
from dqviz.formats.errors import ExportError, InputError
from dqviz.formats.reading import Input, read_source, with_unused_variables
from dqviz.formats.source import Source
from dqviz.options import Options
from dqviz.pipeline import solve as solver
from dqviz.pipeline.document import Document
from dqviz.pipeline.simplify import simplest_stage
from dqviz.pipeline.verify import verify

__all__ = [
    "Explanation", "ExportError", "Formula", "InputError", "Result",
    "check", "explain", "parse", "read", "simplify", "solve", "write",
]  # fmt: skip


class Formula:
    """An immutable DQBF, from `read`, `parse` or `simplify`."""

    def __init__(self, content: Input, *, as_written: bool = True) -> None:
        self._content = content
        self._as_written = as_written  # After simplifying, a variable that is gone is not free to have any value.

    @property
    def warnings(self) -> tuple[str, ...]:
        """What the reader tolerated, each as `FILE:LINE: warning: text`."""
        return tuple(self._content.warning_texts())


@dataclass(frozen=True)
class Result:
    verdict: bool | None  # None is "unknown".
    reason: str  # Why it is unknown, or why there is no certificate.
    certificate: str | None
    outermost: dict[str, bool] = field(default_factory=dict, compare=False)  # The winning first move of a QBF.


@dataclass(frozen=True)
class Explanation:
    """The keys of `dqviz explain --json`, each None where that has none. Its `str` is the explanation in words."""

    verdict: bool | None
    minimal: bool
    core: tuple[int, ...] | None
    missing: tuple[tuple[str, str], ...] | None
    unneeded: tuple[tuple[str, str], ...] | None
    _words: str = field(repr=False, compare=False)
    outputs: tuple[str, ...] | None = None
    needs: tuple[tuple[str, str], ...] | None = None
    play: list[dict[str, int]] | None = field(default=None, hash=False)

    def __str__(self) -> str:
        return self._words


def parse(text: str) -> Formula:
    """Read the text of a formula in any supported format. Raises `InputError`."""
    return Formula(read_source(Source("<text>", text.encode(errors="replace"))))


def read(path: str | os.PathLike[str], *, spec: str | os.PathLike[str] | None = None) -> Formula:
    """Read a file in any supported format. `spec` is the circuit that a design must equal. Raises `InputError`."""
    return Formula(read_source(Source.load(path, spec)))


def simplify(formula: Formula, *, preprocess: bool = True) -> Formula:
    """The equisatisfiable prenex formula that localization and elimination leave, never larger than `formula`."""
    document = Document(formula._content, Options(preprocess=preprocess, keep_qbf=formula._content.written_as_qbf))
    stage = simplest_stage(document, formula._content.format.lower())
    return Formula(replace(formula._content, formula=document.formula_at(stage), problem=None), as_written=False)


def solve(
    formula: Formula,
    *,
    timeout: float | None = None,
    memory: int | None = None,
    jobs: int | None = None,
    engine: str = "auto",
    preprocess: bool = True,
    localization: bool = True,
    certificate: bool = False,
) -> Result:
    """Decide `formula` in child processes. The arguments are those of `dqviz solve`."""
    limits = {"timeout": timeout or 0, "memory": memory or 0, "jobs": jobs or 0}
    options = Options(preprocess=preprocess, localization=localization).changed({"engine": engine, **limits})
    solution = solver.solve(formula._content.formula, options, certificate=certificate, outermost=True)
    reason = solution.reason or solution.no_certificate
    read, values = formula._content, solution.outermost
    is_model = solution.verdict and not solution.no_outermost and not solution.stages[0].sizes["universals"]
    if is_model and read.format == "DQDIMACS" and formula._as_written:
        values = with_unused_variables(values, read.counts[0])
    return Result(solution.verdict, reason, solution.certificate, values)


def check(formula: Formula, certificate: str | bytes) -> bool:
    """Whether `certificate` proves `formula` true or false. Raises `InputError` if it is no certificate at all."""
    data = certificate.encode(errors="replace") if isinstance(certificate, str) else certificate
    try:
        verify(formula._content.formula, Source("<certificate>", data))
    except InvalidCertificateError:
        return False
    return True


def explain(
    formula: Formula, *, timeout: float | None = None, memory: int | None = None, jobs: int | None = None
) -> Explanation:
    """Why `formula` is true or false, worked out in child processes as by `dqviz explain`."""
    limits = {"timeout": timeout or 0, "memory": memory or 0, "jobs": jobs or 0}
    found = search.explain(formula._content, Options().changed(limits))
    core, missing, unneeded = found.core, found.missing, found.unneeded
    parts = (core.positions if core else None, missing.pairs if missing else None, unneeded.pairs if unneeded else None)
    keys: dict[str, Any] = as_json(found)
    outputs, needs = keys.get("outputs"), keys.get("needs")
    return Explanation(
        found.verdict,
        found.minimal,
        *parts,
        in_words(found),
        None if outputs is None else tuple(outputs),
        None if needs is None else tuple((box, signal) for box, signal in needs),
        keys.get("play"),
    )


def write(formula: Formula, path: str | os.PathLike[str]) -> None:
    """Write `formula` in the format of the extension. Raises `ExportError`."""
    write_formula(formula._content.formula, os.fspath(path), taken=formula._content.largest_number)
