"""A ring of network namespaces, for real processes of the mesh or of another router.

Node 0 is the gateway. Each link is a bridge in the caller's namespace, so it can be cut with no sign at either end.
"""

import contextlib
import json
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any, Callable, Iterator, Sequence, TypeVar

NODES = 8
FARTHEST = NODES // 2
SHORE, BOAT = "lutra-shore", "ntnu-otter-01"
NAMES = [SHORE if node == 0 else BOAT if node == FARTHEST else f"relay-{node}" for node in range(NODES)]
IDS = [0x8100 if node == 0 else 0x2810 if node == FARTHEST else 0x8200 + node for node in range(NODES)]
Found = TypeVar("Found")


def wait_for(look: Callable[[], Found], limit_s: float = 90) -> Found:
    deadline = time.monotonic() + limit_s
    while not (found := look()):
        if time.monotonic() > deadline:
            raise TimeoutError("the network has not settled")
        time.sleep(0.02)
    return found


class Ring:
    def __init__(self, stack: contextlib.ExitStack) -> None:
        self.stack = stack
        self.folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        self.holders = [self.spawn(["unshare", "--net", "sh", "-c", "echo; exec sleep infinity"], subprocess.PIPE)
                        for _ in range(NODES)]
        for node, holder in enumerate(self.holders):
            assert holder.stdout and holder.stdout.readline(), "no network namespace can be made"
            self.run("ip link set lo up", node)
        for link in range(NODES):
            self.run(f"ip link add link{link} up type bridge mcast_snooping 0")
            stack.callback(self.run, f"ip link delete link{link}")
            for end, (node, name) in enumerate(((link, "next"), ((link + 1) % NODES, "last"))):
                self.run(f"ip link add {name}{link} type veth peer name {name} netns {self.holders[node].pid}")
                stack.callback(self.run, f"ip link delete {name}{link}")
                self.run(f"ip link set {name}{link} master link{link} up")
                self.run(f"ip address add 10.78.{link}.{end + 1}/24 dev {name}", node)
                self.run(f"ip link set {name} up", node)

    def inside(self, node: int) -> list[str]:
        return ["nsenter", f"--net=/proc/{self.holders[node].pid}/ns/net"]

    def run(self, command: str, node: int | None = None) -> str:
        words = [*([] if node is None else self.inside(node)), *command.split()]
        return subprocess.run(words, check=True, stdout=subprocess.PIPE, text=True).stdout

    def spawn(self, words: Sequence[str], stdout: int = subprocess.DEVNULL) -> subprocess.Popen[bytes]:
        process = self.stack.enter_context(subprocess.Popen(words, stdout=stdout, stderr=subprocess.DEVNULL))
        self.stack.callback(process.terminate)
        return process

    def cut_beyond(self, first_hop: int) -> None:
        """Cuts the second link from the gateway, on the side of that neighbour of it."""
        self.run(f"ip link set next{1 if first_hop == 1 else NODES - 2} nomaster")

    def bytes_sent(self) -> int:
        return sum(int(interface["stats64"]["tx"]["bytes"]) for node in range(NODES)
                   for interface in json.loads(self.run("ip -s -j link", node)) if interface["ifname"] != "lo")


class Mesh:
    """A shore station, six relays and a simulated boat on a ring."""

    def __init__(self, ring: Ring, lutra: str) -> None:
        self.ring, self.lutra = ring, lutra
        key = ring.folder / "lab.key"
        subprocess.run([lutra, "keygen", key], check=True, stdout=subprocess.DEVNULL)
        for node, name in enumerate(NAMES):
            keys = [f"[IMC Addresses] {each} = {number}" for each, number in zip(NAMES, IDS)]
            keys += [f"[Transports.Mesh] {text}" for text in ("Enabled = Always", "Radio = UDP", f"Key File = {key}",
                                                              "Interfaces = next, last", f"Gateway = {node == 0}")]
            if node == 0:
                keys += ["[Transports.MeshAPI] Enabled = Always"]
                keys += [f"[Link Peer {peer}] Key File = {key}" for peer in NAMES[1:]]
            else:
                keys += [f"[Link Peer {SHORE}] Address = mesh", f"[Link Peer {SHORE}] Key File = {key}"]
            ring.spawn([*ring.inside(node), lutra, "-c", name if name in (SHORE, BOAT) else "lutra-node", "-V", name,
                        "-p", "Simulation", "--data", str(ring.folder / name),
                        *(word for text in keys for word in ("--set", text))])

    def ashore(self, *words: str) -> subprocess.CompletedProcess[str]:
        return subprocess.run([*self.ring.inside(0), *words], capture_output=True, text=True)

    def status(self) -> dict[int, Any]:
        """By id; empty until every node answers and has a gateway."""
        result = self.ashore(self.lutra, "mesh", "status", "--json")
        nodes = [json.loads(line) for line in result.stdout.splitlines()] if result.returncode == 0 else []
        return {node["id"]: node for node in nodes}

    def first_hop(self) -> int:
        """The gateway's neighbour on the boat's route."""
        return 1 if wait_for(self.status)[IDS[FARTHEST]]["next_hop"] == IDS[FARTHEST - 1] else NODES - 1

    def request(self, method: str, target: str) -> tuple[int, Any]:
        body, _, status = self.ashore("curl", "--silent", "--noproxy", "*", "--write-out", "%{http_code}", "--request",
                                      method, f"http://127.0.0.1:9080{target}").stdout.rpartition("\n")
        return int(status), json.loads(body or "null")

    def order(self) -> tuple[int, Any]:
        return self.request("POST", f"/DroneMovement/{IDS[FARTHEST]}/63.4490/10.3650/0")


@contextlib.contextmanager
def ring() -> Iterator[Ring]:
    with contextlib.ExitStack() as stack:
        yield Ring(stack)
