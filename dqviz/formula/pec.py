"""Partial equivalence checking problems of any size, for examples and benchmarks.

The specification is a ripple-carry adder. The implementation is another one in which some
carry gates are black boxes, each seeing only its own three inputs. The formula says that
the boxes can be filled so that both adders agree.
"""

from dqviz.formula.bits import mask_of
from dqviz.formula.circuit import Circuit
from dqviz.formula.prefix import Prefix
from dqviz.formula.prenex import Prenex


def partial_adder(bits: int, boxes: int, *, faulty: bool = False) -> Prenex:
    """True, unless `faulty` cuts the carry input off the last box."""
    prefix, circuit = Prefix(), Circuit()
    boxed = [(2 * box + 1) * bits // (2 * boxes) for box in range(boxes)]
    expected_carry = carry = prefix.add_universal("c0")
    inputs = [(prefix.add_universal(f"a{bit}"), prefix.add_universal(f"b{bit}")) for bit in range(bits)]
    # A box cannot depend on a gate, so a universal z stands for its carry input.
    stand_ins = {bit: prefix.add_universal(f"z{bit}") for bit in boxed}
    mismatches, agreements = [], []
    for bit, (a, b) in enumerate(inputs):
        half = circuit.xor(a, b)
        agreements.append(-circuit.xor(circuit.xor(half, expected_carry), circuit.xor(a, circuit.xor(b, carry))))
        expected_carry = circuit.disjoin((circuit.conjoin((a, b)), circuit.conjoin((half, expected_carry))))
        if bit in stand_ins:
            mismatches.append(circuit.xor(stand_ins[bit], carry))
            seen = (a, b) if faulty and bit == boxed[-1] else (a, b, stand_ins[bit])
            carry = prefix.add_existential(f"y{bit}", mask_of(seen))
        else:
            carry = circuit.ite(half, carry, a)
    agreements.append(-circuit.xor(expected_carry, carry))
    return Prenex(prefix, circuit, circuit.disjoin([*mismatches, circuit.conjoin(agreements)]))
