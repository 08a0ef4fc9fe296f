import csv
import json
import xml.etree.ElementTree as ElementTree

from support import DATA, ROOT, Case, needs_data, offline


def as_sample(message):
    """An exported message in the spelling of every-message.jsonl."""
    if isinstance(message, list):
        return [as_sample(item) for item in message]
    if not isinstance(message, dict):
        return message
    header = {f"_{key}": value for key, value in message.items() if key not in ("type", "fields")}
    return {"_": message["type"]} | header | {name: as_sample(value) for name, value in message["fields"].items()}


@offline
class Logs(Case):
    @needs_data
    def test_a_real_log_is_counted(self):
        log = DATA / "logs/lauv-roald"
        with open(log / "message_counts.csv") as file:
            counts = {row["message"]: int(row["count"]) for row in csv.DictReader(file)}
        self.assertEqual(self.lines("log", "info", log, "--json"),
                         [{"messages": 106380, "types": counts, "damaged_bytes": 0}])

    @needs_data
    def test_every_message_is_exported_in_both_byte_orders(self):
        expected = [json.loads(line) for line in (DATA / "imc/every-message.jsonl").read_text().splitlines()]
        for name in ("every-message.lsf", "every-message-big-endian.lsf"):
            self.assertEqual(as_sample(self.lines("log", "export", DATA / "imc" / name, "--format", "jsonl")), expected)

    @needs_data
    def test_our_definitions_are_the_standards_field_for_field(self):
        def shape(element):
            facts = ("id", "abbrev", "type", "unit", "message-type", "enum-def", "bitfield-def")
            children = [shape(child) for child in element if child.tag in ("field", "value")]
            return [element.get(fact) for fact in facts], children

        def definitions(path):
            root = ElementTree.parse(path)
            return {item.get("abbrev"): shape(item) for item in root.findall("message") + root.findall("*/def")}

        ours, standard = definitions(ROOT / "imc/standard.xml"), definitions(DATA / "imc/IMC.xml")
        self.assertGreater(len(ours), 140)
        self.assertEqual(ours, {name: standard[name] for name in ours})

    def test_tables_and_tracks_are_exported(self):
        self.lutra("sim", "harbour", "--out", "o")
        log = "o/ntnu-otter-01"
        counts = self.lines("log", "info", log, "--json")[0]["types"]
        self.lutra("log", "export", log, "--format", "csv")
        for name, count in counts.items():
            with open(self.folder / f"csv/{name}.csv", newline="") as file:
                self.assertEqual(len(list(csv.DictReader(file, strict=True))), count)
        table = self.lutra("log", "export", log, "--format", "csv", "--types", "Rpm").stdout
        self.assertEqual({row["entity"] for row in csv.DictReader(table.splitlines())},
                         {"Motor Port", "Motor Starboard"})

        feature, = json.loads(self.lutra("log", "track", log).stdout)["features"]
        self.assertEqual(feature["properties"]["name"], "ntnu-otter-01")
        self.assertAlmostEqual(feature["geometry"]["coordinates"][0][0], 10.365, 4)
        self.lutra("log", "track", log, "-o", "day.gpx")
        points = ElementTree.parse(self.folder / "day.gpx").findall(".//{*}trkpt")
        self.assertEqual(len(points), len(feature["geometry"]["coordinates"]))
        self.assertAlmostEqual(len(points), 420, delta=2)

    def test_an_output_that_is_named_as_another_format_is_refused(self):
        self.lutra("sim", "harbour", "--out", "o")
        error = self.lutra("replay", "o/ntnu-otter-01", "-c", "ntnu-otter-01", "--out", "again.csv", code=2).stderr
        self.assertIn("writes a folder, not a .csv file", error)
        self.write("a.xyz", "lat,lon,depth\n63,10,5\n63.01,10,5\n63,10.01,5\n")
        self.assertIn("writes no .gpx file", self.lutra("chart", "import", "a.xyz", "-o", "a.gpx", code=2).stderr)
        self.assertFalse({"again.csv", "a.gpx"} & {path.name for path in self.folder.iterdir()})

    def test_damage_and_mistakes_are_said(self):
        self.lutra("sim", "harbour", "--out", "o")
        file, = self.folder.glob("o/*/*/*_round/Data.lsf.gz")
        whole = self.lines("log", "info", file, "--json")[0]["messages"]
        data = file.read_bytes()
        file.write_bytes(data[:50000] + data[51000:-100])
        result = self.lutra("log", "info", file, "--json")
        self.assertIn("damaged or cut off", result.stderr)
        self.assertTrue(0.95 * whole < json.loads(result.stdout)["messages"] < whole)

        export = ["log", "export", file, "--format", "jsonl"]
        self.assertIn("did you mean 'Voltage'", self.lutra(*export, "--types", "voltage", code=2).stderr)
        self.assertIn("overwrite", self.lutra(*export, "-o", file, code=2).stderr)
        self.assertIn("no IMC packets", self.lutra("log", "info", self.write("notes.txt", "text"), code=2).stderr)
