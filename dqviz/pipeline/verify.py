"""Checking a certificate's text against a file."""

from dataclasses import dataclass

from dqviz.checker.check import InvalidCertificateError, check_certificate
from dqviz.formats.certificates import read_certificate
from dqviz.formats.reading import read_source
from dqviz.formats.source import Source
from dqviz.formula.convert import Formula
from dqviz.processes.children import Child, Pipe
from dqviz.processes.endings import Ending
from dqviz.processes.waiting import Limits, only_message


@dataclass(frozen=True)
class Checked:
    problem: str  # Empty if the certificate is valid.
    verdict: bool | None = None


def verify(formula: Formula, certificate: Source) -> bool:
    """The truth value that is proved. Raises InvalidCertificateError, or InputError for a malformed one."""
    return check_certificate(formula, read_certificate(certificate))


def send_check(pipe: Pipe[Checked], formula: Source | Formula, certificate: Source) -> None:
    try:
        verdict = verify(read_source(formula).formula if isinstance(formula, Source) else formula, certificate)
    except InvalidCertificateError as error:
        pipe.send(Checked(str(error)))
    else:
        pipe.send(Checked("", verdict))


def check_in_child(formula: Source | Formula, certificate: Source, limits: Limits) -> Checked | Ending:
    """In this process, the SAT solver would heed neither a time limit nor a signal."""
    return only_message(Child(send_check, formula, certificate), limits)
