"""The public functions, which `dqviz` re-exports."""

import os
from dataclasses import dataclass, replace

from dqviz.export import write_formula
from dqviz.formats.errors import ExportError, InputError
from dqviz.formats.reading import Input, read_source
from dqviz.formats.source import Source
from dqviz.options import Options
from dqviz.pipeline import solve as solver
from dqviz.pipeline.document import Document
from dqviz.pipeline.simplify import simplest_stage

__all__ = ["ExportError", "Formula", "InputError", "Result", "read", "simplify", "solve", "write"]


class Formula:
    """An immutable DQBF, from `read` or `simplify`."""

    def __init__(self, content: Input) -> None:
        self._content = content

    @property
    def warnings(self) -> tuple[str, ...]:
        """What the reader tolerated, each as `FILE:LINE: warning: text`."""
        return tuple(self._content.warning_texts())


@dataclass(frozen=True)
class Result:
    verdict: bool | None  # None is "unknown".
    reason: str  # Why it is unknown, or why there is no certificate.
    certificate: str | None


def read(path: str | os.PathLike[str]) -> Formula:
    """Read a file in any supported format. Raises `InputError`."""
    return Formula(read_source(Source.load(path)))


def simplify(formula: Formula, *, preprocess: bool = True) -> Formula:
    """The equisatisfiable prenex formula that localization and elimination leave, never larger than `formula`."""
    document = Document(formula._content, Options(preprocess=preprocess))
    stage = simplest_stage(document, formula._content.format.lower())
    return Formula(replace(formula._content, formula=document.formula_at(stage)))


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
    solution = solver.solve(formula._content.formula, options, certificate)
    return Result(solution.verdict, solution.reason or solution.no_certificate, solution.certificate)


def write(formula: Formula, path: str | os.PathLike[str]) -> None:
    """Write `formula` in the format of the extension. Raises `ExportError`."""
    write_formula(formula._content.formula, os.fspath(path))
