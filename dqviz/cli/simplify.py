"""dqviz simplify"""

import sys
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

from dqviz.cli.arguments import add_formula, add_options, option_value, options_from
from dqviz.cli.common import EXIT_UNFINISHED, print_warning, write_statistics
from dqviz.cli.paths import add_output
from dqviz.cli.state import add_state, go_to_state, load_source, open_document
from dqviz.export import LINEAR_FORMATS, as_written_circuit, formula_format, formula_text, write_packed
from dqviz.formats.errors import ExportError, UsageError
from dqviz.formats.reading import Input
from dqviz.formats.renumbering import renumbered
from dqviz.formats.source import Source
from dqviz.formula.convert import Formula, names_in
from dqviz.formula.graph import QuantifierGraph
from dqviz.formula.outermost import frozen, independent_existentials, with_block
from dqviz.formula.prenex import Cnf, Prenex
from dqviz.formula.skolem import Reconstruction
from dqviz.formula.unfolding import TooLargeToUnfoldError, as_prenex
from dqviz.lifting.mapping import map_text
from dqviz.lifting.way_back import WayBack
from dqviz.localization.eliminate import prenexed
from dqviz.pipeline.document import TRACED_STAGES, Document
from dqviz.pipeline.simplify import simplest_so_far, size_of
from dqviz.pipeline.statistics import StageStatistics
from dqviz.processes.children import Child, Pipe
from dqviz.processes.endings import Cause, Ending
from dqviz.processes.waiting import Limits, deadline_in, wait_for

_GROWTH_FOR_FEWER_VARIABLES = "10"  # A guess at what a solver that gains from fewer variables will bear.
_DIMACS_FORMATS = ("dqdimacs", "qdimacs", "cnf")
_WORK_PER_DRAFT = 5  # Work goes on this many times as long as the last draft took, so drafts cost a sixth of the time.


@dataclass(frozen=True)
class _Form:
    """All that is written and said about one state."""

    file: str
    text: str
    summary: str
    statistics: list[StageStatistics]
    map_text: str | None = None
    is_draft: bool = False


_Message = _Form | UsageError | str  # Text is a warning.


def add_arguments(parser: ArgumentParser) -> None:
    add_formula(parser)
    add_options(parser)
    formats = "the extension picks the format; - is DQDIMACS on standard output"
    add_output(parser, "-o", "--output", may_replace="file", required=True, metavar="OUT", help=formats)
    add_state(parser, "eliminate")
    parser.add_argument("--format", type=str.lower, metavar="EXTENSION", help="in the place of OUT's extension")
    parser.add_argument(
        "--keep-outermost", action="store_true", help="keep the first existential block and its winning assignments"
    )
    parser.add_argument(
        "--timeout", type=option_value("timeout"), metavar="SECONDS", help="then write the best form so far"
    )
    parser.add_argument("--fewer-variables", action="store_true", help="even if the formula grows for it")
    parser.add_argument("--renumber", action="store_true", help="universals are 1 to n, and there are no comments")
    add_output(parser, "--map", metavar="OUT", help="record the way back for Skolem functions, which lift takes")
    add_output(parser, "--stats", metavar="OUT.json", help="write each stage's statistics (.json or .csv)")


def run(arguments: Namespace) -> int:
    try:
        arguments.format = formula_format(arguments.output, arguments.format)
    except ExportError as error:
        raise UsageError(str(error)) from None
    _refuse_contradictions(arguments)
    if arguments.map:
        arguments.set.append(("distribute_exists", "off"))  # The copies have no single Skolem function.
    if arguments.fewer_variables:
        arguments.set.insert(0, ("elimination_growth", _GROWTH_FOR_FEWER_VARIABLES))
    if arguments.format in LINEAR_FORMATS:
        arguments.set.insert(0, ("keep_qbf", "on"))
    timeout = options_from(arguments).timeout
    limits, source = Limits(deadline_in(timeout)), load_source(arguments)
    form = _best_within(arguments, source, limits) if timeout else _Simplifier(arguments, source, print_warning).run()
    if isinstance(form, Ending):
        print(f"{source.name}: nothing was written: {form.reason('simplifying')}", file=sys.stderr)
        return EXIT_UNFINISHED
    if form.map_text:  # First, since the formula may replace the input.
        write_packed(arguments.map, form.map_text.encode())
    write_packed(arguments.output, form.text.encode())
    if arguments.stats:
        write_statistics(arguments.stats, form.statistics, {"file": form.file})
    print(f"{form.file}: {form.summary}", file=sys.stderr)
    return 0


def _refuse_contradictions(arguments: Namespace) -> None:
    if arguments.renumber and arguments.format not in _DIMACS_FORMATS:
        raise UsageError("--renumber is for .dqdimacs, .qdimacs and .cnf")
    if arguments.renumber and arguments.keep_outermost:
        raise UsageError("--keep-outermost keeps numbers that --renumber would change; --map records them")
    if arguments.map and arguments.format == "tex":
        raise UsageError("--map is for a format that solvers read, and not for .tex")


