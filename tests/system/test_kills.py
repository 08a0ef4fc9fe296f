import contextlib
import itertools
import json
import os
import random
import sqlite3
import subprocess
import threading
import time

from support import LUTRA, Case

KILLS = int(os.environ.get("LUTRA_KILLS", 2))
DB = "db/ntnu-otter-01"
BUSY = ("--set", "[Link Peer lutra-shore] Address = localhost:9", "--set", "[Link Peer lutra-shore] Key File = a.key",
        "--set", "[Simulators.Hydrophone] Tags = 7, 8, 9", "--set", "[Simulators.Hydrophone] Ping Period = 0.5",
        "--set", "[Transports.Logging] Flush Interval = 0.1")


class Kills(Case):
    def keep_it_writing(self, address, is_over):
        def send(*words):
            return subprocess.run([LUTRA, "send", *address, "--wait", "0.1", *words], capture_output=True, text=True)

        while not is_over.is_set():
            name = f"plan {next(self.count) % 200}"
            plan = {"type": "PlanSpecification", "fields": {"plan_id": name, "description": "x" * 9000}}
            if "it is stored, but" in send("PlanDB", "op=0", f"plan_id={name}", f"arg={json.dumps(plan)}").stdout:
                self.stored.add(name)
            parameter = {"type": "EntityParameter", "fields": {"name": "Thrust Scale", "value": "0.5"}}
            send("SetEntityParameters", "name=Remote Control", f"params={json.dumps([parameter])}")
            send("SaveEntityParameters", "name=Remote Control")
            send("LoggingControl", "op=0", "name=next")

    def rows(self, name, query):
        with contextlib.closing(sqlite3.connect(self.folder / DB / name)) as database:
            self.assertEqual(database.execute("pragma integrity_check").fetchall(), [("ok",)])
            return [row[0] for row in database.execute(query)]

    def count_spooled(self):
        return len(self.rows("Link.db", "select number from outgoing"))

    def run_and_kill(self, chance):
        if chance.random() < 0.2:
            with subprocess.Popen([LUTRA, "-c", "ntnu-otter-01", "-p", "Simulation", *BUSY], cwd=self.folder,
                                  stderr=subprocess.DEVNULL) as booting:
                time.sleep(chance.uniform(0, 0.2))
                booting.kill()
            return
        is_over = threading.Event()
        with contextlib.ExitStack() as afterwards, self.vessel(*BUSY) as vessel:
            writer = threading.Thread(target=self.keep_it_writing, args=(vessel.address, is_over))
            writer.start()
            afterwards.callback(writer.join)
            afterwards.callback(is_over.set)
            self.wait_for(lambda: self.stored and (self.folder / DB / "ntnu-otter-01-saved.ini").exists())
            self.wait_for(lambda: self.count_spooled() > self.spooled)
            time.sleep(chance.uniform(0, 2))

    def test_all_that_is_stored_opens_whole_after_each_kill(self):
        self.lutra("keygen", "a.key")
        self.count, self.stored, self.spooled = itertools.count(), set(), 0
        chance = random.Random(1)
        self.run_and_kill(random.Random(0))
        messages = 0
        for _ in range(KILLS):
            self.run_and_kill(chance)
            info = json.loads(self.lutra("log", "info", "log", "--json").stdout)
            self.assertEqual(info["damaged_bytes"], 0)
            self.assertGreaterEqual(info["messages"], messages)
            self.assertLessEqual(self.stored, set(self.rows("Plan.db", "select plan_id from Plan")))
            self.assertGreaterEqual(self.count_spooled(), self.spooled)
            self.assertRegex(self.lutra("check", "-c", "ntnu-otter-01", "-p", "Simulation", "--print").stdout,
                             r"Thrust Scale += 0.5")
            messages, self.spooled = info["messages"], self.count_spooled()
        self.assertGreater(messages, 0)
        self.assertGreater(self.spooled, 0)
