import os
import socket
import subprocess

from support import LUTRA, Case


class Service(Case):
    def test_systemd_is_told_of_the_start_the_pulse_and_the_stop(self):
        manager = self.enterContext(socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM))
        manager.bind(str(self.folder / "notify"))
        manager.settimeout(60)
        environment = os.environ | {"NOTIFY_SOCKET": str(self.folder / "notify"), "WATCHDOG_USEC": "8000000"}
        with subprocess.Popen([LUTRA, "-c", "ntnu-otter-01", "-p", "Simulation"], cwd=self.folder, env=environment,
                              stderr=subprocess.DEVNULL) as vessel:
            try:
                self.assertEqual({manager.recv(99) for _ in range(3)}, {b"READY=1", b"WATCHDOG=1"})
            finally:
                vessel.terminate()
            self.wait_for(lambda: manager.recv(99) == b"STOPPING=1")
        self.assertEqual(vessel.returncode, 0)
