import pytest

from browser.screen import wait_for_editor
from support import wait_until
from support.chromium import set_screen, start_chromium
from support.page import WITH_PAGE


@pytest.fixture(scope="session")
def chromium():
    browser = start_chromium()
    yield browser
    browser.quit()


@pytest.fixture
def browser(chromium):
    """A desktop window with empty logs."""
    set_screen(chromium, 1280, 900)
    for log in ["browser", "performance"]:
        chromium.get_log(log)
    yield chromium
    chromium.get("about:blank")


@pytest.fixture
def open_wall(browser, start_wall):
    """Starts a daemon with these further settings and shows its page, with that tool chosen."""

    def start(config=None, tool="message"):
        wall = start_wall(WITH_PAGE | (config or {}))
        browser.get(wall.url)
        wait_until(lambda: browser.find_element("id", "status").text == "Live", "the page")
        if (choice := browser.find_element("id", f"tool-{tool}")).is_displayed():
            browser.execute_script("arguments[0].click()", choice)  # no focus, no scrolling
        wait_for_editor(browser)
        return wall

    return start
