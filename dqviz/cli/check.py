"""dqviz check"""

import sys
from argparse import ArgumentParser, Namespace

from dqviz.cli.arguments import add_formula, option_value
from dqviz.cli.common import EXIT_UNFINISHED, print_warning
from dqviz.cli.paths import add_input
from dqviz.formats.source import Source
from dqviz.pipeline.verify import check_in_child
from dqviz.processes.endings import Ending
from dqviz.processes.waiting import Limits, deadline_in


def add_arguments(parser: ArgumentParser) -> None:
    add_formula(parser)
    add_input(parser, "certificate", metavar="CERTIFICATE")
    parser.add_argument("--timeout", type=option_value("timeout"), default=0.0, metavar="SECONDS")


def run(arguments: Namespace) -> int:
    limits = Limits(deadline_in(arguments.timeout))
    formula, certificate = Source.load(arguments.file, arguments.spec), Source.load(arguments.certificate)
    checked = check_in_child(formula, certificate, limits)
    if isinstance(checked, Ending):
        print(f"{certificate.name}: not checked: {checked.reason('the checker')}", file=sys.stderr)
        return EXIT_UNFINISHED
    for warning in checked.warnings:
        print_warning(warning)
    if checked.problem:
        print(f"{certificate.name}: invalid: {checked.problem}", file=sys.stderr)
        return 1
    print(f"valid: the certificate proves the formula {'true' if checked.verdict else 'false'}")
    return 0
