"""Results that arrive late."""

import random

import pytest
from generators import parse
from helpers import example

from dqviz.drawing import links

ACTIONS = [
    "Localize", "Eliminate", "Solve", "Solve", "Stop", "Next Step", "Previous Step", "Next Macrogate", "First Step",
    "Next Tab", "Next Tab", "Check This Step", "Undo Manual Step", "Redo Manual Step", "Select Next Quantifier",
    "Before and After", "After Input", "Source Panel", "Overview Panel", "Play", "Solve from Here",
    "Scopes Instead of Gates", "Stuck Panel", "After Solve", "Formula", "Verdict",
]  # fmt: skip


@pytest.mark.parametrize("seed", range(3))
def test_no_result_reaches_another_document_or_state(user, seed):
    """Acts without waiting for jobs, so that results arrive for states that are long gone."""
    rng, window = random.Random(seed), user.window
    titles = {"An unsound distribution": False, "The running example": True, "Faulty adder": False, "Adder, 2": True}
    expected = {}

    def check():
        for tab in window.tabs.documents():
            document, (truth, names) = tab.document, expected[tab.document.name]
            state = document.solve_state
            if state and state.solution and not state.start.unsound:
                assert state.solution.verdict in (truth, None)
            if state and state.start.unsound:
                assert document.frame.unsound and state.start.place[1] == document.frame.bookmark.position
            for spot in document.frame.picture.spots if document.frame else ():
                if spot.tooltip.startswith(("universal ", "existential ", "∀ ", "∃ ")):
                    assert spot.tooltip.split()[1].split("_")[0].rstrip("'") in names

    for _ in range(120):
        dice, tab = rng.random(), window.tabs.current()
        if tab is None or (dice < 0.06 and window.tabs.count() < 3):
            title = rng.choice(list(titles))
            name = window.bench.open_example(example(title)).document.name
            expected[name] = titles[title], set(parse(example(title).source().text()).names)
        elif dice < 0.09:
            window.tabs.remove(tab)
        elif dice < 0.3 and tab.document.frame and tab.document.frame.offers:
            window.bench.follow(links.ApplyRule(rng.choice(tab.document.frame.offers).move.rule, forced=True))
        elif tab.document.frame is None and dice < 0.9:
            user.settle()
        else:
            window.commands.actions[rng.choice(ACTIONS)].trigger()
        user.qtbot.wait(rng.choice((0, 0, 5, 60)))
        check()
    window.bench.player.pause()
    user.settle()
    check()
