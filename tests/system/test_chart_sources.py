import shutil
import subprocess

from s57_cells import (DELETE, EDGE, INSERT, MODIFY, NODE, POINT, cell, control, ends, feature, parts, places, ring,
                       vector)
from support import LUTRA, offline
from test_charts import ChartCase, box, collection

SEA = [*ring(1, 60, 5, 60.1, 5.1), feature(1, "M_COVR", 3, parts(EDGE, 1), CATCOV=1),
       feature(2, "DEPARE", 3, parts(EDGE, 1), DRVAL1=30)]

# An island whose west side, edge 2, runs straight from node 2 north to node 3.
ISLAND = [vector(NODE, 2, places((60.02, 5.04))), vector(NODE, 3, places((60.04, 5.04))), vector(EDGE, 2, ends(2, 3)),
          vector(EDGE, 3, ends(3, 2), places((60.04, 5.06), (60.02, 5.06))), feature(3, "LNDARE", 3, parts(EDGE, 2, 3))]
WEST, EAST, INLAND = "60.03,5.035", "60.03,5.065", "60.03,5.055"


def changed(kind, number, *fields, version=2):
    return vector(kind, number, *fields, version=version, instruction=MODIFY)


class SourceCase(ChartCase):
    def is_safe(self, place, margin=10):
        lat, lon = place.split(",")
        result = subprocess.run([LUTRA, "chart", "check", "c.chart", place, f"{float(lat) + 1e-6:.7f},{lon}",
                                 "--margin", str(margin)], cwd=self.folder, capture_output=True, text=True)
        self.assertIn(result.returncode, (0, 1), result.stderr)
        return result.returncode == 0

    def make_cell(self, base, *updates, flags=(), code=0):
        shutil.rmtree(self.folder / "cell", ignore_errors=True)
        (self.folder / "cell").mkdir()
        for number, records in enumerate((SEA + base, *updates)):
            (self.folder / f"cell/ZZ5LUTRA.{number:03}").write_bytes(cell(records, number))
        return self.make("cell", *flags, code=code)


