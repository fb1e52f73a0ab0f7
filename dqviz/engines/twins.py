"""Finds twins: existentials that are one function, applied to two lists of arguments.

DQBF has no function calls, so an encoding that needs w(s) and w(s′) declares w and w′, and
demands s = s′ → w = w′. Which argument matches which is found by asking a SAT solver where
the two may not differ, and the answer is then proved. So neither the numbering, the signs
nor the gates that spell the premise matter.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import combinations
from random import Random
from typing import NamedTuple

from dqviz.backends.sat import Prover
from dqviz.formula.bits import has, is_subset, mask_of, members, union
from dqviz.formula.circuit import FALSE, TRUE, Circuit
from dqviz.formula.convert import Formula, prenex_of
from dqviz.formula.graph import QuantifierGraph
from dqviz.formula.prefix import Prefix
from dqviz.formula.prenex import Cnf, Prenex
from dqviz.formula.types import Literal, Variable, VariableSet
from dqviz.options import Options
from dqviz.preprocess.gates import extract_gates

_MOST_WORK = 60_000  # Gates and variables of the constraints that are probed. A guess at a second's work.
_MOST_SUPPORT_BITS = 1 << 30  # 128 MB. Each gate gets a set as wide as the prefix.
_MOST_CANDIDATES = 4  # In one constraint. With more, it says too much else to be read as a premise.


class Twin(NamedTuple):
    """All Skolem functions make `copy` equal to `original`, wherever the arguments match."""

    copy: Variable
    original: Literal  # Negative if the copy is its complement. It is never a copy itself.
    arguments: dict[Variable, Literal]  # For each dependency of the original, the copy's that stands for it.

    def row(self, assignment: VariableSet) -> VariableSet:
        """The row of the original's table that the copy reads under `assignment`."""
        return mask_of(x for x, z in self.arguments.items() if has(assignment, abs(z)) == (z > 0))

    def function(self, circuit: Circuit, original: Literal) -> Literal:
        """The copy's Skolem function, given the original's."""
        return signed(self.original, circuit.transfer(circuit, [original], dict(self.arguments))[0])


def twins_as_written(formula: Formula) -> list[Twin]:
    """The twins of a formula in any form, over its own variables. A non-prenex one has none."""
    if isinstance(formula, QuantifierGraph):
        return find_twins(prenex_of(formula)) if formula.is_prenex() else []
    if not _candidates(formula.prefix):
        return []
    return find_twins(extract_gates(formula, Options()).formula if isinstance(formula, Cnf) else formula)


def find_twins(formula: Prenex) -> list[Twin]:
    """Every twin that is returned is one. The search has a budget, and may miss some."""
    twins: dict[Variable, Twin] = {}
    work = _MOST_WORK
    for (first, second), constraints in _constraints_on_pairs(formula).items():
        left, right = (twins.get(y) or _itself(formula.prefix, y) for y in (first, second))
        if abs(left.original) == abs(right.original):
            continue
        circuit = Circuit()
        constraint = circuit.conjoin(circuit.transfer(formula.circuit, constraints, {}))
        if link := _link(circuit, constraint, formula.prefix, first, second):
            joined = _chained(inverse(right), _chained(link, left))
            twins = {y: _chained(t, joined) if abs(t.original) == joined.copy else t for y, t in twins.items()}
            twins[joined.copy] = joined
        work -= len(circuit.inputs) + formula.prefix.dependencies[first].bit_count()
        if work < 0:
            break
    return list(twins.values())


def _candidates(prefix: Prefix) -> list[Variable]:
    """The existentials for which another one has as many dependencies, but not the same."""
    classes = prefix.classes()
    sizes = Counter(mask.bit_count() for mask in classes)
    return [y for mask, existentials in classes.items() if sizes[mask.bit_count()] > 1 for y in existentials]


