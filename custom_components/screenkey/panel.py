"""One wall at work: joins its keys to the entities that they show."""

import asyncio
from datetime import timedelta

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import CONF_ENTITY_ID, EVENT_CORE_CONFIG_UPDATE
from homeassistant.core import CALLBACK_TYPE, Context, Event, HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import issue_registry as ir
from homeassistant.helpers.event import async_track_state_change_event, async_track_time_interval
from homeassistant.helpers.script import Script
from homeassistant.helpers.start import async_at_started

from .actions import Caller, action_for
from .const import CONF_MAX_AGE, CONF_TOPIC, CONTROLS_PAGE, DEFAULT_MAX_AGE_S, DOMAIN
from .extras import Extras
from .keys import Call, Key, OpenControls
from .layout import Layout
from .painter import Painter
from .presses import Presses
from .wall import Content, Place, Wall
from .wording import Wording

GATHER_S = 0.02  # changes come in bursts
GRAPH_INTERVAL = timedelta(minutes=5)


class Panel:
    def __init__(self, hass: HomeAssistant, entry: ConfigEntry, instance_id: str) -> None:
        self._hass = hass
        self._entry = entry
        wording = Wording(hass)
        self._extras = Extras(hass, entry, self._paint_soon)
        self._layout = Layout(hass, entry, wording, self._extras)
        self._caller = Caller(hass)
        self._loading = asyncio.Lock()
        self._timer: asyncio.TimerHandle | None = None
        self._stop_tracking: CALLBACK_TYPE = lambda: None
        self._is_running = True
        self.wall = Wall(hass, entry.data[CONF_TOPIC])
        self.painter = Painter(self.wall, instance_id)
        self.presses = Presses(self.wall, wording, self.painter.owns)
        self.keys: dict[Place, Key] = {}
        self.clashes: list[Place] = []

    async def async_start(self) -> None:
        hass, bus = self._hass, self._hass.bus
        for stop in (
            self.wall.disconnect,
            self._entry.add_update_listener(self._async_load),
            async_at_started(hass, self._async_load),
            async_track_time_interval(
                hass, self._renew_graphs, GRAPH_INTERVAL, cancel_on_shutdown=True
            ),
            bus.async_listen(EVENT_CORE_CONFIG_UPDATE, self._async_load),
            bus.async_listen(ar.EVENT_AREA_REGISTRY_UPDATED, self._paint_soon),
            bus.async_listen(dr.EVENT_DEVICE_REGISTRY_UPDATED, self._paint_soon),
            bus.async_listen(er.EVENT_ENTITY_REGISTRY_UPDATED, self._follow_registry),
        ):
            self._entry.async_on_unload(stop)
        await self._async_load()
        self.wall.on_change(self._paint_soon)
        self.presses.listen(self._act)
        await self.wall.async_connect()

    async def async_stop(self) -> None:
        self._is_running = False
        self._stop_tracking()
        if self._timer:
            self._timer.cancel()
        self.painter.mark_stale()
        self._report([])
        await self._layout.async_unload()

    async def _async_load(self, *_: object) -> None:
        async with self._loading:
            await self._layout.async_load()
        if not self._is_running:
            return
        self.presses.max_age_s = self._entry.options.get(CONF_MAX_AGE, DEFAULT_MAX_AGE_S)
        self._stop_tracking()
        self._stop_tracking = async_track_state_change_event(
            self._hass, self._layout.entity_ids, self._paint_soon
        )
        self._paint_soon()

    @callback
    def _follow_registry(self, event: Event[er.EventEntityRegistryUpdatedData]) -> None:
        """A key stays with an entity whose id is changed."""
        if old := event.data.get("old_entity_id"):
            for subentry in self._entry.subentries.values():
                if subentry.data.get(CONF_ENTITY_ID) == old:
                    data = subentry.data | {CONF_ENTITY_ID: event.data["entity_id"]}
                    self._hass.config_entries.async_update_subentry(
                        self._entry, subentry, data=data
                    )
        if event.data["entity_id"] in self._layout.entity_ids:
            self._entry.async_create_task(self._hass, self._async_load())

    @callback
    def _renew_graphs(self, _now: object) -> None:
        self._extras.age_graphs()
        self._paint_soon()

    @callback
    def _paint_soon(self, *_: object) -> None:
        if self._is_running and not self._timer:
            self._timer = self._hass.loop.call_later(GATHER_S, self._paint)

    @callback
    def _paint(self) -> None:
        if self._timer:
            self._timer.cancel()
            self._timer = None
        if self.wall.info and not self._hass.is_stopping:
            self.keys = self._layout.keys(self.wall, self.wall.info)
            self._report(self.painter.paint(self.keys))

    def _report(self, clashes: list[Place]) -> None:
        issue = f"clash_{self._entry.entry_id}"
        if clashes and clashes != self.clashes:
            ir.async_create_issue(
                self._hass,
                DOMAIN,
                issue,
                is_fixable=False,
                severity=ir.IssueSeverity.WARNING,
                translation_key="clash",
                translation_placeholders={
                    "wall": self._entry.title,
                    "places": ", ".join(map(str, clashes)),
                },
            )
        elif not clashes:
            ir.async_delete_issue(self._hass, DOMAIN, issue)
        self.clashes = clashes

    @callback
    def _act(self, place: Place, gesture: str, event: Content) -> None:
        """The owner says what the key showed when it went down."""
        key = self.keys.get(place)
        if not key or event.get("owner") != self.painter.owner_of(key):
            return
        action = action_for(key, gesture)
        if key.is_guarded and action and event.get("stale"):
            self.presses.hint(place.key, "hold_again")
        elif key.is_guarded and not action and gesture == "single":
            self.presses.hint(place.key, "hold_the_key", "orange")
        elif isinstance(action, OpenControls):
            self._layout.controlled = action
            self._paint()
            self.wall.send("set", {"page": CONTROLS_PAGE})
        elif action:
            self._entry.async_create_background_task(
                self._hass, self._async_run(place, action), f"key {place}"
            )

    async def _async_run(self, place: Place, action: Call | Script) -> None:
        if isinstance(action, Call):
            has_worked = await self._caller.async_call(action)
        else:
            try:
                await action.async_run({"page": place.page, "key": place.key}, Context())
                has_worked = True
            except HomeAssistantError:  # the script has logged it
                has_worked = False
        if not has_worked:
            self.presses.hint(place.key, "failed")


ScreenKeyEntry = ConfigEntry[Panel]
