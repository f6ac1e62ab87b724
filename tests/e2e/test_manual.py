"""Holds the manual to the product: its examples, pictures, settings, test stages and links."""

import itertools
import json
import os
import re
import shlex
import subprocess

import pytest
from PIL import Image

from support import DEADLINE_S, ROOT, having, render, run
from support.page import WITH_PAGE, Page

DOCS = ROOT / "docs"
REFERENCE = (DOCS / "mqtt.md").read_text()
COMMANDS = re.findall(r"^mosquitto_pub .*", REFERENCE, re.M)
PICTURED = re.findall(r"^(mosquitto_pub .*)\n```\n\n!\[.*\]\((.*)\)", REFERENCE, re.M)
CONFIG = {"wall": {"pages": "lights"}} | WITH_PAGE
# The manual's words for the defaults that the table of settings leaves to later code.
WORKED_OUT = {
    "port": "1883, with TLS 8883",
    "tls": "on if a certificate is set",
    "ca_file": "the system's",
    "state_dir": "$STATE_DIRECTORY",
    "icon_font": "the installed one",
    "encoding": "windows-1252",
    "language": "the locale's, else English",
    "cpu": "any",
    "min_clock_hz": "the model's minimum",
    "listen": "off",
}


def publish(wall, command):
    """In a real shell, aimed at the test's broker."""
    address = f" -h {wall.broker.host} -p {wall.broker.port} "
    subprocess.run(command.replace(" ", address, 1), shell=True, check=True, timeout=DEADLINE_S)


@pytest.mark.parametrize("command", COMMANDS, ids=range(len(COMMANDS)))
def test_an_example_changes_the_wall_without_an_error(start_wall, command):
    wall = start_wall(CONFIG)
    wall.wait_for("key/12/state", {})
    publish(wall, command)
    if "set/page" in command:
        wall.wait_for("state", having(page="lights"))
    else:
        wall.wait_for("key/+/state", bool)
    assert wall.values("error") == []


@pytest.mark.parametrize(("command", "picture"), PICTURED, ids=[path for _, path in PICTURED])
def test_a_picture_shows_what_its_example_paints(start_wall, tmp_path, command, picture):
    wall = start_wall(CONFIG)
    publish(wall, command)
    state = wall.wait_for("key/1/state", bool)
    first_key = [row[:32] for row in render(state).rows]
    Page(wall.url).wait_for_key(1, rows=first_key)

    drawn = DOCS / picture if os.environ.get("REWRITE_GOLDEN") else tmp_path / "key.png"
    run("render", "--png", drawn, json.dumps(state))
    kept, fresh = (Image.open(file).convert("RGB") for file in (DOCS / picture, drawn))
    assert (kept.size, kept.tobytes()) == (fresh.size, fresh.tobytes())


def test_every_field_has_an_example():
    listed = re.search("the fields are (.*)", run("render", '{"qqqq": 1}').stderr)[1].split(", ")
    examples = " ".join(" ".join(shlex.split(command)) for command, _ in PICTURED)
    # What these draw depends on the hour or on a sender, so no picture can be kept of them.
    examples += " ".join(
        re.findall(r'"(?:clock|countdown|expire_after|source|owner)":', " ".join(COMMANDS))
    )
    assert [name for name in listed if not re.search(f'"{name}":|set/{name} ', examples)] == []


@pytest.mark.parametrize(
    ("row", "state"),
    enumerate(
        [
            {"text": "19.0", "blink": True, "color": "#00ff00"},
            {"text": "Hall", "color": "dark-red"},
            {"text": "21.7", "color": "dark-red", "invert": True, "progress": 42},
            {},
        ]
    ),
)
def test_the_loose_payloads_read_as_the_table_says(wall, row, state):
    wall.publish("key/1/set", {"color": "red"})
    wall.wait_for("key/1/state", {"color": "red"})
    wall.publish("key/1/set", re.findall(r"^\| `(\{.*?\})` \|", REFERENCE, re.M)[row])
    wall.wait_for("key/1/state", state)


def settings_in_the_source():
    """{(section, name): default}, with None where the table has no default."""
    source = (ROOT / "src/config/settings.c").read_text()
    model = re.search("DEFAULT_MODEL (.*)", (ROOT / "src/config/settings.h").read_text())[1]
    rows = re.findall(r'^    \{"(\w+)", "(\w+)", (.+?),', source, re.M)
    spelling = {"NULL": "null", "DEFAULT_MODEL": model, '"true"': '"on"', '"false"': '"off"'}
    return {(section, name): json.loads(spelling.get(text, text)) for section, name, text in rows}


def settings_in_the_manual():
    """{(section, name): (default, meaning)}"""
    found = {}
    text = (DOCS / "configuration.md").read_text().replace("`", "")
    for section, body in re.findall(r"^## \[(\w+)\]$(.*?)(?=^## )", text, re.M | re.S):
        for cell, default, meaning in re.findall(r"^\| ([a-z_, ]+) \| (.+?) \| (.+)", body, re.M):
            names = cell.split(", ")
            defaults = default.split(", ") if len(names) > 1 else [default]
            for name, value in zip(names, itertools.cycle(defaults)):
                found[section, name] = value, meaning
    return found


def test_the_manual_has_every_setting_with_its_default():
    source, manual = settings_in_the_source(), settings_in_the_manual()
    assert set(manual) == set(source)
    expected = {key: default or WORKED_OUT.get(key[1], "none") for key, default in source.items()}
    assert {key: default for key, (default, _) in manual.items()} == expected


def test_the_manual_has_the_range_of_every_number():
    ranges = {}
    for (section, name), (_, meaning) in settings_in_the_manual().items():
        refusal = run("check", "-c", os.devnull, "-o", f"{section}.{name}=-1").stderr
        if found := re.search(r"whole number from (\d+ to \d+)", refusal):
            ranges[name] = bool(re.search(rf"\b{found[1]}\b", meaning))
    # The model narrows these two.
    assert [name for name, is_given in ranges.items() if not is_given] == [
        "clock_hz",
        "min_clock_hz",
    ]


def test_the_manual_has_every_test_stage():
    stages = re.findall(r"^stage_(\w+)\(\)", (ROOT / "scripts/test").read_text(), re.M)
    listed = re.findall(r"^\| `(\w+)` \|", (DOCS / "development.md").read_text(), re.M)
    assert sorted(listed) == sorted(stages)


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted(DOCS.glob("*.md"))], ids=lambda p: p.name
)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        file = page.parent / target if target else page
        assert file.exists(), target
        assert not target.startswith("../"), f"{target} is not installed beside the manual"
        if anchor:
            headings = re.findall(r"^#+ (.*)", file.read_text(), re.M)
            slugs = [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings]
            assert anchor in slugs, f"{target}#{anchor}"
