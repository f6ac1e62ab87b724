"""Home Assistant with the entity blueprint, doing what a key does by itself."""

import shutil
from contextlib import closing
from types import SimpleNamespace

from lab import LOOPBACK, Lab, Process, Subject

from support.homeassistant import HomeAssistant
from support.program import ROOT


def start_peer(lab: Lab) -> tuple[Subject, Process]:
    """A wall whose one key operates a switch through Home Assistant, and that process."""
    config = lab.folder / "peer.conf"
    config.write_text(
        f"[mqtt]\nhost = {LOOPBACK}\nport = {lab.port}\nprefix = bench\n"
        "[wall]\nname = peer\ncolumns = 8\nrows = 8\n[gpio]\nchip = virtual\nwiring = shift\n"
    )
    wall = Subject(lab, "peer", 1, "./bench-screenkeyd", "-c", config)
    switch = {"name": "Lamp", "command_topic": "bench/peer-command", "payload_off": "ON?"}
    broker = SimpleNamespace(host=LOOPBACK, open_port=lab.port)
    home = HomeAssistant(lab.folder, broker, {"mqtt": {"switch": [switch]}})
    lab.stack.enter_context(closing(home))
    shutil.copytree(ROOT / "etc/blueprints", lab.folder / "blueprints/automation/screenkeyd")
    home.start()
    home.wait_for_state("event.peer_key_1", key=1)
    home.wait_for_state("switch.lamp")
    inputs = {"key": "event.peer_key_1", "entity": "switch.lamp"}
    blueprint = {"path": "screenkeyd/screenkey_entity.yaml", "input": inputs}
    home.set_automations([{"id": "peer", "use_blueprint": blueprint}])
    lab.stopwatch("await", "bench/peer/key/1/state", "Lamp")
    return wall, Process(home.process)
