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


def test_debugging_the_faulty_adder(user):
    open_example(user, "Faulty adder, 4 bits with 2 black boxes")
    user.press(Key.Key_F7)
    result, needed = user.window.side.result, set()
    assert "agree on a₃ and b₃, all that y₃ sees" in result.browser.toPlainText()
    for row in (0, 1):
        user.click_link(result.browser, links.ShowConflictRow(row))
        assert user.frame.notice.startswith(f"Row {row + 1}: the matrix is false, along the heavy path")
        user.click_spot(user.tab.canvas, next(spot for spot in user.frame.picture.spots if spot.tooltip == "∃ y3"))
        user.press(Key.Key_T)
        needed.add(user.frame.notice.partition(": the matrix is true")[0])
    assert needed == {"With y₃ set to 0", "With y₃ set to 1"}
    assert "y₃ also sees z₃" in result.browser.toPlainText()
    user.click_link(result.browser, links.RunAction("Try Other Dependencies"))
    user.until(lambda: user.window.status.verdict.text() == "True, verified")
    user.settle()
    assert (user.tab.document.name, result.browser.toPlainText().count("∨")) == ("adder-4-mended.dqbf", 4)
