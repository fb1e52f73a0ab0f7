"""dqviz solve"""

import sys
from argparse import Namespace

from dqviz.cli.arguments import options_from
from dqviz.cli.common import write_statistics
from dqviz.formats.atomic import write_atomically
from dqviz.formats.source import Source
from dqviz.pipeline.events import Event, Logged, Read, Solution
from dqviz.pipeline.solve import solve
from dqviz.pipeline.statistics import StageStatistics

_RESULT = {True: (1, 10), False: (0, 20), None: (-1, 0)}  # The solution line's R, and the exit code.


def run(arguments: Namespace) -> int:
    options, source = options_from(arguments), Source.load(arguments.file)
    solution = solve(source, options, certificate=bool(arguments.certificate), outermost=True, listen=_print_event)
    if solution.verdict is None:
        _comment(f"unknown: {solution.reason}")
    else:
        _comment(f"decided by {solution.engine} in {solution.seconds:.2f} s")
    if arguments.certificate and solution.certificate is None:
        _comment(f"no certificate: {solution.no_certificate}")
    result, code = _RESULT[solution.verdict]
    print("s cnf", result, *solution.counts)
    for name, value in solution.outermost.items():
        print(f"V {'' if value else '-'}{name} 0")
    sys.stdout.flush()  # The verdict stands even if a file cannot be written.
    if solution.certificate is not None:
        write_atomically(arguments.certificate, solution.certificate.encode())
    if arguments.stats:
        write_statistics(arguments.stats, solution.stages, _about(source, solution))
    return code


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
