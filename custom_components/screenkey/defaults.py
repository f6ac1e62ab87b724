"""The look and gestures that each kind of entity gets."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from homeassistant.components.alarm_control_panel.const import AlarmControlPanelEntityFeature
from homeassistant.components.media_player.const import MediaPlayerEntityFeature
from homeassistant.core import State

from .keys import Action, Call, OpenControls, Step
from .wall import Content

ON, OFF, PLAIN, ALERT = "orange", "dark-green", "green", "red"
DOOR_CLASSES = ("door", "garage", "gate")
CALM_CLASSES = [None, "battery_charging", "connectivity", "light", "motion", "moving", "occupancy"]
CALM_CLASSES += ["plug", "power", "presence", "running", "sound", "update", "vibration"]


@dataclass
class Default:
    color: str = PLAIN
    says_state: bool = False  # the icon and colour do not tell it
    value: str | None = None  # in place of the state's word
    title: str | None = None  # in place of the label
    fields: Content = field(default_factory=dict)
    tap: Action | None = None
    hold: Action | None = None
    is_guarded: bool = False


def call(state: State, action: str, **data: Any) -> Call:
    return Call(f"{state.domain}.{action}", state.entity_id, data)


def supports(state: State, feature: int) -> bool:
    return bool(state.attributes.get("supported_features", 0) & feature)


def is_dimmable(state: State) -> bool:
    return bool(set(state.attributes.get("supported_color_modes") or ()) - {"onoff"})


def degrees(value: object) -> str | None:
    return f"{round(value, 1):g}°" if isinstance(value, int | float) else None


def _bar(state: State, attribute: str, full: float) -> Content:
    level = state.attributes.get(attribute)
    return {"progress": round(100 * level / full)} if isinstance(level, int | float) else {}


def _switch(state: State) -> Default:
    return Default(OFF if state.state == "off" else ON, tap=call(state, "toggle"))


def _light(state: State) -> Default:
    default = _switch(state)
    default.fields = _bar(state, "brightness", 255)
    default.hold = OpenControls(state.entity_id) if is_dimmable(state) else None
    return default


def _fan(state: State) -> Default:
    default = _switch(state)
    if "percentage" in state.attributes:
        default.fields = _bar(state, "percentage", 100) if state.state == "on" else {}
        default.hold = OpenControls(state.entity_id)
    return default


def _cover(state: State) -> Default:
    is_closed = state.state == "closed"
    fields = _bar(state, "current_position", 100) | {"blink": state.state.endswith("ing")}
    if state.attributes.get("device_class") in DOOR_CLASSES:
        hold = call(state, "open_cover" if is_closed else "close_cover")
        return Default(PLAIN if is_closed else ALERT, fields=fields, hold=hold, is_guarded=True)
    hold_action = OpenControls(state.entity_id) if state.domain == "cover" else None
    return Default(
        OFF if is_closed else ON, fields=fields, tap=call(state, "toggle"), hold=hold_action
    )


def _lock(state: State) -> Default:
    is_locked = state.state == "locked"
    return Default(
        PLAIN if is_locked else ALERT,
        says_state=state.state == "jammed",
        fields={"blink": state.state.endswith("ing")},
        hold=call(state, "unlock" if is_locked else "lock"),
        is_guarded=True,
    )


def _alarm(state: State) -> Default:
    features = AlarmControlPanelEntityFeature
    ways = {"away": features.ARM_AWAY, "home": features.ARM_HOME, "night": features.ARM_NIGHT}
    way = next((name for name, feature in ways.items() if supports(state, feature)), "away")
    is_armed = state.state not in ("disarmed", "unknown")
    return Default(
        ALERT if is_armed else PLAIN,
        says_state=True,
        fields={"blink": state.state in ("arming", "pending", "triggered")},
        hold=call(state, "alarm_disarm" if is_armed else f"alarm_arm_{way}"),
        is_guarded=True,
    )


def _climate(state: State) -> Default:
    """A tap that turned the heating off would go unnoticed, so it too opens the controls."""
    attributes = state.attributes
    is_off = state.state == "off"
    is_working = attributes.get("hvac_action") not in (None, "idle", "off")
    shown = degrees(attributes.get("temperature")) or degrees(attributes.get("current_temperature"))
    return Default(
        OFF if is_off else ON if is_working else PLAIN,
        says_state=True,
        value=None if is_off else shown,
        tap=OpenControls(state.entity_id),
        hold=OpenControls(state.entity_id),
    )


def _player(state: State) -> Default:
    is_on = state.state not in ("off", "standby")
    can_pause = is_on and supports(state, MediaPlayerEntityFeature.PAUSE)
    return Default(
        ON if state.state == "playing" else PLAIN if is_on else OFF,
        title=state.attributes.get("media_title") if is_on else None,
        fields=_bar(state, "volume_level", 1) if is_on else {},
        tap=call(state, "media_play_pause" if can_pause else "toggle"),
        hold=OpenControls(state.entity_id),
    )


def _vacuum(state: State) -> Default:
    is_out = state.state == "cleaning"
    return Default(
        {"cleaning": ON, "returning": ON, "error": ALERT}.get(state.state, PLAIN),
        says_state=True,
        tap=call(state, "return_to_base" if is_out else "start"),
    )


def _timer(state: State) -> Default:
    runs = state.state == "active"
    remaining = str(state.attributes.get("remaining", "")).removeprefix("0:")
    return Default(
        {"active": ON, "paused": PLAIN}.get(state.state, OFF),
        says_state=state.state == "paused",
        value=remaining,
        fields={"countdown": state.attributes.get("finishes_at")} if runs else {},
        tap=call(state, "pause" if runs else "start"),
        hold=call(state, "cancel"),
    )


def _person(state: State) -> Default:
    return Default(PLAIN if state.state == "home" else OFF, says_state=True)


def _weather(state: State) -> Default:
    return Default(title=degrees(state.attributes.get("temperature")))


def _select(state: State) -> Default:
    return Default(
        says_state=True, tap=call(state, "select_next"), hold=call(state, "select_previous")
    )


def _number(state: State) -> Default:
    def stepping(sign: int) -> Call:
        by, least, most = (float(state.attributes[name]) for name in ("step", "min", "max"))
        step = Step("value", float(state.state), sign * by, least, most)
        return Call(f"{state.domain}.set_value", state.entity_id, step=step)

    try:
        return Default(says_state=True, value=_plain(state), tap=stepping(1), hold=stepping(-1))
    except (KeyError, ValueError):
        return Default(says_state=True)


def _plain(state: State) -> str | None:
    return None if "unit_of_measurement" in state.attributes else f"{float(state.state):.10g}"


def _starter(state: State) -> Default:
    action = "press" if state.domain.endswith("button") else "turn_on"
    return Default(ON if state.state == "on" else PLAIN, tap=call(state, action))


def _binary_sensor(state: State) -> Default:
    is_calm = state.attributes.get("device_class") in CALM_CLASSES
    return Default(OFF if state.state != "on" else ON if is_calm else ALERT)


def _reading(_state: State) -> Default:
    return Default(says_state=True)


# In the order in which an area's page has them.
DEFAULTS: dict[str, Callable[[State], Default]] = {
    "light": _light,
    "switch": _switch,
    "input_boolean": _switch,
    "fan": _fan,
    "cover": _cover,
    "valve": _cover,
    "climate": _climate,
    "humidifier": _switch,
    "media_player": _player,
    "lock": _lock,
    "alarm_control_panel": _alarm,
    "vacuum": _vacuum,
    "scene": _starter,
    "script": _starter,
    "button": _starter,
    "input_button": _starter,
    "select": _select,
    "input_select": _select,
    "number": _number,
    "input_number": _number,
    "timer": _timer,
    "person": _person,
    "weather": _weather,
    "binary_sensor": _binary_sensor,
    "sensor": _reading,
}


def default_for(state: State) -> Default:
    if state.state == "unavailable":
        return Default(ALERT, says_state=True)
    default = DEFAULTS.get(state.domain, _reading)(state)
    if state.state == "unknown" and DEFAULTS.get(state.domain) is not _starter:
        default.color, default.says_state, default.value = ALERT, True, None
    return default
