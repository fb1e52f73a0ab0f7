"""The two walks through a graph, for any kind of node. They keep their own stack, since circuits are deep."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TypeVar

_Node = TypeVar("_Node", bound=Hashable)


def reachable(roots: Iterable[_Node], successors: Callable[[_Node], Iterable[_Node]]) -> set[_Node]:
    """`roots`, and all that they lead to."""
    found = set()
    stack = list(roots)
    while stack:
        node = stack.pop()
        if node not in found:
            found.add(node)
            stack.extend(successors(node))
    return found


def children_first(roots: Sequence[int], children: Callable[[int], Sequence[int]]) -> list[int]:
    """The nodes at and below `roots`, depth first and from left to right. Nodes are positive numbers."""
    order = []
    seen = set()
    stack = list(reversed(roots))
    while stack:
        node = stack.pop()
        if node < 0:  # The mark that was left below its children.
            order.append(-node)
        elif node not in seen:
            seen.add(node)
            stack.append(-node)
            stack.extend(reversed(children(node)))
    return order
