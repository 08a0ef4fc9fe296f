"""Measures the figures of docs/reference/performance.md, and writes them to BUILD/benchmarks.json.

Usage: run.py BUILD [PART...]
"""

import json
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Callable

ROOT = Path(__file__).resolve().parents[2]
DATA = Path(os.environ.get("LUTRA_TEST_DATA", ROOT.parent / "shared" / "data"))
REAL_LOG = DATA / "logs" / "lauv-roald"
REAL_CELL = DATA / "charts" / "US5NH02M"
IDLE_S = 20


def seconds_of(command: list[str]) -> float:
    """The median of three runs."""
    times = []
    for _ in range(3):
        start = time.monotonic()
        subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
        times.append(time.monotonic() - start)
    return statistics.median(times)


def peak_mb(command: list[str]) -> float:
    """Watched from outside, because the kernel's own account of a child starts at its parent's size."""
    peak = 0.0
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            peak = status_mb(process.pid, "VmHWM") or peak
            time.sleep(0.005)
    return peak


def status_mb(pid: int, name: str) -> float:
    lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    return sum(int(line.split()[1]) * 1024 / 1e6 for line in lines if line.startswith(name))


def ratios(build: Path, log: Path) -> dict[str, float]:
    output = subprocess.run(
        [build / "benchmarks", "--benchmark_format=json", "--benchmark_repetitions=11",
         "--benchmark_enable_random_interleaving=true"],
        env=os.environ | {"LUTRA_BENCH_LOG": str(log)}, stdout=subprocess.PIPE, check=True).stdout
    nanoseconds = {run["name"].split("/")[1]: run["real_time"]
                   for run in json.loads(output)["benchmarks"] if run.get("aggregate_name") == "median"}
    figures = {f"{name}_ns": value for name, value in nanoseconds.items()}
    for name in ("bus_1", "bus_8", "decode"):
        figures[f"{name}_ratio"] = nanoseconds[f"{name}_peer"] / nanoseconds[name]
    return figures | {"wake_ratio": nanoseconds["wake"] / nanoseconds["wake_peer"]}


def simulation_speed(lutra: str, scenario: str, out: Path) -> float:
    seconds = seconds_of([lutra, "sim", scenario, "--out", str(out)])
    return float(json.loads((out / "report.json").read_text())["simulated_s"] / seconds)


def idle(lutra: str, data: Path) -> dict[str, float]:
    def used_s(pid: int) -> float:
        return sum(int(path.read_text().split()[0]) for path in Path(f"/proc/{pid}/task").glob("*/schedstat")) / 1e9

    command = [lutra, "-c", "ntnu-otter-01", "-p", "Simulation", "--data", str(data)]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as vessel:
        try:
            time.sleep(3)
            before = used_s(vessel.pid)
            time.sleep(IDLE_S)
            return {"idle_core_share": (used_s(vessel.pid) - before) / IDLE_S,
                    "idle_rss_mb": status_mb(vessel.pid, "VmRSS")}
        finally:
            vessel.terminate()


def export(lutra: str, log: Path, scratch: Path) -> dict[str, float]:
    long_log = scratch / "long"
    long_log.mkdir()
    shutil.copyfile(log / "IMC.xml.gz", long_log / "IMC.xml.gz")
    (long_log / "Data.lsf.gz").write_bytes((log / "Data.lsf.gz").read_bytes() * 10)
    short, long = ([lutra, "log", "export", str(path), "--format", "csv", "--out", str(scratch / "csv")]
                   for path in (log, long_log))
    short_s = seconds_of(short)
    return {"export_s": short_s, "export_growth": seconds_of(long) / short_s,
            "export_rss_mb": peak_mb(short), "export_long_rss_mb": peak_mb(long)}


def routes(build: Path, scratch: Path) -> dict[str, float]:
    lutra, inputs, ends = str(build / "lutra"), ["fjord"], ["65,4.96", "64.996,5.04"]
    if REAL_CELL.exists():
        inputs = [str(scratch / "cell.chart"), f"{REAL_CELL}-routes.csv"]
        first_case = Path(inputs[1]).read_text().splitlines()[1].split(",")
        ends = [",".join(first_case[0:2]), ",".join(first_case[2:4])]
        subprocess.run([lutra, "chart", "import", REAL_CELL, "--may-enter", "*", "-o", inputs[0]],
                       stdout=subprocess.DEVNULL, check=True)
    else:
        print(f"{REAL_CELL} is missing, so the invented fjord stands in for it.", file=sys.stderr)
    query = ["env", f"XDG_CACHE_HOME={scratch}", lutra, "chart", "plan", inputs[0], "--from", ends[0], "--to", ends[1]]
    start = time.monotonic()
    figures = {"route_rss_mb": peak_mb(query), "route_first_query_s": time.monotonic() - start,
               "route_later_query_s": seconds_of(query)}
    return figures | printed_by(build / "route_benchmark", *inputs)


