"""Random formulas as files, each with its truth value from the oracle.

They have shared gates, many disjunctions and small incomparable dependency sets, without
which the hard cases of the rules never arise. Hypothesis shrinks the sizes.
"""

from functools import partial
from itertools import product
from random import Random
from typing import NamedTuple

import oracle
from hypothesis import strategies as st

from dqviz.formats.reading import read_source
from dqviz.formats.source import Source


class Case(NamedTuple):
    text: str
    truth: bool

    @property
    def source(self):
        return Source("case", self.text.encode())

    def read(self):
        return read_source(self.source).formula


def parse(text):
    return Case(text, None).read()


def _prefix(random, universal_count, existential_count, linear=False):
    universals = list(range(1, universal_count + 1))
    density = random.choice((0.2, 0.5, 0.8))
    existentials = range(universal_count + 1, universal_count + existential_count + 1)
    if linear:
        return universals, {y: universals[: random.randint(0, universal_count)] for y in existentials}
    return universals, {y: [x for x in universals if random.random() < density] for y in existentials}


def _gates(random, variable_count, gate_count, operators):
    gates, unused = {}, []
    for gate in range(variable_count + 1, variable_count + gate_count + 1):
        operator = random.choice(operators)
        inputs = []
        for _ in range({"xor": 2, "ite": 3}.get(operator) or random.choice((2, 2, 2, 3, 4))):
            dice = random.random()
            if unused and dice < (0.9 if gate == variable_count + gate_count else 0.35):
                inputs.append(unused.pop(random.randrange(len(unused))) * random.choice((1, 1, 1, -1)))
            elif gates and dice > 0.85:
                inputs.append(random.choice(list(gates)) * random.choice((1, 1, -1)))
            else:
                inputs.append(random.randint(1, variable_count) * random.choice((1, -1)))
        gates[gate] = (operator, inputs)
        unused.append(gate)
    return gates, unused


def random_circuit(random, universal_count, existential_count, gate_count, premise_count=0, linear=False):
    """A premise makes the formula true wherever a variable differs from another, or from a gate. It may be cyclic."""
    universals, dependencies = _prefix(random, universal_count, existential_count, linear)
    variable_count = universal_count + existential_count
    gates, tops = _gates(random, variable_count, gate_count, ["and", "or"] * 4 + ["xor", "ite"])
    root = variable_count + gate_count + 1
    gates[root] = (random.choice(("or", "or", "and")), tops)
    for _ in range(premise_count):
        z = random.choice([*universals, random.randint(1, variable_count)]) * random.choice((1, -1))
        gates[root + 1] = ("xor", [z, random.randrange(1, variable_count + gate_count + 1)])
        gates[root + 2] = (random.choice(("or", "or", "or", "and")), [root + 1, root])
        root += 2
    return _qcir(universals, dependencies, gates, root)


