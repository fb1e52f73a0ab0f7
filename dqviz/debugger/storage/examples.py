"""The bundled examples. A formula's first two comment lines are its title and what to look for."""

from collections.abc import Callable
from functools import partial
from importlib.resources import files
from typing import NamedTuple

from dqviz.formats.dqbf import write_dqbf
from dqviz.formats.source import Source
from dqviz.formula.notation import counted
from dqviz.formula.pec import partial_adder
from dqviz.localization.nnf import normalize_to_nnf


class _Adder(NamedTuple):
    bits: int
    boxes: int
    hint: str
    faulty: bool = False


_ADDERS = (
    _Adder(2, 1, "A black box must compute a carry. See which inputs pass the disjunction at the root."),
    _Adder(4, 2, "False: one box cannot see its carry. Solve gives the assignments that conflict.", faulty=True),
    _Adder(8, 2, "Too large to show gate by gate, so it opens as scopes. Click a box for its gates."),
    _Adder(32, 4, "The size of a competition instance. After Localize (F5), see where each existential ends up."),
)


class Example(NamedTuple):
    title: str
    hint: str
    source: Callable[[], Source]


def examples() -> list[Example]:
    found = []
    for file in sorted((files("dqviz_resources") / "examples").iterdir(), key=lambda file: file.name):
        if not file.name.endswith(".dqbf"):
            continue
        data = file.read_bytes()
        title, hint = (line.removeprefix("# ") for line in data.decode().splitlines()[:2])
        _, _, name = file.name.partition("-")  # The number before it only orders the examples.
        found.append(Example(title, hint, partial(Source, name, data)))
    found += [
        Example(
            "A design that lacks a wire",
            "A 3-bit adder with three black boxes, which cannot be completed. Solve (F7) says why, and mends it.",
            partial(_bundled, "adder.blif", "adder.spec.bench"),
        ),
        Example(
            "An arbiter game",
            "Two clients ask for one resource. Play their side or the arbiter's, and export a controller.",
            partial(_bundled, "arbiter.aag"),
        ),
    ]
    for adder in _ADDERS:
        boxes = counted(adder.boxes, "black box", "black boxes")
        title = f"{'Faulty adder' if adder.faulty else 'Adder'}, {adder.bits} bits with {boxes}"
        found.append(Example(title, adder.hint, partial(_adder_source, adder, title)))
    return found


def _bundled(name: str, specification: str = "") -> Source:
    data = (files("dqviz_resources") / "examples" / name).read_bytes()
    return Source(name, data, _bundled(specification) if specification else None)


def _adder_source(adder: _Adder, title: str) -> Source:
    formula = partial_adder(adder.bits, adder.boxes, faulty=adder.faulty)
    text = f"# {title}\n# {adder.hint}\n" + write_dqbf(normalize_to_nnf(formula))
    return Source(f"adder-{adder.bits}.dqbf", text.encode())
