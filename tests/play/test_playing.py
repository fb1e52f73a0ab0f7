"""Plays against an oracle that tries every state and every move."""

import pickle
from itertools import product
from math import inf
from random import Random

import pytest
from helpers import descendants, sleep_for_ever

from dqviz.drawing.canvas.picture import Text
from dqviz.drawing.links import ToVariable
from dqviz.drawing.timing import ShowSteps, TimingView, ToggleMove, ToggleSignals, draw_timing
from dqviz.formula.circuit import FALSE, TRUE
from dqviz.formula.names import Labelled
from dqviz.options import Options
from dqviz.play import opponent
from dqviz.play.lookahead import Lookahead
from dqviz.play.match import Match, NoPlayError, quickest_win
from dqviz.play.plays import Play, Signal
from dqviz.play.ranks import Ranks
from dqviz.play.wording import play_lines
from dqviz.problems.building import add_latches
from dqviz.problems.game import SafetyGame


@pytest.fixture(autouse=True)
def in_process(monkeypatch):
    """A child for each game would take a second to start."""
    monkeypatch.setattr("dqviz.play.match.Opponent", Ranks)


def game_with(inputs, controls, latches):
    """Returns the latches' variables too; their functions are still to be added."""
    game = SafetyGame(["", *inputs, *controls, *latches])
    numbers = iter(range(1, len(game.names)))
    game.inputs, game.controls, states = ([next(numbers) for _ in names] for names in (inputs, controls, latches))
    return game, states


def random_game(seed):
    random = Random(seed)
    sizes = random.randint(0, 2), random.randint(0, 2), random.randint(0, 4)
    game, states = game_with(
        *([f"{letter}{n}" for n in range(size)] for letter, size in zip("ics", sizes, strict=True))
    )
    circuit, everything = game.circuit, [*game.inputs, *game.controls, *states] or [TRUE]

    def function(depth, leaves=everything):
        if not depth:
            return random.choice(leaves) * random.choice((1, -1))
        left, right = function(depth - 1, leaves), function(random.randrange(depth), leaves)
        return random.choice((circuit.xor(left, right), circuit.conjoin((left, right)), circuit.disjoin((left, right))))

    # Each latch waits for the one before it, so that losses take some steps.
    following = [circuit.ite(before, function(2), s) for before, s in zip([TRUE, *states], states, strict=False)]
    game.error = circuit.conjoin([function(2), *states[-1:]])
    if len(states) > 2 and game.inputs and random.random() < 0.4:  # An assumption, and a latch for its breach.
        broken = circuit.disjoin((states[0], circuit.conjoin((game.inputs[0], states[2]))))
        following[:2] = broken, function(2)
        game.error = circuit.conjoin((game.error, -broken))
    initial = [random.choice((False,) * 6 + (True, None)) for _ in states]
    add_latches(game, list(zip(states, initial, following, strict=True)))
    return game


def assignments(variables):
    return [sum(bits) for bits in product(*((0, 1 << v) for v in variables))]


class Oracle:
    def __init__(self, game):
        self.game = game
        self.inputs, self.controls = assignments(game.inputs), assignments(game.controls)
        self.states = assignments(latch.state for latch in game.latches)
        self.steps = {sum(step): self.run(sum(step)) for step in product(self.states, self.inputs, self.controls)}
        self.lasts = dict.fromkeys(self.states, inf)  # The steps without an error, if both sides play their best.
        for _ in self.states:
            self.lasts = {s: min(self.after_inputs(s | i) for i in self.inputs) for s in self.states}
        reset = [latch for latch in game.latches if latch.initial is not None]
        self.initial = [s for s in self.states if all(s >> x.state & 1 == x.initial for x in reset)]
        self.at_start = min(self.lasts[s] for s in self.initial)

    def run(self, step):
        def value(literal):
            if literal < 0:
                return not value(-literal)
            inputs = self.game.circuit.inputs.get(literal)
            return bool(step >> literal & 1) if inputs is None else all(map(value, inputs))

        return value(self.game.error), sum(value(latch.next) << latch.state for latch in self.game.latches)

    def after_step(self, step):
        error, state = self.steps[step]
        return 0 if error else 1 + self.lasts[state]

    def after_inputs(self, seen):
        return max(self.after_step(seen | c) for c in self.controls)


