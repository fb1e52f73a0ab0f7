"""Random formulas that apply one function twice: small games and graph problems, and near misses of both.

Each comes with its variables renumbered and its signs flipped, as a circuit or as shuffled clauses.
"""

from random import Random

import oracle
from generators import Case
from hypothesis import settings
from hypothesis import strategies as st

FLAWS = (
    "the twin premise leaves a bit out",
    "the twin premise holds one way",
    "a move leaves a bit out",
    "a control does not see the state",
    "controls see different inputs",
    "a third existential depends on the next state",
    "a definition reads the twin",
    "a definition reads the next state",
    "the twin occurs in both polarities",
)


class Builder:
    def __init__(self, random):
        self.random = random
        self.universals, self.dependencies, self.gates = [], {}, {}
        self._numbers = random.sample(range(1, 25), 24)

    def _literal(self):
        return self._numbers.pop() * self.random.choice((1, -1))

    def forall(self, count):
        literals = [self._literal() for _ in range(count)]
        self.universals += map(abs, literals)
        return literals

    def exists(self, seen):
        literal = self._literal()
        self.dependencies[abs(literal)] = sorted(map(abs, seen))
        return literal

    def gate(self, operator, *inputs):
        if len(inputs) == 1:
            return inputs[0]
        self.gates[25 + len(self.gates)] = (operator, self.random.sample(inputs, len(inputs)))
        return 24 + len(self.gates)

    def differs(self, a, b):
        match self.random.randrange(3):
            case 0:
                return self.gate("xor", a, b)
            case 1:
                return self.gate("or", self.gate("and", a, -b), self.gate("and", -a, b))
        return self.gate("and", self.gate("or", a, b), self.gate("or", -a, -b))

    def where_equal(self, left, right, *claim):
        return self.gate("or", *(self.differs(a, b) for a, b in zip(left, right, strict=True)), *claim)

    def function(self, literals, depth=2):
        if not depth or self.random.random() < 0.2:
            return self.random.choice(literals) * self.random.choice((1, -1))
        operator = self.random.choice(("and", "or", "xor"))
        return self.gate(operator, self.function(literals, depth - 1), self.function(literals, depth - 1))

    def case(self, conjuncts, clausal):
        root = self.gate("and", *conjuncts)
        truth = oracle.prenex_truth(self.universals, self.dependencies, oracle.gate_matrix(self.gates, root))
        return Case("\n".join(self._dqdimacs(root) if clausal else self._dqcir(root)), truth)

    def _dqcir(self, root):
        def listed(numbers):
            return ", ".join(map(str, numbers))

        yield from ("#QCIR-G14", f"forall({listed(sorted(self.universals))})")
        yield from (f"depend({listed([y, *xs])})" for y, xs in sorted(self.dependencies.items()))
        yield f"output({root})"
        yield from (f"{gate} = {operator}({listed(inputs)})" for gate, (operator, inputs) in self.gates.items())

    def _dqdimacs(self, root):
        clauses = [[root]]
        for gate, (operator, inputs) in self.gates.items():
            if operator == "xor":
                a, b = inputs
                clauses += [[-gate, a, b], [-gate, -a, -b], [gate, -a, b], [gate, a, -b]]
            else:
                sign = 1 if operator == "and" else -1
                clauses += [[-sign * gate, sign * x] for x in inputs] + [[sign * gate, *(-sign * x for x in inputs)]]
        self.random.shuffle(clauses)
        lines = [["a", *sorted(self.universals)], ["e", *self.gates]]
        lines += [["d", y, *xs] for y, xs in sorted(self.dependencies.items())] + clauses
        return [f"p cnf {24 + len(self.gates)} {len(clauses)}", *(" ".join(map(str, [*line, 0])) for line in lines)]


