"""Values for all variables of the input: those that were set, and those that follow from them."""

from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

from dqviz.drawing.gates.values import Values
from dqviz.explanations.findings import Functions
from dqviz.explanations.functions import skolem_functions
from dqviz.formats.dqbf import read_dqbf
from dqviz.formats.errors import Warnings
from dqviz.formula.circuit import TRUE, Circuit
from dqviz.formula.convert import Formula
from dqviz.formula.graph import ROOT, QuantifierGraph
from dqviz.formula.prefix import Prefix
from dqviz.formula.prenex import Cnf
from dqviz.formula.types import Literal, Variable
from dqviz.formula.unfolding import as_prenex
from dqviz.preprocess.gates import gates_as_written


class _Definitions(NamedTuple):
    circuit: Circuit
    literal_of: dict[Variable, Literal]


class Skolem(NamedTuple):
    certificate: str
    minimized: Functions  # These are shown, so they take the place of the certificate's.


class _ParsedSkolem(NamedTuple):
    source: Skolem
    certified: _Definitions
    shown: dict[str, QuantifierGraph]  # By the existential's name.


class Completer:
    def __init__(self, formula: Formula) -> None:
        self._formula = formula
        self._parsed: _ParsedSkolem | None = None

    @cached_property
    def _gates(self) -> _Definitions:
        """The variables of a CNF that its clauses define."""
        if not isinstance(self._formula, Cnf):
            return _Definitions(Circuit(), {})
        extracted = gates_as_written(self._formula)
        return _Definitions(extracted.formula.circuit, extracted.literal_of)

    @cached_property
    def _prefix(self) -> Prefix:
        return as_prenex(self._formula).prefix

    def is_gate(self, name: str) -> bool:
        return isinstance(self._formula, Cnf) and any(self._prefix.names[y] == name for y in self._gates.literal_of)

    def complete(self, given: Mapping[str, bool], skolem: Skolem | None) -> dict[str, bool]:
        """What is not given is false, unless a function or a gate defines it."""
        prefix = self._prefix
        values = {prefix.names[v]: given.get(prefix.names[v], False) for v in prefix.variables()}
        if skolem:
            if self._parsed is None or self._parsed.source != skolem:
                shown = {f.existential: read_dqbf(f.text, Warnings()) for f in skolem.minimized.listed if f.text}
                certified = _Definitions(*skolem_functions(prefix, skolem.certificate))
                self._parsed = _ParsedSkolem(skolem, certified, shown)
            values |= self._evaluate(self._parsed.certified, values)
            values |= {name: bool(Values(graph, values).of_edge(ROOT)) for name, graph in self._parsed.shown.items()}
        return values | self._evaluate(self._gates, values)

    def _evaluate(self, definitions: _Definitions, values: Mapping[str, bool]) -> dict[str, bool]:
        (circuit, literal_of), names = definitions, self._prefix.names
        image = {v: TRUE if values.get(names[v]) else -TRUE for v in circuit.support(literal_of.values())}
        constants = Circuit().transfer(circuit, literal_of.values(), image)
        return {names[y]: constant == TRUE for y, constant in zip(literal_of, constants, strict=True)}
