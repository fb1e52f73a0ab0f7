"""dqviz check"""

import sys
from argparse import Namespace

from dqviz.cli.common import read_with_warnings
from dqviz.formats.source import Source
from dqviz.pipeline.verify import check_in_child


def run(arguments: Namespace) -> int:
    formula, certificate = read_with_warnings(arguments.file).formula, Source.load(arguments.certificate)
    checked = check_in_child(formula, certificate, arguments.timeout)
    if checked is None or checked.problem:
        cause = f"invalid: {checked.problem}" if checked else "not checked: the time limit was reached"
        print(f"{certificate.name}: {cause}", file=sys.stderr)
        return 1
    print(f"valid: the certificate proves the formula {'true' if checked.verdict else 'false'}")
    return 0
