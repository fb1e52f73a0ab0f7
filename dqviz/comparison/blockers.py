"""What stood in localization's way, in words for the formula's author."""

from collections.abc import Sequence
from typing import NamedTuple

from dqviz.comparison.causes import Cause, find_causes
from dqviz.comparison.holds import Hold, Holds
from dqviz.comparison.vocabulary import Vocabulary
from dqviz.drawing.links import ToQuantifier
from dqviz.formula.bits import members, only
from dqviz.formula.graph import ROOT, QuantifierGraph
from dqviz.formula.notation import counted
from dqviz.options import Options

MOST_SHOWN = 4  # With their advice, about what is read at a glance.
_MORE = 4  # Times a budget: enough to show whether it was the budget, without a long wait.
_SWITCHES = {
    "distribute-exists": "distribute_exists",
    "distribute-forall": "distribute_forall",
    "separate": "separate",
    "push-exists": "split",
    "push-forall": "split",
}
_DEPENDENCY_ADVICE = {
    "circuit": "∀ never passes an ∃ that depends on it. A box with fewer pins holds fewer universals.",
    "game": "Any game has this: the winning region sees every latch, the controls see the inputs too, "
    "and ∀ never passes an ∃ that depends on it.",
    "other": "∀ never passes an ∃ that depends on it. Leave out any dependency that the existential does not need.",
}


class Blocker(NamedTuple):
    quantifiers: int
    text: str
    advice: str  # Empty if an earlier blocker has the same, or there is none.
    place: ToQuantifier  # At the end of Localize.
    retry: dict[str, object]  # The options that lift it, if any do.


class _Reason(NamedTuple):
    because: str
    advice: str = ""


def blockers_of(holds: Holds, words: Vocabulary, options: Options) -> list[Blocker]:
    blockers, given = [], set()
    for cause in find_causes(list(holds.examined.values()), words):
        example = cause.example
        because, advice = _reason(cause, holds, words, options)
        where = "at the root" if all(hold.edge == ROOT for hold in cause.holds) else "above most of the formula"
        text = f"{words.subject(cause.variables)} {_verb('stay', len(cause.holds))} {where} because {because}."
        place = ToQuantifier(example.edge, example.variable)
        blockers.append(
            Blocker(len(cause.holds), text, "" if advice in given else advice, place, _retry(example, options))
        )
        given.add(advice)
    return blockers


def remark_on(holds: Holds, blockers: Sequence[Blocker], graph: QuantifierGraph) -> str:
    """To follow the first `MOST_SHOWN` blockers."""
    sentences = []
    if rest := blockers[MOST_SHOWN:]:
        quantifiers = counted(sum(blocker.quantifiers for blocker in rest), "quantifier")
        sentences.append(f"{counted(len(rest), 'smaller cause')} {_verb('hold', len(rest))} {quantifiers} more.")
    if not graph.can_summarize():
        sentences.append("The formula has too many gates and variables for Localize to start.")
    elif holds.unexamined:
        sentences.append(f"There was no time to examine {counted(holds.unexamined, 'more quantifier')}.")
    elif not blockers and graph.binders:
        sentences.append("Nothing stood in the way: no quantifier stays above most of the formula.")
    return " ".join(sentences)


def _verb(verb: str, subjects: int) -> str:
    return verb + "s" if subjects == 1 else verb


def _retry(hold: Hold, options: Options) -> dict[str, object]:
    wanted: dict[str, object] = {}
    if hold.condition == "work budget":
        wanted = {"localization_budget": max(_MORE * options.localization_budget, Options.localization_budget)}
    elif hold.condition == "growth budget":
        wanted = {"separation_growth": _MORE * max(options.separation_growth, 1)}
    elif hold.condition == "switched off":
        switch = _SWITCHES.get(hold.rule)
        wanted = {switch: True} if switch and not getattr(options, switch) else {"keep_qbf": False}
    try:
        options.changed(wanted)
    except ValueError:  # Past the option's range.
        return {"budgets": False}
    return wanted


