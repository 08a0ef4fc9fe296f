import contextlib
import functools
import json
import operator
import os
import re
import subprocess
import tempfile
import time
import tty
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
LUTRA = os.environ["LUTRA"]
DATA = Path(os.environ.get("LUTRA_TEST_DATA", ROOT.parent / "shared" / "data"))

needs_data = unittest.skipUnless(DATA.is_dir(), "the public test data is missing")
needs_namespace = unittest.skipUnless("LUTRA_ISOLATED" in os.environ, "no network namespace can be made")

# These work this computer's own clock, watchdog, pins and ports. test_kernel.py runs them in a virtual machine.
WITHOUT_DEVICES = [word for task in ("Supervisors.ClockPPS", "Supervisors.Watchdog", "Supervisors.StratoPIWatchdog",
                                     "Supervisors.Power", "UserInterfaces.LEDs", "Sensors.GPS",
                                     "Sensors.ThelmaHydrophone", "Actuators.Torqeedo")
                   for word in ("--set", f"[{task}] Enabled = Never")]


def offline(case):
    """For tests that wait for no real clock and open no port. They take the time that the live ones leave."""
    case.group = "offline"
    return case


def alone(case):
    """For tests that measure this machine, and so run with nothing beside them."""
    case.group = "alone"
    return case


def keys(*settings):
    return [word for setting in settings for word in ("--set", setting)]


def shell_blocks(page):
    return re.findall(r"```sh\n(.*?)```", page.read_text(), re.DOTALL)


def nmea(body):
    return f"${body}*{functools.reduce(operator.xor, body.encode()):02X}\r\n".encode()


@contextlib.contextmanager
def pseudo_terminal():
    """The device's end, which does not block, and the path of the computer's."""
    device, port = os.openpty()
    tty.setraw(port)
    os.set_blocking(device, False)
    try:
        yield device, os.ttyname(port)
    finally:
        os.close(device)
        os.close(port)


class Case(unittest.TestCase):
    """Runs the program in a scratch folder."""

    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory(prefix="lutra æ ")))

    def lutra(self, *words, code=0):
        result = subprocess.run([LUTRA, *map(str, words)], cwd=self.folder, capture_output=True, text=True, timeout=600)
        self.assertEqual(result.returncode, code, result.stdout[-2000:] + result.stderr[-2000:])
        return result

    def lines(self, *words, code=0):
        return [json.loads(line) for line in self.lutra(*words, code=code).stdout.splitlines()]

    def messages(self, log, types):
        return self.lines("log", "export", log, "--format", "jsonl", "--types", types)

    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
        return path

    def make_certificate(self):
        """site.pem and key.pem, for localhost."""
        subprocess.run(["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-keyout", "key.pem", "-out",
                        "site.pem", "-subj", "/CN=localhost"], cwd=self.folder, check=True, capture_output=True)

    def wait_for(self, condition):
        deadline = time.monotonic() + 60
        while not (result := condition()):
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.1)
        return result

    @contextlib.contextmanager
    def vessel(self, *flags, config="ntnu-otter-01", profile="Simulation"):
        """A running vessel, with its `udp`, `ftp` and `http` ports."""
        output = self.folder / ("output.txt" if config != "lutra-shore" else "shore.txt")
        with output.open("w") as file, subprocess.Popen([LUTRA, "-c", config, "-p", profile, *flags],
                                                        cwd=self.folder, stderr=file) as process:
            try:
                for name, label in (("udp", r"\[UDP\] listening"), ("ftp", "logs are served"), ("http", "page is")):
                    found = self.wait_for(lambda: re.search(label + r" on port (\d+)", output.read_text()))
                    setattr(process, name, int(found[1]))
                process.address = ("--vessel", f"127.0.0.1:{process.udp}")
                yield process
            finally:
                process.kill()
