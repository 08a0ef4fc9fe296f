import csv
import json
import os
import socket
import subprocess
import sys
import unittest

from support import LUTRA, ROOT, Case, needs_namespace, offline

BOAT, SHORE = "ntnu-otter-01", "lutra-shore"
SCENARIO = (ROOT / "etc/scenarios/thin-link.ini").read_text()


@offline
class Keys(Case):
    def test_a_key_is_made_once_rotated_and_retired(self):
        def keys():
            return [line for line in (self.folder / "a.key").read_text().splitlines() if not line.startswith("#")]

        output = self.lutra("keygen", "a.key").stdout
        first = keys()
        self.assertNotIn(first[0][:8], output)
        self.lutra("keygen", "a.key", code=2)
        self.lutra("keygen", "a.key", "--rotate")
        second = keys()
        self.assertEqual(second[1:], first)
        self.lutra("keygen", "a.key", "--retire")
        self.assertEqual(keys(), second[:1])


@offline
class Figures(Case):
    def test_the_figures_can_fail(self):
        self.write("s.ini", SCENARIO.split("[Events]")[0].replace("= 3000", "= 700") + "[Events]\n"
                   f"urgent = 20 {BOAT} urgent 2, 600\noff = 660 all radio off\ncut = 690 {BOAT} power off\n")
        self.lutra("sim", "s.ini", "--out", "o", "--set", "[Link Rules] CompressedImage = priority 100")
        figures = json.loads((self.folder / "o/report.json").read_text())["figures"]
        self.assertGreater(figures["urgent_p99_ms"], 1000)
        self.assertGreater(figures["starved_types"], 0)
        self.assertGreater(figures["detections_not_ashore"], 0)


@needs_namespace
class TwoProcesses(Case):
    def test_a_console_reaches_the_boat_through_the_shore(self):
        self.lutra("keygen", "link.key")
        for carrier in ("udp", "tcp"):
            with self.subTest(carrier), \
                    self.vessel("--data", carrier, "--set", f"[Link Peer {BOAT}] Key File = link.key",
                                config=SHORE) as shore, \
                    self.vessel("--data", carrier, "--set", f"[Link Peer {SHORE}] Key File = link.key",
                                "--set", f"[Link Peer {SHORE}] Address = {carrier}://localhost",
                                "--set", "[Transports.UDP] Local Port = 6100",
                                "--set", "[Simulators.Hydrophone] Tags = 7",
                                "--set", "[Simulators.Hydrophone] Ping Period = 1"):
                self.talk_through(shore, self.folder / carrier / "log")

    def talk_through(self, shore, logs):
        def status():
            return subprocess.run([LUTRA, "link", "status", *shore.address], capture_output=True, text=True).stdout

        through = (*shore.address, "--to", BOAT)
        self.wait_for(lambda: "TBRFishTag" in status())
        self.assertEqual(self.lines("listen", *through, "--types", "EstimatedState", "--count", 1)[0]["src"], 0x2810)
        self.assertIn("OK: started", self.lutra("send", *through, "--wait", 1, "TextMessage", "text=sk").stdout)
        self.assertIn("Aborted", self.lutra("send", *through, "--wait", 1, "Abort").stdout)
        self.assertIn("priority 9,", self.lutra("link", "rule", *through, "Voltage", "priority", 9).stdout)

        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as stranger:
            stranger.sendto(b"\x13" + bytes(99), ("127.0.0.1", 6010))
        self.wait_for(lambda: "100 unproven bytes" in status())

        with open(self.wait_for(lambda: next(logs.glob(f"{SHORE}/link-traffic.csv"), None))) as file:
            self.assertIn(("in", BOAT), {(row["direction"], row["peer"]) for row in csv.DictReader(file)})
        key = (self.folder / "link.key").read_text().split()[-1].encode()
        self.assertFalse([path for path in logs.rglob("*") if path.is_file() and key in path.read_bytes()])

    @unittest.skipUnless(os.access("/dev/net/tun", os.W_OK), "there is no /dev/net/tun")
    def test_logs_are_fetched_through_the_throttle(self):
        log = self.write(f"data/{BOAT}/log/{BOAT}/old/notes.txt", "".join(f"{n * n}\n" for n in range(20000)))
        script = (f"until lutra link status >/dev/null; do sleep 0.2; done; lutra link fetch {BOAT} old; "
                  f"until lutra link fetch {BOAT} --progress | grep done; do sleep 0.5; done")
        subprocess.run([sys.executable, ROOT / "programs/link-lab/link_lab.py", LUTRA, "--rate", "1mbit", "--loss", "5",
                        "--delay", "20", "--data", "data", "--run", "sh", "-c", script],
                       cwd=self.folder, check=True, capture_output=True, timeout=120)
        self.assertEqual((self.folder / f"data/{SHORE}/log/{BOAT}/old/notes.txt").read_text(), log.read_text())
