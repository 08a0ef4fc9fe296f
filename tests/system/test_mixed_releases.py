"""Real processes of this release and of 0.1 in one fleet. LUTRA_0_1 names the program of 0.1; see CONTRIBUTING.md."""

import collections
import json
import os
import subprocess
import time
import unittest
import urllib.error
import urllib.request

from support import LUTRA, ROOT, Case, keys, needs_namespace

OLD, NEW = os.environ.get("LUTRA_0_1"), LUTRA
SHORE = "lutra-shore"
BOATS = FIRST, SECOND, THIRD = [f"ntnu-otter-0{number}" for number in (1, 2, 3)]
IDS = dict(zip(BOATS, range(0x2810, 0x2813)))
AREA = [{"lat": 65, "lon": 5}, {"lat": 65.01, "lon": 5}, {"lat": 65, "lon": 5.01}]
SHEET = f"[General] Tag Sheet = {ROOT}/etc/examples/tags.csv"


@needs_namespace
@unittest.skipUnless(OLD, "LUTRA_0_1 names no program of release 0.1")
class MixedFleet(Case):
    def setUp(self):
        super().setUp()
        self.processes = {}
        self.by_mesh = False
        self.lutra("keygen", "fleet.key")
        self.token = subprocess.run([OLD, "user", "token", "kari", "--role", "operator"], cwd=self.folder, check=True,
                                    capture_output=True, text=True).stdout.strip()

    def mesh_keys(self, place):
        """The systems stand in a line, so that each passes on the frames of those beyond it."""
        neighbours = ", ".join(f"127.0.0.1:{6200 + other}" for other in (place - 1, place + 1))
        return [f"[Transports.Mesh] {text}" for text in (
            "Enabled = Always", "Radio = UDP", "Key File = fleet.key", f"Port = {6200 + place}", "Interfaces = lo",
            f"Addresses = {neighbours}", f"Gateway = {place == 0}")]

    def start(self, name, program, *settings):
        place = [SHORE, *BOATS].index(name)
        settings = [*settings, "[General] Chart = fjord", *(self.mesh_keys(place) if self.by_mesh else [])]
        settings += [f"[Link Peer {peer}] Key File = fleet.key" for peer in (BOATS if name == SHORE else [SHORE])]
        if name != SHORE:
            settings += [f"[Link Peer {SHORE}] Address = {'mesh' if self.by_mesh else 'localhost'}",
                         f"[Transports.UDP] Local Port = {6100 + 10 * place}",
                         f"[Transports.HTTP] Port = {8100 + 10 * place}",
                         f"[Simulators.GPS] Initial Position = 65.002, {5 + 0.001 * place}",
                         f"[Simulators.Hydrophone] Tags = {7 if name == SECOND else 200}",
                         "[Simulators.Hydrophone] Ping Period = 3"]
        output = self.enterContext((self.folder / f"{name}.txt").open("a"))
        process = self.enterContext(subprocess.Popen([program, "-c", name, "-p", "Simulation", *keys(*settings)],
                                                     cwd=self.folder, stderr=output))
        self.addCleanup(process.kill)
        self.processes[name] = process

    def stop(self, name):
        self.processes[name].terminate()
        self.assertEqual(self.processes[name].wait(), 0)

    def api(self, path, body=None):
        request = urllib.request.Request(f"http://127.0.0.1:8080/api/{path}", body and json.dumps(body).encode(),
                                         {"Authorization": f"Bearer {self.token}"})
        time.sleep(0.2)
        try:
            with urllib.request.urlopen(request) as answer:
                return json.load(answer)
        except urllib.error.HTTPError as error:
            return json.load(error)
        except urllib.error.URLError:
            return {}

    def shown(self, name):
        return next((each for each in self.api("fleet").get("systems", []) if each["name"] == name), {})

    def wait_until_ready(self, *names):
        for name in names:
            self.wait_for(lambda: self.shown(name).get("mode") == "service")

    def order(self, to, kind, **members):
        """By boat: "accepted", or else why not."""
        entries = self.api("orders", {"to": to, "order": kind, **members})
        if "error" in entries:
            return {to: entries["error"]}
        self.wait_for(lambda: all(self.api(f"orders/{each['id']}")["state"] != "sent" for each in entries))
        ended = [self.api(f"orders/{each['id']}") for each in entries]
        return {each["to"]: each["state"] if each["state"] == "accepted" else each["info"] for each in ended}

    def obey(self, to, kind, **members):
        self.assertEqual(self.order(to, kind, **members), dict.fromkeys(BOATS if to == "all" else to, "accepted"))

    def logged(self, system, types, source):
        logs = self.folder / "log" / system
        result = subprocess.run([NEW, "log", "export", logs, "--format", "jsonl", "--types", types],
                                capture_output=True, text=True)
        return [each for each in map(json.loads, result.stdout.splitlines()) if each["src"] == IDS[source]]

    def expect_ashore(self, boat, types="TBRFishTag"):
        """All that the boat has logged so far must come into the station's log, once."""
        def counted(system):
            return collections.Counter(json.dumps([each["type"], each["time"], each["fields"]])
                                       for each in self.logged(system, types, boat))

        sent = self.wait_for(lambda: counted(boat))
        self.wait_for(lambda: time.sleep(1) or not sent - counted(SHORE))
        self.assertEqual(set(counted(SHORE).values()), {1})
        return len(sent)

    def hunt_together(self, **members):
        """The second boat runs another release than its mates, and knows of the tag only from them."""
        def state(boat, source):
            time.sleep(1)
            return next((each["fields"] for each in reversed(self.logged(boat, "HuntState", source))), {})

        self.obey("all", "hunt", tags=[200], area=AREA, interval_s=5, go_home=True, **members)
        for boat, mate in ((FIRST, SECOND), (SECOND, FIRST), (SECOND, THIRD), (THIRD, SECOND)):
            self.wait_for(lambda: state(boat, mate).get("tag") == 200)
            self.assertEqual(state(boat, mate)["hunt"], state(boat, boat)["hunt"])
            self.assertTrue(self.logged(boat, "TBRFishTag", mate))

    def sail_with_a_new_station(self):
        self.start(SHORE, NEW)
        for name, program in zip(BOATS, (OLD, NEW, OLD)):
            self.start(name, program)
        self.wait_until_ready(*BOATS)
        self.obey([FIRST, SECOND], "go", lat=64.998, lon=5.006)
        self.wait_for(lambda: all("home" in self.shown(name) for name in (FIRST, SECOND)))
        for kind in ("hold", "return"):
            outcomes = self.order("all", kind)
            self.assertEqual([outcomes[FIRST], outcomes[SECOND]], ["accepted"] * 2)
            self.assertRegex(outcomes[THIRD], "disarmed|has not said where its home is")
        self.assertFalse(self.shown(THIRD)["armed"])

        census = self.order("all", "census", area=AREA)
        self.assertEqual(census[SECOND], "accepted")
        self.assertEqual(census[FIRST], f"{FIRST} runs release 0.1, which cannot take a census")
        self.assertIn("only by number", self.order(THIRD, "hunt", tags=["S256-200"], area=AREA)[THIRD])

        corners = [{"lat": corner["lat"] - 0.02, "lon": corner["lon"]} for corner in AREA]
        zones = self.api("zones", {"area": [], "keep_outs": [{"name": "divers", "corners": corners}]})
        self.assertNotIn("error", zones)
        self.wait_for(lambda: [boat["state"] for boat in self.api("zones")["boats"]] == ["unable", "has", "unable"])

        self.hunt_together(duration_s=3600)
        self.wait_for(lambda: [boat["takes_part"] for boat in self.api("fleet")["hunts"][0]["boats"]] == [True] * 3)
        change = self.order("all", "change-hunt", tags=[200, 201])
        self.assertEqual(change[SECOND], "accepted")
        self.assertIn("cannot change a hunt", change[FIRST])
        self.wait_for(lambda: self.api("fleet")["hunts"][0]["tags"] == ["200", "201"])
        self.obey([FIRST], "join-hunt")
        self.wait_for(lambda: [boat["is_behind"] for boat in self.api("fleet")["hunts"][0]["boats"]] ==
                      [False, False, True])
        self.wait_for(lambda: sorted(fish["tag"] for fish in self.api("fleet")["fish"]) == ["S256-200", "S256-7"])
        self.finish()

    def sail_with_an_old_station(self):
        self.start(SHORE, OLD)
        for name, program in zip(BOATS, (NEW, OLD, NEW)):
            self.start(name, program)
        self.wait_until_ready(*BOATS)
        self.obey("all", "go", lat=64.998, lon=5.006)
        self.wait_for(lambda: all("home" in self.shown(name) for name in BOATS))
        self.obey("all", "hold")
        self.hunt_together()
        self.obey("all", "return")
        # A boat that was near its home has already arrived, and would have no plan to stop.
        self.obey("all", "hold")
        self.finish()

    def finish(self):
        self.obey("all", "stop")
        self.obey("all", "abort")
        self.wait_for(lambda: not any(self.shown(name)["armed"] for name in BOATS))
        for boat in BOATS:
            self.expect_ashore(boat)

    def test_a_new_station_over_the_link(self):
        self.sail_with_a_new_station()

    def test_a_new_station_over_the_mesh(self):
        self.by_mesh = True
        self.sail_with_a_new_station()

    def test_an_old_station_over_the_link(self):
        self.sail_with_an_old_station()

    def test_an_old_station_over_the_mesh(self):
        self.by_mesh = True
        self.sail_with_an_old_station()

    def test_spools_outlast_the_upgrade_of_either_end(self):
        def spool_with(program, *settings):
            before = len(self.logged(FIRST, "TBRFishTag", FIRST))
            self.start(FIRST, program, *settings)
            self.wait_for(lambda: time.sleep(1) or len(self.logged(FIRST, "TBRFishTag", FIRST)) > before + 2)

        spool_with(OLD)
        self.stop(FIRST)
        spool_with(NEW, SHEET)
        self.start(SHORE, OLD)
        # The old station knows neither of these types, but logs them for a later release to read.
        for types in ("TBRFishTag", "TagDescription", "TrackingSettings"):
            self.expect_ashore(FIRST, types)
        self.wait_for(lambda: self.api(f"systems/{FIRST}/links").get("fields", {}).get("peers", [{}])[0]
                      .get("fields", {}).get("spooled") == 0)
        self.stop(SHORE)
        time.sleep(5)
        self.start(SHORE, NEW)
        self.expect_ashore(FIRST)

    def test_a_boat_is_upgraded_under_a_running_station(self):
        self.start(SHORE, NEW)
        self.start(FIRST, OLD, *(f"[Supervisors.Preflight] {text}" for text in ("Enabled = Always",
                                                                                "Manual Items = hatch")))
        self.wait_until_ready(FIRST)
        self.obey([FIRST], "checklist", action="confirm", item="hatch")
        self.obey([FIRST], "checklist", action="override", note="a test")
        self.obey([FIRST], "hold")
        self.obey([FIRST], "abort")
        through = ("--vessel", "127.0.0.1:6002", "--to", FIRST)
        self.assertIn("runs release 0.1", self.lutra("preflight", *through, "--confirm", "hatch", code=1).stderr)
        self.assertIn("runs release 0.1", self.order(FIRST, "census", area=AREA)[FIRST])
        self.stop(FIRST)
        self.start(FIRST, NEW)
        self.wait_for(lambda: self.order(FIRST, "census", area=AREA) == {FIRST: "accepted"})
        self.expect_ashore(FIRST)
