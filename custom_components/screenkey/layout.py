"""The keys that the subentries of a wall ask for, as they are at this moment."""

import json
import zlib
from collections.abc import Mapping
from typing import Any

import voluptuous as vol
from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.const import CONF_ENTITY_ID, CONF_ICON, STATE_UNAVAILABLE
from homeassistant.core import HomeAssistant, State
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.script import Script, async_validate_actions_config

from . import controls
from .const import (
    CLOCK_KEY,
    CONF_DOUBLE_TAP,
    CONF_FORMAT,
    CONF_GOTO,
    CONF_GRAPH_HOURS,
    CONF_HOLD,
    CONF_KEY,
    CONF_LABEL,
    CONF_PAGE,
    CONF_TAP,
    CONTROLS_PAGE,
    DOMAIN,
    LOGGER,
    PAGE_KEY,
)
from .defaults import PLAIN
from .extras import Extras
from .keys import Key, OpenControls
from .looks import Looks
from .wall import Info, Place, Wall
from .wording import Wording

GESTURES = (CONF_TAP, CONF_HOLD, CONF_DOUBLE_TAP)
MOST_RUNS = 20


def place_of(data: Mapping[str, Any]) -> Place:
    return Place(data[CONF_PAGE], int(data[CONF_KEY]))


async def async_check_actions(hass: HomeAssistant, actions: object) -> list[dict[str, Any]]:
    return await async_validate_actions_config(hass, cv.SCRIPT_SCHEMA(actions))


def _script_name(subentry: ConfigSubentry, gesture: str) -> str:
    """It changes with the actions, and so does the key's owner."""
    digest = zlib.crc32(json.dumps(subentry.data.get(gesture), sort_keys=True).encode())
    return f"{subentry.title} {gesture} {digest:08x}"


class Layout:
    def __init__(
        self, hass: HomeAssistant, entry: ConfigEntry, wording: Wording, extras: Extras
    ) -> None:
        self.controlled: OpenControls | None = None
        self.entity_ids: set[str] = set()
        self._hass = hass
        self._entry = entry
        self._wording = wording
        self._extras = extras
        self._subentries: list[ConfigSubentry] = []
        self._scripts: dict[str, Script] = {}

    async def async_load(self) -> None:
        """Takes the entry's present subentries. Scripts that have not changed keep running."""
        subentries = list(self._entry.subentries.values())
        scripts = {}
        for subentry in subentries:
            for gesture in filter(subentry.data.get, GESTURES):
                name = _script_name(subentry, gesture)
                scripts[name] = self._scripts.get(name) or await self._make_script(
                    name, subentry.data[gesture]
                )
        entity_ids = {
            each.data[CONF_ENTITY_ID] for each in subentries if CONF_ENTITY_ID in each.data
        }
        await self._wording.async_load(entity_ids)
        unused = [script for name, script in self._scripts.items() if name not in scripts]
        self._subentries, self._scripts, self.entity_ids = subentries, scripts, entity_ids
        await _async_end(unused)

    async def async_unload(self) -> None:
        await _async_end(list(self._scripts.values()))

    async def _make_script(self, name: str, actions: object) -> Script:
        try:
            sequence = await async_check_actions(self._hass, actions)
        except (HomeAssistantError, vol.Invalid) as error:
            LOGGER.error("The actions of %s cannot run: %s", name, error)
            sequence = cv.SCRIPT_SCHEMA([{"stop": "its actions are not valid", "error": True}])
        return Script(
            self._hass, sequence, name, DOMAIN, script_mode="parallel", max_runs=MOST_RUNS
        )

    def keys(self, wall: Wall, info: Info) -> dict[Place, Key]:
        looks = Looks(self._wording, info.pixels)
        keys = {
            wall.spell(place_of(each.data)): self._key(looks, each) for each in self._subentries
        }
        if any(entity_id.split(".")[0] in controls.GROUPS for entity_id in self.entity_ids):
            for number, key in self._controls(looks, info).items():
                keys[wall.spell(Place(CONTROLS_PAGE, number))] = key
        return keys

    def _state(self, entity_id: str) -> State:
        return self._hass.states.get(entity_id) or State(entity_id, STATE_UNAVAILABLE)

    def _controls(self, looks: Looks, info: Info) -> dict[int, Key]:
        if not self.controlled or self.controlled.entity_id not in self.entity_ids:
            return {info.keys[-1]: controls.back_key()}
        state = self._state(self.controlled.entity_id)
        subject = looks.key(state, extra=self._extras.cover(state))
        return controls.lay_out(state, subject, self.controlled.sheet, info, self._wording)

    def _key(self, looks: Looks, subentry: ConfigSubentry) -> Key:
        data = subentry.data
        label, icon = data.get(CONF_LABEL, ""), data.get(CONF_ICON, "")
        icon = icon if icon.startswith("mdi:") else ""
        key = Key({"text": label or None, "icon": icon or None, "color": PLAIN})
        if subentry.subentry_type == CLOCK_KEY:
            key.content["clock"] = data[CONF_FORMAT]
        elif subentry.subentry_type == PAGE_KEY:
            key.content |= {"goto": data[CONF_GOTO], "color": "dark-orange"}
            key.content["text"] = label or (None if icon else data[CONF_GOTO])
        elif CONF_ENTITY_ID in data:
            state = self._state(data[CONF_ENTITY_ID])
            hours = data.get(CONF_GRAPH_HOURS)
            extra = self._extras.graph(state, hours) if hours else self._extras.cover(state)
            key = looks.key(state, label, icon, extra)
        for gesture in filter(data.get, GESTURES):
            setattr(key, gesture, self._scripts.get(_script_name(subentry, gesture)))
        return key


async def _async_end(scripts: list[Script]) -> None:
    for script in scripts:  # later releases also want it unloaded
        await getattr(script, "async_unload", script.async_stop)()
