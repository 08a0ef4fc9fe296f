import contextlib
import os
import re
import shutil
import subprocess
import unittest

from support import LUTRA, ROOT, WITHOUT_DEVICES, Case, needs_namespace, shell_blocks

PAGE = ROOT / "docs/installer/vpn.md"
SHORE, BOAT, BOAT_INSIDE = "192.0.2.1", "192.0.2.2", "10.8.0.2"
ANSWERS = {"EASYRSA_BATCH": "1", "EASYRSA_PASSIN": "pass:secret", "EASYRSA_PASSOUT": "pass:secret"}


@needs_namespace
@unittest.skipUnless(shutil.which("openvpn") and os.access("/dev/net/tun", os.W_OK), "OpenVPN cannot run")
class Recipe(Case):
    """Follows the manual's page. The boat has this network namespace, and the shore one of its own."""

    def shell(self, script):
        result = subprocess.run(["bash", "-e", "-c", script], cwd=self.folder, env=os.environ | ANSWERS,
                                capture_output=True, text=True)
        self.assertEqual(result.returncode, 0, result.stderr[-2000:])

    def write_configuration(self, name, column):
        lines = [row[column] for row in re.findall(r"^\| `([a-z].*)` \| `(.*)` \|$", PAGE.read_text(), re.MULTILINE)]
        self.write(f"{name}/fleet.conf", "\n".join(lines).replace("shore.example.org", SHORE))
        for file in re.findall(r"\S+\.(?:crt|key|pem)", " ".join(lines)):
            shutil.copy(next((self.folder / "ca").rglob(file)), self.folder / name)

    @contextlib.contextmanager
    def openvpn(self, name, *prefix):
        with (self.folder / f"{name}.txt").open("w") as file, \
                subprocess.Popen([*prefix, "openvpn", "fleet.conf"], cwd=self.folder / name, stdout=file) as process:
            try:
                yield process
            finally:
                process.kill()

    def await_words(self, name, words):
        self.wait_for(lambda: words in (self.folder / f"{name}.txt").read_text())

    def test_the_boat_is_reached_through_the_tunnel_alone_until_it_is_revoked(self):
        self.shell("".join(shell_blocks(PAGE)))
        self.write_configuration("server", 0)
        self.write_configuration("client", 1)
        server = self.enterContext(self.openvpn("server", "unshare", "--net"))
        self.await_words("server", "Initialization Sequence Completed")
        ashore = f"nsenter --net --target {server.pid}"
        self.shell(f"ip link add wwan0 type veth peer name eth0 netns {server.pid}")
        self.addCleanup(self.shell, "ip link delete wwan0")
        self.shell(f"ip address add {BOAT}/24 dev wwan0; ip link set wwan0 up;"
                   f"{ashore} ip address add {SHORE}/24 dev eth0; {ashore} ip link set eth0 up")

        with self.vessel(*WITHOUT_DEVICES, profile="Hardware") as vessel, self.openvpn("client"):
            def shows_its_page(address):
                return subprocess.run([*ashore.split(), "curl", "--noproxy", "*", "--fail", "--max-time", "5",
                                       f"http://{address}:{vessel.http}/"], capture_output=True).returncode == 0

            self.wait_for(lambda: shows_its_page(BOAT_INSIDE))
            self.assertFalse(shows_its_page(BOAT))
            self.shell(f"{ashore} '{LUTRA}' send --vessel {BOAT_INSIDE}:{vessel.udp} Heartbeat")

        self.shell("cd ca; ./easyrsa revoke ntnu-otter-01; ./easyrsa gen-crl; cp pki/crl.pem ../server")
        with self.openvpn("client"):
            self.await_words("server", "certificate revoked")
