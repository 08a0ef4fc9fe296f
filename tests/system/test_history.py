import contextlib
import http.server
import json
import os
import shutil
import ssl
import struct
import subprocess
import threading
import unittest
import unittest.mock
import urllib.parse
import urllib.request

from imc_packets import Packet, encode, text
from support import ROOT, Case, keys, needs_namespace

BOAT, SHORE = "ntnu-otter-01", "lutra-shore"
URL = "http://127.0.0.1:8086"


@needs_namespace
@unittest.skipUnless(shutil.which("influxd"), "influxd is missing")
class History(Case):
    @contextlib.contextmanager
    def influxd(self, **more):
        settings = {"META_DIR": self.folder / "meta", "DATA_DIR": self.folder / "data",
                    "DATA_WAL_DIR": self.folder / "wal",
                    "HTTP_BIND_ADDRESS": "127.0.0.1:8086", "REPORTING_DISABLED": "true",
                    "MONITOR_STORE_ENABLED": "false"}
        environment = os.environ | {f"INFLUXDB_{key}": str(value) for key, value in (settings | more).items()}
        with subprocess.Popen(["influxd", "-config", "/dev/null"], env=environment, stdout=subprocess.DEVNULL,
                              stderr=subprocess.DEVNULL) as process:
            try:
                self.wait_for(lambda: subprocess.run(["curl", "-sf", f"{URL}/ping"]).returncode == 0)
                yield
            finally:
                process.kill()

    def query(self, statement, **more):
        form = urllib.parse.urlencode({"db": "imc", "epoch": "ms", "q": statement, **more})
        with urllib.request.urlopen(f"{URL}/query?{form}", b"") as response:
            result = json.load(response)["results"][0]
        if "database not found" not in result.get("error", ""):
            self.assertNotIn("error", result, statement)
        return [dict(zip(series["columns"], row)) | series.get("tags", {})
                for series in result.get("series", []) for row in series["values"]]

    def stored(self):
        rows = self.query("SELECT * FROM TBRFishTag")
        return sorted((row["unix_timestamp"], row["millis"], row["trans_id"]) for row in rows)

    def test_every_detection_arrives_once_though_the_database_and_the_shore_go_down(self):
        self.lutra("keygen", "link.key")
        shore_flags = keys(f"[Link Peer {BOAT}] Key File = link.key", "[Transports.InfluxDB] Enabled = Always")
        linked = keys(f"[Link Peer {SHORE}] Key File = link.key", f"[Link Peer {SHORE}] Address = localhost",
                      "[Transports.UDP] Local Port = 6100")
        pinging = keys("[Simulators.Hydrophone] Tags = 7, 8", "[Simulators.Hydrophone] Ping Period = 1")
        with self.vessel(*linked, *pinging) as boat, self.vessel(*shore_flags, config=SHORE) as shore:
            with self.influxd():
                before = len(self.wait_for(lambda: len(self.stored()) >= 3 and self.stored()))
            self.wait_for(lambda: "wait for the database" in (self.folder / "shore.txt").read_text())
            self.lutra("listen", *boat.address, "--types", "TBRFishTag", "--count", 8)
            for process in (boat, shore):
                process.terminate()
                process.wait()
        fields = [line["fields"] for line in self.messages(f"log/{BOAT}", "TBRFishTag")]
        heard = sorted((tag["unix_timestamp"], tag["millis"], tag["trans_id"]) for tag in fields)
        self.assertGreaterEqual(len(heard), before + 8)

        with self.vessel(*linked), self.vessel(*shore_flags, config=SHORE), self.influxd():
            self.wait_for(lambda: len(self.stored()) >= len(heard))
            self.assertEqual(self.stored(), heard)
            self.lutra("log", "upload", "log")
            self.assertEqual(self.stored(), heard)

    def test_odd_points_hold_nothing_up_and_none_overwrites_another(self):
        moment = 1780308000.125
        packets = [Packet(263, 1, 0xFFFF, struct.pack("<f", value)) for value in (1.5, float("nan"), 2.5)]
        packets += [Packet(251, 1, 0xFFFF, struct.pack("<f", 24)),
                    Packet(103, 1, 0xFFFF, struct.pack("<Bd", 1, moment) + text("a, b=c") + text('x"\\\ny z=1\\'))]
        (self.folder / "Data.lsf").write_bytes(b"".join(encode(packet, moment) for packet in packets))
        self.assertIn("it is safe to run this again", self.lutra("log", "upload", "Data.lsf", code=1).stderr)
        self.write("password", "\ufeffkari:a secret\r\n")
        login = {"u": "kari", "p": "a secret"}
        with self.influxd(HTTP_AUTH_ENABLED="true"):
            self.query("CREATE USER kari WITH PASSWORD 'a secret' WITH ALL PRIVILEGES")
            self.assertIn("401", self.lutra("log", "upload", "Data.lsf", code=1).stderr)
            self.query("CREATE DATABASE imc", **login)
            urllib.request.urlopen(f"{URL}/write?db=imc&{urllib.parse.urlencode(login)}",
                                   b'Voltage value="text" 1780308000000000000').close()
            for _ in range(2):
                result = self.lutra("log", "upload", "Data.lsf", "--token-file", "password", code=1)
                self.assertEqual(result.stdout, "3 points stored, 1 refused\n")
            rows = self.query("SELECT * FROM Temperature", **login)
            self.assertEqual(sorted((row["time"], row["src"], row["ent"], row["value"]) for row in rows),
                             [(1780308000125, "1", "255", 1.5), (1780308000125, "1", "255", 2.5)])
            rows = self.query("SELECT * FROM LogBookEntry", **login)
            self.assertEqual([row["text"] for row in rows], ['x"\\ y z=1\\'])

    def test_each_query_of_the_dashboards_finds_data(self):
        scenario = (ROOT / "etc/scenarios/fish-pen.ini").read_text().split("[Expectations]")[0]
        self.write("pen.ini", scenario.replace("= 1500", "= 320") + f"trouble = 200 {BOAT} silence sounder 20\n")
        self.lutra("sim", "pen.ini", "--out", "out")
        dashboards = [json.loads(path.read_text()) for path in (ROOT / "etc/shore/grafana/dashboards").glob("*.json")]
        self.assertEqual(len(dashboards), 4)
        with self.influxd():
            self.lutra("log", "upload", f"out/{BOAT}")
            for dashboard in dashboards:
                self.assertIn({"key": "src", "value": "10256"}, self.query(dashboard["templating"]["list"][0]["query"]))
                for panel, target in ((panel, target) for panel in dashboard["panels"] for target in panel["targets"]):
                    rows = self.query(target["query"].replace("$src", "(10256|10257)").replace("$__interval", "10s")
                                      .replace("$timeFilter", "time >= 1780308000000ms AND time <= 1780309000000ms"))
                    self.assertTrue(rows, target["query"])
                    if panel["type"] == "geomap":
                        self.assertAlmostEqual(rows[0]["latdeg"], 63.447, delta=0.01)
                        self.assertAlmostEqual(rows[0]["londeg"], 10.365, delta=0.01)


