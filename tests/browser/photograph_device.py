"""Usage: python3 -m browser.photograph_device FOLDER    (scripts/screenshot runs it)"""

import io
import sys
import tempfile
import time
from contextlib import ExitStack, closing
from pathlib import Path

from PIL import Image, ImageOps

from support import Broker, Wall
from support.announced import Announced
from support.chromium import set_screen, start_chromium
from support.front_end import FrontEnd
from support.homeassistant import HomeAssistant

CONFIG = {
    "wall": {"name": "wall", "columns": 2, "rows": 1, "pages": "lights"},
    "key 1": {"text": "Hall", "color": "orange"},
    "key 2": {"text": "21.5°"},
}
CARDS = (37, 96, 720, 1156)
SCALE = 0.65
SETTLE_S = 8


def photograph(browser, home, device):
    FrontEnd(browser, home)
    set_screen(browser, 1100, 1500)
    browser.get(f"{home.url}/config/devices/device/{device['id']}")
    time.sleep(SETTLE_S)
    screen = Image.open(io.BytesIO(browser.get_screenshot_as_png())).convert("RGB")
    return ImageOps.scale(screen.crop(CARDS), SCALE)


def main(folder):
    with ExitStack() as cleanup:
        scratch = Path(cleanup.enter_context(tempfile.TemporaryDirectory()))
        broker = cleanup.enter_context(closing(Broker(scratch)))
        broker.start()
        home = cleanup.enter_context(closing(HomeAssistant(scratch, broker, frontend=True)))
        home.start()
        wall = cleanup.enter_context(closing(Wall(scratch, broker, CONFIG)))
        wall.start()
        announced = Announced(home, wall, CONFIG)
        announced.wait_for_keys(CONFIG["wall"]["columns"])
        announced.press(1)
        browser = start_chromium()
        cleanup.callback(browser.quit)
        picture = photograph(browser, home, announced.device)
    small = picture.quantize(method=Image.MAXCOVERAGE, kmeans=3)
    small.save(folder / "home-assistant.png", optimize=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
