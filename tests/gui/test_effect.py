"""Did localization help?"""

from helpers import descendants, example, pigeonhole
from window_user import Key, Modifier

from dqviz.debugger.panels.comparison_html import CompareAgain, ShowBlocker
from dqviz.options import Options


def test_one_key_gives_the_outcome_and_a_click_the_place_of_a_blocker(user):
    user.window.bench.set_options(Options(split=False))
    user.open(example("The running").source().text())
    user.press(Key.Key_F5, Modifier.ShiftModifier)
    effect, solves = user.window.side.effect, user.tab.document.solves
    assert effect.browser.toPlainText().startswith("Localization ") and effect.in_sight
    assert user.frame.bookmark.stage == "localize"
    number, blocker = next((n, each) for n, each in enumerate(solves.comparison.survey.blockers) if each.retry)
    assert blocker.text in effect.browser.toPlainText()
    user.click_link(effect, ShowBlocker(number))
    assert (user.frame.bookmark.stage, *user.frame.bookmark.selection) == (
        "localize",
        blocker.place.edge,
        blocker.place.variable,
    )
    user.click_link(effect, CompareAgain(number))
    assert user.frame.options.split and effect.in_sight
    assert blocker.text not in effect.browser.toPlainText()


def test_a_comparison_can_be_stopped(user):
    user.open(pigeonhole(14))
    before = set(descendants())
    user.press(Key.Key_F5, Modifier.ShiftModifier, wait=False)
    user.until(lambda: "Comparing" in user.window.side.effect.browser.toPlainText())
    user.press(Key.Key_Escape)
    assert "stopped" in user.window.side.effect.browser.toPlainText() and set(descendants()) <= before
