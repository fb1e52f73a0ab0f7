"""Verifies a certificate of any kind."""

from dqviz.checker.functions import check_functions
from dqviz.checker.logic import ONE, InvalidCertificateError, Logic
from dqviz.checker.names import all_universals
from dqviz.checker.refutation import check_refutation
from dqviz.formats.aiger import Aiger
from dqviz.formats.certificates import Certificate, Conflict
from dqviz.formula.bits import has, mask_of
from dqviz.formula.convert import Formula
from dqviz.formula.prenex import Cnf, Prenex
from dqviz.formula.unfolding import TooLargeToUnfoldError, as_prenex

__all__ = ["InvalidCertificateError", "check_certificate"]


def check_certificate(formula: Formula, certificate: Certificate) -> bool:
    """The truth value that `certificate` proves. Raises if it proves none."""
    try:
        prenex = as_prenex(formula)
    except TooLargeToUnfoldError as error:
        raise InvalidCertificateError(f"the formula is too large to check: {error}") from None
    if isinstance(certificate, Aiger):
        return check_functions(prenex, certificate)
    if isinstance(certificate, Conflict):
        _check_conflict(prenex, certificate)
    else:
        check_refutation(prenex, certificate)
    return False


def _check_conflict(formula: Cnf | Prenex, conflict: Conflict) -> None:
    prefix, logic = formula.prefix, Logic()
    universals = all_universals(prefix, conflict.universals)
    rows: dict[tuple[int, int], int] = {}
    constraints: list[int] = []
    for bits in conflict.assignments:
        true = mask_of(x for x, bit in zip(universals, bits, strict=True) if bit == "1")
        value_of = {x: ONE if has(true, x) else -ONE for x in universals}
        for y, dependencies in prefix.dependencies.items():
            if (y, true & dependencies) not in rows:
                rows[y, true & dependencies] = logic.variable()
            value_of[y] = rows[y, true & dependencies]
        constraints += logic.constraints(formula, value_of)
    if logic.satisfiable([logic.all_of(constraints)]):
        raise InvalidCertificateError("the matrix can be satisfied under all of these assignments together")
