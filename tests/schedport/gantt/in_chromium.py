"""Hover and zoom in a real browser. It needs Chromium, so pytest runs it only when given its name."""

import pytest

from schedport.gantt.files import save_chart
from tests.schedport.gantt.browser import chromium
from tests.schedport.gantt.samples import NAMES, large, small


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    with chromium(tmp_path_factory.mktemp("profile")) as running:
        yield running
        assert running.errors == []


def show(browser, chart, folder):
    save_chart(chart, folder / "chart.html")
    browser.open(folder / "chart.html")


def middle(box):
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_hovering_gives_each_name_as_text(browser, tmp_path):
    show(browser, small(), tmp_path)
    for at, name in enumerate(NAMES):
        browser.mouse("mouseMoved", *middle(browser.box(".bar", at)))
        assert (
            browser.value("!tip.hidden && tip.textContent") == f"{name}\n{10 * at} to {10 * at + 8}, length 8"
        )


def test_zooming_keeps_the_task_under_the_pointer_and_the_axis_true(browser, tmp_path):
    show(browser, large(), tmp_path)
    before = browser.box(".bar", 40)  # starts at 2000
    for _ in range(3):
        browser.mouse("mouseWheel", before["x"], before["y"] + 5, deltaX=0, deltaY=-100, modifiers=2)
        browser.value("0")
    after = browser.box(".bar", 40)
    assert after["width"] > 3 * before["width"]
    assert after["x"] == pytest.approx(before["x"], abs=5)
    tick = browser.value("[...axis.children].findIndex((each) => each.textContent == 2000)")
    assert browser.box("#axis span", tick)["x"] == pytest.approx(after["x"], abs=1)
    browser.click("#fit")
    assert browser.box(".bar", 40) == before
    browser.click("#zoom-in")
    assert browser.box(".bar", 40)["width"] == pytest.approx(2 * before["width"], abs=0.1)


def test_dragging_moves_and_finding_fades_the_rest(browser, tmp_path):
    show(browser, large(), tmp_path)
    browser.click("#zoom-in")
    before = browser.box(".bar", 50)["x"]
    browser.mouse("mouseMoved", 600, 300)
    browser.mouse("mousePressed", 600, 300, button="left", clickCount=1)
    browser.mouse("mouseMoved", 500, 300, button="left", buttons=1)
    browser.mouse("mouseReleased", 500, 300, button="left", clickCount=1)
    assert browser.box(".bar", 50)["x"] == pytest.approx(before - 100, abs=1)
    browser.click("#find")
    browser.send("Input.insertText", text="op[7][")
    assert browser.value("found.textContent") == "20 found"
