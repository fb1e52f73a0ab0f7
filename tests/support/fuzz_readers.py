"""Coverage-guided fuzzing of every reader: only InputError may come out. Run it as `./dev fuzz SECONDS`."""

import sys
import tempfile
from contextlib import suppress
from pathlib import Path

SPECIFICATION_FOLLOWS = b"\n=====\n"


def read_anything(data):
    """The error that refuses `data`, or None."""
    from dqviz.debugger.storage.workspace import read_workspace
    from dqviz.formats.certificates import read_certificate
    from dqviz.formats.errors import InputError
    from dqviz.formats.models import is_model, read_model
    from dqviz.formats.reading import read_source
    from dqviz.formats.source import Source
    from dqviz.formats.workspaces import is_workspace
    from dqviz.lifting.lift import open_map

    content, has_specification, specification = data.partition(SPECIFICATION_FOLLOWS)
    source = Source("fuzzed", content, Source("fuzzed", specification) if has_specification else None)
    try:
        if b"dqviz-map" in data:
            open_map(source)
            return None
        if is_model(text := data.decode("latin-1")):
            with suppress(InputError):
                read_model(text)
        if data.startswith((b"aag", b"aig", b"dqviz", b"module certificate", b".model certificate")):
            with suppress(InputError):
                read_certificate(source)
        if is_workspace(source):
            read_workspace(source)
        else:
            read_source(source)
    except InputError as error:
        return error
    return None


def seeds():
    root = Path(__file__).resolve().parents[2]
    examples = root / "resources" / "examples"
    designs = [
        ((examples / "adder.blif").read_bytes(), (examples / "adder.spec.bench").read_bytes()),
        (b".inputs a \\\n b\n.outputs y\n.names a t y\n1- 0\n.end\n", b"aig 3 2 0 1 1\n7\n\x01\x02"),
        (b"INPUT(a)\nOUTPUT(y)\nn = vdd\ny = LUT 0x6 (a, n)\n", b"aag 1 1 0 1 0\n2\n3\ni0 a[0]\no0 y\n"),
        (b"module m(y, a); input a; output y; /* */ xor g(y, a, t, 1'b1); endmodule", b"aag 1 1 0 1 0\n2\n3\n"),
    ]
    return [
        *(path.read_bytes() for path in sorted([*examples.glob("*.dqbf"), *examples.glob("*.aag")])),
        *(SPECIFICATION_FOLLOWS.join(pair) for pair in designs),
        b"aig 4 2 1 0 1 1\n8 1\n6\n\x03\x03i1 controllable_c\nl0 s\nb0 bad\n",
        (root / "tests" / "data" / "version-1.map").read_bytes(),
        b"module certificate(a, y);\n  input a;\n  output y;\n  assign y = ~a;\nendmodule\n",
        b"s SATISFIABLE\nv 1 -2 0\n",
        *(path.read_bytes() for path in sorted((root / "tests" / "data").glob("*.dqviz"))),
        b"c x\np cnf 4 2\na 1 2 0\ne 3 0\nd 4 1 0\n1 -3 4 0\n-2 3 0\n%\n0\n",
        b"#QCIR-G14\nfree(f)\nforall(x)\ndepend(y, x)\noutput(-g)\ng = ite(h, y, f)\nh = xor(x, y)\n",
        b"forall(x)\noutput(g)\ng = or(x, -q)\nq = exists(y, z; h)\nh = and(x, y, z)\n",
        b'let a = x ^ "q r";\nforall x: a -> exists y(x): (y <-> a) & true\n',
        b"aag 3 2 0 1 1\n2\n4\n6\n6 2 5\ni0 1\ni1 2\no0 3\n",
        b"aag 3 2 0 1 1\n2\n4\n7\n6 3 5\ni0 2 y\ni1 1 x\n",
        b"c varname 1 x\nc 2 = y\np cnf 2 2\n1 2\n-1\n",
        b"dqviz conflict 1\nu 1\na 0\na 1\n",
        b"aig 3 2 0 1 1\n7\n\x01\x02i0 1\ni1 2\no0 3\n",
        b"dqviz refutation 1\nu 1\ne 2\ny 1 2\ng 3 -2\ni 0 2 -4\nl 4\ni 1\nl -1\n",
    ]


if __name__ == "__main__":
    import atheris

    with atheris.instrument_imports(include=["dqviz"]):
        for seed in seeds():
            read_anything(seed)
    with tempfile.TemporaryDirectory() as corpus:
        for number, seed in enumerate(seeds()):
            Path(corpus, str(number)).write_bytes(seed)
        atheris.Setup([sys.argv[0], corpus, f"-max_total_time={sys.argv[1]}", "-timeout=20"], read_anything)
        atheris.Fuzz()
