"""What the paper's experiments count."""

from collections import Counter

from dqviz.formula.bits import has
from dqviz.formula.graph import ROOT, QuantifierGraph
from dqviz.localization.steps import PUSHES, Step


class Measures:
    """The paper's counts over the steps of one stage."""

    def __init__(self) -> None:
        self._counts: Counter[str] = Counter()
        self._eliminated = self._pulled_back = 0

    def add(self, step: Step) -> None:
        rule = step.move.rule
        self._counts["steps"] += 1
        self._counts[rule if step.applied else "refusals"] += 1
        if not step.applied:
            return
        if rule in PUSHES:
            self._counts["pushes"] += 1
        elif rule.startswith("eliminate"):
            variables = step.variables
            self._eliminated |= variables
            if rule in ("eliminate-exists", "eliminate-forall"):
                self._counts["local eliminations"] += 0 if step.move.edge == ROOT else 1
            else:
                removed = (key for table, key, _, new in step.edits if table == "binders" and not new)
                self._counts["local eliminations"] += sum(
                    1 for edge, v in removed if edge != ROOT and has(variables, v)
                )
        elif rule in ("pull-back", "merge", "return"):
            self._pulled_back |= step.variables

    def counts(self, graph: QuantifierGraph, stage: str) -> dict[str, int]:
        if stage == "localize":
            return {"pushes": 0, **self._counts}
        left = graph.edges[ROOT].bound
        return {
            "local eliminations": 0,
            "variables eliminated": (self._eliminated & ~left).bit_count(),
            "variables pulled back": (self._pulled_back & left).bit_count(),
            **self._counts,
        }
