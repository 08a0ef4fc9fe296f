"""`lutra setup` and `lutra probe host`, on folders that stand for a Raspberry Pi's card."""

import os
import re
import shlex
import shutil
import subprocess

from raspberry_pi import CONFIG, ROOT_WORDS, UNITS, Card
from support import LUTRA, ROOT, Case, keys, offline, pseudo_terminal

BOAT = ("--can-bit-rate", "125000", "--pps-pin", "18")
CONFIG_TXT, CMDLINE_TXT = "boot/firmware/config.txt", "boot/firmware/cmdline.txt"
CAN_OVERLAY = "dtoverlay=mcp2515-can0,oscillator=16000000,interrupt=25"
WATCHDOG_DROP_IN = "etc/systemd/system.conf.d/zz-lutra.conf"


class HostCase(Case):
    def setUp(self):
        super().setUp()
        self.new_card(13)

    def new_card(self, release):
        shutil.rmtree(self.folder / "card", ignore_errors=True)
        self.card = Card(self.folder / "card", release)

    def install(self):
        for folder in ("vehicles", "etc"):
            shutil.copytree(ROOT / folder, self.card.folder / "usr/share/lutra" / folder)

    def set_up(self, *words, code=0):
        """With no terminal to ask on."""
        result = subprocess.run([LUTRA, "setup", "--root", self.card.folder, *words], cwd=self.folder, text=True,
                                capture_output=True, stdin=subprocess.DEVNULL)
        self.assertEqual(result.returncode, code, result.stdout + result.stderr)
        return result.stdout + result.stderr

    def probe(self, *words, code=0):
        return self.lutra("probe", "host", "--root", self.card.folder, *words, code=code).stdout

    def added(self):
        return self.card.read(CONFIG_TXT).partition("# Added by lutra setup")[2].split()


