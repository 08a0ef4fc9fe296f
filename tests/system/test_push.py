import json
import os
import pty
import re
import shlex
import shutil
import sqlite3
import subprocess
import unittest

from computers import SSHD, Computer
from support import Case, needs_namespace

SHORE = "lutra-shore"
BOATS = ["otter-1", "otter-2", "otter-3"]
ARM = ("lutra", "send", "PlanControl", "op=start", "plan_id=hand", 'arg={"type": "Teleoperation"}')
RULE = SHORE + "\tVoltage\tpriority {}\n"
SHEET = "Name,Protocol,ID,Frequency (kHz),Interval (s)\nSmolt 1,S256,200,69,30-90\n"


@needs_namespace
@unittest.skipUnless(SSHD, "there is no sshd; `./dev test system` unpacks one")
class Push(Case):
    """The station is the computer that pushes. Each boat is behind a wire of its own, and has a real sshd."""

    def set_up_fleet(self, boats):
        self.station = Computer(self, SHORE)
        self.station.run("ip", "address", "add", "10.9.0.1/32", "dev", "lo")
        self.boats = [Computer(self, name) for name in boats]
        for number, boat in enumerate(self.boats, 1):
            boat.wire_to(self.station, number)
        self.fleet = self.folder / "kari's $(fleet)"
        self.write(self.fleet / "tags.csv", SHEET)
        self.describe(boats)

    def describe(self, boats, more=""):
        self.write(self.fleet / "fleet.ini",
                   f"[Fleet]\nChart = fjord\nTag Sheet = tags.csv\n[Station {SHORE}]\nAddress = 10.9.0.1\n"
                   + "".join(f"[Boat {name}]\nSSH = {name}\n" for name in boats)
                   + "[Set boats Transports.Link]\nInterfaces -- Simulation = radio\n"
                   + "[Set boats Simulators.GPS]\nInitial Position = 63.447, 10.365\n"
                   + f"[Set {SHORE} Transports.Link]\nInterfaces -- Simulation = wire1, wire2, wire3\n" + more)

    def words(self, *flags):
        return ["lutra", "fleet", "push", str(self.fleet), "--watch", "0.5", *flags]

    def push(self, *flags, code=0):
        return self.station.run(*self.words(*flags), code=code)

    def begin_push(self, *flags, **options):
        return self.station.spawn([*self.station.enter, *self.words(*flags)], stdout=subprocess.PIPE, text=True,
                                  **({"stdin": subprocess.DEVNULL} | options))

    def states(self, *computers):
        return [(each.config(), each.process()) for each in computers]

    def assert_refused(self, output, name, why):
        self.assertRegex(output, rf"(?m)^{name}\b.*\n(  .*\n)*  refused: .*{why}")

    def arm(self, boat):
        self.wait_for(lambda: boat.run(*ARM, "--wait", 0.3, code=None) and self.is_armed(boat))

    def is_armed(self, boat):
        said = re.findall(r"helm: .*", (boat.etc / "journal.txt").read_text())
        return bool(said) and "disarmed" not in said[-1]

    def abort(self, boat):
        boat.run("lutra", "send", "Abort", "--wait", 0.3)
        self.wait_for(lambda: not self.is_armed(boat) and not (boat.db / "Armed").exists())

    def is_linked(self, boat):
        return re.search(rf"(?m)^{boat.name}: (udp|tcp)", self.station.run("lutra", "link", "status", code=None))

    def boots(self, boat):
        """The count in the nonces of its reports."""
        copy = self.folder / "copy"
        copy.mkdir(exist_ok=True)
        for name in ("Link.db", "Link.db-wal"):
            (copy / name).write_bytes((boat.db / name).read_bytes() if (boat.db / name).exists() else b"")
        spool = sqlite3.connect(copy / "Link.db")
        try:
            return spool.execute("SELECT boot FROM station").fetchone()[0]
        finally:
            spool.close()

    def test_a_season_of_three_boats(self):
        self.set_up_fleet(BOATS)
        for step in (self.first_push, self.armed_boat, self.going_back, self.cuts, self.removed_boat):
            step(*self.boats)

    def first_push(self, first, second, third):
        everyone = (self.station, *self.boats)
        second.run("systemctl", "start")
        before = self.states(*everyone)
        shown = self.push("--dry-run")
        self.assertIn(f"{SHORE} (this computer)", shown)
        self.assertIn("+ keys/otter-3.key: lets otter-3 in", shown)
        self.assertEqual(self.states(*everyone), before)
        self.assertEqual([each.setups.exists() for each in everyone], [False] * 4)
        self.assertFalse((self.fleet / "keys").exists())

        self.push("--yes")
        for boat in self.boats:
            files = boat.files()
            self.assertEqual([name for name in files if name.endswith(".key")], [f"keys/{SHORE}.key"])
            self.assertEqual(files[f"keys/{SHORE}.key"], self.station.files()[f"keys/{boat.name}.key"])
            self.assertIn(SHEET.encode(), files.values())
            self.assertEqual((boat.setups / "1").stat().st_mode & 0o777, 0o750)
        self.assertEqual(len({boat.files()[f"keys/{SHORE}.key"] for boat in self.boats}), 3)
        self.wait_for(lambda: self.station.run("lutra", "fleet", "status", self.fleet, code=None).count("agrees") == 4)
        self.station.run("lutra", "user", "token", "kari")
        self.assertIn("kari", (self.station.db / "Users.txt").read_text())

    def armed_boat(self, first, second, third):
        (first.db / "LinkRules.txt").write_text(RULE.format(31))
        self.describe(BOATS, "[Set boats Transports.Logging]\nFlush Interval = 4\n")
        self.arm(third)
        before = self.states(second, third)

        # One boat is armed after its check, and one is ordered off just before its service is stopped.
        second.install("sudo", f"""request=$(cat)
            case $request in *'"step":"activate"'*) until {shlex.join(ARM)} --wait 0.3; do :; done >/dev/null;; esac
            printf '%s\\n' "$request" | unshare --map-root-user lutra fleet receive""")
        first.hook("before-stop", f"until {shlex.join(ARM)} --wait 0.3 | grep 'new set-up'; do "
                   "[ $((tries += 1)) = 20 ] && exit; done")
        keyboard, terminal = pty.openpty()
        self.addCleanup(os.close, keyboard)
        self.addCleanup(os.close, terminal)
        os.write(keyboard, b"y\n")
        push = self.begin_push(stdin=terminal)
        output = push.stdout.read()
        self.assertEqual(push.wait(), 1, output)
        self.assertRegex(output, r"- \[Transports.Logging] Flush Interval = 5\n.* \+ .* Flush Interval = 4")
        self.assertRegex(output, r"Push to (lutra-shore, )?otter-1, otter-2\?")
        self.assert_refused(output, "otter-2", "it is armed")
        self.assert_refused(output, "otter-3", "it is armed")
        self.assertEqual(self.states(second, third), before)
        self.assertTrue(self.is_armed(second) and self.is_armed(third))
        self.assertIn("the vessel is getting a new set-up", (first.etc / "hooks/before-stop.txt").read_text())
        self.assertIn(b"Flush Interval = 4", re.sub(b" +", b" ", first.files()["vessel.ini"]))
        second.install("sudo", (first.etc / "bin/sudo").read_text())
        self.abort(second)

        # With its program down, it would arm itself again at the next start.
        self.wait_for((third.db / "Armed").exists)
        third.run("systemctl", "stop")
        self.assert_refused(self.push("--yes", "--only", "otter-3", code=1), "otter-3", "armed when it last stopped")
        third.run("systemctl", "start")
        self.abort(third)

    def going_back(self, first, second, third):
        (first.db / "LinkRules.txt").write_text(RULE.format(32))
        (first.db / "otter-1-saved.ini").write_text("[Transports.Logging]\nFlush Interval = 3\n")
        (first.db / "Users.txt").write_text("# Ola has left\n")
        logs = set(first.data.glob("log/**/*.lsf*"))
        spool, boots = (first.db / "Link.db").stat().st_ino, self.boots(first)

        output = self.push("--back", "--yes", "--only", "otter-1")
        self.assertIn("~ db/otter-1/LinkRules.txt", output)
        self.assertIn(b"Flush Interval = 5", re.sub(b" +", b" ", first.files()["vessel.ini"]))
        self.assertEqual((first.db / "LinkRules.txt").read_text(), RULE.format(31))
        self.assertFalse((first.db / "otter-1-saved.ini").exists())
        self.assertTrue((first.data / "db/.undone/1/otter-1/otter-1-saved.ini").exists())
        self.assertEqual((first.db / "Users.txt").read_text(), "# Ola has left\n")
        self.assertEqual((first.db / "Link.db").stat().st_ino, spool)
        self.wait_for(lambda: self.boots(first) > boots)
        self.assertLess({log.parent for log in logs}, {log.parent for log in first.data.glob("log/**/*.lsf*")})

    def cuts(self, first, second, third):
        sheet = SHEET + "".join(f"# {os.urandom(50).hex()}\n" for _ in range(4000))
        self.write(self.fleet / "tags.csv", sheet)
        before, files = self.states(first), first.files()
        self.station.run("tc", "qdisc", "add", "dev", first.wire, "root", "tbf", "rate", "400kbit", "burst", "4k",
                         "latency", "10s")
        second.hook("after-stop", "until [ -e /etc/cut ]; do sleep 0.1; done")
        push = self.begin_push("--yes")
        self.wait_for(lambda: any(path.stat().st_size > 0 for path in first.setups.glob("incoming/files/.*")))
        first.cut_connections()
        self.wait_for((second.etc / "hooks/after-stop.done").exists)
        second.cut_connections()
        (second.etc / "cut").touch()
        output = push.stdout.read()
        self.assertEqual(push.wait(), 1, output)
        self.station.run("tc", "qdisc", "del", "dev", first.wire, "root")

        self.assert_refused(output, "otter-1", "cut off")
        self.assertEqual((self.states(first), first.files()), (before, files))
        self.assertIn("finishes or undoes it alone", output)
        self.wait_for(lambda: second.process() and not (second.etc / "lutra/service.conf.undo").exists())
        for computer in (second, third, self.station):
            self.assertIn(sheet.encode(), computer.files().values())

    def removed_boat(self, first, second, third):
        keys = {name: key for name, key in self.station.files().items() if name.endswith(".key")}
        self.wait_for(lambda: self.is_linked(third))
        old_copy = shutil.copytree(self.fleet, self.folder / "old copy")
        self.describe(BOATS[:2], "[Set boats Transports.Logging]\nFlush Interval = 4\n")
        self.arm(third)
        self.station.run("lutra", "listen", "--to", third.name, "--types", "HelmState", "--count", 2)
        self.assert_refused(self.push("--yes", code=1), SHORE, "otter-3, which is armed")
        self.assertTrue((self.fleet / "keys/otter-3.key").exists())
        self.abort(third)
        self.station.run("lutra", "listen", "--to", third.name, "--types", "HelmState", "--count", 2)

        before = self.states(third)
        self.assertIn("- keys/otter-3.key: locks otter-3 out", self.push("--yes"))
        self.assertEqual(first.files()["files/tag-sheet.csv"], (self.fleet / "tags.csv").read_bytes())
        del keys["keys/otter-3.key"]
        self.assertEqual({name: key for name, key in self.station.files().items() if name.endswith(".key")}, keys)
        self.wait_for(lambda: self.is_linked(first))
        self.assertEqual(self.states(third), before)
        self.assertFalse(self.is_linked(third))
        self.assertEqual(self.push("--yes").count("up to date"), 3)
        self.assert_refused(self.push("--back", "--yes", "--only", SHORE, code=1), SHORE, "would let otter-3 in again")
        output = self.station.run("lutra", "fleet", "push", old_copy, "--yes", "--only", SHORE, code=1)
        self.assert_refused(output, SHORE, "keys/otter-3.key, which it has locked out")

        # It comes back as a new boat, whose old key opens nothing.
        self.describe(BOATS, "[Set boats Transports.Logging]\nFlush Interval = 4\n")
        self.push("--yes", "--only", SHORE)
        files = self.station.files()
        self.assertEqual({name: files[name] for name in keys}, keys)
        self.assertNotEqual(files["keys/otter-3.key"], third.files()[f"keys/{SHORE}.key"])
        self.assertRegex(self.station.run("lutra", "fleet", "status", self.fleet, code=1), "otter-3.*different keys")

    def test_each_trouble_is_named_and_leaves_the_boat_as_it_was(self):
        self.set_up_fleet(BOATS[:1])
        boat, = self.boats
        boat.run("systemctl", "start")
        before = self.states(boat)

        def refuses(why, *flags):
            output = self.push("--yes", "--only", boat.name, *flags, code=1)
            self.assert_refused(output, boat.name, why)
            self.assertEqual(self.states(boat), before)
            self.assertEqual(list(boat.setups.glob("*")), [])
            return output

        self.assertIn("add --yes", self.push(code=1))
        refuses("fit only for Simulation", "-p", "Hardware")
        refuses("its own `lutra check` fails", "-p", "Simulation,Nonsense")

        with (boat.data / "filler").open("wb") as filler:
            disk = os.statvfs(boat.data)
            os.posix_fallocate(filler.fileno(), 0, disk.f_bavail * disk.f_frsize - 900_000)
        refuses("its disk is full")
        (boat.data / "filler").unlink()
        boat.install("rsync", 'head -c 99M /dev/zero >/var/lib/filler 2>/dev/null; /usr/bin/rsync "$@"; code=$?; '
                     'rm /var/lib/filler; exit $code')
        refuses("its disk is full")
        (boat.etc / "bin/rsync").unlink()

        # A process of release 0.1 holds only the lock on its folder.
        lock = boat.data / "db/ntnu-otter-01/Arming.lock"
        lock.rename(lock.with_name("hidden"))
        refuses("cannot be told whether it is armed")
        lock.with_name("hidden").rename(lock)

        # The new set-up dies just after its start.
        boat.hook("after-start", "echo new >/var/lib/lutra/db/otter-1/Lab.txt; "
                  "kill -9 $(cat /etc/service.pid)")
        output = self.push("--yes", "--only", boat.name, code=1)
        self.assert_refused(output, boat.name, "did not come up")
        self.assertIn("The set-up from before runs again", output)
        self.assertEqual(boat.config(), "/etc/lutra/vessel.ini")
        self.assertFalse((boat.db / "Lab.txt").exists())
        announced = boat.run("lutra", "listen", "--types", "Heartbeat", "--count", 1)
        self.assertEqual(json.loads(announced)["type"], "Heartbeat")

        with (self.station.etc / "home/.ssh/config").open("a") as file:
            file.write("Host otter-2\nHostName 10.9.1.2\nPort 2223\n")
        self.describe(BOATS[:2])
        output = self.push("--yes", code=1)
        self.assert_refused(output, "otter-2", "no contact")
        self.assertIn("otter-1: runs set-up 1", output)
        self.assertIn("Not done: otter-2.", output)
        self.assertIn("goes back to its own configuration", self.push("--back", "--yes", "--only", boat.name))
        self.assertEqual(boat.config(), "/etc/lutra/vessel.ini")

        before = self.states(boat)
        boat.install("lutra", 'echo "lutra: The following arguments were not expected: $*" >&2; exit 2')
        refuses("its release of Lutra has no `lutra fleet`")
