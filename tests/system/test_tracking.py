import bisect
import csv
import io
import json
import math
import re
import shutil
import statistics
from xml.etree import ElementTree

from support import DATA, ROOT, Case, needs_data, offline

RECEIVERS = {"1": (0, 0), "2": (100, 0), "3": (100, 90), "4": (-10, 80)}
PLACES = "receiver,x,y\n" + "".join(f"{name},{x},{y}\n" for name, (x, y) in RECEIVERS.items())
TABLES = ("--receivers", "r.csv", "--sound-speed", 1480)
BUOY = "[Scenario]\nDuration = 60\n[Vessel ntnu-otter-01]\n"


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def swim(time):
    return 20 + 0.4 * time, 30


def arrivals():
    """The receiver and time of each, for twenty pings."""
    for sent in (7 * ping + ping * ping % 3 for ping in range(20)):
        for name, place in RECEIVERS.items():
            yield name, sent + math.dist(place, swim(sent)) / 1480


def errors(fixes, truth):
    """The distances to a track of (time, x, y), in order."""
    times = [point[0] for point in truth]
    found = []
    for time, *place in fixes:
        if 0 < (after := bisect.bisect(times, time)) < len(truth):
            share = (time - times[after - 1]) / (times[after] - times[after - 1])
            ends = zip(truth[after - 1][1:], truth[after][1:])
            found.append(math.dist(place, [a + share * (b - a) for a, b in ends]))
    return sorted(found)


def in_metres(row):
    return float(row["time"]), (float(row["lon"]) - 10.365) * 49897, (float(row["lat"]) - 63.447) * 111463


