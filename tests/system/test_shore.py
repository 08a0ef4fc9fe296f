import contextlib
import http.client
import json
import os
import re
import shutil
import socket
import sqlite3
import ssl
import subprocess
import unittest

import imc_packets as imc
from support import LUTRA, ROOT, Case, keys, needs_namespace
from web_socket import WebSocket

BOAT, SHORE = "ntnu-otter-01", "lutra-shore"
OUTSIDE = "192.0.2.1"


def ask(path, body=None, host="127.0.0.1", tls=None, method=None, **headers):
    kind = http.client.HTTPSConnection if tls else http.client.HTTPConnection
    with contextlib.closing(kind(host, 8080, timeout=60, **({"context": tls} if tls else {}))) as connection:
        connection.request(method or ("GET" if body is None else "POST"), path,
                           json.dumps(body) if isinstance(body, dict) else body, headers)
        response = connection.getresponse()
        response.body = response.read()
        return response


@needs_namespace
class Access(Case):
    def add_user(self, name, *flags, password="long enough\r\n", code=0):
        result = subprocess.run([LUTRA, "user", "add", name, *flags], input=password, cwd=self.folder, text=True,
                                capture_output=True)
        self.assertEqual(result.returncode, code, result.stderr)

    def token(self, name, *flags):
        return {"Authorization": "Bearer " + self.lutra("user", "token", name, *flags).stdout.strip()}

    def said(self, pattern, name="shore.txt"):
        return self.wait_for(lambda: re.search(pattern, (self.folder / name).read_text()))[1]

    def test_without_a_user_it_keeps_to_loopback_and_a_link_that_works_once(self):
        subprocess.run(["ip", "address", "add", OUTSIDE, "dev", "lo"], check=True)
        self.addCleanup(subprocess.run, ["ip", "address", "del", f"{OUTSIDE}/32", "dev", "lo"], check=True)
        # The extra address is on loopback too, which a binding to `lo` tells apart by address.
        with self.vessel(config=SHORE, profile="Hardware") as shore:
            link = self.said(r"Open http://127.0.0.1:8080(\S+)\n")
            self.assertRaises(ConnectionError, ask, "/", host=OUTSIDE)
            self.assertEqual([ask(path).status for path in ("/", "/api/fleet", "/api/nothing", "/api")],
                             [200, 401, 401, 401])
            self.assertIsNone(ask("/?token=" + "0" * 32).getheader("set-cookie"))
            cookie = ask(link).getheader("set-cookie").split(";")[0]
            self.assertIsNone(ask(link).getheader("set-cookie"))
            self.assertEqual(json.loads(ask("/api/fleet", Cookie=cookie).body)["station"], SHORE)

            self.add_user("kari")
            self.said(r"(https) with the certificate")
            self.assertEqual(ask("/api/fleet", Cookie=cookie).status, 401)
            self.assertEqual(ask("/", host=OUTSIDE).getheader("location"), f"https://{OUTSIDE}:8080/")
            login = {"name": "kari", "password": "long enough"}
            self.assertEqual(ask("/login", login, host=OUTSIDE).status, 403)
            tls = ssl.create_default_context(cafile=self.folder / f"db/{SHORE}/Console.pem")
            self.assertEqual(ask("/", host="localhost", tls=tls).status, 200)
            tls.check_hostname = False
            self.assertIn("Secure", ask("/login", login, host=OUTSIDE, tls=tls).getheader("set-cookie"))
            shore.terminate()
            shore.wait()
        self.assertNotIn(link[-32:], self.lutra("log", "export", f"log/{SHORE}", "--format", "jsonl").stdout)
        for name in ("Users.txt", "Console.pem"):
            self.assertEqual((self.folder / "db" / SHORE / name).stat().st_mode & 0o77, 0)

    def test_origin_host_roles_attempts_and_files(self):
        self.add_user("kari", password="short", code=2)
        self.add_user("kari")
        viewer = self.token("guest", "--role", "viewer")
        self.assertNotIn("long enough", (self.folder / f"db/{SHORE}/Users.txt").read_text())
        self.make_certificate()
        with self.vessel(*keys("[Transports.Console] Certificate File = site.pem",
                               "[Transports.Console] Key File = key.pem",
                               "[Transports.Console] Host Names = quay.example"), config=SHORE):
            self.said("(console is at)")
            tls = ssl.create_default_context(cafile=self.folder / "site.pem")
            self.assertEqual(ask("/", host="localhost", tls=tls).status, 200)
            cookie = ask("/login", {"name": "kari", "password": "long enough"}).getheader("set-cookie").split(";")[0]
            own, abort = "http://127.0.0.1:8080", {"to": BOAT, "order": "abort"}
            self.wait_for(lambda: BOAT.encode() in ask("/api/fleet", **viewer).body)
            for headers, status, upgraded in (({"Cookie": cookie, "Origin": own}, 202, 101),
                                              ({"Cookie": cookie, "Origin": "http://127.0.0.1:8081"}, 403, 403),
                                              ({"Cookie": cookie, "Origin": "null"}, 403, 403),
                                              ({"Cookie": cookie}, 403, 403),
                                              ({"Cookie": cookie, "Host": "other.example",
                                                "Origin": "http://other.example"}, 403, 403),
                                              ({"Origin": own}, 401, 401),
                                              (viewer | {"Host": "quay.example:8080"}, 403, 101)):
                self.assertEqual(ask("/api/orders", abort, **headers).status, status, headers)
                with contextlib.closing(WebSocket(8080, "/api/stream", headers)) as stream:
                    self.assertEqual(stream.status, upgraded, headers)
            self.assertEqual(len(json.loads(ask("/api/orders", **viewer).body)), 1)

            for path in (f"../db/{SHORE}/Users.txt", f"{SHORE}/20260101/..%2F..%2F..%2Fdb%2F{SHORE}/Users.txt",
                         "%2E%2E/20260101/x/Config.ini", "%"):
                self.assertIn(ask("/api/logs/" + path, **viewer).status, (400, 404))
            for body in (b"{", b"[" * 100000, b'{"to": 3}', b"\xff"):
                self.assertEqual(ask("/api/orders", body, Cookie=cookie, Origin=own).status, 400)
            guesses = [ask("/login", {"name": "kari", "password": word}).status
                       for word in ["wrong"] * 5 + ["long enough"]]
            self.assertEqual(guesses, [401] * 5 + [429])

            with contextlib.closing(WebSocket(8080, "/api/stream", viewer)) as stream, self.assertRaises(EOFError):
                self.lutra("user", "remove", "guest")
                self.wait_for(lambda: not stream.receive())
            self.assertEqual(ask("/api/fleet", **viewer).status, 401)

    def test_a_served_simulation_has_secrets_that_its_seed_does_not_give_away(self):
        self.write("s.ini", f"[Scenario]\nDuration = 1\n[Vessel {SHORE}]\nStart = 0, 0\n")
        runs = [self.lutra("sim", "s.ini", "--serve", "--speed", "max").stderr for _ in range(2)]
        self.assertEqual(len({re.search(r"token=(\w+)", output)[1] for output in runs}), 2)
        off = keys("[Transports.Console] Enabled = Never")
        self.assertIn("no vessel runs", self.lutra("sim", "s.ini", "--serve", *off, code=2).stderr)

    def test_an_open_page_leaves_a_scenario_without_a_shore_its_lost_link(self):
        users = keys(f"[Transports.Console] Users File = {self.folder}/users.txt")
        token = self.token("kari", *users)
        self.write("s.ini", f"[Scenario]\nDuration = 80000\n[Vessel {BOAT}]\nStart = 0, 0\n"
                   "[Plan far]\n1 = Goto north=5000 east=0 speed=1\n"
                   f"[Events]\ngo = 5 {BOAT} start far\ncut = 20 all link off\n")
        with (self.folder / "shore.txt").open("w") as output, \
                subprocess.Popen([LUTRA, "sim", "s.ini", "--serve", "-v", "--speed", "50", *users], cwd=self.folder,
                                 stdout=output, stderr=output) as run:
            try:
                self.said("(console is at)")
                self.enterContext(contextlib.closing(WebSocket(8080, "/api/stream", token)))
                self.wait_for(lambda: b"Lost Link" in ask("/api/fleet", **token).body)
            finally:
                run.kill()

    def test_a_killed_station_knows_its_orders_and_where_a_silent_boat_was(self):
        token = self.token("kari")
        self.lutra("keygen", "link.key")
        shore = keys(f"[Link Peer {BOAT}] Key File = link.key")

        def boat():
            systems = json.loads(ask("/api/fleet", **token).body)["systems"]
            return next((system for system in systems if system["name"] == BOAT), {})

        def stored(query):
            with contextlib.closing(sqlite3.connect(self.folder / f"db/{SHORE}/Console.db")) as database:
                return database.execute(query).fetchall()

        with self.vessel(*shore, config=SHORE):
            self.said("(console is at)")
            with self.vessel(*keys(f"[Link Peer {SHORE}] Key File = link.key", "[Transports.UDP] Local Port = 6100",
                                   f"[Link Peer {SHORE}] Address = localhost", "[Transports.HTTP] Port = 8100")):
                place = self.wait_for(lambda: boat().get("position"))
            ask("/api/orders", {"to": BOAT, "order": "abort"}, **token)
            self.wait_for(lambda: stored("select * from orders, systems where lat is not null"))
        with self.vessel(*shore, config=SHORE):
            self.said("(console is at)")
            self.assertAlmostEqual(boat()["position"]["lat"], place["lat"], 3)
            self.assertIsNotNone(boat()["heard"])
            self.assertEqual([(entry["to"], entry["user"]) for entry in json.loads(ask("/api/aborts", **token).body)],
                             [(BOAT, "kari")])

    def test_a_session_outlasts_a_restart_of_the_task_and_not_of_the_station(self):
        with self.vessel(config=SHORE) as shore:
            link = self.said(r"Open http://127.0.0.1:8080(\S+)\n")
            cookie = ask(link).getheader("set-cookie").split(";")[0]
            kept_open = self.enterContext(socket.create_connection(("127.0.0.1", 8080), timeout=10))
            kept_open.sendall(b"HEAD / HTTP/1.1\r\nhost: localhost\r\n\r\n")
            self.assertIn(b"keep-alive", kept_open.recv(10000))
            self.lutra("task", "restart", "Console", *shore.address)
            self.assertEqual(kept_open.recv(10000), b"")
            self.said(r"(?s)console is at.*(console is at)")
            self.assertEqual(ask("/api/fleet", Cookie=cookie).status, 200)
        with self.vessel(config=SHORE):
            self.said("(console is at)")
            self.assertEqual(ask("/api/fleet", Cookie=cookie).status, 401)

    def test_a_single_boat_serves_it_and_a_stalled_page_holds_nobody_up(self):
        self.write("boat.ini", f"[Require {ROOT}/vehicles/{BOAT}.ini]\n[Require {ROOT}/etc/console.ini]\n")
        token = self.token("kari", "-c", "boat.ini")
        with self.vessel(config="./boat.ini"):
            self.said("(console is at)", "output.txt")
            stalled = self.enterContext(contextlib.closing(WebSocket(8080, "/api/stream", token)))
            stalled.socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
            stalled.send(b'{"do": "watch", "topics": ["system/10256", "health"]}', 1)
            brisk = self.enterContext(contextlib.closing(WebSocket(8080, "/api/stream", token)))
            self.wait_for(lambda: b'"mode":"service"' in ask("/api/fleet", **token).body)
            for order in ("hold", "abort"):
                number = json.loads(ask("/api/orders", {"to": BOAT, "order": order}, **token).body)[0]["id"]
                while not re.search(rb'"id":%d,[^}]*"accepted"' % number, update := brisk.receive()):
                    self.assertNotIn(b'"refused"', update)


