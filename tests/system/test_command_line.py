import re
import subprocess
import sys
import xml.etree.ElementTree as ElementTree

from support import DATA, ROOT, Case, needs_data, offline


@offline
class CommandLine(Case):
    def test_every_command_has_help_with_an_example(self):
        for command in ("", "check", "tasks", "new-task", "sim", "replay", "send", "listen", "probe",
                        "log", "log info", "log export", "log track"):
            self.assertIn("Example:", self.lutra(*command.split(), "--help").stdout)
        self.assertIn("did you mean 'check'", self.lutra("chek", code=2).stderr)

    def test_our_profiles_have_no_findings(self):
        for config in [*(ROOT / "vehicles").glob("ntnu-otter-*.ini"), *(ROOT / "user/etc").glob("*.ini")]:
            for profile in ("Simulation", "Hardware"):
                self.assertIn("0 errors, 0 warnings", self.lutra("check", "-c", config.stem, "-p", profile).stdout)

    @needs_data
    def test_the_real_configurations_have_only_notes(self):
        for file in DATA.glob("otter-config/20*/etc/ntnu-otter-*.ini"):
            for profile in ("Simulation", "Hardware", "StratoPi"):
                self.assertIn("0 errors, 0 warnings", self.lutra("check", "-c", file, "-p", profile).stdout)

    def test_check_tells_findings_from_bad_input(self):
        check = ["check", "-c", "ntnu-otter-01", "-p", "Simulation"]
        self.assertIn("did you mean 'Local Port'",
                      self.lutra(*check, "--set", "[Transports.UDP] Local Prot = 1", code=1).stdout)
        self.lutra(*check, "--set", "[Transports.UDP] Local Port = -1", code=2)
        self.assertIn("Local Port", self.lutra(*check[1:], "--set", "[Transports.UDP] Local Port = x", code=2).stderr)
        self.assertIn("did you mean 'ntnu-otter-01'", self.lutra(*check, "-V", "ntnu-oter-01", code=2).stderr)
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_the_printed_configuration_is_one(self):
        merged = self.lutra("check", "-c", "ntnu-otter-01", "--print",
                            "--set", "[A] k = 1, 2", "--set", "[A] k+ = 3").stdout
        self.assertIn("[A]\nk = 1, 2, 3\n", merged)
        self.write("own/merged.ini", merged)
        self.assertEqual(self.lutra("check", "-d", "own", "-c", "merged", "--print").stdout, merged)

    def test_parameters_are_exported_for_neptus(self):
        self.lutra("-c", "ntnu-otter-02", "-X", "params")
        config = ElementTree.parse(self.folder / "params/ntnu-otter-02.en_US.xml").getroot()
        self.assertEqual((config.get("format"), config.get("system")), ("1", "ntnu-otter-02"))
        gains = config.find("section[@name='Autopilot']/param[@name='Yaw PID Gains']")
        self.assertEqual([gains.findtext(tag) for tag in ("type", "default", "size", "scope", "visibility")],
                         ["list:real", "3, 0, 1.7", "3", "global", "developer"])
        self.assertEqual(config.find("section[@name='Plan Database']/param[@name='DB Path']").get("editable"), "false")

    def test_neptus_knows_each_vessel_by_its_id(self):
        ids = dict(re.findall(r"(\S+) = 0x(\w+)", (ROOT / "etc/addresses.ini").read_text()))
        definitions = [ElementTree.parse(path) for path in (ROOT / "vehicles").glob("*.nvcl")]
        self.assertEqual({system.findtext("properties/id"): system.findtext(".//imc-id").replace(":", "")
                          for system in definitions}, ids)

    def test_the_reference_is_current(self):
        self.assertEqual(self.lutra("tasks", "--reference").stdout, (ROOT / "docs/reference/tasks.md").read_text(),
                         "run ./dev format")
        self.assertIn("ILOS Lookahead Distance", self.lutra("tasks", "Control.Path.ILOSOtter").stdout)

    def test_the_check_of_includes_finds_a_breach(self):
        self.write("src/base/CMakeLists.txt", "lutra_part(base FLOOR 0 USES runtime)")
        self.write("src/base/a.cpp", '#include "imc/codec.hpp"\nstd::thread t;')
        self.write("src/runtime/CMakeLists.txt", "lutra_part(runtime FLOOR 3 USES base)")
        result = subprocess.run([sys.executable, ROOT / "cmake/check_includes.py", self.folder],
                                capture_output=True, text=True)
        self.assertEqual(result.returncode, 1)
        for expected in ("may not use runtime", "cycle", "a.cpp:1: includes from imc", "a.cpp:2: threads"):
            self.assertIn(expected, result.stderr)