def counter(bits):
    """The environment counts up with `tick`. The controller can hold the count once, and then never again."""
    game, (*count, used) = game_with(
        ["tick", "noise", "hum"], ["controllable_hold"], [*(f"n[{b}]" for b in range(bits)), "used"]
    )
    circuit, (tick, *_), (hold,) = game.circuit, game.inputs, game.controls
    carry, latches = circuit.conjoin((tick, circuit.disjoin((-hold, used)))), []
    for bit in count:
        latches.append((bit, False, circuit.xor(bit, carry)))
        carry = circuit.conjoin((carry, bit))
    game.error = circuit.conjoin(count)
    add_latches(game, [*latches, (used, False, circuit.disjoin((used, hold)))])
    return game


def echo():
    """The controller must repeat the input of the step before."""
    game, (last,) = game_with(["in"], ["controllable_out"], ["last"])
    game.error = game.circuit.xor(last, game.controls[0])
    add_latches(game, [(last, False, game.inputs[0])])
    return game


@pytest.mark.parametrize("method", ["auto", "python", "lookahead"])
def test_oracle_moves_are_best_in_every_state(method):
    depths = set()
    for seed in range(60 if method == "auto" else 40):
        game = random_game(seed)
        oracle, random = Oracle(game), Random(seed)
        strategy = Lookahead(game) if method == "lookahead" else Ranks(game, Options(bdd=method))

        def decidable(lasts):  # Looking ahead never shows that a state is won.
            return method != "lookahead" or lasts < inf

        if decidable(oracle.at_start):
            state, outlook = strategy.start(60)
            assert state in oracle.initial
            assert outlook == (oracle.at_start, True) == (oracle.lasts[state], True)
        for state in oracle.states:
            previous, seen = random.choice(list(oracle.steps)), state | random.choice(oracle.inputs)
            depths.add(oracle.lasts[state])
            if decidable(oracle.lasts[state]):
                inputs, outlook = strategy.attack(state, previous, 60)
                assert outlook == (oracle.lasts[state], True) == (oracle.after_inputs(state | inputs), True)
            if decidable(oracle.after_inputs(seen)):
                assert oracle.after_step(seen | strategy.defend(seen, previous, 60)) == oracle.after_inputs(seen)
    assert depths >= {0, 1, 2, 3, inf}


def test_oracle_quickest_win_and_what_matters_in_it():
    lost = [oracle for oracle in map(Oracle, map(random_game, range(200, 300))) if oracle.at_start < inf]
    assert len(lost) > 20
    for oracle in lost[:25]:
        play = quickest_win(oracle.game, Options())
        states = max(oracle.states)
        assert len(play.steps) == oracle.at_start + 1 and play.steps[0] & states in oracle.initial
        assert len(play_lines(play)) <= 12
        if play.dilemma:
            _, low, high = play.dilemma
            assert not (low | high) & ~play.matters[-1]
        for number, (step, matters) in enumerate(zip(play.steps, play.matters, strict=True)):
            left = len(play.steps) - 1 - number
            assert oracle.after_step(step) == oracle.after_inputs(step & ~max(oracle.controls)) == left
            if left:
                assert oracle.steps[step] == (False, play.steps[number + 1] & states)

            def suffices(kept, step=step, left=left, play=play, oracle=oracle, states=states):
                results = [result for other, result in oracle.steps.items() if not (other ^ step) & kept]
                if not left:
                    return all(error for error, _ in results)
                return not any((state ^ play.steps[-left]) & play.matters[-left] & states for _, state in results)

            assert suffices(matters)
            assert not any(suffices(matters & ~(1 << v)) for v in range(matters.bit_length()) if matters >> v & 1)


def test_a_won_game_has_no_quickest_win():
    with pytest.raises(NoPlayError, match="controller wins"):
        quickest_win(echo(), Options())


