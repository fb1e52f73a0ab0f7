"""The same formula in other numbers, signs and order."""

from dqviz.formula.bits import mask_of, members
from dqviz.formula.circuit import Circuit
from dqviz.formula.prefix import Prefix
from dqviz.formula.prenex import Cnf, Prenex


def shuffled(formula, random):
    """The new formula, with no names, and the literal that each variable has become."""
    old = formula.prefix
    numbers = list(range(1, len(old.names)))
    random.shuffle(numbers)
    image = {v: number * random.choice((1, -1)) for v, number in enumerate(numbers, 1)}
    masks = {mask: mask_of(abs(image[x]) for x in members(mask)) for mask in (old.universals, *old.classes())}
    dependencies = dict(sorted((abs(image[y]), masks[mask]) for y, mask in old.dependencies.items()))
    prefix = Prefix(["", *map(str, range(1, len(old.names)))], masks[old.universals], dependencies)

    def moved(literals, image):
        return [image[x] if x > 0 else -image[-x] for x in random.sample(literals, len(literals))]

    if isinstance(formula, Cnf):
        clauses = random.sample(formula.clauses, len(formula.clauses))
        return Cnf(prefix, [tuple(moved(clause, image)) for clause in clauses]), image
    circuit, nodes = Circuit(), dict(image)
    for gate in formula.circuit.cone([formula.root]):
        nodes[gate] = circuit.conjoin(moved(formula.circuit.inputs[gate], nodes))
    return Prenex(prefix, circuit, moved([formula.root], nodes)[0]), image
