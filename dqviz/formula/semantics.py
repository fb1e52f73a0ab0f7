"""The semantics of small non-prenex, non-closed DQBFs, in the paper's two ways.

A function of the universals is a truth table in an integer: bit m is its value under
assignment m, where universal number i has the value of bit i of m.
"""

from collections.abc import Iterator, Mapping
from itertools import product
from typing import NamedTuple

from dqviz.formula.bits import all_rows, has, input_columns, mask_of, members
from dqviz.formula.graph import ROOT, QuantifierGraph
from dqviz.formula.notation import pretty

# Guesses at what is listed without a wait.
MOST_CANDIDATES = 4096
MOST_UNIVERSALS = 8
MOST_NODES = 300

Candidate = tuple[int, ...]  # One truth table for each of `Semantics.chosen`.


class TooLargeError(ValueError):
    pass


class _Node(NamedTuple):
    operator: str  # "and", "or", "literal" or "forall"
    children: tuple[int, ...] = ()
    variable: int = 0
    negated: bool = False


class Semantics:
    """The unfolding of a graph in NNF, with a variable of its own for every binder."""

    def __init__(self, graph: QuantifierGraph) -> None:
        self._graph = graph
        self._nodes: list[_Node] = []  # Children before parents.
        self._visited = 0
        self.names: list[str] = []
        self.universals: list[int] = []
        self.dependencies: dict[int, list[int]] = {}  # Of existential and free variables.
        self._refuse_above(len(graph.edges), MOST_NODES, "nodes")
        self._unfold(ROOT, {v: self._declare(v, 0, []) for v in graph.free_variables()})
        self._refuse_above(len(self.universals), MOST_UNIVERSALS, "universal variables")
        rows = sum(1 << len(dependencies) for dependencies in self.dependencies.values())
        if 1 << rows > MOST_CANDIDATES:
            raise TooLargeError(
                f"This formula has 2^{rows} Skolem function candidates; at most {MOST_CANDIDATES:,} are listed."
            )
        self.chosen = list(self.dependencies)
        self._true = all_rows(len(self.universals))
        self._column = dict(zip(self.universals, input_columns(len(self.universals)), strict=True))

    @staticmethod
    def _refuse_above(count: int, most: int, what: str) -> None:
        if count > most:
            raise TooLargeError(f"This formula has more than {most} {what}, too many to list its semantics.")

    def _declare(self, variable: int, copy: int, dependencies: list[int] | None) -> int:
        name = pretty(self._graph.names[variable], copy)
        while name in self.names:
            name += "′"
        self.names.append(name)
        if dependencies is None:
            self.universals.append(len(self.names) - 1)
        else:
            self.dependencies[len(self.names) - 1] = dependencies
        return len(self.names) - 1

    def _add(self, node: _Node) -> int:
        self._nodes.append(node)
        return len(self._nodes) - 1

    def _unfold(self, edge: int, outer: Mapping[int, int]) -> int:
        # Recursion is safe here: MOST_NODES bounds the depth.
        self._visited += 1
        self._refuse_above(self._visited, MOST_NODES, "nodes when unfolded")
        graph, scope = self._graph, dict(outer)
        record = graph.edges[edge]
        universals = members(record.bound & graph.universals)
        for x in universals:
            scope[x] = self._declare(x, graph.binders[edge, x].copy, None)
        for y in members(record.bound & ~graph.universals):
            binder = graph.binders[edge, y]
            scope[y] = self._declare(y, binder.copy, [scope[x] for x in members(binder.dependencies)])
        if record.gate:
            gate = graph.gates[record.gate]
            children = [self._unfold(child, scope) for child in gate.children]
            node = self._add(_Node("and" if gate.is_and else "or", tuple(children)))
        else:
            node = self._add(_Node("literal", (), scope[record.variable], record.negated))
        for x in reversed(universals):
            node = self._add(_Node("forall", (node,), scope[x]))
        return node

    def _cube(self, variables: list[int], row: int) -> int:
        table = self._true
        for i, x in enumerate(variables):
            table &= self._column[x] if has(row, i) else ~self._column[x]
        return table

    def candidates(self) -> Iterator[Candidate]:
        def functions(inputs: list[int]) -> list[int]:
            cubes = [self._cube(inputs, row) for row in range(1 << len(inputs))]
            return [sum(cubes[row] for row in members(rows)) for rows in range(1 << len(cubes))]

        return product(*(functions(self.dependencies[y]) for y in self.chosen))

    def counterexample(self, candidate: Candidate) -> dict[int, bool] | None:
        """Definition `def:sem`: an assignment that falsifies s(ψ), or None for a tautology."""
        value_of = {**self._column, **dict(zip(self.chosen, candidate, strict=True))}
        tables: list[int] = []
        for node in self._nodes:
            if node.operator == "literal":
                table = value_of[node.variable] ^ (self._true if node.negated else 0)
            else:
                table = 0 if node.operator == "or" else self._true
                for child in node.children:
                    table = table | tables[child] if node.operator == "or" else table & tables[child]
            tables.append(table)
        failing = members(tables[-1] ^ self._true)
        return {x: has(failing[0], i) for i, x in enumerate(self.universals)} if failing else None

    def by_definition(self) -> set[Candidate]:
        return {candidate for candidate in self.candidates() if self.counterexample(candidate) is None}

    def by_characterization(self) -> set[Candidate]:
        """Theorem `th:semantics`, which never evaluates s(ψ) as a whole."""
        return {c for c in self.candidates() if self._member(-1, dict(zip(self.chosen, c, strict=True)))}

    def _member(self, index: int, s: dict[int, int]) -> bool:
        node = self._nodes[index]
        if node.operator == "literal":
            return s[node.variable] == (0 if node.negated else self._true)
        if node.operator == "forall":
            # t = ITE(v, s₁, s₀) leaves one choice of s₀ and s₁: the cofactors of t.
            return all(self._member(node.children[0], self._fix(s, node.variable, bit)) for bit in (0, 1))
        combine = all if node.operator == "and" else any
        return combine(self._member(child, s) for child in node.children)

    def _fix(self, s: dict[int, int], x: int, bit: int) -> dict[int, int]:
        shift, column = 1 << self.universals.index(x), self._column[x]

        def cofactor(table: int) -> int:
            half = (table & column) >> shift if bit else table & ~column
            return half | (half << shift)

        return {**{v: cofactor(table) for v, table in s.items()}, x: self._true if bit else 0}

    def describe(self, variable: int, table: int) -> str:
        """A short disjunctive form of the function `table` chosen for `variable`."""
        if table in (0, self._true):
            return "1" if table else "0"
        inputs = self.dependencies[variable]
        terms, covered = [], 0
        for signs in sorted(product((None, 1, 0), repeat=len(inputs)), key=lambda s: -s.count(None)):
            fixed = [(x, sign) for x, sign in zip(inputs, signs, strict=True) if sign is not None]
            cube = self._cube([x for x, _ in fixed], mask_of(i for i, (_, sign) in enumerate(fixed) if sign))
            if not cube & ~table and cube & ~covered:
                covered |= cube
                terms.append(" ∧ ".join(self.names[x] if sign else f"¬{self.names[x]}" for x, sign in fixed))
        return " ∨ ".join(f"({term})" if len(terms) > 1 and " " in term else term for term in terms)
