"""Carries out what a gesture on a key stands for."""

import time

import voluptuous as vol
from homeassistant.core import Context, HomeAssistant
from homeassistant.exceptions import HomeAssistantError

from .const import LOGGER
from .keys import Action, Call, Key, Step

# A device may report late, so quick steps count from the last one that was sent.
STEPS_FOLLOW_S = 3


def action_for(key: Key, gesture: str) -> Action | None:
    """A tap acts as the key goes down, unless it could still become another gesture."""
    is_plain = not key.hold and not key.double_tap
    if gesture == ("press" if is_plain else "single"):
        return key.tap
    if gesture in ("long", "repeat") and key.repeats:
        return key.tap
    return {"long": key.hold, "double": key.double_tap}.get(gesture)


class Caller:
    def __init__(self, hass: HomeAssistant) -> None:
        self._hass = hass
        self._last_steps: dict[tuple[str, str], tuple[float, float]] = {}

    async def async_call(self, call: Call) -> bool:
        """Returns whether it worked, having logged why not."""
        data = call.data | {"entity_id": call.entity_id}
        if call.step:
            data[call.step.field] = self._next(call.entity_id, call.step)
        domain, name = call.action.split(".")
        try:
            await self._hass.services.async_call(
                domain, name, data, blocking=True, context=Context()
            )
        except (HomeAssistantError, vol.Invalid) as error:
            LOGGER.warning("%s failed for %s: %s", call.action, call.entity_id, error)
            return False
        return True

    def _next(self, entity_id: str, step: Step) -> float:
        now = time.monotonic()
        value, until = self._last_steps.get((entity_id, step.field), (step.value, 0))
        value = round((value if now < until else step.value) + step.by, 6)
        value = min(max(value, step.least), step.most)
        self._last_steps[entity_id, step.field] = value, now + STEPS_FOLLOW_S
        return value
