"""What takes time to fetch: graphs from the recorder, and the covers of what is playing."""

import base64
import io
import math
from collections.abc import Callable, Coroutine
from datetime import timedelta
from typing import Any

from homeassistant.components.media_player import DATA_COMPONENT
from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, State
from homeassistant.util import dt as dt_util
from PIL import Image

from .const import LOGGER
from .wall import Content

GRAPH_POINTS = 36
COVER_PIXELS = (96, 96)


def _as_number(state: State | None) -> float | None:
    try:
        number = float(state.state) if state else math.nan
    except ValueError:
        return None
    return number if math.isfinite(number) else None


def _read_history(hass: HomeAssistant, entity_id: str, hours: float) -> list[float | None]:
    # The recorder's requirements are installed only where it is set up.
    from homeassistant.components.recorder import history

    period = timedelta(hours=hours)
    start = dt_util.utcnow() - period
    changes = history.state_changes_during_period(hass, start, None, entity_id, no_attributes=True)
    waiting = changes.get(entity_id, [])[::-1]
    points, last = [], None
    for index in range(1, GRAPH_POINTS):
        while waiting and waiting[-1].last_updated <= start + period * index / GRAPH_POINTS:
            last = waiting.pop()
        points.append(_as_number(last))
    return points


def _shrink(picture: bytes) -> str:
    with Image.open(io.BytesIO(picture)) as image:
        image.thumbnail(COVER_PIXELS)
        image.convert("L").save(small := io.BytesIO(), "PNG")
    return base64.b64encode(small.getvalue()).decode()


class Extras:
    """Each answers at once with what it has, and calls `on_change` when it has more."""

    def __init__(
        self, hass: HomeAssistant, entry: ConfigEntry, on_change: Callable[[], None]
    ) -> None:
        self._hass = hass
        self._entry = entry
        self._on_change = on_change
        self._graphs: dict[tuple[str, float], list[float | None]] = {}
        self._fresh_graphs: set[tuple[str, float]] = set()
        self._covers: dict[str, tuple[str, Content]] = {}

    def age_graphs(self) -> None:
        self._fresh_graphs.clear()

    def graph(self, state: State, hours: float) -> Content:
        subject = state.entity_id, hours
        if "recorder" in self._hass.config.components and subject not in self._fresh_graphs:
            self._fresh_graphs.add(subject)
            self._start(self._fetch_graph(*subject))
        points = [*self._graphs.get(subject, ()), _as_number(state)]
        return {"graph": points} if any(point is not None for point in points[:-1]) else {}

    def cover(self, state: State) -> Content:
        address = state.attributes.get("entity_picture")
        if not address or state.domain != "media_player":
            return {}
        if self._covers.get(state.entity_id, ("",))[0] != address:
            self._covers[state.entity_id] = address, {}
            self._start(self._fetch_cover(state.entity_id, self._covers[state.entity_id][1]))
        return self._covers[state.entity_id][1]

    def _start(self, work: Coroutine[Any, Any, None]) -> None:
        self._entry.async_create_background_task(self._hass, work, "fetch for a key")

    async def _fetch_graph(self, entity_id: str, hours: float) -> None:
        from homeassistant.helpers.recorder import get_instance

        self._graphs[entity_id, hours] = await get_instance(self._hass).async_add_executor_job(
            _read_history, self._hass, entity_id, hours
        )
        self._on_change()

    async def _fetch_cover(self, entity_id: str, result: Content) -> None:
        players = self._hass.data.get(DATA_COMPONENT)
        if not players or not (player := players.get_entity(entity_id)):
            return
        try:
            picture, _ = await player.async_get_media_image()
            result["image"] = await self._hass.async_add_executor_job(_shrink, picture or b"")
        except Exception as error:  # each player has errors of its own, and the icon will do
            LOGGER.debug("No cover for %s: %r", entity_id, error)
        self._on_change()
