"""Decides a QBF ∀x ∃y by collecting responses: values of y that each serve many x.

One SAT solver looks for an x that no response so far serves, and another for a y that
does (Janota and Marques-Silva's refinement for 2QBF). This is the dual of instantiation,
which collects values of x, and whose copies share nothing where y sees all of x.
"""

from dqviz.backends.sat import Encoder, new_solver
from dqviz.engines.outcome import Action, Outcome, Report
from dqviz.formula.bits import has, mask_of, members
from dqviz.formula.circuit import FALSE, TRUE
from dqviz.formula.prenex import Prenex
from dqviz.formula.skolem import Reconstruction
from dqviz.formula.types import Literal, VariableSet


def is_forall_exists(formula: Prenex) -> bool:
    return list(formula.prefix.classes()) == [formula.prefix.universals]


def solve_by_responses(formula: Prenex, report: Report) -> Outcome:
    circuit, existentials = formula.circuit, list(formula.prefix.dependencies)
    universals = members(formula.prefix.universals)
    challenger, responder = new_solver(), new_solver("glucose4")
    challenges, answers = Encoder(circuit, challenger.add_clause), Encoder(circuit, responder.add_clause)
    challenges.literals(universals)
    answers.require(formula.root)
    responses: list[tuple[VariableSet, Literal]] = []  # Each with where it satisfies the matrix.
    while challenger.solve():
        model = challenger.get_model() or []
        challenge = [x if challenges.is_true(model, x) else -x for x in universals]
        if not responder.solve(answers.literals(challenge)):
            return Outcome(verdict=False, assignments=[mask_of(x for x in challenge if x > 0)])
        model = responder.get_model()
        response = mask_of(y for y in existentials if answers.is_true(model, y))
        values = {y: TRUE if has(response, y) else FALSE for y in existentials}
        served = circuit.transfer(circuit, [formula.root], values)[0]
        challenges.require(-served)
        responses.append((response, served))
        report(Action("response", {"responses": len(responses), "SAT variables": challenges.count}))

    def skolem() -> Reconstruction:
        chosen, unserved = [], TRUE
        for response, served in responses:
            chosen.append((response, circuit.conjoin((unserved, served))))
            unserved = circuit.conjoin((unserved, -served))
        functions = {y: circuit.disjoin(where for response, where in chosen if has(response, y)) for y in existentials}
        return Reconstruction([(circuit, functions)])

    return Outcome(verdict=True, skolem=skolem)