class Version2(Case):
    def test_a_stand_in_gets_the_points_by_tls_only_if_its_certificate_is_trusted(self):
        posts = []

        class StandIn(http.server.BaseHTTPRequestHandler):
            def do_POST(self):
                body = self.rfile.read(int(self.headers["Content-Length"]))
                posts.append((self.path, self.headers["Authorization"], body))
                self.send_response_only(204)
                self.end_headers()

        self.make_certificate()
        tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        tls.load_cert_chain(self.folder / "site.pem", self.folder / "key.pem")
        server = self.enterContext(http.server.HTTPServer(("127.0.0.1", 0), StandIn))
        server.socket = tls.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever).start()
        self.addCleanup(server.shutdown)
        (self.folder / "Data.lsf").write_bytes(encode(Packet(251, 1, 0xFFFF, struct.pack("<f", 24))))
        self.write("token", "secret\n")

        def upload(host, code):
            return self.lutra("log", "upload", "Data.lsf", "--url", f"https://{host}:{server.server_port}",
                              "--org", "lab", "--bucket", "fish", "--token-file", "token", code=code)

        self.assertIn("TLS", upload("localhost", 1).stderr)
        with unittest.mock.patch.dict(os.environ, SSL_CERT_FILE=str(self.folder / "site.pem")):
            self.assertIn("TLS", upload("127.0.0.1", 1).stderr)
            upload("localhost", 0)
        self.assertEqual([(path, token, body.split()[:2]) for path, token, body in posts],
                         [("/api/v2/write?org=lab&bucket=fish&precision=ns", "Token secret",
                           [b"Voltage,src=1,ent=255", b"value=24"])])
