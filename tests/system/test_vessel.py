import contextlib
import json
import os
import signal
import socket
import subprocess
import time
import urllib.request

from support import DATA, WITHOUT_DEVICES, Case, needs_data, needs_namespace

FAR_GOAL = 'arg={"type": "Goto", "fields": {"lat": 1.1075, "lon": 0.1809, "speed": 2}}'


class RunningVessel(Case):
    def wait_until_ready(self, vessel):
        self.wait_for(lambda: self.latest(vessel, "PlanControlState")["state"] == 1)

    def latest(self, vessel, name):
        return self.lines("listen", *vessel.address, "--types", name, "--count", 1)[0]["fields"]

    def test_a_signal_stops_the_motors_and_closes_the_log(self):
        for stop in (signal.SIGINT, signal.SIGTERM):
            with self.vessel("--data", stop.name) as vessel:
                self.wait_until_ready(vessel)
                self.lutra("send", *vessel.address, "PlanControl", "op=start", "plan_id=far", FAR_GOAL)
                vessel.send_signal(stop)
                self.assertEqual(vessel.wait(timeout=2), 0)
            lines = self.messages(f"{stop.name}/log", "SetThrusterActuation,LoggingControl")
            thrust = [line["fields"]["value"] for line in lines if line["type"] == "SetThrusterActuation"]
            self.assertTrue(any(thrust))
            self.assertEqual(thrust[-2:], [0, 0])
            self.assertEqual((lines[-1]["type"], lines[-1]["fields"]["op"]), ("LoggingControl", 3))

    def test_send_tells_a_refusal_and_saved_parameters_outlast_a_kill(self):
        parameter = {"type": "EntityParameter", "fields": {"name": "Thrust Scale", "value": "0.5"}}
        with self.vessel() as vessel:
            self.assertIn("already runs", self.lutra("-c", "ntnu-otter-01", "-p", "Simulation", code=2).stderr)
            refusal, = self.lines("send", *vessel.address, "PlanControl plan_id=absent", code=1)
            self.assertIn("no plan is called 'absent'", refusal["fields"]["info"])
            self.lutra("send", *vessel.address, "SetEntityParameters", "name=Remote Control",
                       f"params={json.dumps([parameter])}")
            self.lutra("send", *vessel.address, "SaveEntityParameters", "name=Remote Control")
            self.wait_for((self.folder / "db/ntnu-otter-01/ntnu-otter-01-saved.ini").exists)
        with self.vessel() as vessel:
            answer, = self.lines("send", *vessel.address, "QueryEntityParameters", "name=Remote Control")
            self.assertIn(parameter, answer["fields"]["params"])

    def test_real_clients_mirror_and_resume_a_log_and_cannot_leave(self):
        data = os.urandom(3_000_000)
        output = self.write("log/ntnu-otter-01/20260101/120000_blåtur/Output.txt", "text")
        output.with_name("Data.lsf").write_bytes(data)
        secret = self.write("secret.txt", "secret")
        (self.folder / "log/ntnu-otter-01/link").symlink_to(secret)
        with self.vessel() as vessel:
            site = f"ftp://127.0.0.1:{vessel.ftp}"

            def run(*words):
                return subprocess.run(words, cwd=self.folder, capture_output=True, timeout=60)

            self.assertEqual(run("lftp", "-c", f"open {site}; mirror /20260101 copy").returncode, 0)
            copy = self.folder / "copy/120000_blåtur/Data.lsf"
            self.assertTrue(copy.read_bytes() == data)
            for mode in (["--disable-epsv"], [], ["--ftp-port", "127.0.0.1"]):
                copy.write_bytes(b"x" * 1000)
                run("curl", "-sS", *mode, "-C", "-", "-o", copy, f"{site}/20260101/120000_bl%C3%A5tur/Data.lsf")
                self.assertTrue(copy.read_bytes() == b"x" * 1000 + data[1000:], mode)
            for path in ("../../secret.txt", "%2F..%2F..%2Fsecret.txt", "link"):
                for method in ("multicwd", "nocwd"):
                    result = run("curl", "-sS", "--path-as-is", "--ftp-method", method, f"{site}/{path}")
                    self.assertEqual((result.stdout, b"(78)" in result.stderr), (b"", True), result.stderr)

    def test_the_status_page_is_served_also_after_nonsense(self):
        with self.vessel() as vessel:
            with socket.create_connection(("127.0.0.1", vessel.http)) as client:
                client.sendall(b"\x00nonsense\r\n\r\n")
                self.assertIn(b"400", client.recv(99))
            with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(
                    f"http://127.0.0.1:{vessel.http}/status.json") as response:
                self.assertEqual(json.load(response)["vessel"], "ntnu-otter-01")

    def test_the_status_page_takes_only_small_bodies_and_64_clients(self):
        with self.vessel() as vessel, contextlib.ExitStack() as clients:
            def connect():
                return clients.enter_context(socket.create_connection(("127.0.0.1", vessel.http), timeout=5))

            for size, status in ((4096, b"405"), (4097, b"413")):
                client = connect()
                client.sendall(b"POST / HTTP/1.1\r\ncontent-length: %d\r\n\r\n" % size + b"x" * min(size, 4096))
                answer = client.recv(999)
                self.assertIn(status, answer)
                self.assertIn(b"connection: close", answer)
            *_, last_allowed = (connect() for _ in range(64))
            self.assertEqual(connect().recv(99), b"")
            last_allowed.sendall(b"GET /metrics HTTP/1.1\r\n\r\n")
            self.assertIn(b"200", last_allowed.recv(99))

    def test_two_transports_talk_over_real_tcp(self):
        with socket.create_server(("127.0.0.1", 0)) as free:
            port = free.getsockname()[1]
        keys = ["Server] Enabled = Always", f"Server] Port = {port}", "Server] Transports = Heartbeat",
                "Client] Enabled = Always", f"Client] Server - Port = {port}"]
        with self.vessel(*(f"--set=[Transports.TCP.{key}" for key in keys)):
            self.wait_for(lambda: "has connected" in (self.folder / "output.txt").read_text())
            with socket.create_connection(("127.0.0.1", port), timeout=30) as client:
                self.assertEqual(client.recv(4), b"\x54\xfe\x96\x00")

    @needs_namespace
    def test_only_named_interfaces_are_used_and_a_late_one_is_followed(self):
        def ip(words):
            subprocess.run(["ip", *words.split()], check=True)

        def accepts(address, port):
            with socket.socket() as client:
                return client.connect_ex((address, port)) == 0

        def add(name, subnet):
            ip(f"link add {name} type veth peer name {name}-end")
            self.addCleanup(ip, f"link delete {name}")
            for words in (f"address add {subnet}.1/24 broadcast + dev {name}", f"link set {name} up",
                          f"link set {name}-end up"):
                ip(words)

        def packets_sent(name):
            with open("/proc/net/dev") as file:
                return next(int(line.split()[10]) for line in file if line.split()[0] == f"{name}:")

        subprocess.run(["sh", "-c", "echo 1 > /proc/sys/net/ipv6/conf/default/disable_ipv6"], capture_output=True)
        add("wlan0", "192.0.2")
        with self.vessel("--set", "[Transports.Announce] Announcement Periodicity = 0.5", *WITHOUT_DEVICES,
                         profile="Hardware") as vessel:
            add("tun0", "198.51.100")
            self.wait_for(lambda: accepts("198.51.100.1", vessel.ftp) and packets_sent("tun0") > 20)
            self.lutra("send", "--vessel", f"198.51.100.1:{vessel.udp}", "Heartbeat")
            self.assertFalse(accepts("192.0.2.1", vessel.ftp) or accepts("192.0.2.1", vessel.http))
            self.assertEqual(packets_sent("wlan0"), 0)
        before = packets_sent("tun0")
        with self.vessel() as vessel:
            self.wait_until_ready(vessel)
            self.assertFalse(accepts("198.51.100.1", vessel.ftp))
        # Leaving the multicast group takes a packet or two.
        self.assertLessEqual(packets_sent("tun0") - before, 2)

    @needs_namespace
    def test_a_really_full_disk_does_not_stop_the_boat(self):
        disk = self.folder / "disk"
        disk.mkdir()
        subprocess.run(["mount", "-t", "tmpfs", "-o", "size=1m", "tmpfs", disk], check=True)
        self.addCleanup(subprocess.run, ["umount", disk])
        keys = ("Free Space Reserve = 0", "Flush Interval = 0.2")
        with self.vessel("--data", "disk", *(f"--set=[Transports.Logging] {key}" for key in keys)) as vessel:
            self.wait_until_ready(vessel)
            subprocess.run(["dd", "if=/dev/zero", f"of={disk}/filler"], capture_output=True)
            self.lutra("send", *vessel.address, "PlanControl", "op=start", "plan_id=far", FAR_GOAL)
            self.wait_for(lambda: "No space left" in (self.folder / "output.txt").read_text())
            time.sleep(1)
            self.assertEqual(self.latest(vessel, "PlanControlState")["state"], 3)
            (disk / "filler").unlink()
            vessel.terminate()
            vessel.wait()
        summary, = self.lines("log", "info", "disk/log", "--json")
        self.assertEqual((summary["damaged_bytes"], summary["types"]["PlanSpecification"]), (0, 1))

    @needs_namespace
    @needs_data
    def test_the_real_configurations_announce_themselves_and_get_ready(self):
        for file in DATA.glob("otter-config/20*/etc/ntnu-otter-*.ini"):
            with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as console:
                console.bind(("127.0.0.1", 30104))
                console.settimeout(30)
                with self.vessel(config=file) as vessel:
                    self.wait_for(lambda: b"imc+udp://127.0.0.1:6002/" in console.recv(9999))
                    self.wait_until_ready(vessel)
                    self.assertEqual(self.lines("send", "Abort")[0]["type"], "Aborted")
