"""The outputs that are blamed and the signals that are needed, against an oracle that has a table for each module."""

from itertools import combinations, product
from random import Random
from typing import NamedTuple

import oracle
from explaining import explained, source_of
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from dqviz.explanations.wording import as_json, in_words
from dqviz.export import formula_text
from dqviz.formats.reading import read_source

fewer = settings(max_examples=settings().max_examples // 15)
seeds = st.integers(0, 2**32)


class Part(NamedTuple):
    net: str
    pins: tuple
    table: int  # Bit r is its value where its pins spell r.
    module: str = ""  # Of a box.


class Sample(NamedTuple):
    inputs: list
    parts: list
    wanted: list  # The specification's parts.
    outputs: list


def random_sample(seed, *, with_twins=True):
    """A circuit in which some gates have become boxes that may have lost pins, and one gate may be wrong."""
    random = Random(seed)
    inputs, wanted, parts = [f"x{n}" for n in range(random.randint(2, 4))], [], []
    for number in range(random.randint(3, 6)):
        pins = tuple(random.sample([*inputs, *(part.net for part in wanted)], 2))
        wanted.append(Part(f"t{number}", pins, random.choice([6, 9, 6, 8, 14, 2])))
    boxed = random.sample(wanted, random.randint(1, 3))
    for part in wanted:
        if part in boxed:
            pins = tuple(pin for pin in part.pins if random.random() < 0.7)
            is_shared = with_twins and random.random() < 0.4
            parts.append(Part(part.net, pins, 0, f"shared{len(pins)}" if is_shared else f"m{part.net}"))
        else:
            parts.append(part._replace(table=random.randrange(16)) if random.random() < 0.08 else part)
    return Sample(inputs, parts, wanted, [part.net for part in wanted[-random.randint(1, 3) :]])


def blif(sample, parts):
    lines, models = [".model top", f".inputs {' '.join(sample.inputs)}", f".outputs {' '.join(sample.outputs)}"], {}
    for net, pins, table, module in parts:
        if module:
            ports = [f"p{n}" for n in range(len(pins))]
            lines += [f".subckt {module} {' '.join(map('{}={}'.format, ports, pins))} o={net}", f".cname box_{net}"]
            models[module] = [f".model {module}", f".inputs {' '.join(ports)}", ".outputs o", ".blackbox", ".end"]
        else:
            lines += [f".names {' '.join(pins)} {net}", *(f"{row:02b} 1" for row in range(4) if table >> row & 1)]
    return "\n".join([*lines, ".end", *(line for model in models.values() for line in model)]) + "\n"


def files(sample):
    return source_of(blif(sample, sample.parts), blif(sample, sample.wanted))


def is_true(sample, outputs=None, needs=(), rows=None):
    """False too if the `needs` close a cycle."""
    e, demands = oracle.Expansion(), []
    parts = [
        part._replace(pins=(*part.pins, *(s for b, s in needs if b == f"box_{part.net}"))) for part in sample.parts
    ]

    def evaluate(parts, values):
        while parts:
            ready = next((part for part in parts if all(pin in values for pin in part.pins)), None)
            if ready is None:
                return None
            terms = []
            for row, signs in enumerate(product((-1, 1), repeat=len(ready.pins))):
                entry = e.row(ready.module, row) if ready.module else 1 if ready.table >> row & 1 else -1
                terms.append(
                    e.all_of([entry, *(sign * values[pin] for sign, pin in zip(signs, ready.pins, strict=True))])
                )
            values[ready.net], parts = e.any_of(terms), [part for part in parts if part is not ready]
        return values

    for signs in rows or product((-1, 1), repeat=len(sample.inputs)):
        given, wanted = (
            evaluate(each, dict(zip(sample.inputs, signs, strict=True))) for each in (parts, sample.wanted)
        )
        if given is None:
            return False
        demands += [given[net] * wanted[net] for net in (sample.outputs if outputs is None else outputs)]
    return e.satisfiable(e.all_of(demands))


def boxes(sample):
    return [f"box_{part.net}" for part in sample.parts if part.module]


@fewer
@given(seeds, st.booleans())
def test_the_blamed_outputs_cannot_all_be_right_and_none_can_be_left_out(seed, with_certificate):
    sample = random_sample(seed)
    assume(not is_true(sample))
    _, findings = explained(files(sample), with_certificate=with_certificate)
    outputs = as_json(findings)["outputs"]
    assert findings.blame.minimal and not is_true(sample, outputs)
    assert all(is_true(sample, set(outputs) - {output}) for output in outputs)
    assert len(outputs) == 1 or all(is_true(sample, [output]) for output in sample.outputs)
    assert len(in_words(findings).splitlines()) <= 15

    table, random = findings.conflict, Random(seed)
    rows = [dict(zip(table.columns, row, strict=True)) for row in table.rows]
    signs = [[1 if row.get(x, random.random() < 0.5) else -1 for x in sample.inputs] for row in rows]
    assert not is_true(sample, outputs, rows=signs)


@fewer
@given(seeds)
def test_the_needs_make_it_true_and_no_fewer_would(seed):
    sample = random_sample(seed, with_twins=False)
    assume(not is_true(sample))
    _, findings = explained(files(sample))
    needs = as_json(findings)["needs"]
    if needs is None:
        assert not is_true(sample, needs=list(product(boxes(sample), sample.inputs)))
        if repair := findings.needs.repair:
            name = repair.gate.name
            parts = [part._replace(module="changed") if part.net == name else part for part in sample.parts]
            assert is_true(sample._replace(parts=parts))
        return
    assert findings.needs.minimal and is_true(sample, needs=needs)
    pairs = list(product(boxes(sample), [*sample.inputs, *(part.net for part in sample.parts)]))
    smaller = combinations(pairs if len(needs) <= 3 else needs, len(needs) - 1)
    assert not any(is_true(sample, needs=fewer_needs) for fewer_needs in smaller)


@fewer
@given(seeds)
def test_a_module_used_twice_gets_a_signal_for_each_instance(seed):
    sample = random_sample(seed)
    modules = [part.module for part in sample.parts if part.module]
    assume(len(set(modules)) < len(modules) and not is_true(sample))
    _, findings = explained(files(sample))
    assume(findings.needs and findings.needs.pairs)
    needs = as_json(findings)["needs"]
    assert is_true(sample, needs=needs)
    mended = read_source(source_of(findings.mend.text, blif(sample, sample.wanted))).problem
    assert sorted(box.model for box in mended.boxes) == sorted(modules)
    assert sum(len(box.sees) for box in mended.boxes) == len(needs) + sum(len(p.pins) for p in sample.parts if p.module)


@fewer
@given(seeds, st.sampled_from(["blif", "dqdimacs", "dqcir", "dqbf"]))
def test_a_mended_file_is_true_and_still_a_circuit(seed, language):
    sample = random_sample(seed, with_twins=False)
    assume(not is_true(sample))
    source = files(sample)
    if language != "blif":
        source = source_of(formula_text(read_source(source).formula, language))
    case, findings = explained(source)
    assume(case.kind.name == "circuit" and findings.needs.pairs)
    mended = source_of(findings.mend.text, blif(sample, sample.wanted) if language == "blif" else None)
    assert oracle.truth(read_source(mended).formula)
    # In a CNF, a box that now sees all that it must equal reads as a gate.
    assert language == "dqdimacs" or type(case)(mended).kind.name == "circuit"
