"""The bundled examples. A file's first two comment lines are its title and what to look for."""

from collections.abc import Callable
from functools import partial
from importlib.resources import files
from typing import NamedTuple

from dqviz.formats.dqbf import write_dqbf
from dqviz.formats.source import Source
from dqviz.formula.pec import partial_adder
from dqviz.localization.nnf import normalize_to_nnf

_ADDERS = (
    (2, 1, False, "A black box must compute a carry. See which inputs pass the disjunction at the root."),
    (4, 2, True, "False: one box cannot see its carry. Solve gives the assignments that conflict."),
    (8, 2, False, "Too large to show gate by gate, so it opens as scopes. Click a box for its gates."),
    (32, 4, False, "The size of a competition instance. After Localize (F5), see where each existential ends up."),
)


class Example(NamedTuple):
    title: str
    hint: str
    source: Callable[[], Source]


def examples() -> list[Example]:
    found = []
    for file in sorted((files("dqviz_resources") / "examples").iterdir(), key=lambda file: file.name):
        data = file.read_bytes()
        title, hint = (line.removeprefix("# ") for line in data.decode().splitlines()[:2])
        found.append(Example(title, hint, partial(Source, file.name.partition("-")[2], data)))
    for bits, boxes, faulty, hint in _ADDERS:
        title = f"{'Faulty adder' if faulty else 'Adder'}, {bits} bits with {boxes} black box{'es' * (boxes > 1)}"
        found.append(Example(title, hint, partial(_adder, bits, boxes, faulty, f"# {title}\n# {hint}\n")))
    return found


def _adder(bits: int, boxes: int, faulty: bool, comment: str) -> Source:
    text = comment + write_dqbf(normalize_to_nnf(partial_adder(bits, boxes, faulty)))
    return Source(f"adder-{bits}.dqbf", text.encode())
