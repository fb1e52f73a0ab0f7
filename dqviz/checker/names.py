"""Finds the variables that a certificate names."""

from collections.abc import Iterable

from dqviz.checker.logic import InvalidCertificateError
from dqviz.formats.aiger import symbol_of
from dqviz.formula.bits import members
from dqviz.formula.prefix import Prefix
from dqviz.formula.types import Variable


def variables_named(prefix: Prefix, names: Iterable[str]) -> list[Variable]:
    """0 for an unknown name. Editors add spaces, and QAIGER's tools put a level before the name."""
    listed = list(names)
    symbols = {symbol_of(prefix.names[variable]): variable for variable in prefix.variables()}
    if all(name in symbols for name in listed):
        return [symbols[name] for name in listed]
    known = {prefix.names[variable]: variable for variable in prefix.variables()}

    def variable(name: str) -> Variable:
        level, _, rest = name.partition(" ")
        spellings = [name, name.strip(), rest.strip()] if level.isdigit() else [name, name.strip()]
        return next((known[spelling] for spelling in spellings if spelling in known), 0)

    return list(map(variable, listed))


def all_universals(prefix: Prefix, names: Iterable[str]) -> list[Variable]:
    universals = variables_named(prefix, names)
    if sorted(universals) != members(prefix.universals):
        raise InvalidCertificateError("the certificate does not list exactly the universal variables of the formula")
    return universals
