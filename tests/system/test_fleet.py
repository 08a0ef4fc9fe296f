import json
import os
import re
import shutil
import signal
import socket
import subprocess
import unittest
import urllib.request
import xml.etree.ElementTree as ElementTree

from support import LUTRA, ROOT, Case, needs_namespace, offline

BOAT, SHORE = "ntnu-otter-01", "lutra-shore"


class FleetCase(Case):
    def init(self, *flags):
        self.lutra("fleet", "init", "f", *flags)
        self.file = self.folder / "f/fleet.ini"

    def add(self, text):
        """Returns the number of the first new line."""
        before = self.file.read_text()
        self.file.write_text(before + text)
        return before.count("\n") + 1


@offline
class FleetFile(FleetCase):
    def test_a_new_fleet_has_its_chart_its_sheet_and_neptus_files(self):
        chart, sheet = ROOT / "tests/stored/0.1/pond.chart", ROOT / "etc/examples/tags.csv"
        self.init("--boats", 5, "--chart", chart, "--tag-sheet", sheet)
        self.assertIn("6 systems, 0 errors, 0 warnings", self.lutra("fleet", "check", "f").stdout)
        self.assertIn("there already", self.lutra("fleet", "init", "f", code=2).stderr)
        self.lutra("fleet", "init", "g", "--chart", sheet, code=2)
        self.assertFalse((self.folder / "g").exists())

        definition = ElementTree.parse(self.folder / "f/neptus/vehicles-defs/ntnu-otter-05.nvcl")
        self.assertEqual([definition.findtext(path) for path in ("properties/id", ".//imc-id")],
                         ["ntnu-otter-05", "28:14"])
        self.assertGreater((self.folder / "f/neptus/conf/params/ntnu-otter-05.en_US.xml").stat().st_size, 10000)

        (self.folder / "f").rename(self.folder / "moved")
        for name in (BOAT, SHORE):
            self.lutra("fleet", "export", "moved", name, name)
            self.assertEqual((self.folder / name / "files/pond.chart").read_bytes(), chart.read_bytes())
            self.assertIn(" 0 warnings", self.lutra("check", "-c", f"{name}/vessel.ini", "-p", "Hardware").stdout)

    def test_neither_a_second_init_nor_a_failed_export_deletes_a_secret(self):
        self.init("--boats", 4)
        self.file.unlink()
        self.init()
        self.lutra("fleet", "export", "f", BOAT, "f/neptus", code=2)
        self.assertTrue((self.folder / "f/keys/ntnu-otter-04.key").exists())

    def test_a_mistake_in_a_task_is_told_once_with_its_line_and_its_boats(self):
        self.init()
        line = self.add("[Set boats General]\nBattery Pack = 2\n")
        told = self.lutra("fleet", "check", "f", code=1).stdout
        self.assertEqual(re.findall(r"fleet.ini:(\d+): warning: .*'Battery Packs'.*otter-03", told), [str(line + 1)])
        line = self.add("[Set ntnu-otter-02 Supervisors.Grounding]\nBraking = soon\n")
        for command in ("check", "run"):
            result = self.lutra("fleet", command, "f", code=2)
            self.assertRegex(result.stdout + result.stderr, rf"fleet.ini:{line + 1}: .*soon.*\(on ntnu-otter-02\)")

    def test_the_manuals_scenario_takes_its_vessels_from_the_fleet(self):
        self.init()
        self.add("[Set ntnu-otter-03 General]\nBattery Packs = 2\n")
        manual = (ROOT / "docs/installer/fleet.md").read_text()
        self.write("f/hunt.ini", re.search(r"```ini\n(\[Scenario\].*?)```", manual, re.DOTALL)[1])
        before = sorted((self.folder / "f").rglob("*"))
        result = self.lutra("sim", "f/hunt.ini", "--out", "out")
        self.assertNotIn("disagrees", result.stdout + result.stderr)
        self.assertEqual(sorted((self.folder / "f").rglob("*")), before)
        logged = next((self.folder / "out/ntnu-otter-03").rglob("Config.ini"))
        self.assertIn("Battery Packs = 2", logged.read_text())
        line = self.add("[Set boats Supervisors.Grounding]\nBraking = soon\n")
        self.assertIn(f"fleet.ini:{line + 1}: ", self.lutra("sim", "f/hunt.ini", "--out", "out", code=2).stderr)