@offline
class Updates(SourceCase):
    def test_each_change_of_an_edge(self):
        bulge = places((60.03, 5.02))
        many = places(*((60.021 + i * 1e-6, 5.02) for i in range(18000)))
        cape = places((60.03, 5.08))
        for name, place, updates in (
                ("first points", WEST, [[changed(EDGE, 2, bulge)]]),
                ("first points, inserted", WEST, [[changed(EDGE, 2, control("SGCC", INSERT, 1, 1), bulge)]]),
                ("a record of over 99,999 bytes", WEST, [[changed(EDGE, 2, many)]]),
                ("a point between two", EAST, [[changed(EDGE, 3, control("SGCC", INSERT, 2, 1), cape)]]),
                ("a point at the end", "60.015,5.055",
                 [[changed(EDGE, 3, control("SGCC", INSERT, 3, 1), places((60.01, 5.055)))]]),
                ("a moved point", EAST, [[changed(EDGE, 3, control("SGCC", MODIFY, 2, 1), cape)]]),
                ("made straight, then bent", EAST, [[changed(EDGE, 3, control("SGCC", DELETE, 1, 2))],
                                                    [changed(EDGE, 3, cape, version=3)]]),
                ("a moved node", WEST, [[changed(NODE, 3, control("SGCC", MODIFY, 1, 1), places((60.04, 5.01)))]]),
                ("a moved node, with no control", WEST, [[changed(NODE, 3, places((60.04, 5.01)))]]),
                ("another node", WEST, [[vector(NODE, 4, places((60.04, 5.01))),
                                         changed(EDGE, 2, control("VRPC", MODIFY, 1, 2), ends(2, 4)),
                                         changed(EDGE, 3, control("VRPC", MODIFY, 1, 1), ends(4)),
                                         vector(NODE, 3, version=2, instruction=DELETE)]]),
                ("another edge", WEST, [[vector(EDGE, 4, ends(2, 3), bulge),
                                         feature(3, "LNDARE", 3, control("FSPC", DELETE, 1, 1), version=2,
                                                 instruction=MODIFY),
                                         feature(3, "LNDARE", 3, control("FSPC", INSERT, 1, 1), parts(EDGE, 4),
                                                 version=3, instruction=MODIFY)]])):
            with self.subTest(name):
                self.make_cell(ISLAND, *updates)
                self.assertEqual((self.is_safe(place), self.is_safe("60.08,5.05")), (False, True))
        self.make_cell(ISLAND)
        self.assertEqual([self.is_safe(place) for place in (WEST, EAST, INLAND)], [True, True, False])
        self.make_cell(ISLAND, [feature(3, "LNDARE", 3, version=2, instruction=DELETE)])
        self.assertTrue(self.is_safe(INLAND))

    def test_soundings_and_attributes(self):
        wreck = [vector(POINT, 1, places((60.05, 5.05))), feature(3, "WRECKS", 1, parts(POINT, 1), VALSOU=25)]
        for depth, is_safe in ((24, True), (2, False), ("", False), ("\x7f", False)):
            self.make_cell(wreck, [feature(3, "WRECKS", 1, version=2, instruction=MODIFY, VALSOU=depth)])
            self.assertEqual(self.is_safe("60.05,5.05"), is_safe, depth)
        self.make_cell([], [vector(POINT, 1, places((60.05, 5.05, 31), (60.06, 5.05, 32))),
                            feature(3, "SOUNDG", 1, parts(POINT, 1))],
                       [changed(POINT, 1, control("SGCC", MODIFY, 2, 1), places((60.06, 5.05, 1.5)))])
        self.assertEqual((self.is_safe("60.05,5.05"), self.is_safe("60.06,5.05")), (True, False))

    def test_an_update_that_does_not_fit_stops_the_import(self):
        point = places((60.03, 5.08))
        for update, cause in ((changed(EDGE, 9, point), "edge 9: it is to be changed, but is not there"),
                              (changed(EDGE, 2, point, version=3), "version 3 cannot follow version 1"),
                              (changed(EDGE, 3, point), "does not say where"),
                              (changed(EDGE, 3, control("SGCC", MODIFY, 3, 1), point), "does not fit the 2 items"),
                              (changed(EDGE, 3, control("SGCC", INSERT, 1, 2), point), "does not fit"),
                              (vector(EDGE, 2, ends(2, 3)), "there already"),
                              (vector(EDGE, 2, version=2, instruction=DELETE), "feature 3 needs edge 2"),
                              (feature(3, "LNDARE", 3, control("FSPC", DELETE, 1, 1), version=2, instruction=MODIFY),
                               "LNDARE 3 is damaged")):
            self.assertIn(cause, self.make_cell(ISLAND, [update], code=2).stderr)

    def test_a_cell_that_is_cut_between_records_or_has_the_update_of_another(self):
        self.make_cell(ISLAND)
        (self.folder / "cell/ZZ5LUTRA.001").write_bytes(cell([], 1, "ZZ5OTHER"))
        self.assertIn("another cell", self.make("cell", code=2).stderr)
        (self.folder / "cell/ZZ5LUTRA.001").unlink()
        (self.folder / "cell/ZZ5LUTRA.000").write_bytes(cell(SEA + ISLAND)[:len(cell(SEA + ISLAND[:-1]))])
        self.assertIn("holds 8 of its 9 records", self.make("cell", code=2).stderr)


