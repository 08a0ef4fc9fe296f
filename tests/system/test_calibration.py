import csv
import gzip
import json
import math
import os
import re
from pathlib import Path
from xml.etree import ElementTree

from support import DATA, ROOT, Case, keys, needs_data, offline

BOAT = "ntnu-otter-01"
TRIAL = (ROOT / "etc/scenarios/sea-trial.ini").read_text().split("[Expectations]")[0]
# The round of the scenario `harbour`, once at each of three speeds, in other weather than the trial had.
LEGS = [f"Goto north={north} east={east} speed={speed}" for speed in (1, 1.5, 2)
        for north, east in ((120, 0), (160, 70), (90, 150), (-30, 130), (0, 20))]
COURSE = (f"[Scenario]\nDuration = 1600\n[World]\nCurrent = 0, 0.3\nWind = 3, 0\nGNSS Noise = 0.5\n[Vessel {BOAT}]\n"
          "[Events]\ngo = 3 all start round\n[Expectations]\narrived = 1\n[Plan round]\n"
          + "".join(f"{number} = {leg}\n" for number, leg in enumerate(LEGS, 1)))
BATTERY_WH = 4 * 915
METRES_PER_DEGREE = 111_470  # Of latitude, off Trondheim.
THROTTLES = range(10, 101, 10)
SPEEDS = ("speed=0.6", "speed=1", "speed=1.3", "speed=1.7", "speed=100 speed_units=percentage")


def hulls() -> range:
    first, last = os.environ.get("LUTRA_HULLS", "1..2").split("..")
    return range(int(first), int(last) + 1)


def scenario(seconds: float, plans: dict[int, str]) -> str:
    """In still water. Each plan has one step, and starts at its key."""
    return (f"[Scenario]\nDuration = {seconds}\n[Vessel {BOAT}]\n"
            + "".join(f"[Plan p{time}]\n1 = {step}\n[Events]\ne{time} = {time} all start p{time}\n"
                      for time, step in plans.items()))


class Trials(Case):
    def sail(self, text: str, out: str = "trial", seed: int = 1, *flags: str) -> dict[str, float]:
        self.lutra("sim", self.write("scenario.ini", text), "--seed", seed, "--out", out, *flags)
        return json.loads((self.folder / out / "report.json").read_text())["figures"]

    def refusal(self, *logs: str | Path) -> str:
        said = self.lutra("calibrate", *logs, "-o", "refused/c.ini", code=1).stderr
        self.assertFalse((self.folder / "refused").exists())
        return said


