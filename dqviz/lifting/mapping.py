"""Makes the map for a simplified formula, as that was written."""

import re

from dqviz.export import formula_text
from dqviz.formats.aiger import aiger_of, symbol_of, write_aiger
from dqviz.formats.maps import StoredMap, write_map
from dqviz.formats.reading import Input, read_source
from dqviz.formats.renumbering import Renumbered
from dqviz.formats.source import Source
from dqviz.formats.workspaces import formula_source
from dqviz.formula.bits import mask_of, members
from dqviz.formula.circuit import Circuit
from dqviz.formula.convert import names_in
from dqviz.formula.prefix import Prefix
from dqviz.formula.skolem import Reconstruction
from dqviz.formula.types import Variable
from dqviz.formula.unfolding import as_prenex

_FORMULA_FORMATS = ("DQDIMACS", "DQCIR", "DQBF", "QAIGER")
_RENAMING = re.compile(r"^[c#] ([0-9]+) = (.*)$", re.MULTILINE)  # As `name_comments` writes it.


def map_text(source: Source, read: Input, way_back: Reconstruction, written: str, renumbered: Renumbered | None) -> str:
    """`read` is prenex. `renumbered` is what was made of `written`, if anything."""
    prefix = as_prenex(read.formula).prefix
    kept = _kept_variables(prefix, written)
    if renumbered:
        written, new_number = renumbered
        kept = {new_number[name]: variable for name, variable in kept.items()}
    variables = {name: symbol_of(prefix.names[variable]) for name, variable in kept.items()}
    functions = _functions(prefix, way_back, [y for y in kept.values() if y in prefix.dependencies])
    return write_map(StoredMap(read.name, _input_text(source, read), written, variables, functions))


def _input_text(source: Source, read: Input) -> str:
    """A design or a game is stored as its formula, so that lifting needs no other file or program."""
    return formula_source(source).text() if read.format in _FORMULA_FORMATS else formula_text(read.formula, "dqbf")


def _kept_variables(prefix: Prefix, written: str) -> dict[str, Variable]:
    """By their names in `written`. Its other variables are new, and stand for gates."""
    variable_named = {prefix.names[variable]: variable for variable in prefix.variables()}
    renamed = dict(_RENAMING.findall(written))
    names = names_in(read_source(Source("simplified", written.encode())).formula)
    old_names = {name: renamed.get(name, name) for name in names}
    return {str(name): variable_named[old] for name, old in old_names.items() if old in variable_named}


def _functions(prefix: Prefix, way_back: Reconstruction, kept: list[Variable]) -> str:
    # The way back may change a kept existential, so the value that it is given needs a variable of its own.
    given = {y: len(prefix.names) + index for index, y in enumerate(kept)}
    inputs = [*members(prefix.universals), *given.values()]
    complete = way_back.followed_by(Reconstruction([(Circuit(), given)]))
    circuit, functions = complete.functions(prefix.dependencies, mask_of(inputs))
    names = [*prefix.names, *(prefix.names[y] for y in kept)]
    return write_aiger(aiger_of(circuit, inputs, functions, names)).decode()
