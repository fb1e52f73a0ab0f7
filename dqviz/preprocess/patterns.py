"""Many assignments at once, for simulation. A signal's *signature* is an integer with one bit, or lane, for each."""

from collections.abc import Mapping
from random import Random

from dqviz.formula.types import Variable

_FAIR_LANES = 2048
# Wide gates look constant under fair coins. So further lanes are nearly all zeros, or ones: one in 2³ or 2⁵ is not.
_SKEWS = (3, 5)
_SKEWED_LANES = 256
_NEIGHBOURS = 16  # Lanes for each example. Near it are those that tell other rare signals apart.


class Patterns:
    def __init__(self) -> None:
        self._random = Random(0)
        self._signatures: dict[Variable, int] = {}
        self._width = self._first_width = _FAIR_LANES + 2 * len(_SKEWS) * _SKEWED_LANES
        self.all_lanes = (1 << self._width) - 1

    def variables(self) -> list[Variable]:
        return list(self._signatures)

    def signature(self, variable: Variable) -> int:
        if variable not in self._signatures:
            lanes = self._random.getrandbits(self._width - self._first_width + _FAIR_LANES)
            for skew in _SKEWS:
                for flipped in (0, (1 << _SKEWED_LANES) - 1):
                    lanes = lanes << _SKEWED_LANES | self._rare(skew) ^ flipped
            self._signatures[variable] = lanes & ~0b11 | 0b10  # All false, and all true: no variable looks constant.
        return self._signatures[variable]

    def _rare(self, skew: int) -> int:
        lanes = self._random.getrandbits(_SKEWED_LANES)
        for _ in range(skew - 1):
            lanes &= self._random.getrandbits(_SKEWED_LANES)
        return lanes

    def add(self, example: Mapping[Variable, bool]) -> None:
        """One lane gets `example`, and a few more get it with some values flipped. Other variables are random."""
        ones = (1 << _NEIGHBOURS) - 1
        places = max(_NEIGHBOURS, len(example) // 2)  # About two flips for each lane.
        for variable in self._signatures:
            if variable in example:
                flip = (1 << self._random.randrange(1, places)) & ones
                lanes = flip ^ ones if example[variable] else flip
            else:
                lanes = self._random.getrandbits(_NEIGHBOURS)
            self._signatures[variable] |= lanes << self._width
        self._width += _NEIGHBOURS
        self.all_lanes = (1 << self._width) - 1