def _reason(cause: Cause, holds: Holds, words: Vocabulary, options: Options) -> _Reason:
    hold = cause.example
    if cause.dependents:
        return _dependency(cause, holds, words)
    match hold.condition:
        case "work budget":
            return _Reason(f"Localize used up its budget of {options.localization_budget:g} nominal seconds")
        case "growth budget":
            return _Reason(f"shared gates such as {words.gate(hold.edge)} would have to be copied beyond the budget")
        case "switched off":
            return _Reason(f"a rule is switched off by the option {next(iter(_retry(hold, options)))}")
        case "order":
            return _Reason(
                f"the way over {words.gate(hold.edge)} opened only after Localize had tried it",
                "Localize tries a quantifier once at each gate. Push it by hand, or change the option order.",
            )
        case "disjoint" | "private":
            subject = "it" if len(cause.holds) == 1 else f"{words.named(only(hold.variable))}, for one,"
            return _Reason(
                f"{subject} {_stuck_existential(hold, words)}",
                "∃ is distributed over ∨ only if it sees every universal that the children share.",
            )
    return _in_every_child(cause, words)


def _in_every_child(cause: Cause, words: Vocabulary) -> _Reason:
    hold, each = cause.example, "it" if len(cause.holds) == 1 else "each"
    here = sum(other.edge == hold.edge for other in cause.holds)
    if cause.box:
        return _Reason(
            f"{each} occurs both in the logic that drives {cause.box} and in the rest of the circuit, "
            f"which meet in {_gates_of(cause, words)}",
            "∀ is never distributed over ∨. The fewer inputs reach a box's pins, the fewer it holds.",
        )
    if words.graph.is_universal(hold.variable):
        advice = "∀ is never distributed over ∨. It gets further only where some child does without the universal."
    else:
        advice = "∃ is never distributed over ∧. It gets further only where some child does without the existential."
    if here == len(cause.holds):
        return _Reason(f"{each} occurs in {_every_child(hold, words)}", advice)
    example = f"{here:,} of them" if here > 1 else words.named(only(hold.variable))
    return _Reason(f"each occurs in every child of the gate below it: {example} in {_every_child(hold, words)}", advice)


def _gates_of(cause: Cause, words: Vocabulary) -> str:
    gate = words.gate(cause.example.edge)
    return gate if len({hold.edge for hold in cause.holds}) == 1 else f"gates such as {gate}"


def _every_child(hold: Hold, words: Vocabulary) -> str:
    graph = words.graph
    width = len(graph.gates[graph.edges[hold.edge].gate].children)
    every = "both" if width == 2 else f"all {width:,}"
    return f"{every} children of {words.gate(hold.edge)}"


def _dependency(cause: Cause, holds: Holds, words: Vocabulary) -> _Reason:
    dependents, edge = members(cause.dependents), cause.example.edge
    box = words.box_of(dependents[0])
    them = "it" if len(cause.holds) == 1 else "them"
    if box:
        because = f"{box} sees {them}"
    else:
        because = f"{words.named(cause.dependents)} {_verb('depend', len(dependents))} on {them}"
    stuck = [holds.examined[y] for y in dependents if y in holds.examined]
    if not stuck:
        bound = "is bound" if box or len(dependents) == 1 else "are bound"
        absent = "it does not occur" if them == "it" else "they do not occur"
        because += f", and {bound} where {absent}: the two places meet only in {_gates_of(cause, words)}"
    elif box or len(dependents) > 1:
        nearest = max(stuck, key=lambda hold: hold.edge == edge)
        name = words.named(only(nearest.variable))
        if box and not name.startswith(box):
            name = f"its output {name}"
        because += f", and {name} {_stuck_existential(nearest, words)}"
    else:
        because += f" and {_stuck_existential(stuck[0], words)}"
    if also := sum(bool(hold.culprits & ~cause.dependents) for hold in cause.holds):
        share = them if also == len(cause.holds) else f"{also:,} of them"
        because += f". Other existentials hold {share} too"
    return _Reason(because, _DEPENDENCY_ADVICE[words.kind])


def _stuck_existential(hold: Hold, words: Vocabulary) -> str:
    """A predicate."""
    if hold.condition == "proper":
        return f"occurs in {_every_child(hold, words)}"
    if hold.condition not in ("disjoint", "private"):
        return f"was not moved over {words.gate(hold.edge)}"
    share = "share" if hold.condition == "disjoint" else "share with the rest of the formula"
    unseen = words.named(hold.culprits)
    return f"occurs in two children of {words.gate(hold.edge)} that {share} {unseen}, which it cannot see"
