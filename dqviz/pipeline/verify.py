"""Checking a certificate's text against a file."""

from dataclasses import dataclass

from dqviz.checker.check import InvalidCertificateError, check_certificate
from dqviz.formats.certificates import read_certificate
from dqviz.formats.reading import read_source
from dqviz.formats.source import Source
from dqviz.formula.convert import Formula
from dqviz.processes.children import Child, ChildDiedError, Pipe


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


def check_in_child(formula: Source | Formula, certificate: Source, seconds: float) -> Checked | None:
    """None if `seconds`, unless 0, run out first. The SAT solver would heed neither a time limit nor a signal."""
    child = Child(send_check, formula, certificate)
    try:
        return child.receive() if child.connection.poll(seconds or None) else None
    except ChildDiedError as error:
        return Checked(f"it could not be checked, since the checker {str(error).splitlines()[0]}")
    finally:
        child.kill()