@needs_namespace
class Rehearsal(FleetCase):
    @unittest.skipUnless(shutil.which("chromium") or "CHROMIUM" in os.environ, "Chromium is missing")
    def test_three_boats_are_on_the_page_and_hunt(self):
        result = subprocess.run(["node", ROOT / "tests/browser/fleet.test.js"], capture_output=True, text=True,
                                timeout=900)
        self.assertEqual(result.returncode, 0, result.stdout[-20000:] + result.stderr)

    def test_it_leaves_the_real_set_up_alone_and_no_process_behind(self):
        self.write("f/fleet.ini",
                   "[Fleet]\nMesh = true\n[Station quay]\nAddress = 192.0.2.1\n[Boat kari]\n[Boat ola]\n")
        self.lutra("fleet", "export", "f", "kari", "before")
        token = self.lutra("user", "token", "script", "-c", "before/vessel.ini", "-V", "quay", "--data",
                           "f/quay").stdout.strip()
        with socket.create_server(("127.0.0.1", 8080)):
            self.assertIn("port 8080 is in use", self.lutra("fleet", "run", "f", code=2).stderr)

        def ask(path, body=None):
            request = urllib.request.Request("http://127.0.0.1:8181/api/" + path, body and json.dumps(body).encode(),
                                             {"Authorization": "Bearer " + token})
            with urllib.request.urlopen(request) as answer:
                return json.load(answer)

        output = self.folder / "output.txt"
        with output.open("w") as file, subprocess.Popen([LUTRA, "fleet", "run", "f", "--port", "8181"],
                                                        cwd=self.folder, stdout=file, stderr=file) as run:
            try:
                for text in ("console is at", "the link to kari is up", "the link to ola is up"):
                    self.wait_for(lambda: text in output.read_text())
                self.assertIn("is in use", self.lutra("fleet", "run", "f", code=2).stderr)
                self.lutra("link", "status")
                self.assertEqual(sorted(each["name"] for each in ask("fleet")["systems"]), ["kari", "ola", "quay"])
                processes = dict(re.findall(r"(\w+) runs as process (\d+)", output.read_text()))
                os.kill(int(processes["ola"]), signal.SIGKILL)
                self.wait_for(lambda: "ola has ended" in output.read_text())
                ask("orders", {"to": "kari", "order": "set", "task": "Failsafes", "values": {"Home": "63.45,10.37"},
                               "save": True})
                self.wait_for((self.folder / "f/kari/db/kari/kari-saved.ini").exists)
            finally:
                run.kill()
        self.wait_for(lambda: "Stopped." in (self.folder / "f/kari/output.txt").read_text())
        self.wait_for(lambda: "Stopped." in output.read_text())
        with subprocess.Popen([LUTRA, "fleet", "run", "f"], cwd=self.folder, stdout=subprocess.PIPE,
                              stderr=subprocess.DEVNULL, text=True) as again:
            first_line = again.stdout.readline()
            again.terminate()
        self.assertIn("runs as process", first_line)
        listed = subprocess.check_output("git init -q && git ls-files -o --exclude-standard", shell=True,
                                         cwd=self.folder / "f", text=True)
        self.assertEqual(listed.split(), ["fleet.ini", "ids.txt"])
        self.lutra("fleet", "export", "f", "kari", "after")
        self.assertEqual(subprocess.run(["diff", "-r", "before", "after"], cwd=self.folder).returncode, 0)
