"""Makes a key of an entity, for the size of the wall's keys."""

from homeassistant.core import State

from .defaults import default_for
from .keys import Key
from .wall import Content
from .wording import Wording

SMALL_KEY_PIXELS = 32 * 16
LONGEST_TEXT = 200

# How many letters of a label stand still: on a small key, and on a larger one.
BESIDE_ICON = (11, 16)
OVER_VALUE = (9, 15)
WITH_ICON_AND_VALUE = (6, 13)
WITH_GRAPH_AND_VALUE = (0, 9)

# A bar leaves a small key's label only the room beside the icon, where a wider word would break.
PIXELS_OVER_BAR = 23
LETTER_PIXELS = dict.fromkeys("il", 2) | dict.fromkeys("mwMW", 6)


def _widest_word(text: str) -> int:
    widths = (sum(LETTER_PIXELS.get(letter, 4) for letter in word) for word in text.split())
    return max(widths, default=0)


class Looks:
    def __init__(self, wording: Wording, pixels: int) -> None:
        self.wording = wording
        self._size = int(pixels > SMALL_KEY_PIXELS)

    def key(
        self, state: State, label: str = "", icon: str = "", extra: Content | None = None
    ) -> Key:
        """`extra` is a graph or a cover."""
        default = default_for(state)
        content = {"color": default.color} | default.fields | (extra or {})
        value = (default.value or self.wording.state(state)) if default.says_state else None
        has_icon = "graph" not in content and ("image" not in content or bool(icon))
        if "graph" in content:
            lines = [label or self._label(state, WITH_GRAPH_AND_VALUE), value]
        elif value or "countdown" in content:
            name = label or self._label(state, OVER_VALUE)
            has_icon = (
                bool(icon) or max(len(name), len(value or "")) <= WITH_ICON_AND_VALUE[self._size]
            )
            lines = [name, value]
        else:
            lines = [name := label or default.title or self._label(state, BESIDE_ICON)]
            if not self._size and not default.title and _widest_word(name) > PIXELS_OVER_BAR:
                content.pop("progress", None)
        content["text"] = "\n".join(str(line) for line in lines if line)[:LONGEST_TEXT]
        if has_icon:
            content.pop("image", None)
            content["icon"] = icon or self.wording.icon(state)
        return Key(content, default.tap, default.hold, is_guarded=default.is_guarded)

    def _label(self, state: State, room: tuple[int, int]) -> str:
        return self.wording.label(state, room[self._size]) if room[self._size] else ""