def printed_by(*command: str | Path) -> dict[str, float]:
    return dict(json.loads(subprocess.check_output(command)))


def in_namespaces(script: str, lutra: str) -> dict[str, float]:
    modules = f"{ROOT}/programs/link-lab:{ROOT}/tests/system"
    environment = os.environ | {"PYTHONPATH": modules, "PYTHONDONTWRITEBYTECODE": "1"}
    command = [sys.executable, str(Path(__file__).with_name(script)), lutra]
    return dict(json.loads(subprocess.check_output(command, env=environment)))


def rehearsal(lutra: str) -> dict[str, float]:
    """The browser's test of a new fleet says how long the boats took to appear."""
    script = 'PATH=$PATH:/usr/sbin; ip link set lo up && exec node "$0"'
    command = ["unshare", "--net", "--map-root-user", "sh", "-c", script, f"{ROOT}/tests/browser/fleet.test.js"]
    test = subprocess.run(command, env=os.environ | {"LUTRA": lutra}, stdout=subprocess.PIPE, text=True)
    if test.returncode != 0:
        sys.exit(test.stdout)
    return {"fleet_shown_s": float(re.findall(r"shown after ([\d.]+) s", test.stdout)[0])}


def simulations(lutra: str, scratch: Path) -> dict[str, float]:
    scenarios = {"sim_speed": "harbour", "mesh_sim_speed": "mesh-100", "hunt_sim_speed": "fish-hunt"}
    return {figure: simulation_speed(lutra, name, scratch / name) for figure, name in scenarios.items()}


def some_log(lutra: str, scratch: Path) -> Path:
    if REAL_LOG.exists():
        return REAL_LOG
    print(f"{REAL_LOG} is missing, so a simulated log stands in for it.", file=sys.stderr)
    subprocess.run([lutra, "sim", "harbour", "--out", scratch / "sim"], capture_output=True, check=True)
    return next((scratch / "sim").glob("*/*/*_round"))


def main() -> None:
    build = Path(sys.argv[1]).resolve()
    lutra = str(build / "lutra")
    parts: dict[str, Callable[[Path], dict[str, float]]] = {
        "simulation": lambda scratch: simulations(lutra, scratch),
        "bus": lambda scratch: ratios(build, some_log(lutra, scratch)),
        "idle": lambda scratch: idle(lutra, scratch),
        "export": lambda scratch: export(lutra, some_log(lutra, scratch), scratch),
        "routes": lambda scratch: routes(build, scratch),
        "link": lambda _: in_namespaces("link.py", lutra),
        "mesh": lambda _: in_namespaces("mesh.py", lutra),
        "census": lambda _: printed_by(build / "census_benchmark"),
        "estimator": lambda _: printed_by(build / "tracker_benchmark"),
        "monitor": lambda _: in_namespaces("monitor.py", lutra),
        "console": lambda _: in_namespaces("console.py", lutra),
        "fleet": lambda _: rehearsal(lutra),
        "tracks": lambda _: printed_by(sys.executable, Path(__file__).with_name("tracks.py"), lutra)}
    if unknown := set(sys.argv[2:]) - set(parts):
        sys.exit(f"{', '.join(unknown)} is none of the parts: {', '.join(parts)}")

    # The file is written after each part, so that one which fails does not take the others' figures with it.
    file = build / "benchmarks.json"
    figures = json.loads(file.read_text()) if sys.argv[2:] and file.exists() else {}
    for name in sys.argv[2:] or parts:
        with tempfile.TemporaryDirectory() as scratch:
            figures |= {figure: float(f"{value:.4g}") for figure, value in parts[name](Path(scratch)).items()}
        file.write_text(json.dumps(figures, indent=2, sort_keys=True) + "\n")
    print(file.read_text(), end="")


if __name__ == "__main__":
    main()
