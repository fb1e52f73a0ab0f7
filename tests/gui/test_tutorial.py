"""The tutorial, followed word for word."""

from window_user import Key, Modifier

from dqviz.drawing import links


def open_example(user, title):
    user.choose("Open Example")
    user.run_from_the_list(title)


def test_the_running_example(user):
    open_example(user, "The running example")
    spots = len(user.frame.picture.spots)
    user.click_spot(user.tab.canvas, user.tab.canvas.spots["g7"], double=True)
    assert len(user.frame.picture.spots) == spots + 4
    for _ in range(4):
        user.press(Key.Key_Right)
    assert "x₁ occurs in every child" in user.frame.this_step
    user.press(Key.Key_F5)
    assert sorted(user.labels) == ["∀x₁", "∀x₂", "∃y₁(x₁)", "∃y₁′(x₁)", "∃y₂(x₂)"]
    user.press(Key.Key_F6)
    assert [spot.tooltip for spot in user.frame.picture.spots] == ["the constant true"]


def test_a_whole_instance(user):
    open_example(user, "Adder, 32 bits with 4 black boxes")
    user.press(Key.Key_F5)
    scopes = user.frame.picture
    user.click_spot(
        user.tab.canvas,
        next(spot for spot in scopes.spots if isinstance(spot.link, links.FocusOnCone | links.OpenGroup)),
    )
    assert not user.frame.bookmark.view.scopes
    user.press(Key.Key_Left, Modifier.AltModifier)
    assert user.frame.picture == scopes


def test_debugging_a_design(user):
    open_example(user, "A design that lacks a wire")
    user.press(Key.Key_F7)
    result = user.window.side.result
    assert user.frame.blamed == (("top_sum",), ("s2",), (("top_sum", "c2"),)) and user.tab.problem.isVisible()
    assert "+.subckt top_sum" in result.browser.toPlainText()
    user.click_link(result, links.RunAction("Apply the Mend"))
    user.until(lambda: user.window.status.verdict.text() == "True, verified")
    user.settle()
    assert user.tab.document.title == "adder-mended.blif •"
    assert len(list((user.folder / "data" / "recovery").glob("*/*.dqviz"))) == 1
    user.click_link(result, links.RunAction("Export Completed"))
    assert ".blackbox" not in user.save_as("completed.blif").read_text()
    user.choose("Save")
    assert user.save_as("mended.blif").read_bytes() == user.tab.document.content.source.data
    user.until(lambda: not user.tab.document.modified)


def test_playing_a_game(user):
    open_example(user, "An arbiter game")
    game = user.tab.document.game
    assert game.shown.position.status == "The controller can avoid the error for ever."
    user.choose("Play as the Controller")
    user.press(Key.Key_M)
    user.press(Key.Key_M)
    assert game.shown.position.play.failed and "went wrong in step 2" in game.shown.position.status
    for key in (Key.Key_Backspace, Key.Key_H, Key.Key_M):
        user.press(key)
    assert (len(game.shown.position.play.steps), game.shown.position.play.failed) == (2, False)
