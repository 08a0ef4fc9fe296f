import csv
import ctypes
import io
import json
import os
import pty
import re
import select
import shutil
import socket
import subprocess
import sys
import time
import unittest
import urllib.request
from pathlib import Path

from support import LUTRA, ROOT, Case, alone, offline

CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "lutra"
PROMTOOL = shutil.which("promtool", path=f"{CACHE / 'promtool'}:{os.environ['PATH']}")
SHORT_WINDOWS = ("--set", "[Monitors.Health] Window = 1", "--set", "[Monitors.Health] Windows For Connections = 1")
PTRACE_DETACH, PTRACE_SEIZE, PTRACE_INTERRUPT, WAIT_FOR_THREADS = 17, 0x4206, 0x4207, 0x40000000
FUTEX_SLEEP = "0x89"


def thread_named(pid, name):
    return min(int(path.name) for path in Path(f"/proc/{pid}/task").iterdir()
               if (path / "comm").read_text().strip() == name)


@alone
class RealHost(Case):
    def history(self, vessel):
        return [row | row["fields"] for row in self.lines("health", "history", *vessel.address)]

    def test_host_figures_agree_with_proc_under_load(self):
        core = max(os.sched_getaffinity(0))
        flood = ("--set", "[Simulators.Faults] Enabled = Always", "--set", "[Simulators.Faults] Flood Rate = 10000")

        def counters(pid):
            line = re.search(f"^cpu{core} (.*)", Path("/proc/stat").read_text(), re.M)[1]
            ticks = [int(word) for word in line.split()]
            threads = Path(f"/proc/{pid}/task").glob("*/schedstat")
            used_s = {int(path.parent.name): int(path.read_text().split()[0]) / 1e9 for path in threads}
            return {"time": time.time(), "busy": sum(ticks[:8]) - ticks[3] - ticks[4], "ticks": sum(ticks[:8]),
                    "sent": int(re.search(r"lo:(.*)", Path("/proc/net/dev").read_text())[1].split()[8]),
                    "process": sum(used_s.values()), "task": used_s[thread_named(pid, "Simulators.Faul")]}

        def kib(path, name):
            return int(re.search(name + r":\s+(\d+)", Path(path).read_text())[1])

        spin = f"import os\nos.sched_setaffinity(0, [{core}])\nkept = b'x' * (200 << 20)\nwhile True: pass"
        with (self.vessel(*SHORT_WINDOWS, *flood) as vessel, subprocess.Popen([sys.executable, "-c", spin]) as load,
              socket.socket(type=socket.SOCK_DGRAM) as sink):
            try:
                sink.bind(("127.0.0.1", 0))
                readings = []
                # Long enough that a burst which falls on the wrong side of an end weighs little.
                for _ in range(33):
                    # Between two of the vessel's samples, so that both sides count the same bursts.
                    time.sleep((1.5 - time.monotonic() % 1) % 1)
                    readings.append(counters(vessel.pid))
                    readings[-1]["used"] = kib("/proc/meminfo", "MemTotal") - kib("/proc/meminfo", "MemAvailable")
                    for _ in range(100):
                        sink.sendto(bytes(10000), sink.getsockname())
                    time.sleep(0.01)
                resident_mib = kib(f"/proc/{vessel.pid}/status", "VmRSS") / 1024
            finally:
                load.kill()
            first, last = readings[2], readings[-1]
            rows = [row for row in self.history(vessel) if first["time"] < row["time"] < last["time"]]
            quantities = re.findall(r'abbrev="([A-Z_]+)"', (ROOT / "imc/health.xml").read_text())

        def told(subject, quantity):
            return [value["fields"]["mean"] for row in rows if row.get("subject") == subject for value in row["values"]
                    if quantities[value["fields"]["quantity"]].lower() == quantity]

        def mean(subject, quantity):
            return sum(told(subject, quantity)) / len(told(subject, quantity))

        rise = {name: last[name] - first[name] for name in first}
        self.assertGreater(mean(f"core {core}", "cpu_percent"), 95)
        self.assertAlmostEqual(mean(f"core {core}", "cpu_percent"), 100 * rise["busy"] / rise["ticks"], delta=3)
        self.assertAlmostEqual(mean("net lo", "sent_bytes_per_s") / (rise["sent"] / rise["time"]), 1, delta=0.15)
        for subject, name in (("lutra", "process"), ("Simulators.Faults", "task")):
            self.assertAlmostEqual(mean(subject, "cpu_percent") / (100 * rise[name] / rise["time"]), 1, delta=0.2)
        self.assertAlmostEqual(told("lutra", "memory_mib")[-1] / resident_mib, 1, delta=0.15)
        used_mib = [reading["used"] / 1024 for reading in readings[2:]]
        self.assertAlmostEqual(mean("memory", "memory_mib") / (sum(used_mib) / len(used_mib)), 1, delta=0.1)

    @unittest.skipUnless(PROMTOOL, "promtool is missing")
    def test_promtool_accepts_the_metrics(self):
        odd = ("--set", '[Sensors.EchoSounder] Entity Label = Ekko "ø" \\', "--set",
               "[Health Specifications] cold = host/memory/memory_mib, at most 0")
        with self.vessel(*SHORT_WINDOWS, *odd) as vessel:
            def scrape():
                text = urllib.request.urlopen(f"http://127.0.0.1:{vessel.http}/metrics").read().decode()
                awaited = ("lutra_connection_age", "lutra_rating{", "Ekko", "tripped")
                return all(name in text for name in awaited) and text
            verdict = subprocess.run([PROMTOOL, "check", "metrics"], input=self.wait_for(scrape), text=True,
                                     capture_output=True)
        self.assertEqual((verdict.returncode, verdict.stderr), (0, ""))

    def test_a_thread_that_really_hangs_is_reported_and_stops_the_boat(self):
        ptrace = ctypes.CDLL(None).ptrace
        with self.vessel() as vessel:
            def thrust():
                orders = self.lines("listen", "--types", "SetThrusterActuation", "--count", 4, *vessel.address)
                return max(abs(order["fields"]["value"]) for order in orders)

            self.wait_for(lambda: "Navigation" in self.lutra("top", *vessel.address).stdout)
            self.wait_for(lambda: self.lutra("send", "TextMessage", "text=go lat=63.46 lon=10.366", *vessel.address)
                          and thrust() > 0)
            # The boat needs nothing of this thread to sail on, so only the failsafe can stop it.
            thread = thread_named(vessel.pid, "Collision")

            def hold_in_its_sleep():
                """Held inside the bus's lock it would stop every task, which is the watchdog's case."""
                if ptrace(PTRACE_SEIZE, thread, None, None) != 0:
                    self.skipTest("this user may not hold a thread")
                ptrace(PTRACE_INTERRUPT, thread, None, None)
                os.waitpid(thread, WAIT_FOR_THREADS)
                call = Path(f"/proc/{vessel.pid}/task/{thread}/syscall").read_text().split()
                if call[2] != FUTEX_SLEEP:
                    ptrace(PTRACE_DETACH, thread, None, None)
                return call[2] == FUTEX_SLEEP

            self.wait_for(hold_in_its_sleep)
            try:
                self.wait_for(lambda: thrust() == 0)
                self.wait_for(lambda: "'hung task' fires: task/Collision" in (self.folder / "output.txt").read_text())
                faulty = self.lutra("top", "--faulty", *vessel.address).stdout
            finally:
                ptrace(PTRACE_DETACH, thread, None, None)
            self.assertRegex(faulty, r"Task Down +hold +Collision does not answer")
            self.assertRegex(faulty, r"! Collision +hung")
            self.assertNotIn("Autopilot", faulty)


