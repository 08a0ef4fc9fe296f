"""The Hardware profile against a real kernel's CAN sockets, serial ports, PPS, clock, watchdog and V4L2."""

import contextlib
import json
import os
import threading
import time
import unittest

from support import Case, nmea, pseudo_terminal
from virtual_machine import KERNEL, VirtualMachine

# The emulated processor is slow, and qemu looks at DCD only every 10 ms.
SETTINGS = ("[Sensors.GPS] Serial Port - Device = /dev/ttyS2",
            "[Supervisors.ClockPPS] Serial Port - Device = /dev/ttyS1",
            "[Supervisors.ClockPPS] PPS - Maximum Offset = 50000",
            "[Supervisors.Preflight] Enabled = Never",
            "[Supervisors.Watchdog] Timeout = 6",
            "[Supervisors.Watchdog] Answer Timeout = 20")
START = "lutra -c ntnu-otter-01 -p Hardware " + " ".join(f"--set '{line}'" for line in SETTINGS) + " 2>out & vessel=$!"
BOARD = "cangen can0 -e -g 50 -I 0030ABFE -L 8 -D 00E02EFFFFFF1400 & board=$!"
GOTO = """PlanControl type=0 op=0 plan_id=go 'arg={"type":"Goto","fields":{"lat":1.1075,"lon":0.1809,"speed":2}}'"""
STOPPED = "00D0FEAB#00000000"
WATCHDOG = "cat /sys/class/watchdog/watchdog0/state"


def be_a_compass(descriptor, stop):
    while not stop.wait(0.2 - (time.time() - 0.02) % 0.2):
        now = time.time()
        clock = time.strftime("%H%M%S", time.gmtime(now)) + f".{int(now % 1 * 5) * 2}0"
        with contextlib.suppress(BlockingIOError):
            os.write(descriptor, nmea(f"GPGGA,{clock},6326.8200,N,01021.9000,E,1,12,0.8,1.0,M,40.0,M,,")
                     + nmea("GPVTG,0.0,T,,M,0.0,N,0.0,K,A") + nmea("GPHDT,0.0,T")
                     + nmea(f"GPZDA,{clock},{time.strftime('%d,%m,%Y', time.gmtime(now))},00,00"))


@unittest.skipUnless(KERNEL.is_dir(), "`./dev test` unpacks the kernel, on amd64")
class Kernel(Case):
    def expect(self, command):
        """Repeats the command until it succeeds."""
        try:
            self.wait_for(lambda: self.machine.attempt(command)[1] == 0)
        except AssertionError:
            self.fail(f"never true: {command}\n" + self.machine.attempt("grep -v UDP out; tail can")[0])

    def expect_state(self, text):
        self.expect(f"lutra listen --vessel 127.0.0.1:6002 --types EntityState --seconds 2 | grep -q '{text}'")

    def sail(self):
        self.expect(f"lutra send --vessel 127.0.0.1:6002 {GOTO}; sleep 1; tail -n 1 can | grep 00D0FEAB"
                    f" | grep -v {STOPPED}")

    def test_the_hardware_profile(self):
        (_, pulse_port), (compass, compass_port) = (self.enterContext(pseudo_terminal()) for _ in range(2))
        stop = threading.Event()
        talker = threading.Thread(target=be_a_compass, args=(compass, stop))
        talker.start()
        self.addCleanup(talker.join)
        self.addCleanup(stop.set)
        self.machine = self.enterContext(VirtualMachine(self.folder, [pulse_port, compass_port]))
        self.machine.answer()
        run = self.machine.run
        self.assertEqual(run("date +%Y"), "2020")

        # It starts with no CAN interface, GPIO chip or hydrophone, and says so.
        run(START)
        self.expect("grep Torqeedo.*can0 out && grep Hydrophone.*ttyAMA0 out && grep Strato.*gpiochip0 out")
        self.assertEqual(run(WATCHDOG), "active")
        run("/usr/bin/ip link add can0 type vcan && ip link set can0 up")
        run("candump -L can0,0000FEAB:0000FFFF >can &")
        run(BOARD)
        self.expect(f"grep {STOPPED} can")
        self.assertIn("Current value=-0.001A", run("lutra probe torqeedo can0 --seconds 1"))
        self.expect("lutra listen --vessel 127.0.0.1:6002 --types Voltage --seconds 2 | grep '\"value\":12.0'")

        self.expect_state("from the pulses")
        before, guest, after = time.time(), int(run("date +%s")), time.time()
        self.assertTrue(before - 2 < guest < after + 1, f"{guest} is not {before}")

        self.sail()
        run("kill $board")
        self.expect(f"grep 'board on can0 is silent' out && tail -n 1 can | grep {STOPPED}")
        run(BOARD)
        self.sail()
        self.assertIn("0090FEAB#040001", run("grep 0090FEAB can"))

        run("kill $vessel; wait $vessel")
        self.expect(f"tail -n 1 can | grep {STOPPED}")
        self.assertEqual(run(WATCHDOG), "inactive")
        self.assertIn("GpsFix", run("lutra log info log"))

        run(START)
        self.expect(f"{WATCHDOG} | grep -x active")
        run("kill -STOP $vessel")
        self.assertEqual(self.machine.process.wait(60), 0)

    def test_a_camera(self):
        with VirtualMachine(self.folder, []) as self.machine:
            self.machine.answer()
            self.machine.run("lutra -c ntnu-otter-01 -p Hardware --set '[Sensors.Camera] Enabled = Always' "
                             "--set '[Sensors.Camera] Selected = bow' --set '[Sensors.Camera] Maximum Frame Rate = 1' "
                             "--set '[Supervisors.Watchdog] Enabled = Never' 2>out &")
            self.expect("lutra listen --types CompressedImage --count 2 --seconds 10 >pictures")
            picture = bytes.fromhex(json.loads(self.machine.run("tail -n 1 pictures"))["fields"]["data"])
        size_at = picture.index(b"\xff\xc0") + 5
        self.assertEqual(picture[size_at:size_at + 4], (480).to_bytes(2) + (640).to_bytes(2))
        self.assertGreater(len(picture), 5000)
