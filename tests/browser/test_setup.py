"""Setting up keys on the page."""

from browser.screen import (
    as_red_lit_rows,
    copy,
    find,
    key,
    photograph,
    text_of,
    type_into,
    wait_for_text,
)
from support import having, render, wait_until
from support.chromium import set_screen

PLUG = {"name": "Plug <b>", "stat_t": "plug", "cmd_t": "plug/set"}


def click(browser, selector):
    def clickable():
        found = browser.find_elements("css selector", selector)
        idle = find(browser, "#draft").get_attribute("aria-busy") == "false"
        return found[0] if idle and found and found[0].is_enabled() else None

    wait_until(clickable, selector).click()


def change(browser, selector, outcome):
    browser.execute_script("document.getElementById('changed').textContent = ''")
    click(browser, selector)
    wait_for_text(browser, "#changed", outcome)


def test_two_clicks_put_a_device_on_the_first_free_key_of_a_phone(browser, open_wall):
    set_screen(browser, 360, 740)
    wall = open_wall({"key 1": {"text": "Mine"}}, tool="setup")
    wait_for_text(browser, "#devices-note", "No device has announced itself")
    wall.publish("/plug", "ON", retain=True)
    wall.publish("/homeassistant/switch/plug/config", PLUG, retain=True)
    click(browser, "#found button")
    wait_for_text(browser, "#sends", "A tap sends OFF to plug/set")
    assert "to = plug/set" in text_of(browser, "#supplied")
    assert browser.execute_script("return document.documentElement.scrollWidth") <= 360
    assert wall.values("/plug/set") == []
    change(browser, "#put", "Put on key 2. It lasts until a restart")
    wall.wait_for("key/2/state", having(text="Plug <b>", color="orange"))
    key(browser, 2).click()
    assert wall.wait_for("/plug/set") == "OFF"


def test_a_topic_is_tried_live_and_copied_as_config(browser, open_wall, start_wall):
    wall = open_wall(tool="setup")
    click(browser, "#draft summary")
    type_into(browser, "[name=follow]", "room/+")
    type_into(browser, "[name=value]", "t")
    type_into(browser, "[name=text]", "#1 ; a")
    type_into(browser, "[name=color]", "rde")
    wait_for_text(browser, "#draft-error", 'color: unknown colour "rde"')
    type_into(browser, "[name=color]", "red")
    wait_for_text(browser, "#heard", "Nothing has come on room/+ yet")
    wall.publish("/room/a", '{"t": 21, "x": "<i>"}', retain=True)
    wait_for_text(browser, "#heard", 'room/a\n{"t": 21, "x": "<i>"}')
    rows = render({"text": "#1 ; a\n21"}).rows
    shown = find(browser, "#draft-preview .key")
    wait_until(lambda: as_red_lit_rows(photograph(shown)) == rows, "the preview")

    type_into(browser, "#new-page", "cellar")
    change(browser, "#add-page button", "Page added")
    wait_until(lambda: find(browser, "#edit-page").get_property("value") == "cellar", "the page")
    change(browser, "#put", "Put on key 1")
    state = wall.wait_for("page/cellar/key/1/state", having(text="#1 ; a\n21"))

    wait_for_text(browser, "#config", "follow")
    other = start_wall("[wall]\nname = other\n" + copy(browser, "config"))
    assert other.wait_for("/screenkey/other/page/cellar/key/1/state", state)


def test_keys_are_moved_and_cleared_and_that_is_undone(browser, open_wall):
    wall = open_wall({"key 1": {"text": "A"}, "key 2": {"text": "B"}}, tool="setup")
    change(browser, "#move", "Click the key")
    key(browser, 2).click()
    wall.wait_for("key/1/state", {"text": "B"})
    wall.wait_for("key/2/state", {"text": "A"})
    assert wall.values("key/2/event") == []
    wait_for_text(browser, "#changed", "Moved")
    change(browser, "#clear", "Cleared")
    wall.wait_for("key/2/state", {})
    change(browser, "#restore", "back")
    wall.wait_for("key/2/state", {"text": "B"})
    for _ in range(3):
        change(browser, "#undo", "Undone")
    wall.wait_for("key/1/state", {"text": "A"})
    wait_until(lambda: not find(browser, "#undo").is_enabled(), "nothing left to undo")


def test_a_locked_page_shows_no_device(browser, open_wall):
    token = "0123456789abcdef"
    wall = open_wall({"web": {"listen": "127.0.0.1:0", "token": token}}, tool="setup")
    wall.publish("/homeassistant/switch/plug/config", PLUG, retain=True)
    assert "Enter the token" in find(browser, "#no-setup").text
    assert not find(browser, "#setup-tool").is_displayed()
    type_into(browser, "#token", token + "\n")
    wait_for_text(browser, "#found", "Plug <b>")
