"""Times `lutra track` from 30 receivers' raw exports to tracks and a report, and prints the figures as JSON.

Usage: tracks.py LUTRA [DETECTIONS...]
"""

import bisect
import csv
import json
import math
import os
import random
import re
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, field
from pathlib import Path

START_S = 1_780_300_000
SPACING_M, COLUMNS, ROWS = 200, 6, 5
FISH, SYNC_HOSTS = 100, (7, 10, 14, 15, 19, 22)
LAT, LON, NORTH_M_PER_DEGREE, EAST_M_PER_DEGREE = 63.4, 10.3, 111_467, 49_990


@dataclass
class Mooring:
    x: float
    y: float
    offset_s: float
    drift: float
    phase: float
    lines: list[str] = field(default_factory=list)

    def stamp_s(self, time_s: float) -> float:
        return time_s + self.offset_s + self.drift * time_s + 0.01 * math.sin(time_s / 7000 + self.phase)


@dataclass
class Tag:
    x: float
    y: float
    is_fish: bool
    time_s: float
    heading: float = 0
    pings: list[tuple[float, float, float]] = field(default_factory=list)

    def go_on(self, draw: random.Random) -> None:
        interval_s = draw.uniform(30, 90) if self.is_fish else draw.uniform(540, 660)
        self.time_s += interval_s
        if not self.is_fish:
            return
        width_m, height_m = SPACING_M * (COLUMNS - 1), SPACING_M * (ROWS - 1)
        self.heading += draw.gauss(0, 0.6)
        if not (0 < self.x < width_m and 0 < self.y < height_m):
            self.heading = math.atan2(height_m / 2 - self.y, width_m / 2 - self.x)
        self.x += 0.2 * interval_s * math.cos(self.heading)
        self.y += 0.2 * interval_s * math.sin(self.heading)


def simulate(detections: int, folder: Path) -> tuple[list[Mooring], list[Tag]]:
    """Writes one export for each receiver, and the table of receivers, whose places are a metre off."""
    draw = random.Random(1)
    moorings = [Mooring(SPACING_M * (i % COLUMNS) + draw.gauss(0, 20), SPACING_M * (i // COLUMNS) + draw.gauss(0, 20),
                        draw.uniform(-90, 90), draw.uniform(-25e-6, 25e-6), draw.uniform(0, 7))
                for i in range(COLUMNS * ROWS)]
    tags = [Tag(draw.uniform(0, SPACING_M * (COLUMNS - 1)), draw.uniform(0, SPACING_M * (ROWS - 1)), True,
                draw.uniform(0, 60)) for _ in range(FISH)]
    tags += [Tag(moorings[host].x, moorings[host].y, False, draw.uniform(0, 600)) for host in SYNC_HOSTS]
    count = 0
    while count < detections:
        number, tag = min(enumerate(tags), key=lambda each: each[1].time_s)
        tag.pings.append((tag.time_s, tag.x, tag.y))
        speed_mps = 1470 + 3 * math.sin(tag.time_s / 14000)
        for serial, mooring in enumerate(moorings):
            path_m = math.hypot(tag.x - mooring.x, tag.y - mooring.y)
            if count == detections or draw.random() > 0.9 / (1 + (path_m / (330 if tag.is_fish else 500)) ** 6):
                continue
            path_m += draw.expovariate(1 / 30) if draw.random() < 0.05 else draw.gauss(0, 0.3)
            second, milli = divmod(round(1000 * (START_S + mooring.stamp_s(tag.time_s + path_m / speed_mps))), 1000)
            stamp = time.strftime("%Y-%m-%d %H:%M:%S", time.gmtime(second))
            mooring.lines.append(f"{stamp}.{milli:03},VR2W-{100000 + serial},A69-1602-{number + 1}\n")
            count += 1
        tag.go_on(draw)
    (folder / "exports").mkdir()
    table = "receiver,lat,lon,sync_tag\n"
    for serial, mooring in enumerate(moorings):
        text = "Date and Time (UTC),Receiver,Transmitter\n" + "".join(sorted(mooring.lines))
        (folder / "exports" / f"{serial}.csv").write_text(text)
        mooring.lines.clear()
        table += (f"{100000 + serial},{LAT + (mooring.y + draw.gauss(0, 1)) / NORTH_M_PER_DEGREE:.7f},"
                  f"{LON + (mooring.x + draw.gauss(0, 1)) / EAST_M_PER_DEGREE:.7f},"
                  f"{FISH + 1 + SYNC_HOSTS.index(serial) if serial in SYNC_HOSTS else ''}\n")
    (folder / "receivers.csv").write_text(table)
    return moorings, tags


def errors_m(tracks: Path, keeper: Mooring, tags: list[Tag]) -> list[float]:
    times = [[START_S + keeper.stamp_s(ping[0]) for ping in tag.pings] for tag in tags]
    errors = []
    with tracks.open() as file:
        for row in csv.DictReader(file):
            number = int(row["tag"].rsplit("-", 1)[1]) - 1
            _, x, y = tags[number].pings[max(bisect.bisect(times[number], float(row["time"]) + 2) - 1, 0)]
            errors.append(math.hypot((float(row["lon"]) - LON) * EAST_M_PER_DEGREE - x,
                                     (float(row["lat"]) - LAT) * NORTH_M_PER_DEGREE - y))
    return errors


def measure(lutra: str, detections: int) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        moorings, tags = simulate(detections, folder)
        command = [lutra, "track", "exports", "--receivers", "receivers.csv", "-o", "tracks.csv",
                   "--report", "report.html"]
        peak_kb, before, start = 0, os.times(), time.monotonic()
        with (folder / "said.txt").open("w") as said, subprocess.Popen(command, cwd=folder, stderr=said) as process:
            # Watched from outside, because the kernel's own account of a child starts at its parent's size.
            while process.poll() is None:
                found = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text())
                peak_kb = int(found[1]) if found else peak_kb
                time.sleep(0.02)
        wall_s, after = time.monotonic() - start, os.times()
        keeper = re.search(r"the clock of VR2W-(\d+)$", (folder / "said.txt").read_text(), re.MULTILINE)
        if process.returncode != 0 or not keeper:
            sys.exit((folder / "said.txt").read_text())
        errors = errors_m(folder / "tracks.csv", moorings[int(keeper[1]) - 100000], tags)
        return {"s": wall_s, "rss_mb": peak_kb * 1024 / 1e6, "median_m": statistics.median(errors),
                "core_s": after.children_user + after.children_system - before.children_user - before.children_system,
                "fix_share": len(errors) / sum(len(tag.pings) for tag in tags if tag.is_fish)}


def main() -> None:
    runs = [measure(str(Path(sys.argv[1]).resolve()), int(size)) for size in sys.argv[2:] or ["100000", "1000000"]]
    figures = {f"track_{name}": value for name, value in runs[-1].items()}
    print(json.dumps(figures | {"track_growth": runs[-1]["s"] / runs[0]["s"],
                                "track_core_growth": runs[-1]["core_s"] / runs[0]["core_s"]}))


if __name__ == "__main__":
    main()
