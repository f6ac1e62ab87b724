"""What the blueprints ask for, and what they show."""

import json
from pathlib import Path

import pytest
import yaml

from support import having
from support.blueprints import (
    BLUEPRINTS,
    automation,
    content,
    key_entity,
    two_lines,
)

pytest_plugins = ["support.blueprints"]

DEBIAN_ICONS = Path("/usr/share/python-qtawesome/fonts")


def test_only_the_key_and_the_entity_must_be_filled_in(panel):
    listed = panel.home.ws("blueprint/list", domain="automation")
    for file in BLUEPRINTS.iterdir():
        inputs = listed[f"screenkeyd/{file.name}"]["metadata"]["input"]
        open_inputs = {name: each for name, each in inputs.items() if not each.get("collapsed")}
        required = {name for name, each in open_inputs.items() if "default" not in each}
        assert required == ({"key"} if "actions" in file.name else {"key", "entity"})

        (offered,) = inputs["key"]["selector"]["entity"]["filter"]
        key = panel.home.state(key_entity(1))
        assert offered["device_class"] == [key["attributes"]["device_class"]]


def test_debian_has_every_default_icon():
    steps = yaml.load((BLUEPRINTS / "screenkey_entity.yaml").read_text(), yaml.BaseLoader)
    (tables,) = (step["variables"] for step in steps["actions"] if "variables" in step)
    used = {name for pair in tables["icons"].values() for name in pair}
    used |= set(tables["player_icons"].values())
    names = max(DEBIAN_ICONS.glob("materialdesignicons[6-9]-webfont-charmap*.json"))
    assert used - json.loads(names.read_text()).keys() == set()


ENTITY_LOOKS = [
    (
        "light.a",
        "on",
        {"brightness": 102},
        {},
        content("Hall", "orange", icon="mdi:lightbulb", progress=40),
    ),
    ("light.b", "off", {"icon": "mdi:lamp"}, {}, content("Hall", icon="mdi:lamp")),
    ("light.c", "off", {"icon": "hue:go"}, {}, content("Hall", icon="mdi:lightbulb-outline")),
    ("light.d", "unavailable", {}, {}, content("Hall\nUnavailable", "red")),
    (
        "light.e",
        "on",
        {},
        {"label": "007", "icon": "mdi:sofa", "on_color": "red"},
        content("007", "red", icon="mdi:sofa"),
    ),
    (
        "switch.f",
        "off",
        {},
        {"show_state": True},
        content("Hall\nOff", icon="mdi:toggle-switch-off-outline"),
    ),
    (
        "cover.g",
        "opening",
        {"device_class": "garage"},
        {},
        content("Hall", "orange", icon="mdi:garage-open", blink=True),
    ),
    ("lock.h", "jammed", {}, {}, content("Hall\nJammed", "red")),
    ("lock.i", "locked", {}, {}, content("Hall", icon="mdi:lock")),
    (
        "media_player.j",
        "playing",
        {"volume_level": 0.3},
        {},
        content("Hall", "orange", icon="mdi:play", progress=30),
    ),
    ("scene.k", "unknown", {}, {}, content("Hall", icon="mdi:palette")),
]
LIMITS = {"low": 0, "high": 25}
CELSIUS = {"unit_of_measurement": "°C"}
SENSOR_LOOKS = [
    ("sensor.a", "-0.5", CELSIUS, LIMITS, content("Hall\n-0.5°C", "orange")),
    ("sensor.b", "25", CELSIUS, LIMITS, content("Hall\n25°C")),
    ("sensor.c", "25.1", CELSIUS, LIMITS, content("Hall\n25.1°C", "red")),
    ("sensor.d", "unavailable", CELSIUS, LIMITS, content("Hall\nUnavailable", "dark-red")),
    ("sensor.e", "unknown", CELSIUS, LIMITS, content("Hall\nUnknown", "dark-red")),
    ("sensor.f", "Rinse", {}, LIMITS, content("Hall\nRinse")),
    ("sensor.g", "1.50", {}, {"icon": "mdi:flash"}, content("1.50", icon="mdi:flash")),
    (
        "sensor.h",
        "2030-05-04T06:30:00+00:00",
        {"device_class": "timestamp"},
        {},
        content(two_lines("Hall", "04 May 06:30")),
    ),
    (
        "binary_sensor.i",
        "on",
        {"device_class": "door"},
        {},
        content("Hall", "red", icon="mdi:door-open"),
    ),
    (
        "binary_sensor.j",
        "off",
        {"device_class": "door"},
        {},
        content("Hall", icon="mdi:door-closed"),
    ),
    ("binary_sensor.k", "on", {"device_class": "moisture"}, {}, content("Hall\nWet")),
]


@pytest.mark.parametrize(
    ("blueprint", "looks"), [("entity", ENTITY_LOOKS), ("sensor", SENSOR_LOOKS)]
)
def test_states_are_shown(panel, blueprint, looks):
    panel.add_device("lock.real")  # the words for a state come with its integration
    automations = []
    for key, (entity, state, attributes, inputs, _) in enumerate(looks, 9):
        panel.home.set_state(entity, state, friendly_name="Hall", **attributes)
        automations.append(automation(blueprint, key, entity=entity, **inputs))
    panel.automate(*automations)
    for key, (*_, expected) in enumerate(looks, 9):
        panel.wait_for_content(key, expected)


def test_a_sensor_is_rounded_to_its_display_precision(panel):
    panel.add_device(
        "sensor.power", "1.2345", unit_of_measurement="kW", suggested_display_precision=1
    )
    panel.automate(automation("sensor", 1, entity="sensor.power"))
    panel.wait_for_glass(1, content(two_lines("Power", "1.2 kW")))
    panel.wall.publish("/state/power", "2")
    panel.wait_for_glass(1, content(two_lines("Power", "2.0 kW")))


def test_names_and_states_stay_text(panel):
    panel.automate(
        automation("entity", 1, entity="light.odd"), automation("sensor", 2, entity="sensor.odd")
    )
    quoted = ['Bob\'s "den"', "{{ 1 + 1 }}", "{% if", "C:\\new\\", '{"a": 1}']
    for text in (*quoted, "1.50", "007", "[1, 2]", "True", "None", "Кухня", "台所", "مطبخ", "💡"):
        panel.home.set_state("light.odd", "off", friendly_name=text)
        panel.home.set_state("sensor.odd", text, friendly_name=text)
        panel.wait_for_content(1, content(text, icon="mdi:lightbulb-outline"))
        panel.wait_for_content(2, content(two_lines(text, text)))


def test_nothing_is_left_of_earlier_content(panel):
    earlier = {"bitmap": "#", "graph": [1, 2], "invert": True, "blink": True, "span": [1, 2]}
    earlier |= {"goto": "2", "double": True, "repeat": True}
    panel.automate()
    panel.wait_until_painted()
    panel.wall.publish("set", {"keys": dict.fromkeys("123", earlier)})
    panel.wall.wait_for("key/3/state", having(goto="2"))
    panel.home.set_state("light.new", "off", friendly_name="New")
    panel.home.set_state("sensor.new", "1", friendly_name="New")
    panel.automate(
        automation("entity", 1, entity="light.new"),
        automation("sensor", 2, entity="sensor.new"),
        automation("actions", 3),
    )
    panel.wait_for_glass(1, content("New", icon="mdi:lightbulb-outline"))
    panel.wait_for_glass(2, content("New\n1"))
    panel.wait_for_glass(3, content("Job 3"))
