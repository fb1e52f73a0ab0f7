"""The table of rules, and the one function through which every step is taken."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from dqviz.formula.graph import QuantifierGraph
from dqviz.formula.types import Variable
from dqviz.localization.rules import bdd_rules as bdds
from dqviz.localization.rules import circuit_rules as circuits
from dqviz.localization.rules import elimination_rules as elimination
from dqviz.localization.rules import pull_rules, push_rules
from dqviz.localization.steps import Condition, Move, Step
from dqviz.options import Options

EQUIVALENT, EQUISATISFIABLE = "equivalence", "equisatisfiability"

# Without one of these a rule can still be carried out, only not soundly.
FORCEABLE = frozenset(
    (
        "innermost",
        "independent",
        "conjunction",
        "disjunction",
        "disjoint",
        "private",
        "sees universals",
        "sees existentials",
    )
)


class Rule(NamedTuple):
    title: str
    quantifier: str  # Those it is for: "∃", "∀", both, or none for a rule about a gate.
    notation: str
    strength: str
    source: str  # Its LaTeX label in the paper.
    check: Callable[[QuantifierGraph, Move], list[Condition]]
    apply: Callable[[QuantifierGraph, Move], None]
    upward: bool = False
    # For a rule whose step keeps what a library worked out: how to get it, and how to check a stored one.
    work_out: Callable[[QuantifierGraph, Move, Options], Move] | None = None
    verify: Callable[[QuantifierGraph, Move, Options], bool] | None = None


RULES = {
    "push-exists": Rule(
        "Push ∃", "∃", "∃y(D): (φ₁ ∘ φ₂) ≡ φ₁ ∘ (∃y(D): φ₂)", EQUIVALENT, "equiv:exists_and",
        push_rules.check_push, push_rules.push,
    ),
    "distribute-exists": Rule(
        "Distribute ∃ over ∨", "∃", "∃y(D): (φ₁ ∨ φ₂) ≈ (∃y(D): φ₁) ∨ (∃y′(D): φ₂[y′/y])", EQUISATISFIABLE,
        "th:equisat:exists_or", push_rules.check_distribute, push_rules.distribute,
    ),
    "push-forall": Rule(
        "Push ∀", "∀", "∀x: (φ₁ ∘ φ₂) ≡ φ₁ ∘ (∀x: φ₂)", EQUIVALENT, "equiv:forall_or",
        push_rules.check_push, push_rules.push,
    ),
    "narrow-forall": Rule(
        "Push ∀ over ∧", "∀", "∀x: (φ₁ ∧ φ₂) ≈ φ₁⁻ˣ ∧ (∀x: φ₂)", EQUISATISFIABLE, "th:equisat:forall_and",
        push_rules.check_distribute, push_rules.distribute,
    ),
    "distribute-forall": Rule(
        "Distribute ∀ over ∧", "∀", "∀x: (φ₁ ∧ φ₂) ≈ (∀x: φ₁) ∧ (∀x′: φ₂[x′/x])", EQUISATISFIABLE, "th:forall_and",
        push_rules.check_distribute, push_rules.distribute,
    ),
    "drop-exists": Rule(
        "Drop unused ∃", "∃", "∃y(D): φ ≈ φ", EQUISATISFIABLE, "th:equiv:indep_exists",
        push_rules.check_drop, push_rules.drop,
    ),
    "drop-forall": Rule(
        "Drop unused ∀", "∀", "∀x: φ ≈ φ⁻ˣ", EQUISATISFIABLE, "th:equiv:indep", push_rules.check_drop, push_rules.drop,
    ),
    "eliminate-exists": Rule(
        "Eliminate ∃", "∃", "∃y(D): φ ≈ φ[0/y] ∨ φ[1/y]", EQUISATISFIABLE, "th:rules2",
        elimination.check_eliminate, elimination.eliminate_quantifier, verify=bdds.verify_run,
    ),
    "eliminate-forall": Rule(
        "Eliminate ∀", "∀", "∀x: φ ≡ φ[0/x] ∧ φ[1/x]", EQUIVALENT, "th:rules3",
        elimination.check_eliminate, elimination.eliminate_quantifier, verify=bdds.verify_run,
    ),
    "separate": Rule(
        "Separate incoming edges", "∃∀", "a shared gate g becomes g and its copy g′", EQUIVALENT, "algo:local",
        push_rules.check_separate, push_rules.separate_incomings,
    ),
    "pull-back": Rule(
        "Pull back", "∃∀", "φ₁ ∘ (Qv: φ₂) ≡ Qv: (φ₁ ∘ φ₂)", EQUIVALENT, "ssec:elim",
        pull_rules.check_pull, pull_rules.pull, upward=True,
    ),
    "merge": Rule(
        "Merge copies", "∃∀", "(Qv: φ₁) ∘ (Qv′: φ₂[v′/v]) ≈ Qv: (φ₁ ∘ φ₂)", EQUISATISFIABLE, "ssec:elim",
        pull_rules.check_pull, pull_rules.pull, upward=True,
    ),
    "rename": Rule(
        "Rename", "∃∀", "Qv: φ ≈ Qw: φ[w/v], with w fresh", EQUISATISFIABLE, "def:syntax",
        pull_rules.check_rename, pull_rules.rename,
    ),
    "split": Rule(
        "Split macrogate", "", "φ₁ ∘ φ₂ ∘ φ₃ ≡ φ₁ ∘ (φ₂ ∘ φ₃)", EQUIVALENT, "ssec:push_conj",
        push_rules.check_split, push_rules.split,
    ),
    "simplify": Rule(
        "Fold constants", "", "φ ∧ 1 ≡ φ,  φ ∧ 0 ≈ 0,  φ ∨ 0 ≡ φ,  φ ∨ 1 ≈ 1", EQUISATISFIABLE, "ssec:elim",
        elimination.check_simplify, elimination.simplify_gate,
    ),
    "eliminate-run": Rule(
        "Eliminate on BDDs", "", "Q: φ ≈ Q′: ψ, where ψ is the BDD that φ's local eliminations leave",
        EQUISATISFIABLE, "th:rules2", bdds.check_run, bdds.replace_scope,
        work_out=bdds.with_function, verify=bdds.verify_run,
    ),
    "eliminate-root": Rule(
        "Eliminate at the root", "", "∃y: (φ₁ ∧ φ₂) ≈ φ₁ ∧ (φ₂[0/y] ∨ φ₂[1/y]), and ∀ likewise, conjunct by conjunct",
        EQUISATISFIABLE, "th:rules2", bdds.check_root, circuits.replace_matrix,
        work_out=bdds.with_root_eliminations, verify=bdds.verify_root,
    ),
    "rewrite": Rule(
        "Replace by a smaller equivalent", "", "φ ≡ ψ, where ψ is the BDD of φ", EQUIVALENT, "ssec:elim",
        circuits.check_replace, circuits.replace_gate,
        work_out=bdds.with_function, verify=circuits.verify_equivalence,
    ),
    "merge-gates": Rule(
        "Merge equivalent gates", "", "φ[g, h] ≡ φ[g, g], where g ≡ h", EQUIVALENT, "ssec:elim",
        circuits.check_replace, circuits.merge_gates,
        work_out=circuits.with_merged_gates, verify=circuits.verify_equivalence,
    ),
    "substitute": Rule(
        "Substitute a defined ∀", "∀", "∀z: ((z ⊕ f) ∨ φ) ≡ φ[f/z]", EQUISATISFIABLE, "th:rules3",
        circuits.check_substitute, circuits.replace_matrix,
        work_out=circuits.with_substitution, verify=circuits.verify_substitution,
    ),
    "expand": Rule(
        "Expand ∀", "∀", "∀x ∃y(x): φ ≈ ∃y ∃y′: (φ[0/x] ∧ φ[1/x][y′/y])", EQUISATISFIABLE, "th:rules3",
        circuits.check_expand, circuits.expand,
    ),
    "return": Rule(
        "Pull everything back", "", "… (Qv: φ) … ≈ Qv: (… φ …)", EQUISATISFIABLE, "ssec:elim",
        pull_rules.check_return, pull_rules.return_to_root, work_out=pull_rules.with_inner_variables,
    ),
}  # fmt: skip


def rules_for(graph: QuantifierGraph, variable: Variable) -> list[str]:
    """The rules for a quantifier of `variable`, or for a gate if it is 0."""
    if not variable:
        return [name for name, rule in RULES.items() if not rule.quantifier]
    symbol = "∀" if graph.is_universal(variable) else "∃"
    return [name for name, rule in RULES.items() if symbol in rule.quantifier]


def is_meaningful(graph: QuantifierGraph, move: Move) -> bool:
    """Whether `move` names things that exist, as a move from a file or an old view may not."""
    if move.edge not in graph.edges or (move.variable and (move.edge, move.variable) not in graph.binders):
        return False
    if not all(0 < variable <= graph.counters["variable"] for variable in move.variables):
        return False
    return move.rule in rules_for(graph, move.variable) or (move.rule == "substitute" and bool(move.variables))


def can_force(conditions: Iterable[Condition]) -> bool:
    return all(condition.holds or condition.name in FORCEABLE for condition in conditions)


def examine(graph: QuantifierGraph, move: Move, stage: str) -> Step:
    """The step with its conditions, not carried out."""
    rule, record = RULES[move.rule], graph.edges[move.edge]
    gate, focus = record.gate, move.edge
    if rule.upward and record.source:
        gate, focus = record.source, min(graph.incoming[record.source])
    copy = graph.binders[move.edge, move.variable].copy if move.variable else 0
    return Step(stage, move, gate, focus, tuple(rule.check(graph, move)), (), copy=copy)


def carry_out(graph: QuantifierGraph, examined: Step) -> Step:
    """Apply a step from `examine` if its conditions hold, or if it is forced and can be."""
    move = examined.move
    if examined.failed and not (move.forced and can_force(examined.conditions)):
        return examined
    before = len(graph.edges) - 1
    with graph.recording() as edits:
        RULES[move.rule].apply(graph, move)
    return examined._replace(edits=tuple(edits), sizes=(before, len(graph.edges) - 1))


def perform(graph: QuantifierGraph, move: Move, stage: str, options: Options | None = None) -> Step:
    step, rule = examine(graph, move, stage), RULES[move.rule]
    if rule.work_out and not move.result:
        if step.failed:
            return step
        step = examine(graph, rule.work_out(graph, move, options or Options()), stage)
        if rule.verify and not step.move.result:
            return refused(step, "node budget")
    return carry_out(graph, step)


def refused(examined: Step, reason: str) -> Step:
    """A step that the rule allows but a budget or an option does not."""
    return examined._replace(conditions=(*examined.conditions, Condition(reason, holds=False)))