class Commands(Case):
    def test_tasks_are_seen_and_steered(self):
        with self.vessel() as vessel:
            self.lutra("task", "stop", "Echo Sounder", *vessel.address)
            self.assertIn("critical", self.lutra("task", "stop", "Autopilot", *vessel.address, code=1).stderr)

            def table():
                text = self.lutra("flow", *vessel.address).stdout
                rows = {row["task"]: row for row in csv.DictReader(io.StringIO(text))}
                return "GPS/GpsFix" in rows["Navigation"]["connections"] and rows["Echo Sounder"]["state"] == "stopped"
            self.wait_for(table)
            drawing = self.lutra("flow", "--format", "dot", *vessel.address).stdout
            self.assertIn('"GPS" -> "Navigation"', drawing)
            if shutil.which("dot"):
                self.assertIn(b"<svg", subprocess.check_output(["dot", "-Tsvg"], input=drawing.encode()))
            self.assertRegex(self.lutra("top", "--connections", "--filter", "gpsfix", *vessel.address).stdout,
                             r"GPS +GpsFix +Navigation")

            ours, theirs = pty.openpty()
            self.addCleanup(os.close, ours)
            self.addCleanup(os.close, theirs)
            with subprocess.Popen([LUTRA, "top", *vessel.address], stdin=theirs, stdout=theirs) as top:
                def shows(*words):
                    text = b""
                    while select.select([ours], [], [], 0.2)[0]:
                        text += os.read(ours, 65536)
                    return all(word in text for word in words)
                self.wait_for(lambda: shows(b"COMPUTER", b"q quit"))
                os.write(ours, b"f")
                self.wait_for(lambda: shows(b"! Echo Sounder", b"f all"))
                os.write(ours, b"q")
                self.assertEqual(top.wait(60), 0)

    def test_a_rule_asks_and_runs_its_command_without_a_shell(self):
        config = self.write("boat.ini", f"[Require {ROOT}/vehicles/ntnu-otter-01.ini]\n")
        rule = ("[Health Specifications]\nany = process/lutra/memory_mib, at most 1\n"
                "[Health Rule r]\nWhen = any is high\nAutonomy = 90\nDo = run mark\n")
        # The Hardware profile runs real commands, so this configuration has nothing else in it.
        host = self.write("host.ini", f"[Require {ROOT}/etc/addresses.ini]\n[Require {ROOT}/etc/transports.ini]\n"
                          f"[Require {ROOT}/etc/host-health.ini]\n[General]\nVehicle = lutra-shore\n"
                          'Network Interfaces = lo\n[Health Commands]\nmark = touch "a b" $HOME>c\n')
        config.write_text(config.read_text() + rule)
        self.assertIn("boat.ini:7: Do: there is no command",
                      self.lutra("check", "-c", config, "-p", "Simulation", code=2).stdout)
        with self.vessel(config=host, profile="Hardware") as vessel:
            host.write_text(host.read_text() + rule)
            self.assertIn("rules are read", self.lutra("health", "reload", *vessel.address).stdout)
            request = self.wait_for(lambda: re.search(r"request (\d+)", (self.folder / "output.txt").read_text()))[1]
            self.assertIn("asks to run mark", self.lutra("health", "status", *vessel.address, code=1).stdout)
            self.lutra("health", "approve", request, *vessel.address)
            self.wait_for(lambda: (self.folder / "a b").exists() and (self.folder / "$HOME>c").exists())
            self.lutra("health", "approve", request, *vessel.address, code=1)

    def test_preflight(self):
        with self.vessel("--set", "[Supervisors.Preflight] Enabled = Always") as vessel:
            self.wait_for(lambda: re.search("passed +devices", self.lutra("preflight", *vessel.address, code=1).stdout))
            listed = self.lutra("preflight", "--confirm", "hatches closed,waves under 0.5 m", "--test-thrusters",
                                *vessel.address, code=1).stdout
            for line in ("passed +thrusters", "passed +hatches", "open +propellers", "failed +chart"):
                self.assertRegex(listed, line)
            self.lutra("preflight", "--override", "all", *vessel.address, code=2)
            listed = self.lutra("preflight", "--override", "all", "--note", "a pool", *vessel.address).stdout
            self.assertIn("Ready", listed)