@needs_namespace
class Proxy(Case):
    CONSOLE = 0x4123

    def await_packet(self, receive, kind, source):
        for _ in range(5000):
            packet = imc.decode(receive())
            if (packet.type, packet.source) == (kind, source):
                return packet
        self.fail(f"no message {kind} has come")

    def test_it_is_off_unless_asked_for(self):
        with self.vessel(config=SHORE):
            self.assertRaises(ConnectionError, WebSocket, 9090)

    def test_a_console_reaches_boats_that_call_the_server_or_are_on_its_link(self):
        self.lutra("keygen", "link.key")
        linked = keys(f"[Link Peer {SHORE}] Key File = link.key", f"[Link Peer {SHORE}] Address = localhost")
        for flags in (keys("[Transports.IMCProxyClient] Enabled = Always"), linked):
            with self.vessel(*flags), \
                    self.vessel(*keys("[Transports.IMCProxyServer] Enabled = Always",
                                      f"[Link Peer {BOAT}] Key File = link.key"), config=SHORE):
                self.wait_for(lambda: "proxy is on" in (self.folder / "shore.txt").read_text())
                with contextlib.closing(WebSocket(9090, headers={"Origin": "http://example.org"})) as browser:
                    self.assertEqual(browser.status, 403)
                with contextlib.closing(WebSocket(9090)) as client:
                    client.send(b"junk")
                    self.assertIn(BOAT.encode(), self.await_packet(client.receive, 151, 0x2810).payload)
                    client.send(imc.encode(imc.announce(self.CONSOLE, "neptus", "")))
                    self.assertEqual(self.await_packet(client.receive, 350, 0x2810).destination, self.CONSOLE)
                    client.send(imc.encode(imc.Packet(550, self.CONSOLE, 0x2810, b"")))
                    self.assertEqual(self.await_packet(client.receive, 889, 0x2810).destination, self.CONSOLE)

    def test_a_client_stands_in_for_the_remote_systems(self):
        console = self.enterContext(socket.socket(socket.AF_INET, socket.SOCK_DGRAM))
        console.bind(("127.0.0.1", 30104))
        console.settimeout(60)
        with self.vessel(*keys("[Transports.IMCProxyServer] Enabled = Always",
                               "[Transports.Announce] Enable Loopback = false",
                               "[Transports.Discovery] Enabled = Never")), \
                self.vessel(*keys("[Transports.IMCProxyClient] Enabled = Always",
                                  "[Transports.IMCProxyClient] Stand In = true"), config=SHORE):
            announce = self.await_packet(lambda: console.recv(65535), 151, 0x2810)
            self.assertTrue(announce.payload.endswith(imc.text("imc+udp://127.0.0.1:7000/")))
            console.sendto(imc.encode(imc.Packet(550, self.CONSOLE, 0xFFFF, b"")), ("127.0.0.1", 7000))
            self.await_packet(lambda: console.recv(65535), 889, 0x2810)


@unittest.skipUnless(shutil.which("chromium") or "CHROMIUM" in os.environ, "Chromium is missing")
class Browser(unittest.TestCase):
    def check(self, name):
        result = subprocess.run(["node", ROOT / "tests/browser" / name], capture_output=True, text=True, timeout=900)
        self.assertEqual(result.returncode, 0, result.stdout[-20000:] + result.stderr)

    def test_the_page(self):
        self.check("page.test.js")

    def test_the_page_shows_what_is_so(self):
        self.check("truth.test.js")

    def test_a_hunt_is_one_thing_of_the_fleet(self):
        self.check("hunt.test.js")

    def test_a_census_shows_who_is_found(self):
        self.check("census.test.js")

    def test_zones_are_drawn_and_sent(self):
        self.check("zones.test.js")

    def test_a_boat_that_disagrees_is_named(self):
        self.check("agreement.test.js")

    def test_the_report_opens_offline_and_results_are_one_click(self):
        self.check("report.test.js")

    def test_a_scenario_without_a_shore_is_served(self):
        self.check("onlooker.test.js")
