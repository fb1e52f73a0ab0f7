"""One interface to CUDD, OxiDD and dd's Python back end, with variables as numbers and sets as masks."""

import sys
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache, partial
from heapq import heapify, heappop, heappush
from importlib import import_module
from itertools import chain
from math import inf
from operator import and_
from typing import ClassVar, NamedTuple, TypeVar, cast

from dqviz.backends.protocol import Bdd as Bdd
from dqviz.backends.restrict import Restriction
from dqviz.callbacks import ignore, never
from dqviz.formula.bits import mask_of, members, only, union
from dqviz.formula.circuit import FALSE, TRUE, Circuit
from dqviz.formula.types import Literal, Variable, VariableSet

TOO_LARGE = sys.maxsize  # Reported as the size of a BDD that was given up.

_Result = TypeVar("_Result")

# Best first, each with its module and its name.
_BACK_ENDS = {
    "cudd": ("dd.cudd", "CUDD"),
    "oxidd": ("dqviz.backends.oxidd_bdd", "OxiDD"),
    "python": ("dd.autoref", "pure Python, which is much slower than CUDD or OxiDD"),
}
_REMEDIES = {
    "cudd": "dd with CUDD, which is not installed: install one of dd's binary wheels for Linux",
    "oxidd": "OxiDD, which is not installed: pip install oxidd",
}

_SIFTING_GROWTH = 1.04  # Most time goes into sifting; at CUDD's 1.2 it takes twice as long for orders no better.
_LIGHT_GROWTH = 1.01  # Halves the time again on automata with hundreds of latches. At 1.0, some never get an order.
_LIGHTLY_SIFTED = 100  # Sifting all of several hundred variables takes nine tenths of the time, and gains little more.
_FEW = 24  # Variables, below which CUDD starts with a small cache. A guess.
_THOROUGH_GROWTH = 2.0  # For small BDDs that go back into the graph, where each node counts. A guess.
_CONVERGED = 0.98  # Sifting ends with a pass that leaves this share of the nodes. A guess.
_OXIDD_PASSES = 2  # Each takes as long as many of CUDD's.
_DEEPEST_RECURSION = 100_000  # Levels. More than Python gets through in any case.
_BYTES_PER_NODE = 32  # CUDD's, as is the size of an entry of its cache.
_USUAL_CACHE = 1 << 18  # Entries. CUDD's default.


class Limit(NamedTuple):
    nodes: int  # Of all BDDs together.
    is_overdue: Callable[[], bool]


class _GivenUpError(Exception):
    pass


def back_end(choice: str) -> str:
    """Resolves "auto", since `dd.BDD` would fall back to Python without saying so."""
    return next(filter(_is_installed, _BACK_ENDS), "python") if choice == "auto" else choice


def missing_back_end(choice: str) -> str | None:
    """What to tell the user if `choice` is not installed. It imports that one library, and starts nothing."""
    if choice not in _REMEDIES or _is_installed(choice):
        return None
    return f"option bdd={choice} needs {_REMEDIES[choice]}; bdd=auto takes what is installed"


@cache
def _is_installed(choice: str) -> bool:
    try:
        import_module(_BACK_ENDS[choice][0])
    except ImportError:
        return False
    return True


