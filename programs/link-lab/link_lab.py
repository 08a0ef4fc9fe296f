"""Runs a simulated boat and a shore station as real processes, with a throttled and lossy link between them.

Each has a network namespace of its own, so nothing leaves this computer and no root is needed.
"""

import argparse
import collections
import contextlib
import fcntl
import json
import os
import random
import select
import struct
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator, Sequence

BOAT, SHORE = "ntnu-otter-01", "lutra-shore"
BOAT_ADDRESS, SHORE_ADDRESS = "10.77.0.2", "10.77.0.1"
INSIDE = "LUTRA_LINK_LAB"
ASHORE: list[str] = []


@dataclass
class Radio:
    rate: str = "50kbit"
    loss_percent: float = 0
    delay_ms: float = 0


def enter_own_network() -> None:
    """Starts this program again in a new network namespace, which is the shore's."""
    if INSIDE not in os.environ:
        os.environ[INSIDE] = "1"
        os.execvp("unshare", ["unshare", "--map-root-user", "--net", sys.executable, *sys.argv])


def open_tunnel(name: str) -> int:
    set_interface, bare_ip = 0x400454CA, 0x1001
    descriptor = os.open("/dev/net/tun", os.O_RDWR)
    fcntl.ioctl(descriptor, set_interface, struct.pack("16sH", name.encode(), bare_ip))
    return descriptor


def carry(source: int, sink: int, radio: Radio) -> None:
    """Delay and loss are made here, since not every kernel has netem."""
    on_the_way: collections.deque[tuple[float, bytes]] = collections.deque()
    with contextlib.suppress(OSError):
        while True:
            wait_s = max(0.0, on_the_way[0][0] - time.monotonic()) if on_the_way else None
            if select.select([source], [], [], wait_s)[0]:
                packet = os.read(source, 65536)
                if random.uniform(0, 100) >= radio.loss_percent:
                    on_the_way.append((time.monotonic() + radio.delay_ms / 1000, packet))
            while on_the_way and on_the_way[0][0] <= time.monotonic():
                os.write(sink, on_the_way.popleft()[1])


class Lab:
    """The caller's network is the shore's. `aboard` is what to put before a command to run it in the boat's."""

    def __init__(self, stack: contextlib.ExitStack, lutra: str, radio: Radio, folder: Path) -> None:
        self.stack, self.lutra, self.folder = stack, lutra, folder
        holder = self.spawn(["unshare", "--net", "sh", "-c", "echo; exec sleep infinity"], stdout=subprocess.PIPE)
        assert holder.stdout and holder.stdout.readline(), "no network namespace can be made"
        self.aboard = ["nsenter", f"--net=/proc/{holder.pid}/ns/net"]
        if radio.loss_percent or radio.delay_ms:
            ends = open_tunnel("shore"), open_tunnel("boat")
            for source, sink in (ends, ends[::-1]):
                stack.callback(os.close, source)
                threading.Thread(target=carry, args=(source, sink, radio), daemon=True).start()
        else:
            self.run("ip link add shore type veth peer name boat")
        self.run(f"ip link set boat netns {holder.pid}")
        for place, name, address in ((ASHORE, "shore", SHORE_ADDRESS), (self.aboard, "boat", BOAT_ADDRESS)):
            for command in ("ip link set lo up", f"ip link set {name} addrgenmode none gso_max_segs 1",
                            f"ip address add {address}/24 dev {name}", f"ip link set {name} up",
                            f"tc qdisc add dev {name} root tbf rate {radio.rate} burst 1600 latency 400ms"):
                self.run(command, place)

    def run(self, command: str, place: Sequence[str] = ()) -> str:
        return subprocess.run([*place, *command.split()], check=True, stdout=subprocess.PIPE, text=True).stdout

    def spawn(self, words: Sequence[str], stdout: int | None = None,
              stderr: int | None = None) -> subprocess.Popen[bytes]:
        process = self.stack.enter_context(subprocess.Popen(words, stdout=stdout, stderr=stderr))
        self.stack.callback(process.terminate)
        return process

    def start(self, boat_keys: Sequence[str] = (), shore_keys: Sequence[str] = (), is_quiet: bool = False) -> None:
        key = self.folder / "lab.key"
        if not key.exists():
            subprocess.run([self.lutra, "keygen", key], check=True, stdout=subprocess.DEVNULL)
        for place, name, peer, keys in (
                (ASHORE, SHORE, BOAT, ["[Transports.Link] Interfaces = shore", *shore_keys]),
                (self.aboard, BOAT, SHORE, ["[Transports.Link] Interfaces = boat", "[Sensors.Camera] Enabled = Always",
                                            f"[Link Peer {SHORE}] Address = {SHORE_ADDRESS}", *boat_keys])):
            flags = [word for text in (f"[Link Peer {peer}] Key File = {key}", *keys) for word in ("--set", text)]
            self.spawn([*place, self.lutra, "-c", name, "-p", "Simulation", "--data", str(self.folder / name), *flags],
                       stderr=subprocess.DEVNULL if is_quiet else None)

    def throttle(self) -> dict[str, int]:
        """The kernel's counts for the way from the boat: `bytes` and `packets` let through, and `drops`."""
        return dict(json.loads(self.run("tc -s -j qdisc show dev boat", self.aboard))[0])


@contextlib.contextmanager
def lab(lutra: str, radio: Radio, folder: Path | None = None) -> Iterator[Lab]:
    with contextlib.ExitStack() as stack:
        data = folder or Path(stack.enter_context(tempfile.TemporaryDirectory()))
        stack.callback(lambda: subprocess.run(["ip", "link", "delete", "shore"], stderr=subprocess.DEVNULL))
        yield Lab(stack, lutra, radio, data.resolve())


def main() -> int:
    parser = argparse.ArgumentParser(prog="./dev link", description=__doc__, epilog=(
        "It opens a shell on the shore, or runs COMMAND. Example: ./dev link --rate 10kbit --loss 10 --delay 150"))
    parser.add_argument("lutra", help=argparse.SUPPRESS)
    parser.add_argument("--rate", default=Radio.rate, help="each way, as tc writes it; by default %(default)s")
    parser.add_argument("--loss", type=float, default=0, metavar="PERCENT", help="each way")
    parser.add_argument("--delay", type=float, default=0, metavar="MS", help="each way")
    for end in ("boat", "shore"):
        parser.add_argument(f"--{end}", action="append", default=[], metavar="'[Section] Key = value'",
                            help=f"overrides a key of the {end}; may be repeated")
    parser.add_argument("--data", type=Path, metavar="DIR", help="keeps both ends' logs there")
    parser.add_argument("--run", nargs=argparse.REMAINDER, metavar="COMMAND")
    arguments = parser.parse_args()
    enter_own_network()
    lutra = Path(arguments.lutra).resolve()
    os.environ["PATH"] = f"{lutra.parent}:{os.environ['PATH']}"
    try:
        with lab(str(lutra), Radio(arguments.rate, arguments.loss, arguments.delay), arguments.data) as running:
            running.start(arguments.boat, arguments.shore)
            if not arguments.run:
                print(f"This shell is on the shore, until you leave it. Try: lutra link status --to {BOAT}")
            return subprocess.call(arguments.run or [os.environ.get("SHELL", "sh")])
    except (subprocess.CalledProcessError, OSError) as error:
        print(f"The link cannot be set up: {error}", file=sys.stderr)
        return 2


if __name__ == "__main__":
    sys.exit(main())
