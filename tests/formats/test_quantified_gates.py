"""Quantifiers that stand under ⊕ are read in polynomial size, and mean what they should."""

from random import Random
from unittest.mock import patch

import oracle
from generators import parse
from hypothesis import assume, given
from hypothesis import strategies as st

from dqviz.formats import defining
from dqviz.formats.reading import read_source
from dqviz.formats.source import Source
from dqviz.options import Options
from dqviz.pipeline.solve import solve


def random_qbf(random, size, scope):
    """The text, and its value as a function of the values of the names in scope."""
    if not size:
        name = random.choice(scope)
        return name, lambda values: values[name]
    if random.random() < 0.4:
        name, combine = random.choice("abc"), random.choice((any, all))
        text, body = random_qbf(random, size - 1, [*scope, name, name])
        keyword = "exists" if combine is any else "forall"
        return f"({keyword} {name}: {text})", lambda values: combine(body({**values, name: v}) for v in (False, True))
    left = random.randrange(size)
    (a, first), (b, second) = random_qbf(random, left, scope), random_qbf(random, size - 1 - left, scope)
    symbol, table = random.choice(
        (("^", (0, 1, 1, 0)), ("<->", (1, 0, 0, 1)), ("&", (0, 0, 0, 1)), ("->", (1, 1, 0, 1)))
    )
    return f"({a} {symbol} {b})", lambda values: table[2 * first(values) + second(values)]


@given(st.integers(0, 2**32), st.integers(2, 9), st.booleans())
def test_either_reading_has_the_right_value(seed, size, defined):
    text, value = random_qbf(Random(seed), size, ["x", "y"])
    with patch.multiple(defining, _FREE_GATES=1 if defined else 1000, _MOST_GROWTH=0):
        graph = parse(f"forall x exists y(): {text}")
    assume(graph.universals.bit_count() <= 7)
    assert graph.is_prenex() or not defined
    assert oracle.truth(graph) == any(all(value({"x": x, "y": y}) for x in (0, 1)) for y in (0, 1))


def test_a_tower_of_them_stays_small():
    lines = ["forall(x40)", "output(g39)", "g = and(x0)"]
    for i in range(40):
        lines += [
            f"b{i} = xor(g{i - 1 if i else ''}, x{i + 1})",
            f"g{i} = {'forall' if i % 2 else 'exists'}(x{i}; b{i})",
        ]
    read = read_source(Source("tower", "\n".join(lines).encode()))
    assert len(read.formula.gates) < 1000 and not read.warnings
    # g0 is true, so b1 is ¬x2, whatever x1 is: each odd level passes on its variable, and each even one gives true.
    assert solve(read.formula, Options()).verdict is False
