import csv
import json
import os
import re
import shutil
import statistics
import subprocess
import xml.etree.ElementTree as ElementTree

from support import DATA, ROOT, Case, needs_data, offline

CHARTS = DATA / "charts"


def box(west, south, east, north):
    ring = [[west, south], [east, south], [east, north], [west, north], [west, south]]
    return {"type": "Polygon", "coordinates": [ring]}


def collection(*features):
    return json.dumps({"type": "FeatureCollection", "features": [
        {"type": "Feature", "geometry": geometry, "properties": properties} for geometry, properties in features]})


BAY = collection((box(10, 63, 10.1, 63.05), {"kind": "depth-area", "depth": 20}),
                 (box(10.04, 63.02, 10.06, 63.03), {"kind": "land", "name": "<Holm> & Co"}),
                 ({"type": "Point", "coordinates": [10.02, 63.01]}, {"kind": "rock"}))
ACROSS = ("--from", "63.025,10.01", "--to", "63.025,10.09")


class ChartCase(Case):
    def setUp(self):
        super().setUp()
        os.environ["XDG_CACHE_HOME"] = str(self.folder / "cache")

    def make(self, *words, code=0):
        return self.lutra("chart", "import", *words, "-o", "c.chart", code=code)

    def depth(self, place, code=0):
        return self.lines("chart", "depth", "c.chart", place, "--json", code=code)[0]

    def length(self, *words):
        return self.lines("chart", "plan", "c.chart", *words)[0]["properties"]["length_m"]

    def convert(self, *words):
        subprocess.run(["ogr2ogr", *words], cwd=self.folder, check=True, capture_output=True)


