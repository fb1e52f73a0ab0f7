"""OxiDD behind the part of dd's interface that `Manager` uses."""

import os
import sys
from collections.abc import Callable, Iterable, Mapping
from functools import cache, reduce
from math import inf
from operator import or_
from random import Random

from oxidd.bcdd import BCDDFunction, BCDDManager
from oxidd.util import BooleanOperator

from dqviz.callbacks import never
from dqviz.formula.bits import has, mask_of, members, only

_MOST_NODES = 1 << 26  # Only reserved. OxiDD collects garbage when they run out, so we do it sooner.
_BYTES_PER_NODE = 16
_STACK_BYTES = 1 << 28  # OxiDD would reserve 1 GiB. It recurses once a level, so this is 1 KiB for each of 260,000.
# Of a limited address space. Guesses: the rest is for Python, and for OxiDD's tables, which grow with the nodes.
_SHARE_FOR_NODES = 1 / 4
_SHARE_FOR_STACK = 1 / 16
_CACHE_ENTRIES = 1 << 16  # Every change of the order clears them all.
_FIRST_SIFTING = 10_000  # Nodes. A guess: below it, any order is fast enough.
_LAST_SIFTING = 400_000  # Nodes. A pass over more takes longer than most solves.
_LEAST_GARBAGE = 50_000  # Nodes. A guess at what makes a collection worth its time.
_MOST_SIFTED = 300  # Variables in one pass. A guess.
_SIFTING_GROWTH = 1.03  # A variable turns back at this growth. A guess, close to what suits CUDD.
# How many paths `support` samples. Guesses, which affect only its speed.
_NODES_FOR_A_PATH = 16
_MOST_PATHS = 200


class Function:
    __slots__ = ("bdd", "node", "possible")

    def __init__(self, bdd: "BDD", node: BCDDFunction, possible: int) -> None:
        self.bdd, self.node = bdd, node
        self.possible = possible  # At least its variables, as a mask.

    def __invert__(self) -> "Function":
        return Function(self.bdd, ~self.node, self.possible)

    def __and__(self, other: "Function") -> "Function":
        return self.bdd.result(self.node & other.node, self.possible | other.possible)

    def __or__(self, other: "Function") -> "Function":
        return self.bdd.result(self.node | other.node, self.possible | other.possible)

    def equiv(self, other: "Function") -> "Function":
        return self.bdd.result(self.node.equiv(other.node), self.possible | other.possible)

    def __le__(self, other: "Function") -> bool:
        return self.node.imp(other.node).valid()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Function) and self.node == other.node

    def __hash__(self) -> int:
        return hash(self.node)

    def __len__(self) -> int:
        return self.node.node_count()

    @property
    def var(self) -> str | None:
        number = self.node.node_var()
        return None if number is None else self.bdd.names[number]

    @property
    def negated(self) -> bool:
        """True of one of each function and its negation."""
        return ~self.node < self.node

    @property
    def low(self) -> "Function":
        return Function(self.bdd, self.node.cofactor_false() or self.node, self.possible)

    @property
    def high(self) -> "Function":
        return Function(self.bdd, self.node.cofactor_true() or self.node, self.possible)


@cache
def _manager_of(process: int) -> BCDDManager:
    """One for all of a process, since each has threads, which cost time to start and do not survive a fork."""
    # OxiDD reserves its nodes and its worker's stack at once, and aborts the process if it cannot.
    space = _address_space()
    os.environ.setdefault("OXIDD_STACK_SIZE", str(int(min(_STACK_BYTES, space * _SHARE_FOR_STACK))))
    nodes = int(min(_MOST_NODES, space * _SHARE_FOR_NODES / _BYTES_PER_NODE))
    return BCDDManager(nodes, _CACHE_ENTRIES, 1)


def _address_space() -> float:
    """The bytes that `ulimit -v` and `ulimit -d` allow."""
    if sys.platform == "win32":
        return inf
    import resource

    limits = (resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA))
    return min((limit for limit in limits if limit != resource.RLIM_INFINITY), default=inf)