@offline
class Objects(SourceCase):
    def test_what_bars_the_way(self):
        barring = [("RESARE", {"RESTRN": "1,7"}), ("RESARE", {"RESTRN": 8}), ("RESARE", {"RESTRN": 14}), ("RESARE", {}),
                   ("RESARE", {"CATREA": 14}), ("RESARE", {"CATREA": 18, "RESTRN": 1}), ("MIPARE", {"RESTRN": 7}),
                   ("OSPARE", {}), ("LOGPON", {}), ("BRIDGE", {"CATBRG": "2,6"}), ("BRIDGE", {"VERCLR": 1.5}),
                   ("CBLOHD", {"VERCLR": 2}), ("PIPSOL", {"DRVAL1": 1}), ("BUISGL", {}), ("unknown", {}),
                   ("OBSTRN", {"VALSOU": 20, "WATLEV": 7}), ("WRECKS", {"VALSOU": 20, "CATWRK": 4}),
                   ("WRECKS", {"VALSOU": 20, "QUASOU": 2})]
        harmless = [("RESARE", {"RESTRN": "1,17"}), ("RESARE", {"CATREA": 22}), ("MIPARE", {}), ("PIPSOL", {}),
                    ("BRIDGE", {"CATBRG": 1, "VERCLR": 12}), ("WRECKS", {"VALSOU": 20, "WATLEV": 3, "CATBRG": 1})]
        records = []
        for i, (name, attributes) in enumerate(barring + harmless):
            records += [*ring(10 + i, 60.01 + 0.003 * i, 5.04, 60.011 + 0.003 * i, 5.05),
                        feature(10 + i, name, 3, parts(EDGE, 10 + i), **attributes)]
        self.make_cell(records)
        for i, each in enumerate(barring + harmless):
            self.assertEqual(self.is_safe(f"{60.0105 + 0.003 * i:.4f},5.045"), each in harmless, each)

    def test_a_landmark_counts_only_in_the_water(self):
        self.make_cell([*ISLAND, vector(POINT, 1, places((60.03, 5.05))), vector(POINT, 2, places((60.07, 5.05))),
                        feature(4, "LNDMRK", 1, parts(POINT, 1)), feature(5, "LNDMRK", 1, parts(POINT, 2))])
        self.assertFalse(self.is_safe("60.07,5.05"))
        self.assertIn(" 1 structure", self.lutra("chart", "info", "c.chart").stdout)

    def test_a_closed_area_is_named_and_can_be_opened(self):
        area = [*ring(2, 60.02, 5.04, 60.04, 5.06), feature(3, "RESARE", 3, parts(EDGE, 2), RESTRN=7, OBJNAM="Range 4")]
        self.assertIn("closed to entry: Range 4", self.make_cell(area).stderr)
        self.make_cell(area, flags=("--may-enter", "range*"))
        self.assertTrue(self.is_safe(INLAND))
        self.assertIn("no closed area", self.make_cell(area, flags=("--may-enter", "Range 5"), code=2).stderr)

    def test_boats_keep_20_m_from_a_fish_farm_with_any_margin(self):
        farm = self.write("farms.geojson", collection((box(5.04, 60.02, 5.06, 60.04), {"kind": "Fish farm"})))
        for records, flags in (([*ring(2, 60.02, 5.04, 60.04, 5.06), feature(3, "MARCUL", 3, parts(EDGE, 2))], ()),
                               ([], (farm,))):
            self.make_cell(records, flags=flags)
            self.assertEqual([self.is_safe(f"{60.04 + metres / 111413:.7f},5.05", margin=0.1) for metres in (19.7, 21)],
                             [False, True])


def gml_member(name, lon, **fields):
    corners = [(60.02, lon), (60.04, lon), (60.04, lon + 0.004), (60.02, lon + 0.004), (60.02, lon)]
    if name == "Dybdeareal":
        corners = [(60, 5), (60.1, 5), (60.1, 5.1), (60, 5.1), (60, 5)]
    system = 'srsName="urn:ogc:def:crs:EPSG::4258"'
    shape = (f"<app:område><gml:Polygon {system}><gml:exterior><gml:LinearRing><gml:posList>"
             + " ".join(f"{north} {east}" for north, east in corners)
             + "</gml:posList></gml:LinearRing></gml:exterior></gml:Polygon></app:område>")
    if name in ("Grunne", "Skjær", "Dybdepunkt"):
        shape = f"<app:posisjon><gml:Point {system}><gml:pos>60.03 {lon + 0.002}</gml:pos></gml:Point></app:posisjon>"
    values = "".join(f"<app:{key}>{value}</app:{key}>" for key, value in fields.items())
    return f"<gml:featureMember><app:{name}>{shape}{values}</app:{name}></gml:featureMember>"


