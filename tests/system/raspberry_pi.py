"""A folder that stands for the card of a Raspberry Pi.

What is on it follows the stages of RPi-Distro/pi-gen, in its branches for Debian 12 and 13.
"""

import os
from pathlib import Path

CONFIG = """# Settings for the firmware
#dtparam=i2c_arm=on
#dtparam=spi=on
dtparam=audio=on
camera_auto_detect=1
auto_initramfs=1
dtoverlay=vc4-kms-v3d
arm_boost=1

[cm4]
otg_mode=1

[cm5]
dtoverlay=dwc2,dr_mode=host

"""
ROOT_WORDS = "root=PARTUUID=4e639091-02 rootfstype=ext4 fsck.repair=yes rootwait"
UNITS = "etc/systemd/system/"


class Card:
    """As it is after the first start of that release, with the package lutra installed."""

    def __init__(self, folder: Path, release: int) -> None:
        self.folder = folder
        self.write("boot/firmware/config.txt", CONFIG + ("[pi5]\ndtoverlay=nospi10\n\n" * (release == 13)) + "[all]\n")
        self.write("boot/firmware/cmdline.txt", f"console=serial0,115200 console=tty1 {ROOT_WORDS}\n")
        for name in ("config.txt", "cmdline.txt"):
            self.write(f"boot/{name}", "This file is now in /boot/firmware.\n")
        self.link("lib", "usr/lib")
        self.write("etc/systemd/system.conf", "[Manager]\n#RuntimeWatchdogSec=off\n")
        self.write("etc/passwd", "root:x:0:0:root:/root:/bin/bash\nlutra:x:103:107::/var/lib/lutra:/usr/sbin/nologin\n")
        self.write("etc/group", "root:x:0:\nlutra:x:107:\n")
        self.install("systemd-timesyncd.service", "sysinit.target")
        self.install("ssh.service")
        if release == 12:
            self.install("hciuart.service", "dev-serial1.device")
            self.install("fake-hwclock.service", "sysinit.target")
        else:
            self.write("usr/lib/systemd/system.conf.d/40-rpi-enable-watchdog.conf",
                       "[Manager]\nRuntimeWatchdogSec=1m\n")

    def write(self, name: str, text: str | bytes) -> Path:
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text.encode() if isinstance(text, str) else text)
        return path

    def read(self, name: str) -> str:
        return (self.folder / name).read_bytes().decode()

    def append(self, name: str, text: str) -> None:
        self.write(name, self.read(name) + text)

    def link(self, name: str, target: str) -> None:
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.symlink_to(target)

    def install(self, unit: str, wanted_by: str = "multi-user.target") -> None:
        self.write(f"usr/lib/systemd/system/{unit}", f"[Service]\nExecStart=true\n[Install]\nWantedBy={wanted_by}\n")
        self.link(f"{UNITS}{wanted_by}.wants/{unit}", f"/usr/lib/systemd/system/{unit}")

    def contents(self) -> dict[str, str | bytes]:
        """Each file's bytes and each link's target."""
        return {str(path.relative_to(self.folder)): os.readlink(path) if path.is_symlink() else path.read_bytes()
                for path in self.folder.rglob("*") if path.is_symlink() or path.is_file()}

    def masked(self) -> set[str]:
        return {name.removeprefix(UNITS) for name, target in self.contents().items()
                if name.startswith(UNITS) and target == "/dev/null"}

    def start(self) -> None:
        """Adds what the kernel shows on a Pi 4 that has all of an Otter's devices."""
        self.write("sys/firmware/devicetree/base/model", "Raspberry Pi 4 Model B Rev 1.4\0")
        self.write("sys/class/net/can0/flags", "0x40081\n")
        self.write("proc/cmdline", f"coherent_pool=1M 8250.nr_uarts=1 console=tty1 {ROOT_WORDS}\n")
        for name in ("ttyAMA0", "ttyUSB0", "gpiochip0", "pps0", "watchdog", "watchdog0"):
            self.write(f"dev/{name}", "").chmod(0o666)
        self.run(1, "systemd", "/init.scope", "/dev/kmsg")

    def run(self, process: int, name: str, group: str, device: str) -> None:
        self.write(f"proc/{process}/comm", f"{name}\n")
        self.write(f"proc/{process}/cgroup", f"0::{group}\n")
        self.link(f"proc/{process}/fd/3", device)
