"""A small, slow checker for the DQRAT rules that dqviz writes. It shares no code with dqviz."""


class RejectedError(Exception):
    pass


def require(condition, text):
    if not condition:
        raise RejectedError(text)


class Checker:
    def __init__(self, dimacs):
        self.universals, self.dependencies, self.clauses = set(), {}, []
        for kind, numbers in statements(dimacs):
            if kind == "a":
                self.universals.update(numbers)
            elif kind == "e":
                self.dependencies.update({y: set(self.universals) for y in numbers})
            elif kind == "d":
                self.dependencies[numbers[0]] = set(numbers[1:])
            else:
                self.clauses.append(frozenset(numbers))
        for variable in {abs(literal) for clause in self.clauses for literal in clause} - self.universals:
            self.dependencies.setdefault(variable, set())

    def is_known(self, literal):
        return abs(literal) in self.universals or abs(literal) in self.dependencies

    def follows_by_propagation(self, clause):
        true = {-literal for literal in clause}
        while not any(-literal in true for literal in true):
            left = [{x for x in other if -x not in true} for other in self.clauses if not other & true]
            if not all(left):
                return True
            units = {literal for other in left if len(other) == 1 for literal in other}
            if not units:
                return False
            true |= units
        return True

    def add(self, clause):
        require(all(map(self.is_known, clause)), "an undeclared variable")
        if not self.follows_by_propagation(clause):
            require(clause and abs(clause[0]) in self.dependencies, "not implied, and without an existential pivot")
            pivot, seen = clause[0], self.dependencies[abs(clause[0])]
            for other in self.clauses:
                if -pivot in other:
                    outer = [x for x in other - {-pivot} if self.dependencies.get(abs(x), {abs(x)}) <= seen]
                    require(self.follows_by_propagation(clause + outer), "no RAT")
        self.clauses.append(frozenset(clause))

    def reduce(self, clause):
        x, *rest = clause
        require(frozenset(clause) in self.clauses and abs(x) in self.universals and -x not in rest, "not reducible")
        require(not any(abs(x) in self.dependencies.get(abs(other), ()) for other in rest), "it is depended on")
        self.clauses.append(frozenset(rest))

    def ends_of_pure_paths(self, start):
        ends, entries = set(), [start]
        for entry in entries:
            for clause in self.clauses:
                if entry in clause and -start not in clause:
                    new = {y for y in clause - {entry} - ends if abs(start) in self.dependencies.get(abs(y), ())}
                    ends |= new
                    entries += [-y for y in new]
        return ends

    def declare(self, y, *changes):
        require(y not in self.universals, "not existential")
        if y not in self.dependencies:
            require(self.universals.issuperset(changes), "not universal")
            self.dependencies[y] = set(changes)
            return
        for x in changes:
            require(-x in self.dependencies[y], "not a dependency")
            positive, negative = self.ends_of_pure_paths(x), self.ends_of_pure_paths(-x)
            require(not any(end in positive and -end in negative for end in (y, -y)), "a real dependency")
            self.dependencies[y].remove(-x)


def statements(text):
    for words in map(str.split, text.splitlines()):
        if words and words[0] not in ("c", "p"):
            kind = words.pop(0) if words[0].isalpha() else ""
            require(words[-1] == "0", "a line without its 0")
            yield kind, list(map(int, words[:-1]))


def verifies(dimacs, proof):
    checker = Checker(dimacs)
    try:
        for kind, numbers in statements(proof):
            if kind == "a":
                require(not any(map(checker.is_known, numbers)), "not new")
                checker.universals.update(numbers)
            elif kind == "e":
                checker.declare(*numbers)
            else:
                {"": checker.add, "u": checker.reduce}[kind](numbers)
    except RejectedError:
        return False
    return frozenset() in checker.clauses