@offline
class Kartverket(SourceCase):
    def test_gml_and_filegdb_need_no_flags(self):
        layers = [("Landareal", {}, False), ("Tørrfall", {}, False), ("IkkeKartlagtSjømåltOmr", {}, False),
                  ("Skjær", {}, False), ("Grunne", {"dybde": 3.5}, False), ("Grunne", {"dybde": 12}, True),
                  ("Grunne", {}, False), ("Dybdepunkt", {"dybde": 4}, False), ("Dybdepunkt", {"dybde": 22}, True),
                  ("MudretOmråde", {"minimumsdybde": 4}, False), ("Flytedokk", {}, False), ("Fareområde", {}, False),
                  ("Nyhet", {}, False), ("Dybdepunkt", {}, False), ("Datakvalitet", {}, True),
                  ("Dybdekurve", {"dybde": 2}, True)]
        members = [gml_member(name, 5.005 + 0.005 * i, **fields) for i, (name, fields, _) in enumerate(layers)]
        (self.folder / "gml").mkdir()
        self.write("gml/data.gml", '<?xml version="1.0" encoding="UTF-8"?>\n<gml:FeatureCollection '
                   'xmlns:gml="http://www.opengis.net/gml/3.2" xmlns:app="urn:example:dybdedata">'
                   + gml_member("Dybdeareal", 0, minimumsdybde=20, maksimumsdybde=30) + "".join(members)
                   + "</gml:FeatureCollection>")
        (self.folder / "zipped").mkdir()
        for i, name in enumerate({"Dybdeareal", *(name for name, _, _ in layers)}):
            plain = name.lower().translate(str.maketrans("æøå", "eoa"))
            self.convert("-f", "OpenFileGDB", *(["-update"] if i else []), "-t_srs", "EPSG:25833", "-nln", plain,
                         "-forceNullable", "-oo", "WRITE_GFS=NO", "zipped/data.gdb", "gml/data.gml", name)
        archive = shutil.make_archive(self.folder / "data", "zip", self.folder / "zipped")
        # A description that is left from another file must hide no layer.
        self.write("gml/data.gfs", "<GMLFeatureClassList><GMLFeatureClass><Name>Dybdeareal</Name>"
                   "<ElementPath>Dybdeareal</ElementPath></GMLFeatureClass></GMLFeatureClassList>")
        for source in ("gml/data.gml", "zipped/data.gdb/", archive):
            self.assertRegex(self.make(source).stderr, "'[Nn]yhet' is not known")
            self.assertEqual(self.depth("60.08,5.05")["least_depth_m"], 20)
            for i, (name, fields, is_safe) in enumerate(layers):
                self.assertEqual(self.is_safe(f"60.03,{5.007 + 0.005 * i:.3f}"), is_safe, (source, name, fields))
        self.write("cut.gml", (self.folder / "gml/data.gml").read_text().split("<gml:featureMember><app:Skjær>")[0])
        self.assertIn("cut.gml: it cannot be read", self.make("cut.gml", code=2).stderr)


@offline
class Units(SourceCase):
    def grid(self, name, header, east, north):
        return self.write(name, header + "".join(f"{east + 50 * i},{north + 50 * j},12\n"
                                                 for i in range(3) for j in range(3)))

    def only_depth(self):
        middle = self.lutra("chart", "info", "c.chart").stdout.splitlines()[0].split("round ")[1]
        return self.depth(middle)["least_depth_m"]

    def test_the_name_of_a_file_and_its_projection_cast_doubt(self):
        for name, crs, cause, flag, depth in (("bay_ft.xyz", "EPSG:25833", "'bay_ft'", "z:ft", 3.6),
                                              ("bay.xyz", "EPSG:2285", "US survey foot", "z:m", 12),
                                              ("bay.xyz", "EPSG:5973", "NN2000 height", "+z", 12)):
            self.grid(name, "", 500000, 700000)
            self.assertIn(cause, self.make(name, "--crs", crs, code=2).stderr)
            self.make(name, "--crs", crs, "--layer", f"*=survey:{flag}")
            self.assertEqual(self.only_depth(), depth)
        self.grid("bay.xyz", "x (ft),y (ft),depth (ft)\n", 500000, 700000)
        self.assertIn("not in the unit of its projection", self.make("bay.xyz", "--crs", "EPSG:25833", code=2).stderr)

    def test_a_mark_for_no_data_never_becomes_deep_water(self):
        for value, flag in ((-9999, "-z:ft"), (-9999, "-z:cm"), (-9999, "-z:m"), (9999, "+z:ft")):
            self.write("bay.xyz", f"500000,700000,{value}\n")
            refusal = self.make("bay.xyz", "--crs", "EPSG:25833", "--layer", f"*=survey:{flag}", code=2)
            self.assertIn(f"{value} is no depth", refusal.stderr)

    def test_the_field_of_a_layer_tells_its_unit_and_sign(self):
        self.write("sea.geojson", collection((box(5, 60, 5.1, 60.1), {"depth_ft": 10, "elevation": 40})))
        self.make("sea.geojson", "--layer", "sea=depth-area:depth_ft")
        self.assertAlmostEqual(self.only_depth(), 3.048)
        self.assertIn("heights", self.make("sea.geojson", "--layer", "sea=depth-area:elevation", code=2).stderr)
        fields = {"kind": "depth-area", "depth": 10, "Unit": "ft"}
        self.write("sea.geojson", collection((box(5, 60, 5.1, 60.1), fields)))
        self.make("sea.geojson")
        self.assertAlmostEqual(self.only_depth(), 3.048)
        self.make("sea.geojson", "--layer", "sea=kind:depth:fathoms")
        self.assertAlmostEqual(self.only_depth(), 18.288)
