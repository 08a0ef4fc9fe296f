"""Files that were written for DUNE, and name hardware and tasks that Lutra does not have."""

import json
import math
from pathlib import Path

from support import DATA, ROOT, Case, needs_data, needs_namespace, offline

LSTS_OTTER = DATA / "otter-config/lsts/etc/otter.ini"

# The shipped Otter, with the traits of LSTS's.
OWN_FILE = f"""
[Require {ROOT}/vehicles/ntnu-otter-01.ini]
[General]
Recovery Plan = dislodge
[Navigation.General.GPSNavigation]
Entity Label - Yaw = AHRS
Entity Label - IMU = AHRS
[Sensors.LIMU]
Enabled = Hardware
Entity Label = AHRS
[Simulators.IMU/AHRS]
Enabled = Simulation
Entity Label = AHRS
Standard Deviation - Euler Angles = 0.05
[Monitors.Servos]
Enabled = Always
[Maneuver.Multiplexer]
Loiter -- Minimum Radius = 1.0
StationKeeping -- Minimum Radius = 2.0
Entity Label -- YoYo = YoYo Maneuver
YoYo -- Check Path Errors = false
"""


@offline
class Checking(Case):
    def check(self, file: Path, profile: str, code: int) -> str:
        return self.lutra("check", "-c", file, "-p", profile, code=code).stdout

    def test_what_is_for_other_hardware_is_named_and_skipped(self) -> None:
        file = self.write("own.ini", OWN_FILE)
        simulated, real = self.check(file, "Simulation", 0), self.check(file, "Hardware", 0)
        self.assertIn("note: [Monitors.Servos] is skipped: it is for hardware that Lutra does not drive", simulated)
        self.assertNotIn("AHRS", simulated)
        self.assertIn("note: [Sensors.LIMU] is skipped: Lutra does not drive that attitude sensor", real)

    def test_a_maneuver_that_lutra_lacks_is_named(self) -> None:
        file = self.write("own.ini", OWN_FILE + "[Maneuver.CoverArea]\nEnabled = Always\n"
                          "[Maneuver.FollowSistem]\nEnabled = Always")
        report = self.check(file, "Simulation", 1)
        self.assertIn("warning: [Maneuver.CoverArea] is skipped: Lutra lacks the maneuver CoverArea", report)
        self.assertIn("'YoYo -- Check Path Errors' have no effect: Lutra lacks the maneuver YoYo", report)
        self.assertIn("did you mean 'Maneuver.FollowSystem'", report)

    def test_a_watched_entity_that_nothing_has_is_a_warning(self) -> None:
        file = self.write("own.ini", OWN_FILE + "[Monitors.Entities]\nDefault Monitoring -- Hardware = AHRS")
        self.check(file, "Simulation", 0)
        self.assertIn("warning: [Monitors.Entities] 'Default Monitoring -- Hardware' names AHRS, which no task has, "
                      "so no plan will start", self.check(file, "Hardware", 1))

    @needs_data
    def test_all_that_lsts_otter_names_is_known(self) -> None:
        for profile, expected in (("Simulation", ["VehicleFormation"]),
                                  ("Hardware", ["VehicleFormation", "Motor Controller"])):
            warnings = [line for line in self.check(LSTS_OTTER, profile, 1).splitlines() if ": warning: " in line]
            self.assertEqual(len(warnings), len(expected), warnings)
            for words, warning in zip(expected, warnings):
                self.assertIn(words, warning)


@needs_namespace
class Sailing(Case):
    def sail_north(self, file: Path) -> None:
        """Has a real process sail to a waypoint 12 m north, and checks where the simulated hull ends."""
        with self.vessel(config=file) as vessel:
            def latest(name: str) -> dict:
                return self.lines("listen", *vessel.address, "--types", name, "--count", 1)[0]["fields"]

            self.wait_for(lambda: latest("PlanControlState")["state"] == 1)
            start = latest("SimulatedState")
            goal = {"type": "Goto", "fields": {"lat": start["lat"] + 12 / 6.37e6, "lon": start["lon"], "speed": 1.5}}
            self.lutra("send", *vessel.address, "PlanControl", "op=start", "plan_id=north", f"arg={json.dumps(goal)}")
            self.wait_for(lambda: latest("PlanControlState")["last_outcome"] == 1)
            end = latest("SimulatedState")
        self.assertLess(math.hypot(end["x"] - 12, end["y"]), 6)
        self.assertIn("[Monitors.Servos] is skipped", (self.folder / "output.txt").read_text())

    def test_a_file_with_dunes_traits_sails_a_plan(self) -> None:
        self.sail_north(self.write("own.ini", OWN_FILE))

    @needs_data
    def test_lsts_otter_sails_a_plan(self) -> None:
        self.sail_north(LSTS_OTTER)