@offline
class DrawnHulls(Trials):
    """The truth is what the seed's hull does in the simulator. The boat's belief is what it predicts for a plan."""

    def sail_calibrated(self, text: str, seed: int) -> dict[str, float]:
        return self.sail(f"{text}\n[Vessel {BOAT}]\nConfiguration = {self.folder / 'boat.ini'}\n", "check", seed)

    def northings_m(self) -> list[float]:
        with open(self.folder / "check/truth.csv") as file:
            return [float(row["lat"]) * METRES_PER_DEGREE for row in csv.DictReader(file)]

    def predictions(self) -> list[tuple[float, ...]]:
        """Metres, seconds and percent of the batteries, for each plan."""
        return [tuple(float(re.match(r"Total=([\d.]+)", line["fields"][name])[1])
                      for name in ("distances", "durations", "fuel"))
                for line in self.messages(f"check/{BOAT}", "PlanStatistics")]

    def speed_errors(self, seed: int) -> list[float]:
        plans = {5 + 40 * i: f"Goto north=9000 east=0 speed={throttle} speed_units=percentage"
                 for i, throttle in enumerate(THROTTLES)}
        self.sail_calibrated(scenario(410, plans), seed)
        north_m = self.northings_m()
        return [metres / seconds / ((north_m[start + 40] - north_m[start + 15]) / 25) - 1
                for start, (metres, seconds, _) in zip(plans, self.predictions(), strict=True)]

    def energy_error(self, seed: int, speed: str) -> float:
        pace_mps = min(float(re.match(r"speed=([\d.]+)", speed)[1]), 2.4)
        truth = self.sail_calibrated(scenario(1000 // pace_mps, {4: f"Goto north=9000 east=0 {speed}"}), seed)
        (metres, _, percent), = self.predictions()
        return percent / 100 * BATTERY_WH / metres / (truth["energy_used_wh"] / truth["sailed_m"]) - 1

    def stopping_m(self, seed: int) -> float:
        self.sail_calibrated(scenario(45, {5: "Goto north=900 east=0 speed=100 speed_units=percentage",
                                           30: "CrashStop north=900 east=0 duration=9 speed=100"}), seed)
        north_m = self.northings_m()
        return max(north_m) - north_m[30]

    def test_drawn_hulls_are_calibrated_to_their_truth(self) -> None:
        self.write("boat.ini", f"[Require {ROOT}/vehicles/{BOAT}.ini]\n[Require calibration.ini]\n")
        for seed in hulls():
            with self.subTest(seed=seed):
                trial = self.sail(TRIAL, "trial", seed)
                summary = self.lutra("calibrate", f"trial/{BOAT}", "-o", "calibration.ini", "--force").stdout
                speed = self.speed_errors(seed)
                energy = [self.energy_error(seed, each) for each in SPEEDS]
                stopping_m = self.stopping_m(seed)
                allowed_m = float(re.search(r"will allow ([\d.]+) m", summary)[1])
                before_m = self.sail(COURSE, "check", seed)["cross_track_rms_m"]
                after_m = self.sail_calibrated(COURSE, seed)["cross_track_rms_m"]
                print(f"seed {seed}: trial {trial['route_time_s']:.0f} s within {trial['route_farthest_m']:.0f} m; "
                      f"speed {min(speed):+.1%} to {max(speed):+.1%}; energy {min(energy):+.1%} to {max(energy):+.1%}; "
                      f"stop {stopping_m:.1f} of {allowed_m} m; track {before_m:.3f} to {after_m:.3f} m")
                self.assertLessEqual(trial["route_time_s"], 1200)
                self.assertLessEqual(trial["route_farthest_m"], 100)
                self.assertLessEqual(max(map(abs, speed)), 0.1)
                self.assertLessEqual(max(energy), 0.2)
                self.assertGreaterEqual(min(energy), 0)
                self.assertLess(stopping_m, allowed_m)
                self.assertLessEqual(after_m, before_m)


@offline
class Calibrate(Trials):
    def test_a_limit_of_thrust_that_the_trial_had_is_kept(self) -> None:
        self.sail(TRIAL, "trial", 1, *keys("[Control.ASV.HeadingAndSpeed] Maximum Thrust Actuation = 0.8"))
        self.assertIn("limited to 0.8", self.lutra("calibrate", "trial", "-o", "c.ini").stdout)
        self.assertIn("\nMaximum Thrust Actuation = 0.8\n", (self.folder / "c.ini").read_text())

    def test_the_file_is_checked_and_plotted_and_replaces_nothing(self) -> None:
        self.sail(TRIAL)
        self.assertIn("simulated boat", self.lutra("calibrate", "trial").stdout)
        file = self.folder / f"{BOAT}-calibration.ini"
        self.write("boat.ini", f"[Require {ROOT}/vehicles/{BOAT}.ini]\n[Require {file.name}]\n")
        for profile in ("Simulation", "Hardware"):
            self.assertNotIn(file.name, self.lutra("check", "-c", "boat.ini", "-p", profile).stdout)
        for subject in ("speed", "energy", "braking", "steering"):
            plot = ElementTree.parse(self.folder / f"{file.stem}-{subject}.svg")
            self.assertTrue(plot.findall(".//{*}polyline"))

        first = file.read_text()
        file.write_text("mine")
        self.assertIn("is there already", self.lutra("calibrate", "trial", code=2).stderr)
        self.assertEqual(file.read_text(), "mine")
        self.lutra("calibrate", "trial", "trial", "--force")
        self.assertEqual(file.read_text(), first)
        self.write("other-speed.svg", "mine")
        self.assertIn("other-speed.svg", self.lutra("calibrate", "trial", "-o", "other.ini", code=2).stderr)
        self.assertFalse((self.folder / "other.ini").exists())
        self.lutra("calibrate", "trial", "-o", "plot.svg", code=2)
        self.lutra("calibrate", "nowhere", code=2)
        self.assertIn("no IMC messages", self.lutra("calibrate", "boat.ini", code=2).stderr)

        log, = self.folder.glob(f"trial/{BOAT}/*/*sea-trial/Data.lsf.gz")
        whole = gzip.decompress(log.read_bytes())
        (self.folder / "Data.lsf").write_bytes(whole[:len(whole) // 2])
        self.assertRegex(self.refusal("Data.lsf"), "(?s)speed table.*none near full throttle.*its log ends at the step")
        self.sail("[Scenario]\nDuration = 10\n[Vessel ntnu-otter-02]\n", "second")
        self.assertIn("both ntnu-otter-01 and ntnu-otter-02", self.refusal("trial", "second"))

    def test_a_trial_that_was_interrupted_and_resumed_is_calibrated(self) -> None:
        self.sail(TRIAL + "no fix = 250 all gnss off then 20 gnss on\nclock = 500 all clock-step -3600\n")
        self.lutra("calibrate", "trial", "-o", "c.ini")
        self.assertGreater((self.folder / "c.ini").read_text().count("# Log: "), 1)

    def test_other_sailing_cannot_tell_the_numbers(self) -> None:
        half = "east=0 speed=50 speed_units=percentage"
        for plans, cause in (({}, "any number: the boat is at rest"),
                             ({5: f"Goto north=300 {half}"}, "speed table.*both out and back"),
                             ({5: f"Goto north=300 {half}", 50: f"Goto north=-300 {half}"}, "only at 50 % throttle")):
            with self.subTest(cause):
                self.sail(scenario(110, plans))
                self.assertRegex(self.refusal("trial"), f"(?s){cause}.*'sea-trial' is in none of the logs")

    def test_a_log_without_power_readings_cannot_tell_the_energy(self) -> None:
        self.sail(TRIAL, "trial", 1, *keys(
            "[Transports.Logging] Transports = EstimatedState, EulerAngles, GpsFix, Rpm, SetThrusterActuation"))
        self.assertEqual(re.findall("Cannot tell (.*?):", self.refusal("trial")), ["the energy"])

    def test_a_dead_or_fouled_motor_is_named(self) -> None:
        for fault in ("port-motor off", "foul starboard"):
            with self.subTest(fault):
                self.sail(TRIAL + f"fault = 190 all {fault}\n[Scenario]\nDuration = 260\n")
                self.assertRegex(self.refusal("trial"), "dead or fouled")

    @needs_data
    def test_the_log_of_another_kind_of_vehicle_is_refused(self) -> None:
        self.assertIn("no orders to two thrusters", self.refusal(DATA / "logs"))


@offline
class SeaTrial(Trials):
    def test_the_trial_keeps_to_its_box_and_its_time_in_a_strong_current(self) -> None:
        for current in ("0.5, 0", "0, 0.5"):
            with self.subTest(current):
                figures = self.sail(TRIAL + f"[World]\nCurrent = {current}\nWind = 0, 0\n", "trial", 3)
                self.assertLessEqual(figures["route_time_s"], 1200)
                self.assertLessEqual(figures["route_farthest_m"], 100)

    def test_stop_and_abort_end_the_trial(self) -> None:
        for order in ("stop", "abort"):
            with self.subTest(order):
                figures = self.sail(TRIAL + f"end = 60 all {order}\n[Scenario]\nDuration = 120\n")
                self.assertTrue(math.isclose(figures["last_thrust_s"], 60, abs_tol=1.5))
                self.assertIn("The trial was cut off: it ended at the step", self.refusal("trial"))

    def test_a_text_command_starts_the_trial_but_not_across_land(self) -> None:
        for start, outcome in (("0, 0", "starting the plan 'sea-trial'"), ("20, 1050", "'sea-trial' is refused")):
            with self.subTest(start):
                self.sail(f"[Scenario]\nDuration = 30\n[World]\nChart = fjord\n[Vessel {BOAT}]\nStart = {start}\n"
                          "[Events]\ngo = 10 all send TextMessage text=sea-trial\n")
                self.assertIn(outcome, "".join(file.read_text() for file in self.folder.glob("trial/**/Output.txt")))
