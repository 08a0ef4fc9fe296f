"""GPIO, the set-up's CAN unit and `lutra probe host`, against a real kernel."""

import re
import unittest

from support import Case
from virtual_machine import KERNEL, VirtualMachine

# qemu has no GPIO card. So the driver of one, whose outputs are the first byte of the card's third memory region, is
# bound to a disk controller that has plain memory there.
GPIO_CARD = ("-device", "nvme,serial=1,cmb_size_mb=1,legacy-cmb=on,addr=8")
BIND_GPIO = "echo 1b36 0010 >/sys/bus/pci/drivers/pci-idio-16/new_id"
OUTPUTS = "devmem $(sed -n 3p /sys/bus/pci/devices/0000:00:08.0/resource | cut -d' ' -f1) 8"
CAN_CARD = ("-object", "can-bus,id=bus", "-device", "kvaser_pci,canbus=bus")
LIGHT = ("printf '[IMC Addresses]\\nlight = 1\\n[General]\\nVehicle = light\\n[UserInterfaces.LEDs]\\n"
         "Enabled = Always\\nIdentifiers = 1, 5\\nStart Delay = 0\\nPattern - Normal = 0, 1, 1000\\n' >light.ini")


@unittest.skipUnless(KERNEL.is_dir(), "`./dev test` unpacks the kernel, on amd64")
class KernelHost(Case):
    def boot(self, options, *modules):
        self.machine = self.enterContext(VirtualMachine(self.folder, [], options, modules))
        self.machine.answer()
        return self.machine.run

    def test_a_light_on_gpio(self):
        run = self.boot(GPIO_CARD, "gpio-pci-idio-16")
        run(BIND_GPIO)
        run(LIGHT)
        start = "lutra -c light.ini -p Hardware --set '[UserInterfaces.LEDs] GPIO Chip = {}' --data {} 2>{} &"
        for chip in ("gpiochip0", "0000:00:08.0"):
            run(start.format(chip, "one", "out") + " first=$!")
            self.wait_for(lambda: run(OUTPUTS) == "0x20")
            run(start.format("0", "two", "second") + " second=$!")
            self.wait_for(lambda: "GPIO1 of 0: another program has it" in self.machine.attempt("cat second")[0])
            run("kill $second; wait $second; rm second; kill $first; wait $first")
            self.assertEqual(run(OUTPUTS), "0x00")

    def test_the_unit_brings_can_up_and_the_probe_sees_it(self):
        run = self.boot(CAN_CARD, "kvaser_pci")
        probe = "lutra probe host --set '[Sensors.GPS] Serial Port - Device = /dev/ttyS0'"
        run("sleep 600 3>/dev/watchdog 0</dev/null &")
        missing, code = self.machine.attempt(probe)
        self.assertEqual(code, 1)
        for words in ("can0 is down", "sleep has /dev/watchdog open", "kernel has a console on /dev/ttyS0",
                      "there is no /dev/gpiochip0"):
            self.assertIn(words, missing)
        run("kill $!; wait; echo V >/dev/watchdog")

        run("mkdir -p card/boot/firmware && touch card/boot/firmware/config.txt card/boot/firmware/cmdline.txt")
        run("lutra setup --root card --can-bit-rate 250000 --pps-pin 18 --yes")
        unit = run("cat card/etc/systemd/system/lutra-can0.service")
        run("export " + re.search(r"^Environment=(.*)", unit, re.MULTILINE)[1])
        # The second time is a restart of the unit.
        for line in re.findall(r"^ExecStart=(.*)", unit, re.MULTILINE) * 2:
            run("/usr/bin/" + line)
        self.assertRegex(run("/usr/bin/ip -d link show can0"), r"(?s),UP.*restart-ms 100.*bitrate 250000")
        self.assertNotRegex(self.machine.attempt(probe)[0], "can0|watchdog")
        self.assertEqual(run("cat /sys/class/watchdog/watchdog0/state"), "inactive")
