"""The definition of DQBF truth, sharing no code with the rules or the engines.

Every universal is expanded, with one SAT variable for each existential (each copy of it
in the unfolding) and each assignment of its dependency set.
"""

from itertools import count, product

from pysat.solvers import Solver


def bits(mask):
    return [index for index in range(mask.bit_length()) if mask >> index & 1]


class Expansion:
    def __init__(self):
        self.fresh = count(2)
        self.clauses = [[1]]
        self.rows = {}

    def row(self, *key):
        if key not in self.rows:
            self.rows[key] = next(self.fresh)
        return self.rows[key]

    def all_of(self, literals):
        literals = [literal for literal in literals if literal != 1]
        if -1 in literals:
            return -1
        if len(literals) < 2:
            return literals[0] if literals else 1
        gate = next(self.fresh)
        self.clauses += [[-gate, literal] for literal in literals] + [[gate, *(-literal for literal in literals)]]
        return gate

    def any_of(self, literals):
        return -self.all_of([-literal for literal in literals])

    def satisfiable(self, root):
        with Solver(name="minisat22", bootstrap_with=[*self.clauses, [root]]) as solver:
            return solver.solve()


def prenex_truth(universals, dependencies, matrix):
    """`matrix(expansion, values)` builds one copy from the literals `values` of the variables."""
    expansion, copies = Expansion(), []
    for signs in product((1, -1), repeat=len(universals)):
        values = dict(zip(universals, signs, strict=True))
        values.update({y: expansion.row(y, *(values[x] for x in xs)) for y, xs in dependencies.items()})
        copies.append(matrix(expansion, values))
    return expansion.satisfiable(expansion.all_of(copies))


def signed(values, literal):
    return values[literal] if literal > 0 else -values[-literal]


def clause_matrix(clauses):
    return lambda e, values: e.all_of([e.any_of([signed(values, x) for x in clause]) for clause in clauses])


def gate_matrix(gates, root):
    """`gates` maps a number to (operator, inputs), inputs first."""

    def matrix(e, values):
        for gate, (operator, inputs) in gates.items():
            xs = [signed(values, x) for x in inputs]
            if operator in ("xor", "ite"):
                c, t, f = xs if operator == "ite" else (xs[0], -xs[1], xs[1])
                values[gate] = e.any_of([e.all_of([c, t]), e.all_of([-c, f])])
            else:
                values[gate] = e.all_of(xs) if operator == "and" else e.any_of(xs)
        return signed(values, root)

    return matrix


def truth(formula):
    """Of a CNF, a prenex circuit or a quantifier graph, read only through its plain fields."""
    if hasattr(formula, "edges"):
        return graph_truth(formula)
    dependencies = {y: bits(mask) for y, mask in formula.prefix.dependencies.items()}
    if hasattr(formula, "clauses"):
        matrix = clause_matrix(formula.clauses)
    else:
        inputs, live, stack = formula.circuit.inputs, set(), [abs(formula.root)]
        while stack:
            if (gate := stack.pop()) in inputs and gate not in live:
                live.add(gate)
                stack += map(abs, inputs[gate])
        matrix = gate_matrix({gate: ("and", inputs[gate]) for gate in sorted(live)}, formula.root)
    return prenex_truth(bits(formula.prefix.universals), dependencies, matrix)


def graph_truth(graph):
    """Also asserts that the graph is well-formed."""
    expansion = Expansion()
    bound_somewhere = {variable for _, variable in graph.binders}

    def value(edge, path, outer):
        record, path = graph.edges[edge], (*path, edge)
        here = bits(record.bound)
        assert not set(here) & set(outer), "a variable is bound twice on one path"
        universals = [v for v in here if graph.universals >> v & 1]
        copies = []
        for signs in product((1, -1), repeat=len(universals)):
            values = {**outer, **dict(zip(universals, signs, strict=True))}
            for y in set(here) - set(universals):
                values[y] = expansion.row(y, path, *(values[x] for x in bits(graph.binders[edge, y].dependencies)))
            if record.gate:
                gate = graph.gates[record.gate]
                assert all(graph.edges[child].source == record.gate for child in gate.children)
                children = [value(child, path, values) for child in gate.children]
                literal = expansion.all_of(children) if gate.is_and else expansion.any_of(children)
            elif record.variable in values:
                literal = values[record.variable]
            else:
                assert record.variable not in bound_somewhere, "a variable escaped its binder"
                literal = expansion.row(record.variable)
            copies.append(-literal if record.negated else literal)
        return expansion.all_of(copies)

    return expansion.satisfiable(value(0, (), {}))
