"""Measures the shore's page: real boat processes on its link, and WebSockets that read what a page would."""

import json
import os
import re
import selectors
import socket
import struct
import subprocess
import sys
import tempfile
import time
import urllib.request
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any, Callable

import imc_packets as imc
from web_socket import WebSocket

ROOT = Path(__file__).resolve().parents[2]
MEASURED_S = 30
PROBE_HZ = 20
PROBER, REMOTE_SENSOR_INFO = 0x8F00, 601
PROBE = re.compile(rb'"tag":"probe (\d+)"')


def wait_for(condition: Callable[[], bool]) -> None:
    deadline = time.monotonic() + 600
    while not condition():
        if time.monotonic() > deadline:
            sys.exit("the fleet has not got under way")
        time.sleep(1)


class Fleet:
    def __init__(self, stack: ExitStack, lutra: str, count: int) -> None:
        self.stack, self.lutra = stack, lutra
        self.folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        names = ["ntnu-otter-01", *(f"boat-{number}" for number in range(1, count))]
        addresses = "[IMC Addresses]\n" + "".join(f"{name} = {0x3000 + i}\n" for i, name in enumerate(names))
        peers = "".join(f"[Link Peer {name}]\nKey File = link.key\n" for name in names)
        (self.folder / "shore.ini").write_text(
            f"[Require {ROOT}/vehicles/lutra-shore.ini]\n{addresses}{peers}"
            "[Transports.JsonForward]\nEnabled = Always\nFields = RemoteSensorInfo:id\nMaximum Rate = 1e6\n")
        unused = "".join(f"[Transports.{task}]\nEnabled = Never\n"
                         for task in ("Announce", "Discovery", "UDP", "FTP", "HTTP", "Logging"))
        (self.folder / "boat.ini").write_text(
            f"[Require {ROOT}/etc/otter.ini]\n{addresses}{unused}"
            "[Link Peer lutra-shore]\nAddress = udp://127.0.0.1\nKey File = link.key\n")
        self.run("keygen", "link.key")
        self.token = {"Authorization": "Bearer " + self.run("user", "token", "bench").strip()}
        self.shore = self.start([lutra, "-c", "./shore.ini"])
        # At sea each boat has a computer of its own, so here they yield to the shore.
        for i, name in enumerate(names):
            self.start(["chrt", "--idle", "0", lutra, "-c", "./boat.ini", "-V", name, "--set",
                        f"[Simulators.GPS] Initial Position = {63.44 + i // 10 * 0.003}, {10.3 + i % 10 * 0.006}"])

    def run(self, *words: str) -> str:
        return subprocess.run([self.lutra, *words], cwd=self.folder, check=True, capture_output=True, text=True).stdout

    def start(self, command: list[str]) -> subprocess.Popen[bytes]:
        process = self.stack.enter_context(
            subprocess.Popen([*command, "-p", "Simulation"], cwd=self.folder, stderr=subprocess.DEVNULL))
        self.stack.callback(process.kill)
        return process

    def api(self, path: str, body: object = None) -> Any:
        data = json.dumps(body).encode() if body else None
        request = urllib.request.Request(f"http://127.0.0.1:8080/api/{path}", data, self.token)
        with urllib.request.urlopen(request) as answer:
            return json.load(answer)

    def boats(self) -> list[Any]:
        try:
            return [system for system in self.api("fleet")["systems"] if system["kind"] == "boat"]
        except OSError:
            return []

    def gets_under_way(self) -> bool:
        boats = self.boats()
        idle = [boat for boat in boats if not boat.get("plan", {}).get("running")]
        for boat in (boat for boat in idle if "position" in boat and boat.get("mode") == "service"):
            step = {"maneuver": "Loiter", "lat": boat["position"]["lat"], "lon": boat["position"]["lon"],
                    "type": "circular", "radius": 40, "speed": 1}
            self.api("orders", {"to": boat["name"], "order": "start", "plan": "round",
                                "steps": [step], "ignore_errors": True})
        return len(idle) < 0.05 * len(boats)

    def shore_cpu_s(self) -> float:
        return sum(map(int, Path(f"/proc/{self.shore.pid}/stat").read_text().split()[13:15])) / os.sysconf("SC_CLK_TCK")

    def messages_per_s(self) -> float:
        """Into the shore, over the last twenty seconds that its traffic log has."""
        times = [float(line.split(",")[0]) for file in self.folder.glob("log/lutra-shore/link-traffic*.csv")
                 for line in file.read_text().splitlines() if ",in," in line]
        last = max(times)
        return sum(at > last - 20 for at in times) / 20

    def shore_peak_mb(self) -> float:
        return int(Path(f"/proc/{self.shore.pid}/status").read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6


def p99_ms(sent_at: list[float], arrivals: list[dict[int, float]]) -> float:
    """What never arrived counts as 1,000 s."""
    delays = sorted(seen[number] - at if number in seen else 1000
                    for seen in arrivals for number, at in enumerate(sent_at))
    return 1000 * delays[int(0.99 * len(delays))]


def measure(stack: ExitStack, fleet: Fleet, viewer_count: int) -> dict[str, float]:
    """Each probe is a new fish, which enters the shore's bus by UDP. The peer is JsonForward, which gathers nothing."""
    selector = stack.enter_context(selectors.DefaultSelector())
    pages = [stack.enter_context(closing(WebSocket(8080, "/api/stream", fleet.token))) for _ in range(viewer_count + 1)]
    for number, page in enumerate(pages):
        page.send(json.dumps({"do": "watch", "topics": [f"system/{0x3000 + number}", "health"]}).encode(), 1)
    pages.pop()  # That one is never read.
    arrivals: list[dict[int, float]] = [{} for _ in pages]
    plain: dict[int, float] = {}
    for page, seen in zip(pages, arrivals):
        selector.register(page.socket, selectors.EVENT_READ, (page, seen))
    prober, listener = (stack.enter_context(socket.socket(socket.AF_INET, socket.SOCK_DGRAM)) for _ in range(2))
    listener.bind(("127.0.0.1", 6020))
    selector.register(listener, selectors.EVENT_READ)

    sent_at: list[float] = []
    received_bytes = 0
    start = time.monotonic() + 5
    cpu_before_s = fleet.shore_cpu_s()
    while (now := time.monotonic()) < start + MEASURED_S + 3:
        if len(sent_at) < min(now - start, MEASURED_S) * PROBE_HZ:
            fields = imc.text(f"probe {len(sent_at)}") + imc.text("fish")
            fields += struct.pack("<ddff", 1.107, 0.18, 0, 0) + imc.text("")
            packet = imc.encode(imc.Packet(REMOTE_SENSOR_INFO, PROBER, 0xFFFF, fields))
            sent_at.append(time.monotonic())
            prober.sendto(packet, ("127.0.0.1", 6002))
        for key, _ in selector.select(0.005):
            if key.data is None:
                for found in re.findall(rb"probe (\d+)", listener.recv(65535)):
                    plain.setdefault(int(found), time.monotonic())
                continue
            page, seen = key.data
            page.fill()
            while (update := page.take()) is not None:
                received_bytes += len(update)
                for found in PROBE.findall(update):
                    seen.setdefault(int(found), time.monotonic())
    seconds = MEASURED_S + 8
    return {"console_delay_p99_ms": p99_ms(sent_at, arrivals),
            "console_peer_delay_p99_ms": p99_ms(sent_at, [plain]),
            "console_rss_mb": fleet.shore_peak_mb(),
            "console_core_share": (fleet.shore_cpu_s() - cpu_before_s) / seconds,
            "console_viewer_bytes_per_s": received_bytes / len(pages) / seconds,
            "console_messages_per_s": fleet.messages_per_s(),
            "console_boats_heard": sum(time.time() - boat.get("position", {}).get("heard", 0) < 10
                                       for boat in fleet.boats())}


def main() -> None:
    if "LUTRA_ISOLATED" not in os.environ:
        environment = os.environ | {"LUTRA_ISOLATED": "1", "PATH": os.environ["PATH"] + ":/usr/sbin:/sbin"}
        os.execvpe("unshare", ["unshare", "--net", "--map-root-user", sys.executable, *sys.argv], environment)
    subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
    boats, viewers = map(int, sys.argv[2:4] or (100, 20))
    with ExitStack() as stack:
        fleet = Fleet(stack, str(Path(sys.argv[1]).resolve()), boats)
        wait_for(fleet.gets_under_way)
        print(json.dumps(measure(stack, fleet, viewers)))


if __name__ == "__main__":
    main()
