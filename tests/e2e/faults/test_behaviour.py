"""Restarts, fingers, floods and sleep, as the glass and a subscriber see them."""

import signal
import time
from contextlib import closing

import pytest

from support import having, render, wait_until
from support.page import WITH_PAGE, Page

JSON = {"Content-Type": "application/json"}
DARK = "#000000"
DISCOVERY = "/homeassistant/device/+/config"


def kinds(wall, key):
    return [event["event_type"] for event in wall.values(f"key/{key}/event")]


def switch(wall, key, position, event):
    wall.publish(f"key/{key}/switch", position)
    return wall.wait_for(f"key/{key}/event", having(event_type=event))


@pytest.mark.parametrize("parts", ["daemon", "broker", "home", "daemon broker home"])
def test_after_a_restart_all_is_back_and_no_press_is(start_wall, broker, connect, tmp_path, parts):
    wall = start_wall({"wall": {"state_dir": tmp_path}})
    wall.publish("key/1/set", "Kept")
    wall.wait_for("key/1/state", {"text": "Kept"})
    switch(wall, 2, "down", "press")
    switch(wall, 2, "up", "single")
    wall.forget()

    if "daemon" in parts:
        wall.stop()
    if "broker" in parts:
        broker.kill()
        broker.start()
    if "daemon" in parts:
        wall.start(online=False)
    home = connect()
    if "home" in parts:
        home.publish("/homeassistant/status", "online")

    home.wait_for("status", "online")
    home.wait_for(DISCOVERY, lambda device: "components" in device)
    home.wait_for("state", having(page="main"))
    home.wait_for("key/1/state", {"text": "Kept"})
    switch(home, 3, "down", "press")
    assert kinds(home, 2) == kinds(wall, 2) == []


def test_a_frozen_daemon_turns_offline_and_comes_back(start_wall):
    wall = start_wall({"mqtt": {"keepalive": 5}})
    wall.process.send_signal(signal.SIGSTOP)
    wall.wait_for("status", "offline")
    wall.process.send_signal(signal.SIGCONT)
    wall.wait_for("status", "online")
    switch(wall, 1, "down", "press")


def test_a_gesture_belongs_to_the_page_where_it_began(start_wall, two_pages):
    wall = start_wall(two_pages)
    switch(wall, 1, "down", "press")
    wall.wait_for("state", having(page="attic"))
    switch(wall, 2, "down", "press")
    wall.publish("set/page", "main")
    wall.wait_for("state", having(page="main"))
    for key, page in ((1, "main"), (2, "attic")):
        wall.wait_for(f"key/{key}/event", having(event_type="long"))
        switch(wall, key, "up", "release")
        assert [event["page"] for event in wall.values(f"key/{key}/event")] == [page] * 3


def test_a_waking_press_does_nothing_else(start_wall, two_pages):
    wall = start_wall(two_pages)
    wall.publish("set/sleep", "on")
    wall.wait_for("state", having(sleep=True))
    wall.publish("key/1/switch", "down")
    wall.wait_for("state", having(sleep=False))
    switch(wall, 2, "down", "long")
    wall.publish("key/1/switch", "up")
    Page(wall.url).wait_for_key(1, held=False)
    switch(wall, 2, "up", "release")
    assert kinds(wall, 1) == []
    assert {state["page"] for state in wall.values("state")} == {"main"}


def test_a_backlight_that_is_off_stays_off_through_sleep(start_wall):
    wall = start_wall(WITH_PAGE)
    page = Page(wall.url)
    wall.publish("set/keys", {1: {"text": "Off", "color": "off"}, 2: {"color": "red"}})
    page.wait_for_key(2, backlight="#ff0000")
    for sleep, light in (("on", DARK), ("off", "#ff0000")):
        wall.publish("set/sleep", sleep)
        page.wait_for_key(2, backlight=light)
        wall.publish("key/1/set/text", sleep)
        assert page.wait_for_key(1, rows=render(sleep).rows)["backlight"] == DARK


def test_text_that_is_sent_again_scrolls_on(start_wall):
    """If each message started it afresh, it would never leave its first picture."""
    wall = start_wall(WITH_PAGE)
    page = Page(wall.url)
    content = {"text": "Donaudampfschifffahrtsgesellschaftskapitänswitwenrente"}
    wall.publish("key/1/set", content)
    wall.wait_for("key/1/state", content)
    pictures = set()

    def has_moved_on():
        wall.publish("key/1/set", content)
        pictures.add(tuple(page.key(1)["rows"]))
        return len(pictures) > 4

    wait_until(has_moved_on, "the text to scroll")
    assert wall.values("key/1/state").count(content) == 1


def test_a_flood_on_one_key_ends_in_its_last_value(start_wall, capped):
    config = WITH_PAGE | {"wall": {"coalesce_ms": 1000}}
    wall = start_wall(config, launcher=capped)
    wall.wait_for("key/1/state", {})
    wall.flood("key/1/set", map(str, range(5000)))
    wall.wait_for("key/1/state", {"text": "4999"})
    assert Page(wall.url).key(1)["rows"] == render("4999").rows
    assert len(wall.values("key/1/state")) < 100


def test_a_flood_on_one_key_holds_up_nothing_else(start_wall, two_pages):
    """All waits in sockets while the daemon is frozen, so its input never runs dry. The error marks
    the moment that it reads the flood's end. The page is turned by the loop alone, so that order
    does not depend on when the host lets the bus thread run."""
    wall = start_wall(two_pages)
    wall.ignore_all_but("error", "state", "key/2/state", "key/3/event")
    with closing(Page(wall.url).connect()) as browser:
        wall.process.send_signal(signal.SIGSTOP)
        wall.publish("key/2/set", "Other")
        wall.publish("key/3/switch", "down")
        wall.flood("key/1/set", ({"graph": [number] * 50} for number in range(2000)))
        wall.publish("key/1/set/color", "the end")
        browser.request("POST", "/api/page", '{"page": "attic"}', JSON)
        wall.process.send_signal(signal.SIGCONT)
        turn = wall.wait_for_message("state", having(page="attic"))
    end = wall.wait_for_message("error")
    assert wall.messages().index(turn) < wall.messages().index(end)
    wall.wait_for("key/2/state", {"text": "Other"})
    wall.wait_for("key/3/event", having(event_type="press"))


def test_a_tap_stays_a_tap_when_the_whole_daemon_stalls(start_wall):
    wall = start_wall({"wall": {"long_ms": 1000}})
    wall.flood("key/1/switch", ["down", "up", "an error shows that it has heard both"])
    wall.wait_for("error")
    wall.wait_for("key/1/event", having(event_type="press"))
    wall.process.send_signal(signal.SIGSTOP)
    time.sleep(1.05)
    wall.process.send_signal(signal.SIGCONT)
    switch(wall, 2, "down", "long")
    assert "long" not in kinds(wall, 1)
