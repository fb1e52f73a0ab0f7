"""Random designs and games against oracles that try every filling and every move, and share no code with dqviz."""

from itertools import product
from math import inf
from random import Random

from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import truth
from skolem import skolem_functions

from dqviz.completion.complete import complete
from dqviz.formats.reading import read_source
from dqviz.formats.source import Source

fewer = settings(max_examples=settings().max_examples // 4)
seeds = st.integers(0, 2**32)
INPUTS = ["a", "b", "c"]


def rows(width):
    return list(product((0, 1), repeat=width))


def random_table(random, width):
    return {row: random.randrange(2) for row in rows(width)}


def names_text(inputs, output, table):
    cubes = ["".join(map(str, row)) + " 1\n" for row, value in table.items() if value]
    return f".names {' '.join([*inputs, output])}\n" + "".join(cubes)


class RandomDesign:
    """Each part is (output, inputs, what): a gate's table, or the name of a function to be found."""

    def __init__(self, random):
        self.widths = {"f": random.randint(0, 2), "g": random.randint(1, 2)}
        nets = [*INPUTS, "one"]
        self.parts = [("one", [], {(): 1})]
        if random.random() < 0.3:
            self.widths = {"f": random.randint(0, 2), "t": 3}
            self.parts.append(("t", INPUTS, "t"))
            nets.append("t")
        for number in range(random.randint(2, 6)):
            model = random.choice([None, "f", "f", "g"])
            what = model if model in self.widths else random_table(random, 2)
            pins = random.choices(nets + nets[-2:], k=self.widths.get(model, 2))
            self.parts.append((f"n{number}", pins, what))
            nets.append(f"n{number}")
        self.outputs = nets[-random.randint(1, 2) :]
        # The specification is some filling, and often has one bit flipped.
        self.wanted = self.behaviour({name: random_table(random, width) for name, width in self.widths.items()})
        for _ in range(random.randrange(3)):
            self.wanted[random.randrange(len(self.outputs))][random.choice(rows(3))] ^= 1

    def values(self, filling, row):
        value = dict(zip(INPUTS, row, strict=True))
        for output, inputs, what in self.parts:
            value[output] = (filling[what] if isinstance(what, str) else what)[tuple(value[net] for net in inputs)]
        return [value[net] for net in self.outputs]

    def behaviour(self, filling):
        return [{row: self.values(filling, row)[index] for row in rows(3)} for index in range(len(self.outputs))]

    def can_be_filled(self):
        tables = [
            [dict(zip(rows(width), bits, strict=True)) for bits in rows(2**width)] for width in self.widths.values()
        ]
        return any(
            all(self.values(filling, row) == [table[row] for table in self.wanted] for row in rows(3))
            for filling in (dict(zip(self.widths, chosen, strict=True)) for chosen in product(*tables))
        )

    def source(self, random):
        ports = f".model top\n.inputs a b c\n.outputs {' '.join(self.outputs)}\n"
        lines = []
        for output, inputs, what in self.parts:
            if isinstance(what, dict):
                lines.append(names_text(inputs, output, what))
            elif what != "t":
                lines.append(f".subckt {what} {' '.join(f'p{i}={net}' for i, net in enumerate(inputs))} o={output}\n")
        random.shuffle(lines)
        models = [
            f".model {name}\n.inputs {' '.join(f'p{i}' for i in range(width))}\n.outputs o\n.blackbox\n.end\n"
            for name, width in self.widths.items()
        ]
        wanted = [names_text(INPUTS, net, table) for net, table in zip(self.outputs, self.wanted, strict=True)]
        specification = Source("spec", "".join([ports, *wanted, ".end\n"]).encode())
        return Source("design", "".join([ports, *lines, ".end\n", *models]).encode(), specification)


def simulate_blif(text, row):
    """Fails on a cycle, and on a net or a model without gates."""
    models = {}
    for model in text.split(".model ")[1:]:
        name, *lines = model.split("\n.")
        models[name] = [[line.split() for line in statement.strip().split("\n")] for statement in lines]

    def value(model, net, given):
        if net in given:
            return given[net]
        for (keyword, *words), *cubes in models[model]:
            if keyword == "names" and words[-1] == net:
                bits = [value(model, each, given) for each in words[:-1]]
                hit = any(all(c in ("-", str(bit)) for c, bit in zip(cube[0], bits, strict=False)) for cube in cubes)
                return int(hit == (not cubes or cubes[0][-1] == "1"))
            if keyword == "subckt" and f"o={net}" in words:
                pins = dict(word.split("=") for word in words[1:])
                return value(words[0], "o", {port: value(model, pins[port], given) for port in pins if port != "o"})
        raise AssertionError(f"{net} is not driven")

    return [value("top", net, dict(zip(INPUTS, row, strict=True))) for net in models["top"][1][0][1:]]


@fewer
@given(seeds)
def test_a_design_is_true_if_some_filling_meets_its_specification(seed):
    random = Random(seed)
    design = RandomDesign(random)
    assert truth(read_source(design.source(random)).formula) == design.can_be_filled()


@fewer
@given(seeds, st.sampled_from([0, inf, inf]))
def test_a_completed_design_meets_its_specification(seed, deadline):
    random = Random(seed)
    design = RandomDesign(random)
    while not design.can_be_filled():
        design = RandomDesign(random)
    source = design.source(random)
    completed = complete(source, skolem_functions(source), "blif", deadline)[0].decode()
    for row in rows(3):
        assert simulate_blif(completed, row) == [table[row] for table in design.wanted]


def random_game(random):
    inputs, controls, latches, gates = (random.randint(*span) for span in ((0, 2), (1, 3), (0, 3), (3, 12)))
    leaves = inputs + controls + latches
    last = leaves + gates

    def code(variables):
        return random.randint(2, 2 * variables + 1)

    names = random.sample(["input"] * inputs + ["controllable_"] * controls, inputs + controls)
    lines = [f"aag {last} {inputs + controls} {latches} 1 {gates}", *(str(2 * v + 2) for v in range(len(names)))]
    for variable in range(len(names) + 1, leaves + 1):
        lines.append(f"{2 * variable} {code(last)} {random.choice([0, 0, 0, 1, 2 * variable])}")
    lines.append(str(2 * last + (random.random() < 0.3)))
    lines += [f"{2 * variable} {code(variable - 1)} {code(variable - 1)}" for variable in range(leaves + 1, last + 1)]
    return "\n".join([*lines, *(f"i{index} {name}{index}" for index, name in enumerate(names)), ""])


def is_won(text):
    lines = [line.split() for line in text.partition("\nc\n")[0].strip().split("\n")]
    _, input_count, latch_count, _, gate_count = map(int, lines[0][1:])
    numbers = [list(map(int, line)) for line in lines[1 : 2 + input_count + latch_count + gate_count]]
    inputs, latches = [line[0] for line in numbers[:input_count]], numbers[input_count : input_count + latch_count]
    (error,), *gates = numbers[input_count + latch_count :]
    operands = {gate: (left, right) for gate, left, right in gates}
    controls = [inputs[int(line[0][1:])] for line in lines if line[-1].startswith("controllable_")]
    leaves = [latch[0] for latch in latches] + [x for x in inputs if x not in controls] + controls

    def stays(bits, region):
        known = {0: 0, **dict(zip(leaves, bits, strict=True))}

        def value(code):
            if code % 2:
                return 1 - value(code - 1)
            if code not in known:
                known[code] = min(map(value, operands[code]))
            return known[code]

        return not value(error) and tuple(value(latch[1]) for latch in latches) in region

    region = set(rows(latch_count))
    for _ in range(len(region)):
        region = {
            state
            for state in region
            if all(
                any(stays(state + move + answer, region) for answer in rows(len(controls)))
                for move in rows(input_count - len(controls))
            )
        }
    initial = [[0, 1] if latch[2:] == latch[:1] else latch[2:] or [0] for latch in latches]
    return region.issuperset(product(*initial))


@fewer
@given(seeds)
def test_a_game_is_true_if_the_controller_wins(seed):
    text = random_game(Random(seed))
    assert truth(read_source(Source("game", text.encode())).formula) == is_won(text)


@fewer
@given(seeds, st.sampled_from([0, inf, inf]), st.sampled_from(["aag", "aag", "aig"]))
def test_a_completed_game_is_safe_and_keeps_its_lines(seed, deadline, extension):
    random = Random(seed)
    text = random_game(random)
    while not is_won(text) or is_won(text.replace("controllable_", "input")):
        text = random_game(random)
    source = Source("game", text.encode())
    completed = Source("completed", complete(source, skolem_functions(source), extension, deadline)[0]).text()
    assert "controllable_" not in completed
    assert is_won(completed)
    largest, inputs, latches, _, gates = map(int, completed.split()[1:6])
    assert largest == inputs + latches + gates
    if extension == "aag":
        definitions = [line for line in text.split("\n") if line[0:1].isdigit() and " " in line]
        assert set(definitions) <= set(completed.split("\n"))
        original_gates = {int(line.split()[0]) // 2 for line in definitions[latches:]}
        added = [line.split() for line in completed.split("\n")[2 + inputs + len(definitions) : 2 + largest]]
        assert added and original_gates.isdisjoint(int(code) // 2 for line in added for code in line)