def _best_within(arguments: Namespace, source: Source, limits: Limits) -> _Form | Ending:
    """A step on BDDs cannot be interrupted, so a child does the work and sends drafts on its way."""
    child, draft = Child(_send_forms, arguments, source), None
    try:
        while True:
            match message := wait_for(child, limits):
                case _Form(is_draft=True):
                    draft = message
                case Ending(cause=Cause.TIME | Cause.MEMORY) if draft:
                    return replace(draft, summary=f"{draft.summary}; {message.reason('simplifying')}")
                case _Form() | Ending():
                    return message
                case UsageError():
                    raise message
                case str():
                    print_warning(message)
    finally:
        child.kill()


def _send_forms(pipe: Pipe[_Message], arguments: Namespace, source: Source) -> None:
    try:
        pipe.send(_Simplifier(arguments, source, pipe.send, pipe.send).run())
    except UsageError as error:
        pipe.send(error)


class _Simplifier:
    def __init__(
        self,
        arguments: Namespace,
        source: Source,
        warn: Callable[[str], object],
        take_draft: Callable[[_Form], object] | None = None,
    ) -> None:
        self._arguments, self._source, self._warn, self._take_draft = arguments, source, warn, take_draft
        self._way_back = WayBack()
        self._extension: str = arguments.format
        self._next_draft_at = 0.0

    def run(self) -> _Form:
        arguments = self._arguments
        document, workspace = open_document(arguments, self._source, self._warn, self._after_reading)
        if arguments.map and workspace and workspace.trace:
            raise UsageError("--map cannot go on from the steps that a workspace has stored")

        def draft() -> _Form:
            return self._form_at(document, simplest_so_far(document, self._extension), self._step_of(document))

        def after_step() -> None:
            if time.monotonic() >= self._next_draft_at:
                self._offer(draft)

        self._offer(draft)
        stage = go_to_state(arguments, document, workspace, self._warn, after_step)
        if arguments.stage is None and arguments.step is None and not arguments.fewer_variables:
            stage = simplest_so_far(document, self._extension)
        return self._form_at(document, stage, "" if arguments.step is None else self._step_of(document))

    @staticmethod
    def _step_of(document: Document) -> str:
        return f"step {document.trace.position}"

    def _after_reading(self, read: Input) -> None:
        if self._arguments.map:
            read.formula = _as_certified(read, keep_outermost=self._arguments.keep_outermost)
        if self._arguments.keep_outermost and len(_sampling_set(read)) < len(read.sampling_set):
            self._warn(f"{read.name}: warning: 'c ind' keeps only those of its variables that are outermost")
        self._offer(lambda: self._form(read, read.formula, "stage input", Reconstruction(), unsound=False))

    def _offer(self, make_draft: Callable[[], _Form]) -> None:
        if self._take_draft is None:
            return
        start = time.monotonic()
        with suppress(ExportError):  # A later state may fit the format, for instance by having no universals.
            self._take_draft(replace(make_draft(), is_draft=True))
        end = time.monotonic()
        self._next_draft_at = end + _WORK_PER_DRAFT * (end - start)

    def _form_at(self, document: Document, stage: str, step: str) -> _Form:
        state = step if step and stage in TRACED_STAGES else f"stage {stage}"
        way_back = self._way_back.from_stage(document, stage) if self._arguments.map else Reconstruction()
        form = self._form(
            document.input, document.formula_at(stage), state, way_back, unsound=document.is_unsound_at(stage)
        )
        return replace(form, statistics=document.current_statistics())

    def _form(self, read: Input, formula: Formula, state: str, way_back: Reconstruction, *, unsound: bool) -> _Form:
        if self._arguments.map and isinstance(formula, QuantifierGraph):
            formula = prenexed(formula)  # Or a certificate would speak of each binder's own variable.
        before, after = size_of(read.formula, self._extension), size_of(formula, self._extension)
        summary = (
            f"{before.universals} -> {after.universals} universals, "
            f"{before.literals} -> {after.literals} literals, after {state}"
        )
        sampling_set = []
        if self._arguments.keep_outermost:
            sampling_set = _sampling_set(read)
            formula = with_block(self._prenex(formula), list(dict.fromkeys(_outermost_names(read) + sampling_set)))
        text = formula_text(
            formula, self._extension, unsound=unsound, taken=read.largest_number, sampling_set=sampling_set
        )
        strict = renumbered(text, self._extension) if self._arguments.renumber else None
        stored = map_text(self._source, read, way_back, text, strict) if self._arguments.map else None
        return _Form(read.name, strict.text if strict else text, summary, [], stored)

    def _prenex(self, formula: Formula) -> Cnf | Prenex:
        if isinstance(formula, Cnf):
            return formula
        return as_written_circuit(formula, linear=self._extension in LINEAR_FORMATS)


def _as_certified(read: Input, *, keep_outermost: bool) -> Formula:
    """The prenex formula whose variables a certificate for the input names."""
    try:
        formula = as_prenex(read.formula)
    except TooLargeToUnfoldError as error:
        raise ExportError(f"{read.name}: there can be no map: {error}") from None
    return frozen(formula) if keep_outermost else formula


def _outermost_names(read: Input) -> list[str]:
    names = names_in(read.formula)
    return [names[y] for y in independent_existentials(read.formula)]


def _sampling_set(read: Input) -> list[str]:
    """As far as it can be kept. A variable that occurs nowhere else is free, and so outermost."""
    inner = set(names_in(read.formula)).difference(_outermost_names(read))
    return [name for name in read.sampling_set if name not in inner]
