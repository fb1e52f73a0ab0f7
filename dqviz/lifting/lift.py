"""Lifts a certificate through a map. It is checked against the simplified formula, and the result against the input."""

import gc
from typing import NamedTuple

from dqviz.checker.check import InvalidCertificateError, check_certificate
from dqviz.checker.names import variables_named
from dqviz.formats.aiger import Aiger, Port, aiger_of, read_aiger, write_aiger
from dqviz.formats.certificates import read_certificate
from dqviz.formats.errors import InputError, quoted
from dqviz.formats.maps import damaged, read_map, read_part
from dqviz.formats.models import is_model, read_model
from dqviz.formats.reading import read_source
from dqviz.formats.source import Source, is_aiger
from dqviz.formula.bits import has, members
from dqviz.formula.circuit import FALSE, TRUE, Circuit
from dqviz.formula.prefix import Prefix
from dqviz.formula.prenex import Cnf, Prenex
from dqviz.formula.types import Literal, Variable
from dqviz.formula.unfolding import TooLargeToUnfoldError, as_prenex
from dqviz.processes.children import Pipe


class Lifted(NamedTuple):
    name: str  # Of the input's file.
    functions: str  # As ASCII AIGER.
    model: dict[str, bool]  # If the input is a CNF without universals.


class Map(NamedTuple):
    name: str
    input: Cnf | Prenex
    simplified: Cnf | Prenex
    declared: int  # The variables that the simplified formula's header counts.
    original: dict[Variable, Variable]  # The input's variable for one of the simplified formula.
    functions: Aiger
    leaves: list[Variable]  # The input's variables for the inputs of `functions`,
    outputs: list[Variable]  # and for its outputs.


def open_map(source: Source) -> Map:
    """Raises InputError unless its parts fit each other."""
    stored = read_map(source)
    formula, _ = read_part(source, "input", stored.input, _read_formula)
    simplified, declared = read_part(source, "simplified", stored.simplified, _read_formula)
    functions = read_part(source, "functions", stored.functions, _read_circuit)
    prefix = formula.prefix
    kept = variables_named(simplified.prefix, stored.variables)
    original = dict(zip(kept, variables_named(prefix, stored.variables.values()), strict=True))
    leaves = variables_named(prefix, (port.name or "" for port in functions.inputs))
    outputs = variables_named(prefix, (port.name or "" for port in functions.outputs))
    if 0 in (*kept, *original.values(), *leaves) or sorted(outputs) != sorted(prefix.dependencies):
        raise damaged(source, "its names are not those of its formulas")
    universals = {original.get(x, 0) for x in members(simplified.prefix.universals)}
    if not universals.issubset(members(prefix.universals)):
        raise damaged(source, "a universal of the simplified formula is none of the input")
    return Map(stored.name, formula, simplified, declared, original, functions, leaves, outputs)


def _read_formula(source: Source) -> tuple[Cnf | Prenex, int]:
    read = read_source(source)
    try:
        return as_prenex(read.formula), read.counts[0]
    except TooLargeToUnfoldError as error:
        raise InputError(str(error), 1) from None


def _read_circuit(source: Source) -> Aiger:
    aiger = read_aiger(source)
    aiger.cone(aiger.roots())  # This refuses cycles and undefined literals.
    return aiger


def send_lifted(pipe: Pipe[Lifted], map_source: Source, certificate: Source) -> None:
    gc.disable()
    pipe.send(lift(map_source, certificate))


def lift(map_source: Source, certificate: Source) -> Lifted:
    """Raises InputError for a bad map, and for anything but Skolem functions of its simplified formula."""
    way = open_map(map_source)
    try:
        given = _checked_functions(way, certificate)
    except InvalidCertificateError as error:
        cause = f"this is no certificate for the simplified formula of {map_source.name}: {error}"
        raise InputError(cause, 0, certificate.name) from None
    except InputError as error:
        raise InputError(error.cause, error.line, certificate.name) from None
    prefix, circuit = way.input.prefix, Circuit()
    functions = _composed(way, given, circuit)
    aiger = aiger_of(circuit, members(prefix.universals), functions, prefix.names)
    try:
        check_certificate(way.input, aiger)
    except InvalidCertificateError as error:
        raise damaged(map_source, f"the lifted functions fail on its input: {error}") from None
    is_plain = isinstance(way.input, Cnf) and not prefix.universals
    model = {str(prefix.names[y]): function == TRUE for y, function in functions.items() if is_plain}
    return Lifted(way.name, write_aiger(aiger).decode(), model)


def _checked_functions(way: Map, source: Source) -> Aiger:
    text = source.text()
    is_answer = not is_aiger(text) and is_model(text)
    certificate = _constant_functions(way, read_model(text)) if is_answer else read_certificate(source)
    if not isinstance(certificate, Aiger):
        raise InputError("this is evidence that a formula is false; only Skolem functions can be lifted", 1)
    names = [port.name for port in certificate.outputs if port.name is not None]
    for name, variable in zip(names, variables_named(way.simplified.prefix, names), strict=True):
        if variable not in way.simplified.prefix.dependencies:
            raise InvalidCertificateError(f"output {quoted(name)} is not an existential variable")
    if not check_certificate(way.simplified, certificate):
        raise InvalidCertificateError("it has no Skolem functions")
    return certificate


def _constant_functions(way: Map, model: dict[str, bool]) -> Aiger:
    """Solvers add the numbers that no clause uses, and leave out variables that may have either value."""
    prefix = way.simplified.prefix
    if prefix.universals:
        raise InvalidCertificateError("that has universals, so it takes Skolem functions and not a model")
    for name in sorted(model.keys() - set(prefix.names), key=int):
        if int(name) > way.declared:
            raise InvalidCertificateError(f"that has no variable {name}")
    names = [prefix.names[y] for y in prefix.dependencies]
    return Aiger(outputs=[Port(1 if model.get(name) else 0, name) for name in names])


def _composed(way: Map, given: Aiger, circuit: Circuit) -> dict[Variable, Literal]:
    prefix = way.simplified.prefix
    inputs = _variables_at(prefix, given.inputs, members(prefix.universals))
    outputs = _variables_at(prefix, given.outputs, list(prefix.dependencies))
    kept = {way.original[y]: port for y, port in zip(outputs, given.outputs, strict=True) if y in way.original}
    wanted = Aiger(given.inputs, list(kept.values()), given.gates)
    value_of = dict(zip(kept, wanted.as_literals(circuit, [way.original[x] for x in inputs]), strict=True))
    leaves = [v if has(way.input.prefix.universals, v) else value_of.get(v, FALSE) for v in way.leaves]
    return dict(zip(way.outputs, way.functions.as_literals(circuit, leaves), strict=True))


def _variables_at(prefix: Prefix, ports: list[Port], in_order: list[Variable]) -> list[Variable]:
    """As for the checker, a port without a name stands for the variable at its place in the prefix."""
    named, by_place = variables_named(prefix, (port.name or "" for port in ports)), dict(enumerate(in_order))
    return [by_place.get(place, 0) if ports[place].name is None else v for place, v in enumerate(named)]
