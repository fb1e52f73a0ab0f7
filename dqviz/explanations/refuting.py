"""Questions to a SAT solver about which assumptions leave it without a model."""

from collections.abc import Iterable, Sequence
from math import inf
from time import monotonic

from pysat.solvers import Solver

# For what only makes a table shorter. Guesses at what that is worth.
_CONFLICTS = 1_000  # Of one question.
POLISHING_SECONDS = 1.5  # Of one pass.


def refutes(solver: Solver, assumed: Sequence[int]) -> bool:
    """Whether a short search shows that there is no model."""
    solver.conf_budget(_CONFLICTS)
    return solver.solve_limited(assumed) is False


def forced(solver: Solver, literal: int, assumed: Sequence[int]) -> bool | None:
    """The value that `literal` has in every model, if a short search shows one."""
    can_be_true, can_be_false = (not refutes(solver, [*assumed, x]) for x in (literal, -literal))
    return None if can_be_true == can_be_false else can_be_true


def needed(solver: Solver, switches: Iterable[int], assumed: Sequence[int] = (), *, exactly: bool = True) -> list[int]:
    """A minimal part of `switches` with which there is still no model, preferring the earlier ones.

    Unless `exactly`, a switch stays if it is hard to tell whether it could go, or if time has run out.
    """
    deadline = inf if exactly else monotonic() + POLISHING_SECONDS
    undecided, kept = list(switches), list[int]()
    refuted = not solver.solve([*assumed, *undecided])
    assert refuted, "this is no conflict"
    while True:
        if refuted:
            core = set(solver.get_core() or ())
            undecided = [switch for switch in undecided if switch in core]
        if not undecided or monotonic() > deadline:
            return undecided + kept[::-1]
        last = undecided.pop()
        rest = [*assumed, *kept, *undecided]
        refuted = not solver.solve(rest) if exactly else refutes(solver, rest)
        if not refuted:
            kept.append(last)


def fewest(solver: Solver, switches: Sequence[int], assumed: Sequence[int] = ()) -> list[int]:
    """As `needed`, but one alone if any will do."""
    alone = next(([switch] for switch in switches if not solver.solve([*assumed, switch])), None)
    return alone or needed(solver, switches, assumed)
