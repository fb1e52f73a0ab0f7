"""dqviz render"""

import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from contextlib import closing
from dataclasses import replace

from dqviz.cli.arguments import add_formula, add_options, add_solving_limits, whole_number
from dqviz.cli.paths import add_output
from dqviz.cli.pictures import save_pages
from dqviz.cli.state import add_state, go_to_state, load_source, open_document
from dqviz.cli.window import missing_libraries_advice
from dqviz.debugger.storage.workspace import Workspace
from dqviz.drawing.canvas.palette import DARK, LIGHT
from dqviz.drawing.figure import LEAST_TEXT, WIDTHS, FigureSize, fitted, parse_width
from dqviz.drawing.gates.layouts import Layouts
from dqviz.drawing.gates.picture import Highlights
from dqviz.drawing.gates.view import View, whole_view
from dqviz.drawing.illustrator import Illustrator
from dqviz.drawing.output.files import Page, picture_format
from dqviz.formats.errors import ExportError, UsageError
from dqviz.formula.circuit import TRUE
from dqviz.formula.prenex import Prenex
from dqviz.pipeline.document import Document

_LEAST_SCALE, _MOST_SCALE = 0.1, 20  # From a thumbnail to a poster.
_TEXT_SIZES = 1, 100  # Points, likewise.
_MOST_RECOGNIZED = 50_000  # Clauses or gates. Finding the roles of more would keep a picture waiting for seconds.
_REMEDY = "To see its gates, use --no-preprocess or --stage input."


def add_arguments(parser: ArgumentParser) -> None:
    add_formula(parser)
    add_options(parser)
    add_output(parser, "-o", "--output", required=True, metavar="OUT", help=".svg, .png, .pdf, .dot or .tex (TikZ)")
    add_state(parser, "macrogates")
    parser.add_argument(
        "--view",
        choices=("gates", "scopes", "problem"),
        default="gates",
        help="the gates (default), the tree of quantifier scopes, or the circuit or game behind the formula",
    )
    parser.add_argument(
        "--explain",
        action="store_true",
        help="with --view problem: solve it, and show the verdict and what is to blame",
    )
    add_solving_limits(parser)
    parser.add_argument("--format", type=str.lower, metavar="EXTENSION", help="in the place of OUT's extension")
    parser.add_argument(
        "--last-step", type=whole_number, metavar="M", help="a PDF with one page a step, from --step to M"
    )
    parser.add_argument(
        "--whole", action="store_true", help="all of the graph, not just the part near the root or step"
    )
    parser.add_argument("--before-after", action="store_true", help="both states of --step in one picture")
    parser.add_argument("--no-gate-names", action="store_true", help="leave out g1, g2 and so on")
    parser.add_argument(
        "--width", type=_width, metavar="W", help=f"as printed: {', '.join(WIDTHS)}, or a length such as 8.5cm"
    )
    parser.add_argument(
        "--least-text", type=float, metavar="POINTS", help=f"with --width: the smallest text (default: {LEAST_TEXT})"
    )
    parser.add_argument("--fold", action="store_true", help="with --width: fold the gates that do not fit")
    parser.add_argument("--scale", type=float, default=2.0, help="pixels per point of a PNG (default: 2)")
    parser.add_argument("--dark", action="store_true")


def _width(text: str) -> float:
    try:
        return parse_width(text)
    except ValueError as error:
        raise ArgumentTypeError(str(error)) from None


def _figure_size(arguments: Namespace, extension: str) -> FigureSize | None:
    if arguments.width is None:
        if arguments.fold or arguments.least_text is not None:
            raise UsageError("--least-text and --fold need --width")
        return None
    if extension == "dot":
        raise UsageError("DOT is laid out by whoever reads it, and has no --width")
    least_text = LEAST_TEXT if arguments.least_text is None else arguments.least_text
    smallest, largest = _TEXT_SIZES
    if not smallest <= least_text <= largest:
        raise UsageError(f"--least-text must be from {smallest} to {largest}")
    return FigureSize(arguments.width, least_text, fold=arguments.fold)


