"""dqviz render"""

import sys
from argparse import ArgumentParser, Namespace
from contextlib import closing

from dqviz.cli.arguments import add_formula, add_options, options_from, whole_number
from dqviz.cli.common import read_with_warnings
from dqviz.cli.paths import add_output
from dqviz.cli.pictures import save_pages
from dqviz.cli.state import add_state, go_to_state, load_source, open_document
from dqviz.cli.window import missing_libraries_advice
from dqviz.drawing.canvas.palette import DARK, LIGHT
from dqviz.drawing.gates.layouts import Layouts
from dqviz.drawing.gates.picture import Highlights
from dqviz.drawing.gates.view import View, whole_view
from dqviz.drawing.illustrator import Illustrator
from dqviz.drawing.output.files import Page, picture_format
from dqviz.drawing.problem.marks import Marks
from dqviz.drawing.problem.outline import Outline
from dqviz.drawing.problem.picture import draw_design
from dqviz.drawing.timing import TimingView, draw_timing
from dqviz.formats.errors import ExportError, UsageError
from dqviz.formats.reading import Input
from dqviz.formula.circuit import TRUE
from dqviz.formula.convert import names_in
from dqviz.formula.prenex import Prenex
from dqviz.pipeline.document import Document
from dqviz.play.match import Match, NoPlayError
from dqviz.problems.design import Design
from dqviz.recovery.recover import recover
from dqviz.recovery.renaming import show_names
from dqviz.recovery.wording import sentence

_LEAST_SCALE, _MOST_SCALE = 0.1, 20  # From a thumbnail to a poster.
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
    parser.add_argument("--format", type=str.lower, metavar="EXTENSION", help="in the place of OUT's extension")
    parser.add_argument(
        "--last-step", type=whole_number, metavar="M", help="a PDF with one page a step, from --step to M"
    )
    parser.add_argument(
        "--whole", action="store_true", help="all of the graph, not just the part near the root or step"
    )
    parser.add_argument("--scale", type=float, default=2.0, help="pixels per point of a PNG (default: 2)")
    parser.add_argument("--dark", action="store_true")


def run(arguments: Namespace) -> int:
    ranged = arguments.last_step is not None
    try:
        extension = picture_format(arguments.output, 2 if ranged else 1, arguments.format)
    except ExportError as error:
        raise UsageError(str(error)) from None
    if not _LEAST_SCALE <= arguments.scale <= _MOST_SCALE:
        raise UsageError(f"--scale must be from {_LEAST_SCALE} to {_MOST_SCALE}")
    pages = [_problem_page(arguments)] if arguments.view == "problem" else _formula_pages(arguments)
    save_pages(pages, arguments.output, DARK if arguments.dark else LIGHT, arguments.scale, extension)
    return 0


def _problem_page(arguments: Namespace) -> Page:
    if (arguments.stage, arguments.step, arguments.last_step) != (None, None, None):
        raise UsageError("the problem is the same at every stage; leave out --stage, --step and --last-step")
    read = read_with_warnings(load_source(arguments))
    recovery = recover(read)
    if recovery.problem is None:
        raise ExportError(f"{read.name}: {sentence(recovery)} Use --view gates or --view scopes.")
    if isinstance(recovery.problem, Design):
        return draw_design(Outline(recovery.problem), Marks(), whole=arguments.whole)
    try:
        match = Match(recovery.problem, options_from(arguments))
        match.play_out()
    except NoPlayError as error:
        raise ExportError(f"{read.name}: {error}") from None
    return Page(draw_timing(match.position(), TimingView(whole=arguments.whole)))


def _label_by_role(read: Input) -> None:
    show_names(recover(read), names_in(read.formula))


def _formula_pages(arguments: Namespace) -> list[Page]:
    first = arguments.step or 0
    ranged = arguments.last_step is not None
    if ranged:
        arguments.step = arguments.last_step
    with closing(Layouts()) as layouts:
        document, workspace = open_document(arguments, load_source(arguments), after_reading=_label_by_role)
        stage = go_to_state(arguments, document, workspace)
        illustrator = Illustrator(document, layouts)
        style = View(scopes=arguments.view == "scopes", whole=arguments.whole)
        if ranged:
            pages = illustrator.step_pages(first, arguments.last_step, style)
        elif arguments.step is not None:
            pages = [illustrator.step_page(document.trace.position, style)]
        else:
            view = whole_view(document.graph_at(stage), scopes=style.scopes) if style.whole else style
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
