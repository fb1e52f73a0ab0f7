"""A DQBF solver with a deliberate fault, for the shrinker to work on: `faulty_solver.py FAULT FILE`.

Without its fault it is right. It expands the universals, and only where they are too many does it ask dqviz.
"""

import os
import sys

MOST_EXPANDED = 8  # Universals.


def read(path):
    universals, dependencies, clauses = [], {}, []
    with open(path) as file:
        for kind, *rest in filter(None, map(str.split, file)):
            if kind in ("c", "p"):
                continue
            numbers = list(map(int, rest[:-1]))
            if kind == "a":
                universals += numbers
            elif kind == "e":
                dependencies.update((y, set(universals)) for y in numbers)
            elif kind == "d":
                dependencies[numbers[0]] = set(numbers[1:])
            else:
                clauses.append([int(kind), *numbers] if rest else [])
    free = {abs(x) for clause in clauses for x in clause} - set(universals) - set(dependencies)
    return universals, dependencies | {y: set() for y in free}, clauses


def decide(universals, dependencies, clauses):
    return (expand if len(universals) <= MOST_EXPANDED else ask_dqviz)(universals, dependencies, clauses)


def ask_dqviz(universals, dependencies, clauses):
    from dqviz.formats.source import Source
    from dqviz.shrinking.deciding import quick_truth

    rows = [["a", *universals], *(["d", y, *seen] for y, seen in dependencies.items()), *clauses]
    text = "".join(" ".join(map(str, row)) + " 0\n" for row in rows)
    return quick_truth(Source("formula", text.encode()), claimed=True)


def expand(universals, dependencies, clauses):
    from pysolvers import minisat22_add_cl, minisat22_new, minisat22_solve  # PySAT's classes are slow to import.

    solver, rows = minisat22_new(), {}
    bit = {x: 1 << place for place, x in enumerate(universals)}
    reach = {y: sum(bit[x] for x in seen) for y, seen in dependencies.items()}
    for clause in clauses:
        if any(-x in clause for x in clause):
            continue
        existential = [x for x in clause if abs(x) in reach]
        falsifying = sum({bit[-x] for x in clause if -x in bit})
        assignments = [falsifying]
        for x in universals:
            if x not in clause and -x not in clause and any(reach[abs(y)] & bit[x] for y in existential):
                assignments += [assignment | bit[x] for assignment in assignments]
        for assignment in assignments:
            copy = [rows.setdefault((abs(y), assignment & reach[abs(y)]), len(rows) + 1) for y in existential]
            minisat22_add_cl(solver, [row if y > 0 else -row for y, row in zip(existential, copy, strict=True)])
    return minisat22_solve(solver, [], 1)


def ignores_dependencies(universals, dependencies, clauses):
    return decide(universals, {y: set(universals) for y in dependencies}, clauses)


def unsound_rule(universals, dependencies, clauses):
    """Two equivalent existentials need only the dependencies that they share. This takes one implication for enough."""
    narrowed = dict(dependencies)
    for clause in clauses:
        if len(clause) == 2 and all(abs(y) in dependencies for y in clause):
            first, second = map(abs, clause)
            narrowed[first] = narrowed[second] = narrowed[first] & narrowed[second]
    return decide(universals, narrowed, clauses)


def crashes(universals, dependencies, clauses):
    """On two existentials with incomparable dependency sets that both share a clause with a third."""
    met = {y: set() for y in dependencies}
    for clause in clauses:
        existentials = [abs(y) for y in clause if abs(y) in dependencies]
        for y in existentials:
            met[y].update(frozenset(dependencies[other]) for other in existentials)
    for y, sets in met.items():
        if any(not (first <= second or second <= first) for first in sets for second in sets):
            print(f"order.c:41: Assertion `is_chain({y})' failed.", flush=True)
            os.abort()
    return decide(universals, dependencies, clauses)


FAULTS = {
    "none": decide,
    "ignores-dependencies": ignores_dependencies,
    "unsound-rule": unsound_rule,
    "crashes": crashes,
}

if __name__ == "__main__":
    sys.exit(10 if FAULTS[sys.argv[1]](*read(sys.argv[2])) else 20)
