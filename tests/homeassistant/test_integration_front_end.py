from contextlib import closing

from support import Wall
from support.chromium import set_screen, start_chromium
from support.front_end import FrontEnd
from support.household import Panel, start_household
from support.showing import WALL, furnish

# aiohttp's, when the browser leaves a page while its websocket is being written to.
PAGE_WAS_LEFT = r"(?s)aiohttp/_websocket/writer\.py.*Cannot write to closing transport"


def test_a_household_goes_on_the_wall_through_the_front_end(tmp_path, cleanup):
    home = start_household(tmp_path, cleanup)
    assert home.complaints("custom_components") == []
    home.forget_log()
    wall = cleanup.enter_context(closing(Wall(tmp_path, home.broker, {"wall": WALL})))
    wall.start()
    browser = start_chromium()
    cleanup.callback(browser.quit)
    set_screen(browser, 1000, 1000)
    furnish(FrontEnd(browser, home), ["Bed Light", "Stereo"])  # scripts/screenshot adds them all

    panel = Panel(home, wall)
    panel.wait_for(5, clock="%H:%M")
    for key, field in ((3, "image"), (4, "graph")):
        panel.wait_for(key, condition=lambda state, field=field: field in state)
    assert [panel.content(key)["text"] for key in (1, 2)] == ["Kitchen", "Bed Light"]
    panel.tap(2)
    home.wait_for_state("light.bed_light", "on")
    panel.tap(1)
    panel.wait_for_page("Kitchen")
    assert not [entity for entity in home.states() if entity.startswith("automation.")]
    assert (home.complaints(but=PAGE_WAS_LEFT), wall.values("error")) == ([], [])
