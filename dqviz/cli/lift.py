"""dqviz lift"""

import sys
from argparse import ArgumentParser, Namespace

from dqviz.cli.arguments import add_limits
from dqviz.cli.common import EXIT_UNFINISHED
from dqviz.cli.paths import add_input, add_output
from dqviz.export import CIRCUIT_FORMATS, write_certificate
from dqviz.formats.atomic import is_appended_to
from dqviz.formats.errors import UsageError
from dqviz.formats.source import Source
from dqviz.lifting.lift import send_lifted
from dqviz.processes.children import Child
from dqviz.processes.endings import Ending
from dqviz.processes.system import memory_limit
from dqviz.processes.waiting import Limits, deadline_in, only_message


def add_arguments(parser: ArgumentParser) -> None:
    add_input(parser, "map", metavar="MAP", help="from simplify --map")
    given = "Skolem functions of the simplified formula, or a SAT solver's v lines; - is standard input"
    add_input(parser, "certificate", metavar="CERTIFICATE", help=given)
    formats = ".aig, .blif or .v; any other name is ASCII AIGER"
    add_output(parser, "-o", "--output", required=True, metavar="OUT", help=formats)
    parser.add_argument("--format", type=str.lower, choices=CIRCUIT_FORMATS, help="in the place of OUT's extension")
    add_limits(parser, timeout=0.0, memory=0)


def run(arguments: Namespace) -> int:
    if arguments.map == arguments.certificate == "-":
        raise UsageError("only one of MAP and CERTIFICATE can be standard input")
    limits = Limits(deadline_in(arguments.timeout), memory_limit(arguments.memory))
    map_source, certificate = Source.load(arguments.map), Source.load(arguments.certificate)
    lifted = only_message(Child(send_lifted, map_source, certificate), limits)
    if isinstance(lifted, Ending):
        print(f"{certificate.name}: nothing was written: {lifted.reason('lifting')}", file=sys.stderr)
        return EXIT_UNFINISHED
    write_certificate(lifted.functions, arguments.output, arguments.format)
    if lifted.model and not is_appended_to(arguments.output):
        print("v", *(name if lifted.model[name] else f"-{name}" for name in sorted(lifted.model, key=int)), 0)
    print(f"valid: the lifted functions prove {lifted.name!r} true", file=sys.stderr)
    return 0
