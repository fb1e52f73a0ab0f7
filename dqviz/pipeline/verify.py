"""Checking a certificate's text against a file."""

import os
import signal
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import pysolvers  # type: ignore[import-not-found]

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
    warnings: tuple[str, ...] = ()  # From reading the formula.


def verify(formula: Formula, certificate: Source) -> bool:
    """The truth value that is proved. Raises InvalidCertificateError, or InputError for a malformed one."""
    with _usual_keyboard_interrupt():
        return check_certificate(formula, read_certificate(certificate))


@contextmanager
def _usual_keyboard_interrupt() -> Iterator[None]:
    """On Ctrl-C, PySAT jumps out of a signal handler of its own. That stays installed, and SIGINT stays blocked."""
    try:
        yield
    except pysolvers.error as error:
        if "keyboard interrupt" not in str(error):  # PySAT has one type for all its errors.
            raise
        signal.signal(signal.SIGINT, signal.getsignal(signal.SIGINT))
        if os.name == "posix":
            signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
        raise KeyboardInterrupt from None


def send_check(pipe: Pipe[Checked], formula: Source | Formula, certificate: Source) -> None:
    warnings: tuple[str, ...] = ()
    if isinstance(formula, Source):
        read = read_source(formula)
        formula, warnings = read.formula, tuple(read.warning_texts())
    try:
        pipe.send(Checked("", verify(formula, certificate), warnings))
    except InvalidCertificateError as error:
        pipe.send(Checked(str(error), None, warnings))


def check_in_child(formula: Source | Formula, certificate: Source, limits: Limits) -> Checked | Ending:
    """In this process, the SAT solver would heed neither a time limit nor a signal."""
    return only_message(Child(send_check, formula, certificate), limits)
