import csv
import json
import math
import xml.etree.ElementTree as ElementTree

from support import DATA, ROOT, Case, needs_data, offline

SMALL = "[Scenario]\nDuration = 30\n[Vessel ntnu-otter-01]\n[Plan p]\n1 = Goto north=99 speed=1\n"


@offline
class Simulation(Case):
    def files(self, name):
        return {path.relative_to(self.folder / name): path.read_bytes()
                for path in (self.folder / name).rglob("*") if path.is_file()}

    def test_a_shore_station_stays_where_it_is_in_a_current(self):
        self.write("tide.ini", "[Scenario]\nDuration = 20\n[World]\nCurrent = 0, 1\n[Vessel lutra-shore]\n")
        self.lutra("sim", "tide.ini", "--out", "o")
        with open(self.folder / "o/truth.csv") as file:
            self.assertEqual(len({row["lon"] for row in csv.DictReader(file)}), 1)

    def test_no_hull_weaves_at_its_top_speed(self):
        self.write("s.ini", "[Scenario]\nDuration = 70\n[World]\nGNSS Noise = 0.5\n[Vessel ntnu-otter-01]\n"
                            "[Plan p]\n1 = Goto north=-800 east=1000 speed=2.4\n[Events]\ngo = 5 all start p\n")
        for seed in (2, 3, 11):
            with self.subTest(seed=seed):
                self.lutra("sim", "s.ini", "--seed", seed, "--out", "o")
                rpms = [line["fields"]["value"] for line in self.messages("o/ntnu-otter-01", "Rpm")]
                self.assertGreater(min(rpms[len(rpms) // 2:-10]), 600)

    def test_every_shipped_scenario_meets_its_expectations(self):
        # The long ones are swept by hand, with --seeds.
        by_hand = ("season", "relief", "smolt", "smolts", "census", "census-wide",
                   "whole-seconds-solo", "whole-seconds-pair")
        for scenario in (ROOT / "etc/scenarios").glob("*.ini"):
            if scenario.stem in by_hand:
                continue
            for seed in (1,) if scenario.stem in ("fish-hunt", "fish-dropout", "zones") else (1, 2, 3):
                with self.subTest(scenario=scenario.stem, seed=seed):
                    self.assertIn("ok ", self.lutra("sim", scenario.stem, "--seed", seed).stdout)

    def test_a_few_voyages_with_random_faults_break_no_promise(self):
        for scenario, seeds in (("voyage", "1..12"), ("voyage-fleet", "1..2")):
            self.assertIn("held to all ten", self.lutra("sim", scenario, "--random-faults", "--seeds", seeds).stdout)
            self.assertEqual([path.name for path in (self.folder / "sim-out" / scenario).iterdir()], ["promises.csv"])

    def test_a_broken_promise_is_shrunk_to_a_scenario_that_breaks_it_again(self):
        self.write("s.ini", SMALL.replace("= 30", "= 300") + "[Set all Simulators.Hydrophone]\nTags = 7\n")
        found = self.lutra("sim", "s.ini", "--random-faults", "--seeds", "3..40", "--stop-at-first", "-j", 1,
                           "--set", "[Transports.Logging] Enabled = Never", "--out", "o", code=1).stdout
        self.assertIn("lutra sim o/seed-3.ini --seed 3", found)
        self.assertIn("0 of 1 cases broke no promise", found)
        self.assertIn("drawn fault 1", (self.folder / "o/seed-3/drawn.ini").read_text())
        smallest = (self.folder / "o/seed-3.ini").read_text()
        self.assertNotIn("drawn fault 1", smallest)
        self.assertNotIn("Duration = 300", smallest)
        self.assertIn("kept is broken at", self.lutra("sim", "o/seed-3.ini", "--seed", 3, code=1).stdout)

    def test_random_faults_need_a_boat(self):
        self.write("s.ini", "[Scenario]\nDuration = 20\n[Vessel lutra-shore]\n")
        self.assertIn("needs a scenario with a boat", self.lutra("sim", "s.ini", "--random-faults", code=2).stderr)

    def test_a_seed_decides_every_byte(self):
        for out, seed in (("a", 5), ("b", 6), ("b", 5), ("c", 6)):
            self.lutra("sim", "faults", "--seed", seed, "--out", out)
        self.assertEqual(self.files("a"), self.files("b"))
        first, other = self.files("a"), self.files("c")
        for path in first:
            if path.name in ("truth.csv", "Data.lsf.gz"):
                self.assertNotEqual(first[path], other.get(path))

    def test_the_figure_follows_from_the_truth_file(self):
        self.write("s.ini", SMALL.replace("= 30", "= 100") + "[World]\nCurrent = 0, 0.3\n[Events]\ngo = 2 all start p\n"
                   "[Set all Control.Path.ILOS]\nCourse Control = false\n")
        self.lutra("sim", "s.ini", "--out", "o")
        with open(self.folder / "o/truth.csv") as file:
            rows = list(csv.DictReader(file))
        self.assertEqual([int(row["time"]) for row in rows], list(range(1780308000, 1780308101)))
        points = [((float(row["lat"]) - 63.447) * 111463, (float(row["lon"]) - 10.365) * 49897) for row in rows]
        errors = [east - points[2][1] * (1 - north / 99) for north, east in points if 10 < north < 89]
        figure = json.loads((self.folder / "o/report.json").read_text())["figures"]["cross_track_rms_m"]
        self.assertGreater(figure, 1)
        # The file has one sample in five of those that the figure takes.
        self.assertAlmostEqual(figure, math.sqrt(sum(error ** 2 for error in errors) / len(errors)), delta=0.1)
        self.assertTrue(ElementTree.parse(self.folder / "o/tracks.svg").findall("{*}polyline"))

    def test_an_expectation_fails_when_missed_or_not_measured(self):
        self.write("s.ini", SMALL + "[Expectations]\ncross_track_rms_m = at most 1\nsailed_m = from 5 to 9\n")
        self.assertEqual(self.lutra("sim", "s.ini", code=1).stdout.count("FAIL"), 2)
        self.lutra("sim", "harbour", "--set", "[Control.ASV.HeadingAndSpeed] Maximum Thrust Actuation = 0", code=1)

    def test_mistakes_are_named_with_their_line(self):
        for text, expected in (
                ("[World]\nCurent = 0, 1", "s.ini:7: [World] has no key 'Curent'; did you mean 'Current'?"),
                ("[Events]\na = 5 all gnss of", "s.ini:7: a: 'of' is neither on nor off"),
                ("[Events]\na = 5 ntnu-oter-01 stop", "did you mean 'ntnu-otter-01'?"),
                ("[World]\nWaves = 9, 0", "s.ini:7: Waves: waves are from 0 to 2 m high"),
                ("[Shoal bank]\nDepth = 1", "s.ini:6: a shoal needs At"),
                ("[Events]\na = 50 all stop", "outside the scenario"),
                ("2 = Goto north=5", "s.ini:6: 2: its speed is 0"),
                ("[Expectations]\nsailed = 3", "did you mean 'sailed_m'?"),
                ("[Set all Plan.Engine]\nCompute Progress = 7", "s.ini:7: [Plan.Engine] Compute Progress")):
            self.write("s.ini", SMALL + text)
            self.assertIn(expected, self.lutra("sim", "s.ini", code=2).stderr)

    def test_real_logs_are_never_replaced(self):
        kept = self.write("log/ntnu-otter-01/20260101/120000/Data.lsf", "precious")
        self.assertIn("not written by a simulation", self.lutra("sim", "harbour", "--out", "log", code=2).stderr)
        self.assertTrue(kept.exists())

    def test_vessels_hear_each_other_on_the_simulated_network(self):
        self.write("s.ini", SMALL + "[Vessel ntnu-otter-02]\n[Set all General]\nNetwork Interfaces = eth0\n")
        self.lutra("sim", "s.ini", "--out", "o")
        self.assertEqual({line["src"] for line in self.messages("o/ntnu-otter-01", "Announce")}, {0x2810, 0x2811})

    def test_replay_through_navigation_gives_the_estimates_again(self):
        self.lutra("sim", "harbour", "--out", "o")
        flags = ["-c", "ntnu-otter-01", "--tasks", "Navigation.General.GPSNavigation",
                 "--types", "GpsFix,EulerAngles,AngularVelocity"]
        first = [(line["time"], line["fields"]) for line in self.messages("o/ntnu-otter-01", "EstimatedState")]
        self.assertGreater(len(first), 4000)
        self.lutra("replay", "o/ntnu-otter-01", *flags, "--out", "again")
        for lines in (self.lines("replay", "o/ntnu-otter-01", *flags), self.messages("again", "EstimatedState")):
            again = [(line["time"], line["fields"]) for line in lines if line["type"] == "EstimatedState"]
            self.assertTrue(again == first)
        changed = self.lines("replay", "o/ntnu-otter-01", *flags,
                             "--set", "[Navigation.General.GPSNavigation] Acceleration Noise = 0.05")
        self.assertNotIn(first[2000][1], [line["fields"] for line in changed])

    @needs_data
    def test_the_real_configurations_sail_the_harbour(self):
        harbour = (ROOT / "etc/scenarios/harbour.ini").read_text().replace("= 420", "= 700").replace("1.0", "2.0")
        for year, name in ((2020, "ntnu-otter-04"), (2024, "ntnu-otter-01")):
            file = DATA / f"otter-config/{year}/etc/{name}.ini"
            # In a scenario, the drivers of the Hardware profile meet the emulators.
            for profile in ("Simulation", "StratoPi", "Hardware"):
                self.write("s.ini", harbour.replace("ntnu-otter-01", name)
                           + f"[Vessel {name}]\nConfiguration = {file}\nProfiles = {profile}")
                self.lutra("sim", "s.ini")