def random_black_boxes(random, wire_count, box_count, input_count):
    """Can boxes that feed each other through wires be filled to match a circuit? A few wires are loose or cyclic."""
    inputs = list(range(1, input_count + 1))
    wires = list(range(input_count + 1, input_count + wire_count + 1))
    boxes = list(range(wires[-1] + 1, wires[-1] + box_count + 1))
    gates, dependencies, premises = {}, {}, []

    def gate(operator, *operands):
        gates[boxes[-1] + len(gates) + 1] = (operator, list(operands))
        return boxes[-1] + len(gates)

    def mixed(signals):
        operands = (random.choice(signals) * random.choice((1, -1)) for _ in range(2))
        return gate(random.choice(("and", "or", "xor")), *operands)

    for index, y in enumerate(boxes):
        driven = wires[: index * wire_count // max(box_count - 1, 1)]
        dependencies[y] = [x for x in inputs if random.random() < 0.5] + [z for z in driven if random.random() < 0.8]
    for z in wires:
        upstream = [y for y in boxes if max(dependencies[y], default=0) < z or random.random() < 0.1] or inputs
        if random.random() < 0.9:
            premises.append(gate("xor", z, random.choice((random.choice(upstream), mixed(upstream * 2 + inputs)))))
    wanted = mixed([mixed(inputs), mixed(inputs), *inputs])
    root = gate("or", *premises, -gate("xor", wanted, random.choice((boxes[-1], mixed(boxes)))))
    return _qcir(inputs + wires, dependencies, gates, root)


def _qcir(universals, dependencies, gates, root):
    def listed(numbers):
        return ", ".join(map(str, numbers))

    lines = ["#QCIR-G14", f"forall({listed(universals)})"]
    lines += [f"depend({listed([y, *xs])})" for y, xs in dependencies.items()] + [f"output({root})"]
    lines += [f"{gate} = {operator}({listed(inputs)})" for gate, (operator, inputs) in gates.items()]
    return Case("\n".join(lines), oracle.prenex_truth(universals, dependencies, oracle.gate_matrix(gates, root)))


def _gate_clauses(random, gate, operator, inputs):
    if operator in ("and", "or") and random.random() < 0.9:
        sign = 1 if operator == "and" else -1
        return [[-sign * gate, sign * x] for x in inputs] + [[sign * gate, *(-sign * x for x in inputs)]]
    if operator == "ite" and random.random() < 0.8:
        c, t, e = inputs
        return [[-c, -t, gate], [-c, t, -gate], [c, -e, gate], [c, e, -gate]]
    # A full table: an XOR, or a function that only semantic extraction finds.
    rows = [[s * x for s, x in zip(signs, inputs, strict=True)] for signs in product((1, -1), repeat=len(inputs))]
    values = (-1, 1, 1, -1) if operator == "xor" else [random.choice((1, -1)) for _ in rows]
    return [[*row, value * gate] for row, value in zip(rows, values, strict=True)]


def random_cnf(random, universal_count, existential_count, gate_count, linear=False):
    universals, dependencies = _prefix(random, universal_count, existential_count, linear)
    variable_count = universal_count + existential_count
    gates, _ = _gates(random, variable_count, gate_count // 2, ["and", "or", "and", "or", "xor", "ite"])
    clauses = []
    for gate, (operator, inputs) in gates.items():
        # Now and then a gate cannot see its inputs, or is defined on one side only.
        dependencies[gate] = [x for x in universals if linear or random.random() < 0.93]
        missing = random.choice((0, 0, 0, gate, -gate))
        clauses += [clause for clause in _gate_clauses(random, gate, operator, inputs) if missing not in clause]
    last = variable_count + len(gates)
    for _ in range(random.randint(1, 3 * existential_count + 1)):
        variables = [random.choice(list(dependencies))]
        variables += [random.randint(1, last) for _ in range(random.choice((0, 1, 1, 1, 2, 2, 2, 2, 2, 2, 3, 3, 3)))]
        clauses.append([variable * random.choice((1, -1)) for variable in variables])
        if len(variables) < 4 and random.random() < 0.15:
            clauses.append([-literal for literal in clauses[-1]])
    random.shuffle(clauses)
    lines = [f"p cnf {last} {len(clauses)}", " ".join(map(str, ["a", *universals, 0]))]
    lines += [" ".join(map(str, ["d", y, *xs, 0])) for y, xs in dependencies.items()]
    lines += [" ".join(map(str, [*clause, 0])) for clause in clauses]
    return Case("\n".join(lines), oracle.prenex_truth(universals, dependencies, oracle.clause_matrix(clauses)))


def random_non_prenex(random, universal_count, existential_count, size):
    """Names are reused on purpose, in sibling scopes, in nested ones and as free variables."""
    names = [f"x{i}" for i in range(universal_count + 1)], [f"y{i}" for i in range(existential_count)]
    expansion = oracle.Expansion()

    def generate(size, scope):
        """The text, and a function from the values in scope to a literal."""
        if size and random.random() < 0.4 and len(scope) < 5:
            universal = random.random() < 0.5
            name, binder = random.choice(names[not universal]), object()
            xs = [x for x in dict.fromkeys(scope) if x[0] == "x" and random.random() < 0.6]
            text, body = generate(size, [*scope, name])
            if universal:
                return f"(forall {name}: {text})", lambda v: expansion.all_of([body({**v, name: s}) for s in (1, -1)])
            return (
                f"(exists {name}({', '.join(xs)}): {text})",
                lambda v: body({**v, name: expansion.row(binder, *(v[x] for x in xs))}),
            )
        if not size:
            name, sign = random.choice(scope * 4 + names[1][:1]), random.choice((1, -1))
            return "~" * (sign < 0) + name, lambda v: sign * (v.get(name) or expansion.row(name))
        left = random.randrange(size)
        (a, first), (b, second) = generate(left, scope), generate(size - 1 - left, scope)
        symbol, combine = random.choice((("&", expansion.all_of), ("|", expansion.any_of)))
        return f"({a} {symbol} {b})", lambda v: combine([first(v), second(v)])

    text, build = generate(size, [])
    return Case(text, expansion.satisfiable(build({})))


def _cases(generate, most_universals=4, most_existentials=4, most_gates=10):
    return st.builds(
        lambda seed, universals, existentials, gates: generate(Random(seed), universals, existentials, gates),
        st.integers(0, 2**48),
        st.integers(1, most_universals),
        st.integers(1, most_existentials),
        st.integers(2, most_gates),
    )


circuits = _cases(random_circuit)
with_premises = _cases(lambda random, *sizes: random_circuit(random, *sizes, random.randint(1, 3)), 5, 3)
black_boxes = _cases(random_black_boxes, most_gates=3)
cnfs = _cases(random_cnf, most_existentials=6)
qbfs = _cases(partial(random_circuit, linear=True)) | _cases(partial(random_cnf, linear=True), most_existentials=6)
non_prenex = _cases(random_non_prenex, 2, 2)
tiny_non_prenex = _cases(random_non_prenex, 1, 2, 5)
formulas = st.one_of(circuits, with_premises, cnfs, non_prenex)
