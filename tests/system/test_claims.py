"""`lutra check` on tasks that take the same pin, port or device."""

from support import ROOT, Case, keys, offline

MESH = "[Transports.Mesh] Enabled = Always"
PEER = "[Link Peer lutra-shore] Address = 127.0.0.1"
AIS = "[Sensors.AIS] Enabled = Always"


@offline
class Claims(Case):
    def check(self, *settings, code=0):
        return self.lutra("check", "-c", "ntnu-otter-01", "-p", "Hardware", *keys(*settings), code=code).stdout

    def test_the_radio_s_default_pins_are_free(self):
        self.assertIn(" 0 errors", self.check(MESH))
        self.assertIn("/dev/spidev0.1", self.lutra("tasks", "Transports.Mesh").stdout)

    def test_both_places_are_named_and_the_boat_does_not_start(self):
        self.write("boat.ini", f"[Require {ROOT}/vehicles/ntnu-otter-01.ini]\n[Sensors.GPS]\n"
                               "Serial Port - Device = /dev/ttyS7\n[Sensors.AIS]\nEnabled = Always\n"
                               "IO Port - Device = uart:///dev/ttyS7:4800\n")
        clash = (r"boat.ini:6: .*\[Sensors.AIS\] IO Port - Device takes /dev/ttyS7, "
                 r"but \[Sensors.GPS\] Serial Port - Device at .*boat.ini:3 takes it too\n")
        self.assertRegex(self.lutra("check", "-c", "boat.ini", "-p", "Hardware", code=2).stdout, clash)
        self.assertRegex(self.lutra("-c", "boat.ini", "-p", "Simulation", code=2).stderr, clash)

    def test_each_clash_is_one_error(self):
        (self.folder / "by-id").symlink_to(self.write("ttyUSB9", ""))
        for cause, *settings in (
                ("--set: error: [Transports.Mesh] CE Pin takes GPIO 25, but [Actuators.Torqeedo]", MESH,
                 "[Transports.Mesh] CE Pin = 25"),
                ("the CAN controller's reset", "[UserInterfaces.LEDs] Identifiers = 24"),
                ("the CAN controller's chip select", "[UserInterfaces.LEDs] Identifiers = 8"),
                ("the CAN controller's port", MESH, "[Transports.Mesh] SPI Device = /dev/spidev0.0"),
                ("a line of SPI bus 0", "[UserInterfaces.LEDs] Identifiers = 10"),
                ("the chip select of /dev/spidev0.1", MESH, "[Transports.Mesh] CE Pin = 7"),
                ("the receive line of /dev/ttyAMA0", "[UserInterfaces.LEDs] Identifiers = 15"),
                ("[Supervisors.StratoPIWatchdog]", "[UserInterfaces.LEDs] Identifiers = 6"),
                ("GPIO 26", MESH, "[Transports.Mesh] CE Pin = 26", "[Transports.Mesh] GPIO Chip = /dev/gpiochip0"),
                ("GPIO 26", MESH, "[Transports.Mesh] CE Pin = 26", "[Transports.Mesh] GPIO Chip = pinctrl-bcm2711"),
                ("/dev/ttyAMA0", "[Sensors.GPS] Serial Port - Device = /dev/ttyAMA0"),
                ("/dev/ttyAMA0", "[Sensors.GPS] Serial Port - Device = /dev/serial0"),
                ("ttyUSB9", AIS, f"[Sensors.AIS] Serial Port - Device = {self.folder}/by-id",
                 f"[Sensors.GPS] Serial Port - Device = {self.folder}/ttyUSB9"),
                ("/dev/watchdog", "[Supervisors.Watchdog/2] Enabled = Always"),
                ("UDP port 6002", MESH, "[Transports.Mesh] Radio = UDP", "[Transports.Mesh] Port = 6002"),
                ("TCP port 7000", PEER, "[Transports.Link] Port = 7000", "[Transports.HTTP] Port = 7000")):
            with self.subTest(settings):
                errors = [line for line in self.check(*settings, code=2).splitlines() if " error: " in line]
                self.assertEqual(len(errors), 1, errors)
                self.assertIn(cause, errors[0])

    def test_what_may_be_shared_or_is_not_opened_passes(self):
        for settings in (
                ("[Supervisors.ClockPPS] Serial Port - Device = /dev/ttyUSB0",),
                ("[UserInterfaces.LEDs] Identifiers = 25", "[UserInterfaces.LEDs] GPIO Chip = gpiochip2"),
                ("[UserInterfaces.LEDs] Identifiers = 25", "[Actuators.Torqeedo] CAN Port - Controller = Other"),
                ("[UserInterfaces.LEDs] Identifiers = 25", "[Actuators.Torqeedo] CAN Port - Device = vcan0"),
                ("[Transports.Mesh] CE Pin = 25",),
                (MESH, "[Transports.Mesh] CE Pin = 25", "[Transports.Mesh] Radio = UDP"),
                (MESH, "[Transports.Mesh] Radio = UDP", "[Transports.Mesh] Port = 7000",
                 "[Transports.Mesh] Interfaces = wlan0", "[Transports.Link] Port = 7000",
                 "[Transports.Link] Interfaces = tun0", PEER),
                ("[Transports.UDP] Local Port = 7000", "[Transports.HTTP] Port = 7000"),
                ("[Transports.UDP/2] Enabled = Always",),
                ("[Sensors.GPSD] Enabled = Always",),
                (AIS, "[Sensors.AIS] IO Port - Device = tcp://localhost:10110",
                 "[Sensors.GPS] IO Port - Device = tcp://localhost:10110")):
            with self.subTest(settings):
                self.check(*settings)
