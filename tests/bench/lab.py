"""The processes of a benchmark: a private broker, what answers on it, and the stopwatch."""

import ctypes
import json
import os
import re
import shutil
import socket
import subprocess
import time
from contextlib import ExitStack
from pathlib import Path

from support.client import new_paho_client

NS_PER_MS = 1e6
LOOPBACK = "127.0.0.1"
KEYS = 64
SETTLE_S = 4  # a new connection is checked for some seconds

# Without a limit on its queue, the broker drops nothing for a slow subscriber.
BROKER_SETTINGS = "allow_anonymous true\nset_tcp_nodelay true\nmax_queued_messages 0\nlog_dest none"


def free_port() -> int:
    with socket.create_server((LOOPBACK, 0)) as unused:
        return int(unused.getsockname()[1])


class Process:
    def __init__(self, child: subprocess.Popen[bytes]) -> None:
        self.child, self.pid = child, child.pid

    def stop(self) -> None:
        self.child.terminate()
        self.child.wait()

    def resident_mib(self) -> float:
        status = Path(f"/proc/{self.pid}/status").read_text()
        return int(re.findall(r"VmRSS:\s*(\d+)", status)[0]) / 1024

    def wake_ups(self) -> int:
        """Of all its threads."""
        statuses = (each.read_text() for each in Path(f"/proc/{self.pid}/task").glob("*/status"))
        return sum(int(re.findall(r"\nvoluntary_ctxt_switches:\s*(\d+)", s)[0]) for s in statuses)

    def cpu_s(self) -> float:
        clock = ctypes.c_int()
        if ctypes.CDLL(None).clock_getcpuclockid(self.pid, ctypes.byref(clock)):
            raise ProcessLookupError(self.pid)
        return time.clock_gettime(clock.value)


class Lab:
    """Whatever it starts logs to bench.log in `build`, and ends with `stack`."""

    def __init__(self, stack: ExitStack, build: Path, folder: Path) -> None:
        self.stack, self.build, self.folder = stack, build, folder
        self.log = stack.enter_context((self.build / "bench.log").open("w"))
        self.port = free_port()
        config = folder / "mosquitto.conf"
        config.write_text(f"listener {self.port} {LOOPBACK}\n{BROKER_SETTINGS}\n")
        self.start(shutil.which("mosquitto") or "/usr/sbin/mosquitto", "-c", config)
        self._await_broker()
        self._client = new_paho_client()
        self._client.connect(LOOPBACK, self.port, keepalive=600)
        self._client.loop_start()
        stack.callback(self._client.loop_stop)
        stack.callback(self._client.disconnect)

    def _await_broker(self) -> None:
        for _ in range(500):
            with socket.socket() as probe:
                if probe.connect_ex((LOOPBACK, self.port)) == 0:
                    return
            time.sleep(0.02)
        raise TimeoutError("mosquitto did not start")

    def publish(self, topic: str, payload: object, *, retain: bool = False) -> None:
        """Bytes go as they are, and anything else as JSON."""
        data = payload if isinstance(payload, bytes) else json.dumps(payload, ensure_ascii=False)
        self._client.publish(topic, data, qos=1, retain=retain).wait_for_publish()

    def record(self, topic: str) -> list[dict[str, int]]:
        """The list grows with each message."""
        values: list[dict[str, int]] = []
        self._client.on_message = lambda *call: values.append(json.loads(call[-1].payload))
        self._client.subscribe(topic)
        return values

    def start(self, *command: object, stdin: int | None = None) -> Process:
        words = list(map(str, command))
        child = subprocess.Popen(words, cwd=self.build, env={}, stdin=stdin, stderr=self.log)
        process = Process(child)
        self.stack.callback(process.stop)
        return process

    def stopwatch(self, *arguments: object) -> str:
        command = ["tests/bench/stopwatch", str(self.port), *map(str, arguments)]
        return subprocess.check_output(command, cwd=self.build, text=True)


class Subject:
    """Something that answers under bench/NAME, with a finger on its standard input."""

    def __init__(self, lab: Lab, name: str, topics: int, *command: object) -> None:
        self.lab, self.base, self.topics = lab, f"bench/{name}", topics
        self._sent = 0
        fifo = lab.build / f"tests/{self.base}.finger"
        fifo.unlink(missing_ok=True)
        os.mkfifo(fifo)
        with open(os.open(fifo, os.O_RDWR), "rb") as finger:
            self.process = lab.start(*command, stdin=finger.fileno())
        lab.stopwatch("await", f"{self.base}/status", "online")

    def job(
        self, name: str, count: int, channel: str = "device", *beside: "Subject"
    ) -> list[list[int]]:
        """The stopwatch's lines. The subjects in `beside` take turns with this one."""
        first, self._sent = self._sent, self._sent + count
        bases = [subject.base for subject in (self, *beside)]
        output = self.lab.stopwatch(name, channel, self.topics, first, count, *bases)
        return [list(map(int, line.split())) for line in output.splitlines()]


def echo(lab: Lab) -> Subject:
    return Subject(lab, "echo", KEYS, "tests/bench/echo", lab.port)


def empty_wall(lab: Lab, name: str, side: int) -> str:
    """A config that every release accepts."""
    return (
        f"[mqtt]\nhost = {LOOPBACK}\nport = {lab.port}\nprefix = bench\n"
        f"[wall]\nname = {name}\ncolumns = {side}\nrows = {side}\n"
        "[gpio]\nchip = virtual\nwiring = shift\n"
    )


def plain(lab: Lab, name: str, program: str) -> Subject:
    """A wall whose keys follow nothing."""
    config = lab.folder / f"{name}.conf"
    config.write_text(empty_wall(lab, name, 8))
    subject = Subject(lab, name, KEYS, program, "-c", config)
    time.sleep(SETTLE_S)
    return subject


class Wall(Subject):
    """Each of its keys follows a topic and sends a command. `more` goes into its config."""

    def __init__(
        self, lab: Lab, side: int = 8, pages: int = 1, more: str = "", program: str = "screenkeyd"
    ) -> None:
        keys = side * side
        name = f"w{keys * pages}"
        config = lab.folder / f"{name}.conf"
        sections = [empty_wall(lab, name, side)]
        for index in range(keys * pages):
            page, key = divmod(index, keys)
            sections.append(
                f"[{f'page {page} ' if page else ''}key {key + 1}]\nicon = thermometer\n"
                f"follow = bench/{name}-device/{index + 1}\nvalue = text\n"
                f"to = bench/{name}-command\nsend = ON\nanswer_within = 0\n"
            )
        config.write_text("".join([*sections, more]))
        command = f"./{program}", "-c", config

        # A second start takes more memory, since it reads the first one's discovery message.
        Subject(lab, name, keys, *command).process.stop()
        lab.stopwatch("await", f"bench/{name}/status", "offline")
        super().__init__(lab, name, keys * pages, *command)
        self.job("fill", self.topics)
        time.sleep(SETTLE_S)

    def stats(self) -> dict[str, int]:
        """The last that it has published."""
        stats: dict[str, int] = json.loads(self.lab.stopwatch("await", f"{self.base}/stats", "{"))
        if stats["errors"] or stats["breaches"] or stats["dropped_events"]:
            raise RuntimeError(f"{self.base} reports faults, for which see bench.log: {stats}")
        return stats