def _constraints_on_pairs(formula: Prenex) -> dict[tuple[Variable, Variable], list[Literal]]:
    """For each pair that may be twins, the consequences of the matrix that say least about other existentials."""
    circuit, dependencies = formula.circuit, formula.prefix.dependencies
    candidates = mask_of(_candidates(formula.prefix))
    if not candidates or len(circuit.inputs) * len(formula.prefix.names) > _MOST_SUPPORT_BITS:
        return {}
    support = circuit.supports([formula.root])
    existentials = ~formula.prefix.universals

    def pieces(conjunct: Literal) -> Iterator[tuple[list[Literal], VariableSet]]:
        """One premise often guards the equalities of several pairs."""
        disjuncts = circuit.disjuncts(conjunct)
        claims = [x for x in disjuncts if support[abs(x)] & existentials]
        if len(claims) != 1:
            yield disjuncts, support[abs(conjunct)]
            return
        guard = [x for x in disjuncts if x != claims[0]]
        guarded = union(support[abs(x)] for x in guard)
        for claim in circuit.conjuncts(claims[0]):
            yield [*guard, claim], guarded | support[abs(claim)]

    found: defaultdict[tuple[Variable, Variable], list[tuple[int, list[Literal]]]] = defaultdict(list)
    for conjunct in circuit.conjuncts(formula.root):
        if (support[abs(conjunct)] & candidates).bit_count() < 2:
            continue
        for disjuncts, mentioned in pieces(conjunct):
            if (mentioned & candidates).bit_count() > _MOST_CANDIDATES:
                continue
            for first, second in combinations(members(mentioned & candidates), 2):
                own, other = dependencies[first], dependencies[second]
                if own == other or own.bit_count() != other.bit_count() or not is_subset(own ^ other, mentioned):
                    continue
                # A constraint that is mostly about other universals is a whole circuit, and slow to probe.
                if (mentioned & ~existentials).bit_count() <= 2 * (own | other).bit_count():
                    found[first, second].append(((mentioned & existentials).bit_count(), disjuncts))
    fewest = {pair: min(count for count, _ in listed) for pair, listed in found.items()}
    return {
        pair: [circuit.disjoin(disjuncts) for count, disjuncts in found[pair] if count == fewest[pair]]
        for pair in sorted(found, key=fewest.__getitem__)
    }


def _link(circuit: Circuit, constraint: Literal, prefix: Prefix, first: Variable, second: Variable) -> Twin | None:
    """`second` as a copy of `first`, if `constraint` makes it one."""
    own, other = prefix.dependencies[first], prefix.dependencies[second]
    for sign in (1, -1):
        unequal = [circuit.transfer(circuit, [constraint], {first: v, second: -sign * v})[0] for v in (TRUE, FALSE)]
        if TRUE in unequal:
            continue
        allowed, prover = circuit.disjoin(unequal), Prover(circuit)
        matching = _guess_matching(prover, -allowed, own & ~other, other & ~own)
        if matching and prover.refutes(*circuit.transfer(circuit, [allowed], dict(matching))):
            return Twin(second, sign * first, {x: matching.get(x, x) for x in members(own)})
    return None


def _guess_matching(prover: Prover, premise: Literal, own: VariableSet, other: VariableSet) -> dict[Variable, Literal]:
    """Each variable of `own` spells its number over a few probes, and its partner in `other` spells the same."""
    listed = members(own)
    random = Random(0)  # All-false and the like are often special states.
    base = [x * random.choice((1, -1)) for x in listed]
    answers = []
    for bit in [0, *(1 << position for position in range(len(listed).bit_length()))]:
        probe = [-x if number & bit else x for number, x in enumerate(base, 1)]
        answer = prover.example([premise, *probe], other)
        if answer is None:
            return {}
        answers.append(answer)
    changes = [answer ^ answers[0] for answer in answers[1:]]
    partners = {mask_of(bit for bit, changed in enumerate(changes) if has(changed, z)): z for z in members(other)}
    if partners.keys() != set(range(1, len(listed) + 1)):
        return {}
    true_at_base = {number: z if has(answers[0], z) else -z for number, z in partners.items()}
    return {abs(x): signed(x, true_at_base[number]) for number, x in enumerate(base, 1)}


def signed(sign: int, literal: Literal) -> Literal:
    return literal if sign > 0 else -literal


def _itself(prefix: Prefix, y: Variable) -> Twin:
    return Twin(y, y, {x: x for x in members(prefix.dependencies[y])})


def inverse(twin: Twin) -> Twin:
    arguments = {abs(z): signed(z, x) for x, z in twin.arguments.items()}
    return Twin(abs(twin.original), signed(twin.original, twin.copy), arguments)


def _chained(outer: Twin, inner: Twin) -> Twin:
    """`outer` is a copy of the copy `inner`."""
    arguments = {x: signed(z, outer.arguments[abs(z)]) for x, z in inner.arguments.items()}
    return Twin(outer.copy, signed(outer.original, inner.original), arguments)
