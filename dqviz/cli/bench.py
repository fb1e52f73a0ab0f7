"""dqviz bench"""

import os
import sys
from argparse import ArgumentParser, Namespace

from dqviz.cli.arguments import add_limits, named_value, require_back_end, whole_number
from dqviz.cli.common import print_warning
from dqviz.cli.paths import add_input, add_output, refuse_overwriting
from dqviz.experiments.batch import run_batch
from dqviz.experiments.plan import (
    DEFAULT_SETTINGS,
    Batch,
    Configuration,
    find_instances,
    make_configurations,
    read_answers,
)
from dqviz.experiments.report import contradictions, report_text
from dqviz.experiments.results import Row
from dqviz.formats.errors import UsageError

_BAR_WIDTH = 24  # Characters; fits any terminal.
_PLOT_SCALE = 2.0  # Pixels per point, as for render.


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("paths", nargs="+", metavar="PATH", help="files, or folders to search")
    add_output(parser, "-o", "--output", required=True, metavar="OUT.csv", help="resumed if it exists")
    add_limits(parser, Batch.timeout, Batch.memory)
    for flag, metavar, text in (
        ("--config", "NAME=SETTINGS", "dqviz with settings such as 'engine=auto jobs=2'; repeatable"),
        ("--solver", "NAME=COMMAND", "a solver that exits 10 or 20; {} is the file; repeatable"),
    ):
        parser.add_argument(flag, action="append", default=[], type=named_value, metavar=metavar, help=text)
    add_input(
        parser, "--answers", default="", metavar="FILE", help="known answers: a file and SAT or UNSAT on each line"
    )
    add_input(
        parser, "--spec", default="", metavar="FILE", help="for designs that have none in the answers' column spec"
    )
    parser.add_argument(
        "--workers", type=whole_number, default=0, metavar="N", help="runs at once (default: fill the cores)"
    )
    parser.add_argument("--scheduler", default="", metavar="ADDRESS", help="run on this Dask cluster")
    parser.add_argument(
        "--format", type=str.lower, choices=("svg", "pdf", "png"), help="in the place of a plot's extension"
    )
    add_output(parser, "--cactus", metavar="OUT", help="write the cactus plot (.svg, .pdf or .png)")
    add_output(parser, "--scatter", metavar="OUT", help="write the scatter plot of the first two configurations")


def run(arguments: Namespace) -> int:
    configurations = _configurations(arguments)
    if not arguments.scheduler:
        for configuration in configurations:
            require_back_end(configuration.options)
    if arguments.scatter and len(configurations) < 2:
        raise UsageError("--scatter needs two configurations")
    answers = read_answers(arguments.answers, print_warning) if arguments.answers else {}
    limits = (arguments.timeout, arguments.memory, arguments.workers, arguments.scheduler)
    batch = Batch(tuple(arguments.paths), arguments.output, configurations, *limits, arguments.answers, arguments.spec)
    instances = find_instances(batch)
    refuse_overwriting(arguments, [*instances, *filter(None, instances.values())])
    rows = run_batch(batch, _show_progress)
    data_on_stdout = "-" in (arguments.output, arguments.cactus, arguments.scatter)
    print(report_text(rows, answers), end="", file=sys.stderr if data_on_stdout else sys.stdout)
    if arguments.cactus or arguments.scatter:
        _write_plots(arguments, rows, configurations)
    return 1 if contradictions(rows, answers) else 0


def _configurations(arguments: Namespace) -> tuple[Configuration, ...]:
    settings = arguments.config if arguments.config or arguments.solver else DEFAULT_SETTINGS.items()
    try:
        return make_configurations(settings, arguments.solver, local=not arguments.scheduler)
    except ValueError as error:
        raise UsageError(str(error)) from None


def _show_progress(done: int, total: int, row: Row | None) -> None:
    if sys.stderr.isatty():
        bar = ("#" * (_BAR_WIDTH * done // total)).ljust(_BAR_WIDTH, ".")
        print(f"\r[{bar}] {done}/{total}", end="\n" if done == total else "", file=sys.stderr, flush=True)
    elif row is not None:
        outcome = row.verdict if row.solved else row.status
        print(
            f"[{done}/{total}] {os.path.basename(row.file)} {row.configuration}: {outcome} {row.seconds:.2f} s",
            file=sys.stderr,
        )


def _write_plots(arguments: Namespace, rows: list[Row], configurations: tuple[Configuration, ...]) -> None:
    from dqviz.cli.pictures import save_pages
    from dqviz.drawing.canvas.palette import LIGHT
    from dqviz.drawing.output.files import Page
    from dqviz.experiments.plots import cactus_plot, scatter_plot

    if arguments.cactus:
        save_pages([Page(cactus_plot(rows))], arguments.cactus, LIGHT, _PLOT_SCALE, arguments.format)
    if arguments.scatter:
        save_pages(
            [Page(scatter_plot(rows, configurations[1].name, configurations[0].name))],
            arguments.scatter,
            LIGHT,
            _PLOT_SCALE,
            arguments.format,
        )
