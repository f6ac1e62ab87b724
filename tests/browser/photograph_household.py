"""Usage: python3 -m browser.photograph_household FOLDER    (scripts/screenshot runs it)"""

import sys
import tempfile
from contextlib import ExitStack, closing
from pathlib import Path

from PIL import Image

from browser.photograph_demo import photograph
from support import Wall
from support.chromium import set_screen, start_chromium
from support.front_end import FrontEnd
from support.household import start_household
from support.page import WITH_PAGE
from support.showing import WALL, furnish


def main(folder):
    with ExitStack() as cleanup:
        scratch = Path(cleanup.enter_context(tempfile.TemporaryDirectory()))
        home = start_household(scratch, cleanup)
        wall = cleanup.enter_context(
            closing(Wall(scratch, home.broker, WITH_PAGE | {"wall": WALL}))
        )
        wall.start()
        browser = start_chromium()
        cleanup.callback(browser.quit)
        set_screen(browser, 1000, 1000)
        furnish(FrontEnd(browser, home))
        picture = photograph(browser, wall.url)
    picture.quantize(method=Image.MAXCOVERAGE, kmeans=3).save(
        folder / "household.png", optimize=True
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