def run(arguments: Namespace) -> int:
    ranged = arguments.last_step is not None
    try:
        extension = picture_format(arguments.output, 2 if ranged else 1, arguments.format)
    except ExportError as error:
        raise UsageError(str(error)) from None
    if not _LEAST_SCALE <= arguments.scale <= _MOST_SCALE:
        raise UsageError(f"--scale must be from {_LEAST_SCALE} to {_MOST_SCALE}")
    if arguments.before_after and (ranged or not arguments.step):
        raise UsageError("--before-after needs --step, from 1, and no --last-step")
    if arguments.explain and arguments.view != "problem":
        raise UsageError("--explain needs --view problem")
    if not arguments.explain and (arguments.timeout, arguments.memory, arguments.jobs) != (None, None, None):
        raise UsageError("--timeout, --memory and --jobs need --explain")
    size = _figure_size(arguments, extension)
    if arguments.view == "problem":
        from dqviz.cli.problem_page import problem_page  # It brings the solver, which the other views do not need.

        page = problem_page(arguments)
        pages = [page._replace(picture=fitted(page.picture, size)) if size else page]
    else:
        pages = _formula_pages(arguments, size)
    save_pages(pages, arguments.output, DARK if arguments.dark else LIGHT, arguments.scale, extension)
    return 0


def _label(document: Document, workspace: Workspace | None) -> None:
    """By role, and with the names that the user gave."""
    read, renamed = document.input, workspace.renamed if workspace else None
    _, size = read.counts
    if read.problem is None and size > _MOST_RECOGNIZED and not renamed:
        return
    from dqviz.recovery.recover import recover
    from dqviz.recovery.renaming import rename, show_names

    recovery = rename(recover(read), renamed.variables, renamed.boxes) if renamed else recover(read)
    show_names(recovery, *document.name_lists())


def _formula_pages(arguments: Namespace, size: FigureSize | None) -> list[Page]:
    first = arguments.step or 0
    ranged = arguments.last_step is not None
    if ranged:
        arguments.step = arguments.last_step
    with closing(Layouts(expected=arguments.view == "gates")) as layouts:
        document, workspace = open_document(arguments, load_source(arguments))
        _label(document, workspace)
        stage = go_to_state(arguments, document, workspace)
        illustrator = Illustrator(document, layouts)
        style = View(
            scopes=arguments.view == "scopes", whole=arguments.whole, names=not arguments.no_gate_names, figure=size
        )
        if ranged:
            pages = illustrator.step_pages(first, arguments.last_step, style)
        elif arguments.before_after:
            pages = [illustrator.change_page(document.trace.position, style)]
        elif arguments.step is not None:
            pages = [illustrator.step_page(document.trace.position, style)]
        else:
            view = whole_view(document.graph_at(stage), scopes=style.scopes) if style.whole else style
            view = replace(view, names=style.names, figure=size)
            pages = [illustrator.page(stage, view, Highlights())]
        if note := _note_if_decided(document, stage):
            print(f"{document.input.name}: note: {note} {_REMEDY}", file=sys.stderr)
            pages = [
                page._replace(picture=page.picture.captioned(note), caption=f"{page.caption} {note}".strip())
                for page in pages
            ]
    if layouts.failure:
        print(f"dqviz: warning: {layouts.failure}", missing_libraries_advice("offscreen"), sep="\n", file=sys.stderr)
    return pages


def _note_if_decided(document: Document, stage: str) -> str:
    """Why the picture is a bare constant."""
    if stage == "input" or "preprocess" not in document.statistics or not document.options.preprocess:
        return ""
    circuit = document.formula_at("gates")
    if not isinstance(circuit, Prenex) or abs(circuit.root) != TRUE:
        return ""
    return f"Preprocessing alone finds this formula {'true' if circuit.root == TRUE else 'false'}."