@offline
class Scenarios(Case):
    def figures(self, *words, code=0):
        self.lutra("sim", *words, "--out", "out", code=code)
        return json.loads((self.folder / "out/report.json").read_text())["figures"]

    def test_learnt_specifications_pass_another_good_run_and_catch_a_bad_one(self):
        self.figures("harbour")
        self.write("learned.ini", self.lutra("health", "learn", "out/ntnu-otter-01").stdout)
        self.write("boat.ini", f"[Require {ROOT}/vehicles/ntnu-otter-01.ini]\n[Require learned.ini]\n")
        self.lutra("check", "-c", "boat.ini", "-p", "Simulation")
        scenario = (f"[Require {ROOT}/etc/scenarios/harbour.ini]\n[Vessel ntnu-otter-01]\n"
                    f"Configuration = {self.folder}/boat.ini\n[Expectations]\nfalse_alarms = 0\n")
        self.figures(self.write("good.ini", scenario), "--seed", 9)
        fault = "[Fault f]\nAt = 60\nInject = silence sounder\nAlarm = rule unlike the good run\n"
        self.assertEqual(self.figures(self.write("bad.ini", scenario + fault))["faults_missed"], 0)

    def test_a_fleet_that_does_not_watch_itself_fails(self):
        figures = self.figures("sick-fleet", "--set", "[Supervisors.Failsafes] Low Energy - Action = off", "--set",
                               "[Supervisors.Failsafes] Low Voltage - Action = off", "--set",
                               "[Health Specifications] fix rate = publication/GPS/GpsFix/rate_hz, at least 2, over 12",
                               "--set", "[Supervisors.Failsafes] Overheating - Limits = Computer:80", code=1)
        self.assertEqual(figures["faults_missed"], 3)
        self.assertEqual(figures["home_charge_percent"], 0)
        self.assertGreater(figures["detect_s"], 5)
        self.assertGreater(figures["false_alarms"], 0)

    def test_the_shore_gets_statistics_and_its_rule_acts_on_a_boat(self):
        scenario = self.write("shore.ini", """
[Scenario]
Duration = 130
[Radio]
Loss = 10
[Vessel ntnu-otter-01]
Shore = lutra-shore
[Vessel lutra-shore]
[Set ntnu-otter-01 Link Peer lutra-shore]
Address = lutra-shore
[Set lutra-shore Health Specifications]
charge = field/ntnu-otter-01/FuelLevel.value, at least 50, stale 30
[Set lutra-shore Health Rule recall]
When = charge is low
Cool-down = 600
Do = on ntnu-otter-01 restart Hydrophone
[Events]
drained = 30 ntnu-otter-01 charge 40
""")
        self.figures(scenario)
        said = [entry["fields"]["text"] for entry in self.messages("out/lutra-shore", "LogBookEntry")]
        self.assertIn("ntnu-otter-01 has carried out 'restart Hydrophone'", said)
        self.assertIn("started anew by lutra-shore's rule 'recall'", said)
        subjects = {row["fields"]["subject"] for row in self.messages("out/lutra-shore", "Statistics")
                    if row["src"] == 0x2810}
        self.assertLessEqual({"cpu", "Autopilot"}, subjects)

        def connection(vessel, *names):
            return [{value["fields"]["quantity"]: value["fields"]["mean"] for value in row["fields"]["values"]}
                    for row in self.messages(f"out/{vessel}", "ConnectionStatistics")
                    if (row["fields"]["publisher"], row["fields"]["type"], row["fields"]["subscriber"]) == names][-1]
        age, loss = 22, 23
        self.assertIn(age, connection("lutra-shore", "ntnu-otter-01", "FuelLevel", "Health"))
        self.assertGreater(connection("ntnu-otter-01", "*", "FuelLevel", "lutra-shore")[loss], 1)
