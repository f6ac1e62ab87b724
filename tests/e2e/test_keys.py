"""Messages in, pixels on the virtual glass, states and events out."""

import time

import pytest

from support import having, render
from support.page import WITH_PAGE, Page

MODELS = ["lc16.1", "lc16.2", "lcdot16", "lc24.2", "rgb16", "rgb24"]
BULB = {"icon": "mdi:lightbulb", "color": "red"}


@pytest.mark.parametrize("model", MODELS)
def test_a_message_reaches_the_glass_before_its_state_is_sent(start_wall, model):
    wall = start_wall({"wall": {"model": model}} | WITH_PAGE)
    wall.publish("key/7/set", BULB)
    wall.wait_for("key/7/state", BULB)
    key = Page(wall.url).key(7)
    assert key["rows"] == render(BULB, model).rows
    assert key["backlight"] == "#ff0000"


def test_a_late_subscriber_finds_status_and_states(start_wall, connect):
    wall = start_wall({"key 3": {"name": "kitchen", "text": "Own"}})
    wall.publish("key/kitchen/set/color", "Dark Red")
    wall.wait_for("key/3/state", {"text": "Own", "color": "dark-red"})
    late = connect()
    late.wait_for("status", "online")
    late.wait_for("key/3/state", {"text": "Own", "color": "dark-red"})
    late.wait_for("key/12/state", {})
    late.wait_for("state", {"page": "main", "pages": ["main"], "sleep": False})


def test_the_wall_sets_many_keys_at_once(wall):
    wall.publish("set", {"keys": {"all": {"color": "orange"}, "2": {"text": 2}}})
    wall.wait_for("key/2/state", {"color": "orange", "text": "2"})
    wall.wait_for("key/12/state", {"color": "orange"})


def test_retained_content_is_applied_and_retained_commands_are_not(connect, start_wall):
    early = connect()
    early.publish("key/1/set", "Kept", retain=True)
    early.publish("key/2/switch", "down", retain=True)
    early.publish("key/2/notify", "Old", retain=True)
    early.publish("key/2/light/set", {"state": "ON"}, retain=True)
    early.publish("set/sleep", "true", retain=True)
    wall = start_wall()
    wall.wait_for("key/1/state", {"text": "Kept"})
    wall.publish("key/3/switch", "down")
    wall.wait_for("key/3/event", having(event_type="long"))
    assert wall.values("key/2/event") == []
    assert wall.values("key/2/state") == [{}]
    assert wall.values("state") == [{"page": "main", "pages": ["main"], "sleep": False}]


def test_a_press_is_three_events_and_none_is_retained(start_wall, connect):
    wall = start_wall({"key 3": {"name": "kitchen"}})
    start = time.time()
    wall.publish("key/kitchen/switch", "down")
    wall.publish("key/kitchen/switch", "up")
    single = wall.wait_for("key/3/event", having(event_type="single"))
    common = {"key": 3, "name": "kitchen", "page": "main"}
    events = [dict(event) for event in wall.values("key/3/event")]
    assert all(start - 1 < event.pop("time") < time.time() + 1 for event in events)
    assert events == [
        common | {"event_type": "press", "seq": 1},
        common | {"event_type": "release", "seq": 2, "held_ms": single["held_ms"]},
        common | {"event_type": "single", "seq": 3, "held_ms": single["held_ms"]},
    ]
    late = connect()
    late.publish("key/1/set", "done")
    late.wait_for("key/1/state", {"text": "done"})
    assert late.values("key/3/event") == []


def test_a_bad_message_is_explained_and_changes_nothing(wall):
    wall.publish("key/1/set", {"text": "Lost", "color": "rde"})
    assert wall.wait_for("error") == {
        "topic": "screenkey/wall/key/1/set",
        "field": "color",
        "message": 'unknown colour "rde"; did you mean "red"?',
    }
    wall.wait_for_log(r"key/1/set: color: unknown colour")
    wall.publish("key/1/set/invert", "on")
    wall.wait_for("key/1/state", {"invert": True})
    wall.publish("key/1/switch", "sideways")
    wall.wait_for("error", having(field="switch", message='expected down or up, not "sideways"'))


def test_a_burst_shows_its_first_and_last_value(start_wall):
    wall = start_wall({"wall": {"coalesce_ms": 3000}})
    wall.publish("key/1/set", "first")
    wall.wait_for("key/1/state", {"text": "first"})
    wall.flood("key/1/set", map(str, range(100)))
    wall.wait_for("key/1/state", {"text": "99"})
    assert wall.values("key/1/state")[-2:] == [{"text": "first"}, {"text": "99"}]
    wall.wait_for("stats", having(received=101, coalesced=99))


def test_only_what_changed_goes_on_the_bus(start_wall):
    wall = start_wall({"wall": {"refresh_s": 0, "columns": 1, "rows": 1}})

    def stats_after(topic, payload, color):
        wall.publish(topic, payload)
        wall.wait_for("key/1/state", having(color=color))
        return wall.fresh_stats()

    painted = stats_after("key/1/set", BULB, "red")
    wall.publish("key/1/set", BULB)
    assert wall.fresh_stats()["bytes"] == painted["bytes"]
    same_light = stats_after("key/1/set/color", "#fe0000", "#fe0000")
    assert same_light["bytes"] == painted["bytes"]
    recoloured = stats_after("key/1/set/color", "green", "green")
    assert recoloured["packets"] - painted["packets"] == 1
    assert recoloured["bytes"] - painted["bytes"] == 4


def test_an_event_names_the_owner_until_another_takes_the_key(wall):
    def owner_of_a_press():
        wall.flood("key/1/switch", ["down", "up"])
        return wall.wait_for("key/1/event", having(event_type="release")).get("owner")

    wall.publish("key/1/set", {"text": "Gate", "progress": 5, "owner": "me"})
    wall.publish("key/1/set/color", "red")
    wall.wait_for("key/1/state", {"text": "Gate", "progress": 5, "color": "red", "owner": "me"})
    assert owner_of_a_press() == "me"
    wall.publish("key/1/set", {"icon": "fan", "owner": "you"})
    wall.wait_for("key/1/state", {"icon": "mdi:fan", "owner": "you"})
    wall.publish("key/1/set", "Lamp")
    wall.wait_for("key/1/state", {"text": "Lamp"})
    assert owner_of_a_press() is None


def test_info_has_the_size_and_the_keys_that_are_spoken_for(start_wall):
    keys = {"key 1": {"name": "spare"}, "key 2": {"to": "bell"}}
    wall = start_wall({"wall": {"rotate": 90}} | keys)
    wall.wait_for("info", having(columns=4, rows=3, width=16, height=32, configured={"main": [2]}))
    wall.reload({"wall": {"rotate": 90}, "page more key 3": {"text": "Hi"}})
    wall.wait_for("info", having(configured={"main": [], "more": [3]}))