@offline
class Tables(Case):
    def setUp(self):
        super().setUp()
        self.write("r.csv", PLACES)
        self.write("a.csv", "receiver,toa_s\n" + "".join(f"{name},{time:.6f}\n" for name, time in arrivals()))

    def test_one_row_for_each_ping_at_its_time_of_sending(self):
        output = self.lutra("track", "a.csv", *TABLES).stdout
        self.assertEqual(output.splitlines()[0], "time,x,y,sigma_m,receivers")
        rows = rows_of(output)
        self.assertEqual([row["receivers"] for row in rows], ["4"] * 20)
        self.assertAlmostEqual(float(rows[-1]["time"]), 134, delta=0.001)
        self.assertLess(math.dist((float(rows[-1]["x"]), float(rows[-1]["y"])), swim(134)), 0.1)
        self.lutra("track", "a.csv", *TABLES, "--max-sigma", 0.001, code=1)

    def test_a_table_as_a_spreadsheet_saves_it_reads_the_same(self):
        lines = [f"{time:.6f};note;00{name}".replace(".", ",") for name, time in arrivals()]
        text = "\r\n".join(["Arrivals at each receiver", "", "TOA (s);Remark; Receiver ", *reversed(lines), ";;", ""])
        (self.folder / "b.csv").write_bytes(text.encode("utf-16"))
        self.assertEqual(self.lutra("track", "b.csv", *TABLES).stdout, self.lutra("track", "a.csv", *TABLES).stdout)

    def test_iso_dates_and_a_row_of_sums(self):
        lines = [f"{name},2026-06-01T12:{time // 60:02.0f}:{time % 60:09.6f}+02:00" for name, time in arrivals()]
        self.write("blå fisk.csv", "\n".join(["receiver,toa_s", *lines, "Total,80"]))
        last = rows_of(self.lutra("track", "blå fisk.csv", *TABLES).stdout)[-1]
        self.assertAlmostEqual(float(last["time"]), 1780308000 + 134, delta=0.001)
        self.assertLess(math.dist((float(last["x"]), float(last["y"])), swim(134)), 0.1)

    def test_degrees_and_tags_go_through_to_a_map(self):
        def line(tag, name, time):
            x, y = RECEIVERS[name]
            return f"{tag},{name},{1780308000 + time:.6f},{63.447 + y / 111463:.8f},{10.365 + x / 49897:.8f}\n"
        self.write("b.csv", "tag,receiver,toa_s,lat,lon\n" + line("false", "1", 50) + "false,2,1780308400,,\n"
                   + "".join(line("=A69", *each) + line("B", each[0], each[1] + 3) for each in arrivals()))
        result = self.lutra("track", "b.csv", "--sound-speed", 1480, "--detections", "heard.geojson")
        self.assertIn("1 arrivals have no place", result.stderr)
        rows = rows_of(result.stdout)
        self.assertEqual([row["tag"] for row in rows], ["'=A69", "B"] * 20)
        self.assertLess(math.dist(in_metres(rows[-1])[1:], swim(134)), 0.2)
        heard = json.loads((self.folder / "heard.geojson").read_text())["features"]
        self.assertEqual((len(heard), heard[-1]["geometry"]), (162, None))

        self.lutra("track", "b.csv", "--sound-speed", 1480, "--tags", "B", "-o", "fish.geojson")
        track, *points = json.loads((self.folder / "fish.geojson").read_text())["features"]
        self.assertEqual(track["geometry"]["coordinates"][-1], [float(rows[-1]["lon"]), float(rows[-1]["lat"])])
        self.assertEqual((len(points), points[-1]["properties"]["time"][:18]), (20, "2026-06-01T10:02:1"))

    def test_a_file_is_what_its_name_says(self):
        self.write("b.csv", "tag,receiver,toa_s,lat,lon\n" + "".join(
            f"<a&b>,{name},{1780308000 + time:.6f},{63.447 + RECEIVERS[name][1] / 111463:.8f},"
            f"{10.365 + RECEIVERS[name][0] / 49897:.8f}\n" for name, time in arrivals()))
        last = rows_of(self.lutra("track", "b.csv", *TABLES[2:], "-o", "fish.txt").stdout
                       + (self.folder / "fish.txt").read_text())[-1]
        self.lutra("track", "b.csv", *TABLES[2:], "-o", "fish.GPX")
        gpx = ElementTree.parse(self.folder / "fish.GPX")
        self.assertEqual(gpx.find("{*}trk/{*}name").text, "<a&b>")
        points = gpx.findall("{*}trk/{*}trkseg/{*}trkpt")
        self.assertEqual((len(points), points[-1].attrib), (20, {"lat": last["lat"], "lon": last["lon"]}))

        log = ROOT / "tests/stored/0.1/log"
        for *words, name in (("track", "b.csv", *TABLES[2:], "-o", "fish.kml"),
                             ("track", "b.csv", *TABLES[2:], "--detections", "heard.gpx"),
                             ("track", "b.csv", *TABLES[2:], "--format", "csv", "-o", "fish.geojson"),
                             ("log", "track", log, "-o", "day.csv"),
                             ("log", "export", log, "--format", "jsonl", "-o", "all.csv"),
                             ("log", "export", log, "--format", "csv", "-o", "all.csv"),
                             ("chart", "render", ROOT / "tests/stored/none.chart", "-o", "chart.png"),
                             ("sim", "harbour", "--out", "report.json")):
            with self.subTest(words):
                self.assertRegex(self.lutra(*words, name, code=2).stderr, rf"{name}: .* writes ")
                self.assertFalse((self.folder / name).exists())

    def test_a_number_means_each_protocols_tag(self):
        self.write("b.csv", "tag,protocol,receiver,toa_s\n" + "".join(
            f"{tag},{name},{time + later:.6f}\n" for name, time in arrivals()
            for tag, later in (("40,S256", 0), ("r64k-40,", 2), ("A69-1602-41,", 4))))
        for wanted, tags in (("40", {"S256-40", "R64K-40"}), ("S256-40,41", {"S256-40", "A69-1602-41"})):
            rows = rows_of(self.lutra("track", "b.csv", *TABLES, "--tags", wanted).stdout)
            self.assertEqual(({row["tag"] for row in rows}, len(rows)), (tags, 40))

    def test_a_wrong_clock_is_named(self):
        def track(offsets, code):
            self.write("b.csv", "receiver,toa_s\n" + "".join(
                f"{name},{time + offsets.get(name, 0):.6f}\n" for name, time in arrivals()))
            return self.lutra("track", "b.csv", *TABLES, code=code)
        result = track({"2": 2}, 0)
        self.assertRegex(result.stderr, r"the clock of 2 is off by at least 1\.9 s .*, so it is left out")
        self.assertEqual([row["receivers"] for row in rows_of(result.stdout)], ["3"] * 20)
        self.assertIn("20 of 20 fixes rest on three receivers", result.stderr)
        self.assertNotIn("three receivers", track({}, 0).stderr)
        self.assertIn("the receivers' clocks disagree", track({"2": 1, "3": 2, "4": -1}, 2).stderr)

    @needs_data
    def test_real_clocks_without_sync_tags_are_refused(self):
        folder = DATA / "telemetry/ssu1"
        self.write("r.csv", (folder / "receivers.csv").read_text().replace("sync_tag", "remark"))
        result = self.lutra("track", folder / "detections.csv", "--receivers", "r.csv", "--columns",
                            "toa_s=t_raw_unix", "--sound-speed", 1566, "--tags", 15266, code=2)
        self.assertIn("the receivers' clocks disagree", result.stderr)

    @needs_data
    def test_a_raw_export_is_synchronised_and_tracked_within_the_targets(self):
        folder = DATA / "telemetry/ssu1"
        surveyed = (line.split(",")[:5] for line in (folder / "receivers.csv").read_text().splitlines())
        self.write("r.csv", "".join(",".join(cells) + "\n" for cells in surveyed))
        result = self.lutra("track", DATA / "telemetry/exports/VUE_Export_ssu1.csv", "--receivers", "r.csv",
                            "--tags", 15266)
        self.assertRegex(result.stderr, r"19 moorings are synchronised.*the track keeps the clock of VR2W-\d+")
        fixed, truth = ([[float(cell) for cell in line.split(",")[:3]] for line in text.splitlines()[1:]]
                        for text in (result.stdout, (folder / "truth_gps.csv").read_text()))
        # No clock there is known to keep UTC, so one shift of time is fitted.
        shifted = (errors([(time + shift / 2, x, y) for time, x, y in fixed], truth) for shift in range(-400, 401))
        found = min(shifted, key=statistics.mean)
        self.assertGreaterEqual(len(found), 100)
        self.assertLessEqual(statistics.median(found), 2.9)
        self.assertLessEqual(found[int(0.95 * len(found))], 6.5)

    @needs_data
    def test_two_real_moorings_alone_give_a_sigma_that_covers_the_error(self):
        folder = DATA / "telemetry/ssu1"
        head, *lines = (folder / "pings_tag15266.csv").read_text().splitlines(True)
        two = (line for line in lines if ",128365," in line or ",128367," in line)
        self.write("b.csv", "".join(line.split(",", 1)[1] for line in (head, *two)))
        rows = rows_of(self.lutra("track", "b.csv", "--receivers", folder / "receivers.csv", "--sound-speed", 1566,
                                  "--smooth").stdout)
        truth = [[float(cell) for cell in row.values()] for row in rows_of((folder / "truth_gps.csv").read_text())]
        inside = [error <= 2 * float(row["sigma_m"]) for row in rows
                  for error in errors([[float(row[key]) for key in ("time", "x", "y")]], truth)]
        self.assertGreater(len(inside), 100)
        self.assertGreater(statistics.mean(inside), 0.86)

    def test_bad_input_is_named(self):
        for text, flags, complaint in (
                ("receiver,toa_s\n1,0\n9,1\n", TABLES, "b.csv:3: the receiver '9' is not in --receivers"),
                ("receiver,toa_s\n1,soon\n", TABLES, "b.csv:2: toa_s: 'soon' is not a number"),
                ("receiver,toa_s\n1,0,5\n", TABLES, "b.csv:2: it has 3 cells"),
                ("receiver,time\n1,0\n", TABLES, "b.csv:1: there is no column 'toa_s'"),
                ("1,0\n", TABLES, "no line names a column 'receiver'"),
                ("receiver,toa_s,lat,lon\n1,0,63,10\n", TABLES, "one file has x,y and another has lat,lon"),
                ("receiver,toa_s,lat,lon\n1,0,630,10\n", TABLES[2:], "b.csv:2: lat: 630 is not from -90 to 90"),
                ("receiver,toa_s\n1,0\n", TABLES[2:], "--receivers must give them"),
                ("receiver,toa_s\n1,0\n", TABLES[:2], "--sound-speed is needed"),
                ("receiver,toa_s\n1,0\n", (*TABLES, "--format", "geojson"), "GeoJSON needs places as lat,lon"),
                ("receiver,toa_s\n1,0\n", (*TABLES, "-o", "r.csv"), "r.csv is an input")):
            with self.subTest(complaint):
                self.write("b.csv", text)
                self.assertIn(complaint, self.lutra("track", "b.csv", *flags, code=2).stderr)
        self.write("r.csv", PLACES.replace("100,90", "100,"))
        self.assertIn("r.csv:4: the receiver has no place", self.lutra("track", "a.csv", *TABLES, code=2).stderr)

    @needs_data
    def test_real_data_is_tracked_within_the_targets(self):
        for name, file, flags, fixes, median, p95 in (
                ("scirep_tow", "pings.csv", (1415,), 3000, 0.26, 2.0),
                ("ssu1", "pings_tag15266.csv", (1566, "--columns", "x=x_fitted,y=y_fitted"), 100, 3.3, 7.0)):
            with self.subTest(name):
                folder = DATA / "telemetry" / name
                lines = (folder / file).read_text().splitlines(True)
                self.write("b.csv", "".join(line.split(",", 1)[1] for line in lines))
                output = self.lutra("track", "b.csv", "--receivers", folder / "receivers.csv", "--sound-speed", *flags)
                fixed, truth = ([[float(cell) for cell in line.split(",")[:3]] for line in text.splitlines()[1:]]
                                for text in (output.stdout, (folder / "truth_gps.csv").read_text()))
                self.assertNotRegex(output.stderr, "warning: .*clock")
                found = errors(fixed, truth)
                self.assertGreaterEqual(len(found), fixes)
                self.assertLessEqual(statistics.median(found), median)
                self.assertLessEqual(found[int(0.95 * len(found))], p95)


