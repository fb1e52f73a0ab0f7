"""dqviz compare"""

import json
import shutil
import sys
import textwrap
from argparse import ArgumentParser, Namespace
from collections.abc import Mapping

from dqviz.cli.arguments import add_formula, add_limits, add_options, options_from
from dqviz.cli.paths import add_output
from dqviz.cli.pictures import save_pages
from dqviz.cli.read_warnings import print_warnings_of
from dqviz.comparison.blockers import MOST_SHOWN
from dqviz.comparison.chart import draw_sizes
from dqviz.comparison.outcome import outcome_of
from dqviz.comparison.runs import DEFAULT_SECONDS, Comparison, Run, compare
from dqviz.drawing.canvas.palette import LIGHT
from dqviz.drawing.output.files import Page, picture_format
from dqviz.formats.errors import ExportError
from dqviz.formats.source import Source
from dqviz.options import Options

_CHART_SIZE = (480, 280)  # Points.
_WIDEST = 100  # Characters of a line that is still easy to read.


def add_arguments(parser: ArgumentParser) -> None:
    add_formula(parser)
    add_options(parser)
    add_limits(parser)
    parser.add_argument("--json", action="store_true", help="print one object")
    add_output(parser, "--chart", metavar="OUT", help="draw both runs' sizes over time (.svg, .pdf, .png or .tex)")


def run(arguments: Namespace) -> int:
    options = options_from(arguments, Options(timeout=DEFAULT_SECONDS))
    if arguments.chart and picture_format(arguments.chart) == "dot":  # Refused before the wait.
        raise ExportError(f"{arguments.chart}: only a graph can be written as DOT")
    comparison = compare(Source.load(arguments.file, arguments.spec), options, print_warnings_of)
    text = json.dumps(_as_json(comparison)) if arguments.json else "\n".join(_lines(comparison))
    print(text, file=sys.stderr if arguments.chart == "-" else sys.stdout)
    if arguments.chart:
        save_pages([Page(draw_sizes(comparison, *_CHART_SIZE))], arguments.chart, LIGHT, 2.0, None)
    return 0


def _as_json(comparison: Comparison) -> dict[str, object]:
    def figures(run: Run) -> dict[str, object]:
        return {"verdict": run.verdict, "seconds": round(run.seconds, 3), "peak_nodes": run.peak_nodes}

    survey = comparison.survey
    conditions = survey.conditions.most_common() if survey else []
    return {
        "with": figures(comparison.with_localization),
        "without": figures(comparison.without_localization),
        "eliminated": sum(survey.moved) if survey else None,
        "blockers": [{"condition": condition, "quantifiers": count} for condition, count in conditions],
    }


def _lines(comparison: Comparison) -> list[str]:
    outcome, survey = outcome_of(comparison), comparison.survey
    lines = [outcome.headline, _wrapped(" ".join(outcome.details))]
    if outcome.retry:
        lines.append(f"To wait longer: {_flags(outcome.retry)}")
    if not survey:
        return lines
    if survey.blockers:
        lines += ["", "What stood in the way:"]
    for number, blocker in enumerate(survey.blockers[:MOST_SHOWN], 1):
        lines.append(_wrapped(blocker.text, f"{number}. ", "   "))
        if blocker.advice:
            lines.append(_wrapped(blocker.advice, "   ", "   "))
        if blocker.retry:
            lines.append(f"   To lift this: {_flags(blocker.retry)}")
    if survey.remark:
        lines.append(_wrapped(survey.remark))
    return lines


def _wrapped(text: str, first: str = "", indent: str = "") -> str:
    """Only for a terminal, so that a script finds a sentence on one line."""
    if not sys.stdout.isatty():
        return first + text
    width = min(shutil.get_terminal_size().columns, _WIDEST)
    return textwrap.fill(text, width, initial_indent=first, subsequent_indent=indent, break_on_hyphens=False)


def _flags(values: Mapping[str, object]) -> str:
    def flag(name: str, value: object) -> str:
        if isinstance(value, bool):
            return f"--set {name}={'on' if value else 'off'}"
        return f"--timeout {value:g}" if name == "timeout" else f"--set {name}={value:g}"

    return " ".join(flag(name, value) for name, value in values.items())