@offline
class Setup(HostCase):
    def test_a_fresh_card_of_either_release_is_prepared_once(self):
        for release, masked in ((12, {"hciuart.service"}), (13, set())):
            with self.subTest(release):
                self.new_card(release)
                fresh = self.card.contents()
                missing = self.probe(code=1)
                for words in ("overlay for the CAN controller", "brings can0 up", "console on /dev/ttyAMA0",
                              "Bluetooth has /dev/ttyAMA0", "systemd-timesyncd", "/dev/pps0"):
                    self.assertIn(words, missing)
                self.assertEqual("systemd takes /dev/watchdog" in missing, release == 13)

                shown = self.set_up(*BOAT, code=1)
                self.assertIn(f"  + {CAN_OVERLAY}\n", shown)
                self.assertIn(f"  - console=serial0,115200 console=tty1 {ROOT_WORDS}\n", shown)
                self.assertEqual(self.card.contents(), fresh)

                self.set_up(*BOAT, "--yes")
                self.assertTrue(self.card.read(CONFIG_TXT).encode().startswith(fresh[CONFIG_TXT]))
                self.assertEqual(self.added(), ["dtparam=spi=on", CAN_OVERLAY, "enable_uart=1", "dtoverlay=disable-bt",
                                                "dtoverlay=pps-gpio,gpiopin=18"])
                self.assertEqual(self.card.read(CMDLINE_TXT), f"console=tty1 {ROOT_WORDS}\n")
                self.assertEqual(self.card.masked(), masked | {"systemd-timesyncd.service"})
                prepared = self.card.contents()
                self.assertEqual(WATCHDOG_DROP_IN in prepared, release == 13)
                for name, contents in prepared.items():
                    if fresh.get(name, contents) != contents:
                        self.assertEqual(prepared[f"var/backups/lutra/setup-1/{name}"], fresh[name])
                    if name not in fresh and not name.startswith("var/"):
                        self.assertIn(f"/{name} (new)\n", shown)

                for words in (BOAT, ()):
                    self.assertIn("nothing to change", self.set_up(*words, "--yes"))
                self.assertIn("Nothing is missing", self.probe())
                self.assertEqual(self.card.contents(), prepared)

    def test_systemd_reads_the_card_as_it_was_meant(self):
        self.set_up(*BOAT, "--yes")

        def ask(*words):
            return subprocess.run([*words, f"--root={self.card.folder}"], capture_output=True, text=True).stdout

        self.assertEqual(ask("systemctl", "is-enabled", "lutra-can0", "systemd-timesyncd", "ssh").split(),
                         ["enabled", "masked", "enabled"])
        merged = ask("systemd-analyze", "cat-config", "systemd/system.conf")
        self.assertEqual(re.findall(r"^RuntimeWatchdogSec=(.*)", merged, re.MULTILINE), ["1m", "off"])

    def test_a_terminal_is_asked(self):
        for answer, code in ((b"\n", 1), (b"n\n", 1), (b"Y\n", 0)):
            with pseudo_terminal() as (keyboard, port), open(port) as terminal:
                os.write(keyboard, answer)
                result = subprocess.run([LUTRA, "setup", "--root", self.card.folder, *BOAT], stdin=terminal, timeout=60,
                                        capture_output=True, text=True)
            self.assertLess(result.stdout.index(CAN_OVERLAY), result.stdout.index("[y/N]"))
            self.assertEqual((result.returncode, bool(self.added())), (code, code == 0))

    def test_what_nobody_knows_is_not_guessed_and_the_printed_lines_mend_it(self):
        self.assertIn("bit rate is not known", self.set_up("--yes", code=1))
        self.assertNotIn(f"{UNITS}lutra-can0.service", self.card.contents())
        self.assertNotIn("pps", self.card.read(CONFIG_TXT))
        lines = re.findall(r"mend: sudo lutra (.*)", self.probe(code=1))
        self.assertEqual(len(lines), 2)
        for line, code in zip(lines, (1, 0)):
            self.lutra(*shlex.split(line.replace("RATE", "250000").replace("GPIO", "4")), "--yes", code=code)
        self.probe()

    def test_a_new_rate_or_pin_replaces_the_old_and_no_copy_is_overwritten(self):
        fresh = self.card.read(CONFIG_TXT)
        self.set_up(*BOAT, "--yes")
        self.set_up("--can-bit-rate", "250000", "--pps-pin", "4", "--yes")
        self.assertIn("BIT_RATE=250000\n", self.card.read(f"{UNITS}lutra-can0.service"))
        self.assertEqual([line for line in self.added() if "pps" in line],
                         ["#dtoverlay=pps-gpio,gpiopin=18", "dtoverlay=pps-gpio,gpiopin=4"])
        self.assertEqual(self.card.read(f"var/backups/lutra/setup-1/{CONFIG_TXT}"), fresh)
        self.assertIn("BIT_RATE=125000\n", self.card.read(f"var/backups/lutra/setup-2/{UNITS}lutra-can0.service"))

    def test_config_txt_is_read_as_the_firmware_reads_it(self):
        own = "dtoverlay=mcp2515-can0,oscillator=8000000\n"
        self.card.write("boot/firmware/can.txt", own)
        for ending, counts in ((f"[all]\n{own}", True), (f"[pi4]\n{own}", True), ("[all]\ninclude can.txt", True),
                               (f"[all]\n#{own}", False), (f"[pi5]\n{own}", False), (f"[none]\n[pi4]\n{own}", False),
                               (own, False), ("[all]\ndtoverlay=mcp2515-can1", False)):
            with self.subTest(ending):
                self.card.write(CONFIG_TXT, CONFIG + ending)
                self.set_up(*BOAT, "--yes")
                self.assertEqual(CAN_OVERLAY in self.added(), not counts)
                text = self.card.read(CONFIG_TXT)
                self.assertEqual(re.findall(r"^\[.*", text[:text.index("\nenable_uart=1")], re.MULTILINE)[-1], "[all]")
                self.probe()

    def test_a_pi_5_keeps_its_bluetooth(self):
        self.card.write("sys/firmware/devicetree/base/model", "Raspberry Pi 5 Model B Rev 1.0\0")
        self.set_up(*BOAT, "--yes")
        self.assertIn("dtparam=uart0=on", self.added())
        self.assertNotIn("dtoverlay=disable-bt", self.added())

    def test_files_that_windows_has_saved_keep_their_form(self):
        self.card.write(CONFIG_TXT, b"\xef\xbb\xbf# B\xe5t\r\nenable_uart=0\r\n[all]")
        self.card.write(CMDLINE_TXT, f"\ufeffconsole=ttyAMA0,115200n8 kgdboc=ttyAMA0 {ROOT_WORDS}\r\n")
        self.set_up(*BOAT, "--yes")
        text = (self.card.folder / CONFIG_TXT).read_bytes()
        self.assertTrue(text.startswith(b"\xef\xbb\xbf# B\xe5t\r\nenable_uart=0\r\n[all]\r\n"))
        self.assertIn(b"\r\nenable_uart=1\r\n", text)
        self.assertEqual(text.count(b"\n"), text.count(b"\r\n"))
        self.assertEqual(self.card.read(CMDLINE_TXT), f"console=tty1 {ROOT_WORDS}\r\n")

    def test_a_login_that_was_enabled_by_hand_is_masked(self):
        self.card.link(f"{UNITS}getty.target.wants/serial-getty@ttyAMA0.service",
                       "/lib/systemd/system/serial-getty@.service")
        self.set_up(*BOAT, "--yes")
        self.assertIn("serial-getty@ttyAMA0.service", self.card.masked())

    def test_the_clock_has_one_keeper(self):
        self.card.install("chrony.service")
        self.set_up(*BOAT, "--yes")
        self.assertEqual(self.card.masked(), {"chrony.service", "systemd-timesyncd.service"})
        by_chrony = keys("[Supervisors.ClockPPS] Set Clock = false")
        self.assertIn("nothing keeps the clock", self.probe(*by_chrony, code=1))
        self.set_up(*by_chrony, "--yes")
        self.assertEqual(self.card.masked(), {"systemd-timesyncd.service"})
        self.set_up("--yes")
        self.assertIn("mend: write 'Set Clock = false' under [Monitors.Clock]",
                      self.probe(*keys("[Monitors.Clock] Enabled = Always"), code=1))

    def test_the_watchdog_has_one_holder(self):
        self.card.install("watchdog.service")
        self.card.write(CMDLINE_TXT, f"{ROOT_WORDS} systemd.watchdog_sec=20")
        self.set_up(*BOAT, "--yes")
        self.assertIn("watchdog.service", self.card.masked())
        self.assertEqual(self.card.read(CMDLINE_TXT), ROOT_WORDS)
        self.set_up(*keys("[Supervisors.Watchdog] Enabled = Never"), "--yes")
        self.assertNotIn(WATCHDOG_DROP_IN, self.card.contents())

    def test_a_relay_gets_only_what_its_service_needs(self):
        self.card.write("etc/lutra/service.conf", 'CONFIG="relay"\nPROFILES=Simulation\n')
        self.install()
        self.card.write("etc/lutra/relay.ini", "[Require /usr/share/lutra/vehicles/lutra-node.ini]\n"
                                               "[IMC Addresses]\nrelay = 0x2900\n[General]\nVehicle = relay\n")
        self.set_up("--yes")
        self.assertEqual((self.added(), self.card.masked()), (["dtparam=spi=on"], set()))
        self.assertIn("no task of this vessel uses CAN", self.set_up(*BOAT, code=2))

    def test_the_packaged_configuration_is_found(self):
        self.card.write("etc/lutra/service.conf", (ROOT / "packaging/service.conf").read_text())
        self.install()
        self.card.write("etc/lutra/vessel.ini", (ROOT / "packaging/vessel.ini").read_text()
                        + "[Actuators.Torqeedo]\nCAN Port - Bit Rate = 500000\n")
        self.assertIn("would change it to 500000", self.set_up(*BOAT, code=2))
        self.set_up("--pps-pin", "18", "--yes")
        self.assertIn("BIT_RATE=500000\n", self.card.read(f"{UNITS}lutra-can0.service"))

    def test_a_tag_sheet_is_looked_for_on_the_card(self):
        self.card.write("etc/lutra/service.conf", (ROOT / "packaging/service.conf").read_text())
        self.install()
        self.card.write("etc/lutra/vessel.ini", (ROOT / "packaging/vessel.ini").read_text()
                        + "Tag Sheet = /var/lib/lutra/tags.csv\n")
        self.assertIn("card/var/lib/lutra/tags.csv: cannot open", self.set_up(*BOAT, "--yes", code=2))
        self.card.write("var/lib/lutra/tags.csv", "Tag\nS256-200\n")
        self.set_up(*BOAT, "--yes")
        self.probe()
        self.probe("--tag-sheet", self.write("own.csv", "Tag\nS256-201\n"))

    def test_bad_input_changes_nothing(self):
        def refused(cause, *words):
            before = self.card.contents()
            self.assertIn(cause, self.set_up(*words, "--yes", code=2))
            self.assertEqual(self.card.contents(), before)

        refused("[Actuators.Torqeedo] CAN Port - Device takes GPIO 25", "--pps-pin", "25")
        refused("[Supervisors.StratoPIWatchdog] takes GPIO 12", "--pps-pin", "012")
        refused("no GPIO number", "--pps-pin", "40")
        refused("125 is not from", "--can-bit-rate", "125")
        self.card.write(CONFIG_TXT, CONFIG.encode("utf-16"))
        refused("config.txt: it is UTF-16")
        self.card.write(CONFIG_TXT, "include config.txt\n")
        refused("include each other")
        shutil.rmtree(self.card.folder / "boot/firmware")
        refused("boot partition is not mounted")
        self.probe(code=2)

    def test_a_link_out_of_the_card_is_not_followed(self):
        outside = shutil.move(self.card.folder / "etc/systemd", self.folder / "outside")
        self.card.link("etc/systemd", str(outside))
        before = sorted(outside.rglob("*"))
        self.assertIn("which is outside", self.set_up(*BOAT, "--yes", code=2))
        self.assertEqual((sorted(outside.rglob("*")), self.added()), (before, []))


