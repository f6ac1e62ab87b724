"""The page of controls for one light, fan, cover, thermostat or player."""

from collections.abc import Callable, Iterator
from typing import Any

from homeassistant.components.cover import CoverEntityFeature
from homeassistant.components.media_player.const import MediaPlayerEntityFeature
from homeassistant.core import State

from .defaults import ON, PLAIN, call, degrees, supports
from .keys import Call, Key, OpenControls, Step
from .wall import Info
from .wording import Wording

DIMMING_PERCENT = 10
COLORS = {"red": 0, "orange": 30, "green": 120, "blue": 240}

Group = list[Key]  # keys that belong in one row


def back_key() -> Key:
    return Key({"icon": "mdi:arrow-left", "color": "dark-orange", "goto": "back"})


def _button(icon: str, action: Call, repeats: bool = False) -> Key:
    return Key({"icon": f"mdi:{icon}", "color": PLAIN}, action, repeats=repeats)


def _choice(text: str, action: Call, is_chosen: bool = False) -> Key:
    return Key({"text": text, "color": ON if is_chosen else PLAIN}, action)


def _levels(state: State, action: str, field: str) -> Group:
    return [_choice(f"{n}%", call(state, action, **{field: n})) for n in (25, 50, 75, 100)]


def _light(state: State, wording: Wording) -> Iterator[Group]:
    def turn_on(**data: Any) -> Call:
        return call(state, "turn_on", **data)

    yield [
        _button("minus", turn_on(brightness_step_pct=-DIMMING_PERCENT), repeats=True),
        _button("plus", turn_on(brightness_step_pct=DIMMING_PERCENT), repeats=True),
    ]
    yield _levels(state, "turn_on", "brightness_pct")
    modes = set(state.attributes.get("supported_color_modes") or ())
    if "color_temp" in modes:
        ends = {"candle": "min_color_temp_kelvin", "snowflake": "max_color_temp_kelvin"}
        yield [
            _button(icon, turn_on(color_temp_kelvin=state.attributes.get(end)))
            for icon, end in ends.items()
        ]
    if modes & {"hs", "xy", "rgb", "rgbw", "rgbww"}:
        yield [
            Key({"text": wording.word(name), "color": name}, turn_on(hs_color=[hue, 100]))
            for name, hue in COLORS.items()
        ]


def _fan(state: State, _wording: Wording) -> Iterator[Group]:
    yield [
        _button("minus", call(state, "decrease_speed"), repeats=True),
        _button("plus", call(state, "increase_speed"), repeats=True),
    ]
    yield _levels(state, "set_percentage", "percentage")


def _supported(state: State, *buttons: tuple[int, str, str]) -> Group:
    return [
        _button(icon, call(state, action), repeats=action in ("volume_up", "volume_down"))
        for feature, icon, action in buttons
        if supports(state, feature)
    ]


def _cover(state: State, _wording: Wording) -> Iterator[Group]:
    features = CoverEntityFeature
    yield _supported(
        state,
        (features.OPEN, "arrow-up", "open_cover"),
        (features.STOP, "stop", "stop_cover"),
        (features.CLOSE, "arrow-down", "close_cover"),
    )
    if supports(state, features.SET_POSITION):
        yield _levels(state, "set_cover_position", "position")
    yield _supported(
        state,
        (features.OPEN_TILT, "arrow-top-right", "open_cover_tilt"),
        (features.CLOSE_TILT, "arrow-bottom-left", "close_cover_tilt"),
    )


def _climate(state: State, wording: Wording) -> Iterator[Group]:
    attributes = state.attributes
    least, most = attributes.get("min_temp", 7), attributes.get("max_temp", 35)
    by = attributes.get("target_temp_step") or (1 if most > 60 else 0.5)
    ends = {name: attributes.get(name) for name in ("target_temp_low", "target_temp_high")}
    targets = (
        ends
        if attributes.get("temperature") is None
        else {"temperature": attributes["temperature"]}
    )
    for name, value in targets.items():
        if value is None:
            continue
        others = {other: its for other, its in targets.items() if other != name}
        down, up = (
            Call(
                "climate.set_temperature",
                state.entity_id,
                others,
                Step(name, value, step, least, most),
            )
            for step in (-by, by)
        )
        shown = [Key({"text": degrees(value), "color": PLAIN})] if others else []
        yield [_button("minus", down, repeats=True), *shown, _button("plus", up, repeats=True)]
    if current := degrees(attributes.get("current_temperature")):
        yield [Key({"icon": "mdi:thermometer", "text": current, "color": PLAIN})]
    yield [
        _choice(
            wording.state(State(state.entity_id, str(mode))),
            call(state, "set_hvac_mode", hvac_mode=str(mode)),
            mode == state.state,
        )
        for mode in attributes.get("hvac_modes", ())
    ]


def _player(state: State, _wording: Wording) -> Iterator[Group]:
    features = MediaPlayerEntityFeature
    volume = features.VOLUME_STEP | features.VOLUME_SET
    group = _supported(
        state, (volume, "volume-minus", "volume_down"), (volume, "volume-plus", "volume_up")
    )
    if supports(state, features.VOLUME_MUTE):
        is_muted = bool(state.attributes.get("is_volume_muted"))
        group.append(
            _button("volume-off", call(state, "volume_mute", is_volume_muted=not is_muted))
        )
        group[-1].content["color"] = ON if is_muted else PLAIN
    yield group
    yield _supported(
        state,
        (features.PREVIOUS_TRACK, "skip-previous", "media_previous_track"),
        (features.PAUSE, "pause" if state.state == "playing" else "play", "media_play_pause"),
        (features.NEXT_TRACK, "skip-next", "media_next_track"),
        (features.TURN_OFF, "power", "toggle"),
    )


GROUPS: dict[str, Callable[[State, Wording], Iterator[Group]]] = {
    "climate": _climate,
    "cover": _cover,
    "fan": _fan,
    "light": _light,
    "media_player": _player,
}


def _in_rows(groups: list[Group], columns: int) -> list[Key | None]:
    """A group starts a new row if that keeps it in one."""
    keys: list[Key | None] = []
    for group in groups:
        left = -len(keys) % columns
        keys += [None] * (left if left < len(group) <= columns else 0)
        keys += group
    return keys


def lay_out(state: State, subject: Key, sheet: int, info: Info, wording: Wording) -> dict[int, Key]:
    """The last key leads back. If the rest do not fit, the one before it shows the next sheet."""
    subject.hold = None
    subject.tap = None if isinstance(subject.tap, OpenControls) else subject.tap
    is_available = state.state != "unavailable"
    groups = [[subject], *(GROUPS[state.domain](state, wording) if is_available else ())]
    room = len(info.keys) - 1
    keys = _in_rows(groups, info.columns)
    if len(keys) > room:
        keys = [key for group in groups for key in group]
    if len(keys) > room > 1:
        sheets = -(-len(keys) // (room - 1))
        more = Key({"icon": "mdi:dots-horizontal", "color": "dark-orange"})
        more.tap = OpenControls(state.entity_id, (sheet + 1) % sheets)
        keys = [*keys[sheet % sheets * (room - 1) :], *[None] * room][: room - 1] + [more]
    placed = {number: key for number, key in enumerate(keys[:room], 1) if key}
    return placed | {room + 1: back_key()}
