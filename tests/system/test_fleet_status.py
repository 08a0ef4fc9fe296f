import re
import subprocess
import unittest

from computers import SSHD, Computer
from support import LUTRA, ROOT, Case, needs_namespace, offline

SHEET = "Tag,Name\nS256-200,Bo\n"


def states(table):
    """The last column, by system."""
    return dict(re.findall(r"(?m)^([\w-]+) .* (agrees|DISAGREES|UNREACHABLE|NOT KNOWN)$", table))


@needs_namespace
class Status(Case):
    def test_a_rehearsal_is_compared_with_the_fleets_file_as_it_is_now(self):
        text = "[Fleet]\nTag Sheet = tags.csv\n[Station quay]\n[Boat kari]\n[Boat ola]\n" \
               "[Set ola General]\nBattery Packs = 2\n"
        self.write("f/tags.csv", SHEET)
        self.write("f/fleet.ini", text)

        def status(code=1):
            return self.lutra("fleet", "status", "f", code=code).stdout

        def agrees():
            return subprocess.run([LUTRA, "agreement"], capture_output=True).returncode == 0

        with subprocess.Popen([LUTRA, "fleet", "run", "f", "--port", "8182"], cwd=self.folder,
                              stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as run:
            try:
                self.wait_for(agrees)
                self.write("f/tags.csv", SHEET.replace(",", ";").replace("\n", "\r\n"))
                table = status(0)
                self.assertEqual(states(table), dict.fromkeys(["quay", "kari", "ola"], "agrees"))
                self.assertEqual(table.count(self.lutra("--version").stdout.split()[1]), 3)

                self.write("f/fleet.ini", text.replace("= 2", "= 3"))
                self.assertEqual(states(status()), {"quay": "DISAGREES", "kari": "agrees", "ola": "DISAGREES"})
                self.write("f/fleet.ini", text)
                self.write("f/tags.csv", SHEET + "S256-201,Al\n")
                self.assertEqual(len(re.findall(r"its tag sheet is \w{8}, but fleet.ini has", status())), 3)
                self.write("f/tags.csv", SHEET)

                self.lutra("send", "--to", "kari", "SetEntityParameters", "name=Logger",
                           'params=[{"type": "EntityParameter", "fields": {"name": "Flush Interval", "value": "4"}}]')
                self.wait_for(lambda: not agrees())
                self.assertRegex(status(), r"kari disagrees: .*Flush Interval was changed while running")
                (self.folder / "f/tags.csv").unlink()
                self.assertIn("tags.csv", self.lutra("fleet", "status", "f", code=2).stderr)
            finally:
                run.terminate()

    @unittest.skipUnless(SSHD, "there is no sshd; `./dev test system` unpacks one")
    def test_real_boats_are_asked_through_the_station_or_else_by_ssh(self):
        station, boat = Computer(self, "lutra-shore"), Computer(self, "otter-1")
        station.run("ip", "address", "add", "10.9.0.1/32", "dev", "lo")
        boat.wire_to(station, 1)
        self.write("f/tags.csv", SHEET)
        text = "[Fleet]\nChart = fjord\nTag Sheet = tags.csv\n[Station lutra-shore]\nAddress = 10.9.0.1\n" \
               "[Boat otter-1]\nSSH = otter-1\n[Set boats Transports.Link]\nInterfaces -- Simulation = radio\n" \
               "[Set lutra-shore Transports.Link]\nInterfaces -- Simulation = wire1\n"
        self.write("f/fleet.ini", text)

        def fleet(*words, code=None):
            return station.run("lutra", "fleet", words[0], self.folder / "f", *words[1:], code=code)

        fleet("push", "--yes", "--watch", "0.5", code=0)
        self.wait_for(lambda: states(fleet("status")).get("otter-1") == "agrees")
        fleet("status", code=0)

        self.write("f/tags.csv", SHEET + "S256-201,Al\n")
        self.write("f/fleet.ini", text + "[Boat otter-2]\n")
        station.run("systemctl", "stop")
        table = fleet("status", code=1)
        self.assertRegex(table, r"lutra-shore: on this computer: No vessel answers")
        self.assertRegex(table, r"otter-1: .*asked by SSH, otter-1 disagrees: its tag sheet is")
        self.assertRegex(table, r"otter-2: .*gives no SSH")


@offline
class Release(Case):
    def test_it_changes_with_any_source_and_with_nothing_else(self):
        def release():
            subprocess.run(["cmake", f"-DROOT={self.folder}", "-DVERSION=9.9.9", f"-DOUT={self.folder}/version.cpp",
                            "-P", ROOT / "cmake/write_release.cmake"], check=True)
            return re.search(r'"(9\.9\.9\+\w{8})"', (self.folder / "version.cpp").read_text())[1]

        seen = set()
        for name in ("src/a/b.cpp", "src/a/page/c.tsx", "programs/lutra/d.hpp", "imc/e.xml", "etc/f.ini"):
            for text in "12":
                self.write(name, text)
                seen.add(release())
        self.write("docs/g.md", "3")
        seen.add(release())
        self.assertEqual(len(seen), 10)
