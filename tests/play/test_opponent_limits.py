from helpers import EXAMPLES

from dqviz.formats.reading import read_source
from dqviz.formats.source import Source
from dqviz.options import Options
from dqviz.play import opponent
from dqviz.processes.waiting import listen


def test_the_opponent_has_the_default_memory_limit_of_a_solve(monkeypatch):
    heard = set()

    def recording(children, limits):
        heard.add(limits.megabytes)
        return listen(children, limits)

    monkeypatch.setattr(opponent, "listen", recording)
    monkeypatch.setattr(opponent, "memory_limit", lambda megabytes: megabytes or 1234)
    game = read_source(Source.load(EXAMPLES / "arbiter.aag")).problem
    opponent.Opponent(game, Options()).start(30)
    assert heard == {1234}
