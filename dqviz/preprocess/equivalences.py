"""Equivalent literals: the cycles of the implication graph of the binary clauses.

Equivalent existentials can depend only on what all of them see. An existential that is
equivalent to a universal must depend on it.
"""

from collections.abc import Callable, Iterable, Iterator

from dqviz.formula.types import Literal
from dqviz.preprocess.database import ClauseDatabase


def substitute_equivalences(database: ClauseDatabase) -> None:
    clauses, occurrences = database.clauses, database.occurrences

    def implied(literal: Literal) -> list[int]:
        indexes = occurrences[-literal]
        database.work -= len(indexes)
        # Adding `literal` to a binary clause's sum cancels its negation, and leaves the other.
        return [clause[0] + clause[1] + literal for clause in map(clauses.__getitem__, indexes) if len(clause) == 2]

    news = map(clauses.__getitem__, database.news_for("equivalences"))
    starts = dict.fromkeys([clause[0] for clause in news if len(clause) == 2])
    done: set[int] = set()
    image: dict[Literal, Literal] = {}
    for component in sorted(sorted(cycle, key=abs) for cycle in _cycles(starts, implied)):
        if not database.refuted and abs(component[0]) not in done:  # Each cycle has a mirror image.
            done.update(map(abs, component))
            _merge(database, component, image)
    database.substitute(image)


def _merge(database: ClauseDatabase, component: list[Literal], image: dict[Literal, Literal]) -> None:
    prefix = database.prefix
    universals = [literal for literal in component if not database.is_existential(literal)]
    frozen = [literal for literal in component if not prefix.is_removable(abs(literal))]
    kept = (universals or frozen or component)[0]
    others = [literal for literal in component if literal != kept]
    contradictory = len(set(map(abs, component))) < len(component) or len(universals) > 1
    if contradictory or (universals and not all(prefix.sees(abs(other), abs(kept)) for other in others)):
        database.refuted = True
        return
    variables = set(map(abs, component))
    for other in (other for other in others if prefix.is_removable(abs(other))):
        indexes = sorted(database.occurrences[other] | database.occurrences[-other])
        binary = (index for index in indexes if _is_binary_over(database.clauses[index], variables))
        database.note(other, "equivalent", binary, [kept if other > 0 else -kept])
        dependencies = prefix.dependencies.pop(abs(other))
        if not universals:
            prefix.dependencies[abs(kept)] &= dependencies
        database.define(other, kept)
        database.counts["equivalent literals"] += 1
        image[other], image[-other] = kept, -kept


def _is_binary_over(clause: tuple[Literal, ...], variables: set[int]) -> bool:
    return len(clause) == 2 and variables.issuperset(map(abs, clause))


def _cycles(starts: Iterable[int], successors: Callable[[int], list[int]]) -> Iterator[list[int]]:
    """Tarjan's strongly connected components with more than one node."""
    finished = 1 << 60  # Above any position among the open nodes.
    low: dict[int, int] = {}
    open_nodes: list[int] = []
    for start in starts:
        if start in low:
            continue
        low[start] = 0
        open_nodes.append(start)
        path = [(start, 0, iter(successors(start)))]
        while path:
            node, position, remaining = path[-1]
            for successor in remaining:
                reached = low.get(successor)
                if reached is None:
                    low[successor] = len(open_nodes)
                    path.append((successor, len(open_nodes), iter(successors(successor))))
                    open_nodes.append(successor)
                    break
                if reached != finished:
                    low[node] = min(low[node], reached)
            else:
                path.pop()
                if low[node] < position:
                    low[path[-1][0]] = min(low[path[-1][0]], low[node])
                    continue
                if position == len(open_nodes) - 1:  # By far the most frequent case.
                    low[open_nodes.pop()] = finished
                    continue
                component = open_nodes[position:]
                del open_nodes[position:]
                low.update(dict.fromkeys(component, finished))
                yield component
