"""What a key shows and does."""

import zlib
from dataclasses import dataclass, field
from typing import Any

from homeassistant.helpers.script import Script

from .wall import Content


@dataclass(frozen=True)
class Step:
    """Adds `by` to a value, and sends the result as `field`."""

    field: str
    value: float
    by: float
    least: float
    most: float


@dataclass(frozen=True)
class Call:
    """One of Home Assistant's actions, such as `light.toggle`."""

    action: str
    entity_id: str
    data: dict[str, Any] = field(default_factory=dict)
    step: Step | None = None


@dataclass(frozen=True)
class OpenControls:
    entity_id: str
    sheet: int = 0


Action = Call | OpenControls | Script


@dataclass
class Key:
    content: Content
    tap: Action | None = None
    hold: Action | None = None
    double_tap: Action | None = None
    repeats: bool = False
    is_guarded: bool = False  # a tap only says that it has to be held

    @property
    def meaning(self) -> str:
        """A digest of what a press does. A lock's differs between locked and unlocked."""
        actions = repr([_identify(action) for action in (self.tap, self.hold, self.double_tap)])
        return f"{zlib.crc32(actions.encode()):08x}"


def _identify(action: Action | None) -> object:
    if isinstance(action, Script):
        return action.name
    if isinstance(action, Call):
        return action.action, action.entity_id, action.data, action.step and action.step.by
    return action
