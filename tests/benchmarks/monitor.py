"""What watching itself costs a sailing Otter. Prints the figures as JSON."""

import contextlib
import json
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

SAILING_S = 60
WATCHERS = ("Health", "Failsafes")
BLIND = ["--set", "[Monitors.Health] Enabled = Never", "--set", "[Supervisors.Failsafes] Enabled = Never"]


@contextlib.contextmanager
def sailing_otter(lutra: str, flags: list[str]) -> Iterator[int]:
    with tempfile.TemporaryDirectory() as folder, Path(folder, "output.txt").open("w") as output:
        command = [lutra, "-c", "ntnu-otter-01", "-p", "Simulation", "--data", folder, *flags]
        with subprocess.Popen(command, stderr=output) as vessel:
            try:
                time.sleep(4)
                port = re.findall(r"\[UDP\] listening on port (\d+)", Path(output.name).read_text())[0]
                goto = {"type": "Goto", "fields": {"lat": 1.1079, "lon": 0.1809, "speed": 1.5}}
                subprocess.run([lutra, "send", "PlanControl", "op=start", "plan_id=far", f"arg={json.dumps(goto)}",
                                "--vessel", f"127.0.0.1:{port}"], stdout=subprocess.DEVNULL, check=True)
                yield vessel.pid
                if "has ended" in Path(output.name).read_text():
                    sys.exit("The Otter did not sail all the time.")
            finally:
                vessel.terminate()


def used_s(pid: int, names: tuple[str, ...] = ()) -> float:
    threads = [path for path in Path(f"/proc/{pid}/task").iterdir()
               if not names or (path / "comm").read_text().strip() in names]
    return sum(int((path / "schedstat").read_text().split()[0]) for path in threads) / 1e9


def main() -> None:
    """Two boats sail side by side, so that the difference also holds the counting and logging in other threads."""
    with sailing_otter(sys.argv[1], []) as watched, sailing_otter(sys.argv[1], BLIND) as blind:
        before = used_s(watched), used_s(blind), used_s(watched, WATCHERS)
        time.sleep(SAILING_S)
        after = used_s(watched), used_s(blind), used_s(watched, WATCHERS)
    whole, without, own = ((end - start) / SAILING_S for start, end in zip(before, after))
    print(json.dumps({"sailing_core_share": whole, "monitor_threads_share": own,
                      "monitor_core_share": max(whole - without, own)}))


if __name__ == "__main__":
    main()
