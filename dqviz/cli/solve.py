"""dqviz solve"""

import re
import sys
import time
from argparse import ArgumentParser, Namespace

from dqviz.cli.arguments import (
    add_formula,
    add_options,
    add_solving_limits,
    options_from,
)
from dqviz.cli.common import EXIT_CODES, write_statistics
from dqviz.cli.paths import add_output
from dqviz.export import CIRCUIT_FORMATS, split_extension, write_certificate, write_packed
from dqviz.formats.atomic import is_stream
from dqviz.formats.dqbf_tokens import spelled
from dqviz.formats.errors import UsageError
from dqviz.formats.reading import is_dimacs, with_unused_variables
from dqviz.formats.source import Source
from dqviz.options import ENGINES, Options
from dqviz.pipeline.complete import complete_in_child, completion_extensions
from dqviz.pipeline.events import Event, Logged, Read, Solution
from dqviz.pipeline.solve import solve
from dqviz.pipeline.statistics import StageStatistics
from dqviz.processes.endings import Ending
from dqviz.processes.system import memory_limit
from dqviz.processes.waiting import Limits, deadline_in

_PLAIN_NAME = re.compile(r'[^\s"-][^\s"]*')  # Any other is quoted, or the line would be ambiguous.
_RESULT = {True: 1, False: 0, None: -1}


def add_arguments(parser: ArgumentParser) -> None:
    add_formula(parser)
    add_options(parser)
    add_solving_limits(parser)
    parser.add_argument("--engine", choices=ENGINES)
    parser.add_argument("--no-localization", action="store_true")
    add_output(parser, "--stats", metavar="OUT.json", help="write each stage's statistics (.json or .csv)")
    add_output(parser, "--certificate", metavar="OUT", help="write Skolem functions, a conflict or a refutation")
    parser.add_argument(
        "--format",
        type=str.lower,
        choices=("json", "csv", *CIRCUIT_FORMATS),
        help="in the place of an OUT's extension",
    )
    add_output(parser, "--strategy", metavar="OUT", help="write the Herbrand functions of a false QBF, as AIGER")
    add_output(parser, "--dqrat", metavar="OUT", help="write a DQRAT proof for a false DQDIMACS or QDIMACS file")
    add_output(
        parser, "--completed", metavar="OUT", help="write the filled design (.blif, .v, .aig, .aag) or controller"
    )


def run(arguments: Namespace) -> int:
    options, source = options_from(arguments), Source.load(arguments.file, arguments.spec)
    extension = _completion_extension(arguments, source) if arguments.completed else ""
    started, limits = time.monotonic(), Limits(deadline_in(options.timeout))
    solution = _solve(source, options, arguments)
    if solution.verdict is None:
        _comment(f"unknown: {solution.reason}")
    else:
        _comment(f"decided by {solution.engine} in {solution.seconds:.2f} s")
    missing = {
        "certificate": solution.no_certificate if arguments.certificate else "",
        "strategy": solution.no_strategy,
        "V lines": solution.no_outermost,
    }
    for what, reason in missing.items():
        if reason:
            _comment(f"no {what}: {reason}")
    dqrat = None
    if arguments.dqrat:
        from dqviz.proofs.search import dqrat_for

        dqrat, remark = dqrat_for(source, solution, options, started)
        _comment(remark)
    print("s cnf", _RESULT[solution.verdict], *solution.counts)
    for name, value in _first_move(solution, source).items():
        print(f"V {'' if value else '-'}{name if _PLAIN_NAME.fullmatch(name) else spelled(name)} 0")
    sys.stdout.flush()  # The verdict stands even if a file cannot be written.
    for path, text in ((arguments.certificate, solution.certificate), (arguments.strategy, solution.strategy)):
        if path and text is not None:
            write_certificate(text, path, _circuit_extension(arguments, path))
    if dqrat is not None:
        write_packed(arguments.dqrat, dqrat.encode())
    if arguments.stats:
        write_statistics(arguments.stats, solution.stages, _about(source, solution), arguments.format)
    if arguments.completed:
        limits.megabytes = memory_limit(options.memory)
        _write_completion(source, solution, arguments.completed, extension, limits)
    return EXIT_CODES[solution.verdict]


def _solve(source: Source, options: Options, arguments: Namespace) -> Solution:
    only_to_complete = arguments.completed and not (arguments.certificate or arguments.strategy)
    is_false = False

    def listen(event: Event) -> None:
        nonlocal is_false
        is_false = is_false or (isinstance(event, Solution) and event.verdict is False)
        _print_event(event)

    return solve(
        source,
        options,
        certificate=bool(arguments.certificate or arguments.completed),
        outermost=True,
        strategy=bool(arguments.strategy),
        listen=listen,
        cancelled=lambda: only_to_complete and is_false,  # Nobody would read the refutation.
    )


def _circuit_extension(arguments: Namespace, path: str) -> str:
    """Among several circuits, --format is for those whose names do not tell."""
    own = split_extension(path)[0]
    circuits = [each for each in (arguments.certificate, arguments.strategy, arguments.completed) if each]
    if arguments.format not in CIRCUIT_FORMATS or (own in CIRCUIT_FORMATS and len(circuits) > 1):
        return own
    return str(arguments.format)


def _completion_extension(arguments: Namespace, source: Source) -> str:
    """Bad usage is told before the solve."""
    allowed = completion_extensions(source)
    if not allowed:
        raise UsageError("--completed is for a design with its --spec, or for a game")
    extension = _circuit_extension(arguments, arguments.completed)
    if not extension and is_stream(arguments.completed):
        extension = allowed[0]
    if extension not in allowed:
        listed = ", ".join(f".{each}" for each in allowed)
        raise UsageError(f"--completed {arguments.completed}: the extension must be one of {listed}")
    return extension


def _write_completion(source: Source, solution: Solution, path: str, extension: str, limits: Limits) -> None:
    if not (solution.verdict and solution.certificate):
        reason = "none exists" if solution.verdict is False else solution.no_certificate
        _comment(f"no completion: {reason}")
        return
    completed = complete_in_child(source, solution, extension, limits)
    if isinstance(completed, Ending):
        _comment(f"no completion: {completed.reason('completing')}")
        return
    _comment(completed.summary)
    write_packed(path, completed.data)


def _first_move(solution: Solution, source: Source) -> dict[str, bool]:
    if not solution.verdict or solution.no_outermost or solution.stages[0].sizes["universals"]:
        return solution.outermost
    declared = solution.counts[0]
    if declared > len(solution.outermost) and is_dimacs(source):
        return with_unused_variables(solution.outermost, declared)
    return solution.outermost


def _about(source: Source, solution: Solution) -> dict[str, object]:
    verdict = {True: "true", False: "false", None: "unknown"}[solution.verdict]
    return {
        "file": source.name,
        "verdict": verdict,
        "engine": solution.engine,
        "total_seconds": round(solution.seconds, 4),
    }


def _comment(text: str) -> None:
    for line in text.splitlines()[:1]:  # The rest of a failure is its traceback.
        print("c", line, flush=True)


def _print_event(event: Event) -> None:
    match event:
        case Read(_, warnings):
            sys.stderr.writelines(f"{warning}\n" for warning in warnings)
        case Logged(text):
            _comment(text)
        case StageStatistics(stage, seconds, _, sizes):
            _comment(f"{stage:<11}{seconds:6.2f} s  " + ", ".join(f"{count} {name}" for name, count in sizes.items()))
