"""Every release must open what the earlier ones stored. The samples in tests/stored are never written again."""

import contextlib
import gzip
import http.server
import json
import shutil
import sqlite3
import threading
import urllib.request
import xml.etree.ElementTree as ElementTree

from imc_packets import Packet, encode, text
from support import ROOT, Case, keys, needs_namespace, offline

BOAT, SHORE = "ntnu-otter-01", "lutra-shore"
KEY = f"db/{BOAT}/keys/{SHORE}.key"
CALL = keys(f"[Link Peer {SHORE}] Address = localhost", "[Transports.UDP] Local Port = 6100")
HISTORY = keys("[Transports.InfluxDB] Enabled = Always")


@offline
class StoredLogs(Case):
    def test_lists_are_read_without_their_wrappers(self):
        log = ROOT / "tests/stored/0.4/log"
        self.assertEqual(self.lines("log", "info", log, "--json")[0]["messages"], 133)
        self.assertEqual(self.messages(log, "FailsafeState")[0]["fields"]["rows"],
                         [{"type": "Failsafe", "fields": {"name": "Lost Link", "action": 3, "state": 0, "reason": ""}}])

    def test_a_log_of_0_1_gives_the_newer_messages_that_upgraded_boats_sent_to_it(self):
        shutil.copytree(ROOT / "tests/stored/0.1/log", self.folder / "log")
        with gzip.open(next(self.folder.rglob("Data.lsf.gz")), "ab") as log:
            log.write(encode(Packet(2139, 0x2811, 0xFFFF, text("S256-7"))))
        self.assertEqual([each["fields"] for each in self.messages("log", "HuntTarget")], [{"tag": "S256-7"}])

    def test_an_id_in_a_stored_log_keeps_its_layout(self):
        def layouts(xml):
            return {message.get("id"): [(field.get("abbrev"), field.get("type")) for field in message.findall("field")]
                    for message in ElementTree.fromstring(xml).findall("message")}

        today = {key: fields for path in ROOT.glob("imc/*.xml") for key, fields in layouts(path.read_bytes()).items()}
        samples = list(ROOT.glob("tests/stored/**/IMC.xml.gz"))
        self.assertGreater(len(samples), 1)
        for sample in samples:
            stored = layouts(gzip.decompress(sample.read_bytes()))
            self.assertEqual([key for key, fields in stored.items() if today.get(key, fields) != fields], [])


@needs_namespace
class Release01(Case):
    def setUp(self):
        super().setUp()
        shutil.copytree(ROOT / "tests/stored/0.1", self.folder, dirs_exist_ok=True)

    def test_the_log_and_the_chart(self):
        self.assertEqual(json.loads(self.lutra("log", "info", "log", "--json").stdout)["messages"], 88)
        self.assertEqual([each["fields"]["trans_id"] for each in self.messages("log", "TBRFishTag")], [200] * 6)
        self.assertIn("12 m", self.lutra("chart", "depth", "pond.chart", "63.447,10.365").stdout)

    def test_the_plan_parameters_key_spools_and_user(self):
        posts = []

        class Database(http.server.BaseHTTPRequestHandler):
            def do_POST(self):
                posts.append(self.rfile.read(int(self.headers["Content-Length"])))
                self.send_response_only(204)
                self.end_headers()

        server = self.enterContext(http.server.HTTPServer(("127.0.0.1", 8086), Database))
        threading.Thread(target=server.serve_forever).start()
        self.addCleanup(server.shutdown)
        with self.vessel(*HISTORY, *keys(f"[Link Peer {BOAT}] Key File = {KEY}"), config=SHORE), \
                self.vessel(*CALL) as boat:
            self.assertIn("Goto", self.lutra("send", *boat.address, "PlanDB", "op=2", "plan_id=blåtur").stdout)
            self.assertIn('"Thrust Scale","value":"0.5"',
                          self.lutra("send", *boat.address, "QueryEntityParameters", "name=Remote Control").stdout)
            login = json.dumps({"name": "sample", "password": "sample password"}).encode()
            with urllib.request.urlopen("http://127.0.0.1:8080/login", login) as answer:
                self.assertIsNotNone(answer.headers["Set-Cookie"])
            self.wait_for(lambda: b"".join(posts).count(b"TBRFishTag,") == 6)
            self.assertIn(b'runs lutra-shore (Simulation)" 1797872089993157483', b"".join(posts))

    def wait_for_words(self, name, *phrases):
        self.wait_for(lambda: all(phrase in (self.folder / name).read_text() for phrase in phrases))

    def test_home_arming_and_a_log_fetch(self):
        with self.vessel(config=SHORE) as shore, self.vessel(*CALL):
            self.wait_for_words("output.txt", "was armed before its restart", "home is 63.446481,10.364807")
            fetch = self.lutra("send", *shore.address, "LogFetch", "op=query", f"system={BOAT}")
            self.assertIn("20260601", fetch.stdout)

    def test_damaged_files_are_reported_by_check_and_set_aside_by_a_boot(self):
        folder = self.folder / "db" / BOAT
        damaged = {name: bytes(500) for name in ("Plan.db", "Link.db", f"{BOAT}-saved.ini")}
        for name, contents in damaged.items():
            (folder / name).write_bytes(contents)
        before = sorted(folder.iterdir())
        said = self.lutra("check", "-c", BOAT, code=1).stdout
        self.assertEqual([name for name in damaged if f"{name}:" in said], list(damaged))
        self.assertEqual(sorted(folder.iterdir()), before)
        with self.vessel(*CALL) as boat:
            self.wait_for_words("output.txt", *(f"set aside as {name}.damaged-1" for name in damaged))
            self.assertIn('"plan_count":0', self.lutra("send", *boat.address, "PlanDB", "op=5").stdout)
        self.assertEqual({name: (folder / f"{name}.damaged-1").read_bytes() for name in damaged}, damaged)
        self.lutra("check", "-c", BOAT)

    def make_newer(self, name):
        path = self.folder / name
        if path.suffix in (".db", ".chart"):
            with contextlib.closing(sqlite3.connect(path)) as database:
                database.execute("pragma user_version = 99")
        else:
            path.write_text(path.read_text().replace("format 1", "format 99"))

    def test_a_newer_format_is_refused_by_name(self):
        for name, words, kind in (("pond.chart", ("chart", "info", "pond.chart"), "chart"),
                                  (f"db/{BOAT}/Plan.db", ("chart", "check", "fjord", f"db/{BOAT}/Plan.db"), "plan"),
                                  (KEY, ("keygen", KEY, "--rotate"), "keys"),
                                  (f"db/{SHORE}/Users.txt", ("user", "list"), "users"),
                                  (f"db/{BOAT}/{BOAT}-saved.ini", ("check", "-c", BOAT), "saved parameters")):
            with self.subTest(kind):
                self.make_newer(name)
                self.assertIn(f"it has {kind} format 99", self.lutra(*words, code=2).stderr)

    def test_a_running_vessel_refuses_newer_formats_by_name(self):
        for name in ("Link.db", "Home", "Armed"):
            self.make_newer(f"db/{BOAT}/{name}")
        for name in ("InfluxDB.db", "LogFetch.txt"):
            self.make_newer(f"db/{SHORE}/{name}")
        with self.vessel(*HISTORY, *keys("[Transports.InfluxDB] URL = http://127.0.0.1:9"), config=SHORE), \
                self.vessel(*CALL):
            self.wait_for_words("output.txt", "spool format 99", "home format 99", "arming format 99")
            self.wait_for_words("shore.txt", "history format 99", "log fetches format 99")
