import json
import subprocess

import yaml
from PIL import Image
from selenium.webdriver import ActionChains, Keys

from browser.screen import (
    as_red_lit_rows,
    copy,
    find,
    key,
    photograph,
    text_of,
    type_into,
    wait_for_editor,
    wait_for_text,
)
from support import having, render, wait_until
from support.chromium import set_screen
from support.page import Page

AWKWARD = """it's "$HOME" `id` !! \\ {{ 1 }} {% if %} {# <b>é</b>: #"""


def wait_for_preview(browser, payload):
    rows = render(payload).rows
    wait_until(lambda: browser.find_elements("css selector", "#preview .key"), "a preview")
    shown = find(browser, "#preview .key")
    wait_until(lambda: as_red_lit_rows(photograph(shown)) == rows, f"a preview of {payload}")


def test_a_new_user_designs_a_key_and_takes_the_message_along(browser, open_wall):
    wall = open_wall({"key 2": {"text": "Hall", "color": "red"}})
    find(browser, "#mode-edit").click()
    key(browser, 2).click()
    wait_for_editor(browser)
    assert find(browser, "#text").get_property("value") == "Hall"

    type_into(browser, "#icon", "bulb on")
    wanted = "#icons [aria-label='mdi:lightbulb-on']"
    wait_for_text(browser, "#icon-count", "match")
    wait_until(
        lambda: browser.execute_script(
            f'const b = document.querySelector("{wanted}"); b?.click(); return !!b'
        ),
        "the icon",
    )
    design = {"text": "Hall", "icon": "mdi:lightbulb-on", "color": "red"}
    wait_for_preview(browser, design)
    assert Page(wall.url).key(2)["rows"] != render(design).rows
    find(browser, "#apply").click()
    Page(wall.url).wait_for_key(2, rows=render(design).rows)

    type_into(browser, "#text", AWKWARD)
    subprocess.run(["sh", "-c", copy(browser, "command")], check=True)
    wall.wait_for("key/2/state", design | {"text": AWKWARD})
    action = yaml.safe_load(copy(browser, "yaml"))
    payload = action["data"].pop("payload")
    assert action == {"action": "mqtt.publish", "data": {"topic": "screenkey/wall/key/2/set"}}
    assert json.loads(payload) == design | {"text": AWKWARD}
    assert not any(opening in payload for opening in ["{{", "{%", "{#"])
    assert wall.values("key/+/event") == []


def test_an_emptied_field_previews_as_the_config_has_it(browser, open_wall):
    wall = open_wall({"key 1": {"icon": "fan", "color": "red"}})
    wall.publish("key/1/set", {"icon": "bell"})
    wall.wait_for("key/1/state", having(icon="mdi:bell"))
    find(browser, "#revert").click()
    wait_for_preview(browser, {"icon": "bell"})
    type_into(browser, "#icon", "")
    wait_for_preview(browser, {"icon": "fan"})


def test_the_daemons_error_stands_beside_its_field(browser, open_wall):
    open_wall()
    type_into(browser, "#color", "rde")
    wait_for_text(browser, "#color-error", 'did you mean "red"?')
    assert find(browser, "#color").get_attribute("aria-invalid") == "true"
    type_into(browser, "#color", "red")
    find(browser, "#editor summary").click()
    type_into(browser, "#span", "9, 1")
    wait_for_text(browser, "#span-error", "runs off the wall")
    assert text_of(browser, "#color-error") == ""


def test_a_picture_and_a_graph_reach_another_page(browser, open_wall, tmp_path):
    wall = open_wall({"wall": {"pages": "it's"}})
    Image.linear_gradient("L").save(tmp_path / "fade.png")
    find(browser, "#edit-page").send_keys("i")
    wait_for_editor(browser)
    find(browser, "#editor summary").click()
    type_into(browser, "#graph", "1, 2.5 null 3")
    find(browser, "#image-file").send_keys(str(tmp_path / "fade.png"))
    wait_for_text(browser, "#command", '"image"')
    subprocess.run(["sh", "-c", text_of(browser, "#command")], check=True)
    assert wall.wait_for("page/it's/key/1/state", having(graph=[1, 2.5, None, 3]))["image"]
    find(browser, "#revert").click()
    wait_for_editor(browser)
    assert find(browser, "#graph").get_property("value") == "1, 2.5, null, 3"


def test_the_keyboard_alone_designs_a_key_on_a_phone(browser, open_wall):
    set_screen(browser, 360, 740)
    wall = open_wall()

    def press(*keys):
        ActionChains(browser).send_keys(*keys).perform()

    press(Keys.TAB * 2, Keys.ARROW_RIGHT, Keys.TAB, Keys.ARROW_DOWN, Keys.ENTER)
    wait_for_editor(browser)
    press(Keys.TAB * 4, "Air", Keys.TAB, "fan")
    wait_until(
        lambda: browser.find_elements("css selector", "[title='mdi:fan']:first-child"), "a fan"
    )
    press(Keys.ENTER, Keys.ENTER, Keys.TAB, "red", Keys.ENTER)
    wall.wait_for("key/5/state", {"text": "Air", "icon": "mdi:fan", "color": "red"})
    assert wall.values("key/+/event") == []
    assert browser.execute_script("return document.documentElement.scrollWidth") <= 360

    find(browser, "#editor summary").click()
    controls = browser.find_elements("css selector", "#editor :is(input, select, textarea)")
    assert controls and all(control.accessible_name for control in controls)
