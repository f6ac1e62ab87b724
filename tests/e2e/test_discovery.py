"""What Home Assistant is told, on the wire. tests/homeassistant/ shows what it makes of that."""

import json

import pytest

from support import ANY, having

CONFIG = "/homeassistant/device/screenkey-wall/config"
REMOVAL_ROUNDS = 3


def test_the_device_is_announced_again_when_home_assistant_starts(wall):
    device = wall.wait_for(CONFIG)
    wall.wait_for("key/12/light", {"state": "OFF"})
    wall.publish("/homeassistant/status", "online")
    wall.wait_for(CONFIG, device)
    wall.wait_for("key/12/light", {"state": "OFF"})


def test_a_key_is_announced_by_its_current_name(wall):
    def wait_for_name(name):
        wall.wait_for(CONFIG, lambda device: device["components"]["key_1"]["name"] == name)

    wait_for_name("Key 1")
    for name in ("hall", "porch"):
        wall.reload({"key 1": {"name": name}})
        wait_for_name(name)
    wall.reload({})
    wait_for_name("Key 1")


def test_nothing_nested_relies_on_a_default(start_wall):
    device = start_wall({"terminal": {"device": "virtual"}}).wait_for(CONFIG)
    assert device["device"]["connections"] == []
    own = [entry for part in device["components"].values() for entry in part.get("avty", [])]
    assert own
    entries = device["availability"] + own
    payloads = {(entry["payload_available"], entry["payload_not_available"]) for entry in entries}
    assert payloads == {("online", "offline")}


def test_the_announcement_is_short(wall):
    message = wall.wait_for_message(CONFIG)
    assert len(message.payload) < 28_000
    light = json.loads(message.payload)["components"]["key_1_backlight"]
    assert [light[key] for key in ("~", "stat_t", "cmd_t")] == [
        "screenkey/wall/key/1/light",
        "~",
        "~/set",
    ]


def test_what_was_announced_with_long_keys_is_removed_too(start_wall, connect):
    earlier = connect()
    earlier.publish(CONFIG, {"components": {"key_99": {"platform": "event"}}}, retain=True)
    earlier.wait_for(CONFIG)
    start_wall().wait_for("removed", having(key_99=ANY))


def test_names_that_look_alike_get_different_ids(start_wall, connect):
    for name in ("a b", "a_b", "ä-b"):
        start_wall({"wall": {"name": name}})
    late = connect()
    ids = {
        late.wait_for("/homeassistant/device/+/config")["device"]["identifiers"][0]
        for _ in range(3)
    }
    assert ids == {"screenkey-a_20b", "screenkey-a_5fb", "screenkey-_c3_a4_2db"}


@pytest.mark.parametrize(
    ("model", "commands", "color"),
    [
        ("lc16.2", [{"state": "ON"}], "green"),
        ("lc16.2", [{"color": {"r": 255, "g": 10, "b": 0}}, {"brightness": 40}], "dark-red"),
        ("lc16.2", [{"brightness": 128}, {"color": {"r": 255, "g": 165, "b": 0}}], "dark-orange"),
        ("lc16.1", [{"color": {"r": 255, "g": 0, "b": 0}, "brightness": 1}], "red"),
        ("rgb24", [{"color": {"r": 0, "g": 0, "b": 255}}, {"state": "OFF"}, "ON"], "blue"),
    ],
)
def test_a_light_command_changes_only_what_it_names(start_wall, model, commands, color):
    wall = start_wall({"wall": {"model": model}})
    state = wall.wait_for("key/1/state", {})
    for command in commands:
        wall.publish("key/1/light/set", command)
        state = wall.wait_for("key/1/state", lambda new, old=state: new != old)
    assert state == {"color": color}


def test_a_flash_is_a_notice_and_a_bad_command_an_error(wall):
    wall.publish("key/1/set", "Hi")
    wall.publish("key/1/light/set", {"state": "ON", "flash": 60})
    notice = {"text": "Hi", "color": "green", "blink": True, "duration": 60}
    wall.wait_for("key/1/state", {"text": "Hi", "notify": notice})
    wall.publish("key/1/light/set", {"effect": "rainbow"})
    wall.wait_for("error", having(field="effect"))


def test_turning_discovery_off_leaves_nothing_of_it_retained(start_wall):
    start_wall({"wall": {"rows": 4}}).stop()
    first = start_wall({"homeassistant": {"pictures": True}})
    first.wait_for("removed", bool)
    assert first.wait_for_message("key/12/picture").payload.startswith(b"\x89PNG")
    first.wait_for("key/12/light")
    first.stop()
    second = start_wall({"homeassistant": {"discovery": False}})
    for topic in (CONFIG, "removed", "key/12/picture", "key/12/light"):
        second.wait_for(topic, "")


def test_what_is_gone_is_removed_again_once_home_assistant_has_started(start_wall):
    start_wall().stop()
    wall = start_wall({"wall": {"rows": 1}})

    def wait_for_key_5(expected):
        wall.wait_for(CONFIG, lambda device: expected(device["components"].get("key_5")))

    def wait_for_removal():
        wait_for_key_5(lambda component: component == {"platform": "event"})
        wait_for_key_5(lambda component: component is None)

    wait_for_removal()
    wall.stop()
    wall.forget()
    wall.start()
    wall.wait_for("removed", having(key_5=ANY))
    wall.publish("/homeassistant/status", "online")
    wait_for_key_5(having(name="Key 5"))
    for _ in range(REMOVAL_ROUNDS):
        wait_for_removal()
    wall.wait_for("removed", "")


def test_a_device_that_was_deleted_gets_nothing_back_that_is_gone(start_wall):
    start_wall().stop()
    wall = start_wall({"wall": {"rows": 1}})
    wall.wait_for("removed", having(key_5=ANY))
    wall.stop()
    wall.publish(CONFIG, "", retain=True)
    wall.start()
    wall.wait_for("removed", "")