class Manager:
    on_result: ClassVar[Callable[[Bdd], object]] = staticmethod(ignore)  # For a process that measures its BDDs.

    def __init__(self, choice: str, order: Iterable[Variable]) -> None:
        if advice := missing_back_end(choice):
            raise ImportError(advice)
        choice = back_end(choice)
        module, name = _BACK_ENDS[choice]
        self.is_cudd, self._is_python = choice == "cudd", choice == "python"
        self._module = import_module(module)
        names = [f"v{variable}" for variable in order]
        if self.is_cudd:
            # dd refuses an estimate that the machine cannot meet.
            memory = min(self._module.DEFAULT_MEMORY, (self._module._utils.total_memory() or inf) // 2)
            # CUDD takes 10 ms to set up its usual cache, and grows a small one as needed.
            self._bdd = self._module.BDD(memory, 1024 if len(names) < _FEW else None)
            self._bdd.configure(reordering=True, max_growth=_SIFTING_GROWTH)
        else:
            self._bdd = self._module.BDD()
            # `Restriction` recurses once for each level, as does all of dd's Python back end.
            # That one does better without its reordering, which stays off.
            sys.setrecursionlimit(max(sys.getrecursionlimit(), _DEEPEST_RECURSION))
        self._bdd.declare(*names)
        self._limit: Limit | None = None
        self._most_bytes = 0
        self._attempting = False
        self.note = f"BDD back end: {name}"
        self.true: Bdd = self._bdd.true
        self.false: Bdd = self._bdd.false

    def variable(self, variable: Variable) -> Bdd:
        return cast(Bdd, self._bdd.var(f"v{variable}"))

    def declare(self, variable: Variable) -> None:
        self._bdd.declare(f"v{variable}")

    def declare_beside(self, new: Variable, original: Variable) -> None:
        if not self._is_python:
            self._bdd.insert_var(f"v{new}", self._bdd.level_of_var(f"v{original}"))
        else:
            self.declare(new)

    def sift(self, functions: list[Bdd]) -> None:
        """Until the small `functions` shrink no more. dd's Python back end is too slow for it."""
        if self.is_cudd:
            self._bdd.configure(max_growth=_THOROUGH_GROWTH)
            before = inf
            while (size := self.size(functions)) < _CONVERGED * before:
                before = size
                self._bdd.reorder()
            self._bdd.configure(max_growth=_SIFTING_GROWTH)
        elif not self._is_python:
            for _ in range(_OXIDD_PASSES):
                self._bdd.sift(_names(union(map(self.support, functions))))

    def sift_lightly(self) -> None:
        """Automatic sifting then moves fewer variables, and less far. Only CUDD can be told so."""
        if self.is_cudd:
            self._bdd.configure(max_vars=_LIGHTLY_SIFTED, max_growth=_LIGHT_GROWTH)

    def keep_order(self) -> None:
        """Ends automatic sifting."""
        self._bdd.configure(reordering=False)

    @contextmanager
    def limited(self, limit: Limit | None) -> Iterator[None]:
        """Within this, `attempt` may give up."""
        before = None
        if limit and self.is_cudd:
            # dd has no limit on nodes, only one on memory, which a growing cache would use up.
            before = self._bdd.configure(max_cache_hard=_USUAL_CACHE)
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # It says that the unit was once another.
                statistics = self._bdd.statistics()
            cache_to_come = max(_USUAL_CACHE - statistics["cache_size"], 0)
            self._most_bytes = int(statistics["mem"]) + _BYTES_PER_NODE * (limit.nodes + cache_to_come)
        is_oxidd = not (self.is_cudd or self._is_python)
        if limit and is_oxidd:
            self._bdd.is_overdue = limit.is_overdue
        self._limit = limit
        try:
            yield
        finally:
            self._limit = None
            if is_oxidd:
                self._bdd.is_overdue = never
            if before:
                self._bdd.configure(max_cache_hard=before["max_cache_hard"])

    def attempt(self, operation: Callable[[], _Result]) -> _Result | None:
        """None if it would pass the limit. `operation` must change nothing, since it may end anywhere.

        CUDD gives up in the middle of an operation; the others only between the pairs of a conjunction.
        """
        if self._limit is None or self._attempting:
            return operation()
        self._attempting = True
        before = self._bdd.configure(max_memory=self._most_bytes) if self.is_cudd else None
        try:
            return operation()
        except _GivenUpError:
            return None
        except ValueError as error:
            if "NULL" not in str(error):  # How dd passes on that CUDD has given up.
                raise
            return None
        finally:
            self._attempting = False
            if before:
                self._bdd.configure(max_memory=before["max_memory"])

    def size(self, functions: Iterable[Bdd]) -> int:
        """Of all together; an upper bound where the back end cannot count shared nodes once."""
        listed = list(functions)
        return int(self._module.count_nodes(listed)) if self.is_cudd and listed else sum(map(len, listed))

    def support(self, function: Bdd) -> VariableSet:
        return mask_of(map(_variable_named, self._bdd.support(function)))

    def ite(self, condition: Bdd, then: Bdd, otherwise: Bdd) -> Bdd:
        return _made(self._bdd.ite(condition, then, otherwise))

    def exists(self, variables: VariableSet, function: Bdd) -> Bdd:
        return _made(self._bdd.exist(_names(variables), function)) if variables else function

    def forall(self, variables: VariableSet, function: Bdd, alternative: Bdd | None = None) -> Bdd:
        """With `alternative`, of the disjunction of the two."""
        if alternative is not None:
            return ~self.conjoin((~function, ~alternative), variables)
        return _made(self._bdd.forall(_names(variables), function)) if variables else function

    def cofactor(self, function: Bdd, variable: Variable, *, value: bool) -> Bdd:
        return _made(self._bdd.let({f"v{variable}": value}, function))

    def substitute(self, function: Bdd, image: Mapping[int, Bdd]) -> Bdd:
        if not image:
            return function
        return _made(self._bdd.let({f"v{variable}": value for variable, value in image.items()}, function))

    def simplified(self, function: Bdd, care: Bdd) -> Bdd:
        """A function that is no larger, and the same wherever `care` holds."""
        if self.is_cudd:
            restricted: Bdd = self._module.restrict(function, care)
        else:
            restricted = Restriction(self._bdd.level_of_var, self._branch).of(function, care)
        return min(function, restricted, key=len)

    def _branch(self, name: str, high: Bdd, low: Bdd) -> Bdd:
        return self.ite(self._bdd.var(name), high, low)

    def conjoin(self, functions: Iterable[Bdd], quantified: VariableSet = 0) -> Bdd:
        """∃ `quantified`: the conjunction, built smallest first."""
        operands = list(functions)
        for size in self.pair_up(operands, 2):
            if self._attempting and self._limit and (size > self._limit.nodes or self._limit.is_overdue()):
                raise _GivenUpError
        first, second = (*operands, self.true, self.true)[:2]
        if quantified and not self._is_python:
            return _made(self._module.and_exists(first, second, _names(quantified)))
        return self.exists(quantified, _made(first & second))

    def pair_up(self, operands: list[Bdd], wanted: int) -> Iterator[int]:
        """Conjoin the two smallest of `operands`, in place, until `wanted` are left. Yields the size of each result.

        Where `attempt` gives up this yields TOO_LARGE, and if it is resumed, goes on without the limit.
        """
        if len(operands) > wanted:
            heap = [(len(function), index, function) for index, function in enumerate(operands)]
            operands.clear()
            heapify(heap)
            while len(heap) > wanted:
                _, index, both = heappop(heap)
                other = heappop(heap)[2]
                attempted = self.attempt(partial(and_, both, other))
                if attempted is None:
                    yield TOO_LARGE
                both = _made(both & other if attempted is None else attempted)
                del other, attempted  # Sifting works for whatever is held.
                size = len(both)
                heappush(heap, (size, index, both))
                yield size
            operands += (function for _, _, function in heap)

    def witnesses(
        self, relation: Bdd, existentials: list[Variable], *, preferred: bool | None = None, few_inputs: bool = False
    ) -> dict[int, Bdd]:
        """Values that satisfy `relation` wherever any do, each a function that may use the earlier existentials.

        With `preferred`, each takes that value where it may; otherwise the function is kept small.
        `few_inputs` makes it several times smaller, but quantifies once for each variable.
        """
        functions = {}
        for y in reversed(existentials):
            low, high = self.cofactor(relation, y, value=False), self.cofactor(relation, y, value=True)
            functions[y] = ~low if preferred is False else high
            if preferred is None and low != high:
                on, off = high & ~low, low & ~high
                if few_inputs:
                    on, off = self._widened(on, off)
                functions[y] = min(self.simplified(on, on | off), ~off, high, ~low, key=len)
            relation = low | high
        return dict(reversed(functions.items()))

    def _widened(self, on: Bdd, off: Bdd) -> tuple[Bdd, Bdd]:
        """The two disjoint sets without the variables that are not needed to tell them apart."""
        for variable in members(self.support(on) | self.support(off)):
            wider_on, wider_off = self.exists(only(variable), on), self.exists(only(variable), off)
            if wider_on <= ~wider_off:
                on, off = wider_on, wider_off
        return on, off

    def from_circuit(self, circuit: Circuit, roots: list[Literal]) -> list[Bdd]:
        built = {variable: self.variable(variable) for variable in circuit.support(roots)}
        gates = circuit.cone(roots)
        uses = Counter(abs(x) for x in chain(roots, *(circuit.inputs[gate] for gate in gates)))

        def use(literal: Literal) -> Bdd:
            """A BDD is dropped with its last use, since sifting works for whatever is held."""
            uses[abs(literal)] -= 1
            function = built[abs(literal)] if uses[abs(literal)] else built.pop(abs(literal))
            return function if literal > 0 else ~function

        for gate in gates:
            built[gate] = self.conjoin(map(use, circuit.inputs[gate]))
        return list(map(use, roots))

    def to_circuit(self, circuit: Circuit, function: Bdd, built: dict[Bdd, Literal]) -> Literal:
        """`built` holds the functions converted so far."""

        def regular(node: Bdd) -> Bdd:
            return ~node if node.negated else node

        def literal(node: Bdd) -> Literal:
            """0 if it is not built yet."""
            if node.var is None:
                return TRUE if node == self.true else FALSE
            found = built.get(regular(node), 0)
            return -found if node.negated else found

        stack = [function]
        while stack:
            node = regular(stack[-1])
            if node.var is None or node in built:
                stack.pop()
                continue
            high, low = literal(node.high), literal(node.low)
            if high and low:
                built[node] = circuit.ite(_variable_named(node.var), high, low)
            else:
                stack += (node.low, node.high)
        return literal(function)


def _made(function: Bdd) -> Bdd:
    Manager.on_result(function)
    return function


def _variable_named(name: str) -> Variable:
    return int(name.removeprefix("v"))


def _names(variables: VariableSet) -> list[str]:
    return [f"v{variable}" for variable in members(variables)]
