"""Pages that messages add and remove."""

import pytest

from support import having
from support.page import WITH_PAGE, Page

CONFIG = {"wall": {"pages": "lights"}, "key 2": {"name": "hall", "text": "Own"}} | WITH_PAGE
DEVICE = "/homeassistant/device/+/config"
MUSIC = {"name": "music", "keys": {"hall": "Play"}}


@pytest.fixture
def wall(start_wall, tmp_path):
    wall = start_wall(CONFIG, env={"STATE_DIRECTORY": tmp_path})
    wall.publish("set", {"pages": ["a", MUSIC], "keys": {"1": {"goto": "Music"}}, "page": "music"})
    wall.wait_for("state", having(page="music", added_pages=["a", "music"]))
    wall.wait_for("page/music/key/2/state", {"text": "Play"})
    return wall


def offering(*pages):
    return lambda device: any(
        list(pages) in component.values() for component in device["components"].values()
    )


def test_one_message_adds_fills_and_turns(wall):
    wall.wait_for("key/1/state", {"goto": "music"})
    wall.wait_for(DEVICE, offering("main", "lights", "a", "music"))
    assert Page(wall.url).wall()["pages"] == ["main", "lights", "a", "music"]


def test_they_last_through_a_reload_and_a_restart(wall):
    wall.reload(CONFIG | {"wall": {"pages": "attic, a"}})
    state = {"page": "music", "pages": ["main", "attic", "a", "music"], "added_pages": ["music"]}
    wall.wait_for("state", having(**state))
    wall.stop()
    wall.start()
    wall.publish("page/music/key/2/set/color", "red")
    wall.wait_for("page/music/key/2/state", {"text": "Play", "color": "red"})
    wall.publish("set/sleep", "on")
    wall.wait_for("state", state | {"sleep": True})


def test_a_removed_page_leaves_nothing(wall, tmp_path):
    wall.publish("set/pages", "[]")
    wall.wait_for("state", {"page": "main", "pages": ["main", "lights"], "sleep": False})
    wall.wait_for("page/music/key/2/state", lambda state: state in ("", b"", None))
    wall.wait_for(DEVICE, offering("main", "lights"))
    wall.publish("key/2/set/color", "red")
    wall.wait_for("key/2/state", {"text": "Own", "color": "red"})
    wall.stop()
    assert "music" not in (tmp_path / "state.json").read_text()


@pytest.mark.parametrize(
    ("message", "cause"),
    [
        ({"pages": ["b"], "page": "music"}, "unknown page"),
        ({"pages": [{"name": "b", "keys": {"99": "x"}}]}, "unknown key"),
        ({"pages": ["b/c"]}, "b/c"),
        ({"pages": [{"keys": {}}]}, "a page's name"),
        ({"pages": list(range(63))}, "64 pages"),
    ],
)
def test_a_refused_message_changes_no_page(wall, message, cause):
    wall.publish("set", message)
    assert cause in wall.wait_for("error")["message"]
    assert Page(wall.url).wall()["pages"] == ["main", "lights", "a", "music"]


def test_an_empty_message_and_the_state_sent_back_remove_none(wall):
    wall.publish("set", "")
    wall.publish("set", wall.values("state")[-1] | {"sleep": True})
    wall.wait_for("state", having(sleep=True, added_pages=["a", "music"]))
    assert Page(wall.url).wall()["pages"] == ["main", "lights", "a", "music"]


def test_a_retained_list_removes_none(wall):
    wall.stop()
    wall.publish("set/pages", "b", retain=True)
    wall.start()
    wall.wait_for("state", having(added_pages=["a", "music", "b"]))


def test_filled_pages_count_towards_the_limit_until_they_are_removed(wall):
    def filled(prefix, count):
        keys = {"all": {"text": '"' * 1024}}  # a quotation mark counts as six bytes
        return {"pages": [{"name": f"{prefix}{n}", "keys": keys} for n in range(count)]}

    wall.publish("set", filled("many", 60))
    assert "limit of 4 MiB" in wall.wait_for("error")["message"]
    for prefix in ("first", "second"):
        wall.publish("set", filled(prefix, 40))
        wall.wait_for("state", having(added_pages=[f"{prefix}{n}" for n in range(40)]))
