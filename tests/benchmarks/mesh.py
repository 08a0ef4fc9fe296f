"""Cuts a link under the mesh and under babeld, on the same ring of namespaces, and prints the figures as JSON.

Each is timed from the cut until the gateway again has an answer from the farthest node.
"""

import json
import random
import statistics
import subprocess
import sys
import time
from typing import Callable

import link_lab
from mesh_lab import FARTHEST, NODES, Mesh, Ring, ring, wait_for

RUNS = 3
SETTLE_S = 15
QUIET_S = 15


def measure(network: Ring, answers: Callable[[], bool], first_hop: Callable[[], int]) -> tuple[float, float]:
    wait_for(answers)
    # The cut must not keep step with anyone's hellos.
    time.sleep(SETTLE_S + random.uniform(0, 4))
    before = network.bytes_sent()
    time.sleep(QUIET_S)
    bytes_per_s = (network.bytes_sent() - before) / QUIET_S / NODES
    network.cut_beyond(first_hop())
    cut_at = time.monotonic()
    wait_for(answers)
    return time.monotonic() - cut_at, bytes_per_s


def ours(lutra: str) -> tuple[float, float]:
    with ring() as network:
        mesh = Mesh(network, lutra)
        return measure(network, lambda: mesh.order()[0] == 200, mesh.first_hop)


def babel() -> tuple[float, float]:
    with ring() as network:
        for node in range(NODES):
            network.run(f"ip address add 10.79.0.{node + 1}/32 dev lo", node)
            files = network.folder / f"babel-{node}"
            network.spawn([*network.inside(node), "babeld", "-I", f"{files}.pid", "-S", f"{files}.state",
                           "next", "last"])
        far = f"10.79.0.{FARTHEST + 1}"
        ping = [*network.inside(0), "ping", "-c", "1", "-W", "0.1", "-I", "10.79.0.1", far]
        return measure(network, lambda: subprocess.run(ping, capture_output=True).returncode == 0,
                       lambda: 1 if "dev next" in network.run(f"ip route get {far}", 0) else NODES - 1)


def main() -> None:
    link_lab.enter_own_network()
    figures = {}
    for name, runs in (("mesh", [ours(sys.argv[1]) for _ in range(RUNS)]), ("babel", [babel() for _ in range(RUNS)])):
        figures[f"{name}_reroute_s"] = statistics.median(seconds for seconds, _ in runs)
        figures[f"{name}_overhead_bytes_per_s"] = statistics.median(rate for _, rate in runs)
    print(json.dumps(figures | {"mesh_reroute_ratio": figures["babel_reroute_s"] / figures["mesh_reroute_s"]}))


if __name__ == "__main__":
    main()
