"""Finding things on the page, and reading keys off the screen."""

import io

from PIL import Image
from selenium.webdriver import Keys

from support import wait_until


def find(browser, selector):
    return browser.find_element("css selector", selector)


def key(browser, number):
    return find(browser, f"#wall .key[value='{number}']")


def text_of(browser, selector):
    return find(browser, selector).get_property("textContent")


def wait_for_text(browser, selector, text):
    wait_until(lambda: text in text_of(browser, selector), f"{text!r} in {selector}")


def wait_for_editor(browser):
    wait_until(lambda: find(browser, "#editor").get_attribute("aria-busy") == "false", "the editor")


def type_into(browser, selector, text):
    find(browser, selector).send_keys(Keys.CONTROL, "a", Keys.NULL, Keys.BACKSPACE, text)


def photograph(button, width=32, height=16):
    """The screen's colour at the middle of each of the key's pixels, row by row."""
    canvas = button.find_element("tag name", "canvas")
    shot = Image.open(io.BytesIO(canvas.screenshot_as_png)).convert("RGB")
    middles = shot.resize((width, height), Image.NEAREST)
    return [[middles.getpixel((x, y)) for x in range(width)] for y in range(height)]


def as_red_lit_rows(photo):
    def symbol(red, green, blue):
        return "." if red > 130 and red > 2 * max(green, blue) else "#"

    return ["".join(symbol(*colour) for colour in row) for row in photo]


def copy(browser, name):
    """What the button puts on the clipboard, found by pasting it."""
    find(browser, f"#copy-{name}").click()
    browser.execute_script("document.body.append(document.createElement('textarea'))")
    pad = find(browser, "body > textarea")
    pad.send_keys(Keys.CONTROL, "v")
    text = pad.get_property("value")
    browser.execute_script("arguments[0].remove()", pad)
    return text