def test_a_long_play_is_told_in_a_few_lines():
    play = quickest_win(counter(6), Options())
    assert len(play.as_json()) == 65
    assert play.as_json()[0] == {"tick": 1, "noise": 0, "hum": 0, "controllable_hold": 0}
    text = "\n".join(play_lines(play))
    assert "65 steps" in text and "tick=1" in text and "hold=1" in text and "noise" not in text
    assert text.count("\n") < 12


def watchdog():
    """A timer runs while `done` is 0, which the controller can set only after an input that never comes."""
    game, (started, last, done, low, high) = game_with(["go"], ["ack"], ["started", "last", "done", "t<0>", "t<1>"])
    circuit, (go,), (ack,) = game.circuit, game.inputs, game.controls
    game.error = circuit.conjoin((started, -last, -done, low, high, -go))
    following = {
        started: TRUE,
        last: circuit.conjoin((started, go)),
        done: circuit.disjoin((done, circuit.conjoin((last, ack)))),
        low: -low,
        high: circuit.xor(low, high),
    }
    add_latches(game, [(state, False, function) for state, function in following.items()])
    return game


def test_the_cause_leads_and_copies_and_start_flags_come_last():
    position = Match(watchdog(), Options()).position()
    because, others, _, advice = play_lines(position.play)[-4:]
    assert because == "The error comes because, in step 4, t has counted up to 3 and done is still 0."
    assert others == "  It also rests on started=1, last=0"
    assert "If t is a time limit" in advice
    rows = [link.variable for link in links_of(draw_timing(position), ToVariable)]
    assert [position.play.signals[v - 1].name for v in rows[-4:]] == ["t<0>", "done", "started", "last"]


def test_a_control_that_is_wrong_either_way_is_named_with_both_reasons():
    game, _ = game_with(["full", "ready"], ["idle", "push"], [])
    game.error = game.circuit.conjoin((game.circuit.ite(4, 1, 2), game.circuit.disjoin((-1, 2))))
    assert play_lines(quickest_win(game, Options()))[-3:-1] == [
        "The error comes because two demands on push conflict in step 1:",
        "  it must be 1, since ready=1; and 0, since full=1",
    ]


def test_the_reasons_of_a_dilemma_may_be_latches_alone():
    game, (a, b) = game_with(["i", "j"], ["c"], ["a", "b"])
    game.error = game.circuit.ite(3, b, a)
    add_latches(game, [(a, False, 1), (b, False, 2)])
    assert "  it must be 1, since a=1; and 0, since b=1" in play_lines(quickest_win(game, Options()))


def test_a_control_that_is_wrong_only_one_way_is_not_blamed():
    game, _ = game_with(["full", "ready", "busy"], ["idle", "push"], [])
    circuit = game.circuit
    demands = circuit.disjoin((circuit.conjoin((4, 3)), circuit.ite(5, 1, 2)))
    game.error = circuit.conjoin((3, demands))
    assert quickest_win(game, Options()).dilemma.control == 5


def test_the_step_after_a_fold_says_that_it_repeats_values():
    signals, steps = (Signal(1, "a", "input"),), (0, 2) * 10
    lines = play_lines(Play(signals, steps, (2,) * len(steps)))
    (fold,) = (number for number, line in enumerate(lines) if "…" in line)
    assert ["(changed or not)" in line for line in lines] == [number == fold + 1 for number in range(len(lines))]


def test_a_picture_for_a_file_names_the_flag_in_the_place_of_links():
    picture = draw_timing(Match(counter(6), Options()).position(), TimingView(whole_flag="--whole"))
    assert {"2 more: see --whole", "--whole shows earlier steps"} <= texts_of(picture)
    assert not links_of(picture, ToggleSignals | ShowSteps)


def test_a_label_is_shown_and_the_name_is_in_the_json():
    game = counter(2)
    game.names[1] = Labelled("17", "in 1")
    play = pickle.loads(pickle.dumps(quickest_win(game, Options())))
    assert "in 1 = 1" in "".join(play_lines(play)) and play.as_json()[0]["17"] == 1