@offline
class Layers(ChartCase):
    def test_a_route_is_planned_checked_and_drawn(self):
        self.make(self.write("bay.geojson", BAY))
        route = self.write("route.json", self.lutra("chart", "plan", "c.chart", *ACROSS, "--speed", 2).stdout)
        properties = json.loads(route.read_text())["properties"]
        self.assertAlmostEqual(properties["length_m"], 4255, delta=10)
        self.assertAlmostEqual(properties["time_s"], properties["length_m"] / 2, delta=1)
        self.assertEqual(len(list((self.folder / "cache/lutra/water").iterdir())), 2)
        self.lutra("chart", "check", "c.chart", route)
        self.assertIn("10 m from land", self.lutra("chart", "check", "c.chart", route, "--margin", 11, code=1).stdout)
        self.assertIn("meets land (<Holm> & Co) at 63.025",
                      self.lutra("chart", "check", "c.chart", "63.025,10.01", "63.025,10.09", code=1).stdout)
        self.assertIn("No route", self.lutra("chart", "plan", "c.chart", *ACROSS, "--min-depth", 21, code=1).stderr)
        self.length(*ACROSS, "--min-depth", 21, "--water-level", 1)
        picture = ElementTree.fromstring(self.lutra("chart", "render", "c.chart", route).stdout)
        self.assertEqual(len(picture.findall("{*}polyline")), 1)

    def test_check_warns_of_a_chart_that_the_boat_could_not_open(self):
        def check(name, code):
            self.write("boat.ini", f"[Require {ROOT}/vehicles/ntnu-otter-01.ini]\n[General]\nChart = {name}\n")
            return self.lutra("check", "-c", "boat.ini", "-p", "Simulation", code=code).stdout

        self.write("notes.chart", "no chart")
        for name in ("misspelt.chart", "notes.chart"):
            self.assertRegex(check(name, 1), f"boat.ini:3: warning: .*{name}.*refuses plans")
        check("fjord", 0)
        check(ROOT / "tests/stored/0.1/pond.chart", 0)

    def test_the_nearest_safe_place_is_one(self):
        error = self.lutra("chart", "plan", "fjord", "--from", "65,5", "--to", "64.998,5.022", code=1).stderr
        self.assertIn("on land (Otter Island)", error)
        self.lutra("chart", "plan", "fjord", "--from", "65,5", "--to", error.split("place is ")[1].split(", ")[0])

    def test_queries(self):
        self.make(self.write("bay.geojson", BAY))
        self.assertEqual(self.depth("63.04,10.01")["least_depth_m"], 20)
        self.assertIsNone(self.depth("63.06,10.01", code=1)["least_depth_m"])
        rows = list(csv.DictReader(self.lutra("chart", "depth", "c.chart", *ACROSS, "--step", 500).stdout.splitlines()))
        self.assertEqual([row["least_depth_m"] for row in rows], ["20"] * 3 + [""] * 4 + ["20"] * 3)
        for shape, count in ((("--radius", 140), 0), (("--radius", 155), 1), (("--square", 230), 1),
                             (("--to", "63.011,10", "--width", 230), 1), (("--to", "63.011,10", "--width", 215), 0)):
            found = self.lines("chart", "features", "c.chart", "63.011,10.022", "--kinds", "rock", *shape)[0]
            self.assertEqual(len(found["features"]), count, shape)

    def test_other_formats_and_projections_give_the_same_water(self):
        self.make(self.write("bay.geojson", BAY))
        expected = self.length(*ACROSS)
        where = ("-t_srs", "EPSG:25833", "-segmentize", "0.001", "-where")
        (self.folder / "shapes").mkdir()
        self.convert(*where, "kind='land'", "-select", "name", "shapes/øy.shp", "bay.geojson")
        self.convert(*where, "kind='depth-area'", "-select", "depth", "shapes/sea.shp", "bay.geojson")
        self.assertIn("--layer 'sea=ROLE'", self.make("shapes", code=2).stderr)
        rules = ("--layer", "øy=land", "--layer", "SEA=depth-area:depth")
        self.make("shapes", *rules)
        self.assertAlmostEqual(self.length(*ACROSS), expected, delta=0.5)
        self.assertIn("no field 'dybde'",
                      self.make("shapes", *rules[:2], "--layer", "sea=depth-area:dybde", code=2).stderr)
        (self.folder / "shapes/sea.prj").unlink()
        self.assertIn("sea.shp: it does not say what projection", self.make("shapes", *rules, code=2).stderr)
        archive = shutil.make_archive(self.folder / "all", "zip", self.folder / "shapes")
        self.make(archive, *rules, "--crs", "EPSG:25833")
        self.assertAlmostEqual(self.length(*ACROSS), expected, delta=0.5)
        self.convert("-t_srs", "EPSG:3857", "bay.gpkg", "bay.geojson")
        (self.folder / "bay.geojson").write_text(BAY, encoding="utf-16")
        for source in ("bay.gpkg", "bay.geojson"):
            self.make(source)
            self.assertAlmostEqual(self.length(*ACROSS), expected, delta=0.5)
        self.make("bay.gpkg", self.write("keep-out.geojson", collection((box(10.05, 63.01, 10.051, 63.04), {}))))
        self.assertGreater(self.length(*ACROSS), expected + 500)

    def test_soundings_need_a_projection_and_may_be_heights(self):
        self.write("grid.xyz", "".join(f"{500000 + 50 * i} {7000000 + 50 * j} -12.5\n"
                                       for i in range(9) for j in range(9)))
        self.assertIn("--crs", self.make("grid.xyz", code=2).stderr)
        self.assertIn("most depths are negative", self.make("grid.xyz", "--crs", "EPSG:25833", code=2).stderr)
        self.make("grid.xyz", "--crs", "EPSG:25833", "--layer", "grid=survey:-z")
        found = self.depth("63.131,15.004")
        self.assertEqual((found["least_depth_m"], found["nearest_sounding"]["depth_m"]), (12.5, 12.5))

    def test_a_failed_import_leaves_the_old_chart_whole(self):
        self.make(self.write("bay.geojson", BAY))
        before = (self.folder / "c.chart").read_bytes()
        for name, text, cause in (("cut.geojson", BAY[:200], "cut.geojson"), ("cell.000", "words", "not an S-57 file"),
                                  ("odd.geojson", BAY.replace("rock", "reef"), "'reef'"),
                                  ("metres.geojson", BAY.replace("63", "7063000"), "projection"),
                                  ("deep.geojson", BAY.replace("20", '"deep"'), "not a number")):
            self.assertIn(cause, self.make("bay.geojson", self.write(name, text), code=2).stderr)
        self.assertEqual((self.folder / "c.chart").read_bytes(), before)
        self.assertIn("not replaced", self.lutra("chart", "import", "bay.geojson", "-o", "bay.geojson", code=2).stderr)


