"""Debian's kernel in qemu, with no network, and with /usr and this project shared read-only."""

import os
import re
import select
import shlex
import shutil
import subprocess
import time
from pathlib import Path

from support import LUTRA, ROOT

KERNEL = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "lutra" / "kernel"
MODULES = ("virtio_pci", "9pnet_virtio", "9p", "vcan", "can-raw", "pps-ldisc", "i6300esb", "vivid")
INIT = """#!/bin/busybox sh
/bin/busybox --install -s /bin
export PATH=/bin:/usr/bin:/usr/sbin
mkdir -p /proc /sys /dev /usr /tmp {project}
mount -t proc proc /proc; mount -t sysfs sys /sys; mount -t devtmpfs dev /dev
for module in /modules/*; do insmod $module; done
mount -t 9p -o trans=virtio,cache=loose,msize=262144,ro usr /usr
mount -t 9p -o trans=virtio,cache=loose,msize=262144,ro project {project}
ln -s usr/lib /lib; ln -s usr/lib64 /lib64; ln -s {lutra} /bin/lutra
ip link set lo up
cd /tmp; stty -echo; echo "<<0>>"
while read -r line; do eval "$line"; echo "<<$?>>"; done
"""


def make_initramfs(folder, modules):
    version = next((KERNEL / "lib" / "modules").iterdir()).name
    listing = subprocess.check_output(["/sbin/modprobe", "-d", KERNEL, "-S", version, "--show-depends", "-a", *modules])
    tree = folder / "tree"
    for name in ("bin", "modules"):
        (tree / name).mkdir(parents=True)
    for number, module in enumerate(dict.fromkeys(re.findall(r"insmod (.*\.ko\S*)", listing.decode()))):
        shutil.copy(module, tree / "modules" / f"{number:02}-{Path(module).name}")
    shutil.copy("/bin/busybox", tree / "bin")
    (tree / "init").write_text(INIT.format(project=shlex.quote(str(ROOT)), lutra=shlex.quote(LUTRA)))
    (tree / "init").chmod(0o755)
    subprocess.run("find . | cpio --quiet -o -H newc > ../initramfs", shell=True, cwd=tree, check=True)
    return folder / "initramfs"


class VirtualMachine:
    """Its clock starts in 2020, and its watchdog switches it off. Each of `ports` becomes ttyS1 and on.

    `options` are further ones for qemu, and `modules` further ones to load.
    """

    def __init__(self, folder, ports, options=(), modules=()):
        words = ["qemu-system-x86_64", "-nodefaults", "-display", "none", "-m", "512", "-no-reboot", "-serial", "stdio",
                 "-kernel", next(KERNEL.glob("boot/vmlinuz-*")),
                 "-initrd", make_initramfs(folder, MODULES + modules),
                 "-append", "console=ttyS0 loglevel=1 panic=-1 mitigations=off tsc=reliable no_timer_check"
                 " iomem=relaxed",
                 "-rtc", "base=2020-01-01", "-device", "i6300esb", "-action", "watchdog=poweroff", *options]
        for tag, path in (("usr", "/usr"), ("project", ROOT)):
            words += ["-virtfs", f"local,path={path},mount_tag={tag},security_model=none,readonly=on,multidevs=remap"]
        for number, port in enumerate(ports):
            words += ["-chardev", f"serial,id=port{number},path={port}", "-serial", f"chardev:port{number}"]
        # The library is named from its own folder, since LD_PRELOAD takes no spaces.
        self.process = subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0,
                                        cwd=Path(LUTRA).parent, env=os.environ | {"LD_PRELOAD": "./libdcd_pulses.so"})

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.process.kill()
        self.process.communicate()

    def answer(self):
        """Waits for the boot or a command to end, and returns its output and exit code."""
        text, deadline = "", time.monotonic() + 180
        while not (end := re.search(r"<<(\d+)>>\r?\n", text)):
            is_ready = select.select([self.process.stdout], [], [], max(0, deadline - time.monotonic()))[0]
            more = is_ready and os.read(self.process.stdout.fileno(), 65536)
            assert more, f"the virtual machine has stopped or hangs: {text}"
            text += more.decode(errors="replace")
        return text[:end.start()].replace("\r", "").strip(), int(end[1])

    def attempt(self, command):
        self.process.stdin.write(command.encode() + b"\n")
        return self.answer()

    def run(self, command):
        output, code = self.attempt(command)
        assert code == 0, f"{command}: {output}"
        return output
