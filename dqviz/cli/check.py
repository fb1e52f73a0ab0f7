"""dqviz check"""

import sys
from argparse import Namespace

from dqviz.checker.check import InvalidCertificateError
from dqviz.cli.common import read_with_warnings
from dqviz.formats.source import Source
from dqviz.pipeline.verify import verify


def run(arguments: Namespace) -> int:
    formula, certificate = read_with_warnings(arguments.file).formula, Source.load(arguments.certificate)
    try:
        verdict = verify(formula, certificate)
    except InvalidCertificateError as error:
        print(f"{certificate.name}: invalid: {error}", file=sys.stderr)
        return 1
    print(f"valid: the certificate proves the formula {'true' if verdict else 'false'}")
    return 0