class BDD:
    """Gives its own names to the manager's variables, in the order that they have at the time."""

    def __init__(self) -> None:
        self._manager = _manager_of(os.getpid())
        self._collect_at = self._sift_at = self._manager.approx_num_inner_nodes() + _FIRST_SIFTING
        self.names: dict[int, str] = {}
        self._numbers: dict[str, int] = {}
        self._random = Random(0)
        self._reordering = True
        self.is_overdue: Callable[[], bool] = never  # Ends a pass of sifting early.
        self.true, self.false = Function(self, self._manager.true(), 0), Function(self, self._manager.false(), 0)

    def configure(self, *, reordering: bool) -> None:
        self._reordering = reordering

    def result(self, node: BCDDFunction, possible: int) -> Function:
        if self._manager.approx_num_inner_nodes() > self._collect_at:
            self._manager.gc()
            if self._reordering and self._sift_at < self._manager.num_inner_nodes() < _LAST_SIFTING:
                self.sift(list(self._numbers))
            self._collect_at = 2 * self._manager.num_inner_nodes() + _LEAST_GARBAGE
        return Function(self, node, possible)

    def sift(self, names: list[str]) -> None:
        """Rudell's sifting, which OxiDD lacks, in strides that double: a move costs far more than a swap of levels."""
        self._manager.gc()
        manager, order = self._manager, self._order()

        def move(number: int, level: int) -> int:
            order.remove(number)
            order.insert(level, number)
            manager.set_var_order(order)
            return manager.num_inner_nodes()

        for number in map(self._numbers.__getitem__, names[:_MOST_SIFTED]):
            if self.is_overdue():
                break
            start = order.index(number)
            best = manager.num_inner_nodes(), 0, start
            for direction in (1, -1):
                distance = 1
                while 0 <= (level := start + direction * distance) < len(order):
                    size = move(number, level)
                    best = min(best, (size, distance, level))
                    if size > _SIFTING_GROWTH * best[0]:
                        break
                    distance *= 2
            move(number, best[2])
        self._sift_at = max(2 * manager.num_inner_nodes(), _FIRST_SIFTING)

    def _order(self) -> list[int]:
        return list(map(self._manager.level_to_var, range(self._manager.num_vars())))

    def declare(self, *names: str) -> None:
        manager, new = self._manager, [name for name in dict.fromkeys(names) if name not in self._numbers]
        first = max(map(manager.var_to_level, self.names), default=-1) + 1
        if (lacking := first + len(new) - manager.num_vars()) > 0:
            manager.add_vars(lacking)
        for level, name in enumerate(new, first):
            number = self._numbers[name] = manager.level_to_var(level)
            self.names[number] = name

    def level_of_var(self, name: str) -> int:
        return self._manager.var_to_level(self._numbers[name])

    def insert_var(self, name: str, level: int) -> None:
        order = self._order()
        (number,) = self._manager.add_vars(1)
        self._manager.set_var_order([*order[:level], number, *order[level:]])
        self._numbers[name], self.names[number] = number, name

    def var(self, name: str) -> Function:
        return Function(self, self._manager.var(self._numbers[name]), only(self._numbers[name]))

    def support(self, function: Function) -> list[str]:
        """OxiDD has no such operation, and a walk of all nodes is slow. A few paths meet most of the variables."""

        def lacks(numbers: Iterable[int]) -> bool:
            return function.node.exists(self.cube(map(self.names.__getitem__, numbers)).node) == function.node

        unseen = set(members(function.possible))
        for _ in range(min(len(function) // _NODES_FOR_A_PATH + 1, _MOST_PATHS)):
            node = function.node
            while unseen and (number := node.node_var()) is not None:
                unseen.discard(number)
                inner = [child for child in node.cofactors() or () if child.node_var() is not None]
                node = self._random.choice(inner or [self.true.node])
        if not lacks(unseen):
            unseen = {number for number in unseen if lacks([number])}
        function.possible &= ~mask_of(unseen)
        return [self.names[number] for number in members(function.possible)]

    def ite(self, condition: Function, then: Function, otherwise: Function) -> Function:
        node = condition.node.ite(then.node, otherwise.node)
        return self.result(node, condition.possible | then.possible | otherwise.possible)

    def cube(self, names: Iterable[str]) -> Function:
        return reduce(Function.__and__, map(self.var, sorted(names, key=self.level_of_var, reverse=True)), self.true)

    def exist(self, names: Iterable[str], function: Function) -> Function:
        cube = self.cube(names)
        return self.result(function.node.exists(cube.node), function.possible & ~cube.possible)

    def forall(self, names: Iterable[str], function: Function) -> Function:
        return ~self.exist(names, ~function)

    def _constant(self, *, value: bool) -> Function:
        return self.true if value else self.false

    def let(self, image: Mapping[str, Function | bool], function: Function) -> Function:
        values = {
            self._numbers[name]: self._constant(value=value) if isinstance(value, bool) else value
            for name, value in image.items()
            if has(function.possible, self._numbers[name])
        }
        if not values:
            return function
        substitution = BCDDFunction.make_substitution((number, value.node) for number, value in values.items())
        kept = function.possible & ~mask_of(values)
        return self.result(
            function.node.substitute(substitution), reduce(or_, (v.possible for v in values.values()), kept)
        )


def and_exists(first: Function, second: Function, names: Iterable[str]) -> Function:
    cube = first.bdd.cube(names)
    node = first.node.apply_exists(BooleanOperator.AND, second.node, cube.node)
    return first.bdd.result(node, (first.possible | second.possible) & ~cube.possible)
