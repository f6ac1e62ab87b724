import yaml

from browser.screen import find, key, text_of, type_into, wait_for_editor, wait_for_text
from support import wait_until
from support.chromium import set_screen, start_chromium

AWKWARD = """it's "so" \\ {{ 1 }} {% if %} {# é: # end"""


def test_the_editors_yaml_runs_as_an_action(home, announce, cleanup):
    wall = announce("edited").wall
    browser = start_chromium()
    cleanup.callback(browser.quit)
    set_screen(browser, 1280, 1000)
    browser.get(wall.url)
    wait_until(lambda: text_of(browser, "#status") == "Live", "the page")
    find(browser, "#mode-edit").click()
    find(browser, "#tool-message").click()
    key(browser, 2).click()
    wait_for_editor(browser)
    type_into(browser, "#text", AWKWARD)
    wait_for_text(browser, "#yaml", "# end")
    assert wall.values("key/2/state")[-1] == {}

    action = yaml.safe_load(text_of(browser, "#yaml"))
    home.set_automations([{"id": "pasted", "alias": "pasted", "triggers": [], "actions": [action]}])
    home.call("automation.trigger", "automation.pasted")
    wall.wait_for("key/2/state", {"text": AWKWARD})
