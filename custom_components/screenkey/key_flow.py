"""The forms for one key."""

import re
from typing import Any

import voluptuous as vol
from homeassistant.config_entries import (
    SOURCE_RECONFIGURE,
    ConfigEntryState,
    ConfigSubentry,
    ConfigSubentryFlow,
    SubentryFlowResult,
)
from homeassistant.const import CONF_ENTITY_ID, CONF_ICON
from homeassistant.data_entry_flow import section
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import selector

from .const import (
    CONF_FORMAT,
    CONF_GOTO,
    CONF_GRAPH_HOURS,
    CONF_KEY,
    CONF_LABEL,
    CONF_PAGE,
    DIRECTIONS,
    MAIN_PAGE,
    RESERVED_PAGES,
)
from .layout import GESTURES, async_check_actions, place_of
from .panel import ScreenKeyEntry
from .planner import Planner, Settings, store, title_of
from .wall import fold, page_name

FIRST_FREE = "free"
ACTIONS = "actions"
CLOCK_FORMATS = ["%H:%M", "%-I:%M %p", "%H:%M:%S", "%a %-d%n%H:%M"]
CLOCK_FORMAT = re.compile(r"([^%]|%[-_0^]?[aAbBcCdDeFgGhHIjklmMnpPrRSTuUVwWxXyYzZ%]){1,32}")
LOOK = {
    vol.Optional(CONF_LABEL): selector.TextSelector(),
    vol.Optional(CONF_ICON): selector.IconSelector(),
}


async def async_is_ready(entry: ScreenKeyEntry) -> bool:
    is_loaded = entry.state is ConfigEntryState.LOADED
    return is_loaded and await entry.runtime_data.wall.async_wait_until_known()


def planner_for(entry: ScreenKeyEntry, moving: ConfigSubentry | None = None) -> Planner:
    panel = entry.runtime_data
    others = (each.data for each in entry.subentries.values() if each is not moving)
    return Planner(panel.wall, panel.painter.foreign(), others)


def _list(options: list[str], **config: Any) -> selector.SelectSelector:
    mode = selector.SelectSelectorMode.DROPDOWN
    return selector.SelectSelector({"options": options, "mode": mode, **config})  # type: ignore[typeddict-item]


class KeyFlow(ConfigSubentryFlow):
    """What the kinds of key share: a page and a place."""

    def _fields(self, planner: Planner, place: dict[Any, Any]) -> dict[Any, Any]:
        raise NotImplementedError

    async def _async_check(self, planner: Planner, data: Settings) -> dict[str, str]:
        raise NotImplementedError

    async def async_step_user(self, user_input: Settings | None = None) -> SubentryFlowResult:
        entry: ScreenKeyEntry = self._get_entry()
        if not await async_is_ready(entry):
            return self.async_abort(reason="no_answer")
        old = self._get_reconfigure_subentry() if self.source == SOURCE_RECONFIGURE else None
        planner = planner_for(entry, old)
        errors: dict[str, str] = {}
        if user_input is not None:
            given = user_input | user_input.get(ACTIONS, {})
            data = {name: value for name, value in given.items() if value and name != ACTIONS}
            errors = await self._async_check(planner, data) or _find_place(planner, data)
            if not errors:
                store(self.hass, entry, planner.added)
                title = title_of(self.hass, data)
                if old:
                    return self.async_update_and_abort(entry, old, data=data, title=title)
                return self.async_create_entry(data=data, title=title)
        elif old:
            actions = {name: old.data[name] for name in GESTURES if name in old.data}
            user_input = old.data | {CONF_KEY: str(old.data[CONF_KEY]), ACTIONS: actions}
        numbers = [FIRST_FREE, *map(str, planner.keys)]
        place = {
            vol.Required(CONF_PAGE, default=MAIN_PAGE): _list(planner.pages, custom_value=True),
            vol.Required(CONF_KEY, default=FIRST_FREE): _list(numbers, translation_key="place"),
        }
        schema = self.add_suggested_values_to_schema(
            vol.Schema(self._fields(planner, place)), user_input
        )
        return self.async_show_form(step_id="user", data_schema=schema, errors=errors)

    async def async_step_reconfigure(
        self, user_input: Settings | None = None
    ) -> SubentryFlowResult:
        return await self.async_step_user(user_input)


def _find_place(planner: Planner, data: Settings) -> dict[str, str]:
    """Writes it into the data, or returns the error."""
    name = page_name(data.get(CONF_PAGE, MAIN_PAGE))
    page = planner.find_page(data.get(CONF_PAGE, MAIN_PAGE)) or planner.find_page(name)
    if fold(name) in map(fold, RESERVED_PAGES):
        return {CONF_PAGE: "reserved"}
    free = planner.free_keys(page or name)
    if not free:
        return {CONF_PAGE: "page_full"}
    key = free[0] if data[CONF_KEY] == FIRST_FREE else int(data[CONF_KEY])
    if key not in free:
        return {CONF_KEY: "taken"}
    data |= {CONF_PAGE: page or name, CONF_KEY: key}
    if not page:
        planner.add_page(place_of(data))
    return {}


class EntityKeyFlow(KeyFlow):
    def _fields(self, planner: Planner, place: dict[Any, Any]) -> dict[Any, Any]:
        hours = selector.NumberSelector(
            {
                "min": 0,
                "max": 168,
                "step": "any",
                "mode": selector.NumberSelectorMode.BOX,
                "unit_of_measurement": "h",
            }
        )
        actions = vol.Schema({vol.Optional(name): selector.ActionSelector() for name in GESTURES})
        return {
            vol.Optional(CONF_ENTITY_ID): selector.EntitySelector(),
            **place,
            **LOOK,
            vol.Optional(CONF_GRAPH_HOURS): hours,
            vol.Optional(ACTIONS): section(actions, {"collapsed": True}),
        }

    async def _async_check(self, planner: Planner, data: Settings) -> dict[str, str]:
        if not data.keys() & {CONF_ENTITY_ID, CONF_LABEL, CONF_ICON}:
            return {"base": "empty"}
        try:
            for gesture in filter(data.get, GESTURES):
                await async_check_actions(self.hass, data[gesture])
        except (HomeAssistantError, vol.Invalid):
            return {"base": "bad_actions"}
        return {}


class PageKeyFlow(KeyFlow):
    def _fields(self, planner: Planner, place: dict[Any, Any]) -> dict[Any, Any]:
        destinations = list(dict.fromkeys([*planner.pages, *DIRECTIONS]))
        return {vol.Required(CONF_GOTO): _list(destinations), **place, **LOOK}

    async def _async_check(self, planner: Planner, data: Settings) -> dict[str, str]:
        return {}


class ClockFlow(KeyFlow):
    def _fields(self, planner: Planner, place: dict[Any, Any]) -> dict[Any, Any]:
        formats = _list(CLOCK_FORMATS, custom_value=True)
        return {vol.Required(CONF_FORMAT, default=CLOCK_FORMATS[0]): formats, **place, **LOOK}

    async def _async_check(self, planner: Planner, data: Settings) -> dict[str, str]:
        return (
            {} if CLOCK_FORMAT.fullmatch(data.get(CONF_FORMAT, "")) else {CONF_FORMAT: "bad_format"}
        )
