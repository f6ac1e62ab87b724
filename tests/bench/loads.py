"""The largest and most awkward messages that are still legal."""

import base64
import io
import json
from collections.abc import Iterator
from functools import cache
from random import Random
from string import ascii_lowercase

from lab import KEYS
from PIL import Image

LONGEST_TEXT = 1024
KEYS_ON_ALL_PAGES = 4096
Message = tuple[str, str, object]  # what it is, its topic, and its payload


@cache
def photo(number: int = 0, size: tuple[int, int] = (4000, 3000)) -> bytes:
    picture = Image.effect_mandelbrot((400, 300), (-2 + number / 100, -1, 1, 1), 50).resize(size)
    picture.convert("RGB").save(file := io.BytesIO(), "JPEG", quality=95)
    return file.getvalue()


def largest_picture() -> bytes:
    """12 MB."""
    picture = Image.frombytes("RGB", (2000, 2000), Random(0).randbytes(3 * 2000 * 2000))
    picture.save(file := io.BytesIO(), "PNG", compress_level=0)
    return file.getvalue()


def _image(number: int, size: tuple[int, int]) -> str:
    return base64.b64encode(photo(number, size)).decode()


def _text(seed: int, letters: str = "Wohnzimmertemperatur ") -> str:
    return (f"{seed} " + letters * LONGEST_TEXT)[:LONGEST_TEXT]


def _word(seed: int) -> str:
    """Too wide for a key, so that the painter tries many fonts and ways to split it."""
    return "".join(Random(seed).choices(ascii_lowercase, k=8 + seed % 8))


def lamp(number: int) -> tuple[str, dict[str, object]]:
    """Its discovery topic and message."""
    topics = {"~": f"lamps/{number}", "stat_t": "~", "cmd_t": "~/set", "avty_t": "~/availability"}
    config = {"name": f"lamp {number}", "schema": "json", "brightness": True, **topics}
    return f"homeassistant/light/0x00158d000{number:07}/light/config", config


def edits() -> Iterator[dict[str, object]]:
    first, second = ({"page": "main", "key": key} for key in "12")
    yield {"action": "put", **first, "settings": {"follow": "other", "to": "other/set"}}
    yield {"action": "swap", **first, "with": second}
    yield {"action": "add page", "page": "new"}
    yield {"action": "remove page", "page": "new"}
    yield {"action": "undo"}


def heavy_messages(side: int) -> Iterator[Message]:
    """For a square wall that has two pages. A message can hold long texts for only 64 keys."""
    keys = range(1, KEYS + 1)
    whole = {"span": [side, side]}
    scripts = "".join(map(chr, range(0x4E00, 0x4E00 + LONGEST_TEXT)))
    yield "a photo", "BASE/key/1/set/image", photo()
    many = {"text": "1", "readings": [{"n": n} for n in range(20_000)]}
    yield (
        "256 KiB of followed JSON",
        "BASE-device/3",
        json.dumps(many, separators=(",", ":")).encode(),
    )
    yield "a graph on every key", "BASE/set", {"keys": {"all": {"graph": list(range(1024))}}}
    yield (
        "long text on every key",
        "BASE/set",
        {"keys": {k: {"text": _text(k), "icon": "fan"} for k in keys}},
    )
    for name, more in (
        ("a long word", {"icon": None}),
        ("a long word and an icon", {"icon": "fan"}),
    ):
        yield (
            f"{name} on every key",
            "BASE/set",
            {"keys": {k: {"text": _word(k), **more} for k in keys}},
        )
    yield "Chinese text on every key", "BASE/set", {"keys": {k: _text(k, scripts) for k in keys}}
    yield "Hebrew text on every key", "BASE/set", {"keys": {k: _text(k, "שלום a ") for k in keys}}
    yield (
        "a picture on every key",
        "BASE/set",
        {"keys": {k: {"image": _image(k, (200, 150))} for k in keys}},
    )
    yield "clearing every key", "BASE/set", {"keys": {"all": None}}
    yield "long text across the wall", "BASE/key/1/set", whole | {"text": _text(0), "icon": "fan"}
    yield "a photo across the wall", "BASE/key/1/set", whole | {"image": _image(0, (4000, 3000))}
    yield "clearing that", "BASE/key/1/set", b""
    yield "a long notice", "BASE/set", {"notify": {"text": _text(1, scripts), "duration": 1}}
    names = [f"page{number}" for number in range(KEYS_ON_ALL_PAGES // side**2 - 2)]
    yield f"{len(names)} new pages", "BASE/set", {"pages": names}
    every_key = range(1, side**2 + 1)
    filled = [{"name": name, "keys": {k: f"{name} {k}" for k in every_key}} for name in names]
    yield "filling those pages", "BASE/set", {"pages": filled}
    for text in ("a", "b"):
        same = [{"name": name, "keys": {"all": {"text": text, "icon": "fan"}}} for name in names]
        yield f"changing {len(names) * side**2:,} keys", "BASE/set", {"pages": same}
    links = [{"name": name, "keys": {"all": {"goto": names[-1]}}} for name in names]
    yield f"a `goto` on {len(names) * side**2:,} keys", "BASE/set", {"pages": links}
    yield "Home Assistant's start", "homeassistant/status", b"online"
    yield "turning the page", "BASE/set", {"page": names[0]}
    yield "removing one page", "BASE/set", {"pages": names[1:]}
    yield "removing the other pages", "BASE/set", {"pages": []}
    lamps = {
        number: lamp(number)[1] | {"p": "light", "uniq_id": f"hub{number}"}
        for number in range(1000, 2000)
    }
    hub = {"dev": {"name": "Hub", "ids": "hub"}, "cmps": lamps}
    yield "a device of 1,000 entities", "homeassistant/device/hub/config", hub
    yield "a change to the device of a key", lamp(999)[0], lamp(999)[1] | {"cmd_t": "other"}
