"""Measures the figures of docs/performance.md, and writes them to BUILD/benchmarks.json."""

import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
REAL_LOG = Path(os.environ.get("LUTRA_TEST_DATA", ROOT.parent / "shared" / "data")) / "logs" / "lauv-roald"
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


def simulation(lutra: str, out: Path) -> dict[str, float]:
    seconds = seconds_of([lutra, "sim", "harbour", "--out", str(out)])
    return {"sim_speed": json.loads((out / "report.json").read_text())["simulated_s"] / seconds}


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


def main() -> None:
    build = Path(sys.argv[1]).resolve()
    lutra = str(build / "lutra")
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        figures = simulation(lutra, scratch / "sim")
        log = REAL_LOG if REAL_LOG.exists() else next((scratch / "sim").glob("*/*/*_round"))
        if log != REAL_LOG:
            print(f"{REAL_LOG} is missing, so a simulated log stands in for it.", file=sys.stderr)
        figures |= ratios(build, log) | idle(lutra, scratch / "idle") | export(lutra, log, scratch)
    text = json.dumps({name: float(f"{value:.4g}") for name, value in sorted(figures.items())}, indent=2)
    (build / "benchmarks.json").write_text(text + "\n")
    print(text)


if __name__ == "__main__":
    main()
