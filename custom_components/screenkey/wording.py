"""Home Assistant's own icons and words for an entity, and labels that fit a key."""

import re
from collections.abc import Iterable
from typing import Any

from homeassistant.components.sensor import async_rounded_state
from homeassistant.const import STATE_UNAVAILABLE, STATE_UNKNOWN
from homeassistant.core import HomeAssistant, State
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import icon, translation

from .const import DOMAIN

SHORTEST_STUMP = 4  # of a word

# Only the front end knows these.
HELPER_ICONS = {
    "counter": "mdi:counter",
    "input_button": "mdi:button-pointer",
    "input_number": "mdi:ray-vertex",
    "input_select": "mdi:format-list-bulleted",
    "timer": "mdi:timer-outline",
}


def area_of(hass: HomeAssistant, entity_id: str) -> ar.AreaEntry | None:
    entry = er.async_get(hass).async_get(entity_id)
    area_id = entry.area_id if entry else None
    if entry and entry.device_id and not area_id:
        device = dr.async_get(hass).async_get(entry.device_id)
        area_id = device.area_id if device else None
    return ar.async_get(hass).async_get_area(area_id) if area_id else None


def without(name: str, phrase: str) -> str:
    """Drops the phrase where it stands as whole words, unless nothing would be left."""
    rest = re.sub(rf"(?<!\w){re.escape(phrase)}(?:['’]?s)?(?!\w)", " ", name, flags=re.IGNORECASE)
    rest = " ".join(rest.split()).strip(" -–:,")
    return rest[0].upper() + rest[1:] if phrase and rest and rest != name else name


def shorten(name: str, letters: int) -> str:
    """Cuts the longest words, since a short one or a number often tells two names apart."""
    words = name.split()
    while len(words) > 1 and len(" ".join(word[:SHORTEST_STUMP] for word in words)) > letters:
        del words[-2 if len(words) > 2 and words[-1].isdecimal() else -1]
    while len(" ".join(words)) > letters:
        longest = max(range(len(words)), key=lambda i: (len(words[i]), i))
        words[longest] = words[longest][:-1]
    return " ".join(words)


def _icon_in(choices: dict[str, Any], state: str) -> str | None:
    if found := choices.get("state", {}).get(state):
        return str(found)
    try:
        reached = [least for least in choices["range"] if float(least) <= float(state)]
        return str(choices["range"][max(reached, key=float)])
    except (KeyError, ValueError):
        return choices.get("default")


class Wording:
    def __init__(self, hass: HomeAssistant) -> None:
        self._hass = hass
        self._own_icons: dict[str, Any] = {}
        self._domain_icons: dict[str, Any] = {}
        self._texts: dict[str, str] = {}

    async def async_load(self, entity_ids: Iterable[str]) -> None:
        """For these entities, in Home Assistant's language."""
        hass = self._hass
        entries = [er.async_get(hass).async_get(entity_id) for entity_id in entity_ids]
        loaded = hass.config.top_level_components
        platforms = {entry.platform for entry in entries if entry} & loaded | {DOMAIN}
        domains = {entity_id.split(".")[0] for entity_id in entity_ids} & loaded | {DOMAIN}
        self._own_icons = await icon.async_get_icons(hass, "entity", platforms)
        self._domain_icons = await icon.async_get_icons(hass, "entity_component", domains)
        for category in ("common", "entity_component"):
            self._texts |= await translation.async_get_translations(
                hass, hass.config.language, category, domains
            )

    def word(self, name: str) -> str:
        """One of our own."""
        return self._texts.get(f"component.{DOMAIN}.common.{name}", name)

    def icon(self, state: State) -> str:
        entry = er.async_get(self._hass).async_get(state.entity_id)
        own = self._own_icons.get(entry.platform, {}).get(state.domain, {}) if entry else {}
        by_class = self._domain_icons.get(state.domain, {})
        candidates = (
            state.attributes.get("icon"),
            _icon_in(own.get(entry and entry.translation_key, {}), state.state),
            _icon_in(by_class.get(state.attributes.get("device_class"), {}), state.state),
            _icon_in(by_class.get("_", {}), state.state),
        )
        usable = (name for name in candidates if name and name.startswith("mdi:"))
        return next(usable, HELPER_ICONS.get(state.domain, "mdi:bookmark"))

    def state(self, state: State) -> str:
        if state.state in (STATE_UNAVAILABLE, STATE_UNKNOWN):
            return self.word(state.state)
        if unit := state.attributes.get("unit_of_measurement"):
            return self._reading(state) + re.sub("^°[CF]$", "°", unit)
        entry = er.async_get(self._hass).async_get(state.entity_id)
        return translation.async_translate_state(
            self._hass,
            state.state,
            state.domain,
            entry.platform if entry else None,
            entry.translation_key if entry else None,
            state.attributes.get("device_class"),
        )

    def _reading(self, state: State) -> str:
        rounded = async_rounded_state(self._hass, state.entity_id, state)
        if re.fullmatch(r"-?\d+\.(0|\d{3,})", rounded) and rounded == state.state:
            return f"{float(rounded):.2f}".rstrip("0").rstrip(".")
        return rounded

    def label(self, state: State, letters: int) -> str:
        """Its name without its area, and if need be without what the icon says anyway."""
        area = area_of(self._hass, state.entity_id)
        name = without(state.name, area.name) if area else state.name
        for kind in (state.attributes.get("device_class"), "_"):
            if len(name) > letters:
                path = f"component.{state.domain}.entity_component.{kind}.name"
                name = without(name, self._texts.get(path, ""))
        return shorten(name, letters)
