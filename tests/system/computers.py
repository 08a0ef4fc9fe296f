"""Computers for a test: each has its own network, processes, /etc and /var/lib, and looks as if it had the package."""

import os
import platform
import shlex
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from support import LUTRA, ROOT

CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache"))
UNPACKED = CACHE / "lutra" / f"sshd-{platform.freedesktop_os_release().get('VERSION_CODENAME', '')}"
SSHD = next((path for path in (Path("/usr/sbin/sshd"), UNPACKED / "usr/sbin/sshd") if path.exists()), None)
PATH = "/etc/bin:/usr/bin:/bin:/usr/sbin:/sbin"

# A namespace without privileges has one user. Here it goes by three names, and sudo only changes its number.
PASSWD = "".join(f"{name}:x:{number}:{number}::/etc/home:/bin/sh\n"
                 for name, number in (("root", 0), ("lutra", 0), ("pi", 1000)))
SUDO = '[ "$1" = -n ] && shift && exec unshare --map-root-user "$@"'


class Computer:
    def __init__(self, case, name):
        self.name, self.case = name, case
        self.etc = case.folder / "computers" / name
        for folder in ("bin", "hooks", "lutra", "home/.ssh"):
            (self.etc / folder).mkdir(parents=True, mode=0o700)
        shutil.copy("/etc/ld.so.cache", self.etc)
        shutil.copy(ROOT / "packaging/lutra.service", self.etc)
        (self.etc / "passwd").write_text(PASSWD)
        (self.etc / "group").write_text("root:x:0:\npi:x:1000:\n")
        (self.etc / "lutra/vessel.ini").write_text(f"[Require {ROOT}/vehicles/ntnu-otter-01.ini]\n")
        conf = (ROOT / "packaging/service.conf").read_text()
        (self.etc / "lutra/service.conf").write_text(conf.replace("=vessel", "=/etc/lutra/vessel.ini"))
        (self.etc / "bin/lutra").symlink_to(LUTRA)
        self.install("sudo", SUDO)
        self.install("journalctl", "tail -n 3 /etc/journal.txt")
        self.install("systemctl", f'exec {sys.executable} -IS {shlex.quote(str(ROOT))}/tests/system/systemctl.py "$@"')

        script = ('mount --bind "$0" /etc && mount -t tmpfs -o size=64m none /var/lib && ip link set lo up && '
                  'read -r pid rest </proc/self/stat && echo "$pid" && read -r never')
        first = self.spawn(["unshare", "--net", "--mount", "--pid", "--kill-child", "sh", "-c", script, self.etc],
                           stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.pid = int(first.stdout.readline())
        self.enter = ["nsenter", "--target", str(self.pid), "--net", "--mount", "--pid", "env", "-i", f"PATH={PATH}"]
        self.setups = Path(f"/proc/{self.pid}/root/var/lib/lutra-setups")
        self.data = self.setups.with_name("lutra")
        self.db = self.data / "db" / name

    def spawn(self, words, **options):
        process = self.case.enterContext(subprocess.Popen(words, **options))
        self.case.addCleanup(process.kill)
        return process

    def install(self, name, script):
        path = self.etc / "bin" / name
        path.unlink(missing_ok=True)
        path.write_text(f"#!/bin/sh\n{script}\n")
        path.chmod(0o755)

    def hook(self, name, script):
        (self.etc / "hooks" / name).write_text(script)

    def run(self, *words, code=0):
        result = subprocess.run([*self.enter, *map(str, words)], stdin=subprocess.DEVNULL, capture_output=True,
                                text=True, timeout=300)
        self.case.assertIn(result.returncode, (0, 1) if code is None else (code,), result.stdout + result.stderr)
        return result.stdout

    def process(self):
        return int(self.run("systemctl", "show").split()[0].removeprefix("MainPID="))

    def config(self):
        return (self.etc / "lutra/service.conf").read_text().split("CONFIG=")[1].splitlines()[0]

    def files(self):
        """Those of the set-up that its service is to run."""
        folder = self.setups / Path(self.config()).parent.relative_to("/var/lib/lutra-setups")
        return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}

    def make_key(self, name):
        subprocess.run(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", self.etc / name], check=True)
        return (self.etc / f"{name}.pub").read_text()

    def wire_to(self, station, number):
        """Gives it the address 10.9.NUMBER.2, and an sshd that the station's ~/.ssh knows by this computer's name."""
        self.wire = f"wire{number}"
        station.run("sh", "-ec", f"ip link add {self.wire} type veth peer name radio netns /proc/{self.pid}/ns/net; "
                    f"ip address add 10.9.{number}.1/24 dev {self.wire}; ip link set {self.wire} up")
        self.run("sh", "-ec", f"ip address add 10.9.{number}.2/24 dev radio; ip link set radio up; "
                 f"ip route add default via 10.9.{number}.1")
        if not (station.etc / "home/.ssh/field").exists():
            station.make_key("home/.ssh/field")
        shutil.copy(station.etc / "home/.ssh/field.pub", self.etc / "home/.ssh/authorized_keys")
        with (station.etc / "home/.ssh/known_hosts").open("a") as file:
            file.write(f"[10.9.{number}.2]:2222 {self.make_key('host_key')}")
        with (station.etc / "home/.ssh/config").open("a") as file:
            file.write(f"Host {self.name}\nHostName 10.9.{number}.2\nPort 2222\nUser pi\nIdentityFile ~/.ssh/field\n"
                       "KexAlgorithms curve25519-sha256\n")
        (station.etc / "home/.ssh/config").chmod(0o600)
        # From OpenSSH 9.8, sshd runs further programs of its package.
        parts = "".join(f'Sshd{part}Path "{path}"\n' for part in ("Session", "Auth")
                        if (path := SSHD.parents[1] / f"lib/openssh/sshd-{part.lower()}").exists())
        (self.etc / "sshd_config").write_text(
            f"ListenAddress 10.9.{number}.2:2222\nHostKey /etc/host_key\nPidFile none\n"
            f"PasswordAuthentication no\nStrictModes no\nSetEnv PATH={PATH}\n{parts}")
        log = self.etc / "sshd.txt"
        self.sshd = self.spawn([*self.enter, "unshare", "--map-user=1000", "--map-group=1000", SSHD, "-D", "-f",
                                "/etc/sshd_config", "-E", "/etc/sshd.txt"])
        self.case.wait_for(lambda: log.exists() and "listening" in log.read_text())

    def cut_connections(self):
        """Ends the sshd's sessions without a word to either end, and leaves their commands running."""
        def children(pid):
            return [int(child) for child in Path(f"/proc/{pid}/task/{pid}/children").read_text().split()]

        listener, = children(self.sshd.pid)
        for session in children(listener):
            # A session ends by itself once its child has.
            with suppress(ProcessLookupError, FileNotFoundError):
                for pid in (*children(session), session):
                    os.kill(pid, 9)