@offline
class Fish(Case):
    def pen(self, duration, more=""):
        text = (ROOT / "etc/scenarios/fish-pen.ini").read_text().split("[Expectations]")[0]
        self.write("s.ini", text.replace("= 1500", f"= {duration}") + more)
        self.lutra("sim", "s.ini", "--out", "o")
        return json.loads((self.folder / "o/report.json").read_text())["figures"]

    def test_the_logs_and_the_truth_file_bear_out_the_figures(self):
        figures = self.pen(500)
        truth = [in_metres(row) for row in rows_of((self.folder / "o/truth.csv").read_text()) if row["name"] == "200"]
        self.assertEqual(len(truth), 501)
        judged = truth[round(figures["first_contact_s"]) + 120:-15]
        shown = [in_metres({"time": each["time"]} | {key: math.degrees(each["fields"][key]) for key in ("lat", "lon")})
                 for each in self.messages("o/ntnu-otter-02", "RemoteSensorInfo")]
        self.assertAlmostEqual(statistics.median(errors(shown, judged)), figures["error_median_m"], delta=0.2)
        self.assertIn("fish 200", (self.folder / "o/tracks.svg").read_text())

        rows = rows_of(self.lutra("track", "o", "--smooth", "--detections", "heard.csv").stdout)
        self.assertEqual(len(rows), figures["pings_heard"])
        self.assertLess(statistics.median(errors(map(in_metres, rows), truth)), 1)
        heard = rows_of((self.folder / "heard.csv").read_text())
        self.assertEqual(len(heard), sum(figures[f"ntnu-otter-0{boat}.detections"] for boat in (1, 2, 3)))
        self.assertEqual(len({(row["receiver"], row["serial"]) for row in heard}),
                         len({row["serial"] for row in heard}))
        again = rows_of(self.lutra("track", "heard.csv", "--sound-speed", 1480).stdout)
        self.assertLess(statistics.median(errors(map(in_metres, again), truth)), 1.5)

    def test_two_raw_moorings_join_the_boats_in_one_track(self):
        self.pen(400)
        truth = [in_metres(row) for row in rows_of((self.folder / "o/truth.csv").read_text()) if row["name"] == "200"]
        alone = rows_of(self.lutra("track", "o", "--smooth").stdout)
        _, x, y = truth[len(truth) // 2]
        moorings = {"501": (x - 70, y + 20, 83.2, 2e-5), "502": (x + 60, y - 40, -41.7, -1e-5)}
        pings = [(200, float(row["time"]), *min(truth, key=lambda at: abs(at[0] - float(row["time"])))[1:],
                  float(row["depth_m"])) for row in alone]
        pings += [(9, truth[0][0] + 23 * ping + ping ** 3 % 11 * 1.37, x - 70, y + 20, 0) for ping in range(17)]
        self.write("r.csv", "receiver,lat,lon,sync_tag\n" + "".join(
            f"{name},{63.447 + north / 111463:.8f},{10.365 + east / 49897:.8f},{9 if name == '501' else ''}\n"
            for name, (east, north, *_) in moorings.items()))
        self.write("moored.csv", "receiver,tag,toa_s\n" + "".join(
            f"{name},S256-{tag},"
            f"{sent + math.dist(place, (east, north, 0)) / 1480 + offset + drift * (sent - truth[0][0]):.3f}\n"
            for name, (east, north, offset, drift) in moorings.items() for tag, sent, *place in pings))
        result = self.lutra("track", "o", "moored.csv", "--receivers", "r.csv")
        self.assertRegex(result.stderr, "2 moorings are synchronised.*the track keeps UTC\n")
        rows = rows_of(result.stdout)
        self.assertEqual(len(rows), len(alone))
        self.assertEqual(statistics.mode(row["receivers"] for row in rows), "5")
        self.assertLess(statistics.median(errors(map(in_metres, rows), truth)), 1)

    def test_a_boat_under_way_is_known_to_hear_less(self):
        self.write("s.ini", BUOY.replace("60", "150") + "[Fish 1]\nStart = 40, 20\nSpeed = 0\nInterval = 5\n"
                   "[Plan p]\n1 = Goto north=80 east=0 speed=0.5\n[Events]\ngo = 60 ntnu-otter-01 start p\n")
        self.lutra("sim", "s.ini", "--out", "o")
        self.lutra("track", "o/ntnu-otter-01", "--sound-speed", 1480, "--detections", "heard.csv", "-o", "logs.csv")
        heard = rows_of((self.folder / "heard.csv").read_text())
        rpms = [(each["time"], abs(each["fields"]["value"])) for each in self.messages("o/ntnu-otter-01", "Rpm")]
        for row in heard:
            near = [rpm for time, rpm in rpms if abs(time - float(row["toa_s"])) < 3]
            if max(near) == 0 or min(near) > 60:
                self.assertEqual(row["under_way"], "1" if min(near) > 60 else "0")
        self.assertEqual({row["under_way"] for row in heard}, {"0", "1"})

        def track(name):
            return self.lutra("track", name, "--sound-speed", 1480).stdout
        self.write("quiet.csv", (self.folder / "heard.csv").read_text().replace("under_way", "remark"))
        self.assertNotEqual(track("heard.csv"), track("quiet.csv"))

    def test_logs_are_tracked_with_the_depth_factors_that_the_boats_had(self):
        self.pen(240, "".join(f"set {boat} = 100 ntnu-otter-0{boat} set Fish Estimator: Tag Depth Factors = 200:0.05\n"
                              for boat in (1, 2, 3))
                 + "".join(f"log {boat} = 150 ntnu-otter-0{boat} start round\n" for boat in (1, 2, 3))
                 + "[Fish 200]\nDepth = 10\nDepth Factor = 0.05\n[Set boats Tracking.Estimator]\nDepth Factor = 0.1\n")

        def depths(*words):
            result = self.lutra("track", *words)
            return list(dict.fromkeys(row["depth_m"] for row in rows_of(result.stdout))), result.stderr
        for logs in ("o", "o/lutra-shore", "o/ntnu-otter-02"):
            found, warnings = depths(logs)
            self.assertEqual(found, ["20", "10"])
            self.assertIn("the depth factors 0.05 and 0.1 for S256-200", warnings)
        self.assertEqual(depths(max((self.folder / "o/ntnu-otter-02").glob("*/*_round")))[0], ["10"])
        self.assertEqual(depths("o", "--depth-factor", 0.2)[0], ["40"])
        self.assertEqual(depths("o", "--tag-depth-factors", "S256-200:0.05")[0], ["10"])

    def test_a_tag_sheet_sets_the_boats_up_and_their_logs_are_read_without_it(self):
        self.write("tags.csv", "Name;ID;Protocol;Frequency;Sensor;Slope;Intercept\nÅse;200;S256;73;Depth;0,05;2\n"
                               "Ola;201;S256;73;Temperature;0,1;0\nFar;7;S256;63\n")
        self.pen(120, "[Fish 200]\nDepth = 10\nDepth Factor = 0.05\nFrequency = 73\n"
                      "[Fish 201]\nStart = 5, 5\nInterval = 11, 19\nFrequency = 73\n"
                      "[Set boats General]\nTag Sheet = tags.csv\n")
        checked = self.lutra("check", "-c", "ntnu-otter-01", "-p", "Hardware", "--tag-sheet", "tags.csv", code=1).stdout
        self.assertIn("it cannot hear 1 of the sheet's 3 tags: S256-7 at 63 kHz", checked)
        (self.folder / "tags.csv").unlink()
        aboard = {each["fields"]["tag"]: each["fields"]["depth"]
                  for each in self.messages("o/ntnu-otter-02", "TagEstimate")}
        self.assertEqual(aboard, {"S256-200": 12, "S256-201": 5})
        for logs in ("o/lutra-shore", "o/ntnu-otter-02"):
            depths = {(row["tag"], row["depth_m"]) for row in rows_of(self.lutra("track", logs).stdout)}
            self.assertEqual(depths, {("S256-200", "12"), ("S256-201", "")})
            exported = rows_of(self.lutra("detections", logs).stdout)
            self.assertEqual({(row["tag"], row["name"]) for row in exported if row["tag"].startswith("S256-20")},
                             {("S256-200", "Åse"), ("S256-201", "Ola")})

    def test_logs_of_the_first_release_tell_their_settings_in_their_text_files(self):
        def depths():
            result = self.lutra("track", "log", "--sound-speed", 1480, "--detections", "heard.csv")
            rows = rows_of((self.folder / "heard.csv").read_text())
            return [float(row["tag_depth_m"]) / int(row["data"]) for row in rows], rows, result.stderr
        shutil.copytree(ROOT / "tests/stored/0.1/log", self.folder / "log")
        config, = (self.folder / "log").glob("*/*/*/Config.ini")
        config.write_text(re.sub(r"(\[Tracking.Estimator\]\n)", r"\1Depth Factor = 0.25\n", config.read_text()))
        factors, rows, _ = depths()
        self.assertEqual(factors, [0.25] * 6)
        with config.with_name("Output.txt").open("a") as output:
            output.write(rows[4]["utc"][:19].replace("T", " ") + " [Fish Estimator] 'Depth Factor' is now 0.5\n")
        self.assertEqual(depths()[0][::5], [0.25, 0.5])
        config.unlink()
        self.assertIn("the logs do not tell the boats' depth factor", depths()[2])

    def test_the_track_goes_on_without_a_boat_and_after_the_link_returns(self):
        figures = self.pen(900, "a = 100 all radio off\nb = 250 all radio on\nc = 600 ntnu-otter-01 power off\n"
                           "[Fish 200]\nInterval = 10\nScore After = 300\n")
        self.assertGreaterEqual(figures["tracked_share"], 0.9)
        self.assertLessEqual(figures["error_median_m"], 2)

    def test_a_wrong_fish_is_named(self):
        for text, complaint in (("[Fish salmon]\n", "s.ini:4: a fish is named by its tag: 'salmon' is no tag"),
                                ("[Fish 1]\n", "s.ini:4: the fish needs a Start"),
                                ("[Fish 1]\nSped = 1\n", "did you mean 'Speed'"),
                                ("[Fish 1]\nInterval = 12, 8\n", "s.ini:5: Interval: '12, 8' is neither"),
                                ("[World]\nChart = fjord\n[Fish 1]\nStart = 9000, 0\n",
                                 "s.ini:7: Start: it is not within"),
                                ("[Fish 9..3]\n", "'9..3' is not FIRST..LAST"),
                                ("[Fish 1..5]\n[Fish 3]\n", "s.ini:5: there is a fish with the tag 3 already"),
                                ("[Fish 1]\nBehaviour = shore\n", "a shore needs a [World] Chart"),
                                ("[Fish 1]\nBehaviour = dead\nSpeed = 1\n", "has no key 'Speed'"),
                                ("[Fish 1]\nInterval = 7.2, 7.8\nWhole Seconds = true\n", "holds no whole second"),
                                ("[Fish 1]\nInterval List = 40, 2\n", "each must be from 3.5 to 3600"),
                                ("[World]\nTide Turns = 10\n", "there is no Tide"),
                                ("[Sound]\nHearing Range = 300\n", "one range for each")):
            with self.subTest(complaint):
                self.write("s.ini", BUOY + text)
                self.assertIn(complaint, self.lutra("sim", "s.ini", code=2).stderr)

    def test_many_fish_are_counted_and_each_can_be_bounded(self):
        self.write("s.ini", BUOY + "[Fish 1..2]\nStart = 50, 0\nInterval = 4, 20\nCode Time = 0.1\n"
                   "[Fish 3]\nStart = 5000, 0\n[Expectations]\ntags_heard = 2\ntags_located = 0\n"
                   "2.pings_heard = at least 1\n3.pings_heard = 0\n")
        self.lutra("sim", "s.ini")

    def test_wind_shortens_the_range_unless_the_scenario_states_it(self):
        def share_heard(more):
            self.write("s.ini", BUOY.replace("60", "300") + "[Events]\nheld = 0 all snag on\n"
                       "[Fish 1]\nStart = 300, 0\nSpeed = 0\nDepth = 1\nInterval = 4\n" + more)
            self.lutra("sim", "s.ini", "--out", "o")
            figures = json.loads((self.folder / "o/report.json").read_text())["figures"]
            return figures["pings_heard"] / figures["pings_sent"]
        gale = "[World]\nWind = 22, 0\n"
        self.assertGreater(share_heard(""), 0.5)
        self.assertLess(share_heard(gale), 0.3)
        stated = "[Sound]\nHearing Range = 430, 150, 145, 129, 110\n"
        self.assertAlmostEqual(share_heard(gale + stated), 0.8, delta=0.15)

    def test_seeds_are_tabulated_as_each_would_run_alone(self):
        self.write("s.ini", BUOY + "[Fish 1]\nStart = 50, 0\n"
                   "[Expectations]\nfalse_tracks = 0\nfirst_contact_s = at most 15\n")
        alone = []
        for seed in range(3, 8):
            self.write("free.ini", BUOY + "[Fish 1]\nStart = 50, 0\n")
            self.lutra("sim", "free.ini", "--seed", seed, "--out", "one")
            alone.append(json.loads((self.folder / "one/report.json").read_text())["figures"]["first_contact_s"])
        met = sum(contact <= 15 for contact in alone)
        self.assertTrue(0 < met < 5)
        output = self.lutra("sim", "s.ini", "--seeds", "3..7", "--out", "o", code=1).stdout
        self.assertRegex(output, rf"false_tracks .* 5 of 5\nfirst_contact_s .* at most 15 +{met} of 5")
        rows = rows_of((self.folder / "o/seeds.csv").read_text())
        self.assertEqual([float(row["first_contact_s"]) for row in rows], alone)
        self.assertIn("pings_heard", self.lutra("sim", "free.ini", "--seeds", "1..2").stdout)
        for seeds in ("7..3", "1-3", "..", "0..99999"):
            self.assertIn("--seeds", self.lutra("sim", "s.ini", "--seeds", seeds, code=2).stderr)
