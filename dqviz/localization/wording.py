"""Steps and side conditions in words."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from dqviz.formula.graph import ROOT, QuantifierGraph
from dqviz.formula.notation import counted, primes
from dqviz.formula.types import Variable
from dqviz.localization.steps import Step


class Wording(NamedTuple):
    required: str  # "{v}" stands for the variable.
    violated: str


CONDITIONS = {
    "gate": Wording("the edge leads to a gate", "it has reached a terminal"),
    "common": Wording(
        "the quantifier is on every edge into the gate", "the gate is shared, and another edge into it lacks it"
    ),
    "uncommon": Wording("some edge into the gate lacks the quantifier", "every edge into the gate has it already"),
    "innermost": Wording(
        "no existential on the same edge depends on {v}", "an existential on the same edge depends on {v}"
    ),
    "occurs": Wording("{v} occurs below the edge", "{v} does not occur below the edge"),
    "absent": Wording("{v} does not occur below the edge", "{v} occurs below the edge"),
    "proper": Wording("some child does not contain {v}", "{v} occurs in every child"),
    "independent": Wording(
        "some child neither contains {v} nor binds an existential that depends on it",
        "every child without {v} binds an existential that depends on it",
    ),
    "conjunction": Wording("the gate is a conjunction", "the gate is a disjunction"),
    "disjunction": Wording("the gate is a disjunction", "the gate is a conjunction"),
    "single": Wording("exactly one child contains {v}", "{v} is not in exactly one child"),
    "several": Wording("at least two children contain {v}", "fewer than two children contain {v}"),
    "disjoint": Wording(
        "the children that contain {v} share no universal that {v} cannot see",
        "two children share a universal that {v} cannot see",
    ),
    "private": Wording(
        "at most one of them shares such a universal with the rest of the formula",
        "two children share universals that {v} cannot see with the rest of the formula",
    ),
    "quantifier-free": Wording("there is no quantifier below the edge", "there is a quantifier below the edge"),
    "sees universals": Wording(
        "{v} depends on every universal in the subformula", "the subformula has a universal that {v} cannot see"
    ),
    "sees existentials": Wording(
        "no other existential in the subformula depends on more than {v}",
        "another existential in the subformula depends on a universal that {v} cannot see",
    ),
    "parent": Wording("there is a gate above the edge", "it is on the root edge already"),
    "outermost": Wording(
        "{v} depends on no universal of the same edge", "{v} depends on a universal that is on the same edge"
    ),
    "level": Wording("no sibling binds a copy of {v} deeper down", "a sibling binds a copy of {v} deeper down"),
    "alone": Wording("no sibling edge has a copy of {v}", "a sibling edge has a copy of {v}"),
    "copies": Wording("a sibling edge has a copy of {v}", "no sibling edge has a copy of {v}"),
    "alike": Wording("the copies have the same dependency set", "the copies have different dependency sets"),
    "part": Wording("two or more children are chosen, but not all", "choose two or more children, but not all"),
    "reducible": Wording(
        "the gate has a constant child, or a single one", "the gate has neither a constant child nor a single one"
    ),
    "root": Wording("the edge is the root edge", "this rule is for the root edge"),
    "prenex": Wording("every quantifier is on the root edge", "there is a quantifier below the root edge"),
    "localized": Wording("there is a quantifier below the root edge", "every quantifier is on the root edge"),
    "mergeable": Wording(
        "all copies of a variable may be merged where they meet", "some copies may not be merged where they meet"
    ),
    "quantified": Wording("there is a quantifier on or below the edge", "there is no quantifier on or below the edge"),
    "eliminable": Wording(
        "each existential sees all in its subformula, and nothing there depends on a universal",
        "no quantifier here can be eliminated",
    ),
    "smaller": Wording("the result has fewer edges", "the result would be no smaller"),
    "premise": Wording(
        "the formula holds wherever the universal differs from some subformula", "no premise defines {v}"
    ),
    "node budget": Wording("the BDDs stay within their budget", "a BDD outgrows the node budget"),
    "worthwhile": Wording("{v} could then move", "{v} occurs in every child, so a copy of the gate would not help"),
    "growth budget": Wording("the growth budget allows it", "the graph would outgrow its budget"),
    "work budget": Wording("the time budget allows more steps", "the time budget of the stage is used up"),
    "switched off": Wording("the rule is switched on", "the rule is switched off in the options"),
}
BUDGETS = ("worthwhile", "growth budget", "work budget", "node budget", "switched off")

_MOST_LISTED = 4  # Quantifiers. A guess at what fits on a line.
_ACTIONS = {  # What was done, and what could not be.
    "push-exists": ("{q} is pushed over {g}", "{q} is not pushed over {g}"),
    "push-forall": ("{q} is pushed over {g}", "{q} is not pushed over {g}"),
    "narrow-forall": ("{q} is pushed over {g} to one child", "{q} is not pushed over {g}"),
    "distribute-exists": ("{q} is distributed over {g} to {n} children", "{q} is not distributed over {g}"),
    "distribute-forall": ("{q} is distributed over {g} to {n} children", "{q} is not distributed over {g}"),
    "drop-exists": ("{q} is unused at {g} and dropped", "{q} is not dropped"),
    "drop-forall": ("{q} is unused at {g} and dropped", "{q} is not dropped"),
    "eliminate-exists": ("{q} is eliminated at {g}", "{q} is not eliminated at {g}"),
    "eliminate-forall": ("{q} is eliminated at {g}", "{q} is not eliminated at {g}"),
    "separate": ("{g} is copied so that {q} can move", "{g} is not copied for {q}"),
    "pull-back": ("{q} is pulled back over {g}", "{q} is not pulled back over {g}"),
    "merge": ("{n} copies of {q} are merged above {g}", "the copies of {q} are not merged above {g}"),
    "rename": ("{q} is renamed at {g}", "{q} is not renamed"),
    "split": ("{n} children are split off {g}", "{g} is not split"),
    "simplify": ("constants are folded at {g}", "{g} is not folded"),
    "eliminate-run": ("{all} eliminated at {g}", "nothing is eliminated at {g}"),
    "eliminate-root": ("{all} eliminated at the root", "nothing is eliminated at the root"),
    "rewrite": ("{g} is replaced by a smaller equivalent", "{g} is not replaced"),
    "merge-gates": ("equivalent gates are merged below {g}", "no gates are merged below {g}"),
    "substitute": ("{all} defined by a premise and substituted", "{q} is not substituted"),
    "expand": ("{q} is expanded", "{q} is not expanded"),
    "return": ("{all} pulled back to the root", "the quantifiers are not pulled back at once"),
    "stop": ("", "the stage stops"),
}


def describe(graph: QuantifierGraph, step: Step, spell: Callable[[str], str] = str) -> str:
    """One line, which needs of the graph only its names."""
    variable = step.move.variable
    name = spell(graph.names[variable]) + primes(step.copy)
    listed = (fact.edges for condition in step.conditions for fact in condition.facts if fact.variables is None)
    count = len(next(filter(None, listed), ()))
    gate = f"g{step.gate}" if step.gate else "its terminal"
    if step.move.edge == ROOT and step.move.rule.startswith(("eliminate", "drop")):
        gate = "the root"
    done, not_done = _ACTIONS[step.move.rule]
    text = (done if step.applied else not_done).format(
        q=_quantified(graph, variable, name),
        all=_listed(graph, step.move.variables, spell) + (" is" if len(step.move.variables) == 1 else " are"),
        g=gate,
        n=count,
    )
    if step.applied and step.move.rule.startswith("push") and any(edit.table == "gates" for edit in step.edits):
        text += ", which is split"
    if step.failed:
        text += (", although " if step.applied else ": ") + CONDITIONS[step.failed.name].violated.format(v=name)
    return text


def _quantified(graph: QuantifierGraph, variable: Variable, name: str) -> str:
    if graph.is_universal(variable):
        return f"∀{name}"
    return f"∃ {name}" if name[:1].isdigit() else f"∃{name}"  # ∃12 reads as 312.


def _listed(graph: QuantifierGraph, variables: Sequence[Variable], spell: Callable[[str], str]) -> str:
    if len(variables) <= _MOST_LISTED:
        return " ".join(_quantified(graph, v, spell(graph.names[v])) for v in variables)
    universals = sum(map(graph.is_universal, variables))
    counts = (("universal", universals), ("existential", len(variables) - universals))
    return " and ".join(counted(count, kind) for kind, count in counts if count)
