"""dqviz explain"""

import json
from argparse import ArgumentParser, Namespace

from dqviz.cli.arguments import (
    add_formula,
    add_options,
    add_solving_limits,
    options_from,
)
from dqviz.cli.common import EXIT_CODES
from dqviz.cli.read_warnings import print_warnings_of
from dqviz.explanations.search import explain
from dqviz.explanations.wording import as_json, in_words
from dqviz.formats.source import Source


def add_arguments(parser: ArgumentParser) -> None:
    add_formula(parser)
    add_options(parser)
    add_solving_limits(parser)
    parser.add_argument("--json", action="store_true", help="print one object")
    parser.add_argument("--all", action="store_true", help="print the whole explanation, and the mend as a diff")


def run(arguments: Namespace) -> int:
    options = options_from(arguments)
    source = Source.load(arguments.file, arguments.spec)
    findings = explain(source, options, print_warnings_of, details=arguments.json or arguments.all)
    if arguments.json:
        print(json.dumps(as_json(findings)))
    else:
        print(in_words(findings, whole=arguments.all), end="")
    return EXIT_CODES[findings.verdict]
