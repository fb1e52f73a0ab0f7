"""The completion of a design or a game, from the certificate that it is true."""

from dqviz.checker.names import variables_named
from dqviz.completion.designs import complete_design
from dqviz.completion.games import complete_game
from dqviz.formats.aiger import parse_aiger
from dqviz.formats.errors import Warnings
from dqviz.formats.netlists.designs import read_design
from dqviz.formats.netlists.games import game_of
from dqviz.formats.source import Source
from dqviz.formula.types import Literal, Variable
from dqviz.problems.encoding import Problem, encode


def complete(source: Source, certificate: str, extension: str, deadline: float) -> tuple[bytes, int]:
    """The file, and the number of gates added. Minimizing ends at `deadline`, and the checker may raise ExportError."""
    text = source.text()
    if source.specification:
        file = read_design(source, source.specification, Warnings())
        return complete_design(file, text, _skolem_functions(file.design, certificate), extension, deadline)
    game = game_of(parse_aiger(text), Warnings())
    return complete_game(game, text, _skolem_functions(game, certificate), extension, deadline)


def _skolem_functions(problem: Problem, certificate: str) -> dict[Variable, Literal]:
    """In the problem's circuit."""
    aiger, prefix = parse_aiger(certificate), encode(problem).prefix
    inputs = variables_named(prefix, (port.name or "" for port in aiger.inputs))
    outputs = variables_named(prefix, (port.name or "" for port in aiger.outputs))
    return dict(zip(outputs, aiger.as_literals(problem.circuit, inputs), strict=True))
