"""Usage: figures.py BUILD_FOLDER [FIGURE]...
Measures the named figures, or all, and prints them as Markdown. Each gets a broker of its own."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from statistics import median, quantiles

import loads
from lab import LOOPBACK, NS_PER_MS, Lab, Subject, Wall, echo, free_port, plain
from peer import start_peer

from support.page import Page

SAMPLES = 500
PRESSES = 200
FLOOD = 200_000
FLOODS = 10
PHOTOS = 100
IDLE_S = 30
FILLS = 15
STATS_S = 1.3  # the daemon publishes them a second after a change
ENTITIES = 1000

Row = tuple[str, str, str]  # the figure, ours, and the baseline's


def columns_ms(lines: list[list[int]]) -> list[list[float]]:
    return [[ns / NS_PER_MS for ns in column] for column in zip(*lines, strict=True)]


def ratio_row(figure: str, ours: float, theirs: float, form: str) -> Row:
    return figure, f"{form.format(ours)} ({ours / theirs:.2f}x)", form.format(theirs)


def spread(times: Sequence[float]) -> str:
    return f"{median(times):.2f}, {quantiles(times, n=100, method='inclusive')[-1]:.2f} ms"


def idle(lab: Lab) -> Iterator[Row]:
    processes = [Wall(lab).process, lab.start("tests/bench/ticker")]
    time.sleep(1)
    before = [(process.wake_ups(), process.cpu_s()) for process in processes]
    time.sleep(IDLE_S)
    ours, theirs = (
        ((process.wake_ups() - wake_ups) / IDLE_S, (process.cpu_s() - cpu_s) / IDLE_S)
        for process, (wake_ups, cpu_s) in zip(processes, before, strict=True)
    )
    yield "Wake-ups of all threads on a still wall", f"{ours[0]:.1f} a second", f"{theirs[0]:.0f}"
    yield ratio_row("Idle CPU, of one core", ours[1], theirs[1], "{:.3%}")


def presses_in_floods(subject: Subject) -> list[float]:
    """Only those that began while a flood was on its way."""
    floods: list[list[int]] = []
    with ThreadPoolExecutor() as pool:
        pressing = pool.submit(subject.job, "press", 2 * PRESSES)
        while not pressing.done():
            floods += subject.job("flood", FLOOD)
    return [
        took / NS_PER_MS
        for took, ended in pressing.result()
        if any(end - length < ended - took < end for length, _, end in floods)
    ]


def press(lab: Lab) -> Iterator[Row]:
    wall, baseline = Wall(lab, program="bench-screenkeyd"), echo(lab)
    ours, theirs, _ = columns_ms(wall.job("press", PRESSES, "device", baseline))
    figure = "A contact closing until its command arrives, median and 99th percentile"
    yield figure, spread(ours), spread(theirs)
    ours, theirs = presses_in_floods(wall), presses_in_floods(baseline)
    wall.stats()
    yield "The same during floods", spread(ours), spread(theirs)


def state(lab: Lab) -> Iterator[Row]:
    wall, baseline = Wall(lab), echo(lab)
    figures = {"device": "A followed message", "set": "`set` with a new icon and text"}
    for channel, figure in figures.items():
        ours, theirs, _ = columns_ms(wall.job("update", SAMPLES, channel, baseline))
        yield ratio_row(
            f"{figure} until `state`, median", median(ours), median(theirs), "{:.2f} ms"
        )


def flood_rate(subject: Subject, channel: str) -> float:
    [[took_ns, _, _]] = subject.job("flood", FLOOD, channel)
    return FLOOD / took_ns * 1e9


def flood(lab: Lab) -> Iterator[Row]:
    subjects = Wall(lab), echo(lab)
    for channel, figure in {"device": "followed topics", "set": "`set`"}.items():
        rates = [[flood_rate(each, channel) for each in subjects] for _ in range(FLOODS // 2)]
        ours, theirs = map(median, zip(*rates, strict=True))
        yield ratio_row(f"A flood on {figure}, median", ours, theirs, "{:,.0f} a second")


def compare(lab: Lab) -> Iterator[Row]:
    """This build beside the program that $OTHER names, such as an earlier release."""
    programs = {"this": "./screenkeyd", "other": os.environ.get("OTHER")}
    walls = {name: plain(lab, name, program) for name, program in programs.items() if program}
    first, *others = subjects = [*walls.values(), echo(lab)]
    lines, rounds = [], []
    for _ in range(FLOODS // 2):
        lines += first.job("update", SAMPLES, "set", *others)
        rounds.append([flood_rate(subject, "set") for subject in subjects])
    *times, baseline_time, _ = map(median, columns_ms(lines))
    *rates, baseline_rate = map(median, zip(*rounds, strict=True))
    for name, took, rate in zip(walls, times, rates, strict=True):
        figure = f"`set` until `state` on plain keys, {name} build"
        yield ratio_row(figure, took, baseline_time, "{:.2f} ms")
        yield ratio_row(f"A flood on them, {name} build", rate, baseline_rate, "{:,.0f} a second")


def longest_turn_ms(wall: Wall, reports: list[dict[str, int]]) -> float:
    """Since the reports were last cleared."""
    for _ in range(2):  # a message that is counted makes it report
        time.sleep(STATS_S)
        wall.lab.publish(f"{wall.base}/set/sleep", False)
    time.sleep(STATS_S)
    return max(report["longest_turn_us"] for report in reports) / 1000


def turn(lab: Lab) -> Iterator[Row]:
    for side in (8, 16):
        own = Lab(lab.stack, lab.build, lab.folder)
        wall = discovering(own, ENTITIES, side, f"[wall]\nstate_dir = {lab.folder}/state{side}\n")
        turns = []
        reports = own.record(f"{wall.base}/stats")
        longest_turn_ms(wall, reports)
        for name, topic, payload in loads.heavy_messages(side):
            reports.clear()
            own.publish(topic.replace("BASE", wall.base), payload)
            turns.append((longest_turn_ms(wall, reports), name))
            print(f"{name}: {turns[-1][0]:.1f} ms", file=sys.stderr)
        wall.stats()
        took_ms, name = max(turns)
        figure = f"The loop's longest turn in processor time on {side**2} keys, for {name}"
        yield figure, f"{took_ms:.1f} ms", ""
    reports.clear()
    own.publish(f"{wall.base}/key/1/set/image", loads.largest_picture())
    yield "The same for a picture of 12 MB", f"{longest_turn_ms(wall, reports):.1f} ms", ""


def edit(lab: Lab) -> Iterator[Row]:
    port = free_port()
    more = f"[web]\nlisten = {LOOPBACK}:{port}\n[wall]\nstate_dir = {lab.folder}\n"
    wall = Wall(lab, side=6, pages=21, more=more)
    reports = lab.record(f"{wall.base}/stats")
    longest_turn_ms(wall, reports)
    reports.clear()
    for change in loads.edits():
        reply = Page(f"http://{LOOPBACK}:{port}/").post("/api/keys/change", change)
        if "error" in json.loads(reply.text):
            raise RuntimeError(reply.text)
        time.sleep(STATS_S)
    figure = f"The same for an edit on the page, with {wall.topics} keys that follow"
    yield figure, f"{longest_turn_ms(wall, reports):.1f} ms", ""


def discovering(lab: Lab, entities: int, side: int = 8, more: str = "") -> Wall:
    """A wall that has read so many retained discovery messages."""
    for number in range(entities):
        lab.publish(*loads.lamp(number), retain=True)
    wall = Wall(lab, side, more=f"[page lamp key 1]\ndevice = lamp {entities - 1}\n{more}")
    lab.stopwatch("await", f"{wall.base}/page/lamp/key/1/state", "lightbulb")
    return wall


def memory(lab: Lab) -> Iterator[Row]:
    wall, baseline = Wall(lab), echo(lab)
    mib = wall.process.resident_mib
    yield "Resident memory", f"{mib():.1f} MiB", f"{baseline.process.resident_mib():.1f} MiB"
    sizes = [(flood_rate(wall, "device"), mib())[1] for _ in range(FLOODS)]
    yield (
        f"The same after one flood, and after {FLOODS}",
        f"{sizes[0]:.1f}, {sizes[-1]:.1f} MiB",
        "",
    )
    sizes = []
    for number in range(PHOTOS):
        lab.publish(f"{wall.base}/key/1/set/image", loads.photo(number % 2))
        lab.publish(f"{wall.base}/key/1/set/text", f"photo{number}")
        lab.stopwatch("await", f"{wall.base}/key/1/state", f"photo{number}")
        sizes.append(mib())
    yield (
        f"The same after one photo, and after {PHOTOS}",
        f"{sizes[0]:.1f}, {sizes[-1]:.1f} MiB",
        "",
    )
    wall.process.stop()
    size = discovering(lab, ENTITIES).process.resident_mib()
    yield f"The same with {ENTITIES:,} discovered entities", f"{size:.1f} MiB", ""


def growth_rows(figure: str, times: Sequence[float], walls: Sequence[Wall]) -> Iterator[Row]:
    large, small = (wall.process.resident_mib() for wall in walls)
    yield ratio_row(f"{figure}: processor time", times[0], times[1], "{:.1f} ms")
    yield ratio_row(f"{figure}: memory", large, small, "{:.1f} MiB")


def fill_ms(wall: Wall) -> float:
    """Processor time, since by the clock the daemon paces updates that share a key."""
    start_s = wall.process.cpu_s()
    wall.job("fill", wall.topics)
    return 1000 * (wall.process.cpu_s() - start_s)


def scaling(lab: Lab) -> Iterator[Row]:
    sizes = {"256 keys against 25": ((16, 1), (5, 1)), "640 topics against 64": ((8, 10), (8, 1))}
    for figure, shapes in sizes.items():
        walls = [Wall(lab, *shape) for shape in shapes]
        rounds = [[fill_ms(wall) for wall in walls] for _ in range(FILLS)]
        yield from growth_rows(figure, list(map(median, zip(*rounds, strict=True))), walls)
    times, walls = [], []
    for entities in (ENTITIES, ENTITIES // 10):
        walls.append(wall := discovering(Lab(lab.stack, lab.build, lab.folder), 1))
        start_s = wall.process.cpu_s()
        for number in range(1, entities + 1):
            wall.lab.publish(*loads.lamp(number))
        time.sleep(STATS_S)
        times.append(1000 * (wall.process.cpu_s() - start_s))
    yield from growth_rows(f"{ENTITIES:,} entities against {ENTITIES // 10}", times, walls)


def peer(lab: Lab) -> Iterator[Row]:
    wall, home = start_peer(lab)
    ours, theirs, _ = columns_ms(wall.job("press", PRESSES, "device", echo(lab)))
    yield "Peer: a contact closing until its command arrives", spread(ours), spread(theirs)
    yield "Peer: resident memory", f"{home.resident_mib():.0f} MiB", ""


FIGURES: dict[str, Callable[[Lab], Iterator[Row]]] = {
    figure.__name__: figure
    for figure in (idle, press, state, flood, compare, turn, edit, memory, scaling, peer)
}


def stolen_s() -> float:
    return int(Path("/proc/stat").read_text().split()[8]) / os.sysconf("SC_CLK_TCK")


def describe_machine(stolen_share: float) -> str:
    facts = subprocess.check_output(["lscpu"], env={"PATH": os.defpath}, text=True)
    model = facts.partition("Model name:")[2].splitlines()[0].strip()
    cores = f"{os.cpu_count()} cores of {model} ({os.uname().machine})"
    return f"{cores}; other guests of the host took {stolen_share:.1%} of a core."


def measure(build: Path, names: Sequence[str]) -> None:
    start_s, stolen_before = time.monotonic(), stolen_s()
    print("| Figure | Measured | Baseline |\n|---|---|---|")
    for name in names:
        with ExitStack() as stack:
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
            for row in FIGURES[name](Lab(stack, build, folder)):
                print(f"| {' | '.join(row)} |", flush=True)
    stolen_share = (stolen_s() - stolen_before) / (time.monotonic() - start_s)
    print(f"\n{describe_machine(stolen_share)}\n", flush=True)


def main(build: str, *names: str) -> None:
    known = [*FIGURES, "wire"]
    if not set(names) <= set(known):
        sys.exit(f"The figures are: {', '.join(known)}")
    names = names or tuple(name for name in known if name != "compare")  # it needs $OTHER
    if timed := [name for name in names if name in FIGURES]:
        measure(Path(build).resolve(), timed)
    if "wire" in names:
        subprocess.run([f"{build}/tests/bench/wire"], env={"CK_VERBOSITY": "silent"}, check=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
