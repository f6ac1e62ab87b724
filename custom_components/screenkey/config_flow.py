"""Adds a wall, and fills its pages from areas."""

from typing import Any

import voluptuous as vol
from homeassistant.components import mqtt
from homeassistant.config_entries import (
    ConfigEntry,
    ConfigFlow,
    ConfigFlowResult,
    ConfigSubentryFlow,
    OptionsFlow,
)
from homeassistant.core import callback
from homeassistant.helpers import instance_id, selector
from homeassistant.helpers.service_info.mqtt import MqttServiceInfo

from .const import (
    CLOCK_KEY,
    CONF_AREAS,
    CONF_MAX_AGE,
    CONF_TOPIC,
    DEFAULT_MAX_AGE_S,
    DOMAIN,
    ENTITY_KEY,
    PAGE_KEY,
)
from .key_flow import ClockFlow, EntityKeyFlow, PageKeyFlow, async_is_ready, planner_for
from .painter import Painter
from .planner import NoRoomError, Planner, store
from .wall import Info, visit

AREAS: dict[vol.Marker, Any] = {vol.Optional(CONF_AREAS): selector.AreaSelector({"multiple": True})}
MAX_AGE = selector.NumberSelector({"min": 0, "max": 60, "unit_of_measurement": "s"})


class ScreenKeyFlow(ConfigFlow, domain=DOMAIN):
    _topic: str

    @staticmethod
    @callback
    def async_get_options_flow(config_entry: ConfigEntry) -> OptionsFlow:
        return WallOptionsFlow()

    @classmethod
    @callback
    def async_get_supported_subentry_types(
        cls, config_entry: ConfigEntry
    ) -> dict[str, type[ConfigSubentryFlow]]:
        return {ENTITY_KEY: EntityKeyFlow, PAGE_KEY: PageKeyFlow, CLOCK_KEY: ClockFlow}

    @property
    def _name(self) -> str:
        return self._topic.rpartition("/")[2]

    async def _async_choose(self, topic: str, is_discovered: bool) -> None:
        self._topic = topic
        await self.async_set_unique_id(topic, raise_on_progress=is_discovered)
        self._abort_if_unique_id_configured(reload_on_update=False)
        self.context["title_placeholders"] = {"name": self._name}

    async def async_step_mqtt(self, discovery_info: MqttServiceInfo) -> ConfigFlowResult:
        if not Info.parse(discovery_info.payload):
            return self.async_abort(reason="not_a_wall")
        await self._async_choose(discovery_info.topic.removesuffix("/info"), is_discovered=True)
        return await self.async_step_areas()

    async def async_step_user(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        if not await mqtt.async_wait_for_mqtt_client(self.hass):
            return self.async_abort(reason="no_mqtt")
        errors = {}
        if user_input:
            try:
                topic = mqtt.valid_publish_topic(user_input[CONF_TOPIC].strip().rstrip("/"))
            except vol.Invalid:
                errors[CONF_TOPIC] = "bad_topic"
            else:
                await self._async_choose(topic, is_discovered=False)
                async with visit(self.hass, topic) as wall:
                    if wall.is_known:
                        return await self.async_step_areas()
                errors[CONF_TOPIC] = "no_answer"
        schema = vol.Schema({vol.Required(CONF_TOPIC, default="screenkey/wall"): str})
        schema = self.add_suggested_values_to_schema(schema, user_input)
        return self.async_show_form(step_id="user", data_schema=schema, errors=errors)

    async def async_step_areas(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        errors = {}
        if user_input is not None:
            async with visit(self.hass, self._topic) as wall:
                painter = Painter(wall, await instance_id.async_get(self.hass))
                planner = Planner(wall, painter.foreign(), ())
            errors = _plan(planner, user_input) if wall.is_known else {"base": "no_answer"}
            if not errors:
                data = {CONF_TOPIC: self._topic}
                return self.async_create_entry(
                    title=self._name, data=data, subentries=planner.added
                )
        return self.async_show_form(
            step_id="areas",
            data_schema=self.add_suggested_values_to_schema(vol.Schema(AREAS), user_input),
            errors=errors,
            description_placeholders={"name": self._name},
        )


def _plan(planner: Planner, user_input: dict[str, Any]) -> dict[str, str]:
    try:
        planner.add_areas(user_input.get(CONF_AREAS, ()))
    except NoRoomError:
        return {"base": "no_room"}
    return {}


class WallOptionsFlow(OptionsFlow):
    async def async_step_init(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        entry = self.config_entry
        if not await async_is_ready(entry):
            return self.async_abort(reason="no_answer")
        errors = {}
        if user_input is not None:
            planner = planner_for(entry)
            if not (errors := _plan(planner, user_input)):
                store(self.hass, entry, planner.added)
                return self.async_create_entry(data={CONF_MAX_AGE: user_input[CONF_MAX_AGE]})
        schema = vol.Schema(
            {**AREAS, vol.Required(CONF_MAX_AGE, default=DEFAULT_MAX_AGE_S): MAX_AGE}
        )
        schema = self.add_suggested_values_to_schema(schema, user_input or entry.options)
        return self.async_show_form(step_id="init", data_schema=schema, errors=errors)
