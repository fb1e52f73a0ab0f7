"""QAIGER: a circuit whose symbol table gives each input a level, odd for ∀ and even for ∃ (Tentrup and Rabe)."""

import re
from itertools import groupby

from dqviz.formats.aiger import Aiger, Levelled
from dqviz.formats.declarations import Declarations
from dqviz.formats.errors import InputError
from dqviz.formula.circuit import Circuit
from dqviz.formula.prenex import Prenex

_SYMBOL = re.compile(r"([0-9]{1,10}) (.*\S)\s*")


def has_levels(aiger: Aiger) -> bool:
    return not aiger.inputs or any(_SYMBOL.fullmatch(port.name or "") for port in aiger.inputs)


def read_qaiger(aiger: Aiger) -> Prenex:
    """`aiger` is combinational."""
    symbols = [_SYMBOL.fullmatch(port.name or "") for port in aiger.inputs]
    levelled = [(int(symbol[1]), symbol[2]) for symbol in symbols if symbol]
    if len(levelled) < len(symbols):
        cause = f"this is AIGER but not QAIGER: input {symbols.index(None)} has no symbol of the form 'LEVEL NAME'"
        raise InputError(cause, 1)
    if len(aiger.outputs) != 1:
        raise InputError(f"a QAIGER formula has one output, and this circuit has {len(aiger.outputs)}", 1)
    declarations = Declarations()
    for level, block in groupby(sorted(levelled, key=lambda pair: pair[0]), key=lambda pair: pair[0]):
        for _, name in block:
            declare = declarations.forall if level % 2 == 1 else declarations.exists
            declare([Levelled(name, level)], 1)
    prefix, number = declarations.prefix()
    circuit = Circuit()
    return Prenex(prefix, circuit, aiger.as_literals(circuit, [number[name] for _, name in levelled])[0])