def _twin_premise(build, arguments, copies, w, copy, flaw):
    if flaw == "the twin premise leaves a bit out":
        arguments, copies = arguments[1:], copies[1:]
    if flaw == "the twin premise holds one way":
        return [build.where_equal(arguments, copies, -w, copy)]
    if build.random.random() < 0.3:
        return [build.where_equal(arguments, copies, -w, copy), build.where_equal(arguments, copies, w, -copy)]
    return [build.where_equal(arguments, copies, -build.differs(w, copy))]


def random_game(random, bits, flaw=None, clausal=False):
    """w is a set of states that holds the initial one, and that the controls can keep the play in, safely."""
    build = Builder(random)
    state, following, inputs = build.forall(bits), build.forall(bits), build.forall(random.randint(0, 2))
    w, twin = build.exists(state), build.exists(following)
    controls = [build.exists(state + inputs[: random.choice((0, 1, 2, 2))]) for _ in range(random.randint(0, 2))]
    if flaw == "a control does not see the state":
        controls.append(build.exists(state[1:] + inputs))
    elif flaw == "controls see different inputs":
        controls += [build.exists([*state, x]) for x in inputs]
    elif flaw == "a third existential depends on the next state":
        controls.append(build.exists(state + inputs + following[:1]))
    readable = state + inputs + controls * 2
    extra = {"a definition reads the twin": [twin], "a definition reads the next state": following}.get(flaw, [])
    conjuncts = _twin_premise(build, state, following, w, twin, flaw)
    # The first bit may remember a broken assumption, or be a near miss of that.
    excuses = [state[0], build.function(state + inputs)] if random.random() < 0.4 else []
    remembered = [build.gate("or", *excuses[random.random() < 0.2 :])] if excuses else []
    for _ in range(random.choice((1, 1, 1, 2))):
        defined = following[flaw == "a move leaves a bit out" :]
        claim = build.differs(twin, build.function(readable)) if flaw == "the twin occurs in both polarities" else twin
        values = remembered + [build.function(readable + extra) for _ in defined]
        conjuncts.append(build.where_equal(defined, values[: len(defined)], -w, claim))
    conjuncts.append(build.gate("or", -w, *excuses, *(build.function(readable) for _ in range(random.randint(1, 3)))))
    initial = build.gate("and", *(x * random.choice((1, -1)) for x in state))
    conjuncts.append(build.gate("or", -initial, w if random.random() < 0.8 else build.function([w, *readable])))
    return build.case(conjuncts, clausal)


def random_twins(random, bits, flaw=None, clausal=False):
    """Two or three calls of one function, which may share an argument, under any constraints."""
    build = Builder(random)
    calls, shared = 3 if bits < 3 and random.random() < 0.5 else 2, build.forall(random.randint(0, 1))
    arguments = [build.forall(bits) for _ in range(calls)]
    values = [build.exists(shared + own) for own in arguments]
    conjuncts = []
    for call in range(1, calls):
        other = random.randrange(call)
        conjuncts += _twin_premise(build, arguments[other], arguments[call], values[other], values[call], flaw)
    for _ in range(random.randint(1, 2)):
        edge = build.gate("and", *(build.function(build.universals) for _ in range(random.randint(1, 3))))
        claim = build.differs(*values[:2]) if random.random() < 0.5 else build.function(values)
        conjuncts.append(build.where_equal([], [], -edge, claim))
    return build.case(conjuncts, clausal)


def _cases(generate, flaws):
    return st.builds(
        lambda seed, bits, flaw, clausal: generate(Random(seed), bits, flaw, clausal),
        st.integers(0, 2**48),
        st.integers(1, 3),
        st.sampled_from(flaws),
        st.booleans(),
    )


games = _cases(random_game, [None])
flawed_games = _cases(random_game, FLAWS)
twin_formulas = _cases(random_twins, [None, None, None, *FLAWS[:2]])

# These have up to eight universals, so the oracle takes ten times as long as on the other formulas.
fewer_examples = settings(max_examples=settings().max_examples // 5)
