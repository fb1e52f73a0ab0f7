"""Refutes a formula as the elimination engine does at the root, and keeps every step.

Each BDD is a lemma. Removing existentials only weakens its premises; removing universals
takes the instance in which they answer as badly as they can; expanding takes a constant.
Bounds are made of the first two.
In a QBF those answers, the earliest step first, are Herbrand functions (Balabanov and
Jiang, CAV 2011).
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import count

from dqviz.backends.bdd import Bdd
from dqviz.callbacks import ignore
from dqviz.engines.elimination.engine import bounds_may_pay, solve_by_elimination
from dqviz.engines.elimination.relaxation import tighten
from dqviz.evidence.derivation import MATRIX, Derivation, Premise
from dqviz.formats.certificates import Refutation
from dqviz.formula.bits import has, members, union
from dqviz.formula.circuit import FALSE, TRUE, Circuit
from dqviz.formula.prenex import Prenex
from dqviz.formula.types import Literal, Variable, VariableSet
from dqviz.formula.walks import reachable
from dqviz.localization.bdds.evaluation import Evaluation
from dqviz.localization.bdds.history import History
from dqviz.localization.bdds.matrix import Matrix
from dqviz.localization.eliminate import evaluation_of
from dqviz.localization.nnf import normalize_to_nnf
from dqviz.options import Options
from dqviz.preprocess.universal_definitions import substitute_defined_universals

# For an existential of the BDDs that an expansion has copied: its original, and the universals that are fixed in it.
_Meanings = dict[Variable, tuple[Variable, dict[Variable, Literal]]]


@dataclass(eq=False)
class _Step:
    function: Bdd
    meanings: _Meanings
    order: int
    premises: list["_Step"] = field(default_factory=list)  # None at all for a conjunct of the matrix.
    reduced: VariableSet = 0
    fixed: dict[Variable, Literal] = field(default_factory=dict)


class _RecordingMatrix(Matrix):
    def __init__(self, evaluation: Evaluation, dependencies: dict[Variable, VariableSet]) -> None:
        super().__init__(evaluation.manager, evaluation.universals, dependencies, None)
        self.step_of: dict[Bdd, _Step] = {}
        self._evaluation, self._numbers = evaluation, count()
        self._meanings: _Meanings = {}

    def _empty(self, dependencies: dict[Variable, VariableSet], history: History | None) -> Matrix:
        """What follows with more dependencies follows without them too, so a relaxed copy shares the steps."""
        other = _RecordingMatrix(self._evaluation, dependencies)
        other.step_of, other._numbers = self.step_of, self._numbers
        return other

    def _record(self, function: Bdd, premises: Iterable[_Step], reduced: VariableSet = 0) -> _Step:
        step = _Step(function, self._meanings, next(self._numbers), list(premises), reduced)
        self.step_of[function] = step
        return step

    def add(self, function: Bdd) -> None:
        if function not in self.step_of:
            self._record(function, ())
        if not self.refuted:
            super().add(function)

    def _reduced(self, universals: VariableSet, function: Bdd) -> Bdd:
        result = super()._reduced(universals, function)
        if result != function:
            self._record(result, [self.step_of[function]], universals)
        return result

    def _resolved(self, functions: list[Bdd], existentials: VariableSet) -> Bdd:
        return self._record(super()._resolved(functions, existentials), [self.step_of[f] for f in functions]).function

    def _halves(self, functions: list[Bdd], x: Variable, copy_of: dict[Variable, Variable]) -> Iterable[list[Bdd]]:
        steps, earlier = [self.step_of[function] for function in functions], self._meanings
        self._meanings = dict(earlier)
        for y, copy in copy_of.items():
            original, fixed = earlier.get(y, (y, {}))
            self._meanings[y], self._meanings[copy] = ((original, {**fixed, x: value}) for value in (FALSE, TRUE))
        for step, halves in zip(steps, super()._halves(functions, x, copy_of), strict=True):
            for half, value in zip(halves, (FALSE, TRUE), strict=True):
                self._record(half, [step]).fixed = {x: value}
            yield halves


class EliminationProof:
    def __init__(self, formula: Prenex, options: Options, *, substituting: bool) -> None:
        """Substituting defined universals is quicker, but gives no Herbrand functions."""
        self._formula, self._definitions = formula, dict[Variable, Literal]()
        circuit, prefix, root = formula.circuit, formula.prefix, formula.root
        if substituting and len(circuit.conjuncts(root)) == 1:
            used = formula.without_unused_existentials().prefix
            root, defined, image = substitute_defined_universals(
                circuit, root, used.universals & ~union(used.classes())
            )
            self._definitions = {z: image[z] for z in members(defined)}
        self._original = [0, *prefix.variables()]
        evaluation = evaluation_of(normalize_to_nnf(replace(formula, root=root)), replace(options, localization=True))
        for _ in evaluation:
            pass
        matrix, self._manager = _RecordingMatrix(evaluation, evaluation.dependencies), evaluation.manager
        evaluation.matrix(matrix).simplify()
        if substituting and options.bounds and matrix.verdict is None and bounds_may_pay(matrix):
            list(tighten(matrix.copy(dict(matrix.dependencies), None)))
        refuted = self._manager.false in matrix.step_of
        if not refuted and solve_by_elimination(evaluation, matrix, replace(options, bounds=False), ignore).verdict:
            raise AssertionError("the search for a refutation found the formula true")
        needed = reachable([matrix.step_of[self._manager.false]], lambda step: step.premises)
        self._steps = sorted(needed, key=lambda step: step.order)
        matrix.step_of.clear()
        self._answers = {
            step: self._manager.witnesses(~step.premises[0].function, members(step.reduced))
            for step in self._steps
            if step.reduced
        }
        # From here on no BDD is made, so their nodes stay as they are.
        self._bdds, self._built = Circuit(), dict[Bdd, Literal]()

    def _literal(self, target: Circuit, function: Bdd, image: dict[Literal, Literal]) -> Literal:
        return target.transfer(self._bdds, [self._manager.to_circuit(self._bdds, function, self._built)], image)[0]

    def _answer(self, target: Circuit, step: _Step, image: Mapping[Variable, Literal]) -> dict[Variable, Literal]:
        answer: dict[Variable, Literal] = {}
        for x, function in self._answers[step].items():
            support = members(self._manager.support(function))
            answer[x] = self._literal(target, function, {v: answer.get(v) or image[v] for v in support})
        return answer

    def refutation(self) -> Refutation:
        prefix, original = self._formula.prefix, self._original
        derivation, number = Derivation(prefix), dict[_Step, int]()
        image = {
            v: derivation.applied(v, {})
            for v in self._formula.circuit.support(self._definitions.values())
            if v in prefix.dependencies
        }
        values = derivation.circuit.transfer(self._formula.circuit, self._definitions.values(), image)
        matrix = Premise(MATRIX, dict(zip(self._definitions, values, strict=True)))

        def variables_of(step: _Step) -> dict[Variable, Literal]:
            image = {}
            for v in members(self._manager.support(step.function)):
                y, fixed = step.meanings.get(v, (v, {}))
                constants = {original[x]: value for x, value in fixed.items()}
                image[v] = (
                    derivation.applied(original[y], constants) if original[y] in prefix.dependencies else original[v]
                )
            return image

        for step in self._steps:
            substitution = (
                self._answer(derivation.circuit, step, variables_of(step.premises[0])) if step.reduced else step.fixed
            )
            substitution = {original[x]: value for x, value in substitution.items()}
            premises = [Premise(number[premise], substitution) for premise in step.premises] or [matrix]
            number[step] = derivation.claim(
                self._literal(derivation.circuit, step.function, variables_of(step)), premises
            )
        return derivation.refutation()

    def first_move(self, block: list[Variable]) -> dict[Variable, bool]:
        """Winning values for universals that every existential sees. Nothing may have been substituted.

        They can be reduced only where no existential is left, which is the last step. One that it
        does not answer plays no part, and is false.
        """
        last = self._steps[-1]
        answers_block = any(self._original[x] in block for x in members(last.reduced))
        answer = self._answer(Circuit(), last, {}) if answers_block else {}
        true = {self._original[x] for x, value in answer.items() if value == TRUE}
        return {x: x in true for x in block}

    def herbrand_functions(self) -> tuple[Circuit, dict[Variable, Literal]]:
        """Of the existentials before each universal. The formula must be a QBF, and nothing substituted."""
        prefix, original, rules = self._formula.prefix, self._original, Circuit()
        image = dict(enumerate(original))
        choices = dict.fromkeys(members(prefix.universals), FALSE)  # Over the earlier universals too.
        lemmas = dict(image)
        for step in (step for step in reversed(self._steps) if step.reduced):
            holds = self._literal(rules, step.function, lemmas)
            for x, value in self._answer(rules, step, image).items():
                choices[original[x]] = rules.ite(holds, choices[original[x]], value)
        circuit, functions, classes = Circuit(), dict[Literal, Literal](), prefix.classes()
        for x in sorted(choices, key=lambda x: -sum(1 for mask in classes if has(mask, x))):
            functions[x] = circuit.transfer(rules, [choices[x]], functions)[0]
        return circuit, {x: functions[x] for x in choices}
