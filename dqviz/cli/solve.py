"""dqviz solve"""

import re
import sys
from argparse import Namespace

from dqviz.cli.arguments import options_from
from dqviz.cli.common import EXIT_CODES, write_statistics
from dqviz.export import write_certificate
from dqviz.formats.dqbf_tokens import spelled
from dqviz.formats.source import Source
from dqviz.pipeline.events import Event, Logged, Read, Solution
from dqviz.pipeline.solve import solve
from dqviz.pipeline.statistics import StageStatistics

_PLAIN_NAME = re.compile(r'[^\s"-][^\s"]*')  # Any other is quoted, or the line would be ambiguous.
_RESULT = {True: 1, False: 0, None: -1}


def run(arguments: Namespace) -> int:
    options, source = options_from(arguments), Source.load(arguments.file)
    solution = solve(
        source, options, bool(arguments.certificate), True, _print_event, strategy=bool(arguments.strategy)
    )
    if solution.verdict is None:
        _comment(f"unknown: {solution.reason}")
    else:
        _comment(f"decided by {solution.engine} in {solution.seconds:.2f} s")
    missing = {
        "certificate": solution.no_certificate,
        "strategy": solution.no_strategy,
        "V lines": solution.no_outermost,
    }
    for what, reason in missing.items():
        if reason:
            _comment(f"no {what}: {reason}")
    print("s cnf", _RESULT[solution.verdict], *solution.counts)
    for name, value in solution.outermost.items():
        print(f"V {'' if value else '-'}{name if _PLAIN_NAME.fullmatch(name) else spelled(name)} 0")
    sys.stdout.flush()  # The verdict stands even if a file cannot be written.
    for path, text in ((arguments.certificate, solution.certificate), (arguments.strategy, solution.strategy)):
        if text is not None:
            write_certificate(text, path, arguments.format if arguments.format in ("aag", "aig") else None)
    if arguments.stats:
        write_statistics(arguments.stats, solution.stages, _about(source, solution), arguments.format)
    return EXIT_CODES[solution.verdict]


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