def test_the_user_plays_the_controller_and_takes_a_mistake_back():
    match = Match(echo(), Options())
    match.take_side("controller")
    for _ in range(4):
        match.suggest()
        match.step()
    assert "for ever" in match.position().status
    assert len(set(match.position().play.steps)) > 1
    match.suggest()
    match.toggle(2)
    match.toggle(1)  # Not the user's.
    match.step()
    position = pickle.loads(pickle.dumps(match.position()))
    assert position.status == "The error came in step 5. The controller went wrong in step 5."
    assert position.upcoming is None
    match.undo()
    match.toggle(2)
    match.step()
    assert len(match.position().play.steps) == 5 and not match.position().play.failed


def test_a_lost_game_opens_on_the_quickest_win_and_an_idle_environment_gains_nothing():
    match = Match(counter(2), Options())
    assert match.position().play.failed and len(match.position().play.steps) == 5
    match.take_side("environment")
    match.toggle(1)
    assert match.position().upcoming == 0
    match.step()
    assert match.position().status == "The environment can force the error in 5 steps."
    match.suggest()
    match.step()
    assert match.position().status == "The environment can force the error in 4 steps."


def test_the_environment_does_not_idle_where_that_leaves_the_controller_no_choice():
    game, _ = game_with(["request"], ["grant"], [])
    game.error = game.circuit.conjoin((2, -1))
    match = Match(game, Options())
    match.play_out()
    assert [step["request"] for step in match.position().play.as_json()[:4]] == [1, 0, 1, 0]


def test_where_bdds_never_finish_it_looks_ahead_and_leaves_no_child(monkeypatch):
    monkeypatch.undo()
    before = set(descendants())
    assert len(quickest_win(counter(2), Options()).steps) == 5
    monkeypatch.setattr(opponent, "Ranks", sleep_for_ever)
    monkeypatch.setattr(opponent, "_HEAD_START", 0)
    assert len(quickest_win(counter(2), Options()).steps) == 5
    assert set(descendants()) <= before


def test_a_method_that_runs_out_of_time_claims_nothing():
    for strategy in (Lookahead(counter(3)), Ranks(counter(3), Options())):
        assert strategy.start(-1)[1] == (0, False)


def test_without_time_there_is_no_play_and_the_match_knows_it():
    assert Match(counter(3), Options(), seconds=-1).opening_outlook == (0, False)
    with pytest.raises(NoPlayError, match="found in time"):
        quickest_win(counter(3), Options(), seconds=-1)


def links_of(picture, kind):
    return [spot.link for spot in picture.spots if isinstance(spot.link, kind)]


def texts_of(picture):
    return {shape.text for shape in picture.shapes if isinstance(shape, Text)}


def test_the_diagram_folds_signals_and_steps():
    position = Match(counter(6), Options()).position()
    picture = draw_timing(position)
    assert {"tick", "hold", "n[5:0]", "65"} <= texts_of(picture) and "noise" not in texts_of(picture)
    assert links_of(picture, ToggleSignals) and not links_of(picture, ToggleMove)
    assert links_of(picture, ShowSteps) == [ShowSteps(0), ShowSteps(17)]
    assert "Steps 1 to 24 of 65" in texts_of(draw_timing(position, TimingView(first=0)))
    assert ToVariable(2) in links_of(draw_timing(position, selected=2), ToVariable)
    whole = draw_timing(position, TimingView(whole=True))
    assert "noise" in texts_of(whole) and not links_of(whole, ShowSteps)


def test_the_diagram_offers_the_users_signals():
    match = Match(echo(), Options())
    assert links_of(draw_timing(match.position()), ToggleMove) == [ToggleMove(1)]
    match.take_side("controller")
    assert links_of(draw_timing(match.position()), ToggleMove) == [ToggleMove(2)]


@pytest.mark.parametrize("error", [TRUE, FALSE])
def test_a_game_without_signals(error):
    match = Match(SafetyGame(error=error), Options())
    match.play_out()
    position = match.position()
    assert position.play.failed == (error == TRUE)
    assert "Error" in texts_of(draw_timing(position)) and "error" in position.play.as_vcd()
