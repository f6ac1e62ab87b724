from contextlib import closing

from support import Wall
from support.chromium import set_screen, start_chromium
from support.front_end import FrontEnd
from support.household import Panel, start_household
from support.showing import WALL, furnish


def test_a_household_goes_on_the_wall_through_the_front_end(tmp_path, cleanup):
    home = start_household(tmp_path, cleanup)
    assert home.complaints("custom_components") == []
    home.forget_log()
    wall = cleanup.enter_context(closing(Wall(tmp_path, home.broker, {"wall": WALL})))
    wall.start()
    browser = start_chromium()
    cleanup.callback(browser.quit)
    set_screen(browser, 1000, 1000)
    furnish(FrontEnd(browser, home))

    panel = Panel(home, wall)
    panel.wait_for(18, clock="%H:%M")
    for key, field in ((8, "image"), (12, "countdown"), (17, "graph")):
        panel.wait_for(key, condition=lambda state, field=field: field in state)
    labels = [
        panel.content(key)["text"].split()[0] for key in (*range(1, 8), 9, 10, 12, 13, 14, 16)
    ]
    assert (
        " ".join(labels)
        == "Kitchen Bed Ceiling Office Ceiling Hall Hvac Security Front Tea Tester Back House"
    )
    panel.tap(2)
    home.wait_for_state("light.bed_light", "on")
    panel.tap(1)
    panel.wait_for_page("Kitchen")
    assert not [entity for entity in home.states() if entity.startswith("automation.")]
    assert (home.complaints(), wall.values("error")) == ([], [])