@offline
class ProbeHost(HostCase):
    def setUp(self):
        super().setUp()
        self.set_up(*BOAT, "--yes")
        self.card.start()

    def assert_missing(self, what, mend, *words):
        self.assertRegex(self.probe(*words, code=1), rf"^missing: .*{what}.*\n   mend: .*{mend}.*\n1 missing\.\n$")

    def test_lutra_itself_may_hold_the_devices(self):
        self.card.run(600, "our-boat", "/system.slice/lutra.service", "/dev/watchdog")
        self.card.run(601, "lutra", "/user.slice/session-1.scope", "/dev/ttyAMA0")
        self.assertEqual(self.probe(), "Nothing is missing.\n")

    def test_changes_wait_for_a_restart(self):
        (self.card.folder / "dev/pps0").unlink()
        self.assert_missing("no /dev/pps0", "fit the device")
        self.assertIn("sudo reboot", self.set_up("--pps-pin", "4", "--yes"))
        self.assert_missing("no /dev/pps0", "sudo reboot")

    def test_can_that_is_down_or_absent(self):
        self.card.write("sys/class/net/can0/flags", "0x80\n")
        self.assert_missing("can0 is down", "systemctl restart lutra-can0.service")
        shutil.rmtree(self.card.folder / "sys/class/net/can0")
        self.assert_missing("there is no can0", "dmesg")

    def test_an_unplugged_compass(self):
        self.card.link("dev/serial/by-id/usb-compass", "../../ttyUSB0")
        by_id = keys("[Sensors.GPS] Serial Port - Device = /dev/serial/by-id/usb-compass")
        self.probe(*by_id)
        (self.card.folder / "dev/ttyUSB0").unlink()
        self.assert_missing(r"no /dev/serial/by-id/usb-compass, which \[Sensors.GPS\]", "plug it in", *by_id)

    def test_other_programs_in_the_way(self):
        for name, group, device, what, mend in (
                ("gpsd", "/system.slice/gpsd.service", "/dev/ttyUSB0", "gpsd has /dev/ttyUSB0", "--now gpsd.service"),
                ("minicom", "/user.slice/session-1.scope", "/dev/ttyAMA0", "minicom has", "sudo kill 700"),
                ("feeder", "/user.slice/session-1.scope", "/dev/watchdog0", "feeder has /dev/watchdog", "kill 700"),
                ("chronyd", "/system.slice/chrony.service", "/dev/null", "sets the clock", "--now chrony.service")):
            with self.subTest(name):
                self.card.run(700, name, group, device)
                self.assert_missing(what, mend)
            shutil.rmtree(self.card.folder / "proc/700")

    def test_a_device_that_the_service_may_not_use(self):
        (self.card.folder / "dev/watchdog").chmod(0o600)
        self.assert_missing("lutra may not use /dev/watchdog", "udevadm trigger")

    def test_a_pulse_on_a_pin_in_use(self):
        self.card.append(CONFIG_TXT, "dtparam=gpiopin=26\n")
        self.assert_missing(r"\[UserInterfaces.LEDs\] Identifiers takes GPIO 26", "--pps-pin GPIO")

    def test_another_computer_gets_lines_to_run_by_hand(self):
        shutil.rmtree(self.card.folder / "boot")
        (self.card.folder / UNITS / "systemd-timesyncd.service").unlink()
        self.assert_missing("systemd-timesyncd", "sudo systemctl mask --now systemd-timesyncd.service")

    def test_bad_input(self):
        self.assertIn("no folder", self.lutra("probe", "host", "--root", "nowhere", code=2).stderr)
        self.assertIn("--root", self.lutra("probe", "host", self.card.folder, code=2).stderr)
        self.assertIn("PATH is required", self.lutra("probe", "gnss", code=2).stderr)
        self.assertIn("probe host", self.lutra("probe", "gnss", "none", "--root", "card", code=2).stderr)
        self.probe("--json", code=2)
        self.probe("-c", "nobody", code=2)
