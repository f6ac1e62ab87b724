"""Finds free places for new keys, and gives new pages a way there and back."""

from collections.abc import Iterable, Mapping
from itertools import count
from types import MappingProxyType
from typing import Any

from homeassistant.config_entries import ConfigEntry, ConfigSubentry, ConfigSubentryData
from homeassistant.const import CONF_ENTITY_ID, CONF_ICON
from homeassistant.core import HomeAssistant
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import entity_registry as er

from .const import (
    CONF_GOTO,
    CONF_KEY,
    CONF_LABEL,
    CONF_PAGE,
    CONTROLS_PAGE,
    DOMAIN,
    ENTITY_KEY,
    MAIN_PAGE,
    PAGE_KEY,
    RESERVED_PAGES,
)
from .defaults import DEFAULTS
from .layout import place_of
from .wall import MAX_PAGES, Place, Wall, fold, page_name
from .wording import area_of, shorten

Settings = dict[str, Any]

HOME = {CONF_GOTO: MAIN_PAGE, CONF_ICON: "mdi:home"}
LINK_LETTERS = 14
# A room has dozens of sensors, and these are the ones that people look at.
SENSOR_CLASSES = {"temperature", "humidity", "carbon_dioxide", "door", "garage_door", "window"}


class NoRoomError(Exception):
    """The wall has too few free keys or pages."""


def title_of(hass: HomeAssistant, data: Mapping[str, Any]) -> str:
    state = hass.states.get(data.get(CONF_ENTITY_ID, ""))
    name = data.get(CONF_LABEL) or (state and state.name) or data.get(CONF_GOTO)
    return f"{place_of(data)}: {name}" if name else str(place_of(data))


def link_to(page: str) -> Settings:
    return {CONF_GOTO: page, CONF_LABEL: shorten(page, LINK_LETTERS)}


def _entities_in(hass: HomeAssistant, area: ar.AreaEntry) -> list[str]:
    found = []
    for entry in er.async_get(hass).entities.values():
        state = hass.states.get(entry.entity_id)
        if not state or entry.domain not in DEFAULTS or entry.hidden or entry.entity_category:
            continue
        is_of_note = (
            "sensor" not in entry.domain or state.attributes.get("device_class") in SENSOR_CLASSES
        )
        is_a_walls = entry.platform == DOMAIN or entry.unique_id.startswith("screenkey-")
        if is_of_note and not is_a_walls and area_of(hass, entry.entity_id) == area:
            found.append((list(DEFAULTS).index(entry.domain), state.name, entry.entity_id))
    return [entity_id for _, _, entity_id in sorted(found)]


class Planner:
    def __init__(self, wall: Wall, foreign: set[Place], ours: Iterable[Mapping[str, Any]]) -> None:
        self._wall = wall
        self._ours = list(ours)
        self._taken = {(fold(page), key) for page, key in foreign}
        self._pages = {fold(page): page for page in wall.pages}
        self.keys = wall.info.keys if wall.info else range(0)
        self.added: list[ConfigSubentryData] = []
        for data in self._ours:
            self.take(place_of(data))

    @property
    def pages(self) -> list[str]:
        return [page for page in self._pages.values() if fold(page) != fold(CONTROLS_PAGE)]

    def find_page(self, name: str) -> str | None:
        return self._pages.get(fold(name))

    def free_keys(self, page: str) -> list[int]:
        return [key for key in self.keys if (fold(page), key) not in self._taken]

    def take(self, place: Place) -> None:
        self._pages.setdefault(fold(place.page), place.page)
        self._taken.add((fold(place.page), place.key))

    def add_page(self, place: Place) -> None:
        """For a page whose first key goes to that place."""
        self.take(place)
        if free := self.free_keys(place.page):
            self._add(Place(place.page, free[-1]), HOME)
        if free := self.free_keys(MAIN_PAGE):
            self._add(Place(MAIN_PAGE, free[0]), link_to(place.page))

    def add_areas(self, area_ids: Iterable[str]) -> None:
        """Leaves out entities that have a key already. Raises NoRoomError."""
        hass = self._wall.hass
        shown = {data.get(CONF_ENTITY_ID) for data in self._ours}
        links = []
        for area in filter(None, map(ar.async_get(hass).async_get_area, area_ids)):
            entity_ids = [each for each in _entities_in(hass, area) if each not in shown]
            if not entity_ids:
                continue
            name = page_name(area.name)
            page = self._new_page(name)
            self._fill(page, name, [{CONF_ENTITY_ID: each} for each in entity_ids], HOME)
            links.append(link_to(page) | ({CONF_ICON: area.icon} if area.icon else {}))
        if links:
            self._fill(MAIN_PAGE, "Areas", links, None)

    def _new_page(self, name: str) -> str:
        if len(self.pages) >= MAX_PAGES - 1:
            raise NoRoomError
        names = (f"{name} {number}" if number > 1 else name for number in count(1))
        reserved = {*self._pages, *map(fold, RESERVED_PAGES)}
        return next(each for each in names if fold(each) not in reserved)

    def _fill(self, page: str, name: str, items: list[Settings], way_back: Settings | None) -> None:
        """What does not fit goes on to a further page. A tiny wall has no room for both ways."""
        free = self.free_keys(page)
        if way_back and (len(items) < len(free) or len(free) > 2):
            self._add(Place(page, free.pop()), way_back)
        overflows = len(items) > len(free)
        if overflows and len(free) < (1 if page == MAIN_PAGE else 2):
            raise NoRoomError
        onward = free.pop() if overflows else None
        for key, item in zip(free, items, strict=False):
            self._add(Place(page, key), item)
        if onward:
            further = self._new_page(name)
            self._add(Place(page, onward), {CONF_GOTO: further, CONF_ICON: "mdi:dots-horizontal"})
            self._fill(further, name, items[len(free) :], HOME)

    def _add(self, place: Place, settings: Settings) -> None:
        self.take(place)
        data = settings | {CONF_PAGE: place.page, CONF_KEY: place.key}
        kind = PAGE_KEY if CONF_GOTO in data else ENTITY_KEY
        title = title_of(self._wall.hass, data)
        self.added.append(
            ConfigSubentryData(data=data, subentry_type=kind, title=title, unique_id=None)
        )


def store(hass: HomeAssistant, entry: ConfigEntry, planned: list[ConfigSubentryData]) -> None:
    for each in planned:
        subentry = ConfigSubentry(
            data=MappingProxyType(each["data"]),
            subentry_type=each["subentry_type"],
            title=each["title"],
            unique_id=None,
        )
        hass.config_entries.async_add_subentry(entry, subentry)