@offline
class Shoal(ChartCase):
    def test_each_danger_is_real_without_the_supervisor(self):
        # A boat that is aground gets no farther, so each is also tried from where the one before would have left it.
        for start, left_out in (("-850, 150", "no event"),
                                ("-450, 170", "the plan leads|the next plan|a gale|and the tide"),
                                ("-270, 780", "the plan leads|the operator|and steers")):
            text = (ROOT / "etc/scenarios/shoal.ini").read_text().replace("-850, 150", start)
            self.write("s.ini", re.sub(f"^({left_out}).*", "", text, flags=re.MULTILINE))
            result = self.lutra("sim", "s.ini", "--set", "[Supervisors.Grounding] Enabled = Never", code=1)
            self.assertIn("FAIL  groundings", result.stdout)


@needs_data
@offline
class PublicCharts(ChartCase):
    def test_the_routes_of_portsmouth(self):
        self.make(CHARTS / "US5NH02M")
        self.assertIn("33 CFR 334.50", self.lutra("chart", "plan", "c.chart", "--from", "43.0500897,-70.6907430",
                                                  "--to", "43.079389,-70.741838", code=1).stderr)
        # The shortest lengths take no account of closed areas.
        self.make(CHARTS / "US5NH02M", "--may-enter", "*")
        ratios = []
        with open(CHARTS / "US5NH02M-routes.csv") as file:
            for case in csv.DictReader(file):
                ends = ("--from", "{from_lat},{from_lon}".format(**case), "--to", "{to_lat},{to_lon}".format(**case))
                if case["shortest_m"] == "none":
                    self.lutra("chart", "plan", "c.chart", *ends, code=1)
                else:
                    ratios.append(self.length(*ends) / float(case["shortest_m"]))
        self.assertLess(statistics.median(ratios), 1.01)
        self.assertTrue(0.995 < min(ratios) and max(ratios) < 1.03, ratios)

    def test_updates_are_applied_and_none_is_skipped(self):
        shutil.copytree(CHARTS / "US5WA22M", self.folder / "cell", copy_function=shutil.copyfile)
        self.assertIn("edition 40, update 4", self.make("cell/US5WA22M.000").stdout)
        last = self.folder / "cell/US5WA22M.004"
        whole = last.read_bytes()
        last.write_bytes(whole[:-40])
        self.make("cell", code=2)
        last.write_bytes(whole.replace(b".004\x1f40\x1f4\x1f", b".004\x1f0\x1f04\x1f"))
        self.assertIn("cancelled", self.make("cell", code=2).stderr)
        self.make("cell", self.write("bay.geojson", BAY), "--without", "US5WA22M")
        (self.folder / "cell/US5WA22M.002").unlink()
        self.assertIn("US5WA22M.002, is missing", self.make("cell/US5WA22M.000", code=2).stderr)

    def test_an_exchange_set_is_held_to_its_catalogue(self):
        shutil.copytree(CHARTS / "US5AK5QG", self.folder / "set", copy_function=shutil.copyfile)
        cell = self.folder / "set/ENC_ROOT/US5AK5QG/US5AK5QG.000"
        cell.write_bytes(cell.read_bytes()[:-5] + b"wrong")
        self.assertIn("checksum", self.make(cell, code=2).stderr)
        cell.unlink()
        self.assertIn("US5AK5QG.000, which is missing", self.make("set", code=2).stderr)

    def test_nested_cells_give_one_chart_in_any_order(self):
        cells = [CHARTS / name for name in ("US4AK4PH", "US5AK5QG", "US3AK12M")]
        self.make(cells[1])
        finest = self.depth("59.45,-151.73")
        self.make(*cells)
        first = (self.folder / "c.chart").read_bytes()
        self.make(*reversed(cells))
        self.assertEqual((self.folder / "c.chart").read_bytes(), first)
        self.assertEqual(self.depth("59.45,-151.73")["charted"], finest["charted"])

    def test_trondheimsfjord(self):
        self.make(CHARTS / "trondheimsfjord", "--layer", "seabed*=deeper-than:depth", "--layer", "shore=land")
        self.assertGreater(self.length("--from", "63.44,10.05", "--to", "63.52,10.2"), 10000)

    def test_a_stored_plan_is_checked(self):
        self.assertIn("plan 'probe'", self.lutra("chart", "check", "fjord", DATA / "plans/Plan.db", code=1).stdout)
